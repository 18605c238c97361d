"""The one flag that tells any command how to read an ambiguous table."""

from typing import Annotated

from typer import Option

Read = Annotated[
    list[str] | None,
    Option(
        "--read",
        metavar="KEY=VALUE",
        help="Settle how every table is read, such as units=thousands, "
        "columns=escapement:ESCP, where=species:sockeye or missing=-99. Other keys: dates, "
        "decimal, counts, ages, repeats, seasons, sheet, year. Can be repeated.",
        show_default=False,
    ),
]
