"""One season, run to its end or advanced a day at a time."""

import datetime as dt
import numbers
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from bristolbay.agents.bay import Bay, RuleSet
from bristolbay.agents.view import Morning, View
from bristolbay.analysis.reporting.report import Report
from bristolbay.analysis.reporting.result import Result
from bristolbay.analysis.season import journal
from bristolbay.analysis.season.report import season_report
from bristolbay.scenarios.century import with_revenue
from bristolbay.scenarios.rule_loading import OneRule, RuleLike, load_rules
from bristolbay.scenarios.scenario import ScenarioLike, scenario_text, strategy_names
from bristolbay.scenarios.scenario import scenario as load
from bristolbay.scenarios.season import SeasonSetup, set_season
from bristolbay.world.errors import InputError, choose

KNOWN = ("count", "target", "in_river", "in_district", "entered", "to_come", "projected", "goal")


class Season(Result):
    """A season that waits each morning, when the news is in and the managers have yet to decide.

    It is random unless ``year`` names a past one, or ``counts`` a folder of real daily counts.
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
    ) -> None:
        chosen = load(scenario)
        name = strategy_names(chosen, strategy, study=False)[0]
        rule_set = load_rules(chosen, rule, assessor)
        setup = set_season(chosen, name, seed, year, counts, read, [rule_set])
        self._begin(setup, rule_set, lambda: setup.start(rule_set))

    def _begin(self, setup: SeasonSetup, rule_set: RuleSet, start: Callable[[], Bay]) -> None:
        self._setup, self._rule_set, self._start = setup, rule_set, start
        self._bay, self._day = start(), 0
        self._bay.run_to_morning(0)

    def __repr__(self) -> str:
        return f"<Season of {self._setup.scenario.name}, {'over' if self.done else self.date}>"

    @property
    def date(self) -> dt.date:
        """The day that is about to be decided."""
        return self._setup.scenario.season.date(self._day, self._setup.year)

    @property
    def done(self) -> bool:
        """Whether the last fish has been counted."""
        return self._day >= self._setup.scenario.season.fishing_days

    def view(self, district: str) -> View:
        """What a district's manager knows this morning: what its rule is handed."""
        return _view(self._bay, choose("district", district, self._bay.managers), self._day)

    def advice(self) -> dict[str, float]:
        """The hours that the rules would set today, by area."""
        self._require_not_done()
        return {
            area: float(hours[0])
            for manager in self._bay.managers.values()
            for area, hours in zip(manager.areas, manager.advice(self._day), strict=True)
        }

    def step(self, hours: Mapping[str, float] | None = None) -> None:
        """Fish today, with these hours by area and the rules' for the rest, and wake tomorrow."""
        self._require_not_done()
        orders = {choose("area", a, self._bay.layout.areas): h for a, h in (hours or {}).items()}
        for area, given in orders.items():
            if not (isinstance(given, numbers.Real) and 0 <= float(given) <= 24):
                raise InputError(f"hours for {area} must be from 0 to 24, not {given!r}")
        self._bay.orders[self._day] = orders
        self._day += 1
        self._bay.run_to_morning(self._day)
        if self.done:
            self._bay.finish()

    def finish(self) -> "Season":
        """Leave the rest of the season to the rules."""
        while not self.done:
            self.step()
        return self

    def _require_not_done(self) -> None:
        if self.done:
            raise InputError("the season is over")

    @property
    def daily(self) -> pd.DataFrame:
        """The truth so far: date, stock, entered, catch, escapement."""
        return journal.daily(self._bay)

    @property
    def openings(self) -> pd.DataFrame:
        """Date, district, area, hours, on_limits."""
        return journal.openings(self._bay)

    @property
    def events(self) -> pd.DataFrame:
        """Every message, decision and note so far, with the day on which it was delivered."""
        return journal.events(self._bay)

    @property
    def knowledge(self) -> pd.DataFrame:
        """What each stock's manager knew on each morning so far: the rule's inputs."""
        again, rows = self._start(), []  # Run again, so that only those who ask pay for it.
        again.orders.update(self._bay.orders)
        for day in range(self._day + (not self.done)):
            again.run_to_morning(day)
            for district in again.managers:
                view = _view(again, district, day)
                local = [stock for stock in view.stocks.values() if stock.district == district]
                rows += [(view.date, s.name, *(getattr(s, key) for key in KNOWN)) for s in local]
        frame = pd.DataFrame(rows, columns=["date", "stock", *KNOWN])
        return frame.assign(date=pd.to_datetime(frame["date"]))

    @property
    def summary(self) -> pd.DataFrame:
        """By stock: run, catch, escapement, the final goal and range, and any real count."""
        if not self.done:
            raise InputError("the season is not over; call finish() first")
        scenario, real = self._setup.scenario, self._setup.real
        outcome = with_revenue(scenario, self._bay.finish())
        keys = ("run", "catch", "escapement", "goal", "lower", "upper")
        frame = pd.DataFrame({"stock": list(scenario.stocks)} | {k: outcome[k][:, 0] for k in keys})
        frame.loc[frame["upper"] == 0, ["goal", "lower", "upper"]] = np.nan
        if real:
            frame["counted"] = real.escapement
        if scenario.market:
            share = frame["catch"] / max(frame["catch"].sum(), 1e-9)
            frame["wholesale"] = share * outcome["wholesale"].sum()
            frame["ex_vessel"] = share * outcome["ex_vessel"][0]
        return frame

    def _about(self) -> Mapping[str, object]:
        setup = self._setup
        names = {"scenario": setup.scenario.name, "strategy": setup.strategy}
        rule_set = {"rule": self._rule_set.name, "assessor": self._rule_set.assessor.name}
        return {"command": "season", **names, **rule_set, "year": setup.year, "seed": setup.seed}

    def _files(self) -> Mapping[str, pd.DataFrame | str]:
        return {
            "summary.csv": self.summary,
            "daily.csv": self.daily,
            "openings.csv": self.openings,
            "knowledge.csv": self.knowledge,
            "events.csv": self.events,
            "scenario.toml": scenario_text(self._setup.scenario),
        }

    def _report(self) -> Report:
        return season_report(self._setup, self._rule_set, self._bay, self.summary, self.knowledge)


def _view(bay: Bay, district: str, day: int) -> View:
    morning = Morning(bay.managers[district].knowledge, column=0)
    morning.day = day
    return View(morning, district)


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
    ).finish()
