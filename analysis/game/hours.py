"""A player's hours, which are by area or by area and gear, in words."""

from collections.abc import Sequence

from bristolbay.analysis.reporting.words import listed
from bristolbay.scenarios.play.game import Game, Hours

WHO = {"player": "You chose", "advice": "You took the advice:", "rule": "The rule chose"}


def openings_by_area(game: Game) -> dict[str, list[str]]:
    """Each of the player's areas, with its opening or its opening for each gear."""
    areas: dict[str, list[str]] = {}
    for opening in game.areas:
        areas.setdefault(game.layout.openings[opening], []).append(opening)
    return areas


def by_gear(game: Game, hours: Hours, area: str) -> str:
    """As it would be typed: "8/12" for two gears, or "8" if they are alike."""
    own = [opening for opening, its in game.layout.openings.items() if its == area]
    each = [f"{hours[opening]:.3g}" if hours[opening] >= 0.05 else "0" for opening in own]
    return each[0] if len(set(each)) == 1 else "/".join(each)


def in_figures(game: Game, hours: Hours) -> str:
    between = " " if game.scenario.gears else "/"
    return between.join(by_gear(game, hours, area) for area in openings_by_area(game)) + " h"


def order_of_figures(game: Game) -> str:
    """A sentence that explains ``in_figures``, if one is needed."""
    areas, gears = list(openings_by_area(game)), game.scenario.gears
    if gears:
        return f"Hours are {'/'.join(gears)}, for {', '.join(areas)}."
    return f"Hours are for {' / '.join(areas)}." if areas[1:] else ""


def in_words(game: Game, hours: Hours) -> str:
    """Gears that have the same hours are not named."""
    opened = []
    for area, openings in openings_by_area(game).items():
        own = {game.gear_of(name): hours[name] for name in openings if hours.get(name, 0) >= 0.05}
        if len(own) == len(openings) and len(set(own.values())) == 1:
            opened.append(f"{hours[openings[0]]:.3g} hours in {area}")
        elif own:
            opened.append(f"{listed(f'{h:.3g} {g} hours' for g, h in own.items())} in {area}")
    return ", ".join(opened) or "no fishing"


def decision_in_words(game: Game, day: int, openings: Sequence[str]) -> str:
    """A morning's announcement. With notice, it names the day of the fishing."""
    turn, notice = game.turns[day], game.notice_days
    who = WHO.get(turn.by, "On this quiet day the rule chose")
    if day < (game.terms.real_days or 0):
        who = "The real manager chose"
    when = f" for {game.spoken(day + notice)}" if notice else ""
    return f"{who} {in_words(game, {name: turn.hours[name] for name in openings})}{when}."
