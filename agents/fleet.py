"""The fleet: it fishes the open areas, within what the processors will buy."""

import numpy as np

from bristolbay.agents.clock import Clock, Phase, Process
from bristolbay.agents.cohort import Waters
from bristolbay.agents.messages import BAY, BuyingLimit, CatchReport, Harvest, Landing, Opening
from bristolbay.agents.post import Inbox, Post
from bristolbay.world.arrays import Array, total
from bristolbay.world.layout import Layout, caught_per_unit


class Fleet:
    def __init__(self, layout: Layout, catchability: Array | None, width: int) -> None:
        self.inbox = Inbox()
        self._layout, self._catchability, self._width = layout, catchability, width
        fishery, districts = layout.fishery, np.array(layout.district_of)
        self._areas = {d: np.flatnonzero(districts == i) for i, d in enumerate(layout.districts)}
        buyers = np.array([fishery.buyer_of(area.district) for area in layout.areas.values()])
        self._sells_to = {name: np.flatnonzero(buyers == name) for name in fishery.processors}
        self.caught = np.zeros((len(layout.stocks), width))
        self.district_catch = np.zeros((len(layout.districts), width))
        self.closed_days = np.zeros((len(layout.districts), width))
        self.days_on_limits = np.zeros(width)
        self.turned_away = np.zeros(width)

    def run(
        self, clock: Clock, post: Post, waters: Waters, managers: Inbox, buyers: dict[str, Inbox]
    ) -> Process:
        layout, core = self._layout, self._layout.fishery.season.core
        for day in range(layout.fishery.season.fishing_days):
            yield clock.at(day, Phase.FISH)
            hours = self._hours_open(day)
            catch, by_area, bought = self._fish(day, hours, waters)
            self.caught += catch
            post.log(Harvest(day, BAY, catch))

            yield clock.at(day, Phase.LAND)
            for buyer, areas in self._sells_to.items():
                fish = total(by_area[areas]) if len(areas) else np.zeros(self._width)
                pounds, limited = fish * layout.fishery.pounds_per_fish, bought[areas[:1]] < 1
                post.hand(Landing(day, buyer, pounds, np.any(limited, axis=0)), buyers[buyer])
            by_district = layout.by_district(by_area)
            post.send(CatchReport(day, BAY, by_district, hours, bought), managers)
            self.district_catch += by_district
            self.days_on_limits += (bought < 1).any(axis=0)
            if day in core:
                self.closed_days += layout.by_district(hours) == 0

    def _hours_open(self, day: int) -> Array:
        hours = np.zeros((len(self._layout.areas), self._width))
        announced = day - self._layout.fishery.management.notice_days
        if announced >= 0:
            for district, areas in self._areas.items():
                if len(areas):
                    hours[areas] = self.inbox.all(Opening, district)[announced].hours
        return hours

    def _fish(self, day: int, hours: Array, waters: Waters) -> tuple[Array, Array, Array]:
        """The catch by stock and by area, and the share of each area's fish that was bought."""
        layout, effort = self._layout, hours / 24
        if self._catchability is not None:
            effort *= self._catchability[layout.district_of, day]
        mortality = layout.mortality.on_stocks(effort)
        per_unit = caught_per_unit(mortality)
        by_area = layout.mortality.by_area(effort, waters.present * per_unit)

        bought = np.ones_like(effort)
        for buyer, areas in self._sells_to.items():
            if len(areas) and (limit := self.inbox.latest(BuyingLimit, buyer)):
                offered = total(by_area[areas])
                refused = np.maximum(offered - limit.pounds / layout.fishery.pounds_per_fish, 0)
                bought[areas] = 1 - refused / np.maximum(offered, 1e-100)
                self.turned_away += refused
        if bought.min() < 1:  # Fish that nobody buys swim on.
            mortality = layout.mortality.on_stocks(effort * bought)
            by_area *= bought

        share_caught = np.minimum(mortality * per_unit, 1)
        catch = waters.present * share_caught
        waters.haul_the_nets(1 - share_caught)
        return catch, by_area, bought
