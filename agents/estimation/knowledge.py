"""What can be worked out on a given morning from the messages received, and from nothing else."""

import numpy as np

from bristolbay.agents.estimation import outlook
from bristolbay.agents.estimation.tracker import Tracker
from bristolbay.agents.messages import (
    CatchReport,
    EntryReport,
    Forecast,
    GoalRevision,
    IndexReading,
    TimingNotice,
    TowerCount,
    TrueState,
)
from bristolbay.agents.post import Inbox
from bristolbay.world.arrays import Array
from bristolbay.world.layout import Layout


class Knowledge:
    """``news`` reaches every manager and the assessor; ``private`` reaches this reader alone."""

    def __init__(
        self, layout: Layout, news: Inbox, tracker: Tracker, width: int, year: int
    ) -> None:
        self.layout, self.news, self.private = layout, news, Inbox()
        self.width, self.year = width, year
        self.nothing = np.zeros(width)
        self._tracker = tracker
        self._to_come: dict[int, Array] = {}
        self._slides: dict[int, Array] = {}

    def forecast(self, stock: int) -> Array:
        return np.asarray(self.news.all(Forecast)[0].run[stock])

    def goal(self, stock: int) -> GoalRevision | None:
        return self.news.latest(GoalRevision, self.layout.stocks[stock])

    def counts(self, stock: int) -> list[TowerCount]:
        return self.news.all(TowerCount, self.layout.stocks[stock])

    def count(self, stock: int) -> Array:
        counts = self.counts(stock)
        return counts[-1].to_date if counts else self.nothing

    def yesterday(self) -> CatchReport | None:
        return self.news.latest(CatchReport)

    def intercepted(self, stock: int) -> Array:
        report, layout, mortality = self.yesterday(), self.layout, self.nothing
        for area, rate in enumerate(layout.assumed_mortality.rates[:, stock]):
            if report and rate and layout.district_of[area] != layout.home[stock]:
                mortality = mortality - np.log1p(-rate) / 24 * report.hours[area]
        return mortality

    def index(self) -> list[Array]:
        return [reading.index for reading in self.news.all(IndexReading)]

    def usual_share(self, stock: int, day: int) -> Array:
        """The mean arrival curve, slid by this year's timing where that has been told."""
        curve, slide = self.layout.curve[stock], self._slides.get(stock)
        if slide is None:
            notice = self.private.latest(TimingNotice, self.layout.stocks[stock])
            if not notice:
                return np.full(self.width, curve[min(max(day + 1, 0), len(curve) - 1)])
            slide = self._slides[stock] = np.rint(notice.days_late).astype(int)
        return np.asarray(curve.take(day + 1 - slide, mode="clip"))

    def in_river(self, stock: int, day: int) -> Array:
        if truth := self.private.latest(TrueState):
            return np.asarray(truth.left_district[stock] - self.count(stock))
        return np.asarray(self._tracker.on_morning_of(day).in_river[stock])

    def in_district(self, stock: int, day: int) -> Array:
        source = self.private.latest(TrueState) or self._tracker.on_morning_of(day)
        return np.asarray(source.in_district[stock])

    def efficiency(self, stock: int, day: int) -> Array:
        if self.private.latest(TrueState):
            return self.nothing + 1
        return np.asarray(self._tracker.on_morning_of(day).efficiency[stock])

    def entered(self, stock: int, day: int) -> Array:
        return np.asarray(self._entered(day)[stock])

    def to_come(self, stock: int, day: int) -> Array:
        if truth := self.private.latest(TrueState):
            return np.asarray(truth.to_come[stock])
        if day not in self._to_come:
            entered = self._entered(day), self._entered(max(day - outlook.RECENT_DAYS, 0))
            forecast = self.news.all(Forecast)[0].run
            fish = outlook.to_come(self.layout.fishery, day, forecast, entered, self.index())
            self._to_come = {day: fish}
        return np.asarray(self._to_come[day][stock])

    def _entered(self, day: int) -> Array:
        if truths := self.private.all(TrueState):
            return truths[day].entered
        if day and (reports := self.private.all(EntryReport)):
            return reports[min(day, len(reports)) - 1].to_date
        return self._tracker.on_morning_of(day).entered
