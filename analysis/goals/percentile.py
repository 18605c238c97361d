"""The percentile method: the tiers of Clark et al. (2014), as Erickson et al. (2018) give them."""

import numpy as np
from attrs import frozen

from bristolbay.analysis.goals.ranges import GoalRange
from bristolbay.world.arrays import Array

LEAST_YEARS = 10
HIGH_HARVEST = 0.4
HIGH_CONTRAST = 8
VERY_LOW_CONTRAST = 4


@frozen
class Tier:
    lower: int
    upper: int
    reason: str
    recommended: bool = True


@frozen
class Percentiles:
    contrast: float
    tier: Tier
    goal: GoalRange


def contrast(escapements: Array) -> float:
    """The largest escapement over the smallest; infinite if one was zero."""
    return float(escapements.max() / escapements.min()) if escapements.min() else np.inf


def choose_tier(contrast: float, harvest_rate: float | None, high_error: bool) -> Tier | None:
    """None where the method must not be used. An unknown harvest rate is taken to be low."""
    if high_error and contrast < VERY_LOW_CONTRAST:
        return None
    if harvest_rate is not None and harvest_rate >= HIGH_HARVEST:
        return Tier(25, 75, "a harvest rate of 40% or more", recommended=False)
    if contrast <= HIGH_CONTRAST:
        return Tier(5, 65, "low contrast")
    if high_error:
        return Tier(20, 60, "high contrast and high measurement error")
    return Tier(15, 65, "high contrast and low measurement error")


def percentile_goal(
    escapements: Array, harvest_rate: float | None, high_error: bool
) -> Percentiles | None:
    """The smallest escapement is the 0th percentile, and the largest the 100th."""
    tier = choose_tier(contrast(escapements), harvest_rate, high_error)
    if not tier:
        return None
    goal = GoalRange(*map(float, np.percentile(escapements, [tier.lower, tier.upper])))
    return Percentiles(contrast(escapements), tier, goal)
