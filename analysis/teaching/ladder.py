"""The same seasons run again and again, with the sources of error added one at a time."""

import numpy as np
from attrs import frozen

from bristolbay.scenarios.century import Block, run_block
from bristolbay.scenarios.scenario import Scenario
from bristolbay.scenarios.staffing import hire
from bristolbay.world.arrays import Array

SEASONS = 500


@frozen(eq=False)
class Rung:
    """One stock's results, by season."""

    escapement: Array
    goal: Array
    lower: Array
    upper: Array
    run: Array

    def in_a_hundred(self, standing: str) -> int:
        """Seasons that end "below", "within" or "above" the goal range."""
        below, above = self.escapement < self.lower, self.escapement > self.upper
        seasons = {"below": below, "within": ~below & ~above, "above": above}[standing]
        return round(100 * float(seasons.mean()))

    @property
    def miss(self) -> float:
        """The median distance from the aim, as a share of it."""
        return float(np.median(np.abs(self.escapement / np.maximum(self.goal, 1) - 1)))


def rung(world: Scenario, rule: str, stock: str, seed: int) -> Rung:
    """Every rung with one seed meets the same runs."""
    outcome = run_block(Block(world, (world.strategy,), hire(world, rule), seed, range(SEASONS)))
    row = list(world.stocks).index(stock)
    return Rung(
        *(outcome[key][0, row, 0] for key in ("escapement", "goal", "lower", "upper", "run"))
    )
