"""Comparing rules and strategies on the same fish, in one or more states of nature."""

import itertools
import json
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from attrs import evolve, fields_dict, frozen

from bristolbay.agents.bay import RuleSet
from bristolbay.agents.rules import planning, projecting, thresholds
from bristolbay.analysis.laboratory.headline import headline
from bristolbay.analysis.laboratory.proposal import YEARS, gains_table, proposal_report
from bristolbay.analysis.laboratory.report import compare_report
from bristolbay.analysis.laboratory.robustness import robustness_set, state_table, worst_cases
from bristolbay.analysis.laboratory.rows import bay_wide
from bristolbay.analysis.laboratory.seasons import MOST_ROWS, SEASONS_FILE, KeptSeasons
from bristolbay.analysis.laboratory.tallies import ALL
from bristolbay.analysis.laboratory.trials import (
    Experiment,
    Indicators,
    Trial,
    note_settings,
    on_real_years,
    rules_for_variant,
    run_trials,
    set_experiment,
)
from bristolbay.analysis.reporting.result import Analysis
from bristolbay.analysis.reporting.tables import in_columns
from bristolbay.analysis.season.daily_table import DAILY_FILE, write_daily
from bristolbay.analysis.season.stored_run import RECORDS_FILE, WITH_ASSESSOR, state_prefix
from bristolbay.scenarios.batches.blocks import RunOptions
from bristolbay.scenarios.batches.jobs import require_counts_for
from bristolbay.scenarios.config.checks import READ_UNUSED
from bristolbay.scenarios.config.rule_loading import OneRule, RuleLike, fingerprint, load_each
from bristolbay.scenarios.config.scenario import (
    Scenario,
    ScenarioLike,
    in_state,
    load_scenario,
    stored_files,
)
from bristolbay.scenarios.real.history import History
from bristolbay.scenarios.real.years import FILE_NAME
from bristolbay.world import limits
from bristolbay.world.arrays import Progress
from bristolbay.world.errors import InputError, as_list, require_once
from bristolbay.world.layout import layout_of

States = ScenarioLike | Sequence[ScenarioLike] | Mapping[str, Any] | None

USUAL_RULES = ("published", "in-river", "bayesian", "perfect")
TOO_MANY_SEASONS = f"Single seasons are not kept, since they would make over {MOST_ROWS:,} rows."
OPEN_AT_WILL = (projecting.bayesian, projecting.perfect, planning.planner)
KEEP_TO_TRIGGERS = (thresholds.published, thresholds.in_river, thresholds.proportional)


@frozen(eq=False, repr=False)
class Comparison(Analysis):
    summary: pd.DataFrame
    """By state, rule, strategy, run size, indicator and place: the value, and the paired change
    from the state's first rule and strategy, each with its standard error. That is the Monte Carlo
    error, or with ``counts`` of two years or more, the error between those years. The first rule
    and strategy's own change is from the same in the first state."""
    by_year: pd.DataFrame
    """With ``counts``: the value and the paired change in each real year. Otherwise empty."""
    states: pd.DataFrame
    """Each setting that a state changes: its usual, true and believed values."""
    robustness: pd.DataFrame
    """With several states: each rule's worst case and greatest regret. Otherwise empty."""
    gains: pd.DataFrame
    """With a ``proposal``: who gains and loses, in a season and over the years. Otherwise empty."""
    _experiment: Experiment
    _trials: list[Trial]
    _kept: KeptSeasons | None
    _daily: Mapping[str, Callable[[Path], None]]

    @property
    def table(self) -> pd.DataFrame:
        """The decision table: a row for each state, rule and strategy.

        Its columns are the bay's indicators, and then those of the stocks and gears that the
        printed table has, named as in ``below_range[STOCK]``.
        """
        places = headline(self._experiment, self.summary)
        places = places[places["place"] != ALL].copy()
        places["indicator"] += "[" + places["place"] + "]"
        rows = pd.concat([bay_wide(self.summary), places])
        cells = rows.groupby(["state", "rule", "strategy", "indicator"], sort=False)
        return in_columns(cells["value"].first())

    @property
    def seasons(self) -> pd.DataFrame:
        """A row for each season and stock, with the goal that its true run calls for."""
        if not self._kept:
            raise InputError(TOO_MANY_SEASONS)
        return pd.concat(self._kept.frames(), ignore_index=True)

    def _about(self) -> Mapping[str, object]:
        scenario, rule_sets = self._experiment.scenario, self._experiment.rule_sets
        own = [each for each in rule_sets if not all(rule.built_in for rule in each.everyone)]
        digests = {each.name: fingerprint(scenario, each)[:8] for each in own}
        return {**self._settings, "rule digests": digests} if own else self._settings

    def _files(self) -> Mapping[str, pd.DataFrame | str]:
        files = dict(super()._files())
        states = {trial.group: trial.scenario for trial in self._trials}
        for number, state in enumerate(states.values(), start=1):
            files |= stored_files(state, state_prefix(number))
            jobs = [self._experiment.job(t) for t in self._trials if t.scenario is state]
            if real := {k: v.tolist() for job in jobs for k, v in (job.records or {}).items()}:
                files[state_prefix(number) + RECORDS_FILE] = json.dumps(real)
        if counts := self._experiment.counts:
            files[FILE_NAME] = counts.table(self._experiment.scenario)
        return files

    def _streams(self) -> Mapping[str, Callable[[Path], None]]:
        return {SEASONS_FILE: self._kept.write, **self._daily} if self._kept else self._daily


def compare(
    scenario: ScenarioLike = "realistic",
    *,
    rule: RuleLike | Sequence[RuleLike] | None = None,
    baseline: RuleLike | None = None,
    strategy: str | Sequence[str] | None = None,
    state: States = None,
    proposal: str | Path | None = None,
    assessor: OneRule | Sequence[OneRule] | None = None,
    indicator: Indicators = None,
    replicates: int | None = None,
    years: int | None = None,
    counts: str | Path | None = None,
    period: str | None = None,
    read: Sequence[str] | Mapping[str, object] | None = None,
    robustness: bool = False,
    daily: bool = False,
    seed: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: str | Path | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Run rules on the same single seasons, or with ``years`` on the same runs of many years.

    Each ``state`` of nature is run beside the scenario itself: a preset or file whose changes are
    laid over it, or a mapping from names to settings. Managers are told of a change unless its key
    starts with ``hidden.`` or ``conditions.``. ``robustness`` adds a standard set of hidden ones.

    Changes are from the ``baseline`` rule, or else the first. Several assessors are each run with
    each rule. With ``daily``, ``save`` also writes a table of every day.

    A ``proposal`` is a file of changes. The scenario is run with and without it, under one rule,
    both in single seasons and for ``years`` (30 by default).
    """
    scenario, years_ahead = load_scenario(scenario), YEARS if years is None else years
    if proposal is not None:
        several = any(len(as_list(each)) > 1 for each in (rule, strategy, assessor))
        if several or state or robustness or baseline:
            raise InputError("a proposal is tried under one rule and strategy, and in one state")
        limits.require_within("years", years_ahead, 1, limits.YEARS)
        rule, state, years = rule or scenario.management.rule, proposal, None
    rule_sets = _rule_sets(scenario, rule, assessor, baseline)
    experiment = set_experiment(scenario, strategy, rule_sets, replicates, years, seed, indicator)
    require_counts_for(period, counts)
    if counts is not None:
        experiment = on_real_years(experiment, History(scenario, counts, read), period)
    elif read:
        experiment.notes.append(READ_UNUSED)
    states = {scenario.name: scenario} | _states(scenario, state)
    if robustness:
        states |= robustness_set(scenario, years, real=counts is not None)
    trials = []
    for (name, there), each in itertools.product(states.items(), rule_sets):
        labels = {"state": name, "rule": each.name}
        trials.append(Trial(labels, there, rules_for_variant(scenario, there, each), name))
    note_settings(experiment, trials)
    experiment.notes.extend(_unequal_powers(scenario, rule_sets))
    run_options = RunOptions(workers, scheduler, progress, checkpoint)
    kept = None
    if len(trials) * experiment.base.seasons * len(scenario.stocks) <= MOST_ROWS:
        kept = KeptSeasons(experiment.real_years)
    else:
        experiment.notes.append(TOO_MANY_SEASONS)
    summary, by_year = run_trials(experiment, trials, run_options, by_size=True, kept=kept)
    informed = {str(t.labels["rule"]) for t in trials if t.rule_set.told_the_truth(scenario)}
    worst = worst_cases(summary if len(states) > 1 else summary[:0], informed)
    changed = state_table(states)
    if proposal is None:
        gains = pd.DataFrame()
        report = partial(compare_report, experiment, summary, by_year, changed, worst, robustness)
    else:
        gains = gains_table(experiment, trials, summary, years_ahead, run_options)
        report = partial(proposal_report, experiment, summary, changed, gains)
    arrivals = "generated" if counts is None else "real"
    cases = [(trial.labels, experiment.job(trial)) for trial in trials if daily]
    return Comparison(
        summary,
        by_year,
        changed,
        worst,
        gains,
        experiment,
        trials,
        kept,
        daily={DAILY_FILE: partial(write_daily, cases, progress)} if daily else {},
        settings=experiment.about("compare") | {"states": list(states), "arrivals": arrivals},
        make_report=report,
    )


def _unequal_powers(scenario: Scenario, rule_sets: list[RuleSet]) -> list[str]:
    """Some built-in rules hold themselves to the special areas' triggers, and others do not."""
    law, rules = scenario.regulations, [r for each in rule_sets for r in each.rules.values()]
    special = any(area.when_behind for area in layout_of(scenario).areas.values())
    held = [rule.name for rule in rules if rule.code in KEEP_TO_TRIGGERS]
    free = [rule for rule in rules if rule.code in OPEN_AT_WILL or not rule.built_in]
    if not (special and held and free) or (law and law.special_areas):
        return []
    return [
        "These rules may not have the same powers. Nothing here regulates the special areas, and "
        f"unlike {held[0]}, {free[0].name} may open them at will. For a fair ranking, add "
        "--set regulations.special_areas=true."
    ]


def _rule_sets(
    scenario: Scenario,
    rule: RuleLike | Sequence[RuleLike] | None,
    assessor: OneRule | Sequence[OneRule] | None,
    baseline: RuleLike | None,
) -> list[RuleSet]:
    methods = as_list(assessor) or [None]
    rules = as_list(rule) or ([*USUAL_RULES] if len(methods) == 1 else [None])
    if baseline is not None:  # It goes first. It may be one of the rules, as given or by its name.
        names = [each.name for each in load_each(scenario, rules, None)]
        found = [
            n for n, known_as in enumerate(zip(rules, names, strict=True)) if baseline in known_as
        ]
        rules.insert(0, rules.pop(found[0]) if found else baseline)
    if len(methods) == 1:
        return load_each(scenario, rules, methods[0])
    by_method = [load_each(scenario, rules, method) for method in methods]
    require_once("assessor", (each[0].assessor.name for each in by_method))
    return [
        evolve(each, name=f"{each.name}{WITH_ASSESSOR}{each.assessor.name}")
        for of_one_rule in zip(*by_method, strict=True)
        for each in of_one_rule
    ]


def _states(scenario: Scenario, state: States) -> dict[str, Scenario]:
    if isinstance(state, Mapping):
        if all(key.partition(".")[0] in (*fields_dict(Scenario), "hidden") for key in state):
            name = "; ".join(f"{key}={value}" for key, value in state.items())
            return {name: load_scenario(scenario, state)} if state else {}
        if not all(isinstance(settings, Mapping) for settings in state.values()):
            raise InputError('give states as {"name": {"conditions.days_late": 3}}')
        return {name: load_scenario(scenario, settings) for name, settings in state.items()}
    states: dict[str, Scenario] = {}
    for each in as_list(state):
        name = each.name if isinstance(each, Scenario) else str(each)
        name += f" #{len(states) + 2}" * (name == scenario.name or name in states)
        states[name] = each if isinstance(each, Scenario) else in_state(scenario, each)
    return states
