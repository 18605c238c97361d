"""``bristolbay policies``"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from bristolbay.commands import common
from bristolbay.commands.table_options import Read
from bristolbay.world import limits


def command(
    table: Annotated[
        Path | None, Argument(help="A brood table.", show_default="the built-in tables")
    ] = None,
    stock: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="Which stock of the table to analyse.",
            show_default="the only one, or the paper's",
        ),
    ] = None,
    assumptions: Annotated[
        Path | None,
        Option(metavar="FILE", help="Changes to the priors, ages, prices, costs and grid."),
    ] = None,
    template: Annotated[
        bool, Option("--template", help="Print the assumptions to start from, and stop.")
    ] = False,
    read: Read = None,
    replicates: Annotated[
        int,
        Option(
            metavar="N",
            help="How many futures to simulate, each with its own plausible spawner-recruit curve.",
        ),
    ] = 500,
    years: Annotated[int, Option(metavar="N", help="How many years each future lasts.")] = 100,
    steps: Annotated[
        int,
        Option(
            metavar="N",
            help="How long the Bayesian fit samples. Raise it if the fit has not converged.",
        ),
    ] = 1_500,
    daily: Annotated[
        bool, Option(help="Run the best policies through the daily fishery too.")
    ] = True,
    scenario: Annotated[
        str | None,
        Option(
            "--scenario",
            metavar="SCENARIO",
            help="The daily fishery in which to try the policies: a preset or a scenario file.",
            show_default="a preset with the stock",
        ),
    ] = None,
    rule: Annotated[
        str | None,
        Option(
            "--rule",
            metavar="RULE",
            help="The managers' rule in that daily fishery.",
            show_default="the scenario's",
        ),
    ] = None,
    seed: common.Seed = 1,
    figures: common.Figures = None,
    out: common.Out = None,
    overwrite: common.Overwrite = False,
) -> None:
    """Find the harvest policies that are best for catch, revenue and each sector."""
    if template:
        from bristolbay import terminal
        from bristolbay.world.io.shipped import shipped_text

        terminal.print_file(shipped_text("analysis.policies", "assumptions.toml"))
        return
    limits.require_within("replicates", replicates, 2, limits.POLICY_FUTURES)
    limits.require_seasons(1, replicates, years)
    limits.require_steps(steps)
    from bristolbay.analysis.policies.search import policies

    common.deliver(
        "policies",
        lambda progress: policies(
            table,
            stock=stock,
            assumptions=assumptions,
            read=read,
            replicates=replicates,
            years=years,
            steps=steps,
            daily=daily,
            scenario=scenario,
            rule=rule,
            seed=seed,
            progress=progress,
        ),
        out,
        overwrite,
        figures=figures,
    )
