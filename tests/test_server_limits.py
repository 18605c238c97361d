"""Requests that come twice or late, work that is too costly, and a server that must stop."""

import asyncio
import json
import os
import signal
import socket
import time
from unittest import mock

import httpx
import pytest
from classes import Server
from courses import QUESTIONS, RIVER, canvas, files
from golden.stored_classes import school

import bristolbay as bb
from bristolbay.web import guards, listening, server, workers
from bristolbay.web.classes import shared_room
from bristolbay.web.classes.course import Course
from bristolbay.web.classes.office import Office
from bristolbay.web.classes.school import School
from bristolbay.web.classes.sealed_room import SealedRoom
from bristolbay.web.classes.shared_room import SharedRoom
from bristolbay.web.classes.store import Store
from bristolbay.web.workers import Worker
from bristolbay.world.errors import InputError
from bristolbay.world.io.settings import as_tables

ONLY_READ = {"status", "morning", "practice", "debrief", "replay", "game", "desk", "projector"}
ONLY_READ |= {"marks", "answers", "answered_on", "grades", "export", "form", "assignment"}
ONLY_READ |= {"classes", "upload", "qr", "why"}


class BadNetwork:
    """Each request arrives twice at once, and again as if its reply were lost.

    All earlier ones then arrive again, late, and must change nothing.
    """

    def __init__(self, folder):
        self.folder, self.sent = folder, []
        self.school = School(Store(folder))

    def restart(self):
        self.school.store.database.close()
        self.school = School(Store(self.folder))

    def records(self):
        return self.school.store.database.execute("SELECT * FROM records").fetchall()

    async def arrive_late(self):
        before = self.records()
        for action, body in self.sent:
            await asyncio.gather(self.school.answer(action, body, ""), return_exceptions=True)
            assert self.records() == before, action

    async def __call__(self, action, code="", key=None, **fields):
        fields |= {"code": code, "key": self.school.store.secret if key is None else key}
        body, before = json.dumps(fields | {"token": os.urandom(16).hex()}), self.records()
        twice = await asyncio.gather(*(self.school.answer(action, body, "") for _ in range(2)))
        assert (after := self.records()) != before, action
        assert [await self.school.answer(action, body, "")] * 2 == twice, action
        assert self.records() == after, action
        await self.arrive_late()
        self.sent.append((action, body))
        return twice[0]

    async def read(self, action, code, key=None, **fields):
        fields |= {"code": code, "key": key or self.school.store.secret}
        return await self.school.answer(action, json.dumps(fields), "")


async def every_change(send):
    river = json.dumps(as_tables(bb.scenario(RIVER)))
    course = (await send("new_course", name="Fisheries"))["code"]
    plan = {"title": "Lab", "kind": "seasons", "scenario": river, "questions": QUESTIONS[:1]}
    lab = (await send("create", course, plan=plan))["code"]
    for brief in "AB":
        await send("edit", lab, plan=plan | {"brief": brief})
    together = (await send("create", course, plan=plan | {"kind": "shared", "seconds": 0}))["code"]
    await send("roll", course, files=files(book_csv=canvas(2)))
    await send("join", together, "", name="07000")
    await send("join", together, "", name="07001")
    ann, bo = (each["id"] for each in (await send.read("desk", course))["students"])
    for n in (0, 1):  # Each of these could undo the next.
        key = (await send("new_key", course, student=ann))["key"]
        await send("assistant", course)
        await send("lock", course, on=not n)
        await send("extra_time", course, student=ann, extra=10 + n)
        await send("publish", lab, on=bool(n))
        await send("weigh", lab, weights={"score": n})
        await send("deadline", lab, due=1e10 + n)
        await send("return_marks", lab, on=not n)
        await send("timer", together, seconds=600 + n)
        await send("pause", together, on=not n)
        await send("reseat", together, student=ann, seat="Estuary manager", bay=2 - n)
    await send("begin", lab, key)
    for day in range((await send.read("status", lab, key))["seasons"][0]["day"], 6):
        await send("move", lab, key, day=day, text="Late.")
    for mark in (1, 2):
        await send("mark", lab, student=ann, mark=mark)
    await send("release", lab)
    await send("start", together)
    await send("petition", together, key, seat="Estuary manager", text="Open")
    await send("spring", together, place="Heron")
    await send("move", together, key, values={"Estuary": 6})
    await send("advance", together)
    await send("finish", together)
    copy = (await send("copy", lab))["code"]
    await send("delete", copy)
    await send("copy", course, name="Next year")
    await send("import_course", text=(await send.read("export", course))["file"])
    await send("remove", course, student=bo)
    send.restart()
    await send.arrive_late()
    assert (await send.read("status", lab, key))["name"] == "Núñez0, Ada"


def test_every_change_is_safe_to_repeat_to_delay_and_to_lose_the_reply_to(monkeypatch, tmp_path):
    async def after_a_moment(_, job, *arguments):
        await asyncio.sleep(0)
        return job(*arguments)

    monkeypatch.setattr(Worker, "_submit", after_a_moment)
    monkeypatch.setattr(shared_room, "PREPARE_AFTER", 3600)
    monkeypatch.setattr(guards.RateLimit, "SECONDS", 0)
    asyncio.run(every_change(send := BadNetwork(tmp_path)))
    actions = {*Office.ANYWHERE, *Office.IN_A_COURSE, *Office.FOR_AN_ACTIVITY, *Course.FOR_TEACHER}
    for room in (SealedRoom, SharedRoom):
        actions |= {*room.FOR_STUDENTS, *room.FOR_TEACHER}
    assert actions - {action for action, _ in send.sent} == ONLY_READ | {"what_if"}


def test_uploads_past_a_limit_are_refused_before_any_worker_is_asked(tmp_path, monkeypatch):
    long = json.dumps(as_tables(bb.scenario("realistic", {"season.days": 330})))
    stocks = "".join(f"[stocks.S{n}]\n" for n in range(21))
    with school(tmp_path) as teacher, mock.patch.object(Worker, "_submit", None):
        trial = teacher.http.post("ask", json={"ask": "trial", "scenario": long, "rule": "planner"})
        assert trial.status_code == 413 and "with 8 stocks" in trial.text
        teacher("create", 413, plan={"title": "T", "scenario": long})
        for upload, words in [
            (files(a_toml="[season]\ndays = 330"), "too much work"),
            (files(a_toml=stocks), "at most 20 stocks"),
            (files(a_toml="#" * 200_001), "200,000 bytes"),
            (files(a_csv="1" * 3_000_000), "4,000,000 bytes"),
            (files(a_xlsx="PK"), "as CSV"),
            (files(**{f"{n}_csv": "" for n in range(21)}), "at most 20 files"),
            (files(a_toml='base = "b.toml"'), "must be a preset"),
            (files(a_toml='[assignment]\nscenario = "../b.toml"'), "choose its scenario"),
            (files(a_toml='population.draws = "mine"'), "names another file"),
            (files(a_toml='management.rule = "a.py:f"'), "cannot run code"),
        ]:
            assert words in teacher.post("upload", files=upload).json()["error"]
        monkeypatch.setattr(guards, "HELD_BYTES", 0)
        teacher("upload", 503, files=files(a_csv="1" * 200_000))
        teacher("qr", text="A small request is still answered.")


def test_a_job_is_stopped_if_its_sender_leaves_or_it_runs_too_long(monkeypatch):
    class Leaver:
        async def receive(self):
            await asyncio.sleep(0.1)

    async def jobs():
        first = await worker.run(os.getpid)
        with pytest.raises(server.ClientDisconnect):
            await server._while_wanted(Leaver(), worker.run(time.sleep, 600))
        assert await worker.run(os.getpid) != first
        monkeypatch.setattr(workers, "LONGEST_SECONDS", 0.1)
        with pytest.raises(InputError, match="too much work"):
            await worker.run(time.sleep, 600)

    monkeypatch.setattr(workers, "GRACE_SECONDS", 0)
    worker = Worker(3)
    asyncio.run(jobs())
    worker.close()


def test_a_closed_listener_is_opened_again_and_sends_without_delay():
    async def visit():
        serving = asyncio.create_task(running.serve([listener]))
        while not running.started:
            await asyncio.sleep(0.01)
        running.servers[0].close()  # As asyncio does on Windows.
        while running.listener is listener:
            await asyncio.sleep(0.01)
        async with httpx.AsyncClient(trust_env=False) as http:
            assert (await http.get(f"http://127.0.0.1:{port}/class/")).status_code == 200
        assert running.listener.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
        running.should_exit = True
        await serving

    listener = listening.listen("127.0.0.1", 0)
    port, running = listener.getsockname()[1], listening.Server(server.application(), listener)
    asyncio.run(asyncio.wait_for(visit(), 60))


@pytest.mark.skipif(os.name == "nt", reason="needs signals")
def test_ctrl_c_ends_a_running_job_and_prints_nothing(tmp_path, capfd):
    body = json.dumps({"ask": "trial", "scenario": "modern", "rule": "planner"})
    with Server(tmp_path) as running, socket.create_connection(("127.0.0.1", running.port)) as line:
        line.sendall(
            f"POST /ask HTTP/1.1\r\nHost: x\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode()
        )
        httpx.get(running.address, timeout=60)  # By now the job has been given out.
        running.process.send_signal(signal.SIGINT)
        assert b" 503 " in line.recv(100) and running.process.wait(60) == 0
    assert capfd.readouterr().err == ""


def test_a_read_only_folder_is_called_that(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # Permissions do not bind root.
    with pytest.raises(InputError, match="it is read-only"):
        Store(tmp_path)
