"""Calibrating a moving fleet to the permits registered, and other species to their bycatch."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from bristolbay.analysis.fitting.replays import Replays
from bristolbay.scenarios.config.scenario import Scenario, load_scenario
from bristolbay.scenarios.record import SeasonRecord
from bristolbay.world.arrays import Array, ratio
from bristolbay.world.calendar import spoken

SETTLED_AFTER = 5  # Days into the main fishery, by which most boats have registered.
BYCATCH_SPANS = (0, 5, 10, 15, 28)  # Days into the main fishery.
PEAK_WITHIN = 4  # Days from the main fishery's start. Bycatch alone cannot date a run.


def boat_errors(replays: Replays, record: SeasonRecord) -> Array:
    """The first gear's share of its boats less the real share, wherever that is known."""
    if not record.layout.fishery.fleets:
        return np.zeros(0)
    boats = replays.by_year(record.boats.boats[:, :, 0])
    real = np.full_like(boats, np.nan)
    for column, year in enumerate(replays.years):
        if by_gear := replays.history.tables.permits(year):
            permits = next(iter(by_gear.values()))
            real[: permits.shape[1], :, column] = permits.T[: len(real)]
    errors = boats / boats.sum(axis=1, keepdims=True) - ratio(real, real.sum(axis=1, keepdims=True))
    errors = errors[record.layout.fishery.season.core[0] + SETTLED_AFTER :]
    return np.asarray(errors[np.isfinite(errors)])


def fit_fleet(scenario: Scenario, replays: Replays) -> Scenario:
    """Where the first gear's boats usually are, and how its fleets follow the fish."""
    name, gear = next(iter(scenario.gears.items()))
    fleets = [each for each, fleet in scenario.fleets.items() if fleet.gear == name]

    def settings(values: Array) -> dict[str, object]:
        rule = "follow-the-fish(timing={:.3f}, catches={:.3f}, haste={:.4f})".format(*values)
        boats = sum(gear.boats.values()) * values[3:] / values[3:].sum()
        usual = dict(zip(scenario.districts, boats.round(1).tolist(), strict=True))
        return {f'gears."{name}".boats': usual} | {f'fleets."{f}".rule': rule for f in fleets}

    shares = np.array([gear.boats.get(district, 0) + 1 for district in scenario.districts])
    start = np.array([1.0, 0.25, 0.25, *shares / shares.sum()])
    bounds = 1e-9, [5, 5, 1, *[5] * len(shares)]
    return _fitted(scenario, replays, boat_errors, settings, start, bounds)


def bycatch_by_date(replays: Replays, record: SeasonRecord) -> pd.DataFrame:
    """The first other species' catch for each 1,000 of the main one in its district."""
    fishery, season = record.layout.fishery, record.layout.fishery.season
    name, other = next(iter(fishery.bycatch.items()))
    species, home = other.species.lower(), fishery.districts.index(other.district)
    real = replays.reference("*bycatch.csv", ["date", "sockeye", species])
    real["date"] = pd.to_datetime(real["date"], errors="coerce")
    real = replays.history.tables.dated(real.dropna(subset="date"))
    caught = record.movements.caught[:, record.rows[name]].sum(axis=-1)
    main = record.fishing.catch[:, home].sum(axis=-1)
    rows = []
    for first, stop in pairwise(BYCATCH_SPANS):
        if span := list(season.core[first:stop]):
            theirs = real[real["day"].isin(span)]
            dates = "–".join(spoken(season.date(day)) for day in (span[0], span[-1]))
            ours = float(ratio(caught[span].sum(), main[span].sum()))
            was = theirs[species].sum() / theirs["sockeye"].sum() if len(theirs) else np.nan
            rows.append((dates, 1000 * ours, 1000 * was))
    return pd.DataFrame(rows, columns=["Dates", "Simulated", "Real"])


def bycatch_errors(replays: Replays, record: SeasonRecord) -> Array:
    """In logs, for the dates that have a real bycatch."""
    if not record.layout.fishery.bycatch:
        return np.zeros(0)
    known = bycatch_by_date(replays, record).query("Real > 0")
    return np.asarray(np.log((known["Simulated"] + 1e-9) / known["Real"]))


def fit_bycatch(scenario: Scenario, replays: Replays) -> Scenario:
    """The first other species' timing and vulnerability."""
    name, first = next(iter(scenario.bycatch)), scenario.season.core[0]

    def settings(values: Array) -> dict[str, object]:
        peak, spread, vulnerability = values.round(3).tolist()
        own = {"timing": {"peak": peak, "spread": spread}, "vulnerability": vulnerability}
        return {f'bycatch."{name}"': own}

    start = np.array([first + 0.5, 9, 0.2])
    bounds = [max(first - PEAK_WITHIN, 0), 4, 0.01], [first + PEAK_WITHIN, 14, 2]
    return _fitted(scenario, replays, bycatch_errors, settings, start, bounds)


def _fitted(
    scenario: Scenario,
    replays: Replays,
    errors: Callable[[Replays, SeasonRecord], Array],
    settings: Callable[[Array], dict[str, object]],
    start: Array,
    bounds: tuple[Sequence[float] | float, Sequence[float]],
) -> Scenario:
    from scipy.optimize import least_squares

    def residuals(values: Array) -> Array:
        return errors(replays, replays.record(load_scenario(scenario, settings(values))))

    found = least_squares(
        residuals, start, bounds=bounds, diff_step=[0.03] * len(start), x_scale=start, max_nfev=5
    )
    return load_scenario(scenario, settings(found.x))
