"""How the others fared: each gear in each district, each processor, and each other species.

Outcomes here have the place as their first axis, and any axes after it.
"""

from collections.abc import Mapping
from itertools import product

import numpy as np
from attrs import frozen

from bristolbay.agents.outcome import Outcome
from bristolbay.world.arrays import Array, ratio, total
from bristolbay.world.fishery import Fishery

WHOLE_BAY = "all"


@frozen(eq=False)
class Interest:
    """Each column has a row for every combination of the ``keys``."""

    keys: Mapping[str, list[str]]
    columns: Mapping[str, Array]


def place_names(keys: Mapping[str, list[str]]) -> tuple[str, ...]:
    """A name for each row. The whole bay's gears go by their own names."""
    return tuple(" ".join(row).removeprefix(f"{WHOLE_BAY} ") for row in product(*keys.values()))


def interest_keys(fishery: Fishery) -> dict[str, dict[str, list[str]]]:
    """Those that this fishery has."""
    found = {}
    if fishery.gears:
        found["gears"] = {"district": [WHOLE_BAY, *fishery.districts], "gear": list(fishery.gears)}
    if len(fishery.processors) > 1:
        found["processors"] = {"processor": list(fishery.processors)}
    if fishery.bycatch:
        found["bycatch"] = {"stock": list(fishery.bycatch)}
    return found


def interests(fishery: Fishery, outcome: Outcome) -> dict[str, Interest]:
    columns = {"gears": _gears, "processors": _processors, "bycatch": _bycatch}
    return {
        name: Interest(keys, columns[name](fishery, outcome))
        for name, keys in interest_keys(fishery).items()
    }


def _gears(fishery: Fishery, outcome: Outcome) -> dict[str, Array]:
    """A district's income per permit is that of a boat which fished there all season."""
    count, after = len(fishery.gears), outcome.gear_catch.shape[1:]
    permits = [sum(gear.boats.values()) * gear.permits_kept for gear in fishery.gears.values()]

    def with_bay(rows: Array) -> Array:
        by_district = rows.reshape(-1, count, *after)
        return np.concatenate([total(by_district)[None], by_district])

    catch = with_bay(outcome.gear_catch)
    of_all_gears = total(catch.swapaxes(0, 1))[:, None]
    share = np.where(of_all_gears > 0, ratio(catch, of_all_gears), np.nan)
    columns = {"catch": catch, "share": share}
    columns["allocation_shortfall"] = _shortfall(fishery, catch[1:], of_all_gears)
    columns["hours"] = with_bay(outcome.gear_hours)
    columns["hours"][0] /= len(fishery.districts)
    boats = columns["boats"] = with_bay(outcome.gear_boats)
    boats[0].T[:] = permits
    if fishery.market:
        columns["income"] = with_bay(outcome.gear_income)
        columns["income_per_permit"] = with_bay(outcome.gear_income_per_permit)
        columns["income_per_permit"][0] = ratio(columns["income"][0], boats[0])
    columns["days_in_transit"] = with_bay(outcome.gear_in_transit) / np.maximum(boats, 1)
    columns["days_closed"] = with_bay(outcome.gear_closed) / np.maximum(boats, 1)
    columns["days_on_limits"] = with_bay(outcome.gear_on_limits) / np.maximum(boats, 1)
    return {name: each.reshape(-1, *after) for name, each in columns.items()}


def _shortfall(fishery: Fishery, by_district: Array, of_all_gears: Array) -> Array:
    """The fish that a gear lacks of its allocation, as a share of the catch. The bay is first."""
    plan = [[g.allocation.get(d, 0) for g in fishery.gears.values()] for d in fishery.districts]
    due = (np.transpose(plan) * of_all_gears[1:].T).T
    lacking = np.maximum(due - by_district, 0)
    return ratio(np.concatenate([total(lacking)[None], lacking]), of_all_gears)


def _processors(fishery: Fishery, outcome: Outcome) -> dict[str, Array]:
    columns = {
        "crew": outcome.processor_crew,
        "pounds": outcome.processor_pounds,
        "days_on_limits": outcome.processor_days_on_limits,
    }
    return columns | ({"wholesale": outcome.processor_wholesale} if fishery.market else {})


def _bycatch(fishery: Fishery, outcome: Outcome) -> dict[str, Array]:
    columns = {
        "run": outcome.bycatch_run,
        "catch": outcome.bycatch_catch,
        "escapement": outcome.bycatch_escapement,
    }
    for end in ("lower", "upper"):
        ends = [getattr(stock.goal, end) for stock in fishery.bycatch.values()]
        columns[end] = (0 * columns["run"].T + ends).T
    return columns | {"below_range": 1.0 * (columns["escapement"] < columns["lower"])}
