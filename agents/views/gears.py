"""The parts of a manager's view that only some bays have: gears, and other species."""

from collections.abc import Mapping

from attrs import frozen

from bristolbay.agents.messages import BycatchReport, GearReport, TowerCount
from bristolbay.agents.views.observation import Amount, BaseView, Named
from bristolbay.world.arrays import total
from bristolbay.world.stocks import Bycatch


@frozen(eq=False, repr=False)
class GearView(BaseView):
    """One gear in one district."""

    _gear: int

    @property
    def name(self) -> str:
        """The gear's name: the key of its hours within an area's."""
        return self._knowledge.beliefs.gears[self._gear]

    @property
    def allocation(self) -> float:
        """Its share of the district's catch under the plan; 0 if there is no plan."""
        return self._knowledge.beliefs.fishery.gears[self.name].allocation.get(str(self._place), 0)

    @property
    def share(self) -> Amount:
        """Its share of the district's catch to date; the allocation until there is a catch."""
        if not (report := self._report):
            return self._pick(self._knowledge.zeros + self.allocation)
        catches = report.to_date[self._district]
        return self._pick((catches[self._gear] + self.allocation) / (total(catches) + 1))

    @property
    def boats(self) -> Amount:
        """The boats registered in the district yesterday, and free to fish."""
        usual = self._knowledge.zeros + self._knowledge.beliefs.usual_boats[self._cell]
        report = self._knowledge.yesterday()
        return self._pick(report.boats[self._cell] if report else usual)

    @property
    def boats_due(self) -> Amount:
        """The boats that it will have once those now waiting out a transfer are free to fish."""
        report = self._report
        return self.boats + (self._pick(report.on_the_way[self._cell]) if report else 0)

    @property
    def power(self) -> Amount:
        """The fishing that its boats do in 24 hours, as a multiple of the printed rates."""
        beliefs, report = self._knowledge.beliefs, self._knowledge.yesterday()
        boats = report.boats if report else beliefs.usual_boats[..., None] + self._knowledge.zeros
        area = beliefs.district_rows[self._district][0]
        return self._pick(beliefs.efficiency[area, self._gear] * beliefs.power(boats)[self._cell])

    @property
    def period(self) -> tuple[float, float]:
        """The shortest and longest lawful period. A day has none, one, two, or all 24 hours."""
        law = self._knowledge.beliefs.fishery.regulations
        periods = law.periods.get(self.name) if law else None
        return (periods.shortest, periods.longest) if periods else (0.0, 24.0)

    @property
    def _district(self) -> int:
        return self._knowledge.beliefs.districts.index(self._place)

    @property
    def _cell(self) -> tuple[int, int]:
        return self._district, self._gear

    @property
    def _report(self) -> GearReport | None:
        return self._knowledge.news.latest(GearReport)


@frozen(eq=False, repr=False)
class BycatchView(BaseView):
    """A stock of another species, as far as it is known."""

    _index: int

    @property
    def name(self) -> str:
        """Its name."""
        return str(self._place)

    @property
    def district(self) -> str:
        """Its home district."""
        return self._stock.district

    @property
    def lower(self) -> float:
        """The lower end of its goal range."""
        return self._stock.goal.lower

    @property
    def upper(self) -> float:
        """The upper end."""
        return self._stock.goal.upper

    @property
    def count(self) -> Amount:
        """The cumulative count received so far."""
        latest = self._knowledge.news.latest(TowerCount, self.name)
        return self._pick(latest.to_date if latest else self._knowledge.zeros)

    @property
    def target(self) -> float:
        """The count wanted by today: the goal's aim times the usual curve of its counts."""
        day = self._knowledge.day - self._knowledge.beliefs.fishery.news_days(self.name)
        return self._stock.goal.aim * self.usual_share(day)

    @property
    def pace(self) -> Amount:
        """Its count over its target, drawn toward 1 while both are small."""
        small = 0.1 * self.lower + 1
        return (self.count + small) / (self.target + small)

    @property
    def catch(self) -> Amount:
        """Its catch to date."""
        known = self._knowledge
        row = self._index - len(known.beliefs.stocks)
        return self._pick(
            total([known.zeros, *(r.fish[row] for r in known.news.all(BycatchReport))])
        )

    @property
    def rates(self) -> Mapping[str, float]:
        """The share of it that 24 hours in each area are believed to catch."""
        beliefs, stock = self._knowledge.beliefs, self._stock
        spared = 1 - beliefs.full_day_rates[:, beliefs.stocks.index(stock.caught_with)]
        return Named(zip(beliefs.areas, (1 - spared**stock.vulnerability).tolist(), strict=True))

    def usual_share(self, day: int) -> float:
        """The share of its run that has usually arrived by the end of a day."""
        return float(self._knowledge.beliefs.share_of_all_by(day)[self._index])

    @property
    def _stock(self) -> Bycatch:
        return self._knowledge.beliefs.fishery.bycatch[self.name]
