"""Fitting the arrival generator, and the test fishery, to real daily counts."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from bristolbay.scenarios.config.scenario import Scenario, load_scenario
from bristolbay.scenarios.real.history import History
from bristolbay.world.arrays import Array
from bristolbay.world.arrivals import quantile_days
from bristolbay.world.errors import InputError
from bristolbay.world.nature import draw_luck, make_nature
from bristolbay.world.streams import Streams

QUANTILES = (0.1, 0.25, 0.5, 0.75, 0.9)
FEWEST_YEARS = 5
GENERATED_YEARS = 1000
ROUNDS = 12
LIMITS = {"peak_sd": (0, 60), "spread": (0.3, 120), "pulse_sd": (0, 2), "skew": (-0.6, 0.6)}
USUAL_LIMITS = (0, 0.95)


def _mean_correlation(rows: Array) -> float:
    if len(rows) < 2 or not rows.std(axis=1).all():
        return 0.0
    return float(np.corrcoef(rows)[np.triu_indices(len(rows), 1)].mean())


def timing_figures(entries: Array) -> dict[str, Array]:
    """What the generator must match, from entries by stock, day and year. Most are by stock."""
    shares = entries / np.maximum(entries.sum(axis=1, keepdims=True), 1e-9)
    days = {share: quantile_days(shares, share) for share in QUANTILES}
    bay = entries.sum(axis=0) / entries.sum(axis=(0, 1))
    width = np.log(np.maximum(days[0.9] - days[0.1], 0.1))
    changes = np.abs(np.diff(shares, axis=1)).sum(axis=1)
    return {f"{share:.0%}": by_year.mean(axis=1) for share, by_year in days.items()} | {
        "midpoint_sd": days[0.5].std(axis=1, ddof=1),
        "biggest_day": shares.max(axis=1).mean(axis=1),
        "midpoint_correlation": np.array(_mean_correlation(days[0.5])),
        "width_sd": width.std(axis=1, ddof=1).mean(),
        "biggest_bay_day": bay.max(axis=0).mean(),
        "roughness": (changes / shares.max(axis=1).clip(1e-9)).mean(),
    }


def generated_figures(scenario: Scenario, runs: Array, seed: int = 1) -> dict[str, Array]:
    """The same figures for generated arrivals, with these runs (stock by year) taken in turn."""
    luck = draw_luck(scenario, Streams(seed, range(GENERATED_YEARS)))
    nature = make_nature(scenario, luck, runs[:, np.arange(GENERATED_YEARS) % runs.shape[1]])
    return timing_figures(nature.entries)


def fit_arrivals(scenario: Scenario, history: History, years: Sequence[int]) -> dict[str, object]:
    """Settings, by dotted key, with which generated seasons resemble the real ones.

    This is the method of simulated moments: each parameter is moved in turn towards the figure
    that it mostly controls, on fixed random draws.
    """
    if len(years) < FEWEST_YEARS:
        raise InputError(
            f"{history.folder}: fitting arrivals needs {FEWEST_YEARS} years, not {len(years)}"
        )
    entries, _ = history.arrivals(years)
    runs, real = entries.sum(axis=1), timing_figures(entries)
    own = {"peak": real["50%"], "peak_sd": real["midpoint_sd"], "spread": _width(real) / 3.9}
    own["pulse_sd"] = np.full(len(runs), 0.6)
    shared = {"peak_correlation": 0.6, "spread_sd": 0.1, "skew": 0.0}
    shared |= {"pulse_correlation": 0.3, "pulse_persistence": 0.3}
    varying = {"errors.run_timing": True, "errors.daily_pulses": True, "conditions.days_late": 0}
    limits = {**LIMITS, "peak": (0, scenario.season.days - 1)}
    for _ in range(ROUNDS):
        tried = load_scenario(scenario, _keyed(scenario, own, shared) | varying)
        made = generated_figures(tried, runs)
        gap = {name: real[name] - made[name] for name in real}
        own["peak"] = own["peak"] + (gap["25%"] + gap["50%"] + gap["75%"]) / 3
        own["peak_sd"] = own["peak_sd"] + gap["midpoint_sd"]
        own["spread"] = own["spread"] * _width(real) / _width(made)
        own["pulse_sd"] = own["pulse_sd"] + 5 * gap["biggest_day"]
        shared["peak_correlation"] += float(gap["midpoint_correlation"])
        shared["spread_sd"] += float(gap["width_sd"])
        lopsided = (gap["90%"] + gap["10%"] - 2 * gap["50%"]) / own["spread"]
        shared["skew"] += float(lopsided.mean()) / 2
        shared["pulse_correlation"] += 12 * float(gap["biggest_bay_day"])
        shared["pulse_persistence"] -= 0.25 * float(gap["roughness"])
        own = {name: values.clip(*limits[name]) for name, values in own.items()}
        for name, value in shared.items():
            shared[name] = float(np.clip(value, *limits.get(name, USUAL_LIMITS)))
    timing = _keyed(scenario, own, shared)
    return timing | fit_runs(scenario, runs) | fit_test_fishery(scenario, history)


def _width(figures: dict[str, Array]) -> Array:
    return np.asarray(figures["90%"] - figures["10%"] + figures["75%"] - figures["25%"])


def _keyed(
    scenario: Scenario, own: dict[str, Array], shared: dict[str, float]
) -> dict[str, object]:
    settings: dict[str, object] = {f"arrivals.{k}": round(v, 2) for k, v in shared.items()}
    for key, values in own.items():
        for name, value in zip(scenario.stocks, values, strict=True):
            settings[f'stocks."{name}".timing.{key}'] = round(float(value), 2)
    return settings


def fit_runs(scenario: Scenario, runs: Array) -> dict[str, object]:
    """The lognormal runs of single seasons."""
    logs = np.log(np.maximum(runs, 1))
    settings: dict[str, object] = {
        "arrivals.run_correlation": round(max(_mean_correlation(logs), 0), 2)
    }
    for name, row in zip(scenario.stocks, logs, strict=True):
        settings[f'stocks."{name}".typical_run'] = float(f"{np.exp(row.mean()):.3g}")
        settings[f'stocks."{name}".run_sd'] = round(min(float(row.std(ddof=1)), 3), 2)
    return settings


def fit_test_fishery(scenario: Scenario, history: History) -> dict[str, object]:
    """The lead that best lines the index up with entries, and the index's errors at that lead."""
    if history.tables.index is None:
        return {}
    index = history.tables.index.query("count > 0")
    years = sorted(set(index["year"]) & set(history.period(None)))
    if len(years) < FEWEST_YEARS:
        return {}
    entries = history.arrivals(years)[0].sum(axis=0)
    index = index[index["year"].isin(years)]
    column, day = np.searchsorted(years, index["year"]), index["day"].to_numpy()

    def log_ratios(lead: int) -> pd.DataFrame:
        """Fish to an index point, on days when at least 1% of the run was passing."""
        fish = entries[(day + lead).clip(0, len(entries) - 1), column]
        busy = fish > 0.01 * entries.sum(axis=0)[column]
        logs = np.log(fish.clip(1) / index["count"].to_numpy())
        return pd.DataFrame({"year": column[busy], "log": logs[busy]})

    def daily_sd(lead: int) -> float:
        return float(np.sqrt(log_ratios(lead).groupby("year")["log"].var().mean()))

    lead = int(np.nanargmin([daily_sd(lead) for lead in range(1, 15)])) + 1
    by_year = log_ratios(lead).groupby("year")["log"].agg(["mean", "count"])
    seasonal = by_year["mean"].var() - (daily_sd(lead) ** 2 / by_year["count"]).mean()
    per_point = np.exp(by_year["mean"].mean() - daily_sd(lead) ** 2 / 2)
    return {
        "test_fishery.lead_days": lead,
        "test_fishery.fish_per_point": float(f"{per_point:.3g}"),
        "test_fishery.daily_sd": round(daily_sd(lead), 2),
        "test_fishery.seasonal_sd": round(float(np.sqrt(max(seasonal, 0))), 2),
    }
