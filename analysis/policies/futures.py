"""A stock's futures under floor–ceiling policies, and what they are worth."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from attrs import evolve, frozen

from bristolbay.analysis.policies import economics
from bristolbay.analysis.policies.assumptions import Assumptions
from bristolbay.analysis.policies.recruitment import beverton_holt
from bristolbay.world.arrays import Array
from bristolbay.world.autocorrelation import autocorrelated

Harvest = Callable[[int, Array], Array]
"""From a year (0 is the first) and its runs, as (policy, draw), to the catches."""

POLICY = ["floor", "rate", "ceiling"]
_STREAM = 2008
_FLOAT = np.float32  # Twice as fast, and its error is far below that of the sample of futures.


@frozen(eq=False)
class StockFutures:
    """The futures in which all policies are tried: a curve and random errors for each draw.

    The first broods are those of ``start``, the escapements before the first simulated year.
    """

    alpha: Array
    beta: Array
    start: Array
    ages: list[int]
    returns: Array  # (brood, age, draw): the multiple of median recruits that returns at each age

    @property
    def years(self) -> int:
        return len(self.returns) - len(self.start)

    def first(self, draws: int) -> "StockFutures":
        return evolve(
            self,
            alpha=self.alpha[:draws],
            beta=self.beta[:draws],
            returns=self.returns[..., :draws],
        )


def draw_futures(
    draws: Array, start: Array, assumptions: Assumptions, years: int, seed: int
) -> StockFutures:
    alpha, beta, sigma, autocorrelation = draws.T
    random = np.random.default_rng([_STREAM, seed])
    shocks = sigma * random.standard_normal((len(start) + years, len(draws)))
    errors = autocorrelated(shocks, autocorrelation)
    broods = assumptions.broods
    weights = broods.concentration * np.array(broods.shares) / sum(broods.shares)
    shares = random.dirichlet(weights, errors.shape)
    ages = sorted(set(broods.ages))
    by_age = np.stack([shares[..., np.equal(broods.ages, age)].sum(-1) for age in ages], axis=1)
    returns = by_age * np.exp(errors)[:, None]
    return StockFutures(
        alpha.astype(_FLOAT), beta.astype(_FLOAT), start, ages, returns.astype(_FLOAT)
    )


def perfect_control(policies: pd.DataFrame) -> Harvest:
    """Catch = min(ceiling, rate × the run above the floor), exactly."""
    floor, rate, ceiling = policies[POLICY].to_numpy(_FLOAT).T[..., None]
    return lambda year, run: np.minimum(ceiling, rate * np.maximum(0, run - floor))


def evaluate(
    policies: pd.DataFrame, futures: StockFutures, assumptions: Assumptions, harvest: Harvest
) -> pd.DataFrame:
    """Each policy's yearly means and net present values, averaged over the futures.

    Without a ceiling there is no capacity to pay for, and net present values are blank.
    """
    ceiling = policies["ceiling"].to_numpy(_FLOAT)
    slots = len(futures.start) + 1
    coming = np.zeros((slots, len(policies), len(futures.alpha)), _FLOAT)
    catches, sales, escapements, closed, full = np.zeros((5, futures.years, len(policies)))
    for brood, returns in enumerate(futures.returns):
        run, year = coming[brood % slots], brood - len(futures.start)
        if year < 0:
            spawners = np.full_like(run, futures.start[brood])
        else:
            catch = harvest(year, run)
            spawners = run - catch
            catches[year], escapements[year] = catch.mean(1), spawners.mean(1)
            sales[year] = (catch * economics.wholesale_price(assumptions.prices, catch)).mean(1)
            closed[year] = (catch == 0).mean(1, dtype=_FLOAT)
            full[year] = (catch >= ceiling[:, None]).mean(1, dtype=_FLOAT)
        run[:] = 0
        recruits = beverton_holt(spawners, futures.alpha, futures.beta)
        for age, multiple in zip(futures.ages, returns, strict=True):
            coming[(brood + age) % slots] += recruits * multiple
    price = sales / np.maximum(catches, 1e-100)  # Weighted by catch, as profit needs.
    capacity = np.where(np.isfinite(ceiling), policies["ceiling"], np.nan)
    factors = economics.discount_factors(assumptions.discount_rate, futures.years)[:, None]
    profits = economics.profits(assumptions, catches, price, capacity)
    return policies[POLICY].assign(
        catch=catches.mean(0),
        revenue=economics.wholesale_revenue(assumptions, catches, price).mean(0),
        **{sector: (factors * profit).sum(0) for sector, profit in profits.items()},
        escapement=escapements.mean(0),
        years_closed=closed.mean(0),
        years_at_ceiling=full.mean(0),
    )
