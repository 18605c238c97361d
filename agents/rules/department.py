"""A manager like the real ones: steady fishing, sped up or slowed by the pace of the escapement."""

import math
from functools import reduce
from typing import Annotated

import numpy as np

from bristolbay.agents.observation import Amount
from bristolbay.agents.rules.rule import Between, vectorised
from bristolbay.agents.rules.thresholds import Factor, managed_stocks
from bristolbay.agents.view import StockView, View

EARLY = 0.04  # Of the goal: wanted upriver beyond the usual pace, so that fishing starts slowly.
MAIN_STOCK = 0.5  # An area is managed for the stocks that it catches at least this part as hard.


@vectorised
def department(
    view: View,
    response: Annotated[float, Between(0, 10)] = 1.0,
    most_hours: Annotated[float, Between(0, 24)] = 18.0,
    steering: Annotated[float, Between(0, 10)] = 2.0,
    aim: Factor = 1.2,
) -> dict[str, Amount]:
    """Fish the hours that the expected run can spare, times the pace to the power ``response``.

    It aims at ``aim`` times the goal, since real escapements run high, and opens for at most
    ``most_hours``. A gear that is behind its allocation gets more, by its shortfall to the power
    ``steering``.
    """
    stocks = managed_stocks(view)
    usual = {s.name: _spare(view, s, aim * s.goal, response) * (s.goal > 0) for s in stocks}
    safe = {s.name: _spare(view, s, s.lower, response) for s in stocks}
    hours = {}
    for area in view.areas:
        strongest = max((area.rates[name] for name in usual), default=0)
        main = [name for name in usual if area.rates[name] > MAIN_STOCK * strongest]
        per_day = {name: -math.log1p(-area.rates[name]) for name in main}
        # Fish for the strongest stock, as far as the others can still reach their ranges.
        wanted = reduce(np.maximum, [usual[name] / per_day[name] for name in main] or [1.0])
        wanted = np.where(sum(view.stocks[name].goal for name in main) > 0, wanted, 1)
        share = reduce(np.minimum, [safe[name] / per_day[name] for name in main], wanted)
        opening = np.minimum(area.hours_for(np.minimum(share, 1)), most_hours)
        hours[area.name] = by_gear(view, opening * area.may_open, steering)
    return hours


def _spare(view: View, stock: StockView, goal: Amount, response: float) -> Amount:
    """The daily fishing mortality that would leave a goal from the run, scaled by the pace."""
    goal = goal + 1
    steady = np.log(np.maximum(stock.projected / goal, 1.2)) / view.days_in_district
    pace = (stock.count + stock.in_river) / (goal * (stock.usual_share(view.day - 1) + EARLY))
    return steady * pace**response


def by_gear(view: View, hours: Amount, steering: float) -> Amount:
    if not view.gears:
        return hours
    steered = {}
    for name, gear in view.gears.items():
        behind = np.clip((gear.allocation + 0.01) / (gear.share + 0.01), 0.95, 1.5) ** steering
        steered[name] = np.minimum(hours * (behind if gear.allocation else 1), 24)
    return steered
