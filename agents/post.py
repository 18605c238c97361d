"""Carrying messages, with their delays, and keeping the record."""

from collections import defaultdict
from typing import Any, TypeVar

from attrs import frozen

from bristolbay.agents.clock import Clock, Phase
from bristolbay.agents.messages import BAY, Message

M = TypeVar("M", bound=Message)


class Inbox:
    """The messages that have reached a reader, oldest first."""

    def __init__(self) -> None:
        self._received: defaultdict[tuple[type, str], list[Any]] = defaultdict(list)

    def put(self, message: Message) -> None:
        self._received[type(message), message.subject].append(message)

    def all(self, kind: type[M], subject: str = BAY) -> list[M]:
        return self._received[kind, subject]

    def latest(self, kind: type[M], subject: str = BAY) -> M | None:
        received = self._received[kind, subject]
        return received[-1] if received else None


@frozen
class Entry:
    """A line of the record. ``due`` is the day of delivery, and None if nobody is told."""

    phase: Phase
    message: Message
    due: int | None


class Post:
    def __init__(self, clock: Clock, record: bool) -> None:
        self._clock = clock
        self.recording = record
        self.record: list[Entry] = []

    def hand(self, message: Message, to: Inbox) -> None:
        """Deliver now, for a later phase of the same day."""
        self.log(message, message.day)
        to.put(message)

    def send(self, message: Message, to: Inbox, delay: int = 0) -> None:
        """Deliver with a later morning's news: the next one, if there is no delay."""
        due = message.day + 1 + delay
        self.log(message, due)
        self._clock.at(due, Phase.NEWS).callbacks.append(lambda _: to.put(message))

    def log(self, message: Message, due: int | None = None) -> None:
        if self.recording:
            self.record.append(Entry(self._clock.phase, message, due))
