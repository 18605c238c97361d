"""One batch of seasons: every agent, who writes to whom, and the outcome."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from attrs import frozen

from bristolbay.agents import informants
from bristolbay.agents.assessor import Assessor
from bristolbay.agents.clock import Clock, Phase, Process
from bristolbay.agents.cohort import PLACES, Cohort, Waters
from bristolbay.agents.estimation.knowledge import Knowledge
from bristolbay.agents.estimation.tracker import Tracker
from bristolbay.agents.fleet import Fleet
from bristolbay.agents.manager import Manager, Orders
from bristolbay.agents.messages import GoalRevision
from bristolbay.agents.offshore import offshore_boat
from bristolbay.agents.post import Inbox, Post
from bristolbay.agents.processor import Processor
from bristolbay.agents.rules.rule import Memory, Rule
from bristolbay.agents.tower import Tower
from bristolbay.world.arrays import Array, total
from bristolbay.world.fishery import Fishery
from bristolbay.world.goals import Strategy
from bristolbay.world.layout import layout_of
from bristolbay.world.nature import Nature

Outcome = dict[str, Array]
"""A season's results by name; listed in ``Bay._results``. The last axis is the replicate."""


@frozen
class RuleSet:
    """Who decides: a rule for each district, and the assessor's method."""

    name: str
    rules: Mapping[str, Rule]
    assessor: Rule

    @property
    def everyone(self) -> list[Rule]:
        return [*self.rules.values(), self.assessor]


class Bay:
    def __init__(
        self,
        fishery: Fishery,
        nature: Nature,
        strategies: Sequence[Strategy],
        rule_set: RuleSet,
        year: int,
        *,
        record: bool = False,
        memory: Memory | None = None,
        shuffle: Callable[[list[Process]], None] | None = None,
    ) -> None:
        """The columns of ``nature`` are divided evenly among ``strategies``, in order.

        ``shuffle`` reorders the agents before they start, which must change nothing.
        """
        self.fishery, self.nature, self.year = fishery, nature, year
        self.layout = layout = layout_of(fishery)
        self.clock = Clock()
        self.post = Post(self.clock, record)
        self.news = Inbox()  # What every manager and the assessor are sent.
        self.orders: Orders = {}
        self._outcome: Outcome | None = None

        width, tracker = nature.width, Tracker(layout, self.news)
        self.knowledge, informed, assessing = (
            Knowledge(layout, self.news, tracker, width, year) for _ in range(3)
        )
        self._informed = informed
        told = fishery.management.perfect_information
        self.managers = {
            name: Manager(
                name, rule, informed if told or rule.asks("informed") else self.knowledge, memory
            )
            for name, rule in rule_set.rules.items()
        }
        self.assessor = Assessor(rule_set.assessor, assessing, strategies, memory)
        sizes = [1 + (each.added_capacity or 0) for each in strategies]
        size = np.repeat(sizes, width // len(strategies))
        self.processors = [Processor(name, layout, size) for name in fishery.processors]
        self.fleet = Fleet(layout, nature.catchability, width)
        self.waters = Waters(self.clock, len(layout.stocks), width)
        self.towers = [
            Tower(layout, stock, None if nature.count_error is None else nature.count_error[stock])
            for stock in range(len(layout.stocks))
        ]
        self.cohorts = [
            Cohort(stock, day, fish)
            for stock, by_day in enumerate(nature.entries)
            for day, fish in enumerate(by_day)
        ]

        processes = self._agents() + self._informants()
        if shuffle:
            shuffle(processes)
        for process in processes:
            self.clock.env.process(process)

    def _agents(self) -> list[Process]:
        clock, post, news, fleet = self.clock, self.post, self.news, self.fleet
        days = self.fishery.season.days_in_district
        buyers = {processor.name: processor.inbox for processor in self.processors}
        agents = [c.run(clock, post, self.waters, self.towers[c.stock], days) for c in self.cohorts]
        agents += [tower.run(clock, post, news) for tower in self.towers]
        agents += [
            each.run(clock, post, fleet.inbox, self.orders) for each in self.managers.values()
        ]
        agents.append(self.assessor.run(clock, post, self.nature.forecast, list(buyers.values())))
        agents.append(fleet.run(clock, post, self.waters, news, buyers))
        for plant in self.processors:
            agents.append(plant.run(clock, post, fleet.inbox, news))
            agents += [each.run(clock, post, plant.inbox, plant.last_day) for each in plant.tenders]
        if self.nature.index is not None:
            agents.append(offshore_boat(clock, post, news, self.nature.index))
        return agents

    def _informants(self) -> list[Process]:
        clock, post, nature, management = (
            self.clock,
            self.post,
            self.nature,
            self.fishery.management,
        )
        managers, agents = self.knowledge.private, []
        for (name, stock), late in zip(self.fishery.stocks.items(), nature.days_late, strict=True):
            if stock.timing_known:
                agents.append(informants.tell_timing(clock, post, managers, name, late))
        if management.hiring_on == "run":
            run = nature.run
            agents += [
                informants.tell_run(clock, post, each.inbox, run) for each in self.processors
            ]
        if management.assessor_sees == "entries":
            assessor = self.assessor.knowledge.private
            agents.append(informants.tell_entries(clock, post, assessor, nature.entries))
        if any(manager.knowledge is self._informed for manager in self.managers.values()):
            truth = self.layout, nature, self.waters, self.fleet
            agents.append(informants.tell_everything(clock, post, self._informed.private, *truth))
        return agents

    def run_to_morning(self, day: int) -> None:
        """Stop when the day's news is in and the managers have yet to decide."""
        self.clock.run_to(day, Phase.DECIDE)

    def finish(self) -> Outcome:
        if self._outcome is None:
            self.clock.env.run()
            self._outcome = self._results()
        return self._outcome

    def whereabouts(self) -> dict[str, Array]:
        """The truth now: each stock's fish in each of ``PLACES``, and caught."""
        places = {place: np.zeros_like(self.fleet.caught) for place in PLACES}
        for cohort in self.cohorts:
            places[cohort.place][cohort.stock] += cohort.fish
        return places | {"caught": self.fleet.caught.copy()}

    def _results(self) -> Outcome:
        fleet, plants, fish = self.fleet, self.processors, self.whereabouts()
        goals = [self.news.all(GoalRevision, stock)[-1] for stock in self.layout.stocks]
        hauled, pack = total(p.hauled for p in plants), total(p.pack for p in plants)
        pack[-1] += hauled
        return {
            # By stock:
            "run": self.nature.run,
            "catch": fish["caught"],
            "escapement": fish["escaped"],
            "goal": np.array([goal.goal for goal in goals]),
            "lower": np.array([goal.lower for goal in goals]),
            "upper": np.array([goal.upper for goal in goals]),
            # By district:
            "district_catch": fleet.district_catch,
            "closed_days": fleet.closed_days,
            # By product, in round pounds, with the haul-out among the canned:
            "pack": pack,
            # For the bay:
            "hauled": hauled,
            "days_on_limits": fleet.days_on_limits,
            "turned_away": fleet.turned_away,
            "short_staffed": np.any([p.staffing < 1 for p in plants], axis=0),
        }
