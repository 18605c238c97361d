"""The built-in rules and assessment methods, by name."""

from collections.abc import Callable
from typing import Any

from bristolbay.agents.rules import assessments, projecting, schedules, thresholds

RULES: dict[str, Callable[..., Any]] = {
    "published": thresholds.published,
    "in-river": thresholds.in_river,
    "proportional": thresholds.proportional,
    "weakest-stock": thresholds.weakest_stock,
    "weekly": schedules.weekly,
    "closed": schedules.closed,
    "bayesian": projecting.bayesian,
    "perfect": projecting.perfect,
}

ASSESSORS: dict[str, Callable[..., Any]] = {
    "midseason": assessments.midseason,
    "daily": assessments.daily,
    "forecast": assessments.forecast,
}
