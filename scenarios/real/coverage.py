"""Whether daily counts cover a whole season, or were cut off at its start or end."""

from collections.abc import Sequence

import numpy as np

from bristolbay.scenarios.real.daily_fish import DailyFish, by_season
from bristolbay.scenarios.real.tables import SeasonTables
from bristolbay.world.io.tables.table import spans
from bristolbay.world.layout import layout_of

EDGE_DAYS = 3
NEAR_PEAK = 0.25  # A share of the fish on the edge days that a long, whole count seldom has.
LONG_COUNT = 10
BUSY_EDGE = 0.03  # The share of a year's fish on its edge days that shows fish were still moving.
MUCH = 0.05  # A share of the run that is worth a note.
MUCH_OF_ONE = 0.25  # The same for one river or district, whose timing varies more than the bay's.


class Coverage:
    """``cut_off`` has the years in which a whole table starts or stops in mid-run, and where."""

    def __init__(self, tables: SeasonTables) -> None:
        self._tables = tables
        found: dict[int, list[str]] = {}
        counts = tables.counts
        for measure, table in (("escapement", counts.escapement), ("catch", counts.catch)):
            seasons = by_season(tables.dated(table.frame).assign(place="")) if table else {}
            for (_, year), rows in seasons.items():
                for end, day in self._cut_ends(rows, measure).items():
                    date = tables.fishery.season.date(day, year)
                    where = f"the {measure} {end}s on {date.day} {date:%B}"
                    found.setdefault(year, []).append(where)
        self.cut_off = {year: " and ".join(ends) for year, ends in found.items()}

    def notes(self, year: int) -> list[str]:
        if year in self.cut_off:
            return [
                f"The season of {year} is unfinished or cut off: {self.cut_off[year]}, "
                "in mid-run. Its runs and results are those of only part of a season."
            ]
        tables = self._tables
        return [
            f"{place}'s {measure} in {year} {end}s in mid-run, so fish may be missing from it."
            for measure, seasons in (("escapement", tables.escapement), ("catch", tables.catch))
            for (place, its_year), rows in seasons.items()
            if its_year == year
            for end in self._cut_ends(rows, measure, place)
        ]

    def why_not(self, years: Sequence[int]) -> str:
        return (
            f"The counts of {spans(years)} are unfinished or cut off: in {years[-1]}, "
            f"{self.cut_off[years[-1]]}, in mid-run. To use them all the same, add "
            "--read seasons=all"
        )

    def _lags(self, measure: str, place: str | None) -> dict[str, int]:
        """The stocks in a place's counts, or in all, and their days from entry to being counted."""
        fishery = self._tables.fishery
        stocks, stay = fishery.stocks.items(), fishery.season.days_in_district
        if measure == "catch":
            return {name: 0 for name, s in stocks if place in (None, s.district)}
        return {name: s.days_to_tower + stay for name, s in stocks if place in (None, name)}

    def _cut_ends(self, rows: DailyFish, measure: str, place: str | None = None) -> dict[str, int]:
        """The days on which a year's fish, of one place or of all, "start" or "stop" in mid-run.

        That is where fish were still plentiful, and much of the run usually passes outside them.
        """
        # A catch of 0 or a blank is a closed day. Such a count may only fill a form's days to come.
        rows = rows if measure == "catch" else rows.where(rows.fish > 0)
        lags = self._lags(measure, place)
        if not lags or not rows.total > 0:
            return {}
        first, last = int(rows.days.min()), int(rows.days.max())
        layout = layout_of(self._tables.fishery)
        sizes = [layout.fishery.stocks[name].typical_run for name in lags]

        def usual_by(day: int) -> float:
            shares = [layout.share_by(day - lags[name])[layout.stocks.index(name)] for name in lags]
            return float(np.average(shares, weights=sizes))

        ends = {
            "start": (first, usual_by(first - 1), rows.where(rows.days < first + EDGE_DAYS)),
            "stop": (last, 1 - usual_by(last), rows.where(rows.days > last - EDGE_DAYS)),
        }
        # The whole escapement depends little on openings, so a crowded edge is enough.
        steady = measure == "escapement" and place is None and last - first >= LONG_COUNT
        much, crowded = MUCH_OF_ONE if place else MUCH, NEAR_PEAK if steady else np.inf
        return {
            end: day
            for end, (day, outside, edge) in ends.items()
            if edge.total / rows.total > (BUSY_EDGE if outside > much else crowded)
        }
