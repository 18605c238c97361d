"""A fishery's regulations as one list of measures, each with the days and hours that it covers."""

import datetime as dt
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import get_args

import numpy as np
from attrs import frozen

from bristolbay.world.arrays import Array, sealed
from bristolbay.world.calendar import parse_day, spoken
from bristolbay.world.fishery import Fishery
from bristolbay.world.layout import Layout
from bristolbay.world.regulations import Regulation, Regulations, Threshold, Weekday

WEEK: tuple[Weekday, ...] = get_args(Weekday)
SPECIAL_AREA = "special area trigger"

Stated = tuple[str, Regulation, str]
"""A title, a measure, and the short reason that rulings give for it, if it has one."""


@frozen(eq=False)
class Provision:
    title: str
    measure: Regulation
    reason: str
    days: range  # Of fishing.
    covers: Array  # By area and gear, with a last axis of one.
    hours: Array  # Likewise: the most that it leaves.

    @cached_property
    def rows(self) -> slice:
        """From the first area that it covers to the last."""
        areas = np.flatnonzero(self.covers.any(axis=1)).tolist()
        return slice(areas[0], areas[-1] + 1) if areas else slice(0)


@lru_cache(maxsize=16)
def provisions(layout: Layout) -> tuple[Provision, ...]:
    """In the order in which they are applied."""
    fishery = layout.fishery
    if not (law := fishery.regulations):
        return ()
    stated = [*_special_areas(fishery, law), *_schedules(law), *_action_plans(law)]
    stated += [(title, measure, "") for title, measure in law.measures.items()]
    found = []
    for title, measure, reason in stated:
        days = fishery.season.days_from(measure.first_day, measure.last_day)
        areas, gears = _areas(layout, measure), measure.gears or layout.gears
        covers = [[[a in areas and g in gears] for g in layout.gears] for a in layout.areas]
        most = [[_longest_within(fishery, gear, measure.most_hours)] for gear in layout.gears]
        hours = sealed(np.where(covers, most, 24.0))
        found.append(Provision(title, measure, reason, days, sealed(np.array(covers)), hours))
    return tuple(found)


def in_periods(fishery: Fishery, gear: str, hours: Array) -> Array:
    """The nearest hours that whole steps and the gear's lawful periods make."""
    hours = fishery.management.as_announced(hours)
    periods = fishery.regulations.periods.get(gear) if fishery.regulations else None
    return periods.nearest(hours) if periods else hours


def _longest_within(fishery: Fishery, gear: str, cap: float | None) -> float:
    if cap is None or cap == 24:
        return 24.0
    lawful = in_periods(fishery, gear, np.append(np.arange(0, 24.1, 0.25), cap))
    return float(lawful[lawful <= cap].max())


def _areas(layout: Layout, measure: Regulation) -> list[str]:
    named = list(measure.areas)
    if not layout.fishery.errors.mixed_stocks:  # Each stock then has an area, and none is special.
        areas = [layout.fishery.areas[name] for name in named]
        named = [stock for area in areas if not area.when_behind for stock in area.opens_for]
    return [
        n for n, area in layout.areas.items() if n in named or area.district in measure.districts
    ]


def _special_areas(fishery: Fishery, law: Regulations) -> Iterator[Stated]:
    for name, area in fishery.areas.items() if law.special_areas else ():
        reason = f"opens only while the count is behind at {' and '.join(area.when_behind)}"
        for stock in area.when_behind:
            ahead = {stock: Threshold(above=1, unit="target")}
            yield SPECIAL_AREA, Regulation(areas=(name,), when=ahead, most_hours=0), reason
        if not (trigger := law.triggers.get(name)):
            continue
        if first := trigger.first_day:
            early = Regulation(areas=(name,), last_day=_day_before(first), most_hours=0)
            yield SPECIAL_AREA, early, f"closed before {_spoken(first)}"
        for stock in area.opens_for if trigger.projected_above else ():
            few = {stock: Threshold(figure="on_course", below=trigger.projected_above)}
            reason = f"{stock} must be on course for over {trigger.projected_above:,.0f} spawners"
            yield SPECIAL_AREA, Regulation(areas=(name,), when=few, most_hours=0), reason


def _schedules(law: Regulations) -> Iterator[Stated]:
    for name, schedule in law.schedules.items():
        if shut := tuple(day for day in WEEK if day not in schedule.weekdays):
            days = ", ".join(schedule.weekdays)
            when = f"opens only on {days}" if days else "is closed"
            closed = Regulation(
                districts=(name,), last_day=schedule.until, weekdays=shut, most_hours=0
            )
            yield "weekly schedule", closed, f"{name} {when} until {_spoken(schedule.until)}"


def _action_plans(law: Regulations) -> Iterator[Stated]:
    for title, plan in law.plans.items():
        few = {
            stock: Threshold(figure="upriver", below=share, unit="forecast")
            for stock, share in plan.share_of_forecast.items()
        }
        closed = Regulation(
            districts=(plan.district,),
            last_day=_day_before(plan.opens_on),
            first_year=plan.first_year,
            when=few,
            most_hours=0,
        )
        sooner = f", unless enough fish pass {' or '.join(few)}" if few else ""
        yield title, closed, f"closed before {_spoken(plan.opens_on)}{sooner}"


def _day_before(date: str) -> str:
    return f"{parse_day(date, '') - dt.timedelta(days=1):%m-%d}"


def _spoken(date: str) -> str:
    return spoken(parse_day(date, ""))
