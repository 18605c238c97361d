"""The cores and memory that this process may use, and how a season uses that memory well."""

import ctypes
import gc
import math
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import numpy as np

GROUPS = Path("/sys/fs/cgroup")
MEMBERSHIP = Path("/proc/self/cgroup")
NUMPY_BUFFER = 512  # With a buffer longer than a row, NumPy copies whatever it broadcasts.


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    for group in _control_groups("cpu"):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError):  # No such file, or "max" for no limit.
                quota, period = map(int, _words(group, *names))
                cores = min(cores, math.ceil(quota / period)) if quota > 0 else cores
    return cores


def free_memory() -> float:
    """In bytes. It is infinite where nothing can tell, as in a browser."""
    free = math.inf
    with suppress(ImportError):
        import psutil

        free = psutil.virtual_memory().available
    for group in _control_groups("memory"):
        for *names, reclaimable in (
            ("memory.max", "memory.current", "inactive_file"),
            ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
        ):
            with suppress(OSError, ValueError):
                limit, used, *stat = _words(group, *names, "memory.stat")
                free = min(free, int(limit) - int(used) + int(stat[stat.index(reclaimable) + 1]))
    return free


def _words(group: Path, *files: str) -> list[str]:
    return [word for name in files for word in (group / name).read_text("ascii").split()]


def _control_groups(controller: str) -> Iterator[Path]:
    """This process's Linux control groups (version 1 or 2), and those that enclose them."""
    with suppress(OSError):
        for line in os.fsdecode(MEMBERSHIP.read_bytes()).splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = Path(name.lstrip("/"))
                yield from (GROUPS / controllers / each for each in (own, *own.parents))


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
