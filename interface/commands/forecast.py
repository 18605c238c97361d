"""``bristolbay forecast``."""

from pathlib import Path
from typing import Annotated

from typer import Option

from bristolbay.commands import common
from bristolbay.commands.table_options import Read
from bristolbay.world.errors import InputError

AsOf = Annotated[
    str | None,
    Option(
        metavar="DATE",
        help="The last day of --counts to read, as 2021-07-02. Everything later is hidden.",
    ),
]


def command(
    counts: Annotated[
        Path, Option(metavar="DIR", help="A folder with this season's counts and earlier years'.")
    ],
    scenario: common.ScenarioName = "modern",
    as_of: AsOf = None,
    plan: Annotated[
        list[str] | None,
        Option(
            metavar="HOURS",
            help="Hours a day to try: 12 everywhere, NAME=12,NAME=0 by district, or "
            "NAME=0/12/24 day by day. Can be repeated.",
            show_default="0, 12 and 24",
        ),
    ] = None,
    days: Annotated[
        int | None,
        Option(
            metavar="N", help="How long a plan lasts, before the rule takes over.", show_default="3"
        ),
    ] = None,
    hindcast: Annotated[
        bool, Option("--hindcast", help="Test the estimator on every date of the past years.")
    ] = False,
    period: common.Period = None,
    strategy: common.OneStrategy = None,
    rule: common.OneRule = None,
    read: Read = None,
    settings: common.Set = None,
    seed: common.Seed = 1,
    out: common.Out = None,
    overwrite: common.Overwrite = False,
    figures: common.Figures = None,
) -> None:
    """Estimate a real season's run from its counts to date, and try plans for the next days."""
    of_plans = {"plan": plan, "days": days, "strategy": strategy, "rule": rule}
    for flag, value in (of_plans if hindcast else {"period": period}).items():
        if value is not None:
            raise InputError(
                f"--{flag} {'cannot be used with' if hindcast else 'needs'} --hindcast"
            )
    chosen = common.load(scenario, settings)
    from bristolbay.analysis.forecast import forecast as today
    from bristolbay.analysis.forecast import hindcast as past

    common.deliver(
        "forecast",
        lambda progress: (
            past.hindcast(
                chosen, counts=counts, period=period, as_of=as_of, read=read, progress=progress
            )
            if hindcast
            else today.forecast(
                chosen,
                counts=counts,
                as_of=as_of,
                plans=plan,
                days=today.PLAN_DAYS if days is None else days,
                strategy=strategy,
                rule=rule,
                read=read,
                seed=seed,
            )
        ),
        out,
        overwrite,
        figures=figures,
    )
