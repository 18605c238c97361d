"""What nature holds for a batch of seasons. It is drawn beforehand, because agents never draw."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from attrs import asdict, evolve, frozen

from bristolbay.world.arrays import Array, ratio, total
from bristolbay.world.arrivals import correlated, daily_shares, timing_of
from bristolbay.world.fishery import GENETICS_DAYS, Fishery
from bristolbay.world.stocks import Stock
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
    stock_catchability: Array | None = None  # stock: a multiplier of fishing mortality
    river_pull: Array | None = None  # stock, day as for count_error: how it draws fish upriver
    real_year: Array | None = None  # These three come from a folder of counts; 0 is unknown.
    real_goals: Array | None = None  # lower and upper end, stock
    real_hours: Array | None = None  # day, district, gear

    @cached_property
    def run(self) -> Array:
        return total(self.entries.swapaxes(0, 1))

    @property
    def width(self) -> int:
        return int(self.entries.shape[-1])

    @property
    def all_entries(self) -> list[Array]:
        """For stocks of every species, as in ``Fishery.all_stocks``: entries by day."""
        return [*self.entries, *(() if self.bycatch_entries is None else self.bycatch_entries)]

    @property
    def all_count_errors(self) -> list[Array | None]:
        """Likewise."""
        if self.count_error is None:
            return [None] * len(self.all_entries)
        others = () if self.bycatch_count_error is None else self.bycatch_count_error
        return [*self.count_error, *others]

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
    stocks, districts = len(fishery.stocks), len(fishery.districts)
    season, errors, offshore = fishery.season, fishery.errors, fishery.test_fishery
    genetics = offshore.enabled and offshore.genetic_sample
    river_tests = any(stock.river_test_sd for stock in fishery.stocks.values())
    catch_reports = errors.count_error and fishery.noise.catch_report
    purposes: dict[str, tuple[Any, ...]] = {  # Whether each is wanted, and then its shape.
        "dice": (True,),
        "forecast": (errors.run_size, stocks),
        "catchability": (errors.catchability, districts, 1 + season.fishing_days),
        "shared forecast": (errors.run_size and fishery.noise.forecast_shared,),
        "bay catchability": (errors.catchability and fishery.noise.catchability_bay,),
        "stock catchability": (errors.catchability and fishery.noise.catchability_stock, stocks),
        "travel": (errors.uneven_travel, stocks, season.fishing_days),
        "index": (offshore.enabled, 1 + season.days),
        "genetics": (genetics, stocks, season.days // GENETICS_DAYS),
        "river tests": (river_tests, stocks, season.fishing_days),
        "catch reports": (catch_reports, districts, season.fishing_days),
    }
    for species, count in (("", stocks), (BYCATCH, len(fishery.bycatch))):
        if count:
            purposes[species + "run"] = True, 1 + count
            purposes[species + "peak"] = errors.run_timing, 1 + count
            purposes[species + "spread"] = errors.run_timing, 1 + count
            purposes[species + "pulses"] = errors.daily_pulses, 1 + count, season.days
            purposes[species + "counts"] = errors.count_error, count, 1 + season.fishing_days
    return {
        name: streams.normal(name, year, *shape)
        for name, (wanted, *shape) in purposes.items()
        if wanted
    }


def _stocks_of(fishery: Fishery, species: str) -> Mapping[str, Stock]:
    """``species`` is the prefix of its streams: none for the main one, or ``BYCATCH``."""
    return fishery.bycatch if species else fishery.stocks


def random_runs(fishery: Fishery, luck: Luck, species: str = "") -> Array:
    """Runs for seasons that stand alone, outside a century."""
    stocks, fixed = _stocks_of(fishery, species), fishery.conditions.runs
    deviations = correlated(luck[species + "run"], fishery.arrivals.run_correlation)
    runs: Array = np.array(
        [
            np.full_like(z, fixed[name]) if name in fixed else s.typical_run * np.exp(s.run_sd * z)
            for (name, s), z in zip(stocks.items(), deviations, strict=True)
        ]
    )
    return runs if species else runs * fishery.conditions.run_factor


def random_timing(fishery: Fishery, luck: Luck, species: str = "") -> tuple[Array, Array]:
    """How many days late each run is, and how stretched."""
    if not fishery.errors.run_timing:
        on_time = np.zeros_like(luck[species + "run"][1:])
        return on_time, on_time + 1
    peak = correlated(luck[species + "peak"], fishery.arrivals.peak_correlation)
    spread = correlated(luck[species + "spread"], fishery.arrivals.peak_correlation)
    days_late = timing_of(_stocks_of(fishery, species), "peak_sd") * peak
    return days_late + fishery.conditions.days_late, np.exp(fishery.arrivals.spread_sd * spread)


def _entries(
    fishery: Fishery, luck: Luck, run: Array, timing: tuple[Array, Array], species: str = ""
) -> Array:
    pulses, stocks = luck.get(species + "pulses"), _stocks_of(fishery, species)
    shares = daily_shares(fishery, *timing, pulses, stocks)
    _, days, replicates = shares.shape
    entries = shares[:, :, None] * run.reshape(len(stocks), 1, -1, replicates)
    return np.asarray(entries.reshape(len(stocks), days, -1))


def _widened(array: Array, width: int) -> Array:
    """Repeated side by side, so that every strategy meets the same luck."""
    return array if array.shape[-1] == width else np.tile(array, width // array.shape[-1])


def _error(normals: Array | None, seasonal: float, daily: float, width: int) -> Array | None:
    """A multiplier by day. The first of the normals lasts all season."""
    if normals is None:
        return None
    for_season, by_day = normals[..., :1, :], normals[..., 1:, :]
    return _widened(np.exp(seasonal * for_season + daily * by_day - daily**2 / 2), width)


def _factor(normals: Array | None, sd: float | None, width: int) -> Array | None:
    """A multiplier whose median is 1."""
    return None if normals is None else _widened(np.exp((sd or 0) * normals), width)


def _daily_error(normals: Array | None, sd: Array | float, width: int) -> Array | None:
    return None if normals is None else _widened(np.exp(sd * normals - sd**2 / 2), width)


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
    timing = timing or random_timing(fishery, luck)
    nature = with_errors(fishery, luck, _entries(fishery, luck, run, timing), timing[0], run)
    # Arrivals that are rebuilt from real counts hold their uneven travel already. These do not.
    pull = _factor(luck.get("travel"), fishery.noise.travel_daily, nature.width)
    return evolve(nature, river_pull=pull)


def with_errors(
    fishery: Fishery, luck: Luck, entries: Array, days_late: Array, run: Array
) -> Nature:
    """Add the errors of forecasting, counting and catching to known arrivals."""
    noise, offshore, width = fishery.noise, fishery.test_fishery, entries.shape[-1]
    forecast = run
    if "forecast" in luck:
        miss = _widened(np.exp(noise.forecast_bias + noise.forecast * luck["forecast"]), width)
        forecast = run * miss * fishery.conditions.forecast_factor
    if (shared := _factor(luck.get("shared forecast"), noise.forecast_shared, width)) is not None:
        forecast = forecast * shared
    seasonal, daily = noise.catchability_seasonal, noise.catchability_daily
    catchability = _error(luck.get("catchability"), seasonal, daily, width)
    if (shared := _factor(luck.get("bay catchability"), noise.catchability_bay, width)) is not None:
        catchability = catchability * shared
    index = _error(luck.get("index"), offshore.seasonal_sd, offshore.daily_sd, width)
    by_stock = None
    if index is not None:
        passing = _passing_offshore(fishery, entries)
        index *= total(passing) / offshore.fish_per_point
        if "genetics" in luck:
            by_stock = _index_by_stock(fishery, passing, index, _widened(luck["genetics"], width))
    river_sd = np.array([[[stock.river_test_sd or 0]] for stock in fishery.stocks.values()])
    nature = Nature(
        entries=entries,
        days_late=_widened(days_late, width),
        forecast=forecast,
        count_error=_error(luck.get("counts"), noise.count_seasonal, noise.count_daily, width),
        catchability=catchability,
        index=index,
        index_by_stock=by_stock,
        river_test_error=_daily_error(luck.get("river tests"), river_sd, width),
        catch_error=_daily_error(luck.get("catch reports"), noise.catch_report or 0, width),
        stock_catchability=_factor(luck.get("stock catchability"), noise.catchability_stock, width),
        dice=_widened(np.abs(luck["dice"]), width),
    )
    return with_bycatch(fishery, luck, nature) if fishery.bycatch else nature


def with_bycatch(fishery: Fishery, luck: Luck, nature: Nature, run: Array | None = None) -> Nature:
    """The same seasons, with the given runs of the other species or with random ones."""
    if run is None:
        run = _widened(random_runs(fishery, luck, BYCATCH), nature.width)
    entries = _entries(fishery, luck, run, random_timing(fishery, luck, BYCATCH), BYCATCH)
    noise, counts = fishery.noise, luck.get(BYCATCH + "counts")
    count_error = _error(counts, noise.count_seasonal, noise.count_daily, nature.width)
    return evolve(nature, bycatch_entries=entries, bycatch_count_error=count_error)


def with_entries(fishery: Fishery, nature: Nature, entries: Array) -> Nature:
    """The same seasons with other arrivals, which the offshore boat reads with the same errors."""
    if nature.index is None:
        return evolve(nature, entries=entries)
    offshore, by_stock = fishery.test_fishery, nature.index_by_stock
    was, now = (_passing_offshore(fishery, each) for each in (nature.entries, entries))
    per_fish = np.where(
        total(was) > 0, ratio(nature.index, total(was)), 1 / offshore.fish_per_point
    )
    index = per_fish * total(now)
    if by_stock is not None:
        found, true = (np.sqrt(ratio(each, total(each))) for each in (by_stock, _by_sample(was)))
        normals = (found - true) * 2 * offshore.genetic_sample**0.5
        by_stock = _index_by_stock(fishery, now, index, normals)
    return evolve(nature, entries=entries, index=index, index_by_stock=by_stock)


def _passing_offshore(fishery: Fishery, entries: Array) -> Array:
    """By stock and day: the fish that pass the offshore test fishery."""
    lead = fishery.test_fishery.lead_days
    return np.concatenate([entries[:, lead:], np.zeros_like(entries[:, :lead])], axis=1)


def _by_sample(daily: Array) -> Array:
    """Days added up into genetic samples."""
    days = daily.shape[-2] // GENETICS_DAYS * GENETICS_DAYS
    return total(daily[..., n:days:GENETICS_DAYS, :] for n in range(GENETICS_DAYS))


def _index_by_stock(fishery: Fishery, passing: Array, index: Array, normals: Array) -> Array:
    """Each sample's points, divided with about the binomial error of a sample of its size."""
    fish, size = _by_sample(passing), fishery.test_fishery.genetic_sample
    # The square root of a sampled share has the same SD, whatever the share.
    found = (np.sqrt(ratio(fish, total(fish))) + normals / (2 * size**0.5)) ** 2
    return np.asarray(found * ratio(_by_sample(index), total(found)))
