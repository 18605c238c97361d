"""A district's manager: each morning, hours open by area."""

from functools import partial

from bristolbay.agents.clock import Clock, Phase, Process
from bristolbay.agents.messages import Opening
from bristolbay.agents.post import Inbox, Post
from bristolbay.agents.readers import Reader
from bristolbay.agents.roles import Role, Seat
from bristolbay.agents.rules.rule import Memory, Rule
from bristolbay.agents.view import View
from bristolbay.world.arrays import Array
from bristolbay.world.fishery import Management

MANAGER = Role("manager", Phase.DECIDE, View, "area", "hours", left_out=0.0)


class Manager:
    def __init__(self, district: str, rule: Rule, reader: Reader, memory: Memory | None) -> None:
        beliefs = reader.public.beliefs
        self._district, self._management = district, beliefs.fishery.management
        areas = dict.fromkeys(beliefs.areas_in(district), 24)
        days = range(beliefs.fishery.season.fishing_days)
        lawful = partial(_lawful, self._management)
        self.seat = Seat(MANAGER, district, areas, rule, reader, days, memory, lawful)

    def run(self, clock: Clock, post: Post, fleet: Inbox) -> Process:
        for day in self.seat.days:
            hours = yield from self.seat.decide(clock, post, day)
            post.hand(
                Opening(day, self._district, day + self._management.notice_days, hours), fleet
            )


def _lawful(management: Management, day: int, hours: Array) -> Array:
    return management.as_announced(hours)
