"""All the server's courses, and who may ask what of each."""

import asyncio
import secrets

from bristolbay.web import guards
from bristolbay.web.classes.asking import ClassRequest, as_code, digest, parsed
from bristolbay.web.classes.course import Course
from bristolbay.web.classes.grades import as_sheet
from bristolbay.web.classes.office import Office
from bristolbay.web.classes.room import Room
from bristolbay.web.classes.store import Store
from bristolbay.web.guards import RateLimit, RefusalError
from bristolbay.web.json_objects import Json
from bristolbay.world.errors import InputError
from bristolbay.world.io.settings import structure

UPLOADS = ("create", "edit", "upload", "roll", "import_course")
"""The actions that may carry files."""

ORDERS = {
    *("join", "lock", "roll", "new_key", "extra_time", "assistant", "remove"),
    *("new_course", "import_course", "create", "edit", "copy", "delete", "publish", "weigh"),
    *("deadline", "mark", "return_marks", "pause", "timer", "reseat"),
}
"""Those that could undo a later one if they came again, or late. They are known by their tokens.

Every other change names its morning, or can happen only once.
"""


class School:
    def __init__(self, store: Store) -> None:
        self.store, self.office = store, Office(store)
        self._with_keys, self._strangers = RateLimit(guards.KEYED), RateLimit(guards.UNKEYED)
        self._under_way: dict[str, asyncio.Future[Json]] = {}

    async def answer(self, action: str, body: str, address: str) -> Json:
        """A key travels in the body, and never in a cookie, so no other site's page can use it."""
        try:
            fields = parsed(body, "the request")
            if isinstance(fields, dict) and "plan" in fields and not self._is_staff(fields):
                del fields["plan"]  # It can be large, and is no use to anybody else.
            asked = structure(fields, ClassRequest, "the request")
        except InputError:
            self._strangers.count(address)
            raise
        if action not in ORDERS:
            return await self._answer(action, asked, address)
        token = digest(asked.drawn(f"{action} {asked.key}", 32))
        if (reply := self.store.receipt(token)) is not None:
            self._strangers.count(address)
            return dict(reply) | ({"key": asked.drawn("key")} if "key" in reply else {})
        if token not in self._under_way:
            self._under_way[token] = asyncio.create_task(self._obey(action, asked, address, token))
        return await self._under_way[token]

    def _is_teacher(self, key: str) -> bool:
        return secrets.compare_digest(key.encode(errors="replace"), self.store.secret.encode())

    def _is_staff(self, fields: Json) -> bool:
        key = str(fields.get("key"))
        return self._is_teacher(key) or bool(self.office.assisted_with(key))

    async def _obey(self, action: str, asked: ClassRequest, address: str, token: str) -> Json:
        """A receipt never holds a key, which the same request can draw again."""
        try:
            reply = await self._answer(action, asked, address)
            self.store.keep_receipt(token, reply | ({"key": None} if "key" in reply else {}))
            return reply
        finally:
            del self._under_way[token]

    async def _answer(self, action: str, asked: ClassRequest, address: str) -> Json:
        office, code = self.office, as_code(asked.code)
        room = office.room(code)
        course = room.course if room else office.courses.get(code)
        student = course.student_with(asked.key) if course else None
        teacher = self._is_teacher(asked.key)
        assisted = None if teacher or student else office.assisted_with(asked.key)
        if teacher or student or assisted:
            self._with_keys.count(student or (assisted.code if assisted else "teacher"))
        else:
            self._strangers.count(address)

        if action in Office.ANYWHERE or (action == "create" and not code):
            if not (teacher or (assisted and action in ("classes", "upload", "qr"))):
                raise RefusalError(403, "the desk needs the teacher's secret")
            if action == "classes":
                return await office.classes(assisted)
            return dict(await getattr(office, action)(asked))
        staff = teacher or (course is not None and assisted is course)
        if not course or (room and room.flag("hidden") and not staff):
            raise RefusalError(404, "there is no class with that code")
        if action == "door":
            return (room or course).door()
        if action == "join":
            student = course.join(asked)
            if room:
                room.admit(student, asked.role)
            return {"key": asked.drawn("key")}
        beyond_an_assistant = action in ("delete", "assistant") or (action == "copy" and not room)
        if staff and (teacher or not beyond_an_assistant):
            return await self._for_staff(action, asked, course, room)
        if student and room and action in room.FOR_STUDENTS:
            room.admit(student)
            return dict(await getattr(room, action)(asked, student))
        if student and not room and action == "status":
            return office.status(course, student)
        if staff or student:
            raise RefusalError(403, f"this key cannot ask for {action!r:.40}")
        raise RefusalError(403 if assisted else 401, "that key is not known in this class")

    async def _for_staff(
        self, action: str, asked: ClassRequest, course: Course, room: Room | None
    ) -> Json:
        if room and action in room.FOR_TEACHER:
            reply: Json = await getattr(room, action)(asked)
            return as_sheet(reply["rows"]) if action == "marks" and "rows" in reply else reply
        if action in Course.FOR_TEACHER:
            return dict(await getattr(course, action)(asked))
        if action in Office.IN_A_COURSE:
            return dict(await getattr(self.office, action)(asked, course, room))
        if room and action in Office.FOR_AN_ACTIVITY:
            return dict(await getattr(self.office, action)(asked, room))
        raise RefusalError(403, f"this key cannot ask for {action!r:.40}")
