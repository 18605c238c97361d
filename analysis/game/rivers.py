"""How each of a player's rivers ended, of any species and under any manager."""

import numpy as np
from attrs import frozen

from bristolbay.agents.outcome import Outcome
from bristolbay.analysis.game.standing import standing
from bristolbay.analysis.reporting.words import goal_range
from bristolbay.scenarios.play.game import Game
from bristolbay.scenarios.play.score import rows_of_every_species


@frozen
class River:
    name: str
    row: int  # In the season's record.
    scored: bool  # Whether it is of the main species.
    run: float
    escapement: float
    aim: float
    lower: float
    upper: float

    @property
    def standing(self) -> str:
        return standing(self.escapement, self.lower, self.upper)

    @property
    def goal_range(self) -> str:
        return goal_range(self.lower, self.upper)


def rivers(game: Game, outcome: Outcome) -> list[River]:
    stocks = outcome.with_all_stocks(game.scenario)
    ends = stocks.run, stocks.escapement, stocks.goal, stocks.lower, stocks.upper
    return [
        River(name, row, name in game.stocks, *(float(each[row, 0]) for each in ends))
        for name, row in rows_of_every_species(game).items()
    ]


def worst_first(game: Game) -> list[River]:
    """All of them, as played. Too few spawners are worse than too many."""

    def rank(river: River) -> tuple[int, float]:
        off_the_aim = abs(np.log((river.escapement + 1) / (river.aim + 1)))
        return ("below", "above", "within").index(river.standing), -off_the_aim

    return sorted(rivers(game, game.outcome), key=rank)
