"""A fleet that moves: each day its skippers choose their districts."""

import numpy as np

from bristolbay.agents.clock import Clock, Phase, Process
from bristolbay.agents.decisions import law
from bristolbay.agents.decisions.readers import Reader
from bristolbay.agents.decisions.roles import Role, Seat
from bristolbay.agents.messages import BoatsReady
from bristolbay.agents.post import Inbox, Post
from bristolbay.agents.rules.rule import Memory, Rule
from bristolbay.agents.views.fleet import FleetView
from bristolbay.world.arrays import Array, ratio, total

FLEET = Role("fleet", Phase.LIMIT, FleetView, "district", "the share", left_out=0.0)


class Fleet:
    """An action is the share of the boats wanted in each district. All zeros moves no boat."""

    def __init__(self, name: str, rule: Rule, reader: Reader, memory: Memory | None) -> None:
        beliefs, self.name, self.inbox = reader.public.beliefs, name, reader.inbox
        days, districts = reader.public.days, beliefs.districts
        self.seat = Seat(FLEET, name, dict.fromkeys(districts, 1), rule, reader, days, memory)
        self.boats = np.outer(beliefs.fleet_boats(name), np.ones(reader.public.width))
        self.in_transit: dict[int, Array] = {}  # By the day of arrival: boats by destination.

    def run(self, clock: Clock, post: Post, grounds: Inbox) -> Process:
        """Each day: boats that have waited out a transfer join in, and others set off."""
        for day in self.seat.days:
            yield clock.at(day, Phase.ARRIVE)
            self.boats = self.boats + self.in_transit.pop(day, 0)
            self.inbox.put(self._whereabouts(day))

            wanted = yield from self.seat.decide(clock, post, day)
            self._move(day, wanted)
            post.hand(self._whereabouts(day), grounds)

    def _whereabouts(self, day: int) -> BoatsReady:
        on_the_way = sum(self.in_transit.values(), np.zeros(self.boats.shape))
        return BoatsReady(day, self.name, self.boats, on_the_way)

    def _move(self, day: int, shares: Array) -> None:
        """Boats leave where there are too many, for where there are too few. None turns back."""
        registered = sum(self.in_transit.values(), self.boats)
        wanted = shares * ratio(total(registered), total(shares))
        too_many, too_few = np.maximum(registered - wanted, 0), np.maximum(wanted - registered, 0)
        short_by = total(too_few)
        leaving = np.minimum(too_many, self.boats) * (short_by > 0)
        self.boats = self.boats - leaving
        self._register(day, too_few * ratio(total(leaving), short_by))

    def _register(self, day: int, arriving: Array) -> None:
        """The law can make boats wait before they fish a new district, but not their first."""
        wait = law.transfer_waits(self.seat.reader.knowledge(day))
        if day and (longest := int(wait.max())):
            waiting = np.where(wait, arriving, 0)
            self.in_transit[day + longest] = self.in_transit.get(day + longest, 0) + waiting
            arriving = arriving - waiting
        self.boats += arriving
