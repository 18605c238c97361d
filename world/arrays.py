"""Array types, and sums whose result does not depend on the size of the batch."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
"""Amounts. In a season, the last axis is the replicate."""

Progress = Callable[[int, int], None]
"""Told how much of a job is done, and how much there is in all."""


def no_progress(done: int, in_all: int) -> None:
    """The ``Progress`` of a job that nobody watches."""


def stage(progress: Progress | None, first: int, last: int) -> Progress:
    """The progress of one stage of a job. It fills the bar from ``first`` to ``last`` percent."""
    tell = progress or no_progress
    return lambda done, in_all: tell(10 * first + 10 * (last - first) * done // in_all, 1_000)


def total(rows: Iterable[Array] | Array) -> Array:
    """Add rows one after another.

    ``x.sum(0)`` and ``@`` round differently at different batch sizes, and a manager's threshold
    can turn that last bit into another century.
    """
    first, *rest = rows
    result = np.array(first, dtype=float)
    for row in rest:
        result += row
    return result


def ratio(top: Array | float, bottom: Array | float) -> Array:
    """``top / bottom`` for amounts that are never negative, with 0 / 0 as 0."""
    return np.asarray(top / np.maximum(bottom, 1e-100))


def quantiles(values: Array, shares: Sequence[float] | float, axis: int) -> Array:
    """As ``numpy.quantile``, by sorting, which is several times faster on long axes."""
    ordered = np.array(np.moveaxis(values, axis, -1), order="C")
    ordered.sort()
    place = np.asarray(shares) * (ordered.shape[-1] - 1)
    below, above = (ordered[..., rounding(place).astype(int)] for rounding in (np.floor, np.ceil))
    found = np.asarray(below + place % 1 * (above - below))
    return np.moveaxis(found, -1, 0) if place.ndim else found


def read_only(array: Array) -> Array:
    """A view that its receiver cannot write to."""
    view = array.view()
    view.setflags(write=False)
    return view
