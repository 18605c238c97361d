"""A game's score: how near each of the player's stocks ended to its aim."""

import numpy as np

from bristolbay.agents.outcome import Outcome
from bristolbay.scenarios.play.game import Game
from bristolbay.world.arrays import Array


def stock_scores(outcome: Outcome) -> Array:
    """By stock: 100 for an escapement on its aim, or for sparing the whole of a smaller run.

    Above the aim it is 100 x aim / escapement; below, 100 x (escapement / aim) squared.
    """
    aim, escapement = np.minimum(outcome.goal, outcome.run) + 1, outcome.escapement + 1
    return np.asarray(100 * np.minimum(aim / escapement, (escapement / aim) ** 2))


def score(game: Game, outcome: Outcome) -> Array:
    """The mean of the scores of the player's stocks."""
    return np.asarray(stock_scores(outcome)[stock_rows(game)].mean(axis=0))


def stock_rows(game: Game) -> list[int]:
    return [game.layout.stocks.index(name) for name in game.stocks]


def rows_of_every_species(game: Game) -> dict[str, int]:
    """The player's scored stocks, then any other species', with their rows among all stocks."""
    stocks, districts = game.scenario.all_stocks, game.terms.districts
    others = [name for name in game.scenario.bycatch if stocks[name].district in districts]
    return {name: list(stocks).index(name) for name in (*game.stocks, *others)}
