"""Printing to the terminal. Text is never read as markup, and falls back to ASCII."""

import codecs
import io
import os
import sys
import time
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Literal

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

if TYPE_CHECKING:
    from bristolbay.analysis.reporting import report as reports
    from bristolbay.world.arrays import Progress

_SPELT_OUT = {"±": "+/-", "×": "x", "–": "-", "−": "-", "·": "|", "…": "...", "≥": ">=", "≤": "<="}
_SPELT_OUT |= {"α": "alpha", "β": "beta", "σ": "sigma", "φ": "phi", "’": "'"}
_CONTROL = dict.fromkeys([*range(9), *range(11, 32), *range(127, 160)], "?")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    text = "".join(_SPELT_OUT.get(mark, mark) for mark in error.object[error.start : error.end])
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return plain or "?", error.end


def tolerate_any_encoding() -> None:
    """Spell out what the terminal's encoding lacks, where Python would raise."""
    codecs.register_error("spell_out", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell_out")
    if isinstance(sys.stdin, io.TextIOWrapper):
        sys.stdin.reconfigure(errors="replace")


def print_file(text: str) -> None:
    """Print a file's text. Redirected, it is UTF-8 in any locale, so that no name is respelt."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")
    print(text, end="")


def flush() -> None:
    """Raise now if what was printed cannot be written, and leave nothing to fail again at exit."""
    try:
        print(end="", flush=True)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):  # A reader such as `head` has had enough.
            raise


def console(stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


def plain(text: object, style: str = "") -> Text:
    """Text that cannot restyle the terminal, whoever wrote it."""
    return Text(str(text).translate(_CONTROL), style=style)


def say(text: str, style: str = "", stderr: bool = False) -> None:
    """Print a line unbroken, so that a path in it can be copied."""
    console(stderr).print(plain(text, style), soft_wrap=True)


def show(report: "reports.Report") -> None:
    """Print the headline parts of a report."""
    from bristolbay.analysis.reporting import report as reports

    screen = console()
    screen.print(plain(report.title, "bold"))
    for part in report.parts:
        if isinstance(part, reports.Table) and part.headline:
            screen.print()
            screen.print(plain(part.caption, "italic"))
            for piece in _tables(part, screen.width):
                screen.print(piece)
        elif isinstance(part, reports.Prose) and part.headline:
            warning = part.kind == "warning"
            screen.print(plain(f"Note: {part.text}", "yellow") if warning else plain(part.text))


def _tables(part: "reports.Table", width: int) -> Iterator[Table]:
    """The table with no word broken: in several pieces that repeat its labels, if need be."""
    least = []
    for name, numeric, *cells in zip(part.columns, part.numeric, *part.rows, strict=True):
        words = name.split() + (cells if numeric else " ".join(cells).split())
        least.append(max(map(len, words), default=0))
    labels = list(range(max(part.numeric.index(True), 1) if any(part.numeric[:4]) else 1))
    pieces = [labels.copy()]
    for column in range(len(labels), len(least)):
        if pieces[-1] != labels and sum(least[c] + 2 for c in pieces[-1]) + least[column] > width:
            pieces.append(labels.copy())
        pieces[-1].append(column)
    for columns in pieces:
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for column, room in zip(columns, _widths(part, columns, least, width), strict=True):
            justify: Literal["left", "right"] = "right" if part.numeric[column] else "left"
            table.add_column(
                plain(part.columns[column]), justify=justify, overflow="fold", max_width=room
            )
        for row in part.rows:
            table.add_row(*(plain(row[column]) for column in columns))
        yield table


def _widths(part: "reports.Table", columns: list[int], least: list[int], width: int) -> list[int]:
    """Give spare room first to the cells, and then to the headings."""
    widths = [least[column] for column in columns]
    for rows in (part.rows, [part.columns]):
        wanted = [max((len(row[column]) for row in rows), default=0) for column in columns]
        for _ in range(width - sum(widths) - 2 * (len(widths) - 1)):
            if short := [i for i, has in enumerate(widths) if has < wanted[i]]:
                widths[min(short, key=widths.__getitem__)] += 1
    return widths


@contextmanager
def progress_bar(description: str) -> Iterator["Progress"]:
    """A bar with the time remaining. Without a terminal, a long job says that time once."""
    from rich import progress as bars

    screen, started, told = console(stderr=True), time.monotonic(), False
    bar = bars.Progress(
        bars.TextColumn(description, markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeRemainingColumn(),
        console=screen,
        transient=True,
        disable=not screen.is_terminal,
    )
    task = bar.add_task(description, total=None)

    def advance(done: int, in_all: int) -> None:
        nonlocal told
        bar.update(task, completed=done, total=in_all)
        spent = time.monotonic() - started
        if not screen.is_terminal and not told and done and spent > 5:
            told = True
            minutes = spent * (in_all - done) / done / 60
            if minutes >= 0.5:
                screen.print(f"{description}: about {minutes:,.0f} min to go")

    with bar:
        yield advance
