"""The 80% ranges that the same morning gave in earlier years, beside what came to pass."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from bristolbay.agents.estimation.past_seasons import by_place, places_of, whole_runs
from bristolbay.analysis.forecast.hindcast import LEAST_EARLIER_YEARS
from bristolbay.analysis.forecast.methods import NORMAL_80
from bristolbay.analysis.forecast.plans import chances_of
from bristolbay.scenarios.config.rule_loading import load_rules
from bristolbay.scenarios.futures.fitted import fit_futures
from bristolbay.scenarios.futures.plans import Plan
from bristolbay.scenarios.futures.sample import FUTURES_OF_A_REAL_MORNING, sample_size
from bristolbay.scenarios.real.to_date import Archive, SeasonToDate
from bristolbay.world.arrays import Array

YEARS = 10
RUN, STOCKS_RUN, ESCAPEMENT = "run", "stock's run", "escapement"
COLUMNS = ["year", "range", "place", "lower", "median", "upper", "real"]
Row = tuple[int, str, str, float, float, float, float]


def track_record(archive: Archive, year: int, day: int) -> pd.DataFrame:
    """For the years before one. Each is estimated from the years before itself."""
    rows: list[Row] = []
    for each in [y for y in archive.whole_years[LEAST_EARLIER_YEARS:] if y < year][-YEARS:]:
        season = archive.season(each, day, only_reported=True)
        rows += [*_runs(archive, season), *_escapements(archive, season)]
    table = pd.DataFrame(rows, columns=COLUMNS).round()
    return table.assign(held=table["real"].between(table["lower"], table["upper"]))


def _counts(archive: Archive, year: int) -> Array:
    """Each river's, by the season's end."""
    return np.asarray(archive.fish_of(year)[len(archive.layout.districts) :].sum(axis=1))


def _runs(archive: Archive, season: SeasonToDate) -> Iterator[Row]:
    layout, records = season.layout, archive.records.before(season.year + 1)
    counted = _counts(archive, season.year) > 0
    runs = by_place(layout, whole_runs(layout, records, np.r_[season.has_catch, counted])[:, -1])
    ranges = season.estimate.run(np.array([-NORMAL_80, 0, NORMAL_80]))
    for number, place in enumerate(places_of(layout)):
        if counted[list(place.stocks)].any():
            kind = STOCKS_RUN if number > len(layout.districts) else RUN
            lower, median, upper = ranges[number]
            yield season.year, kind, place.name, lower, median, upper, runs[number]


def _escapements(archive: Archive, season: SeasonToDate) -> Iterator[Row]:
    """With the hours that were really fished later as the plan. It needs the folder's hours."""
    layout, hours = season.layout, archive.tables.hours(season.year)
    if not season.has_a_future or not season.has_catch.all() or not hours:
        return
    later, any_gear = {}, hours[""] if "" in hours else np.fmax.reduce([*hours.values()])
    for opening, name in layout.openings.items():
        area, gear = layout.areas[name], opening.removeprefix(name).strip()
        real = hours.get(gear, any_gear)[layout.districts.index(area.district), season.day :]
        later[opening] = tuple(real * (not area.when_behind))  # As in any plan for a district.
    known = np.asarray(~np.isnan([*later.values()]).all(axis=0))
    usual_catch = season.experience.usual[: len(layout.districts), season.day :].sum(axis=0)
    if usual_catch[: len(known)] @ known <= usual_catch.sum() / 2:  # The rule would set the most.
        return
    rule_set = load_rules(archive.scenario)  # For the days on which the folder has no hours.
    width = sample_size(rule_set, FUTURES_OF_A_REAL_MORNING)
    futures = fit_futures(season.morning, archive.scenario, season.year, rule_set, 1, width)
    ranges = chances_of(season, futures, {"real": Plan(later)}).set_index("stock")
    for stock, count in zip(layout.stocks, _counts(archive, season.year), strict=True):
        if count > 0 and stock in ranges.index:
            lower, median, upper = ranges[["lower", "median", "upper"]].loc[stock].to_numpy(float)
            yield season.year, ESCAPEMENT, stock, lower, median, upper, count
