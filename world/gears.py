"""Gears, the fleets that move, and the curve from hours and boats to fishing effort."""

import numpy as np
from attrs import frozen

from bristolbay.world.arrays import Array
from bristolbay.world.io.settings import setting


@frozen(kw_only=True)
class Gear:
    boats: dict[str, float] = setting("The permits that usually fish it, by district.", most=1e7)
    efficiency: dict[str, float] = setting(
        "By district: the fishing mortality of 24 hours with the usual boats, as a multiple of "
        "the areas' rates. If left out, the gear's share of the district's boats.",
        dict,
        most=100,
    )
    allocation: dict[str, float] = setting(
        "By district: its share of the catch under the allocation plan.", dict, most=1
    )
    bycatch: dict[str, float] | None = setting(
        "By stock of another species: a factor on its vulnerability to this gear.", None, most=100
    )
    permits_kept: float = setting(
        "The share of its boats that remain, as after a buy-back.", 1.0, 0.01, 10
    )


@frozen(kw_only=True)
class MovingFleet:
    gear: str = setting("The gear that its boats fish. A gear with no fleet stays where it is.")
    share: float = setting("Its part of that gear's boats, relative to other fleets.", 1.0, 1e-6)
    rule: str = setting("The built-in rule by which it chooses a district.", "follow-the-fish")


@frozen(kw_only=True)
class CatchCurve:
    hours: float = setting(
        "How effort saturates in hours: at 0, half a day does half as much; at 0.6, 71% as much.",
        0.6,
        most=0.99,
    )
    boats: float = setting(
        "The same for boats: at 0.87, twice the usual boats add 7% to effort.", 0.87, most=0.99
    )

    def effort(self, hours: Array, power: Array, efficiency: Array) -> Array:
        """Days of fishing at an area's rates, by boats with a ``Layout.power``."""
        return np.asarray(saturating(hours / 24, self.hours) * power * efficiency)

    def hours_for(self, share: Array) -> Array:
        """The hours that do a share, up to 1, of the fishing that 24 hours do."""
        hours: Array = np.minimum(24 * (share * (1 - self.hours) / (1 - self.hours * share)), 24)
        return hours


def saturating(amount: Array, saturation: float) -> Array:
    """0 at 0 and 1 at 1, and never more than 1 / ``saturation``."""
    if not saturation:
        return amount
    bent: Array = amount * saturation
    bent += 1 - saturation
    return amount / bent
