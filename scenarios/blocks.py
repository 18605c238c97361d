"""Cutting a job into independent blocks, running them, and keeping the finished ones."""

import hashlib
import json
import math
import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path

import numpy as np
from attrs import evolve, frozen

from bristolbay.agents.bay import Outcome
from bristolbay.scenarios.century import Block, run_block
from bristolbay.scenarios.staffing import fingerprint
from bristolbay.scenarios.workers import count_workers, run_tasks
from bristolbay.world import limits
from bristolbay.world.arrays import Progress
from bristolbay.world.errors import InputError
from bristolbay.world.files import read_text, whole_file, write_text
from bristolbay.world.population import gather_draws
from bristolbay.world.settings import as_tables
from bristolbay.world.streams import GROUP

FORMAT = 1
COLUMNS = 1000  # Wider batches gain little, and no longer fit the processor's cache.
SCALAR_COLUMNS = 50  # A scalar rule gains nothing from width; short blocks show progress sooner.
CELLS = 4_000_000  # The most stock-days, or stock-years, in one block.


@frozen
class Machine:
    """Where blocks run, who is told of progress, and where finished blocks are kept."""

    workers: int | None = None
    scheduler: str | None = None
    progress: Progress | None = None
    checkpoint: str | Path | None = None


def whole_job(job: Block) -> Block:
    """Check a job against the limits, and read its parameter files once for all its blocks."""
    limits.require_seasons(len(job.strategies), job.replicates.stop, job.years)
    limits.require_within("the seed", job.seed, 0, limits.SEED)
    if job.years is None:
        return job
    return evolve(job, draws=gather_draws(job.scenario.stocks, job.scenario.population))


def cut(job: Block) -> list[Block]:
    """Blocks whose size depends on the job alone, so that sums over them never vary."""
    scalar = not all(rule.asks("vectorised") for rule in job.staff.everyone)
    cells = len(job.scenario.stocks) * max(job.scenario.season.days, job.years or 1)
    columns = (
        SCALAR_COLUMNS * (1 if job.years else 5) if scalar else COLUMNS * (1 if job.years else 2)
    )
    most = max(min(columns, CELLS // cells) // len(job.strategies), 1)
    size = math.ceil(len(job.replicates) / math.ceil(len(job.replicates) / most))
    if size > GROUP:
        size = GROUP * math.ceil(size / GROUP)
    starts = range(0, len(job.replicates), size)
    return [evolve(job, replicates=job.replicates[start : start + size]) for start in starts]


def run_blocks(
    blocks: Sequence[Block],
    machine: Machine,
    work: Callable[[Block], Outcome] = run_block,
    purpose: str = "",
) -> Iterator[tuple[Block, Outcome]]:
    """Each block with ``work(block)``, in order. ``purpose`` tells one ``work`` from another."""
    store = Checkpoint(Path(machine.checkpoint), blocks, purpose) if machine.checkpoint else None
    kept = {number for number in range(len(blocks)) if store and store.has(number)}
    missing = [number for number in range(len(blocks)) if number not in kept]
    in_all = sum(blocks[number].seasons for number in missing)
    workers = count_workers(machine.workers)
    if machine.workers is None and sum(_seconds(blocks[number]) for number in missing) < 2:
        workers = 1  # Starting processes would take longer than the work.
    done = ticked = 0

    def report(more: int) -> None:
        nonlocal ticked
        ticked += more
        if machine.progress:
            machine.progress(min(max(done, ticked), in_all), in_all)

    finishing = run_tasks(work, (blocks[n] for n in missing), workers, machine.scheduler, report)
    early: dict[int, Outcome] = {}
    try:
        for number, block in enumerate(blocks):
            if store and number in kept:
                early[number] = store.read(number)
            while number not in early:
                place, outcome = next(finishing)
                early[missing[place]] = outcome
                done += blocks[missing[place]].seasons
                if store and len(blocks) > 2:  # Two blocks end together.
                    store.write(missing[place], outcome)
                report(0)
            yield block, early.pop(number)
    finally:
        finishing.close()


def _seconds(block: Block) -> float:
    """A rough time for a block, on a laptop."""
    vectorised = all(rule.asks("vectorised") for rule in block.staff.everyone)
    return 0.04 * (block.years or 1) + block.seasons * (5e-5 if vectorised else 3e-3)


class Checkpoint:
    """A folder of finished blocks in Parquet, which belongs to one exact job."""

    def __init__(self, folder: Path, blocks: Sequence[Block], purpose: str) -> None:
        self._folder, self._label = folder, folder / "job.json"
        self._job = json.dumps({"format": FORMAT, **_identity(blocks, purpose)}, indent=2)
        if self._label.exists() and (stored := read_text(self._label)) != self._job:
            if any(folder.glob("block-*.parquet")):
                changed = [line for line in self._job.splitlines() if line not in stored]
                what = changed[0].split('"')[1] if changed else "job"
                raise InputError(
                    f"{folder}: holds an unfinished run, and the {what} has changed since; "
                    "to start again, delete that folder or name another"
                )
            self._label.unlink()

    def _file(self, number: int) -> Path:
        return self._folder / f"block-{number:06}.parquet"

    def has(self, number: int) -> bool:
        return self._label.exists() and self._file(number).exists()

    def write(self, number: int, outcome: Outcome) -> None:
        import pyarrow as pa
        import pyarrow.parquet as pq

        if not self._label.exists():
            write_text(self._label, self._job)
        columns = {
            name: pa.ListArray.from_arrays([0, a.size], a.ravel()) for name, a in outcome.items()
        }
        shapes = json.dumps({name: array.shape for name, array in outcome.items()})
        with whole_file(self._file(number)) as scratch:
            pq.write_table(
                pa.table(columns, metadata={"shapes": shapes}), scratch, use_dictionary=False
            )

    def read(self, number: int) -> Outcome:
        return read_block(self._file(number))


def read_block(path: Path) -> Outcome:
    import pyarrow.parquet as pq

    try:
        table = pq.read_table(path)
        shapes = json.loads(table.schema.metadata[b"shapes"])
        return {name: np.array(table[name][0].values).reshape(shapes[name]) for name in shapes}
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(f"{path}: is damaged; delete it and run again") from None


def discard_checkpoint(folder: Path) -> None:
    """Remove a checkpoint once the results that it led to are safely written."""
    if (folder / "job.json").exists():
        shutil.rmtree(folder, ignore_errors=True)


def _identity(blocks: Sequence[Block], purpose: str) -> dict[str, str]:
    parts = {name: hashlib.sha256() for name in ("scenario", "rule", "size or seed")}
    last, codes = None, set()
    for block in blocks:
        size = (block.strategies, block.seed, block.replicates, block.years)
        parts["size or seed"].update(repr(size).encode())
        if last and last.scenario is block.scenario and last.staff is block.staff:
            continue
        last, everyone = block, block.staff.everyone
        parts["scenario"].update(json.dumps(as_tables(block.scenario)).encode())
        fitted = block.draws.stocks.values() if block.draws else ()
        for array in (*(block.arrivals or ()), *(a for d in fitted for a in (d.alpha, d.beta))):
            parts["scenario"].update(array.tobytes())
        parts["rule"].update(
            repr([(rule.name, _plain(rule.parameters)) for rule in everyone]).encode()
        )
        if (code := tuple(id(rule.code) for rule in everyone)) not in codes:
            codes.add(code)
            parts["rule"].update(fingerprint(block.scenario, block.staff).encode())
    hashes = {name: digest.hexdigest() for name, digest in parts.items()}
    return hashes | {"command or indicator": purpose, "version": version("bristolbay")}


def _plain(parameters: Mapping[str, object]) -> list[object]:
    return [value for value in parameters.values() if isinstance(value, int | float | str)]
