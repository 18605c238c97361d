"""One table of what was true, known, proposed and done on every day of many seasons.

The seasons are run again with their records on, and written a batch at a time.
"""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from attrs import asdict, evolve

from bristolbay.analysis.reporting.tables import write_parquet
from bristolbay.scenarios.batches.blocks import whole_job
from bristolbay.scenarios.batches.century import Block, seasons
from bristolbay.scenarios.config.scenario import Scenario
from bristolbay.scenarios.record import SeasonRecord, record_of
from bristolbay.world.arrays import Array, Progress
from bristolbay.world.io.files import require_room

DAILY_FILE = "daily.parquet"
CELLS = 200_000  # The most stock-days that are held at once.
BYTES_A_STOCK_DAY = 70  # On disk.
PLACES = ("district", "stock", "area", "gear")
KEYS = ("strategy", "replicate", "year", "day", "date", *PLACES)

Case = tuple[Mapping[str, object], Block]
"""A job, and the labels that its rows start with."""


def daily_bytes(scenario: Scenario, seasons_in_all: int) -> float:
    """About the size of the file."""
    return float(BYTES_A_STOCK_DAY * len(scenario.stocks) * scenario.season.days * seasons_in_all)


def write_daily(cases: Sequence[Case], progress: Progress | None, path: Path) -> None:
    labels, job = cases[0]
    in_all = sum(job.seasons for _, job in cases)
    require_room(path, daily_bytes(job.scenario, in_all))

    def tables() -> Iterator[Any]:
        done = 0
        for labels, job in cases:
            for block, record in _records(job):
                yield _table(labels, block, record)
                done += record.replicates
                if progress:
                    progress(done, in_all)

    write_parquet(path, tables(), repetitive=[*labels, *KEYS])


def _records(job: Block) -> Iterator[tuple[Block, SeasonRecord]]:
    job, scenario = whole_job(job), job.scenario
    width = max(CELLS // (len(scenario.stocks) * scenario.season.days), 1)
    for strategy in job.strategies:
        for start in range(0, len(job.replicates), width):
            replicates = job.replicates[start : start + width]
            block = evolve(job, strategies=(strategy,), replicates=replicates)
            for bay in seasons(block, record_all=True):
                yield block, record_of(bay)


def _table(labels: Mapping[str, object], block: Block, record: SeasonRecord) -> Any:
    """Each day of each replicate has a row for each stock, and then one for each opening."""
    import pyarrow as pa

    layout, width, days = record.layout, record.replicates, len(record.movements.entered)
    places: list[Any] = [(stock.district, stock.name, None, None) for stock in record.stocks]
    for name, area in layout.areas.items():
        places += [(area.district, None, name, gear or None) for gear in layout.gears]
    replicate, day, place = np.indices((width, days, len(places)), np.int32).reshape(3, -1)

    def text(values: Sequence[object], rows: Array) -> Any:
        return pa.array(values, pa.string()).dictionary_encode().take(rows)

    def amounts(values: Array, first: int) -> Any:
        cells = np.full((width, days, len(places)), np.nan, values.dtype)
        cells[:, : len(values), first : first + values.shape[1]] = np.moveaxis(values, -1, 0)
        return pa.array(cells.ravel(), from_pandas=True)  # NaN is stored as missing.

    named = {**labels, "strategy": block.strategies[0]}
    columns = {key: text([value], 0 * place) for key, value in named.items()}
    columns["replicate"] = replicate + np.int32(block.replicates.start + 1)
    columns["year"], columns["day"] = np.full_like(day, record.year), day
    columns["date"] = np.datetime64(record.date(0)) + day
    for number, key in enumerate(PLACES):
        columns[key] = text([each[number] for each in places], place)
    columns |= {key: amounts(each, 0) for key, each in _by_stock(record).items()}
    columns |= {key: amounts(each, len(record.stocks)) for key, each in _hours(record).items()}
    return pa.table(columns)


def _by_stock(record: SeasonRecord) -> dict[str, Array]:
    """The day's movements; and, in less precision, the truth and what was known that morning."""
    fish, true = record.movements, record.whereabouts
    mornings = {
        "true_counted": true.count[:-1],
        "true_in_river": true.in_river[:-1],
        "true_in_district": true.in_district[:-1],
        "true_to_come": true.to_come[:-1],
    }
    mornings |= {f"known_{key}": each for key, each in asdict(record.known).items()}
    flows = {"entered": fish.entered, "catch": fish.caught, "escapement": fish.escaped}
    return flows | {key: each.astype(np.float32) for key, each in mornings.items()}


def _hours(record: SeasonRecord) -> dict[str, Array]:
    """By day and opening. An opening may be fished some days after it is announced."""
    hours = {
        "proposed_hours": record.decisions.proposed,
        "announced_hours": record.decisions.announced,
        "fished_hours": record.fishing.hours,
    }
    shape = -1, len(record.layout.openings), record.replicates
    return {key: each.reshape(shape).astype(np.float32) for key, each in hours.items()}
