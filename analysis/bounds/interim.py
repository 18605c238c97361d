"""The committee's chapter 3: bounds read off the Ricker curve, and recovery from below them."""

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from bristolbay.analysis.bounds.criteria import running_peak
from bristolbay.analysis.bounds.groups import Group, IndicatorStock, StockGroups
from bristolbay.analysis.bounds.simulation import HarvestCut, StockErrors, simulate
from bristolbay.world import ricker
from bristolbay.world.arrays import Array

KEPT = 0.85  # The treaty's footnote allows "MSY production" to fall by 15%.


def interim_bounds(stock: IndicatorStock) -> dict[str, float]:
    """The three readings of the footnote: equations 3.1, 3.2 and 3.3."""

    def recruits(spawners: float) -> float:
        return float(ricker.recruits(spawners, *stock.curve))

    best = float(ricker.smsy(*stock.curve))
    msy = recruits(best) - best
    return {
        "85% of recruits": brentq(lambda s: recruits(s) - KEPT * (msy + best), 0, best),
        "85% of yield": brentq(lambda s: recruits(s) - s - KEPT * msy, 0, best),
        "85% of yield over Smsy": brentq(lambda s: recruits(s) - best - KEPT * msy, 0, best),
    }


def recovery_seasons(triggered: Array, recovered: Array) -> Array:
    """The mean length of finished recovery periods by case, from (year, case, chain) flags.

    A period starts in a year of action and ends when escapement reaches Smsy; recovery in that
    same year counts as 0 seasons (Appendix 9.1).
    """
    years = np.arange(len(triggered))[:, None, None]
    last_start = np.maximum.accumulate(np.where(triggered, years, -1))
    last_end = np.maximum.accumulate(np.where(recovered, years, -1))
    waiting = last_start > last_end  # Still recovering when the year ends.
    seasons = (waiting & (years < last_end[-1])).sum((0, 2))
    recovering = triggered.copy()
    recovering[1:] |= waiting[:-1]
    periods = (recovering & recovered).sum((0, 2))
    return np.asarray(seasons / np.where(periods > 0, periods, np.nan))


def recovery(
    stock: IndicatorStock, group: Group, plan: StockGroups, draws: StockErrors
) -> pd.DataFrame:
    """What the first reduction does when this stock alone triggers it, at each interim bound."""
    named = {**interim_bounds(stock), "Smsy": float(ricker.smsy(*stock.curve))}
    levels = np.array(list(named.values()))
    years = plan.consecutive_years
    action = HarvestCut(np.append(levels, 0), years, plan.reductions[0].harvest_factor)
    history = simulate(stock, group, draws, action=action)  # The last case never acts.
    peaks = running_peak(history.counted, years)[:-1]
    recovered = history.escapement[years:] >= named["Smsy"]
    acted = peaks[:, :-1] < levels[:, None]
    escapement, catch = history.escapement.mean((0, 2)), history.catch.mean((0, 2))
    return pd.DataFrame(
        {
            "method": list(named),
            "bound": levels,
            "years_with_action": acted.mean((0, 2)),
            "escapement": escapement[:-1],
            "escapement_without_action": escapement[-1],
            "catch": catch[:-1],
            "catch_without_action": catch[-1],
            "recovery": recovery_seasons(acted, recovered[:, :-1]),
            "recovery_without_action": recovery_seasons(
                peaks[:, -1:] < levels[:, None], recovered[:, -1:]
            ),
        }
    )
