"""Escapement goals, and the strategies that give each stock one."""

from functools import cached_property

import numpy as np
from attrs import Factory, frozen

from bristolbay.world.arrays import Array, clipped, ratio, sealed
from bristolbay.world.io.settings import SettingError, setting

_TARGET = Factory(lambda goal: goal.target, takes_self=True)


@frozen(kw_only=True)
class Range:
    target: float | None = setting("What managers aim at; the range's middle if left out.", None)
    lower: float = setting("The lower end of the goal range; the target if left out.", _TARGET)
    upper: float = setting("The upper end of the goal range; the target if left out.", _TARGET)

    def __attrs_post_init__(self) -> None:
        for key in ("lower", "upper"):
            if getattr(self, key) is None:
                raise SettingError(key, "is missing; a goal needs a range or a target")
        if self.lower > self.upper:
            raise SettingError("lower", f"{self.lower:,.0f} is above upper, {self.upper:,.0f}")

    @property
    def aim(self) -> float:
        return (self.lower + self.upper) / 2 if self.target is None else self.target

    @cached_property
    def column(self) -> Array:
        """The aim, the lower end and the upper end."""
        return sealed(np.array([[self.aim], [self.lower], [self.upper]], float))


@frozen(kw_only=True)
class LargeRun(Range):
    above: float = setting("The projected run above which this goal applies.")


@frozen(kw_only=True)
class Goal(Range):
    share_of_run: float | None = setting(
        "Aim at this share of the expected run, kept within the range.", None, most=1
    )
    floor: float | None = setting(
        "Aim at what a floor-ceiling policy leaves: catch = min(ceiling, rate x (run - floor)).",
        None,
    )
    rate: float | None = setting("The policy's harvest rate above the floor.", None, most=1)
    ceiling: float | None = setting("The policy's largest catch.", None)
    large_run: LargeRun | None = setting("A higher goal, set in season for a large run.", None)

    def __attrs_post_init__(self) -> None:
        Range.__attrs_post_init__(self)
        if self.floor is None and (self.rate is not None or self.ceiling is not None):
            raise SettingError("floor", "is needed beside rate or ceiling")
        if sum(way is not None for way in (self.target, self.share_of_run, self.floor)) > 1:
            raise SettingError("target", "give only one of target, share_of_run and floor")

    @property
    def fixed(self) -> bool:
        """Whether the aim is a stated number of fish, and not a function of the run."""
        return self.share_of_run is None and self.floor is None

    @property
    def depends_on_run(self) -> bool:
        return not self.fixed or self.large_run is not None

    def for_run(self, run: Array, preseason: bool = False) -> Array:
        """Rows of aim, lower and upper bound for these expected runs."""
        rows = self.column.repeat(len(run), axis=1)
        if self.share_of_run is not None:
            rows[0] = clipped(self.share_of_run * run, self.lower, self.upper)
        elif self.floor is not None:
            surplus = (1 if self.rate is None else self.rate) * (run - self.floor)
            rows[0] = np.maximum(run - np.clip(surplus, 0, self.ceiling), self.floor)
        if (large := self.large_run) and not preseason:
            np.copyto(rows, large.column, where=run > large.above)
        return rows


@frozen(kw_only=True)
class Strategy:
    like: str | None = setting("Another strategy, whose goals fill in for stocks left out.", None)
    added_capacity: float | None = setting("Processing capacity added: 0.2 is 20%.", None, -1, 100)
    real_goals: bool | None = setting(
        "With --counts, take each year's ranges from the folder's goals.", None
    )
    goals: dict[str, Goal] = setting("A stock's goal. A stock without one is not managed.", dict)


def in_another_range(goal: Array, lower: Array, upper: Array) -> Array:
    """Rows of aim, lower end and upper end, with the aim at the same place in the new range."""
    aim, was_lower, was_upper = goal
    place = np.where(was_upper > was_lower, ratio(aim - was_lower, was_upper - was_lower), 0.5)
    return np.array([lower + place * (upper - lower), lower, upper])
