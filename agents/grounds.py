"""The fishing grounds: boats fish the open areas, within what the processors will buy."""

from collections.abc import Mapping

import numpy as np

from bristolbay.agents.clock import Clock, Phase, Process
from bristolbay.agents.cohort import Waters
from bristolbay.agents.gear_accounts import FishingDay, GearAccounts
from bristolbay.agents.messages import (
    BAY,
    BoatsReady,
    BuyingLimit,
    BycatchReport,
    CatchReport,
    GearHarvest,
    GearReport,
    Harvest,
    Landing,
    Opening,
)
from bristolbay.agents.post import Inbox, Post
from bristolbay.world.arrays import Array, ratio, total
from bristolbay.world.harvest import Catch, harvest
from bristolbay.world.layout import Layout
from bristolbay.world.nature import Nature

TOKEN_HOURS = 2  # A shorter opening is not a day's fishing.


class Grounds:
    def __init__(self, layout: Layout, nature: Nature, waters: Waters, accounts: bool) -> None:
        self.inbox = Inbox()
        self._layout, self._nature, self._waters, self._accounts = layout, nature, waters, accounts
        self.gears = GearAccounts(layout, nature.width, accounts)
        self._area_rows = np.concatenate(layout.district_rows).argsort()  # From district order.
        self._reported_by_gear: Array | float = 0.0
        self.district_catch = np.zeros((len(layout.districts), nature.width))
        self.closed_days = np.full_like(self.district_catch, 0 if accounts else np.nan)
        self.idle_days = self.closed_days.copy()
        self.days_on_limits, self.turned_away = np.zeros((2, nature.width))

    def run(self, clock: Clock, post: Post, public: Inbox, buyers: Mapping[str, Inbox]) -> Process:
        """Each day: fish the announced hours, sell the catch, and report it."""
        fishery = self._layout.fishery
        for day in range(fishery.season.fishing_days):
            yield clock.at(day, Phase.FISH)
            fishing = self._fish(post, public, day)

            yield clock.at(day, Phase.LAND)
            for (buyer, inbox), sale in zip(buyers.items(), fishing.catch.sales, strict=True):
                pounds = sale.bought * fishery.pounds_per_fish
                post.hand(Landing(day, buyer, pounds, sale.refused > 0), inbox)
            self._report(post, public, fishing)

    def _fish(self, post: Post, public: Inbox, day: int) -> FishingDay:
        layout, nature, main = self._layout, self._nature, len(self._layout.stocks)
        fleets = [self.inbox.news.all(BoatsReady, name)[-1] for name in layout.fishery.fleets]
        hours, boats = self._hours_open(day), self._boats_out(fleets)
        effort = layout.effort(hours, boats)
        by_area = effective = total(effort.swapaxes(0, 1))
        if nature.catchability is not None:
            effective = by_area * nature.catchability[:, day].take(layout.district_of, axis=0)
        present = self._waters.present[:main]
        limits, by_stock = self._limits(), nature.stock_catchability
        catch = harvest(layout.mortality, effective, present, layout.buyers, limits, by_stock)
        fish = self._waters.haul_the_nets(self._with_other_species(catch.share_caught, effort))
        post.log(Harvest(day, BAY, fish[:main]))
        if len(bycatch := fish[main:]):
            post.send(BycatchReport(day, BAY, bycatch), public)
        return FishingDay(layout, day, hours, boats, fleets, effort, by_area, catch, bycatch)

    def _hours_open(self, day: int) -> Array:
        """By area and gear. Nothing is open until the first announcement has come due."""
        layout, news = self._layout, self.inbox.news
        announced = day - layout.fishery.management.notice_days
        if announced < 0:
            return np.zeros((len(layout.areas), len(layout.gears), self._nature.width))
        by_district = [news.all(Opening, name)[announced].hours for name in layout.districts]
        return np.concatenate(by_district).take(self._area_rows, axis=0)

    def _boats_out(self, fleets: list[BoatsReady]) -> Array:
        """By district and gear: the boats that never move, and those of each fleet that does."""
        layout = self._layout
        boats = layout.staying_boats[..., None].repeat(self._nature.width, axis=-1)
        for fleet in fleets:
            boats[:, layout.gear_of(fleet.subject)] += fleet.boats
        return boats

    def _limits(self) -> list[Array | None]:
        """The fish that each processor will buy today."""
        fishery = self._layout.fishery
        limits = (self.inbox.news.latest(BuyingLimit, buyer) for buyer in fishery.processors)
        return [limit.pounds / fishery.pounds_per_fish if limit else None for limit in limits]

    def _with_other_species(self, share_caught: Array, effort: Array) -> Array:
        """Each meets the same nets as the stock that it is caught with, but may slip them."""
        layout, shares = self._layout, [share_caught]
        for name, stock in layout.fishery.bycatch.items():
            row = layout.stocks.index(stock.caught_with)
            survival = (1 - share_caught[row]) ** stock.vulnerability
            if name in layout.bycatch_factors:
                by_gear = total(effort * layout.mortality.per_day[:, row, None])
                survival **= ratio(total(by_gear * layout.bycatch_factors[name]), total(by_gear))
            shares.append(1 - survival[None])
        return np.concatenate(shares)

    def _report(self, post: Post, public: Inbox, fishing: FishingDay) -> None:
        layout, errors = self._layout, self._nature.catch_error
        day, catch = fishing.day, fishing.catch
        error = np.ones((1, 1)) if errors is None else errors[:, day]
        fish = layout.by_district(catch.by_area)
        report = CatchReport(
            day, BAY, fish * error, fishing.hours, fishing.boats, catch.share_bought
        )
        post.send(report, public)
        if layout.fishery.gears:
            self._report_by_gear(post, public, fishing, error[:, None])
        self._tally(catch, fish)
        if self._accounts and day in layout.fishery.season.core:
            self._tally_closures(fishing.longest)

    def _report_by_gear(self, post: Post, public: Inbox, fishing: FishingDay, error: Array) -> None:
        """An area's catch is shared among its gears by their effort."""
        layout, day, boats = self._layout, fishing.day, fishing.boats
        per_effort = ratio(fishing.catch.by_area, fishing.effort_by_area)
        fish = layout.by_district(fishing.effort * per_effort[:, None])
        per_boat, on_the_way = ratio(fish, boats), np.zeros(boats.shape)
        for fleet in fishing.fleets:
            on_the_way[:, layout.gear_of(fleet.subject)] += fleet.on_the_way
        if self._accounts:
            self.gears.add_day(fishing, fish, per_boat)
        if post.recording:
            post.log(GearHarvest(day, BAY, fishing.longest, boats, on_the_way, fish))
        self._reported_by_gear = to_date = self._reported_by_gear + fish * error
        post.send(GearReport(day, BAY, on_the_way, per_boat * error, to_date), public)

    def _tally(self, catch: Catch, fish: Array) -> None:
        self.district_catch += fish
        self.days_on_limits += (catch.share_bought < 1).any(axis=0)
        for sale in catch.sales:
            self.turned_away += sale.refused

    def _tally_closures(self, longest: Array) -> None:
        self.closed_days += ~longest.any(axis=1)
        boats = self._layout.usual_boats[..., None]
        fishing = total((boats * (longest >= TOKEN_HOURS)).swapaxes(0, 1))
        self.idle_days += fishing < boats.sum(axis=1) / 2
