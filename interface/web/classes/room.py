"""What every activity has: a plan, a course, and a part in the grade.

A room is used only on the server's event loop. Whatever needs the simulation goes to a worker.
"""

import asyncio
import time
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import ClassVar

from attrs import asdict, frozen

from bristolbay.web.classes.asking import ClassRequest
from bristolbay.web.classes.course import Course
from bristolbay.web.classes.store import Stored
from bristolbay.web.guards import RefusalError
from bristolbay.web.json_objects import Json
from bristolbay.web.workers import Worker
from bristolbay.world import limits
from bristolbay.world.errors import InputError

AWAY_AFTER = 20  # Seconds without a word from a student's page.


@frozen
class Workers:
    quick: Worker  # Mornings.
    slow: list[Worker]  # What if, debriefs and marks.

    def slow_for(self, key: int | str) -> Worker:
        """Always the same one for a bay or a student, since it keeps their futures."""
        return self.slow[hash(key) % len(self.slow)]


class Room(Stored, ABC):
    FOR_STUDENTS: ClassVar[tuple[str, ...]] = ("status", "morning", "move", "what_if")
    FOR_TEACHER: ClassVar[tuple[str, ...]] = ("desk", "marks", "projector", "publish", "weigh")

    def __init__(self, code: str, course: Course, workers: Workers) -> None:
        super().__init__(code, course.store)
        self.course, self.workers = course, workers
        self.plan: Json = self.records["class"]["plan"]
        self._loaded, self._heard = time.monotonic(), dict[str, float]()
        self._asking: set[str] = set()
        self._working: asyncio.Future[None] | None = None

    def flag(self, name: str) -> bool:
        return bool(self.records["class"].get(name))

    def note(self, **facts: object) -> Json:
        """Save facts about the activity as a whole."""
        self.save(**{"class": facts})
        return {}

    def saved(self, key: str) -> str:
        """One of its large records: a saved game, or what one is dealt from."""
        return self.store.game(self.code, key)

    def name_of(self, student: str) -> str:
        return str(self.course.named(student)["name"])

    def admit(self, student: str, role: str = "") -> None:
        """Called whenever a student's page is heard from."""
        self._heard[student] = time.monotonic()

    def is_here(self, student: str) -> bool:
        """After a restart, everybody is given time to come back."""
        return time.monotonic() - self._heard.get(student, self._loaded) < AWAY_AFTER

    def listed(self, student: str) -> Json:
        """A student as the activity's desk lists them."""
        return self.course.outline(student) | {"here": self.is_here(student)}

    def door(self) -> Json:
        """What anybody with the link may see."""
        return self.course.door() | {key: self.plan[key] for key in ("kind", "title", "brief")}

    def outline(self) -> Json:
        """The activity as the desk lists it."""
        return self.door() | {
            "code": self.code,
            "courseTitle": self.course.title,
            "locked": self.course.locked,
            "hidden": self.flag("hidden"),
            "started": self.started,
            "weights": self.weights,
        }

    @property
    def weights(self) -> dict[str, float]:
        given = self.records["class"].get("weights", {})
        return {part: given.get(part, usual) for part, usual in self.usual_weights.items()}

    async def publish(self, asked: ClassRequest) -> Json:
        return self.note(hidden=not asked.on)

    async def weigh(self, asked: ClassRequest) -> Json:
        return self.note(weights=asdict(asked.weights))

    @contextmanager
    def one_question(self, student: str) -> Iterator[None]:
        """A student may have one *what if?* waiting."""
        if student in self._asking:
            raise RefusalError(429, "your last what if? is still being worked out")
        self._asking.add(student)
        try:
            yield
        finally:
            self._asking.discard(student)

    def progress(self, keys: list[str], work: Callable[[str], Awaitable[Json]]) -> Json | None:
        """None if all these results are saved. Else they are being worked out, one at a time."""
        if self._working and self._working.done():
            finished, self._working = self._working, None
            finished.result()  # Its fault, if it had one.
        if not (missing := [key for key in keys if key not in self.records["results"]]):
            return None

        async def work_through() -> None:
            for key in missing:
                self.save(results={key: await work(key)})

        self._working = self._working or asyncio.ensure_future(work_through())
        return {"progress": [len(keys) - len(missing), len(keys)]}

    @property
    @abstractmethod
    def started(self) -> bool:
        """Until it has, the activity can be edited."""

    @property
    @abstractmethod
    def usual_weights(self) -> dict[str, float]:
        """The parts of its grade."""

    @abstractmethod
    def shares(self) -> dict[str, dict[str, float | None]]:
        """By student and part, from 0 to 1. None is not yet marked."""

    @abstractmethod
    def standing(self, student: str) -> Json:
        """A student's ``state`` in a few words, and when the work is ``due``."""

    @abstractmethod
    def forget(self, student: str) -> None:
        """Delete what is kept of a student who has been removed."""

    @abstractmethod
    async def marks(self, asked: ClassRequest) -> Json:
        """``rows``, or else the ``progress`` toward them."""


def checked(values: Mapping[str, float], choices: Mapping[str, float]) -> dict[str, float]:
    """A move within its seat's choices, so that nothing is saved that could not be replayed."""
    for name, value in values.items():
        if name not in choices:
            raise InputError(f"{name!r:.60} is not for this seat to choose")
        limits.require_within(name, value, 0, choices[name])
    return dict(values)
