"""A finished season's separate outcomes, beside the rule's and a perfectly informed manager's."""

from collections.abc import Callable, Iterable, Iterator

from bristolbay.agents.outcome import Outcome
from bristolbay.analysis.game.judgement import benchmarks, in_districts
from bristolbay.analysis.game.news import buyers, plant_name
from bristolbay.analysis.game.plain import Plain
from bristolbay.analysis.game.rivers import rivers
from bristolbay.analysis.reporting.words import abbreviated
from bristolbay.scenarios.play.game import Game
from bristolbay.scenarios.play.score import score

CAPTION = (
    "The same fish under three managers: you, the rule that gave you advice, and one who can see "
    "where every fish is. The score is 100 when escapement is right on the aim. Catch earns no "
    "points, and can include fish bound for other rivers. A day on limits is one on which the "
    "plants were too full to buy every fish."
)
COLUMNS = {"you": "You", "rule": "The rule", "perfect": "Seeing every fish"}


def scorecard(game: Game) -> Plain:
    """Rows of a group, a label, a goal, and a cell for each of the three managers."""
    outcomes = benchmarks(game)
    seasons = [outcomes[who] for who in COLUMNS]
    scores = [float(score(game, each)[0]) for each in seasons]
    rows = [*_spawners(game, seasons), *_fleets(game, seasons), *_plants(game, seasons)]
    return {
        "caption": CAPTION,
        "columns": list(COLUMNS.values()),
        "scores": dict(zip(COLUMNS, scores, strict=True)),
        "rows": [*rows, _row("Score", "Score", scores, _whole)],
    }


def _row(
    group: str, label: str, values: Iterable[float], text: Callable[..., str] = abbreviated
) -> Plain:
    cells = [{"value": float(value), "text": text(value), "standing": ""} for value in values]
    return {"group": group, "label": label, "goal": "", "cells": cells}


def _whole(number: float) -> str:
    return f"{number:.0f}"


def _dollars(amount: float) -> str:
    return f"${abbreviated(amount)}"


def _spawners(game: Game, seasons: list[Outcome]) -> Iterator[Plain]:
    for ends in zip(*(rivers(game, each) for each in seasons), strict=True):
        name = ends[0].name
        group, label = ("Spawners", f"{name} escapement") if ends[0].scored else ("Kings", name)
        row = _row(group, label, [river.escapement for river in ends])
        for cell, river in zip(row["cells"], ends, strict=True):
            cell["standing"] = river.standing
        yield row | {"goal": ends[0].goal_range}


def _fleets(game: Game, seasons: list[Outcome]) -> Iterator[Plain]:
    layout = game.layout
    catches = [in_districts(game, each, "district_catch") for each in seasons]
    yield _row("Fleets", "Your fleet's catch", catches)
    for gear in game.scenario.gears:
        rows = [layout.gear_places.index((district, gear)) for district in game.terms.districts]
        if game.scenario.market:
            incomes = [each.gear_income[rows, 0].sum() for each in seasons]
            yield _row("Fleets", f"{gear.capitalize()} fleet's income", incomes, _dollars)
        else:
            fish = [each.gear_catch[rows, 0].sum() for each in seasons]
            yield _row("Fleets", f"{gear.capitalize()} fleet's catch", fish)
    if game.scenario.market and not game.scenario.gears:
        prices = [each.ex_vessel[0] / max(each.district_catch.sum(), 1) for each in seasons]
        incomes = [price * fish for price, fish in zip(prices, catches, strict=True)]
        yield _row("Fleets", "Your fleet's income", incomes, _dollars)
    closed = [in_districts(game, each, "closed_days") for each in seasons]
    yield _row("Fleets", "Closed days", closed, _whole)


def _plants(game: Game, seasons: list[Outcome]) -> Iterator[Plain]:
    """A plant's figures cover all the districts in which it buys."""
    for name in buyers(game):
        bought = [pounds_bought(game, each, name) for each in seasons]
        yield _row("Plants", f"{plant_name(game, name)}, lb bought", bought)
    on_limits = [each.days_on_limits[0] for each in seasons]
    yield _row("Plants", "Days on limits, whole bay", on_limits, _whole)


def pounds_bought(game: Game, outcome: Outcome, processor: str) -> float:
    return float(outcome.processor_pounds[list(game.scenario.processors).index(processor), 0])
