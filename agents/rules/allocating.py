"""From an area's hours to each gear's, so that the gears' catches follow the allocation plan."""

import numpy as np

from bristolbay.agents.views.manager import AreaView, View
from bristolbay.agents.views.observation import Amount
from bristolbay.world.arrays import clipped, ratio, total

Hours = dict[str, Amount]

CATCH_UP = 2.0  # A gear that is a point behind is given this many more points of today's fishing.
MOST_BEHIND = 0.1  # No more of a shortfall than this is made up at once.


def steered(view: View, hours: Hours, strength: float) -> Hours:
    """A gear that is behind its allocation gets a few more hours."""
    gears = view.gears
    factors: dict[str, Amount] = dict.fromkeys(gears, 1.0)
    for name, gear in gears.items():
        if plan := gear.allocation:
            factors[name] = clipped((plan + 0.01) / (gear.share + 0.01), 0.95, 1.5) ** strength
    return {
        area: {gear: np.minimum(each * factor, 24) for gear, factor in factors.items()} or each
        for area, each in hours.items()
    }


def allocated(view: View, hours: Hours, firmness: float) -> Hours:
    """Divide the fishing that these hours would do, in the shares that bring the gears to plan.

    What one gear cannot do in a day goes to the others. For each point that it is behind,
    ``firmness`` percent of that is not fished at all, which trades escapement for the allocation.
    """
    gears = view.gears.values()
    if not any(gear.allocation for gear in gears):
        return steered(view, hours, 0)
    # The shares of a season's first small catches mean little.
    progress = np.minimum(2 * view.areas[0].stocks[0].usual_share(view.day), 1)
    plan = np.array([gear.allocation for gear in gears])
    behind = (plan - np.array([gear.share for gear in gears]).T).T
    behind = clipped(behind * progress, -MOST_BEHIND, MOST_BEHIND)
    shares = np.maximum(plan + CATCH_UP * behind.T, 1e-6).T
    power, firm = np.array([gear.power for gear in gears]), firmness * behind
    return {area.name: _divided(area, hours[area.name], shares, power, firm) for area in view.areas}


def _divided(area: AreaView, hours: Amount, shares: Amount, power: Amount, firm: Amount) -> Amount:
    """The last three are by gear."""
    if not np.count_nonzero(hours):
        return 0.0
    allowed = area.allowed_by_gear
    most = power * area.share_for(np.array([*allowed.values()]))
    wanted, may_fish = area.share_for(hours) * total(power), most > 0
    shares = shares * may_fish
    own = np.minimum(shares * ratio(wanted, total(shares)), most)
    if np.count_nonzero((own == most) & may_fish):
        forgone = clipped((firm * may_fish).max(axis=0), 0, 1)
        left, room = (wanted - total(own)) * (1 - forgone), most - own
        own += room * np.minimum(ratio(left * (left > 1e-9), total(room)), 1)
    return dict(zip(allowed, area.hours_for(ratio(own, power)), strict=True))
