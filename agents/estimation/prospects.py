"""What some hours of fishing would do, as far as a manager can tell."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from bristolbay.agents import law
from bristolbay.agents.estimation.knowledge import Knowledge
from bristolbay.agents.messages import GearReport, Opening
from bristolbay.world.arrays import Array, total
from bristolbay.world.errors import InputError, unknown
from bristolbay.world.gears import saturating


def effort(known: Knowledge, area: int, hours: Any) -> Array:
    """Days at the area's full rates. ``hours`` is for every gear, or a mapping by gear."""
    beliefs, fishery = known.beliefs, known.beliefs.fishery
    if isinstance(hours, Mapping):
        for gear in hours.keys() - beliefs.gears:
            raise InputError(unknown("gear", gear, beliefs.gears))
    by_gear = [
        hours.get(gear, 0) if isinstance(hours, Mapping) else hours for gear in beliefs.gears or "-"
    ]
    if not all(np.min(each) >= 0 and np.max(each) <= 24 for each in by_gear):
        raise InputError("hours must be from 0 to 24")
    by_gear = [fishery.management.as_announced(np.asarray(each, float)) for each in by_gear]
    if not beliefs.gears:
        return np.asarray(known.nothing + by_gear[0] / 24)
    district, periods = (
        beliefs.district_of[area],
        fishery.regulations and fishery.regulations.periods,
    )
    usual, report = beliefs.usual_boats[district], known.news.latest(GearReport)
    days = [known.nothing]
    for row, (gear, each) in enumerate(zip(beliefs.gears, by_gear, strict=True)):
        lawful = periods[gear].nearest(each) if periods and gear in periods else each
        crowd = report.boats[district, row] / max(usual[row], 1e-9) if report else np.ones(1)
        time, boats = fishery.catch_curve.hours, fishery.catch_curve.boats
        days.append(
            beliefs.efficiency[area, row] * saturating(lawful / 24, time) * saturating(crowd, boats)
        )
    return np.asarray(total(days) / max(beliefs.efficiency[area].sum(), 1e-9))


def chance_below(known: Knowledge, stock: int, hours: Mapping[str, Any], days: int | None) -> Array:
    """Openings already announced come first. Other districts go on as they did yesterday."""
    beliefs, goal = known.beliefs, known.goal(stock)
    names, fishery = list(beliefs.areas), beliefs.fishery
    if days is not None and days < 0:
        raise InputError(f"days cannot be negative, as {days} is")

    def mortality(area: int, opened: Any) -> Array:
        per_day = -math.log1p(-beliefs.full_day_rates[area, stock])
        return np.asarray(per_day * effort(known, area, opened) * known.efficiency(stock))

    for name in hours.keys() - names:
        raise InputError(unknown("area", name, names))
    outside = known.intercepted(stock)
    planned = total(
        [outside, *(mortality(names.index(a), h) * law.is_open(known, a) for a, h in hours.items())]
    )
    home, notice = beliefs.districts[beliefs.home[stock]], fishery.management.notice_days
    daily = [outside] * max(notice - known.day, 0)
    for opening in known.news.all(Opening, home)[max(known.day - notice, 0) : known.day]:
        by_area = opening.hours.reshape(len(beliefs.areas_in(home)), -1, known.width)
        opened = [dict(zip(beliefs.gears, h, strict=False)) or h[0] for h in by_area]
        rows = beliefs.district_rows[beliefs.home[stock]]
        daily.append(total([outside, *map(mortality, rows, opened)]))
    daily += [planned] * min(days or 0, fishery.season.fishing_days)
    return known.posterior.chance_below(
        stock,
        _survival(known, stock, daily, planned if days is None else outside),
        goal.lower if goal else known.nothing,
    )


def _survival(known: Knowledge, stock: int, daily: list[Array], later: Array) -> list[Array]:
    """Of each part of a stock, given the mortality on the next days and on all later ones."""
    stay, curve = known.beliefs.fishery.season.days_in_district, known.beliefs.share_by

    def through(first: int, days: int) -> Array:
        fished = [daily[n] if n < len(daily) else later for n in range(first, first + days)]
        return np.asarray(np.exp(-total([known.nothing, *fished])))

    ahead = [1 - curve(known.day + n - 1)[stock] for n in range(len(daily) + 1)]
    shares = -np.diff([*ahead, 0]) / ahead[0] if ahead[0] > 1e-9 else [1.0]
    coming = total(share * through(n, stay) for n, share in enumerate(shares))
    staying = total(through(0, days) for days in range(1, max(stay, 2))) / max(stay - 1, 1)
    return [known.nothing + 1, known.nothing + 1, staying, coming]
