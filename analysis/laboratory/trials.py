"""Trials: rules and strategies, in variants of a scenario, on the same random nature."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from attrs import evolve, frozen

from bristolbay.agents.bay import RuleSet
from bristolbay.analysis.indicators.paired import FOLDS, Estimate, Jackknife
from bristolbay.analysis.laboratory.seasons import KeptSeasons
from bristolbay.analysis.laboratory.tallies import (
    ALL,
    EACH_SEASON,
    SIZES,
    OwnIndicator,
    measures,
    read_tally,
    size_limits,
    tally,
)
from bristolbay.scenarios.batches.blocks import RunOptions, run_jobs
from bristolbay.scenarios.batches.century import Block
from bristolbay.scenarios.batches.jobs import job_warnings, set_job
from bristolbay.scenarios.config.rule_loading import (
    load_rules,
    parameters_of,
    usual_others,
    with_assessor_parameters,
    with_parameters,
)
from bristolbay.scenarios.config.scenario import Scenario, load_scenario
from bristolbay.scenarios.config.user_code import load_code
from bristolbay.scenarios.real.history import History
from bristolbay.scenarios.real.records import notes_on, real_records
from bristolbay.scenarios.real.years import RealYears
from bristolbay.world import limits
from bristolbay.world.arrays import Array, Arrays
from bristolbay.world.errors import InputError, as_list
from bristolbay.world.io.tables.table import spans

Indicators = Sequence[OwnIndicator | str] | OwnIndicator | str | None
NEARLY_EVEN = 20  # With this many replicates a year, one more changes its weight by 5% at most.
SEASONS, FUTURES = 2000, 200  # The usual replicates of single seasons, and of centuries.


@frozen(eq=False)
class Trial:
    """One scenario and set of rules to run.

    ``labels`` name it in the results. Changes are from the first trial of its ``group``, and that
    trial's own are from the first trial of all.
    """

    labels: Mapping[str, object]
    scenario: Scenario
    rule_set: RuleSet
    group: object = None


@frozen(eq=False)
class Experiment:
    """What all the trials of one command share. Each trial's job is a variant of ``base``."""

    base: Block
    rule_sets: Sequence[RuleSet]
    own: Mapping[str, OwnIndicator]
    notes: list[str]
    history: History | None = None
    counts: RealYears | None = None

    @property
    def scenario(self) -> Scenario:
        return self.base.scenario

    @property
    def real_years(self) -> list[int]:
        """Those that single seasons take in turn. Futures draw theirs at random."""
        return self.counts.years if self.counts and not self.base.years else []

    @property
    def seasons_are(self) -> str:
        replicates, years = len(self.base.replicates), self.base.years
        text = f"{replicates:,} seasons"
        if years:
            kept = years - self.base.transition
            text = f"the last {kept} of {years} years, in {replicates:,} futures"
        if self.counts:
            text += f" on the real arrivals of {spans(self.counts.years).replace('-', '–')}"
        return text

    @property
    def between_years(self) -> bool:
        """Whether errors are taken between real years. If not, they are Monte Carlo errors."""
        return len(self.real_years) > 1

    @property
    def error_is(self) -> str:
        if self.between_years:
            return f"standard error between the {len(self.real_years)} years"
        return "Monte Carlo standard error"

    @property
    def reach(self) -> float:
        """Half the width of a 95% interval, in standard errors."""
        if not self.between_years:
            return 1.96
        from scipy.special import stdtrit

        return float(stdtrit(len(self.real_years) - 1, 0.975))

    @property
    def folds(self) -> int:
        return len(self.real_years) if self.between_years else FOLDS

    @property
    def fresh_seed(self) -> int:
        """The seed of the seasons on which ``tune`` checks its answer."""
        return (self.base.seed + 1) % limits.SEED

    def with_base(self, **changes: Any) -> "Experiment":
        return evolve(self, base=evolve(self.base, **changes))

    def job(self, trial: Trial) -> Block:
        job = evolve(self.base, scenario=trial.scenario, rule_set=trial.rule_set)
        if not (self.history and self.real_years):
            return job
        records = real_records(self.history, job.scenario, self.real_years, [job.rule_set])
        self.notes.extend(note for note in notes_on(records) if note not in self.notes)
        return evolve(job, records=records or None)

    def about(self, command: str) -> dict[str, object]:
        about = self.base.about(command, self.rule_sets)
        if self.counts:
            about["real years"] = self.counts.years
            about["errors"] = "between years" if self.between_years else "Monte Carlo"
        return about


def set_experiment(
    scenario: Scenario,
    strategy: str | Sequence[str] | None,
    rule_sets: Sequence[RuleSet],
    replicates: int | None,
    years: int | None,
    seed: int,
    indicator: Indicators,
) -> Experiment:
    replicates = (SEASONS if years is None else FUTURES) if replicates is None else replicates
    job = set_job(scenario, strategy, rule_sets[0], replicates, years, seed)
    if ALL in (*scenario.stocks, *scenario.districts):
        raise InputError(f"{scenario.name}: results call the whole bay {ALL!r}; rename that place")
    own: dict[str, OwnIndicator] = {}
    for each in as_list(indicator):
        if isinstance(each, str):
            name, code = load_code(each)
        else:
            name, code = getattr(each, "__name__", "own"), each
        own[name if name not in own else f"{name}_{len(own) + 1}"] = code
    return Experiment(job, rule_sets, own, notes=[])


def on_real_years(experiment: Experiment, history: History, period: str | None) -> Experiment:
    """The experiment with the arrivals of real years in place of generated ones."""
    job, used, notes = experiment.base, history.period(period), []
    if job.years is None:
        notes = _uneven_years(used, len(job.replicates))
        used = used[: len(job.replicates)]
    counts = RealYears(used, *history.arrivals(used))
    job, notes = evolve(job, arrivals=counts.arrivals), notes + history.notes_for(used)
    return evolve(experiment, base=job, notes=notes, history=history, counts=counts)


def _uneven_years(real: Sequence[int], replicates: int) -> list[str]:
    """A note if the replicates, which take the real years in turn, weight them unequally."""
    each, extra = divmod(replicates, len(real))
    advice = f"Give --replicates a multiple of {len(real)} to weight the years equally."
    if not each:
        return [
            f"There are fewer replicates than years, so {spans(real[extra:])} did not run. {advice}"
        ]
    if extra and each < NEARLY_EVEN:
        return [f"{spans(real[:extra])} ran {each + 1} times, and other years {each}. {advice}"]
    return []


def note_settings(experiment: Experiment, trials: Sequence[Trial]) -> None:
    """Add the scenario's warnings to the notes, and then any more that a variant gives."""
    notes, base = experiment.notes, experiment.base
    variants: dict[Scenario, list[Trial]] = {}
    for trial in trials:
        variants.setdefault(trial.scenario, []).append(trial)
    for variant, its in variants.items():
        usual = variant == experiment.scenario
        where = f"In {its[0].group}, " if its[0].group and not usual else ""
        jobs = [evolve(base, scenario=variant, rule_set=trial.rule_set) for trial in its]
        notes += job_warnings(jobs, where, notes, indicators=True, says_beliefs=usual)


def varied(
    scenario: Scenario, rule_set: RuleSet, point: Mapping[str, Any]
) -> tuple[Scenario, RuleSet]:
    """A scenario and its rules at one point. ``rule.NAME`` or ``NAME`` is a rule parameter."""
    taken = {name for rule in rule_set.rules.values() for name in parameters_of(rule.code)}
    mine = {k: v for k, v in point.items() if k.startswith("rule.") or k in taken}
    assessors = {k: v for k, v in point.items() if k.startswith("assessor.")}
    variant = load_scenario(scenario, {k: v for k, v in point.items() if k not in mine | assessors})
    rule_set = rules_for_variant(scenario, variant, rule_set)
    rule_set = with_parameters(rule_set, {k.removeprefix("rule."): v for k, v in mine.items()})
    return variant, with_assessor_parameters(
        rule_set, {k.removeprefix("assessor."): v for k, v in assessors.items()}
    )


def rules_for_variant(scenario: Scenario, variant: Scenario, rule_set: RuleSet) -> RuleSet:
    """The rules for a variant, which may name a built-in rule or assessor of its own."""
    if list(variant.stocks) != list(scenario.stocks) or variant.districts != scenario.districts:
        raise InputError("every variant must have the same stocks and districts as the scenario")
    before, after, usual = scenario.management, variant.management, load_rules(variant)
    kept, usually = rule_set if before.rule == after.rule else usual, usual_others(scenario)
    named = {seat: each for seat, each in rule_set.others.items() if each != usually[seat]}
    return evolve(
        kept,
        assessor=rule_set.assessor if before.assessor == after.assessor else usual.assessor,
        others={seat: named.get(seat, each) for seat, each in usual.others.items()},
    )


def run_trials(
    experiment: Experiment,
    trials: Sequence[Trial],
    run_options: RunOptions,
    by_size: bool = False,
    kept: KeptSeasons | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Every indicator of every trial, with its paired change from the first of its group.

    The second table gives the same for each real year, and is empty if there are none.
    """
    job = experiment.base
    limits.require_seasons(len(trials) * len(job.strategies), len(job.replicates), job.years)
    wanted = measures(experiment.scenario, experiment.own)
    for trial in trials:
        if measures(trial.scenario, experiment.own) != wanted:
            raise InputError(
                "every variant must have the same low catches, market, gears, processors and "
                "species as the scenario"
            )
    sizes = (ALL, *SIZES) if by_size else (ALL,)
    keys = pd.DataFrame(
        [
            (s, size, m.name, place, "bay" if place == ALL else m.kind, m.unit)
            for s in job.strategies
            for size in sizes
            for m in wanted
            for place in m.places
        ],
        columns=["strategy", "run_size", "indicator", "place", "place_kind", "unit"],
    )
    limits.require_memory("the table of results", 400.0 * len(keys) * len(trials))

    baselines: dict[object, tuple[Estimate, Array]] = {}
    figures, yearly = [], []
    for trial, tallies in zip(trials, _tallies(experiment, trials, run_options, kept), strict=True):
        value, alone, without = (
            np.concatenate(parts, axis=2)[:, : len(sizes)]
            for parts in zip(*(read_tally(measure, tallies) for measure in wanted), strict=True)
        )
        own = Jackknife(value, without) if experiment.between_years else Estimate(value, alone)
        years = alone if experiment.between_years else value[..., None]
        base, base_years = baselines.setdefault(trial.group, (own, years))
        columns, by_year = own.columns(base), years - base_years[0]
        if base is own:
            first, first_years = baselines[trials[0].group]
            for key in ("change", "change_error"):
                columns[key][0] = own.columns(first)[key][0]
            by_year[0] = years[0] - first_years[0]
        figures.append(pd.DataFrame({k: v.ravel() for k, v in columns.items()}))
        yearly.append(np.stack([years, by_year], axis=-1).reshape(-1, 2))
    labels = pd.DataFrame([trial.labels for trial in trials]).merge(keys, how="cross")
    table = labels.join(pd.concat(figures, ignore_index=True))
    table = table.dropna(subset="value").reset_index(drop=True)
    table = table if by_size else table.drop(columns="run_size")
    return table, _by_year(experiment, labels, np.concatenate(yearly))


def _by_year(experiment: Experiment, labels: pd.DataFrame, figures: Array) -> pd.DataFrame:
    """``figures`` holds the value and the change, for each row of ``labels`` and each real year."""
    real = experiment.real_years
    if not real:
        return pd.DataFrame()
    replicates = [len(experiment.base.replicates[turn :: len(real)]) for turn in range(len(real))]
    table = labels.merge(pd.DataFrame({"year": real, "replicates": replicates}), how="cross")
    table[["value", "change"]] = figures
    table = table[table["run_size"] == ALL].drop(columns="run_size")
    return table.dropna(subset="value").reset_index(drop=True)


def _tallies(
    experiment: Experiment,
    trials: Sequence[Trial],
    run_options: RunOptions,
    kept: KeptSeasons | None,
) -> Iterator[Arrays]:
    jobs = [experiment.job(trial) for trial in trials]
    sizes = size_limits(experiment.scenario)
    work = partial(tally, sizes=sizes, own=experiment.own, folds=experiment.folds, keep=bool(kept))
    for trial, job, parts in zip(trials, jobs, run_jobs(jobs, run_options, work), strict=True):
        sums: Arrays = {}
        first = 0
        for part in parts:
            if kept:
                kept.add(trial.labels, job, first, seasons := part.pop(EACH_SEASON))
                first += seasons.shape[-1]
            sums = {key: sums.get(key, 0.0) + values for key, values in part.items()}
        yield sums
