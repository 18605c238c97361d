"""``bristolbay explain``."""

from typing import Annotated

from typer import Option

from bristolbay.commands import common
from bristolbay.world import limits


def command(
    scenario: common.ScenarioName = "realistic",
    strategy: common.OneStrategy = None,
    rule: common.OneRule = None,
    assessor: common.Assessor = None,
    replicates: Annotated[
        int,
        Option(
            metavar="N",
            help="How many seasons to simulate, and how many futures for the long-run cost.",
        ),
    ] = 200,
    years: Annotated[
        int | None,
        Option(
            metavar="N",
            help="How many years to simulate for the errors' long-run cost in catch; 0 leaves it "
            "out.",
        ),
    ] = None,
    settings: common.Set = None,
    seed: common.Seed = 1,
    workers: common.Workers = None,
    figures: common.Figures = None,
    out: common.Out = None,
    overwrite: common.Overwrite = False,
) -> None:
    """Show how much each source of error adds to missed escapement goals."""
    chosen = common.load(scenario, settings)
    limits.require_seasons(1, replicates, years or None)
    from bristolbay.analysis.explain.explain import explain

    common.deliver(
        "explain",
        lambda progress: explain(
            chosen,
            strategy=strategy,
            rule=rule,
            assessor=assessor,
            replicates=replicates,
            years=years,
            seed=seed,
            workers=workers,
            progress=progress,
        ),
        out,
        overwrite,
        figures=figures,
    )
