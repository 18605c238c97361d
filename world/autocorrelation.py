"""Errors that carry over from one year to the next."""

import numpy as np

from bristolbay.world.arrays import Array


def autocorrelated(shocks: Array, phi: Array | float) -> Array:
    """A stationary AR(1) along the first axis, with the SD of these independent shocks."""
    series = np.sqrt(1 - phi**2) * shocks
    series[0] = shocks[0]
    for year in range(1, len(series)):
        series[year] += phi * series[year - 1]
    return np.asarray(series)
