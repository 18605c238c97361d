"""The stepper: the one way in which people, scripts and saved games drive a bay."""

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any, Literal, get_args

import numpy as np
from attrs import evolve, frozen

from bristolbay.agents.bay import Bay
from bristolbay.agents.clock import Phase
from bristolbay.agents.decisions.roles import Seat
from bristolbay.agents.estimation.knowledge import Knowledge, WithheldError
from bristolbay.agents.manager import MANAGER
from bristolbay.agents.messages import BAY
from bristolbay.agents.outcome import Outcome
from bristolbay.agents.post import M
from bristolbay.agents.views.manager import View
from bristolbay.agents.views.observation import Amount
from bristolbay.scenarios.record import SeasonRecord, record_of
from bristolbay.world.arrays import Array, sealed
from bristolbay.world.errors import InputError, choose, require_once, unknown
from bristolbay.world.io.settings import setting
from bristolbay.world.layout import Layout
from bristolbay.world.speed import no_garbage_collection

Aid = Literal["advice", "estimates", "what-if", "undo"]
AIDS: tuple[Aid, ...] = get_args(Aid)
Decider = Literal["player", "advice", "rule", "quiet"]
"""The player; the rule, as advice taken or when handed the seat; the rule, on a quiet day."""


@frozen
class Action:
    """One seat's proposal for one day. The seat's rule fills in what is left out, or NaN."""

    day: int
    seat: str
    by: Decider
    values: Mapping[str, Amount]
    settled: bool | Array = False  # In all replicates or some, it is history: no law changes it.


@frozen
class Undo:
    seen: int = setting("The morning that the player had reached.", most=400)
    back_to: int = setting("The morning to which the player returned.", most=400)


@frozen
class SeatOutline:
    role: str
    place: str | None
    choices: Mapping[str, float]  # The keys of its action, each with its largest value.
    days: range  # Those on which it decides.


class Stepper:
    """Runs a bay of any width, and stops whenever a seat that a person holds is to decide.

    Its whole past is its ``log``. Undoing, copying and pickling all rebuild the bay from that.
    """

    def __init__(
        self,
        start: Callable[[], Bay],
        people: Collection[str] = (),
        aids: Collection[Aid] = AIDS,
        actions: Iterable[Action] = (),
        day: int = 0,
    ) -> None:
        """``people`` names their seats. It takes ``actions`` as given, and runs to ``day``."""
        self._start, self.people, self.aids = start, tuple(people), aids
        self.undos: list[Undo] = []
        self.what_ifs: list[int] = []  # The mornings on which somebody asked.
        # By morning: what makes its futures, if they are fitted to real counts and not imagined.
        self.fitted: dict[int, Callable[[], Any]] = {}
        self._rebuild(actions, day)

    def _rebuild(self, actions: Iterable[Action], day: int, phase: Phase | None = None) -> None:
        self.bay, self._history = self._start(), list[Action]()
        self.seats = {
            name: SeatOutline(seat.role.name, seat.place, seat.choices, seat.days)
            for name, seat in self.bay.seats.items()
        }
        self._roles = {self._seat(name).role for name in self.people} or {MANAGER}
        self._phases = sorted({role.phase for role in self._roles})
        self._log: dict[tuple[int, str], Action] = {}
        self.take(actions)
        self._stop_at(day, phase or self._phases[0])

    def take(self, actions: Iterable[Action]) -> None:
        """Take actions of days still to come as given: the last one for each seat and day."""
        latest = {(action.day, action.seat): action for action in actions}
        for action in latest.values():
            seat = self._seat(action.seat)
            seat.propose(action.day, seat.checked(action.values, blanks=True), action.settled)
        self._log |= latest

    def __getstate__(self) -> dict[str, Any]:
        kept = ("_start", "people", "aids", "undos", "what_ifs", "fitted", "day", "phase")
        return {name: getattr(self, name) for name in kept} | {"log": self.log}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({name: value for name, value in state.items() if name != "log"})
        self._rebuild(state["log"], self.day, self.phase)

    def _stop_at(self, day: int, phase: Phase) -> None:
        self.day, self.phase = day, phase
        self._record: SeasonRecord | None = None
        if self.done:
            self.bay.finish()
        else:
            self.bay.clock.run_to(day, phase)

    def _seat(self, name: str) -> Seat:
        if name not in self.bay.seats:
            raise InputError(unknown("seat", name, self.bay.seats))
        return self.bay.seats[name]

    @property
    def layout(self) -> Layout:
        """The stocks, districts, areas and gears, as those who decide believe them to be."""
        return self.bay.public.beliefs

    @property
    def done(self) -> bool:
        return self.day >= self.bay.fishery.season.fishing_days

    @property
    def log(self) -> list[Action]:
        """What people, and the rules in other seats of their roles, have proposed."""
        return sorted(self._log.values(), key=lambda action: action.day)

    @property
    def record(self) -> SeasonRecord:
        """The season so far, the truth included. It is the same until the season moves on."""
        if self._record is None:
            self._record = record_of(self.bay, None if self.done else self.day)
        return self._record

    def history(self) -> list[Action]:
        """The log's earlier days as they were really done, within the regulations."""
        done = self._history
        for action in [action for action in self.log if action.day < self.day][len(done) :]:
            allowed = (seat := self._seat(action.seat)).decisions[action.day].allowed
            done.append(evolve(action, values=self._named(seat, allowed), settled=True))
        return list(done)

    @property
    def waiting(self) -> list[str]:
        """The people who are to decide now, and have not."""
        due = [seat.name for seat in self._deciding()]
        return [name for name in self.people if name in due and (self.day, name) not in self._log]

    def _deciding(self) -> list[Seat]:
        seats = [] if self.done else self.bay.seats.values()
        return [
            seat
            for seat in seats
            if seat.role in self._roles and seat.role.phase == self.phase and self.day in seat.days
        ]

    def require(self, aid: Aid) -> None:
        if aid not in self.aids:
            raise WithheldError(f"this game is played without {aid}")

    def knowledge(self, name: str, day: int | None = None) -> Knowledge:
        """What a person in a seat knows, or a manager knew on an earlier morning.

        A person is never told what only a perfectly informed rule is.
        """
        seat = self._seat(name)
        reader = self.bay.player if seat.role is MANAGER else seat.reader
        known = reader.knowledge(self.day) if day in (None, self.day) else reader.mornings[day]
        return known if "estimates" in self.aids else evolve(known, tracker=None)

    def view(self, name: str, day: int | None = None) -> View:
        """What the seat knows of every stock and area, in the first replicate."""
        return View(self.knowledge(name, day), None, 0)

    def messages(self, name: str, kind: type[M], subject: str = BAY) -> tuple[M, ...]:
        """Those of one kind that have reached the seat, oldest first."""
        known = self.knowledge(name)
        return known.private.all(kind, subject) or known.news.all(kind, subject)

    def observe(self, name: str, as_arrays: bool = False) -> Any:
        """What a rule in the seat would be handed."""
        seat, column = self._seat(name), None if as_arrays else self.column
        return seat.role.observation(self.knowledge(name), seat.place, column)

    @property
    def column(self) -> int | None:
        """Amounts are single numbers in a bay of one season, and else arrays."""
        return 0 if self.bay.nature.width == 1 else None

    def advice(self, name: str) -> dict[str, Amount]:
        """What the seat's rule would do now, as far as the regulations allow."""
        self.require("advice")
        return self.ruled(name)

    def ruled(self, name: str) -> dict[str, Amount]:
        """The same, for those who judge a player, who may not be allowed to see it."""
        seat = self._seat(name)
        self._require_due(seat, self._deciding())
        return self._named(seat, seat.regulate(self.day, seat.advice(self.day)))

    def allowed(self, name: str, action: Mapping[str, Amount]) -> dict[str, Amount]:
        """What the regulations would make of a whole action, if it were taken now."""
        seat = self._seat(name)
        return self._named(seat, seat.regulate(self.day, seat.checked(action)))

    def _named(self, seat: Seat, rows: Array) -> dict[str, Amount]:
        values = map(sealed, rows) if self.column is None else rows[:, 0].tolist()
        return dict(zip(seat.choices, values, strict=True))

    def _require_due(self, seat: Seat, due: Collection[Seat]) -> None:
        if seat not in due:
            raise InputError("the season is over" if self.done else f"{seat.name} is not to decide")

    def act(self, actions: Mapping[str, Mapping[str, Amount]], by: Decider = "player") -> None:
        """Take waiting seats' actions: all of them, or none if one is wrong."""
        checked, waiting = {}, [self._seat(name) for name in self.waiting]
        for name, action in actions.items():
            self._require_due(seat := self._seat(name), waiting)
            checked[seat] = seat.checked(action)
            if by != "quiet" and (by != "player" or np.isnan(checked[seat]).any()):
                self.require("advice")
        for seat, rows in checked.items():
            seat.propose(self.day, rows)
            self._log[self.day, seat.name] = Action(
                self.day, seat.name, by, self._named(seat, rows)
            )

    def advance(self) -> None:
        """Go on to the next decision. Rules decide for whoever has not."""
        if self.done:
            raise InputError("the season is over")
        day, seats, later = self.day, self._deciding(), [p for p in self._phases if p > self.phase]
        self._stop_at(day + (not later), (later or self._phases)[0])
        for seat in seats if self.bay.post.recording else ():
            given = self._log.pop((day, seat.name), None)
            values = self._named(seat, seat.decisions[day].proposed)
            self._log[day, seat.name] = Action(
                day, seat.name, given.by if given else "rule", values, bool(given and given.settled)
            )

    def tick(self) -> None:
        """Let one SimPy event happen, for those who watch."""
        if self.bay.clock.is_before(self.day + 1, self._phases[0]):
            self.bay.clock.env.step()
            self._record = None
        else:
            self.advance()

    def finish(self) -> Outcome:
        """Leave the rest of the season to the rules, and to any actions already given."""
        with no_garbage_collection():
            while not self.done:
                self.advance()
        return self.bay.finish()

    def undo(self, back_to: int) -> None:
        """Return to an earlier morning."""
        self.require("undo")
        self.undos.append(Undo(self.day, back_to))
        self._rebuild([action for action in self.log if action.day < back_to], back_to)


def by_manager(bay: Bay, hours: Mapping[str, Amount]) -> dict[str, dict[str, Amount]]:
    """Hours by area, in any letter case, as an action for each manager's seat."""
    seats = {
        area: each.seat.name
        for each in bay.managers
        for area in (*each.seat.parts, *each.seat.choices)
    }
    areas = [choose("area", name, seats) for name in hours]
    require_once("area", areas)
    actions: dict[str, dict[str, Amount]] = {each.seat.name: {} for each in bay.managers}
    for area, given in zip(areas, hours.values(), strict=True):
        actions[seats[area]][area] = given
    return {seat: dict(bay.seats[seat].flat(action)) for seat, action in actions.items()}
