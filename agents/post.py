"""Carrying messages, with their delays, and keeping the record."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeVar

from attrs import frozen

from bristolbay.agents.clock import Clock, Phase, phase_at
from bristolbay.agents.messages import BAY, Message
from bristolbay.world.arrays import ReadOnlyDict

M = TypeVar("M", bound=Message)


@frozen(eq=False)
class News:
    """The messages that had reached a reader at one moment, oldest first."""

    _received: Mapping[tuple[type, str], tuple[Any, ...]]

    def all(self, kind: type[M], subject: str = BAY) -> tuple[M, ...]:
        return self._received.get((kind, subject), ())

    def latest(self, kind: type[M], subject: str = BAY) -> M | None:
        received = self._received.get((kind, subject))
        return received[-1] if received else None


class Inbox:
    def __init__(self) -> None:
        self._received: dict[tuple[type, str], tuple[Any, ...]] = {}
        self._news: News | None = None

    def put(self, message: Message) -> None:
        key = type(message), message.subject
        earlier = () if message.replaces_last else self._received.get(key, ())
        self._received[key], self._news = (*earlier, message), None

    @property
    def news(self) -> News:
        """What has come so far. Later messages do not change it."""
        if self._news is None:
            self._news = News(ReadOnlyDict(self._received))
        return self._news


class Entry(NamedTuple):
    """A line of the record. ``due`` is the day of delivery, and None if nobody is told."""

    phase: Phase
    message: Message
    due: int | None


Line = tuple[float, Message, int | None]
"""An entry as it is first kept, with the clock's tick. A season has thousands, seldom read."""


def entries(lines: Iterable[Line]) -> tuple[Entry, ...]:
    return tuple(Entry(phase_at(tick), message, due) for tick, message, due in lines)


class Post:
    def __init__(self, clock: Clock, record: bool) -> None:
        self._clock = clock
        self.recording = record
        self.record: list[Line] = []

    def hand(self, message: Message, *to: Inbox) -> None:
        """Deliver now, for a later phase of the same day."""
        self.log(message, message.day)
        for inbox in to:
            inbox.put(message)

    def send(self, message: Message, to: Inbox, delay: int = 0) -> None:
        """Deliver with a later morning's news: the next one, if there is no delay."""
        self.log(message, message.day + 1 + delay)
        self.publish(message, to, delay)

    def publish(self, message: Message, to: Inbox, delay: int = 0) -> None:
        """``send`` a message that is in the record already."""
        self._clock.at(message.day + 1 + delay, Phase.NEWS).callbacks.append(
            lambda _: to.put(message)
        )

    def log(self, message: Message, due: int | None = None) -> None:
        if self.recording:
            self.record.append((self._clock.env.now, message, due))
