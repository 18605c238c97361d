"""Scenario settings and rule parameters, varied over a grid."""

import itertools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd
from attrs import frozen

from bristolbay.agents.bay import RuleSet
from bristolbay.analysis.laboratory.grid import Vary, parse_grid
from bristolbay.analysis.laboratory.report import (
    bay_wide,
    definitions,
    distinguishing,
    only,
    spread_out,
    title,
)
from bristolbay.analysis.laboratory.trials import (
    Experiment,
    Indicators,
    Trial,
    run_trials,
    set_experiment,
    varied,
)
from bristolbay.analysis.reporting.figures import COLOURS, colour, legend_above, panels
from bristolbay.analysis.reporting.report import Report
from bristolbay.analysis.reporting.result import Result
from bristolbay.analysis.reporting.words import unit_for
from bristolbay.scenarios.blocks import RunOptions
from bristolbay.scenarios.rule_loading import OneRule, RuleLike, load_each
from bristolbay.scenarios.scenario import ScenarioLike, stored_files
from bristolbay.scenarios.scenario import scenario as load
from bristolbay.world import limits
from bristolbay.world.arrays import Progress
from bristolbay.world.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SHOWN = ("catch", "miss", "below_range", "above_range", "closed_days", "ex_vessel")
MOST_ROWS = 40


@frozen(eq=False, repr=False)
class Sweep(Result):
    summary: pd.DataFrame
    """By each varied key, rule, strategy, indicator and place: the value, and the paired change
    from the first point, rule and strategy, each with its Monte Carlo standard error."""
    _experiment: Experiment
    _rule_sets: list[RuleSet]
    _keys: list[str]

    def _about(self) -> Mapping[str, object]:
        return self._experiment.about("sweep", self._rule_sets) | {"varied": self._keys}

    def _files(self) -> Mapping[str, pd.DataFrame | str]:
        return {"summary.csv": self.summary, **stored_files(self._experiment.scenario)}

    def _report(self) -> Report:
        experiment, shown = self._experiment, [*SHOWN, *self._experiment.own]
        report = Report(
            f"Sweep: {experiment.scenario.name}, {experiment.seasons_are} at each point"
        )
        bay = only(bay_wide(self.summary), shown)
        keys = distinguishing(bay, [*self._keys, "rule", "strategy"])
        values = spread_out(bay, keys, "indicator")
        cut = f": the first {MOST_ROWS} of {len(values):,} rows; see summary.csv" * (
            len(values) > MOST_ROWS
        )
        report.table(values[:MOST_ROWS], f"All stocks{cut}", headline=True)
        changes = spread_out(
            only(bay, ["catch", "miss", "ex_vessel", *experiment.own]),
            keys,
            "indicator",
            change=True,
        )
        if len(changes) > 1:
            caption = "Change from the first row on the same fish, ± its standard error"
            report.table(changes[1:MOST_ROWS], caption, headline=len(changes) <= 12)
        report.figure(
            lambda: _figure(bay, keys),
            "Any bars are paired 95% intervals of the change from the first point.",
        )
        for key in self._keys:
            others = [k for k in (*self._keys, "strategy", "indicator", "place") if k != key]
            alike = self.summary.groupby(others)["value"].nunique() <= len(self._rule_sets)
            if self.summary[key].nunique() > 1 and alike.all():
                report.warning(
                    f"{key} made no difference: it is switched off, or nothing reads it."
                )
        for note in experiment.notes_on(self.summary):
            report.warning(note)
        report.text(definitions(experiment))
        return report


def sweep(
    scenario: ScenarioLike = "realistic",
    *,
    vary: Vary,
    rule: RuleLike | Sequence[RuleLike] | None = None,
    strategy: str | Sequence[str] | None = None,
    assessor: OneRule | None = None,
    indicator: Indicators = None,
    replicates: int | None = None,
    years: int | None = None,
    seed: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: str | Path | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Run every combination of the values in ``vary``: settings by dotted key, or ``rule.NAME``."""
    grid = parse_grid(vary)
    for key in grid.keys() & {"rule", "strategy"}:
        raise InputError(f"to vary the {key}, repeat --{key}")
    chosen = load(scenario)
    experiment = set_experiment(chosen, strategy, replicates, years, seed, indicator)
    points = [dict(zip(grid, values, strict=True)) for values in itertools.product(*grid.values())]
    limits.require_seasons(len(points) * len(experiment.strategies), experiment.replicates, years)
    rule_sets, trials = load_each(chosen, rule, assessor), []
    for point, rule_set in itertools.product(points, rule_sets):
        labels = {k: v if isinstance(v, int | float | str) else str(v) for k, v in point.items()}
        variant, rules_there = varied(chosen, rule_set, point)
        trials.append(Trial(labels | {"rule": rules_there.name}, variant, rules_there))
    summary = run_trials(experiment, trials, RunOptions(workers, scheduler, progress, checkpoint))
    return Sweep(summary, experiment, rule_sets, list(grid))


def _figure(bay: pd.DataFrame, keys: list[str]) -> "Figure":
    """Lines over the first key; or, for two keys with many values, a map."""
    figure, all_axes = panels(bay["indicator"].nunique(), columns=3)
    numeric = [key for key in keys if bay[key].dtype.kind in "if"]
    bay = bay.astype({key: str for key in keys if key not in numeric})
    lines = bay.groupby(keys[1:]).ngroups if keys[1:] else 1
    for axes, (name, rows) in zip(all_axes, bay.groupby("indicator", sort=False), strict=True):
        unit = rows["unit"].iloc[0]
        scale, noun = (
            unit_for(rows["value"].max(), unit) if unit in ("fish", "dollars") else (1, "")
        )
        scale, noun = (0.01, "%") if unit == "share" else (scale, noun)
        rows = rows.assign(value=rows["value"] / scale, reach=1.96 * rows["change_error"] / scale)
        axes.set(title=", ".join(filter(None, [title(str(name)), noun])), xlabel=keys[0])
        if len(keys) == len(numeric) == 2 and lines > 4:
            surface = rows.pivot_table("value", keys[1], keys[0])
            mesh = axes.pcolormesh(surface.columns, surface.index, surface, shading="nearest")
            figure.colorbar(mesh)
            axes.set(ylabel=keys[1])
            continue
        groups = rows.groupby(keys[1:], sort=False) if keys[1:] else [((), rows)]
        for number, (case, line) in enumerate(groups):
            label = ", ".join(f"{key} = {value}" for key, value in zip(keys[1:], case, strict=True))
            line = line.sort_values(keys[0]) if keys[0] in numeric else line
            axes.errorbar(
                line[keys[0]],
                line["value"],
                line["reach"].fillna(0),
                fmt=".-",
                elinewidth=0.7,
                color=colour(number),
                label=label if lines <= len(COLOURS) else "",
            )
    legend_above(figure, all_axes[0])
    return figure
