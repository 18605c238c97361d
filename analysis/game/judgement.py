"""Telling skill from luck: each decision on what was known that morning, and on how it fell out.

A decision's *result* is the score of the game as played to the end of that day and then left to
the rule, less the same a day earlier. The results therefore add up to the player's lead over the
rule. Its *skill* is the same difference, averaged over futures that fit that morning's knowledge.
Luck is the rest. Its *cost* is what other hours on that day alone would have added to the score.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache, partial

import numpy as np
from attrs import evolve, frozen

from bristolbay.agents.outcome import Outcome
from bristolbay.scenarios.config.rule_loading import rule
from bristolbay.scenarios.futures.imagined import Judging, evidence_of
from bristolbay.scenarios.futures.plans import Plan
from bristolbay.scenarios.futures.what_if import in_hindsight, on_many_mornings
from bristolbay.scenarios.play.game import Game, Hours
from bristolbay.scenarios.play.score import score, stock_rows
from bristolbay.scenarios.stepper import Stepper
from bristolbay.world.arrays import Array, Progress, no_progress

COSTLIEST = 4
NOTICEABLE = 1.0  # Points. A smaller difference is no reason to praise or blame.
LAST_BITS = 1e-6  # Hours. A game may be judged on another machine, whose rule rounds differently.
UNDERSTATED = 0.2  # The share of a game's skill that can pass for luck (benchmarks/verdicts.py).

Choice = tuple[int, Hours, Hours]
"""A morning, some hours, and the hours with which they are compared."""


@frozen
class JudgedDay:
    """One morning. Every figure is in points of the final score."""

    day: int
    hours: Hours
    advice: Hours
    result: float  # Against the advice, on the real fish.
    better: Hours  # The best in hindsight of the advice and a few lawful alternatives.
    cost: float  # Against ``better``, on the real fish, with the other days as played.
    skill: float = 0.0  # Against the advice, on what was known.
    error: float = 0.0  # The Monte Carlo standard error of ``skill``.
    foreseeable: float | None = None  # Against ``better``, on what was known; None if not judged.

    @property
    def departed(self) -> bool:
        return any(abs(self.hours[area] - hours) > LAST_BITS for area, hours in self.advice.items())

    @property
    def verdict(self) -> str:
        """Of a costly decision: whether the cost could have been seen coming."""
        if self.foreseeable is None or self.cost < NOTICEABLE:
            return ""
        if self.foreseeable >= self.cost / 2:
            return "avoidable"
        return "bad luck" if self.foreseeable < NOTICEABLE else "partly avoidable"


def benchmarks(game: Game) -> dict[str, Outcome]:
    """The same fish under the player, the rule and a perfectly informed manager."""
    return _benchmarks(game, game.outcome)


@lru_cache(maxsize=1)  # The scorecard and the debrief ask one after the other.
def _benchmarks(game: Game, yours: Outcome) -> dict[str, Outcome]:
    told = {**game.rule_set.rules, **dict.fromkeys(game.terms.districts, rule("perfect"))}
    rule_sets = {"rule": game.rule_set, "perfect": evolve(game.rule_set, rules=told)}
    others = {}
    for name, rule_set in rule_sets.items():
        start = partial(game.setup.start, rule_set, record=False)
        others[name] = Stepper(start, actions=game.real_past).finish()
    return {"you": yours, **others}


def in_districts(game: Game, outcome: Outcome, name: str) -> float:
    """The sum over the player's districts of a result that is by district."""
    rows = [game.scenario.districts.index(district) for district in game.terms.districts]
    return float(getattr(outcome, name)[rows, 0].sum())


def fleet_left_ashore(game: Game, outcomes: Mapping[str, Outcome]) -> bool:
    """Whether a run had fish to spare, and the fleet got under half what either benchmark gave it.

    The score counts only spawners, so it can reward that. No verdict does.
    """
    you, rows = outcomes["you"], stock_rows(game)
    landed = {who: in_districts(game, each, "district_catch") for who, each in outcomes.items()}
    turns = game.turns
    fished = any(turns[day].hours[area] for day in game.days_decided for area in game.areas)
    starved = not fished or landed["you"] < min(landed["rule"], landed["perfect"]) / 2
    return starved and bool((you.run > you.upper)[rows].any())


def total_skill(decisions: list[JudgedDay]) -> tuple[float, float]:
    """A game's skill, and its standard error."""
    return sum(each.skill for each in decisions), math.hypot(*(each.error for each in decisions))


def kind_of_luck(luck: float, skill: float, error: float) -> str:
    """Good or bad only if it is more than the error of the skill could account for."""
    if abs(luck) <= max(NOTICEABLE, 2 * error) + UNDERSTATED * abs(skill):
        return "ordinary"
    return "good" if luck > 0 else "bad"


def costliest(decisions: list[JudgedDay]) -> list[JudgedDay]:
    costly = [each for each in decisions if each.cost >= NOTICEABLE]
    return sorted(costly, key=lambda each: -each.cost)[:COSTLIEST]


def judge(game: Game, progress: Progress | None = None) -> list[JudgedDay]:
    """Every day but the quiet ones. Only departures and the costliest days need futures."""
    decisions = {each.day: each for each in _with_hindsight(game)}
    departures = [each for each in decisions.values() if each.departed]
    costly = sorted(costliest(list(decisions.values())), key=lambda each: each.day)
    tell, in_all = progress or no_progress, len(departures) + len(costly)
    tell(0, max(in_all, 1))
    found = skills(game, [(each.day, each.hours, each.advice) for each in departures])
    for done, (each, (skill, error)) in enumerate(zip(departures, found, strict=True), start=1):
        decisions[each.day] = evolve(each, skill=skill, error=error)
        tell(done, in_all)
    # These are judged on the very futures that "what if?" would have shown.
    gains = _gains(game, [(each.day, each.better, each.hours) for each in costly])
    for each, gain in zip(costly, gains, strict=True):
        decisions[each.day] = evolve(decisions[each.day], foreseeable=float(gain.mean()))
    return list(decisions.values())


def skills(game: Game, choices: Sequence[Choice]) -> Iterator[tuple[float, float]]:
    """The points that each choice promised on its morning, and their standard error."""
    for gain in _gains(game, choices, Judging(stock_rows(game), game.setup.seed)):
        yield float(gain.mean()), float(gain.std() / len(gain) ** 0.5)


def _gains(
    game: Game, choices: Sequence[Choice], judging: Judging | None = None
) -> Iterator[Array]:
    """For each choice, the points that it gains in each of its morning's futures."""
    questions = [
        (evidence_of(game.stepper, day, judging), [Plan(hours), Plan(instead_of)])
        for day, hours, instead_of in choices
    ]
    for chosen, other in on_many_mornings(questions):
        yield score(game, chosen.outcome) - score(game, other.outcome)


def scores_in_hindsight(game: Game, trials: Sequence[tuple[int, Plan]]) -> Array:
    """The score of the game as played up to each trial's day, and then by its plan."""
    results = in_hindsight(game.stepper, trials)
    return np.array([score(game, result.outcome)[0] for result in results])


def special_areas_alone(game: Game) -> tuple[Hours, Outcome] | None:
    """In hindsight, the best steady hours in the special areas with the others closed.

    One day's change seldom shows what a special area is for.
    """
    special = [name for name, hours in game.all_open().items() if not hours]
    if not special or not game.days_decided:
        return None
    first = game.days_decided[0]
    plans = [
        game.all_open(0.0) | dict.fromkeys(special, hours) for hours in (6.0, 12.0, 18.0, 24.0)
    ]
    results = in_hindsight(game.stepper, [(first, Plan(each, len(game.turns))) for each in plans])
    best = int(np.argmax([score(game, result.outcome) for result in results]))
    return plans[best], results[best].outcome


def one_day_changed(game: Game, changes: Sequence[tuple[int, Hours]]) -> list[tuple[int, Plan]]:
    """For each change, a plan with those hours on its day, and all other hours as played."""
    turns, trials = game.turns, []
    for day, hours in changes:
        days = [turns[day].hours | dict(hours), *(turn.hours for turn in turns[day + 1 :])]
        trials.append(
            (day, Plan({area: tuple(each[area] for each in days) for area in game.areas}))
        )
    return trials


def _alternatives(game: Game, chosen: Hours) -> Iterator[Hours]:
    """A closure, a day and half a day; then each special area, instead of its district or too."""
    yield from (game.all_open(hours) for hours in (0.0, 24.0, 12.0))
    layout = game.layout
    for district in game.terms.districts:
        local = layout.openings_in(district)
        if special := [name for name in local if layout.areas[layout.openings[name]].when_behind]:
            for hours, shut in ((24.0, local), (12.0, local), (24.0, [])):
                yield {**chosen, **dict.fromkeys(shut, 0.0), **dict.fromkeys(special, hours)}


def _with_hindsight(game: Game) -> list[JudgedDay]:
    again, turns, options = game.again(), game.turns, {}
    for day in game.days_decided:
        while again.day < day:
            again.stepper.advance()
        chosen = {area: turns[day].hours[area] for area in game.areas}
        lawful = map(again.as_announced, _alternatives(game, chosen))
        options[day] = [chosen, again.advice(), *lawful]
    if not options:
        return []
    trials = []
    for day, choices in options.items():
        trials += [(day, Plan(hours)) for hours in choices[:2]]
        trials += one_day_changed(game, [(day, hours) for hours in choices])
    scores = scores_in_hindsight(game, trials).reshape(len(options), -1)
    decisions = []
    for (day, choices), points in zip(options.items(), scores.tolist(), strict=True):
        chosen, advised, *swapped = points
        best = int(np.argmax(swapped))
        cost = swapped[best] - swapped[0]
        decisions.append(
            JudgedDay(day, choices[0], choices[1], chosen - advised, choices[best], cost)
        )
    return decisions
