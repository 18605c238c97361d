"""A district's manager: each morning, hours open by area."""

from collections.abc import Mapping

import numpy as np

from bristolbay.agents.clock import Clock, Phase, Process
from bristolbay.agents.estimation.knowledge import Knowledge
from bristolbay.agents.messages import Note, Opening
from bristolbay.agents.post import Inbox, Post
from bristolbay.agents.rules.rule import Adviser, Memory, Rule
from bristolbay.world.arrays import Array

Orders = dict[int, Mapping[str, float | Array]]
"""Hours by day and area that overrule the rule: a player's, or a saved game's. NaN leaves it be."""


class Manager:
    def __init__(
        self, district: str, rule: Rule, knowledge: Knowledge, memory: Memory | None
    ) -> None:
        self.district, self.knowledge = district, knowledge
        self.areas = knowledge.layout.areas_in(district)
        self._adviser = Adviser(rule, knowledge, district, memory)
        self._advice: dict[int, Array] = {}

    def advice(self, day: int) -> Array:
        """The rule's hours by area. The rule is asked once a day, however often this is called."""
        if day not in self._advice:
            self._advice = {day: self._adviser.ask(day, "area", self.areas, most=24, blank=0.0)}
        return self._advice[day]

    def run(self, clock: Clock, post: Post, fleet: Inbox, orders: Orders) -> Process:
        fishery = self.knowledge.layout.fishery
        notice = fishery.management.notice_days
        for day in range(fishery.season.fishing_days):
            yield clock.at(day, Phase.DECIDE)
            hours = fishery.management.as_announced(self._decide(day, orders.get(day, {})))
            for text in self._adviser.notes:
                post.log(Note(day, self.district, text))
            post.hand(Opening(day, self.district, day + notice, hours), fleet)

    def _decide(self, day: int, orders: Mapping[str, float | Array]) -> Array:
        if not orders:
            return self.advice(day)
        ordered = np.empty((len(self.areas), self.knowledge.width))
        for row, area in enumerate(self.areas):
            ordered[row] = orders.get(area, np.nan)
        if self._adviser.rule.built_in and not np.isnan(ordered).any():
            return ordered  # Built-in rules have no memory to keep up.
        return np.where(np.isnan(ordered), self.advice(day), ordered)
