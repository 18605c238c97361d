"""The reports of ``compare``, ``sweep`` and ``tune``."""

from collections.abc import Mapping
from functools import partial

import pandas as pd

from bristolbay.analysis.laboratory import plots
from bristolbay.analysis.laboratory.findings import costs, findings
from bristolbay.analysis.laboratory.headline import drawn, headline, labelled, stakes
from bristolbay.analysis.laboratory.robustness_report import add_robustness
from bristolbay.analysis.laboratory.rows import (
    bay_wide,
    by_place,
    changes_as_text,
    distinguishing,
    of_all_runs,
    only,
    spread_out,
    title,
    with_case,
)
from bristolbay.analysis.laboratory.search import Aim, bounds_of
from bristolbay.analysis.laboratory.tallies import ALL, INTERESTS, RANGES, SIZES, size_limits
from bristolbay.analysis.laboratory.trials import Experiment
from bristolbay.analysis.reporting.interests import SHORTFALL, add_missed_allocations
from bristolbay.analysis.reporting.report import Report
from bristolbay.analysis.reporting.words import abbreviated, in_unit
from bristolbay.scenarios.config.scenario import Scenario

HEADLINE = ("catch", "catch_sd", "miss", *RANGES, "closed_days")
PAIRED = ("catch", "miss", "below_range")
BY_PLACE = (
    "miss",
    "below_range",
    "above_range",
    "very_low",
    "catch",
    "closed_days",
    "idle_days",
    "ex_vessel",
)
MOST_ROWS = 40


def compare_report(
    experiment: Experiment,
    summary: pd.DataFrame,
    by_year: pd.DataFrame,
    states: pd.DataFrame,
    robustness: pd.DataFrame,
    standard_set: bool,
) -> Report:
    report = Report(f"Rules compared: {experiment.scenario.name}, {experiment.seasons_are}")
    if len(robustness):
        add_robustness(report, headline(experiment, summary), states, robustness, standard_set)
    _add_comparison(report, experiment, summary, printed=not standard_set, with_findings=True)
    if experiment.between_years:
        _add_years(report, experiment, by_year)
    add_definitions(report, experiment.scenario, summary)
    return report


def sweep_report(experiment: Experiment, summary: pd.DataFrame, varied: list[str]) -> Report:
    report = Report(f"Sweep: {experiment.scenario.name}, {experiment.seasons_are} at each point")
    bay = pd.concat([headline(experiment, summary), labelled(summary, [("ex_vessel", ALL)])])
    keys = distinguishing(bay, [*varied, "rule", "strategy"])
    report.finding(*findings(bay, keys), headline=False)
    bay = drawn(bay)
    values = spread_out(bay, keys, "label")
    caption = "Main results"
    if len(values) > MOST_ROWS:
        caption += f": the first {MOST_ROWS} of {len(values):,} rows; see summary.csv"
    report.table(values[:MOST_ROWS], caption, headline=True)
    changes = spread_out(bay, keys, "label", changes_as_text)
    if len(changes) > 1:
        caption = "Change from the first row on the same fish, ± its Monte Carlo standard error"
        report.table(changes[1:MOST_ROWS], caption, headline=len(changes) <= 12)
    caption = "Any bars are paired 95% intervals of the change from the first point."
    report.figure(partial(plots.swept, bay, keys), caption)
    for key in varied:
        others = [k for k in (*varied, "strategy", "indicator", "place") if k != key]
        alike = summary.groupby(others)["value"].nunique() <= len(experiment.rule_sets)
        if summary[key].nunique() > 1 and alike.all():
            report.warning(f"{key} made no difference: it is switched off, or nothing reads it.")
    add_notes(report, experiment, summary)
    add_definitions(report, experiment.scenario, summary)
    return report


def tuning_report(
    experiment: Experiment,
    aims: list[Aim],
    best: Mapping[str, float],
    search: pd.DataFrame,
    fresh: pd.DataFrame,
    front: pd.DataFrame,
) -> Report:
    rule = experiment.base.rule_set.name
    report = Report(f"Tuning {rule}: {experiment.scenario.name}, {experiment.seasons_are}")
    overall, seed = of_all_runs(fresh), experiment.fresh_seed
    if front.empty:
        found = ", ".join(f"{key}={value:g}" for key, value in best.items())
        report.finding(f"Best of {len(search)} candidates: {found}")
        searched = search[(search[list(best)] == pd.Series(best)).all(axis=1)].iloc[0]
        caption = f"In the search, and on fresh seasons (seed {seed})"
        report.table(checks := _checks(aims, searched, overall), caption, headline=True)
        _, _, _, start, tuned, verdict = checks.iloc[0]
        gain = f"On fresh seasons it takes {aims[0].name} from {start} to {tuned}: {verdict}."
        report.finding(gain, headline=False)
        caption = "The candidates, on the search's seasons."
        report.figure(partial(plots.candidates, search, best, aims[0]), caption)
    else:
        _add_front(report, aims, search, front[["rule", *best]], overall, seed)
    if not search["feasible"].any():
        report.warning("No candidate met every constraint; this one came nearest.")
    report.heading("On fresh seasons")
    _add_comparison(report, experiment, fresh, printed=front.empty)
    add_definitions(report, experiment.scenario, fresh)
    return report


def _add_front(
    report: Report,
    aims: list[Aim],
    search: pd.DataFrame,
    front: pd.DataFrame,
    fresh: pd.DataFrame,
    seed: int,
) -> None:
    first, second = aims[:2]
    report.finding(
        f"No other of the {len(search)} candidates beat these on both {first.name} and "
        f"{second.name}. Along the table, one is given up for the other."
        if len(front) > 1
        else f"One of the {len(search)} candidates was best on both {first.name} and "
        f"{second.name}: the search found no trade-off.",
    )
    table = front.set_index("rule").reindex(fresh["rule"].unique())
    for aim in aims:
        table[aim.label] = [
            in_unit(value, aim.unit, error)
            for value, error in zip(aim.read(fresh), aim.read(fresh, "error"), strict=True)
        ]
    caption = f"On fresh seasons (seed {seed}), ± a standard error"
    report.table(table.reset_index(), caption, ".4g", headline=True)
    caption = "The trade-off. Bars are 95% intervals; the search and the check met different fish."
    report.figure(partial(plots.front, search, fresh, first, second), caption)


def _checks(aims: list[Aim], searched: "pd.Series[float]", fresh: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for aim, bound in zip(aims, bounds_of(aims, fresh), strict=True):
        start, tuned = aim.read(fresh)
        margin = aim.sign * (bound - tuned)
        if aim is aims[0]:
            wanted = "least" if aim.sign > 0 else "most"
            clear = abs(margin) > 1.96 * aim.read(fresh, "change_error")["tuned"]
            verdict = "within noise" if not clear else "better" if margin > 0 else "worse"
        else:
            limit = "start" if aim.bound is None else f"{aim.bound:g}"
            wanted = f"{'≤' if aim.sign > 0 else '≥'} {limit}"
            verdict = "met" if margin >= 0 else "not met"
        values = [in_unit(value, aim.unit) for value in (searched[aim.name], start, tuned)]
        rows.append([aim.name, wanted, *values, verdict])
    columns = ["Indicator", "Wanted", "In search", "Fresh, start", "Fresh, tuned", "Verdict"]
    return pd.DataFrame(rows, columns=columns)


def _add_comparison(
    report: Report,
    experiment: Experiment,
    summary: pd.DataFrame,
    printed: bool,
    with_findings: bool = False,
) -> None:
    keys = distinguishing(summary, ["rule", "strategy"])
    states: dict[str, pd.DataFrame] = {}
    usual = summary[summary["state"] == summary["state"].iloc[0]]
    for state, rows in summary.groupby("state", sort=False):
        if states and rows["value"].tolist() == usual["value"].tolist():
            report.warning(f"The state {state} made no difference: it was not really tried.")
        else:
            states[str(state)] = rows
    if with_findings:
        found = findings(headline(experiment, usual), keys, experiment.reach)
        report.finding(*found, headline=False)
    if len(states) == 1:
        _add_cases(report, experiment, usual, keys, "", printed)
    elif printed and len(usual.groupby(keys)) == 1:  # With one rule, it is the states that differ.
        _add_cases(report, experiment, pd.concat(states.values()), ["state"], "", printed)
    else:
        for state, rows in states.items():
            report.heading(f"State of nature: {state}")
            _add_cases(report, experiment, rows, keys, f", in {state}", printed)
    add_notes(report, experiment, summary)
    several = summary["state"].nunique() > 1
    _add_detail(report, experiment, summary, ["state", *keys] if several else keys)


def _add_cases(
    report: Report,
    experiment: Experiment,
    summary: pd.DataFrame,
    keys: list[str],
    where: str,
    printed: bool,
) -> None:
    """The headline figures of some cases, and their changes from the first."""
    summary = with_case(summary, keys)
    main, (first, *others) = headline(experiment, summary), summary["case"].unique()
    report.table(spread_out(main, ["label"], "case"), f"Main results{where}", None, printed)
    if others:
        changes = spread_out(main[main["case"] != first], ["label"], "case", changes_as_text)
        caption = f"Paired change from {first}, ± its {experiment.error_is}"
        report.table(changes, caption, headline=printed)
        of_the_bay = [ALL, *experiment.scenario.all_stocks, *experiment.scenario.gears]
        losers = stakes(experiment, summary[summary["place"].isin(of_the_bay)])
        for sentence in costs(losers[losers["indicator"] != "ex_vessel"], experiment.reach):
            report.text(sentence, printed)
        caption = f"Trade-offs, as changes from {first}, with paired 95% intervals."
        report.figure(partial(plots.trade_offs, drawn(main), experiment.reach), caption)
    elif len(places := only(by_place(summary), RANGES)):
        report.figure(partial(plots.standings, places), f"Escapements by stock{where}.")
    rest = bay_wide(summary[~summary["indicator"].isin(main["indicator"])])
    report.table(spread_out(rest, keys, "indicator"), "Risks and revenue")


def add_notes(report: Report, experiment: Experiment, summary: pd.DataFrame) -> None:
    if experiment.between_years:
        report.text(
            "Errors say how far a figure might move with another set of years like these. More "
            "years would shrink them; more replicates would not. by_year.csv has each year.",
            headline=True,
        )
    elif experiment.real_years:
        report.warning(
            f"Only {experiment.real_years[0]} was run, so the errors cover chance within that year "
            "alone. They say nothing of how the rules would do in other years."
        )
    empty = [name for name in experiment.own if name not in set(summary["indicator"])]
    report.warning(*experiment.notes)
    report.warning(*(f"The indicator {name} was NaN in every season." for name in empty))
    short = of_all_runs(only(summary, [SHORTFALL]))
    short = short[~short["place"].isin(list(experiment.scenario.gears))]
    for rule, own in short.groupby("rule", sort=False):
        add_missed_allocations(report, own["place"], own["value"], f" by {rule}")


def add_definitions(report: Report, scenario: Scenario, summary: pd.DataFrame) -> None:
    report.heading("Indicators")
    report.definitions("compare", summary["indicator"].unique())
    report.text(
        f"Here the main fishery has {len(scenario.season.core)} days, and very low is under "
        f"{scenario.study.low_escapement:.0%} of the range's lower end."
    )


def _add_detail(
    report: Report, experiment: Experiment, summary: pd.DataFrame, keys: list[str]
) -> None:
    report.heading("By stock and district")
    places = by_place(summary)
    for name in BY_PLACE:
        if not (rows := only(places, [name])).empty:
            report.table(spread_out(rows, keys, "place"), title(name))
    if not (rows := only(places, INTERESTS)).empty:
        report.heading("Fleets, processors and other species")
    for key, each in rows.groupby("indicator", sort=False):
        report.table(spread_out(each, keys, "place"), title(str(key)))
    report.heading("By size of run")
    small, large = map(abbreviated, size_limits(experiment.scenario))
    bay = only(summary[summary["place"] == ALL], [*HEADLINE, "very_low", *experiment.own])
    spans = f"under {small}", f"{small} to {large}", f"over {large}"
    for size, runs in zip(SIZES, spans, strict=True):
        if not (rows := bay[bay["run_size"] == size]).empty:
            report.table(spread_out(rows, keys, "indicator"), f"Total runs {runs}")


def _add_years(report: Report, experiment: Experiment, by_year: pd.DataFrame) -> None:
    report.heading("By year")
    keys = distinguishing(by_year, ["rule", "state", "strategy"])
    bay = with_case(bay_wide(by_year), keys).sort_values("year", kind="stable")
    for name, rows in only(bay, [*PAIRED, *experiment.own]).groupby("indicator", sort=False):
        report.table(spread_out(rows, ["year"], "case"), title(str(name)))
