"""Successive games, in which each year's escapements come back as later runs."""

import numpy as np
from attrs import evolve

from bristolbay.agents.bay import RuleSet
from bristolbay.agents.outcome import Outcome
from bristolbay.scenarios.batches.century import Block, run_block
from bristolbay.scenarios.config.checks import JobOutline, scenario_warnings
from bristolbay.scenarios.config.scenario import Scenario
from bristolbay.scenarios.play.game import Campaign, Game, PastYear, Terms
from bristolbay.scenarios.play.score import score
from bristolbay.scenarios.season import SeasonSetup
from bristolbay.world.arrays import Array
from bristolbay.world.nature import draw_luck, make_nature, with_bycatch


def campaign_game(
    scenario: Scenario,
    strategy: str,
    seed: int,
    rule_set: RuleSet,
    terms: Terms,
    campaign: Campaign,
) -> Game:
    """The year after ``campaign.past``. Its luck is that of a study's first replicate."""
    block = Block(scenario, (strategy,), rule_set, seed, range(1), campaign.years)
    population, played = block.population(), len(campaign.past)
    for year in campaign.past:
        population.spawn(np.array(year.escapement)[:, None])
    luck = draw_luck(scenario, block.streams, played + 1)
    nature = make_nature(scenario, luck, population.run)
    if others := population.bycatch:
        for year in campaign.past:
            others.spawn(np.array(year.bycatch)[:, None])
        nature = with_bycatch(scenario, luck, nature, others.run)
    notes = scenario_warnings(scenario, JobOutline([strategy], [rule_set], years=campaign.years))
    first_year = scenario.study.first_year
    season = SeasonSetup(scenario, strategy, nature, first_year + played, seed, tuple(notes))
    return Game(season, rule_set, terms, campaign=campaign)


def years_so_far(game: Game) -> tuple[PastYear, ...]:
    """The campaign's years, up to and including this finished one."""
    outcome = game.outcome
    year = PastYear(
        run=tuple(outcome.run[:, 0].tolist()),
        escapement=tuple(outcome.escapement[:, 0].tolist()),
        score=float(score(game, outcome)[0]),
        undos=len(game.stepper.undos),
        bycatch=tuple(outcome.bycatch_escapement[:, 0].tolist()),
    )
    return (*(game.campaign.past if game.campaign else ()), year)


def next_year(game: Game) -> Game | None:
    """The game that follows a finished one, if its campaign has another year."""
    if not game.campaign or len(past := years_so_far(game)) >= game.campaign.years:
        return None
    season, campaign = game.setup, evolve(game.campaign, past=past)
    return campaign_game(
        season.scenario, season.strategy, season.seed, game.rule_set, game.terms, campaign
    )


def _block(game: Game) -> Block:
    """The campaign's years up to this one, as a study's first replicate."""
    season, years = game.setup, len(years_so_far(game))
    return Block(season.scenario, (season.strategy,), game.rule_set, season.seed, range(1), years)


def under_the_rule(game: Game) -> Outcome:
    """The same years with the rule in charge throughout: by (stock and) year."""
    outcome = run_block(_block(game))
    return outcome.map(lambda each: np.moveaxis(each[..., 0, 0], 0, -1))


def still_to_return(game: Game, escapements: Array) -> Array:
    """By stock, the fish that will come back after these escapements, by year and stock."""
    return np.asarray(runs_from(game, escapements)[len(escapements) :].sum(axis=0))


def runs_from(game: Game, escapements: Array) -> Array:
    """By year and stock: the runs from year 1 until the last of these spawners' young are back."""
    oldest = max(max(stock.years_to_return) for stock in game.scenario.stocks.values())
    population, runs = _block(game).population(), []
    for spawners in np.pad(escapements, ((0, oldest), (0, 0))):
        runs.append(population.run[:, 0])
        population.spawn(spawners[:, None])
    return np.array(runs)
