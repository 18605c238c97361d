"""The house style of figures."""

import base64
import io
import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bristolbay.analysis.reporting.words import rounded

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure as Figure
else:  # Matplotlib is slow to import, and is not needed until a figure is drawn.
    Axes = Axis = Figure = Any

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#7A6A00", "#000000")
GREY = "#6B7782"
PALE = "#DDE8DD"

_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "text.parse_math": False,  # Dollar signs and users' names stay text.
    "svg.fonttype": "none",  # Labels can be edited.
    "pdf.fonttype": 42,  # Journals refuse the default, Type 3.
}


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def marker(index: int) -> str:
    """A shape that changes each time the colours come round again."""
    return "os^Dv"[index // len(COLOURS) % 5]


def panels(
    count: int = 1, columns: int = 4, height: float = 2.6, **shared: Any
) -> tuple[Figure, list[Axes]]:
    """A page-wide figure of ``count`` panels, in rows that are ``height`` inches tall."""
    from matplotlib.figure import Figure

    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(9.6, height * rows + 0.4), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def legend_above(figure: Figure, axes: Axes) -> None:
    """Put one panel's legend above the whole figure."""
    handles, labels = axes.get_legend_handles_labels()
    if handles:
        columns = min(len(labels), max(100 // (max(map(len, labels)) + 8), 1))
        figure.set_figheight(figure.get_figheight() + 0.18 * (math.ceil(len(labels) / columns) - 1))
        figure.legend(handles, labels, loc="outside upper center", ncols=columns)


def in_fish(*axes: Axis) -> None:
    """Label ticks as 200k and 1.5M."""
    for axis in axes:
        axis.set_major_formatter(lambda value, _: rounded(value))


def in_years(axes: Axes, label: str) -> None:
    axes.locator_params(axis="x", integer=True, nbins=7)
    axes.set_xlabel(label)


def _add_legend(figure: Figure) -> None:
    """A figure with no legend gets that of the panel with the most labels."""
    if not figure.legends and not any(axes.get_legend() for axes in figure.axes):
        fullest = max(figure.axes, key=lambda axes: len(axes.get_legend_handles_labels()[1]))
        legend_above(figure, fullest)


@contextmanager
def _drawn(draw: Callable[[], Figure]) -> Iterator[Figure]:
    """Draw a figure, and keep the house style in force while it is used."""
    import matplotlib
    from matplotlib import ticker

    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = draw()
        _add_legend(figure)
        for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
            if isinstance(axis.get_major_formatter(), ticker.LogFormatter):  # It writes mathtext.
                axis.set_major_formatter("{x:,g}")
                axis.set_minor_formatter(ticker.NullFormatter())
        yield figure


def as_figure(draw: Callable[[], Figure], caption: str) -> Figure:
    """A figure for the user to change or save. Its label is the caption."""
    with _drawn(draw) as figure:
        figure.draw_without_rendering()  # Ticks take their style when they are first drawn.
    figure.set_label(caption)
    return figure


def write_figure(draw: Callable[[], Figure], path: Path) -> None:
    with _drawn(draw) as figure, path.open("wb") as file:
        figure.savefig(file, format=path.suffix[1:])


def as_data_url(draw: Callable[[], Figure]) -> str:
    """A PNG that can stand inside a page."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    image = io.BytesIO()
    with _drawn(draw) as figure:
        figure.set_dpi(110)
        canvas: Any = FigureCanvasAgg(figure)  # `savefig` would draw everything twice.
        canvas.print_png(image, pil_kwargs={"compress_level": 3})
    return "data:image/png;base64," + base64.b64encode(image.getvalue()).decode()
