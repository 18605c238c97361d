"""How often given bounds trigger a response, and which bounds trigger one at a given rate."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.optimize import bisect
from scipy.stats import binom

from bristolbay.analysis.bounds.groups import Group
from bristolbay.world.arrays import Array


def running_peak(amounts: Array, years: int) -> Array:
    """The largest of each stretch of ``years`` (the first axis).

    A stock is below a bound for the whole stretch exactly when its peak is, so one simulation
    serves every bound.
    """
    return np.asarray(sliding_window_view(amounts, years, axis=0).max(-1))


def response_chance(group: Group, met: Array) -> float:
    """The chance that a group triggers a response. ``met`` flags the criterion by stock and year.

    Unassessed stocks are independent, and meet it as often as the others do on average
    (the committee's equation 5.1).
    """
    years_by_count = np.bincount(met.sum(0), minlength=len(met) + 1) / met.shape[1]
    lacking = group.needed - np.arange(len(met) + 1)
    if not group.unassessed_stocks:
        return float(years_by_count @ (lacking <= 0))
    return float(years_by_count @ binom.sf(lacking - 1, group.unassessed_stocks, met.mean()))


def bounds_finder(
    group: Group, peaks: Array, goals: Array, spread: str
) -> Callable[[float], Array]:
    """A function from a chance of response to the group's bounds, given (stock, year) peaks.

    The bounds are met equally often (``frequency``), or are one fraction of the goals (``goal``).
    """
    ordered = np.sort(peaks, axis=1)
    last = peaks.shape[1] - 1

    def bounds_at(level: float) -> Array:
        if spread == "frequency":
            return ordered[:, round(level * last)]
        return np.asarray(level * np.max(ordered[:, -1] / goals) * goals)

    @cache  # Every search starts with the same levels.
    def chance_at(level: float) -> float:
        return response_chance(group, peaks < bounds_at(level)[:, None])

    def find(chance: float) -> Array:
        if chance_at(1) <= chance:
            return bounds_at(1)
        return bounds_at(bisect(lambda level: chance_at(level) - chance, 0, 1, xtol=1e-6))

    return find
