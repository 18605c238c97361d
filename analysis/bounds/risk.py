"""From the chance that each group requires a response to the risks of management error.

Groups are independent, as in the committee's equations 4.1 and 4.2.
"""

import itertools
import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import betaincinv
from scipy.stats import poisson_binom

from bristolbay.world.arrays import Array
from bristolbay.world.errors import InputError

MOST_COMBINATIONS = 5_000


def at_least(count: int, chances: Array) -> Array:
    """The chance that ``count`` or more groups respond. Groups are the last axis."""
    if not 0 < count <= chances.shape[-1]:
        return np.full(chances.shape[:-1], float(count <= 0))
    return np.clip(poisson_binom.sf(count - 1, chances), 0, 1)


def even_chance(risk: float, groups: int, trigger: int) -> float:
    """The chance, the same for every group, at which ``trigger`` or more respond with ``risk``."""
    return float(betaincinv(trigger, groups - trigger + 1, risk))  # The binomial tail, inverted.


def require_few_sets(assessed: int, most_overfished: int) -> None:
    """Refuse so many groups that the choices of overfished ones could not all be tried."""
    ways = math.comb(assessed, min(most_overfished, assessed // 2))
    if ways > MOST_COMBINATIONS:
        raise InputError(
            f"{assessed} assessed groups can be overfished in {ways:,} ways, and the limit is "
            f"{MOST_COMBINATIONS:,}; use fewer groups or an earlier first reduction"
        )


def overfished_sets(assessed: Array, count: int) -> Array:
    """Every choice of ``count`` groups, as rows of a mask. Unassessed groups are chosen last."""
    known, unknown = np.flatnonzero(assessed), np.flatnonzero(~assessed)
    chosen = min(count, len(known))
    ways = math.comb(len(known), chosen)
    masks = np.zeros((ways, len(assessed)), dtype=bool)
    for mask, members in zip(masks, itertools.combinations(known, chosen), strict=True):
        mask[[*members, *unknown[: count - chosen]]] = True
    return masks


def error_risks(healthy: Array, overfished: Array, sets: Array, trigger: int) -> Array:
    """The risk for each set of overfished groups.

    With fewer than ``trigger`` overfished, the error is to act (Type I); otherwise it is not to
    act (Type II).
    """
    action = at_least(trigger, np.where(sets, overfished, healthy))
    return np.where(sets.sum(-1) < trigger, action, 1 - action)


def risk_table(
    chances: Array, assessed: Array, severities: Sequence[float], trigger: int
) -> pd.DataFrame:
    """The least and most risk over the choices of overfished groups, from (case, group) chances."""
    healthy, rows = chances[0], []
    for count in range(min(trigger + 1, len(assessed)) + 1):
        sets = overfished_sets(assessed, count)
        cases = zip(severities, chances[1:], strict=True) if count else [(0, healthy)]
        for severity, overfished in cases:
            risks = error_risks(healthy, overfished, sets, trigger)
            error = "I" if count < trigger else "II"
            rows.append((error, count, severity, risks.min(), risks.max()))
    return pd.DataFrame(rows, columns=["error", "overfished", "severity", "least", "most"])


def at_least_with_one_of(count: int, chances: Array, members: Array) -> float:
    """The chance that ``count`` or more groups respond, one of ``members`` among them."""
    without = np.prod(1 - chances[members]) * at_least(count, chances[~members])
    return max(0.0, float(at_least(count, chances) - without))
