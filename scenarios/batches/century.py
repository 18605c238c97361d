"""Blocks of work: a batch of single seasons, or of centuries in which each feeds the next."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import numpy as np
from attrs import evolve, frozen

from bristolbay.agents.bay import Bay, RuleSet
from bristolbay.agents.outcome import Outcome
from bristolbay.agents.rules.rule import Memory, RuleError
from bristolbay.scenarios.batches.workers import tick
from bristolbay.scenarios.config.scenario import Scenario, full_strategy, in_year
from bristolbay.scenarios.real.records import Records, with_records
from bristolbay.world.arrays import Array, Arrays, ratio, total
from bristolbay.world.draws import Draws
from bristolbay.world.goals import Strategy
from bristolbay.world.layout import layout_of
from bristolbay.world.nature import (
    BYCATCH,
    Luck,
    Nature,
    draw_luck,
    make_nature,
    random_runs,
    with_bycatch,
    with_errors,
)
from bristolbay.world.population import Population, Recruitment, gather_draws
from bristolbay.world.speed import quick_arrays
from bristolbay.world.streams import Streams


@frozen(eq=False)
class Block:
    """Some replicates of every strategy, side by side.

    With ``years`` of None each replicate is one season: random, or taken in turn from the real
    ``arrivals`` (entries and days late, whose last axis is the year). With both, each simulated
    year's run arrives as that of a real year did, drawn at random.
    """

    scenario: Scenario
    strategies: tuple[str, ...]
    rule_set: RuleSet
    seed: int
    replicates: range
    years: int | None = None
    draws: Draws | None = None
    arrivals: tuple[Array, Array] | None = None
    records: Records | None = None  # Of the same real years, for single seasons.

    @property
    def columns(self) -> int:
        return len(self.replicates) * len(self.strategies)

    @property
    def seasons(self) -> int:
        return self.columns * (self.years or 1)

    @property
    def streams(self) -> Streams:
        return Streams(self.seed, self.replicates)

    @property
    def transition(self) -> int:
        """How many of the years come before the long run."""
        return self.scenario.study.transition_years(self.years or 1)

    def about(self, command: str, rule_sets: Sequence[RuleSet] = ()) -> dict[str, object]:
        """What a result records of the job that made it."""
        return {
            "command": command,
            "scenario": self.scenario.name,
            "strategies": list(self.strategies),
            "rules": [each.name for each in rule_sets or [self.rule_set]],
            "assessor": self.rule_set.assessor.name,
            "replicates": len(self.replicates),
            "years": self.years,
            "seed": self.seed,
        }

    def goals(self) -> list[Strategy]:
        return [full_strategy(self.scenario, name) for name in self.strategies]

    def population(self) -> Population:
        stocks, recruitment = self.scenario.stocks, self.scenario.population
        draws = self.draws or gather_draws(stocks, recruitment)
        copies, factors = len(self.strategies), partial(self._productivity, stocks)
        population = Population(stocks, recruitment, draws, self.streams, copies, factors)
        if others := self.scenario.bycatch:
            own, streams = Recruitment(), evolve(self.streams, prefix=BYCATCH)
            draws, factors = gather_draws(others, own), partial(self._productivity, others)
            population.bycatch = Population(others, own, draws, streams, copies, factors)
        return population

    def _productivity(self, stocks: Iterable[str], year: int) -> list[float]:
        then = in_year(self.scenario, min(year, self.years or 1))
        return [then.population.productivity * then.all_stocks[s].productivity for s in stocks]


def seasons(
    block: Block, record_year: int | None = None, record_all: bool = False
) -> Iterator[Bay]:
    """Each year's bay, ready to run. The caller may step it; it is finished before the next."""
    scenario, goals, first_year = block.scenario, block.goals(), block.scenario.study.first_year
    if block.years is None:
        nature, record = _single_seasons(block), record_all or record_year is not None
        yield Bay(scenario, nature, goals, block.rule_set, first_year, record=record)
        return
    population, memory = block.population(), Memory()
    for number, year in enumerate(range(first_year, first_year + block.years), start=1):
        record = record_all or year == record_year
        others = population.bycatch.run if population.bycatch else None
        bay = bay_of_year(block, number, population.run, memory, record, others)
        yield bay
        population.spawn(bay.finish().escapement)
        if population.bycatch:
            population.bycatch.spawn(bay.finish().bycatch_escapement)


def bay_of_year(
    block: Block,
    number: int,
    run: Array,
    memory: Memory,
    record: bool = False,
    bycatch: Array | None = None,
) -> Bay:
    """The bay of a block's year ``number`` (from 1), with these runs by stock and column."""
    block = evolve(block, scenario=in_year(block.scenario, number))
    scenario, luck = block.scenario, draw_luck(block.scenario, block.streams, number)
    nature = _nature_of_year(block, number, luck, run)
    if bycatch is not None:
        nature = with_bycatch(scenario, luck, nature, bycatch)
    year = scenario.study.first_year + number - 1
    return Bay(scenario, nature, block.goals(), block.rule_set, year, record=record, memory=memory)


def real_years_drawn(streams: Streams, number: int, choices: int) -> Array:
    """For each replicate, which of the real years its year ``number`` (from 1) takes."""
    return streams.draw("real year", number, lambda rng, count: rng.integers(choices, size=count))


def _nature_of_year(block: Block, number: int, luck: Luck, run: Array) -> Nature:
    scenario = block.scenario
    if block.arrivals is None:
        return make_nature(scenario, luck, run)
    real, days_late = block.arrivals
    usual = np.diff(layout_of(scenario).curve)[..., None]  # For a year in which a stock had no run.
    real = np.where(real.any(axis=1, keepdims=True), real, usual)
    shares = real / total(real.swapaxes(0, 1))[:, None]
    drawn = np.tile(real_years_drawn(block.streams, number, real.shape[-1]), len(block.strategies))
    entries = shares.take(drawn, axis=-1) * run[:, None]
    return with_errors(scenario, luck, entries, days_late.take(drawn, axis=-1), run)


def _single_seasons(block: Block) -> Nature:
    scenario, copies = block.scenario, len(block.strategies)
    luck = draw_luck(scenario, block.streams)
    if block.arrivals is None:
        return make_nature(scenario, luck, np.tile(random_runs(scenario, luck), copies))
    turns = np.tile(np.array(block.replicates) % block.arrivals[0].shape[-1], copies)
    entries, days_late = (array.take(turns, axis=-1) for array in block.arrivals)
    nature = with_errors(scenario, luck, entries, days_late, total(entries.swapaxes(0, 1)))
    return with_records(nature, scenario, block.records or {}, turns)


def run_block(block: Block) -> Outcome:
    """The outcome, by year, (stock or the like,) strategy and replicate."""
    stacked: Arrays = {}
    with quick_arrays():
        for number, bay in enumerate(seasons(block)):
            for name, values in _finished(block, bay).as_dict().items():
                if not number:
                    stacked[name] = np.empty((block.years or 1, *values.shape), values.dtype)
                stacked[name][number] = values
            tick(bay.nature.width)
    return Outcome(**stacked).map(lambda values: _by_strategy(block, values))


def long_run(block: Block) -> Outcome:
    """The same, for the years after the transition."""
    return run_block(block).map(lambda values: values[block.transition :])


def _finished(block: Block, bay: Bay) -> Outcome:
    """The bay's outcome. An error in a rule says which replicate and strategy met it."""
    try:
        return bay.finish()
    except RuleError as error:
        if error.column is None:
            raise
        strategy, replicate = divmod(error.column, len(block.replicates))
        which = f"replicate {block.replicates[replicate] + 1}, {block.strategies[strategy]}"
        raise RuleError(f"{error} ({which})") from error.__cause__


def _by_strategy(block: Block, values: Array) -> Array:
    return values.reshape(*values.shape[:-1], len(block.strategies), len(block.replicates))


def run_textbook(block: Block) -> Array:
    """The long run's catch and escapement with no agents, if every goal is hit exactly.

    A stock without a goal is harvested at the rate of its district's managed stocks.
    """
    stocks, goals, population = block.scenario.stocks, block.goals(), block.population()

    def escapements(strategy: Strategy, runs: dict[str, Array]) -> list[Array]:
        left = {
            s: np.minimum(runs[s], goal.for_run(runs[s])[0]) for s, goal in strategy.goals.items()
        }
        for name in stocks.keys() - left.keys():
            near = [s for s in strategy.goals if stocks[s].district == stocks[name].district]
            escaped = (
                ratio(total(left[s] for s in near), total(runs[s] for s in near)) if near else 1
            )
            left[name] = runs[name] * escaped
        return [left[name] for name in stocks]

    years = []
    for _ in range(block.years or 1):
        run = population.run
        parts = zip(goals, np.split(run, len(goals), axis=1), strict=True)
        left = np.hstack([escapements(g, dict(zip(stocks, r, strict=True))) for g, r in parts])
        years.append([run - left, left])
        population.spawn(left)
    return _by_strategy(block, np.stack(years[block.transition :], axis=1))
