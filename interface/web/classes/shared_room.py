"""A class that plays one shared season, in one or more bays, all on the same morning.

The bays keep in step because they have the same fish: one that ran ahead would give them away.
"""

import asyncio
import json
import math
import time
from collections import Counter
from collections.abc import Awaitable, Hashable
from contextlib import suppress
from functools import partial
from operator import itemgetter

from attrs import asdict, evolve

from bristolbay.analysis.game.stakes import PlantPrices
from bristolbay.scenarios.play.shared_season import Mishap, Stint
from bristolbay.web import guards
from bristolbay.web.classes import shared_bays
from bristolbay.web.classes.asking import ClassRequest
from bristolbay.web.classes.course import Course
from bristolbay.web.classes.room import Room, Workers, checked
from bristolbay.web.classes.shared_bays import BayLog
from bristolbay.web.guards import RefusalError
from bristolbay.web.json_objects import Json
from bristolbay.web.workers import Worker
from bristolbay.world.errors import InputError, choose

STATUSES_A_SECOND = 80  # In a larger class, each page asks less often.
PREPARE_AFTER = 0.5  # Seconds in which pages fetch a new morning, before its futures are begun.


class SharedRoom(Room):
    """A move names its ``team``: those who held the seat when it was made. It counts for them."""

    FOR_STUDENTS = (*Room.FOR_STUDENTS, "petition", "debrief", "replay", "practice")
    FOR_TEACHER = (*Room.FOR_TEACHER, "advance", "finish", "pause", "timer", "reseat", "spring")
    FOR_TEACHER += ("start", "debrief", "replay")

    def __init__(self, code: str, course: Course, workers: Workers) -> None:
        super().__init__(code, course, workers)
        self.seated: dict[str, Json] = self.records["seats"]  # Each student's bay and seat.
        self.seats: dict[str, Json] = self.plan["seats"]
        self._season = self.saved("season")
        self._dawn = self._paused_at = time.monotonic()  # A restart starts the timer again.
        self._replies: dict[Hashable, Json] = {}  # To this morning's what ifs, or to practice.

    # The clock

    @property
    def clock(self) -> Json:
        lobby = {"stage": "lobby", "day": 0, "paused": False, "seconds": self.plan["seconds"]}
        return lobby | dict(self.records["class"].get("clock", {}))

    @property
    def stage(self) -> str:
        """One of "lobby", "playing" and "over", in that order."""
        return str(self.clock["stage"])

    @property
    def today(self) -> int:
        return int(self.clock["day"])

    def _set_clock(self, **changes: object) -> None:
        self.note(clock=self.clock | changes)

    def _restart_timer(self) -> None:
        self._dawn = self._paused_at = time.monotonic()

    def _day_after(self, today: int) -> int:
        later = (day for day in self.plan["mornings"] if day > today)
        return int(next(later, self.plan["days"]))

    def _go_to(self, day: int) -> None:
        self._set_clock(day=day, stage="playing" if day < self.plan["days"] else "over")
        self._restart_timer()
        self._replies.clear()
        self._preparing = [
            asyncio.create_task(self._prepare_futures(worker, day)) for worker in self.workers.slow
        ]

    def _seconds_left(self, extra: int = 0) -> int | None:
        """For a student with ``extra`` percent of time."""
        clock = self.clock
        if clock["stage"] != "playing" or clock["paused"] or not clock["seconds"]:
            return None
        allowed = clock["seconds"] * (1 + extra / 100)
        return int(max(math.ceil(self._dawn + allowed - time.monotonic()), 0))

    def _extra(self, student: str) -> int:
        return int(self.course.students[student].get("extra", 0))

    def _move_of(self, student: Json, day: int) -> Json | None:
        return self.records["moves"].get(f"{student['bay']}/{day}/{student['seat']}")

    def _tick(self) -> Json:
        """End the morning if its time is up, or if all who are here are ready. Say how it stands.

        Nobody is ready while waiting for a *what if?*. Pages ask every second or two, so no timer
        runs in an empty room.
        """
        clock, ready, awaited, extra = self.clock, set(), set(), 0
        for id, each in self.seated.items():
            if self._move_of(each, clock["day"]):
                ready.add((each["bay"], each["seat"]))
            elif self.is_here(id):
                awaited.add((each["bay"], each["seat"]))
                extra = max(extra, self._extra(id))
        running = clock["stage"] == "playing" and not clock["paused"]
        all_ready = ready and not awaited and not self._asking
        if running and (self._seconds_left(extra) == 0 or all_ready):
            with suppress(RefusalError):  # On a full disk, the morning goes on.
                self._go_to(self._day_after(self.today))
                return self._tick()
        mornings, today = self.plan["mornings"], clock["day"]
        return clock | {
            "date": self.plan["dates"][today],
            "morning": sum(day <= today for day in mornings),
            "mornings": len(mornings),
            "secondsLeft": self._seconds_left(),
            "ready": len(ready),
            "awaited": len(awaited),
            "mishaps": [m for m in self._mishaps() if m["felt"] <= today < m["felt"] + m["days"]],
        }

    def _mishaps(self) -> list[Json]:
        """Each with the morning on which it is first ``felt``. A tower's counts come late."""
        mishaps = []
        for each in [*self.plan["events"], *self.records["mishaps"].values()]:
            lag = self.plan["lags"][each["place"]] if each["kind"] == "tower" else 0
            mishaps.append(each | {"firstDate": self.plan["dates"][0], "felt": each["day"] + lag})
        return mishaps

    def _require_morning(self, day: int) -> None:
        if self.stage == "lobby":
            raise RefusalError(409, "the season has not begun")
        if self.stage == "over":
            raise RefusalError(409, "the season is over")
        if day != self.today:
            raise RefusalError(409, "that morning is over")

    # Seats

    @property
    def bays(self) -> int:
        return int(max([self.plan["bays"], *(each["bay"] for each in self.seated.values())]))

    def door(self) -> Json:
        roles = [seat["role"] for seat in self.seats.values()]
        return super().door() | {"roles": list(dict.fromkeys(roles))}

    def admit(self, student: str, role: str = "") -> None:
        """Whoever comes after the season has no seat, and can still see the debrief."""
        super().admit(student)
        if student not in self.seated and self.stage != "over":
            self.save(seats={student: self._place(role)})

    def _place(self, role: str) -> Json:
        """A free seat in the emptiest bay: of the role asked for, or else of its emptiest role."""
        taken = {(each["bay"], each["seat"]) for each in self.seated.values()}
        people = Counter(bay for bay, _ in taken)
        held = Counter((bay, self.seats[seat]["role"]) for bay, seat in taken)
        free = [
            (bay > self.bays, seat["role"] != role, people[bay], bay, held[bay, seat["role"]], n)
            for bay in range(1, min(self.bays + 1, guards.BAYS) + 1)
            for n, (name, seat) in enumerate(self.seats.items())
            if (bay, name) not in taken
        ]
        if not free:  # Newcomers then join teams.
            bay, number = divmod(len(self.seated), len(self.seats))
            return {"bay": bay % guards.BAYS + 1, "seat": list(self.seats)[number]}
        *_, bay, _, number = min(free)
        return {"bay": bay, "seat": list(self.seats)[number]}

    def _holders(self, bay: int, seated: dict[str, Json]) -> dict[str, list[str]]:
        names: dict[str, list[str]] = {seat: [] for seat in self.seats}
        for student, each in seated.items():
            if each["bay"] == bay:
                names[each["seat"]].append(self.name_of(student))
        return names

    def _seat_of(self, student: str) -> Json:
        if student not in self.seated:
            raise RefusalError(409, "the season is over")
        return self.seated[student]

    @property
    def started(self) -> bool:
        return self.stage != "lobby"

    @property
    def usual_weights(self) -> dict[str, float]:
        return {"taking_part": 20}

    def shares(self) -> dict[str, dict[str, float | None]]:
        moves = self.records["moves"].values()
        mornings = len({move["day"] for move in moves}) or 1
        moved = Counter(id for id, _ in {(id, m["day"]) for m in moves for id in m["team"]})
        return {id: {"taking_part": moved[id] / mornings} for id in self.course.students}

    def standing(self, student: str) -> Json:
        states = {"lobby": "Not begun", "playing": "Being played now", "over": "Over"}
        return {"state": states[self.stage], "due": None}

    def forget(self, student: str) -> None:
        """The seat goes back to its rule. Moves already made are history, and stay."""
        self.save(seats={student: None})

    def _moves_in(self, bay: int) -> list[Json]:
        """Those of the mornings that are over. Today's are nobody else's business yet."""
        day = self.today
        return [m for m in self.records["moves"].values() if m["bay"] == bay and m["day"] < day]

    def _log(self, bay: int) -> BayLog:
        day, moves = self.today, dict[int, dict[str, dict[str, float]]]()
        for move in self._moves_in(bay):
            moves.setdefault(move["day"], {})[move["seat"]] = move["values"]
        mishaps = [Mishap(**m) for m in self.records["mishaps"].values() if m["day"] <= day]
        prices = PlantPrices(**self.plan["prices"])
        return BayLog(f"{self.code}/{bay}", self._season, day, moves, mishaps, prices)

    # What a student may do

    async def status(self, asked: ClassRequest, student: str) -> Json:
        clock = self._tick()
        clock["secondsLeft"] = self._seconds_left(self._extra(student))
        me = self.seated.get(student) or {"bay": 1, "seat": next(iter(self.seats))}
        move = self._move_of(me, clock["day"])
        earlier = [day for day in self.plan["mornings"] if day < clock["day"]]
        return self.door() | {
            "name": self.name_of(student),
            **me,
            "clock": clock,
            "role": self.seats[me["seat"]]["role"],
            "askAgainIn": max(1, len(self.seated) / STATUSES_A_SECOND),
            "moved": bool(move),
            "move": move and {"values": move["values"], "own": move["student"] == student},
            "missed": earlier[-1] if earlier and not self._move_of(me, earlier[-1]) else None,
            "holders": self._holders(me["bay"], self.seated),
            "petitions": [
                each
                for each in self.records["petitions"].values()
                if each["bay"] == me["bay"] and me["seat"] in (each["from"], each["to"])
            ][-12:],
        }

    async def morning(self, asked: ClassRequest, student: str) -> Json:
        if self.stage == "over":
            raise RefusalError(409, "the season is over")
        bay, seat = self.seated[student]["bay"], self.seated[student]["seat"]
        said = [
            {k: m[k] for k in ("day", "seat", "text")} for m in self._moves_in(bay) if m["text"]
        ]
        reply = await self.workers.quick.run(shared_bays.morning, self._log(bay), seat)
        return reply | {"announcements": said[-6:], "seats": self.seats}

    async def practice(self, asked: ClassRequest, student: str) -> Json:
        """A morning at the height of the run. After a move, the next one. Nothing is saved."""
        if self.started:
            raise RefusalError(409, "the season has begun")
        seat, mornings = self.seated[student]["seat"], self.plan["mornings"]
        day, moves = mornings[len(mornings) // 2], {}
        if asked.day:
            moves = {day: {seat: checked(asked.values, self.seats[seat]["choices"])}}
            day += 1
        question = ("practice", seat, json.dumps(moves))
        if not (reply := self._replies.get(question)):
            log = evolve(self._log(1), day=day, moves=moves)
            reply = await self.workers.slow_for(student).run(shared_bays.practice, log, seat)
        if not moves:
            self._replies[question] = reply
        return reply | {"announcements": [], "seats": self.seats}

    async def move(self, asked: ClassRequest, student: str) -> Json:
        me = self._seat_of(student)
        if asked.seat and (asked.bay, asked.seat) != (me["bay"], me["seat"]):
            raise RefusalError(409, "the teacher has moved you to another seat")
        seat = self.seats[me["seat"]]
        text = guards.typed(asked.text, "a sentence", guards.SENTENCE, needed=False)
        if text and seat["role"] != "manager":
            raise InputError("only a manager's announcement carries a sentence")
        move = {"bay": me["bay"], "day": asked.day, "seat": me["seat"], "student": student}
        move |= {"values": checked(asked.values, seat["choices"]), "text": text}
        if (made := self._move_of(me, asked.day)) and move.items() <= made.items():
            return {}  # Sent again, by a page that never heard the answer.
        self._require_morning(asked.day)
        if made:
            raise RefusalError(409, "this seat has already moved this morning")
        move["team"] = [id for id, each in self.seated.items() if each == me]
        self.save(moves={f"{me['bay']}/{asked.day}/{me['seat']}": move})
        self._tick()
        return {}

    async def petition(self, asked: ClassRequest, student: str) -> Json:
        me, petitions = self._seat_of(student), self.records["petitions"]
        managers = [name for name, seat in self.seats.items() if seat["role"] == "manager"]
        petition = {"bay": me["bay"], "day": asked.day, "from": me["seat"]}
        petition["to"] = choose("manager", asked.seat, managers)
        petition["text"] = guards.typed(asked.text, "a petition", guards.SENTENCE)
        keys = [f"{me['bay']}/{asked.day}/{me['seat']}/{n}" for n in range(guards.PETITIONS)]
        if petition not in map(petitions.get, keys):
            self._require_morning(asked.day)
            if keys[-1] in petitions:
                raise RefusalError(429, f"a seat may send {guards.PETITIONS} petitions a morning")
            self.save(petitions={next(key for key in keys if key not in petitions): petition})
        return {}

    async def what_if(self, asked: ClassRequest, student: str) -> Json:
        me = self._seat_of(student)
        self._require_morning(asked.day)
        if self.seats[me["seat"]]["role"] != "manager":
            raise InputError("only a manager can ask what if?")
        hours = checked(asked.values, self.seats[me["seat"]]["choices"])
        question = me["bay"], me["seat"], asked.day, tuple(hours.items()), asked.days
        if question not in self._replies:
            with self.one_question(student):
                self._replies[question] = await self.workers.slow_for(me["bay"]).run(
                    shared_bays.what_if,
                    self._log(me["bay"]),
                    me["seat"],
                    hours,
                    asked.days,
                    check=partial(self._require_morning, asked.day),
                )
        return self._replies[question]

    async def _prepare_futures(self, worker: Worker, day: int) -> None:
        """Imagine the futures of a worker's bays in short steps. It takes questions in between."""
        await asyncio.sleep(PREPARE_AFTER)
        managed = {
            each["bay"]
            for id, each in self.seated.items()
            if self.seats[each["seat"]]["role"] == "manager" and self.is_here(id)
        }
        check = partial(self._require_morning, day)
        with suppress(InputError):  # The morning has ended, or a question will show the fault.
            for bay in sorted(bay for bay in managed if self.workers.slow_for(bay) is worker):
                log = self._log(bay)
                while await worker.run(shared_bays.prepare_futures, log, check=check):
                    await self.workers.quick.until_idle()  # Students' mornings come first.

    # What the teacher may do

    async def desk(self, asked: ClassRequest) -> Json:
        clock = self._tick()
        said = [m | {"from": m["seat"]} for m in self.records["moves"].values() if m["text"]]
        messages = sorted([*said, *self.records["petitions"].values()], key=itemgetter("day"))
        return self.outline() | {
            "clock": clock,
            "firstDate": self.plan["dates"][0],
            "bays": self.bays,
            "seats": list(self.seats),
            "places": self.plan["places"],
            "sprung": self._mishaps(),
            "students": [
                self.listed(id) | each | {"moved": bool(self._move_of(each, clock["day"]))}
                for id, each in self.seated.items()
            ],
            "messages": [
                {key: each.get(key) for key in ("bay", "day", "from", "to", "text")}
                for each in messages[-20:]
            ],
        }

    async def projector(self, asked: ClassRequest) -> Json:
        """Nothing of the fish, of anybody's move, or of anything that a student typed."""
        clock = self._tick()
        bays = [dict.fromkeys(self.seats, "rule") for _ in range(self.bays)]
        for each in self.seated.values():
            moved = self._move_of(each, clock["day"])
            bays[each["bay"] - 1][each["seat"]] = "ready" if moved else "held"
        return self.door() | {"clock": clock, "joined": len(self.seated), "bays": bays}

    async def start(self, asked: ClassRequest) -> Json:
        if self.stage == "lobby":
            self._go_to(0)
        return {}

    async def advance(self, asked: ClassRequest) -> Json:
        """End the morning that the desk is showing, unless it has just ended by itself."""
        if self.stage == "playing" and asked.day == self.today:
            self._go_to(self._day_after(self.today))
        return {}

    async def finish(self, asked: ClassRequest) -> Json:
        if self.stage != "over":
            self._go_to(self.plan["days"])
        return {}

    async def pause(self, asked: ClassRequest) -> Json:
        """The timer goes on from where it was."""
        if asked.on != self.clock["paused"]:
            self._set_clock(paused=asked.on)
            now = time.monotonic()
            self._dawn += 0 if asked.on else now - self._paused_at
            self._paused_at = now
        return {}

    async def timer(self, asked: ClassRequest) -> Json:
        if asked.seconds != self.clock["seconds"]:
            self._set_clock(seconds=asked.seconds)
            self._restart_timer()
        return {}

    async def reseat(self, asked: ClassRequest) -> Json:
        """Students who share a seat are a team, and the first to move does so for all."""
        self.course.named(asked.student)
        if self.stage == "over":
            raise RefusalError(409, "the season is over, so the seats stay as they were")
        seat = {"bay": asked.bay, "seat": choose("seat", asked.seat, self.seats)}
        self.save(seats={asked.student: seat})
        return {}

    async def spring(self, asked: ClassRequest) -> Json:
        """A mishap in every bay, from the next morning."""
        place = choose("place", asked.place, self.plan["places"][asked.mishap])
        mishap = Mishap(asked.mishap, place, asked.days, self._day_after(asked.day))
        key, sprung = f"{mishap.kind}/{place}", self.records["mishaps"]
        if sprung.get(key) == asdict(mishap):
            return {}
        self._require_morning(asked.day)
        if mishap.day >= self.plan["days"]:
            raise InputError("this is the last morning")
        if key in sprung:
            raise InputError(f"{place} has had its mishap for this season")
        self.save(mishaps={key: asdict(mishap)})
        return {}

    # Afterwards

    def _require_over(self) -> None:
        if self.stage != "over":
            raise RefusalError(409, "the season is not over")

    def _parts(self) -> dict[str, Json]:
        """Where each student made most moves, or else sat, and the ``days`` of those moves.

        A part is ``whole`` if it has all of that seat's moves.
        """
        made: dict[tuple[int, str], list[Json]] = {}
        places: dict[str, Counter[tuple[int, str]]] = {id: Counter() for id in self.seated}
        for move in self.records["moves"].values():
            made.setdefault(place := (move["bay"], move["seat"]), []).append(move)
            for student in places.keys() & move["team"]:
                places[student][place] += 1
        parts = {}
        for student, me in self.seated.items():
            counts = places[student]
            bay, seat = max([(me["bay"], me["seat"]), *counts], key=lambda place: counts[place])
            moves = made.get((bay, seat), [])
            days = [move["day"] for move in moves if student in move["team"]]
            whole = len(days) == len(moves)
            parts[student] = {"bay": bay, "seat": seat, "days": days, "whole": whole}
        return parts

    def _outcome(self, student: str, part: Json) -> Json:
        """A student who had no hand in a seat's moves has no stake in them."""
        result, seat = self.records["results"][str(part["bay"])], part["seat"]
        stake = result["stakes"].get(seat) if part["whole"] or part["days"] else None
        of_the_seat = result["effects"].get(seat, {}).get(seat, 0.0)
        lead = of_the_seat if part["whole"] else result.get("leads", {}).get(student, 0.0)
        return part | {"stake": stake, "lead": lead}

    async def debrief(self, asked: ClassRequest, student: str = "") -> Json:
        self._require_over()
        parts = self._parts()
        bays = range(1, max([self.bays, *(part["bay"] for part in parts.values())]) + 1)

        def result(bay: str) -> Awaitable[Json]:
            stints = {
                id: Stint(part["seat"], part["days"])
                for id, part in parts.items()
                if part["bay"] == int(bay) and part["days"] and not part["whole"]
            }
            worker = self.workers.slow_for(int(bay))
            return worker.run(shared_bays.result, self._log(int(bay)), stints)

        if waiting := self.progress(["0", *map(str, bays)], result):
            return waiting
        results = self.records["results"]
        played = {id: part for id, part in parts.items() if part["whole"] or part["days"]}
        return {
            "rules": results["0"],  # Nobody sits in bay 0.
            "bays": [results[str(b)] | {"holders": self._holders(b, played)} for b in bays],
            "mishaps": self._mishaps(),
            "own": self._outcome(student, parts[student]) if student in parts else None,
        }

    async def replay(self, asked: ClassRequest, student: str = "") -> Json:
        self._require_over()
        return await self.workers.quick.run(shared_bays.replay, self._log(asked.bay))

    async def marks(self, asked: ClassRequest) -> Json:
        if "progress" in (debrief := await self.debrief(asked)):
            return debrief
        moves, rows = list(self.records["moves"].values()), []
        for student, part in self._parts().items():
            outcome = self._outcome(student, part)
            stake = outcome["stake"] or {"amount": None, "unit": ""}
            own = [move for move in moves if move["student"] == student]
            rows.append(
                {
                    "student": self.name_of(student),
                    "bay": part["bay"],
                    "seat": part["seat"],
                    "moves": len(own),
                    "stake": stake["amount"],
                    "unit": stake["unit"],
                    "lead_over_rule": outcome["lead"],
                    "announcements": " | ".join(move["text"] for move in own if move["text"]),
                }
            )
        return {"rows": rows}
