"""Time and memory of the study, of one season, and of large sweeps.

python benchmarks/speed.py [--yardstick SCRIPT] [--large]

A yardstick is a script whose last line starts with the seconds that it takes for 200,000 seasons;
times are then also given as multiples of it. --large adds ten times the study, and a sweep of ten
million seasons.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import psutil

import bristolbay as bb
from bristolbay.scenarios.century import Block, run_block
from bristolbay.scenarios.staffing import hire

OWN_RULE = """
import numpy as np
import bristolbay as bb

@bb.vectorised
def mine(view):
    hours = {}
    for area in view.areas:
        ahead = [stock.count > stock.target for stock in area.stocks]
        behind = [stock.count <= stock.target for stock in area.when_behind]
        hours[area.name] = 24.0 * np.all(ahead + behind, axis=0)
    return hours
"""


def command(label: str, *arguments: object, yardstick: float | None = None) -> float:
    """Run a command in an empty folder, and print its time and its processes' peak memory."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "my.py").write_text(OWN_RULE)
        line = [sys.executable, "-m", "bristolbay", *map(str, arguments)]
        started, peak = time.perf_counter(), 0
        process = psutil.Popen(line, cwd=folder, stdout=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
            time.sleep(0.05)
        seconds = time.perf_counter() - started
    assert process.returncode == 0, label
    ratio = f" ({seconds / yardstick:.1f} yardsticks)" if yardstick else ""
    print(f"{label:44}{seconds:7.2f} s{ratio}, {peak / 1e6:,.0f} MB", flush=True)
    return seconds


def median_seconds(work: Callable[[], object]) -> float:
    def once() -> float:
        started = time.perf_counter()
        work()
        return time.perf_counter() - started

    return statistics.median(once() for _ in range(9))


def seasons(yardstick: float | None) -> None:
    for name in ("published", "realistic"):
        scenario = bb.scenario(name)
        block = Block(scenario, scenario.study.strategies, hire(scenario), 1, range(500))
        each = median_seconds(lambda block=block: run_block(block)) / 2000
        ratio = f" ({each * 200_000 / yardstick:.1f} yardsticks)" if yardstick else ""
        print(f"{f'A {name} season in a batch of 2,000':44}{each * 1e6:7.0f} us{ratio}")
        alone = median_seconds(lambda name=name: bb.season(name))
        print(f"{f'A {name} season alone':44}{alone:7.3f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--yardstick")
    parser.add_argument("--large", action="store_true")
    options, yardstick = parser.parse_args(), None
    if options.yardstick:
        printed = subprocess.check_output([sys.executable, options.yardstick], text=True)
        yardstick = float(printed.splitlines()[-1].split()[0])
        print(f"{'Yardstick':44}{yardstick:7.2f} s")
    command("--help", "--help")
    command("The default study", "study", yardstick=yardstick)
    command("... with a user's vectorised rule", "study", "--rule", "my.py:mine")
    command("... without prices", "study", "--set", "market=false")
    seasons(yardstick)
    sweep = "sweep", "--vary", "rule.delay=0:4:10", "--replicates"
    one, two = (
        command(f"A sweep of 500,000 seasons, {n} worker(s)", *sweep, 50_000, "--workers", n)
        for n in (1, 2)
    )
    print(f"Two workers are {one / two:.2f} times as fast as one")
    if options.large:
        command("The study with 5,000 replicates", "study", "--replicates", 5000)
        command("A sweep of ten million seasons", *sweep, 1_000_000)


if __name__ == "__main__":
    main()
