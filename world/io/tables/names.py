"""Names of stocks, districts and species, however they are written."""

import re
import unicodedata
from collections.abc import Iterable

LONGEST_NAME = 200
DISTRICT = " (district)"  # It ends the name of a place in a table of forecasts that is one.
SPECIES = {name: name for name in ("sockeye", "chinook", "coho", "chum", "pink")}
SPECIES |= {"red": "sockeye", "king": "chinook", "silver": "coho"}
SPECIES |= {"sock": "sockeye", "chin": "chinook"}
_KIND_OF_PLACE = re.compile(r"(?<=\w)(?:[\s_.-]{1,3}(?:river|r|district|dist|tower)\.?)+$", re.I)
# These stay in a name, since a lake and the creek that drains it may hold different stocks.
_WATERS = {"river": "river", "r": "river", "creek": "creek", "cr": "creek", "ck": "creek"}
_WATERS |= {"lake": "lake", "lk": "lake", "stream": "stream", "slough": "slough"}
_STATIONS = {"weir", "sonar", "fence", "fishway", "tower"}


def words(text: str) -> list[str]:
    """The words of a name or heading, in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def tidy_name(name: str) -> str:
    """A name as it is shown: ``" ELM  RIVER"`` is ``"Elm"``, and ``"A / B"`` is ``"A-B"``."""
    name = unicodedata.normalize("NFKC", name[:LONGEST_NAME].rstrip("*†‡¹²³ᵃᵇᶜᵈ "))
    name = "".join(filter(str.isprintable, " ".join(name.replace("_", " ").split())))
    name = re.sub(r" ?[/–—-] ?", "-", _KIND_OF_PLACE.sub("", name))
    return name.title() if name.isupper() or name.islower() else name


def name_key(name: str) -> str:
    """What all the spellings of one name have in common."""
    return "".join(word for word in words(tidy_name(name)) if word != "and")


def _place(name: str) -> tuple[str, str]:
    """``"Elm Creek weir"`` is ``("elm", "creek")``."""
    said, water = words(name[:LONGEST_NAME]), ""
    while len(said) > 1 and said[-1] in {*_WATERS, *_STATIONS}:
        water = _WATERS.get(said.pop(), "") or water
    return name_key(" ".join(said)), water


def names_water(name: str) -> bool:
    """Whether a name ends in river, creek, lake or the like."""
    return bool(_place(name)[1])


def _may_be_one(name: str, other: str) -> bool:
    (place, water), (other_place, other_water) = _place(name), _place(other)
    return place == other_place and (water == other_water or not (water and other_water))


def match_name(name: str, known: Iterable[str]) -> str | None:
    """The one known name that ``name`` spells, or None. A near miss is never a match.

    Either may leave out a last word such as creek or weir, if that leaves no doubt.
    """
    options = list(dict.fromkeys(known))
    matches = [option for option in options if name_key(option) == name_key(name)]
    if len(matches) > 1:
        matches = [option for option in matches if words(option) == words(name)]
    elif not matches:
        matches = [option for option in options if _may_be_one(name, option)]
    return matches[0] if len(matches) == 1 else None


def match_names(names: Iterable[str], known: Iterable[str]) -> dict[str, str | None]:
    """Each name's match. Of ``"Elm"`` and ``"Elm Lake"``, only the first is the known Elm."""
    options = list(known)
    matches = {name: match_name(name, options) for name in names}

    def has_best_claim(name: str, match: str) -> bool:
        rivals = [other for other, its in matches.items() if its == match]
        return name_key(name) == name_key(match) or rivals == [name]

    return {name: m if m and has_best_claim(name, m) else None for name, m in matches.items()}


def filled_down(names: Iterable[str]) -> list[str]:
    """A column in which a name is written only in the first of its rows, with it in all."""
    above = ""
    return [above := name or above for name in names]


def species_name(text: str) -> str:
    """``"King salmon"`` is ``"chinook"``. Other species keep their name, in lower case."""
    name = " ".join(word for word in words(text) if word not in ("salmon", "na"))
    return SPECIES.get(name, name)
