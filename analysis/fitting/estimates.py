"""Fitting stocks, by sampling or by maximum likelihood, and summarising each fit."""

import zlib
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from attrs import frozen

from bristolbay.analysis.fitting import likelihood, sampler
from bristolbay.analysis.fitting.ricker import MOST_ALPHA, RickerModel, valid_draws
from bristolbay.analysis.fitting.series import Line, Series, least_squares
from bristolbay.scenarios.batches.workers import run_tasks
from bristolbay.world import limits
from bristolbay.world.arrays import Array, Progress
from bristolbay.world.draws import StockDraws

DRAWS = 1_000
STEPS = 3_000
REGIMES = ("low", "high")
ONE_REGIME = "all"
INTERVAL = (0.05, 0.95)


@frozen(eq=False)
class StockFit:
    """One stock's fit. ``model`` is None for maximum likelihood.

    ``posterior`` holds every draw kept, ``draws`` the few that are written, and ``high`` the
    chance of the high regime in each year of the span (zero with one regime).
    """

    series: Series
    model: RickerModel | None
    posterior: StockDraws
    draws: StockDraws
    high: Array
    parameters: pd.DataFrame

    @property
    def regimes(self) -> tuple[str, ...]:
        return _regimes(self.model)

    @property
    def converged(self) -> bool:
        table = self.parameters
        return not self.model or sampler.converged(table.r_hat.to_numpy(), table.ess.to_numpy())

    def weights(self, regime: int) -> Array:
        """The chance that each complete brood was in this regime."""
        high = self.high[self.series.years - self.series.years[0]]
        return np.asarray(high if regime else 1 - high)

    def line(self, regime: int) -> Line:
        """This regime's curve by least squares, which uses no prior."""
        return least_squares(self.series, self.weights(regime), float(np.median(self.draws.phi)))

    def deviations(self) -> Array:
        """Each brood's new shock in SDs, averaged over the draws and the regimes."""
        if len(self.regimes) == 1:
            shock, sd = likelihood.shocks(self.series, self.draws)
            return np.asarray(np.median(shock / sd, axis=1))
        scaled = np.median(likelihood.residuals(self.series, self.draws) / self.draws.sigma, axis=2)
        return np.asarray(scaled[:, 0] * self.weights(0) + scaled[:, 1] * self.weights(1))

    def prior_pull(self) -> Array:
        """By regime, the percentage by which beta moves when its prior mean moves by 1%.

        Near 0 the data decide, and near 1 the prior does. It is the posterior covariance of
        ln(beta) with the derivative of the log prior, so it needs no second fit.
        """
        count = len(self.regimes)
        if not self.model or not self.model.prior:
            return np.full(count, np.nan)
        size = self.posterior.beta[:count] / self.model.prior.mean
        score = (size * (size - 1)).sum(0) / self.model.prior.cv**2
        return np.array([np.cov(np.log(row), score)[0, 1] for row in size])

    def warnings(self) -> Iterator[str]:
        """Warn if the fit has not converged, or productivity is outside the model's range."""
        name, table = self.series.name, self.parameters
        if not self.converged:
            yield (
                f"{name} has not converged (R-hat {table.r_hat.max():.3f}, effective sample "
                f"{table.ess.min():,.0f}; wanted: at most {sampler.MOST_R_HAT}, at least "
                f"{sampler.LEAST_ESS:,}). Do not rely on it; raise --steps."
            )
        if self.model and table[table.parameter == "alpha"].upper.max() > MOST_ALPHA - 0.2:
            yield (
                f"{name}: productivity is pressed against the end of its prior, ln(R/S) = "
                f"{MOST_ALPHA:g}. Check that escapement and recruits are in the same units."
            )
        if least_squares(self.series).alpha <= 0:
            yield (
                f"{name}: even small broods do not replace themselves, so any surplus in the "
                "fitted curve comes from the prior."
            )


def sample_stocks(
    models: Sequence[RickerModel],
    *,
    steps: int,
    seed: int,
    workers: int | None = None,
    progress: Progress | None = None,
) -> list[StockFit]:
    """Sample every model with independent ensembles, shared among the workers."""
    limits.require_steps(steps)
    limits.require_within("seed", seed, 0, limits.SEED)
    ensembles = range(sampler.ENSEMBLES)
    tasks = [(model, steps, (seed, number)) for model in models for number in ensembles]
    chains = {}
    for index, chain in run_tasks(_run_ensemble, tasks, workers):
        chains[divmod(index, sampler.ENSEMBLES)] = chain  # By model and ensemble.
        if progress:
            progress(len(chains), len(tasks))
    return [
        _estimate(model, np.stack([chains[row, number] for number in ensembles]), seed)
        for row, model in enumerate(models)
    ]


def _run_ensemble(task: tuple[RickerModel, int, tuple[int, int]]) -> Array:
    model, steps, seed = task
    return sampler.run_ensemble(model.log_posterior, model.start(), 0.3, steps=steps, seed=seed)


def _estimate(model: RickerModel, chains: Array, seed: int) -> StockFit:
    points = chains.reshape(-1, chains.shape[-1])
    posterior = model.parameters(points)
    chosen = _stream(seed, model.series).choice(len(points), DRAWS, replace=False)
    draws = model.parameters(points[chosen])
    columns = named_columns(posterior, model)
    natural = sampler.Posterior(np.column_stack(list(columns.values())).reshape(chains.shape))
    table = _summary(columns).assign(r_hat=natural.r_hat(), ess=natural.ess())
    high = np.zeros(model.series.span)
    if model.regimes == 2:
        high = likelihood.chance_of_high(model.series, draws).mean(1)
    return StockFit(model.series, model, posterior, draws, high, table)


def maximum_likelihood(series: Series, others: Sequence[StockFit], seed: int) -> StockFit:
    """Point estimates, with draws about them as Cunningham et al. (2019) made them.

    Each parameter is normal, with its mean posterior CV among ``others``. With no others, draws
    follow the regression's own sampling distribution. Draws that are not positive are rejected.
    """
    line, rng = least_squares(series), _stream(seed, series)
    point = np.array([line.alpha, line.alpha / line.slope, line.sigma])
    spare = 20 * DRAWS
    if others:
        cv = np.mean([_cvs(other.posterior) for other in others], axis=0)
        rows = point[:, None] * (1 + cv[:, None] * rng.standard_normal((3, spare)))
    else:
        scale = np.sqrt(line.degrees_of_freedom / rng.chisquare(line.degrees_of_freedom, spare))
        noise = np.linalg.cholesky(line.covariance) @ rng.standard_normal((2, spare))
        alpha, slope = np.array([[line.alpha], [line.slope]]) + noise * scale
        sigma = line.sigma * np.sqrt(len(series.years) / line.degrees_of_freedom) * scale
        rows = np.array([alpha, alpha / slope, sigma])
    kept = rows[:, (rows > 0).all(0)][:, None, :DRAWS]
    draws = valid_draws(kept[0], kept[1], kept[2])
    table = _summary(named_columns(draws, None)).assign(estimate=point, r_hat=np.nan, ess=np.nan)
    return StockFit(series, None, draws, draws, np.zeros(series.span), table)


def named_columns(draws: StockDraws, model: RickerModel | None) -> dict[tuple[str, str], Array]:
    """The draws of each parameter that the model has, by parameter and regime."""
    regimes = _regimes(model)
    names = ["alpha", "beta", "sigma"] + (["stay"] if len(regimes) == 2 else [])
    columns = {
        (name, regime): getattr(draws, name)[row]
        for name in names
        for row, regime in enumerate(regimes)
    }
    return columns | ({("phi", ONE_REGIME): draws.phi} if model and model.ar1 else {})


def _regimes(model: RickerModel | None) -> tuple[str, ...]:
    return REGIMES if model and model.regimes == 2 else (ONE_REGIME,)


def _summary(columns: dict[tuple[str, str], Array]) -> pd.DataFrame:
    rows = [(*key, *np.quantile(values, (0.5, *INTERVAL))) for key, values in columns.items()]
    return pd.DataFrame(rows, columns=["parameter", "regime", "estimate", "lower", "upper"])


def _cvs(draws: StockDraws) -> list[float]:
    return [np.mean(rows.std(1) / rows.mean(1)) for rows in (draws.alpha, draws.beta, draws.sigma)]


def _stream(seed: int, series: Series) -> np.random.Generator:
    """A stream for each stock, so that the same draw of two stocks is unrelated."""
    return np.random.default_rng([seed, zlib.crc32(series.name.encode(errors="replace"))])
