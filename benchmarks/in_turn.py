"""CPU seconds of seasons and batches, in turn with release 1.1.

Usage: python benchmarks/in_turn.py OTHER_PYTHON [WORD]

OTHER_PYTHON is the interpreter of release 1.1, whose `modern` is `modern-1.1` here. With a WORD,
only the jobs that have it in their names are run.
"""

import os
import statistics
import subprocess
import sys

SERVE = """
import sys, time, warnings
import bristolbay as bb
warnings.simplefilter("ignore")
old = "modern" if sys.argv[1] == "other" else "modern-1.1"
for line in sys.stdin:
    began = time.process_time()
    eval(line)
    print(time.process_time() - began, flush=True)
"""
COMPARE = "bb.compare({}, rule=[None], replicates={}, workers=1).summary"
JOBS = {  # The code, and how often it is timed.
    "one season of modern-1.1": ("bb.season(old).summary", 51),
    "one season of modern": ("bb.season('modern').summary", 51),
    "a batch of 10,000, modern-1.1": (COMPARE.format("old", 10_000), 5),
    "a batch of 10,000, modern": (COMPARE.format("'modern'", 10_000), 5),
    "a batch of 10,000, realistic": (COMPARE.format("'realistic'", 10_000), 5),
}


def main(other, word=""):
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    options["env"] = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    pythons = {"here": sys.executable, "other": other}
    both = [subprocess.Popen([path, "-c", SERVE, who], **options) for who, path in pythons.items()]

    def timed(code):
        for process in both:
            print(code, file=process.stdin, flush=True)
            yield float(process.stdout.readline())

    for bay in ("old", "'modern'", "'realistic'"):  # Imports and estimators are paid for once.
        list(timed(COMPARE.format(bay, 2)))
    for name, (code, rounds) in JOBS.items():
        if word in name:
            times = [list(timed(code)) for _ in range(rounds)]
            here, there = (statistics.median(each) for each in zip(*times, strict=True))
            print(f"{name:32}{here:7.2f} s, against {there:6.2f} s: {here / there:.2f}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
