"""The fleet: it fishes the open areas, within what the processors will buy."""

from collections.abc import Mapping

import numpy as np

from bristolbay.agents.clock import Clock, Phase, Process
from bristolbay.agents.cohort import Waters
from bristolbay.agents.messages import BAY, BuyingLimit, CatchReport, Harvest, Landing, Opening
from bristolbay.agents.post import Inbox, Post
from bristolbay.world.arrays import Array
from bristolbay.world.harvest import Catch, harvest
from bristolbay.world.layout import Layout


class Fleet:
    def __init__(self, layout: Layout, catchability: Array | None, width: int) -> None:
        self.inbox = Inbox()
        self._layout, self._catchability, self._width = layout, catchability, width
        self.district_catch, self.closed_days = np.zeros((2, len(layout.districts), width))
        self.days_on_limits, self.turned_away = np.zeros((2, width))

    def run(
        self, clock: Clock, post: Post, waters: Waters, public: Inbox, buyers: Mapping[str, Inbox]
    ) -> Process:
        layout, fishery = self._layout, self._layout.fishery
        for day in range(fishery.season.fishing_days):
            yield clock.at(day, Phase.FISH)
            hours = self._hours_open(day)
            effort, limits = self._effort(day, hours), self._limits()
            catch = harvest(layout.mortality, effort, waters.present, layout.buyers, limits)
            post.log(Harvest(day, BAY, waters.haul_the_nets(catch.share_caught)))

            yield clock.at(day, Phase.LAND)
            for (buyer, inbox), sale in zip(buyers.items(), catch.sales, strict=True):
                pounds = sale.bought * fishery.pounds_per_fish
                post.hand(Landing(day, buyer, pounds, sale.refused > 0), inbox)
            by_district = layout.by_district(catch.by_area)
            post.send(CatchReport(day, BAY, by_district, hours, catch.share_bought), public)
            self._tally(day, hours, catch, by_district)

    def _hours_open(self, day: int) -> Array:
        layout, news = self._layout, self.inbox.news
        hours = np.zeros((len(layout.areas), self._width))
        if (announced := day - layout.fishery.management.notice_days) >= 0:
            for district, rows in zip(layout.districts, layout.district_rows, strict=True):
                hours[list(rows)] = news.all(Opening, district)[announced].hours
        return hours

    def _effort(self, day: int, hours: Array) -> Array:
        effort = hours / 24
        if self._catchability is not None:
            effort *= self._catchability[self._layout.district_of, day]
        return effort

    def _limits(self) -> list[Array | None]:
        """The fish that each processor will buy today."""
        fishery = self._layout.fishery
        limits = (self.inbox.news.latest(BuyingLimit, buyer) for buyer in fishery.processors)
        return [limit.pounds / fishery.pounds_per_fish if limit else None for limit in limits]

    def _tally(self, day: int, hours: Array, catch: Catch, by_district: Array) -> None:
        self.district_catch += by_district
        self.days_on_limits += (catch.share_bought < 1).any(axis=0)
        for sale in catch.sales:
            self.turned_away += sale.refused
        if day in self._layout.fishery.season.core:
            self.closed_days += self._layout.by_district(hours) == 0
