"""The Ricker curve, R = S exp(alpha (1 - S / equilibrium)), and its Smsy.

``alpha`` is the log of recruits per spawner when spawners are few. ``equilibrium`` is the
escapement that just replaces itself, in fish: the ``beta`` of scenarios and of ``fit``. A curve
written as ln(R/S) = alpha - slope × S, as in ``bounds``, has the equilibrium alpha / slope.
"""

import numpy as np

from bristolbay.world.arrays import Array

Amount = Array | float
HILBORN_MOST_ALPHA = 3


def log_recruits_per_spawner(spawners: Amount, alpha: Amount, equilibrium: Amount) -> Array:
    return np.asarray(alpha * (1 - spawners / equilibrium))


def recruits(spawners: Amount, alpha: Amount, equilibrium: Amount, deviation: Amount = 0) -> Array:
    """The median recruits, or those of a brood with this log ``deviation`` from the curve."""
    growth = log_recruits_per_spawner(spawners, alpha, equilibrium) + deviation
    return np.asarray(spawners * np.exp(growth))


def smsy(alpha: Amount, equilibrium: Amount, exact: bool = True) -> Array:
    """The escapement that gives the most yield: by Lambert's W, or by Hilborn's approximation.

    The approximation is meant for alpha up to 3. Above that, the exact value is given.
    """
    from scipy.special import lambertw

    share = (1 - np.real(lambertw(np.exp(1 - np.asarray(alpha, float))))) / alpha
    if not exact:
        share = np.where(alpha <= HILBORN_MOST_ALPHA, 0.5 - 0.07 * alpha, share)
    return np.asarray(share * equilibrium)
