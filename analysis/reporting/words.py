"""Formatting numbers for reports."""

import math
from collections.abc import Iterable, Sequence

_MARKS = (1e9, "B"), (1e6, "M"), (1e3, "k")


def abbreviated(amount: float, exact: bool = False) -> str:
    """Three significant digits: 1.25M, 590k, 42. ``exact`` is for round numbers: 5M."""
    if math.isnan(amount):
        return ""
    for unit, mark in _MARKS:
        if abs(amount) >= 0.9995 * unit:
            value = amount / unit
            if exact:
                return f"{value:g}{mark}"
            return f"{value:.{2 if abs(value) < 9.995 else 1 if abs(value) < 99.95 else 0}f}{mark}"
    return f"{round(amount):d}"


def rounded(amount: float, billions: bool = True) -> str:
    """Three significant digits at most, with no trailing zeros: 17.2M, 1.5M, 450k, 0.25."""
    amount = float(f"{amount:.3g}")
    for unit, mark in _MARKS if billions else _MARKS[1:]:
        if abs(amount) >= unit:
            return f"{amount / unit:,.10g}{mark}"
    return f"{amount:g}"


def unit_for(amount: float, noun: str = "fish") -> tuple[float, str]:
    """A divisor that suits amounts of this size, and its name."""
    if amount >= 2e6:
        return 1e6, f"million {noun}"
    return (1e3, f"thousand {noun}") if amount >= 2e3 else (1.0, noun)


def in_unit(value: float, unit: str, error: float = math.nan, signed: bool = False) -> str:
    """An indicator in fish, dollars, a share, days or plain numbers, with its error.

    A ``signed`` value is a change, and a change in a share is in percentage points.
    """

    def text(number: float) -> str:
        if unit in ("fish", "dollars") or number >= 1000:
            return "$" * (unit == "dollars") + abbreviated(number)
        if unit == "share":
            return f"{100 * number:.2f}" if signed else f"{number:.1%}"
        if unit == "days":
            return format(number, ".2f" if signed else ".1f")
        return format(number, ".3f" if unit == "log" else ".3g")

    if math.isnan(value):
        return ""
    sign = "-" if value < 0 else "+" * signed
    spread = "" if math.isnan(error) else f" ±{text(error).strip('$%')}"
    return sign + text(abs(value)) + spread + (" pts" if signed and unit == "share" else "")


def changes_in_unit(changes: Iterable[float], errors: Iterable[float], unit: str) -> list[str]:
    """Signed changes with their errors, as in ``+2.18M ±1.16M``."""
    pairs = zip(changes, errors, strict=True)
    return [in_unit(change, unit, error, signed=True) for change, error in pairs]


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def listed(names: Iterable[str]) -> str:
    """As in "A, B and C"."""
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def first_few(items: Sequence[str], most: int) -> str:
    """As in "A; B; and 3 more"."""
    more = [f"and {len(items) - most} more"] if len(items) > most else []
    return "; ".join([*items[:most], *more])


def goal_range(lower: float, upper: float) -> str:
    return f"{abbreviated(lower)}–{abbreviated(upper)}" if upper else "no goal"
