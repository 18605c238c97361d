"""Risk analysis for a lower-bound goal, as Erickson et al. (2018) applied it.

A concern is raised when several escapements in a row fall below the bound. Log escapements are
normal, and a stationary AR(1) if they test as autocorrelated.
"""

import numpy as np
import pandas as pd
from attrs import frozen
from scipy.linalg import toeplitz
from scipy.optimize import brentq
from scipy.special import chdtrc

from bristolbay.world.arrays import Array

LEAST_YEARS = 10
DECLINES = (0.5, 0.75, 0.9, 0.95)
SIGNIFICANT = 0.05
_MOST_PHI = 0.98
_FAR = 8.0  # SDs from the mean, beyond which there is no chance worth counting.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(128)


@frozen(eq=False)
class Risks:
    """The fitted log escapements, and the rule: ``run`` low counts in a row raise a concern."""

    mean: float
    sd: float
    autocorrelations: Array
    p_value: float
    count: int
    run: int
    decline: float

    @property
    def phi(self) -> float:
        used = self.autocorrelations[1] if self.p_value < SIGNIFICANT else 0
        return float(np.clip(used, -_MOST_PHI, _MOST_PHI))

    def unwarranted_concern(self, bound: float) -> float:
        """The chance that given years in a row are all below the bound, with nothing changed."""
        return all_below((np.log(bound) - self.mean) / self.sd, self.phi, self.run)

    def missed_decline(self, bound: float, decline: float | None = None) -> float:
        """The chance that no concern is raised, although escapements have fallen by this share."""
        return 1 - self.unwarranted_concern(bound / (1 - (decline or self.decline)))

    def balanced_bound(self) -> float:
        """The bound at which the two risks are equal."""

        def excess(log_bound: float) -> float:
            bound = np.exp(log_bound)
            return self.unwarranted_concern(bound) - self.missed_decline(bound)

        fallen = self.mean + np.log1p(-self.decline)
        # With little variation both risks vanish over a wide span; take its middle.
        ends = [
            brentq(
                lambda x, edge=edge: excess(x) - edge,
                fallen - _FAR * self.sd,
                self.mean + _FAR * self.sd,
            )
            for edge in (-1e-6, 1e-6)
        ]
        return float(np.exp(np.mean(ends)))

    def table(self) -> pd.DataFrame:
        """Both risks, by bound and by size of decline."""
        bounds = np.linspace(0, np.exp(self.mean + 1.5 * self.sd), 121)[1:]
        concern = [self.unwarranted_concern(bound) for bound in bounds]
        rows = [
            (bound, decline, unwarranted, self.missed_decline(bound, decline))
            for decline in sorted({*DECLINES, self.decline})
            for bound, unwarranted in zip(bounds, concern, strict=True)
        ]
        columns = ["bound", "decline", "unwarranted_concern", "missed_decline"]
        return pd.DataFrame(rows, columns=columns)

    def partial_autocorrelations(self) -> Array:
        """From lag 1, by the Yule–Walker equations."""
        r = self.autocorrelations
        solved = (np.linalg.lstsq(toeplitz(r[:lag]), r[1 : lag + 1]) for lag in range(1, len(r)))
        return np.array([solution[0][-1] for solution in solved])


def fit_risks(years: Array, escapements: Array, run: int, decline: float | None) -> Risks:
    """From positive escapements that vary. Gaps keep their place; even-year runs step by two.

    The default decline is from the mean escapement to the smallest, to the nearest 5%.
    """
    logs = np.log(escapements)
    places = (years - years[0]) // np.gcd.reduce(np.diff(years))
    centred = np.zeros(places[-1] + 1)
    centred[places] = logs - logs.mean()
    lags = range(1, min(10, len(logs) // 3) + 1)
    r = np.array([centred @ centred, *(centred[lag:] @ centred[:-lag] for lag in lags)])
    r /= r[0]
    count, pairs = len(logs), int((np.diff(places) == 1).sum())
    ljung_box = count * (count + 2) * r[1] ** 2 / max(pairs, 1)
    if decline is None:
        seen = 1 - escapements.min() / escapements.mean()
        decline = float(np.clip(round(seen * 20) / 20, 0.05, 0.95))
    p_value = float(chdtrc(1, ljung_box))
    return Risks(float(logs.mean()), float(logs.std(ddof=1)), r, p_value, count, run, decline)


def all_below(z: float, phi: float, run: int) -> float:
    """The chance that ``run`` values in a row of a standard normal AR(1) are below z.

    The density is carried from year to year by quadrature, so there is no sampling error.
    """
    if abs(z) >= _FAR:
        return float(z > 0)
    half = (z + _FAR) / 2
    x, weights = half * (_NODES + 1) - _FAR, half * _WEIGHTS
    mass = weights * _density(x, 1)
    step = weights[:, None] * _density(x[:, None] - phi * x, np.sqrt(1 - phi**2))
    for _ in range(run - 1):
        mass = step @ mass
    return float(min(mass.sum(), 1))


def _density(deviation: Array, sd: float) -> Array:
    return np.asarray(np.exp(-0.5 * (deviation / sd) ** 2) / (sd * np.sqrt(2 * np.pi)))
