"""Prices, costs and profits: equations 8 to 18 of Bue et al. (2008)."""

import math

import numpy as np

from bristolbay.analysis.policies.assumptions import Assumptions, FleetCosts, Prices
from bristolbay.world.arrays import Array


def wholesale_price(prices: Prices, catch: Array) -> Array:
    """Expected dollars a finished kilogram, when the stock adds ``catch`` fish to the bay's.

    The price errors are independent of the catch and profit is linear in price, so their
    expectation gives the same mean value as drawing them, without the noise.
    """
    tonnes = (catch + prices.other_catch) * (prices.fish_kg / 1000)
    level = prices.intercept + prices.coho_slope * math.log(prices.coho_price)
    level += prices.wholesale_sd**2 / 2
    return np.asarray(np.exp(level + prices.volume_slope * np.log(tonnes)))


def ex_vessel_price(prices: Prices, wholesale: Array) -> Array:
    """Expected dollars a round kilogram."""
    return prices.ex_vessel_intercept + prices.ex_vessel_slope * wholesale


def wholesale_revenue(assumptions: Assumptions, catch: Array, price: Array) -> Array:
    recovery = sum(plant.share * plant.recovery for plant in assumptions.processors.values())
    return catch * assumptions.prices.fish_kg * recovery * price


def profits(
    assumptions: Assumptions, catch: Array, price: Array, ceiling: Array
) -> dict[str, Array]:
    """A year's profit by sector, with capacity built for ``ceiling`` fish."""
    plants = assumptions.processors.values()
    kilograms = catch * assumptions.prices.fish_kg
    paid = kilograms * ex_vessel_price(assumptions.prices, price)
    handling = kilograms * sum(plant.share * plant.cost_per_kg for plant in plants)
    overhead = ceiling * sum(plant.share * plant.overhead / plant.capacity for plant in plants)
    return {
        "processors": wholesale_revenue(assumptions, catch, price) - paid - handling - overhead,
        "drift": _fleet_profit(assumptions.drift, paid, ceiling),
        "set_net": _fleet_profit(assumptions.set_net, paid, ceiling),
    }


def _fleet_profit(fleet: FleetCosts, paid: Array, ceiling: Array) -> Array:
    variable = sum(each.share * each.variable_cost for each in fleet.permits.values())
    fixed = sum(each.share * each.fixed_cost for each in fleet.permits.values())
    return fleet.allocation * (paid * (1 - variable) - fixed * ceiling / fleet.fish_per_permit)


def discount_factors(rate: float, years: int) -> Array:
    """What a dollar in each year is worth now. The first year is discounted once."""
    return (1 + rate) ** -np.arange(1.0, years + 1)
