"""What the fleets, the processors and the people upriver say of what has happened to them.

During the season they speak only of public news, so they give nothing away.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import takewhile

import numpy as np
from attrs import asdict, frozen

from bristolbay.agents.messages import PlantReport
from bristolbay.agents.outcome import Outcome
from bristolbay.analysis.game.news import buyers, plant_name
from bristolbay.analysis.game.plain import Plain
from bristolbay.analysis.game.reports import KnownDistrict, KnownGear, KnownStock, PlantDay, Reports
from bristolbay.analysis.game.rivers import River, rivers
from bristolbay.analysis.game.scorecard import pounds_bought
from bristolbay.analysis.reporting.words import abbreviated, plural
from bristolbay.scenarios.play.game import Game

MOODS = ("angry", "uneasy", "pleased", "content")
LONG_CLOSURE = 3  # Days.
SHORT = 0.15  # The part of its allocation that a gear can lack without complaint.
UNDER_WAY = 0.1  # The share of a run that has usually come before anyone grows impatient.
Said = tuple[str, str]
"""A mood, and the words."""


@frozen
class Voice:
    who: str
    role: str
    place: str
    mood: str
    text: str


Speaker = tuple[str, str, str, Said | None]
"""Who, in what role and place, and what they say, if anything."""


def voices(game: Game, reports: Reports) -> tuple[Voice, ...]:
    """This morning's. The most pressing come first."""
    return _most_pressing_first(_today(game, reports))


def reactions(game: Game, outcomes: Mapping[str, Outcome]) -> list[Plain]:
    """Their last word on a finished season."""
    return [asdict(voice) for voice in _most_pressing_first(_last_words(game, outcomes))]


def _most_pressing_first(speakers: Iterable[Speaker]) -> tuple[Voice, ...]:
    heard = [Voice(who, role, place, *said) for who, role, place, said in speakers if said]
    return tuple(sorted(heard, key=lambda voice: MOODS.index(voice.mood)))


def _today(game: Game, reports: Reports) -> Iterator[Speaker]:
    stocks = [reports.stocks[name] for name in game.stocks]
    under_way = any(UNDER_WAY < stock.usually_in < 1 - UNDER_WAY for stock in stocks)
    for name in game.terms.districts:
        district = reports.districts[name]
        over = [s.name for s in stocks if s.district == name and s.count > s.upper]
        for gear in game.layout.gears:
            said = _fleet(district, district.gears.get(gear), over, under_way)
            yield _fleet_name(name, gear), "fleet", name, said
    for name in buyers(game):
        yield plant_name(game, name), "processor", name, _processor(reports.plants[name], under_way)
    for stock in stocks:
        yield f"{stock.name} villages", "community", stock.name, _community(stock)
    for stock in reports.other_species_in(game.terms.districts):
        yield f"Fishers of {stock.name}", "community", stock.name, _other_fishers(stock)


def _fleet_name(district: str, gear: str) -> str:
    return f"{district} {gear} fleet" if gear else f"{district} fleet"


def _fleet(
    district: KnownDistrict, gear: KnownGear | None, over_goal: list[str], under_way: bool
) -> Said | None:
    hours, catches = (gear or district).hours, (gear or district).catches
    closed = len(list(takewhile(lambda each: not each, hours[::-1])))
    if closed == len(hours) and not under_way:
        return None
    if closed >= LONG_CLOSURE:
        if over_goal:
            return "angry", f"{closed} days ashore, and {over_goal[0]} is over its goal. Open up!"
        mood = "angry" if closed >= 2 * LONG_CLOSURE and under_way else "uneasy"
        return mood, f"We have been {closed} days ashore, and have crews to pay."
    if gear and under_way and gear.share < (1 - SHORT) * gear.allocation:
        mood = "angry" if gear.share < (1 - 2 * SHORT) * gear.allocation else "uneasy"
        share, plan = gear.share, gear.allocation
        return mood, f"We have {share:.0%} of the catch, but our allocation is {plan:.0%}."
    if closed:
        return "content", f"We are ashore. We have caught {abbreviated(sum(catches))} fish so far."
    if (bought := district.share_bought[-1]) < 0.99:
        return "angry", f"We are on limits, and sold only {bought:.0%} of what we could catch."
    if catches[-1] == max(catches) and under_way:
        return "pleased", f"Our best day yet: {abbreviated(catches[-1])} fish."
    return "content", f"We have caught {abbreviated(sum(catches))} fish so far."


def _processor(days: Sequence[PlantDay], under_way: bool) -> Said | None:
    working = [day for day in days if day.capacity]
    if not working:
        return None
    loads, last = [day.packed / day.capacity for day in working], working[-1]
    if last.on_limits:
        return "angry", "We are full, and turning fish away. Spread the catch out."
    if last.held >= 1:
        return "uneasy", f"We are working flat out, and {abbreviated(last.held)} lb are waiting."
    if loads[-1] >= 0.6:
        return "pleased", f"We were {loads[-1]:.0%} full yesterday. Keep it steady."
    if not under_way:
        return None
    if (recent := np.mean(loads[-LONG_CLOSURE:])) < 0.25:
        return "uneasy", f"Our crews are idle: lately we have been only {recent:.0%} full."
    return "content", f"We were {loads[-1]:.0%} full yesterday. We can take more."


def _community(stock: KnownStock) -> Said | None:
    seen, target = abbreviated(stock.count), abbreviated(stock.target)
    if stock.count > stock.upper:
        return "content", f"{seen} fish have passed: more than the river needs."
    if stock.count >= stock.lower:
        return "pleased", f"{seen} fish have passed: enough for us, and for spawning."
    if stock.target < UNDER_WAY * stock.goal:
        return None
    if stock.count < stock.target / 2:
        return "angry", f"We have too few fish to eat: {seen} counted, not {target}."
    if stock.count < 0.8 * stock.target:
        return "uneasy", f"Fish are scarce: {seen} counted, when the target is {target}."
    return "content", f"Fish are reaching us: {seen} so far."


def _other_fishers(stock: KnownStock) -> Said | None:
    seen, caught = abbreviated(stock.count), abbreviated(stock.catch)
    if stock.count >= stock.lower:
        return "pleased", f"{seen} have passed: the goal is met."
    if stock.usually_in < UNDER_WAY:
        return None
    if stock.count >= stock.target * stock.lower / stock.goal:
        return "content", f"{seen} have passed, on course for the goal."
    mood = "angry" if stock.catch > SHORT * stock.count else "uneasy"
    return mood, f"Only {seen} have passed, and the nets have taken {caught}."


def _last_words(game: Game, outcomes: Mapping[str, Outcome]) -> Iterator[Speaker]:
    you, rule, layout = outcomes["you"], outcomes["rule"], game.layout
    for name in game.terms.districts:
        for gear in layout.gears:
            key = "gear_catch" if gear else "district_catch"
            row = layout.gear_places.index((name, gear)) if gear else layout.districts.index(name)
            said = _against_the_rule(
                "landed {} fish", getattr(you, key)[row, 0], getattr(rule, key)[row, 0]
            )
            yield _fleet_name(name, gear), "fleet", name, said
    for name in buyers(game):
        pounds = (pounds_bought(game, each, name) for each in (you, rule))
        mood, words = _against_the_rule("bought {} lb", *pounds)
        reports = game.messages(PlantReport, name)
        if limited := sum(bool(report.on_limits[0]) for report in reports):
            words += f" We had to turn fish away on {plural(limited, 'day')}."
        yield plant_name(game, name), "processor", name, (mood, words)
    for river in sorted(rivers(game, you), key=lambda river: river.scored):
        who = f"{river.name} villages" if river.scored else f"Fishers of {river.name}"
        yield who, "community", river.name, _spawned(river)


def _against_the_rule(did: str, yours: float, rules: float) -> Said:
    words, share = f"We {did.format(abbreviated(yours))}", (yours + 1) / (rules + 1)
    if abs(share - 1) < 0.05:
        return "content", f"{words}, about what the rule would have given us."
    mood = "pleased" if share > 1 else "uneasy" if share > 0.75 else "angry"
    return mood, f"{words}, where the rule would have given us {abbreviated(rules)}."


def _spawned(river: River) -> Said:
    fish = river.escapement
    came = f"{abbreviated(fish)} fish came home"
    if fish > river.upper:
        return "content", f"{came}, {abbreviated(fish - river.upper)} more than the river needs."
    if fish >= river.lower:
        return "pleased", f"{came}: enough for us, and for the next generation."
    if fish >= 0.9 * river.run:
        return "uneasy", f"Only {came}, but the run was small, and mostly spared."
    return "angry", f"Only {came}. The nets took {abbreviated(river.run - fish)} of this run."
