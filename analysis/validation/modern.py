"""A bay with gears beside the real seasons whose hours are known."""

import numpy as np
import pandas as pd
from attrs import evolve

from bristolbay.analysis.fitting.fleets import boat_errors, bycatch_by_date
from bristolbay.analysis.fitting.nets import first_gears_share, real_share
from bristolbay.analysis.fitting.replays import Replays
from bristolbay.analysis.reporting.words import abbreviated
from bristolbay.analysis.season import journal
from bristolbay.analysis.validation.check import CheckedReport
from bristolbay.analysis.validation.unruly import add_unruliness
from bristolbay.scenarios.config.rule_loading import load_rules
from bristolbay.scenarios.config.scenario import Scenario
from bristolbay.scenarios.real.history import History
from bristolbay.scenarios.record import SeasonRecord
from bristolbay.world.arrays import Array, ratio
from bristolbay.world.io.tables.table import spans

SOURCE = "Real hours, boats and counts"
EMPTY = 0.002  # A day with less than this share of a river's escapement.


def add_modern(
    report: CheckedReport,
    scenario: Scenario,
    history: History,
    years: list[int],
    seed: int,
    quick: bool,
) -> None:
    replays = Replays(history, years, 2 if quick else 25, seed)
    report.heading(f"{scenario.name} on the real seasons of {spans(years)}")
    add_unruliness(report, scenario, replays if quick else evolve(replays, repeats=100), quick)
    fished, managed = replays.record(scenario), replays.record(scenario, rule=None)
    _shares(report, scenario, replays)
    _boats(report, replays, fished)
    _hours(report, replays, managed, load_rules(scenario).name)
    _smoothness(report, managed)
    _bycatch(report, replays, fished)
    _limits(report, replays, fished)


def _by_district_and_year(replays: Replays, columns: dict[str, Array]) -> pd.DataFrame:
    keys = {"District": replays.history.tables.fishery.districts, "Year": replays.years}
    return journal.table(1, keys, columns)


def _shares(report: CheckedReport, scenario: Scenario, replays: Replays) -> None:
    gear, real = next(iter(scenario.gears)), real_share(scenario, replays)
    shares = first_gears_share(scenario, replays.outcome(scenario))
    table = _by_district_and_year(replays, {"Simulated": shares, "Real": real})
    report.table(
        table,
        f"With the real hours: the {gear} share of the catch",
        {"Simulated": ".0%", "Real": ".0%"},
    )
    if np.isfinite(real).any():
        points = 100 * float(np.nanmean(np.abs(shares - real)))
        claim = f"as-fished: {gear} share of the catch, mean error in points"
        report.check_within(SOURCE, claim, points, 0, 5, ".1f")


def _boats(report: CheckedReport, replays: Replays, fished: SeasonRecord) -> None:
    if (errors := boat_errors(replays, fished)).size:
        claim = "as-fished: a district's share of the boats, mean error in points"
        report.check_within(SOURCE, claim, 100 * np.abs(errors).mean(), 0, 5, ".1f")


def _hours(report: CheckedReport, replays: Replays, managed: SeasonRecord, rule: str) -> None:
    layout, core = managed.layout, list(managed.layout.fishery.season.core)
    gear, tables = layout.gears[0], replays.history.tables
    real = np.array([np.nansum(tables.gear_hours(y)[0][:, core], axis=1) for y in replays.years]).T
    ours = replays.by_year(managed.outcome.gear_hours)[:: len(layout.gears)]
    table = _by_district_and_year(replays, {"Simulated": ours, "Real": real})
    caption = f"The {rule} rule's {gear} hours in the main fishery"
    report.table(table, caption, {"Simulated": ".0f", "Real": ".0f"})
    worst = float(np.abs(ratio(ours.sum(axis=1), real.sum(axis=1)) - 1).max())
    claim = f"Default manager: {gear} hours, largest error of a district"
    report.check_within(SOURCE, claim, worst, 0, 0.3, ".0%")


def _smoothness(report: CheckedReport, managed: SeasonRecord) -> None:
    rivers = managed.layout.stocks
    counts = managed.movements.counted[:, : len(rivers)]
    shares = ratio(counts, counts.sum(axis=0))
    so_far = shares.cumsum(axis=0)
    middle = (so_far > 0.05) & (so_far - shares < 0.95)
    empty, days = (middle & (shares < EMPTY)).sum(axis=(0, 2)), middle.sum(axis=(0, 2))
    biggest = np.median(shares.max(axis=0), axis=-1)
    table = pd.DataFrame(
        {"River": rivers, "Biggest day": biggest, "Empty days": ratio(empty, days)}
    )
    report.table(table, "The biggest day's median share, and empty days in the middle 90%", ".1%")
    claim = "Default manager: any river's biggest day"
    report.check_within(SOURCE, claim, biggest.max(), 0, 0.22, ".2f")
    claim = "Default manager: empty mid-run days, all rivers"
    report.check_within(SOURCE, claim, empty.sum() / max(days.sum(), 1), 0, 0.05, ".1%")


def _bycatch(report: CheckedReport, replays: Replays, fished: SeasonRecord) -> None:
    if not fished.layout.fishery.bycatch:
        return
    table, name = bycatch_by_date(replays, fished), next(iter(fished.layout.fishery.bycatch))
    report.table(table, f"{name} for each 1,000 sockeye caught in their district", ".2f")
    if (known := table[table["Real"] > 0]).empty:
        return
    factor = float(np.exp(np.abs(np.log((known["Simulated"] + 1e-9) / known["Real"])).max()))
    claim = f"{name} per sockeye falls, and is off by a factor of at most 2.0"
    falls = known["Simulated"].is_monotonic_decreasing
    report.check(SOURCE, claim, "", f"{factor:.1f}", falls and factor <= 2)


def _limits(report: CheckedReport, replays: Replays, fished: SeasonRecord) -> None:
    def busiest(daily: Array) -> Array:
        return np.asarray((daily[2:] + daily[1:-1] + daily[:-2]).max(axis=0) / 3)

    columns: dict[str, object] = {"Year": list(map(str, replays.years))}
    columns["Days on limits"] = replays.by_year(fished.outcome.days_on_limits)
    columns["Busiest three days"] = replays.by_year(busiest(fished.fishing.catch.sum(axis=1)))
    real = [replays.history.tables.daily_catch(year).sum(axis=0) for year in replays.years]
    columns["Real"] = busiest(np.array(real).T)
    caption = "With the real hours: days on which any buyer set limits, and the peak daily catch"
    formats = dict.fromkeys(columns, abbreviated) | {"Days on limits": ".1f"}
    report.table(pd.DataFrame(columns), caption, formats, headline=True)
