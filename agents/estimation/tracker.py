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
from bristolbay.world.layout import Layout, caught_per_unit

MEMORY = 0.7  # The weight that yesterday's evidence keeps.
PRIOR_WEIGHT = 0.02  # The evidence, as a share of the run, that equals the forecast's weight.
LEAST_INFORMATIVE_RATE = 0.02  # At this harvest rate, the catch and the expectation weigh the same.
OLD_FISH_SHARE = 0.7  # How much of a pleasant surprise is put down to fish already there.
EFFICIENCY_MEMORY, EFFICIENCY_WEIGHT = 0.95, 0.01  # As above; the nets change more slowly.
EFFICIENCY_RANGE = (0.4, 2.5)


@frozen
class Estimate:
    """As of last night, by stock."""

    in_river: Array
    in_district: Array
    caught: Array
    entered: Array
    efficiency: Array


class Tracker:
    def __init__(self, layout: Layout, inbox: Inbox) -> None:
        self._layout, self._inbox, self._home = layout, inbox, list(layout.home)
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
        self._staying = [nothing] * (self._layout.fishery.season.days_in_district - 1)
        self._left = [nothing]  # Believed to have left the district before each day.
        self._trust: list[Array] = []  # How far each day's belief rests on a catch.
        self._level = _Ratio(PRIOR_WEIGHT * self._forecast + 1, MEMORY)
        self._bias = _Ratio(PRIOR_WEIGHT * self._forecast + 1, MEMORY)
        prior = EFFICIENCY_WEIGHT * self._by_home(self._forecast) + 1
        self._efficiency = _Ratio(prior, EFFICIENCY_MEMORY)
        self._estimates.append(Estimate(nothing, nothing, nothing, nothing, nothing + 1))

    def _follow(self, day: int) -> Estimate:
        """Take in one day's fishing, and the counts that came with the next morning's news."""
        layout, report = self._layout, self._inbox.all(CatchReport)[day]
        mortality = layout.assumed_mortality
        usual = self._forecast * (layout.share_by(day) - layout.share_by(day - 1))[:, None]
        per_unit = caught_per_unit(mortality.on_stocks(report.hours / 24))
        effort = report.hours / 24 * report.share_bought
        survival = 1 - mortality.on_stocks(effort) * per_unit

        present = total([usual * self._level.value, *self._staying])
        surprise, trust = self._surprise(report, effort, present, per_unit)
        for_old_fish = np.minimum(surprise, 1 + OLD_FISH_SHARE * (surprise - 1))
        staying, present = [fish * for_old_fish for fish in self._staying], present * surprise
        new = np.maximum(present - total([0 * usual, *staying]), 0)
        self._level.learn(trust * new, trust * usual)
        leaving, *self._staying = (fish * survival for fish in (*staying, new))
        self._left.append(self._left[-1] + leaving)
        self._trust.append(trust)

        counted, uncounted = self._check_against_counts(day)
        bias = self._bias.value
        in_river, in_district = bias * uncounted, bias * total([0 * usual, *self._staying])
        caught = self._share_out(report, effort, present * bias * per_unit)
        caught += self._estimates[-1].caught
        efficiency = self._efficiency.value.clip(*EFFICIENCY_RANGE)[self._home]
        entered = counted + in_river + in_district + caught
        return Estimate(in_river, in_district, caught, entered, efficiency)

    def _by_home(self, by_stock: Array) -> Array:
        sums = np.zeros((len(self._layout.districts), by_stock.shape[1]))
        for district, fish in zip(self._home, by_stock, strict=True):
            sums[district] += fish
        return sums

    def _surprise(
        self, report: CatchReport, effort: Array, present: Array, per_unit: Array
    ) -> tuple[Array, Array]:
        """By stock: its district's catch over the catch expected, and how far to trust that."""
        layout, doubt = self._layout, LEAST_INFORMATIVE_RATE * self._by_home(present) + 1
        expected = layout.by_district(layout.assumed_mortality.by_area(effort, present * per_unit))
        surprise, trust = (report.fish + doubt) / (expected + doubt), expected / (expected + doubt)
        return surprise[self._home], trust[self._home]

    def _share_out(self, report: CatchReport, effort: Array, exposed: Array) -> Array:
        """Divide each district's catch among the stocks believed to be in it."""
        layout = self._layout
        expected = layout.by_district(layout.assumed_mortality.by_area(effort, exposed))
        scale = (report.fish / np.maximum(expected, 1e-9))[list(layout.district_of)]
        return np.asarray(exposed * layout.assumed_mortality.on_stocks(effort * scale))

    def _check_against_counts(self, day: int) -> tuple[Array, Array]:
        """Learn from the newest counts. Returns the count, and the belief not yet counted."""
        layout, first = self._layout, self._layout.fishery.season.days_in_district - 1
        counted, newest, believed, trust = np.zeros((4, *self._forecast.shape))
        uncounted = self._left[-1].copy()
        for stock, name in enumerate(layout.stocks):
            if (left := day - layout.news_days[stock]) >= first:
                count = self._inbox.all(TowerCount, name)[left - first]
                counted[stock], newest[stock] = count.to_date, count.fish
                believed[stock] = self._left[left + 1][stock] - self._left[left][stock]
                trust[stock] = self._trust[left][stock]
                uncounted[stock] -= self._left[left + 1][stock]
        self._bias.learn(newest, believed)
        # More fish at the towers than the catches implied means that the nets are less efficient.
        self._efficiency.learn(self._by_home(trust * believed), self._by_home(trust * newest))
        return counted, uncounted


class _Ratio:
    """One sum over another, favouring recent days and starting from 1."""

    def __init__(self, prior: Array, memory: float) -> None:
        self._prior, self._memory, self.value = prior, memory, np.ones_like(prior)
        self._top, self._bottom = np.zeros((2, *prior.shape))

    def learn(self, top: Array, bottom: Array) -> None:
        self._top = self._memory * self._top + top
        self._bottom = self._memory * self._bottom + bottom
        self.value = (self._top + self._prior) / (self._bottom + self._prior)
