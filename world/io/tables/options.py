"""What a user can say to settle how a table is read."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

import attrs

from bristolbay.world.errors import InputError, choose

FISH_PER_UNIT = {"fish": 1.0, "thousands": 1e3, "millions": 1e6}
FIRST_YEAR, LAST_YEAR = 1700, 2200
CHOICES = {
    "units": tuple(FISH_PER_UNIT),
    "dates": ("day-first", "month-first"),
    "decimal": ("point", "comma"),
    "counts": ("daily", "cumulative"),
    "repeats": ("first", "last", "sum"),
}


@attrs.frozen(kw_only=True)
class TableOptions:
    """Answers to what a table may leave open. None leaves it to the table."""

    units: str | None = None
    dates: str | None = None
    decimal: str | None = None
    counts: str | None = None
    repeats: str | None = None
    sheet: str | None = None
    year: int | None = None

    @classmethod
    def parse(cls, given: Sequence[str] | Mapping[str, object] | None) -> Self:
        """Options from ``["units=thousands"]`` or ``{"units": "thousands"}``."""
        values: dict[str, Any] = {}
        try:
            for name, text in _pairs(given or {}):
                key = choose("key", name, attrs.fields_dict(cls))
                value = _value(key, text.strip())
                if values.setdefault(key, value) != value:
                    raise InputError(f"{key} is given as both {values[key]} and {value}")
        except InputError as error:
            raise InputError(f"--read: {error}") from None
        return cls(**values)


def _pairs(given: Sequence[str] | Mapping[str, object]) -> list[tuple[str, str]]:
    if isinstance(given, Mapping):
        return [(str(key), str(value)) for key, value in given.items() if value is not None]
    pairs = []
    for item in [given] if isinstance(given, str) else given:
        key, _, value = item.partition("=")
        if not value.strip():
            raise InputError(f"{item!r} is not KEY=VALUE, such as units=thousands")
        pairs.append((key, value))
    return pairs


def _value(key: str, text: str) -> str | int:
    if key in CHOICES:
        return choose(key, text, CHOICES[key])
    if key == "year":
        if not (len(text) == 4 and text.isdecimal() and FIRST_YEAR <= int(text) <= LAST_YEAR):
            raise InputError(f"year must be from {FIRST_YEAR} to {LAST_YEAR}, not {text!r}")
        return int(text)
    return text
