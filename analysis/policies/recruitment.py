"""The Beverton–Holt curve with autocorrelated errors, and its fit."""

import numpy as np
import pandas as pd
from attrs import frozen
from scipy.optimize import minimize
from scipy.special import expit, log_expit

from bristolbay.analysis.fitting import sampler
from bristolbay.analysis.policies.assumptions import Prior, Priors
from bristolbay.world.arrays import Array

PARAMETERS = ["alpha", "beta", "sigma", "autocorrelation"]


def beverton_holt(spawners: Array, alpha: Array, beta: Array) -> Array:
    """Median recruits. ``alpha`` is the slope at the origin and ``beta`` the asymptote."""
    return np.asarray(spawners * beta / (beta / alpha + spawners))


def log_likelihood(points: Array, years: Array, spawners: Array, recruits: Array) -> Array:
    """The stationary AR(1) likelihood of each row of parameters. Years may have gaps."""
    alpha, beta, sigma, autocorrelation = points.T[..., None]
    errors = np.log(recruits / beverton_holt(spawners, alpha, beta))
    carried = np.zeros_like(errors)
    carried[:, 1:] = autocorrelation ** np.diff(years)
    variance = sigma**2 * (1 - carried**2)
    surprise = errors - carried * np.roll(errors, 1, axis=1)
    return np.asarray(-0.5 * (np.log(2 * np.pi * variance) + surprise**2 / variance).sum(1))


@frozen(eq=False)
class BevertonHoltFit:
    """``draws`` and ``most_likely`` hold the parameters in the order of ``PARAMETERS``."""

    draws: Array
    most_likely: Array
    summary: pd.DataFrame

    @property
    def converged(self) -> bool:
        return sampler.converged(self.summary["r_hat"].to_numpy(), self.summary["ess"].to_numpy())

    @property
    def rests_on_prior(self) -> bool:
        """Whether the data leave β as likely to be near its upper limit as anywhere."""
        beta = self.summary.set_index("parameter").loc["beta"]
        return bool(beta["upper"] > 0.85 * beta["prior_most"])

    def mean_recruits(self, spawners: Array) -> Array:
        """Averaged over the draws and over the lognormal errors."""
        alpha, beta, sigma, _ = self.draws.T[..., None]
        return np.asarray((beverton_holt(spawners, alpha, beta) * np.exp(sigma**2 / 2)).mean(0))


def beta_prior(priors: Priors, mean_recruits: float) -> Prior:
    given = priors.relative_beta
    scaled = (mean_recruits * each for each in (given.mean, given.sd, given.least, given.most))
    return priors.beta or Prior(*scaled)


def fit(
    broods: pd.DataFrame, priors: Priors, *, draws: int, steps: int, seed: int
) -> BevertonHoltFit:
    """Fit complete broods (year, escapement, recruits), in order of year."""
    years, spawners, recruits = broods[["year", "escapement", "recruits"]].to_numpy(float).T
    each = [priors.alpha, beta_prior(priors, recruits.mean()), priors.sigma, priors.autocorrelation]
    mean, sd, least, most = np.array([[p.mean, p.sd, p.least, p.most] for p in each]).T

    def bounded(free: Array) -> Array:
        return np.asarray(least + (most - least) * expit(free))

    def likelihood(free: Array) -> Array:
        return log_likelihood(bounded(free), years, spawners, recruits)

    def misfit(free: Array) -> float:
        return -float(likelihood(free[None])[0])

    def log_posterior(free: Array) -> Array:
        prior = -0.5 * ((bounded(free) - mean) / sd) ** 2 + log_expit(free) + log_expit(-free)
        return np.asarray(likelihood(free) + prior.sum(1))

    posterior = sampler.sample(log_posterior, np.zeros(4), 1.0, steps=steps, seed=seed)
    free = posterior.draws()
    start = free[np.argmax(likelihood(free))]
    best = minimize(misfit, start, bounds=[(-12, 12)] * 4).x
    lower, median, upper = np.quantile(bounded(free), [0.05, 0.5, 0.95], axis=0)
    summary = {
        "parameter": PARAMETERS,
        "most_likely": bounded(best),
        "median": median,
        "lower": lower,
        "upper": upper,
        "prior_least": least,
        "prior_most": most,
        "r_hat": posterior.r_hat(),
        "ess": posterior.ess(),
    }
    return BevertonHoltFit(bounded(posterior.draws(draws)), bounded(best), pd.DataFrame(summary))
