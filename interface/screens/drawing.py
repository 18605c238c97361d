"""Small things that screens are made of. Every mark differs in shape as well as in colour."""

import textwrap
from collections.abc import Iterable, Mapping
from itertools import groupby

import numpy as np
from rich import box
from rich.cells import cell_len
from rich.console import Group, RenderableType
from rich.panel import Panel
from rich.table import Table
from rich.text import Text

from bristolbay.terminal import plain
from bristolbay.world.arrays import Array

COUNTED, GOAL, TARGET, TRUTH = "cyan", "green", "yellow", "magenta"
FAINT, ALARM, KEY = "dim", "bold red", "bold cyan"
STANDING = {"below": "red", "within": GOAL, "above": TARGET}
EIGHTHS = " ▁▂▃▄▅▆▇█"
PROSE_WIDTH = 100
FRAME = 4  # The columns that a panel's border and padding take.

Part = str | Text | tuple[str, str]


def line(*parts: Part) -> Text:
    """One row of plain strings, texts and (string, style) pairs. It is never wrapped."""
    row = Text(no_wrap=True, overflow="ellipsis")
    for part in parts:
        if not isinstance(part, Text):
            text, style = (part, "") if isinstance(part, str) else part
            part = plain(text.replace("\n", " ").replace("\t", " "), style)
        row.append_text(part)
    return row


def marks(cells: Iterable[tuple[str, str]]) -> Text:
    """A row of (string, style) pairs. Runs of one style are joined, which Rich draws far faster."""
    runs = groupby(cells, key=lambda cell: cell[1])
    return line(*(("".join(mark for mark, _ in run), style) for style, run in runs))


def left(text: str, width: int) -> str:
    """Exactly ``width`` columns."""
    fitted = Text(text)
    fitted.truncate(width, overflow="ellipsis", pad=True)
    return fitted.plain


def apart(first: Part, last: Part, width: int) -> Text:
    """One part at each end of a row."""
    first, last = line(first), line(last)
    return line(first, " " * max(width - first.cell_len - last.cell_len, 1), last)


def wrapped(text: str, width: int, style: str = "", indent: str = "") -> list[Text]:
    """Paragraphs, which blank lines divide, as rows."""
    rows: list[str] = []
    for paragraph in text.strip().split("\n\n"):
        words = " ".join(paragraph.split())
        rows += ["", *textwrap.wrap(words, width, subsequent_indent=indent)]
    return [line((row, style)) for row in rows[1:]]


def prose(text: str, width: int, style: str = "") -> list[Text]:
    """The same, inside a panel of this width, in rows short enough to read."""
    return wrapped(text, min(width - FRAME, PROSE_WIDTH), style)


def panel(
    title: Part, rows: Iterable[Text], width: int, height: int | None = None, foot: Part = ""
) -> Panel:
    return Panel(
        Group(*rows),
        box.ROUNDED,
        title=line((title, "bold") if isinstance(title, str) else title),
        title_align="left",
        subtitle=line(foot) or None,
        subtitle_align="left",
        width=width,
        height=height,
    )


class Columns:
    """Right-aligned columns, by heading and width. ``rest`` is the room to their left."""

    def __init__(self, sizes: Mapping[str, int], width: int) -> None:
        self._sizes, self.rest = sizes, width - FRAME - sum(sizes.values())

    def title(self, first: str) -> Text:
        """The panel's title also heads the columns, to save a row."""
        headings = "".join(f" {name} ".rjust(size, "─") for name, size in self._sizes.items())
        gap = self.rest - cell_len(first) - 1  # A title starts one column to the right of the rows.
        headings = "─" * gap + headings if gap >= 0 else headings[-gap:]
        return line((first, "bold"), " ", headings.rstrip()[1:])

    def row(self, cells: Iterable[tuple[str, str]]) -> Text:
        """Each cell is a string and its style. The last columns may be left out."""
        sized = zip(cells, self._sizes.values(), strict=False)
        return marks((text.rjust(size), style) for (text, style), size in sized)


def beside(*panels: RenderableType) -> Table:
    grid = Table.grid()
    grid.add_row(*panels)
    return grid


def keys(*pairs: tuple[str, str]) -> Text:
    """The row of commands above the prompt."""
    parts: list[Part] = []
    for key, meaning in pairs:
        parts += ["  " if parts else " ", (key, KEY), f" {meaning}"]
    return line(*parts)


def meter(share: float, width: int, style: str) -> Text:
    filled = round(min(max(share, 0), 1) * width)
    return line(("█" * filled, style), ("·" * (width - filled), FAINT))


def gauge(
    count: float, river: float, target: float, lower: float, upper: float, width: int
) -> Text:
    """A count, and the fish thought to be in the river, against the target and the goal range."""
    if not upper:  # Without a goal there is no scale.
        return line(" " * width)
    top, cells = 1.25 * upper, []
    for column in range(width):
        fish = (column + 0.5) / width * top
        mark = "▇" if fish <= count else "░" if fish <= count + river else " "
        cells.append((mark, COUNTED))
    for fish, mark, style in ((target, "•", TARGET), (lower, "[", GOAL), (upper, "]", GOAL)):
        cells[min(int(fish / top * width), width - 1)] = mark, f"bold {style}"
    if count + river > top:
        cells[-1] = "»", ALARM
    return marks(cells)


def histogram(label: Text, shares: Array, figures: Text, height: int) -> list[Text]:
    """The bins of ``thirds``, with a wall at each end of the goal range, between two texts."""
    tallest = 8 * height - min(2 * height - 1, 4)  # In eighths of a row.
    eighths = np.ceil(shares / shares.max() * tallest - 0.25).astype(int)
    rows = []
    for row in reversed(range(height)):
        parts: list[Part] = []
        for third, style in zip(eighths, STANDING.values(), strict=True):
            bars = "".join(EIGHTHS[each] for each in np.clip(third - 8 * row, 0, 8))
            parts += [(bars, style), ("┊", FAINT)]
        rows.append(line(*parts[:-1]))
    *above, base = rows
    return [*(line(" " * label.cell_len, row) for row in above), line(label, base, figures)]


def histogram_heading(bins: int) -> str:
    return "┊".join(name.center(bins) for name in ("below", "within", "above"))
