"""The built-in rules and assessment methods, by name."""

from collections.abc import Callable
from typing import Any

from bristolbay.agents.rules import assessments, processing, projecting, schedules, thresholds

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

PROCESSOR_RULES: dict[str, Callable[..., Any]] = {"usual": processing.usual}

ASSESSORS: dict[str, Callable[..., Any]] = {
    "midseason": assessments.midseason,
    "daily": assessments.daily,
    "forecast": assessments.forecast,
}

BY_ROLE = {"processor": PROCESSOR_RULES}
