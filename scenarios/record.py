"""A season's record: what was true, known, decided and done, by day.

It is the one place where the log of messages becomes tables. Every array starts with the day and
ends with the replicate.
"""

import datetime as dt
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TypeVar

import numpy as np
from attrs import fields, frozen

from bristolbay.agents import messages as m
from bristolbay.agents.bay import Bay
from bristolbay.agents.clock import Phase
from bristolbay.agents.decisions.readers import Reader
from bristolbay.agents.decisions.roles import Decision
from bristolbay.agents.estimation.knowledge import Knowledge
from bristolbay.agents.outcome import Outcome
from bristolbay.agents.post import Entry, Line, entries
from bristolbay.agents.views.manager import View
from bristolbay.world.arrays import Array, Sealed, ratio, total
from bristolbay.world.errors import InputError
from bristolbay.world.layout import Layout
from bristolbay.world.nature import Nature
from bristolbay.world.plants import PRODUCTS

M = TypeVar("M", bound=m.Message)


@frozen
class RecordedStock:
    name: str
    district: str
    species: str | None  # None for the species that the fishery is managed for.


@frozen(eq=False)
class Movements(Sealed):
    """What the fish did, by day and stock, up to the last day on which any moved."""

    entered: Array  # the district
    caught: Array
    left: Array  # the district, for the river
    escaped: Array  # past the tower
    counted: Array  # The tower's report, errors and all, on the day that its fish left.


@frozen(eq=False)
class Whereabouts(Sealed):
    """Where the fish truly were, by morning and stock, before that day's arrivals."""

    to_come: Array
    in_district: Array
    left: Array  # All that were past the nets: the next two together.
    in_river: Array  # Their count had yet to reach the managers.
    count: Array  # Their count had reached the managers.


@frozen(eq=False)
class ManagersKnew(Sealed):
    """What a stock's manager knew, by morning and stock of the main species. See ``StockView``."""

    count: Array
    target: Array
    in_river: Array
    in_district: Array
    entered: Array
    to_come: Array
    projected: Array
    goal: Array
    lower: Array
    upper: Array


@frozen(eq=False)
class Decisions(Sealed):
    """The managers' hours, by day of announcement, area and gear."""

    proposed: Array
    announced: Array  # As the regulations allowed them.


@frozen(eq=False)
class Fishing(Sealed):
    """What the fleet reported, by the day fished."""

    hours: Array  # by area and gear
    on_limits: Array  # by area
    catch: Array  # by district


@frozen(eq=False)
class Boats(Sealed):
    """The truth by day, district and gear."""

    hours: Array  # of the longest opening
    boats: Array
    catch: Array
    in_transit: Array


@frozen(eq=False)
class PlantDays(Sealed):
    """One processor's reports by day, in round pounds."""

    capacity: Array
    pack: Array  # by product
    hauled: Array
    held: Array  # overnight


@frozen(eq=False, slots=False)
class SeasonRecord:
    """A season as far as it had gone at one moment. Each table is worked out when first read.

    It holds the truth, so a player sees it only when the season is over.
    """

    layout: Layout
    nature: Nature
    year: int
    day: int  # The clock's, like the phase.
    phase: Phase
    evening: bool  # Whether everything has happened on the day that was last to be decided.
    _lines: tuple[Line, ...]
    _decisions: Mapping[str, Sequence[Decision]]  # by district and day
    _managers_knew: Mapping[str, Sequence[Knowledge]]  # by district and morning
    _player_knew: Sequence[Knowledge]
    _outcome: Outcome | None

    @property
    def outcome(self) -> Outcome:
        if self._outcome is None:
            raise InputError("the season is not over; call finish() first")
        return self._outcome

    @cached_property
    def log(self) -> tuple[Entry, ...]:
        return entries(self._lines)

    @property
    def replicates(self) -> int:
        return self.nature.width

    def date(self, day: int) -> dt.date:
        return self.layout.fishery.season.date(day, self.year)

    @cached_property
    def stocks(self) -> tuple[RecordedStock, ...]:
        """The main species' stocks, in the layout's order, and then the other species'."""
        fishery = self.layout.fishery
        main = [RecordedStock(name, s.district, None) for name, s in fishery.stocks.items()]
        others = [RecordedStock(name, s.district, s.species) for name, s in fishery.bycatch.items()]
        return (*main, *others)

    @cached_property
    def rows(self) -> Mapping[str, int]:
        """Each stock's place on the stock axis."""
        return {stock.name: row for row, stock in enumerate(self.stocks)}

    def messages(self, kind: type[M], subject: str | None = None) -> list[M]:
        """All of one kind, oldest first, whether or not they were delivered."""
        found = [message for _, message, _ in self._lines if isinstance(message, kind)]
        return [each for each in found if subject in (None, each.subject)]

    @cached_property
    def movements(self) -> Movements:
        moves, rows = self.messages(m.Movement), self.rows
        days = 1 + max((move.day for move in moves), default=-1)
        shape = days, len(self.stocks), self.replicates
        moved = {step: np.zeros(shape) for step in ("enters", "leaves", "escapes")}
        for move in moves:
            moved[move.step][move.day, rows[move.subject]] += move.fish

        # Late in a season the nets can be out on a day on which no fish has moved yet.
        caught, counted = np.zeros(shape), np.zeros(shape)
        main = len(self.layout.stocks)
        for harvest in self.messages(m.Harvest)[:days]:
            caught[harvest.day, :main] = harvest.fish
        for others in self.messages(m.BycatchReport)[:days]:
            caught[others.day, main:] = others.fish
        for count in self.messages(m.TowerCount):
            counted[count.left_district, rows[count.subject]] = count.fish
        return Movements(moved["enters"], caught, moved["leaves"], moved["escapes"], counted)

    @cached_property
    def whereabouts(self) -> Whereabouts:
        """It has one more morning than ``movements`` has days."""
        fish = self.movements
        entered, caught, left = map(_before_each_day, (fish.entered, fish.caught, fish.left))
        escaped, count = _before_each_day(fish.escaped), np.zeros(left.shape)
        for entry in self.log:
            if isinstance(report := entry.message, m.TowerCount):
                row = self.rows[report.subject]
                at_the_tower = self.layout.fishery.days_to_count(report.subject)
                count[entry.due :, row] = (escaped if at_the_tower else left)[report.day + 1, row]
        return Whereabouts(
            to_come=np.maximum(self.run - entered, 0),
            in_district=np.maximum(entered - left - caught, 0),
            left=left,
            in_river=left - count,
            count=count,
        )

    @cached_property
    def run(self) -> Array:
        """By stock."""
        return np.array([total(by_day) for by_day in self.nature.all_entries])

    def cohorts(self, stock: str) -> tuple[list[Array], list[Array]]:
        """Each day's fish that are now in the district, and now in the river, the newest first.

        The stock is one of the main species.
        """
        row = self.rows[stock]
        in_district: list[Array] = []
        in_river: dict[int, Array] = {}
        for entry in self.log:
            match entry.message:
                case m.Movement(subject=name, step="enters", fish=fish) if name == stock:
                    in_district.insert(0, fish)
                case m.Movement(subject=name, step="leaves") as move if name == stock:
                    in_district.pop()
                    in_river[move.entered_on] = move.fish
                case m.Movement(subject=name, step="escapes") as move if name == stock:
                    left = in_river.get(move.entered_on, move.fish) - move.fish
                    in_river[move.entered_on] = left
                    if (left <= 1e-9 * move.fish).all():
                        del in_river[move.entered_on]
                case m.Harvest(fish=caught) if in_district:
                    survival = 1 - ratio(caught[row], total(in_district))
                    in_district = [fish * survival for fish in in_district]
        return in_district, [*reversed(in_river.values())]

    @cached_property
    def known(self) -> ManagersKnew:
        """What each stock's own manager knew: the rules' inputs."""
        by_stock = [
            [View(known, None, None).stocks[name] for known in self._managers_knew[stock.district]]
            for name, stock in self.layout.fishery.stocks.items()
        ]
        mornings = list(zip(*by_stock, strict=True))

        def table(name: str) -> Array:
            return np.array([[getattr(stock, name) for stock in stocks] for stocks in mornings])

        return ManagersKnew(*(table(each.name) for each in fields(ManagersKnew)))

    @cached_property
    def player_views(self) -> tuple[View, ...]:
        """What a person in a manager's seat could know on each morning of the first replicate."""
        return tuple(View(known, None, 0) for known in self._player_knew)

    @cached_property
    def decisions(self) -> Decisions:
        layout = self.layout
        days = min(map(len, self._decisions.values()))
        shape = days, len(layout.areas), len(layout.gears), self.replicates
        proposed, announced = np.zeros((2, *shape))
        for district, areas in zip(layout.districts, layout.district_rows, strict=True):
            for day, decision in enumerate(self._decisions[district][:days]):
                proposed[day, list(areas)] = decision.proposed.reshape(-1, *shape[2:])
                announced[day, list(areas)] = decision.allowed.reshape(-1, *shape[2:])
        return Decisions(proposed, announced)

    @cached_property
    def fishing(self) -> Fishing:
        days, layout = self.messages(m.CatchReport), self.layout
        return Fishing(
            hours=self._by_day([day.hours for day in days], len(layout.areas), len(layout.gears)),
            on_limits=self._by_day([day.share_bought < 1 for day in days], len(layout.areas)),
            catch=self._by_day([day.fish for day in days], len(layout.districts)),
        )

    @cached_property
    def boats(self) -> Boats:
        """It has no days in a bay without named gears."""
        days, shape = self.messages(m.GearHarvest), self.layout.usual_boats.shape
        return Boats(
            hours=self._by_day([day.hours for day in days], *shape),
            boats=self._by_day([day.boats for day in days], *shape),
            catch=self._by_day([day.fish for day in days], *shape),
            in_transit=self._by_day([day.on_the_way for day in days], *shape),
        )

    def plant(self, name: str) -> PlantDays:
        days = self.messages(m.PlantReport, name)
        return PlantDays(
            capacity=self._by_day([day.capacity for day in days]),
            pack=self._by_day([day.pack for day in days], len(PRODUCTS)),
            hauled=self._by_day([day.hauled for day in days]),
            held=self._by_day([day.held for day in days]),
        )

    def _by_day(self, days: Sequence[Array], *shape: int) -> Array:
        """One array, which has its shape even before the first day."""
        return np.reshape(days, (len(days), *shape, self.replicates))


def record_of(bay: Bay, today: int | None = None) -> SeasonRecord:
    """The record of a bay that keeps one, with ``today`` to decide; or else run to its end."""
    outcome = bay.finish() if today is None else None

    def mornings(reader: Reader) -> tuple[Knowledge, ...]:
        if today is None or today < len(reader.mornings):
            return tuple(reader.mornings)
        return (*reader.mornings, reader.knowledge(today))

    seats = {str(manager.seat.place): manager.seat for manager in bay.managers}
    return SeasonRecord(
        layout=bay.layout,
        nature=bay.nature,
        year=bay.year,
        day=bay.clock.day,
        phase=bay.clock.phase,
        evening=today is None or not bay.clock.is_before(today + 1, Phase.ARRIVE),
        lines=tuple(bay.post.record),
        decisions={district: tuple(seat.decisions.values()) for district, seat in seats.items()},
        managers_knew={district: mornings(seat.reader) for district, seat in seats.items()},
        player_knew=mornings(bay.player),
        outcome=outcome,
    )


def _before_each_day(daily: Array) -> Array:
    """Totals to date on each morning, from the first to the one after the last day."""
    return np.concatenate([np.zeros((1, *daily.shape[1:])), daily.cumsum(axis=0)])
