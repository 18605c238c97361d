"""Rules × strategies × states of nature."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from attrs import fields_dict, frozen

from bristolbay.agents.bay import RuleSet
from bristolbay.analysis.laboratory.report import (
    bay_wide,
    definitions,
    distinguishing,
    only,
    spread_out,
    title,
)
from bristolbay.analysis.laboratory.tallies import ALL, size_limits
from bristolbay.analysis.laboratory.trials import (
    Experiment,
    Indicators,
    Trial,
    rules_for_variant,
    run_trials,
    set_experiment,
)
from bristolbay.analysis.reporting.figures import GREY, colour, legend_above, marker, panels
from bristolbay.analysis.reporting.report import Report
from bristolbay.analysis.reporting.result import Result
from bristolbay.analysis.reporting.words import abbreviated, unit_for
from bristolbay.scenarios.blocks import RunOptions
from bristolbay.scenarios.rule_loading import OneRule, RuleLike, load_each
from bristolbay.scenarios.scenario import Scenario, ScenarioLike, in_state, stored_files
from bristolbay.scenarios.scenario import scenario as load
from bristolbay.world.arrays import Progress
from bristolbay.world.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

States = ScenarioLike | Sequence[ScenarioLike] | Mapping[str, Any] | None

USUAL_RULES = ("published", "in-river", "bayesian", "perfect")
HEADLINE = (
    "catch",
    "catch_sd",
    "miss",
    "below_range",
    "within_range",
    "above_range",
    "closed_days",
)
PAIRED = ("catch", "miss", "below_range")
TRADE_OFFS = ("miss", "below_range", "catch_sd", "closed_days")


@frozen(eq=False, repr=False)
class Comparison(Result):
    summary: pd.DataFrame
    """By state, rule, strategy, run size, indicator and place: the value, and the paired change
    from the state's first rule and strategy, each with its Monte Carlo standard error."""
    _experiment: Experiment
    _rule_sets: list[RuleSet]

    @property
    def table(self) -> pd.DataFrame:
        """The decision table: a row for each state, rule and strategy; bay-wide indicators."""
        rows = bay_wide(self.summary).groupby(
            ["state", "rule", "strategy", "indicator"], sort=False
        )
        return rows["value"].first().unstack(sort=False)

    def _about(self) -> Mapping[str, object]:
        return self._experiment.about("compare", self._rule_sets) | {
            "states": list(self.summary["state"].unique())
        }

    def _files(self) -> Mapping[str, pd.DataFrame | str]:
        return {"summary.csv": self.summary, **stored_files(self._experiment.scenario)}

    def _report(self) -> Report:
        report = Report(
            f"Rules compared: {self._experiment.scenario.name}, {self._experiment.seasons_are}"
        )
        add_comparison(report, self._experiment, self.summary)
        return report


def compare(
    scenario: ScenarioLike = "realistic",
    *,
    rule: RuleLike | Sequence[RuleLike] | None = None,
    strategy: str | Sequence[str] | None = None,
    state: States = None,
    assessor: OneRule | None = None,
    indicator: Indicators = None,
    replicates: int | None = None,
    years: int | None = None,
    counts: str | Path | None = None,
    period: str | None = None,
    read: Sequence[str] | Mapping[str, object] | None = None,
    seed: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: str | Path | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Run rules on the same seasons, or with ``years`` on the same centuries.

    Each ``state`` of nature is run beside the scenario itself: a preset or file whose changes are
    laid over it, or a mapping from names to settings.
    """
    chosen = load(scenario)
    experiment = set_experiment(
        chosen, strategy, replicates, years, seed, indicator, counts, period, read
    )
    rule_sets, states = load_each(chosen, rule or USUAL_RULES, assessor), {chosen.name: chosen}
    states |= _states(chosen, state)
    trials = [
        Trial(
            {"state": name, "rule": rule_set.name},
            variant,
            rules_for_variant(chosen, variant, rule_set),
            name,
        )
        for name, variant in states.items()
        for rule_set in rule_sets
    ]
    summary = run_trials(
        experiment, trials, RunOptions(workers, scheduler, progress, checkpoint), by_size=True
    )
    return Comparison(summary, experiment, rule_sets)


def _states(chosen: Scenario, state: States) -> dict[str, Scenario]:
    if isinstance(state, Mapping):
        if all(key.partition(".")[0] in fields_dict(Scenario) for key in state):
            return (
                {"; ".join(f"{k}={v}" for k, v in state.items()): load(chosen, state)}
                if state
                else {}
            )
        if not all(isinstance(settings, Mapping) for settings in state.values()):
            raise InputError('give states as {"name": {"conditions.days_late": 3}}')
        return {name: load(chosen, settings) for name, settings in state.items()}
    states: dict[str, Scenario] = {}
    for each in [state] if isinstance(state, str | Path | Scenario) else state or ():
        name = each.name if isinstance(each, Scenario) else str(each)
        name += f" #{len(states) + 2}" * (name == chosen.name or name in states)
        states[name] = each if isinstance(each, Scenario) else in_state(chosen, each)
    return states


def add_comparison(report: Report, experiment: Experiment, summary: pd.DataFrame) -> None:
    keys = distinguishing(summary, ["rule", "strategy"])
    for state, rows in summary.groupby("state", sort=False):
        several, bay = summary["state"].nunique() > 1, bay_wide(rows)
        where = f", in {state}" if several else ""
        if several:
            report.heading(f"State of nature: {state}")
        report.table(
            spread_out(only(bay, [*HEADLINE, *experiment.own]), keys, "indicator"),
            f"All stocks{where}",
            headline=True,
        )
        report.table(
            spread_out(
                bay[~bay["indicator"].isin([*HEADLINE, *experiment.own])], keys, "indicator"
            ),
            "Risks and revenue",
        )
        changes = spread_out(only(bay, [*PAIRED, *experiment.own]), keys, "indicator", change=True)
        if len(changes) > 1:
            caption = f"Paired change from {', '.join(changes[keys].iloc[0])}, ± its standard error"
            report.table(changes[1:], caption, headline=True)
            report.figure(
                lambda bay=bay: _trade_offs(bay, keys),  # type: ignore[misc]
                "Trade-offs, as changes from the first rule, with paired 95% intervals.",
            )
    for note in experiment.notes_on(summary):
        report.warning(note)
    report.text(definitions(experiment))
    _add_detail(report, experiment, summary, [*["state"] * (summary["state"].nunique() > 1), *keys])


def _add_detail(
    report: Report, experiment: Experiment, summary: pd.DataFrame, keys: list[str]
) -> None:
    report.heading("By stock and district")
    places = summary[(summary["run_size"] == ALL) & (summary["place"] != ALL)]
    for name in (
        "miss",
        "below_range",
        "above_range",
        "very_low",
        "catch",
        "closed_days",
        "ex_vessel",
    ):
        if not (rows := only(places, [name])).empty:
            report.table(spread_out(rows, keys, "place"), title(name))
    report.heading("By size of run")
    small, large = map(abbreviated, size_limits(experiment.scenario))
    sized = summary[(summary["run_size"] != ALL) & (summary["place"] == ALL)]
    for size, bounds in {
        "small": f"under {small}",
        "middling": f"{small} to {large}",
        "large": f"over {large}",
    }.items():
        if not (
            rows := only(sized[sized["run_size"] == size], [*HEADLINE, "very_low", *experiment.own])
        ).empty:
            report.table(spread_out(rows, keys, "indicator"), f"Total runs {bounds}")


def _trade_offs(bay: pd.DataFrame, keys: list[str]) -> "Figure":
    figure, all_axes = panels(len(TRADE_OFFS), height=2.8, sharey=True)
    unit, label = unit_for(only(bay, ["catch"])["value"].max())
    for axes, name in zip(all_axes, TRADE_OFFS, strict=True):
        scale, suffix = {"below_range": (0.01, ", points"), "catch_sd": (unit, f", {label}")}.get(
            name, (1, "")
        )
        for number, (case, rows) in enumerate(bay.groupby(keys, sort=False)):
            changes = rows.set_index("indicator")[["change", "change_error"]].reindex(
                [name, "catch"]
            )
            (x, x_error), (y, y_error) = changes.to_numpy() / [[scale], [unit]]
            axes.errorbar(
                x,
                y,
                1.96 * y_error,
                1.96 * x_error,
                marker(number),
                ms=4,
                color=colour(number),
                label=", ".join(map(str, case)),
            )
        axes.axhline(0, color=GREY, lw=0.5, zorder=0)
        axes.axvline(0, color=GREY, lw=0.5, zorder=0)
        axes.set(xlabel=title(name) + suffix)
    all_axes[0].set(ylabel=f"Catch, {label}")
    legend_above(figure, all_axes[0])
    return figure
