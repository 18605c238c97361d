"""Hindcasts: every past year on every date, each estimated from the years before it alone."""

import datetime as dt
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd
from attrs import evolve, frozen

from bristolbay.agents.estimation.past_seasons import by_place, places_of
from bristolbay.analysis.forecast.hindcast_report import hindcast_report
from bristolbay.analysis.forecast.methods import (
    ESTIMATOR,
    NORMAL_80,
    PAPERS,
    PRESEASON,
    USUAL_SHARE,
    WITHOUT_INDEX,
)
from bristolbay.analysis.reporting.result import Analysis
from bristolbay.scenarios.config.scenario import ScenarioLike, load_scenario
from bristolbay.scenarios.real.to_date import Archive, SeasonToDate, parse_date
from bristolbay.world.arrays import Array, Progress, no_progress, ratio
from bristolbay.world.calendar import parse_period
from bristolbay.world.errors import InputError
from bristolbay.world.io.tables.table import spans

LEVELS = np.arange(0.025, 1, 0.05)  # The quantiles over which the score is taken.
NORMALS = np.array([-NORMAL_80, 0, NORMAL_80, *map(NormalDist().inv_cdf, LEVELS)])
LEAST_EARLIER_YEARS = 3
BASELINE_YEARS = 15  # A baseline's range comes from its own errors in this many earlier years.
WILDEST_MISS = 1.5  # On the log scale. No one year widens that range by more.


@frozen(eq=False, repr=False)
class Hindcast(Analysis):
    hindcasts: pd.DataFrame
    """By year, date, place and method: the estimate with its 80% range, the run, and the score."""
    skill: pd.DataFrame
    """By date, place and method: mean absolute error and score, as shares of the run; coverage."""


def hindcast(
    scenario: ScenarioLike = "modern",
    *,
    counts: str | Path,
    period: str | None = None,
    as_of: str | dt.date | None = None,
    read: Sequence[str] | Mapping[str, object] | None = None,
    progress: Progress | None = None,
) -> Hindcast:
    """Test `forecast` on the whole seasons of a ``period``, beside three simpler methods."""
    scenario, wanted, until = load_scenario(scenario), parse_period(period), parse_date(as_of)
    archive = Archive(scenario, counts, read, until)
    whole = [year for year in archive.whole_years if not until or year < until.year]
    if not (years := [year for year in whole[LEAST_EARLIER_YEARS:] if year in wanted]):
        when = f" in {period}" if period else ""
        raise InputError(
            f"{counts}: has no whole season{when} with {LEAST_EARLIER_YEARS} before it; "
            f"its whole seasons are {spans(whole) or 'none'}"
        )
    frames: list[pd.DataFrame] = []
    misses: list[dict[str, Array]] = []
    for year in whole[max(whole.index(years[0]) - BASELINE_YEARS, 0) : whole.index(years[-1]) + 1]:
        (progress or no_progress)(len(frames), len(years))
        season = archive.season(year, day=10_000, only_reported=True)
        run, points = _by_district(season, archive.fish_of(year)).sum(axis=1), _baselines(season)
        if year in years:
            quantiles = _estimates(season) | _with_ranges(points, misses[-BASELINE_YEARS:])
            frames.append(_scored(season, quantiles, run))
        misses.append({m: np.log((run[:, None] + 1) / (p + 1)) for m, p in points.items()})
    table = pd.concat(frames, ignore_index=True)
    skill = _skill(table)
    about = {"command": "forecast --hindcast", "scenario": scenario.name, "years": spans(years)}
    report = partial(hindcast_report, table, skill, _notes(archive, years))
    return Hindcast(table, skill, settings=about, make_report=report)


def _notes(archive: Archive, years: list[int]) -> list[str]:
    notes = []
    for row, stock in enumerate(archive.layout.stocks, start=len(archive.layout.districts)):
        if uncounted := [year for year in years if not archive.fish_of(year)[row].any()]:
            notes.append(
                f"{stock} has no counts in {spans(uncounted)}, so its spawners are left out of "
                "those years' runs and estimates."
            )
    if lacking := [year for year in years if np.isnan(archive.tables.forecasts(year)).all()]:
        notes.append(f"There is no forecast for {spans(lacking)}; recent years' runs stand in.")
    return notes + archive.notes(years[-1])


def _by_district(season: SeasonToDate, by_row: Array) -> Array:
    """The bay, and then each district."""
    places = places_of(season.layout)[: 1 + len(season.layout.districts)]
    return np.array([by_row[list(place.rows)].sum(axis=0) for place in places])


def _estimates(season: SeasonToDate) -> dict[str, Array]:
    """Quantiles by place and date."""
    layout, blind = season.layout, season.daily.copy()
    blind[-1] = np.nan

    def by_date(each: SeasonToDate) -> Array:
        days = range(1, layout.fishery.season.days + 1)
        runs = (each.earlier(day).estimate.run(NORMALS) for day in days)
        return np.stack([run[: 1 + len(layout.districts)] for run in runs], axis=1)

    with_index = without = by_date(season)
    if season.estimator.uses_index:
        without = by_date(evolve(season, daily=blind))
    return {ESTIMATOR: with_index, WITHOUT_INDEX: without}


def _baselines(season: SeasonToDate) -> dict[str, Array]:
    """Each one's estimate by place and date. They have the same earlier years to go on."""
    days = season.layout.fishery.season.days
    seen = _by_district(season, np.nan_to_num(season.daily)).cumsum(axis=1)[:, :days]
    usual = _by_district(season, season.experience.usual).cumsum(axis=1)
    share = ratio(usual, usual[:, -1:])[:, :days]
    preseason = by_place(season.layout, season.experience.forecast)[: len(seen), None]
    preseason = np.broadcast_to(preseason, seen.shape)
    halfway = np.abs(share - 0.5).argmin(axis=1)[:, None]
    doubled = 2 * np.take_along_axis(seen, halfway, axis=1)
    return {
        PRESEASON: preseason,
        USUAL_SHARE: np.where(share > 0, ratio(seen, share), preseason),
        PAPERS: np.where(np.arange(days) < halfway, preseason, doubled),
    }


def _with_ranges(points: dict[str, Array], misses: list[dict[str, Array]]) -> dict[str, Array]:
    """Lognormal about each estimate, as wide as the method's earlier errors."""
    quantiles = {}
    for method, point in points.items():
        earlier = np.clip([each[method] for each in misses], -WILDEST_MISS, WILDEST_MISS)
        spread = np.sqrt(np.mean(earlier**2, axis=0))
        quantiles[method] = point[..., None] * np.exp(spread[..., None] * NORMALS)
    return quantiles


def ranked_score(quantiles: Array, truth: Array) -> Array:
    """The continuous ranked probability score: twice the mean pinball loss over ``LEVELS``."""
    over = quantiles - truth[..., None]
    return np.asarray(2 * np.mean(over * ((over > 0) - LEVELS), axis=-1))


def _scored(season: SeasonToDate, by_method: dict[str, Array], run: Array) -> pd.DataFrame:
    quantiles = np.array([*by_method.values()])  # method, place, date, quantile
    dates = [f"{season.date(day):%m-%d}" for day in range(quantiles.shape[2])]
    labels = {"method": [*by_method], "place": ["all", *season.layout.districts], "date": dates}
    runs = np.broadcast_to(run[:, None], quantiles.shape[:-1])
    columns = {
        "median": quantiles[..., 1],
        "lower": quantiles[..., 0],
        "upper": quantiles[..., 2],
        "run": runs,
        "score": ranked_score(quantiles[..., 3:], runs),
    }
    rows = pd.MultiIndex.from_product([*labels.values()], names=[*labels])
    frame = pd.DataFrame({name: each.ravel().round() for name, each in columns.items()}, rows)
    frame = frame[frame["run"] > 0].reset_index().assign(year=season.year)
    return frame[["year", "date", "place", "method", *columns]]


def _skill(table: pd.DataFrame) -> pd.DataFrame:
    measures = table.assign(
        error=(table["median"] / table["run"] - 1).abs(),
        score=table["score"] / table["run"],
        coverage=table["run"].between(table["lower"], table["upper"]),
    )
    groups = measures.groupby(["date", "place", "method"], sort=False)
    return groups[["error", "score", "coverage"]].mean().assign(years=groups.size()).reset_index()
