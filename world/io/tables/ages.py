"""Recruits from returns or runs by age, and which broods have not all come back."""

import numpy as np
import pandas as pd

from bristolbay.world.arrays import Array, ratio

MINOR_SHARE = 0.01
MAJOR_SHARE = 0.04
ROUNDING = 0.01


def total_age(column: str) -> int:
    """Years from spawning to return: 4 for both ``age_1.2`` and ``age_4``."""
    fresh, _, ocean = column.removeprefix("age_").partition(".")
    return int(fresh) + int(ocean) + 1 if ocean else int(fresh)


def incomplete(years: Array, by_age: pd.DataFrame, totals: Array | None) -> Array:
    """Which of a stock's broods lack returns that matter, judged by each age's usual share.

    A blank for a year that the table covers is taken as no fish if the age is minor. Zeros for
    years before the first return or after the last are blanks in disguise. A few stray fish do
    not make a year count as covered.
    """
    returns = by_age.to_numpy(dtype=float)
    blank, seen = np.isnan(returns), returns > 0
    if not seen.any():
        return np.full(len(years), totals is None)
    return_year = years[:, None] + np.array([total_age(str(age)) for age in by_age.columns])
    sums = np.nansum(returns, axis=1)
    covered = return_year[returns > MINOR_SHARE * np.median(sums[sums > 0])]
    to_come = return_year > covered.max()
    outside = to_come | (return_year < return_year[~blank].min())
    usual = ratio(np.nansum(returns, axis=0), (~blank & ~to_come).sum(axis=0))
    share = usual / usual.sum()

    empty = ~seen & (to_come | (return_year < covered.min()))
    lacking = ((empty | blank) * share).sum(axis=1) > MAJOR_SHARE
    unseen = (blank * outside * share).sum(axis=1)
    if totals is None:
        gaps = (blank * share).sum(axis=1) > MINOR_SHARE
        return np.asarray(lacking | gaps | (unseen > 0) | blank.all(axis=1))
    only_the_sum = totals <= sums * (1 + ROUNDING)
    return np.asarray(only_the_sum & (lacking | (unseen > MINOR_SHARE)))


def by_brood(years: Array, runs: Array, by_age: pd.DataFrame) -> pd.DataFrame:
    """Each brood's returns by age, from each year's run and its ages as shares or counts."""
    shares = by_age.fillna(0).div(by_age.sum(axis=1).where(lambda sums: sums > 0), axis=0)
    fish = shares.mul(runs, axis=0).set_axis(years)
    returns = {age: fish[age].reindex(years + total_age(age)).to_numpy() for age in by_age.columns}
    return pd.DataFrame(returns, by_age.index)
