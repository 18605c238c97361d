"""What earlier seasons teach: the shapes that a run takes, and how wrong its forecast can be.

A season's daily reports are rows of one array: each district's catch, then each river's count,
then the offshore index. A run is its catch plus its counts.
"""

import functools

import numpy as np
from attrs import astuple, evolve, frozen

from bristolbay.world.arrays import Array, ratio
from bristolbay.world.ensembles import PAST_YEARS
from bristolbay.world.layout import Layout

HALF_LIFE = 10  # Years in which a season loses half its weight.
BIAS_HALF_LIFE = 1  # The same for the forecast's bias, which comes in streaks.
SHIFTS, SHIFT_SD = np.arange(-3, 4), 2.0  # Each season also stands for itself, days early or late.
MOST_YEARS = 40
ENOUGH_YEARS = 8  # With fewer, generated seasons make up the number.
RECENT_YEARS = 5  # Their mean run stands in for a missing forecast.
# What is assumed of a stock's forecast, and of its stand-in, with the weight of a few years.
FORECAST_SD, STAND_IN_SD, ERROR_CORRELATION, PRIOR_YEARS = 0.35, 0.6, 0.4, 2
LAST_DAYS = 20  # Days kept after the last arrivals. Later fish are put on the last of them.


@frozen
class Place:
    """The bay, a district or a stock. ``within`` are the numbers of the places that hold it."""

    name: str
    rows: tuple[int, ...]
    stocks: tuple[int, ...]
    within: tuple[int, ...]


@functools.lru_cache(maxsize=16)
def places_of(layout: Layout) -> tuple[Place, ...]:
    """The bay, then the districts, then the stocks."""
    first, stocks = len(layout.districts), range(len(layout.stocks))
    local = [tuple(s for s in stocks if layout.home[s] == d) for d in range(first)]
    return (
        Place("all", tuple(range(first + len(stocks))), tuple(stocks), ()),
        *(
            Place(name, (d, *(first + s for s in local[d])), local[d], (0,))
            for d, name in enumerate(layout.districts)
        ),
        *(
            Place(name, (first + s,), (s,), (1 + layout.home[s], 0))
            for s, name in enumerate(layout.stocks)
        ),
    )


def days_kept(layout: Layout) -> int:
    return layout.fishery.season.days + LAST_DAYS


@frozen(eq=False)
class WholeSeasons:
    """Whole seasons as they were reported, with NaN for what was not. The last axis is the year."""

    years: Array
    daily: Array  # row, day. Only the index, and a river or district without any report, has NaN.
    forecast: Array  # stock
    runs: Array  # stock: a reconstruction, which says whose the catch was

    def before(self, year: int) -> "WholeSeasons":
        kept = np.flatnonzero(self.years < year)[-MOST_YEARS:]
        return WholeSeasons(*(each[..., kept] for each in astuple(self, recurse=False)))


@frozen(eq=False)
class PastSeasons:
    """Weighted whole seasons, each scaled to a run of 1. The last axis is the member."""

    layout: Layout
    daily: Array  # row, day
    runs: Array  # stock
    weight: Array
    season: Array  # Members with one number are the same season, shifted.
    has_index: Array
    fish_per_point: float
    bias: Array  # place: the expected log of the run over its forecast
    error: Array  # place, place: the covariance of that log
    forecast: Array  # stock: this year's, or what stands in for it

    @functools.cached_property
    def usual(self) -> Array:
        """The mean share of the bay's run, by row and day."""
        return np.asarray(self.daily @ self.weight / self.weight.sum())

    @functools.cached_property
    def before(self) -> Array:
        return cumulative(self.daily)

    @functools.cached_property
    def halfway(self) -> Array:
        """By place: the day by which half of its fish were reported."""
        sums = [self.before[list(place.rows)].sum(axis=0) for place in places_of(self.layout)]
        return np.array([(each < each[-1] / 2).sum(axis=0) for each in sums], float)


def by_place(layout: Layout, by_stock: Array) -> Array:
    return np.array([sum(by_stock[s] for s in place.stocks) for place in places_of(layout)])


def learn(
    layout: Layout, past: WholeSeasons, year: int, forecast: Array, used: Array
) -> PastSeasons:
    """From real years. ``forecast`` is this year's; the rows that are not ``used`` are left out."""
    past, first = past.before(year), len(layout.districts)
    fish = _completed(layout, past, used)
    runs = _runs(layout, fish, past.runs)
    whole, age = runs.sum(axis=0), year - past.years
    # A stock that has no tower is part of the run only through its share of the catch.
    present = used[first:] | runs.any(axis=1)
    typical = np.array([stock.typical_run for stock in layout.fishery.stocks.values()])
    recent = [runs[:, max(n - RECENT_YEARS, 0) : n] for n in range(1, len(age) + 1)]
    stand_in = np.stack([typical, *(np.exp(np.log1p(r).mean(axis=1)) for r in recent)], axis=1)

    given = ~np.isnan(forecast)
    had = given[:, None] & ~np.isnan(past.forecast)
    expected = np.where(had, past.forecast, stand_in[:, :-1]) * present[:, None]
    alike = (expected * (given[:, None] & ~had)).sum(axis=0) < expected.sum(axis=0) / 4
    alike[:1] &= had[:, :1].any(axis=0)  # Nothing came before the first year to stand in.
    forecast = np.where(given, forecast, stand_in[:, -1]) * present
    misses = np.log((by_place(layout, runs) + 1) / (by_place(layout, expected) + 1))[:, alike]
    bias, error = _forecast_error(
        layout, misses, age[alike], forecast, given, bool(used[:first].any())
    )

    has_index = ~np.isnan(past.daily[-1]).all(axis=0)
    index = np.zeros_like(past.daily[-1])
    for n in np.flatnonzero(has_index):
        days = np.flatnonzero(~np.isnan(past.daily[-1, :, n]))
        index[:, n] = np.interp(np.arange(len(index)), days, past.daily[-1, days, n])
    per_point = float(ratio(whole[has_index].sum(), np.nansum(past.daily[-1])))
    daily = ratio(np.concatenate([fish, index[None] * per_point]), whole)
    weight = 0.5 ** ((age - age.min(initial=1000)) / HALF_LIFE)
    by_shift = np.exp(-0.5 * (SHIFTS / SHIFT_SD) ** 2)
    real = PastSeasons(
        layout,
        np.concatenate([_shifted(daily, days) for days in SHIFTS.tolist()], axis=-1),
        np.tile(ratio(runs, whole), len(SHIFTS)),
        np.outer(by_shift / by_shift.sum(), weight).ravel(),
        np.tile(past.years, len(SHIFTS)),
        np.tile(has_index, len(SHIFTS)),
        per_point,
        bias,
        error,
        forecast,
    )
    return real if len(age) >= ENOUGH_YEARS else _with_generated(real, used, len(age))


def whole_runs(layout: Layout, past: WholeSeasons, used: Array) -> Array:
    """By stock and year: the runs that an estimate from the ``used`` rows is an estimate of."""
    return _runs(layout, _completed(layout, past, used), past.runs)


def _completed(layout: Layout, past: WholeSeasons, used: Array) -> Array:
    """Catch and counts. A river without a count follows its neighbours, as in the nearest years."""
    first, home = len(layout.districts), np.array(layout.home)
    fish = np.nan_to_num(past.daily[:-1])
    reported, counts = ~np.isnan(past.daily[:-1, 0]), fish[first:].copy()
    typical = np.array([stock.typical_run for stock in layout.fishery.stocks.values()])
    for stock, n in np.argwhere(~reported[first:] & used[first:, None]):
        others = reported[first:, n]
        others = near if (near := others & (home == home[stock])).any() else others
        both = np.flatnonzero(reported[first + stock] & reported[first:][others].all(axis=0))
        nearest = both[np.argsort(np.abs(both - n), kind="stable")[:RECENT_YEARS]]
        totals = counts[:, :, nearest].sum(axis=(1, 2)) if len(nearest) else typical
        scale = ratio(totals[stock], totals[others].sum())
        fish[first + stock, :, n] = scale * counts[others, :, n].sum(axis=0)
    for district, n in np.argwhere(~reported[:first]):
        counted = fish[first:, :, n][home == district].sum(axis=0)
        caught = np.nansum(past.runs[home == district, n]) - counted.sum()
        fish[district, :, n] = max(caught, 0) * ratio(counted, counted.sum())
    return np.asarray(fish * used[:, None, None])


def _runs(layout: Layout, fish: Array, reconstructed: Array) -> Array:
    """Each stock's count, plus its part of its district's catch."""
    home, totals = list(layout.home), fish.sum(axis=1)
    counts = totals[len(layout.districts) :]
    caught = np.maximum(reconstructed - counts, 0)
    claims = np.where(layout.by_home(caught)[home] > 0, caught, counts)  # NaN is not above 0.
    claims = np.where(layout.by_home(claims)[home] > 0, claims, 1)
    return np.asarray(counts + totals[home] * claims / layout.by_home(claims)[home])


def _forecast_error(
    layout: Layout, misses: Array, age: Array, forecast: Array, given: Array, has_catch: bool
) -> tuple[Array, Array]:
    streak, weight = 0.5 ** ((age - 1) / BIAS_HALF_LIFE), 0.5 ** ((age - 1) / HALF_LIFE)
    # The bias is drawn towards none, unless the forecasts hold a catch that the tables do not.
    in_the_long_run = 0 if has_catch else misses @ ratio(weight, weight.sum())
    bias = (misses @ streak + in_the_long_run) / (streak.sum() + 1)
    apart = misses - bias[:, None]
    parts = by_place(layout, np.diag(forecast + 1))
    parts *= np.where(given, FORECAST_SD, STAND_IN_SD) / parts.sum(axis=1, keepdims=True)
    together = ERROR_CORRELATION + (1 - ERROR_CORRELATION) * np.eye(len(forecast))
    squares = (apart * weight) @ apart.T + PRIOR_YEARS * parts @ together @ parts.T
    return bias, squares / (weight.sum() + PRIOR_YEARS)


def _shifted(daily: Array, later: int) -> Array:
    """The same seasons some days later. No fish is lost off either end."""
    days = daily.shape[1]
    edges = np.clip(np.arange(days + 1) - later, 0, days)
    edges[0], edges[-1] = 0, days
    shifted = np.diff(cumulative(daily)[:, edges], axis=1)
    shifted[-1] = daily[-1, np.clip(np.arange(days) - later, 0, days - 1)]
    return shifted


def cumulative(daily: Array) -> Array:
    """By row and day: the sum of the days before it."""
    sums = np.zeros((len(daily), daily.shape[1] + 1, daily.shape[2]))
    np.cumsum(daily, axis=1, out=sums[:, 1:])
    return sums


def _with_generated(real: PastSeasons, used: Array, years: int) -> PastSeasons:
    layout = real.layout
    made = generated(layout, tuple(s.days_to_tower for s in layout.fishery.stocks.values()))
    fish = made.daily[:-1] * used[:, None, None]
    runs = _runs(layout, fish, made.runs * (real.forecast > 0)[:, None])
    whole = runs.sum(axis=0)
    members = {
        "daily": ratio(np.concatenate([fish, 0 * fish[:1]]), whole),
        "runs": ratio(runs, whole),
        "weight": made.weight * (ENOUGH_YEARS - years) / made.weight.sum(),
        "season": -1 - made.season,
        "has_index": np.zeros_like(made.has_index),
    }
    joined = {k: np.concatenate([getattr(real, k), v], axis=-1) for k, v in members.items()}
    return evolve(real, **joined)  # type: ignore[arg-type]


@functools.lru_cache(maxsize=8)
def generated(layout: Layout, lags: tuple[int, ...]) -> PastSeasons:
    """From the scenario's own seasons, opened on random days. Counts come ``lags`` days late."""
    fishery, home, first = layout.fishery, list(layout.home), len(layout.districts)
    nature = PAST_YEARS.nature(fishery)
    stay, days, width = fishery.season.days_in_district, fishery.season.fishing_days, nature.width
    luck = PAST_YEARS.streams.normal("openings", PAST_YEARS.year, first, 1 + days)
    is_open = luck[:, 1:] + 0.5 * luck[:, :1] > 0
    whole_day = usual_effort(layout, np.full((first, 1, 1), 24.0))
    rates = (ordinary_mortality(layout) * whole_day)[home, range(len(home))]
    survival = np.exp(-rates[:, None, None] * is_open[home])

    daily = np.zeros((first + len(home) + 1, days_kept(layout), width))
    fish = nature.entries
    for later in range(stay):
        left = fish * survival[:, later : later + fish.shape[1]]
        daily[:first, later : later + fish.shape[1]] += layout.by_home(fish - left)
        fish = left
    if nature.count_error is not None:
        fish = fish * nature.count_error[:, stay - 1 :]
    for stock, lag in enumerate(lags):
        counted = np.minimum(np.arange(fish.shape[1]) + stay - 1 + lag, daily.shape[1] - 1)
        np.add.at(daily[first + stock], counted, fish[stock])
    runs = _runs(layout, daily[:-1], nature.run)
    per_point = fishery.test_fishery.fish_per_point
    if nature.index is not None:
        daily[-1, : len(nature.index)] = nature.index * per_point
    whole = runs.sum(axis=0)
    misses = np.log((by_place(layout, runs) + 1) / (by_place(layout, nature.forecast) + 1))
    return PastSeasons(
        layout,
        ratio(daily, whole),
        ratio(runs, whole),
        np.ones(width),
        np.arange(width),
        np.full(width, nature.index is not None),
        per_point,
        misses.mean(axis=1),
        np.cov(misses),
        nature.forecast.mean(axis=1),
    )


def ordinary_mortality(layout: Layout) -> Array:
    """By district and stock: the fishing mortality of a unit of effort in its ordinary areas."""
    rows = [
        [-np.log1p(-area.rates.get(name, 0)) * (not area.when_behind) for name in layout.stocks]
        for area in layout.areas.values()
    ]
    return layout.by_district(np.array(rows))


def usual_effort(layout: Layout, hours: Array) -> Array:
    """By district: the effort of its usual boats, from hours by district and gear."""
    boats, shape = layout.usual_boats[..., None], (*layout.usual_boats.shape, hours.shape[-1])
    by_area = layout.effort(np.broadcast_to(hours, shape)[list(layout.district_of)], boats)
    return layout.longest_by_district(by_area.sum(axis=1))
