"""Is a simulated bay as hard to manage as the real one? Its ranges, days and forecasts."""

from functools import partial

import numpy as np
from attrs import evolve

from bristolbay.analysis.fitting import days
from bristolbay.analysis.fitting.nets import fit_nets
from bristolbay.analysis.fitting.replays import RangeCheck, Replays
from bristolbay.analysis.forecast.hindcast import hindcast
from bristolbay.analysis.forecast.methods import ESTIMATOR
from bristolbay.analysis.reporting.figures import GREY, Figure, colour, in_fish, panels
from bristolbay.analysis.validation.check import CheckedReport
from bristolbay.scenarios.batches.century import Block, seasons
from bristolbay.scenarios.config.rule_loading import load_rules
from bristolbay.scenarios.config.scenario import Scenario
from bristolbay.scenarios.record import record_of
from bristolbay.world.calendar import spoken
from bristolbay.world.errors import InputError
from bristolbay.world.io.tables.table import spans

SOURCE = "As unruly as the real bay"
MANAGED_YEARS = 10  # The latest ones, on whose arrivals the default manager is tried.
FORECAST_YEARS = 17
FORECAST_DAYS = (10, 14, 22)  # Into the main fishery.
RANGES_CAPTION = "each river's simulated 80% range, and its real count"


def add_unruliness(
    report: CheckedReport, scenario: Scenario, replays: Replays, quick: bool
) -> None:
    whole = [year for year in replays.history.whole_years if year <= replays.years[-1]]
    _with_real_hours(report, scenario, replays, quick)
    _days(report, scenario, replays, quick)
    _managed(report, scenario, evolve(replays, years=whole[-MANAGED_YEARS:]))
    if not quick:
        _forecasts(report, scenario, replays, whole)


def _with_real_hours(
    report: CheckedReport, scenario: Scenario, replays: Replays, quick: bool
) -> None:
    if quick or len(replays.years) < 4:
        how, simulated = "Real hours", replays.outcome(scenario).escapement
    else:
        how, by_year = "Real hours, each year left out", []
        for year in replays.years:
            others = evolve(replays, years=[y for y in replays.years if y != year], repeats=25)
            alone = evolve(replays, years=[year], repeats=400)
            by_year.append(alone.outcome(fit_nets(scenario, others)).escapement)
        simulated = np.concatenate(by_year, axis=-1)
    ranges = RangeCheck.of(simulated, replays.counted)
    report.figure(partial(_draw_ranges, scenario, replays, ranges), f"{how}: {RANGES_CAPTION}")
    known = np.isfinite(ranges.error)
    bias = np.nansum(ranges.error, axis=1) / known.sum(axis=1).clip(1)
    claim = f"{how}: 80% ranges hold the count:"
    report.check_within(SOURCE, claim, ranges.coverage, 0.72, 0.88, ".0%")
    claim = f"{how}: a river's mean log error:"
    report.check_within(SOURCE, claim, np.abs(bias).max(), 0, 0.15, ".2f")
    claim = f"{how}: interval score in logs:"
    report.check_within(SOURCE, claim, ranges.interval_score, 0, 1.1, ".2f")


def _managed(report: CheckedReport, scenario: Scenario, replays: Replays) -> None:
    ranges = RangeCheck.of(replays.outcome(scenario, None).escapement, replays.counted)
    how = f"{load_rules(scenario).name} on the arrivals of {spans(replays.years)}"
    report.figure(partial(_draw_ranges, scenario, replays, ranges), f"{how}: {RANGES_CAPTION}")
    claim = f"{how}: 80% ranges hold the count:"
    report.check_within(SOURCE, claim, ranges.coverage, 0.7, 0.9, ".0%")
    error = float(np.nanmedian(np.abs(ranges.error)))
    report.check_within(SOURCE, f"{how}: median log error:", error, 0, 0.2, ".3f")


def _days(report: CheckedReport, scenario: Scenario, replays: Replays, quick: bool) -> None:
    real = days.real_days(scenario, replays)
    simulated = days.simulated_days(scenario, 8 if quick else 200, replays.seed + 1)
    report.figure(
        partial(_draw_days, scenario, replays.years[-1], real, simulated),
        "Daily catch, count and hours in a real season and in a simulated one, with other fish",
        opening=True,
    )
    ours = days.unruliness(scenario, simulated)
    for name, theirs in days.unruliness(scenario, real).items():
        within = 0.3 if name == "hours_change" else 0.15
        if np.isfinite(theirs):
            near = abs(ours[name] - theirs) <= within * theirs
            claim = f"{days.MEASURES[name]}: within {within:.0%} of the real {theirs:.2f}"
            report.check(SOURCE, claim, "", f"{ours[name]:.2f}", near)


def _forecasts(
    report: CheckedReport, scenario: Scenario, replays: Replays, whole: list[int]
) -> None:
    """The assessor's error in simulated seasons, beside that of `forecast` in real ones."""
    tables, years, season = replays.history.tables, whole[-FORECAST_YEARS:], scenario.season
    period = f"{years[0]}-{years[-1]}"
    try:
        skill = hindcast(
            scenario, counts=tables.folder, period=period, read=replays.history.read
        ).skill
    except InputError as error:
        report.text(f"The estimate of the run was not checked: {error}.")
        return
    real = skill.loc[(skill["place"] == "all") & (skill["method"] == ESTIMATOR), "error"].to_numpy()
    block = Block(scenario, (scenario.strategy,), load_rules(scenario), replays.seed, range(500))
    record = record_of(next(seasons(block, record_year=0)))
    projected, run = record.known.projected.sum(axis=1), record.nature.run.sum(axis=0)
    for day in (season.core[n] for n in FORECAST_DAYS if n < len(season.core)):
        if day < len(real):
            ours = float(np.abs(projected[day + 1] / run - 1).mean())
            claim = f"Error in the bay's run on {spoken(season.date(day))}"
            claim += f": within 3 points of the real forecast's {real[day]:.1%}"
            report.check(SOURCE, claim, "", f"{ours:.1%}", abs(ours - real[day]) <= 0.03)


def _draw_ranges(scenario: Scenario, replays: Replays, ranges: RangeCheck) -> Figure:
    figure, axes = panels(len(scenario.stocks), height=2.0, sharex=True)
    for row, (name, panel) in enumerate(zip(scenario.stocks, axes, strict=True)):
        low, high, real = np.expm1([ranges.low[row], ranges.high[row], ranges.real[row]])
        panel.vlines(replays.years, low, high, colour(0), lw=6, alpha=0.5, label="Simulated range")
        panel.plot(replays.years, real, "o", color="black", ms=4, label="Real count")
        panel.set(title=name, ylim=(0, None))
        panel.locator_params(axis="x", integer=True, nbins=4)
        in_fish(panel.yaxis)
    return figure


def _draw_days(scenario: Scenario, year: int, real: days.Days, simulated: days.Days) -> Figure:
    rivers, core = days.main_rivers(scenario), list(scenario.season.core)
    figure, axes = panels(2 * len(rivers), columns=2, height=1.7, sharex=True, sharey="row")
    sides = [(f"real {year}", real), ("simulated", simulated)]
    cases = [(district, *side) for district in sorted(rivers) for side in sides]
    for panel, (district, title, shown) in zip(axes, cases, strict=True):
        catch, counts, hours = (
            a[core, district, -1] for a in (shown.catch, shown.counts, shown.hours)
        )
        panel.bar(core, catch, color=GREY, alpha=0.6, label="District's catch")
        panel.plot(core, counts, color=colour(0), label="Largest river's count")
        panel.set_title(f"{scenario.districts[district]} and {rivers[district]}: {title}")
        panel.set_xticks(core[::7], [spoken(scenario.season.date(day)) for day in core[::7]])
        in_fish(panel.yaxis)
        clock = panel.twinx()
        clock.step(core, hours, where="mid", color=colour(1), lw=1)
        clock.set(ylim=(0, 25), yticks=[0, 12, 24], ylabel="Hours")
        clock.grid(visible=False)
        panel.plot([], [], color=colour(1), lw=1, label="Hours open")
    return figure
