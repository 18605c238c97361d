"""What a manager or the assessor is handed each morning."""

from collections.abc import Mapping
from functools import cached_property, lru_cache

import numpy as np
from attrs import frozen

from bristolbay.agents.estimation.knowledge import Knowledge
from bristolbay.agents.messages import CatchReport
from bristolbay.agents.observation import Amount, Known, Named, Observation
from bristolbay.world.arrays import Array
from bristolbay.world.fishery import Area
from bristolbay.world.layout import Layout


@frozen(eq=False, repr=False)
class StockView(Known):
    """One stock, as far as it is known."""

    _index: int

    @property
    def name(self) -> str:
        """The stock's name."""
        return str(self._place)

    @property
    def district(self) -> str:
        """Its home district."""
        return self._knowledge.beliefs.fishery.stocks[self.name].district

    @property
    def news_age(self) -> int:
        """Days that a count takes after its fish leave the district; 0 is the next morning."""
        return self._knowledge.beliefs.news_days[self._index]

    @property
    def median_day(self) -> int:
        """The day by which half the run has usually arrived."""
        return self._knowledge.beliefs.median_day[self._index]

    @property
    def forecast(self) -> Amount:
        """The preseason forecast of the run."""
        return self._pick(self._knowledge.forecast(self._index))

    @property
    def projected(self) -> Amount:
        """The assessor's latest projection of the run."""
        return self._from_goal("projected", self._knowledge.forecast(self._index))

    @property
    def goal(self) -> Amount:
        """The escapement aimed at; 0 for a stock that is not managed."""
        return self._from_goal("goal", self._knowledge.nothing)

    @property
    def lower(self) -> Amount:
        """The lower end of the goal range."""
        return self._from_goal("lower", self._knowledge.nothing)

    @property
    def upper(self) -> Amount:
        """The upper end of the goal range."""
        return self._from_goal("upper", self._knowledge.nothing)

    @property
    def count(self) -> Amount:
        """The cumulative count received so far."""
        return self._pick(self._knowledge.count(self._index))

    @property
    def daily_counts(self) -> tuple[Amount, ...]:
        """The daily counts received so far, oldest first."""
        return tuple(self._pick(each.fish) for each in self._knowledge.counts(self._index))

    @property
    def target(self) -> Amount:
        """The count wanted by today: the goal times the usual curve, `news_age` days ago."""
        return self.goal * self.usual_share(self._knowledge.day - self.news_age)

    @property
    def in_river(self) -> Amount:
        """Estimated fish that have left the district and are not yet in the count."""
        return self._pick(self._knowledge.in_river(self._index))

    @property
    def in_district(self) -> Amount:
        """Estimated fish that stayed in the district overnight."""
        return self._pick(self._knowledge.in_district(self._index))

    @property
    def entered(self) -> Amount:
        """Estimated run to date: caught, counted or on their way."""
        return self._pick(self._knowledge.entered(self._index))

    @property
    def to_come(self) -> Amount:
        """Estimated fish yet to enter, today's included: a Bayesian update of size and timing."""
        return self._pick(self._knowledge.to_come(self._index))

    @property
    def intercepted(self) -> Amount:
        """The fishing mortality that other districts' openings put on it yesterday."""
        return self._pick(self._knowledge.intercepted(self._index))

    @property
    def efficiency(self) -> Amount:
        """How efficient its district's nets have proved, where 1 is as `rates` says."""
        return self._pick(self._knowledge.efficiency(self._index))

    def usual_share(self, day: int) -> Amount:
        """The share of the run that has usually arrived by the end of a day."""
        return self._pick(self._knowledge.usual_share(self._index, day))

    def _from_goal(self, name: str, otherwise: Array) -> Amount:
        revision = self._knowledge.goal(self._index)
        return self._pick(getattr(revision, name) if revision else otherwise)


@frozen(eq=False, repr=False)
class AreaView(Known):
    """An area that a manager can open."""

    _index: int
    _stocks: Mapping[str, StockView]

    @property
    def name(self) -> str:
        """The area's name: the key of its hours in a rule's answer."""
        return str(self._place)

    @property
    def special(self) -> bool:
        """Whether it is a special harvest area."""
        return bool(self._area.when_behind)

    @property
    def stocks(self) -> tuple[StockView, ...]:
        """The stocks for which it is opened."""
        return tuple(map(self._stocks.__getitem__, self._area.opens_for))

    @property
    def when_behind(self) -> tuple[StockView, ...]:
        """The stocks whose weakness calls for this special area."""
        return tuple(map(self._stocks.__getitem__, self._area.when_behind))

    @property
    def _area(self) -> Area:
        return self._knowledge.beliefs.areas[self.name]

    @property
    def rates(self) -> Mapping[str, float]:
        """The share of each stock that 24 hours are believed to catch."""
        return _rates(self._knowledge.beliefs)[self._index]

    @property
    def hours_yesterday(self) -> Amount:
        """The hours for which it was open yesterday."""
        report = self._knowledge.yesterday()
        return self._pick(report.hours[self._index] if report else self._knowledge.nothing)

    @property
    def on_limits(self) -> Amount:
        """Whether its fleet was on limits yesterday."""
        report = self._knowledge.yesterday()
        bought = report.share_bought[self._index] if report else self._knowledge.nothing + 1
        return self._pick(np.less(bought, 1))


@frozen(eq=False, repr=False)
class View(Observation):
    """What one district's manager, or the assessor, knows this morning."""

    @property
    def district(self) -> str | None:
        """The district being decided; None for the assessor."""
        return self._place

    @property
    def areas(self) -> tuple[AreaView, ...]:
        """The district's areas."""
        return self._areas

    @cached_property
    def _areas(self) -> tuple[AreaView, ...]:
        stocks = self.stocks
        return tuple(
            AreaView(self._knowledge, name, self._column, index, stocks)
            for index, (name, area) in enumerate(self._knowledge.beliefs.areas.items())
            if self._place in (None, area.district)
        )

    @property
    def stocks(self) -> Mapping[str, StockView]:
        """Every stock in the bay, by name."""
        return _stocks(self._knowledge, self._column)

    @property
    def catches(self) -> Mapping[str, tuple[Amount, ...]]:
        """Each district's daily catches up to yesterday, oldest first."""
        knowledge = self._knowledge
        reports = knowledge.news.all(CatchReport)
        by_district = {
            district: tuple(self._pick(report.fish[row]) for report in reports)
            for row, district in enumerate(knowledge.beliefs.districts)
        }
        return Named(by_district)

    @property
    def test_fishery(self) -> tuple[Amount, ...]:
        """The offshore index by day, oldest first; empty if there is no test fishery."""
        return tuple(map(self._pick, self._knowledge.index()))

    @property
    def days_in_district(self) -> int:
        """Days for which each day's arrivals can be fished."""
        return self._knowledge.beliefs.fishery.season.days_in_district

    @property
    def whole_days(self) -> bool:
        """Whether the scenario wants open-or-closed rules to open for whole days."""
        return self._knowledge.beliefs.fishery.errors.whole_day_openings


@lru_cache(maxsize=16)
def _rates(beliefs: Layout) -> list[Named[float]]:
    return [
        Named(zip(beliefs.stocks, row, strict=True)) for row in beliefs.mortality.rates.tolist()
    ]


@lru_cache(maxsize=2)
def _stocks(known: Knowledge, column: int | None) -> Named[StockView]:
    """Managers who know the same share them."""
    names = known.beliefs.stocks
    return Named({name: StockView(known, name, column, i) for i, name in enumerate(names)})
