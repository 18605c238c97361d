"""Trials: rules and strategies, in variants of a scenario, on the same random nature."""

import hashlib
import inspect
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from attrs import frozen

from bristolbay.agents.bay import Outcome, RuleSet
from bristolbay.analysis.laboratory.tallies import (
    ALL,
    SIZES,
    Indicator,
    measures,
    read_tally,
    size_limits,
    tally,
)
from bristolbay.analysis.paired import Estimate
from bristolbay.scenarios.blocks import RunOptions, run_jobs, whole_job
from bristolbay.scenarios.century import Block
from bristolbay.scenarios.rule_loading import (
    load_rules,
    parameters_of,
    with_assessor_parameters,
    with_parameters,
)
from bristolbay.scenarios.scenario import Scenario, scenario_warnings, strategy_names
from bristolbay.scenarios.scenario import scenario as changed
from bristolbay.scenarios.user_code import load_code
from bristolbay.world import limits
from bristolbay.world.arrays import Array
from bristolbay.world.errors import InputError
from bristolbay.world.history import History

Indicators = Sequence[Indicator | str] | Indicator | str | None
SEASONS, FUTURES = 2000, 200  # The usual replicates of single seasons, and of centuries.


@frozen(eq=False)
class Trial:
    """``labels`` are the columns that tell it from others. Those in a group share a baseline."""

    labels: Mapping[str, object]
    scenario: Scenario
    rule_set: RuleSet
    group: object = None


@frozen(eq=False)
class Experiment:
    """What all the trials of one command share."""

    scenario: Scenario
    strategies: tuple[str, ...]
    replicates: int
    years: int | None
    seed: int
    own: Mapping[str, Indicator]
    arrivals: tuple[Array, Array] | None
    seasons_are: str
    notes: list[str]

    def notes_on(self, summary: pd.DataFrame) -> list[str]:
        empty = [name for name in self.own if name not in set(summary["indicator"])]
        return [*self.notes, *(f"The indicator {name} was NaN in every season." for name in empty)]

    def job(self, chosen: Scenario, rule_set: RuleSet) -> Block:
        size = range(self.replicates), self.years
        return Block(chosen, self.strategies, rule_set, self.seed, *size, arrivals=self.arrivals)

    def about(self, command: str, rule_sets: Sequence[RuleSet]) -> dict[str, object]:
        names = [rule_set.name for rule_set in rule_sets]
        return self.job(self.scenario, rule_sets[0]).about(command) | {"rules": names}


def set_experiment(
    chosen: Scenario,
    strategy: str | Sequence[str] | None,
    replicates: int | None,
    years: int | None,
    seed: int,
    indicator: Indicators,
    counts: str | Path | None = None,
    period: str | None = None,
    read: Sequence[str] | Mapping[str, object] | None = None,
) -> Experiment:
    strategies, arrivals = strategy_names(chosen, strategy, study=False), None
    replicates = (SEASONS if years is None else FUTURES) if replicates is None else replicates
    limits.require_seasons(len(strategies), replicates, years)
    notes = scenario_warnings(chosen, strategies)
    seasons_are = f"{replicates:,} seasons"
    if years is not None:
        kept = years - chosen.study.transition_years(years)
        seasons_are = f"the last {kept} of {years} years, in {replicates:,} futures"
    if counts is not None:
        if years is not None:
            raise InputError("real counts give single seasons; leave out --years")
        history = History(chosen, counts, read)
        real = history.period(period)
        arrivals, notes = history.arrivals(real), notes + history.notes_for(real)
        seasons_are += f" on the real arrivals of {real[0]}–{real[-1]}"
    elif period is not None:
        raise InputError("--period picks years of --counts, which is missing")
    own: dict[str, Indicator] = {}
    for each in (
        [indicator] if isinstance(indicator, str) or callable(indicator) else indicator or ()
    ):
        name, code = (
            load_code(each) if isinstance(each, str) else (getattr(each, "__name__", "own"), each)
        )
        own[name if name not in own else f"{name}_{len(own) + 1}"] = code
    return Experiment(
        chosen, tuple(strategies), replicates, years, seed, own, arrivals, seasons_are, notes
    )


def varied(
    chosen: Scenario, rule_set: RuleSet, point: Mapping[str, Any]
) -> tuple[Scenario, RuleSet]:
    """A scenario and its rules at one point. ``rule.NAME`` or ``NAME`` is a rule parameter."""
    taken = {name for rule in rule_set.rules.values() for name in parameters_of(rule.code)}
    mine = {k: v for k, v in point.items() if k.startswith("rule.") or k in taken}
    assessors = {k: v for k, v in point.items() if k.startswith("assessor.")}
    variant = changed(chosen, {k: v for k, v in point.items() if k not in mine | assessors})
    rule_set = rules_for_variant(chosen, variant, rule_set)
    rule_set = with_parameters(rule_set, {k.removeprefix("rule."): v for k, v in mine.items()})
    return variant, with_assessor_parameters(
        rule_set, {k.removeprefix("assessor."): v for k, v in assessors.items()}
    )


def rules_for_variant(chosen: Scenario, variant: Scenario, rule_set: RuleSet) -> RuleSet:
    """The rules for a variant, which may name a built-in rule or assessor of its own."""
    if list(variant.stocks) != list(chosen.stocks) or variant.districts != chosen.districts:
        raise InputError("every variant must have the same stocks and districts as the scenario")
    before, after = chosen.management, variant.management
    if (before.rule, before.assessor) == (after.rule, after.assessor):
        return rule_set
    usual = load_rules(variant)
    kept = rule_set if before.rule == after.rule else usual
    return RuleSet(
        kept.name,
        kept.rules,
        rule_set.assessor if before.assessor == after.assessor else usual.assessor,
    )


def run_trials(
    experiment: Experiment, trials: Sequence[Trial], run_options: RunOptions, by_size: bool = False
) -> pd.DataFrame:
    """Every indicator of every trial, with its paired change from the first of its group."""
    limits.require_seasons(
        len(trials) * len(experiment.strategies), experiment.replicates, experiment.years
    )
    wanted = measures(experiment.scenario, experiment.own)
    for trial in trials:
        if measures(trial.scenario, experiment.own) != wanted:
            raise InputError(
                "every variant must have the same low catches and market as the scenario"
            )
    sizes = (ALL, *SIZES) if by_size else (ALL,)
    keys = pd.DataFrame(
        [
            (s, size, m.name, place, m.unit)
            for s in experiment.strategies
            for size in sizes
            for m in wanted
            for place in m.places
        ],
        columns=["strategy", "run_size", "indicator", "place", "unit"],
    )
    limits.require_memory("the table of results", 400.0 * len(keys) * len(trials))

    baselines: dict[object, Estimate] = {}
    figures = []
    for trial, tallies in zip(trials, _tallies(experiment, trials, run_options), strict=True):
        read = [read_tally(measure, tallies) for measure in wanted]
        own = Estimate(
            *(
                np.concatenate([getattr(e, part)[:, : len(sizes)] for e in read], axis=2)
                for part in ("value", "folds")
            )
        )
        base = baselines.setdefault(trial.group, own)
        change = Estimate(own.value - base.value[0], own.folds - base.folds[0])
        figures.append(np.reshape([own.value, own.error, change.value, change.error], (4, -1)).T)
    labels = pd.DataFrame([trial.labels for trial in trials]).merge(keys, how="cross")
    table = labels.join(
        pd.DataFrame(np.concatenate(figures), columns=["value", "error", "change", "change_error"])
    )
    table = table.dropna(subset="value").reset_index(drop=True)
    return table if by_size else table.drop(columns="run_size")


def _tallies(
    experiment: Experiment, trials: Sequence[Trial], run_options: RunOptions
) -> Iterator[Outcome]:
    jobs = [whole_job(experiment.job(trial.scenario, trial.rule_set)) for trial in trials]
    work = partial(tally, sizes=size_limits(experiment.scenario), own=experiment.own)
    for parts in run_jobs(jobs, run_options, work, _purpose(experiment)):
        sums: Outcome = {}
        for part in parts:
            sums = {key: sums.get(key, 0.0) + values for key, values in part.items()}
        yield sums


def _purpose(experiment: Experiment) -> str:
    text = repr(size_limits(experiment.scenario))
    for name, code in experiment.own.items():
        text += name + getattr(code, "__module__", "")
        with suppress(OSError, TypeError):
            text += inspect.getsource(code)
    return f"tallies {hashlib.sha256(text.encode()).hexdigest()[:12]}"
