"""``bristolbay tune``."""

from typing import Annotated

from typer import Option

from bristolbay.commands import common
from bristolbay.world import limits


def command(
    scenario: common.ScenarioName = "realistic",
    vary: Annotated[
        list[str] | None,
        Option(
            metavar="KEY=LOW:HIGH",
            help="A rule.PARAMETER or a setting, and the range to search. Repeat it for other "
            "keys.",
        ),
    ] = None,
    rule: common.OneRule = None,
    minimise: Annotated[
        list[str] | None,
        Option(
            metavar="INDICATOR",
            help="The indicator to make as small as possible. Two objectives, of either "
            "kind, give the trade-off between them.",
            show_default="miss",
        ),
    ] = None,
    maximise: Annotated[
        list[str] | None,
        Option(
            metavar="INDICATOR",
            help="The indicator to make as large as possible, such as catch or ex_vessel.",
        ),
    ] = None,
    require: Annotated[
        list[str] | None,
        Option(
            metavar="LIMIT",
            help='A limit that the answer must meet, such as "below_range<=0.1", or '
            '"catch>=start" for no less than before tuning. Can be repeated.',
        ),
    ] = None,
    evaluations: Annotated[int, Option(metavar="N", help="The most sets of values to try.")] = 120,
    strategy: common.OneStrategy = None,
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
    """Find a rule's best parameters, and check them on other seasons."""
    from bristolbay.analysis.laboratory.grid import parse_ranges

    limits.require_within("evaluations", evaluations, 1, limits.SWEEP_POINTS)
    limits.require_seasons(evaluations, replicates, years)
    ranges, chosen = parse_ranges(vary or ()), common.load(scenario, settings)
    from bristolbay.analysis.laboratory.tune import tune

    common.deliver_resumable(
        "tune",
        lambda progress, checkpoint: tune(
            chosen,
            vary=ranges,
            rule=rule,
            minimise=minimise,
            maximise=maximise,
            require=require,
            evaluations=evaluations,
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
