"""*What if?* for the page: the player's plan beside a closure, part days and a whole day."""

import numpy as np

from bristolbay.scenarios.futures.plans import Plan
from bristolbay.scenarios.futures.what_if import prepare_what_if, what_if
from bristolbay.scenarios.play.game import Game, Hours
from bristolbay.scenarios.play.score import rows_of_every_species
from bristolbay.web.json_objects import Json
from bristolbay.world.errors import InputError

USUAL_PLANS = {"No fishing": 0.0, "All day": 24.0, "Half a day": 12.0, "Short opening": 6.0}
STEP_SECONDS = 0.1  # The longest for which a preparation means to hold up a move.


def _offered(game: Game, own: Hours) -> list[Json]:
    """Plans that the regulations would make the same are tried once."""
    if game.done:
        raise InputError("the season is over")
    plans: list[Json] = []
    for label, hours in USUAL_PLANS.items():
        lawful = game.as_announced(game.all_open(hours))
        if lawful not in [plan["hours"] for plan in plans]:
            plans.append({"label": label, "hours": lawful, "yours": False})
    yours = game.as_announced(game.all_open(0.0) | dict(own))
    if same := [plan for plan in plans if plan["hours"] == yours]:
        same[0]["yours"] = True
    else:
        plans.append({"label": "Your plan", "hours": yours, "yours": True})
    return sorted(plans, key=lambda plan: sum(plan["hours"].values()))


def prepare_plans(game: Game, own: Hours, days: int) -> bool:
    """Do a short step of the work of ``plans_tried``. True if there is more to do."""
    if game.done or "what-if" not in game.terms.aids:
        return False
    plans = [Plan(plan["hours"], days) for plan in _offered(game, own)]
    return prepare_what_if(game.stepper, plans, STEP_SECONDS)


def plans_tried(game: Game, own: Hours, days: int) -> Json:
    plans = _offered(game, own)
    results = what_if(game.stepper, [Plan(plan["hours"], days) for plan in plans])
    stocks = []
    for name, row in rows_of_every_species(game).items():
        summaries = [result.summary(row) for result in results]
        stocks.append(
            {
                "name": name,
                "lower": np.median([result.outcome.lower[row] for result in results]),
                "upper": np.median([result.outcome.upper[row] for result in results]),
                "quantiles": [
                    [each.low, each.lower_quartile, each.median, each.upper_quartile, each.high]
                    for each in summaries
                ],
                "below": [each.below for each in summaries],
                "above": [each.above for each in summaries],
                "catch": [each.median_catch for each in summaries],
            }
        )
    return {"plans": plans, "stocks": stocks, "futures": results[0].futures}
