"""A processor: it hires on the forecast, limits the fleet, and packs the day's fish."""

import numpy as np

from bristolbay.agents.clock import Clock, Phase, Process
from bristolbay.agents.messages import BuyingLimit, Forecast, Landing, PlantReport, TenderReady
from bristolbay.agents.post import Inbox, Post
from bristolbay.agents.tender import Tender
from bristolbay.world.arrays import Array, total
from bristolbay.world.layout import Layout
from bristolbay.world.plants import PRODUCTS


class Processor:
    def __init__(self, name: str, layout: Layout, size: Array) -> None:
        """``size`` multiplies the lines and the hold: it is 1 plus a strategy's added capacity."""
        self.name, self.inbox = name, Inbox()
        self._fishery, self._size = layout.fishery, size
        self.plant = layout.fishery.processors[name]
        self.tenders = [
            Tender(f"{name} tenders {day + 1}", day, self.plant.tenders, len(size))
            for day in range(self.plant.tenders.round_trip_days)
        ]
        self.pack = np.zeros((len(PRODUCTS), len(size)))
        self.bought, self.held, self.hauled, self.staffing = np.zeros((4, len(size)))
        season, self._broken = layout.fishery.season, range(0)
        if breakdown := self.plant.breakdown:
            first = season.day_of(breakdown.first_day)
            self._broken = range(first, first + breakdown.days)
        self._canning_deadline = season.day_of(self.plant.mix.canning_deadline)
        self.last_day = season.fishing_days - 1 + self.plant.tenders.hold_days

    def run(self, clock: Clock, post: Post, fleet: Inbox, managers: Inbox) -> Process:
        plant, limited = self.plant, self._fishery.errors.processing_limits
        yield clock.at(0, Phase.ASSESS)
        self.staffing = self._hire()
        scale = self._size * self.staffing
        full_day = scale * plant.capacity
        hold = np.minimum(self._size * plant.tenders.hold, plant.tenders.hold_days * full_day)

        for day in range(self.last_day + 1):
            yield clock.at(day, Phase.LIMIT)
            capacity = full_day * (day not in self._broken)
            tender = self.tenders[day % len(self.tenders)]
            haul = self.inbox.all(TenderReady, tender.name)[-1].pounds
            if limited:
                room = np.maximum(capacity + haul + hold - self.held, 0)
                post.hand(BuyingLimit(day, self.name, room), fleet)

            yield clock.at(day, Phase.PROCESS)
            fish, on_limits = self.held, np.zeros(len(scale), bool)
            if (landing := self.inbox.latest(Landing, self.name)) and landing.day == day:
                fish, on_limits = fish + landing.pounds, landing.on_limits
                self.bought += landing.pounds
            processed = np.minimum(fish, capacity)
            pack = self._pack(day, processed, scale)
            hauled = fish - processed  # Without limits, all the overflow finds a cannery.
            if limited:
                hauled = np.minimum(hauled, haul)
            self.held = fish - processed - hauled
            self.pack += pack
            self.hauled += hauled
            post.hand(Landing(day, tender.name, hauled, on_limits), tender.inbox)
            report = (self.staffing, capacity, pack, hauled, self.held, on_limits)
            post.send(PlantReport(day, self.name, *report), managers)

    def _hire(self) -> Array:
        """The share of a full crew that is hired."""
        fishery, crew = self._fishery, self.plant.crew
        if crew is None:
            return np.ones_like(self._size)
        news = self.inbox.latest(Forecast, "true run") or self.inbox.all(Forecast)[-1]
        mine = [fishery.buyer_of(stock.district) == self.name for stock in fishery.stocks.values()]
        expected = total(run * counts for run, counts in zip(news.run, mine, strict=True))
        return np.asarray(
            np.minimum((crew.base + crew.per_million_fish * expected / 1e6) / crew.full, 1)
        )

    def _pack(self, day: int, pounds: Array, scale: Array) -> Array:
        """Every cut-off of the product mix moves with the crew, so work at full size and scale."""
        scale, cans_wanted = np.maximum(scale, 1e-12), None
        if day > self._canning_deadline:
            short = self.plant.mix.least_canned - self.pack[-1] - self.hauled
            cans_wanted = np.maximum(short, 0) / scale
        return np.asarray(self.plant.divide(pounds / scale, cans_wanted) * scale)
