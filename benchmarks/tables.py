"""Time and memory of the table readers, for a usual file and for one ten times its size."""

import gc
import tempfile
import time
import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from bristolbay.world import limits
from bristolbay.world.io.tables.broods import read_broods
from bristolbay.world.io.tables.daily import read_daily

USUAL_STOCKS = 8
YEARS = range(1963, 2020)


def broods(stocks: int) -> pd.DataFrame:
    """A brood table that is wide by age."""
    rows = pd.MultiIndex.from_product([range(stocks), YEARS], names=["stock", "year"])
    columns = ["escapement", *(f"{fresh}.{ocean}" for fresh in range(4) for ocean in range(1, 5))]
    fish = np.random.default_rng(1).integers(50_000, 900_000, (len(rows), len(columns)))
    return pd.DataFrame(fish, rows, columns).reset_index()


def daily(stocks: int) -> pd.DataFrame:
    """Thirty days of counts a year."""
    dates = [day for year in YEARS for day in pd.date_range(f"{year}-06-20", periods=30)]
    rows = pd.MultiIndex.from_product([range(stocks), dates], names=["river", "date"])
    fish = np.random.default_rng(1).integers(0, 200_000, len(rows))
    return pd.DataFrame({"escapement": fish}, rows).reset_index()


def measure(read: Callable[[], object]) -> tuple[float, float, float]:
    """Seconds of CPU and by the clock (each the best of three), and the peak of memory in MB."""
    cpu, wall = (
        min(timeit.repeat(read, "gc.enable()", timer, repeat=3, number=1, globals={"gc": gc}))
        for timer in (time.process_time, time.perf_counter)
    )
    tracemalloc.start()
    read()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return cpu, wall, peak / 1e6


def main() -> None:
    """Print a line for each file, and the ratios between the two sizes."""
    cases = [
        ("broods.csv", broods, read_broods),
        ("broods.xlsx", broods, read_broods),
        ("daily.csv", daily, partial(read_daily, measure="escapement")),
    ]
    print(f"{'file':12}{'rows':>9}{'CPU s':>8}{'wall s':>8}{'MB':>8}")
    with tempfile.TemporaryDirectory() as folder:
        for name, make, reader in cases:
            path, results = Path(folder, name), []
            for stocks in (USUAL_STOCKS, 10 * USUAL_STOCKS):
                frame = make(stocks)
                (frame.to_excel if path.suffix == ".xlsx" else frame.to_csv)(path, index=False)
                limits.FILE_BYTES = path.stat().st_size  # Or the untouched read buffer is the peak.
                results.append(measure(partial(reader, path)))
                print(f"{name:12}{len(frame):9,}" + "".join(f"{x:8.2f}" for x in results[-1]))
            ratios = np.divide(results[1], results[0])
            print(f"{'':12}{'ratio':>9}" + "".join(f"{x:8.1f}" for x in ratios))


if __name__ == "__main__":
    main()
