"""A fishery as the tables that agents look things up in: as it is, and as it is believed to be."""

import functools
import math
from functools import cached_property

import numpy as np
from attrs import evolve, fields, fields_dict, frozen

from bristolbay.world.arrays import NARROW, Array, ReadOnlyDict, Sealed, sealed
from bristolbay.world.arrivals import mean_curve
from bristolbay.world.fishery import Area, Conditions, Fishery
from bristolbay.world.gears import CatchCurve, Gear, saturating
from bristolbay.world.harvest import Mortality
from bristolbay.world.hidden import leaves, matches, nested
from bristolbay.world.io.settings import as_tables, merged, structure


@frozen(eq=False)
class Layout(Sealed):
    fishery: Fishery
    stocks: tuple[str, ...]
    districts: tuple[str, ...]
    areas: dict[str, Area]
    home: tuple[int, ...]  # The district of each stock.
    district_of: tuple[int, ...]  # The district of each area.
    district_rows: tuple[tuple[int, ...], ...]  # The areas of each district.
    buyers: Array  # Each processor's share of each area's catch.
    mortality: Mortality
    days_to_count: tuple[int, ...]  # From leaving the district to being counted.
    news_days: tuple[int, ...]  # The same, plus any days that the report is delayed.
    curves: Array  # The mean cumulative share of the run, by stock of every species and day + 1.
    median_day: tuple[int, ...]
    gears: tuple[str, ...]  # A bay that names none has one, called "".
    catch_curve: CatchCurve
    usual_boats: Array  # By district and gear.
    efficiency: Array  # By area and gear.
    district_buyers: Array  # Each processor's share of each district's catch.

    @property
    def curve(self) -> Array:
        """Of the main species."""
        return self.curves[: len(self.stocks)]

    @cached_property
    def openings(self) -> dict[str, str]:
        """What a manager sets hours for, each with its area: each gear in each area."""
        pairs = [(area, gear) for area in self.areas for gear in self.gears]
        return ReadOnlyDict((f"{area} {gear}" if gear else area, area) for area, gear in pairs)

    @property
    def gear_places(self) -> list[tuple[str, str]]:
        """The district and gear of each row of an outcome's ``gear_`` results."""
        return [(district, gear) for district in self.districts for gear in self.fishery.gears]

    @cached_property
    def full_day_rates(self) -> Array:
        """By area and stock: the share that every gear's usual boats catch in 24 hours."""
        rates, days = self.mortality.rates, self.efficiency.sum(1)[:, None]
        spared = np.maximum((1 - rates) ** days, 1e-15)  # A share of 1 has no finite mortality.
        return sealed(np.where(days == 1, rates, 1 - spared))

    def effort(self, hours: Array, boats: Array) -> Array:
        """Days fished by area and gear, from hours by these, and boats by district and gear."""
        power = self.power(boats).take(self.district_of, axis=0)
        return self.catch_curve.effort(hours, power, self.efficiency[..., None])

    def power(self, boats: Array) -> Array:
        """By district and gear: what these boats do, over what the stated efficiency is for."""
        return saturating(boats / self._stated_boats, self.catch_curve.boats)

    @cached_property
    def _stated_boats(self) -> Array:
        kept = [gear.permits_kept for gear in self.fishery.gears.values()] or [1.0]
        return sealed(np.maximum(self.usual_boats / kept, 1e-9)[..., None])

    @cached_property
    def bycatch_factors(self) -> dict[str, Array]:
        """For each stock of another species that the gears catch unequally: each gear's factor."""
        gears = [gear.bycatch or {} for gear in self.fishery.gears.values()]
        return ReadOnlyDict(
            (name, sealed(np.array([[gear.get(name, 1.0)] for gear in gears])))
            for name in self.fishery.bycatch
            if any(name in gear for gear in gears)
        )

    def gear_of(self, fleet: str) -> int:
        return self.gears.index(self.fishery.fleets[fleet].gear)

    def fleet_boats(self, name: str) -> Array:
        """A moving fleet's usual boats, by district."""
        own, fleets = self.fishery.fleets[name], self.fishery.fleets.values()
        share = own.share / sum(each.share for each in fleets if each.gear == own.gear)
        return np.asarray(share * self.usual_boats[:, self.gear_of(name)])

    @cached_property
    def staying_boats(self) -> Array:
        """By district and gear: those that belong to no moving fleet."""
        moving = {fleet.gear for fleet in self.fishery.fleets.values()}
        return sealed(self.usual_boats * [gear not in moving for gear in self.gears])

    def openings_in(self, district: str) -> list[str]:
        return [name for name, a in self.openings.items() if self.areas[a].district == district]

    def areas_in(self, district: str) -> list[str]:
        return [name for name, area in self.areas.items() if area.district == district]

    def share_by(self, day: int) -> Array:
        """The share of each stock's run that has usually arrived by the end of a day."""
        return self.share_of_all_by(day)[: len(self.stocks)]

    def share_of_all_by(self, day: int) -> Array:
        """The same, for stocks of every species."""
        return self.curves[:, min(max(day + 1, 0), self.curves.shape[1] - 1)]

    def by_district(self, by_area: Array) -> Array:
        return self._grouped(np.add, self.district_of, by_area)

    def longest_by_district(self, by_area: Array) -> Array:
        return self._grouped(np.maximum, self.district_of, by_area)

    def by_home(self, by_stock: Array) -> Array:
        return self._grouped(np.add, self.home, by_stock)

    def _grouped(self, join: np.ufunc, districts: tuple[int, ...], rows: Array) -> Array:
        joined = np.zeros((len(self.districts), *rows.shape[1:]))
        if rows.size <= NARROW * len(rows):
            join.at(joined, _as_array(districts), rows)  # The same, in one call.
        else:
            for row, district in enumerate(districts):
                so_far = joined[district]
                join(so_far, rows[row], out=so_far)
        return joined


@functools.cache
def _as_array(rows: tuple[int, ...]) -> Array:
    return sealed(np.array(rows))


@functools.lru_cache(maxsize=16)
def layout_of(fishery: Fishery) -> Layout:
    """What is so. Nobody who decides is handed it."""
    stocks, districts = fishery.stocks, fishery.districts
    areas = fishery.areas if fishery.errors.mixed_stocks else _separate_areas(fishery)
    curve, places = mean_curve(fishery), [area.district for area in areas.values()]
    by_name = fishery.gears or {"": Gear(boats=dict.fromkeys(districts, 1.0))}
    gears = by_name.values()
    boats = np.array([[gear.boats.get(d, 0) for gear in gears] for d in districts], float)
    efficiency = [
        [
            gear.efficiency.get(d, n / row.sum()) * (n > 0)
            for gear, n in zip(gears, row, strict=True)
        ]
        for d, row in zip(districts, boats, strict=True)
    ]
    buyers = np.array(
        [[fishery.buyers_in(d).get(p, 0) for d in districts] for p in fishery.processors]
    )
    rows = list(map(districts.index, places))
    return Layout(
        fishery,
        tuple(stocks),
        districts,
        ReadOnlyDict(areas),
        tuple(districts.index(stock.district) for stock in stocks.values()),
        tuple(rows),
        tuple(tuple(n for n, place in enumerate(places) if place == d) for d in districts),
        buyers[:, rows],
        _mortality(fishery, areas),
        tuple(map(fishery.days_to_count, stocks)),
        tuple(map(fishery.news_days, stocks)),
        np.pad(curve, ((0, 0), (1, 0))),
        tuple(int(day) for day in np.abs(curve[: len(stocks)] - 0.5).argmin(axis=1)),
        tuple(by_name),
        fishery.catch_curve if fishery.gears else CatchCurve(hours=0, boats=0),
        boats * [gear.permits_kept for gear in gears],
        np.array(efficiency)[rows],
        buyers,
    )


@functools.lru_cache(maxsize=16)
def beliefs_of(fishery: Fishery, true_of: tuple[str, ...] = ()) -> Layout:
    """What those who decide believe: nothing that is hidden, and the harvest rates they assume.

    Keys that match ``true_of`` stay true, and misjudged, in its fishery.
    """
    fishery = _as_believed(fishery, true_of)
    true, factor = layout_of(fishery), fishery.management.assumed_rate_factor

    def assumed(areas: dict[str, Area]) -> dict[str, Area]:
        return ReadOnlyDict(
            (name, evolve(a, rates={s: min(r * factor, max(r, 0.99)) for s, r in a.rates.items()}))
            for name, a in areas.items()
        )

    settings = {each.name: getattr(fishery, each.name) for each in fields(Fishery)}
    settings["management"] = evolve(fishery.management, assumed_rate_factor=1.0)
    settings["conditions"], settings["areas"] = Conditions(), assumed(fishery.areas)
    for group in ("stocks", "bycatch"):
        settings[group] = {name: evolve(s, productivity=1.0) for name, s in settings[group].items()}
    believed = Fishery(**settings)
    areas = assumed(true.areas)
    return evolve(true, fishery=believed, areas=areas, mortality=_mortality(fishery, areas))


def _as_believed(fishery: Fishery, true_of: tuple[str, ...]) -> Fishery:
    if not (fishery.believed or fishery.trend):
        return fishery
    known = fields_dict(Fishery).keys() - {"believed", "trend"}
    tables = {name: table for name, table in as_tables(fishery).items() if name in known}
    for key, value in leaves(fishery.believed or {}):
        tables = merged(tables, nested(("believed",) * matches(key, true_of) + key, value))
    return structure(tables, Fishery, "believed")


def _mortality(fishery: Fishery, areas: dict[str, Area]) -> Mortality:
    rates = [[area.rates.get(name, 0) for name in fishery.stocks] for area in areas.values()]
    return Mortality.from_rates(np.array(rates, float))


def _separate_areas(fishery: Fishery) -> dict[str, Area]:
    """An area for each managed stock, at the highest rate that real openings can reach.

    A stock that is not managed is caught with the first managed stock of its district.
    """

    def highest_rate(stock: str) -> float:
        areas = fishery.areas.values()
        ordinary = math.prod(1 - a.rates.get(stock, 0) for a in areas if not a.when_behind)
        return min(max(1 - ordinary, *(area.rates.get(stock, 0) for area in areas)), 0.999)

    managed = {name for a in fishery.areas.values() for name in (*a.opens_for, *a.when_behind)}
    areas = {
        name: Area(district=stock.district, rates={name: highest_rate(name)}, opens_for=(name,))
        for name, stock in fishery.stocks.items()
        if name in managed
    }
    for name, stock in fishery.stocks.items():
        hosts = [host for host, area in areas.items() if area.district == stock.district]
        if name not in managed and hosts:
            host = areas[hosts[0]]
            areas[hosts[0]] = evolve(host, rates=host.rates | {name: highest_rate(name)})
    return areas
