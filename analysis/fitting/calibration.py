"""``scenario --counts``: a scenario calibrated to a fishery's real seasons.

Counts alone give the runs and their timing. Where the folder also has the hours that were fished,
they give the sizes of the errors that make the fishery hard to manage.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

import numpy as np
from attrs import evolve

from bristolbay.agents.rules.department import department
from bristolbay.analysis.fitting import fleets
from bristolbay.analysis.fitting.arrivals import fit_arrivals
from bristolbay.analysis.fitting.days import real_days, simulated_days, unruliness
from bristolbay.analysis.fitting.nets import SIZES, fit_nets, shared_variance
from bristolbay.analysis.fitting.replays import RangeCheck, Replays
from bristolbay.scenarios.config.rule_loading import load_rules
from bristolbay.scenarios.config.scenario import Scenario, load_scenario
from bristolbay.scenarios.real.history import History
from bristolbay.world.arrays import Progress, no_progress
from bristolbay.world.io.tables.table import spans

FEWEST_YEARS_OF_HOURS = 3
COLUMNS = 200  # About how many seasons are simulated for each figure that is matched.
DAY_ROUNDS = 5
AIMS, RESPONSES = (1.0, 1.1, 1.2, 1.4), (0.25, 0.5, 1.0)  # Those tried for the rule department.
ASSUMED = (
    "These remain assumptions: the errors of counts and of catch reports, which the data cannot "
    "tell from uneven travel, and how catch depends on hours, since managers choose them knowing "
    "the fish."
)


def fitted_to_counts(
    scenario: Scenario,
    counts: Path,
    period: str | None,
    read: Sequence[str] | None,
    progress: Progress = no_progress,
) -> tuple[Scenario, list[str]]:
    """The calibrated scenario, and notes on the counts and on what they could not tell."""
    history = History(scenario, counts, read)
    years = history.period(period)
    notes, partial = history.notes_for(years), list(filter(history.tables.lacks_catch, years))
    if partial and len(partial) < len(years):
        notes.append(f"Left out {spans(partial)}, for which a district's catch is unknown.")
        years = [year for year in years if year not in partial]
    if len({stock.district for stock in scenario.stocks.values()}) < len(scenario.stocks):
        notes.append(
            "Stocks of one district share the timing of its catch, so their fitted peaks are "
            "closer together than they may really be."
        )
    fitted = load_scenario(scenario, fit_arrivals(scenario, history, years))
    for name, stock in fitted.stocks.items():
        old = scenario.stocks[name]
        notes.append(
            f"{name}: peak {old.timing.peak:g} is now {stock.timing.peak:g}, spread "
            f"{old.timing.spread:g} is {stock.timing.spread:g}, and typical run "
            f"{old.typical_run:,.0f} is {stock.typical_run:,.0f}."
        )
    fished = [year for year in years if history.tables.hours(year)]
    if len(fished) < FEWEST_YEARS_OF_HOURS:
        needs = f"that needs the hours fished in {FEWEST_YEARS_OF_HOURS} years, not {len(fished)}"
    elif not scenario.errors.catchability:
        needs = "errors.catchability is off"
    else:
        fitted = _fit_errors(fitted, history, years, fished, progress)
        return fitted, [*notes, *_what_was_found(scenario, fitted, fished)]
    return fitted, [*notes, f"The harvest rates and the errors' sizes were not fitted: {needs}."]


def _fit_errors(
    scenario: Scenario, history: History, years: list[int], fished: list[int], progress: Progress
) -> Scenario:
    with_hours = Replays(history, fished, max(COLUMNS // len(fished), 8))
    every_year = Replays(history, years, max(COLUMNS // len(years), 8))
    few = evolve(with_hours, repeats=4)
    trial = few.record(scenario)
    # The nets come twice, because the days' errors take up some of the seasons'.
    steps = [(fit_forecasts, every_year)]
    if fleets.boat_errors(few, trial).size:
        steps += [(fleets.fit_fleet, few)]
    steps += [(fit_nets, with_hours), (fit_manager, every_year)]
    steps += [(fit_days, with_hours), (fit_nets, with_hours)]
    if fleets.bycatch_errors(few, trial).size:
        steps += [(fleets.fit_bycatch, few)]
    for done, (fit, replays) in enumerate(steps):
        progress(done, len(steps))
        scenario = fit(scenario, replays)
    return scenario


def fit_forecasts(scenario: Scenario, replays: Replays) -> Scenario:
    """The preseason forecasts' bias, and their errors: each stock's own, and the one all share."""
    history = replays.history
    forecasts = np.array([history.tables.forecasts(year) for year in replays.years]).T
    whole = (forecasts > 0).all(axis=0)
    if (years := int(whole.sum())) < FEWEST_YEARS_OF_HOURS:
        return scenario
    runs = history.arrivals(replays.years)[0].sum(axis=1)[:, whole] + 1
    errors = np.log(forecasts[:, whole] / runs)
    weights = runs.mean(axis=1) / runs.mean(axis=1).sum()
    of_the_bay = np.log(forecasts[:, whole].sum(axis=0) / runs.sum(axis=0))
    # A new year also meets the error in the fitted bias. Large stocks count for more.
    errors = (errors - errors.mean(axis=1, keepdims=True)) * np.sqrt((years + 1) / (years - 1))
    products = (errors[:, None] * errors)[~np.eye(len(runs), dtype=bool)]
    shared = np.nan_to_num(shared_variance(products))
    own = max(weights @ (errors**2).mean(axis=1) - shared, 0)
    # Independent errors raise a sum's median, so each stock's bias is lower than the bay's.
    bias = of_the_bay.mean() - own * (1 - weights @ weights) / 2
    sizes = {"forecast": own**0.5, "forecast_shared": shared**0.5, "forecast_bias": bias}
    return load_scenario(scenario, {f"noise.{k}": round(float(v), 2) for k, v in sizes.items()})


def _has_department(scenario: Scenario) -> bool:
    return all(rule.code is department for rule in load_rules(scenario).rules.values())


def fit_manager(scenario: Scenario, replays: Replays) -> Scenario:
    """The aim and response at which ``department`` best foretells the real escapements."""
    if not _has_department(scenario):
        return scenario

    def score(tried: Scenario) -> float:
        escapement = replays.outcome(tried, None).escapement
        return RangeCheck.of(escapement, replays.counted).interval_score

    tried = [
        load_scenario(scenario, {"rule_parameters.department": {"aim": aim, "response": response}})
        for aim, response in product(AIMS, RESPONSES)
    ]
    return min(tried, key=score)


def fit_days(scenario: Scenario, replays: Replays) -> Scenario:
    """Move each daily error toward the measure of unruliness that it mostly controls."""
    real = unruliness(scenario, real_days(scenario, replays))
    nets, travel, hours = 0.3, 0.4, 0.2
    for _ in range(DAY_ROUNDS + 1):
        settings: dict[str, object] = {
            "errors.uneven_travel": True,
            "noise.catchability_daily": round(nets, 2),
            "noise.travel_daily": round(travel, 2),
        }
        if _has_department(scenario):
            settings["rule_parameters.department.unevenness"] = round(hours, 2)
        scenario = load_scenario(scenario, settings)
        ours = unruliness(scenario, simulated_days(scenario, COLUMNS // 2, replays.seed))
        gap = {name: float(np.nan_to_num(real[name] - ours[name])) for name in real}
        nets = min(max(nets + gap["catch_change"], 0), 1.5)
        travel = min(max(travel + gap["count_change"] + gap["unexplained"], 0), 1.5)
        hours = min(max(hours + gap["hours_change"] / 10, 0), 1)
    return scenario


def _what_was_found(old: Scenario, new: Scenario, fished: list[int]) -> Iterator[str]:
    keys = (*SIZES, "catchability_daily", "travel_daily", "forecast", "forecast_shared")
    sizes = {key: getattr(new.noise, key) for key in keys}
    found = [f"{key} {size:g}" for key, size in sizes.items() if size is not None]
    yield f"The harvest rates were fitted to the hours of {spans(fished)}."
    yield f"The errors' log SDs are now: {', '.join(found)}."
    if len(new.districts) == 1:
        yield "With one district, the bay's nets cannot be told from the district's."
    if len({stock.district for stock in new.stocks.values()}) == len(new.stocks):
        yield "With one stock to a district, a stock's nets cannot be told from its district's."
    yield f"What the whole bay shares in a season rests on {len(fished)} years, so it is rough."
    if new.noise.forecast_shared is None:
        yield "The folder has too few preseason forecasts, so their errors remain assumptions."
    if old.gears and len(old.gears) > 1 and _splits(old) == _splits(new):
        yield "The folder has no shares of the catch by gear, so the gears' split was not fitted."
    yield ASSUMED


def _splits(scenario: Scenario) -> list[dict[str, float]]:
    return [gear.efficiency for gear in scenario.gears.values()]
