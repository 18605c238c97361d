"""``bristolbay site``."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from bristolbay.commands import common


def command(
    sources: Annotated[
        list[Path] | None,
        Argument(
            metavar="[FILE]...",
            help="Scenario files, assignment files and saved games to offer on the home page.",
        ),
    ] = None,
    out: Annotated[Path, Option(metavar="DIR", help="Folder for the site.")] = Path("site"),
    overwrite: common.Overwrite = False,
) -> None:
    """Write the web game as static files, for any web host."""
    from bristolbay import terminal
    from bristolbay.web.site import write_site
    from bristolbay.world.io.files import user_path

    def say(text: str) -> None:
        terminal.console().print(terminal.plain(text), soft_wrap=True)

    write_site(out, [user_path(each) for each in sources or ()], overwrite, say)
    size = sum(file.stat().st_size for file in out.iterdir()) / 1e6
    say(f"Wrote {out} ({size:.0f} MB). Copy the folder to a web host, and share its address.")
    say(f'To try it first: python -m http.server --bind 127.0.0.1 --directory "{out}"')
