"""A sample of futures: seasons that share a past, and differ in their fish."""

from collections.abc import Generator, Iterable, Sequence
from functools import partial
from typing import TypeVar

import numpy as np
from attrs import astuple, evolve, frozen

from bristolbay.agents.bay import Bay, RuleSet
from bristolbay.agents.rules import assessments
from bristolbay.agents.rules.rule import Rule
from bristolbay.scenarios.stepper import Action, Stepper
from bristolbay.world.arrays import Array
from bristolbay.world.fishery import Fishery
from bristolbay.world.goals import Strategy
from bristolbay.world.nature import Nature
from bristolbay.world.speed import no_garbage_collection

T = TypeVar("T")

Steps = Generator[None, None, T]
"""Work that pauses after each simulated day, so that a page can do something else meanwhile."""

FUTURES_OF_A_REAL_MORNING = 200
FUTURES_OF_A_SLOW_RULE = 50  # A rule that is not vectorised is called once for each.


@frozen(eq=False, kw_only=True)
class Futures:
    """They may be imagined from a game's messages, fitted to real counts, or the true fish."""

    fishery: Fishery
    nature: Nature  # A replicate for each future.
    strategies: Sequence[Strategy]
    rule_set: RuleSet
    year: int
    past: Sequence[Action]
    day: int  # The first morning on which a plan's hours are announced.
    # Futures that were fitted to real counts can fall short of them:
    shortfall: Array | float = 0.0  # By stock: the spawners that a replay of the past lacks.
    unbought: float = 0.0  # The share of the real catch that the fleet could not land.

    def follows(self, earlier: "Futures") -> bool:
        """Whether these are the same seasons, on the same morning or a later one."""
        same = self.fishery is earlier.fishery and self.nature is earlier.nature
        same = same and self.rule_set is earlier.rule_set and self.strategies == earlier.strategies
        return same and self.day >= earlier.day and self.past[: len(earlier.past)] == earlier.past

    def stepper(self, actions: Iterable[Action]) -> Stepper:
        """These seasons on their first morning. Rules decide whatever ``actions`` leave open."""
        bay = self.fishery, self.nature, self.strategies, self.rule_set, self.year
        return Stepper(partial(Bay, *bay, accounts=False), actions=actions)

    def replay(self) -> Stepper:
        """The same, to be taken through the past alone.

        The assessor's daily estimates would take much of the time, and are left out.
        """
        rule_set = evolve(self.rule_set, assessor=Rule("forecast", assessments.forecast))
        return evolve(self, rule_set=rule_set).stepper(self.past)


def as_played(stepper: Stepper) -> Futures:
    """A season's true fish and its past so far, as a sample of one."""
    bay = stepper.bay
    return Futures(
        fishery=bay.fishery,
        nature=bay.nature,
        strategies=bay.strategies,
        rule_set=bay.rule_set,
        year=bay.year,
        past=stepper.history(),
        day=stepper.day,
    )


def sample_size(rule_set: RuleSet, usual: int) -> int:
    quick = all(rule.asks("vectorised") for rule in rule_set.everyone)
    return usual if quick else FUTURES_OF_A_SLOW_RULE


def joined(natures: Sequence[Nature]) -> Nature:
    """Several batches as one."""
    if len(natures) == 1:
        return natures[0]
    by_field = zip(*(astuple(nature, recurse=False) for nature in natures), strict=True)
    arrays = [None if parts[0] is None else np.concatenate(parts, axis=-1) for parts in by_field]
    return Nature(*arrays)  # type: ignore[arg-type]


def run_to(stepper: Stepper, day: int) -> Steps[None]:
    while stepper.day < day:
        yield
        stepper.advance()


def completed(steps: Steps[T]) -> T:
    """Do all the work now."""
    try:
        with no_garbage_collection():
            while True:
                next(steps)
    except StopIteration as end:
        result: T = end.value
        return result
