"""Sampling a posterior with independent emcee ensembles, and judging whether they agree."""

from collections.abc import Callable, Sequence

import numpy as np
from attrs import frozen

from bristolbay.world.arrays import Array

LogPosterior = Callable[[Array], Array]
"""From unconstrained points, shaped (walkers, parameters), to their log densities."""

ENSEMBLES = 4
WALKERS = 64
MOST_R_HAT = 1.01
LEAST_ESS = 1_000
_SNAPSHOTS = 300
_WARM_UP_ROUNDS = 4


@frozen(eq=False)
class Posterior:
    """Thinned chains after warm-up, shaped (ensembles, steps, walkers, parameters)."""

    chains: Array

    def draws(self, count: int | None = None) -> Array:
        """Points shaped (count, parameters), spread over every ensemble, step and walker."""
        points = self.chains.reshape(-1, self.chains.shape[-1])
        if count is None:
            return points
        rng = np.random.default_rng(0)
        return points[rng.choice(len(points), count, replace=count > len(points))]

    def r_hat(self) -> Array:
        """Rank-normalised split R-hat of each parameter, with a whole ensemble as one chain.

        The walkers of one ensemble are not independent, so they cannot count as separate chains.
        """
        from arviz_stats.base import array_stats

        ensembles, _, _, parameters = self.chains.shape
        by_ensemble = self.chains.reshape(ensembles, -1, parameters)
        return np.asarray(array_stats.rhat(by_ensemble, chain_axis=0, draw_axis=1))

    def ess(self) -> Array:
        """Bulk effective sample size of each parameter, from each walker's own history."""
        from arviz_stats.base import array_stats

        by_walker = np.concatenate(list(self.chains), axis=1)
        return np.asarray(array_stats.ess(by_walker, chain_axis=1, draw_axis=0, method="bulk"))


def converged(r_hat: Array, ess: Array) -> bool:
    """Whether every parameter meets the usual standards. NaN does not."""
    return bool(np.all(r_hat <= MOST_R_HAT) and np.all(ess >= LEAST_ESS))


def sample(
    log_posterior: LogPosterior, centre: Array, spread: float, *, steps: int, seed: int
) -> Posterior:
    """Run independent ensembles one after another. See ``run_ensemble``."""
    chains = [
        run_ensemble(log_posterior, centre, spread, steps=steps, seed=(seed, number))
        for number in range(ENSEMBLES)
    ]
    return Posterior(np.stack(chains))


def run_ensemble(
    log_posterior: LogPosterior,
    centre: Array,
    spread: float,
    *,
    steps: int,
    seed: int | Sequence[int],
    walkers: int = WALKERS,
) -> Array:
    """One ensemble's thinned chain, shaped (steps, walkers, parameters).

    Walkers start normally scattered about ``centre``, and the first quarter of the steps is
    dropped. A density that overflows or is NaN counts as zero.
    """
    import emcee

    def guarded(points: Array) -> Array:
        with np.errstate(all="ignore"):
            density = log_posterior(points)
        return np.where(np.isfinite(density), density, -1e300)

    rng = np.random.default_rng(seed)
    size = len(centre)
    # Short jumps get along narrow ridges, and whole ones cross between modes.
    moves = [
        (emcee.moves.DEMove(), 0.6),
        (emcee.moves.DEMove(gamma0=0.8 / np.sqrt(2 * size)), 0.3),
        (emcee.moves.DEMove(gamma0=1.0), 0.1),
    ]
    sampler = emcee.EnsembleSampler(walkers, size, guarded, moves=moves, vectorize=True)
    state = emcee.State(
        centre + spread * rng.standard_normal((walkers, size)),
        random_state=np.random.RandomState(rng.integers(2**32)).get_state(),
    )
    a_round = max(1, steps // 4 // _WARM_UP_ROUNDS)
    for number in range(_WARM_UP_ROUNDS):
        if number:
            _recall_strays(state.coords, state.log_prob, rng)
        state = sampler.run_mcmc(state, a_round, store=False, skip_initial_state_check=True)
    kept = max(4, steps - a_round * _WARM_UP_ROUNDS)
    thin = max(1, kept // _SNAPSHOTS)
    sampler.run_mcmc(state, kept // thin, thin_by=thin, skip_initial_state_check=True)
    return np.asarray(sampler.get_chain())


def _recall_strays(points: Array, density: Array, rng: np.random.Generator) -> None:
    """During warm-up, move walkers stranded at a negligible density to where others are."""
    stray = density < np.median(density) - 10 - 2 * points.shape[1]
    hosts = rng.choice(np.flatnonzero(~stray), stray.sum())
    points[stray], density[stray] = points[hosts], density[hosts]
