"""A rule, and the care taken in calling one."""

import copy
import inspect
import traceback
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from attrs import field, frozen

from bristolbay.agents.estimation.knowledge import Knowledge
from bristolbay.agents.view import Morning, View
from bristolbay.world.arrays import Array
from bristolbay.world.calendar import spoken
from bristolbay.world.errors import InputError, unknown

C = TypeVar("C", bound=Callable[..., Any])
Memory = dict[tuple[str | None, int | None], Any]
"""Instances of rules that asked to keep their state, by district and replicate."""

AREAS_RENAMED = (
    "with mixed stocks off, as in half the runs of `explain`, each managed stock has one area, "
    "named after it, so a rule must take its areas from view.areas and not know them by name"
)


class RuleError(InputError):
    """A rule failed, or gave an answer that cannot be used."""

    def __init__(self, message: str, column: int | None = None) -> None:
        """``column`` is the one of the batch that it was deciding, if only one."""
        super().__init__(message, column)  # SimPy and pickle rebuild an error from its args.
        self.column = column

    def __str__(self) -> str:
        return str(self.args[0])


def vectorised(rule: C) -> C:
    """Declare that a rule takes and returns arrays, with one entry per replicate."""
    rule.vectorised = True  # type: ignore[attr-defined]
    return rule


@frozen
class Between:
    """The limits of a rule's parameter, as in ``days: Annotated[float, Between(0, 7)]``."""

    least: float
    most: float


@frozen
class Rule:
    """A function ``code(view, **parameters)``, or a class ``code(**parameters)(view)``."""

    name: str
    code: Callable[..., Any]
    parameters: Mapping[str, Any] = field(factory=dict)

    def __call__(self, view: View) -> Any:
        """Its answer with no memory, so that one rule can build on another."""
        return self.start()(view)

    def asks(self, attribute: str) -> bool:
        """Whether the code sets ``vectorised``, ``keep_state`` or ``informed``."""
        return bool(getattr(self.code, attribute, False))

    @property
    def built_in(self) -> bool:
        return getattr(self.code, "__module__", "").startswith("bristolbay.")

    def start(self) -> Callable[[View], Any]:
        """A fresh copy, which shares no state with any other."""
        parameters = copy.deepcopy(dict(self.parameters))
        code = copy.deepcopy(self.code)
        if inspect.isclass(self.code):
            instance: Callable[[View], Any] = code(**parameters)
            return instance
        return lambda view: code(view, **parameters)

    def source_line(self, error: BaseException | None) -> str:
        """Where in the rule's own file it failed, or else where it begins."""
        code: Any = getattr(self.code, "func", self.code)
        body = getattr(code, "__code__", None) or getattr(code.__call__, "__code__", None)
        if body is None:
            return "no source"
        frames = traceback.extract_tb(error.__traceback__) if error else []
        lines = [frame.lineno for frame in frames if frame.filename == body.co_filename]
        beside = [f for f in frames if Path(f.filename).parent == Path(body.co_filename).parent]
        inner = beside[-1] if beside and beside[-1].filename != body.co_filename else None
        called = f" (and {Path(inner.filename).name}, line {inner.lineno})" if inner else ""
        return f"line {lines[-1] if lines else body.co_firstlineno}{called}"


class Adviser:
    """Calls a rule for one desk: once a day if it is vectorised, else once for each replicate."""

    def __init__(
        self, rule: Rule, knowledge: Knowledge, district: str | None, memory: Memory | None
    ) -> None:
        self.rule, self._knowledge, self._district = rule, knowledge, district
        columns = [None] if rule.asks("vectorised") else range(knowledge.width)
        self._mornings = [Morning(knowledge, column) for column in columns]
        self._views = [View(morning, district) for morning in self._mornings]
        self._copies = memory if memory is not None and rule.asks("keep_state") else {}
        self.notes = self._mornings[0].notes
        self.answered: set[str] = set()  # The names in the latest answers.

    def ask(self, day: int, kind: str, names: Sequence[str], most: float, blank: float) -> Array:
        """Rows of answers from 0 to ``most`` for the named things, or ``blank``."""
        answers = np.full((len(names), self._knowledge.width), blank)
        rows, self.answered = dict(zip(names, answers, strict=True)), set()
        for morning, view in zip(self._mornings, self._views, strict=True):
            morning.day, key = day, (self._district, morning.column)
            morning.notes.clear()
            try:
                if key not in self._copies:
                    self._copies[key] = self.rule.start()
                answer = self._copies[key](view)
            except (Exception, SystemExit) as error:
                raise self._fault(morning, _explained(error), error) from error
            try:
                _enter(answer, rows, morning.column, kind, most)
            except ValueError as error:
                raise self._fault(morning, str(error), None) from None
            self.answered.update(answer)
        return answers

    def _fault(self, morning: Morning, cause: str, error: BaseException | None) -> RuleError:
        fishery, year, day = self._knowledge.layout.fishery, self._knowledge.year, morning.day
        if "unknown area" in cause and not fishery.errors.mixed_stocks:
            cause = f"{cause.partition(';')[0]}; {AREAS_RENAMED}"
        return RuleError(
            f"rule {self.rule.name}, {self.rule.source_line(error)}, in year {year} on day {day} "
            f"({spoken(fishery.season.date(day, year))}) for {self._district or 'the assessor'}: "
            f"{cause}",
            morning.column,
        )


def _explained(error: BaseException) -> str:
    text = " ".join(str(error).split())
    if "truth value of an array" in text:
        text = "a vectorised rule gets arrays; use numpy.where in place of if, and, or"
    elif isinstance(error, AttributeError) and type(error.obj).__module__ == View.__module__:
        known = [name for name in dir(error.obj) if not name.startswith("_")]
        text = text if error.name in known else unknown("attribute", error.name, known)
    return f"{type(error).__name__}: {text}"


def _enter(answer: Any, rows: dict[str, Array], column: int | None, kind: str, most: float) -> None:
    """Check one answer and copy it into its rows."""
    if not isinstance(answer, Mapping):
        found = "nothing" if answer is None else f"{answer!r:.40}"
        raise ValueError(f"returned {found}, where a dict by {kind} is needed")
    for name, value in answer.items():
        if name not in rows:
            raise ValueError(f"returned an {unknown(kind, name, rows)}")
        if column is not None and type(value) in (int, float) and 0 <= value <= most:
            rows[name][column] = value
            continue
        values = np.asarray(value)
        shapes = [(), rows[name].shape] if column is None else [()]
        if values.dtype.kind not in "iuf" or values.shape not in shapes:
            wanted = "a number" if column is not None else "one number for each replicate"
            raise ValueError(
                f"returned {' '.join(repr(value).split()):.40} for {name}, not {wanted}"
            )
        if not (values.min() >= 0 and values.max() <= most):
            worst = values[~((values >= 0) & (values <= most))].flat[0]
            raise ValueError(f"returned {worst:g} for {name}; it must be from 0 to {most:g}")
        rows[name][... if column is None else column] = values
