"""``bristolbay goals``."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from bristolbay.commands import common
from bristolbay.commands.fit import Period, Steps, Stocks
from bristolbay.commands.table_options import Read
from bristolbay.world import limits

if TYPE_CHECKING:
    from bristolbay.analysis.reporting.result import Result
    from bristolbay.world.arrays import Progress

_RICKER, _SERIES, _TRIAL = "Ricker analysis", "Percentile and risk methods", "Trying the goal"


def _option(panel: str | None, metavar: str, text: str, default: str | bool = True) -> Any:
    return Option(metavar=metavar, help=text, show_default=default, rich_help_panel=panel)


def _switch(panel: str, flag: str, text: str) -> Any:
    return Option(flag, help=text, rich_help_panel=panel)


def command(
    table: Annotated[
        str | None,
        Argument(help="A brood table, or a series of escapements.", show_default="built-in"),
    ] = None,
    stock: Stocks = None,
    period: Period = None,
    method: Annotated[
        str | None,
        _option(
            None,
            "NAME",
            "The method that sets the goal: ricker, profile, yield, percentile or risk.",
            "the first that the data support",
        ),
    ] = None,
    goal: Annotated[
        str | None, _option(None, "LOWER-UPPER", "The existing goal, or its lower bound.", False)
    ] = None,
    regimes: Annotated[
        bool,
        _switch(
            _RICKER, "--regimes", "Also analyse periods of low and high productivity separately."
        ),
    ] = False,
    ar1: Annotated[
        bool, _switch(_RICKER, "--ar1", "Let good and bad years come in runs (autocorrelation).")
    ] = False,
    convention: Annotated[
        str | None,
        _option(
            _RICKER,
            "NAME",
            "Whether the curve gives the median recruits, or the mean (bias-corrected).",
            "median",
        ),
    ] = None,
    smsy: Annotated[
        str,
        _option(
            _RICKER,
            "NAME",
            "How to find the escapement of greatest yield: exact, or approximate (Hilborn's "
            "formula).",
        ),
    ] = "exact",
    chance: Annotated[
        float,
        _option(
            _RICKER,
            "P",
            "For the profile method: how likely an escapement must be to give 90% of the "
            "maximum sustained yield.",
        ),
    ] = 0.8,
    steps: Steps = 3000,
    harvest_rate: Annotated[
        float | None, _option(_SERIES, "SHARE", "The mean harvest rate.", "from the data")
    ] = None,
    measurement_error: Annotated[
        str | None,
        _option(
            _SERIES,
            "NAME",
            "The error in the counts: low (towers, weirs) or high (aerial or foot surveys).",
            "low",
        ),
    ] = None,
    decline: Annotated[
        float | None,
        _option(
            _SERIES,
            "SHARE",
            "The fall in escapement that a lower bound should detect; 0.9 is 90%.",
            "from the mean to the smallest seen",
        ),
    ] = None,
    years_below: Annotated[
        int, _option(_SERIES, "N", "Low escapements in a row that raise a concern.")
    ] = 3,
    scenario: Annotated[
        str | None,
        _option(
            _TRIAL,
            "NAME",
            "The fishery in which to try the goal: a preset or a scenario file.",
            "realistic, or an assumed fishery",
        ),
    ] = None,
    simulate: Annotated[
        bool,
        _switch(
            _TRIAL,
            "--simulate",
            "Compare the catch when the goal is hit exactly with the catch when it is "
            "managed day by day.",
        ),
    ] = False,
    replicates: Annotated[int, _option(_TRIAL, "N", "How many futures --simulate runs.")] = 200,
    years: Annotated[int, _option(_TRIAL, "N", "How many years each future lasts.")] = 50,
    read: Read = None,
    seed: common.Seed = 1,
    workers: common.Workers = None,
    figures: common.Figures = None,
    out: common.Out = None,
    overwrite: common.Overwrite = False,
) -> None:
    """Set escapement goals as an agency review does, and write them as a strategy."""

    def work(progress: "Progress") -> "Result":
        from bristolbay.analysis.goals.review import goals

        return goals(
            table,
            stock=stock,
            period=period,
            method=method,
            goal=goal,
            regimes=regimes,
            ar1=ar1,
            convention=convention,
            smsy=smsy,
            chance=chance,
            harvest_rate=harvest_rate,
            measurement_error=measurement_error,
            decline=decline,
            years_below=years_below,
            scenario=scenario,
            simulate=simulate,
            replicates=replicates,
            years=years,
            steps=steps,
            seed=seed,
            workers=workers,
            read=read,
            progress=progress,
        )

    limits.require_steps(steps)
    limits.require_seasons(1, replicates, years)
    common.deliver("goals", work, out, overwrite, figures=figures)
