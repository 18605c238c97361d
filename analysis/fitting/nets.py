"""Calibrating the nets: how hard the real hours fished each stock, and how much that varied.

Each real season is replayed with its real hours. A stock whose simulated escapement is too high on
average gets higher harvest rates. What is left over differs from year to year, and the sizes of
the nets' seasonal errors are moved until the replays differ among themselves by as much.
"""

from statistics import NormalDist

import numpy as np

from bristolbay.agents.outcome import Outcome
from bristolbay.analysis.fitting.replays import Replays
from bristolbay.scenarios.config.scenario import Scenario, load_scenario
from bristolbay.world.arrays import Array, ratio
from bristolbay.world.layout import layout_of

ROUNDS = 6
STEP = 0.7  # The part of a gap in variance that a round closes. More would overshoot.
SIZES = ("catchability_bay", "catchability_seasonal", "catchability_stock")


def fit_nets(scenario: Scenario, replays: Replays) -> Scenario:
    for _ in range(ROUNDS):
        outcome = replays.outcome(scenario)
        simulated = np.log1p(outcome.escapement)
        usual = simulated.mean(axis=1)
        mortality = np.maximum(np.log1p(outcome.run[:, 0]) - usual, 0.1)
        error = usual - np.log1p(replays.counted)
        known = np.isfinite(error)
        bias = ratio(np.nansum(error, axis=1), known.sum(axis=1))
        settings = _rates(scenario, 1 + bias / mortality.mean(axis=1))
        settings |= _gear_split(scenario, replays, outcome)

        # A new year also meets the error in the fitted means, which these years cannot show.
        years = len(replays.years)
        real = (error - bias[:, None]) / mortality * np.sqrt((years + 1) / (years - 1))
        ours = np.where(known[:, None], (usual[:, None] - simulated) / mortality[:, None], np.nan)
        gaps = _variances(scenario, real) - _variances(scenario, ours.reshape(len(ours), -1))
        for name, gap in zip(SIZES, gaps.tolist(), strict=True):
            if np.isfinite(gap):
                variance = (getattr(scenario.noise, name) or 0) ** 2 + STEP * gap
                settings[f"noise.{name}"] = round(float(np.clip(variance, 0, 1)) ** 0.5, 3)
        scenario = load_scenario(scenario, settings)
    return scenario


def _rates(scenario: Scenario, factors: Array) -> dict[str, object]:
    """Each stock's mortality times its factor, in the ordinary areas of its own district."""
    settings: dict[str, object] = {}
    for (name, stock), factor in zip(scenario.stocks.items(), factors.clip(0.5, 2), strict=True):
        for place, area in scenario.areas.items():
            if name in area.rates and area.district == stock.district and not area.when_behind:
                rate = min(1 - (1 - area.rates[name]) ** float(factor), 0.999)
                settings[f'areas."{place}".rates."{name}"'] = round(rate, 4)
    return settings


def _variances(scenario: Scenario, errors: Array) -> Array:
    """Of errors by stock and season: what the bay shares, a district shares, and a stock has alone.

    One that the map cannot tell from a district's is NaN.
    """
    home = np.array(layout_of(scenario).home)
    products = errors[:, None] * errors[None]
    itself, neighbours = np.eye(len(home), dtype=bool), home[:, None] == home

    def mean(pairs: Array) -> float:
        found = products[pairs][np.isfinite(products[pairs])]
        return float(found.mean()) if found.size else np.nan

    bay = shared_variance(products[~neighbours])
    stock = mean(itself & (neighbours.sum(axis=1) > 1)) - mean(neighbours & ~itself)
    return np.array([bay, mean(itself) - np.nansum([bay, stock]), stock])


def shared_variance(products: Array) -> float:
    """From products of two places' errors, by pair and year: the variance that they share.

    A few years can put its plain estimate below zero. This is the mean of the values above zero
    that the years allow.
    """
    known = np.isfinite(products)
    by_year = (np.nansum(products, axis=0) / known.sum(axis=0).clip(1))[known.any(axis=0)]
    if len(by_year) < 2:
        return np.nan
    mean, error = by_year.mean(), by_year.std(ddof=1) / len(by_year) ** 0.5 + 1e-12
    z = max(mean / error, -5)
    return float(error * (z + NormalDist().pdf(z) / NormalDist().cdf(z)))


def first_gears_share(scenario: Scenario, outcome: Outcome) -> Array:
    """By district and year."""
    by_gear = (len(scenario.districts), len(scenario.gears), -1)
    catch = outcome.gear_catch.mean(axis=-2).reshape(by_gear)
    return np.asarray(catch[:, 0] / np.maximum(catch.sum(axis=1), 1))


def real_share(scenario: Scenario, replays: Replays) -> Array:
    """The same from the folder's reference table; NaN where it has none."""
    gear = next(iter(scenario.gears))
    table = replays.reference(f"{gear}_share.csv", ["year", "district", f"{gear}_percent"])
    shares = table.groupby(["district", "year"])[f"{gear}_percent"].mean() / 100
    return shares.unstack().reindex(scenario.districts, columns=list(replays.years)).to_numpy(float)


def _gear_split(scenario: Scenario, replays: Replays, outcome: Outcome) -> dict[str, object]:
    """Efficiencies that keep each district's sum, and give the first gear its real share."""
    if len(scenario.gears) < 2:
        return {}
    layout = layout_of(scenario)
    real, ours = real_share(scenario, replays), first_gears_share(scenario, outcome)
    odds = _log_odds(real) - _log_odds(ours)
    settings: dict[str, object] = {}
    for district, areas, gaps in zip(layout.districts, layout.district_rows, odds, strict=True):
        if np.isfinite(gaps).any():
            was = layout.efficiency[areas[0]]
            weights = np.append(was[0] * np.exp(np.nanmean(gaps)), was[1:])
            for gear, each in zip(layout.gears, weights * was.sum() / weights.sum(), strict=True):
                settings[f'gears."{gear}".efficiency."{district}"'] = round(float(each), 3)
    return settings


def _log_odds(share: Array) -> Array:
    return np.asarray(np.log((share + 1e-3) / (1.001 - share)))
