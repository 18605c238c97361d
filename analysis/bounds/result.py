"""What ``bounds`` returns, whether it judges the committee's simulation or a study."""

from collections.abc import Mapping

import pandas as pd
from attrs import Factory, frozen

from bristolbay.analysis.bounds.groups import StockGroups
from bristolbay.analysis.bounds.report import alarms_report, simulation_report
from bristolbay.analysis.reporting.report import Report
from bristolbay.analysis.reporting.result import Result
from bristolbay.analysis.reporting.tables import csv_files

TABLES = ("stocks", "groups", "reductions", "risks", "menu", "tradeoff", "interim")


@frozen(repr=False, eq=False, kw_only=True)
class Bounds(Result):
    """A set of lower bounds, and what follows from them.

    For a study, the first three tables give the share of years as ``simulated``, under ``perfect``
    control of the same runs, and as a ``false_alarm``, by strategy and rule. The rest are empty.

    Attributes:
        stocks: Each bound, and the chances of a year below it and of meeting the criterion.
        groups: The chance of requiring a response, by severity of overfishing.
        reductions: The chance of each reduction or a deeper one, by fishery.
        risks: Type I and Type II risk, by number of overfished groups and severity.
        menu: The bounds that give each of a range of Type I risks.
        tradeoff: ``risks`` for each set of bounds in ``menu``.
        interim: The interim bounds, with what action at each does for recovery.
    """

    stocks: pd.DataFrame
    groups: pd.DataFrame
    reductions: pd.DataFrame
    risks: pd.DataFrame = Factory(pd.DataFrame)
    menu: pd.DataFrame = Factory(pd.DataFrame)
    tradeoff: pd.DataFrame = Factory(pd.DataFrame)
    interim: pd.DataFrame = Factory(pd.DataFrame)
    _plan: StockGroups
    _settings: Mapping[str, object]

    def _about(self) -> Mapping[str, object]:
        return {"command": "bounds", "groups": self._plan.name, **self._settings}

    def _files(self) -> Mapping[str, pd.DataFrame | str]:
        return {**csv_files(self, TABLES), "groups.toml": self._plan.as_toml()}

    def _report(self) -> Report:
        tables = {name: getattr(self, name) for name in TABLES}
        if "study" in self._settings:
            return alarms_report(self._plan, tables)
        return simulation_report(self._plan, tables, self._settings)
