"""CPU seconds for which a player of `modern` waits: for *what if?* and for a debrief.

Usage: python benchmarks/waiting.py [OTHER_PYTHON] [what-if | debrief]

OTHER_PYTHON is the interpreter of release 1.1, whose `modern` is `modern-1.1` here.
Each request goes to both in turn,
as the solo page would send it, and nothing is prepared beforehand. A debrief's result and causes
are timed against the whole debrief of a release that has no separate parts.
"""

import json
import os
import subprocess
import sys
from collections import defaultdict
from itertools import product

import numpy as np

SERVE = """
import sys, time
from bristolbay.web.protocol import answer
for request in sys.stdin:
    began = time.process_time()
    print(answer(request), time.process_time() - began, sep="\\n", flush=True)
"""
SEEDS = (1, 2, 3, 4)
MORNINGS = (15, 20, 25, 30, 35)
DEPARTURES = 8


class Player:
    """One game, played in a process of its own."""

    def __init__(self, python):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        self.process = subprocess.Popen([python, "-c", SERVE], env=one_thread, **pipes)
        self.desk = {}

    def ask(self, what, **fields):
        """Returns the CPU seconds."""
        game = {} if what == "new" else {"game": self.desk["game"]}
        print(json.dumps({"ask": what, **game, **fields}), file=self.process.stdin, flush=True)
        self.desk |= json.loads(self.process.stdout.readline())
        if "error" in self.desk:
            sys.exit(self.desk["error"])
        return float(self.process.stdout.readline())


def main(other="", only=""):
    players = [Player(python) for python in (sys.executable, other) if python]
    seconds = defaultdict(list)

    def ask(what, **fields):
        return [player.ask(what, **fields) for player in players]

    def begin(seed):
        for player, bay in zip(players, ("modern-1.1", "modern"), strict=False):
            player.ask("new", scenario=bay, district="Egegik", seed=seed)

    def follow_advice(until):
        ask("play", by="advice", days=until - players[0].desk["morning"]["day"])

    for seed in SEEDS if only != "debrief" else ():
        begin(seed)
        ask("what-if")  # The estimators are fitted once a session.
        for day in MORNINGS:
            follow_advice(day)
            seconds["a morning's first what if?"].append(ask("what-if"))
            seconds["a further one, of new plans"].append(ask("what-if", days=3))
    for seed, departures in product(SEEDS, (0, DEPARTURES)) if only != "what-if" else ():
        begin(seed)
        follow_advice(20)
        for _ in range(departures):
            ask("play", hours={"Egegik": 9})
        follow_advice(400)
        (result, *card), (judging, *judged) = ask("ending"), ask("debrief")
        causes, whole = players[0].ask("why"), np.add(card, judged)
        for name, here in (("result", result), ("causes", result + causes), ("skill", judging)):
            seconds[f"{departures} departures: the {name}"].append([here, *whole])

    for name, times in seconds.items():
        here, *there = np.mean(times, axis=0)
        beside = f", against {there[0]:5.2f} s: {here / there[0]:.2f}" if there else ""
        print(f"{name:30}{here:6.2f} s{beside}")


if __name__ == "__main__":
    main(*sys.argv[1:])
