"""Searching a rule's parameters, and checking the answer on seasons that the search never saw."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from attrs import evolve, frozen

from bristolbay.analysis.laboratory.grid import Vary, parse_ranges
from bristolbay.analysis.laboratory.report import tuning_report
from bristolbay.analysis.laboratory.rows import of_all_runs
from bristolbay.analysis.laboratory.search import (
    CANDIDATES_A_PARAMETER,
    Search,
    bounds_of,
    parse_aim,
    parse_constraint,
)
from bristolbay.analysis.laboratory.trials import (
    Indicators,
    Trial,
    note_settings,
    run_trials,
    set_experiment,
    varied,
)
from bristolbay.analysis.reporting.result import Analysis
from bristolbay.scenarios.batches.blocks import RunOptions
from bristolbay.scenarios.config.rule_loading import OneRule, RuleLike, load_rules
from bristolbay.scenarios.config.scenario import ScenarioLike, load_scenario
from bristolbay.world import limits
from bristolbay.world.arrays import Progress
from bristolbay.world.errors import InputError, as_list, require_once

MOST_ON_A_FRONT = 12


@frozen(eq=False, repr=False)
class Tuning(Analysis):
    best: dict[str, float]
    """The value found for each varied key. Of two objectives, it is the best for the first."""
    search: pd.DataFrame
    """Every candidate tried, with its objective and constraints on the search's seasons."""
    summary: pd.DataFrame
    """The starting and tuned rules on fresh seasons, as ``compare`` gives them."""
    front: pd.DataFrame
    """With two objectives: the values that trade them off, and each objective and constraint on
    fresh seasons, with its standard error. Otherwise empty."""


def tune(
    scenario: ScenarioLike = "realistic",
    *,
    vary: Vary,
    rule: RuleLike | None = None,
    minimise: str | Sequence[str] | None = None,
    maximise: str | Sequence[str] | None = None,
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
    checkpoint: str | Path | None = None,
    progress: Progress | None = None,
) -> Tuning:
    """Search the ranges in ``vary`` by differential evolution; by default, for the least miss.

    A constraint reads ``"below_range[STOCK] <= 0.1"``, or ``"catch >= start"`` for no worse than
    the rule as it stands. Two objectives give the front of trade-offs between them. Candidates'
    results are kept in the folder ``checkpoint``, from which the same call resumes.
    """
    scenario, ranges = load_scenario(scenario), parse_ranges(vary)
    rule_set, run_options = load_rules(scenario, rule, assessor), RunOptions(workers, scheduler)
    experiment = set_experiment(scenario, strategy, [rule_set], replicates, years, seed, indicator)
    wanted = [(name, 1) for name in as_list(minimise)] + [(name, -1) for name in as_list(maximise)]
    aims = [parse_aim(experiment, *each) for each in wanted or [("miss", 1)]]
    require_once("objective", (aim.name for aim in aims))
    if (objectives := len(aims)) > 2:
        raise InputError("give one objective, or two for the trade-off between them")
    population = CANDIDATES_A_PARAMETER * len(ranges)
    limits.require_within("evaluations", evaluations, population, limits.SWEEP_POINTS)
    limits.require_seasons(evaluations, len(experiment.base.replicates), years)
    for end in (0, 1):
        varied(scenario, rule_set, {key: ends[end] for key, ends in ranges.items()})
    aims += [parse_constraint(experiment, text) for text in as_list(require)]

    untuned = Trial({"state": scenario.name, "rule": "start"}, scenario, rule_set)
    start, _ = run_trials(experiment, [untuned], run_options)
    for aim in aims:
        if aim.read(start).isna().any():
            raise InputError(f"{aim.name} has no value in these seasons")
    bounds, kept = bounds_of(aims, start), evolve(run_options, checkpoint=checkpoint)
    search = Search(experiment, ranges, aims, objectives, bounds, kept, evaluations, progress)
    points = search.front() if objectives > 1 else [search.best()]
    spaced = np.linspace(0, len(points) - 1, min(len(points), MOST_ON_A_FRONT))
    points = [points[round(place)] for place in spaced]
    names = ["tuned", *(f"tuned {number + 1}" for number in range(1, len(points)))]
    trials = [untuned, *map(search.trial, names, points)]
    unseen = experiment.with_base(seed=experiment.fresh_seed)
    note_settings(experiment, trials)
    fresh, _ = run_trials(unseen, trials, run_options, by_size=True)
    front = pd.DataFrame()
    if objectives > 1:
        front = pd.DataFrame(points, pd.Index(names, name="rule"), list(ranges))
        overall = of_all_runs(fresh)
        for aim in aims:
            front[aim.name] = aim.read(overall)
            front[f"{aim.name}_error"] = aim.read(overall, "error")
        front = front.reset_index()
    found = dict(zip(ranges, points[0], strict=True))
    tables = search.table(), fresh, front
    return Tuning(
        found,
        *tables,
        settings=experiment.about("tune") | {"best": found, "fresh seed": experiment.fresh_seed},
        scenario=scenario,
        make_report=partial(tuning_report, experiment, aims, found, *tables),
    )
