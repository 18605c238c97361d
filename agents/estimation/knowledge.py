"""What can be worked out on one morning from the messages received, and from nothing else."""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Protocol

import numpy as np
from attrs import frozen

from bristolbay.agents.estimation import outlook
from bristolbay.agents.estimation.tracker import Tracked, Tracker, believed_effort
from bristolbay.agents.messages import (
    CatchReport,
    EntryReport,
    Forecast,
    GoalRevision,
    IndexByStock,
    IndexReading,
    InRiverEstimate,
    TimingNotice,
    TowerCount,
    TrueState,
)
from bristolbay.agents.post import News
from bristolbay.world.arrays import Array, Sealed, sealed
from bristolbay.world.errors import InputError
from bristolbay.world.fishery import Fishery
from bristolbay.world.layout import Layout

TRACKED_SD = 0.35  # The log SD of the tracker's fish in the river, for weighing it against a test.


class WithheldError(InputError):
    """A player asked for help that the game does not allow."""


@frozen(eq=False)
class ErrorModel(Sealed):
    """How wrong one day's estimates were in rehearsal. See ``uncertainty``."""

    bias: Array  # By clue, part and stock: the weights of the log error's median.
    scale: Array  # Likewise, of the log of its spread.
    shape: Array  # By part and stock: the quantiles of errors, in SDs.
    correlation: Array  # By stock: between two parts' errors.


class Rehearsal(Protocol):
    """It comes from outside the bay, and holds nothing of any season."""

    def error_models(self, believed: Fishery) -> Sequence[ErrorModel]:
        """By day."""


@frozen(eq=False)
class Knowledge:
    """``news`` is public, and ``private`` reached this reader alone. Neither ever changes."""

    beliefs: Layout
    year: int
    width: int
    day: int
    news: News
    private: News
    tracker: Tracker | None  # None for a player who is given no estimates.
    rehearsal: Rehearsal

    @property
    def zeros(self) -> Array:
        return _zeros(self.width)

    def forecast(self, stock: int) -> Array:
        return np.asarray(self.news.all(Forecast)[0].run[stock])

    def goal(self, stock: int) -> GoalRevision:
        """The latest. It is all zeros for a stock that is not managed."""
        return self.news.all(GoalRevision, self.beliefs.stocks[stock])[-1]

    def counts(self, stock: int) -> tuple[TowerCount, ...]:
        return self.news.all(TowerCount, self.beliefs.stocks[stock])

    def count(self, stock: int) -> Array:
        counts = self.counts(stock)
        return counts[-1].to_date if counts else self.zeros

    def yesterday(self) -> CatchReport | None:
        return self.news.latest(CatchReport)

    def intercepted(self, stock: int) -> Array:
        beliefs, report, mortality = self.beliefs, self.yesterday(), self.zeros
        for area, rate in enumerate(beliefs.mortality.rates[:, stock].tolist()):
            if report and rate and beliefs.district_of[area] != beliefs.home[stock]:
                mortality = mortality - math.log1p(-rate) * believed_effort(beliefs, report)[area]
        return mortality

    def index(self) -> list[Array]:
        return [reading.index for reading in self.news.all(IndexReading)]

    def usual_share(self, stock: int, day: int) -> Array:
        """The mean arrival curve, slid by this year's timing where that has been told."""
        curve = self.beliefs.curves[stock]
        if notice := self.private.latest(TimingNotice, self.beliefs.stocks[stock]):
            slide = np.rint(notice.days_late).astype(int)
            return np.asarray(curve.take(day + 1 - slide, mode="clip"))
        return np.asarray(curve[min(max(day + 1, 0), len(curve) - 1), None].repeat(self.width))

    def usual_share_counted(self, stock: int) -> Array:
        """The share of the run whose count has usually come by this morning."""
        return self.usual_share(stock, self.day - self.beliefs.news_days[stock])

    def target(self, stock: int) -> Array:
        return np.asarray(self.goal(stock).goal * self.usual_share_counted(stock))

    def in_river(self, stock: int) -> Array:
        if truth := self.truth:
            return np.asarray(truth.left_district[stock] - self.count(stock))
        tracked, name = self._tracked.in_river[stock], self.beliefs.stocks[stock]
        if (test := self.news.latest(InRiverEstimate, name)) and self.beliefs.days_to_count[stock]:
            sd = self.beliefs.fishery.stocks[name].river_test_sd or 0
            tracked = tracked + TRACKED_SD**2 / (TRACKED_SD**2 + sd**2) * (test.fish - tracked)
        return np.asarray(tracked)

    def in_district(self, stock: int) -> Array:
        return np.asarray((self.truth or self._tracked).in_district[stock])

    def efficiency(self, stock: int) -> Array:
        if self.truth:
            return self.zeros + 1
        return np.asarray(self._tracked.efficiency[self.beliefs.home[stock]])

    def entered(self, stock: int) -> Array:
        return np.asarray(self._entered(days_ago=0)[stock])

    def to_come(self, stock: int) -> Array:
        return np.asarray((truth.to_come if (truth := self.truth) else self._to_come)[stock])

    @property
    def truth(self) -> TrueState | None:
        """What a perfectly informed reader was told this morning."""
        return self.private.latest(TrueState)

    def require_estimates(self) -> Tracker:
        if self.tracker is None:
            raise WithheldError("this game is played without estimates")
        return self.tracker

    @property
    def _tracked(self) -> Tracked:
        return self.require_estimates().estimate

    @cached_property
    def _to_come(self) -> Array:
        entered = self._entered(days_ago=0), self._entered(outlook.RECENT_DAYS)
        forecast, fishery = self.news.all(Forecast)[0].run, self.beliefs.fishery
        reading, sample = self.news.latest(IndexReading), self.news.latest(IndexByStock)
        to_date = reading.to_date if reading else self.zeros
        index = outlook.Offshore(self.index(), to_date, sample.to_date if sample else 0 * forecast)
        return sealed(outlook.to_come(fishery, self.day, forecast, entered, index))

    def _entered(self, days_ago: int) -> Array:
        day = max(self.day - days_ago, 0)
        if truths := self.private.all(TrueState):
            return truths[min(day, len(truths) - 1)].entered
        if reports := self.private.all(EntryReport):
            return reports[min(day, len(reports)) - 1].to_date if day else 0 * reports[0].to_date
        return self._tracked.entered[-1 - days_ago]


@lru_cache(maxsize=8)
def _zeros(width: int) -> Array:
    return sealed(np.zeros(width))
