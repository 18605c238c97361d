"""``bristolbay fit``."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from bristolbay.commands import common
from bristolbay.commands.table_options import Read
from bristolbay.world import limits
from bristolbay.world.errors import InputError

if TYPE_CHECKING:
    from bristolbay.analysis.reporting.result import Result
    from bristolbay.world.arrays import Progress

Stocks = Annotated[
    list[str] | None,
    Option(
        metavar="NAME",
        help="Use only this stock. If the table names no stock, this names it. Can be repeated.",
        show_default=False,
    ),
]
Period = Annotated[
    str | None, Option(metavar="FIRST-LAST", help="The years to use.", show_default="all")
]
Steps = Annotated[
    int,
    Option(
        metavar="N",
        help="How long the Bayesian fit samples. Raise it if the fit has not converged.",
    ),
]


def command(
    tables: Annotated[
        list[str] | None,
        Argument(
            metavar="[TABLE]...",
            help="Brood tables. The word built-in adds the built-in ones to yours.",
            show_default="built-in",
        ),
    ] = None,
    stock: Stocks = None,
    model: Annotated[
        list[str] | None,
        Option(
            metavar="[STOCK=]NAME",
            help="The model: regimes (a curve for good years and one for poor years), single "
            "(one curve) or ml (one curve, by maximum likelihood). Can be repeated.",
            show_default="the published study's, or single",
        ),
    ] = None,
    ar1: Annotated[
        bool,
        Option(
            "--ar1",
            help="Fit one curve, and let good and bad years come in runs (autocorrelation).",
        ),
    ] = False,
    priors: Annotated[
        str,
        Option(
            metavar="NAME",
            help="The prior on equilibrium size: data-alone (the top fifth of recruits), "
            "run-matched or calibrated (to the published run sizes), or flat (in the slope).",
        ),
    ] = "data-alone",
    prior_mean: Annotated[
        list[str] | None,
        Option(
            metavar="[STOCK=]FISH",
            help="Your own prior mean of equilibrium size. Can be repeated.",
            show_default=False,
        ),
    ] = None,
    prior_cv: Annotated[
        float,
        Option(
            metavar="CV",
            help="How uncertain the prior on equilibrium size is: its SD over its mean.",
        ),
    ] = 0.5,
    period: Period = None,
    steps: Steps = 3000,
    read: Read = None,
    seed: common.Seed = 1,
    workers: common.Workers = None,
    figures: common.Figures = None,
    out: common.Out = None,
    overwrite: common.Overwrite = False,
) -> None:
    """Fit Ricker curves to brood tables, and write draws that a study can use."""

    def work(progress: "Progress") -> "Result":
        from bristolbay.analysis.fitting.fit import fit

        means = _by_stock("--prior-mean", prior_mean)
        return fit(
            tables,
            stock=stock,
            model=_by_stock("--model", model),
            ar1=ar1,
            priors=priors,
            prior_mean=(
                _fish(means)
                if isinstance(means, str)
                else {name: _fish(text) for name, text in means.items()}
            ),
            prior_cv=prior_cv,
            period=period,
            steps=steps,
            seed=seed,
            workers=workers,
            read=read,
            progress=progress,
        )

    limits.require_steps(steps)
    common.deliver("fit", work, out, overwrite, figures=figures)


def _by_stock(flag: str, given: list[str] | None) -> str | dict[str, str]:
    """One value for every stock, or values by stock."""
    if given and len(given) == 1 and "=" not in given[0]:
        return given[0]
    if any("=" not in item for item in given or []):
        raise InputError(f"{flag}: give one value for all stocks, or STOCK=VALUE each time")
    return {name: value for name, _, value in (item.rpartition("=") for item in given or [])}


def _fish(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(
            f"--prior-mean: {text!r} is not a number of fish, such as 2500000 or 2.5e6"
        ) from None
