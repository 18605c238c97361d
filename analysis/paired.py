"""Monte Carlo error, for figures and for paired differences between them."""

from collections.abc import Callable

import numpy as np
from attrs import frozen

from bristolbay.world.arrays import Array

FOLDS = 20


@frozen(eq=False)
class Estimate:
    """A figure for each case, and the same from each of some disjoint folds of the replicates.

    Every case meets the same nature in a fold, so differences taken fold by fold are paired.
    """

    value: Array
    folds: Array  # The last axis is the fold.

    @property
    def error(self) -> Array:
        """The standard error, or NaN where there are too few folds to tell."""
        valid = np.isfinite(self.folds)
        count = valid.sum(axis=-1)
        folds = np.where(valid, self.folds, 0)
        centre = folds.sum(axis=-1, keepdims=True) / np.maximum(count, 1)[..., None]
        squares = (valid * (folds - centre) ** 2).sum(axis=-1)
        return np.where(count > 1, np.sqrt(squares / np.maximum(count * (count - 1), 1)), np.nan)

    def minus(self, baseline: int = 0) -> "Estimate":
        return Estimate(self.value - self.value[baseline], self.folds - self.folds[baseline])


def mean(values: Array) -> float:
    return float(values.mean())


def sd_between_years(values: Array) -> float:
    """The root of the mean variance between years, within a replicate."""
    return float(np.sqrt(values.var(axis=1, ddof=1).mean())) if values.shape[1] > 1 else np.nan


def estimate(values: Array, statistic: Callable[[Array], float] = mean) -> Estimate:
    """``statistic`` of each case's values, which are by case, replicate and anything else."""
    count = min(FOLDS, values.shape[1])
    folds = [[statistic(case[fold::count]) for fold in range(count)] for case in values]
    return Estimate(np.array([statistic(case) for case in values]), np.array(folds))
