"""A folder's tables in a fishery's names, sorted into its seasons. Nothing here is estimated."""

import datetime as dt
from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from pathlib import Path

import numpy as np
import pandas as pd
from attrs import evolve

from bristolbay.scenarios.real.blanks import closed_days, counted_days
from bristolbay.scenarios.real.compilation import located, mirror_warnings
from bristolbay.scenarios.real.daily_fish import NO_ROWS, DailyFish, by_season
from bristolbay.world.arrays import Array
from bristolbay.world.errors import InputError
from bristolbay.world.fishery import Fishery
from bristolbay.world.io.tables.daily import if_any, optional_file, read_counts
from bristolbay.world.io.tables.names import DISTRICT, match_names
from bristolbay.world.io.tables.optional import read_optional
from bristolbay.world.io.tables.options import TableOptions, to_paste
from bristolbay.world.io.tables.table import InputTable, spans
from bristolbay.world.io.tables.yearly import read_goals

BLANK = -1.0  # Stands for an empty cell, where NaN stands for no row.


class SeasonTables:
    """``notes`` says how the tables were read. An optional one is read when first asked for."""

    def __init__(
        self,
        fishery: Fishery,
        folder: str | Path,
        read: Sequence[str] | Mapping[str, object] | None = None,
        until: dt.date | None = None,
    ) -> None:
        """Rows after ``until`` are not read, nor are the runs of its year."""
        self.fishery, self.folder, self._path = fishery, folder, located(folder)
        self.options = evolve(TableOptions.parse(read), until=until)
        self.counts = counts = read_counts(self._path, self.options)
        self.notes = mirror_warnings(self._path)
        self._is_users = self._path == folder  # How our own tables are read is no news.
        self.notes += counts.notes if self._is_users else ()
        self._stocks, self._districts = list(fishery.stocks), list(fishery.districts)
        self._optional: dict[str, pd.DataFrame | None] = {}

        rows = self._in_seasons(counts.escapement, list(fishery.all_stocks))
        counted = by_season(counted_days(rows, self.options, self.notes))
        self.escapement = {key: fish for key, fish in counted.items() if key[0] in fishery.stocks}
        self.bycatch = {key: fish for key, fish in counted.items() if key[0] in fishery.bycatch}
        self.catch: dict[tuple[str, int], DailyFish] = {}
        if counts.catch:
            rows = self._in_seasons(counts.catch, self._districts)
            self.catch = by_season(closed_days(rows, self.options, self.notes))
        self.years = sorted({year for _, year in self.escapement})
        if not counts.catch:
            so = "each run is only its escapement"
            if counts.runs:
                so = "the catch comes from the runs"
            self.notes.append(f"{folder}: has no file of daily catch, so {so}.")
        self.run_sizes: dict[tuple[str, int], float] = {}  # By stock and year.
        if counts.runs:
            runs = self._placed(counts.runs, counts.runs.frame.dropna(), list(fishery.all_stocks))
            self.run_sizes = {(r["place"], r["year"]): r["run"] for r in runs.to_dict("records")}

    def reports(self, year: int, days: int) -> tuple[Array, Array]:
        """Each district's catch, each river's count and the index, by day, just as reported.

        A day without an amount is NaN; the second array says whether it has a row all the same.
        Fish outside these days go on the first or the last of them.
        """
        series = [self.catch.get((district, year), NO_ROWS) for district in self._districts]
        series += [self.escapement.get((stock, year), NO_ROWS) for stock in self._stocks]
        series.append(self._index_by_season.get(("", year), NO_ROWS).within(days))
        listed = np.zeros((len(series), days), bool)
        for row, each in enumerate(series):
            listed[row, each.days.clip(0, days - 1)] = True
        return np.array([each.on_days(days) for each in series]), listed

    def bycatch_counts(self, year: int, days: int) -> Array:
        """The counts of each stock of another species by day, with NaN where none is given."""
        series = [self.bycatch.get((name, year), NO_ROWS) for name in self.fishery.bycatch]
        counts = [each.where(each.days < days).on_days(days) for each in series]
        return np.reshape(counts, (len(series), days))

    @cached_property
    def index(self) -> pd.DataFrame | None:
        """The test fishery's rows, with their year and day."""
        return self.dated(self.counts.index.frame) if self.counts.index else None

    @cached_property
    def _index_by_season(self) -> dict[tuple[str, int], DailyFish]:
        return {} if self.index is None else by_season(self.index.assign(place=""))

    def daily_catch(self, year: int) -> Array:
        """By district and day of the fishing season."""
        days = self.fishery.season.fishing_days
        series = [self.catch.get((district, year), NO_ROWS) for district in self._districts]
        return np.array([each.within(days).on_days(days, empty=0) for each in series])

    def runs(self, year: int) -> Array:
        """Each stock's run as the table of runs gives it, with NaN where it does not."""
        return np.array([self.run_sizes.get((name, year), np.nan) for name in self._stocks])

    def lacks_catch(self, year: int) -> bool:
        """Whether some stock's run is known only by its count."""
        return any(
            (stock.district, year) not in self.catch and (name, year) not in self.run_sizes
            for name, stock in self.fishery.stocks.items()
        )

    def hours(self, year: int) -> dict[str, Array]:
        """Each gear's hours by district and day; empty if the folder has none for the year.

        The gear is "" if the table names none. A day without a row is closed if it lies between
        the year's first and last rows, and NaN otherwise. So is a district without any row.
        """
        return {gear: with_closed_days(each) for gear, each in self.listed_hours(year).items()}

    def gear_hours(self, year: int) -> Array:
        """The same by the fishery's gear, district and day of fishing. None may be missing."""
        if not (hours := self.hours(year)):
            fault = f"{self.folder}: has no hours for {year}, which as-fished replays"
            if others := [each for each in self.years if self.hours(each)]:
                fault += f"; choose among {spans(others)}, with --period or --year"
            raise InputError(fault)
        by_gear = []
        for gear in self.fishery.gears or [next(iter(hours))]:
            if (own := hours.get(gear, hours.get(""))) is None:
                raise InputError(f"{self.folder}: has no hours of the gear {gear} in {year}")
            by_gear.append(first_days(own, self.fishery.season.fishing_days))
        return np.array(by_gear)

    def listed_hours(self, year: int) -> dict[str, Array]:
        """As ``hours``, with NaN on every day without a row, and ``BLANK`` for an empty cell."""
        return self._by_gear("hours", year, blank=BLANK)

    def permits(self, year: int) -> dict[str, Array]:
        """Each gear's permits by district and day, with NaN where none are given."""
        return self._by_gear("permits", year, blank=np.nan)

    def in_river(self, year: int) -> Array:
        """Estimates of the fish between district and tower, by stock and day; NaN if not given."""
        if (rows := self._table("in-river", self._stocks)) is None:
            return np.full((len(self._stocks), self.fishery.season.days), np.nan)
        return self._on_grid(rows, "estimate", self._stocks, year)

    def forecasts(self, year: int, bycatch: bool = False) -> Array:
        """Each stock's preseason forecast, with NaN where the folder has none.

        A district's is shared by those of its stocks that have none, as their typical runs are.
        """
        stocks = self.fishery.stocks
        wanted, areas = self._names(bycatch), {f"{name}{DISTRICT}": [name] for name in stocks}
        for district in self._districts:
            local = [name for name, stock in stocks.items() if stock.district == district]
            areas[f"{district}{DISTRICT}"] = local
            if district not in stocks:
                areas[district] = local
        if (rows := self._table("forecasts", [*self.fishery.all_stocks, *areas])) is None:
            return np.full(len(wanted), np.nan)
        rows = rows[(rows["year"] == year) & rows["forecast"].notna()]
        given = dict(zip(rows["place"], rows["forecast"], strict=True))
        for area in [area for area in areas if area in given]:
            left = given[area] - sum(given.get(name, 0) for name in areas[area])
            sizes = {name: stocks[name].typical_run for name in areas[area] if name not in given}
            if left > 0:
                given |= {name: left * size / sum(sizes.values()) for name, size in sizes.items()}
                if sizes and len(areas[area]) > 1:
                    self.notes.append(f"The forecast for {area} is shared among its rivers.")
        return np.array([given.get(name, np.nan) for name in wanted], float)

    def goals(self, year: int, bycatch: bool = False) -> Array:
        """Lower, upper and target by stock, as last adopted by that year; NaN if there is none.

        A goal with only one end has it in all three rows.
        """
        wanted = self._names(bycatch)
        if (rows := self._table("goals", list(self.fishery.all_stocks))) is None:
            return np.full((3, len(wanted)), np.nan)
        adopted = rows[rows["year"] <= year].sort_values("year").groupby("place").last()
        return adopted.reindex(wanted)[["lower", "upper", "target"]].to_numpy(float).T

    def _names(self, bycatch: bool) -> list[str]:
        return list(self.fishery.bycatch) if bycatch else self._stocks

    def dated(self, rows: pd.DataFrame) -> pd.DataFrame:
        """With the year of the season nearest to each date, and its day in that season.

        A season may run over the new year.
        """
        season, dates = self.fishery.season, rows["date"].to_numpy("datetime64[D]")
        middle = (season.date(season.days // 2) - season.date(0).replace(month=1, day=1)).days
        years = pd.DatetimeIndex(dates - np.timedelta64(middle - 182, "D")).year.to_numpy()
        seasons, its_season = np.unique(years, return_inverse=True)
        starts = np.array([season.date(0, year) for year in seasons], "datetime64[D]")
        return rows.assign(year=years, day=(dates - starts[its_season]).astype(int))

    def year_and_day(self, date: dt.date) -> tuple[int, int]:
        """The same for one date."""
        row = self.dated(pd.DataFrame({"date": [pd.Timestamp(date)]})).iloc[0]
        return int(row["year"]), int(row["day"])

    def _placed(self, table: InputTable, rows: pd.DataFrame, known: list[str]) -> pd.DataFrame:
        """The table's rows for the known places, with the scenario's names as ``place``."""
        names = rows["place" if "place" in rows else "stock"]
        matches = match_names(names.unique(), known)
        first, *others = self._districts if known == self._districts else self._stocks
        if table.named_by_file and not others and not any(matches.values()):
            matches = dict.fromkeys(matches, first)
            self.notes.append(f"{table.source}: names no place, so it is taken as {first}")
        strangers = ", ".join(name for name, match in matches.items() if match is None)
        if not any(matches.values()):
            own = ", ".join(name for name in known if not name.endswith(DISTRICT))
            remedies = [to_paste(f"columns=count:{h}") for h in table.place_headings if not others]
            fault = f"{table.source}: holds {strangers}; the scenario has {own}"
            if remedies:
                fault += f"; if one column is {first}, add {' or '.join(remedies[:6])}"
            raise InputError(fault)
        if strangers:
            self.notes.append(f"{table.source}: left out {strangers}, which the scenario lacks")
        return rows.assign(place=names.map(matches)).dropna(subset="place")

    def _in_seasons(self, table: InputTable, known: list[str]) -> pd.DataFrame:
        return self.dated(self._placed(table, table.frame, known))

    def _table(self, kind: str, known: list[str]) -> pd.DataFrame | None:
        if kind not in self._optional:
            rows = None
            read = read_goals if kind == "goals" else partial(read_optional, kind)
            if table := if_any(optional_file(self._path, kind), read, self.options):
                self.notes += table.notes if self._is_users else ()
                rows = self._placed(table, table.frame, known)
                rows = self.dated(rows) if "date" in rows else rows
            self._optional[kind] = rows
        return self._optional[kind]

    def _by_gear(self, kind: str, year: int, blank: float) -> dict[str, Array]:
        if (rows := self._table(kind, self._districts)) is None:
            return {}
        grids = {
            str(gear): self._on_grid(its.fillna({kind: blank}), kind, self._districts, year)
            for gear, its in rows.groupby("gear")
        }
        return {gear: grid for gear, grid in grids.items() if not np.isnan(grid).all()}

    def _on_grid(self, rows: pd.DataFrame, column: str, places: list[str], year: int) -> Array:
        given = rows[rows["year"] == year].groupby(["place", "day"])[column].last().unstack()
        days = range(self.fishery.season.days)
        return np.array(given.reindex(index=places, columns=days), dtype=float)


def with_closed_days(listed_hours: Array) -> Array:
    """Hours by district and day, with 0 on days without a row that lie between days with one."""
    listed = ~np.isnan(listed_hours)
    rows = np.asarray(listed.any(axis=0))
    between = np.maximum.accumulate(rows) & np.maximum.accumulate(rows[::-1])[::-1]
    closed = ~listed & between & listed.any(axis=1, keepdims=True)
    return np.where(closed, 0, np.where(listed_hours == BLANK, np.nan, listed_hours))


def first_days(by_day: Array, days: int) -> Array:
    """Places by day, cut to these many days or filled out to them with NaN."""
    return np.pad(by_day, ((0, 0), (0, days)), constant_values=np.nan)[:, :days]
