"""What a folder of counts knows of real years besides their fish: forecasts, goals and hours."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from attrs import evolve

from bristolbay.agents.bay import RuleSet
from bristolbay.scenarios.config.checks import own_ranges
from bristolbay.scenarios.config.scenario import Scenario
from bristolbay.world.arrays import Array
from bristolbay.world.nature import Nature

if TYPE_CHECKING:
    from bristolbay.scenarios.real.history import History

Records = Mapping[str, Array]
"""Fields of ``Nature``, with the real year as the last axis."""


def real_records(
    history: "History", scenario: Scenario, years: Sequence[int], rule_sets: Sequence[RuleSet]
) -> Records:
    """Only those that the scenario or its rules use. What a table lacks is 0."""
    own = own_ranges(scenario)
    follows_folder = np.array([stock not in own for stock in scenario.stocks])
    read: dict[str, Callable[[int], Array]] = {
        "real_year": lambda year: np.array(float(year)),
        "forecast": history.tables.forecasts,
        "real_goals": lambda year: history.tables.goals(year)[:2] * follows_folder,
        "real_hours": lambda year: _hours(history, year),
    }
    return {
        name: np.nan_to_num(np.stack([read[name](year) for year in years], -1))
        for name in records_used(scenario, rule_sets)
    }


def records_used(scenario: Scenario, rule_sets: Sequence[RuleSet]) -> list[str]:
    used = {
        "real_year": scenario.regulations,
        "forecast": scenario.management.real_forecasts and scenario.errors.run_size,
        "real_goals": any(strategy.real_goals for strategy in scenario.strategies.values()),
        "real_hours": any(r.asks("replays") for each in rule_sets for r in each.rules.values()),
    }
    return [name for name, wanted in used.items() if wanted]


def notes_on(records: Records) -> list[str]:
    used = {"forecast": "preseason forecasts", "real_goals": "goal ranges"}
    notes = []
    for name, what in used.items():
        if name not in records:
            continue
        known = records[name] > 0
        if known.all():
            notes.append(f"The {what} are the real ones.")
        elif known.any():
            notes.append(f"The {what} are the real ones where the folder has them.")
        else:
            notes.append(f"The folder has no {what} for these years, so the scenario's are used.")
    return notes


def _hours(history: "History", year: int) -> Array:
    """By day, district and gear. Outside the table's dates, a day with a catch was open."""
    hours = history.tables.gear_hours(year)
    fished = history.tables.daily_catch(year) > 0
    return np.where(np.isnan(hours), 24.0 * fished, hours).T


def with_records(nature: Nature, scenario: Scenario, records: Records, years: Array) -> Nature:
    """``years`` has, for each replicate, the number of its real year."""
    own = {name: array.take(years, axis=-1) for name, array in records.items()}
    if (real := own.get("forecast")) is not None:
        own["forecast"] = np.where(
            real > 0, real * scenario.conditions.forecast_factor, nature.forecast
        )
    return evolve(nature, **own)
