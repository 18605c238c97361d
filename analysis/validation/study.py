"""Our study beside that of Cunningham et al. (2019) and BBSRI (2015)."""

from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from bristolbay.analysis.reporting.figures import GREY, Figure, colour, panels
from bristolbay.analysis.reporting.tables import in_columns
from bristolbay.analysis.reporting.words import in_unit
from bristolbay.analysis.study import tables as study_tables
from bristolbay.analysis.validation.check import CheckedReport
from bristolbay.scenarios.batches.blocks import RunOptions
from bristolbay.scenarios.batches.study import SimulatedYears, run_study
from bristolbay.scenarios.config.scenario import load_scenario
from bristolbay.world.io.shipped import DATA, shipped_toml

SOURCE, PAPER = "BBSRI 2015", "Cunningham et al. 2019"
QUANTILES = {"q025": 0.025, "q25": 0.25, "q50": 0.5, "q75": 0.75, "q975": 0.975}
QUARTILES = ["q25", "q50", "q75"]
QUARTILE_TOLERANCE = {"run": 0.055, "escapement": 0.075, "catch": 0.095}
LEVEL_TOLERANCE = {
    "median run": 0.06,
    "median catch": 0.06,
    "mean wholesale revenue": 0.1,
    "mean ex-vessel revenue": 0.1,
}
POOR_YEARS = "years with catch under 10M"


@cache
def printed() -> dict[str, Any]:
    return shipped_toml("analysis.validation", "study.toml")


def by_strategy(futures: SimulatedYears) -> pd.DataFrame:
    return study_tables.summary(futures).set_index(["indicator", "strategy"])


def add_study(
    report: CheckedReport, replicates: int, years: int, seed: int, run_options: RunOptions
) -> None:
    names = printed()["strategies"]
    scenario, strategies = load_scenario("published"), [*names, "adopted"]
    futures = run_study(scenario, replicates, years, seed, run_options, strategy=strategies)
    summary = by_strategy(futures)
    ours, theirs = summary["value"].unstack()[names], pd.DataFrame(printed()["bay"], names).T
    report.heading(f"The study (Cunningham et al. 2019; {SOURCE})")
    rows = []
    for name in theirs.index:
        show = partial(in_unit, unit=summary["unit"][name].iloc[0])
        rows.append([name, *(f"{show(ours[s][name])} ({show(theirs[s][name])})" for s in names)])
    report.table(
        pd.DataFrame(rows, columns=["", *names]), "The long run, bay-wide: ours (published)"
    )
    report.text(
        "The priors on equilibrium size are calibrated to the published run sizes, so runs are no "
        "independent test. Catch, escapement, risk and revenue are."
    )
    for name, tolerance in LEVEL_TOLERANCE.items():
        gaps = ours.loc[name] / theirs.loc[name] - 1
        claim = f"{name.capitalize()} within {tolerance:.0%}, for all four strategies"
        found = f"{gaps.min():+.0%} to {gaps.max():+.0%}"
        report.check(SOURCE, claim, "", found, (gaps.abs() <= tolerance).all())
    _add_quantiles(report, futures)
    _conclusions(report, ours, theirs)
    _add_adopted(report, summary)


def quantiles_beside(futures: SimulatedYears) -> pd.DataFrame:
    """Every published quantile, in millions of fish over all years, with ours as ``ours_...``."""
    table, stocks = pd.read_csv(DATA / "published_quantiles.csv"), list(futures.scenario.stocks)
    fish, ours = study_tables.fish(futures.outcome), []
    for measure, stock, strategy in table[["measure", "stock", "strategy"]].to_numpy():
        values = fish[measure][futures.strategies.index(strategy), ..., stocks.index(stock)]
        ours.append(np.quantile(values, list(QUANTILES.values())))
    table[[f"ours_{name}" for name in QUANTILES]] = np.array(ours) / 1e6
    errors = [np.abs(np.log((table[f"ours_{q}"] + 0.02) / (table[q] + 0.02))) for q in QUARTILES]
    return table.assign(error=np.mean(errors, axis=0))


def _add_quantiles(report: CheckedReport, futures: SimulatedYears) -> None:
    table = quantiles_beside(futures)
    errors = in_columns(table.groupby(["measure", "stock"], sort=False)["error"].mean())
    report.table(
        errors.reset_index(),
        "Mean absolute log error of the three quartiles, with 0.02 million added to both sides",
        ".2f",
    )
    report.figure(
        partial(_quartile_figure, table),
        "Every stock's quartiles under every strategy, in millions of fish.",
    )
    for measure, rows in table.groupby("measure", sort=False):
        cells = {
            f"{share:.1%}".replace(".0", ""): [
                f"{a:.2f} ({b:.2f})" for a, b in rows[[f"ours_{q}", q]].to_numpy()
            ]
            for q, share in QUANTILES.items()
        }
        report.table(
            rows[["stock", "strategy"]].assign(**cells),
            f"Quantiles of {measure}, in millions: ours (published)",
        )
    pooled = table.groupby("measure")["error"].mean()
    for measure, most in QUARTILE_TOLERANCE.items():
        claim = f"Stocks' {measure} quartiles: mean absolute log error at most {most}"
        report.check(SOURCE, claim, "", f"{pooled[measure]:.3f}", pooled[measure] <= most)


def _quartile_figure(table: pd.DataFrame) -> Figure:
    figure, all_axes = panels(3, height=3.2)
    for axes, (measure, rows) in zip(all_axes, table.groupby("measure", sort=False), strict=True):
        for number, (stock, each) in enumerate(rows.groupby("stock", sort=False)):
            ours = each[[f"ours_{q}" for q in QUARTILES]].to_numpy().ravel()
            theirs = each[QUARTILES].to_numpy().ravel()
            axes.loglog(theirs, ours, ".", color=colour(number), label=str(stock))
        axes.axline((1, 1), (10, 10), color=GREY, lw=0.6)
        axes.set(title=str(measure).capitalize(), xlabel="Published", ylabel="Ours")
    return figure


def _conclusions(report: CheckedReport, ours: pd.DataFrame, theirs: pd.DataFrame) -> None:
    def top(claim: str, indicator: str, sign: int = 1) -> None:
        mine, published = (str((sign * table.loc[indicator]).idxmax()) for table in (ours, theirs))
        report.check(PAPER, claim, published, mine, mine == published)

    def more(claim: str, indicator: str, higher: str, lower: str) -> None:
        mine, published = (t[higher][indicator] / t[lower][indicator] - 1 for t in (ours, theirs))
        report.check(PAPER, claim, f"{published:+.1%}", f"{mine:+.1%}", mine > 0)

    top("BEG has the largest runs", "median run")
    top("BEG has the most variable catch", "SD of catch")
    top("BEG has the most years under 10 million", POOR_YEARS)
    top("TR has the fewest years under 10 million", POOR_YEARS, -1)
    top("TR has the largest mean catch", "mean catch")
    more("TR's mean catch is above BEG's", "mean catch", "tr", "beg")
    more("TR earns more ex-vessel than BEG", "mean ex-vessel revenue", "tr", "beg")
    more("TR earns more wholesale than BEG", "mean wholesale revenue", "tr", "beg")
    more("The current goals' median catch is above BEG's", "median catch", "current", "beg")


def _add_adopted(report: CheckedReport, summary: pd.DataFrame) -> None:
    report.heading("The goals adopted in 2015")
    report.text(
        "The published study did not simulate this hybrid. Here it has the added capacity of TR."
    )
    rows = []
    for name in printed()["bay"]:
        cases, adopted = summary.loc[name], summary.loc[name].to_dict("index")["adopted"]
        unit = adopted["unit"]
        values = [in_unit(cases["value"][each], unit) for each in ("current", "tr", "adopted")]
        change = in_unit(adopted["change"], unit, adopted["change_error"], signed=True)
        rows.append([name, *values, change])
    columns = ["", "current", "tr", "adopted", "Adopted less current"]
    report.table(
        pd.DataFrame(rows, columns=columns), "The long run, bay-wide, ± the paired standard error"
    )
