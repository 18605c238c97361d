"""The built-in runs and timing of past years."""

import csv
from collections.abc import Iterable
from functools import cache

import numpy as np

from bristolbay.world.arrays import Array
from bristolbay.world.errors import InputError
from bristolbay.world.fishery import Fishery
from bristolbay.world.io.shipped import shipped_text


def _rows(name: str) -> Iterable[dict[str, str]]:
    return csv.DictReader(shipped_text("world", name).splitlines())


@cache
def _past() -> dict[tuple[str, int], dict[str, str]]:
    runs = {(row["stock"], int(row["year"])): row for row in _rows("total_runs.csv")}
    timing = {(row["stock"], int(row["year"])): row for row in _rows("timing_by_year.csv")}
    return {key: row | timing[key] for key, row in runs.items() if key in timing}


def past_years(fishery: Fishery) -> list[int]:
    """The years that are built in for every stock of a fishery."""
    years = sorted({year for _, year in _past()})
    return [year for year in years if all((name, year) in _past() for name in fishery.stocks)]


def past_year(fishery: Fishery, year: int) -> tuple[Array, tuple[Array, Array]]:
    """The printed runs of a past year, and how late and how stretched they were, as columns."""
    known = {stock for stock, _ in _past()}
    if lacking := [name for name in fishery.stocks if name not in known]:
        raise InputError(
            f"no past runs of {lacking[0]} are built in; give daily counts with --counts"
        )
    if year not in (years := past_years(fishery)):
        raise InputError(
            f"the built-in runs cover {years[0]} to {years[-1]}; for {year}, give daily counts "
            "with --counts bristol-bay"
        )
    run, days_late, stretch = (
        np.array([[float(_past()[name, year][key])] for name in fishery.stocks])
        for key in ("run", "days_late", "stretch")
    )
    return run, (days_late, stretch)


def past_escapements(fishery: Fishery, year: int) -> dict[str, float]:
    """The printed escapements of one of the ``past_years``."""
    rows = _rows("brood_tables.csv")
    wanted = (row for row in rows if (row["species"], row["year"]) == ("sockeye", str(year)))
    return {
        row["stock"]: float(row["escapement"]) for row in wanted if row["stock"] in fishery.stocks
    }
