"""The cores and memory that this process may use."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

GROUPS = Path("/sys/fs/cgroup")
MEMBERSHIP = Path("/proc/self/cgroup")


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
