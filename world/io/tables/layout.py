"""Finding the table among the cells: its header, and which rows are data."""

import re
from collections.abc import Callable
from functools import cache
from itertools import pairwise

import attrs

from bristolbay.world.errors import InputError, quoted
from bristolbay.world.io.tables import dates, numerals
from bristolbay.world.io.tables.cells import Cell, CellGrid, Row, as_text
from bristolbay.world.io.tables.headings import Heading, as_told, read_heading, read_headings
from bristolbay.world.io.tables.options import TableOptions
from bristolbay.world.io.tables.remedies import TableError
from bristolbay.world.io.tables.selection import hide_later_rows, keep_rows
from bristolbay.world.io.tables.sheet import Sheet
from bristolbay.world.io.tables.table import NoRowsError, listed

HEADER_WITHIN = 100

_SUMMARY = re.compile(
    r"\b(?:(?:sub)?totals?|sum|mean|averages?|avg|median|min(?:imum)?|max(?:imum)?|count|^n$|sd|cv"
    r"|std?\.? ?dev)\b",
    re.I,
)
_ALL_PLACES = re.compile(r"\b(?:(?:sub)?totals?|sum|mean|average)\b|^all\b|^bay-?wide$", re.I)
_REMARK = re.compile(r"[#*†‡]|(?:foot)?notes?\b|sources?\b|[^:\d]+: ", re.I)


@attrs.frozen
class Key:
    """The column by which rows are known: the role of its heading, and the test of its cells."""

    role: str
    holds: Callable[[Cell], bool]


YEAR = Key("year", lambda cell: numerals.year(cell) is not None)
YEARS = Key("year", lambda cell: bool(numerals.years(cell)))
DATE = Key("date", dates.is_date)


def find_header(grid: CellGrid, key: Key, options: TableOptions) -> int | None:
    """Of the rows above the data that name the key column, the fullest."""
    best, most, column = None, 1, 0
    for index, (_, row) in enumerate(grid.rows[:HEADER_WITHIN]):
        if best is not None and column < len(row) and key.holds(row[column]):
            break
        filled = len(row) - row.count("")
        if filled >= most and filled > 1:
            headings = as_told(read_headings(row), options.columns)
            roles = [heading.role for heading in headings]
            if key.role in roles and (best is None or row != grid.rows[best][1]):
                best, most, column = index, filled, roles.index(key.role)
    return best


def likely_key(grid: CellGrid, key: Key) -> tuple[int, int] | None:
    """The row and column of an unknown or empty heading that stands over a year or date."""
    for index, ((_, row), (_, below)) in enumerate(pairwise(grid.rows[:HEADER_WITHIN])):
        if len(row) < 2:
            continue  # A title.
        headings = read_headings(row)
        numbers = [h.text for h in headings if h.role != "age class" and numerals.is_number(h.text)]
        if any(key.holds(text) or not numerals.year(text) for text in numbers):
            continue  # A row of data. Only a daily table has years as headings.
        for column, (heading, cell) in enumerate(zip(headings, below, strict=False)):
            is_unknown = heading.role in ("", "aside") and not key.holds(heading.text)
            if is_unknown and as_text(cell)[3:] and key.holds(cell):
                return index, column
    return None


def _unknown_header(grid: CellGrid, key: Key) -> int:
    """The header of a table whose first column has no heading, as R saves its rows' names."""
    index, column = likely_key(grid, key) or (None, 0)
    likely = "" if index is None else as_text(grid.rows[index][1][column])
    if index is not None and column == 0 and not likely:
        grid.rows[index][1][0] = key.role
        return index
    first = quoted((grid.delimiter or ",").join(map(as_text, grid.rows[0][1])))
    offered = [f"columns={key.role}:{likely}"] if likely else []
    raise TableError(
        f"{grid.source}: has no header row with a {key.role!r} column and another beside it; "
        f"it begins {first}; add a {key.role} column",
        {f"or, if {quoted(likely)} is one, add": offered},
    )


def lay_out(
    grid: CellGrid, name: str, options: TableOptions, key: Key, given_name: str = ""
) -> Sheet:
    """The headings and rows of data. ``name`` is the stock that the file's or sheet's gives."""
    if not grid.rows:
        raise InputError(f"{grid.source}: is empty")
    found = find_header(grid, key, options)
    header = _unknown_header(grid, key) if found is None else found
    above, body = grid.rows[:header], grid.rows[header + 1 :]
    top = grid.rows[header][1]
    headings = as_told(read_headings(top), options.columns)
    if body and _continues(headings, body[0][1], key):
        headings = _joined(headings, body.pop(0)[1])
    elif above and _is_lower_line(headings, above[-1][1]):
        headings = _joined(read_headings(above.pop()[1]), top)
    while not headings[-1].text:
        headings.pop()
    headings = as_told(headings, options.columns)
    sheet = Sheet(grid.source, name, grid.delimiter, options, headings, given_name, grid.from_1904)
    if found is None:
        sheet.note(f"took the first column, which has no heading, as the {key.role}")
    if above:
        sheet.prose += [_prose(row) for _, row in above]
        sheet.note(f"left out {sheet.at(line for line, _ in above)}, above the header")
    _take_data(sheet, body, top, key)
    hide_later_rows(sheet, key.role)
    keep_rows(sheet)
    return sheet


def _filled(row: list[Cell]) -> list[str]:
    return [as_text(cell) for cell in row if cell != ""]


def _prose(row: list[Cell]) -> str:
    return ", ".join(_filled(row))


def _continues(headings: list[Heading], row: list[Cell], key: Key) -> bool:
    """Whether a row is the second line of the header: units, age classes, daily and cumulative."""
    if any(h.role == key.role and key.holds(cell) for h, cell in zip(headings, row, strict=False)):
        return False
    below = read_headings(_filled(row))
    if len(below) == 1 and row[0] != "":
        return False
    return all(h.role == "age class" or not numerals.is_number(h.text) for h in below) and any(
        h.role not in ("", "aside", key.role) or h.units for h in below
    )


def _is_lower_line(headings: list[Heading], above: list[Cell]) -> bool:
    """Whether headings such as ``Daily`` recur, each under the name of its place."""
    counts = [heading.text for heading in headings if heading.role == "count"]
    return len(set(counts)) < len(counts) and len(above) - above.count("") > 1


def _joined(headings: list[Heading], row: list[Cell]) -> list[Heading]:
    joined, over = [], Heading("")
    for column in range(max(len(headings), len(row))):
        upper = headings[column] if column < len(headings) else Heading("", "aside")
        over = upper if upper.text else over  # A merged cell holds its text in its first column.
        lower = read_heading(as_text(row[column]) if column < len(row) else "")
        stands_alone = upper.told or upper.role in ("year", "date", "stock")
        if not lower.text or (stands_alone and not lower.units):
            joined.append(upper)
        elif lower.role == "age class":
            joined.append(read_heading(f"{lower.text} ({over.units})") if over.units else lower)
        else:
            both = read_heading(f"{over.text} {lower.text}".strip())
            joined.append(lower if lower.role and not both.role and not lower.counts else both)
    return joined


def _take_data(sheet: Sheet, body: list[Row], top: list[Cell], key: Key) -> None:
    """Give the sheet its rows of data, and note the others."""
    column, width = sheet.find(key.role) or 0, len(sheet.headings)
    labels = {0, *sheet.having("stock"), *sheet.having("year")} - {column, *sheet.having("aside")}
    is_key = cache(key.holds)
    names_all = cache(lambda cell: _ALL_PLACES.search(as_text(cell)))
    left_out, short, beside = [], [], []
    for line, given in body:
        row = given if len(given) == width else given[:width] + [""] * (width - len(given))
        if is_key(row[column]):
            skip = any(names_all(row[at]) for at in labels) or _is_remark(given, column, width)
        elif given != top and _is_header(given, key):
            where = f"{sheet.source}, {sheet.at([line])}"
            raise InputError(f"{where}: begins another table; keep one table in a file")
        else:
            skip = given == top or _is_aside(given, column)
            skip = skip or (row[column] == "" and _is_footer(row, sheet.rows))
        if skip:
            left_out.append((line, given))
            continue
        sheet.rows.append(row)
        sheet.lines.append(line)
        if len(given) != width or sheet.delimiter == " ":
            _require_fit(sheet, given)
            if _filled(given[width:]):
                beside.append(line)
            if len(given) < width and sheet.delimiter:
                short.append(line)
    if not sheet.rows:
        raise NoRowsError(f"{sheet.source}: has no rows with a {key.role} under its header")
    if left_out:
        sheet.prose += [_prose(row) for _, row in left_out if row != top]
        texts = listed((quoted(_prose(row)) for _, row in left_out), most=3)
        sheet.note(f"left out {sheet.at(n for n, _ in left_out)}, as totals or notes: {texts}")
    if beside:
        sheet.note(f"left out what stands beside the table at {sheet.at(beside)}")
    if short:
        sheet.note(f"fewer cells than headings at {sheet.at(short)}; the last are read as missing")


def _require_fit(sheet: Sheet, row: list[Cell]) -> None:
    """Refuse the latest line of text if its cells may have slipped from under their headings."""
    width = len(sheet.headings)
    uneven = sheet.delimiter == " " and len(row) - row.count("") != width
    if uneven or (sheet.delimiter and _amounts_in(row[width:])):
        raise sheet.error(
            f"has {len(row)} cells under {width} headings; put quotation marks round any cell "
            f"that holds {sheet.delimiter!r}, and give every column a heading",
            row=-1,
        )


def _is_header(row: list[Cell], key: Key) -> bool:
    texts = _filled(row)
    is_prose = any(":" in text or len(text.split()) > 4 for text in texts)
    return len(texts) > 1 and not is_prose and any(read_heading(t).role == key.role for t in texts)


def _is_remark(row: list[Cell], key: int, width: int) -> bool:
    """Whether a row is a sentence with a year or date after a comma, or is commented out."""
    first = _filled(row)[0]
    if key == 0 or first.startswith("# "):
        return key > 0
    is_sentence = _REMARK.match(first) or (len(row) < width and len(first.split()) > 2)
    return bool(is_sentence) and _amounts_in(row) <= 1


def _amounts_in(row: list[Cell]) -> int:
    return sum(map(numerals.is_number, row))


def _is_footer(row: list[Cell], rows: list[list[Cell]]) -> bool:
    """Whether a row has a label under a column of numbers, or sums the several above it."""
    for above, cell in zip(rows[-1] if rows else [], row, strict=False):
        is_label = as_text(cell)[:1].isalpha() and not numerals.is_missing(cell)
        if is_label and numerals.is_number(above):
            return True

    def amount(cell: Cell) -> float:
        return 0 if numerals.is_missing(cell) else numerals.number(cell, "point") or 0

    totals = {column: amount(cell) for column, cell in enumerate(row) if amount(cell)}
    sums = {column: sum(amount(above[column]) for above in rows) for column in totals}
    return len(rows) > 2 and bool(totals) and all(abs(sums[c] - totals[c]) < 1 for c in totals)


def _is_aside(row: list[Cell], key: int) -> bool:
    """Whether a row without a year or date is a total or a note, and not data with a slip in it."""
    first = _filled(row)[0]
    labels = [first, *map(as_text, row[: key + 1])]
    if any(_SUMMARY.search(label) for label in labels) or _REMARK.match(first):
        return True
    return len(first.split()) > 4 or not _amounts_in(row[:key] + row[key + 1 :])
