"""Standard errors, for figures and for paired differences between them."""

from collections.abc import Callable

import numpy as np
from attrs import frozen

from bristolbay.analysis.indicators.formulas import mean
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

    def minus(self, baseline: "Estimate") -> "Estimate":
        """The paired change of every case from the first case of ``baseline``."""
        return Estimate(self.value - baseline.value[0], self.folds - baseline.folds[0])

    def columns(self, baseline: "Estimate") -> dict[str, Array]:
        """The figures and their changes from ``baseline``, as the columns of a summary."""
        change = self.minus(baseline)
        columns = {"value": self.value, "error": self.error}
        return columns | {"change": change.value, "change_error": change.error}


class Jackknife(Estimate):
    """Each fold holds the figure with one real year left out, or NaN if that year adds nothing.

    Replicates of a real year share its fish, so the years are the sample and the replicates are
    not. For a mean of equally weighted years, the error is their SD over the root of their number.
    """

    @property
    def error(self) -> Array:
        return np.asarray(super().error * (np.isfinite(self.folds).sum(axis=-1) - 1))

    def minus(self, baseline: Estimate) -> "Jackknife":
        own = self.folds - self.value[..., None]
        base = baseline.folds[0] - baseline.value[0][..., None]
        # Leaving out a year that counts in only one of the two cases moves only that one.
        shift = np.where(np.isnan(own), -base, own - np.nan_to_num(base))
        shift[np.isnan(self.error + baseline.error[0])] = np.nan
        change = self.value - baseline.value[0]
        return Jackknife(change, change[..., None] + shift)


def estimate(values: Array, statistic: Callable[[Array], float] = mean) -> Estimate:
    """``statistic`` of each case's values, which are by case, replicate and anything else."""
    count = min(FOLDS, values.shape[1])
    folds = [[statistic(case[fold::count]) for fold in range(count)] for case in values]
    return Estimate(np.array([statistic(case) for case in values]), np.array(folds))
