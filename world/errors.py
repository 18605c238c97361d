"""The errors that users meet: one line that names the place and the cause."""

import difflib
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any


class InputError(ValueError):
    """Something the user gave cannot be used. The message says where and why."""


class SettingWarning(UserWarning):
    """A setting is valid, but does nothing here or is unlikely to be meant."""


def as_list(given: object) -> list[Any]:
    """An argument that may be one thing, several, or None for none."""
    if isinstance(given, Iterable) and not isinstance(given, str | Mapping) and not callable(given):
        return list(given)
    return [] if given is None else [given]


def require_once(kind: str, names: Iterable[str]) -> None:
    """Refuse a name that is given twice, where the last would silently win."""
    for name, times in Counter(names).items():
        if times > 1:
            raise InputError(f"the {kind} {name} is given {times} times; give it once")


def quoted(cell: object) -> str:
    """A user's text, short and safe enough for a one-line message."""
    text = str(cell)
    return repr(text if len(text) <= 40 else text[:37] + "...")


def unknown(kind: str, name: object, valid: Iterable[str]) -> str:
    """Say that a name is not known, and suggest the nearest valid one."""
    by_lower_case = {option.lower(): option for option in valid}
    nearest = difflib.get_close_matches(str(name).lower(), by_lower_case, n=1, cutoff=0.5)
    if nearest:
        return f"unknown {kind} {name!r}; did you mean {by_lower_case[nearest[0]]!r}?"
    return f"unknown {kind} {name!r}; choose from {', '.join(by_lower_case.values()) or 'none'}"


def choose(kind: str, name: str, valid: Iterable[str]) -> str:
    """The valid spelling of a name given in any letter case."""
    options = list(valid)
    for option in options:
        if option.casefold() == name.strip().casefold():
            return option
    raise InputError(unknown(kind, name, options))
