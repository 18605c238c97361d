"""The law of a fishery, as data. It binds every rule and player alike.

A measure, or ``Regulation``, can state any closure, cap, exception or change of goal. Triggers,
schedules and action plans are short ways to write the commonest ones.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import Literal

import numpy as np
from attrs import frozen

from bristolbay.world.arrays import Array
from bristolbay.world.calendar import parse_day
from bristolbay.world.goals import in_another_range
from bristolbay.world.io.settings import SettingError, setting

Weekday = Literal["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


@frozen(kw_only=True)
class Threshold:
    figure: Literal["count", "upriver", "on_course", "forecast"] = setting(
        'The "count" to date; the most yet projected "upriver", adding the last day\'s count for '
        'each day of travel; the escapement that the count is "on_course" for; or the "forecast".',
        "count",
    )
    above: float | None = setting("The figure must be above this.", None)
    below: float | None = setting("The figure must be below this.", None)
    unit: Literal["fish", "forecast", "target"] = setting(
        'These are "fish", or multiples of the stock\'s "forecast" or of today\'s "target".', "fish"
    )

    def __attrs_post_init__(self) -> None:
        if (self.above is None) == (self.below is None):
            raise SettingError("above", "give either above or below")

    @property
    def level(self) -> float:
        return self.above or self.below or 0.0

    def is_met(self, fish: Array, unit: Array | float = 1.0) -> Array:
        size = self.level * unit
        return fish < size if self.above is None else fish > size


@frozen(kw_only=True)
class GoalChange:
    stock: str = setting("The stock whose range changes. Its aim keeps its place in the range.")
    lower: float | None = setting("A new lower end.", None)
    upper: float | None = setting("A new upper end.", None)
    upper_gains: float = setting("The share of the forecast added to the upper end.", 0.0, most=1)
    gains_up_to: float | None = setting("The most that this can make the upper end.", None)

    def applied(self, goal: Array, forecast: Array) -> Array:
        """Rows of aim, lower end and upper end, from the same."""
        aim, was_lower, was_upper = goal
        lower = was_lower if self.lower is None else np.full_like(aim, self.lower)
        upper = was_upper if self.upper is None else np.full_like(aim, self.upper)
        raised = np.minimum(upper + self.upper_gains * forecast, self.gains_up_to or np.inf)
        upper = np.maximum(np.maximum(upper, raised), lower)
        return in_another_range(goal, lower, upper)


@frozen(kw_only=True)
class Regulation:
    districts: tuple[str, ...] = setting("The districts that it covers.", ())
    areas: tuple[str, ...] = setting("Any other areas that it covers.", ())
    gears: tuple[str, ...] = setting("The gears that it covers; all of them if left out.", ())
    first_day: str | None = setting('The first day of fishing that it covers, as "MM-DD".', None)
    last_day: str | None = setting("The last.", None)
    weekdays: tuple[Weekday, ...] = setting('The days that it covers, such as "Sun"; or all.', ())
    first_year: int = setting("The first year in which it is in force.", 0, most=9999)
    when: dict[str, Threshold] = setting(
        "By stock of any species: what must all be so on the morning of the announcement.", dict
    )
    most_hours: float | None = setting("It caps a day's hours at these; 0 closes.", None, most=24)
    allow: bool = setting("Or it lifts the closures and caps that are listed before it.", False)
    goal: GoalChange | None = setting("Or it changes a goal, for a whole season.", None)

    def __attrs_post_init__(self) -> None:
        for key in ("first_day", "last_day"):
            if getattr(self, key) is not None:
                parse_day(getattr(self, key), key)
        if (self.most_hours is not None) + self.allow + (self.goal is not None) != 1:
            raise SettingError("most_hours", "give exactly one of most_hours, allow and goal")
        if not (self.goal or self.districts or self.areas):
            raise SettingError("areas", "name the areas or the districts that it covers")
        if self.goal:
            for key in ("districts", "areas", "gears", "first_day", "last_day", "weekdays"):
                if getattr(self, key):
                    raise SettingError(key, "does not go with a goal, which lasts a whole season")
            # Fishing moves a count, and no manager may move the goal that it is judged by.
            if any(each.figure != "forecast" or each.unit != "fish" for each in self.when.values()):
                raise SettingError("when", 'only figure = "forecast", in fish, can change a goal')


@frozen(kw_only=True)
class Trigger:
    first_day: str | None = setting('The first day on which it may be fished, as "MM-DD".', None)
    projected_above: float = setting(
        "The stocks that it opens for must each be on course for more spawners than this.", 0.0
    )

    def __attrs_post_init__(self) -> None:
        parse_day(self.first_day or "01-01", "first_day")


@frozen(kw_only=True)
class Schedule:
    until: str = setting('Its last day, as "MM-DD". After it, the manager alone decides.')
    weekdays: tuple[Weekday, ...] = setting(
        'The days on which the district may open, such as "Mon". With none, it only sets a start.',
        (),
    )

    def __attrs_post_init__(self) -> None:
        parse_day(self.until, "until")


@frozen(kw_only=True)
class ActionPlan:
    district: str = setting("The district that it keeps closed, to protect an earlier run.")
    opens_on: str = setting('The day from which it may open in any case, as "MM-DD".')
    share_of_forecast: dict[str, float] = setting(
        "It may open sooner, once one of these stocks is projected to have sent this share of its "
        "forecast upriver.",
        dict,
        most=1,
    )
    first_year: int = setting("The first year in which it is in force.", 0, most=9999)

    def __attrs_post_init__(self) -> None:
        parse_day(self.opens_on, "opens_on")


@frozen(kw_only=True)
class Periods:
    shortest: float = setting("The fewest hours in a fishing period.", most=24)
    longest: float = setting("The most. A day has one period, two, or continuous fishing.", most=24)

    def __attrs_post_init__(self) -> None:
        if self.shortest > self.longest:
            raise SettingError("shortest", f"{self.shortest:g} is above longest, {self.longest:g}")

    def nearest(self, hours: Array) -> Array:
        """The nearest hours that no period, one, two or a whole day can make."""
        edges, rounded = self._gaps
        nearest = rounded.take(edges.searchsorted(hours, "right"))
        return np.where(np.isnan(nearest), hours, nearest)

    @cached_property
    def _gaps(self) -> tuple[Array, Array]:
        """Edges that divide the day, and what the hours between them become; NaN if lawful."""
        two = min(2 * self.shortest, 24), min(2 * self.longest, 24)
        edges, rounded = [], [np.nan]
        for low, high in ((0, self.shortest), (self.longest, two[0]), (two[1], 24)):
            if low < high:
                edges += [low, (low + high) / 2, high]
                rounded += [low, high, np.nan]
        return np.array(edges, float), np.array(rounded)


@frozen(kw_only=True)
class Transfers:
    wait_days: int = setting("Days for which a boat that changes district cannot fish.", 2, most=30)
    until: str = setting('The last day on which boats must wait, as "MM-DD".')
    waived_at_midpoint: bool = setting(
        "No wait into a district whose rivers have all counted the middle of their ranges.", True
    )

    def __attrs_post_init__(self) -> None:
        parse_day(self.until, "until")


@frozen(kw_only=True)
class Regulations:
    special_areas: bool = setting(
        "A special area opens only while the counts of its when_behind stocks are not above their "
        "targets.",
        False,
    )
    triggers: dict[str, Trigger] = setting("More conditions on a special area, by its name.", dict)
    schedules: dict[str, Schedule] = setting("A district's early season, by its name.", dict)
    plans: dict[str, ActionPlan] = setting("An action plan, by its title.", dict)
    measures: dict[str, Regulation] = setting(
        "A closure, cap, exception or change of goal, by its title. They follow those above.", dict
    )
    periods: dict[str, Periods] = setting("The length of a gear's periods, by its name.", dict)
    transfers: Transfers | None = setting("The wait for boats that change district.", None)

    def goal(self, stock: str, goal: Array, forecasts: Mapping[str, Array], year: Array) -> Array:
        """A strategy's rows of aim, lower end and upper end, as the measures leave them."""
        for measure in self.measures.values():
            if measure.goal and measure.goal.stock == stock:
                holds = (year >= measure.first_year) & (goal[2] > 0)
                for name, threshold in measure.when.items():
                    holds &= threshold.is_met(forecasts[name])
                if np.count_nonzero(holds):
                    goal = np.where(holds, measure.goal.applied(goal, forecasts[stock]), goal)
        return goal
