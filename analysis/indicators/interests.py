"""How the others fared: each gear in each district, each processor, and each other species.

Outcomes here have the place as their first axis, and any axes after it.
"""

from collections.abc import Mapping

import numpy as np
from attrs import frozen

from bristolbay.agents.bay import Outcome
from bristolbay.world.arrays import Array, ratio, total
from bristolbay.world.fishery import Fishery

WHOLE_BAY = "all"


@frozen(eq=False)
class Interest:
    """``keys`` names each row of the columns."""

    keys: Mapping[str, list[str]]
    columns: Mapping[str, Array]

    @property
    def places(self) -> list[str]:
        """A name for each row. The whole bay's gears go by their own names."""
        rows = zip(*self.keys.values(), strict=True)
        return [" ".join(row).removeprefix(f"{WHOLE_BAY} ") for row in rows]


def interest_keys(fishery: Fishery) -> dict[str, dict[str, list[str]]]:
    """Those that this fishery has."""
    found, districts = {}, [WHOLE_BAY, *fishery.districts]
    if gears := list(fishery.gears):
        rows = {"district": [d for d in districts for _ in gears], "gear": gears * len(districts)}
        found["gears"] = rows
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
    count, after = len(fishery.gears), outcome["gear_catch"].shape[1:]
    permits = np.reshape(
        [sum(g.boats.values()) for g in fishery.gears.values()], (-1, *[1] * len(after))
    )

    def by_district(name: str) -> Array:
        return outcome[f"gear_{name}"].reshape(-1, count, *after)

    def with_bay(name: str) -> Array:
        return np.concatenate([total(by_district(name))[None], by_district(name)])

    catch, boats, hours = with_bay("catch"), with_bay("boats"), with_bay("hours")
    boats[0], hours[0] = permits, hours[0] / len(fishery.districts)
    columns = {"catch": catch, "share": ratio(catch, total(catch.swapaxes(0, 1))[:, None])}
    columns |= {"hours": hours, "boats": boats}
    if "gear_income" in outcome:
        columns["income"], each = with_bay("income"), with_bay("income_per_permit")
        each[0] = ratio(columns["income"][0], permits)
        columns["income_per_permit"] = each
    for lost in ("in_transit", "closed", "on_limits"):
        columns[f"days_{lost}"] = with_bay(lost) / np.maximum(boats, 1)
    return {name: each.reshape(-1, *after) for name, each in columns.items()}


def _processors(fishery: Fishery, outcome: Outcome) -> dict[str, Array]:
    names = ("crew", "pounds", "days_on_limits", "wholesale")
    return {name: outcome[key] for name in names if (key := f"processor_{name}") in outcome}


def _bycatch(fishery: Fishery, outcome: Outcome) -> dict[str, Array]:
    columns = {name: outcome[f"bycatch_{name}"] for name in ("run", "catch", "escapement")}
    for end in ("lower", "upper"):
        ends = [getattr(stock.goal, end) for stock in fishery.bycatch.values()]
        columns[end] = (0 * columns["run"].T + ends).T
    return columns | {"below_range": 1.0 * (columns["escapement"] < columns["lower"])}
