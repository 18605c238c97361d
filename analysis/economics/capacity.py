"""Days on limits against added capacity (BBSRI 2015), and what processing limits cost."""

import itertools
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd
from attrs import evolve, frozen

from bristolbay.analysis.economics.report import COSTED, capacity_report
from bristolbay.analysis.indicators.paired import estimate
from bristolbay.analysis.reporting.result import Analysis
from bristolbay.analysis.reporting.tables import stacked
from bristolbay.scenarios.batches.blocks import RunOptions, joined, run_jobs
from bristolbay.scenarios.batches.century import Block, long_run
from bristolbay.scenarios.batches.jobs import job_warnings, set_job
from bristolbay.scenarios.config.rule_loading import RuleLike, load_rules
from bristolbay.scenarios.config.scenario import Scenario, ScenarioLike, load_scenario
from bristolbay.world import limits
from bristolbay.world.arrays import Array, Arrays, Progress
from bristolbay.world.errors import InputError, as_list
from bristolbay.world.goals import Strategy

ADDED = (0.0, 0.15, 0.2, 0.25, 0.35, 0.4)


@frozen(eq=False, repr=False)
class Capacity(Analysis):
    days: pd.DataFrame
    """By strategy and added capacity: days on limits in fully staffed and short-staffed years."""
    needed: pd.DataFrame
    """By strategy: the added capacity at which fully staffed years have the tolerated days."""
    costs: pd.DataFrame
    """By variant and strategy: the paired change in catch, days on limits and revenue."""


def capacity(
    scenario: ScenarioLike = "published",
    *,
    strategy: str | Sequence[str] | None = None,
    rule: RuleLike | None = None,
    added: Sequence[float] | None = None,
    days: float = 2.0,
    replicates: int = 100,
    years: int | None = None,
    seed: int = 1,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Capacity:
    """Run each strategy at each ``added`` capacity (0.2 is 20%), and find what gives ``days``."""
    scenario, levels = load_scenario(scenario), sorted(set(as_list(added) or ADDED))
    if not scenario.errors.processing_limits:
        raise InputError(
            f"{scenario.name}: errors.processing_limits is off, so nobody is ever on limits; "
            "describe the processors, and turn it on"
        )
    for level in levels:
        limits.require_within("added capacity (0.2 is 20%)", level, -1, 10)
    limits.require_within("days on limits", days, 0, limits.SEASON_DAYS)
    years = scenario.study.years if years is None else years
    rule_set, variants = load_rules(scenario, rule), dict(_variants(scenario))
    job = set_job(scenario, strategy, rule_set, replicates, years, seed, study=True)
    names, notes = job.strategies, job_warnings([job])
    limits.require_seasons(len(names) * (len(levels) + len(variants)), replicates, years)
    jobs = [at_capacities(job, levels), *(evolve(job, scenario=each) for each in variants.values())]
    sized, *outcomes = long_run_means(jobs, RunOptions(workers, progress=progress))
    table = days_on_limits(names, levels, sized)
    needed = [(name, _needed(rows, days)) for name, rows in table.groupby("strategy", sort=False)]
    costs = _costs(names, dict(zip(variants, outcomes, strict=True)))
    tables = table, pd.DataFrame(needed, columns=["strategy", "added"]), costs
    return Capacity(
        *tables,
        settings=job.about("capacity"),
        scenario=scenario,
        make_report=partial(capacity_report, job, days, *tables, notes),
    )


def at_capacities(job: Block, levels: Sequence[float]) -> Block:
    """The job with each strategy at each level, as more columns of the same batch."""
    sized = {
        f"{name} at {level}": Strategy(like=name, added_capacity=level)
        for name in job.strategies
        for level in levels
    }
    scenario = evolve(job.scenario, strategies=job.scenario.strategies | sized)
    return evolve(job, scenario=scenario, strategies=tuple(sized))


def long_run_means(jobs: Sequence[Block], run_options: RunOptions) -> list[Arrays]:
    """For each job: means over the long run, by strategy and replicate."""
    return list(map(joined, run_jobs(jobs, run_options, _means)))


def _means(block: Block) -> Arrays:
    outcome = long_run(block)
    kept = {
        "catch": outcome.catch.sum(axis=1),
        "days_on_limits": outcome.days_on_limits,
        "short_staffed": outcome.short_staffed,
        "days_when_short": outcome.days_on_limits * outcome.short_staffed,
    }
    if block.scenario.market:
        kept |= {"wholesale": outcome.wholesale.sum(axis=1), "ex_vessel": outcome.ex_vessel}
    return {key: values.mean(axis=0) for key, values in kept.items()}


def days_on_limits(names: Sequence[str], levels: Sequence[float], means: Arrays) -> pd.DataFrame:
    mean = {key: pd.Series(values.mean(axis=1)) for key, values in means.items()}
    table = pd.DataFrame(itertools.product(names, levels), columns=["strategy", "added"])
    return table.assign(
        fully_staffed=(mean["days_on_limits"] - mean["days_when_short"])
        / (1 - mean["short_staffed"]),
        short_staffed=mean["days_when_short"] / mean["short_staffed"],
        all_years=mean["days_on_limits"],
        share_short_staffed=mean["short_staffed"],
        **{key: mean[key] for key in ("catch", "wholesale", "ex_vessel") if key in mean},
    )


def _needed(rows: pd.DataFrame, days: float) -> float:
    """Interpolated between the levels tried; NaN if the largest is not enough."""
    limited: Array = rows["fully_staffed"].fillna(rows["all_years"]).cummin().to_numpy()
    return float(np.interp(days, limited[::-1], rows["added"][::-1], left=np.nan))


def _variants(scenario: Scenario) -> Iterator[tuple[str, Scenario]]:
    plants = {f'processors."{name}"': plant for name, plant in scenario.processors.items()}
    yield "As it is", scenario
    yield "No limits", load_scenario(scenario, {"errors.processing_limits": False})
    crews = {f"{key}.crew": False for key, plant in plants.items() if plant.crew}
    yield "Full crews", load_scenario(scenario, crews)
    holding = {
        key: round(p.tenders.count * (1 - p.tenders.hauling_share)) for key, p in plants.items()
    }
    no_hauling = {f"{key}.tenders": {"count": n, "hauling_share": 0} for key, n in holding.items()}
    yield "No haul-out", load_scenario(scenario, no_hauling)
    yield "No tenders", load_scenario(scenario, {f"{key}.tenders.count": 0 for key in plants})
    if broken := [key for key, plant in plants.items() if plant.breakdown]:
        yield "No breakdown", load_scenario(scenario, {f"{key}.breakdown": False for key in broken})


def _costs(names: Sequence[str], outcomes: dict[str, Arrays]) -> pd.DataFrame:
    usual, frames = outcomes.pop("As it is"), {}
    for variant, outcome in outcomes.items():
        frame = frames[variant] = pd.DataFrame({"strategy": names})
        for key in COSTED:
            if key in outcome:
                change = estimate(outcome[key] - usual[key])
                frame[key], frame[f"{key}_error"] = change.value, change.error
    return stacked(frames, "variant")
