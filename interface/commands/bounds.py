"""``bristolbay bounds``"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from bristolbay.commands import common
from bristolbay.world import limits


def command(
    groups: Annotated[
        Path | None,
        Argument(help="A TOML file of stock groups.", show_default="the committee's Chinook"),
    ] = None,
    risk: Annotated[
        float | None,
        Option(
            metavar="CHANCE",
            help="Find the bounds that give this yearly chance of a needless cut (Type I risk), "
            "such as 0.1.",
            show_default="judge the file's bounds",
        ),
    ] = None,
    spread: Annotated[
        str,
        Option(
            metavar="frequency|goal",
            help="How a group's bounds are set: so that its stocks fall below them equally often "
            "(frequency), or as the same fraction of each stock's goal (goal).",
        ),
    ] = "frequency",
    overfishing: Annotated[
        str,
        Option(
            metavar="productivity|harvest",
            help="What causes overfishing: lower productivity, or a higher harvest rate.",
        ),
    ] = "productivity",
    severity: Annotated[
        list[float] | None,
        Option(
            metavar="FRACTION",
            help="How far productivity falls, or fishing mortality rises; 0.3 is 30%. Can be "
            "repeated.",
            show_default="0.1 to 0.5",
        ),
    ] = None,
    years: Annotated[int, Option(metavar="N", help="Years to simulate.")] = 100_000,
    study: Annotated[
        Path | None, Option(metavar="DIR", help="Count false alarms in a study's results instead.")
    ] = None,
    template: Annotated[
        bool, Option("--template", help="Print a file of groups to start from, and stop.")
    ] = False,
    seed: common.Seed = 1,
    figures: common.Figures = None,
    out: common.Out = None,
    overwrite: common.Overwrite = False,
) -> None:
    """Find how often lower bounds on escapement cut fishing needlessly, or miss overfishing."""
    if template:
        from bristolbay import terminal
        from bristolbay.world.io.shipped import shipped_text

        terminal.print_file(shipped_text("analysis.bounds", "chinook.toml"))
        return
    limits.require_within("years", years, *limits.BOUNDS_YEARS)
    from bristolbay.analysis.bounds.assessment import SEVERITIES, bounds

    common.deliver(
        "bounds",
        lambda progress: bounds(
            groups,
            risk=risk,
            spread=spread,
            overfishing=overfishing,
            severity=severity or SEVERITIES,
            years=years,
            study=study,
            seed=seed,
            progress=progress,
        ),
        out,
        overwrite,
        figures=figures,
    )
