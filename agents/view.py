"""What a rule is handed each morning.

Amounts are single numbers, or read-only arrays with one entry per replicate for a rule that is
declared vectorised.
"""

import datetime as dt
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

import numpy as np

from bristolbay.agents.estimation.knowledge import Knowledge
from bristolbay.agents.messages import CatchReport
from bristolbay.world.arrays import Array, read_only
from bristolbay.world.errors import unknown

T = TypeVar("T")
Amount = Any


class Morning:
    """The moment that a reader's views show, and the replicate they pick (None for all)."""

    __slots__ = ("column", "day", "knowledge", "notes")

    def __init__(self, knowledge: Knowledge, column: int | None) -> None:
        self.knowledge, self.column, self.day = knowledge, column, 0
        self.notes: list[str] = []

    def pick(self, amounts: Array) -> Amount:
        return read_only(amounts) if self.column is None else amounts.item(self.column)


class Named(Mapping[str, T]):
    """A read-only mapping that suggests the nearest name."""

    def __init__(self, kind: str, items: dict[str, T]) -> None:
        self._kind, self._items = kind, items

    def __getitem__(self, name: str) -> T:
        if name not in self._items:
            raise KeyError(unknown(self._kind, name, self._items))
        return self._items[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return repr(self._items)


class StockView:
    """One stock, as far as it is known."""

    __slots__ = ("_index", "_now")

    def __init__(self, now: Morning, index: int) -> None:
        self._now, self._index = now, index

    def __repr__(self) -> str:
        return f"<stock {self.name}>"

    @property
    def name(self) -> str:
        """The stock's name."""
        return self._now.knowledge.layout.stocks[self._index]

    @property
    def district(self) -> str:
        """Its home district."""
        return self._now.knowledge.layout.fishery.stocks[self.name].district

    @property
    def news_age(self) -> int:
        """Days that a count takes after its fish leave the district; 0 is the next morning."""
        return self._now.knowledge.layout.news_days[self._index]

    @property
    def median_day(self) -> int:
        """The day by which half the run has usually arrived."""
        return self._now.knowledge.layout.median_day[self._index]

    @property
    def forecast(self) -> Amount:
        """The preseason forecast of the run."""
        return self._now.pick(self._now.knowledge.forecast(self._index))

    @property
    def projected(self) -> Amount:
        """The assessor's latest projection of the run."""
        return self._from_goal("projected", self._now.knowledge.forecast(self._index))

    @property
    def goal(self) -> Amount:
        """The escapement aimed at; 0 for a stock that is not managed."""
        return self._from_goal("goal", self._now.knowledge.nothing)

    @property
    def lower(self) -> Amount:
        """The lower end of the goal range."""
        return self._from_goal("lower", self._now.knowledge.nothing)

    @property
    def upper(self) -> Amount:
        """The upper end of the goal range."""
        return self._from_goal("upper", self._now.knowledge.nothing)

    @property
    def count(self) -> Amount:
        """The cumulative count received so far."""
        return self._now.pick(self._now.knowledge.count(self._index))

    @property
    def daily_counts(self) -> tuple[Amount, ...]:
        """The daily counts received so far, oldest first."""
        return tuple(self._now.pick(each.fish) for each in self._now.knowledge.counts(self._index))

    @property
    def target(self) -> Amount:
        """The count wanted by today: the goal times the usual curve, `news_age` days ago."""
        return self.goal * self.usual_share(self._now.day - self.news_age)

    @property
    def in_river(self) -> Amount:
        """Estimated fish that have left the district and are not yet in the count."""
        return self._now.pick(self._now.knowledge.in_river(self._index, self._now.day))

    @property
    def in_district(self) -> Amount:
        """Estimated fish that stayed in the district overnight."""
        return self._now.pick(self._now.knowledge.in_district(self._index, self._now.day))

    @property
    def entered(self) -> Amount:
        """Estimated run to date: caught, counted or on their way."""
        return self._now.pick(self._now.knowledge.entered(self._index, self._now.day))

    @property
    def to_come(self) -> Amount:
        """Estimated fish yet to enter, today's included: a Bayesian update of size and timing."""
        return self._now.pick(self._now.knowledge.to_come(self._index, self._now.day))

    @property
    def intercepted(self) -> Amount:
        """The fishing mortality that other districts' openings put on it yesterday."""
        return self._now.pick(self._now.knowledge.intercepted(self._index))

    @property
    def efficiency(self) -> Amount:
        """How efficient its district's nets have proved, where 1 is as `rates` says."""
        return self._now.pick(self._now.knowledge.efficiency(self._index, self._now.day))

    def usual_share(self, day: int) -> Amount:
        """The share of the run that has usually arrived by the end of a day."""
        return self._now.pick(self._now.knowledge.usual_share(self._index, day))

    def _from_goal(self, name: str, otherwise: Array) -> Amount:
        revision = self._now.knowledge.goal(self._index)
        return self._now.pick(getattr(revision, name) if revision else otherwise)


class AreaView:
    """An area that a manager can open."""

    __slots__ = ("_index", "_name", "_now", "_stocks", "_when_behind")

    def __init__(self, now: Morning, name: str, stocks: Mapping[str, StockView]) -> None:
        self._now, self._name, area = now, name, now.knowledge.layout.areas[name]
        self._stocks = tuple(stocks[each] for each in area.opens_for)
        self._when_behind = tuple(stocks[each] for each in area.when_behind)
        self._index = list(now.knowledge.layout.areas).index(name)

    def __repr__(self) -> str:
        return f"<area {self.name}>"

    @property
    def name(self) -> str:
        """The area's name: the key of its hours in a rule's answer."""
        return self._name

    @property
    def special(self) -> bool:
        """Whether it is a special harvest area."""
        return bool(self._when_behind)

    @property
    def stocks(self) -> tuple[StockView, ...]:
        """The stocks for which it is opened."""
        return self._stocks

    @property
    def when_behind(self) -> tuple[StockView, ...]:
        """The stocks whose weakness calls for this special area."""
        return self._when_behind

    @property
    def rates(self) -> Mapping[str, float]:
        """The share of each stock that 24 hours are believed to catch."""
        layout = self._now.knowledge.layout
        rates = layout.assumed_mortality.rates[self._index].tolist()
        return Named("stock", dict(zip(layout.stocks, rates, strict=True)))

    @property
    def hours_yesterday(self) -> Amount:
        """The hours for which it was open yesterday."""
        report = self._now.knowledge.yesterday()
        return self._now.pick(report.hours[self._index] if report else self._now.knowledge.nothing)

    @property
    def on_limits(self) -> Amount:
        """Whether its fleet was on limits yesterday."""
        report = self._now.knowledge.yesterday()
        bought = report.share_bought[self._index] if report else self._now.knowledge.nothing + 1
        return self._now.pick(np.less(bought, 1))


class View:
    """What one district's manager, or the assessor, knows this morning."""

    __slots__ = ("_areas", "_district", "_now", "_stocks")

    def __init__(self, now: Morning, district: str | None) -> None:
        layout = now.knowledge.layout
        self._now, self._district = now, district
        self._stocks = Named("stock", {s: StockView(now, i) for i, s in enumerate(layout.stocks)})
        names = layout.areas_in(district) if district else layout.areas
        self._areas = tuple(AreaView(now, name, self._stocks) for name in names)

    def __repr__(self) -> str:
        return f"<view of {self.district or 'the bay'} on {self.date}>"

    @property
    def day(self) -> int:
        """Days since the season's first."""
        return self._now.day

    @property
    def date(self) -> dt.date:
        """Today's date."""
        return self._now.knowledge.layout.fishery.season.date(self.day, self._now.knowledge.year)

    @property
    def district(self) -> str | None:
        """The district being decided; None for the assessor."""
        return self._district

    @property
    def areas(self) -> tuple[AreaView, ...]:
        """The district's areas."""
        return self._areas

    @property
    def stocks(self) -> Mapping[str, StockView]:
        """Every stock in the bay, by name."""
        return self._stocks

    @property
    def catches(self) -> Mapping[str, tuple[Amount, ...]]:
        """Each district's daily catches up to yesterday, oldest first."""
        knowledge = self._now.knowledge
        reports = knowledge.news.all(CatchReport)
        by_district = {
            district: tuple(self._now.pick(report.fish[row]) for report in reports)
            for row, district in enumerate(knowledge.layout.districts)
        }
        return Named("district", by_district)

    @property
    def test_fishery(self) -> tuple[Amount, ...]:
        """The offshore index by day, oldest first; empty if there is no test fishery."""
        return tuple(map(self._now.pick, self._now.knowledge.index()))

    @property
    def days_in_district(self) -> int:
        """Days for which each day's arrivals can be fished."""
        return self._now.knowledge.layout.fishery.season.days_in_district

    @property
    def whole_days(self) -> bool:
        """Whether the scenario wants open-or-closed rules to open for whole days."""
        return self._now.knowledge.layout.fishery.errors.whole_day_openings

    def note(self, text: object) -> None:
        """Leave a note beside today's decision, for `replay` and `events.csv`."""
        self._now.notes.append(str(text))
