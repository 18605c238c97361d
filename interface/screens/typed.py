"""Reading what a player types. Anything doubtful is refused, and nothing is guessed."""

import difflib
import itertools
import re
from collections.abc import Sequence

from attrs import frozen

from bristolbay.analysis.game.hours import openings_by_area
from bristolbay.scenarios.play.game import Game, Hours
from bristolbay.world.errors import InputError, require_once

WITH_DAYS = ("advice", "repeat", "skip", "auto", "undo")
VERBS = (*WITH_DAYS, "whatif", "news", "people", "law", "bay", "show", "brief", "help", "quit")
SHORT = {verb[0]: verb for verb in VERBS if verb not in ("auto", "show", "brief")}
SHORT |= {"?": "help", "exit": "quit"}
AMOUNTS = {"open": 24.0, "o": 24.0, "close": 0.0, "closed": 0.0, "c": 0.0}
NUMBER = re.compile(r"(-?(?:[0-9]+\.?[0-9]*|\.[0-9]+))h?")


@frozen
class Typed:
    """``verb`` is one of ``VERBS``, "hours", or empty for an empty line."""

    verb: str
    words: tuple[str, ...] = ()
    days: int | None = None


def parse(text: str) -> Typed:
    text = re.sub(r"^what[ -]?if\??", "whatif ", text.casefold().partition("#")[0].strip())
    words = [w for w in re.findall(r"[^\s,;=]+|=", text) if w not in ("day", "days", "hours")]
    if not words:
        return Typed("")
    verb = SHORT.get(words[0], words[0])
    verb, words = (verb, words[1:]) if verb in VERBS else ("hours", words)
    days = None
    if "for" in words[-2:]:
        words, days = words[: words.index("for")], _days(words[words.index("for") + 1 :])
    elif words and verb in WITH_DAYS:
        words, days = [], _days(words)
    if words and verb not in ("hours", "whatif", "show"):
        raise InputError(f"{verb} takes nothing after it")
    return Typed(verb, tuple(word for word in words if word != "h"), days)


def _days(words: Sequence[str]) -> int:
    if len(words) != 1 or not re.fullmatch(r"[1-9][0-9]{0,2}", words[0]):
        raise InputError("days must be a whole number from 1 to 999, as in: 12 for 3")
    return int(words[0])


def hours_of(words: Sequence[str], game: Game) -> Hours:
    """Hours for each of the player's openings."""
    if not words:
        raise InputError("give the hours first, as in: 12 for 3")
    if words[0] in AMOUNTS and words[1:] and _amount(words[-1]) is None:  # "close NAME"
        words = [*words[1:], words[0]]
    elif words[0] in ("open", "o") and words[1:] and NUMBER.match(words[-1]):  # "open 12"
        words = words[1:]
    amounts = [each for word in words if "=" not in words and (each := _amount(word))]
    if len(amounts) < len(words):
        return game.yesterday() | _by_name(words, game)
    areas, hours = openings_by_area(game), dict.fromkeys(game.areas, 0.0)
    if len(amounts) == 1:
        given = [(areas[name], amounts[0]) for name in _ordinary(game)]
    elif len(amounts) == len(areas):
        given = list(zip(areas.values(), amounts, strict=True))
    else:
        many = f", or {len(areas)}: one for each area" if len(areas) > 1 else ""
        gears = f"; for {'/'.join(game.scenario.gears)}, 8/12" if game.scenario.gears else ""
        raise InputError(f"give one number of hours{many}{gears}")
    for openings, amount in given:
        hours |= _for_gears(openings, amount)
    return hours


def _ordinary(game: Game) -> list[str]:
    return [name for name in openings_by_area(game) if not game.layout.areas[name].when_behind]


def _amount(word: str) -> list[float] | None:
    """Hours, or hours for each gear, as in 8/12."""
    if word in AMOUNTS:
        return [AMOUNTS[word]]
    parts = word.split("/")
    numbers = [found[1] for part in parts if (found := NUMBER.fullmatch(part))]
    if len(numbers) < len(parts):
        return None
    for number in numbers:
        if not 0 <= float(number) <= 24:
            raise InputError(f"hours must be from 0 to 24, not {number:.12}")
    return [abs(float(number)) for number in numbers]


def _for_gears(openings: Sequence[str], amount: list[float]) -> dict[str, float]:
    if len(amount) not in (1, len(openings)):
        each = f", or {len(openings)}: one for each gear" if openings[1:] else ""
        raise InputError(f"give one number of hours there{each}")
    return dict(zip(openings, itertools.cycle(amount)))


def _openings_named(name: list[str], game: Game) -> list[list[str]]:
    """By area, the openings meant by an area, an area and a gear, or a gear in ordinary areas."""
    areas, gears = openings_by_area(game), [gear.casefold() for gear in game.scenario.gears]
    if name[-1] not in gears:
        return [areas[named(" ".join(name), list(areas), "area")]]
    chosen = [named(" ".join(name[:-1]), list(areas), "area")] if name[1:] else _ordinary(game)
    return [[areas[area][gears.index(name[-1])]] for area in chosen]


def _by_name(words: Sequence[str], game: Game) -> dict[str, float]:
    found, name = dict[str, float](), list[str]()
    for word, following in zip(words, [*words[1:], ""], strict=True):
        if word == "=":
            continue
        if following == "=" or not name or (hours := _amount(word)) is None:
            name.append(word)
            continue
        for openings in _openings_named(name, game):
            require_once("area", [*found, *openings])
            found |= _for_gears(openings, hours)
        name = []
    if name or not found:
        near = difflib.get_close_matches(words[0], [*VERBS, "open", "close"], n=1)
        if not near and name and _matches(" ".join(name), [*game.areas, *game.scenario.gears]):
            raise InputError(f"give the hours too, as in: {' '.join(name):.30} 12")
        hint = f"did you mean {near[0]}?" if near else "type hours from 0 to 24, or ? for help"
        raise InputError(f"{' '.join(words)[:20]!r} is not a command; {hint}")
    return found


def _matches(text: str, names: Sequence[str]) -> list[str]:
    numbered = [name for number, name in enumerate(names, start=1) if text == str(number)]
    whole = [name for name in names if name.casefold() == text]
    return whole or numbered or [name for name in names if name.casefold().startswith(text)]


def named(text: str, names: Sequence[str], kind: str) -> str:
    """The one name that has this number, or that starts with this text."""
    found = _matches(text, names)
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(f"{text!r:.20} could be {found[0]} or {found[1]}")
    near = difflib.get_close_matches(text.title(), names, n=1, cutoff=0.4) or names
    raise InputError(f"there is no {kind} {text[:16]!r} to choose; try {near[0]}")
