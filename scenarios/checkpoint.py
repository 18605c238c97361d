"""Finished blocks kept as Parquet, so that an interrupted run can resume."""

import hashlib
import json
import shutil
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from pathlib import Path

import numpy as np

from bristolbay.agents.bay import Outcome
from bristolbay.scenarios.century import Block
from bristolbay.scenarios.rule_loading import fingerprint
from bristolbay.world.errors import InputError
from bristolbay.world.io.files import read_text, whole_file, write_text
from bristolbay.world.io.settings import as_tables

FORMAT = 1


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
        if last and last.scenario is block.scenario and last.rule_set is block.rule_set:
            continue
        last, everyone = block, block.rule_set.everyone
        parts["scenario"].update(json.dumps(as_tables(block.scenario)).encode())
        fitted = block.draws.stocks.values() if block.draws else ()
        for array in (*(block.arrivals or ()), *(a for d in fitted for a in (d.alpha, d.beta))):
            parts["scenario"].update(array.tobytes())
        parts["rule"].update(
            repr([(rule.name, _plain(rule.parameters)) for rule in everyone]).encode()
        )
        if (code := tuple(id(rule.code) for rule in everyone)) not in codes:
            codes.add(code)
            parts["rule"].update(fingerprint(block.scenario, block.rule_set).encode())
    hashes = {name: digest.hexdigest() for name, digest in parts.items()}
    return hashes | {"command or indicator": purpose, "version": version("bristolbay")}


def _plain(parameters: Mapping[str, object]) -> list[object]:
    return [value for value in parameters.values() if isinstance(value, int | float | str)]
