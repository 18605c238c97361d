"""Array types, sums that do not depend on the size of the batch, and values that cannot change."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, NoReturn, TypeVar, get_args

import numpy as np
from attrs import fields
from numpy.typing import NDArray

K = TypeVar("K")
V = TypeVar("V")

Array = NDArray[Any]
"""Amounts. In a season, the last axis is the replicate."""

NARROW = 16  # Rows of so few numbers cost less to add than to loop over.

set_writable: Callable[[Array, bool], None] = np.ndarray.setflags  # type: ignore[assignment]
"""As ``array.setflags(write=...)``, which takes three times as long."""

Arrays = dict[str, Array]
"""Amounts by name."""

Progress = Callable[[int, int], None]
"""Told how much of a job is done, and how much there is in all."""


def no_progress(done: int, in_all: int) -> None:
    """The ``Progress`` of a job that nobody watches."""


def stage(progress: Progress | None, first: int, last: int) -> Progress:
    """The progress of one stage of a job. It fills the bar from ``first`` to ``last`` percent."""
    tell = progress or no_progress
    return lambda done, in_all: tell(10 * first + 10 * (last - first) * done // in_all, 1_000)


def total(rows: Iterable[Array] | Array, out: Array | None = None) -> Array:
    """Add rows one after another.

    ``x.sum(0)`` and ``@`` round differently at different batch sizes, and a manager's threshold
    can turn that last bit into another century.
    """
    if type(rows) is np.ndarray and rows.size and out is None:
        if rows.size <= NARROW * len(rows):
            return np.add.accumulate(rows, dtype=float)[-1, ...]  # The same sums, in one call.
        if rows.strides[0] > rows.strides[-1] > 0 and rows.shape[-1] > 1:
            # NumPy adds in another order only along the axis that is closest in memory.
            sums: Array = np.add.reduce(rows, dtype=float)
            return sums
    rest = iter(rows)
    result: Array = np.add(next(rest), next(rest, 0), out=out, dtype=float)
    for row in rest:
        result += row
    return np.asarray(result)


def ratio(top: Array | float, bottom: Array | float) -> Array:
    """``top / bottom`` for amounts that are never negative, with 0 / 0 as 0."""
    return np.asarray(top / np.maximum(bottom, 1e-100))


def clipped(amounts: Array, least: Array | float, most: Array | float) -> Array:
    """As ``numpy.clip``, which takes several times as long over a single season's amounts."""
    return np.minimum(np.maximum(amounts, least), most)


def quantiles(values: Array, shares: Sequence[float] | float, axis: int) -> Array:
    """As ``numpy.quantile``, by sorting, which is several times faster on long axes."""
    ordered = np.array(np.moveaxis(values, axis, -1), order="C")
    ordered.sort()
    place = np.asarray(shares) * (ordered.shape[-1] - 1)
    below, above = (ordered[..., rounding(place).astype(int)] for rounding in (np.floor, np.ceil))
    found = np.asarray(below + place % 1 * (above - below))
    return np.moveaxis(found, -1, 0) if place.ndim else found


def sealed(array: Array) -> Array:
    """The array made read-only. Part of a larger one is copied, so that it leads nowhere else."""
    if array.base is not None:
        array = array.copy()
    set_writable(array, False)
    return array


class Sealed:
    """A base for frozen attrs classes, whose arrays are then sealed."""

    __slots__ = ()

    def __attrs_post_init__(self) -> None:
        for name in _array_fields(type(self)):  # type: ignore[arg-type]
            if type(value := getattr(self, name)) is np.ndarray:
                if value.base is None:
                    set_writable(value, False)
                else:
                    object.__setattr__(self, name, sealed(value))


@cache
def _array_fields(kind: Any) -> list[str]:
    return [each.name for each in fields(kind) if Array in (each.type, *get_args(each.type))]


class ReadOnlyDict(dict[K, V]):
    __slots__ = ()

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("this is read-only")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)
