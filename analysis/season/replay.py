"""One season of a study or a comparison again, with the rule's inputs and notes day by day."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import pandas as pd

from bristolbay.agents.bay import Bay
from bristolbay.agents.messages import Note
from bristolbay.analysis.reporting.report import Report
from bristolbay.analysis.reporting.words import abbreviated
from bristolbay.analysis.season.season import Season
from bristolbay.analysis.season.stored_run import StoredRun
from bristolbay.scenarios.batches.century import Block, seasons
from bristolbay.scenarios.config.rule_loading import OneRule, RuleLike
from bristolbay.scenarios.record import SeasonRecord
from bristolbay.scenarios.season import SeasonSetup
from bristolbay.world.calendar import spoken
from bristolbay.world.errors import InputError, choose
from bristolbay.world.io.files import user_path


class Replay(Season):
    """A finished season, whose report also lists each day's inputs, hours and notes."""

    def __init__(
        self, stored: StoredRun, block: Block, year: int, state: str | None, district: str | None
    ) -> None:
        start = partial(_bay_of_year, block, year)
        nature, dated = start().nature, block.years is not None
        setup = SeasonSetup(
            block.scenario, block.strategies[0], nature, year, block.seed, dated=dated
        )
        self._begin(setup, block.rule_set, start)
        self.finish()
        self._replicate, self._district = block.replicates.stop, district
        self._source = stored.described(block, state)
        self._warnings = stored.warnings(block, year, self.summary["escapement"])
        self._inputs = (stored.folder.absolute() / "about.json",)

    def _about(self) -> Mapping[str, object]:
        return {**super()._about(), "command": "replay", "replicate": self._replicate}

    def _report(self) -> Report:
        report = super()._report()
        report.title = f"Replicate {self._replicate}{self._source}. {report.title}"
        report.warning(*self._warnings)
        report.heading("Day by day")
        record = self._stepper.record
        for district in record.layout.districts:
            if areas := record.layout.areas_in(district):
                caption = f"{district}: inputs, and hours in {', '.join(areas)}"
                table = day_by_day(record, district)
                report.table(table, caption, abbreviated, headline=district == self._district)
        return report


def day_by_day(record: SeasonRecord, district: str) -> pd.DataFrame:
    """A row for each morning and stock with a goal. A morning's first has its hours and notes."""
    layout, known, notes = record.layout, record.known, record.messages(Note, district)
    home, rows = layout.districts.index(district), []
    areas = list(layout.district_rows[home])
    for day, hours in enumerate(record.fishing.hours[..., 0].max(axis=2)[:, areas]):
        date, opened = spoken(record.date(day)), " ".join(f"{each:.3g}" for each in hours)
        said = "; ".join(note.text for note in notes if note.day == day)
        for row, stock in enumerate(layout.stocks):
            if layout.home[row] == home and known.goal[day, row, 0] > 0:
                inputs = known.count, known.target, known.in_river, known.to_come
                rows.append([date, stock, *(each[day, row, 0] for each in inputs), opened, said])
                date = opened = said = ""
    columns = ["Date", "Stock", "Count", "Target", "In river", "To come", "Hours", "Notes"]
    return pd.DataFrame(rows, columns=columns)


def _bay_of_year(block: Block, year: int) -> Bay:
    return next(bay for bay in seasons(block, record_year=year) if bay.year == year)


def replay(
    results: str | Path,
    *,
    replicate: int = 1,
    year: int | None = None,
    strategy: str | None = None,
    rule: RuleLike | None = None,
    assessor: OneRule | None = None,
    state: str | None = None,
    district: str | None = None,
) -> Season:
    """Replay a season of the study or comparison saved in the folder ``results``.

    Stored results never run code, so a rule of the user's own must be named again.
    """
    if not isinstance(results, str | Path):
        raise InputError("replay reads a folder of results; call the result's save(folder) first")
    stored = StoredRun.read(user_path(results))
    block = stored.block(replicate, strategy, rule, assessor, state)
    year, districts = stored.year(block, year), block.scenario.districts
    return Replay(stored, block, year, state, district and choose("district", district, districts))
