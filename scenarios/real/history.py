"""The real seasons of a folder of daily counts, and which of them a period holds."""

import datetime as dt
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from bristolbay.scenarios.real.coverage import Coverage
from bristolbay.scenarios.real.rebuild import RealSeason, rebuild
from bristolbay.scenarios.real.tables import SeasonTables
from bristolbay.world.arrays import Array
from bristolbay.world.calendar import parse_period
from bristolbay.world.errors import InputError
from bristolbay.world.fishery import Fishery
from bristolbay.world.io.tables.table import spans


class History:
    """A season whose counts are cut off says so in its first note, and is in no ``period``."""

    def __init__(
        self,
        fishery: Fishery,
        folder: str | Path,
        read: Sequence[str] | Mapping[str, object] | None = None,
        until: dt.date | None = None,
    ) -> None:
        self.tables = SeasonTables(fishery, folder, read, until)
        self.folder, self.read, self.years = folder, read, self.tables.years
        self._coverage = Coverage(self.tables)
        cut_off = () if self.tables.options.seasons == "all" else self._coverage.cut_off
        self.whole_years = [year for year in self.years if year not in cut_off]
        self._seasons: dict[int, RealSeason] = {}
        self._left_out: set[int] = set()

    def season(self, year: int) -> RealSeason:
        if year not in self.years:
            raise self._lacks(year)
        if year not in self._seasons:
            self._seasons[year] = rebuild(self.tables, self._coverage, year)
        return self._seasons[year]

    def arrivals(self, years: Sequence[int]) -> tuple[Array, Array]:
        """Entries and days late, with the year as the last axis."""
        real = [self.season(year) for year in years]
        return np.stack([s.entries for s in real], -1), np.stack([s.days_late for s in real], -1)

    def escapements(self, years: Sequence[int]) -> Array:
        """By stock and year: the fish that were counted, or NaN for a river without counts."""
        return np.array([self.season(year).escapement for year in years]).T

    def period(self, period: str | None) -> list[int]:
        """The whole seasons in a period such as "1985-2019"; all of them for None."""
        if not (years := [year for year in self.years if year in parse_period(period)]):
            raise self._lacks(period)
        cut = [year for year in years if year not in self.whole_years]
        if cut == years:
            why = self._coverage.why_not(cut)
            raise InputError(f"{self.folder}: has no whole season to use. {why}")
        self._left_out.update(cut)
        return [year for year in years if year not in cut]

    def notes_for(self, years: Sequence[int]) -> list[str]:
        """The notes of the tables and of these seasons, with each said once for all its years."""
        years_of: dict[str, list[int]] = {}
        for year in years:
            for note in self.season(year).notes:
                years_of.setdefault(note.replace(f" in {year}", " in {years}"), []).append(year)
        notes = []
        if left_out := sorted(self._left_out):
            notes.append(f"Left out {spans(left_out)}. {self._coverage.why_not(left_out)}")
        notes += [self.season(year).notes[0] for year in years if year in self._coverage.cut_off]
        notes += self.tables.notes
        notes += [
            f"The counts of {name} are not used: in a whole season, its run is drawn at random."
            for name, year in self.tables.bycatch
            if year in years
        ]
        notes += [note.replace("{years}", spans(each)) for note, each in years_of.items()]
        return list(dict.fromkeys(notes))

    def _lacks(self, when: object) -> InputError:
        covered = f"{self.years[0]} to {self.years[-1]}"
        return InputError(f"{self.folder}: has no counts for {when}; it covers {covered}")
