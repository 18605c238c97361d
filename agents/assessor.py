"""The assessor: the preseason forecast, and the revision of goals that depend on the run.

Most goals are fixed. Two kinds are not (Cunningham et al. 2019): a goal that is a share of the
run, and one that steps up when the total run proves large. So the assessor first sets every goal
on the forecast, and sets it again whenever its method gives a new projection of the run.
"""

from collections.abc import Sequence

import numpy as np

from bristolbay.agents.clock import Clock, Phase, Process
from bristolbay.agents.decisions.readers import Reader
from bristolbay.agents.decisions.roles import Role, Seat
from bristolbay.agents.messages import BAY, Forecast, GoalRevision
from bristolbay.agents.post import Post
from bristolbay.agents.rules.rule import Memory, Rule
from bristolbay.agents.views.manager import View
from bristolbay.world.arrays import Array
from bristolbay.world.goals import Strategy, in_another_range

ASSESSOR = Role("assessor", Phase.ASSESS, View, "stock", "the run", left_out=np.nan)
LARGEST_RUN = 1e15


class Assessor:
    def __init__(
        self,
        method: Rule,
        reader: Reader,
        strategies: Sequence[Strategy],
        real_goals: Array | None,
        real_year: Array | None,
        memory: Memory | None,
    ) -> None:
        """The batch is divided evenly among ``strategies``, in order."""
        self._public, self._strategies, self._real_goals = reader.public, strategies, real_goals
        fishery = reader.public.beliefs.fishery
        self._forecast_is_true = not fishery.errors.run_size
        days = range(0) if self._forecast_is_true else reader.public.days
        stocks = dict.fromkeys(fishery.stocks, LARGEST_RUN)
        self.seat = Seat(ASSESSOR, None, stocks, method, reader, days, memory)
        goals = [each for strategy in strategies for each in strategy.goals.items()]
        self._moving_goals = {stock for stock, goal in goals if goal.depends_on_run}
        self._law, self._forecasts = fishery.regulations, dict[str, Array]()
        self._year = np.array(reader.public.year) if real_year is None else real_year
        self._latest: dict[str, GoalRevision] = {}

    def run(self, clock: Clock, post: Post, forecast: Array) -> Process:
        yield clock.at(0, Phase.ARRIVE)
        post.hand(Forecast(0, BAY, forecast.copy()), self._public)
        self._forecasts = dict(zip(self.seat.choices, forecast, strict=True))
        for stock, run in self._forecasts.items():
            goal = self._goal(stock, run, preseason=not self._forecast_is_true)
            self._announce(post, GoalRevision(0, stock, run, *goal))

        for day in self.seat.days:
            runs = yield from self.seat.decide(clock, post, day)
            gaps = np.isnan(runs)  # A method need not speak of every stock every day.
            missing = gaps.sum(axis=1).tolist()
            for row, stock in enumerate(self.seat.choices):
                if not missing[row]:
                    self._announce(post, self._revision(day, stock, runs[row]))
                elif missing[row] < runs.shape[1]:
                    self._announce(post, self._revision_of_some(day, stock, runs[row], gaps[row]))

    def goals_for(self, runs: Array) -> Array:
        """Aims, lower ends and upper ends, by stock, had these runs been known.

        Given the true runs, these are goals that no projection and no fishing can move.
        """
        by_stock = zip(self.seat.choices, runs, strict=True)
        return np.stack([self._goal(stock, run) for stock, run in by_stock], axis=1)

    def _announce(self, post: Post, revision: GoalRevision) -> None:
        self._latest[revision.subject] = revision
        post.hand(revision, self._public)

    def _revision(self, day: int, stock: str, run: Array) -> GoalRevision:
        if stock not in self._moving_goals:
            last = self._latest[stock]
            return GoalRevision(day, stock, run, last.goal, last.lower, last.upper)
        goal = self._goal(stock, run)
        return GoalRevision(day, stock, run, goal[0], goal[1], goal[2])

    def _revision_of_some(self, day: int, stock: str, run: Array, gaps: Array) -> GoalRevision:
        """Replicates with ``gaps`` have no new projection, and keep the goal that they had."""
        last, new = self._latest[stock], self._revision(day, stock, run)
        was = last.projected, last.goal, last.lower, last.upper
        now = new.projected, new.goal, new.lower, new.upper
        return GoalRevision(day, stock, *np.where(gaps, was, now))

    def _goal(self, stock: str, run: Array, preseason: bool = False) -> Array:
        """Rows of aim, lower end and upper end. They are 0 for a stock that is not managed."""
        rows, width = np.zeros((3, len(run))), len(run) // len(self._strategies)
        for number, strategy in enumerate(self._strategies):
            columns = slice(number * width, (number + 1) * width)
            if goal := strategy.goals.get(stock):
                rows[:, columns] = goal.for_run(run[columns], preseason)
                if strategy.real_goals and self._real_goals is not None:
                    real = self._real_goals[:, self._public.beliefs.stocks.index(stock), columns]
                    rows[:, columns] = _in_real_range(rows[:, columns], *real)
        return self._law.goal(stock, rows, self._forecasts, self._year) if self._law else rows


def _in_real_range(goal: Array, lower: Array, upper: Array) -> Array:
    """A real year's range, where it is known."""
    return np.where(upper > 0, in_another_range(goal, lower, upper), goal)
