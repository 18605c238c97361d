"""Where a table is: in a DataFrame, in text with some delimiter, or on a workbook's sheets."""

import re
from collections.abc import Callable
from pathlib import Path

import attrs
import pandas as pd

from bristolbay.world.errors import InputError, quoted
from bristolbay.world.io.files import read_text, user_path
from bristolbay.world.io.tables import cells
from bristolbay.world.io.tables.cells import CellGrid
from bristolbay.world.io.tables.headings import name_in_title
from bristolbay.world.io.tables.layout import Key, find_header, lay_out, likely_key
from bristolbay.world.io.tables.names import name_key, names_water
from bristolbay.world.io.tables.options import TableOptions
from bristolbay.world.io.tables.remedies import TableError, read_or_ask
from bristolbay.world.io.tables.sheet import Sheet
from bristolbay.world.io.tables.table import InputTable, ReadingNote, Source, listed, rows_by_stock

Reader = Callable[[Sheet], InputTable]


def read_table(
    source: Source, options: TableOptions | None, key: Key, read: Reader, name: str = ""
) -> InputTable:
    """Find the table in a source and ``read`` it. ``name`` is for a lone table that gives none."""
    return read_or_ask(lambda how: _read(source, how, key, read, name), options or TableOptions())


def _read(source: Source, options: TableOptions, key: Key, read: Reader, name: str) -> InputTable:
    if isinstance(source, pd.DataFrame):
        return read(lay_out(cells.frame_grid(source), "", options, key, name))
    if not isinstance(source, str | Path):
        raise InputError(f"a table must be a file or a DataFrame, not {type(source).__name__}")
    path = user_path(source)
    if cells.is_workbook(path):
        return _read_workbook(path, options, key, read, name)
    grid = _best_delimited(path, key, options)
    return read(lay_out(grid, name_in_title(path.stem), options, key, name))


def _read_workbook(
    path: Path, options: TableOptions, key: Key, read: Reader, name: str
) -> InputTable:
    """The one sheet that holds a table, or all of them if each is named for its own stock."""
    grids = cells.workbook_grids(path, options.sheet)
    titles = [title for title, grid in grids.items() if find_header(grid, key, options) is not None]
    if len(titles) > 1:
        table = _joined_sheets(path, {title: grids[title] for title in titles}, options, key, read)
    else:
        title = next(iter(titles or grids), "")
        of_sheet, of_file = name_in_title(title), name_in_title(path.stem)
        likely = (options.sheet or names_water(title)) and of_sheet
        grid = grids.get(title, CellGrid(str(path), []))
        table = read(lay_out(grid, likely or of_file or of_sheet, options, key, name))
    if others := [title for title, grid in grids.items() if grid.rows and title not in titles]:
        note = ReadingNote(str(path), "did not use the other sheets", listed(map(quoted, others)))
        return attrs.evolve(table, remarks=(*table.remarks, note))
    return table


def _joined_sheets(
    path: Path, grids: dict[str, CellGrid], options: TableOptions, key: Key, read: Reader
) -> InputTable:
    names = {title: name_in_title(title) for title in grids}
    if all(names.values()) and len({*map(name_key, names.values())}) == len(names):
        tables = [read(lay_out(grids[title], name, options, key)) for title, name in names.items()]
        if _hold_different_stocks(tables):
            notes = [
                ReadingNote(str(path), f"read the sheets {listed(map(quoted, grids))} as one table")
            ]
            for table in tables:
                stocks = frozenset(rows_by_stock(table.frame))
                notes += [attrs.evolve(n, stocks=n.stocks or stocks) for n in table.remarks]
            frame = pd.concat([table.frame for table in tables], ignore_index=True)
            return InputTable(frame, tuple(notes), str(path))
    offers = {"name one, with": [f"sheet={title}" for title in grids]}
    raise TableError(f"{path}: has tables on the sheets {listed(map(quoted, grids))}", offers)


def _hold_different_stocks(tables: list[InputTable]) -> bool:
    columns = [table.frame.get("stock", table.frame.get("place")) for table in tables]
    names = [name_key(name) for held in columns if held is not None for name in held.unique()]
    return len(set(names)) == len(names) >= len(tables)


def _best_delimited(path: Path, key: Key, options: TableOptions) -> CellGrid:
    text = read_text(path)
    if re.match(r'\s*(?:\{\s*"|\[\s*[\[{])', text):
        raise InputError(f"{path}: JSON is not read; save the table as CSV or .xlsx")
    start = "\n".join(line[:20_000] for line in text.split("\n", 500)[:500])

    def merit(delimiter: str) -> tuple[bool, int, int]:
        try:
            grid = cells.text_grid(str(path), start, delimiter, whole=False)
        except InputError:
            return False, int(delimiter != " "), 0
        header = find_header(grid, key, options)
        if header is None:
            return False, 0, int(likely_key(grid, key) is not None)
        width = len(grid.rows[header][1])
        fitting = sum(len(row) == width for _, row in grid.rows[header:])
        return delimiter != " ", fitting, width

    return cells.text_grid(str(path), text, max(cells.DELIMITERS, key=merit))
