"""One page on a proposal: who gains and who loses, in a season and over the years."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from attrs import evolve

from bristolbay.analysis.laboratory.headline import labelled, stakes
from bristolbay.analysis.laboratory.plots import gains_figure
from bristolbay.analysis.laboratory.report import add_definitions, add_notes
from bristolbay.analysis.laboratory.rows import as_text, changes_as_text
from bristolbay.analysis.laboratory.trials import Experiment, Trial, run_trials
from bristolbay.analysis.reporting.report import Report
from bristolbay.analysis.reporting.words import first_few, plural
from bristolbay.scenarios.batches.blocks import RunOptions

YEARS = 30
SEASONS_A_FUTURE, FEWEST_FUTURES = 10, 20
THIS_SEASON, UNCLEAR = "This season", "no clear change"
MOST_NAMED = 3


def gains_table(
    experiment: Experiment,
    trials: Sequence[Trial],
    summary: pd.DataFrame,
    years: int,
    run_options: RunOptions,
) -> pd.DataFrame:
    """``summary`` is of the trials' single seasons. The same trials are then run for ``years``."""
    futures = max(len(experiment.base.replicates) // SEASONS_A_FUTURE, FEWEST_FUTURES)
    longer = experiment.with_base(replicates=range(futures), years=years)
    trials = [_from_the_first_year(each) for each in trials]
    later, _ = run_trials(longer, trials, run_options.in_subfolder("years"))
    parts = [
        _gains(experiment, summary).assign(when=THIS_SEASON),
        _gains(longer, later).assign(when=f"Over {plural(years, 'year')}"),
    ]
    figures = ["without", "value", "change", "change_error", "verdict"]
    keys = ["when", "label", "indicator", "place", "place_kind", "unit"]
    return pd.concat(parts, ignore_index=True)[[*keys, *figures]]


def _from_the_first_year(trial: Trial) -> Trial:
    """The years of transition count too: they are when a proposal's costs are paid."""
    scenario = trial.scenario
    return evolve(trial, scenario=evolve(scenario, study=evolve(scenario.study, transition=0)))


def _gains(experiment: Experiment, summary: pd.DataFrame) -> pd.DataFrame:
    """More spawners are not always better, so a stock's escapement gets no verdict."""
    spawners = labelled(summary, [("escapement", name) for name in experiment.scenario.stocks])
    rows = pd.concat([stakes(experiment, summary), spawners.assign(better=0)])
    rows = rows[rows["state"] != experiment.scenario.name]
    clear = rows["change"].abs() > experiment.reach * rows["change_error"]
    gain = rows["better"] * rows["change"]
    verdict = np.select([~clear, gain > 0, gain < 0], [UNCLEAR, "gains", "loses"], "changes")
    return rows.assign(without=rows["value"] - rows["change"], verdict=verdict)


def proposal_report(
    experiment: Experiment, summary: pd.DataFrame, states: pd.DataFrame, gains: pd.DataFrame
) -> Report:
    name, rule = summary["state"].iloc[-1], summary["rule"].iloc[0]
    report = Report(f"The proposal {Path(name).name}, in {experiment.scenario.name} under {rule}")
    gains = gains.assign(cell=changes_as_text(gains))
    # The size of a change is in points for a share, and otherwise relative to the usual figure.
    gains["size"] = gains["change"].abs() / gains["without"].where(gains["unit"] != "share", 1)
    table = pd.DataFrame(index=gains["label"].unique())
    for when, rows in gains.set_index("label").groupby("when", sort=False):
        report.finding(
            f"{when}. {_named(rows, 'gains', 'better')} {_named(rows, 'loses', 'worse')}"
        )
        table[f"{when}, without it"] = pd.Series(as_text(rows, "without"), rows.index)
        table[f"{when}, change"] = rows["cell"]
        table[f"{when}, verdict"] = rows["verdict"].replace([UNCLEAR, "changes"], "")
    table = table.rename_axis("Who").reset_index()
    caption = f"A season's mean, and the change on the same fish ± its {experiment.error_is}"
    report.table(table, caption)
    moved = gains.loc[(gains["verdict"] != UNCLEAR) & (gains["size"] >= 0.01), "label"]
    if len(moved):
        short = table.loc[table["Who"].isin(moved), ~table.columns.str.endswith("verdict")]
        report.table(short, "Clear changes of 1% or more, ± a standard error", headline=True)
    caption = (
        "Changes with 95% intervals. Among this many figures, about one will be clear by chance."
    )
    report.figure(partial(gains_figure, gains[gains["indicator"] != "escapement"]), caption)
    report.text(
        f"This season stands for {experiment.seasons_are}. Over the years, each season's spawners "
        "make later runs, and every year counts from the first. A proposal that changes a goal is "
        "judged against its new range."
    )
    if (gains["change"] == 0).all():
        report.warning("The proposal made no difference: this rule and these seasons never met it.")
    add_notes(report, experiment, summary)
    changed = states[["setting", "usual", "true"]].rename(columns={"true": "proposed"})
    report.table(changed, "What the proposal changes")
    add_definitions(report, experiment.scenario, gains)
    return report


def _named(rows: pd.DataFrame, verdict: str, word: str) -> str:
    """The largest changes of one kind."""
    cells = rows[rows["verdict"] == verdict].sort_values("size", ascending=False)["cell"]
    named = first_few([f"{label} ({cell})" for label, cell in cells.items()], MOST_NAMED)
    return f"Clearly {word}: {named}." if named else f"Nothing is clearly {word}."
