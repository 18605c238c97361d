"""Columns of amounts, in fish: the decimal mark and the units are settled for the whole table."""

import re
from collections.abc import Iterable
from itertools import compress

import numpy as np
import pandas as pd

from bristolbay.world.arrays import Array
from bristolbay.world.errors import quoted
from bristolbay.world.io.tables import numerals
from bristolbay.world.io.tables.cells import Cell, as_text
from bristolbay.world.io.tables.headings import units_stated
from bristolbay.world.io.tables.options import FISH_PER_UNIT
from bristolbay.world.io.tables.remedies import Offers
from bristolbay.world.io.tables.sheet import Sheet
from bristolbay.world.io.tables.table import listed, rows_by_stock

MOST_FISH = 1e11
FAR_FROM_MEDIAN = 300
WIDE_GAP = 5  # In the bay's records, no extreme is four times the next.
LEAST_FOR_A_GAP = 8
_SETTLE_UNITS = (
    "put (thousands), (millions) or (fish) in this file's headings of amounts; or add "
    "--read units=thousands or the like, which applies to every table of the command"
)


def read_amounts(
    sheet: Sheet, columns: Iterable[int], fish: bool = True, net: bool = False
) -> dict[int, Array]:
    """The amounts in each column, with NaN where they are missing. Net ones may be negative."""
    cells = {column: _without_codes(sheet, column) for column in columns}
    usual = _units_of_table(sheet) if fish else None
    units = {c: (sheet.headings[c].units or usual) if fish else None for c in cells}
    for column, unit in units.items():
        if unit and unit not in FISH_PER_UNIT:
            raise sheet.error("amounts must be in fish, thousands or millions", column=column)
    decimal = sheet.options.decimal or _decimal_mark(sheet, cells, units)
    amounts, marked = {}, []
    for column, values in cells.items():
        parsed = {cell: numerals.number(cell, decimal) for cell in set(values)}
        for cell in [cell for cell, value in parsed.items() if net and value is None]:
            size = numerals.below_zero(cell, decimal)
            if size is not None and (sheet.options.counts == "net" or not _is_code(size)):
                parsed[cell] = -size
        scale = FISH_PER_UNIT[units[column] or "fish"]
        for row, cell in enumerate(values):
            value = parsed[cell]
            if value is None or abs(value) > MOST_FISH / scale:
                cause, offers = _fault(cell, value, decimal, net)
                raise sheet.error(cause, row, column, offers)
            if isinstance(cell, str) and numerals.unmarked(cell) != cell:
                marked.append(row)
        read = np.array([parsed[cell] for cell in values], dtype=float)
        amounts[column] = read if scale == 1 else np.round(read * scale, 6)
    if marked:
        sheet.note(f"ignored footnote marks at {sheet.at_rows(marked)}")
    for unit in ("thousands", "millions"):
        if scaled := [sheet.label(column) for column in cells if units[column] == unit]:
            sheet.note(f"read {listed(dict.fromkeys(scaled))} as {unit} of fish")
    return amounts


def _without_codes(sheet: Sheet, column: int) -> list[Cell]:
    """A column's cells, without the percent signs of ages or the user's codes for missing."""
    cells = sheet.cells(column)
    if sheet.headings[column].role == "age class":
        cells = [c.removesuffix("%").rstrip() if isinstance(c, str) else c for c in cells]
    if not sheet.options.missing:
        return cells

    def plain(cell: Cell) -> str:
        return re.sub(r"(?<=\d)[.,]0{1,2}$", "", as_text(cell).casefold().replace("−", "-"))

    codes = {plain(code) for code in sheet.options.missing}
    coded = {cell for cell in set(cells) if plain(cell) in codes}
    return ["" if cell in coded else cell for cell in cells]


def _is_code(size: float) -> bool:
    """Whether a negative count looks like a mark for a missing one: -99, -9999 or -777777."""
    return bool(re.fullmatch(r"9{2,}|(\d)\1{3,}", as_text(size)))


def _fault(cell: Cell, value: float | None, decimal: str, net: bool) -> tuple[str, Offers]:
    text = as_text(cell)
    as_code = [f"missing={text}"] if len(text) <= 40 else []
    if_missing = {"if it marks a missing value, add": as_code}
    if value is not None:
        return f"{quoted(text)} is too large to be fish in these units", {}
    if text.startswith("="):
        return "the formula has no stored result; recalculate the workbook and save it again", {}
    if numerals.below_zero(cell, decimal) is not None:
        if_net = {"if fish went back downstream, add": ["counts=net"]} if net else {}
        return f"{quoted(text)} is negative", if_missing | if_net
    if numerals.ends(cell):
        return f"{quoted(text)} is a range, where one number is needed", {}
    if numerals.is_number(cell):
        return f"{quoted(text)} is not a number with a decimal {decimal}", {}
    return f"{quoted(text)} is not a number; correct it", if_missing


def _decimal_mark(sheet: Sheet, cells: dict[int, list[Cell]], units: dict[int, str | None]) -> str:
    found: dict[str, tuple[int, int]] = {}  # The first cell that needs a point, a comma, or either.
    for column, values in cells.items():
        for row, cell in enumerate(values):
            if isinstance(cell, str) and ("," in cell or "." in cell):
                point, comma = numerals.number(cell, "point"), numerals.number(cell, "comma")
                if point != comma and not numerals.is_missing(cell):
                    kind = "comma" if point is None else "point" if comma is None else "either"
                    found.setdefault(kind, (row, column))
    text = {kind: as_text(sheet.rows[row][column]) for kind, (row, column) in found.items()}
    if "point" in found and "comma" in found:
        raise sheet.error(
            f"{quoted(text['comma'])} has a decimal comma, but {quoted(text['point'])} at "
            f"{sheet.at_rows([found['point'][0]])} has a decimal point; write them alike",
            *found["comma"],
        )
    if set(found) != {"either"}:
        return "comma" if "comma" in found else "point"
    either, (row, column) = text["either"], found["either"]
    point, comma = numerals.number(either, "point"), numerals.number(either, "comma")
    scaled = units[column] in ("thousands", "millions")
    if sheet.delimiter == ";" or (sheet.delimiter != "," and scaled and "," in either):
        offers = {"for the first, add": ["decimal=point"], "for the second, add": ["decimal=comma"]}
        raise sheet.error(f"{quoted(either)} could be {point:g} or {comma:g}", row, column, offers)
    if (sheet.delimiter != ",") if "," in either else not scaled:
        where = f"{quoted(either)} at {sheet.at_rows([row])}"
        sheet.note(f"read {where} as {point:g}; if that is wrong, add --read decimal=comma")
    return "point"


def _units_of_table(sheet: Sheet) -> str | None:
    """The units of columns whose headings give none: the user's, or else a title's or note's."""
    if sheet.options.units:
        return sheet.options.units
    stated = {unit for line in sheet.prose for unit in units_stated(line)}
    if len(stated) > 1:
        raise sheet.error(f"its notes speak of both thousands and millions; {_SETTLE_UNITS}")
    return stated.pop() if stated else None


def doubt_units(sheet: Sheet, what: str, amounts: "pd.Series[float]", least: float) -> None:
    """Warn if amounts whose units nobody gave are all too small to be likely as fish."""
    told = sheet.options.units or any(heading.units for heading in sheet.headings)
    if not told and not any(map(units_stated, sheet.prose)) and 0 < amounts.max() < least:
        sheet.note(
            f"the largest {what} is only {amounts.max():,.6g}, read as fish; to say what is "
            f"meant, {_SETTLE_UNITS}"
        )


def doubt_strays(sheet: Sheet, frame: pd.DataFrame, measure: str) -> None:
    """Name yearly amounts so far from their stock's others that they may be mistyped."""
    frame = frame[frame[measure] > 0]
    amounts, years = frame[measure].to_numpy(), frame["year"].to_numpy()
    for stock, rows in rows_by_stock(frame).items():
        for row in compress(rows, _stands_apart(np.log(amounts[rows]))):
            sheet.note(
                f"check the {measure} for a slip or other units, since one such value can decide "
                "a fit or a goal",
                f"{years[row]} at {sheet.at_rows([frame.index[row]])} has "
                f"{amounts[row]:,.10g} against a median of {np.median(amounts[rows]):,.0f}",
                stock,
            )


def _stands_apart(logs: Array) -> Array:
    """Which values are hundreds of times the median, or are among a few beyond a wide gap.

    Distance from the median alone would not do: a cyclic stock varies a hundredfold, but its
    years fill the range.
    """
    deviations = logs - np.median(logs)
    apart = np.abs(deviations) > np.log(FAR_FROM_MEDIAN)
    if len(logs) >= LEAST_FOR_A_GAP:
        sd = 1.4826 * np.median(np.abs(deviations))
        wide, few = max(np.log(WIDE_GAP), 2 * sd), max(len(logs) // 10, 2)
        for side in (deviations, -deviations):
            extremes = np.sort(side)[-few - 1 :]
            beyond = extremes[1:][np.diff(extremes) > wide]
            apart |= side >= beyond.min(initial=np.inf)
    return np.asarray(apart)
