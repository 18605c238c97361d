"""Recruits from returns or runs by age, and which broods have not all come back."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np
import pandas as pd

from bristolbay.world.arrays import Array, ratio
from bristolbay.world.io.tables.headings import read_heading
from bristolbay.world.stocks import total_age

MINOR_SHARE = 0.01
MAJOR_SHARE = 0.04
ROUNDING = 0.01
SELDOM = 0.25  # An age that is given for under this share of the broods is blank for no fish.


def undotted(texts: Iterable[str]) -> dict[str, str]:
    """The age, such as 1.3, of each text that writes one without a dot: ``52`` or ``age13``.

    They are Gilbert-Rich ages (total years, and years to going to sea) if all of them can be.
    """
    ages = {}
    for text in texts:
        plain = unicodedata.normalize("NFKC", text)
        dotted, found = re.subn(r"(?<![\d.])([0-8])_?([1-5])(?![\d.])", r"\1.\2", plain)
        if found and (heading := read_heading(dotted)).role == "age class":
            ages[text] = int(heading.name[0]), int(heading.name[-1])
    if ages and max(ages.values())[0] > 3 and all(total >= sea for total, sea in ages.values()):
        ages = {text: (sea - 1, total - sea) for text, (total, sea) in ages.items()}
    return {text: f"{fresh}.{ocean}" for text, (fresh, ocean) in ages.items()}


def incomplete(years: Array, by_age: pd.DataFrame, totals: Array | None) -> Array:
    """Which of a stock's broods lack returns that matter, judged by each age's usual share.

    A blank for a year that the table covers is taken as no fish if the age is minor. Zeros for
    years before the first return or after the last are blanks in disguise, and so are those of a
    year in which no age returned. A few stray fish do not make a year count as covered.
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
    given = ~blank & ~to_come
    share = ratio(np.nansum(returns, axis=0), sums @ given)  # Of the broods that give the age.
    often = ratio(given.sum(axis=0), (~outside)[sums > 0].sum(axis=0))
    share = np.where(often < SELDOM, share * often, share)

    unsampled = ~np.isin(return_year, return_year[seen]) & (len(share) > 1)
    empty = ~seen & (to_come | (return_year < covered.min()) | unsampled)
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
