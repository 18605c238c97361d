"""Processors' rules: the crew to hire, the pounds to buy, and what to make of them."""

from typing import Annotated

import numpy as np

from bristolbay.agents.rules.rule import Between, vectorised
from bristolbay.agents.views.observation import Amount
from bristolbay.agents.views.processor import ProcessorView

MOST_POUNDS = 1e30


@vectorised
def usual(
    view: ProcessorView, optimism: Annotated[float, Between(0, 100)] = 1.0
) -> dict[str, Amount]:
    """Hire on the forecast, buy all there is room for, and fill the cannery's orders (BBSRI 2015).

    It hires for ``optimism`` times the forecast.
    """
    plant, day, share = view.plant, view.day, 1.0
    if (crew := plant.crew) and not day:
        workers = crew.base + crew.per_million_fish * (optimism * view.forecast) / 1e6
        share = np.minimum(workers / crew.full, 1)
    canned = 0.0
    if day > view.day_of(plant.mix.canning_deadline):
        canned = np.maximum(plant.mix.least_canned - view.canned - view.hauled, 0)
    return {"crew": share, "limit": MOST_POUNDS, "canned": canned, "fillet": MOST_POUNDS}
