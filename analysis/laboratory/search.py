"""What a search aims at, and the candidates that it has tried."""

import re

import numpy as np
import pandas as pd
from attrs import frozen

from bristolbay.agents.bay import Staff
from bristolbay.analysis.laboratory.tallies import ALL, measures
from bristolbay.analysis.laboratory.trials import (
    Bench,
    Trial,
    run_trials,
    varied,
)
from bristolbay.scenarios.blocks import Machine
from bristolbay.world.arrays import Array, Progress
from bristolbay.world.errors import InputError, choose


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

    def read(self, rows: pd.DataFrame) -> "pd.Series[float]":
        """Its value in each trial."""
        mine = rows[(rows["indicator"] == self.indicator) & (rows["place"] == self.place)]
        return (
            mine.drop_duplicates("rule").set_index("rule")["value"].reindex(rows["rule"].unique())
        )


def rounded(point: Array) -> tuple[float, ...]:
    """Four digits, so that the parameters printed are exactly those that were tried."""
    return tuple(float(f"{value:.4g}") for value in point)


def parse_aim(bench: Bench, text: str, sign: int, bound: float | None = None) -> Aim:
    name, _, place = text.strip().removesuffix("]").partition("[")
    known = {measure.name: measure for measure in measures(bench.scenario, bench.own)}
    measure = known[choose("indicator", name.replace("-", "_"), known)]
    return Aim(
        measure.name, choose("place", place or ALL, measure.places), measure.unit, sign, bound
    )


def parse_constraint(bench: Bench, text: str) -> Aim:
    if match := re.fullmatch(r"(.+?)([<>])=?\s*(start|[-+]?\d*\.?\d+(?:e[-+]?\d+)?)\s*", text):
        return parse_aim(
            bench,
            match[1],
            1 if match[2] == "<" else -1,
            None if match[3] == "start" else float(match[3]),
        )
    raise InputError(f'--require {text}: write it like "below_range<=0.1" or "catch>=start"')


def bounds_of(aims: list[Aim], rows: pd.DataFrame) -> Array:
    return np.array([aim.read(rows)["start"] if aim.bound is None else aim.bound for aim in aims])


class Search:
    """Runs each candidate once, for the optimiser's separate questions about it."""

    def __init__(
        self,
        bench: Bench,
        staff: Staff,
        keys: list[str],
        aims: list[Aim],
        bounds: Array,
        machine: Machine,
        progress: Progress | None,
        budget: int,
    ) -> None:
        self._bench, self._staff, self._keys, self._aims = bench, staff, keys, aims
        self._bounds, self._machine, self._progress, self._budget = (
            bounds,
            machine,
            progress,
            budget,
        )
        self.tried: dict[tuple[float, ...], Array] = {}

    def scores(self, candidates: Array) -> Array:
        """By aim and candidate: how far each is on the wrong side of the bound or the start."""
        points = [rounded(point) for point in candidates.reshape(len(self._keys), -1).T]
        if new := [point for point in dict.fromkeys(points) if point not in self.tried]:
            settings = [dict(zip(self._keys, point, strict=True)) for point in new]
            trials = [
                Trial({"rule": n}, *varied(self._bench.scenario, self._staff, s))
                for n, s in enumerate(settings)
            ]
            rows = run_trials(self._bench, trials, self._machine)
            self.tried.update(
                zip(new, np.transpose([aim.read(rows) for aim in self._aims]), strict=True)
            )
            if self._progress:
                self._progress(min(len(self.tried), self._budget), self._budget)
        excess = self._excess(
            np.reshape([self.tried[point] for point in points], (-1, len(self._aims)))
        )
        return excess.T if candidates.ndim > 1 else np.asarray(excess[0])

    def _excess(self, values: Array) -> Array:
        signs = [aim.sign for aim in self._aims]
        return np.asarray(np.nan_to_num((values - self._bounds) * signs, nan=1e300))

    def table(self) -> pd.DataFrame:
        values = np.array(list(self.tried.values()))
        columns = {aim.name: column for aim, column in zip(self._aims, values.T, strict=True)}
        feasible = [bool(all(excess[1:] <= 0)) for excess in self._excess(values)]
        return pd.DataFrame(list(self.tried), columns=self._keys).assign(
            **columns, feasible=feasible
        )
