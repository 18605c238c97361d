"""Settings of NumPy, Python and the C library under which a season runs fastest."""

import ctypes
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np

NUMPY_BUFFER = 512  # With a buffer longer than a row, NumPy copies whatever it broadcasts.


@contextmanager
def quick_arrays() -> Iterator[None]:
    """Settings under which many small, short-lived arrays cost least. No result depends on them."""
    _keep_freed_memory()
    with np.errstate():  # It also restores the buffer's size.
        np.setbufsize(NUMPY_BUFFER)
        yield


@contextmanager
def no_garbage_collection() -> Iterator[None]:
    """Searching a season's messages for cycles takes a twelfth of its time, and finds none."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


@cache
def _keep_freed_memory() -> None:
    """Ask glibc not to return a season's arrays to the system, only to fault them in again.

    That costs a third of a wide batch's time. Other C libraries are left as they are.
    """
    if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "gnu_get_libc_version"):
        trim_threshold, mmap_threshold = -1, -3
        libc.mallopt(trim_threshold, 256 * 2**20)
        libc.mallopt(mmap_threshold, 32 * 2**20)
