"""The Bayesian Ricker models: their priors, and their posteriors on an unconstrained scale."""

import numpy as np
from attrs import frozen

from bristolbay.analysis.fitting import likelihood
from bristolbay.analysis.fitting.series import Series
from bristolbay.world.arrays import Array
from bristolbay.world.draws import VALID, StockDraws

MOST_ALPHA = 5.0
LEAST_SIGMA = 0.05
SIGMA_SCALE = 1.0
MOST_SLOPE = 10.0
"""The end of the flat prior: the fall in ln(R/S) from no spawners to their observed mean."""


@frozen
class BetaPrior:
    """A normal prior on the equilibrium size, in fish, cut off at zero."""

    mean: float
    cv: float = 0.5


@frozen(eq=False)
class RickerModel:
    """R = S exp(alpha (1 - S / beta) + e), with one regime or two ordered by alpha.

    Priors: alpha uniform, sigma half-normal, each chance to stay Beta(2, 2), phi uniform. Without
    a ``prior`` on beta, the slope alpha / beta is uniform and positive.
    """

    series: Series
    regimes: int
    ar1: bool
    prior: BetaPrior | None

    def start(self) -> Array:
        """A rough centre for the walkers: alpha, then beta or slope, sigma, and stay or phi."""
        extra = 2 if self.regimes == 2 else int(self.ar1)
        return np.repeat([0.5, 0.3, -0.5, 0.5], [self.regimes] * 3 + [extra])

    def log_posterior(self, points: Array) -> Array:
        draws, log_prior = self._unpack(points.T)
        if self.regimes == 2:
            return np.asarray(log_prior + likelihood.regime_log_likelihood(self.series, draws))
        return np.asarray(log_prior + likelihood.single_log_likelihood(self.series, draws))

    def parameters(self, points: Array) -> StockDraws:
        """Unconstrained points, shaped (draws, parameters), as draws to simulate from."""
        draws, _ = self._unpack(points.T)
        return valid_draws(draws.alpha, draws.beta, draws.sigma, draws.stay, draws.phi)

    def _unpack(self, x: Array) -> tuple[StockDraws, Array]:
        """Parameters with one row a regime, and the log prior with the transforms' Jacobian."""
        n = self.regimes
        # Softplus is the identity well above zero, so it keeps the regression's straight ridge.
        positive = np.logaddexp(0, 3 * x[: 2 * n]) / 3
        log_prior = 3 * (x[: 2 * n] - positive).sum(0)
        alpha, size = positive[:n].cumsum(0), positive[n:]
        allowed = alpha[-1] < MOST_ALPHA
        if self.prior:
            beta = size * self.prior.mean
            log_prior -= 0.5 * (((size - 1) / self.prior.cv) ** 2).sum(0)
        else:
            beta = alpha / size * self.series.spawners.mean()
            allowed &= size.max(0) < MOST_SLOPE
        sigma = LEAST_SIGMA + np.exp(x[2 * n : 3 * n])
        log_prior += (x[2 * n : 3 * n] - 0.5 * (sigma / SIGMA_SCALE) ** 2).sum(0)
        chance = 1 / (1 + np.exp(-x[3 * n :]))
        log_prior += n * np.log(chance * (1 - chance)).sum(0)  # Beta(2, 2) for two, flat for one.
        stay = chance if n == 2 else np.full_like(alpha, 0.5)
        phi = 2 * chance[0] - 1 if self.ar1 else np.zeros(x.shape[1])
        return StockDraws(alpha, beta, sigma, stay, phi), np.where(allowed, log_prior, -np.inf)

    def prior_draws(self, count: int, rng: np.random.Generator) -> StockDraws:
        """Draws from the prior alone."""
        from scipy.stats import truncnorm

        def normal_above(least: float, mean: float, sd: float) -> Array:
            cut = truncnorm((least - mean) / sd, np.inf, mean, sd)
            return np.asarray(cut.rvs(shape, random_state=rng))

        shape = (self.regimes, count)
        alpha = np.sort(rng.uniform(0, MOST_ALPHA, shape), axis=0)
        if self.prior:
            beta = normal_above(0, self.prior.mean, self.prior.mean * self.prior.cv)
        else:
            beta = alpha / rng.uniform(0, MOST_SLOPE, shape) * self.series.spawners.mean()
        return valid_draws(
            alpha,
            beta,
            sigma=normal_above(LEAST_SIGMA, 0, SIGMA_SCALE),
            stay=rng.beta(2, 2, shape) if self.regimes == 2 else None,
            phi=rng.uniform(-1, 1, count) if self.ar1 else None,
        )


def valid_draws(
    alpha: Array, beta: Array, sigma: Array, stay: Array | None = None, phi: Array | None = None
) -> StockDraws:
    """Rows for one regime or two, as two rows within the limits that a simulation needs."""
    stay = np.full_like(alpha, 0.5) if stay is None else stay
    phi = np.zeros(alpha.shape[1]) if phi is None else phi
    rows = {"alpha": alpha, "beta": beta, "sigma": sigma, "stay": stay}
    return StockDraws(
        **{name: np.clip(values[[0, -1]], *VALID[name]) for name, values in rows.items()},
        phi=np.clip(phi, *VALID["phi"]),
    )
