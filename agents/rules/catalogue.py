"""The built-in rules and assessment methods, by name."""

from collections.abc import Callable
from typing import Any

from bristolbay.agents.rules import (
    assessments,
    department,
    moving,
    planning,
    processing,
    projecting,
    schedules,
    thresholds,
)

RULES: dict[str, Callable[..., Any]] = {
    "published": thresholds.published,
    "in-river": thresholds.in_river,
    "proportional": thresholds.proportional,
    "weakest-stock": thresholds.weakest_stock,
    "department": department.department,
    "as-fished": schedules.as_fished,
    "weekly": schedules.weekly,
    "closed": schedules.closed,
    "bayesian": projecting.bayesian,
    "planner": planning.planner,
    "perfect": projecting.perfect,
}

PROCESSOR_RULES: dict[str, Callable[..., Any]] = {"usual": processing.usual}

ASSESSORS: dict[str, Callable[..., Any]] = {
    "midseason": assessments.midseason,
    "daily": assessments.daily,
    "regression": assessments.regression,
    "forecast": assessments.forecast,
}

FLEET_RULES: dict[str, Callable[..., Any]] = {
    "follow-the-fish": moving.follow_the_fish,
    "stay": moving.stay,
}

BY_ROLE = {"processor": PROCESSOR_RULES, "fleet": FLEET_RULES}
