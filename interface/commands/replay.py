"""``bristolbay replay``."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from bristolbay.commands import common


def command(
    results: Annotated[
        Path, Argument(metavar="RESULTS", help="The folder that `study` or `compare` wrote.")
    ],
    replicate: Annotated[
        int, Option(metavar="N", help="Which future, or single season, to replay, counting from 1.")
    ] = 1,
    year: Annotated[
        int | None,
        Option(metavar="Y", help="Which year of that future to replay.", show_default="the first"),
    ] = None,
    strategy: common.OneStrategy = None,
    rule: common.OneRule = None,
    assessor: common.Assessor = None,
    state: Annotated[
        str | None,
        Option(
            "--state",
            metavar="STATE",
            help="Which of a comparison's states of nature.",
            show_default="the scenario",
        ),
    ] = None,
    district: Annotated[
        str | None, Option(metavar="NAME", help="Print this district's days as well.")
    ] = None,
    figures: common.Figures = None,
    out: common.Out = None,
    overwrite: common.Overwrite = False,
) -> None:
    """Replay one season of a study or a comparison, with the rule's inputs and notes."""
    from bristolbay.analysis.season.replay import replay

    common.deliver(
        "replay",
        lambda _: replay(
            results,
            replicate=replicate,
            year=year,
            strategy=strategy,
            rule=rule,
            assessor=assessor,
            state=state,
            district=district,
        ),
        out,
        overwrite,
        figures=figures,
    )
