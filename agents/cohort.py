"""The fish: one day's arrivals of one stock, and the waters in which they meet the nets."""

import numpy as np
import simpy

from bristolbay.agents.clock import Clock, Phase, Process
from bristolbay.agents.messages import Movement
from bristolbay.agents.post import Post
from bristolbay.agents.tower import Tower
from bristolbay.world.arrays import Array

PLACES = ("at sea", "in district", "in river", "escaped")


class Waters:
    """The fishing districts, where cohorts wait for the day's fishing."""

    def __init__(self, clock: Clock, stocks: int, width: int) -> None:
        self._env = clock.env
        self.present = np.zeros((stocks, width))
        self._fished = self._env.event()

    def run_the_nets(self, stock: int, fish: Array) -> simpy.Event:
        """Join the next fishing. The event's value is the share of each stock that survives it."""
        self.present[stock] += fish
        return self._fished

    def haul_the_nets(self, survival: Array) -> None:
        fished, self._fished = self._fished, self._env.event()
        self.present = np.zeros_like(self.present)
        fished.succeed(survival)


class Cohort:
    __slots__ = ("day", "fish", "place", "stock")

    def __init__(self, stock: int, day: int, fish: Array) -> None:
        self.stock, self.day, self.fish, self.place = stock, day, fish, "at sea"

    def run(self, clock: Clock, post: Post, waters: Waters, tower: Tower, days: int) -> Process:
        """From the sea, through some days in the district, to the counting tower."""
        yield clock.at(self.day, Phase.ARRIVE)
        self._move(post, tower, self.day, "enters", "in district")
        for _ in range(days):
            survival = yield waters.run_the_nets(self.stock, self.fish)
            self.fish = self.fish * survival[self.stock]

        last_day = self.day + days - 1
        yield clock.at(last_day, Phase.MOVE)
        self._move(post, tower, last_day, "leaves", "in river")
        if not tower.days_to_count:
            tower.see(self.fish)
        if tower.days_upriver:
            yield clock.at(last_day + tower.days_upriver, Phase.MOVE)
        self._move(post, tower, last_day + tower.days_upriver, "escapes", "escaped")
        if tower.days_to_count:
            tower.see(self.fish)

    def _move(self, post: Post, tower: Tower, day: int, step: str, place: str) -> None:
        self.place = place
        if post.recording:
            post.log(Movement(day, tower.stock, step, self.fish))
