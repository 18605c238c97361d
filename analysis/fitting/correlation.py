"""How stocks vary together, estimated pair by pair after each has been fitted alone."""

from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np
from scipy.special import ndtr, ndtri, owens_t

from bristolbay.analysis.fitting.estimates import StockFit
from bristolbay.analysis.fitting.likelihood import regime_evidence
from bristolbay.world.arrays import Array
from bristolbay.world.draws import Correlation, StockDraws

LEAST_SHARED_YEARS = 10
_LEAST_EIGENVALUE = 0.02
_GRID = np.linspace(-0.975, 0.975, 40)


def correlations(estimates: Sequence[StockFit]) -> dict[str, Correlation]:
    """Both kinds of correlation, wherever there are two stocks to estimate it from."""
    found, switching = {}, [one for one in estimates if len(one.regimes) == 2]
    if len(estimates) > 1:
        found["deviations"] = _matrix(estimates, _between_deviations)
    if len(switching) > 1:
        found["regimes"] = _matrix(switching, _between_regimes)
    return found


def _matrix(
    estimates: Sequence[StockFit], between: Callable[[StockFit, StockFit], float]
) -> Correlation:
    matrix = np.eye(len(estimates))
    for (i, one), (j, other) in combinations(enumerate(estimates), 2):
        if len(np.intersect1d(one.series.years, other.series.years)) >= LEAST_SHARED_YEARS:
            matrix[i, j] = matrix[j, i] = between(one, other)
    return Correlation(tuple(one.series.name for one in estimates), positive_definite(matrix))


def positive_definite(matrix: Array) -> Array:
    """Pairwise estimates need not be consistent: lift small eigenvalues, and rescale."""
    values, vectors = np.linalg.eigh(matrix)
    lifted = (vectors * np.maximum(values, _LEAST_EIGENVALUE)) @ vectors.T
    scale = np.sqrt(np.diag(lifted))
    return np.asarray((lifted + lifted.T) / 2 / np.outer(scale, scale))


def _between_deviations(one: StockFit, other: StockFit) -> float:
    _, here, there = np.intersect1d(one.series.years, other.series.years, return_indices=True)
    (first, both), (_, second) = np.cov(one.deviations()[here], other.deviations()[there])
    return float(both / max(np.sqrt(first * second), 1e-12))


def _between_regimes(one: StockFit, other: StockFit) -> float:
    first = max(one.series.years[0], other.series.years[0])
    last = min(one.series.years[-1], other.series.years[-1])
    evidence, stay = [], []
    for estimate in (one, other):
        draws, series = estimate.draws, estimate.series
        rows = (draws.alpha, draws.beta, draws.sigma, draws.stay, draws.phi)
        typical = StockDraws(*(np.median(values, axis=-1, keepdims=True) for values in rows))
        by_year, _ = regime_evidence(series, typical, series.span)
        evidence.append(by_year[first - series.years[0] : last - series.years[0] + 1, :, 0])
        stay.append(typical.stay[:, 0])
    return latent_correlation(evidence, stay)


def latent_correlation(evidence: Sequence[Array], stay: Sequence[Array]) -> float:
    """The posterior mean correlation of the normals that move two stocks between regimes.

    Each stock has its likelihood by year and regime, and its two chances to stay. Together they
    are one chain of four states. The prior on the correlation is flat.
    """
    to_low = [np.array([low, 1 - high]) for low, high in stay]
    one, other = to_low[0][:, None], to_low[1][None, :]
    both = _both_below(ndtri(one), ndtri(other), _GRID[:, None, None])
    move = np.stack([both, one - both, other - both, 1 - one - other + both], -1).reshape(-1, 4, 4)
    belief, log_likelihood = np.full((len(_GRID), 4), 0.25), np.zeros(len(_GRID))
    for first, second in zip(*evidence, strict=True):
        belief = belief * np.outer(first, second).ravel()
        log_likelihood += np.log(belief.sum(1))
        belief = np.einsum("gi,gij->gj", belief / belief.sum(1, keepdims=True), move.clip(1e-12))
    return float(np.average(_GRID, weights=np.exp(log_likelihood - log_likelihood.max())))


def _both_below(h: Array, k: Array, correlation: Array) -> Array:
    """The bivariate normal CDF, by Owen's T function, which broadcasts where SciPy's does not."""
    h, k = np.where(h == 0, 1e-12, h), np.where(k == 0, 1e-12, k)
    root = np.sqrt(1 - correlation**2)
    wedges = owens_t(h, (k / h - correlation) / root) + owens_t(k, (h / k - correlation) / root)
    return np.asarray((ndtr(h) + ndtr(k)) / 2 - wedges - 0.5 * (h * k < 0))
