"""Reasons to think that this season's rows hold a slip, such as a wrong unit.

Each series is compared with what the earlier years had at about the same date.
"""

from collections.abc import Iterator

import numpy as np

from bristolbay.analysis.reporting.words import abbreviated, listed
from bristolbay.scenarios.real.to_date import SeasonToDate
from bristolbay.world.arrays import Array
from bristolbay.world.calendar import spoken

LEAST_YEARS = 3  # With fewer, a series has no record to be compared with.
FEW_YEARS = 8  # A record of n years is easily broken, so margins get the power 1 + FEW_YEARS / n.
LEEWAY = 3  # Days by which a run may be earlier or later than any before it.
SMALL = 0.01  # Of a series' usual season. Fewer fish than this change no estimate.
# The factors by which a real season may break a record:
MOST_TO_DATE, LEAST_TO_DATE, MOST_IN_A_DAY, MOST_CATCH_PER_COUNT = 2, 30, 1.4, 1.6
STANDS_OUT = 4  # The factor by which a slip exceeds the season's other days.
RARE = 0.01  # The chance that real days look like running totals.
FAR = 5  # The factor by which an estimate may differ from its forecast.
UNITS = "Check the units"


def doubts_about(season: SeasonToDate) -> list[str]:
    """Each names the rows to check."""
    found: dict[str, list[str]] = {}
    for row, name in enumerate(season.row_names):
        past = season.past.daily[row]
        past = np.nan_to_num(past[:, np.nansum(past, axis=0) > 0])
        if past.shape[1] >= LEAST_YEARS and np.nansum(season.daily[row]) > 0:
            slips = [*_to_date(season, row, past), *_single_days(season, row, past)]
            for check, evidence in slips[:1]:
                found.setdefault(check, []).append(f"{name} {evidence}")
    doubts = [f"{check}: {_first_few(each)}." for check, each in found.items()]
    doubts += [*_running_totals(season), *_catch_per_count(season), *_forecasts(season)]
    return doubts or list(_far_from_the_forecast(season))


def _first_few(evidence: list[str]) -> str:
    more = f"; and {len(evidence) - 3} more" if len(evidence) > 3 else ""
    return "; ".join(evidence[:3]) + more


def _margin(factor: float, past: Array) -> float:
    return float(factor ** (1 + FEW_YEARS / past.shape[-1]))


def _to_date(season: SeasonToDate, row: int, past: Array) -> Iterator[tuple[str, str]]:
    """``past`` is by day and year."""
    daily, is_index = np.nan_to_num(season.daily[row]), row == len(season.daily) - 1
    if is_index:  # A few years' indices are far above all the others.
        high, years = np.quantile(past[: season.day].sum(axis=0), 0.9), "nine years in ten"
    else:
        high, years = past[: season.day + LEEWAY].sum(axis=0).max(), "all earlier years"
    known = season.gaps[0][row]  # Days whose reports are missing are left out of every year.
    low = np.quantile(known @ past[: season.day], 0.25)
    so_far = f"is {abbreviated(daily.sum())} so far"
    small = SMALL * past.sum(axis=0).mean()
    if daily.sum() > _margin(MOST_TO_DATE, past) * high + small:
        yield UNITS, f"{so_far}, and {years} had under {abbreviated(high)} by about now"
    elif low > small and daily.sum() < low / _margin(LEAST_TO_DATE, past):
        yield UNITS, f"{so_far}, and three years in four had over {abbreviated(low)} by now"
    elif not is_index and not (past % 1).any() and np.mean(daily[daily > 0] % 1 > 0) > 0.5:
        yield UNITS, f"{so_far}, in fractions, and earlier years are in whole fish"


def _single_days(season: SeasonToDate, row: int, past: Array) -> Iterator[tuple[str, str]]:
    """The largest day, if it stands far above both earlier years' and this season's others."""
    daily = np.nan_to_num(season.daily[row])
    day, (second, fish) = int(daily.argmax()), np.sort(np.r_[0, daily])[-2:]
    high = np.quantile(past[: day + 1 + LEEWAY].max(axis=0), 0.9)
    most = _margin(MOST_IN_A_DAY, past) * (high + SMALL * past.sum(axis=0).mean())
    if fish > max(most, STANDS_OUT * second):
        record = f"nine years in ten had no day over {abbreviated(high)} by then"
        when = spoken(season.date(day))
        yield "Check for a slip", f"on {when} is {abbreviated(fish)}, and {record}"


def _running_totals(season: SeasonToDate) -> Iterator[str]:
    """A last day that holds as many fish as all the days before it, in too many places at once."""
    first, daily = len(season.layout.districts), np.nan_to_num(season.daily[:-1])
    if season.day < 2 or len(season.past.years) < LEAST_YEARS:
        return
    past = np.nan_to_num(season.past.daily[:-1])
    near = slice(max(season.day - 1 - LEEWAY, 0), season.day + LEEWAY)
    doubled = ((past > 0) & (2 * past >= past.cumsum(axis=1)))[:, near].sum(axis=(1, 2))
    fished = (past > 0)[:, near].sum(axis=(1, 2))
    how_often = (doubled + 1) / (fished + 1)
    before, last = daily[:, :-1].sum(axis=1), daily[:, -1]
    begun = (last > 0) & ((daily[:, :-1] > 0).sum(axis=1) >= LEEWAY)
    for what, rows in (("catch", slice(first)), ("count", slice(first, None))):
        is_total = (last >= before)[rows][begun[rows]]
        if is_total.all() and how_often[rows][begun[rows]].prod() < RARE:
            yield (
                f"Check for running totals: every {what} of {spoken(season.date(season.day - 1))} "
                "is as large as all the days before it together."
            )


def _catch_per_count(season: SeasonToDate) -> Iterator[str]:
    """A catch in pounds can be within the record, but is out of step with the counts."""
    first, past = len(season.layout.districts), np.nan_to_num(season.past.daily[:-1])
    past = past[..., past[:first].any(axis=(0, 1))]
    if past.shape[-1] < LEAST_YEARS:
        return
    known, small = season.gaps[0][:-1], SMALL * past.sum() / past.shape[-1]
    earlier = (past[:, : season.day] * known[..., None]).sum(axis=1)
    most = (earlier[:first].sum(axis=0) / (earlier[first:].sum(axis=0) + small)).max()
    caught, counted = np.nansum(season.daily[:first]), np.nansum(season.daily[first:-1])
    if caught > _margin(MOST_CATCH_PER_COUNT, past) * most * (counted + small) + small:
        yield (
            f"Check that the catch is in fish, and not pounds: {abbreviated(caught)} are caught "
            f"for {abbreviated(counted)} counted, far more than in any of {past.shape[-1]} "
            "earlier years by now."
        )


def _forecasts(season: SeasonToDate) -> Iterator[str]:
    layout, given = season.layout, ~np.isnan(season.forecast)
    for row, name in enumerate(layout.stocks):
        sisters = [n for n, home in enumerate(layout.home) if home == layout.home[row] and n != row]
        if name in layout.districts and given[row] and sisters and not given[sisters].any():
            others = listed(layout.stocks[n] for n in sisters)
            yield (
                f"Check the preseason forecast for {name}: it is taken as the river's, and "
                f"{others} are added to it. If it is the district's, name it “{name} District”."
            )


def _far_from_the_forecast(season: SeasonToDate) -> Iterator[str]:
    """Far outside its experience, the estimator's range means nothing."""
    estimate, districts = season.estimate, season.layout.districts
    factors = (estimate.run()[:, 0] + 1) / (estimate.expected[:, 0] + 1)
    if far := [
        name for name, f in zip(districts, factors[1:], strict=False) if not 1 / FAR < f < FAR
    ]:
        yield (
            f"Check the units of this year's rows and forecasts: the estimate for {listed(far)} "
            f"is over {FAR} times larger or smaller than expected before the season."
        )
