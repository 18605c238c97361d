"""The department's estimate of the fish that no tower has counted yet.

Each morning it infers the fish in each district from yesterday's catch and hours, or from the
forecast and the timing curve where nobody fished. It follows the survivors upriver, and corrects
itself as their counts arrive. It reads nothing but messages.
"""

import numpy as np
from attrs import frozen

from bristolbay.agents.messages import CatchReport, Forecast, TowerCount
from bristolbay.agents.post import Inbox
from bristolbay.world.arrays import Array, total
from bristolbay.world.chart import Chart, caught_per_unit

MEMORY = 0.8  # The weight that yesterday's evidence keeps.
PRIOR_WEIGHT = 0.01  # The evidence, as a share of the run, that equals the forecast's weight.
LEAST_TELLING_RATE = 0.02  # At this harvest rate, the catch and the expectation weigh the same.
OLD_FISH_SHARE = 0.4  # How much of a surprise is put down to fish that were already there.


@frozen
class Estimate:
    """As of last night, by stock."""

    in_river: Array
    in_district: Array
    caught: Array
    entered: Array


class Tracker:
    def __init__(self, chart: Chart, inbox: Inbox) -> None:
        self._chart, self._inbox = chart, inbox
        self._estimates: list[Estimate] = []

    def on_morning_of(self, day: int) -> Estimate:
        """Worked out only when somebody asks, from the messages delivered by that morning."""
        if not self._estimates:
            self._start()
        while len(self._estimates) <= day:
            self._estimates.append(self._follow(len(self._estimates) - 1))
        return self._estimates[day]

    def _start(self) -> None:
        self._forecast = self._inbox.all(Forecast)[0].run
        nothing = np.zeros_like(self._forecast)
        self._prior = PRIOR_WEIGHT * self._forecast + 1
        self._staying = [nothing] * (self._chart.fishery.season.days_in_district - 1)
        self._left = [nothing]  # Believed to have left the district before each day.
        self._level, self._bias = _Ratio(self._prior), _Ratio(self._prior)
        self._estimates.append(Estimate(nothing, nothing, nothing, nothing))

    def _follow(self, day: int) -> Estimate:
        """Take in one day's fishing, and the counts that came with the next morning's news."""
        chart, report = self._chart, self._inbox.all(CatchReport)[day]
        usual = self._forecast * (chart.share_by(day) - chart.share_by(day - 1))[:, None]
        effort = report.hours / 24
        per_unit = caught_per_unit(chart.assumed_mortality.on_stocks(effort))
        effort = effort * report.share_bought
        share_caught = chart.assumed_mortality.on_stocks(effort) * per_unit

        new = usual * self._level.value
        present = total([new, *self._staying])
        surprise, trust = self._surprise(report, effort, present, per_unit)
        staying = [
            fish * np.minimum(surprise, 1 + OLD_FISH_SHARE * (surprise - 1))
            for fish in self._staying
        ]
        present = present * surprise
        new = np.maximum(present - total([0 * new, *staying]), 0)
        self._level.learn(trust * new, trust * usual)
        leaving, *self._staying = (fish * (1 - share_caught) for fish in (*staying, new))
        self._left.append(self._left[-1] + leaving)

        counted, in_river = self._check_against_counts(day)
        bias = self._bias.value
        in_district = bias * total([0 * new, *self._staying])
        caught = self._estimates[-1].caught + self._share_out(
            report, effort, present * bias * per_unit
        )
        in_river *= bias
        return Estimate(in_river, in_district, caught, counted + in_river + in_district + caught)

    def _surprise(
        self, report: CatchReport, effort: Array, present: Array, per_unit: Array
    ) -> tuple[Array, Array]:
        """By stock: its district's catch over the catch expected, and how far to trust that."""
        chart, home = self._chart, list(self._chart.home)
        expected = chart.by_district(chart.assumed_mortality.by_area(effort, present * per_unit))
        local = np.zeros_like(expected)
        for district, fish in zip(home, present, strict=True):
            local[district] += fish
        doubt = LEAST_TELLING_RATE * local + 1
        return ((report.fish + doubt) / (expected + doubt))[home], (expected / (expected + doubt))[
            home
        ]

    def _share_out(self, report: CatchReport, effort: Array, exposed: Array) -> Array:
        """Divide each district's catch among the stocks believed to be in it."""
        chart = self._chart
        expected = chart.by_district(chart.assumed_mortality.by_area(effort, exposed))
        scale = (report.fish / np.maximum(expected, 1e-9))[list(chart.district_of)]
        return np.asarray(exposed * chart.assumed_mortality.on_stocks(effort * scale))

    def _check_against_counts(self, day: int) -> tuple[Array, Array]:
        """Learn from the newest counts. Returns the count, and the belief not yet counted."""
        chart, first = self._chart, self._chart.fishery.season.days_in_district - 1
        counted, newest, believed = np.zeros((3, *self._forecast.shape))
        in_river = self._left[-1].copy()
        for stock, name in enumerate(chart.stocks):
            if (left := day - chart.news_days[stock]) >= first:
                count = self._inbox.all(TowerCount, name)[left - first]
                counted[stock], newest[stock] = count.to_date, count.fish
                believed[stock] = self._left[left + 1][stock] - self._left[left][stock]
                in_river[stock] -= self._left[left + 1][stock]
        self._bias.learn(newest, believed)
        return counted, in_river


class _Ratio:
    """What was found over what was expected, favouring recent days and starting from 1."""

    def __init__(self, prior: Array) -> None:
        self._prior, self.value = prior, np.ones_like(prior)
        self._found, self._expected = np.zeros((2, *prior.shape))

    def learn(self, found: Array, expected: Array) -> None:
        self._found = MEMORY * self._found + found
        self._expected = MEMORY * self._expected + expected
        self.value = (self._found + self._prior) / (self._expected + self._prior)
