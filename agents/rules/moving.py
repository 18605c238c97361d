"""Fleets' rules: from published catches to the share of the boats wanted in each district."""

from typing import Annotated

import numpy as np

from bristolbay.agents.rules.rule import Between, vectorised
from bristolbay.agents.views.fleet import FleetView
from bristolbay.agents.views.observation import Amount
from bristolbay.world.arrays import clipped, ratio, total

Weight = Annotated[float, Between(0, 10)]
RECENT_DAYS, DAYS_AHEAD = 4, 6
NOTICED = 0.1  # A district is taken to offer at least this share of the average.
POOR_CATCH = 200  # Fish a boat. Differences between catches below this move nobody.


@vectorised
def follow_the_fish(
    view: FleetView,
    timing: Weight = 1.27,
    catches: Weight = 0.22,
    openings: Weight = 0.1,
    haste: Annotated[float, Between(0, 1)] = 0.27,
) -> dict[str, Amount]:
    """Lean from the usual districts toward coming fish, good catches and announced openings.

    Each is a weight in a logit. A ``haste`` share of the wanted moves is made each day.
    """
    districts = view.usual_boats
    usual = np.array(list(districts.values()))[:, None]
    coming, caught, hours, boats, arriving = (
        np.array(list(each.values()))
        for each in (
            view.expected(view.day, view.day + DAYS_AHEAD),
            view.catch_per_boat(RECENT_DAYS),
            view.hours_announced,
            view.boats,
            view.arriving,
        )
    )
    coming = coming / (np.array(list(view.typical_run.values()))[:, None] + 1)
    appeal = timing * np.log(coming + NOTICED * total(coming) / len(usual) + 1e-9)
    appeal += catches * np.log(caught + NOTICED * total(caught) / len(usual) + POOR_CATCH)
    appeal += openings * (hours > 0)
    wanted = usual * np.exp(appeal - appeal.max(axis=0))
    registered = boats + arriving
    wanted, now = ratio(wanted, total(wanted)), ratio(registered, total(registered))
    shares = now + (haste if view.day else 1) * (wanted - now)
    return dict(zip(districts, clipped(shares, 0, 1), strict=True))


@vectorised
def stay(view: FleetView) -> dict[str, Amount]:
    """No boat changes district."""
    return {}
