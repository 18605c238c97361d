"""``bristolbay capacity``."""

from typing import Annotated

from typer import Option

from bristolbay.commands import common
from bristolbay.world import limits


def command(
    scenario: common.ScenarioName = "published",
    strategy: common.Strategies = None,
    rule: common.OneRule = None,
    added: Annotated[
        list[float] | None,
        Option(
            metavar="SHARE",
            help="Capacity to add; 0.2 is 20%. Can be repeated.",
            show_default="0 to 0.4",
        ),
    ] = None,
    days: Annotated[
        float,
        Option(
            metavar="N", help="Find the capacity that brings days on limits down to this number."
        ),
    ] = 2.0,
    replicates: Annotated[
        int, Option(metavar="N", help="How many possible futures to simulate.")
    ] = 100,
    years: common.Years = None,
    settings: common.Set = None,
    seed: common.Seed = 1,
    workers: common.Workers = None,
    figures: common.Figures = None,
    out: common.Out = None,
    overwrite: common.Overwrite = False,
) -> None:
    """Show how often processors must limit what they buy, and what more capacity would gain."""
    limits.require_seasons(len(added or [None]), replicates, years)
    chosen = common.load(scenario, settings)
    from bristolbay.analysis.economics.capacity import capacity

    common.deliver(
        "capacity",
        lambda progress: capacity(
            chosen,
            strategy=strategy,
            rule=rule,
            added=added,
            days=days,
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
