"""A manager like the real ones: steady fishing, sped up or slowed by the pace of the escapement."""

import math
from functools import reduce
from typing import Annotated

import numpy as np

from bristolbay.agents.observation import Amount
from bristolbay.agents.rules.rule import Between, vectorised
from bristolbay.agents.rules.thresholds import Factor, managed_stocks
from bristolbay.agents.view import AreaView, StockView, View

EARLY = 0.1  # Of the goal: added to both sides of the pace, so that a few early fish mean little.
MAIN_STOCK = 0.5  # An area is managed for the stocks that it catches at least this part as hard.


@vectorised
def department(
    view: View,
    response: Annotated[float, Between(0, 10)] = 1.0,
    most_hours: Annotated[float, Between(0, 24)] = 17.0,
    steering: Annotated[float, Between(0, 10)] = 2.0,
    aim: Factor = 1.0,
) -> dict[str, Amount]:
    """Fish the hours that the expected run can spare, times the pace to the power ``response``.

    It aims at ``aim`` times the goal, and opens for at most ``most_hours``. A gear that is behind
    its allocation gets more hours, by its shortfall to the power ``steering``.
    """
    stocks = managed_stocks(view)
    pace = {stock.name: _pace(view, stock, aim) for stock in stocks}
    spare = {s.name: _steady_mortality(view, s, aim) * pace[s.name] ** response for s in stocks}
    hours = {}
    for area in view.areas:
        strongest = max(area.rates[name] for name in spare) if spare else 0
        main = [n for n in spare if area.rates[n] and area.rates[n] >= MAIN_STOCK * strongest]
        days = [np.minimum(spare[name] / -math.log1p(-area.rates[name]), 1) for name in main] or [1]
        share = (reduce(np.minimum, days) + sum(days) / len(days)) / 2
        for stock in area.stocks if area.special else ():
            share = share * (pace[stock.name] > 1)
        hours[area.name] = _by_gear(
            view, area, np.minimum(area.hours_for(share), most_hours), steering
        )
    return hours


def _pace(view: View, stock: StockView, aim: float) -> Amount:
    """Fish past the nets, over those wanted by now."""
    goal = aim * stock.goal + 1e-9
    wanted = goal * stock.usual_share(view.day - 1)
    return (stock.count + stock.in_river + EARLY * goal) / (wanted + EARLY * goal)


def _steady_mortality(view: View, stock: StockView, aim: float) -> Amount:
    """The daily fishing mortality that would leave the goal from the expected run."""
    surplus = np.maximum(stock.projected / (aim * stock.goal + 1e-9), 1.2)
    return np.log(surplus) / view.days_in_district


def _by_gear(view: View, area: AreaView, hours: Amount, steering: float) -> Amount:
    if not view.gears:
        return hours
    by_gear = {}
    for name, gear in view.gears.items():
        behind = np.clip((gear.allocation + 0.01) / (gear.share + 0.01), 0.75, 1.5) ** steering
        by_gear[name] = np.minimum(hours * (behind if gear.allocation else 1), 24)
    return by_gear
