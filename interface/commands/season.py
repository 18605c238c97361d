"""``bristolbay season``."""

from typing import Annotated

from typer import Option

from bristolbay.commands import common
from bristolbay.commands.table_options import Read


def command(
    scenario: common.ScenarioName = "realistic",
    strategy: common.OneStrategy = None,
    rule: common.OneRule = None,
    assessor: common.Assessor = None,
    year: Annotated[
        int | None, Option(metavar="Y", help="Use this past year's run sizes and timing.")
    ] = None,
    counts: common.Counts = None,
    read: Read = None,
    settings: common.Set = None,
    seed: common.Seed = 1,
    figures: common.Figures = None,
    out: common.Out = None,
    overwrite: common.Overwrite = False,
) -> None:
    """Run one season: a random one, a past year, or real daily counts."""
    chosen = common.load(scenario, settings)
    from bristolbay.analysis.season.season import season

    common.deliver(
        "season",
        lambda _: season(
            chosen,
            strategy=strategy,
            rule=rule,
            assessor=assessor,
            year=year,
            counts=counts,
            read=read,
            seed=seed,
        ),
        out,
        overwrite,
        figures=figures,
    )
