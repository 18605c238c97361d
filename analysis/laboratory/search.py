"""The search behind ``tune``: its objective, its constraints and the values that it has tried."""

import re
from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from attrs import define, field, frozen

from bristolbay.analysis.laboratory.rows import title
from bristolbay.analysis.laboratory.tallies import ALL, measures
from bristolbay.analysis.laboratory.trials import Experiment, Trial, run_trials, varied
from bristolbay.scenarios.batches.blocks import RunOptions
from bristolbay.scenarios.config.rule_loading import parameters_of
from bristolbay.world.arrays import Array, Progress
from bristolbay.world.errors import InputError, choose

CANDIDATES_A_PARAMETER = 6
WEIGHTS = (0.5, 0.98, 0.02, 0.75, 0.25)  # Of the first of two objectives, in successive searches.


@frozen
class Aim:
    """An indicator at a place. ``sign`` is 1 where less is better; a constraint has a bound."""

    indicator: str
    place: str
    unit: str
    sign: int
    bound: float | None = None

    @property
    def name(self) -> str:
        return self.indicator if self.place == ALL else f"{self.indicator}[{self.place}]"

    @property
    def label(self) -> str:
        return title(self.indicator) + self.name.removeprefix(self.indicator)

    def read(self, rows: pd.DataFrame, column: str = "value") -> "pd.Series[float]":
        """Its value in each trial."""
        mine = rows[(rows["indicator"] == self.indicator) & (rows["place"] == self.place)]
        return mine.set_index("rule")[column].reindex(rows["rule"].unique())


def parse_aim(experiment: Experiment, text: str, sign: int, bound: float | None = None) -> Aim:
    name, _, place = text.strip().removesuffix("]").partition("[")
    known = {measure.name: measure for measure in measures(experiment.scenario, experiment.own)}
    measure = known[choose("indicator", name.replace("-", "_"), known)]
    place = choose("place", place or ALL, measure.places)
    return Aim(measure.name, place, measure.unit, sign, bound)


def parse_constraint(experiment: Experiment, text: str) -> Aim:
    if match := re.fullmatch(r"(.+?)([<>])=?\s*(start|[-+]?\d*\.?\d+(?:e[-+]?\d+)?)\s*", text):
        indicator, side, bound = match.groups()
        sign = 1 if side == "<" else -1
        return parse_aim(experiment, indicator, sign, None if bound == "start" else float(bound))
    raise InputError(f'--require {text}: write it like "below_range<=0.1" or "catch>=start"')


def bounds_of(aims: list[Aim], rows: pd.DataFrame) -> Array:
    return np.array([aim.read(rows)["start"] if aim.bound is None else aim.bound for aim in aims])


def _distance(front: Array, weight: float, scores: Array) -> Array:
    """How far candidates are from the front's best corner, with ``weight`` on the first aim."""
    least, span = front.min(axis=0), np.ptp(front, axis=0) + 1e-12
    far = np.minimum(scores[:2].T - least, 1e200) / span * [weight, 1 - weight]
    return np.asarray(far.max(axis=-1))


class _CandidateError(Exception):
    """Carries an InputError through SciPy, which would take it for a fault of its own."""


@define
class Search:
    """Differential evolution, in which each candidate is run once.

    ``aims`` has one or two ``objectives``, and then the constraints.
    """

    experiment: Experiment
    ranges: Mapping[str, tuple[float, float]]
    aims: list[Aim]
    objectives: int
    bounds: Array
    run_options: RunOptions
    evaluations: int
    progress: Progress | None
    tried: dict[tuple[float, ...], Array] = field(factory=dict, init=False)

    def best(self) -> tuple[float, ...]:
        """The best candidate that meets the constraints, or else the one that comes nearest."""
        generations = self.evaluations // self._population
        return self._evolve(lambda scores: scores[0], generations - 1, "latinhypercube", 0)

    def front(self) -> list[tuple[float, ...]]:
        """The candidates that no other beats on both objectives, the best on the first first.

        Short searches take turns. Each starts from the best so far by its own weighting of the two.
        """
        self._evolve(lambda scores: scores[0], 0, "latinhypercube", 0)
        for turn in range(1, self.evaluations // self._population):
            excess, weight = self._excess_of_all(), WEIGHTS[(turn - 1) % len(WEIGHTS)]
            distance = partial(_distance, excess[self._unbeaten(), :2], weight)
            order = np.lexsort([distance(excess.T), self._violation(excess)])
            parents = np.array(list(self.tried))[np.resize(order, self._population)]
            self._evolve(distance, 1, parents, turn)
        points = list(self.tried)
        return [points[number] for number in self._unbeaten()]

    @property
    def _population(self) -> int:
        return CANDIDATES_A_PARAMETER * len(self.ranges)

    def _excess_of_all(self) -> Array:
        return self._excess(np.array(list(self.tried.values())))

    def _violation(self, excess: Array) -> Array:
        return np.asarray(np.maximum(excess[:, self.objectives :], 0).sum(axis=1))

    def _unbeaten(self) -> Array:
        """The front's places among those tried. Only those nearest to the constraints count."""
        excess = self._excess_of_all()
        order, violation = np.lexsort([excess[:, 1], excess[:, 0]]), self._violation(excess)
        order = order[violation[order] == violation.min()]
        second = excess[order, 1]
        return np.asarray(order[second < np.minimum.accumulate([np.inf, *second[:-1]])])

    def _evolve(
        self, objective: Callable[[Array], Array], generations: int, start: Array | str, turn: int
    ) -> tuple[float, ...]:
        from scipy.optimize import NonlinearConstraint, differential_evolution  # Slow to import.

        optimiser: Any = differential_evolution  # Its stubs lack the vectorised form.
        constraint = NonlinearConstraint(lambda x: self._scores(x)[self.objectives :], -np.inf, 0)
        try:
            found = optimiser(
                lambda x: objective(self._scores(x)),
                list(self.ranges.values()),
                constraints=[constraint] if self.aims[self.objectives :] else [],
                integrality=self._whole,
                popsize=CANDIDATES_A_PARAMETER,
                maxiter=generations,
                init=start,
                tol=0,
                polish=False,
                vectorized=True,
                updating="deferred",
                rng=np.random.default_rng(self.experiment.base.seed + turn),
            )
        except _CandidateError as failure:
            raise InputError(str(failure)) from failure.__cause__
        return self._rounded(found.x)

    @cached_property
    def _whole(self) -> list[bool]:
        """Which keys take only whole numbers: those whose range and default are both whole."""
        defaults = {
            name: rule.parameters.get(name, parameter.default)
            for rule in self.experiment.base.rule_set.everyone
            for name, parameter in parameters_of(rule.code).items()
        }

        def whole(key: str, low: float) -> bool:
            if (name := key.removeprefix("rule.").removeprefix("assessor.")) in defaults:
                return isinstance(defaults[name], int)
            try:
                varied(self.experiment.scenario, self.experiment.base.rule_set, {key: low + 0.5})
            except InputError:
                return True
            return False

        return [
            isinstance(low + high, int) and whole(key, low)
            for key, (low, high) in self.ranges.items()
        ]

    def _rounded(self, point: Array) -> tuple[float, ...]:
        """Round to four digits, so that the values printed are exactly those that were tried."""
        pairs = zip(point.tolist(), self._whole, strict=True)
        return tuple(round(value) if whole else float(f"{value:.4g}") for value, whole in pairs)

    def _scores(self, candidates: Array) -> Array:
        """By aim and candidate: how far each is on the wrong side of the bound or the start."""
        points = [self._rounded(point) for point in candidates.reshape(len(self.ranges), -1).T]
        if new := [point for point in dict.fromkeys(points) if point not in self.tried]:
            try:
                self._run(new)
            except InputError as error:
                raise _CandidateError(str(error)) from error
        values = np.reshape([self.tried[point] for point in points], (-1, len(self.aims)))
        return self._excess(values).T if candidates.ndim > 1 else self._excess(values[0])

    def _run(self, points: list[tuple[float, ...]]) -> None:
        trials = [self.trial(number, point) for number, point in enumerate(points)]
        # A search that is run again makes the same candidates, and finds their results kept.
        options = self.run_options.in_subfolder(str(len(self.tried)))
        rows, _ = run_trials(self.experiment, trials, options)
        values = np.transpose([aim.read(rows) for aim in self.aims])
        self.tried.update(zip(points, values, strict=True))
        if self.progress:
            self.progress(min(len(self.tried), self.evaluations), self.evaluations)

    def trial(self, name: object, point: tuple[float, ...]) -> Trial:
        job, settings = self.experiment.base, dict(zip(self.ranges, point, strict=True))
        labels = {"state": job.scenario.name, "rule": name}
        return Trial(labels, *varied(job.scenario, job.rule_set, settings))

    def _excess(self, values: Array) -> Array:
        signs = [aim.sign for aim in self.aims]
        return np.asarray(np.nan_to_num((values - self.bounds) * signs, nan=1e300))

    def table(self) -> pd.DataFrame:
        table = pd.DataFrame(list(self.tried), columns=list(self.ranges))
        for number, aim in enumerate(self.aims):
            table[aim.name] = [values[number] for values in self.tried.values()]
        return table.assign(feasible=self._violation(self._excess_of_all()) == 0)
