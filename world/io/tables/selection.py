"""The rows that a user asks for with ``where=``, and those that a date hides."""

import numpy as np

from bristolbay.world.errors import quoted
from bristolbay.world.io.tables import numerals
from bristolbay.world.io.tables.dates import read_dates
from bristolbay.world.io.tables.headings import is_heading, read_heading
from bristolbay.world.io.tables.names import filled_down, name_key, species_name
from bristolbay.world.io.tables.options import to_paste
from bristolbay.world.io.tables.sheet import Sheet
from bristolbay.world.io.tables.table import NoRowsError, listed


def hide_later_rows(sheet: Sheet, key: str) -> None:
    """Drop the rows after ``until``, so that nothing in them is read, checked or remarked on."""
    if (until := sheet.options.until) is None:
        return
    column = sheet.find(key) or 0
    if key == "year":
        spans = [numerals.years(row[column]) for row in sheet.rows]
        later = [bool(years) and years[0] > until.year for years in spans]
    elif any(numerals.year(heading.name) for heading in sheet.headings):
        return  # With a column for each year, the reader hides cells.
    else:
        later = (read_dates(sheet.on_trial()) > np.datetime64(until)).tolist()
    kept = [row for row, hidden in enumerate(later) if not hidden]
    if not kept:
        raise NoRowsError(f"{sheet.source}: has no rows up to {until}")
    sheet.keep(kept)


def keep_rows(sheet: Sheet) -> None:
    """Keep the rows that hold one of the values given for each heading."""
    for role, name in sheet.options.columns:
        if not any(is_heading(name, heading.text) for heading in sheet.headings):
            sheet.note(f"has no column {quoted(name)}, so columns={role}:{name} does not apply")
    wanted: dict[int, list[str]] = {}
    for name, value in sheet.options.where:
        if (column := _column(sheet, name)) is None:
            sheet.note(f"has no column {quoted(name)}, so where={name}:{value} does not apply")
        else:
            wanted.setdefault(column, []).append(value)
    for column, values in wanted.items():
        _keep(sheet, column, values)
    for column in sheet.having("flag"):
        if len({row[column] for row in sheet.rows}) > 1 and column not in wanted:
            sheet.note(
                f"used every row, whatever its flag in {sheet.label(column)}; to use only one "
                f"kind, add {' or '.join(map(to_paste, sheet.choosing(column)[:3]))}"
            )


def _column(sheet: Sheet, name: str) -> int | None:
    """The column with this heading, or else the one that holds what the name means."""
    exact = (c for c, heading in enumerate(sheet.headings) if is_heading(name, heading.text))
    role = read_heading(name).role
    column = next(exact, None)
    return sheet.find(role) if column is None and role in ("stock", "species", "year") else column


def _keep(sheet: Sheet, column: int, values: list[str]) -> None:
    role, cells = sheet.headings[column].role, sheet.texts(column)
    if role in ("stock", "species"):
        cells = filled_down(cells)
    held, kept = list(dict.fromkeys(cells)), set[str]()
    for value in values:
        matches = {
            cell
            for cell in held
            if is_heading(value, cell)
            or (role == "species" and species_name(cell) == species_name(value))
            or (role == "stock" and name_key(cell) == name_key(value))
        }
        if not matches:
            cause = f"no row holds {quoted(value)}, only {listed(map(quoted, held))}"
            raise sheet.error(cause, column=column)
        kept |= matches
    rows = [row for row, cell in enumerate(cells) if cell in kept]
    chosen = " or ".join(map(quoted, values))
    sheet.note(
        f"used the {len(rows):,} of {len(cells):,} rows whose {sheet.label(column)} is {chosen}"
    )
    sheet.keep(rows)
