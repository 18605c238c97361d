"""What a manager or the assessor is handed each morning."""

from collections.abc import Mapping
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from attrs import frozen

from bristolbay.agents.decisions import law
from bristolbay.agents.decisions.provisions import Provision
from bristolbay.agents.estimation import run_size
from bristolbay.agents.estimation.knowledge import Knowledge
from bristolbay.agents.estimation.uncertainty import IN_DISTRICT, IN_RIVER, TO_COME, uncertainty
from bristolbay.agents.messages import CatchReport, IndexByStock, InRiverEstimate, Opening
from bristolbay.agents.views import prospects
from bristolbay.agents.views.gears import BycatchView, GearView
from bristolbay.agents.views.observation import Amount, BaseView, Named, Observation
from bristolbay.world.arrays import Array
from bristolbay.world.errors import InputError
from bristolbay.world.fishery import Area
from bristolbay.world.gears import saturating
from bristolbay.world.layout import Layout


@frozen(eq=False, repr=False)
class StockView(BaseView):
    """One stock, as far as it is known."""

    _index: int

    @property
    def name(self) -> str:
        """The stock's name."""
        return str(self._place)

    @property
    def district(self) -> str:
        """Its home district."""
        beliefs = self._knowledge.beliefs
        return beliefs.districts[beliefs.home[self._index]]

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
        return self._pick(self._knowledge.goal(self._index).projected)

    @property
    def goal(self) -> Amount:
        """The escapement aimed at; 0 for a stock that is not managed."""
        return self._pick(self._knowledge.goal(self._index).goal)

    @property
    def lower(self) -> Amount:
        """The lower end of the goal range."""
        return self._pick(self._knowledge.goal(self._index).lower)

    @property
    def upper(self) -> Amount:
        """The upper end of the goal range."""
        return self._pick(self._knowledge.goal(self._index).upper)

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
        return self._pick(self._knowledge.target(self._index))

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

    @property
    def tower_out(self) -> bool:
        """Whether the latest count only repeats an earlier day's, because the tower is out."""
        counts = self._knowledge.counts(self._index)
        return bool(counts and counts[-1].tower_out)

    @property
    def river_test(self) -> tuple[Amount, ...]:
        """Its in-river test fishery's estimates, oldest first. `in_river` allows for the latest."""
        tests = self._knowledge.news.all(InRiverEstimate, self.name)
        return tuple(self._pick(each.fish) for each in tests)

    @property
    def test_fishery(self) -> tuple[Amount, ...]:
        """Its points of the offshore index in each genetic sample, oldest first."""
        samples = self._knowledge.news.all(IndexByStock)
        return tuple(self._pick(each.points[self._index]) for each in samples)

    def usual_share(self, day: int) -> Amount:
        """The share of the run that has usually arrived by the end of a day."""
        return self._pick(self._knowledge.usual_share(self._index, day))

    def run_by_regression(self) -> Amount:
        """Its run, by the estimator of `bristolbay forecast` on the catches, counts and index."""
        self._knowledge.require_estimates()
        return self._pick(run_size.stocks_runs(self._knowledge)[self._index])

    def in_river_quantile(self, share: float) -> Amount:
        """The fish in the river, at a quantile: 0.1 and 0.9 are the ends of an 80% range."""
        return self._quantile(IN_RIVER, share)

    def in_district_quantile(self, share: float) -> Amount:
        """Likewise, the fish that stayed in the district overnight."""
        return self._quantile(IN_DISTRICT, share)

    def to_come_quantile(self, share: float) -> Amount:
        """Likewise, the fish yet to enter."""
        return self._quantile(TO_COME, share)

    def chance_below(self, hours: Mapping[str, Any], days: int | None = None) -> Amount:
        """The chance of ending below the range if `hours` by area are kept up, or last `days`."""
        return self._pick(prospects.chance_below(self._knowledge, self._index, hours, days))

    def _quantile(self, part: int, share: float) -> Amount:
        if not 0 < share < 1:
            raise InputError(f"a quantile is between 0 and 1, such as 0.9, not {share!r:.20}")
        return self._pick(uncertainty(self._knowledge).quantile(part, self._index, share))


@frozen(eq=False, repr=False)
class AreaView(BaseView):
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
    def may_open(self) -> Amount:
        """Whether the regulations allow an opening to be announced this morning."""
        return self._pick(self._most_hours > 0)

    @property
    def allowed_hours(self) -> Amount:
        """The most hours that they allow to any gear."""
        return self._pick(self._most_hours)

    @property
    def allowed_by_gear(self) -> Mapping[str, Amount]:
        """The most hours that they allow to each gear; empty if the bay has none."""
        most = law.today(self._knowledge).most_hours[self._index]
        gears = enumerate(self._knowledge.beliefs.fishery.gears)
        return Named({g: self._pick(most[n]) for n, g in gears})

    @property
    def _most_hours(self) -> Array:
        return np.asarray(law.today(self._knowledge).longest[self._index])

    @property
    def closed_by(self) -> tuple[str, ...]:
        """Each regulation that keeps it closed, with the reason. In a batch: in any replicate."""
        known, words = self._knowledge, dict[Provision, str]()
        closed = np.flatnonzero(self._most_hours == 0).tolist()
        for column in (each for each in closed if self._column in (None, each)):
            for gear in range(len(known.beliefs.gears)):
                for each in law.binding(known, self._index, gear, column):
                    if each not in words and not each.hours[self._index, gear, 0]:
                        words[each] = f"{each.title}: {law.in_words(known, each, column)}"
        return tuple(words.values())

    @property
    def regulations(self) -> tuple[str, ...]:
        """Each that may yet bear on it, and how near its triggers are. In a batch: in the first."""
        known, column = self._knowledge, self._column or 0
        pending = law.pending(known, self._index, column)
        return tuple(f"{each.title}: {law.in_words(known, each, column)}" for each in pending)

    @property
    def hours_announced(self) -> tuple[Amount, ...]:
        """Openings announced and not yet fished, today's first: the longest gear's hours."""
        return tuple(self._pick(hours.max(axis=0)) for hours in self._announced)

    @property
    def effort_announced(self) -> tuple[Amount, ...]:
        """The `effort` of each of those openings, with each gear's own hours."""
        gears = self._knowledge.beliefs.gears
        return tuple(self.effort(dict(zip(gears, day, strict=True))) for day in self._announced)

    @property
    def _announced(self) -> list[Array]:
        known, district = self._knowledge, self._area.district
        row = known.beliefs.areas_in(district).index(self.name)
        due = [each for each in known.news.all(Opening, district) if each.fished_on >= known.day]
        unannounced = max(known.beliefs.fishery.management.notice_days - known.day, 0)
        closed = np.zeros((len(known.beliefs.gears), known.width))
        return [closed] * unannounced + [each.hours[row] for each in due]

    def effort(self, hours: Any, today: bool = False) -> Amount:
        """The days of fishing at `rates` that hours make, in lawful periods, with its boats.

        With `today`, this morning's closures and caps apply too.
        """
        days = prospects.effort(self._knowledge, self._index, hours, today)
        return days if self._column is None else days[..., self._column][()]

    def hours_for(self, share: Amount) -> Amount:
        """The hours, for every gear, that do a share (0 to 1) of the fishing that 24 hours do."""
        return self._knowledge.beliefs.catch_curve.hours_for(share)

    def share_for(self, hours: Amount) -> Amount:
        """The inverse of `hours_for`."""
        return saturating(hours / 24, self._knowledge.beliefs.catch_curve.hours)

    @property
    def hours_yesterday(self) -> Amount:
        """The hours for which it was open yesterday."""
        report = self._knowledge.yesterday()
        return self._pick(
            report.hours[self._index].max(axis=0) if report else self._knowledge.zeros
        )

    @property
    def on_limits(self) -> Amount:
        """Whether its fleet was on limits yesterday."""
        report = self._knowledge.yesterday()
        bought = report.share_bought[self._index] if report else self._knowledge.zeros + 1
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
    def gears(self) -> Mapping[str, GearView]:
        """The district's gears, by name; empty if the bay has none."""
        return self.gears_in(self._place) if self._place else Named()

    def gears_in(self, district: str) -> Mapping[str, GearView]:
        """Any district's gears."""
        known, names = self._knowledge, self._knowledge.beliefs.fishery.gears
        return Named({g: GearView(known, district, self._column, n) for n, g in enumerate(names)})

    @property
    def bycatch(self) -> Mapping[str, BycatchView]:
        """The stocks of other species, by name."""
        known, names = self._knowledge, self._knowledge.beliefs.fishery.bycatch
        rows = enumerate(names, start=len(known.beliefs.stocks))
        return Named({name: BycatchView(known, name, self._column, row) for row, name in rows})

    def real_hours(self) -> Amount:
        """For a rule with `replays = True`: the hours really fished, by gear if there are gears."""
        known = self._knowledge
        if (real := law.real_hours(known, str(self._place))) is None:
            raise InputError("only a rule that sets replays = True is told the real hours")
        by_gear = dict(zip(known.beliefs.gears, map(self._pick, real), strict=True))
        return by_gear if self.gears else by_gear[""]

    @property
    def opening_step(self) -> float:
        """Hours are rounded to a multiple of this, unless it is 0."""
        return self._knowledge.beliefs.fishery.management.opening_step

    @property
    def notice_days(self) -> int:
        """Days between announcing an opening and fishing it."""
        return self._knowledge.beliefs.fishery.management.notice_days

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
    return [Named(zip(beliefs.stocks, row, strict=True)) for row in beliefs.full_day_rates.tolist()]


@lru_cache(maxsize=2)
def _stocks(known: Knowledge, column: int | None) -> Named[StockView]:
    """Managers who know the same share them."""
    names = known.beliefs.stocks
    return Named({name: StockView(known, name, column, i) for i, name in enumerate(names)})
