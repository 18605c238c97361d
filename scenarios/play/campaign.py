"""Successive games, in which each year's escapements come back as later runs."""

import numpy as np
from attrs import evolve

from bristolbay.agents.bay import Outcome, RuleSet
from bristolbay.scenarios.century import Block, run_block
from bristolbay.scenarios.checks import Use, scenario_warnings
from bristolbay.scenarios.play.game import Campaign, Game, PastYear, Terms
from bristolbay.scenarios.play.score import score
from bristolbay.scenarios.scenario import Scenario
from bristolbay.scenarios.season import SeasonSetup
from bristolbay.world.nature import draw_luck, make_nature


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
    nature = make_nature(scenario, draw_luck(scenario, block.streams, played + 1), population.run)
    notes = tuple(scenario_warnings(scenario, Use([strategy], [rule_set], years=campaign.years)))
    season = SeasonSetup(
        scenario, strategy, nature, scenario.study.first_year + played, seed, notes
    )
    return Game(season, rule_set, terms, campaign=campaign)


def years_so_far(game: Game) -> tuple[PastYear, ...]:
    """The campaign's years, up to and including this finished one."""
    outcome = game.bay.finish()
    run, escapement = (tuple(outcome[name][:, 0].tolist()) for name in ("run", "escapement"))
    year = PastYear(run, escapement, float(score(game, outcome)[0]), len(game.stepper.undos))
    return (*(game.campaign.past if game.campaign else ()), year)


def next_year(game: Game) -> Game | None:
    """The game that follows a finished one, if its campaign has another year."""
    if not game.campaign or len(past := years_so_far(game)) >= game.campaign.years:
        return None
    season, campaign = game.setup, evolve(game.campaign, past=past)
    return campaign_game(
        season.scenario, season.strategy, season.seed, game.rule_set, game.terms, campaign
    )


def under_the_rule(game: Game) -> Outcome:
    """The same years with the rule in charge throughout: by (stock and) year."""
    season, years = game.setup, len(years_so_far(game))
    block = Block(season.scenario, (season.strategy,), game.rule_set, season.seed, range(1), years)
    return {name: np.moveaxis(each[..., 0, 0], 0, -1) for name, each in run_block(block).items()}
