"""The options that commands share, and the one way in which they deliver a result."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

if TYPE_CHECKING:
    from bristolbay.analysis.result import Result
    from bristolbay.world.arrays import Progress

Seed = Annotated[int, Option(min=0, max=2**63 - 1, metavar="N", help="Fixes every random draw.")]
Out = Annotated[
    Path | None,
    Option(metavar="DIR", help="Folder for the results.", show_default="a new one in results/"),
]
Overwrite = Annotated[bool, Option("--overwrite", help="Replace earlier results in --out.")]
Workers = Annotated[
    int | None, Option(metavar="N", help="Processes to use.", show_default="one a core")
]


def deliver(
    command: str,
    work: Callable[["Progress"], "Result"],
    out: Path | None,
    overwrite: bool,
    bytes_needed: float = 0,
) -> None:
    """Check the folder, do the work under a progress bar, then write and print the result."""
    from bristolbay import terminal
    from bristolbay.world.files import results_folder, unused

    folder = out or unused(Path("results", command))
    with (
        results_folder(folder, overwrite, bytes_needed) as scratch,
        terminal.progress_bar(command) as progress,
    ):
        result = work(progress)
        from bristolbay.analysis.result import write_result

        report = write_result(result, scratch)
    terminal.show(report)
    terminal.console().print(terminal.plain(f"\nReport: {folder / 'report.html'}"), soft_wrap=True)
