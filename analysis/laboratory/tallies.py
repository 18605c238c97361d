"""Indicators as sums that can be added block by block, so that memory does not grow with a run.

A tally's axes are place, strategy, size of run and fold. A fold is one real year's replicates, or
else every twentieth replicate.
"""

import traceback
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from attrs import frozen

from bristolbay.agents.outcome import Outcome
from bristolbay.analysis.indicators import catalogue, formulas
from bristolbay.analysis.indicators.interests import interest_keys, interests, place_names
from bristolbay.analysis.reporting.words import abbreviated
from bristolbay.scenarios.batches.century import Block, run_block
from bristolbay.scenarios.config.scenario import Scenario, fixed_goal_stocks
from bristolbay.world.arrays import Array, Arrays, total
from bristolbay.world.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

ALL = "all"
RANGES = ("below_range", "within_range", "above_range")
WORST = {"worst_miss": "miss", "worst_below_range": "below_range"}  # The stocks' greatest.
KEPT = ("run", "catch", "escapement", "goal", "lower", "upper")  # Of each season and stock.
EACH_SEASON = "each season"  # Among a block's tallies, the name of what is kept.
SIZES = ("small", "middling", "large")
INTERESTS = {  # Each indicator's group and column. These have no figure for all places together.
    "gear_share": ("gears", "share"),
    "allocation_shortfall": ("gears", "allocation_shortfall"),
    "gear_hours": ("gears", "hours"),
    "income_per_permit": ("gears", "income_per_permit"),
    "permit_days_in_transit": ("gears", "days_in_transit"),
    "permit_days_closed": ("gears", "days_closed"),
    "permit_days_on_limits": ("gears", "days_on_limits"),
    "processor_days_on_limits": ("processors", "days_on_limits"),
    "processor_wholesale": ("processors", "wholesale"),
    "bycatch_catch": ("bycatch", "catch"),
    "bycatch_escapement": ("bycatch", "escapement"),
    "bycatch_below_range": ("bycatch", "below_range"),
}
KINDS = {"gears": "gear", "processors": "processor", "bycatch": "stock"}
PRICED = ("income_per_permit", "wholesale")
MISS_EDGES = np.concatenate([[0], np.geomspace(1e-4, 30, 255)])  # Bins 5% wide, for the median.


@frozen(eq=False)
class Seasons:
    """What a user's indicator is handed: a row for each season, a column for each place."""

    run: "pd.DataFrame"
    catch: "pd.DataFrame"
    escapement: "pd.DataFrame"
    goal: "pd.DataFrame"
    lower: "pd.DataFrame"
    upper: "pd.DataFrame"
    closed_days: "pd.DataFrame"
    district_catch: "pd.DataFrame"
    days_on_limits: "pd.Series[float]"
    wholesale: "pd.Series[float]"  # The bay's, in dollars; NaN without a market.
    ex_vessel: "pd.Series[float]"


OwnIndicator = Callable[[Seasons], Any]


@frozen
class Measure:
    """One indicator. ``statistic`` is "mean", "sd" or "median"; ``of`` names its tally."""

    name: str
    of: str
    places: tuple[str, ...] = (ALL,)
    statistic: str = "mean"
    kind: str = "stock"  # Of its places, other than the whole bay.

    @cached_property
    def unit(self) -> str:
        return catalogue.indicator("compare", self.name).unit


def size_limits(scenario: Scenario) -> tuple[float, float]:
    """The bay-wide runs that part small, middling and large: 0.8 and 1.25 times the usual mean."""
    mean = sum(s.typical_run * np.exp(s.run_sd**2 / 2) for s in scenario.stocks.values())
    return float(f"{0.8 * mean:.2g}"), float(f"{1.25 * mean:.2g}")


def measures(scenario: Scenario, own: Mapping[str, OwnIndicator]) -> list[Measure]:
    stocks, districts = (ALL, *scenario.stocks), (ALL, *scenario.districts)
    found = [
        Measure("catch", "catch", stocks),
        Measure("catch_sd", "catch", stocks, "sd"),
        Measure("escapement", "escapement", stocks),
        Measure("miss", "miss", stocks, "median"),
        *(Measure(name, name, stocks) for name in (*RANGES, "very_low")),
        Measure("worst_miss", "miss", statistic="median"),
        Measure("worst_below_range", "below_range"),
        *(Measure(name, name) for name in _low_catches(scenario)),
        Measure("closed_days", "closed_days", districts, kind="district"),
        Measure("idle_days", "idle_days", districts, kind="district"),
        Measure("days_on_limits", "days_on_limits"),
    ]
    if scenario.market:
        found.append(Measure("wholesale", "wholesale"))
        found.append(Measure("ex_vessel", "ex_vessel", districts, kind="district"))
        found.append(Measure("ex_vessel_sd", "ex_vessel", districts, "sd", "district"))
    keys = interest_keys(scenario)
    for name, (group, column) in INTERESTS.items():
        if group in keys and (scenario.market or column not in PRICED):
            places = place_names(keys[group])
            found.append(Measure(name, name, places, kind=KINDS[group]))
    for name in own.keys() & {measure.name for measure in found}:
        raise InputError(f"indicator {name}: a built-in one has that name; choose another")
    return found + [Measure(name, name) for name in own]


def _low_catches(scenario: Scenario) -> dict[str, float]:
    return {
        f"catch_under_{abbreviated(low, exact=True)}": low for low in scenario.study.low_catches
    }


def tally(
    block: Block,
    sizes: tuple[float, float],
    own: Mapping[str, OwnIndicator],
    folds: int,
    keep: bool,
) -> Arrays:
    """Run a block, and keep counts, sums and sums of squares, and a histogram of the miss.

    With ``keep``, every season's fish and goals are also returned, as ``EACH_SEASON``.
    """
    outcome = run_block(block)
    tallies = {EACH_SEASON: np.stack([getattr(outcome, name) for name in KEPT])} if keep else {}
    outcome = outcome.map(lambda values: values[block.transition :])
    outcome = outcome.map(lambda values: np.moveaxis(values, 1, 0) if values.ndim == 4 else values)
    size = np.searchsorted(sizes, total(outcome.run))
    strategy, fold = np.arange(len(block.strategies))[:, None], np.array(block.replicates) % folds
    cell = (strategy * len(SIZES) + size) * folds + fold
    shape = len(block.strategies), len(SIZES), folds

    def add_up(values: Array, cells: Array) -> Array:
        known = ~np.isnan(values)
        values, cells = values[known], cells[known]
        sums = [np.bincount(cells, w, np.prod(shape)) for w in (None, values, values**2)]
        return np.stack(sums, axis=-1).reshape(*shape, -1)

    def histogram(values: Array, cells: Array) -> Array:
        known, bins = ~np.isnan(values), len(MISS_EDGES) - 1
        place = (np.searchsorted(MISS_EDGES, values[known], "right") - 1).clip(0, bins - 1)
        counts = np.bincount(cells[known] * bins + place, minlength=np.prod(shape) * bins)
        return counts.reshape(*shape, bins).astype(np.int32)

    for name, by_place in _values(block, outcome, own):
        count = histogram if name == "miss" else add_up
        tallies[name] = np.array([count(v, np.broadcast_to(cell, v.shape)) for v in by_place])
    return tallies


def _values(
    block: Block, outcome: Outcome, own: Mapping[str, OwnIndicator]
) -> Iterator[tuple[str, list[Array]]]:
    """For each tally: the values for the whole bay, then for each place. NaN does not count."""
    scenario = block.scenario
    run, left, goal = outcome.run, outcome.escapement, outcome.goal
    yield "catch", [total(outcome.catch), *outcome.catch]
    yield "escapement", [total(left), *left]
    fixed = [
        [stock in fixed_goal_stocks(scenario, s) for s in block.strategies]
        for stock in scenario.stocks
    ]
    managed = outcome.upper > 0
    miss = np.where(managed & (run > goal), formulas.miss(left, goal), np.nan)
    yield "miss", [np.where(np.array(fixed)[:, None, :, None], miss, np.nan), *miss]
    for side, shares in formulas.standings(left, outcome.lower, outcome.upper).items():
        yield f"{side}_range", [shares, *shares]
    very_low = np.where(managed, left < scenario.study.low_escapement * outcome.lower, np.nan)
    yield "very_low", [very_low, *very_low]
    for name, low in _low_catches(scenario).items():
        yield name, [1.0 * (total(outcome.catch) < low)]
    yield "closed_days", [outcome.closed_days, *outcome.closed_days]
    yield "idle_days", [outcome.idle_days, *outcome.idle_days]
    yield "days_on_limits", [outcome.days_on_limits]
    if scenario.market:
        yield "wholesale", [total(outcome.wholesale)]
        paid = formulas.shared_by_catch(outcome.ex_vessel, outcome.district_catch)
        yield "ex_vessel", [outcome.ex_vessel, *paid]
    others = interests(scenario, outcome)
    for name, (group, column) in INTERESTS.items():
        if group in others and column in others[group].columns:
            yield name, list(others[group].columns[column])
    for name, indicator in own.items():
        yield name, [own_values(name, indicator, scenario, outcome)]


def own_values(name: str, indicator: OwnIndicator, scenario: Scenario, outcome: Outcome) -> Array:
    """A user's function of each season. Arrays by place have the place first."""
    import pandas as pd

    def frame(values: Array, places: Any = scenario.stocks) -> pd.DataFrame:
        return pd.DataFrame(values.reshape(len(places), -1).T, columns=list(places), copy=True)

    limited = outcome.days_on_limits
    seasons = Seasons(
        run=frame(outcome.run),
        catch=frame(outcome.catch),
        escapement=frame(outcome.escapement),
        goal=frame(outcome.goal),
        lower=frame(outcome.lower),
        upper=frame(outcome.upper),
        closed_days=frame(outcome.closed_days, scenario.districts),
        district_catch=frame(outcome.district_catch, scenario.districts),
        days_on_limits=pd.Series(limited.flatten()),
        wholesale=pd.Series(total(outcome.wholesale).flatten()),
        ex_vessel=pd.Series(outcome.ex_vessel.flatten()),
    )
    try:
        values = np.asarray(indicator(seasons), float)
    except Exception as error:
        line = [frame.lineno for frame in traceback.extract_tb(error.__traceback__)][:2][-1]
        raise InputError(
            f"indicator {name}, line {line}: {type(error).__name__}: {error}"
        ) from error
    if values.shape != (limited.size,) or np.isinf(values).any():
        raise InputError(
            f"indicator {name}: must return one finite number, or NaN, for each season"
        )
    return values.reshape(limited.shape)


def read_tally(measure: Measure, tallies: Arrays) -> tuple[Array, Array, Array]:
    """The indicator by strategy, size of run (all first) and place.

    It is given three ways: for all folds together, for each fold alone, and without each fold.
    """
    sums = np.moveaxis(tallies[measure.of], 0, 2).astype(float)
    sums = np.concatenate([sums.sum(axis=1, keepdims=True), sums], axis=1)
    statistic = {"mean": _mean, "sd": _sd, "median": _median}[measure.statistic]
    whole = sums.sum(axis=-2)
    with np.errstate(invalid="ignore", divide="ignore"):
        without = np.where(sums.any(axis=-1), statistic(whole[..., None, :] - sums), np.nan)
        value, alone = statistic(whole), statistic(sums)
    if measure.name not in WORST:
        return value, alone, without
    worst = 1 + np.nan_to_num(value[..., 1:], nan=-1).argmax(axis=2, keepdims=True)
    alone, without = (np.take_along_axis(each, worst[..., None], 2) for each in (alone, without))
    return np.take_along_axis(value, worst, 2), alone, without


def _mean(sums: Array) -> Array:
    return np.asarray(sums[..., 1] / sums[..., 0])


def _sd(sums: Array) -> Array:
    return formulas.pooled_sd(*np.moveaxis(sums, -1, 0))


def _median(counts: Array) -> Array:
    reached = counts.cumsum(axis=-1)
    half = reached[..., -1:] / 2
    place = (reached < half).sum(axis=-1, keepdims=True)
    beyond = (np.take_along_axis(reached, place, -1) - half) / np.take_along_axis(counts, place, -1)
    return np.asarray(MISS_EDGES[place + 1] - beyond * np.diff(MISS_EDGES)[place])[..., 0]
