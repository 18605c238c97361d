"""A report described once, and shown both as a self-contained HTML page and in the terminal."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING, Any, ClassVar

import pandas as pd
from attrs import define, field, frozen

from bristolbay.analysis.indicators.catalogue import indicator
from bristolbay.analysis.reporting.figures import Figure, as_data_url

if TYPE_CHECKING:
    from jinja2 import Environment

Format = str | Callable[[Any], str]
"""A format specification such as ``",.0f"`` or ``".1%"``, or a function."""


@frozen
class Prose:
    """A heading, a paragraph, a finding or a warning."""

    kind: str
    text: str
    headline: bool


@frozen
class Table:
    """Cells that are already formatted as text."""

    kind: ClassVar[str] = "table"
    caption: str
    columns: list[str]
    numeric: list[bool]
    rows: list[list[str]]
    headline: bool


@frozen
class Picture:
    """A figure that is drawn only if the page is written."""

    kind: ClassVar[str] = "figure"
    headline: ClassVar[bool] = False
    caption: str
    draw: Callable[[], Figure]
    opening: bool = False


Part = Prose | Table | Picture


@define
class Report:
    """Parts in reading order. Those marked ``headline`` are also printed in the terminal."""

    title: str
    parts: list[Part] = field(factory=list)
    in_order: bool = False  # Whether the page keeps its findings where they were added.
    narrow_figures: bool = False  # Whether they can be read at the width of a phone.

    def heading(self, text: str) -> None:
        self.parts.append(Prose("heading", text, headline=False))

    def text(self, text: str, headline: bool = False) -> None:
        self.parts.append(Prose("text", text, headline))

    def finding(self, *sentences: str, headline: bool = True) -> None:
        """Results in plain words. The page opens with these, wherever they were added."""
        self.parts += [Prose("finding", text, headline) for text in sentences]

    def warning(self, *notes: str) -> None:
        self.parts += [Prose("warning", text, headline=True) for text in notes]

    def figure(self, draw: Callable[[], Figure], caption: str, opening: bool = False) -> None:
        """The page opens with the figure marked ``opening``, or else with the first."""
        self.parts.append(Picture(caption, draw, opening))

    def table(
        self,
        frame: pd.DataFrame,
        caption: str,
        formats: Mapping[str, Format] | Format | None = None,
        headline: bool = False,
    ) -> None:
        """Add a table's columns (not its index), with one format for all numbers or one each."""
        by_column = [
            formats.get(name) if isinstance(formats, Mapping) else formats for name in frame.columns
        ]
        rows = [
            [_cell(value, style) for value, style in zip(row, by_column, strict=True)]
            for row in frame.itertuples(index=False)
        ]
        numeric = [
            all(cell.lstrip("+-−$<>")[:1] in "0123456789" and len(cell) <= 20 for cell in column)
            for column in zip(*rows, strict=True)
        ] or [False] * len(frame.columns)
        self.parts.append(Table(caption, list(map(str, frame.columns)), numeric, rows, headline))

    def definitions(self, command: str, indicators: Iterable[str]) -> None:
        """Say what some of a command's indicators mean."""
        known = [each for name in indicators if (each := indicator(command, name)).meaning]
        rows = [[each.label, each.meaning] for each in known]
        self.table(pd.DataFrame(rows, columns=["Indicator", "Meaning"]), "What the figures mean")

    def page(self) -> tuple[list[Part], list[Part]]:
        """The page's opening, which is the findings and one picture, and then its other parts."""
        pictures = [part for part in self.parts if isinstance(part, Picture)]
        opening: list[Part] = [part for part in self.parts if part.kind == "finding"]
        opening += ([each for each in pictures if each.opening] or pictures)[:1]
        opening = [] if self.in_order else opening
        rest = [part for part in self.parts if not any(part is each for each in opening)]
        pairs = pairwise([*rest, Prose("heading", "", headline=False)])  # To drop empty sections.
        return opening, [part for part, after in pairs if not part.kind == after.kind == "heading"]

    def html(self, about: Mapping[str, object]) -> str:
        """The page, with its figures inside it and ``about`` at its foot."""
        return render("report.html", report=self, about=about, as_data_url=as_data_url)


def _cell(value: Any, style: Format | None) -> str:
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return ""
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    if style is None:
        large = isinstance(value, float) and abs(value) >= 1000
        style = ",.0f" if large else ".3g" if isinstance(value, float) else ""
    return style(value) if callable(style) else format(value, style)


def render(template: str, **values: object) -> str:
    """Fill one of the HTML templates. Every value is escaped."""
    return _templates().get_template(template).render(**values)


@cache
def _templates() -> "Environment":
    import jinja2

    loader = jinja2.PackageLoader("bristolbay.analysis.reporting")
    return jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined)
