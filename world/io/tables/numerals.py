"""Numbers and years as people type them."""

import math
import re

from bristolbay.world.io.tables.cells import Cell, as_text
from bristolbay.world.io.tables.options import FIRST_YEAR, LAST_YEAR

_MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nd", "n/d", "n.d.", "nan", "null", "none"}
_MISSING |= {"-", "--", "---", "–", "—", "−", ".", "..", "...", "…", "?", "\\n", "nc"}
_MISSING |= {"no data", "no count", "missing", "unknown", "incomplete"}

# Only the letters a to h are marks: k and m are multipliers, and l and o are mistyped digits.
_FOOTNOTE = re.compile(
    r"\s?(?:[*†‡§¹²³⁰⁴-⁹ᵃᵇᶜᵈᵉᶠᵍʰ]{1,3}|\^?[a-h](?:, ?[a-h]){0,3}/?|\^\d|\[\w{1,2}\]|\([a-z]\)"
    r"|(?<=\d\s)\(\d\))$"
)
_NUMBER = {
    decimal: re.compile(
        rf"\+?(?:\d+|[1-9]\d{{0,2}}([{group}\s'’])\d{{3}}(?:\1\d{{3}})*|(?=[{mark}]\d))"
        rf"(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for decimal, mark, group in (("point", ".", ","), ("comma", ",", "."))
}
_YEAR = re.compile(r"'?(\d{4}|\d[,. ]\d{3})(?:[.,]0+)?")
_TO = r" ?(?:[-–—]|to) ?"
_YEARS = re.compile(rf"(\d{{4}})(?:{_TO}(\d{{4}}|\d\d)|{_TO}(?:present|now|current)?|\+)", re.I)
_RANGE = re.compile(rf"(\d.*?){_TO}(\d.*)")
_LOWER_BOUND = re.compile(r"(?:>=?|≥) ?(\d.*)|(\d.*?) ?(?:\+|or more)")


def unmarked(text: str) -> str:
    """Text without its footnote mark."""
    return text if text[-1:].isdecimal() and "^" not in text else _FOOTNOTE.sub("", text)


def is_missing(cell: Cell) -> bool:
    """Whether a cell says that its value is not known."""
    return isinstance(cell, str) and (
        cell.lower() in _MISSING or unmarked(cell).lower() in _MISSING
    )


def number(cell: Cell, decimal: str) -> float | None:
    """The amount in a cell with this decimal mark: NaN if missing, None if it is no amount."""
    if not isinstance(cell, str):
        return cell if cell >= 0 else None
    if cell.isdecimal():
        return float(cell)
    text = unmarked(cell).removeprefix("'")
    if match := _NUMBER[decimal].fullmatch(text):
        return float((text.replace(match[1], "") if match[1] else text).replace(",", "."))
    return math.nan if is_missing(cell) else None


def below_zero(cell: Cell, decimal: str) -> float | None:
    """The size of a negative amount, or None if the cell holds anything else."""
    text = as_text(cell)
    is_negative = text.startswith(("-", "−")) and is_number(text[1:])
    return number(text[1:], decimal) if is_negative else None


def is_number(cell: Cell) -> bool:
    """Whether a cell is an amount, with either decimal mark."""
    return not is_missing(cell) and any(number(cell, mark) is not None for mark in _NUMBER)


def year(cell: Cell) -> int | None:
    """The year in a cell, or None."""
    match = _YEAR.fullmatch(unmarked(as_text(cell)))
    value = int(re.sub(r"\D", "", match[1])) if match else 0
    return value if FIRST_YEAR <= value <= LAST_YEAR else None


def years(cell: Cell) -> range:
    """The years of ``2012``, ``2012-2017`` or ``2012-17``; the first of ``2012-present``."""
    first = last = year(cell)
    if match := _YEARS.fullmatch(unmarked(as_text(cell))):
        end = match[2] or match[1]
        first, last = year(match[1]), year(match[1][: 4 - len(end)] + end)
        if first and last and last < first and len(end) == 2:
            last = year(str(last + 100))
    return range(first, last + 1) if first and last else range(0)


def ends(cell: Cell) -> tuple[str, str] | None:
    """The two ends of ``100-220``. That of a lower bound, such as ``>100``, has no second."""
    if not isinstance(cell, str) or len(cell) > 60:
        return None
    if (match := _RANGE.fullmatch(cell)) and all(map(is_number, match.groups())):
        return match[1], match[2]
    if (match := _LOWER_BOUND.fullmatch(cell)) and is_number(match[1] or match[2]):
        return match[1] or match[2], ""
    return None
