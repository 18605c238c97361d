"""The order of the day, and the SimPy clock that keeps it."""

from collections.abc import Generator
from enum import IntEnum
from typing import Any

import simpy

from bristolbay.world.speed import quick_arrays

Process = Generator[simpy.Event, Any, None]


class Phase(IntEnum):
    """Nothing reads what its own phase writes, so the order of agents within one is no matter."""

    ARRIVE = 0  # Fish enter the districts; tenders come back.
    NEWS = 1  # Messages that are due reach their readers.
    ASSESS = 2  # The assessor revises goals.
    DECIDE = 3  # Managers set hours.
    LIMIT = 4  # Processors say how much they can buy.
    FISH = 5  # The fleet fishes.
    LAND = 6  # It lands and reports the catch.
    PROCESS = 7  # Lines run; the overflow is hauled out or held.
    MOVE = 8  # Survivors enter the rivers and reach the towers; tenders sail.
    COUNT = 9  # Towers report.


PHASES = tuple(Phase)
TICKS_A_DAY = len(PHASES)


def phase_at(tick: float) -> Phase:
    return PHASES[int(tick) % TICKS_A_DAY]


class Clock:
    def __init__(self) -> None:
        self.env = simpy.Environment()
        self._bells: dict[int, simpy.Event] = {}

    @property
    def day(self) -> int:
        return int(self.env.now) // TICKS_A_DAY

    @property
    def phase(self) -> Phase:
        return phase_at(self.env.now)

    def at(self, day: int, phase: Phase) -> simpy.Event:
        """The start of a phase. All who wait for it share one event, to keep the queue short."""
        tick = day * TICKS_A_DAY + phase
        if (bell := self._bells.get(tick)) is None:
            bell = self._bells[tick] = self.env.timeout(tick - self.env.now)
        return bell

    def is_before(self, day: int, phase: Phase) -> bool:
        """Whether anything remains to happen before a phase starts."""
        return self.env.peek() < day * TICKS_A_DAY + phase

    def stop(self) -> None:
        """Forget all who wait."""
        for bell in self._bells.values():
            bell.callbacks = []

    def run_to(self, day: float, phase: Phase = Phase.ARRIVE) -> None:
        """Run everything before a phase, and nothing of it."""
        env, tick = self.env, day * TICKS_A_DAY + phase
        with quick_arrays():
            while env.peek() < tick:
                env.step()
