"""Likelihoods of ln(recruits / spawners), for many parameter sets at once (the last axis)."""

import numpy as np

from bristolbay.analysis.fitting.series import Series
from bristolbay.world.arrays import Array
from bristolbay.world.draws import StockDraws
from bristolbay.world.ricker import log_recruits_per_spawner

_LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)


def residuals(series: Series, draws: StockDraws) -> Array:
    """Observed less expected ln(R/S), shaped (broods, regimes, draws)."""
    expected = log_recruits_per_spawner(series.spawners[:, None, None], draws.alpha, draws.beta)
    return np.asarray(series.log_ratio[:, None, None] - expected)


def shocks(series: Series, draws: StockDraws) -> tuple[Array, Array]:
    """The part of each brood's deviation that the last does not predict, and its SD.

    For one regime only. After k years, the predicted part is phi**k of the last deviation.
    """
    deviation = residuals(series, draws)[:, 0]
    memory = np.zeros_like(deviation)
    if draws.phi.any():
        memory[1:] = draws.phi ** np.diff(series.years)[:, None]
        deviation[1:] -= memory[1:] * deviation[:-1]
    return deviation, draws.sigma[0] * np.sqrt(1 - memory**2)


def single_log_likelihood(series: Series, draws: StockDraws) -> Array:
    """One regime, with the exact likelihood of stationary AR(1) deviations."""
    return np.asarray(_log_normal(*shocks(series, draws)).sum(0))


def regime_log_likelihood(series: Series, draws: StockDraws) -> Array:
    """Two regimes, summed over every path. Each is equally likely in the first year.

    This is the forward algorithm, with the years' matrices multiplied in pairs: six rounds of
    array arithmetic for fifty years, where a loop would take fifty.
    """
    evidence, log_scale = regime_evidence(series, draws, years=1 << series.span.bit_length())
    steps = transitions(draws.stay) * evidence[:, None]
    steps[0] = 0.5 * evidence[0]
    while len(steps) > 1:
        early, late = steps[::2], steps[1::2]
        steps = early[:, :, :1] * late[:, None, 0] + early[:, :, 1:] * late[:, None, 1]
        size = steps[:, 0, 0] + steps[:, 0, 1]
        steps /= size[:, None, None]
        log_scale += np.log(size).sum(0)
    return log_scale


def regime_evidence(series: Series, draws: StockDraws, years: int) -> tuple[Array, Array]:
    """Each year's likelihood by regime (years, 2, draws), and the log of the scale taken out.

    A year without data keeps its place, and favours neither regime.
    """
    log_density = _log_normal(residuals(series, draws), draws.sigma)
    best = np.maximum(log_density[:, 0], log_density[:, 1])
    evidence = np.ones((years, *draws.alpha.shape))
    evidence[series.years - series.years[0]] = np.exp(log_density - best[:, None])
    return evidence, best.sum(0)


def transitions(stay: Array) -> Array:
    """The chance to go from the regime on the first axis to that on the second."""
    return np.array([[stay[0], 1 - stay[0]], [1 - stay[1], stay[1]]])


def chance_of_high(series: Series, draws: StockDraws) -> Array:
    """The chance of the high regime in each year of the span, given all years (years, draws)."""
    evidence, _ = regime_evidence(series, draws, series.span)
    move = transitions(draws.stay)
    past, future = evidence.copy(), np.ones_like(evidence)
    for year in range(1, series.span):
        past[year] *= (past[year - 1][:, None] * move).sum(0)
        past[year] /= past[year].sum(0)
    for year in reversed(range(series.span - 1)):
        future[year] = (move * evidence[year + 1] * future[year + 1]).sum(1)
        future[year] /= future[year].sum(0)
    both = past * future
    return np.asarray(both[:, 1] / both.sum(1))


def _log_normal(deviation: Array, sd: Array) -> Array:
    return np.asarray(-0.5 * (deviation / sd) ** 2 - (np.log(sd) + _LOG_ROOT_TWO_PI))
