"""A manager like the real ones: steady fishing, sped up or slowed by the pace of the escapement."""

import math
from functools import reduce
from typing import Annotated

import numpy as np

from bristolbay.agents.rules.allocating import allocated, steered
from bristolbay.agents.rules.rule import Between, vectorised
from bristolbay.agents.rules.thresholds import Factor, managed_stocks
from bristolbay.agents.views.manager import View
from bristolbay.agents.views.observation import Amount

EARLY = 0.04  # Of the goal: wanted upriver beyond the usual pace, so that fishing starts slowly.
MAIN_STOCK = 0.5  # An area is managed for the stocks that it catches at least this part as hard.


@vectorised
def department(
    view: View,
    response: Annotated[float, Between(0, 10)] = 1.0,
    most_hours: Annotated[float, Between(0, 24)] = 18.0,
    steering: Annotated[float, Between(0, 10)] = 2.0,
    aim: Factor = 1.2,
    unevenness: Annotated[float, Between(0, 1)] = 0.0,
    weak_run: Factor = 0.0,
    bycatch: Factor = 0.0,
    allocation: Factor = 0.0,
) -> dict[str, Amount]:
    """Fish the hours that the expected run can spare, times the pace to the power ``response``.

    It aims at ``aim`` times the goal, since real escapements run high, and opens for at most
    ``most_hours``. A gear that is behind its allocation gets more, by its shortfall to the power
    ``steering``. Real hours also follow tides, weather and test boats, which the model lacks, so
    each day's are up to a share ``unevenness`` longer or shorter, at random. With ``weak_run``, a
    special area opens only if the run that it spares is below that many times its lower goal.

    ``bycatch`` shortens the hours while another species is behind its target, and moves that
    fishing to a special area that spares it. ``allocation`` replaces ``steering``: see
    ``allocated``.
    """
    usual, safe, managed = {}, {}, {}
    for stock in managed_stocks(view):
        name, goal, run = stock.name, stock.goal, stock.projected
        managed[name] = goal > 0
        pace = (stock.count + stock.in_river) / (stock.usual_share(view.day - 1) + EARLY)
        spare = _spare(run, np.array([aim * goal, stock.lower]), pace, response)
        usual[name], safe[name] = spare[0] * managed[name], spare[1]
    hours, stay = {}, view.days_in_district
    today = 1 + unevenness * (2 * view.random("hours") - 1) if unevenness else 1
    kept = _kept_for_bycatch(view, bycatch) if bycatch else {}
    for area in view.areas:
        may_open, rates = area.may_open, area.rates
        if not np.count_nonzero(may_open):
            hours[area.name] = 0.0 * may_open
            continue
        strongest = max((rates[name] for name in usual), default=0)
        main = [name for name in usual if rates[name] > MAIN_STOCK * strongest]
        in_full = {name: -math.log1p(-rates[name]) * stay for name in main}
        # Fish for the strongest stock, as far as the others can still reach their ranges.
        wanted = reduce(np.maximum, [usual[name] / in_full[name] for name in main] or [1.0])
        any_goal = reduce(np.logical_or, [managed[name] for name in main] or [False])
        wanted = np.where(any_goal, wanted, 1.0)
        share = reduce(np.minimum, [safe[name] / in_full[name] for name in main], wanted)
        opening = np.minimum(area.hours_for(np.minimum(share, 1.0)), most_hours)
        if unevenness:
            opening = np.minimum(opening * today, 24.0)
        if area.name in kept:
            opening = opening * kept[area.name]
        for stock in area.when_behind if weak_run else ():
            displaced = 0 if area.name in kept else 1 - reduce(np.minimum, kept.values(), 1)
            opening = opening * np.maximum(stock.projected < weak_run * stock.lower, displaced)
        hours[area.name] = opening * may_open
    return allocated(view, hours, allocation) if allocation else steered(view, hours, steering)


def _kept_for_bycatch(view: View, strength: float) -> dict[str, Amount]:
    """For each area that catches another species: the part of its usual hours that it keeps.

    The further that species is behind, and the more of its run is to come, the less is kept.
    """
    kept: dict[str, Amount] = {}
    for other in view.bycatch.values():
        rates, to_come = other.rates, 1 - other.usual_share(view.day + view.notice_days - 1)
        for area in (area for area in view.areas if rates[area.name]):
            factor = np.minimum(other.pace, 1) ** (strength * to_come)
            kept[area.name] = kept.get(area.name, area.may_open) * factor
    return kept


def _spare(run: Amount, goal: Amount, pace: Amount, response: float) -> Amount:
    """The fishing mortality that would leave a goal from the run, scaled by the pace.

    ``pace`` is the escapement for which the fish past the nets are on course.
    """
    goal = goal + 1.0
    return np.log(np.maximum(run / goal, 1.2)) * (pace / goal) ** response
