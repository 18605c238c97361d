"""Searching a rule's parameters, and checking the answer on seasons that the search never saw."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from attrs import evolve, frozen
from scipy.optimize import NonlinearConstraint, differential_evolution

from bristolbay.agents.bay import Staff
from bristolbay.analysis.figures import COLOURS, GREY, legend_above, panels
from bristolbay.analysis.laboratory.compare import add_comparison
from bristolbay.analysis.laboratory.search import (
    Aim,
    Search,
    bounds_of,
    parse_aim,
    parse_constraint,
    rounded,
)
from bristolbay.analysis.laboratory.tallies import ALL
from bristolbay.analysis.laboratory.trials import (
    Bench,
    Indicators,
    Trial,
    run_trials,
    set_bench,
    varied,
)
from bristolbay.analysis.report import Report
from bristolbay.analysis.result import Result
from bristolbay.analysis.words import in_unit
from bristolbay.scenarios.blocks import Machine
from bristolbay.scenarios.scenario import ScenarioLike, stored_files
from bristolbay.scenarios.scenario import scenario as load
from bristolbay.scenarios.staffing import OneRule, RuleLike, hire
from bristolbay.world import limits
from bristolbay.world.arrays import Array, Progress
from bristolbay.world.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CANDIDATES_A_PARAMETER = 6


@frozen(eq=False, repr=False)
class Tuning(Result):
    best: dict[str, float]
    """The value found for each varied key."""
    search: pd.DataFrame
    """Every candidate tried, with its objective and constraints on the search's seasons."""
    summary: pd.DataFrame
    """The starting and tuned rules on fresh seasons, as ``compare`` gives them."""
    _bench: Bench
    _staff: Staff
    _aims: list[Aim]
    _checks: pd.DataFrame

    def _about(self) -> Mapping[str, object]:
        return self._bench.about("tune", [self._staff]) | {
            "best": self.best,
            "fresh seed": _fresh(self._bench.seed),
        }

    def _files(self) -> Mapping[str, pd.DataFrame | str]:
        return {
            "search.csv": self.search,
            "summary.csv": self.summary,
            **stored_files(self._bench.scenario),
        }

    def _report(self) -> Report:
        report = Report(
            f"Tuning {self._staff.name}: {self._bench.scenario.name}, {self._bench.seasons_are}"
        )
        found = ", ".join(f"{key}={value:g}" for key, value in self.best.items())
        report.text(f"Best of {len(self.search)} candidates: {found}", headline=True)
        if not self.search["feasible"].any():
            report.warning("No candidate met every constraint; this one came nearest.")
        report.table(
            self._checks,
            f"In the search, and on fresh seasons (seed {_fresh(self._bench.seed)})",
            headline=True,
        )
        report.figure(self._figure, "The candidates, on the search's seasons.")
        report.heading("On fresh seasons")
        add_comparison(report, self._bench, self.summary)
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
    vary: Mapping[str, tuple[float, float]],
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
    chosen = load(scenario)
    bench, staff = (
        set_bench(chosen, strategy, replicates, years, seed, indicator),
        hire(chosen, rule, assessor),
    )
    if minimise and maximise:
        raise InputError("give one objective: --minimise or --maximise")
    if not vary or not all(low < high for low, high in vary.values()):
        raise InputError(
            "name what to search, each from low to high, such as --vary rule.delay=0:4"
        )
    population = CANDIDATES_A_PARAMETER * len(vary)
    limits.require_within("evaluations", evaluations, population, limits.SWEEP_POINTS)
    limits.require_seasons(evaluations, bench.replicates, years)
    for end in (0, 1):
        varied(chosen, staff, {key: ends[end] for key, ends in vary.items()})
    conditions = [require] if isinstance(require, str) else list(require or ())
    aims = [parse_aim(bench, maximise or minimise or "miss", -1 if maximise else 1)]
    aims += [parse_constraint(bench, text) for text in conditions]

    machine, untuned = (
        Machine(workers, scheduler),
        Trial({"state": chosen.name, "rule": "start"}, chosen, staff),
    )
    start = run_trials(bench, [untuned], machine)
    for aim in aims:
        if aim.read(start).isna().any():
            raise InputError(f"{aim.name} has no value in these seasons")
    search = Search(
        bench, staff, list(vary), aims, bounds_of(aims, start), machine, progress, evaluations
    )
    optimiser: Any = differential_evolution  # Its stubs lack the vectorised form.
    found = optimiser(
        lambda x: search.scores(x)[0],
        list(vary.values()),
        constraints=[NonlinearConstraint(lambda x: search.scores(x)[1:], -np.inf, 0)]
        if conditions
        else [],
        popsize=CANDIDATES_A_PARAMETER,
        maxiter=evaluations // population - 1,
        tol=0,
        polish=False,
        vectorized=True,
        updating="deferred",
        rng=np.random.default_rng(seed),
    )
    best = dict(zip(vary, rounded(found.x), strict=True))
    tuned = Trial({"state": chosen.name, "rule": "tuned"}, *varied(chosen, staff, best))
    fresh = run_trials(evolve(bench, seed=_fresh(seed)), [untuned, tuned], machine, by_size=True)
    checks = _checks(aims, search.tried[rounded(found.x)], fresh[fresh["run_size"] == ALL])
    return Tuning(best, search.table(), fresh, bench, staff, aims, checks)


def _fresh(seed: int) -> int:
    return (seed + 1) % limits.SEED


def _checks(aims: list[Aim], searched: Array, fresh: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for number, (aim, bound) in enumerate(zip(aims, bounds_of(aims, fresh), strict=True)):
        start, tuned = aim.read(fresh)
        wanted = f"{'≤' if aim.sign > 0 else '≥'} {in_unit(bound, aim.unit)}"
        wanted = wanted if number else "least" if aim.sign > 0 else "most"
        margin = aim.sign * (bound - tuned)
        verdict = "met" if margin >= 0 else "not met"
        if not number:
            verdict = "better" if margin > 0 else "no better"
        rows.append(
            [
                aim.name,
                wanted,
                *(in_unit(v, aim.unit) for v in (searched[number], start, tuned)),
                verdict,
            ]
        )
    return pd.DataFrame(
        rows,
        columns=["Indicator", "Wanted", "In search", "Fresh, start", "Fresh, tuned", "Verdict"],
    )
