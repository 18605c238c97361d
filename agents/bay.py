"""One batch of seasons: every agent, who writes to whom, and the outcome."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

import numpy as np
from attrs import frozen

from bristolbay.agents import informants, sampling
from bristolbay.agents.assessor import Assessor
from bristolbay.agents.clock import Clock, Process
from bristolbay.agents.cohort import Waters
from bristolbay.agents.decisions.readers import PublicNews, Reader
from bristolbay.agents.decisions.roles import Seat, seat_name
from bristolbay.agents.estimation.knowledge import Rehearsal
from bristolbay.agents.fleet import FLEET, Fleet
from bristolbay.agents.grounds import Grounds
from bristolbay.agents.manager import Manager
from bristolbay.agents.messages import (
    BAY,
    Dice,
    Forecast,
    GoalRevision,
    RealHours,
    RealYear,
    TimingNotice,
)
from bristolbay.agents.outcome import Outcome
from bristolbay.agents.post import Post
from bristolbay.agents.processor import PROCESSOR, Processor
from bristolbay.agents.rules.rule import Memory, Rule
from bristolbay.world.arrays import ratio, total
from bristolbay.world.errors import InputError
from bristolbay.world.fishery import Fishery
from bristolbay.world.goals import Strategy
from bristolbay.world.layout import beliefs_of, layout_of
from bristolbay.world.market import unpriced
from bristolbay.world.nature import Nature
from bristolbay.world.speed import no_garbage_collection


@frozen
class RuleSet:
    """Who decides: a rule for each district, the assessor's method, and other seats' rules."""

    name: str
    rules: Mapping[str, Rule]
    assessor: Rule
    others: Mapping[str, Rule]
    rehearsal: Rehearsal  # What they learn the errors of their estimates from.

    @property
    def everyone(self) -> list[Rule]:
        return [*self.rules.values(), self.assessor, *self.others.values()]

    def told_the_truth(self, fishery: Fishery) -> list[str]:
        """The managers' rules that are told each morning where every fish is."""
        everyone = fishery.management.perfect_information
        return list({r.name: r for r in self.rules.values() if everyone or r.asks("informed")})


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
        accounts: bool = True,
        memory: Memory | None = None,
        shuffle: Callable[[list[Process]], None] | None = None,
    ) -> None:
        """The columns of ``nature`` are divided evenly among ``strategies``, in order.

        Without ``accounts`` it is quicker. Its outcome then has no rows by gear or fleet, and
        its pack, dollars and closed days are NaN.
        ``shuffle`` reorders the agents before they start, which must change nothing.
        """
        self.fishery, self.nature, self.year = fishery, nature, year
        self.strategies, self.rule_set, self._accounts = strategies, rule_set, accounts
        self.layout, self.clock = layout_of(fishery), Clock()
        self.post = Post(self.clock, record)
        days = range(fishery.season.fishing_days)
        self.public = PublicNews(beliefs_of(fishery), year, nature.width, days, rule_set.rehearsal)
        if nature.dice is not None:  # Games that were saved by release 1.0 have none.
            self.public.put(Dice(0, BAY, nature.dice.copy()))
        self.waters = Waters(self.clock, fishery, nature)
        self.grounds = Grounds(self.layout, nature, self.waters, accounts)
        self._seat_everyone(strategies, rule_set, memory)
        self._outcome: Outcome | None = None

        processes = [*self._agents(), *self._test_fisheries(), *self._informants()]
        if shuffle:
            shuffle(processes)
        for process in processes:
            self.clock.env.process(process)
        self._processes = processes

    def abandon(self) -> None:
        """Stop for good in mid-season. Its memory is then freed at once, with the bay."""
        for process in self._processes:
            process.close()
        self.clock.stop()

    def _seat_everyone(
        self, strategies: Sequence[Strategy], rule_set: RuleSet, memory: Memory | None
    ) -> None:
        fishery, public = self.fishery, self.public
        self._usual, self._informed = Reader(public), Reader(public)
        self.player = self._informed if fishery.management.perfect_information else self._usual
        self.managers = [
            Manager(name, rule, self._informed if rule.asks("informed") else self.player, memory)
            for name, rule in rule_set.rules.items()
        ]
        real = self.nature.real_goals, self.nature.real_year
        self.assessor = Assessor(rule_set.assessor, Reader(public), strategies, *real, memory)
        sizes = [1 + (each.added_capacity or 0) for each in strategies]
        size = np.repeat(sizes, public.width // len(strategies))
        rules = [rule_set.others[seat_name(PROCESSOR.name, name)] for name in fishery.processors]
        self.processors = [
            Processor(name, fishery, size, rule, Reader(public), memory, self._accounts)
            for name, rule in zip(fishery.processors, rules, strict=True)
        ]
        self.fleets = [
            Fleet(name, rule_set.others[seat_name(FLEET.name, name)], Reader(public), memory)
            for name in fishery.fleets
        ]
        everyone = (*self.managers, self.assessor, *self.processors, *self.fleets)
        seats = [each.seat for each in everyone]  # type: ignore[attr-defined]
        self.seats: dict[str, Seat] = {seat.name: seat for seat in seats}

    def _agents(self) -> Iterator[Process]:
        clock, post, public, grounds = self.clock, self.post, self.public, self.grounds
        yield from self.waters.agents(clock, post, public)
        boats = [grounds.inbox, *(each.inbox for each in self.fleets)]
        yield from (manager.run(clock, post, boats, public) for manager in self.managers)
        yield from (each.run(clock, post, grounds.inbox) for each in self.fleets)
        yield self.assessor.run(clock, post, self.nature.forecast)
        buyers = {processor.name: processor.inbox for processor in self.processors}
        yield grounds.run(clock, post, public, buyers)
        for plant in self.processors:
            yield plant.run(clock, post, grounds.inbox, public)
            for tender in plant.tenders:
                yield tender.run(clock, post, plant.inbox, plant.seat.days[-1])
        if post.recording:
            yield from (reader.remember(clock) for reader in (self._usual, self._informed))

    def _test_fisheries(self) -> Iterator[Process]:
        wires, nature = (self.clock, self.post, self.public), self.nature
        if nature.index is not None:
            yield sampling.offshore_boat(*wires, nature.index)
        if nature.index_by_stock is not None:
            yield sampling.genetics_lab(*wires, nature.index_by_stock)
        for row, (name, stock) in enumerate(self.fishery.stocks.items()):
            if stock.river_test_sd and nature.river_test_error is not None:
                cohorts = [cohort for cohort in self.waters.cohorts if cohort.stock == row]
                yield sampling.river_boat(*wires, name, cohorts, nature.river_test_error[row])

    def _informants(self) -> Iterator[Process]:
        clock, post, nature, fishery = self.clock, self.post, self.nature, self.fishery
        tell = partial(informants.tell, clock, post)
        if nature.real_year is not None:
            yield tell(self.public, RealYear(0, BAY, nature.real_year))
        for row, (district, rule) in enumerate(self.rule_set.rules.items()):
            if rule.asks("replays"):
                if nature.real_hours is None:
                    raise InputError(
                        f"the rule {rule.name} replays single real seasons; it needs their counts"
                    )
                inbox = self.managers[row].seat.reader.inbox
                yield tell(inbox, RealHours(0, district, nature.real_hours[:, row]))
        for (name, stock), late in zip(fishery.stocks.items(), nature.days_late, strict=True):
            if stock.timing_known:
                yield tell(self._usual.inbox, TimingNotice(0, name, late))
        if fishery.management.hiring_on == "run":
            for processor in self.processors:
                yield tell(processor.inbox, Forecast(0, "true run", nature.run))
        if fishery.management.assessor_sees == "entries":
            assessor = self.assessor.seat.reader.inbox
            yield informants.tell_entries(clock, post, assessor, nature.entries)
        if any(manager.seat.reader is self._informed for manager in self.managers):
            days = fishery.season.fishing_days
            yield informants.tell_everything(
                clock, post, self._informed.inbox, days, nature, self.waters
            )

    def finish(self) -> Outcome:
        if self._outcome is None:
            with no_garbage_collection():
                self.clock.run_to(math.inf)
            self._outcome = self._results()
        return self._outcome

    def _results(self) -> Outcome:
        grounds, plants, market = self.grounds, self.processors, self.fishery.market
        announced = [self.public.news.all(GoalRevision, stock)[-1] for stock in self.layout.stocks]
        goal, lower, upper = self.assessor.goals_for(self.nature.run)
        caught, escaped = self.waters.caught, self.waters.fish_in("escaped")
        main = len(self.layout.stocks)
        hauled, pack = total(p.hauled for p in plants), total(p.pack for p in plants)
        pack[-1] += hauled
        if not self._accounts:
            pack, market = np.full_like(pack, np.nan), None
        # A year has one price for a fish, and one for each product.
        revenue = market.revenue(pack) if market else unpriced(pack)
        fish_price = ratio(revenue.ex_vessel, total(caught[:main]))
        product_prices = ratio(revenue.wholesale, pack)
        packs = [np.array([*p.pack[:-1], p.pack[-1] + p.hauled]) for p in plants]
        return Outcome(
            run=self.nature.run,
            catch=caught[:main],
            escapement=escaped[:main],
            goal=goal,
            lower=lower,
            upper=upper,
            announced_goal=np.array([each.goal for each in announced]),
            announced_lower=np.array([each.lower for each in announced]),
            announced_upper=np.array([each.upper for each in announced]),
            bycatch_run=caught[main:] + escaped[main:],
            bycatch_catch=caught[main:],
            bycatch_escapement=escaped[main:],
            district_catch=grounds.district_catch,
            closed_days=grounds.closed_days,
            idle_days=grounds.idle_days,
            pack=pack,
            wholesale=revenue.wholesale,
            ex_vessel=revenue.ex_vessel,
            extrapolated=revenue.extrapolated,
            hauled=hauled,
            days_on_limits=grounds.days_on_limits,
            turned_away=grounds.turned_away,
            short_staffed=np.any([p.staffing < 1 for p in plants], axis=0),
            processor_pounds=np.array([p.bought for p in plants]),
            processor_days_on_limits=np.array([p.days_on_limits for p in plants]),
            processor_crew=np.array([p.staffing for p in plants]),
            processor_wholesale=np.array([total(each * product_prices) for each in packs]),
            **grounds.gears.results(fish_price),
        )
