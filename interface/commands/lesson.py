"""``bristolbay lesson``."""

from typing import Annotated

from typer import Argument, Option

from bristolbay.commands import common


def command(
    number: Annotated[
        int | None, Argument(metavar="[NUMBER]", help="Leave it out to list the lessons.")
    ] = None,
    scenario: Annotated[
        str, Option("--scenario", metavar="SCENARIO", help="A preset's name, or a scenario file.")
    ] = "realistic",
    seed: common.Seed = 1,
    out: common.Out = None,
    overwrite: common.Overwrite = False,
) -> None:
    """Learn why goals are missed, in lessons of ten minutes."""
    from bristolbay.screens.lessons import Teacher, contents
    from bristolbay.screens.screen import Screen

    screen = Screen()
    if number is None:
        screen.print(contents(screen.size[0]))
    else:
        Teacher(number, common.load(scenario, None), seed, screen).teach(out, overwrite)
