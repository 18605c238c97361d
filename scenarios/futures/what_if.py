"""*What if?* in a season that is being played. A morning's futures and answers are kept."""

import math
import time
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import groupby
from weakref import WeakKeyDictionary

from attrs import evolve

from bristolbay.agents.bay import Bay
from bristolbay.scenarios.futures.imagined import Evidence, evidence_of, imagine_futures
from bristolbay.scenarios.futures.plans import Plan, PlanResult, try_plans
from bristolbay.scenarios.futures.sample import Futures, Steps, as_played, completed
from bristolbay.scenarios.stepper import Stepper, by_manager

MOST_UNDER_WAY = 4  # Work that is half done holds much memory, so the oldest is dropped.
MORNINGS_AT_ONCE = 6  # More are hardly quicker, and need more memory than a phone has.


class _Answers:
    """All that has been worked out on one morning."""

    def __init__(self, stepper: Stepper) -> None:
        self.day, self._evidence = stepper.day, evidence_of(stepper, stepper.day)
        self._fit = stepper.fitted.get(self.day)
        self._futures: Futures | None = None
        self._results: list[tuple[Plan, PlanResult]] = []
        self.preparation: Steps[object] | None = None

    def _result(self, plan: Plan) -> PlanResult | None:
        return next((result for tried, result in self._results if tried == plan), None)

    def work_out(self, plans: Sequence[Plan]) -> Steps[list[PlanResult]]:
        if self._futures is None and self._fit:  # They are those of ``forecast``.
            fitted = self._fit()
            announced = [each for each in self._evidence.season.past if each.day >= fitted.day]
            self._futures = evolve(fitted, past=[*fitted.past, *announced], day=self.day)
        if self._futures is None:
            (self._futures,) = yield from imagine_futures([self._evidence])
        if new := [plan for plan in plans if not self._result(plan)]:
            results = yield from try_plans([(self._futures, plan) for plan in new])
            self._results += zip(new, results, strict=True)
        return [result for plan in plans if (result := self._result(plan))]


_kept: WeakKeyDictionary[Bay, _Answers] = WeakKeyDictionary()  # An undo builds a new bay.
_under_way: deque[Steps[object]] = deque()


def _answers(stepper: Stepper) -> _Answers:
    stepper.require("what-if")
    if stepper.bay not in _kept or _kept[stepper.bay].day != stepper.day:
        _kept[stepper.bay] = _Answers(stepper)
    return _kept[stepper.bay]


def what_if(stepper: Stepper, plans: Sequence[Plan]) -> list[PlanResult]:
    """Each plan's result on the same futures, which fit what the managers know this morning."""
    answers, plans = _answers(stepper), [_checked(stepper, plan) for plan in plans]
    if answers.preparation:
        completed(answers.preparation)
    return completed(answers.work_out(plans))


def prepare_what_if(stepper: Stepper, plans: Sequence[Plan], seconds: float) -> bool:
    """Work for a moment on a question that may yet be asked. True if there is more to do.

    A morning is prepared once, for the plans of the first call.
    """
    answers, end = _answers(stepper), time.perf_counter() + seconds
    if answers.preparation is None:
        answers.preparation = answers.work_out([_checked(stepper, plan) for plan in plans])
        _under_way.append(answers.preparation)
        if len(_under_way) > MOST_UNDER_WAY:
            _under_way.popleft().close()
    return any(time.perf_counter() >= end for _ in answers.preparation)


def on_many_mornings(
    questions: Sequence[tuple[Evidence, Sequence[Plan]]],
) -> Iterator[list[PlanResult]]:
    """Answer a question for each of a season's mornings, in order. Neighbours run side by side."""
    for _, group in groupby(questions, key=lambda question: question[0].season.fishery):
        waiting = list(group)
        while batch := waiting[:MORNINGS_AT_ONCE]:
            del waiting[:MORNINGS_AT_ONCE]
            samples = completed(imagine_futures([evidence for evidence, _ in batch]))
            trials = []
            for futures, (_, plans) in zip(samples, batch, strict=True):
                trials += [(futures, plan) for plan in plans]
            results = iter(completed(try_plans(trials)))
            for _, plans in batch:
                yield [next(results) for _ in plans]


def in_hindsight(stepper: Stepper, trials: Sequence[tuple[int, Plan]]) -> list[PlanResult]:
    """The season as played up to each trial's day, and then its plan, on the true fish."""
    played = as_played(stepper)
    return completed(try_plans([(evolve(played, day=day), plan) for day, plan in trials]))


def _checked(stepper: Stepper, plan: Plan) -> Plan:
    """A person's plan, with every opening under its own name."""
    hours: dict[str, float] = {}
    for name, action in by_manager(stepper.bay, plan.hours).items():
        seat = stepper.bay.seats[name]
        rows = zip(seat.choices, seat.checked(action)[:, 0].tolist(), strict=True)
        hours |= {opening: each for opening, each in rows if not math.isnan(each)}
    return Plan(hours, plan.days)
