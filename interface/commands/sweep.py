"""``bristolbay sweep``."""

import math
from typing import Annotated

from typer import Option

from bristolbay.commands import common
from bristolbay.world import limits


def command(
    scenario: common.ScenarioName = "realistic",
    vary: Annotated[
        list[str] | None,
        Option(
            metavar="KEY=VALUES",
            help="A setting or rule.PARAMETER, and its values: a list a,b,c, or first:last:count "
            "for even steps. Repeat it for other keys.",
        ),
    ] = None,
    rule: common.Rules = None,
    strategy: common.Strategies = None,
    assessor: common.Assessor = None,
    indicator: common.Indicators = None,
    replicates: common.Trials = None,
    years: common.Centuries = None,
    settings: common.Set = None,
    seed: common.Seed = 1,
    workers: common.Workers = None,
    scheduler: common.Scheduler = None,
    figures: common.Figures = None,
    out: common.Out = None,
    overwrite: common.Overwrite = False,
) -> None:
    """Vary scenario settings or rule parameters over a grid."""
    from bristolbay.analysis.laboratory.grid import parse_grid

    grid, chosen = parse_grid(vary or ()), common.load(scenario, settings)
    limits.require_seasons(math.prod(map(len, grid.values())), replicates, years)
    from bristolbay.analysis.laboratory.sweep import sweep

    common.deliver_resumable(
        "sweep",
        lambda progress, checkpoint: sweep(
            chosen,
            vary=grid,
            rule=rule,
            strategy=strategy,
            assessor=assessor,
            indicator=indicator,
            replicates=replicates,
            years=years,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            checkpoint=checkpoint,
            progress=progress,
        ),
        out,
        overwrite,
        figures=figures,
    )
