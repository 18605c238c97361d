"""What the rule of a fleet that moves is handed each morning."""

from collections.abc import Iterable, Mapping
from functools import lru_cache

import numpy as np
from attrs import frozen

from bristolbay.agents.decisions import law
from bristolbay.agents.messages import BoatsReady, Forecast, GearReport, Opening
from bristolbay.agents.views.manager import View
from bristolbay.agents.views.observation import Amount, Named, Observation
from bristolbay.world.arrays import Array
from bristolbay.world.layout import Layout


@frozen(eq=False, repr=False)
class FleetView(Observation):
    """What a fleet's skippers know, once the day's openings are announced."""

    @property
    def name(self) -> str:
        """The fleet's name."""
        return str(self._place)

    @property
    def bay(self) -> View:
        """The public news: counts, forecasts, catches and boats, as managers see them."""
        return View(self._knowledge, None, self._column)

    @property
    def usual_boats(self) -> Mapping[str, float]:
        """The boats that it usually has in each district."""
        beliefs = self._knowledge.beliefs
        return Named(zip(beliefs.districts, beliefs.fleet_boats(self.name).tolist(), strict=True))

    @property
    def boats(self) -> Mapping[str, Amount]:
        """Its boats that can fish today, by district."""
        return self._by_district(self._own.boats)

    @property
    def arriving(self) -> Mapping[str, Amount]:
        """Its boats that are waiting out a transfer, by destination."""
        return self._by_district(self._own.on_the_way)

    @property
    def wait_days(self) -> Mapping[str, Amount]:
        """Days of fishing that a boat loses by leaving today for each district."""
        return self._by_district(law.transfer_waits(self._knowledge))

    @property
    def hours_announced(self) -> Mapping[str, Amount]:
        """Its gear's longest opening in each district, in the latest announcements."""
        known, gear = self._knowledge, self._gear
        latest = (known.private.latest(Opening, name) for name in known.beliefs.districts)
        return self._by_district(
            each.hours[:, gear].max(axis=0, initial=0) if each else known.zeros for each in latest
        )

    @property
    def typical_run(self) -> Mapping[str, float]:
        """The median run of each district's stocks, added up."""
        return _typical_runs(self._knowledge.beliefs)

    @property
    def forecast(self) -> Mapping[str, Amount]:
        """The forecast run of each district's stocks."""
        known = self._knowledge
        return self._by_district(known.beliefs.by_home(known.news.all(Forecast)[0].run))

    def expected(self, first_day: int, last_day: int) -> Mapping[str, Amount]:
        """The fish due in each district on some days, by the forecast and the usual timing."""
        beliefs, run = self._knowledge.beliefs, self._knowledge.news.all(Forecast)[0].run
        share = beliefs.share_by(last_day) - beliefs.share_by(first_day - 1)
        return self._by_district(beliefs.by_home(run * share[:, None]))

    def catch_per_boat(self, days: int) -> Mapping[str, Amount]:
        """The published catch of a boat of its gear in each district, over the last days."""
        known, gear, none = self._knowledge, self._gear, np.zeros(self._own.boats.shape)
        reports = known.news.all(GearReport)[::-1][:days]
        return self._by_district(sum((report.per_boat[:, gear] for report in reports), none))

    @property
    def _own(self) -> BoatsReady:
        return self._knowledge.private.all(BoatsReady, self.name)[-1]

    @property
    def _gear(self) -> int:
        return self._knowledge.beliefs.gear_of(self.name)

    def _by_district(self, rows: Iterable[Array]) -> Mapping[str, Amount]:
        return Named(zip(self._knowledge.beliefs.districts, map(self._pick, rows), strict=True))


@lru_cache(maxsize=16)
def _typical_runs(beliefs: Layout) -> Named[float]:
    runs = beliefs.by_home(np.array([s.typical_run for s in beliefs.fishery.stocks.values()]))
    return Named(zip(beliefs.districts, runs.tolist(), strict=True))
