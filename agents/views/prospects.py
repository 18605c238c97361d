"""What some hours of fishing would do, as far as a manager can tell."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from bristolbay.agents.decisions import law
from bristolbay.agents.decisions.provisions import in_periods
from bristolbay.agents.estimation.knowledge import Knowledge
from bristolbay.agents.estimation.uncertainty import TO_COME, uncertainty
from bristolbay.agents.messages import CatchReport, Opening, PlantReport
from bristolbay.world.arrays import Array, ratio, total
from bristolbay.world.errors import InputError, unknown

# These three were chosen so that stated chances come true in simulated seasons.
PROVEN = 0.4  # The part of the nets' estimated departure from usual, in logs, that is believed.
PEAK_DAYS = 7  # The days over which the tenders' hold is filled.
SHARPNESS = 8  # How suddenly limits begin, as the expected catch nears what the plants can take.


def effort(known: Knowledge, area: int, hours: Any, today: bool = False) -> Array:
    """Days at the area's full rates. ``hours`` is for every gear, or a mapping by gear."""
    beliefs, fishery = known.beliefs, known.beliefs.fishery
    if not isinstance(hours, Mapping):
        hours = dict.fromkeys(beliefs.gears, hours)
    for gear in hours.keys() - beliefs.gears:
        raise InputError(unknown("gear", gear, fishery.gears))
    report = known.yesterday()
    power = beliefs.power(report.boats if report else beliefs.usual_boats[..., None])
    shares = ratio(beliefs.efficiency[area], beliefs.efficiency[area].sum())
    days = known.zeros
    for column, (gear, share) in enumerate(zip(beliefs.gears, shares, strict=True)):
        asked = np.asarray(hours.get(gear, 0), float)
        if not (asked.min() >= 0 and asked.max() <= 24):
            raise InputError("hours must be from 0 to 24")
        lawful, boats = in_periods(fishery, gear, asked), power[beliefs.district_of[area], column]
        if today and fishery.regulations:
            lawful = np.minimum(lawful, law.today(known).most_hours[area, column])
        days = days + beliefs.catch_curve.effort(lawful, boats, share)
    return days


def chance_below(known: Knowledge, stock: int, hours: Mapping[str, Any], days: int | None) -> Array:
    """Openings already announced come first. Districts not named fish as they did last week."""
    beliefs, fishery, goal = known.beliefs, known.beliefs.fishery, known.goal(stock)
    for name in hours.keys() - beliefs.areas.keys():
        raise InputError(unknown("area", name, beliefs.areas))
    if days is not None and days < 0:
        raise InputError(f"days cannot be negative, as {days} is")
    mortality = _mortality_ahead(known, beliefs.home[stock], hours, days)
    caught = _share_caught(known, mortality)[:, stock]
    days_off = round(fishery.stocks[beliefs.stocks[stock]].timing.peak_sd)
    early, survival, late = (
        _survival(known, stock, mortality[:, stock], caught, days_late)
        for days_late in (-days_off, 0, days_off)
    )
    nets = math.hypot(fishery.noise.catchability_seasonal, fishery.noise.catchability_daily / 2)
    doubt = np.hypot(
        nets * fishery.errors.catchability * np.log(survival),
        np.log(late / early) / 2 * fishery.errors.run_timing,
    )
    return uncertainty(known).chance_below(stock, survival, doubt, goal.lower)


def _mortality_ahead(
    known: Knowledge, home: int, hours: Mapping[str, Any], days: int | None
) -> Array:
    """By day from today, stock and replicate."""
    beliefs, fishery = known.beliefs, known.beliefs.fishery
    per_day = dict(zip(beliefs.areas, -np.log1p(-beliefs.full_day_rates)[..., None], strict=True))
    nothing = np.zeros((len(beliefs.stocks), known.width))

    def mortality(by_area: Mapping[str, Any], today: bool = False) -> Array:
        rows = list(per_day)
        fished = (per_day[a] * effort(known, rows.index(a), h, today) for a, h in by_area.items())
        return sum(fished, nothing)

    named = {beliefs.districts[home], *(beliefs.areas[area].district for area in hours)}
    others = {n: a for n, a in enumerate(beliefs.areas) if beliefs.areas[a].district not in named}
    week = [
        mortality({area: report.hours[row].max(axis=0) for row, area in others.items()})
        for report in known.news.all(CatchReport)[-7:]
    ]
    outside = sum(week, nothing) / max(len(week), 1)
    planned = sum((mortality({a: h}, today=True) for a, h in hours.items()), outside)
    left = max(fishery.season.fishing_days - known.day, 0) + fishery.season.days_in_district
    daily = [mortality(_announced(known, n)) for n in range(fishery.management.notice_days)]
    daily += [planned] * (left if days is None else min(days, left)) + [outside] * left
    # The nets' efficiency so far is itself an estimate, so it is only partly believed.
    efficiency = np.array([known.efficiency(row) for row in range(len(nothing))]) ** PROVEN
    ahead = np.array(daily[:left]) * efficiency
    # Poor days spare more fish than good days take. This is the mean survival over both.
    variance = (fishery.noise.catchability_daily * fishery.errors.catchability) ** 2
    return np.asarray(np.log1p(ahead * variance) / variance if variance else ahead)


def _announced(known: Knowledge, days_ahead: int) -> dict[str, Any]:
    """Hours by area, and within each by gear."""
    beliefs, hours = known.beliefs, {}
    if (day := known.day + days_ahead - beliefs.fishery.management.notice_days) >= 0:
        for district in beliefs.districts:
            opening = known.news.all(Opening, district)[day]
            for area, own in zip(beliefs.areas_in(district), opening.hours, strict=True):
                hours[area] = dict(zip(beliefs.gears, own, strict=True))
    return hours


def _arriving(known: Knowledge, days: int, days_late: int = 0) -> Array:
    """By day from today and stock: the share of the fish still to come."""
    share_by = known.beliefs.share_by
    to_come = np.array([1 - share_by(known.day + n - 1 - days_late) for n in range(days)])
    arriving = -np.diff(to_come, axis=0, append=0)[..., None]
    arriving[0] += 1e-9  # After the usual end of a run, whatever is left comes today.
    return np.asarray(arriving / total(arriving))


def _share_caught(known: Knowledge, mortality: Array) -> Array:
    """Of each day's arrivals of each stock."""
    stay = known.beliefs.fishery.season.days_in_district
    days = len(mortality) - stay + 1
    netted = 1 - np.exp(-total(mortality[n : n + days] for n in range(stay)))
    return np.asarray(netted * _share_bought(known, _arriving(known, days) * netted)[:, None])


def _survival(
    known: Knowledge, stock: int, mortality: Array, caught: Array, days_late: int
) -> Array:
    """Of each part of a stock, if the fish to come arrive some days later than usual."""
    stay = known.beliefs.fishery.season.days_in_district
    coming = 1 - total(_arriving(known, len(caught), days_late)[:, stock] * caught)
    staying = [np.exp(-total(mortality[:left])) for left in range(1, max(stay, 2))]
    past = np.ones_like(coming)
    return np.maximum([past, past, total(staying) / len(staying), coming], 1e-12)


def _share_bought(known: Knowledge, shares: Array) -> Array:
    """By day: how much of the catch the plants can take. ``shares`` are of the fish to come."""
    fishery = known.beliefs.fishery
    if not fishery.errors.processing_limits:
        return np.ones_like(shares[:, 0])
    stocks = range(len(fishery.stocks))
    fish = total(shares[:, row] * uncertainty(known).quantile(TO_COME, row, 0.5) for row in stocks)
    room = known.zeros
    for name, plant in fishery.processors.items():
        report = known.news.latest(PlantReport, name)
        lines = (report.staffing if report else 1) * plant.capacity
        room = room + lines + plant.tenders.daily_haul + plant.tenders.hold / PEAK_DAYS
    load = np.minimum(ratio(fish * fishery.pounds_per_fish, room), 1e9)
    # Fish come in pulses, so some are turned away even when the average day would fit.
    return np.asarray((1 + load**SHARPNESS) ** (-1 / SHARPNESS))
