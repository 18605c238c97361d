"""Dates in the usual spellings. Day against month is settled once for a whole column."""

import datetime
import re
from functools import lru_cache

import attrs
import pandas as pd

from bristolbay.world.arrays import Array
from bristolbay.world.errors import quoted
from bristolbay.world.io.tables import numerals
from bristolbay.world.io.tables.cells import Cell, as_text
from bristolbay.world.io.tables.options import FIRST_YEAR, LAST_YEAR
from bristolbay.world.io.tables.sheet import Sheet

_MONTHS = ["january", "february", "march", "april", "may", "june"]
_MONTHS += ["july", "august", "september", "october", "november", "december"]
_TIME = re.compile(
    r"[t\s,]\s*\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?\s?(?:[ap]m)?\s?(?:z|utc|[+-][\d:]+)?$"
)
_EXTRA = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th)\b|\bof\b")
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)
_DAYS_TO_1904 = 1462
_SERIAL = re.compile(r"\d{5}(?:\.\d+)?")


@attrs.frozen
class _Written:
    """The parts of a date. With no month, ``day`` is the day of the year."""

    year: int | None
    month: int | None
    day: int
    either_order: bool = False


def _month(word: str) -> int | None:
    months = (n for n, name in enumerate(_MONTHS, 1) if len(word) > 2 and name.startswith(word))
    return next(months, None)


@lru_cache(maxsize=2**14, typed=True)
def _parse(cell: Cell) -> _Written | None:
    """Split a date. General parsers fill in what is not written, which is what must not happen."""
    text = as_text(cell).lower().removeprefix("'")
    if len(text) > 60:
        return None
    if re.fullmatch(r"\d{5}\.\d+|\d{3}\.0+|\d{8}\.0+", text):
        text = text.partition(".")[0]
    text = _EXTRA.sub("", _TIME.sub("", re.sub(r"(?<=\d)\s?[a-h]$|[*†‡¹²³ᵃᵇᶜ]+$", "", text)))
    if not re.fullmatch(r"[a-z0-9\s,./–-]+", text):
        return None
    digits, letters = re.findall(r"\d+", text), re.findall(r"[a-z]+", text)
    values, widths = [int(part) for part in digits], [len(part) for part in digits]
    if letters:
        month = _month(letters[0])
        if month is None or len(letters) > 1:
            return None
        match widths:
            case [1 | 2]:
                return _Written(None, month, values[0])
            case [1 | 2, 2 | 4]:
                return _Written(values[1], month, values[0])
            case [4, 1 | 2]:
                return _Written(values[0], month, values[1])
        return None
    match widths:
        case [4, 1 | 2, 1 | 2]:
            return _Written(values[0], values[1], values[2])
        case [1 | 2, 1 | 2, 2 | 4]:
            return _Written(values[2], values[0], values[1], either_order=True)
        case [1 | 2, 1 | 2] if isinstance(cell, str):
            return _Written(None, values[0], values[1], either_order=True)
        case [8]:
            return _Written(values[0] // 10_000, values[0] // 100 % 100, values[0] % 100)
        case [4, 3] | [7]:
            return _Written(int("".join(digits)[:4]), None, values[-1] % 1000)
        case [5] if text.isdecimal():
            date = _SPREADSHEET_EPOCH + datetime.timedelta(values[0])
            return _Written(date.year, date.month, date.day)
        case [1 | 2 | 3] if text.isdecimal():
            return _Written(None, None, values[0])
    return None


def is_date(cell: Cell) -> bool:
    """Whether a cell has the form of a date, or of a day of the year."""
    return _parse(cell) is not None


def read_dates(sheet: Sheet, year: int | None = None, empty: Array | None = None) -> Array:
    """The rows' dates. One without a year takes ``year``, the year column's, or the user's.

    An ``empty`` row may be for a day that its year lacks, such as 29 February, which gives NaT.
    """
    column = sheet.find("date") or 0
    cells = sheet.cells(column)
    if sheet.from_1904:
        cells = [float(c) + _DAYS_TO_1904 if _SERIAL.fullmatch(as_text(c)) else c for c in cells]
    written = _with_months(sheet, column, cells)
    day_first = _day_first(sheet, column, written)
    _check_short_forms(sheet, column, written)
    years: list[int | None] = [year or sheet.options.year] * len(cells)
    if has_years := year is None and bool(sheet.having("year")):
        years = [*sheet.years()]
    days: list[datetime.date | None] = []
    for row, (parts, its_year) in enumerate(zip(written, years, strict=True)):
        if has_years and its_year and parts.year not in (None, its_year, its_year % 100):
            cause = f"{quoted(as_text(cells[row]))} is not in its row's year, {its_year}"
            raise sheet.error(f"{cause}; correct one of them", row, column)
        if parts.year is not None and year is None:
            its_year = parts.year if parts.year > 99 else _full_year(parts.year, years[row])
        if its_year is None:
            cause = f"{quoted(as_text(cells[row]))} has no year; add a year column"
            raise sheet.error(cause, row, column, {"or give it as in": ["year=2020"]})
        try:
            days.append(_date(parts, its_year, day_first))
        except ValueError:
            if empty is not None and empty[row]:
                days.append(None)
                continue
            cause = f"{quoted(as_text(cells[row]))} is not a date"
            if parts.either_order:
                cause += f" with the {'day' if day_first else 'month'} first"
            raise sheet.error(cause, row, column) from None
    return pd.DatetimeIndex(days).to_numpy("datetime64[ns]")


def _with_months(sheet: Sheet, column: int, cells: list[Cell]) -> list[_Written]:
    parsed = {cell: _parse(cell) for cell in set(cells)}
    month_column = sheet.find("month")
    months = [] if month_column is None else sheet.cells(month_column)
    written = []
    for row, cell in enumerate(cells):
        parts = parsed[cell]
        if parts is None:
            cause = f"{quoted(as_text(cell))} is not a date such as 2019-06-25"
            raise sheet.error(
                "the date is missing" if numerals.is_missing(cell) else cause, row, column
            )
        if months and parts.month is None and sheet.headings[column].rank != 1:
            text = as_text(months[row]).lower().rstrip(".")
            month = int(text) if text.isdecimal() and len(text) < 3 else _month(text)
            if month is None or not 1 <= month <= 12:
                raise sheet.error(f"{quoted(text)} is not a month", row, month_column)
            parts = attrs.evolve(parts, month=month)
        written.append(parts)
    return written


def _day_first(sheet: Sheet, column: int, written: list[_Written]) -> bool:
    if sheet.options.dates:
        return sheet.options.dates == "day-first"
    pairs = [(row, w.month or 0, w.day) for row, w in enumerate(written) if w.either_order]
    day_first = next((row for row, first, last in pairs if first > 12 >= last), None)
    month_first = next((row for row, first, last in pairs if last > 12 >= first), None)
    if day_first is not None and month_first is not None:
        raise sheet.error(
            f"{quoted(sheet.rows[day_first][column])} has the day first, but "
            f"{quoted(sheet.rows[month_first][column])} at {sheet.at_rows([month_first])} "
            "has the month first; write them alike",
            day_first,
            column,
        )
    doubtful = next((row for row, first, last in pairs if first != last and first <= 12), None)
    if day_first is None and month_first is None and doubtful is not None:
        cause = f"{quoted(sheet.rows[doubtful][column])} could have the day or the month first"
        raise sheet.error(
            cause, doubtful, column, {"add": ["dates=day-first", "dates=month-first"]}
        )
    return day_first is not None


def _check_short_forms(sheet: Sheet, column: int, written: list[_Written]) -> None:
    """Refuse bare numbers and two-digit years where they are likely to mean something else."""
    bare = [(w.day, row) for row, w in enumerate(written) if w.month is None and w.year is None]
    if bare and sheet.headings[column].rank != 1:
        day, row = min(bare)
        if day <= 31:
            cause = f"{day} could be a day of the month, the season or the year"
            remedy = "add a month column, or head this one 'day of year'"
            raise sheet.error(f"{cause}; {remedy}", row, column)
        sheet.note(f"read the numbers in the column {sheet.label(column)} as days of the year")
    short = {w: row for row, w in enumerate(written) if w.year is not None and w.year <= 99}
    if short:
        years, days = {w.year for w in short}, {(w.month, w.day) for w in short}
        if len(years) > max(len(days), 2):
            row = min(short.values())
            cause = f"{quoted(sheet.rows[row][column])} may have the year first"
            raise sheet.error(f"{cause}; write years with four digits", row, column)
        if sheet.options.year is None and not sheet.having("year"):
            full = [_full_year(year or 0, None) for year in years]
            sheet.note(f"read two-digit years as lying from {min(full)} to {max(full)}")


def _full_year(short: int, given: int | None) -> int:
    """The latest year with these last two digits that is no later than next year."""
    if given is not None and given % 100 == short:
        return given
    latest = datetime.date.today().year + 1
    return latest - (latest - short) % 100


def _date(parts: _Written, year: int, day_first: bool) -> datetime.date:
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise ValueError(year)
    if parts.month is None:
        date = datetime.date(year, 1, 1) + datetime.timedelta(parts.day - 1)
        if date.year != year:
            raise ValueError(parts.day)
        return date
    if parts.either_order and day_first:
        return datetime.date(year, parts.day, parts.month)
    return datetime.date(year, parts.month, parts.day)
