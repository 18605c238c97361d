"""Trying several plans side by side: on futures that fit what is known, or on the real fish."""

from collections.abc import Sequence

import numpy as np
from attrs import frozen

from bristolbay.agents.bay import Bay, Outcome
from bristolbay.agents.manager import Orders
from bristolbay.scenarios.belief import FUTURES, believe
from bristolbay.scenarios.play.game import Game, Hours
from bristolbay.world.arrays import Array
from bristolbay.world.nature import Nature

FUTURES_OF_A_SLOW_RULE = 50  # A rule that is not vectorised is called once for each.


@frozen
class Plan:
    """Some hours for some days, after which the rule takes over. No hours is the rule at once.

    In hindsight, the player's later hours can be kept in the rule's place.
    """

    hours: Hours
    days: int = 1
    then_as_played: bool = False


def what_if(game: Game, plans: Sequence[Plan]) -> Outcome:
    """The outcomes by (stock or the like,) plan and future. Every plan meets the same futures."""
    quick = all(rule.asks("vectorised") for rule in game.rule_set.everyone)
    size = FUTURES if quick else FUTURES_OF_A_SLOW_RULE
    hours: Orders = {day: turn.hours for day, turn in enumerate(game.turns)}
    futures = believe(game.knowledge, game.goals, hours, game.day, size)
    return _try(game, futures, [(game.day, plan) for plan in plans])


def in_hindsight(game: Game, trials: Sequence[tuple[int, Plan]]) -> Outcome:
    """The game as played up to each trial's day, then its plan, on the real fish: by trial."""
    return {name: each[..., 0] for name, each in _try(game, game.setup.nature, trials).items()}


def _try(game: Game, nature: Nature, trials: Sequence[tuple[int, Plan]]) -> Outcome:
    areas, days = list(game.bay.layout.areas), game.scenario.season.fishing_days
    played = np.reshape([[turn.hours[a] for a in areas] for turn in game.turns], (-1, len(areas)))
    hours = np.full((days, len(areas), len(trials)), np.nan)
    for column, (day, plan) in enumerate(trials):
        hours[:day, :, column] = played[:day]
        for area, given in plan.hours.items():
            row = areas.index(area)
            if plan.then_as_played:
                hours[: len(played), row, column] = played[:, row]
            hours[day : day + plan.days, row, column] = given

    side_by_side = nature.map(lambda array: np.tile(array, len(trials)))
    bay = Bay(game.scenario, side_by_side, [game.goals], game.rule_set, game.setup.year)
    for day, rows in enumerate(hours.repeat(nature.width, axis=-1)):
        bay.orders[day] = dict(zip(areas, rows, strict=True))
    return {
        name: each.reshape(*each.shape[:-1], len(trials), nature.width)
        for name, each in bay.finish().items()
    }


def stock_scores(outcome: Outcome) -> Array:
    """By stock: 100 for an escapement on its aim, or for sparing the whole of a smaller run.

    Above the aim it is 100 x aim / escapement; below, 100 x (escapement / aim) squared.
    """
    aim, escapement = np.minimum(outcome["goal"], outcome["run"]) + 1, outcome["escapement"] + 1
    return np.asarray(100 * np.minimum(aim / escapement, (escapement / aim) ** 2))


def score(game: Game, outcome: Outcome) -> Array:
    """The mean of the scores of the player's stocks."""
    return np.asarray(stock_scores(outcome)[stock_rows(game)].mean(axis=0))


def stock_rows(game: Game) -> list[int]:
    return [game.bay.layout.stocks.index(name) for name in game.stocks]
