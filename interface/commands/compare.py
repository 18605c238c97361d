"""``bristolbay compare``."""

from typing import Annotated

from typer import Option

from bristolbay.commands import common
from bristolbay.commands.table_options import Read
from bristolbay.world import limits


def command(
    scenario: common.ScenarioName = "realistic",
    rule: common.Rules = None,
    strategy: common.Strategies = None,
    state: Annotated[
        list[str] | None,
        Option(
            "--state",
            metavar="STATE",
            help="Also compare the rules under other conditions: a preset, a file or KEY=VALUE. "
            "Managers are told, unless you write hidden.KEY=VALUE. Can be repeated.",
        ),
    ] = None,
    robustness: Annotated[
        bool,
        Option(
            "--robustness",
            help="Also run a standard set of bays that managers misjudge, and report each rule's "
            "worst case and regret.",
        ),
    ] = False,
    assessor: Annotated[
        list[str] | None,
        Option(
            metavar="RULE",
            help="How the run's size is estimated during the season: a built-in method, or your "
            "own as file.py:name. Repeat it to compare methods.",
        ),
    ] = None,
    indicator: common.Indicators = None,
    replicates: common.Trials = None,
    years: common.Centuries = None,
    counts: common.Counts = None,
    period: common.Period = None,
    read: Read = None,
    daily: common.Daily = False,
    settings: common.Set = None,
    seed: common.Seed = 1,
    workers: common.Workers = None,
    scheduler: common.Scheduler = None,
    figures: common.Figures = None,
    out: common.Out = None,
    overwrite: common.Overwrite = False,
) -> None:
    """Compare rules on the same seasons, each against the first rule."""
    limits.require_seasons(len(rule or [None]) * len(strategy or [None]), replicates, years)
    chosen = common.load(scenario, settings)
    from bristolbay.analysis.laboratory.compare import compare

    common.deliver_resumable(
        "compare",
        lambda progress, checkpoint: compare(
            chosen,
            rule=rule,
            strategy=strategy,
            state=state,
            assessor=assessor,
            indicator=indicator,
            replicates=replicates,
            years=years,
            counts=counts,
            period=period,
            read=read,
            robustness=robustness,
            daily=daily,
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
