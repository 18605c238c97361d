"""A sealed assignment. Each student plays alone, and the fish and the seed stay on the server."""

import math
import time
from collections.abc import Awaitable

import numpy as np

from bristolbay.analysis.game.calibration import StatedRange, calibration
from bristolbay.analysis.game.likeness import near_copies
from bristolbay.web import guards
from bristolbay.web.classes import sealed_games
from bristolbay.web.classes.asking import ClassRequest
from bristolbay.web.classes.room import Room, checked
from bristolbay.web.guards import RefusalError
from bristolbay.web.json_objects import Json
from bristolbay.world import limits
from bristolbay.world.errors import InputError


class SealedRoom(Room):
    """A season's record is under ``work``, and its saved game under ``games``, with one key.

    That key, with a question's number after it, is the key of its mark under ``marks``.
    """

    FOR_STUDENTS = (*Room.FOR_STUDENTS, "begin", "game", "why")
    FOR_TEACHER = (*Room.FOR_TEACHER, "release", "game", "deadline")
    FOR_TEACHER += ("answers", "answered_on", "mark", "return_marks")

    def _seasons(self, student: str) -> list[Json]:
        """Those that a student has begun."""
        keys = (f"{student}/{season}" for season in range(1, self.plan["seasons"] + 1))
        return [self.records["work"][key] for key in keys if key in self.records["work"]]

    def _endings(self, student: str) -> list[Json]:
        """Of the seasons that a student has finished."""
        return [work["ending"] for work in self._seasons(student) if work["ending"]]

    def _due(self, student: str) -> float | None:
        """An extension never shortens the time."""
        due = self.records["class"].get("due")
        return due and float(max(due, self.records["extensions"].get(student, 0)))

    def _late(self, student: str) -> bool:
        return time.time() > (self._due(student) or math.inf)

    def _require_open(self, student: str) -> None:
        if self.flag("released"):
            raise RefusalError(409, "the teacher has ended play, so no more moves are taken")
        if self._late(student):
            raise RefusalError(409, "the deadline has passed. Ask the teacher for an extension")

    def _playing(self, asked: ClassRequest, student: str) -> tuple[str, Json]:
        work = self.records["work"].get(key := f"{student}/{asked.season}")
        self._require_open(student)
        if not work or work["ending"] or work["day"] != asked.day:
            raise RefusalError(409, "that morning is over")
        return key, work

    def _owed(self, work: Json) -> list[Json]:
        """This morning's questions. One that fell on a quiet day before the run is asked later."""
        due = sum(day <= work["day"] for day in work["asked"])
        return list(self.plan["questions"][len(work["stated"]) : due])

    def _answers(self, student: str) -> list[Json]:
        """Each with its question, and with its mark and comment if it has them."""
        return [
            {
                "season": season,
                "question": number,
                "escapement": (work["ending"] or {}).get("escapement"),
            }
            | stated
            | self.records["marks"].get(f"{student}/{season}/{number}", {})
            for season, work in enumerate(self._seasons(student), start=1)
            for number, stated in enumerate(work["stated"], start=1)
        ]

    @property
    def started(self) -> bool:
        return bool(self.records["work"])

    @property
    def usual_weights(self) -> dict[str, float]:
        marked = any(question["points"] for question in self.plan["questions"])
        return ({"answers": 80} if marked else {}) | {"taking_part": 20, "score": 0}

    def shares(self) -> dict[str, dict[str, float | None]]:
        count, shares = self.plan["seasons"], {}
        points = [question["points"] for question in self.plan["questions"]]
        for student in self.course.students:
            finished = [work for work in self._seasons(student) if work["ending"]]
            scores = [work["ending"]["score"] for work in finished]
            never_asked = sum(sum(points[len(work["stated"]) :]) for work in finished)
            marks = [a.get("mark") for a in self._answers(student) if points[a["question"] - 1]]
            earned = sum(mark or 0 for mark in marks) / (count * sum(points) - never_asked or 1)
            shares[student] = {
                "answers": None if None in marks else earned,
                "taking_part": len(scores) / count,
                "score": sum(scores) / 100 / count,
            }
        return shares

    def standing(self, student: str) -> Json:
        state = f"{len(self._endings(student))} of {self.plan['seasons']} finished"
        closed = self.flag("released") or self._late(student)
        return {"state": f"Closed, with {state}" if closed else state, "due": self._due(student)}

    def forget(self, student: str) -> None:
        keys = dict.fromkeys(f"{student}/{n + 1}" for n in range(self.plan["seasons"]))
        marks = {key: None for key in self.records["marks"] if key.startswith(f"{student}/")}
        self.save(work=keys, games=keys, results=keys, marks=marks, extensions={student: None})

    # What a student may do

    async def status(self, asked: ClassRequest, student: str) -> Json:
        seasons, released = self._seasons(student), self.flag("released")
        lesson, shown = self.plan.get("teaching", {}), released or self.plan["own_fish"]
        finished = bool(seasons and seasons[-1]["ending"])
        return self.door() | {
            "name": self.name_of(student),
            "released": released,
            "due": self._due(student),
            "late": self._late(student),
            "count": self.plan["seasons"],
            "questions": len(self.plan["questions"]),
            "lesson": lesson and (lesson if finished else {"opening": lesson["opening"]}),
            "seasons": [
                {"day": work["day"], "done": bool(work["ending"]), "guess": work["guess"]}
                | {"ending": work["ending"] if shown else None, "stated": work["stated"]}
                for work in seasons
            ],
            "marked": self._marked(student) if self.flag("returned") else [],
        }

    def _marked(self, student: str) -> list[Json]:
        """The answers that the teacher has marked or commented on."""
        marked = []
        for answer in self._answers(student):
            if "mark" in answer:
                question = self.plan["questions"][answer["question"] - 1]
                own = {key: answer[key] for key in ("season", "reason", "mark", "comment")}
                marked.append(own | {"text": question["text"], "points": question["points"]})
        return marked

    async def begin(self, asked: ClassRequest, student: str) -> Json:
        key, seasons = f"{student}/{asked.season}", self._seasons(student)
        if key in self.records["work"]:
            return {}
        self._require_open(student)
        if asked.season > self.plan["seasons"] or asked.season != len(self._endings(student)) + 1:
            raise RefusalError(409, "the seasons are played in order")
        if self.plan["kind"] == "lesson" and asked.guess is None:
            raise InputError("a prediction is needed first")
        goes_on = seasons and self.plan["kind"] == "campaign"
        last = self.saved(f"{student}/{len(seasons)}") if goes_on else None
        part = "specification" if self.plan["own_fish"] or last else f"fish {asked.season}"
        job = (self.saved(part), student, self.name_of(student), asked.season, last)
        text, begun = await self.workers.quick.run(sealed_games.deal, self.plan, *job)
        if key not in self.records["work"] and student in self.course.students:
            blank: Json = {"stated": [], "own": [], "what_ifs": [], "last": None}
            self.save(work={key: {"guess": asked.guess} | blank | begun}, games={key: text})
        return {}

    async def morning(self, asked: ClassRequest, student: str) -> Json:
        key, work = self._playing(asked, student)
        reply = await self.workers.quick.run(sealed_games.morning, self.saved(key))
        return reply | {"asks": bool(owed := self._owed(work)), "questions": owed}

    async def move(self, asked: ClassRequest, student: str) -> Json:
        answers = [
            (guards.paragraph(each.text, "a reason", needed=False), each.lower, each.upper)
            for each in asked.answers or [asked]
        ]
        move = [asked.day, dict(asked.values), *(part for each in answers for part in each)]

        def is_made() -> bool:
            """Sent again, by a page that never heard the answer."""
            work = self.records["work"].get(f"{student}/{asked.season}", {})
            return bool(work.get("last") == move)

        if is_made():
            return {}
        key, work = self._playing(asked, student)
        owed = zip(self._owed(work), answers, strict=False)
        stated = work["stated"] + [_stated(asked.day, question, *each) for question, each in owed]
        later_questions = work["asked"][len(stated) :] if self.plan["wakes"] else []
        hours = checked(asked.values, work["choices"])
        job = (self.saved(key), hours, min(later_questions, default=None))
        text, own, after = await self.workers.quick.run(sealed_games.play, *job)
        work = self.records["work"].get(key, {})  # It came in time, even if it has waited since.
        if work.get("day") != asked.day:  # Another device has moved meanwhile.
            if is_made():
                return {}
            raise RefusalError(409, "that morning is over")
        after |= {"stated": stated, "own": work["own"] + [asked.day] * own}
        self.save(work={key: work | after | {"last": move}}, games={key: text})
        return {}

    async def what_if(self, asked: ClassRequest, student: str) -> Json:
        key, work = self._playing(asked, student)
        if any(question["range"] for question in self._owed(work)):
            raise RefusalError(403, "what if? is off this morning, since you are asked for a range")
        hours, text = checked(asked.values, work["choices"]), self.saved(key)
        with self.one_question(student):
            reply = await self.workers.slow_for(student).run(
                sealed_games.what_if,
                text,
                hours,
                asked.days,
                check=lambda: self._playing(asked, student),
            )
        if (work := self.records["work"].get(key, {})) and asked.day not in work["what_ifs"]:
            self.save(work={key: work | {"what_ifs": [*work["what_ifs"], asked.day]}})
        return reply

    async def game(self, asked: ClassRequest, student: str = "") -> Json:
        """A saved game, which holds the fish. The teacher may have anybody's, at any time."""
        if student and not self.flag("released"):
            raise RefusalError(403, "the teacher has not yet shown the fish")
        return {"game": self.saved(f"{student or asked.student}/{asked.season}")}

    async def why(self, asked: ClassRequest, student: str) -> Json:
        """The debrief of a student's own season. Like its game, it tells of the true fish."""
        text = (await self.game(asked, student))["game"]
        if not self.records["work"][f"{student}/{asked.season}"]["ending"]:
            raise RefusalError(409, "that season was not finished")
        with self.one_question(student):
            return await self.workers.slow_for(student).run(sealed_games.explained, text)

    # What the teacher may do

    async def desk(self, asked: ClassRequest) -> Json:
        return self.outline() | {
            "released": self.flag("released"),
            "returned": self.flag("returned"),
            "due": self.records["class"].get("due"),
            "count": self.plan["seasons"],
            "students": [
                self.listed(id)
                | {"extension": self.records["extensions"].get(id)}
                | {"seasons": [bool(work["ending"]) for work in self._seasons(id)]}
                for id in self.course.students
            ],
        }

    async def projector(self, asked: ClassRequest) -> Json:
        return self.door() | {"joined": sum("key" in s for s in self.course.students.values())}

    async def release(self, asked: ClassRequest) -> Json:
        """End play and show the fish, for good: further play would mean nothing."""
        return self.note(released=True)

    async def deadline(self, asked: ClassRequest) -> Json:
        """Everybody's, or one student's extension."""
        if not asked.student:
            return self.note(due=asked.due)
        self.course.named(asked.student)
        self.save(extensions={asked.student: asked.due})
        return {}

    async def answers(self, asked: ClassRequest) -> Json:
        answers = [
            each | {"student": student, "name": self.name_of(student)}
            for student in self.course.students
            for each in self._answers(student)
        ]
        answers.sort(key=lambda each: each["question"])
        return {
            "title": self.plan["title"],
            "questions": self.plan["questions"],
            "answers": answers,
        }

    def _answer_meant(self, asked: ClassRequest) -> Json:
        for each in self._answers(asked.student):
            if (each["season"], each["question"]) == (asked.season, asked.question):
                return each
        raise RefusalError(404, "there is no such answer")

    async def answered_on(self, asked: ClassRequest) -> Json:
        day = self._answer_meant(asked)["day"]
        text = self.saved(f"{asked.student}/{asked.season}")
        return await self.workers.quick.run(sealed_games.looking_back, text, day)

    async def mark(self, asked: ClassRequest) -> Json:
        self._answer_meant(asked)
        points = self.plan["questions"][asked.question - 1]["points"]
        limits.require_within("the mark", asked.mark or 0, 0, points)
        comment = guards.paragraph(asked.text, "a comment", needed=False)
        key = f"{asked.student}/{asked.season}/{asked.question}"
        self.save(marks={key: {"mark": asked.mark, "comment": comment}})
        return {}

    async def return_marks(self, asked: ClassRequest) -> Json:
        return self.note(returned=asked.on)

    async def marks(self, asked: ClassRequest) -> Json:
        """A row for each season begun, and for each student who has begun none."""
        finished = [key for key, work in self.records["work"].items() if work["ending"]]

        def result(key: str) -> Awaitable[Json]:
            return self.workers.slow_for(key).run(sealed_games.result, self.saved(key))

        if waiting := self.progress(finished, result):
            return waiting
        rows, copies = list[Json](), self._copies(finished)
        for id, each in self.course.students.items():
            if not (seasons := self._seasons(id)):
                rows.append({"student": each["name"], "status": "not begun"})
            overall = calibration([stated for work in seasons for stated in _ranges(work)])
            for season, work in enumerate(seasons, start=1):
                row = {"student": each["name"], "season": season, "status": "unfinished"}
                if work["ending"]:
                    key = f"{id}/{season}"
                    row |= _judged(work["ending"], self.records["results"][key], copies.get(key))
                row |= {"overruled_days": len(work["own"]), "what_ifs": len(work["what_ifs"])}
                row |= overall | ({} if work["guess"] is None else {"prediction": work["guess"]})
                for n, stated in enumerate(work["stated"], start=1):
                    row |= {f"{name}_{n}": stated[name] for name in ("reason", "lower", "upper")}
                rows.append(row)
        return {"rows": rows}

    def _copies(self, finished: list[str]) -> dict[str, str]:
        """Remarks by key. Students with their own fish have nothing to copy."""
        like: dict[str, list[str]] = {}
        for season in () if self.plan["own_fish"] else range(1, self.plan["seasons"] + 1):
            keys = [key for key in finished if key.endswith(f"/{season}")]
            hours = np.array([self.records["results"][key]["hours"] for key in keys])
            days = range(hours.shape[1] if keys else 0)
            own = np.array([np.isin(days, self.records["work"][key]["own"]) for key in keys])
            for one, other, shared in near_copies(hours, own):
                name = self.name_of(keys[other].partition("/")[0])
                like.setdefault(keys[one], []).append(f"{name} ({shared})")
        return {key: f"nearly the same hours as {', '.join(like[key][:10])}" for key in like}


def _stated(day: int, question: Json, text: str, lower: float | None, upper: float | None) -> Json:
    if not question["range"]:
        if not text:
            raise InputError("this morning needs an answer to its question")
        return {"day": day, "reason": text, "lower": None, "upper": None}
    if not text or lower is None or upper is None:
        raise InputError("this morning needs a reason, and both ends of your range")
    if lower > upper:
        raise InputError("the range's lower end is above its upper end")
    return {"day": day, "reason": text, "lower": lower, "upper": upper}


def _judged(ending: Json, result: Json, likeness: str | None) -> Json:
    """A finished season's columns in the marks."""
    flags = {"near-copy": likeness, "near-perfect": result["near_perfect"]}
    return {
        "status": ", ".join(name for name in flags if flags[name]) or "ok",
        "remark": "; ".join(filter(None, [*flags.values(), result["unfished"]])),
        "score": ending["score"],
        "rule_score": result["rule_score"],
        "escapement": ending["escapement"],
        "catch": ending["catch"],
    }


def _ranges(work: Json) -> list[StatedRange]:
    stated = [each for each in work["stated"] if work["ending"] and each["lower"] is not None]
    return [StatedRange(s["lower"], s["upper"], work["ending"]["escapement"]) for s in stated]
