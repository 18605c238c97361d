"""The cells of a text file, a workbook or a DataFrame, before any meaning is given to them."""

import csv
import datetime
import io
import math
import numbers
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import attrs
import pandas as pd

from bristolbay.world.errors import InputError, choose
from bristolbay.world.io import files

MOST_ROWS = 1_000_000
MOST_COLUMNS = 1_000
MOST_CELLS = 5_000_000
MOST_UNPACKED_BYTES = 100_000_000
DELIMITERS = (",", ";", "\t", "|", " ")
WORKBOOKS = (".xlsx", ".xlsm", ".xls")
EXTENSIONS = (".csv", ".tsv", ".txt", ".tab", *WORKBOOKS)

Cell = str | float
"""Text without its outer spaces, or a number that its source stored as a number."""

Row = tuple[int, list[Cell]]
"""The number of a line or row, as its user sees it, and its cells."""

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))
_XLSX, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_END = "\x1a"  # Put after the text, it ends up inside a cell only if a quotation is left open.


@attrs.frozen
class CellGrid:
    """The rows that are not empty. ``delimiter`` is empty unless they came from text."""

    source: str
    rows: list[Row]
    delimiter: str = ""
    from_1904: bool = False  # Whether a workbook counts its dates from 1904, as old Macs did.


def as_text(cell: Cell) -> str:
    """A cell as a spreadsheet shows it."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _grid(source: str, rows: Iterable[Row], delimiter: str = "") -> CellGrid:
    kept, size = [], 0
    for number, cells in rows:
        size += len(cells)
        filled = cells.count("") < len(cells)
        if number > (MOST_ROWS if filled else 2 * MOST_ROWS):
            raise InputError(f"{source}: is over the limit of {MOST_ROWS:,} rows")
        if size > MOST_CELLS:
            raise InputError(f"{source}: is over the limit of {MOST_CELLS:,} cells")
        if len(cells) > MOST_COLUMNS and any(cell != "" for cell in cells[MOST_COLUMNS:]):
            raise InputError(f"{source}: is over the limit of {MOST_COLUMNS:,} columns")
        if filled:
            kept.append((number, cells))
    return CellGrid(source, kept, delimiter)


def _cell(value: object) -> Cell:
    if value is None or value is pd.NaT or value is pd.NA:
        return ""
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return "" if math.isnan(value) else float(value)
    return str(value).translate(_INVISIBLE).strip()


def frame_grid(frame: pd.DataFrame) -> CellGrid:
    """A DataFrame's cells. Its rows count from 1, and a named index is a column."""
    if isinstance(frame.index, pd.DatetimeIndex) and frame.index.name is None:
        frame = frame.rename_axis("date")
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    rows = [tuple(frame.columns), *frame.itertuples(index=False, name=None)]
    return _grid("the DataFrame", ((n, list(map(_cell, row))) for n, row in enumerate(rows)))


def is_workbook(path: Path) -> bool:
    """Whether a file is a workbook, whatever it is called."""
    return files.read_bytes(path).startswith((_XLSX, _XLS))


def text_grid(source: str, text: str, delimiter: str, whole: bool = True) -> CellGrid:
    """The cells of delimited text. Unless it is ``whole``, it may stop in mid-quotation."""
    if text.count("\n") > MOST_ROWS:
        raise InputError(f"{source}: is over the limit of {MOST_ROWS:,} rows")
    if text.count(delimiter) > MOST_CELLS:
        raise InputError(f"{source}: is over the limit of {MOST_CELLS:,} cells")

    def rows() -> Iterator[Row]:
        cleaned = text.translate(_INVISIBLE) + f"\n{_END}"
        reader = csv.reader(io.StringIO(cleaned), delimiter=delimiter, skipinitialspace=True)
        number = 1
        try:
            for cells in reader:
                if cells == [_END]:
                    return
                if reader.line_num > number and any(_holds_rows(c, delimiter) for c in cells):
                    raise csv.Error
                yield number, [cell.strip() for cell in cells]
                number = reader.line_num + 1
        except csv.Error:
            if whole:
                raise InputError(
                    f"{source}, line {number}: a quotation mark is never closed, or a cell is "
                    "far too long"
                ) from None

    return _grid(source, rows(), delimiter)


def _holds_rows(cell: str, delimiter: str) -> bool:
    """Whether a stray quotation mark has drawn the lines after it into one cell."""
    lines = (line.split(delimiter) for line in cell.split("\n")[1:])
    has_data = any(sum(part.strip()[:1].isdigit() for part in parts) > 1 for parts in lines)
    return has_data or cell.endswith(_END)


def workbook_grids(path: Path, sheet: str | None) -> dict[str, CellGrid]:
    """The cells of the named sheet, or of every visible one, by the sheet's name."""
    content = files.read_bytes(path)
    try:
        if content.startswith(_XLS):
            return _old_sheets(path, content, sheet)
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise InputError(
                    f"{path}: unpacks to over the limit of {MOST_UNPACKED_BYTES // 10**6} MB; "
                    "save the one sheet as CSV"
                )
            about = b"".join(archive.read(n) for n in archive.namelist() if "workbook.xml" in n)
        stale = bool(re.search(rb'fullCalcOnLoad="(?:1|true)"', about))
        with warnings.catch_warnings(action="ignore"):  # They concern styles and charts.
            grids = _sheets(path, content, sheet, results=False)
            if any(_formulas(grid) for grid in grids.values()):
                results = _sheets(path, content, sheet, results=True)
                grids = {name: _calculated(grids[name], results[name], stale) for name in grids}
    except InputError:
        raise
    except Exception:  # A damaged workbook fails with errors of every kind.
        raise InputError(
            f"{path}: is not a readable workbook; save it as .xlsx or CSV, with no password"
        ) from None
    return grids


def _sheets(path: Path, content: bytes, wanted: str | None, results: bool) -> dict[str, CellGrid]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=results)
    visible = {sheet.title: sheet.sheet_state == "visible" for sheet in book.worksheets}

    def rows(name: str) -> Iterable[Iterable[object]]:
        book[name].reset_dimensions()  # The size that a workbook states is often wrong.
        return book[name].iter_rows(values_only=True)

    return _chosen(path, visible, wanted, rows, book.epoch.year == 1904)


def _old_sheets(path: Path, content: bytes, wanted: str | None) -> dict[str, CellGrid]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)
    visible = {sheet.name: not sheet.visibility for sheet in book.sheets()}
    convert: dict[int, Callable[[Any], object]] = {
        xlrd.XL_CELL_DATE: lambda days: xlrd.xldate_as_datetime(days, book.datemode),
        xlrd.XL_CELL_ERROR: xlrd.error_text_from_code.get,
        xlrd.XL_CELL_BOOLEAN: bool,
    }

    def rows(name: str) -> Iterable[Iterable[object]]:
        for row in book.sheet_by_name(name).get_rows():
            yield [convert[c.ctype](c.value) if c.ctype in convert else c.value for c in row]

    return _chosen(path, visible, wanted, rows, book.datemode == 1)


def _chosen(
    path: Path,
    visible: dict[str, bool],
    wanted: str | None,
    rows: Callable[[str], Iterable[Iterable[object]]],
    from_1904: bool,
) -> dict[str, CellGrid]:
    names = [name for name in visible if visible[name]]
    if wanted is not None:
        try:
            names = [choose("sheet", wanted, visible)]
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    grids = {}
    for name in names:
        source = f"{path}, sheet {name!r}" if len(visible) > 1 else str(path)
        grid = _grid(source, ((n, list(map(_cell, row))) for n, row in enumerate(rows(name), 1)))
        grids[name] = attrs.evolve(grid, from_1904=from_1904)
    return grids


def _formulas(grid: CellGrid) -> list[tuple[int, int]]:
    return [
        (number, column)
        for number, cells in grid.rows
        for column, cell in enumerate(cells)
        if isinstance(cell, str) and cell.startswith(("=", "<openpyxl."))
    ]


def _calculated(formulas: CellGrid, results: CellGrid, stale: bool) -> CellGrid:
    """The results, unless none was ever stored: an uncalculated cell is not an empty one.

    A program that cannot calculate may store 0 for each, and mark the workbook as ``stale``.
    """
    rows, nothing = dict(results.rows), ("", 0) if stale else ("",)
    stored = any(n in rows and rows[n][at] not in nothing for n, at in _formulas(formulas))
    return results if stored else formulas
