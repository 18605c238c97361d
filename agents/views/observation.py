"""What every role's observation is like.

It is frozen at its morning, and is made of messages and beliefs alone. Amounts are single numbers,
or read-only arrays with one entry per replicate.
"""

import datetime as dt
from collections.abc import Mapping
from contextlib import suppress
from contextvars import ContextVar
from typing import Any, TypeVar

import numpy as np
from attrs import frozen, has

from bristolbay.agents.estimation.knowledge import Knowledge, WithheldError
from bristolbay.agents.messages import Dice
from bristolbay.world.arrays import Array, ReadOnlyDict, set_writable
from bristolbay.world.errors import unknown
from bristolbay.world.io.settings import as_tables
from bristolbay.world.streams import keyed_uniform

T = TypeVar("T")
Amount = Any

NOTES: ContextVar[list[str] | None] = ContextVar("notes", default=None)
"""Where the notes of the rule that is being asked go."""


class Named(ReadOnlyDict[str, T]):
    """A mapping that suggests the nearest name."""

    __slots__ = ()

    def __missing__(self, name: str) -> T:
        raise KeyError(unknown("name", name, self))


@frozen(eq=False, repr=False)
class BaseView:
    """Something known of a place, for one replicate or (with no column) for all."""

    _knowledge: Knowledge
    _place: str | None
    _column: int | None

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self._place or 'the bay'}, day {self._knowledge.day}>"

    def _pick(self, amounts: Array) -> Amount:
        if self._column is not None:
            return amounts.item(self._column)
        set_writable(amounts, False)
        return amounts

    def as_dict(self) -> dict[str, Any]:
        """All of it as plain values, ready for `json.dumps`."""
        plain = {}
        for name in dir(self):
            with suppress(WithheldError):
                if not name.startswith("_") and not callable(value := getattr(self, name)):
                    plain[name] = _plain(value)
        return plain


def _plain(value: Any) -> Any:
    if isinstance(value, BaseView):
        return value.as_dict()
    if isinstance(value, Mapping):
        return {name: _plain(each) for name, each in value.items()}
    if isinstance(value, tuple):
        return list(map(_plain, value))
    if isinstance(value, dt.date | np.ndarray):
        return value.isoformat() if isinstance(value, dt.date) else value.tolist()
    return _plain(as_tables(value)) if has(type(value)) else value


@frozen(eq=False, repr=False)
class Observation(BaseView):
    @property
    def day(self) -> int:
        """Days since the season's first."""
        return self._knowledge.day

    @property
    def date(self) -> dt.date:
        """Today's date."""
        return self._knowledge.beliefs.fishery.season.date(self.day, self._knowledge.year)

    def day_of(self, month_and_day: str) -> int:
        """The day on which a date such as "07-04" falls."""
        return self._knowledge.beliefs.fishery.season.day_of(month_and_day)

    def random(self, name: str = "") -> Amount:
        """A random number from 0 to 1. Each season, seat, day and `name` has its own, for good."""
        dice = self._knowledge.news.latest(Dice)
        words = f"{type(self).__name__}, {self._place}, {self.day}, {name}"
        return self._pick(keyed_uniform(dice.key if dice else self._knowledge.zeros, words))

    def note(self, text: object) -> None:
        """Leave a note beside today's decision, for `replay` and `events.csv`."""
        if (notes := NOTES.get()) is not None:
            notes.append(str(text))
