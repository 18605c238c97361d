"""The report of ``explain``."""

from collections.abc import Iterator

import pandas as pd

from bristolbay.agents.rules.rule import AREAS_RENAMED
from bristolbay.analysis.indicators import formulas
from bristolbay.analysis.indicators.catalogue import indicator
from bristolbay.analysis.reporting.figures import COLOURS, GREY, Figure, panels
from bristolbay.analysis.reporting.report import Report
from bristolbay.analysis.reporting.tables import in_columns
from bristolbay.analysis.reporting.words import abbreviated, changes_in_unit, listed, unit_for
from bristolbay.scenarios.batches.century import Block
from bristolbay.scenarios.config.scenario import fixed_goal_stocks
from bristolbay.scenarios.futures.causes import LAW, RULE
from bristolbay.world.fishery import SOURCES

MOVEMENT = "fleet_movement"
CAUSES = (*SOURCES, LAW, MOVEMENT)
_TITLES = {
    LAW: "The law",
    "run_size": "Unknown run size",
    "whole_day_openings": "Whole days",
    "processing_limits": "Processing",
    RULE: "The rule itself",
}


def title(cause: str) -> str:
    return _TITLES.get(cause, cause.replace("_", " ").capitalize())


def explain_report(
    job: Block,
    attribution: pd.DataFrame,
    seasons: pd.DataFrame,
    by_run_size: pd.DataFrame,
    century: pd.DataFrame,
    notes: list[str],
) -> Report:
    names = f"{job.scenario.name}, {job.strategies[0]} goals, {job.rule_set.name} rule"
    report = Report(f"Why goals are missed: {names}")
    report.table(
        _wide(attribution, attribution["miss"].round(2) + 0.0),
        f"Mean miss in {len(job.replicates):,} seasons, by cause (0.10 is about 10% off the goal)",
        ".2f",
        headline=True,
    )
    report.finding(*_overall(attribution), headline=False)
    report.finding(_findings(job, attribution, seasons))
    report.text(
        "A source's share is its Shapley value: what it adds, averaged over all orders in which "
        "sources could be switched on, on the same fish. A negative share means that it offsets "
        "another error. A run is too small when it is below its goal, and too large when fishing "
        "every hour could not hold it down. The rule's own miss is what is left with every source "
        "off."
    )
    report.figure(
        lambda: _shares_figure(attribution), "Each cause's share, with a 95% Monte Carlo interval."
    )
    report.table(
        _wide(attribution, attribution["error"]), "Their Monte Carlo standard errors", ".3f"
    )

    report.heading("Realised against target escapement")
    report.figure(lambda: _realised_figure(seasons), "Each season's escapement against its run.")
    report.text(
        "For an annual simulator: escapement = goal × exp(bias + SD × z), with z a unit normal, "
        "and never more than the run."
    )
    columns = ["Stock", "Run over goal", "Seasons", "Bias", "SD"]
    table = by_run_size.set_axis(columns, axis=1)
    report.table(table, "Log of escapement over goal", {"Bias": "+.2f", "SD": ".2f"})
    if not century.empty:
        _add_century(report, century)
    long_run = [] if century.empty else ["catch", "catch_sd", "escapement"]
    report.definitions("explain", ["miss", "avoidable_miss", *long_run])
    report.warning(*notes)
    own = not all(rule.built_in for rule in job.rule_set.rules.values())
    if own and job.scenario.errors.mixed_stocks:
        report.warning(f"{AREAS_RENAMED[0].upper()}{AREAS_RENAMED[1:]}.")
    return report


def _wide(attribution: pd.DataFrame, cells: "pd.Series[float]") -> pd.DataFrame:
    table = in_columns(cells.set_axis(pd.MultiIndex.from_frame(attribution[["cause", "stock"]])))
    return table.rename(index=title).rename_axis("").reset_index()


def _overall(attribution: pd.DataFrame) -> Iterator[str]:
    totals = attribution[attribution["cause"] == "total"].set_index("stock")["miss"]
    worst = f", and most at {totals.idxmax()} ({totals.max():.0%})" * (len(totals) > 1)
    yield f"Escapements miss their goals by about {totals.mean():.0%} on average{worst}."
    shares = attribution.groupby("cause")["miss"].mean().drop("total").nlargest(3)
    if totals.mean() > 0.005:
        parts = (f"{title(str(c)).lower()} ({s / totals.mean():.0%})" for c, s in shares.items())
        yield f"The largest shares of that miss are put down to: {listed(parts)}."


def _findings(job: Block, attribution: pd.DataFrame, seasons: pd.DataFrame) -> str:
    sources = attribution[attribution["cause"].isin(CAUSES) & (attribution["miss"] > 0.005)]
    largest = sources.loc[sources.groupby("stock", sort=False)["miss"].idxmax()]
    by_cause = largest.groupby("cause", sort=False)["stock"].agg(", ".join)
    said = "; ".join(
        f"{title(str(cause)).lower()} at {stocks}" for cause, stocks in by_cause.items()
    )
    text = f"Largest source: {said}." if said else "No source adds to the miss."
    fixed = seasons[seasons["stock"].isin(fixed_goal_stocks(job.scenario, job.strategies[0]))]
    possible = fixed.query("least_escapement < goal < run")
    if not possible.empty:
        on, off = (
            formulas.median(formulas.miss(*possible[[key, "goal"]].to_numpy().T))
            for key in ("escapement", "escapement_with_sources_off")
        )
        text += f" The median avoidable miss is {on:.3f}, "
        text += f"and {off:.3f} with every source off."
    return text


def _add_century(report: Report, century: pd.DataFrame) -> None:
    report.heading("The cost over generations")
    changes = changes_in_unit(century["change"], century["change_error"], "fish")
    table = century[["catch", "catch_sd", "escapement"]]
    table = table.rename(columns=lambda name: indicator("explain", name).label)
    table.insert(0, "", century["world"].str.capitalize())
    table.insert(2, "Against exact goals", ["", *changes[1:]])
    caption = "Long-run yearly means on the same futures, ± the standard error"
    report.table(table, caption, abbreviated, headline=True)
    report.text(
        "With exact goals, each stock's escapement is its goal, or its run if that is smaller. An "
        "error can raise the long-run catch: where a goal is below the escapement that gives the "
        "most yield, the extra spawners are an investment."
    )


def _shares_figure(attribution: pd.DataFrame) -> Figure:
    shown = attribution[attribution["cause"] != "total"]
    figure, all_axes = panels(shown["stock"].nunique(), height=2.8, sharey=True, sharex=True)
    for axes, (stock, rows) in zip(all_axes, shown.groupby("stock", sort=False), strict=True):
        shades = [COLOURS[0] if cause in CAUSES else GREY for cause in rows["cause"]]
        error = 1.96 * rows["error"].fillna(0)
        axes.barh(
            rows["cause"].map(title), rows["miss"], xerr=error, color=shades, error_kw={"lw": 0.8}
        )
        axes.axvline(0, color="k", lw=0.5)
        axes.tick_params(labelbottom=True)
        axes.set(title=str(stock))
    all_axes[0].invert_yaxis()
    figure.supxlabel("Mean miss", fontsize=9)
    return figure


def _realised_figure(seasons: pd.DataFrame) -> Figure:
    figure, all_axes = panels(seasons["stock"].nunique())
    unit, label = unit_for(seasons["run"].max())
    for axes, (stock, rows) in zip(all_axes, seasons.groupby("stock", sort=False), strict=True):
        fish = rows.head(2000).sort_values("run")[["run", "goal", "escapement"]] / unit
        axes.plot(fish["run"], fish["escapement"], ".", ms=3, color=COLOURS[0], label="Realised")
        exact = fish[["run", "goal"]].min(axis=1)
        axes.plot(fish["run"], exact, color=COLOURS[3], label="Goal hit exactly")
        axes.set(title=str(stock), xlim=(0, None), ylim=(0, None))
    figure.supxlabel(f"Run, {label}", fontsize=9)
    figure.supylabel(f"Escapement, {label}", fontsize=9)
    return figure
