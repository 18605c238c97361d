"""A study's arrays as tables."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from bristolbay.agents.outcome import Outcome
from bristolbay.analysis.indicators import formulas
from bristolbay.analysis.indicators.catalogue import indicator
from bristolbay.analysis.indicators.formulas import mean, median, year_to_year_sd
from bristolbay.analysis.indicators.interests import Interest, interests
from bristolbay.analysis.indicators.paired import estimate
from bristolbay.analysis.reporting.words import abbreviated
from bristolbay.scenarios.batches.study import SimulatedYears
from bristolbay.world.arrays import Array
from bristolbay.world.plants import PRODUCTS

REVENUES = {"wholesale": "wholesale revenue", "ex_vessel": "ex-vessel revenue"}
POOR_REVENUE = 0.6  # A year is poor below this share of the first case's long-run median.


def _long(
    futures: SimulatedYears, columns: Mapping[str, Array], **places: Sequence[str]
) -> pd.DataFrame:
    """One row for each element of the arrays, which are not copied."""
    cases = len(futures.rules), len(futures.strategies)
    shape = *cases, futures.replicates, futures.years, *map(len, places.values())
    steps = np.indices(shape, np.int32, sparse=True)

    def along(axis: int, start: int = 0) -> Array:
        return np.broadcast_to(start + steps[axis], shape).ravel()

    def named(axis: int, labels: Sequence[str]) -> Any:
        codes = np.broadcast_to(steps[axis].astype(np.int16), shape).ravel()
        return pd.Categorical.from_codes(codes, pd.Index(labels), validate=False)

    keys = {
        "strategy": named(1, futures.strategies),
        "rule": named(0, futures.rules),
        "replicate": along(2, 1),
        "year": along(3, futures.scenario.study.first_year),
    }
    for axis, (kind, names) in enumerate(places.items(), start=4):
        keys[kind] = named(axis, names)
    flat = {name: values.ravel() for name, values in columns.items()}
    return pd.DataFrame(keys | flat, copy=False)


def bay_wide(values: Array) -> Array:
    """From values by case, replicate, year and place."""
    return np.asarray(np.einsum("cryp->cry", values))


def fish(outcome: Outcome) -> dict[str, Array]:
    return {"run": outcome.run, "catch": outcome.catch, "escapement": outcome.escapement}


def revenues(futures: SimulatedYears) -> dict[str, Array]:
    """The bay's, where the scenario has a market."""
    if futures.scenario.market is None:
        return {}
    return {
        "wholesale": bay_wide(futures.outcome.wholesale),
        "ex_vessel": futures.outcome.ex_vessel,
    }


def by_place(revenue: Array, catch: Array) -> Array:
    return np.moveaxis(formulas.shared_by_catch(revenue, np.moveaxis(catch, -1, 0)), 0, -1)


def annual(futures: SimulatedYears) -> pd.DataFrame:
    outcome = futures.outcome
    columns = fish(outcome) | outcome.announced
    columns |= {name: by_place(each, outcome.catch) for name, each in revenues(futures).items()}
    return _long(futures, columns, stock=list(futures.scenario.stocks))


def districts(futures: SimulatedYears) -> pd.DataFrame:
    catch = futures.outcome.district_catch
    columns = {"catch": catch, "closed_days": futures.outcome.closed_days}
    columns |= {name: by_place(each, catch) for name, each in revenues(futures).items()}
    return _long(futures, columns, district=futures.scenario.districts)


def bay(futures: SimulatedYears) -> pd.DataFrame:
    outcome = futures.outcome
    columns = {name: bay_wide(values) for name, values in fish(outcome).items()}
    columns["days_on_limits"] = outcome.days_on_limits
    columns["short_staffed"] = outcome.short_staffed
    columns["hauled_lb"] = outcome.hauled
    for row, name in enumerate(PRODUCTS):
        columns[f"{name}_lb"] = outcome.pack[..., row]
    if futures.scenario.market:
        columns |= revenues(futures)
        for row, name in enumerate(PRODUCTS):
            columns[f"{name}_wholesale"] = outcome.wholesale[..., row]
    return _long(futures, columns)


def _interests(futures: SimulatedYears) -> dict[str, Interest]:
    place_first = futures.outcome.map(lambda values: np.moveaxis(values, -1, 0))
    return interests(futures.scenario, place_first)


def interest_tables(futures: SimulatedYears) -> dict[str, pd.DataFrame]:
    """Where the scenario has them: gears, several processors, and other species."""
    tables = {}
    for name, each in _interests(futures).items():
        columns = {key: np.moveaxis(values, 0, -1) for key, values in each.columns.items()}
        table = _long(futures, columns, **each.keys)
        for key, names in each.keys.items():
            table[key] = table[key].cat.reorder_categories(sorted(names))
        tables[name] = table
    return tables


def interest_means(futures: SimulatedYears) -> dict[str, pd.DataFrame]:
    """The same as long-run means, by place and case."""
    tables = {}
    for name, each in _interests(futures).items():
        rows = product(*each.keys.values(), futures.labels)
        table = tables[name] = pd.DataFrame(rows, columns=[*each.keys, "case"])
        for key, values in each.columns.items():
            table[key] = formulas.known_mean(values[..., futures.transition :], axis=(2, 3)).ravel()
    return tables


def standings(futures: SimulatedYears) -> dict[str, Array]:
    """Long-run flags for below and above the goal range: 1, 0, or NaN where there is no goal."""
    outcome = futures.long_run
    lower, upper = outcome.lower, outcome.upper
    told = futures.scenario.management.assessor_sees == "entries"
    if told and futures.jobs[0].rule_set.assessor.built_in:
        # As in the published study. Nobody's decisions can move this assessor's projection.
        lower, upper = outcome.announced_lower, outcome.announced_upper
    placed = formulas.standings(outcome.escapement, lower, upper)
    return {f"{side} range": placed[side] for side in ("below", "above")}


def _indicators(futures: SimulatedYears) -> Iterator[tuple[str, Array, Callable[[Array], float]]]:
    """Name, values and statistic. All are of the long run unless they say otherwise."""
    start = futures.transition
    run, catch, escapement = map(bay_wide, fish(futures.long_run).values())
    yield "median run", run, median
    yield "median escapement", escapement, median
    yield "median catch", catch, median
    yield "mean catch", catch, mean
    yield "SD of catch", catch, year_to_year_sd
    for low in futures.scenario.study.low_catches:
        yield f"years with catch under {abbreviated(low, exact=True)}", catch < low, mean
    for name, shares in standings(futures).items():
        managed = np.isfinite(shares).sum(axis=3).clip(1)
        yield f"escapements {name}", np.nan_to_num(shares).sum(axis=3) / managed, mean
    yield "days on limits", futures.long_run.days_on_limits, mean
    for key, revenue in revenues(futures).items():
        name = REVENUES[key]
        yield f"mean {name}", revenue[..., start:], mean
        yield f"SD of {name}", revenue[..., start:], year_to_year_sd
        poor = revenue[..., start:] < POOR_REVENUE * np.median(revenue[0, :, start:])
        yield f"years of poor {name}", poor, mean
        if start:
            yield f"mean {name} in transition", revenue[..., :start], mean
    if start:
        yield "mean catch in transition", bay_wide(futures.outcome.catch)[..., :start], mean


def summary(futures: SimulatedYears) -> pd.DataFrame:
    frames = []
    cases = pd.DataFrame(futures.cases, columns=["strategy", "rule"])
    for name, values, statistic in _indicators(futures):
        figure, unit = estimate(values, statistic), indicator("study", name).unit
        frames.append(cases.assign(indicator=name, unit=unit, **figure.columns(figure)))
    return pd.concat(frames, ignore_index=True)
