"""How a finished game came out, and what was unusual in its season. Nothing is replayed."""

from collections.abc import Iterator

import numpy as np

from bristolbay.analysis.game.plain import Plain
from bristolbay.analysis.game.rivers import River, worst_first
from bristolbay.analysis.reporting.words import abbreviated, listed, plural
from bristolbay.scenarios.play.game import Game

NEAR_FORECAST = 0.1  # The log of a run over its forecast, within which it is as forecast.


def result(game: Game) -> Plain:
    """Whether the goals were met, and each river's season in a few sentences."""
    rivers = worst_first(game)
    met = sum(river.standing == "within" for river in rivers)
    if len(rivers) > 1:
        headline = f"You met {met or 'none'} of your {len(rivers)} goals."
    elif met:
        headline = "You met the goal."
    else:
        too = "few" if rivers[0].standing == "below" else "many"
        headline = f"You missed the goal. Too {too} fish went upriver."
    return {
        "headline": headline,
        "rivers": [
            {
                "name": river.name,
                "standing": river.standing,
                "outcome": _outcome(river),
                "season": " ".join([*_the_run(game, river), *_setbacks(game, river)]),
            }
            for river in rivers
        ],
        "warnings": [
            f"You used undo: having seen {game.spoken(undo.seen)}, you went back to "
            f"{game.spoken(undo.back_to)}."
            for undo in game.stepper.undos
        ],
    }


def _outcome(river: River) -> str:
    fish, goal = abbreviated(river.escapement), river.goal_range
    if fish in map(abbreviated, (river.lower, river.upper)):
        fish = f"{river.escapement:,.0f}"
    return f"{river.name}: {fish} fish escaped, {river.standing} the goal range of {goal}."


def timing(days_late: float) -> str:
    late = round(days_late)
    return f"{plural(abs(late), 'day')} {'late' if late > 0 else 'early'}" if late else "on time"


def days_on_limits(game: Game, stock: str) -> list[int]:
    """Those on which the stock's district was open, and a plant refused its fish."""
    layout, fishing = game.layout, game.record.fishing
    areas = layout.district_rows[layout.districts.index(game.scenario.stocks[stock].district)]
    refused = np.logical_and(fishing.on_limits, fishing.hours.any(axis=2))
    return np.flatnonzero(refused[:, areas, 0].any(axis=1)).tolist()


def _the_run(game: Game, river: River) -> Iterator[str]:
    nature, run = game.setup.nature, game.record.run[river.row, 0]
    if other := game.scenario.bycatch.get(river.name):
        yield f"The run of {river.name} was {abbreviated(run)} fish."
        yield f"A usual run is {abbreviated(other.typical_run)}."
        yield f"Nets set for other fish took {abbreviated(run - river.escapement)}."
        return
    forecast = nature.forecast[river.row, 0]
    error = np.log((run + 1) / (forecast + 1))
    size = (
        "close to" if abs(error) < NEAR_FORECAST else "larger than" if error > 0 else "smaller than"
    )
    yield (
        f"The {river.name} run was {abbreviated(run)} fish, {size} the forecast of "
        f"{abbreviated(forecast)}."
    )
    yield f"It came {timing(nature.days_late[river.row, 0])}."
    entries = nature.entries[river.row, :, 0]
    peak = game.spoken(int(entries.argmax()))
    yield f"Its biggest day, {peak}, brought {abbreviated(entries.max())}."


def _setbacks(game: Game, river: River) -> Iterator[str]:
    """Those that the run's size and dates do not show."""
    fishery = game.scenario
    if out := fishery.conditions.towers_out.get(river.name):
        first = game.spoken(out.days_in(fishery.season).start)
        yield f"The tower was washed out for {plural(out.days, 'day')} from {first}."
        yield "Each day's count was then a copy of the last real one."
    if river.name not in game.stocks:
        return
    if full := days_on_limits(game, river.name):
        yield f"The plants were full on {plural(len(full), 'day')}, and could not buy all the fish."
    runs, home = game.record.run[:, 0], fishery.stocks[river.name].district
    neighbours = [
        f"{name} (a run of {abbreviated(runs[row])})"
        for row, (name, stock) in enumerate(fishery.stocks.items())
        if stock.district == home and name != river.name
    ]
    if neighbours and fishery.errors.mixed_stocks:
        yield f"It shared the nets with {listed(neighbours)}."
