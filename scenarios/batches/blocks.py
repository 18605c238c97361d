"""The one way to run batches: ``run_jobs`` cuts each job into independent blocks, and runs them."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from itertools import count, islice
from pathlib import Path

import numpy as np
from attrs import evolve, frozen

from bristolbay.scenarios.batches.century import Block
from bristolbay.scenarios.batches.checkpoint import Checkpoint
from bristolbay.scenarios.batches.workers import count_workers, run_tasks
from bristolbay.scenarios.config.scenario import in_year
from bristolbay.world import limits
from bristolbay.world.arrays import Arrays, Progress
from bristolbay.world.machine import free_memory
from bristolbay.world.population import gather_draws
from bristolbay.world.streams import GROUP

# The most columns in a block of single seasons, and in one of runs of years. Width spreads a
# season's fixed cost in Python. A scalar rule gains nothing by it, and shows progress late.
COLUMNS, COLUMNS_OF_YEARS = 5000, 1000
SCALAR_COLUMNS, SCALAR_COLUMNS_OF_YEARS = 250, 50
SHARED_ABOVE = 2000  # A job of more columns is cut into pairs of blocks, to keep two cores busy.
CELLS = 4_000_000  # The most stock-days, or stock-years, in one block.
BYTES_A_STOCK_DAY = 300  # The most that a running season takes, with gears, fleets and buyers.


@frozen
class RunOptions:
    """Where blocks run, who is told of progress, and where finished blocks are kept."""

    workers: int | None = None
    scheduler: str | None = None
    progress: Progress | None = None
    checkpoint: str | Path | None = None

    def in_subfolder(self, name: str) -> "RunOptions":
        """For another run of the same command, which keeps its blocks apart."""
        return evolve(self, checkpoint=self.checkpoint and Path(self.checkpoint, name))


def whole_job(job: Block) -> Block:
    """Check a job against the limits, and read its parameter files once for all its blocks."""
    limits.require_seasons(len(job.strategies), job.replicates.stop, job.years)
    limits.require_within("the seed", job.seed, 0, limits.SEED)
    in_year(job.scenario, job.years or 1)  # A trend must stay within its setting's limits.
    if job.years is None or job.draws:
        return job
    return evolve(job, draws=gather_draws(job.scenario.stocks, job.scenario.population))


def _cut(job: Block) -> list[Block]:
    """Blocks whose size depends on the job alone, so that sums over them never vary."""
    if _vectorised(job):
        columns = COLUMNS_OF_YEARS if job.years else COLUMNS
    else:
        columns = SCALAR_COLUMNS_OF_YEARS if job.years else SCALAR_COLUMNS
    cells = len(job.scenario.stocks) * max(job.scenario.season.days, job.years or 1)
    most = max(min(columns, CELLS // cells) // len(job.strategies), 1)
    blocks = math.ceil(len(job.replicates) / most)
    if job.columns > SHARED_ABOVE:
        blocks += blocks % 2
    size = math.ceil(len(job.replicates) / blocks)
    if size > GROUP:
        size = GROUP * math.ceil(size / GROUP)
    starts = range(0, len(job.replicates), size)
    return [evolve(job, replicates=job.replicates[start : start + size]) for start in starts]


def run_jobs(
    jobs: Sequence[Block], run_options: RunOptions, work: Callable[[Block], Arrays]
) -> Iterator[Iterator[Arrays]]:
    """For each job in turn, ``work(block)`` for each of its blocks, in order of replicate.

    Use up one job's outcomes before taking the next.
    """
    pieces = [_cut(whole_job(job)) for job in jobs]
    blocks = [block for each in pieces for block in each]
    folder = run_options.checkpoint
    store = Checkpoint(folder, blocks, work) if folder else None
    missing = [number for number in range(len(blocks)) if not (store and number in store.kept)]
    in_all = sum(blocks[number].seasons for number in missing)
    workers = run_options.workers
    if workers is None:
        workers = _usual_workers([blocks[number] for number in missing])
    done = ticked = 0
    early: dict[int, Arrays] = {}

    def report(more: int) -> None:
        nonlocal ticked
        ticked += more
        if run_options.progress:
            run_options.progress(min(max(done, ticked), in_all), in_all)

    def outcome_of(number: int) -> Arrays:
        nonlocal done
        if store and number in store.kept:
            return store.read(number)
        while number not in early:
            place, outcome = next(finishing)
            early[missing[place]] = outcome
            done += blocks[missing[place]].seasons
            if store and len(blocks) > 2:  # Two blocks end together.
                store.write(missing[place], outcome)
            report(0)
        return early.pop(number)

    tasks, numbers = (blocks[number] for number in missing), count()
    with closing(run_tasks(work, tasks, workers, run_options.scheduler, report)) as finishing:
        for each in pieces:
            yield map(outcome_of, islice(numbers, len(each)))


def joined(parts: Iterable[Arrays]) -> Arrays:
    """Blocks' outcomes side by side."""
    listed = list(parts)
    return {key: np.concatenate([part[key] for part in listed], axis=-1) for key in listed[0]}


def _vectorised(block: Block) -> bool:
    return all(rule.asks("vectorised") for rule in block.rule_set.everyone)


def _usual_workers(blocks: Sequence[Block]) -> int:
    """One for each core, as far as the memory allows."""
    if sum(map(_seconds, blocks)) < 2:
        return 1  # Starting processes would take longer than the work.
    stock_days = max(b.columns * len(b.scenario.stocks) * b.scenario.season.days for b in blocks)
    room = free_memory() / (BYTES_A_STOCK_DAY * stock_days)
    return max(int(min(count_workers(None), room)), 1)


def _seconds(block: Block) -> float:
    """A rough time for a block, on a laptop."""
    return 0.04 * (block.years or 1) + block.seasons * (5e-5 if _vectorised(block) else 3e-3)
