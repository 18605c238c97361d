"""Joining tables, and the files that hold them."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd


def stacked(frames: Mapping[Any, pd.DataFrame], *labels: str) -> pd.DataFrame:
    """The frames one under another, with their keys in the first columns, named ``labels``."""
    if not frames:
        return pd.DataFrame()
    joined: pd.DataFrame = pd.concat(frames, names=list(labels))
    return joined.reset_index(list(labels)).reset_index(drop=True)


def csv_files(result: object, names: Iterable[str]) -> dict[str, pd.DataFrame]:
    """A result's tables by file name, but for those that are empty."""
    return {f"{name}.csv": table for name in names if len(table := getattr(result, name))}


def write_parquet(path: Path, parts: Iterable[Any], repetitive: list[str] | bool = True) -> None:
    """Write frames or Arrow tables as they come. The ``repetitive`` columns are stored as codes."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    def as_arrow(part: Any) -> Any:
        is_frame = isinstance(part, pd.DataFrame)
        return pa.Table.from_pandas(part, preserve_index=False) if is_frame else part

    tables = map(as_arrow, parts)
    with path.open("wb") as file:  # pyarrow can open only some names.
        first = next(tables)
        with pq.ParquetWriter(file, first.schema, use_dictionary=repetitive) as writer:
            writer.write_table(first)
            for table in tables:
                writer.write_table(table)


def in_columns(values: "pd.Series[Any]") -> pd.DataFrame:
    """A column for each label in the index's last level. Rows and columns keep their order."""
    # In pandas 2, `unstack(sort=False)` puts values under the wrong labels.
    rows, columns = values.droplevel(-1).index, values.index.get_level_values(-1)
    return values.unstack().reindex(index=rows.unique(), columns=columns.unique())
