"""Setting courses and their activities up: making, editing, copying, exporting and deleting."""

import json
import secrets
from collections.abc import Sequence
from typing import Any

import segno
from attrs import asdict, evolve, frozen

from bristolbay.agents.rules.catalogue import RULES
from bristolbay.scenarios.play.assignment import USUAL_QUESTIONS, Assignment, assignment_text
from bristolbay.web import guards
from bristolbay.web.classes import preparation, uploads
from bristolbay.web.classes.asking import (
    CODE_LENGTH,
    ClassPlan,
    ClassRequest,
    Weights,
    digest,
    parsed,
)
from bristolbay.web.classes.course import Course
from bristolbay.web.classes.grades import grades
from bristolbay.web.classes.room import Room, Workers
from bristolbay.web.classes.sealed_room import SealedRoom
from bristolbay.web.classes.shared_room import SharedRoom
from bristolbay.web.classes.store import FORMAT, Store
from bristolbay.web.classes.upgrade import form_of
from bristolbay.web.guards import RefusalError
from bristolbay.web.json_objects import Json
from bristolbay.web.menu import chosen_scenario
from bristolbay.web.workers import Worker
from bristolbay.world import limits
from bristolbay.world.errors import InputError, choose
from bristolbay.world.io.settings import as_tables, require_format, setting, structure
from bristolbay.world.machine import usable_cores

TITLE = 80  # Characters.
EXPORTS = ("bristolbay class", "bristolbay course")  # Of one activity, and of them all.


@frozen
class Activity:
    """What is carried to another year."""

    plan: ClassPlan = setting("What is played.")
    weights: Weights | None = setting("Its part in the grade.", None)


class Office:
    ANYWHERE = ("classes", "upload", "qr", "new_course", "import_course")
    IN_A_COURSE = ("desk", "create", "copy", "export", "delete", "remove", "grades")
    FOR_AN_ACTIVITY = ("form", "edit", "assignment")

    def __init__(self, store: Store) -> None:
        slow = [Worker(guards.PLAYERS, gentle=True) for _ in range(min(usable_cores(), 4))]
        self.store, self.workers = store, Workers(Worker(2_000, brief=True), slow)
        self.courses = {code: Course(code, store) for code in store.plans("course")}
        self._plans, self._rooms = store.plans("class"), dict[str, Room]()

    def room(self, code: str) -> Room | None:
        if (plan := self._plans.get(code)) and code not in self._rooms:
            kind = SharedRoom if plan["kind"] == "shared" else SealedRoom
            self._rooms[code] = kind(code, self.courses[plan["course"]], self.workers)
        return self._rooms.get(code)

    def _rooms_of(self, course: Course) -> list[Room]:
        codes = [code for code, plan in self._plans.items() if plan["course"] == course.code]
        return [room for room in map(self.room, codes) if room]

    def assisted_with(self, key: str) -> Course | None:
        wanted = digest(key)
        return next((c for c in self.courses.values() if c.facts.get("assistant") == wanted), None)

    def status(self, course: Course, student: str) -> Json:
        """A student's list of what there is to do."""
        activities = [
            {"code": room.code, "title": room.plan["title"], **room.standing(student)}
            for room in self._rooms_of(course)
            if not room.flag("hidden")
        ]
        name = course.students[student]["name"]
        return course.door() | {"name": name, "activities": activities, "askAgainIn": 5}

    # Outside any course. An assistant sees only the course that they assist in.

    async def classes(self, assisted: Course | None) -> Json:
        courses = {c.code: c.title for c in ([assisted] if assisted else self.courses.values())}
        listed = [
            {"code": code} | {key: plan[key] for key in ("title", "kind", "course")}
            for code, plan in self._plans.items()
            if plan["course"] in courses
        ]
        return await self.workers.quick.run(preparation.menu) | {
            "classes": listed[::-1],
            "courses": [{"code": code, "title": title} for code, title in courses.items()][::-1],
            "assistant": bool(assisted),
        }

    async def upload(self, asked: ClassRequest) -> Json:
        """What some files offer the form. ``text`` is the scenario that it has so far."""
        guards.require_affordable_text(asked.text, many_seasons=True)
        if asked.files:
            scenario, plan = uploads.work_in(asked.files)
        else:
            scenario, plan = chosen_scenario(asked.text), {}
        found: Json = {"scenario": scenario and preparation.outline(scenario), "plan": plan}
        source = found["scenario"]["source"] if scenario else asked.text
        if tables := {n: c for n, c in asked.files.items() if not n.lower().endswith(".toml")}:
            found |= await self.workers.slow[0].run(preparation.counted, source, tables)
        return found

    async def qr(self, asked: ClassRequest) -> Json:
        link = guards.typed(asked.text, "the link", 500)
        return {"rows": ["".join(map(str, row)) for row in segno.make_qr(link).matrix]}

    async def new_course(self, asked: ClassRequest) -> Json:
        return await self._open(asked, asked.name, [])

    async def import_course(self, asked: ClassRequest) -> Json:
        """An export's activities, without its students or their work."""
        whole = parsed(asked.text, "the file")
        if not isinstance(whole, dict) or whole.get("kind") not in EXPORTS:
            raise InputError("the file is not an exported course")
        require_format(whole.get("format"), FORMAT, "the file")
        if whole["format"] == 1:
            old = structure(whole.get("class"), dict[str, Any], "the file: class")
            form = form_of(structure(old.get("plan"), dict[str, Any], "the file: class.plan"))
            return await self._open(asked, form.title, [Activity(evolve(form, seed=None))])
        activities = structure(whole.get("activities"), tuple[Activity, ...], "the file")
        return await self._open(asked, str(whole.get("title", "")), activities)

    async def _open(self, asked: ClassRequest, title: str, activities: Sequence[Activity]) -> Json:
        """A new course. Students cannot see its activities until they are published."""
        facts = {"plan": {"title": guards.typed(title, "a title", TITLE)}}
        code = asked.drawn("course", CODE_LENGTH)
        added = {
            asked.drawn(str(number), CODE_LENGTH): await self._copied(activity, code)
            for number, activity in enumerate(activities)
        }
        self._add({code: {"course": facts}} | added)
        return {"code": code}

    def _add(self, new: dict[str, Json]) -> None:
        """Courses and activities by code: all of them, or none. A repeat adds nothing."""
        in_use = [code in self.courses or code in self._plans for code in new]
        if all(in_use):
            return
        if any(in_use):
            raise RefusalError(409, "a code that was drawn is in use; try again")
        plans = {code: each["class"]["plan"] for code, each in new.items() if "class" in each}
        if any(plan["course"] not in (*self.courses, *new) for plan in plans.values()):
            raise RefusalError(404, "this course has been deleted")
        courses = len(self.courses) + len(new) - len(plans)
        if max(courses, len(self._plans) + len(plans)) > guards.CLASSES:
            raise RefusalError(409, f"a server holds at most {guards.CLASSES} classes; delete one")
        self.store.save(new)
        self._plans |= plans
        self.courses |= {code: Course(code, self.store) for code in new if code not in plans}

    async def _prepared(self, form: ClassPlan | None, course: str) -> Json:
        """An activity's records."""
        if not form:
            raise InputError("the request: plan: is missing")
        if form.kind == "campaign" and form.seasons < 2:
            raise InputError("a campaign needs at least 2 years")
        if form.rule:
            choose("rule", form.rule.partition("(")[0][:80], RULES)
        if len(form.questions or ()) > guards.QUESTIONS:
            raise InputError(f"a season may have at most {guards.QUESTIONS} questions")
        guards.require_affordable_text(form.scenario, many_seasons=True)
        form = evolve(
            form,
            title=guards.typed(form.title, "a title", TITLE),
            brief=guards.paragraph(form.brief, "the brief", needed=False),
            seasons=1 if form.kind in ("lesson", "shared") else form.seasons,
        )
        if form.questions:
            tidy = [evolve(q, text=guards.paragraph(q.text, "a question")) for q in form.questions]
            form = evolve(form, questions=tuple(tidy))
        seed = secrets.randbelow(limits.SEED) if form.seed is None else form.seed
        plan, games = await self.workers.slow[0].run(preparation.prepare, form, seed)
        return {"class": {"plan": plan | {"course": course}}, "games": games}

    async def _copied(self, activity: Activity, course: str) -> Json:
        records = await self._prepared(activity.plan, course)
        records["class"] |= {
            "hidden": True,
            "weights": activity.weights and asdict(activity.weights),
        }
        return records

    def _activity(self, room: Room) -> Activity:
        form = structure(json.loads(room.saved("form")), ClassPlan, room.code)
        return Activity(form, Weights(**room.weights))

    # In a course. With a ``room``, the request named one of its activities.

    async def desk(self, asked: ClassRequest, course: Course, room: None) -> Json:
        return course.door() | {
            "locked": course.locked,
            "assisted": "assistant" in course.facts,
            "activities": [each.outline() for each in self._rooms_of(course)],
            "students": [course.outline(student) for student in course.students],
        }

    async def create(
        self, asked: ClassRequest, course: Course | None = None, room: Room | None = None
    ) -> Json:
        """Outside a course, the activity has one to itself, which is deleted with it."""
        home = course.code if course else asked.drawn("course", CODE_LENGTH)
        records = await self._prepared(asked.plan, home)
        records["class"]["hidden"] = not asked.on
        new = {(code := asked.drawn("activity", CODE_LENGTH)): records}
        if not course:
            title = records["class"]["plan"]["title"]
            new[home] = {"course": {"plan": {"title": title, "alone": True}}}
        self._add(new)
        return {"code": code}

    async def copy(self, asked: ClassRequest, course: Course, room: Room | None) -> Json:
        """With no students, work or deadline, and with new fish unless a seed was given."""
        if not room:
            activities = [self._activity(each) for each in self._rooms_of(course)]
            return await self._open(asked, asked.name, activities)
        code = asked.drawn("activity", CODE_LENGTH)
        self._add({code: await self._copied(self._activity(room), course.code)})
        return {"code": code}

    async def grades(self, asked: ClassRequest, course: Course, room: Room | None) -> Json:
        return grades(course, self._rooms_of(course))

    async def remove(self, asked: ClassRequest, course: Course, room: Room | None) -> Json:
        """From the whole course."""
        course.named(asked.student)
        for each in self._rooms_of(course):
            each.forget(asked.student)
        course.save(students={asked.student: None})
        return {}

    async def export(self, asked: ClassRequest, course: Course, room: Room | None) -> Json:
        """Everything but keys."""
        rooms = [room] if room else self._rooms_of(course)
        records = {each.code: self.store.records(each.code, games=True) for each in rooms}
        seats = room.records["seats"] if room else {}
        whole = {
            "kind": EXPORTS[0] if room else EXPORTS[1],
            "format": FORMAT,
            "code": (room or course).code,
            "title": course.title,
            "activities": [as_tables(self._activity(each)) for each in rooms],
            "students": {
                id: {fact: each[fact] for fact in each if fact != "key"} | seats.get(id, {})
                for id, each in course.students.items()
            },
        }
        return {"file": json.dumps(whole | (records[room.code] if room else {"records": records}))}

    async def delete(self, asked: ClassRequest, course: Course, room: Room | None) -> Json:
        rooms = self._rooms_of(course)
        whole = not room or (rooms == [room] and course.facts["plan"].get("alone"))
        gone: list[Room | Course] = [room] if room and not whole else [course, *rooms]
        self.store.delete([each.code for each in gone])
        for each in gone:
            each.deleted = True
            for index in (self.courses, self._plans, self._rooms):
                index.pop(each.code, None)
        return {}

    # For one activity

    async def form(self, asked: ClassRequest, room: Room) -> Json:
        form = self._activity(room).plan
        offer = preparation.outline(chosen_scenario(form.scenario))
        return {"plan": as_tables(form), "scenario": offer}

    async def edit(self, asked: ClassRequest, room: Room) -> Json:
        """Its code, deadline and weights stay. Seats are given out afresh."""
        records = await self._prepared(asked.plan, room.course.code)
        if room.started or self._rooms.get(room.code) is not room:
            raise RefusalError(409, "this activity has started, so copy it and edit the copy")
        old = self.store.records(room.code, games=True)
        records["games"] = dict.fromkeys(old["games"]) | records["games"]
        records["class"]["clock"] = None
        room.save(**records, seats=dict.fromkeys(old["seats"]))
        room.deleted, self._plans[room.code] = True, records["class"]["plan"]
        del self._rooms[room.code]
        return {"code": room.code}

    async def assignment(self, asked: ClassRequest, room: Room) -> Json:
        """One season of it as a file for the terminal. A secret seed stays secret."""
        form = self._activity(room).plan
        if form.kind != "seasons":
            raise InputError("only an assignment of seasons can be a file")
        same = ("title", "brief", "strategy", "district", "year", "rule", "aids")
        task = Assignment(**{key: getattr(form, key) for key in same})
        task = evolve(task, seed=1 if form.seed is None else form.seed)
        if form.real:
            task = evolve(task, counts="counts", year=form.real.year)
        questions = USUAL_QUESTIONS if form.questions is None else form.questions
        return {"file": assignment_text(task, chosen_scenario(form.scenario), questions)}
