"""The standard set of bays that managers misjudge, and each rule's worst case and regret."""

from collections.abc import Collection, Iterator, Mapping

import pandas as pd

from bristolbay.analysis.laboratory.rows import bay_wide, only
from bristolbay.analysis.reporting.tables import in_columns
from bristolbay.scenarios.config.scenario import Scenario, load_scenario
from bristolbay.world.hidden import NEVER_TOLD, Key, leaves, matches
from bristolbay.world.io.settings import as_tables

Settings = Mapping[str, object]
JUDGED = {"miss": 1, "below_range": 1, "catch": -1}  # 1 where less is better.
DAYS_OFF, NETS_OFF, FORECAST_OFF = 3, 1.3, 1.4


def robustness_set(scenario: Scenario, years: int | None, real: bool) -> dict[str, Scenario]:
    """Each trial changes one thing and tells nobody. Any that cannot apply is left out."""
    trials = {
        name: load_scenario(scenario, {f"hidden.{key}": value for key, value in settings.items()})
        for name, settings in _trials(scenario, years, real)
    }
    if years and years > 1 and scenario.errors.run_timing and not real:
        trend = {"trend.conditions.days_late": -2 * DAYS_OFF / (years - 1)}
        trials[f"runs drift {2 * DAYS_OFF} days earlier"] = load_scenario(scenario, trend)
    if years and years > 1:
        step = -scenario.population.productivity / 2 / (years - 1)
        trend = {"trend.population.productivity": step}
        trials["productivity falls by half"] = load_scenario(scenario, trend)
    return trials


def _trials(scenario: Scenario, years: int | None, real: bool) -> Iterator[tuple[str, Settings]]:
    stocks, errors, now = scenario.stocks, scenario.errors, scenario.conditions
    if errors.run_timing and not real:
        yield f"runs {DAYS_OFF} days late", {"conditions.days_late": now.days_late + DAYS_OFF}
        yield f"runs {DAYS_OFF} days early", {"conditions.days_late": now.days_late - DAYS_OFF}
    if not real:
        name = max(stocks, key=lambda name: stocks[name].typical_run)
        peak = min(stocks[name].timing.peak + DAYS_OFF, scenario.season.days - 1)
        yield f"{name} alone late", {f'stocks."{name}".timing.peak': peak}
    if errors.daily_pulses and not real:
        pulses = {
            f'stocks."{n}".timing.pulse_sd': 1.5 * s.timing.pulse_sd for n, s in stocks.items()
        }
        yield "stronger pulses", pulses
    if not (real or years):
        yield "weak runs", {"conditions.run_factor": 0.6 * now.run_factor}
        yield "strong runs", {"conditions.run_factor": 1.5 * now.run_factor}
    if years:
        lower = round(0.7 * scenario.population.productivity, 6)
        yield "productivity 30% lower", {"population.productivity": lower}
        for name, other in scenario.bycatch.items():
            halved = {f'bycatch."{name}".productivity': other.productivity / 2}
            yield f"{name} half as productive", halved
    if errors.run_size:
        forecast = now.forecast_factor
        yield "forecast too high", {"conditions.forecast_factor": forecast * FORECAST_OFF}
        yield "forecast too low", {"conditions.forecast_factor": forecast / FORECAST_OFF}
    stay = scenario.season.days_in_district
    yield "fish linger a day more", {"season.days_in_district": stay + 1}
    if errors.late_news:
        slower = {f'stocks."{n}".days_to_tower': s.days_to_tower + 2 for n, s in stocks.items()}
        yield "fish 2 days slower upriver", slower
    yield "nets catch more", _rates(scenario, NETS_OFF)
    yield "nets catch less", _rates(scenario, 1 / NETS_OFF)
    if scenario.gears:
        yield "catch follows hours", {"catch_curve.hours": 0.0}
        yield "catch saturates in hours", {"catch_curve.hours": 0.85}
    if errors.count_error:
        keys = "count_daily", "count_seasonal"
        yield "counts twice as noisy", {f"noise.{k}": 2 * getattr(scenario.noise, k) for k in keys}


def _rates(scenario: Scenario, factor: float) -> Settings:
    """Every fishing mortality times a factor."""
    return {
        f'areas."{name}".rates."{stock}"': min(round(1 - (1 - rate) ** factor, 6), 0.999)
        for name, area in scenario.areas.items()
        for stock, rate in area.rates.items()
    }


def state_table(states: Mapping[str, Scenario]) -> pd.DataFrame:
    """Each setting in which a state differs from the first, and whether managers were told."""
    rows, usual = [], dict(leaves(as_tables(next(iter(states.values())))))
    for name, state in states.items():
        settings, believed = dict(leaves(as_tables(state))), dict(leaves(state.believed or {}))
        for key, value in settings.items():
            held = believed.get(key, value)
            if key[0] not in ("believed", "name") and (value != usual.get(key) or held != value):
                told = held == value and not _never_told(key)
                known = None if _never_told(key) else held
                rows.append([name, ".".join(key), usual.get(key), value, known, told])
    return pd.DataFrame(rows, columns=["state", "setting", "usual", "true", "believed", "told"])


def _never_told(key: Key) -> bool:
    return matches(key, (*NEVER_TOLD, "trend.*", "management.assumed_rate_factor"))


def worst_cases(summary: pd.DataFrame, informed: Collection[str]) -> pd.DataFrame:
    """Regret is how far a rule falls behind the best in a state, under the same strategy.

    The rules that are ``informed`` of the truth have no regret, and cause none.
    """
    bay, rows = only(bay_wide(summary), JUDGED), []
    for (strategy, name, unit), own in bay.groupby(["strategy", "indicator", "unit"], sort=False):
        sign = JUDGED[str(name)]
        by_rule = own.groupby(["state", "rule"], sort=False)["value"].first()
        cost = sign * in_columns(by_rule)
        fair = cost.drop(columns=list(informed), errors="ignore")
        regret = fair.sub(fair.min(axis=1), axis=0)
        for rule, costs in cost.items():
            behind = regret[rule].max() if rule in regret else float("nan")
            values = sign * costs.iloc[0], sign * costs.max(), costs.idxmax(), behind
            where = regret[rule].idxmax() if behind > 0 else None
            rows.append([rule, strategy, name, unit, *values, where])
    figures = ["usual", "worst", "worst_state", "regret", "regret_state"]
    return pd.DataFrame(rows, columns=["rule", "strategy", "indicator", "unit", *figures])
