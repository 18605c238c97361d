"""From fishing effort to catch, and from catch to its buyers. Nothing here keeps any state."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from attrs import frozen

from bristolbay.world.arrays import NARROW, Array, ratio, sealed, total


@frozen(eq=False)
class Mortality:
    """The instantaneous fishing mortality that a day's opening of each area puts on each stock."""

    rates: Array  # The share caught in a day, by area and stock.
    per_day: Array  # The mortality of a day, likewise, with a last axis of one.
    _reach: tuple[slice, ...]  # For each area: the stocks that it catches.

    @classmethod
    def from_rates(cls, rates: Array) -> "Mortality":
        caught = [np.flatnonzero(row).tolist() or [0] for row in rates]
        reach = tuple(slice(stocks[0], stocks[-1] + 1) for stocks in caught)
        return cls(sealed(rates), sealed(-np.log1p(-rates)[..., None]), reach)

    def on_stocks(self, effort: Array) -> Array:
        """Mortality by stock, from effort (days fished) by area."""
        if effort.shape[1] <= NARROW:  # Adding zeros is then quicker than skipping them.
            sums: Array = np.add.accumulate(self.per_day * effort[:, None])[-1]
            return sums
        mortality = np.zeros((self.rates.shape[1], effort.shape[1]))
        for area, stocks in enumerate(self._reach):
            rows = mortality[stocks]
            rows += self.per_day[area, stocks] * effort[area]
        return mortality

    def exposure(self, effort: Array) -> tuple[Array, Array]:
        """Mortality by stock, and the share of the stock that each unit of it catches."""
        areas, width = effort.shape
        if 2**areas < width and ((effort == 1) | (effort == 0)).all():
            # Whole days make few combinations, and looking these up is quicker than exponentials.
            codes = (2.0 ** np.arange(areas) @ effort).astype(int)
            on_stocks, per_unit = (t.take(codes, axis=1) for t in _whole_days(self))
            return on_stocks, per_unit
        return (on_stocks := self.on_stocks(effort)), caught_per_unit(on_stocks)

    def by_area(self, effort: Array, exposed: Array) -> Array:
        """Catch by area, where ``exposed`` is each stock's catch per unit of mortality."""
        if effort.shape[1] <= NARROW:
            return np.asarray(np.add.accumulate(self.per_day * exposed, axis=1)[:, -1] * effort)
        caught = np.empty(effort.shape)
        for area, stocks in enumerate(self._reach):
            total(self.per_day[area, stocks] * exposed[stocks], out=caught[area])
        caught *= effort
        return caught


@lru_cache(maxsize=4)
def _whole_days(mortality: Mortality) -> tuple[Array, Array]:
    """``exposure`` for every combination of open areas, numbered in binary."""
    areas = len(mortality.rates)
    on_stocks = mortality.on_stocks(np.arange(2**areas) >> np.arange(areas)[:, None] & 1)
    return on_stocks, caught_per_unit(on_stocks)


def caught_per_unit(mortality: Array) -> Array:
    """(1 - exp(-Z)) / Z: times an area's mortality, the share of a stock that it catches."""
    negative = np.maximum(mortality, 1e-100)
    share: Array = np.expm1(np.negative(negative, out=negative))
    share /= negative
    return share


@frozen(eq=False)
class Sale:
    """One buyer's fish in a day."""

    bought: Array
    refused: Array


@frozen(eq=False)
class Catch:
    share_caught: Array  # by stock
    by_area: Array  # fish
    share_bought: Array  # by area: below 1 where the fleet was on limits
    sales: list[Sale]  # by buyer


def harvest(
    mortality: Mortality,
    effort: Array,
    present: Array,
    buyers: Array,
    limits: Sequence[Array | None],
    by_stock: Array | None = None,
) -> Catch:
    """A day's fishing. Fish that nobody buys swim on.

    ``buyers`` has each buyer's share of each area's catch, and ``limits`` the fish that each takes.
    ``by_stock`` multiplies each stock's mortality.
    """
    on_stocks, per_unit = mortality.exposure(effort)
    if by_stock is not None:
        per_unit = by_stock * caught_per_unit(by_stock * on_stocks)
    offered = mortality.by_area(effort, present * per_unit)
    share_bought, sales = _sell(offered, buyers, limits)
    if share_bought.min() < 1:
        on_stocks = mortality.on_stocks(effort * share_bought)
        offered *= share_bought
    return Catch(np.minimum(on_stocks * per_unit, 1), offered, share_bought, sales)


def _sell(
    offered: Array, buyers: Array, limits: Sequence[Array | None]
) -> tuple[Array, list[Sale]]:
    """A buyer who is offered too much cuts the catch of all its boats by one factor."""
    share_bought, sales = np.ones(offered.shape), []
    for shares, limit in zip(buyers[..., None], limits, strict=True):
        own = offered * shares
        fish = total(own)
        refused = 0 * fish if limit is None else np.maximum(fish - limit, 0)
        if np.count_nonzero(refused):
            cut = ratio(refused, fish)
            share_bought = np.maximum(share_bought - shares * cut, 0)
            fish = total(own * (1 - cut))
        sales.append(Sale(fish, refused))
    return share_bought, sales
