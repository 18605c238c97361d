"""A Bayesian update of the fish still to come, from a few cumulative summaries.

Run size, timing and pulses are drawn beforehand from the scenario's generator, independently of
any real season. On the log scale, the summaries and the rest of the run are close to jointly
normal in that ensemble, so conditioning is a regression, worked out once for each stock and day.
"""

import functools
from typing import NamedTuple

import numpy as np

from bristolbay.world.arrays import Array, total
from bristolbay.world.ensembles import OUTLOOK
from bristolbay.world.fishery import GENETICS_DAYS, Fishery

RECENT_DAYS = 3
SMALL = 0.01  # Added to shares of the forecast before taking logs.
ESTIMATE_SD = (0.08, 0.25)  # Log SD assumed for estimated entries: a season's, and a day's.


class Offshore(NamedTuple):
    """The offshore test fishery so far."""

    readings: list[Array]  # by day
    to_date: Array  # Their sum.
    by_stock: Array  # The same by stock, as far as it is known.


def to_come(
    fishery: Fishery, day: int, forecast: Array, entered: tuple[Array, Array], index: Offshore
) -> Array:
    """The posterior median of the fish that will enter from this morning on, by stock.

    ``entered`` is the estimate now and ``RECENT_DAYS`` ago.
    """
    if day >= fishery.season.days:
        return np.zeros_like(forecast)
    summaries = _summaries(fishery, forecast, entered, index)
    weights = _weights(fishery)[day]
    share = total(w * x for w, x in zip(weights[..., None], summaries, strict=True))
    np.exp(np.minimum(share, 3, out=share), out=share)
    share -= SMALL
    return np.asarray(forecast * np.maximum(share, 0, out=share))


def _summaries(
    fishery: Fishery, forecast: Array, entered: tuple[Array, Array], index: Offshore
) -> list[Array]:
    """Each stock's and the bay's entries to date and of late, and the offshore index likewise."""
    amounts = [entered[0], np.maximum(entered[0] - entered[1], 0)]
    bay = [total(amount) for amount in amounts]
    if (offshore := fishery.test_fishery).enabled:
        of_late = total([0 * bay[0], *index.readings[-offshore.lead_days :]])
        bay += [offshore.fish_per_point * points for points in (index.to_date, of_late)]
        if offshore.genetic_sample:
            amounts.append(offshore.fish_per_point * index.by_stock)
    own, whole = forecast + 1, total(forecast) + 1
    logs = [amount / own for amount in amounts] + [amount / whole for amount in bay]
    for share in logs:
        np.log(np.add(share, SMALL, out=share), out=share)
    return [np.ones(1), *logs, logs[0] ** 2, logs[1] ** 2]


@functools.lru_cache(maxsize=16)
def _weights(fishery: Fishery) -> Array:
    """Regression weights by day, summary and stock."""
    prior = OUTLOOK.nature(fishery)
    stocks, days, _ = prior.entries.shape
    noise = OUTLOOK.streams.normal("estimates", OUTLOOK.year, stocks, 1 + days)
    seen = prior.entries * np.exp(ESTIMATE_SD[0] * noise[:, :1] + ESTIMATE_SD[1] * noise[:, 1:])
    entered = np.pad(seen.cumsum(axis=1), ((0, 0), (1, 0), (0, 0)))
    rest = prior.entries[:, ::-1].cumsum(axis=1)[:, ::-1]
    weights = []
    for day in range(days):
        so_far = entered[:, day], entered[:, max(day - RECENT_DAYS, 0)]
        readings, by_stock = [] if prior.index is None else list(prior.index[:day]), 0 * so_far[0]
        if prior.index_by_stock is not None:  # A sample comes two mornings after its last day.
            by_stock = prior.index_by_stock[:, : max(day - 1, 0) // GENETICS_DAYS].sum(axis=1)
        index = Offshore(readings, total([np.zeros(prior.width), *readings]), by_stock)
        x = np.array(np.broadcast_arrays(*_summaries(fishery, prior.forecast, so_far, index)))
        y = np.log(rest[:, day] / (prior.forecast + 1) + SMALL)
        ridge = np.diag([1e-9] + [0.5] * (len(x) - 1))
        gram, moments = np.einsum("isn,jsn->sij", x, x), np.einsum("isn,sn->si", x, y)
        weights.append(np.linalg.solve(gram + ridge, moments[..., None])[..., 0].T)
    return np.array(weights)
