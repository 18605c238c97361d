"""What the regulations allow on a morning. They turn on counts and dates, which everybody knows."""

from collections.abc import Iterator
from functools import lru_cache, reduce

import numpy as np
from attrs import frozen

from bristolbay.agents.decisions.provisions import WEEK, Provision, in_periods, provisions
from bristolbay.agents.estimation.knowledge import Knowledge
from bristolbay.agents.messages import RealHours, RealYear, Ruling, TowerCount
from bristolbay.world.arrays import Array, ratio, sealed
from bristolbay.world.calendar import spoken
from bristolbay.world.regulations import Regulation, Threshold

PERIODS, NEAREST = "fishing periods", "the nearest that lawful periods make"
FIGURES = {
    "count": "the {species} count at {stock} is",
    "upriver": "the {species} projected upriver at {stock} are",
    "on_course": "the {species} count at {stock} is on course to end",
    "forecast": "the forecast of {species} for {stock} is",
}


@frozen(eq=False)
class Today:
    """The law of the openings that are announced on one morning."""

    most_hours: Array  # By area, gear and replicate.
    longest: Array  # By area: the most for any gear.
    in_force: dict[Provision, Array]  # In which replicates, for those that are in any.


@lru_cache(maxsize=4)
def today(known: Knowledge) -> Today:
    beliefs, day, in_force = known.beliefs, _day_fished(known), {}
    most = np.full((len(beliefs.areas), len(beliefs.gears), known.width), 24.0)
    for provision in provisions(beliefs):
        measure = provision.measure
        if measure.goal or day not in provision.days:
            continue
        if np.count_nonzero(holds := _holds(known, measure)):
            in_force[provision] = holds
            rows = provision.rows
            if measure.allow:
                most[rows] = np.maximum(most[rows], 24.0 * (provision.covers[rows] & holds))
            else:
                cap = np.maximum(provision.hours[rows], 24.0 * ~holds)
                most[rows] = np.minimum(most[rows], cap)
    return Today(sealed(most), sealed(most.max(axis=1)), in_force)


def _day_fished(known: Knowledge) -> int:
    return known.day + known.beliefs.fishery.management.notice_days


def _holds(known: Knowledge, measure: Regulation) -> Array:
    """Whether its years, weekdays and thresholds are all met."""
    met = [each.is_met(*_reading(known, stock, each)) for stock, each in measure.when.items()]
    if measure.first_year or measure.weekdays or not met:
        if real := known.news.latest(RealYear):
            years, columns = np.unique(real.year, return_inverse=True)
            met.append(np.array([_on_its_days(known, measure, int(y)) for y in years])[columns])
        else:
            met.append(np.full(known.width, _on_its_days(known, measure, known.year)))
    return reduce(np.logical_and, met)


def _on_its_days(known: Knowledge, measure: Regulation, year: int) -> bool:
    date = known.beliefs.fishery.season.date(_day_fished(known), year)
    return year >= measure.first_year and WEEK[date.weekday()] in (measure.weekdays or WEEK)


def _reading(known: Knowledge, stock: str, threshold: Threshold) -> tuple[Array, Array | float]:
    """A threshold's figure this morning, and its unit, in fish."""
    fishery, counts = known.beliefs.fishery, known.news.all(TowerCount, stock)
    row, other = list(fishery.all_stocks).index(stock), fishery.bycatch.get(stock)
    fish = counts[-1].to_date if counts else known.zeros
    if threshold.figure == "forecast":
        fish = known.forecast(row)
    elif threshold.figure == "on_course":
        fish = ratio(fish, _usually_counted(known, stock, row))
    elif threshold.figure == "upriver" and counts:
        to_date, daily = np.array([(count.to_date, count.fish) for count in counts]).swapaxes(0, 1)
        fish = (to_date + fishery.news_days(stock) * daily).max(axis=0)
    if threshold.unit == "target":
        aim = other.goal.aim if other else known.goal(row).goal
        return fish, aim * _usually_counted(known, stock, row)
    return fish, known.forecast(row) if threshold.unit == "forecast" else 1.0


def _usually_counted(known: Knowledge, stock: str, row: int) -> Array:
    beliefs = known.beliefs
    if row < len(beliefs.stocks) and beliefs.fishery.stocks[stock].timing_known:
        return known.usual_share_counted(row)
    return beliefs.share_of_all_by(known.day - beliefs.fishery.news_days(stock))[row, None]


def lawful_hours(known: Knowledge, district: str, proposed: Array) -> Array:
    """Hours by the district's areas and by gear, as they may be announced."""
    beliefs, fishery = known.beliefs, known.beliefs.fishery
    if fishery.regulations:
        hours = today(known).most_hours.take(_rows(known, district), axis=0)
        for column, gear in enumerate(beliefs.gears):
            most = hours[:, column]
            np.minimum(most, in_periods(fishery, gear, proposed[:, column]), out=most)
    else:
        hours = fishery.management.as_announced(proposed)
    if (real := real_hours(known, district)) is not None:
        # An opening that really happened, to the minute, was lawful in its day.
        areas = beliefs.areas_in(district)
        fished = np.array([real * (not beliefs.areas[area].when_behind) for area in areas])
        hours = np.where(np.abs(proposed - fished) < 0.5 / 60, fished, hours)
    return hours


def _rows(known: Knowledge, district: str) -> tuple[int, ...]:
    return known.beliefs.district_rows[known.beliefs.districts.index(district)]


def real_hours(known: Knowledge, district: str) -> Array | None:
    """In a replayed real season: the hours by gear of the day that is announced this morning."""
    if not (real := known.private.latest(RealHours, district)):
        return None
    day = _day_fished(known)
    return np.asarray(real.hours[day] if day < len(real.hours) else 0 * real.hours[0])


def binding(known: Knowledge, area: int, gear: int, column: int) -> list[Provision]:
    """The closures and caps on an opening in one replicate that no exception has lifted."""
    found: list[Provision] = []
    for provision, holds in today(known).in_force.items():
        if holds[column] and provision.covers[area, gear, 0]:
            found = [] if provision.measure.allow else [*found, provision]
    return sorted(found, key=lambda provision: provision.hours[area, gear, 0])


def rulings(known: Knowledge, district: str, proposed: Array, allowed: Array) -> Iterator[Ruling]:
    """For the first replicate: each change to a proposal, with the regulation that made it."""
    beliefs, gears = known.beliefs, len(known.beliefs.gears)
    pairs = zip(proposed[:, 0].tolist(), allowed[:, 0].tolist(), strict=True)
    for row, (asked, given) in enumerate(pairs):
        if not round(asked - given, 2):
            continue
        area, gear = _rows(known, district)[row // gears], row % gears
        opening = list(beliefs.openings)[area * gears + gear]
        title, reason, in_full = PERIODS, NEAREST, NEAREST
        if given < asked and today(known).most_hours[area, gear, 0] <= given:
            strictest = binding(known, area, gear, 0)[0]
            title, in_full = strictest.title, in_words(known, strictest, 0)
            reason = strictest.reason or in_full
        yield Ruling(known.day, district, title, opening, asked, given, reason, in_full)


def pending(known: Knowledge, area: int, column: int) -> Iterator[Provision]:
    """Those that bear on an area, now or later this season, whether or not they bind today."""
    real, own = known.news.latest(RealYear), list(known.beliefs.areas.values())[area]
    year, day = real.year[column] if real else known.year, _day_fished(known)
    for provision in provisions(known.beliefs):
        measure = provision.measure
        is_ahead = year >= measure.first_year and day < provision.days.stop
        if measure.goal:
            if measure.goal.stock in own.opens_for and _holds(known, measure)[column]:
                yield provision
        elif is_ahead and provision.covers[area].any():
            yield provision


def in_words(known: Knowledge, provision: Provision, column: int) -> str:
    """What it does, on which days and triggers, and how near each trigger is in one replicate."""
    measure, season = provision.measure, known.beliefs.fishery.season
    words = [_effect(measure)]
    if 0 < len(measure.weekdays) < len(WEEK):
        words.append(f"on {', '.join(measure.weekdays)}")
    if provision.days.start:
        words.append(f"from {spoken(season.date(provision.days.start))}")
    if triggers := [_trigger(known, *each, column) for each in measure.when.items()]:
        words.append(f"while {' and '.join(triggers)}")
    if not measure.last_day:
        return " ".join(words)
    ends = "this ends" if measure.allow else "it lifts"
    latest = " at the latest" if triggers else ""
    return f"{' '.join(words)}; {ends} on {spoken(season.date(provision.days.stop))}{latest}"


def _effect(measure: Regulation) -> str:
    if goal := measure.goal:
        ends = {"lower": goal.lower, "upper": goal.upper}
        changes = [f"{end} goal is {n:,.0f}" for end, n in ends.items() if n is not None]
        if goal.upper_gains:
            changes.append(f"upper goal gains {100 * goal.upper_gains:g}% of its forecast")
        return f"{goal.stock}'s {' and '.join(changes)}"
    capped = f"at most {measure.most_hours:g} h a day" if measure.most_hours else "closed"
    effect = "may open" if measure.allow else capped
    return f"{effect} for {' and '.join(measure.gears)} gear" if measure.gears else effect


def _trigger(known: Knowledge, stock: str, threshold: Threshold, column: int) -> str:
    fishery, (fish, unit) = known.beliefs.fishery, _reading(known, stock, threshold)
    species = fishery.bycatch[stock].species if stock in fishery.bycatch else fishery.species
    figure = FIGURES[threshold.figure].format(species=species, stock=stock)
    size = f"{(known.zeros + threshold.level * unit)[column]:,.0f}"
    if threshold.unit == "target":
        part = "" if threshold.level == 1 else f"{100 * threshold.level:g}% of "
        size = f"{part}today's target, {size}"
    side = "below" if threshold.above is None else "above"
    return f"{figure} {side} {size} (now {fish[column]:,.0f})"


def transfer_waits(known: Knowledge) -> Array:
    """By district: the days for which a boat that leaves for it today cannot fish."""
    beliefs, fishery = known.beliefs, known.beliefs.fishery
    shape = len(beliefs.districts), known.width
    law = fishery.regulations.transfers if fishery.regulations else None
    if not law or not fishery.season.is_by(known.day, law.until):
        return np.zeros(shape)
    waits = np.full(shape, float(law.wait_days))
    if law.waived_at_midpoint:
        for district in set(beliefs.home):
            waits[district] *= _is_short_of_a_midpoint(known, district)
    return waits


def _is_short_of_a_midpoint(known: Knowledge, district: int) -> Array | bool:
    short: Array | bool = False
    for stock, home in enumerate(known.beliefs.home):
        if home == district:
            goal = known.goal(stock)
            short |= known.count(stock) < (goal.lower + goal.upper) / 2
            if np.count_nonzero(short) == known.width:
                return True
    return short
