"""Roles, the seats that hold them, and the one path that every decision takes.

A decision is proposed (by a person, or else by the seat's rule), checked, limited by the
regulations and recorded. Its agent then posts it.
"""

import numbers
from collections.abc import Callable, Generator, Mapping
from typing import Any

import numpy as np
import simpy
from attrs import frozen

from bristolbay.agents.clock import Clock, Phase
from bristolbay.agents.decisions.readers import Reader
from bristolbay.agents.estimation.knowledge import Knowledge
from bristolbay.agents.messages import Note
from bristolbay.agents.post import Post
from bristolbay.agents.rules.rule import AREAS_RENAMED, Memory, Rule, RuleError, explained
from bristolbay.agents.views.observation import NOTES, Observation
from bristolbay.world.arrays import Array
from bristolbay.world.calendar import spoken
from bristolbay.world.errors import InputError, require_once, unknown


@frozen(eq=False)
class Role:
    """What its holder observes, what an action is made of, and when it is taken."""

    name: str
    phase: Phase
    observation: Callable[[Knowledge, str | None, int | None], Observation]
    choice: str  # What the keys of an action name, such as "area".
    unit: str  # What its values are, such as "hours".
    left_out: float | Rule  # For a key that a rule leaves out: a value, or the rule that gives it.


@frozen(eq=False)
class Decision:
    """Each has a row for each of the seat's choices."""

    proposed: Array
    allowed: Array


def seat_name(role: str, place: str | None) -> str:
    return role if place is None else f"{place} {role}"


class Seat:
    """One holder of a role. Its rule decides whatever no person has proposed."""

    def __init__(
        self,
        role: Role,
        place: str | None,
        choices: Mapping[str, float],
        rule: Rule,
        reader: Reader,
        days: range,
        memory: Memory | None = None,
        regulate: Callable[[int, Array], Array] = lambda day, proposed: proposed,
        parts: Mapping[str, tuple[str, ...]] | None = None,
    ) -> None:
        """``choices`` has the keys of an action, each with its largest value. The least is 0.

        ``parts`` names keys that stand for several choices, as an area does for its gears.
        """
        self.role, self.place, self.name = role, place, seat_name(role.name, place)
        self.choices, self.rule, self.reader, self.days = choices, rule, reader, days
        self.regulate, self.parts = regulate, parts or {}
        self.decisions: dict[int, Decision] = {}  # Kept only in a recorded season.
        self._rows = {name: row for row, name in enumerate(choices)}
        self._proposals: dict[int, tuple[Array, bool | Array]] = {}
        self._most = np.array([*choices.values()], float)[:, None]
        self._advice: dict[int, Array] = {}
        self._notes: list[str] = []
        self._instances = memory if memory is not None and rule.asks("keep_state") else {}

    def decide(self, clock: Clock, post: Post, day: int) -> Generator[simpy.Event, Any, Array]:
        """Wait for the role's phase, and return the day's action: a row for each choice."""
        yield clock.at(day, self.role.phase)
        proposed, settled = self._proposals.pop(day, (None, False))
        if proposed is None:
            proposed = self.advice(day)
        elif not self.rule.built_in or np.isnan(proposed).any():  # A user's may have a memory.
            proposed = np.where(np.isnan(proposed), self.advice(day), proposed)
        allowed = proposed if settled is True else self.regulate(day, proposed)
        if not isinstance(settled, bool):
            allowed = np.where(settled, proposed, allowed)
        if post.recording:
            self.decisions[day] = Decision(proposed, allowed)
            for text in self._notes:
                post.log(Note(day, self.place or self.name, text))
        return allowed

    def checked(self, action: Mapping[str, Any], blanks: bool = False) -> Array:
        """A person's action as rows, with NaN for the rule to fill. ``blanks`` accepts NaN."""
        rows = self._blank()
        for name, value in self.flat(action).items():
            amount = float(value) if isinstance(value, numbers.Real) else value
            try:
                if self._put(name, amount, rows, None):
                    self._check_limits([self._rows[name]], rows, blanks)
            except ValueError:
                if name not in self.choices:
                    raise InputError(unknown(self.role.choice, name, self.choices)) from None
                each = ", once or for each replicate" * (rows.shape[1] > 1)
                raise InputError(
                    f"{self.role.unit} for {name} must be from 0 to {self.choices[name]:g}{each}, "
                    f"not {' '.join(repr(value).split()):.40}"
                ) from None
        return rows

    def flat(self, action: Mapping[str, Any]) -> Mapping[str, Any]:
        """``{"a": 1}`` and ``{"a": {"x": 1}}`` in terms of choices such as "a x"."""
        if not self.parts:
            return action
        pairs = []
        for name, value in action.items():
            if name not in self.parts:
                pairs.append((name, value))
                continue
            given = value if isinstance(value, Mapping) else dict.fromkeys(self.parts[name], value)
            for part, each in given.items():
                if part not in self.parts[name]:
                    raise InputError(f"{name}: {unknown('gear', part, self.parts[name])}")
                pairs.append((f"{name} {part}", each))
        if len(flat := dict(pairs)) < len(pairs):
            require_once(self.role.choice, (name for name, _ in pairs))
        return flat

    def propose(self, day: int, rows: Array, settled: bool | Array = False) -> None:
        """Only the stepper does, with rows that were ``checked``."""
        self._proposals[day] = rows, settled

    def advice(self, day: int) -> Array:
        """The rule's action. The rule is asked once a day, however often this is called."""
        if day not in self._advice:
            self._notes, usual = [], self.role.left_out
            rows = self._ask(self.rule, day, np.nan if isinstance(usual, Rule) else usual)
            if isinstance(usual, Rule) and np.count_nonzero(np.isnan(rows)):
                rows = np.where(np.isnan(rows), self._ask(usual, day, np.nan), rows)
            self._advice = {day: rows}
        return self._advice[day]

    def _blank(self, value: float = np.nan) -> Array:
        rows = np.empty((len(self.choices), self.reader.public.width))
        rows.fill(value)
        return rows

    def _ask(self, rule: Rule, day: int, left_out: float) -> Array:
        """Call a rule: once if it is vectorised, and else once for each replicate."""
        knowledge, rows = self.reader.knowledge(day), self._blank(left_out)
        instances, notes = self._instances if rule is self.rule else {}, self._notes
        for column in [None] if rule.asks("vectorised") else range(knowledge.width):
            listening = NOTES.set([] if column else notes)  # The first replicate's are kept.
            try:
                if (self.name, column) not in instances:
                    instances[self.name, column] = rule.start()
                answer = instances[self.name, column](
                    self.role.observation(knowledge, self.place, column)
                )
            except (Exception, SystemExit) as error:
                raise self._fault(knowledge, column, explained(error), error) from error
            finally:
                NOTES.reset(listening)
            try:
                self._enter(answer, rows, column)
            except ValueError as error:
                raise self._fault(knowledge, column, str(error), None) from None
        return rows

    def _enter(self, answer: Any, rows: Array, column: int | None) -> None:
        """Check a rule's answer and copy it into its rows."""
        if not isinstance(answer, Mapping):
            found = "nothing" if answer is None else f"{answer!r:.40}"
            raise ValueError(f"returned {found}, where a dict by {self.role.choice} is needed")
        given = self.flat(answer).items()
        if unchecked := [self._rows[k] for k, value in given if self._put(k, value, rows, column)]:
            self._check_limits(unchecked, rows if column is None else rows[:, column, None], False)

    def _put(self, name: str, value: Any, rows: Array, column: int | None) -> bool:
        """Copy one choice into its row. True if its limits have yet to be checked."""
        if name not in self._rows:
            raise ValueError(f"returned an {unknown(self.role.choice, name, self.choices)}")
        unchecked = type(value) not in (int, float) or not 0 <= value <= self.choices[name]
        if unchecked:
            values, shape = np.asarray(value), rows.shape[1:] if column is None else ()
            if values.dtype.kind not in "iuf" or values.shape not in (shape, ()):
                wanted = "a number" if column is not None else "one number for each replicate"
                shown = " ".join(repr(value).split())
                raise ValueError(f"returned {shown:.40} for {name}, not {wanted}")
        rows[self._rows[name] if column is None else (self._rows[name], column)] = value
        return unchecked

    def _check_limits(self, numbers: list[int], rows: Array, blanks: bool) -> None:
        values, most = rows.take(numbers, axis=0), self._most.take(numbers, axis=0)
        within = (values >= 0) & (values <= most)
        if blanks:
            within |= np.isnan(values)
        if np.count_nonzero(within) < within.size:
            row, column = np.argwhere(~within)[0]
            name, worst = list(self.choices)[numbers[row]], values[row, column]
            raise ValueError(
                f"returned {worst:g} for {name}; it must be from 0 to {most[row, 0]:g}"
            )

    def _fault(
        self, knowledge: Knowledge, column: int | None, cause: str, error: BaseException | None
    ) -> RuleError:
        fishery, year, day = knowledge.beliefs.fishery, knowledge.year, knowledge.day
        if "unknown area" in cause and not fishery.errors.mixed_stocks:
            cause = f"{cause.partition(';')[0]}; {AREAS_RENAMED}"
        return RuleError(
            f"rule {self.rule.name}, {self.rule.source_line(error)}, in year {year} on day {day} "
            f"({spoken(fishery.season.date(day, year))}) for {self.place or f'the {self.name}'}: "
            f"{cause}",
            column,
        )
