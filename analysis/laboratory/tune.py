"""Searching a rule's parameters, and checking the answer on seasons that the search never saw."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import pandas as pd
from attrs import evolve, frozen

from bristolbay.agents.bay import RuleSet
from bristolbay.analysis.laboratory.compare import add_comparison
from bristolbay.analysis.laboratory.grid import Vary, parse_ranges
from bristolbay.analysis.laboratory.search import (
    CANDIDATES_A_PARAMETER,
    Aim,
    Search,
    bounds_of,
    parse_aim,
    parse_constraint,
)
from bristolbay.analysis.laboratory.tallies import ALL
from bristolbay.analysis.laboratory.trials import (
    Experiment,
    Indicators,
    Trial,
    run_trials,
    set_experiment,
    varied,
)
from bristolbay.analysis.reporting.figures import COLOURS, GREY, legend_above, panels
from bristolbay.analysis.reporting.report import Report
from bristolbay.analysis.reporting.result import Result
from bristolbay.analysis.reporting.words import in_unit
from bristolbay.scenarios.blocks import RunOptions
from bristolbay.scenarios.rule_loading import OneRule, RuleLike, load_rules
from bristolbay.scenarios.scenario import ScenarioLike, stored_files
from bristolbay.scenarios.scenario import scenario as load
from bristolbay.world import limits
from bristolbay.world.arrays import Array, Progress
from bristolbay.world.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@frozen(eq=False, repr=False)
class Tuning(Result):
    best: dict[str, float]
    """The value found for each varied key."""
    search: pd.DataFrame
    """Every candidate tried, with its objective and constraints on the search's seasons."""
    summary: pd.DataFrame
    """The starting and tuned rules on fresh seasons, as ``compare`` gives them."""
    _experiment: Experiment
    _rule_set: RuleSet
    _aims: list[Aim]
    _checks: pd.DataFrame

    def _about(self) -> Mapping[str, object]:
        return self._experiment.about("tune", [self._rule_set]) | {
            "best": self.best,
            "fresh seed": _fresh(self._experiment.seed),
        }

    def _files(self) -> Mapping[str, pd.DataFrame | str]:
        return {
            "search.csv": self.search,
            "summary.csv": self.summary,
            **stored_files(self._experiment.scenario),
        }

    def _report(self) -> Report:
        report = Report(
            f"Tuning {self._rule_set.name}: {self._experiment.scenario.name}, "
            f"{self._experiment.seasons_are}"
        )
        found = ", ".join(f"{key}={value:g}" for key, value in self.best.items())
        report.text(f"Best of {len(self.search)} candidates: {found}", headline=True)
        if not self.search["feasible"].any():
            report.warning("No candidate met every constraint; this one came nearest.")
        report.table(
            self._checks,
            f"In the search, and on fresh seasons (seed {_fresh(self._experiment.seed)})",
            headline=True,
        )
        report.figure(self._figure, "The candidates, on the search's seasons.")
        report.heading("On fresh seasons")
        add_comparison(report, self._experiment, self.summary)
        return report

    def _figure(self) -> "Figure":
        figure, all_axes = panels(len(self.best), sharey=True)
        objective, search = self._aims[0], self.search
        for axes, (key, value) in zip(all_axes, self.best.items(), strict=True):
            for feasible, rows in search.groupby("feasible"):
                label = "Meets the constraints" if feasible else "Does not"
                axes.plot(
                    rows[key],
                    rows[objective.name],
                    "." if feasible else "x",
                    ms=5,
                    color=COLOURS[0] if feasible else GREY,
                    label=label,
                )
            axes.axvline(value, color=COLOURS[3], label="Best")
            axes.set(xlabel=key)
        all_axes[0].set(ylabel=objective.name)
        all_axes[0].yaxis.set_major_formatter(lambda value, _: in_unit(value, objective.unit))
        legend_above(figure, all_axes[0])
        return figure


def tune(
    scenario: ScenarioLike = "realistic",
    *,
    vary: Vary,
    rule: RuleLike | None = None,
    minimise: str | None = None,
    maximise: str | None = None,
    require: str | Sequence[str] | None = None,
    evaluations: int = 120,
    strategy: str | None = None,
    assessor: OneRule | None = None,
    indicator: Indicators = None,
    replicates: int | None = None,
    years: int | None = None,
    seed: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Tuning:
    """Search the ranges in ``vary`` by differential evolution; by default, for the least miss.

    A constraint reads ``"below_range[STOCK] <= 0.1"``, or ``"catch >= start"`` for no worse than
    the rule as it stands.
    """
    chosen, ranges = load(scenario), parse_ranges(vary)
    experiment = set_experiment(chosen, strategy, replicates, years, seed, indicator)
    rule_set, run_options = load_rules(chosen, rule, assessor), RunOptions(workers, scheduler)
    if minimise and maximise:
        raise InputError("give one objective: --minimise or --maximise")
    population = CANDIDATES_A_PARAMETER * len(ranges)
    limits.require_within("evaluations", evaluations, population, limits.SWEEP_POINTS)
    limits.require_seasons(evaluations, experiment.replicates, years)
    for end in (0, 1):
        varied(chosen, rule_set, {key: ends[end] for key, ends in ranges.items()})
    conditions = [require] if isinstance(require, str) else list(require or ())
    aims = [parse_aim(experiment, maximise or minimise or "miss", -1 if maximise else 1)]
    aims += [parse_constraint(experiment, text) for text in conditions]

    untuned = Trial({"state": chosen.name, "rule": "start"}, chosen, rule_set)
    start = run_trials(experiment, [untuned], run_options)
    for aim in aims:
        if aim.read(start).isna().any():
            raise InputError(f"{aim.name} has no value in these seasons")
    bounds = bounds_of(aims, start)
    search = Search(experiment, rule_set, ranges, aims, bounds, run_options, evaluations, progress)
    best = search.best()
    trials = [untuned, search.trial("tuned", best)]
    fresh = run_trials(evolve(experiment, seed=_fresh(seed)), trials, run_options, by_size=True)
    checks = _checks(aims, search.tried[best], fresh[fresh["run_size"] == ALL])
    return Tuning(
        dict(zip(ranges, best, strict=True)),
        search.table(),
        fresh,
        experiment,
        rule_set,
        aims,
        checks,
    )


def _fresh(seed: int) -> int:
    return (seed + 1) % limits.SEED


def _checks(aims: list[Aim], searched: Array, fresh: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for aim, found, bound in zip(aims, searched, bounds_of(aims, fresh), strict=True):
        start, tuned = aim.read(fresh)
        margin = aim.sign * (bound - tuned)
        if aim is aims[0]:
            wanted = "least" if aim.sign > 0 else "most"
            clear = abs(margin) > 1.96 * aim.read(fresh, "change_error")["tuned"]
            verdict = "within noise" if not clear else "better" if margin > 0 else "worse"
        else:
            limit = "start" if aim.bound is None else f"{aim.bound:g}"
            wanted, verdict = (
                f"{'≤' if aim.sign > 0 else '≥'} {limit}",
                "met" if margin >= 0 else "not met",
            )
        rows.append(
            [aim.name, wanted, *(in_unit(v, aim.unit) for v in (found, start, tuned)), verdict]
        )
    columns = ["Indicator", "Wanted", "In search", "Fresh, start", "Fresh, tuned", "Verdict"]
    return pd.DataFrame(rows, columns=columns)
