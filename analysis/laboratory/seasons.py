"""A comparison's row for each season and stock. They wait in a temporary file if they are many."""

import weakref
from collections.abc import Iterator, Mapping
from pathlib import Path
from tempfile import SpooledTemporaryFile

import numpy as np
import pandas as pd

from bristolbay.analysis.laboratory.tallies import KEPT
from bristolbay.analysis.reporting.tables import write_parquet
from bristolbay.scenarios.batches.century import Block
from bristolbay.world.arrays import Array

SEASONS_FILE = "seasons.parquet"
MOST_ROWS = 10_000_000
BYTES_IN_MEMORY = 20_000_000


class KeptSeasons:
    def __init__(self, real_years: list[int]) -> None:
        self._real_years = real_years  # Those that single seasons take in turn.
        self._file = SpooledTemporaryFile(BYTES_IN_MEMORY)  # noqa: SIM115
        self._blocks: list[tuple[Mapping[str, object], Block, int]] = []
        weakref.finalize(self, self._file.close)

    def add(self, labels: Mapping[str, object], job: Block, first: int, amounts: Array) -> None:
        """``amounts`` are by column, year, stock, strategy and replicate, from ``first`` on."""
        self._blocks.append((labels, job, first))
        np.save(self._file, amounts)

    def frames(self) -> Iterator[pd.DataFrame]:
        self._file.seek(0)
        for labels, job, first in self._blocks:
            amounts = np.load(self._file).transpose(0, 3, 4, 1, 2)
            strategy, replicate, year, stock = np.indices(amounts.shape[1:]).reshape(4, -1)
            replicate, year = first + replicate, job.scenario.study.first_year + year
            if self._real_years:
                year = np.take(self._real_years, replicate, mode="wrap")
            keys = {
                **labels,
                "strategy": np.array(job.strategies, object)[strategy],
                "replicate": replicate + 1,
                "year": year,
                "stock": np.array(list(job.scenario.stocks), object)[stock],
            }
            yield pd.DataFrame(keys | dict(zip(KEPT, amounts.reshape(len(KEPT), -1), strict=True)))

    def write(self, path: Path) -> None:
        write_parquet(path, self.frames())
