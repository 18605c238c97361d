"""Picking the rows of a summary, and laying them out as text."""

from collections.abc import Callable, Iterable, Sequence

import pandas as pd

from bristolbay.analysis.indicators.catalogue import indicator
from bristolbay.analysis.laboratory.tallies import ALL
from bristolbay.analysis.reporting.tables import in_columns
from bristolbay.analysis.reporting.words import in_unit


def title(name: str) -> str:
    return indicator("compare", name).label


def of_all_runs(rows: pd.DataFrame) -> pd.DataFrame:
    """Without the rows by size of run, which only some summaries have."""
    return rows[rows["run_size"] == ALL] if "run_size" in rows else rows


def bay_wide(rows: pd.DataFrame) -> pd.DataFrame:
    return of_all_runs(rows[rows["place"] == ALL])


def by_place(rows: pd.DataFrame) -> pd.DataFrame:
    return of_all_runs(rows[rows["place"] != ALL])


def only(rows: pd.DataFrame, indicators: Iterable[str]) -> pd.DataFrame:
    return rows[rows["indicator"].isin(indicators)]


def distinguishing(rows: pd.DataFrame, columns: Sequence[str]) -> list[str]:
    """The columns whose values differ between rows. If none does, the first column."""
    return [name for name in columns if rows[name].astype(str).nunique() > 1] or [columns[0]]


def with_case(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """With a column ``case``, which joins the keys."""
    return rows.assign(case=[", ".join(names) for names in rows[keys].to_numpy()])


def as_text(rows: pd.DataFrame, column: str) -> list[str]:
    return list(map(in_unit, rows[column], rows["unit"]))


def values_as_text(rows: pd.DataFrame) -> list[str]:
    """A headline's row about the worst stock also names it."""
    values = as_text(rows, "value")
    if "stock" not in rows:
        return values
    return [f"{a} {b}".strip() for a, b in zip(values, rows["stock"].fillna(""), strict=True)]


def changes_as_text(rows: pd.DataFrame) -> list[str]:
    cells = zip(rows["change"], rows["unit"], rows["change_error"], strict=True)
    return [in_unit(change, unit, error, signed=True) for change, unit, error in cells]


def spread_out(
    rows: pd.DataFrame,
    keys: Sequence[str],
    across: str,
    cells: Callable[[pd.DataFrame], list[str]] = values_as_text,
) -> pd.DataFrame:
    """A row for each combination of ``keys``, and a column for each value of ``across``."""
    texts = rows.assign(cell=cells(rows)).astype(dict.fromkeys(keys, str))
    table = in_columns(texts.groupby([*keys, across], sort=False)["cell"].first())
    if across == "indicator":
        table = table.rename(columns=title)
    return table.reset_index().rename(columns={"label": "Indicator"})
