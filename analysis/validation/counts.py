"""The simulated manager and the arrival generator, against real daily counts."""

from functools import partial

import numpy as np
import pandas as pd
from attrs import evolve

from bristolbay.agents.bay import Bay
from bristolbay.analysis.fitting.arrivals import FEWEST_YEARS, generated_figures, timing_figures
from bristolbay.analysis.reporting.figures import GREY, Figure, colour, panels
from bristolbay.analysis.reporting.words import unit_for
from bristolbay.analysis.validation.check import CheckedReport
from bristolbay.scenarios.config.rule_loading import load_rules
from bristolbay.scenarios.config.scenario import Scenario, full_strategy
from bristolbay.scenarios.real.history import History
from bristolbay.world.errors import InputError, unknown
from bristolbay.world.goals import Goal, Strategy
from bristolbay.world.io.tables.names import match_names
from bristolbay.world.io.tables.table import InputTable
from bristolbay.world.nature import draw_luck, with_errors
from bristolbay.world.streams import Streams

SOURCE = "Daily counts"


def retrospective(
    scenario: Scenario, history: History, years: list[int], goals: InputTable | None, seed: int
) -> pd.DataFrame:
    """Simulated beside counted escapement, by year and stock. The years run as one batch."""
    entries, late = history.arrivals(years)
    luck = draw_luck(scenario, Streams(seed, range(len(years))))
    nature = with_errors(scenario, luck, entries, late, entries.sum(axis=1))
    outcome = Bay(
        scenario, nature, _goals_by_year(scenario, years, goals), load_rules(scenario), years[0]
    ).finish()
    table = pd.MultiIndex.from_product(
        [years, list(scenario.stocks)], names=["year", "stock"]
    ).to_frame(index=False)
    table["counted"] = np.ravel([history.season(year).escapement for year in years])
    table["simulated"], table["goal"] = outcome.escapement.T.ravel(), outcome.goal.T.ravel()
    return table.assign(error=np.log1p(table["simulated"]) - np.log1p(table["counted"])).dropna()


def _goals_by_year(
    scenario: Scenario, years: list[int], goals: InputTable | None
) -> list[Strategy]:
    usual = full_strategy(scenario, scenario.strategy)
    given: dict[int, dict[str, Goal]] = {year: {} for year in years}
    if goals:
        names = match_names(goals.frame["stock"], scenario.stocks)
        for row in goals.frame.dropna(subset="target").sort_values("year").to_dict("records"):
            if not (stock := names[row["stock"]]):
                raise InputError(
                    f"{goals.source}: {unknown('stock', row['stock'], scenario.stocks)}"
                )
            for year in years:
                if year >= row["year"]:
                    given[year][stock] = Goal(target=row["target"])
    return [evolve(usual, goals=usual.goals | given[year]) for year in years]


def add_retrospective(
    report: CheckedReport, scenario: Scenario, table: pd.DataFrame, goals: InputTable | None
) -> None:
    span = f"{table['year'].min()}–{table['year'].max()}"
    report.heading(f"The simulated manager on the real arrivals of {span}")
    whose = (
        f"those in {goals.source}, each in force until the next, and before them " if goals else ""
    )
    report.text(
        f"The goals are {whose}the {scenario.strategy} ones. "
        "Real managers aimed at ranges, which changed over time."
    )
    errors = table.groupby("stock", sort=False)["error"]
    columns = {
        "Years": errors.size(),
        "Median absolute log error": errors.agg(lambda e: e.abs().median()),
        "Median log error": errors.median(),
    }
    report.table(
        pd.DataFrame(columns).reset_index(),
        "Simulated against counted escapement",
        {"Median absolute log error": ".2f", "Median log error": "+.2f"},
    )
    report.figure(
        partial(_figure, table), "Simulated against counted escapement; a point is a year."
    )
    error = table["error"].abs().median()
    claim = f"Escapements of {span}: median absolute log error at most 0.25"
    report.check(SOURCE, claim, "", f"{error:.3f}", error <= 0.25)


def _figure(table: pd.DataFrame) -> Figure:
    figure, all_axes = panels(table["stock"].nunique(), height=2.3)
    unit, label = unit_for(table["counted"].max())
    for axes, (stock, rows) in zip(all_axes, table.groupby("stock", sort=False), strict=True):
        top = 1.05 * rows[["counted", "simulated"]].to_numpy().max() / unit
        axes.plot(rows["counted"] / unit, rows["simulated"] / unit, ".", color=colour(0))
        axes.plot([0, top], [0, top], color=GREY, lw=0.6)
        axes.set(title=str(stock), xlim=(0, top), ylim=(0, top))
    figure.supxlabel(f"Counted, {label}", fontsize=9)
    figure.supylabel("Simulated", fontsize=9)
    return figure


def add_arrivals(
    report: CheckedReport, scenario: Scenario, history: History, years: list[int], seed: int
) -> None:
    if len(years) < FEWEST_YEARS:
        report.warning(
            f"Generated and real arrivals are compared only with {FEWEST_YEARS} years or more."
        )
        return
    entries, span = history.arrivals(years)[0], f"{years[0]}–{years[-1]}"
    real, made = timing_figures(entries), generated_figures(scenario, entries.sum(axis=1), seed + 1)

    def beside(key: str) -> str:
        return f"{made[key]:.2f} ({real[key]:.2f})"

    report.heading(f"Generated arrivals against those of {span}")
    table = pd.DataFrame({"Stock": list(scenario.stocks)})
    titles = {key: key for key in real if key.endswith("%")}
    titles |= {"midpoint_sd": "SD of midpoint", "biggest_day": "Biggest day"}
    for key, title in titles.items():
        style = ".2f" if key == "biggest_day" else ".1f"
        pairs = zip(made[key], real[key], strict=True)
        table[title] = [f"{ours:{style}} ({theirs:{style}})" for ours, theirs in pairs]
    caption = "Days after the season's first, and the biggest day's share: generated (real)"
    report.table(table, caption)
    report.text(
        f"Midpoints correlate {beside('midpoint_correlation')} between stocks, and the biggest "
        f"bay-wide day holds {beside('biggest_bay_day')} of the run. Where the generator was "
        "fitted to these same years, this checks the fit and is no independent test."
    )
    days = max(np.abs(made[key] - real[key]).max() for key in ("25%", "50%", "75%"))
    claim = f"Quartile dates of {span} within a day"
    fits = days <= 1
    report.check(SOURCE, claim, "", f"at most {days:.1f} days off", fits)
    for key, what in (
        ("biggest_day", "Biggest-day shares"),
        ("midpoint_sd", "SDs of the midpoint"),
    ):
        gaps = np.abs(made[key] / np.maximum(real[key], 1e-9) - 1)
        worst = f"{gaps.max():.0%} off at worst ({list(scenario.stocks)[gaps.argmax()]})"
        report.check(SOURCE, f"{what} within 20%", "", worst, gaps.max() <= 0.2)
        fits &= gaps.max() <= 0.2
    if not fits:
        report.warning("To fit the generator to these counts, run `bristolbay scenario --counts`.")
