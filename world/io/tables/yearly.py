"""Tables with a row for each stock and year: runs, and escapement goals."""

import numpy as np
import pandas as pd

from bristolbay.world.errors import quoted
from bristolbay.world.io.tables import numerals
from bristolbay.world.io.tables.amounts import doubt_strays, doubt_units, read_amounts
from bristolbay.world.io.tables.cells import MOST_ROWS
from bristolbay.world.io.tables.layout import YEAR, YEARS
from bristolbay.world.io.tables.names import DISTRICT, words
from bristolbay.world.io.tables.options import TableOptions
from bristolbay.world.io.tables.sheet import Sheet
from bristolbay.world.io.tables.sources import read_table
from bristolbay.world.io.tables.table import InputTable, Source, listed, rows_by_stock, spans

SMALL_FOR_A_YEAR = 30_000
SMALL_FOR_A_GOAL = 100
GOAL = ["lower", "upper", "target"]


def stocks_and_years(sheet: Sheet) -> pd.DataFrame:
    """The stock and year of each row."""
    return pd.DataFrame({"stock": sheet.names(sheet.find("stock")), "year": sheet.years()})


def column_per_stock(sheet: Sheet, measure: str) -> pd.DataFrame:
    """The stock, year and measure of a table whose headings are the names of stocks."""
    stocks, years = _stock_columns(sheet, measure), sheet.years()
    return pd.concat(
        pd.DataFrame({"stock": stocks[column], "year": years, measure: amounts})
        for column, amounts in read_amounts(sheet, stocks).items()
    )


def _stock_columns(sheet: Sheet, measure: str) -> dict[int, str]:
    stocks, what = sheet.require_places(measure), "goal" if measure == "target" else measure
    sheet.note(f"read each of these columns as a stock's {what}: {listed(stocks.values(), 20)}")
    return stocks


def note_years(sheet: Sheet, frame: pd.DataFrame, what: str) -> None:
    """Name the stocks and years of these rows in one note."""
    years, by_stock = frame["year"].to_numpy(), rows_by_stock(frame)
    for stock in sorted(by_stock, key=" ".join):
        sheet.note(what, spans(years[by_stock[stock]]), stock)


def read_runs(source: Source, options: TableOptions | None = None) -> InputTable:
    """Total runs: stock, year, run. An unknown run is NaN."""
    return read_table(source, options, YEAR, _runs)


def _runs(sheet: Sheet) -> InputTable:
    column = sheet.find("run", "recruits", "count")
    if column is None and (sheet.having("stock") or not sheet.named_columns("run")):
        column = sheet.find("run", "total")
    if column is not None and sheet.sums_places(column, "run"):
        column = None
    return by_stock_and_year(sheet, "run", column)


def _with_districts_marked(sheet: Sheet, frame: pd.DataFrame, wide: list[int]) -> pd.DataFrame:
    """A district may share its name with one of its rivers. ``wide`` are the places' columns."""
    if wide:
        written = [sheet.headings[column].text for column in wide for _ in sheet.rows]
    elif (column := sheet.find("stock")) is not None:
        cells = sheet.texts(column)
        by_district = words(sheet.headings[column].text) == ["district"]
        written = ["district"] * len(cells) if by_district else cells
    else:
        return frame
    is_district = np.array([bool({"district", "dist"} & {*words(text)}) for text in written])
    return frame.assign(stock=frame["stock"].mask(is_district, frame["stock"] + DISTRICT))


def by_stock_and_year(sheet: Sheet, measure: str, column: int | None) -> InputTable:
    """A yearly amount from one column, or from a column for each stock if that is None."""
    if column is None:
        frame = column_per_stock(sheet, measure)
    else:
        frame = stocks_and_years(sheet).assign(**{measure: read_amounts(sheet, [column])[column]})
    if measure == "forecast":
        wide = [*sheet.named_columns(measure)] if column is None else []
        frame = _with_districts_marked(sheet, frame, wide)
    frame = sheet.without_repeats(frame, ["stock", "year"])
    note_years(sheet, frame[frame[measure].isna()], f"no {measure} is given for")
    doubt_units(sheet, measure, frame[measure], SMALL_FOR_A_YEAR)
    doubt_strays(sheet, frame, measure)
    return sheet.table(frame)


def read_goals(source: Source, options: TableOptions | None = None) -> InputTable:
    """Escapement goals: stock, year, lower, upper, target.

    A target that is not given is the middle of the range, and an end of the range that is not
    given is the target. Rows without any goal are left out, and one for a span of years becomes a
    row for each.
    """
    return read_table(source, options, YEARS, _goals)


def _goal_rows(sheet: Sheet) -> pd.DataFrame:
    """Stock, year and what is given of the goal, whether in one cell or in several."""
    given = {role: column for role in GOAL if (column := sheet.find(role)) is not None}
    parts: list[tuple[str | list[str], dict[str, int]]]
    if len(absent := {"lower", "upper"} - {*given}) == 1:
        sheet.ask_if_any_is(end := absent.pop(), sheet.spare(end))
    if given:
        parts = [(sheet.names(sheet.find("stock")), given)]
    else:
        parts = [(name, {"target": c}) for c, name in _stock_columns(sheet, "target").items()]
    years = _years_in_force(sheet, copies=len(parts))
    for _, columns in parts:
        if [*columns] == ["target"] and any(map(numerals.ends, sheet.cells(columns["target"]))):
            columns["lower"], columns["upper"] = sheet.split_ranges(columns["target"])
    amounts = read_amounts(sheet, [column for _, columns in parts for column in columns.values()])
    frame = pd.concat(
        pd.DataFrame({"stock": stock, "year": years} | {r: amounts[c] for r, c in columns.items()})
        for stock, columns in parts
    )
    return frame.explode("year").astype({"year": int}).reindex(columns=["stock", "year", *GOAL])


def _years_in_force(sheet: Sheet, copies: int) -> list[range]:
    column = sheet.find("year") or 0
    cells = sheet.texts(column)
    years = [numerals.years(cell) for cell in cells]
    for row, span in enumerate(years):
        if not span:
            cause = f"{quoted(cells[row])} is not a year, or years such as 2012-2017"
            raise sheet.error(cause, row, column)
    if copies * sum(map(len, years)) > MOST_ROWS:
        raise sheet.error(f"with a row for each year, it is over the limit of {MOST_ROWS:,} rows")
    return years


def _goals(sheet: Sheet) -> InputTable:
    frame = sheet.without_repeats(_goal_rows(sheet), ["stock", "year"])
    blank = frame[GOAL].isna().all(axis=1)
    note_years(sheet, frame[blank], "no goal is given for")
    frame = frame[~blank]
    if frame.empty:
        raise sheet.error("holds no goals")

    lower, upper, target = (frame[role].to_numpy(dtype=float) for role in GOAL)
    for row in frame.index[(lower > upper) | (target < lower) | (target > upper)]:
        raise sheet.error("the goal is out of order; it must be lower <= target <= upper", row)
    one_end = np.isnan(target) & np.isnan(lower + upper)
    note_years(sheet, frame[one_end], "took the one end of the range as the target for")
    target = np.where(np.isnan(target), (np.fmin(lower, upper) + np.fmax(lower, upper)) / 2, target)
    frame = frame.assign(lower=np.fmin(lower, target), upper=np.fmax(upper, target), target=target)

    doubt_units(sheet, "goal", frame["upper"], SMALL_FOR_A_YEAR)
    doubt_strays(sheet, frame, "target")
    if frame["upper"].max() >= SMALL_FOR_A_YEAR:
        tiny = frame[GOAL].gt(0) & frame[GOAL].lt(SMALL_FOR_A_GOAL)
        what = f"a goal of under {SMALL_FOR_A_GOAL} fish may be meant as millions"
        note_years(sheet, frame[tiny.any(axis=1)], what)
    return sheet.table(frame)
