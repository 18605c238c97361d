"""A season rebuilt backwards: from the fish that survived and the catch, to those that entered.

This is a virtual population analysis, with a day's arrivals as the cohort.
"""

import numpy as np

from bristolbay.agents.estimation.past_seasons import ordinary_mortality
from bristolbay.world.arrays import Array, ratio
from bristolbay.world.layout import Layout

MOST_MORTALITY = 6.0  # In a day. It leaves one fish in 400.
ROUNDS = 12


def reconstruct(
    layout: Layout, survivors: Array, catch: Array, by_stock: Array | float = 1.0
) -> tuple[Array, Array]:
    """Entries by stock and day, and the effort by district and day that took ``catch`` from them.

    ``survivors`` are those of each day's entries that had not been caught by the last day's end.
    ``by_stock`` multiplies each stock's mortality.
    """
    rates, stay = ordinary_mortality(layout), layout.fishery.season.days_in_district
    strongest = np.maximum(rates.max(axis=1), 1e-9)[:, None]
    fish, effort = survivors.copy(), np.zeros((*catch.shape[:2], survivors.shape[-1]))
    for day in reversed(range(catch.shape[1])):
        present = fish[:, max(day - stay + 1, 0) : day + 1]
        left, caught = present.sum(axis=1), catch[:, day]
        days = np.log1p(caught * strongest / (rates @ (by_stock * left) + 1e-9)) / strongest
        for _ in range(ROUNDS):
            days = np.minimum(days, MOST_MORTALITY / strongest)
            mortality = by_stock * (rates.T @ days) + 1e-12
            each = rates @ (by_stock * left * np.expm1(mortality) / mortality)
            # Newton's step on the log scale, where the catch rises about as fast as this.
            slope = 1 + 0.7 * days * strongest
            days = days * ratio(caught, days * each) ** (1 / slope)
        effort[:, day] = np.minimum(days, MOST_MORTALITY / strongest)
        present *= np.exp(by_stock * (rates.T @ effort[:, day]))[:, None]
    return fish, effort
