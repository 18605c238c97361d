"""Recruits from returns by age, and which broods have not all come back."""

import numpy as np
import pandas as pd

from bristolbay.world.arrays import Array, ratio

MINOR_SHARE = 0.01
MAJOR_SHARE = 0.05
ROUNDING = 0.01


def total_age(column: str) -> int:
    """Years from spawning to return: 4 for both ``age_1.2`` and ``age_4``."""
    fresh, _, ocean = column.removeprefix("age_").partition(".")
    return int(fresh) + int(ocean) + 1 if ocean else int(fresh)


def incomplete(years: Array, by_age: pd.DataFrame, totals: Array | None) -> Array:
    """Which of a stock's broods lack returns that matter, judged by each age's usual share.

    A blank for a year that the table covers is taken as no fish, if the age is rare or the table's
    own total says so. Zeros for years after the last return of any age are blanks in disguise.
    """
    returns = by_age.to_numpy(dtype=float)
    blank, seen = np.isnan(returns), returns > 0
    if not seen.any():
        return np.full(len(years), totals is None)
    return_year = years[:, None] + np.array([total_age(str(age)) for age in by_age.columns])
    to_come = return_year > return_year[seen].max()
    outside = to_come | (return_year < return_year[~blank].min())
    usual = ratio(np.nansum(returns, axis=0), (~blank & ~to_come).sum(axis=0))
    share = usual / usual.sum()

    padded = (to_come * share).sum(axis=1) > MAJOR_SHARE
    unseen = (blank * outside * share).sum(axis=1)
    if totals is None:
        gaps = (blank * share).sum(axis=1) > MINOR_SHARE
        return np.asarray(padded | gaps | (unseen > 0) | blank.all(axis=1))
    only_the_sum = totals <= np.nansum(returns, axis=1) * (1 + ROUNDING)
    return np.asarray(only_the_sum & (padded | (unseen > MINOR_SHARE)))
