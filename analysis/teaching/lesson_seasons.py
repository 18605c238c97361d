"""The same seasons run again and again, with the sources of error added one at a time."""

from attrs import frozen

from bristolbay.analysis.indicators import formulas
from bristolbay.scenarios.blocks import RunOptions, joined, run_jobs
from bristolbay.scenarios.century import Block, run_block
from bristolbay.scenarios.rule_loading import load_rules
from bristolbay.scenarios.scenario import Scenario
from bristolbay.world.arrays import Array

SEASONS = 500


@frozen(eq=False)
class StockResults:
    """One stock's results, by season."""

    escapement: Array
    goal: Array
    lower: Array
    upper: Array
    run: Array

    def in_a_hundred(self, standing: str) -> int:
        """Seasons that end "below", "within" or "above" the goal range."""
        seasons = formulas.against_range(self.escapement, self.lower, self.upper)[standing]
        return round(100 * float(seasons.mean()))

    @property
    def distance(self) -> float:
        """The median distance from the goal, as a share of it."""
        return formulas.median(formulas.distance_from_goal(self.escapement, self.goal))


def stock_results(world: Scenario, rule: str, stock: str, seed: int) -> StockResults:
    """One step of a lesson. With the same seed, every step meets the same runs."""
    job = Block(world, (world.strategy,), load_rules(world, rule), seed, range(SEASONS))
    (outcome,) = map(joined, run_jobs([job], RunOptions(workers=1), run_block))
    row = list(world.stocks).index(stock)
    return StockResults(
        *(outcome[key][0, row, 0] for key in ("escapement", "goal", "lower", "upper", "run"))
    )
