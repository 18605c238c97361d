"""What to vary, as it is typed on the command line."""

import math
from collections.abc import Iterable, Mapping, Sequence

from bristolbay.scenarios.scenario import parse_value
from bristolbay.world import limits
from bristolbay.world.errors import InputError


def _split(text: str, example: str) -> tuple[str, str]:
    key, _, values = text.partition("=")
    if not values.strip():
        raise InputError(f"--vary {text}: write it like {example}")
    return key.strip(), values


def _numbers(text: str, count: int) -> list[float] | None:
    try:
        numbers = [float(part) for part in text.split(":")]
    except ValueError:
        return None
    return numbers if len(numbers) == count and all(map(math.isfinite, numbers)) else None


def parse_grid(texts: Iterable[str]) -> dict[str, Sequence[object]]:
    """``KEY=a,b,c`` lists values, and ``KEY=first:last:count`` spaces them evenly."""
    grid: dict[str, Sequence[object]] = {}
    for text in texts:
        key, values = _split(text, "rule.delay=0,1,2 or noise.forecast=0:0.4:5")
        if steps := _numbers(values, 3):
            first, last, count = steps
            limits.require_within(
                f"--vary {key}: the number of points", int(count), 2, limits.SWEEP_POINTS
            )
            grid[key] = [
                float(f"{first + (last - first) * n / (int(count) - 1):.10g}")
                for n in range(int(count))
            ]
        elif isinstance(listed := parse_value(f"[{values}]"), list):
            grid[key] = listed
        else:
            grid[key] = [parse_value(value) for value in values.split(",")]
    require_grid(grid)
    return grid


def require_grid(grid: Mapping[str, Sequence[object]]) -> None:
    if not grid:
        raise InputError("name something to vary, such as --vary noise.forecast=0.1,0.2,0.4")
    points = math.prod(len(values) for values in grid.values())
    limits.require_within("the number of points in the grid", points, 1, limits.SWEEP_POINTS)


def parse_ranges(texts: Iterable[str]) -> dict[str, tuple[float, float]]:
    """``KEY=low:high``."""
    ranges = {}
    for text in texts:
        key, values = _split(text, "rule.delay=0:4")
        if not (ends := _numbers(values, 2)):
            raise InputError(f"--vary {text}: write a range like {key}=0:4")
        ranges[key] = ends[0], ends[1]
    return ranges
