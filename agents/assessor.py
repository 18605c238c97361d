"""The assessor: the preseason forecast, and the revision of goals that depend on the run."""

from collections.abc import Sequence

import numpy as np

from bristolbay.agents.clock import Clock, Phase, Process
from bristolbay.agents.estimation.knowledge import Knowledge
from bristolbay.agents.messages import BAY, Forecast, GoalRevision, Note
from bristolbay.agents.post import Inbox, Post
from bristolbay.agents.rules.rule import Adviser, Memory, Rule
from bristolbay.world.arrays import Array
from bristolbay.world.goals import Strategy


class Assessor:
    def __init__(
        self,
        method: Rule,
        knowledge: Knowledge,
        strategies: Sequence[Strategy],
        memory: Memory | None,
    ) -> None:
        """The batch is divided evenly among ``strategies``, in order."""
        self.knowledge, self._strategies = knowledge, strategies
        self._adviser = Adviser(method, knowledge, None, memory)

    def run(self, clock: Clock, post: Post, forecast: Array, processors: list[Inbox]) -> Process:
        layout = self.knowledge.layout
        yield clock.at(0, Phase.ARRIVE)
        news = Forecast(0, BAY, forecast)
        post.hand(news, self.knowledge.news)
        for processor in processors:
            processor.put(news)

        uncertain = layout.fishery.errors.run_size
        for stock, run in zip(layout.stocks, forecast, strict=True):
            self._set_goal(post, 0, stock, run, preseason=uncertain)
        for day in range(layout.fishery.season.fishing_days if uncertain else 0):
            yield clock.at(day, Phase.ASSESS)
            runs = self._adviser.ask(day, "stock", layout.stocks, most=1e15, blank=np.nan)
            for text in self._adviser.notes:
                post.log(Note(day, "assessor", text))
            for row, stock in enumerate(layout.stocks):
                if stock in self._adviser.answered:
                    self._set_goal(post, day, stock, runs[row])

    def _set_goal(
        self, post: Post, day: int, stock: str, run: Array, preseason: bool = False
    ) -> None:
        rows = np.zeros((4, len(run)))
        rows[0], width = run, len(run) // len(self._strategies)
        for number, strategy in enumerate(self._strategies):
            columns = slice(number * width, (number + 1) * width)
            if goal := strategy.goals.get(stock):
                rows[1:, columns] = goal.for_run(run[columns], preseason)
        if last := self.knowledge.news.latest(GoalRevision, stock):
            rows = np.where(
                np.isnan(run), [last.projected, last.goal, last.lower, last.upper], rows
            )
        post.hand(GoalRevision(day, stock, *rows), self.knowledge.news)
