"""A real server on loopback, and clients, for the tests and the benchmark of classes."""

import json
import re
import subprocess
import sys
import time


class Server:
    """`bristolbay serve`, which can be killed and started again on the same port."""

    def __init__(self, data):
        self.data, self.port = data, 0
        self.start()

    def start(self):
        command = [sys.executable, "-m", "bristolbay", "serve", "--port", str(self.port)]
        self.process = subprocess.Popen(
            [*command, "--data", self.data], stdout=subprocess.PIPE, text=True
        )
        self.printed = "".join(self.process.stdout.readline() for _ in range(3))
        found = re.search(r"(http://127.0.0.1:(\d+)/)class/desk.html#(\S+)", self.printed)
        (self.desk, self.address, self.secret), self.port = found.group(0, 1, 3), int(found[2])

    def kill(self):
        self.process.kill()
        self.process.communicate()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()


class Person:
    """person("move", day=0) gives the reply, and insists on the status 200, or on `expect`."""

    def __init__(self, http, key="", code=""):
        self.http, self.key, self.code = http, key, code

    def post(self, action, **fields):
        body = json.dumps({"code": self.code, "key": self.key, **fields})
        return self.http.post(f"class/ask/{action}", content=body)

    def __call__(self, action, expect=200, **fields):
        response = self.post(action, **fields)
        assert response.status_code == expect, response.text
        return response.json()

    def when_ready(self, action):
        for _ in range(1200):
            if "progress" not in (reply := self(action)):
                return reply
            time.sleep(0.1)
        raise AssertionError(f"{action} never finished")

    def create(self, **plan):
        """The teacher, at the desk of a new class."""
        return Person(self.http, self.key, self("create", plan={"title": "Lab", **plan})["code"])

    def admit(self, name, role="", seat=None):
        """A student who has joined the teacher's class, and has perhaps been given a seat."""
        student = Person(
            self.http,
            Person(self.http, "", self.code)("join", name=name, role=role)["key"],
            self.code,
        )
        student.id = self("desk")["students"][-1]["id"] if seat is not False else None
        if seat:
            self("reseat", student=student.id, seat=seat)
        return student
