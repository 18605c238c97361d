"""The yield curve under perfect control, beside the one that the daily fishery achieves."""

import numpy as np
import pandas as pd
from attrs import evolve

from bristolbay.analysis.goals.strategy import REVIEWED, GoalTrial
from bristolbay.scenarios.batches.blocks import RunOptions, joined, run_jobs
from bristolbay.scenarios.batches.century import Block, long_run, run_textbook
from bristolbay.scenarios.batches.jobs import set_job
from bristolbay.scenarios.config.rule_loading import load_rules
from bristolbay.scenarios.config.scenario import full_strategy
from bristolbay.world import limits
from bristolbay.world.arrays import Arrays
from bristolbay.world.draws import Draws
from bristolbay.world.goals import Goal
from bristolbay.world.population import gather_draws
from bristolbay.world.stocks import Ricker

COLUMNS = ["stock", "control", "target", "mean_catch", "escapement", "lower", "upper"]
MULTIPLES = (0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5)
"""The targets tried, as multiples of the chosen goal's."""


def require_size(replicates: int, years: int, stocks: int) -> None:
    limits.require_seasons(len(MULTIPLES) * stocks, replicates, years)
    limits.require_memory("--simulate", 64 * replicates * years * len(MULTIPLES))


def yield_curves(
    trial: GoalTrial, replicates: int, years: int, seed: int, run_options: RunOptions
) -> pd.DataFrame:
    """Long-run mean catch, and the median and middle 80% of escapement, by stock and target."""
    jobs = [_job(trial, name, replicates, years, seed) for name in trial.stocks]
    rows = []
    for job, parts in zip(jobs, run_jobs(jobs, run_options, _both), strict=True):
        stock = _varied(job)
        for control, outcome in joined(parts).items():
            for column, strategy in enumerate(job.goals()):
                catch, escapement = outcome[:, :, column]
                case = trial.stocks[stock].name, control, strategy.goals[stock].aim
                rows.append((*case, catch.mean(), *np.quantile(escapement, [0.5, 0.1, 0.9])))
    return pd.DataFrame(rows, columns=COLUMNS)


def _job(trial: GoalTrial, name: str, replicates: int, years: int, seed: int) -> Block:
    """One strategy for each target of this stock. Every target meets the same nature."""
    scenario, reviewed = trial.scenario, full_strategy(trial.scenario, REVIEWED)
    goal, strategies = reviewed.goals[name], {}
    for times in MULTIPLES:
        moved = Goal(lower=goal.lower * times, upper=goal.upper * times, target=goal.aim * times)
        strategies[f"{times} x {name}"] = evolve(reviewed, goals=reviewed.goals | {name: moved})
    varied = evolve(scenario, strategies=scenario.strategies | strategies)
    job = set_job(varied, list(strategies), load_rules(scenario), replicates, years, seed)
    return evolve(job, draws=_draws(trial))


def _draws(trial: GoalTrial) -> Draws:
    """The review's fits, and the scenario's own parameters for its other stocks."""
    scenario, fitted = trial.scenario, trial.draws.stocks
    unused = Ricker(alpha=(1,), beta=(1,), sigma=(0,))  # A fitted stock needs none of its own.
    stocks = scenario.stocks | {s: evolve(scenario.stocks[s], ricker=unused) for s in fitted}
    own = gather_draws(stocks, scenario.population)
    return evolve(own, stocks={**own.stocks, **fitted})


def _varied(block: Block) -> str:
    """The stock whose targets a block tries, for which its strategies are named."""
    return block.strategies[0].partition(" x ")[2]


def _both(block: Block) -> Arrays:
    """The long-run years of one stock, under each kind of control."""
    stock = list(block.scenario.stocks).index(_varied(block))
    outcome = long_run(block)
    daily = np.stack([outcome.catch[:, stock], outcome.escapement[:, stock]])
    return {"perfect": run_textbook(block)[:, :, stock], "daily": daily}
