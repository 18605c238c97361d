"""Tables with a row for each stock and year: runs, and escapement goals."""

import numpy as np
import pandas as pd

from bristolbay.world.tables.amounts import doubt_strays, doubt_units, read_amounts
from bristolbay.world.tables.layout import open_sheet
from bristolbay.world.tables.options import TableOptions
from bristolbay.world.tables.sheet import Sheet
from bristolbay.world.tables.table import Source, Table, listed, spans

SMALL_FOR_A_YEAR = 30_000
SMALL_FOR_A_GOAL = 100


def stocks_and_years(sheet: Sheet) -> pd.DataFrame:
    """The stock and year of each row."""
    years = sheet.years(sheet.find("year") or 0)
    return pd.DataFrame({"stock": sheet.names(sheet.find("stock")), "year": years})


def column_per_stock(sheet: Sheet, measure: str) -> pd.DataFrame:
    """The stock, year and measure of a table whose headings are the names of stocks."""
    stocks = sheet.named_columns(measure)
    if not stocks or sheet.having("stock"):
        raise sheet.lacks(f"the {'goal' if measure == 'target' else measure}")
    years = sheet.years(sheet.find("year") or 0)
    sheet.note(f"read each of these columns as a stock's {measure}: {listed(stocks.values(), 20)}")
    return pd.concat(
        pd.DataFrame({"stock": stocks[column], "year": years, measure: amounts})
        for column, amounts in read_amounts(sheet, stocks).items()
    )


def note_years(sheet: Sheet, frame: pd.DataFrame, what: str) -> None:
    """Name the stocks and years of these rows in one note."""
    if not frame.empty:
        stocks = (frame["stock"] + " " + frame.get("species", "")).str.strip().to_numpy()
        years = (f"{stock} {spans(rows['year'])}" for stock, rows in frame.groupby(stocks))
        sheet.note(f"{what}: {listed(years, most=20)}")


def read_runs(source: Source, options: TableOptions | None = None) -> Table:
    """Total runs: stock, year, run. An unknown run is NaN."""
    sheet = open_sheet(source, options, "year")
    column = sheet.find("run", "recruits", "count")
    if column is None and (sheet.having("stock") or not sheet.named_columns("run")):
        column = sheet.find("total")
    if column is None or sheet.sums_places(column, "run"):
        frame = column_per_stock(sheet, "run")
    else:
        frame = stocks_and_years(sheet).assign(run=read_amounts(sheet, [column])[column])
    frame = sheet.without_repeats(frame, ["stock", "year"])
    note_years(sheet, frame[frame["run"].isna()], "no run is given for")
    doubt_units(sheet, "run", frame["run"], SMALL_FOR_A_YEAR)
    doubt_strays(sheet, frame, "run", ["stock"])
    return sheet.table(frame)


def read_goals(source: Source, options: TableOptions | None = None) -> Table:
    """Escapement goals: stock, year, lower, upper, target.

    A target that is not given is the middle of the range, and an end of the range that is not
    given is the target. Rows without any goal are left out.
    """
    sheet = open_sheet(source, options, "year")
    found = {role: sheet.find(role) for role in ("lower", "upper", "target")}
    columns = {role: column for role, column in found.items() if column is not None}
    if columns:
        amounts = read_amounts(sheet, columns.values())
        frame = stocks_and_years(sheet).assign(**{r: amounts[c] for r, c in columns.items()})
    else:
        frame = column_per_stock(sheet, "target")
    frame = frame.reindex(columns=["stock", "year", *found])
    frame = sheet.without_repeats(frame, ["stock", "year"])
    blank = frame[[*found]].isna().all(axis=1)
    note_years(sheet, frame[blank], "no goal is given for")
    frame = frame[~blank]
    if frame.empty:
        raise sheet.error("holds no goals")

    lower, upper, target = (frame[role].to_numpy(dtype=float) for role in found)
    for row in frame.index[(lower > upper) | (target < lower) | (target > upper)]:
        raise sheet.error("the goal is out of order; it must be lower <= target <= upper", row)
    one_end = np.isnan(target) & np.isnan(lower + upper)
    note_years(sheet, frame[one_end], "took the one end of the range as the target for")
    target = np.where(np.isnan(target), (np.fmin(lower, upper) + np.fmax(lower, upper)) / 2, target)
    frame = frame.assign(lower=np.fmin(lower, target), upper=np.fmax(upper, target), target=target)

    doubt_units(sheet, "goal", frame["upper"], SMALL_FOR_A_YEAR)
    doubt_strays(sheet, frame, "target", ["stock"])
    if frame["upper"].max() >= SMALL_FOR_A_YEAR:
        tiny = frame[[*found]].gt(0) & frame[[*found]].lt(SMALL_FOR_A_GOAL)
        what = f"a goal of under {SMALL_FOR_A_GOAL} fish may be meant as millions"
        note_years(sheet, frame[tiny.any(axis=1)], what)
    return sheet.table(frame)
