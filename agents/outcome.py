"""A season's totals, with the same fields in every bay."""

from collections.abc import Callable

import numpy as np
from attrs import asdict, evolve, frozen

from bristolbay.world.arrays import Array, Arrays
from bristolbay.world.fishery import Fishery

RANGE = ("goal", "lower", "upper")


@frozen(eq=False, kw_only=True)
class Outcome:
    """The last axis is the replicate. What a bay lacks has no rows. Unpriced dollars are NaN."""

    # By stock of the main species:
    run: Array
    catch: Array
    escapement: Array
    goal: Array  # The goal that the true run calls for. Every score is against this one.
    lower: Array
    upper: Array
    announced_goal: Array  # The goal in force at the season's end, which followed the projection.
    announced_lower: Array
    announced_upper: Array
    # By stock of another species:
    bycatch_run: Array
    bycatch_catch: Array
    bycatch_escapement: Array
    # By district:
    district_catch: Array
    closed_days: Array
    idle_days: Array  # Those on which most boats had no opening, or only a token one.
    # By product, with the haul-out among the canned:
    pack: Array  # round pounds
    wholesale: Array  # dollars
    # For the bay:
    ex_vessel: Array  # dollars
    extrapolated: Array  # Whether a price comes from far outside its equation's data.
    hauled: Array  # pounds
    days_on_limits: Array
    turned_away: Array
    short_staffed: Array
    # By processor:
    processor_pounds: Array
    processor_days_on_limits: Array
    processor_crew: Array
    processor_wholesale: Array
    # By district and named gear, as in ``Layout.gear_places``. Lost days are added up over boats.
    gear_catch: Array
    gear_catch_per_permit: Array
    gear_income: Array
    gear_income_per_permit: Array
    gear_hours: Array
    gear_boats: Array
    gear_closed: Array
    gear_on_limits: Array
    gear_in_transit: Array
    # By fleet that moves:
    fleet_catch: Array
    fleet_income: Array
    fleet_in_transit: Array

    @property
    def announced(self) -> Arrays:
        """The goals in force, under the names that tables give them."""
        return {key: getattr(self, f"announced_{key}") for key in RANGE}

    def with_all_stocks(self, fishery: Fishery) -> "Outcome":
        """With the other species among the stocks, in the order of ``fishery.all_stocks``."""
        ranges = np.zeros((3, *self.bycatch_run.shape))
        for row, stock in enumerate(fishery.bycatch.values()):
            ranges[:, row] = stock.goal.column
        others = {key: getattr(self, f"bycatch_{key}") for key in ("run", "catch", "escapement")}
        for key, ends in zip(RANGE, ranges, strict=True):
            others[key] = others[f"announced_{key}"] = ends
        joined = {key: np.concatenate([getattr(self, key), rows]) for key, rows in others.items()}
        return evolve(self, **joined)

    def as_dict(self) -> Arrays:
        return asdict(self, recurse=False)

    def map(self, change: Callable[[Array], Array]) -> "Outcome":
        """Apply one function to every array, to pick or arrange replicates."""
        return Outcome(**{name: change(each) for name, each in self.as_dict().items()})
