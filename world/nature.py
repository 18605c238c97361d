"""What nature holds for a batch of seasons. It is drawn beforehand, because agents never draw."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from attrs import asdict, evolve, frozen

from bristolbay.world.arrays import Array, ratio, total
from bristolbay.world.arrivals import correlated, daily_shares, timing_of
from bristolbay.world.fishery import GENETICS_DAYS, Fishery
from bristolbay.world.streams import Streams

BYCATCH = "bycatch "  # The prefix of the other species' streams.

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
    index_by_stock: Array | None = None  # stock, genetic sample: points of the index
    river_test_error: Array | None = None  # stock, day: a multiplier
    catch_error: Array | None = None  # district, day: a multiplier of the reported catch
    bycatch_entries: Array | None = None  # as entries, for the other species
    bycatch_count_error: Array | None = None
    dice: Array | None = None  # The key to the random numbers that rules may ask for.
    real_year: Array | None = None  # These three come from a folder of counts; 0 is unknown.
    real_goals: Array | None = None  # lower and upper end, stock
    real_hours: Array | None = None  # day, district, gear

    @cached_property
    def run(self) -> Array:
        return total(self.entries.swapaxes(0, 1))

    @property
    def width(self) -> int:
        return int(self.entries.shape[-1])

    @cached_property
    def bycatch(self) -> "Nature | None":
        if (entries := self.bycatch_entries) is None:
            return None
        run = total(entries.swapaxes(0, 1))
        return Nature(entries, 0 * run, run, self.bycatch_count_error, None, None)

    def with_records_of(self, real: "Nature") -> "Nature":
        """These seasons, with the year, goals and hours of a single real one."""
        records = {name: getattr(real, name) for name in ("real_year", "real_goals", "real_hours")}
        wide = {name: np.repeat(a, self.width, -1) for name, a in records.items() if a is not None}
        return evolve(self, **wide)

    def map(self, change: Callable[[Array], Array]) -> "Nature":
        """Apply one function to every array, to pick or repeat replicates."""
        arrays = asdict(self, recurse=False).values()
        return Nature(*(None if each is None else change(each) for each in arrays))  # type: ignore[arg-type]


def draw_luck(fishery: Fishery, streams: Streams, year: int = 0) -> Luck:
    """Each purpose has its own stream, so that switching one source off moves no other."""
    stocks, season, errors = len(fishery.stocks), fishery.season, fishery.errors
    offshore, days = fishery.test_fishery, season.fishing_days
    shapes: dict[str, tuple[Any, ...]] = {
        "run": (True, 1 + stocks),
        "dice": (True,),
        "forecast": (errors.run_size, stocks),
        "peak": (errors.run_timing, 1 + stocks),
        "spread": (errors.run_timing, 1 + stocks),
        "pulses": (errors.daily_pulses, 1 + stocks, season.days),
        "counts": (errors.count_error, stocks, 1 + season.fishing_days),
        "catchability": (errors.catchability, len(fishery.districts), 1 + season.fishing_days),
        "index": (fishery.test_fishery.enabled, 1 + season.days),
        "genetics": (
            offshore.enabled and offshore.genetic_sample,
            stocks,
            season.days // GENETICS_DAYS,
        ),
        "river tests": (any(s.river_test_sd for s in fishery.stocks.values()), stocks, days),
        "catch reports": (
            errors.count_error and fishery.noise.catch_report,
            len(fishery.districts),
            days,
        ),
    }
    luck = {name: streams.normal(name, year, *shape) for name, (on, *shape) in shapes.items() if on}
    if fishery.bycatch:
        others = draw_luck(fishery.of_bycatch, evolve(streams, prefix=BYCATCH), year)
        luck |= {BYCATCH + name: normals for name, normals in others.items()}
    return luck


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

    def daily_error(purpose: str, sd: Array | float) -> Array | None:
        return widened(np.exp(sd * luck[purpose] - sd**2 / 2)) if purpose in luck else None

    by_stock = None
    if index is not None and "genetics" in luck:
        by_stock = _index_by_stock(fishery, entries, index, widened(luck["genetics"]))
    river_sd = np.array([[[stock.river_test_sd or 0]] for stock in fishery.stocks.values()])
    nature = Nature(
        entries,
        widened(days_late),
        forecast,
        error("counts", noise.count_seasonal, noise.count_daily),
        error("catchability", noise.catchability_seasonal, noise.catchability_daily),
        index,
        by_stock,
        daily_error("river tests", river_sd),
        daily_error("catch reports", noise.catch_report or 0),
        dice=widened(np.abs(luck["dice"])),
    )
    return with_bycatch(fishery, luck, nature) if fishery.bycatch else nature


def with_bycatch(fishery: Fishery, luck: Luck, nature: Nature, run: Array | None = None) -> Nature:
    """The same seasons, with the given runs of the other species or with random ones."""
    own = {key.removeprefix(BYCATCH): each for key, each in luck.items() if key.startswith(BYCATCH)}
    if run is None:
        run = np.tile(random_runs(fishery.of_bycatch, own), nature.width // own["run"].shape[-1])
    others = make_nature(fishery.of_bycatch, own, run)
    return evolve(nature, bycatch_entries=others.entries, bycatch_count_error=others.count_error)


def _index_by_stock(fishery: Fishery, entries: Array, index: Array, normals: Array) -> Array:
    """Each sample's points, divided with about the binomial error of a sample of its size."""
    offshore, samples = fishery.test_fishery, normals.shape[1]

    def by_sample(daily: Array) -> Array:
        return total(
            daily[..., n : samples * GENETICS_DAYS : GENETICS_DAYS, :] for n in range(GENETICS_DAYS)
        )

    passing = np.pad(entries, ((0, 0), (0, offshore.lead_days), (0, 0)))[:, offshore.lead_days :]
    fish = by_sample(passing)
    # The square root of a sampled share has the same SD, whatever the share.
    found = (np.sqrt(ratio(fish, total(fish))) + normals / (2 * offshore.genetic_sample**0.5)) ** 2
    return np.asarray(found * ratio(by_sample(index), total(found)))
