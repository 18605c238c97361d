"""Each gear's and each fleet's share of the catch, and the days that its boats lost."""

from functools import cached_property

import numpy as np
from attrs import frozen

from bristolbay.agents.messages import BoatsReady
from bristolbay.world.arrays import Array, Arrays, ratio, total
from bristolbay.world.harvest import Catch
from bristolbay.world.layout import Layout


@frozen(eq=False, slots=False)
class FishingDay:
    """One day on the grounds."""

    layout: Layout
    day: int
    hours: Array  # by area and gear
    boats: Array  # by district and gear
    fleets: list[BoatsReady]
    effort: Array  # by area and gear
    effort_by_area: Array
    catch: Catch
    bycatch: Array  # by stock of another species

    @cached_property
    def longest(self) -> Array:
        """By district and gear: the hours of its longest opening."""
        return self.layout.longest_by_district(self.hours)


class GearAccounts:
    """Arrays are by district, named gear and replicate, unless they are a fleet's."""

    def __init__(self, layout: Layout, width: int, wanted: bool) -> None:
        """Accounts that are not ``wanted`` have no rows."""
        self._layout = layout
        gears, fleets = (layout.fishery.gears, layout.fishery.fleets) if wanted else ({}, {})
        shape = len(layout.districts), len(gears), width
        self._catch, self._catch_per_permit = np.zeros((2, *shape))
        self._bycatch_dollars, self._bycatch_dollars_per_permit = np.zeros((2, *shape))
        self._hours, self._boats = np.zeros((2, *shape))
        self._closed, self._on_limits, self._in_transit = np.zeros((3, *shape))
        by_fleet = np.zeros((3, len(fleets), width))
        self._fleet_catch, self._fleet_bycatch_dollars, self._fleet_in_transit = by_fleet

    def add_day(self, fishing: FishingDay, fish: Array, fish_per_boat: Array) -> None:
        dollars = self._dollars_from_other_species(fishing)
        dollars_per_boat = ratio(dollars, fishing.boats)
        self._catch += fish
        self._catch_per_permit += fish_per_boat
        self._bycatch_dollars += dollars
        self._bycatch_dollars_per_permit += dollars_per_boat
        for row, fleet in enumerate(fishing.fleets):
            gear = self._layout.gear_of(fleet.subject)
            self._in_transit[:, gear] += fleet.on_the_way
            self._fleet_catch[row] += total(fleet.boats * fish_per_boat[:, gear])
            self._fleet_bycatch_dollars[row] += total(fleet.boats * dollars_per_boat[:, gear])
            self._fleet_in_transit[row] += total(fleet.on_the_way)
        self._count_days(fishing)

    def _dollars_from_other_species(self, fishing: FishingDay) -> Array:
        """They are shared out by effort."""
        layout = self._layout
        fished = fishing.effort_by_area * fishing.catch.share_bought
        dollars, effort = np.zeros(fishing.boats.shape), layout.by_district(fishing.effort)
        for row, (name, stock) in enumerate(layout.fishery.bycatch.items()):
            factors = layout.bycatch_factors.get(name)
            by_gear = effort if factors is None else effort * factors
            gear_shares = ratio(by_gear, total(by_gear.swapaxes(0, 1))[:, None])
            # It is caught in every district whose nets reach the stock that it swims with.
            per_day = layout.mortality.per_day[:, layout.stocks.index(stock.caught_with)]
            mortality = layout.by_district(per_day * fished)
            shares = ratio(mortality, total(mortality))[:, None] * gear_shares
            dollars += shares * fishing.bycatch[row] * stock.pounds * stock.price
        return dollars

    def _count_days(self, fishing: FishingDay) -> None:
        """Days are added up over boats. Hours and closures count only in the main fishery."""
        layout, longest = self._layout, fishing.longest
        core, boats_out = layout.fishery.season.core, fishing.boats * (longest > 0)
        for buyer, sale in enumerate(fishing.catch.sales):
            if np.count_nonzero(sale.refused):
                limited = layout.district_buyers[buyer, :, None] * (sale.refused > 0)
                self._on_limits += boats_out * limited[:, None]
        if fishing.day in core:
            self._hours += longest
            self._boats += fishing.boats / len(core)
            self._closed += fishing.boats - boats_out

    def results(self, price: Array) -> Arrays:
        """The fields of an ``Outcome``, given the year's dollars for a fish."""
        by_gear = {
            "gear_catch": self._catch,
            "gear_catch_per_permit": self._catch_per_permit,
            "gear_income": price * self._catch + self._bycatch_dollars,
            "gear_income_per_permit": price * self._catch_per_permit
            + self._bycatch_dollars_per_permit,
            "gear_hours": self._hours,
            "gear_boats": self._boats,
            "gear_closed": self._closed,
            "gear_on_limits": self._on_limits,
            "gear_in_transit": self._in_transit,
        }
        return {name: each.reshape(-1, len(price)) for name, each in by_gear.items()} | {
            "fleet_catch": self._fleet_catch,
            "fleet_income": price * self._fleet_catch + self._fleet_bycatch_dollars,
            "fleet_in_transit": self._fleet_in_transit,
        }
