"""Real seasons run through a simulated bay, each several times with other luck."""

import io
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from attrs import evolve, frozen

from bristolbay.agents.outcome import Outcome
from bristolbay.scenarios.batches.century import Block, seasons
from bristolbay.scenarios.config.rule_loading import RuleLike, load_rules
from bristolbay.scenarios.config.scenario import Scenario
from bristolbay.scenarios.real.history import History
from bristolbay.scenarios.real.records import real_records
from bristolbay.scenarios.record import SeasonRecord, record_of
from bristolbay.world.arrays import Array
from bristolbay.world.errors import InputError
from bristolbay.world.io.files import read_text

AS_FISHED = "as-fished"


@frozen(eq=False)
class Replays:
    """Arrays end with the year, and before it with the repeat where they have one."""

    history: History
    years: Sequence[int]
    repeats: int
    seed: int = 1

    def outcome(self, scenario: Scenario, rule: RuleLike | None = AS_FISHED) -> Outcome:
        return next(seasons(self._block(scenario, rule))).finish().map(self.by_repeat)

    def record(self, scenario: Scenario, rule: RuleLike | None = AS_FISHED) -> SeasonRecord:
        return record_of(next(seasons(self._block(scenario, rule), record_year=0)))

    def _block(self, scenario: Scenario, rule: RuleLike | None) -> Block:
        rules, count = load_rules(scenario, rule), len(self.years) * self.repeats
        block = Block(scenario, (scenario.strategy,), rules, self.seed, range(count))
        records = real_records(self.history, scenario, self.years, [rules])
        return evolve(block, arrivals=self.history.arrivals(self.years), records=records)

    def by_repeat(self, values: Array) -> Array:
        return values.reshape(*values.shape[:-1], self.repeats, len(self.years))

    def by_year(self, values: Array) -> Array:
        """The mean over each year's repeats."""
        return np.asarray(self.by_repeat(values).mean(axis=-2))

    @property
    def counted(self) -> Array:
        """By stock and year: the real escapement, or NaN for a river without counts."""
        return self.history.escapements(self.years)

    def reference(self, pattern: str, columns: Sequence[str]) -> pd.DataFrame:
        """A plain CSV file of the folder's ``reference`` subfolder; empty if there is none."""
        path = min(Path(self.history.folder, "reference").glob(pattern), default=None)
        if not path:
            return pd.DataFrame(columns=list(columns))
        try:
            table = pd.read_csv(io.StringIO(read_text(path)), usecols=list(columns))
            return table.astype({columns[-1]: float})
        except ValueError:
            wanted = ", ".join(columns)
            raise InputError(f"{path}: needs the columns {wanted}, with commas") from None


@frozen(eq=False)
class RangeCheck:
    """Simulated escapements beside the real counts. Each array is by stock and year, in logs."""

    low: Array
    median: Array
    high: Array
    real: Array

    @classmethod
    def of(cls, simulated: Array, counted: Array) -> "RangeCheck":
        """``simulated`` is by stock, repeat and year."""
        low, median, high = np.quantile(np.log1p(simulated), [0.1, 0.5, 0.9], axis=1)
        return cls(low, median, high, np.log1p(counted))

    @property
    def error(self) -> Array:
        return np.asarray(self.median - self.real)

    @property
    def outside(self) -> Array:
        """How far the count is outside the 80% range."""
        return np.asarray(np.maximum(np.maximum(self.low - self.real, self.real - self.high), 0))

    @property
    def coverage(self) -> float:
        return float((self.outside[np.isfinite(self.real)] == 0).mean())

    @property
    def interval_score(self) -> float:
        """The range's width plus ten times any miss (Gneiting and Raftery 2007). Less is better."""
        return float(np.nanmean(self.high - self.low + 10 * self.outside))
