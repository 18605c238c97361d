"""A course's people: its roll, each student's one key, and the assistant's."""

import secrets
from collections.abc import Mapping
from typing import Any

from bristolbay.web import guards
from bristolbay.web.classes.asking import ClassRequest, digest
from bristolbay.web.classes.roll import NAME, Roll, spelling
from bristolbay.web.classes.store import Store, Stored
from bristolbay.web.classes.uploads import text_in
from bristolbay.web.guards import RefusalError
from bristolbay.web.json_objects import Json
from bristolbay.world.errors import InputError


class Course(Stored):
    """A student on the roll has ``ids``, and has no ``key`` before joining."""

    FOR_TEACHER = ("lock", "roll", "new_key", "extra_time", "assistant")

    def __init__(self, code: str, store: Store) -> None:
        super().__init__(code, store)
        self.facts: Json = self.records["course"]
        self.students: dict[str, Json] = self.records["students"]
        self._by_key = {each.get("key"): id for id, each in self.students.items()}

    @property
    def title(self) -> str:
        return str(self.facts["plan"]["title"])

    @property
    def locked(self) -> bool:
        """Whether it is closed to newcomers."""
        return bool(self.facts.get("locked"))

    def save(self, **changes: Mapping[str, Any]) -> None:
        super().save(**changes)
        self._by_key = {each.get("key"): id for id, each in self.students.items()}

    def student_with(self, key: str) -> str | None:
        return self._by_key.get(digest(key))

    def named(self, student: str) -> Json:
        if student not in self.students:
            raise RefusalError(404, "that student is not in this class")
        return self.students[student]

    def door(self) -> Json:
        """What anybody with the link may see."""
        about = {"kind": "course", "title": self.title, "brief": "", "course": self.code}
        return about | {"joinBy": self.facts.get("roll")}

    def outline(self, student: str) -> Json:
        """A student as the desk lists them."""
        each = self.students[student]
        return {
            "id": student,
            "name": each["name"],
            "number": next(iter(each.get("ids", ())), ""),
            "joined": "key" in each,
            "extra": each.get("extra", 0),
        }

    def join(self, asked: ClassRequest) -> str:
        """The student who now holds the key that this request draws."""
        if student := self.student_with(key := asked.drawn("key")):
            return student
        by_roll = "roll" in self.facts
        name = guards.typed(asked.name, "a name", NAME if by_roll else guards.NAME)
        if self.locked:
            raise RefusalError(403, "the teacher has closed this class to newcomers")
        student = self._with_id([name]) or self._called(name)
        if student and "key" in self.students[student]:
            raise RefusalError(
                409, "that name is taken. If it is yours, use your key, or ask the teacher for one"
            )
        if by_roll and not student:
            raise InputError(f"{name!r} is not on the roll. Check it, or ask the teacher")
        self._require_room(0 if student else 1)
        student = student or secrets.token_hex(6)
        record = self.students.get(student, {"name": name})
        self.save(students={student: record | {"key": digest(key)}})
        return student

    def _with_id(self, ids: list[str]) -> str | None:
        wanted = {id.casefold() for id in ids}
        for student, each in self.students.items():
            if any(id.casefold() in wanted for id in each.get("ids", ())):
                return student
        return None

    def _called(self, name: str, anybody: bool = False) -> str | None:
        """Among those who have no ID, unless ``anybody`` will do."""
        wanted = spelling(name)
        for student, each in self.students.items():
            if (anybody or not each.get("ids")) and spelling(each["name"]) == wanted:
                return student
        return None

    def _require_room(self, newcomers: int) -> None:
        if len(self.students) + newcomers > guards.PLAYERS:
            raise RefusalError(409, f"a class holds at most {guards.PLAYERS} students")

    # What the teacher may do

    async def lock(self, asked: ClassRequest) -> Json:
        self.save(course={"locked": asked.on})
        return {}

    async def roll(self, asked: ClassRequest) -> Json:
        """Add a list's students. Those who are here already keep their keys and their work."""
        place, text = text_in(asked.files) if asked.files else ("the roll", asked.text)
        roll, changes = Roll(text, place), dict[str, Json]()
        for each in roll.students:
            student = self._with_id(each.ids) or self._called(each.name, anybody=not each.ids)
            student = secrets.token_hex(6) if not student or student in changes else student
            known = self.students.get(student, {})
            changes[student] = known | {"name": each.name, "ids": each.ids or known.get("ids", [])}
        self._require_room(len(changes.keys() - self.students.keys()))
        has_ids = any(each.get("ids") for each in (self.students | changes).values())
        facts: Json = {"roll": "ID" if has_ids else "name"}
        if asked.files and roll.top is not None:
            rows = {id: each.row for id, each in zip(changes, roll.students, strict=True)}
            facts["gradebook"] = {"name": place, "text": text, "rows": rows}
        self.save(students=changes, course=facts)
        return {"listed": len(changes)}

    async def new_key(self, asked: ClassRequest) -> Json:
        """For a student who has lost theirs. The old one stops working."""
        key = asked.drawn("key")
        self.save(students={asked.student: self.named(asked.student) | {"key": digest(key)}})
        return {"key": key}

    async def extra_time(self, asked: ClassRequest) -> Json:
        self.save(students={asked.student: self.named(asked.student) | {"extra": asked.extra}})
        return {}

    async def assistant(self, asked: ClassRequest) -> Json:
        """A key to this course's desk alone. Any earlier one stops working."""
        key = asked.drawn("key")
        self.save(course={"assistant": digest(key) if asked.on else None})
        return {"key": key} if asked.on else {}
