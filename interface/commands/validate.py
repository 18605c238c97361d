"""``bristolbay validate``."""

from pathlib import Path
from typing import Annotated

from typer import Option

from bristolbay.commands import common
from bristolbay.commands.table_options import Read


def command(
    scenario: common.ScenarioName = "published",
    part: Annotated[
        list[str] | None,
        Option(
            metavar="NAME",
            help="Run only one part: study, limits, sensitivity, counts, modern, goals, bounds or "
            "policies.",
        ),
    ] = None,
    counts: common.Counts = None,
    goals: Annotated[
        Path | None, Option(metavar="TABLE", help="Goals by year, for the check on counts.")
    ] = None,
    period: common.Period = None,
    read: Read = None,
    quick: Annotated[bool, Option("--quick", help="A small run, to see that it works.")] = False,
    seed: common.Seed = 1,
    workers: common.Workers = None,
    figures: common.Figures = None,
    out: common.Out = None,
    overwrite: common.Overwrite = False,
) -> None:
    """Check the model against published results and real counts."""
    from bristolbay.analysis.validation.validate import validate

    common.deliver(
        "validate",
        lambda progress: validate(
            scenario,
            part=part,
            counts=counts,
            goals=goals,
            period=period,
            read=read,
            quick=quick,
            seed=seed,
            workers=workers,
            progress=progress,
        ),
        out,
        overwrite,
        figures=figures,
    )
