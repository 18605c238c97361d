"""A fishery as the tables that agents look things up in. Nothing here is secret."""

import functools
import math

import numpy as np
from attrs import frozen

from bristolbay.world.arrays import Array, total
from bristolbay.world.arrivals import mean_curve
from bristolbay.world.fishery import Area, Fishery


class Mortality:
    """The instantaneous fishing mortality that a day's opening of each area puts on each stock."""

    def __init__(self, rates: Array) -> None:
        self.rates = rates
        self._reach = []  # For each area: the slice of stocks that it catches, and how hard.
        for row in -np.log1p(-rates):
            caught = np.flatnonzero(row)
            stocks = slice(caught[0], caught[-1] + 1) if len(caught) else slice(0, 1)
            self._reach.append((stocks, row[stocks, None]))

    def on_stocks(self, effort: Array) -> Array:
        """Mortality by stock, from effort (days fished) by area."""
        mortality = np.zeros((self.rates.shape[1], effort.shape[1]))
        for (stocks, per_day), days in zip(self._reach, effort, strict=True):
            mortality[stocks] += per_day * days
        return mortality

    def by_area(self, effort: Array, exposed: Array) -> Array:
        """Catch by area, where ``exposed`` is each stock's catch per unit of mortality."""
        caught = [total(per_day * exposed[stocks]) for stocks, per_day in self._reach]
        return np.asarray(effort * caught)


def caught_per_unit(mortality: Array) -> Array:
    """(1 - exp(-Z)) / Z: times an area's mortality, the share of a stock that it catches."""
    negative = -np.maximum(mortality, 1e-100)
    return np.asarray(np.expm1(negative) / negative)


@frozen(eq=False)
class Layout:
    fishery: Fishery
    stocks: tuple[str, ...]
    districts: tuple[str, ...]
    areas: dict[str, Area]
    home: tuple[int, ...]  # The district of each stock.
    district_of: tuple[int, ...]  # The district of each area.
    mortality: Mortality
    assumed_mortality: Mortality
    days_to_count: tuple[int, ...]  # From leaving the district to being counted.
    news_days: tuple[int, ...]  # From leaving the district to the day before it is reported.
    curve: Array  # The mean cumulative share of the run, by stock and day + 1.
    median_day: tuple[int, ...]

    def areas_in(self, district: str) -> list[str]:
        return [name for name, area in self.areas.items() if area.district == district]

    def share_by(self, day: int) -> Array:
        """The share of each stock's run that has usually arrived by the end of a day."""
        return self.curve[:, min(max(day + 1, 0), self.curve.shape[1] - 1)]

    def by_district(self, by_area: Array) -> Array:
        sums = np.zeros((len(self.districts), *by_area.shape[1:]))
        for district, row in zip(self.district_of, by_area, strict=True):
            sums[district] += row
        return sums


@functools.lru_cache(maxsize=16)
def layout_of(fishery: Fishery) -> Layout:
    stocks, districts, late = fishery.stocks, fishery.districts, fishery.errors.late_news
    areas = fishery.areas if fishery.errors.mixed_stocks else _separate_areas(fishery)
    rates = np.array([[area.rates.get(name, 0) for name in stocks] for area in areas.values()])
    assumed = np.minimum(rates * fishery.management.assumed_rate_factor, np.maximum(rates, 0.99))
    to_count = [s.days_to_tower * (late and s.counted_at == "tower") for s in stocks.values()]
    curve = mean_curve(fishery)
    return Layout(
        fishery,
        tuple(stocks),
        districts,
        areas,
        tuple(districts.index(stock.district) for stock in stocks.values()),
        tuple(districts.index(area.district) for area in areas.values()),
        Mortality(rates),
        Mortality(assumed),
        tuple(to_count),
        tuple(d + s.report_delay * late for d, s in zip(to_count, stocks.values(), strict=True)),
        np.pad(curve, ((0, 0), (1, 0))),
        tuple(int(day) for day in np.abs(curve - 0.5).argmin(axis=1)),
    )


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
        hosts = [area for area in areas.values() if area.district == stock.district]
        if name not in managed and hosts:
            hosts[0].rates[name] = highest_rate(name)
    return areas
