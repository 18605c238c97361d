"""What nature holds for a batch of seasons. It is drawn beforehand, because agents never draw."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from attrs import asdict, frozen

from bristolbay.world.arrays import Array, total
from bristolbay.world.arrivals import correlated, daily_shares, timing_of
from bristolbay.world.fishery import Fishery
from bristolbay.world.streams import Streams

Luck = dict[str, Array]
"""Independent unit normals by purpose. Nature is a smooth function of them."""


@frozen(eq=False)
class Nature:
    """The last axis of each array is the replicate. None stands for no error, or no index."""

    entries: Array  # stock, day: fish entering the district
    days_late: Array  # stock
    forecast: Array  # stock
    count_error: Array | None  # stock, day on which the fish left the district: a multiplier
    catchability: Array | None  # district, day: a multiplier of fishing mortality
    index: Array | None  # day: the offshore test fishery's reading

    @cached_property
    def run(self) -> Array:
        return total(self.entries.swapaxes(0, 1))

    @property
    def width(self) -> int:
        return int(self.entries.shape[-1])

    def map(self, change: Callable[[Array], Array]) -> "Nature":
        """Apply one function to every array, to pick or repeat replicates."""
        arrays = asdict(self, recurse=False).values()
        return Nature(*(None if each is None else change(each) for each in arrays))  # type: ignore[arg-type]


def draw_luck(fishery: Fishery, streams: Streams, year: int = 0) -> Luck:
    """Each purpose has its own stream, so that switching one source off moves no other."""
    stocks, season, errors = len(fishery.stocks), fishery.season, fishery.errors
    shapes = {
        "run": (True, 1 + stocks),
        "forecast": (errors.run_size, stocks),
        "peak": (errors.run_timing, 1 + stocks),
        "spread": (errors.run_timing, 1 + stocks),
        "pulses": (errors.daily_pulses, 1 + stocks, season.days),
        "counts": (errors.count_error, stocks, 1 + season.fishing_days),
        "catchability": (errors.catchability, len(fishery.districts), 1 + season.fishing_days),
        "index": (fishery.test_fishery.enabled, 1 + season.days),
    }
    return {name: streams.normal(name, year, *shape) for name, (on, *shape) in shapes.items() if on}


def random_runs(fishery: Fishery, luck: Luck) -> Array:
    """Runs for seasons that stand alone, outside a century."""
    deviations = correlated(luck["run"], fishery.arrivals.run_correlation)
    fixed = fishery.conditions.runs
    runs: Array = np.array(
        [
            np.full_like(z, fixed[name]) if name in fixed else s.typical_run * np.exp(s.run_sd * z)
            for (name, s), z in zip(fishery.stocks.items(), deviations, strict=True)
        ]
    )
    return np.asarray(runs * fishery.conditions.run_factor)


def random_timing(fishery: Fishery, luck: Luck) -> tuple[Array, Array]:
    """How many days late each run is, and how stretched."""
    arrivals = fishery.arrivals
    if not fishery.errors.run_timing:
        return np.zeros_like(luck["run"][1:]), np.ones_like(luck["run"][1:])
    days_late = timing_of(fishery, "peak_sd") * correlated(luck["peak"], arrivals.peak_correlation)
    stretch = np.exp(arrivals.spread_sd * correlated(luck["spread"], arrivals.peak_correlation))
    return days_late + fishery.conditions.days_late, stretch


def make_nature(
    fishery: Fishery,
    luck: Luck,
    run: Array | None = None,
    timing: tuple[Array, Array] | None = None,
) -> Nature:
    """Seasons with the given runs and timing, or with random ones.

    ``run`` may be several times as wide as ``luck``: each strategy then meets the same luck.
    """
    run = random_runs(fishery, luck) if run is None else run
    days_late, stretch = timing or random_timing(fishery, luck)
    shares = daily_shares(fishery, days_late, stretch, luck.get("pulses"))
    stocks, days, replicates = shares.shape
    entries = shares[:, :, None] * run.reshape(stocks, 1, -1, replicates)
    return with_errors(fishery, luck, entries.reshape(stocks, days, -1), days_late, run)


def with_errors(
    fishery: Fishery, luck: Luck, entries: Array, days_late: Array, run: Array
) -> Nature:
    """Add the errors of forecasting, counting and catching to known arrivals."""
    noise, offshore = fishery.noise, fishery.test_fishery

    def widened(array: Array) -> Array:
        return np.tile(array, entries.shape[-1] // array.shape[-1])

    def error(purpose: str, seasonal: float, daily: float) -> Array | None:
        if purpose not in luck:
            return None
        for_season, by_day = luck[purpose][..., :1, :], luck[purpose][..., 1:, :]
        return widened(np.exp(seasonal * for_season + daily * by_day - daily**2 / 2))

    forecast = run
    if "forecast" in luck:
        miss = widened(np.exp(noise.forecast_bias + noise.forecast * luck["forecast"]))
        forecast = run * miss * fishery.conditions.forecast_factor
    index = error("index", offshore.seasonal_sd, offshore.daily_sd)
    if index is not None:
        passing = np.pad(total(entries), ((0, offshore.lead_days), (0, 0)))[offshore.lead_days :]
        index *= passing / offshore.fish_per_point
    return Nature(
        entries,
        widened(days_late),
        forecast,
        error("counts", noise.count_seasonal, noise.count_daily),
        error("catchability", noise.catchability_seasonal, noise.catchability_daily),
        index,
    )
