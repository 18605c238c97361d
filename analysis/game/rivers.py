"""How each of a player's rivers ended, of any species and under any manager."""

import numpy as np
from attrs import frozen

from bristolbay.agents.outcome import Outcome
from bristolbay.analysis.game.judgement import other_species
from bristolbay.analysis.game.standing import standing
from bristolbay.analysis.reporting.words import goal_range
from bristolbay.scenarios.play.game import Game
from bristolbay.scenarios.play.score import stock_rows


@frozen
class River:
    name: str
    row: int  # In the season's record.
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


def main_rivers(game: Game, outcome: Outcome) -> list[River]:
    """Those of the species that is scored."""
    ends = outcome.run, outcome.escapement, outcome.goal, outcome.lower, outcome.upper
    return [
        River(name, row, *(float(each[row, 0]) for each in ends))
        for name, row in zip(game.stocks, stock_rows(game), strict=True)
    ]


def other_rivers(game: Game, outcome: Outcome) -> list[River]:
    """Those of the other species."""
    rivers = []
    for name, row in other_species(game).items():
        goal = game.scenario.bycatch[name].goal
        fish = float(outcome.bycatch_run[row, 0]), float(outcome.bycatch_escapement[row, 0])
        rivers.append(River(name, len(outcome.run) + row, *fish, goal.aim, goal.lower, goal.upper))
    return rivers


def worst_first(game: Game) -> list[River]:
    """All of them, as played. Too few spawners are worse than too many."""

    def rank(river: River) -> tuple[int, float]:
        off_the_aim = abs(np.log((river.escapement + 1) / (river.aim + 1)))
        return ("below", "above", "within").index(river.standing), -off_the_aim

    return sorted(main_rivers(game, game.outcome) + other_rivers(game, game.outcome), key=rank)
