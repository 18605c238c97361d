"""One season, run to its end or advanced a day at a time."""

import copy
import datetime as dt
import pickle
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar, cast

import numpy as np
import pandas as pd
from attrs import asdict

from bristolbay.agents.bay import Bay, RuleSet
from bristolbay.agents.decisions.roles import seat_name
from bristolbay.agents.manager import MANAGER
from bristolbay.agents.rules.rule import RuleError
from bristolbay.agents.views.manager import View
from bristolbay.agents.views.observation import Amount
from bristolbay.analysis.reporting.report import Report
from bristolbay.analysis.reporting.result import Result
from bristolbay.analysis.season import journal
from bristolbay.analysis.season.report import season_report
from bristolbay.scenarios.batches.workers import pickled
from bristolbay.scenarios.config.rule_loading import OneRule, RuleLike, load_rules
from bristolbay.scenarios.config.scenario import (
    ScenarioLike,
    load_scenario,
    scenario_text,
    strategy_names,
)
from bristolbay.scenarios.futures.causes import causes_of
from bristolbay.scenarios.futures.plans import Plan
from bristolbay.scenarios.futures.what_if import what_if
from bristolbay.scenarios.record import SeasonRecord
from bristolbay.scenarios.season import SeasonSetup, set_season
from bristolbay.scenarios.stepper import Stepper, by_manager
from bristolbay.world import limits
from bristolbay.world.errors import InputError, choose

T = TypeVar("T")
BYTES_A_CELL = 400  # For each stock, day and replicate.
WHAT_IF_COLUMNS = ["plan", "stock", "low", "median", "high", "below", "within", "above", "catch"]


class Season(Result):
    """A season that waits each morning, when the news is in and the managers have yet to decide.

    It is random unless ``year`` names a past one, or ``counts`` a folder of real daily counts.
    With several ``replicates`` it is a batch, whose amounts are arrays.
    """

    def __init__(
        self,
        scenario: ScenarioLike = "realistic",
        *,
        strategy: str | None = None,
        rule: RuleLike | None = None,
        assessor: OneRule | None = None,
        year: int | None = None,
        counts: str | Path | None = None,
        read: Sequence[str] | Mapping[str, object] | None = None,
        seed: int = 1,
        replicates: int = 1,
    ) -> None:
        scenario = load_scenario(scenario)
        name = strategy_names(scenario, strategy, study=False)[0]
        limits.require_seasons(1, replicates, None)
        cells = len(scenario.stocks) * scenario.season.fishing_days * replicates
        limits.require_memory("a Season keeps every day, and", BYTES_A_CELL * cells)
        rule_set = load_rules(scenario, rule, assessor)
        setup = set_season(scenario, name, seed, year, counts, read, [rule_set], replicates)
        self._begin(setup, rule_set, partial(setup.start, rule_set))

    def _begin(self, setup: SeasonSetup, rule_set: RuleSet, start: Callable[[], Bay]) -> None:
        self._setup, self._rule_set = setup, rule_set
        self._seats = {name: seat_name(MANAGER.name, name) for name in setup.scenario.districts}
        self._stepper = Stepper(start, self._seats.values())
        self._built: dict[str, object] = {}  # The tables read since the last step.

    def __repr__(self) -> str:
        return f"<Season of {self._setup.scenario.name}, {'over' if self.done else self.date}>"

    def __getstate__(self) -> bytes:
        """By value, so that a copy shares nothing, and a rule from a file or notebook comes too."""
        return pickled(vars(self) | {"_built": {}})

    def __setstate__(self, state: bytes) -> None:
        vars(self).update(pickle.loads(state))

    @property
    def _bay(self) -> Bay:
        return self._stepper.bay

    def _read(self, build: Callable[[SeasonRecord], T]) -> T:
        """Built once between steps. It is a copy, since a caller may change it."""
        if (name := build.__name__) not in self._built:  # A method as key would keep us alive.
            self._built[name] = build(self._stepper.record)
        return cast(T, copy.deepcopy(self._built[name]))

    @property
    def date(self) -> dt.date:
        """The day that is about to be decided."""
        return self._setup.scenario.season.date(self._stepper.day, self._setup.year)

    @property
    def done(self) -> bool:
        """Whether the last fish has been counted."""
        return self._stepper.done

    def view(self, district: str) -> View:
        """What a district's manager knows this morning: what its rule is handed."""
        seat = self._bay.seats[self._seats[choose("district", district, self._seats)]]
        return View(seat.reader.knowledge(self._stepper.day), seat.place, self._stepper.column)

    def advice(self) -> dict[str, Amount]:
        """The hours that the rules would announce today, by area."""
        by_seat = map(self._stepper.advice, self._seats.values())
        return {area: hours for advice in by_seat for area, hours in advice.items()}

    def step(self, hours: Mapping[str, Amount] | None = None) -> None:
        """Fish today, with these hours by area and the rules' for the rest, and wake tomorrow."""
        self._stepper.act(by_manager(self._bay, hours or {}))
        self._stepper.advance()
        self._built.clear()

    def finish(self) -> "Season":
        """Leave the rest of the season to the rules."""
        self._stepper.finish()
        self._built.clear()
        return self

    def what_if(self, plans: Mapping[str, Mapping[str, float]], days: int = 1) -> pd.DataFrame:
        """Where each stock may end if each plan's hours are kept for ``days``, and then the rules'.

        The futures fit what the managers know this morning, and owe nothing to the real fish.
        """
        if self.done or self._stepper.column is None:
            raise InputError("what_if needs a single season that is not over")
        if not plans or not all(isinstance(hours, Mapping) for hours in plans.values()):
            raise InputError('give plans by name, as in {"close": {"AREA": 0}, "the rules": {}}')
        limits.require_within("days", days, 1, limits.SEASON_DAYS)
        results = what_if(self._stepper, [Plan(hours, days) for hours in plans.values()])
        rows = [
            {"plan": name, "stock": stock, **asdict(result.summary(row))}
            for name, result in zip(plans, results, strict=True)
            for row, stock in enumerate(self._setup.scenario.all_stocks)
        ]
        return pd.DataFrame(rows).rename(columns={"mean_catch": "catch"})[WHAT_IF_COLUMNS]

    @property
    def daily(self) -> pd.DataFrame:
        """The truth so far: date, stock, entered, catch, escapement."""
        return self._read(journal.daily)

    @property
    def openings(self) -> pd.DataFrame:
        """Date, district, area, hours, on_limits."""
        return self._read(journal.openings)

    @property
    def events(self) -> pd.DataFrame:
        """Every message, decision and note so far, with the day on which it was delivered."""
        return self._read(journal.events)

    @property
    def knowledge(self) -> pd.DataFrame:
        """What each stock's manager knew on each morning so far: the rule's inputs."""
        return self._read(journal.knowledge)

    @property
    def fleet(self) -> pd.DataFrame:
        """Where there are gears, the truth so far: date, district, gear, hours, boats, catch."""
        return self._read(journal.fleet)

    @property
    def rulings(self) -> pd.DataFrame:
        """Each proposal that the law changed: date, district, regulation, ruling."""
        return self._read(journal.rulings)

    @property
    def gears(self) -> pd.DataFrame:
        """By district and gear: catch, share, hours, boats, income, and a permit's lost days."""
        return self._read(journal.interest_tables).get("gears", pd.DataFrame())

    @property
    def processors(self) -> pd.DataFrame:
        """Where there are several: each one's crew, pounds, days on limits and revenue."""
        return self._read(journal.interest_tables).get("processors", pd.DataFrame())

    @property
    def bycatch(self) -> pd.DataFrame:
        """By stock of another species: run, catch, escapement and goal range."""
        return self._read(journal.interest_tables).get("bycatch", pd.DataFrame())

    @property
    def summary(self) -> pd.DataFrame:
        """By stock: run, catch, escapement, the final goal and range, and any real count."""
        return self._read(self._summary)

    def _summary(self, record: SeasonRecord) -> pd.DataFrame:
        return journal.summary(record, self._setup.real.escapement if self._setup.real else None)

    @property
    def causes(self) -> pd.DataFrame:
        """Why a finished season missed: stock, cause, fish. They add up to escapement less goal.

        It replays the season about a hundred times, side by side, when it is first read.
        """
        return self._read(self._causes)

    def _causes(self, record: SeasonRecord) -> pd.DataFrame:
        outcome = record.outcome
        managed, main = np.flatnonzero(outcome.upper.any(axis=1)), len(record.layout.stocks)
        causes = {name: fish[:main] for name, fish in causes_of(self._stepper).items()}
        if "run_size" in causes:  # The summary's goal is the one set on the projected run.
            causes["run_size"] = causes["run_size"] + outcome.goal - outcome.announced_goal
        keys = {"stock": [record.layout.stocks[row] for row in managed], "cause": list(causes)}
        fish = np.stack(list(causes.values()), axis=1)[managed]
        return journal.table(record.replicates, keys, {"fish": fish})

    def _causes_file(self) -> dict[str, pd.DataFrame]:
        """A batch would take too long. A rule that fails only in a replay must not stop a save."""
        try:
            return {"causes.csv": self.causes} if self._stepper.column == 0 else {}
        except RuleError as error:
            warnings.warn(f"no causes.csv, since a replay failed: {error}", stacklevel=2)
            return {}

    def _about(self) -> Mapping[str, object]:
        setup = self._setup
        names = {"scenario": setup.scenario.name, "strategy": setup.strategy}
        rule_set = {"rule": self._rule_set.name, "assessor": self._rule_set.assessor.name}
        return {"command": "season", **names, **rule_set, "year": setup.year, "seed": setup.seed}

    def _files(self) -> Mapping[str, pd.DataFrame | str]:
        scenario = self._setup.scenario
        return {
            "summary.csv": self.summary,
            "daily.csv": self.daily,
            "openings.csv": self.openings,
            "knowledge.csv": self.knowledge,
            "events.csv": self.events,
            "scenario.toml": scenario_text(scenario),
            **self._causes_file(),
            **({"fleet.csv": self.fleet} if scenario.gears else {}),
            **({"rulings.csv": self.rulings} if scenario.regulations else {}),
            **{f"{name}.csv": table for name, table in self._read(journal.interest_tables).items()},
        }

    def _report(self) -> Report:
        summary = journal.first_replicate(self.summary)
        return season_report(self._setup, self._rule_set.name, self._stepper.record, summary)


def season(
    scenario: ScenarioLike = "realistic",
    *,
    strategy: str | None = None,
    rule: RuleLike | None = None,
    assessor: OneRule | None = None,
    year: int | None = None,
    counts: str | Path | None = None,
    read: Sequence[str] | Mapping[str, object] | None = None,
    seed: int = 1,
    replicates: int = 1,
) -> Season:
    """Run one season to its end."""
    return Season(
        scenario,
        strategy=strategy,
        rule=rule,
        assessor=assessor,
        year=year,
        counts=counts,
        read=read,
        seed=seed,
        replicates=replicates,
    ).finish()
