"""A processor: it hires a crew, limits the fleet, and packs the day's fish."""

import numpy as np

from bristolbay.agents.clock import Clock, Phase, Process
from bristolbay.agents.decisions.readers import Reader
from bristolbay.agents.decisions.roles import Role, Seat
from bristolbay.agents.messages import BuyingLimit, Landing, PlantReport, PlantState, TenderReady
from bristolbay.agents.post import Inbox, Post
from bristolbay.agents.rules.processing import MOST_POUNDS, usual
from bristolbay.agents.rules.rule import Memory, Rule
from bristolbay.agents.tender import Tender
from bristolbay.agents.views.processor import ProcessorView
from bristolbay.world.arrays import Array
from bristolbay.world.fishery import Fishery
from bristolbay.world.plants import PRODUCTS

PROCESSOR = Role(
    "processor", Phase.LIMIT, ProcessorView, "order", "the amount", left_out=Rule("usual", usual)
)
ORDERS = {
    "crew": 1,  # The share of a full crew to hire. Only day 0's counts.
    "limit": MOST_POUNDS,  # The most to buy today.
    "canned": MOST_POUNDS,  # The least to can today.
    "fillet": MOST_POUNDS,  # The most to fillet today.
}


class Processor:
    def __init__(
        self,
        name: str,
        fishery: Fishery,
        size: Array,
        rule: Rule,
        reader: Reader,
        memory: Memory | None,
        accounts: bool,
    ) -> None:
        """``size`` multiplies the lines and the hold: it is 1 plus a strategy's added capacity."""
        self.name, self.plant, self.inbox = name, fishery.processors[name], reader.inbox
        self._size, self._limited = size, fishery.errors.processing_limits
        # Without accounts, the pack matters only to a rule that might buy by it.
        self._packs = accounts or rule.code is not usual
        self._idle = self.plant.breakdown.days_in(fishery.season) if self.plant.breakdown else ()
        days = range(fishery.season.fishing_days + self.plant.tenders.hold_days)
        self.seat = Seat(PROCESSOR, name, ORDERS, rule, reader, days, memory)
        self.tenders = [
            Tender(f"{name} tenders {day + 1}", day, self.plant.tenders, len(size))
            for day in range(self.plant.tenders.round_trip_days)
        ]
        self.pack = np.zeros((len(PRODUCTS), len(size)))
        self.bought, self.held, self.hauled, self.days_on_limits = np.zeros((4, len(size)))
        self._hire(np.ones(len(size)))

    def run(self, clock: Clock, post: Post, fleet: Inbox, public: Inbox) -> Process:
        for day in self.seat.days:
            yield clock.at(day, Phase.ASSESS)
            tender = self.tenders[day % len(self.tenders)]
            haul = self.inbox.news.all(TenderReady, tender.name)[-1].pounds
            self.inbox.put(state := self._state(day, haul))

            crew, limit, canned, fillet = yield from self.seat.decide(clock, post, day)
            if not day:
                self._hire(crew)
                state = self._state(day, haul)
            if self._limited:
                post.hand(BuyingLimit(day, self.name, np.minimum(limit, state.room)), fleet)

            yield clock.at(day, Phase.PROCESS)
            fish, on_limits = self._take_delivery(day)
            processed = np.minimum(fish, state.capacity)
            pack = self._pack(processed, canned, fillet)
            hauled = overflow = fish - processed  # Without limits, it all finds a cannery.
            if self._limited:
                hauled = np.minimum(overflow, haul)
            self.held, self.hauled = overflow - hauled, self.hauled + hauled
            self.pack += pack
            post.hand(Landing(day, tender.name, hauled, on_limits), tender.inbox)
            report = (self.staffing, state.capacity, pack, hauled, self.held, on_limits)
            post.send(PlantReport(day, self.name, *report), public)

    def _hire(self, share_of_full_crew: Array) -> None:
        tenders, self.staffing = self.plant.tenders, share_of_full_crew.copy()
        self._full_day = self._size * self.staffing * self.plant.capacity
        self._hold = np.minimum(self._size * tenders.hold, tenders.hold_days * self._full_day)
        self._scale = np.maximum(self._size * self.staffing, 1e-12)

    def _state(self, day: int, haul: float) -> PlantState:
        capacity = 0 * self._full_day if day in self._idle else self._full_day
        room = np.maximum(capacity + haul + self._hold - self.held, 0)
        return PlantState(day, self.name, capacity, room, self.held, self.pack[-1], self.hauled)

    def _take_delivery(self, day: int) -> tuple[Array, Array]:
        """The pounds on hand, and whether the fleet was on limits."""
        landing = self.inbox.news.latest(Landing, self.name)
        if not landing or landing.day != day:
            return self.held, np.zeros(len(self.held), bool)
        self.bought += landing.pounds
        self.days_on_limits += landing.on_limits
        return self.held + landing.pounds, landing.on_limits

    def _pack(self, pounds: Array, least_canned: Array, most_fillet: Array) -> Array:
        """Every cut-off of the product mix moves with the crew, so work at full size and scale."""
        if not self._packs:
            return np.zeros(self.pack.shape)
        scale = self._scale
        pack = self.plant.divide(pounds / scale, least_canned / scale, most_fillet / scale)
        pack *= scale
        return pack
