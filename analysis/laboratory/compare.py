"""Comparing rules and strategies on the same fish, in one or more states of nature."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from attrs import fields_dict, frozen

from bristolbay.agents.bay import RuleSet
from bristolbay.analysis.laboratory.report import (
    bay_wide,
    compare_report,
)
from bristolbay.analysis.laboratory.trials import (
    Experiment,
    Indicators,
    Trial,
    note_settings,
    rules_for_variant,
    run_trials,
    set_experiment,
)
from bristolbay.analysis.reporting.report import Report
from bristolbay.analysis.reporting.result import Result
from bristolbay.analysis.reporting.tables import csv_files
from bristolbay.scenarios.blocks import RunOptions
from bristolbay.scenarios.rule_loading import OneRule, RuleLike, load_each
from bristolbay.scenarios.scenario import Scenario, ScenarioLike, in_state, stored_files
from bristolbay.scenarios.scenario import scenario as load
from bristolbay.world.arrays import Progress
from bristolbay.world.errors import InputError

States = ScenarioLike | Sequence[ScenarioLike] | Mapping[str, Any] | None

USUAL_RULES = ("published", "in-river", "bayesian", "perfect")


@frozen(eq=False, repr=False)
class Comparison(Result):
    summary: pd.DataFrame
    """By state, rule, strategy, run size, indicator and place: the value, and the paired change
    from the state's first rule and strategy, each with its standard error. That is the Monte Carlo
    error, or with ``counts`` of two years or more, the error between those years."""
    by_year: pd.DataFrame
    """With ``counts``: the value and the paired change in each real year. Otherwise empty."""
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
        tables = csv_files(self, ["summary", "by_year"])
        return {**tables, **stored_files(self._experiment.scenario)}

    def _report(self) -> Report:
        return compare_report(self._experiment, self.summary, self.by_year)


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
    """Run rules on the same single seasons, or with ``years`` on the same runs of many years.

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
            {"state": name, "rule": each.name}, there, rules_for_variant(chosen, there, each), name
        )
        for name, there in states.items()
        for each in rule_sets
    ]
    note_settings(experiment, trials)
    summary, by_year = run_trials(
        experiment, trials, RunOptions(workers, scheduler, progress, checkpoint), by_size=True
    )
    return Comparison(summary, by_year, experiment, rule_sets)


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
