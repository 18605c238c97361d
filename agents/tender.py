"""Tenders that haul fish to canneries outside the bay. Those that sail together are one agent."""

import numpy as np

from bristolbay.agents.clock import Clock, Phase, Process
from bristolbay.agents.messages import Landing, Sailing, TenderReady
from bristolbay.agents.post import Inbox, Post
from bristolbay.world.arrays import sealed
from bristolbay.world.plants import Tenders


class Tender:
    def __init__(self, name: str, first_day: int, tenders: Tenders, width: int) -> None:
        self.name, self.inbox = name, Inbox()
        self._first_day, self._tenders = first_day, tenders
        self.aboard = self.delivered = self._empty = sealed(np.zeros(width))

    def run(self, clock: Clock, post: Post, processor: Inbox, last_day: int) -> Process:
        """Lie at the plant for a day, sail with whatever was loaded, and come back empty."""
        trip = self._tenders.round_trip_days
        for day in range(self._first_day, last_day + 1, trip):
            yield clock.at(day, Phase.ARRIVE)
            self.delivered, self.aboard = self.delivered + self.aboard, self._empty
            post.hand(TenderReady(day, self.name, self._tenders.daily_haul), processor)

            yield clock.at(day, Phase.MOVE)
            if (load := self.inbox.news.latest(Landing, self.name)) and load.day == day:
                self.aboard = load.pounds
                post.log(Sailing(day, self.name, self.aboard, day + trip))
