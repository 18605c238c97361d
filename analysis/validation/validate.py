"""One report of our results beside the published ones."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

import pandas as pd
from attrs import frozen

from bristolbay.analysis.reporting.report import Report
from bristolbay.analysis.reporting.result import Analysis
from bristolbay.analysis.validation.bounds import add_bounds
from bristolbay.analysis.validation.check import COLUMNS, CheckedReport
from bristolbay.analysis.validation.counts import add_arrivals, add_retrospective, retrospective
from bristolbay.analysis.validation.goals import add_goals
from bristolbay.analysis.validation.limits import add_limits
from bristolbay.analysis.validation.modern import add_modern
from bristolbay.analysis.validation.policies import add_policies
from bristolbay.analysis.validation.sensitivity import add_sensitivity
from bristolbay.analysis.validation.study import add_study
from bristolbay.scenarios.batches.blocks import RunOptions
from bristolbay.scenarios.config.scenario import ScenarioLike, load_scenario
from bristolbay.scenarios.real.history import History
from bristolbay.world.arrays import Progress
from bristolbay.world.calendar import parse_period
from bristolbay.world.errors import InputError, as_list, choose
from bristolbay.world.io.tables.options import TableOptions
from bristolbay.world.io.tables.yearly import read_goals

ON_COUNTS = {"counts", "modern"}  # The parts that need real counts, and no paper.
PARTS = ("study", "limits", "sensitivity", "counts", "modern", "goals", "bounds", "policies")
MANAGED_AS_SIMULATED = "1985-2013"  # Goals were near the current ones.
ARRIVALS_FITTED = "1963-2008"


@frozen(eq=False, repr=False)
class Validation(Analysis):
    checks: pd.DataFrame
    """Source, claim, published, ours, reproduced."""
    retrospective: pd.DataFrame
    """With counts: year, stock, counted, simulated, goal, error."""


def validate(
    scenario: ScenarioLike = "published",
    *,
    part: str | Sequence[str] | None = None,
    counts: str | Path | None = None,
    goals: str | Path | pd.DataFrame | None = None,
    period: str | None = None,
    read: Sequence[str] | Mapping[str, object] | None = None,
    quick: bool = False,
    seed: int = 1,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Validation:
    """Check the model against the papers and, with ``counts``, against real seasons.

    The papers describe only the preset ``published``; another scenario is checked on counts alone.
    """
    scenario, details, table = load_scenario(scenario), CheckedReport(""), pd.DataFrame()
    own = scenario != load_scenario("published")
    named = {choose("part", name, PARTS) for name in as_list(part)}
    if counts is None and (own or named & ON_COUNTS or goals is not None or period):
        about = f"the papers do not describe {scenario.name}, so it" if own else "that"
        raise InputError(f"{about} can be checked only on real daily counts; add --counts DIR")
    if own and named - ON_COUNTS:
        raise InputError(
            f"{scenario.name}: the papers describe only the preset published; leave out --part"
        )
    asked = named or (ON_COUNTS if own else set(PARTS))
    run_options, years = RunOptions(workers), 20 if quick else scenario.study.years

    def sized(add: Callable[..., None], replicates: int) -> Callable[[], None]:
        return partial(add, details, 10 if quick else replicates, years, seed, run_options)

    steps: dict[str, Callable[[], None]] = {
        "study": sized(add_study, scenario.study.replicates),
        "limits": sized(add_limits, 100),
        "sensitivity": sized(add_sensitivity, 200),
        "goals": partial(add_goals, details, seed, quick, workers),
        "bounds": partial(add_bounds, details, seed, quick),
        "policies": partial(add_policies, details, seed, quick),
    }
    if counts is not None and "modern" in asked:
        today = scenario if own else load_scenario("modern")
        real = History(today, counts, read)
        fished = [year for year in real.period(period) if today.gears and real.tables.hours(year)]
        if fished:
            steps["modern"] = partial(add_modern, details, today, real, fished, seed, quick)
        elif "modern" in named:
            raise InputError(
                f"{counts}: the part modern needs real hours, and gears in the scenario"
            )
    if counts is not None and "counts" in asked:
        history = History(scenario, counts, read)
        by_year = None if goals is None else read_goals(goals, TableOptions.parse(read))
        managed = _years(history, period, None if own else MANAGED_AS_SIMULATED)
        arrived = _years(history, period, None if own else ARRIVALS_FITTED)
        table = retrospective(scenario, history, managed, by_year, seed)
        details.warning(*history.notes_for(sorted({*managed, *arrived})))
        details.warning(*(by_year.notes if by_year else ()))

        def add_counts() -> None:
            add_retrospective(details, scenario, table, by_year)
            add_arrivals(details, scenario, history, arrived, seed)

        steps["counts"] = add_counts

    due = [name for name in PARTS if name in asked and name in steps]
    for done, name in enumerate(due):
        if progress:
            progress(done, len(due))
        steps[name]()
    checks = pd.DataFrame(details.checks, columns=COLUMNS)
    ran = {"scenario": scenario.name, "parts": due, "quick": quick, "seed": seed}
    make_report = partial(_report, checks, details, quick)
    return Validation(
        checks, table, settings={"command": "validate", **ran}, make_report=make_report
    )


def _report(checks: pd.DataFrame, details: Report, quick: bool) -> Report:
    report = Report(f"Validation: {checks['reproduced'].sum()} of {len(checks)} checks reproduced")
    for source, rows in checks.groupby("source", sort=False):
        held = f"{source}: {rows['reproduced'].sum()} of {len(rows)} checks are reproduced."
        report.finding(held, headline=False)
    if quick:
        report.warning("This quick run is too small to judge by.")
    for source, rows in checks.groupby("source", sort=False):
        shown = rows.drop(columns="source" if rows["published"].any() else ["source", "published"])
        report.table(shown.rename(columns=str.capitalize), str(source), headline=True)
    report.parts += details.parts
    return report


def _years(history: History, period: str | None, usual: str | None) -> list[int]:
    """The period asked for; or else the usual one, if the counts reach into it."""
    covered = usual and any(year in parse_period(usual) for year in history.years)
    return history.period(period or (usual if covered else None))
