"""Running a case, storing its tables, and comparing them with the stored ones."""

import contextlib
import io
import json
import math
import os
import runpy
import shlex
import tempfile
import zlib
from collections import defaultdict
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd

CASES = {}
LAST_BITS = 1e-8  # Machines round differently.
LONG = 40  # A longer table is stored as totals, if it has one of the columns below.
WITHIN = ["date", "day", "year", "replicate", "draw"]
GROUPS = ["strategy", "rule", "stock", "district", "area", "phase", "agent"]


def case(name, tolerance=LAST_BITS):
    def register(function):
        CASES[name] = function, tolerance
        return function

    return register


def run(name):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        return CASES[name][0]()


def command(line, typed=""):
    """Run the command line, and return what it prints."""
    out = io.StringIO()
    with (
        mock.patch("sys.argv", ["bristolbay", *shlex.split(line)]),
        mock.patch("sys.stdin", io.StringIO(typed)),
        mock.patch("signal.signal"),
        mock.patch.dict(os.environ, COLUMNS="80", LINES="24"),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(out),
    ):
        try:
            runpy.run_module("bristolbay", run_name="__main__")
        except SystemExit as stop:
            assert not stop.code, out.getvalue()
    return out.getvalue()


def tables_of(result, names):
    return {name: getattr(result, name) for name in names.split()}


def leaves(tree, key=""):
    """The values in nested dicts, by dotted key."""
    if not isinstance(tree, dict):
        return [(key, json.dumps(tree) if isinstance(tree, list) else tree)]
    return [
        leaf for name, part in tree.items() for leaf in leaves(part, f"{key}.{name}".strip("."))
    ]


def settings_table(tree):
    return pd.DataFrame(leaves(tree), columns=["key", "value"])


def written_by(line, folder="out"):
    """The tables that a command writes, the names of its files, and its about.json."""
    command(f"{line} --out {folder}")
    files = sorted(Path(folder).iterdir())
    readers = {".csv": pd.read_csv, ".parquet": pd.read_parquet}
    tables = {file.stem: readers[file.suffix](file) for file in files if file.suffix in readers}
    about = json.loads(Path(folder, "about.json").read_text("utf-8"))
    del about["bristolbay"]
    names = pd.DataFrame({"name": [file.name for file in files]})
    return tables | {"files": names, "about": settings_table(about)}


def path_of(name):
    return Path(__file__).parent / "results" / f"{name}.json"


def _plain(value):
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, int | float | np.number):
        return float(f"{value:.10g}") if math.isfinite(value) else None
    return None if pd.isna(value) else str(value)


def _total(column):
    """A sum in which each row has its own weight, so that a value that moves changes it too."""
    if not pd.api.types.is_numeric_dtype(column):
        return f"{zlib.crc32(repr([str(_plain(value)) for value in column]).encode()):08x}"
    values = np.nan_to_num(column.to_numpy(float), nan=-1, posinf=-2, neginf=-3)
    return values @ (1 + np.arange(len(values)) * 0.6180339887 % 1)


def _rows(table, totals_by):
    table = table if table.index.names == [None] else table.reset_index()
    if totals_by is None:
        rows = table.to_dict("records")
    else:
        groups = table.groupby(totals_by, sort=False, observed=True, dropna=False)
        rows = [
            {name: _total(part[name]) for name in table if name not in totals_by}
            | dict(zip(totals_by, key, strict=True), rows=len(part))
            for key, part in groups
        ]
    return [{str(name): _plain(value) for name, value in row.items()} for row in rows]


def write(name, tables):
    parts = []
    for title, table in tables.items():
        long = len(table) > LONG and any(column in WITHIN for column in table)
        by = [column for column in table if column in GROUPS] if long else []
        rows = _rows(table, by or None)
        if rows:
            columns = [*by, *(column for column in rows[0] if column not in by)]
            lines = (json.dumps([row[c] for c in columns], separators=(",", ":")) for row in rows)
            head = f'"totals_by": {json.dumps(by or None)}, "columns": {json.dumps(columns)}'
            parts.append(f'"{title}": {{{head}, "rows": [\n' + ",\n".join(lines) + "]}")
    path_of(name).write_text("{\n" + ",\n".join(parts) + "\n}\n", newline="\n")


def differences(name, tables):
    """A line for each stored row that no row of these tables repeats."""
    tolerance, found = CASES[name][1], []

    def same(old, new):
        if isinstance(old, float) and isinstance(new, float):
            return math.isclose(old, new, rel_tol=tolerance, abs_tol=1e-7)
        return old == new

    for title, kept in json.loads(path_of(name).read_text()).items():
        columns, by = kept["columns"], kept["totals_by"]
        rows = _rows(tables[title], by) if title in tables else []
        if lost := [column for column in columns if not rows or column not in rows[0]]:
            found.append(f"{title}: has lost {', '.join(lost)}")
            continue
        olds = [dict(zip(columns, values, strict=True)) for values in kept["rows"]]
        labels = by or [c for c in columns if all(isinstance(old[c], str) for old in olds)]
        labelled = defaultdict(list)
        for row in rows:
            labelled[tuple(row[c] for c in labels)].append(row)
        for old in olds:
            label = tuple(old[c] for c in labels)
            faults = [
                [f"{c} was {old[c]}, is {row[c]}" for c in columns if not same(old[c], row[c])]
                for row in labelled[label]
            ]
            if nearest := min(faults, key=len, default=["the row is gone"]):
                found.append(f"{title}{' totals' * bool(by)} {label}: {'; '.join(nearest)}")
    return found
