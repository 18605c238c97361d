"""Searching a rule's parameters, and checking the answer on seasons that the search never saw."""

from collections.abc import Mapping, Sequence

import pandas as pd
from attrs import evolve, frozen

from bristolbay.agents.bay import RuleSet
from bristolbay.analysis.laboratory.grid import Vary, parse_ranges
from bristolbay.analysis.laboratory.report import tuning_report
from bristolbay.analysis.laboratory.search import (
    CANDIDATES_A_PARAMETER,
    Aim,
    Search,
    bounds_of,
    parse_aim,
    parse_constraint,
)
from bristolbay.analysis.laboratory.trials import (
    Experiment,
    Indicators,
    Trial,
    note_settings,
    run_trials,
    set_experiment,
    varied,
)
from bristolbay.analysis.reporting.report import Report
from bristolbay.analysis.reporting.result import Result
from bristolbay.analysis.reporting.tables import csv_files
from bristolbay.scenarios.blocks import RunOptions
from bristolbay.scenarios.rule_loading import OneRule, RuleLike, load_rules
from bristolbay.scenarios.scenario import ScenarioLike, stored_files
from bristolbay.scenarios.scenario import scenario as load
from bristolbay.world import limits
from bristolbay.world.arrays import Progress
from bristolbay.world.errors import InputError


@frozen(eq=False, repr=False)
class Tuning(Result):
    best: dict[str, float]
    """The value found for each varied key."""
    search: pd.DataFrame
    """Every candidate tried, with its objective and constraints on the search's seasons."""
    summary: pd.DataFrame
    """The starting and tuned rules on fresh seasons, as ``compare`` gives them."""
    _experiment: Experiment
    _rule_set: RuleSet
    _aims: list[Aim]

    def _about(self) -> Mapping[str, object]:
        return self._experiment.about("tune", [self._rule_set]) | {
            "best": self.best,
            "fresh seed": self._experiment.fresh_seed,
        }

    def _files(self) -> Mapping[str, pd.DataFrame | str]:
        return {**csv_files(self, ["search", "summary"]), **stored_files(self._experiment.scenario)}

    def _report(self) -> Report:
        name = self._rule_set.name
        return tuning_report(
            self._experiment, name, self._aims, self.best, self.search, self.summary
        )


def tune(
    scenario: ScenarioLike = "realistic",
    *,
    vary: Vary,
    rule: RuleLike | None = None,
    minimise: str | None = None,
    maximise: str | None = None,
    require: str | Sequence[str] | None = None,
    evaluations: int = 120,
    strategy: str | None = None,
    assessor: OneRule | None = None,
    indicator: Indicators = None,
    replicates: int | None = None,
    years: int | None = None,
    seed: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Tuning:
    """Search the ranges in ``vary`` by differential evolution; by default, for the least miss.

    A constraint reads ``"below_range[STOCK] <= 0.1"``, or ``"catch >= start"`` for no worse than
    the rule as it stands.
    """
    chosen, ranges = load(scenario), parse_ranges(vary)
    experiment = set_experiment(chosen, strategy, replicates, years, seed, indicator)
    rule_set, run_options = load_rules(chosen, rule, assessor), RunOptions(workers, scheduler)
    if minimise and maximise:
        raise InputError("give one objective: --minimise or --maximise")
    population = CANDIDATES_A_PARAMETER * len(ranges)
    limits.require_within("evaluations", evaluations, population, limits.SWEEP_POINTS)
    limits.require_seasons(evaluations, experiment.replicates, years)
    for end in (0, 1):
        varied(chosen, rule_set, {key: ends[end] for key, ends in ranges.items()})
    conditions = [require] if isinstance(require, str) else list(require or ())
    aims = [parse_aim(experiment, maximise or minimise or "miss", -1 if maximise else 1)]
    aims += [parse_constraint(experiment, text) for text in conditions]

    untuned = Trial({"state": chosen.name, "rule": "start"}, chosen, rule_set)
    start, _ = run_trials(experiment, [untuned], run_options)
    for aim in aims:
        if aim.read(start).isna().any():
            raise InputError(f"{aim.name} has no value in these seasons")
    bounds = bounds_of(aims, start)
    search = Search(experiment, rule_set, ranges, aims, bounds, run_options, evaluations, progress)
    best = search.best()
    trials = [untuned, search.trial("tuned", best)]
    unseen = evolve(experiment, seed=experiment.fresh_seed)
    note_settings(experiment, trials)
    fresh, _ = run_trials(unseen, trials, run_options, by_size=True)
    found = dict(zip(ranges, best, strict=True))
    return Tuning(found, search.table(), fresh, experiment, rule_set, aims)
