"""A real season up to a date, with the years before it, as the estimator reads them."""

import datetime as dt
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
from attrs import evolve, frozen

from bristolbay.agents.estimation.gaps import Gap, find_gaps
from bristolbay.agents.estimation.past_seasons import (
    PastSeasons,
    WholeSeasons,
    days_kept,
    learn,
    places_of,
)
from bristolbay.agents.estimation.run_size import SMALL, Estimator, RunEstimate
from bristolbay.scenarios.config.scenario import Scenario
from bristolbay.scenarios.futures.real_morning import RealMorning, longest_swim
from bristolbay.scenarios.real.compilation import located
from bristolbay.scenarios.real.daily_fish import net_upstream
from bristolbay.scenarios.real.history import History
from bristolbay.scenarios.real.tables import first_days, with_closed_days
from bristolbay.world.arrays import Array
from bristolbay.world.errors import InputError
from bristolbay.world.io.tables.daily import read_counts
from bristolbay.world.io.tables.options import TableOptions
from bristolbay.world.io.tables.table import spans
from bristolbay.world.layout import Layout, beliefs_of

FRESH_DAYS = 2  # An in-river estimate is used on its own day and the next.
USUAL_INDEX_DAY = 0.5  # A day's index is used if over this share of the years had one.


@frozen(eq=False, slots=False)
class SeasonToDate:
    """Arrays are by day so far, with NaN for what is not known. Rows are as in ``WholeSeasons``."""

    year: int
    experience: PastSeasons
    forecast: Array  # stock: as the folder gives it
    past: WholeSeasons
    index_days: Array  # Whether earlier years had an index, for every day of the season.
    daily: Array  # row
    listed: Array  # row: whether the day has a row, with or without an amount
    listed_hours: dict[str, Array]  # gear: district; see ``SeasonTables.listed_hours``
    permits: dict[str, Array]  # gear: district
    in_river: Array  # stock
    goals: Array  # lower and upper end, stock
    # The same for the stocks of other species:
    bycatch_counts: Array
    bycatch_forecast: Array
    bycatch_goals: Array
    by_stock: bool = True

    @property
    def layout(self) -> Layout:
        return self.experience.layout

    @property
    def day(self) -> int:
        """The morning after the last day that is read."""
        return int(self.daily.shape[1])

    def date(self, day: int) -> dt.date:
        return self.layout.fishery.season.date(day, self.year)

    def earlier(self, day: int) -> "SeasonToDate":
        """As it stood on an earlier morning, for estimates of the bay and its districts."""
        return evolve(
            self,
            daily=self.daily[:, :day],
            listed=self.listed[:, :day],
            listed_hours={gear: hours[:, :day] for gear, hours in self.listed_hours.items()},
            permits={gear: permits[:, :day] for gear, permits in self.permits.items()},
            in_river=self.in_river[:, :day],
            bycatch_counts=self.bycatch_counts[:, :day],
            by_stock=False,
        )

    @property
    def has_catch(self) -> Array:
        """By district: whether its run holds a catch, or is only its rivers' counts."""
        return np.asarray(self.experience.usual[: len(self.layout.districts)].any(axis=1))

    @property
    def has_counts(self) -> Array:
        """By stock: whether its spawners are part of the run."""
        return np.asarray(self.experience.usual[len(self.layout.districts) : -1].any(axis=1))

    @property
    def row_names(self) -> list[str]:
        catches = [f"{district}'s catch" for district in self.layout.districts]
        counts = [f"{stock}'s count" for stock in self.layout.stocks]
        return [*catches, *counts, "the test-fishery index"]

    @property
    def bycatch_to_date(self) -> dict[str, float]:
        """The count of each stock of another species."""
        fish = np.nansum(self.bycatch_counts, axis=1).tolist()
        return dict(zip(self.layout.fishery.bycatch, fish, strict=True))

    @cached_property
    def hours(self) -> dict[str, Array]:
        return {gear: with_closed_days(each) for gear, each in self.listed_hours.items()}

    @cached_property
    def most_hours(self) -> Array:
        """By district and day: the hours of the gear that had most."""
        unknown = np.full((len(self.layout.districts), self.day), np.nan)
        return np.asarray(np.fmax.reduce([unknown, *self.hours.values()]))

    @cached_property
    def gaps(self) -> tuple[Array, list[Gap]]:
        return find_gaps(self.experience, self.daily, self.listed, self.most_hours)

    @cached_property
    def in_river_days(self) -> dict[int, int]:
        """The day of each stock's latest in-river estimate, if it is fresh."""
        fresh = range(max(self.day - FRESH_DAYS, 0), self.day)
        stocks = enumerate(self.layout.fishery.stocks.values())
        return {
            row: day
            for row, stock in stocks
            for day in fresh
            if stock.days_to_tower and not np.isnan(self.in_river[row, day])
        }

    @cached_property
    def estimator(self) -> Estimator:
        return Estimator(self.experience, self.gaps[0], self.in_river_days, self.by_stock)

    @cached_property
    def estimate(self) -> RunEstimate:
        return self.estimate_from(None)

    def estimate_from(self, sources: Sequence[str] | None) -> RunEstimate:
        in_river = np.zeros((len(self.in_river), 1))
        for stock, day in self.in_river_days.items():
            in_river[stock] = self.in_river[stock, day]
        daily = np.nan_to_num(self.daily)[..., None]
        return self.estimator.estimate(self.experience.forecast[:, None], daily, in_river, sources)

    def days_late(self, normals: Array) -> Array:
        """By place. Once half the run is surely in, the day is read from the reports themselves."""
        estimate, experience = self.estimate, self.experience
        late = estimate.days_late + estimate.days_late_sd[:, None] * normals
        usual = experience.halfway @ experience.weight / experience.weight.sum()
        lost = experience.usual[:, : self.day] * ~self.gaps[0]
        for number, half in enumerate(estimate.run(normals) / 2):
            rows = list(places_of(self.layout)[number].rows)
            before = np.r_[0, np.nansum(self.daily[rows], axis=0).cumsum()]
            if before[-1] > half.max() and lost[rows].sum() < SMALL * experience.usual[rows].sum():
                late[number] = (before[:, None] < half).sum(axis=0) - usual[number]
        return np.asarray(late)

    @property
    def has_a_future(self) -> bool:
        """Whether the scenario's season still has fish to come."""
        return self.day < self.layout.fishery.season.days

    @property
    def morning(self) -> RealMorning:
        """What futures are fitted to."""
        fishery, first, estimate = self.layout.fishery, len(self.layout.districts), self.estimate
        catch, counts = _filled(self)
        catch[:, : fishery.management.notice_days] = 0  # Nothing can have been announced for them.
        any_gear, unknown = self.hours.get("", self.most_hours), np.full_like(catch, np.nan)
        permits = [
            self.permits.get(fleet.gear, self.permits.get("", unknown))
            for fleet in fishery.fleets.values()
        ]
        days = np.arange(self.day + longest_swim(fishery))
        rest, uncounted = estimate.rest, estimate.uncounted
        return RealMorning(
            counts=counts,
            index=self.daily[-1],
            in_river=self.in_river,
            hours=np.stack([self.hours.get(gear, any_gear) for gear in self.layout.gears], axis=1),
            permits=np.reshape(permits, (len(permits), *catch.shape)),
            goals=self.goals,
            bycatch_counts=self.bycatch_counts,
            bycatch_forecast=self.bycatch_forecast,
            catch=catch,
            reported_catch=np.nansum(self.daily[:first], axis=1),
            forecast=self.experience.forecast,
            usual_counts=self.experience.usual[first:-1].take(days, axis=1, mode="clip"),
            seen=estimate.seen[:, 0],
            scale=np.concatenate([rest.scale, uncounted.scale])[:, 0],
            centre=np.concatenate([rest.centre, uncounted.centre])[:, 0],
            spread=np.concatenate([rest.spread, uncounted.spread]),
            correlation=estimate.correlation,
        )


def _filled(season: SeasonToDate) -> tuple[Array, Array]:
    """The catch, with the usual fish on days without a report; and the counts, with NaN on them."""
    districts, known = len(season.layout.districts), season.gaps[0]
    usual = season.experience.usual[:districts, : season.day]
    seen, unsure = np.nan_to_num(season.daily[:districts]), ~known[:districts]
    expected = season.estimate.run()[0, 0] * usual
    level = (seen.sum(axis=1) + 0.1 * expected.sum(axis=1)) / (
        (expected * (1.1 - unsure)).sum(axis=1) + 1e-9
    )
    counts = np.where(known, np.nan_to_num(season.daily), np.nan)[districts:-1]
    counts = np.where(np.isnan(counts), np.nan, net_upstream(counts))
    return seen + unsure * expected * level[:, None], counts


class Archive:
    """A folder of counts, read up to a date or to its end."""

    def __init__(
        self,
        scenario: Scenario,
        folder: str | Path,
        read: Sequence[str] | Mapping[str, object] | None = None,
        until: dt.date | None = None,
    ) -> None:
        self.scenario, self.layout = scenario, beliefs_of(scenario)
        history = History(scenario, folder, read, until)
        self.tables = tables = history.tables
        self.whole_years = years = history.whole_years
        rows, stocks = len(scenario.districts) + len(scenario.stocks) + 1, len(scenario.stocks)
        daily = np.empty((rows, days_kept(self.layout), len(years)))
        forecasts, runs = np.empty((2, stocks, len(years)))
        for n, year in enumerate(years):
            daily[..., n] = _whole_season(tables.reports(year, daily.shape[1])[0])
            forecasts[:, n], runs[:, n] = tables.forecasts(year), tables.runs(year)
        self.records = WholeSeasons(np.array(years, int), daily, forecasts, runs)

    def fish_of(self, year: int) -> Array:
        """A whole season's catches and counts, by row and day."""
        return np.nan_to_num(self.records.daily[:-1, :, self.whole_years.index(year)])

    def to_date(self, date: dt.date) -> SeasonToDate:
        """The season through the end of a day."""
        year, day = self.tables.year_and_day(date)
        return self.season(year, day + 1)

    def season(self, year: int, day: int, only_reported: bool = False) -> SeasonToDate:
        """A season on a morning. ``only_reported`` leaves out rivers that have no count."""
        tables, past, kept = self.tables, self.records.before(year), days_kept(self.layout)
        day = min(max(day, 0), kept)
        daily, listed = (each[:, :day] for each in tables.reports(year, kept))
        indexed = ~np.isnan(past.daily[-1])
        index_days = indexed.sum(axis=1) > USUAL_INDEX_DAY * indexed.any(axis=0).sum()
        daily[-1, ~index_days[:day] & index_days.any()] = np.nan
        used, forecast = self._rows_used(past, daily, only_reported), tables.forecasts(year)
        return SeasonToDate(
            year=year,
            experience=learn(self.layout, past, year, forecast, used),
            forecast=forecast,
            past=past,
            index_days=index_days,
            daily=daily,
            listed=listed,
            listed_hours={
                g: first_days(each, day) for g, each in tables.listed_hours(year).items()
            },
            permits={gear: first_days(each, day) for gear, each in tables.permits(year).items()},
            in_river=first_days(tables.in_river(year), day),
            goals=tables.goals(year)[:2],
            bycatch_counts=tables.bycatch_counts(year, day),
            bycatch_forecast=tables.forecasts(year, bycatch=True),
            bycatch_goals=tables.goals(year, bycatch=True)[:2],
        )

    def _rows_used(self, past: WholeSeasons, daily: Array, only_reported: bool) -> Array:
        """Which of the catches and counts make up the run."""
        first = len(self.layout.districts)
        reported = np.nansum(daily[:-1], axis=1) > 0
        used = reported | (np.nansum(past.daily[:-1], axis=(1, 2)) > 0)
        if not len(past.years):
            used[first:], used[:first] = True, self.tables.counts.catch is not None
        sized = used[first:] & (past.runs > 0).any(axis=1)  # Their runs give a catch.
        used[np.array(self.layout.home)[sized]] = True
        if only_reported:
            used[first:] = reported[first:]
        return np.asarray(used)

    def notes(self, year: int) -> list[str]:
        """How the tables were read, and which earlier years could not be used."""
        cut = [each for each in self.tables.years if each < year and each not in self.whole_years]
        notes = [f"Left out {spans(cut)}, whose counts start or stop in mid-run."] if cut else []
        return [*notes, *dict.fromkeys(self.tables.notes)]


def _whole_season(amounts: Array) -> Array:
    """In a finished season, a day without an amount had no fish."""
    for fish in amounts[:-1]:
        fish[:] = np.nan_to_num(fish) if np.nansum(fish) > 0 else np.nan
    return amounts


def parse_date(given: str | dt.date | None) -> dt.date | None:
    if given is None:
        return None
    try:
        date = given if isinstance(given, dt.date) else dt.datetime.strptime(given, "%Y-%m-%d")
        if 1700 < date.year < 2200:
            return dt.date(date.year, date.month, date.day)
    except (ValueError, TypeError):
        pass
    raise InputError(f"--as-of must be a date such as 2021-07-02, not {given!r:.40}")


def read_to_date(
    scenario: Scenario,
    counts: str | Path,
    as_of: str | dt.date | None,
    read: Sequence[str] | Mapping[str, object] | None,
) -> tuple[Archive, dt.date]:
    """The folder as it stood at the end of a day: by default, its last day with fish."""
    until = parse_date(as_of) or _last_date(counts, read)
    return Archive(scenario, counts, read, until), until


def _last_date(folder: str | Path, read: Sequence[str] | Mapping[str, object] | None) -> dt.date:
    counts = read_counts(located(folder), TableOptions.parse(read))
    frames = [table.frame for table in (counts.escapement, counts.catch) if table]
    dates = pd.concat(frame["date"][frame["count"] > 0] for frame in frames)
    if dates.empty:
        raise InputError(f"{folder}: has no fish yet; give the date with --as-of")
    return dt.date.fromordinal(dates.max().toordinal())
