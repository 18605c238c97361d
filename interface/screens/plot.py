"""A chart of cumulative fish by date, drawn in characters."""

from collections.abc import Mapping

import numpy as np
from rich.text import Text

from bristolbay.analysis.reporting.words import abbreviated
from bristolbay.scenarios.play.game import Game
from bristolbay.screens.drawing import COUNTED, EIGHTHS, FAINT, GOAL, TARGET, line, marks

MARGIN = 6  # Columns for the labels and the axis.
ByDay = Mapping[int, float]


class Plot:
    """Later marks cover earlier ones."""

    def __init__(self, days: range, top: float, width: int, height: int) -> None:
        self._top, self._height, columns = max(top, 1), height, width - MARGIN
        edges = days.start + np.arange(columns + 1) * len(days) / columns
        self._middles = (edges[:-1] + edges[1:]) / 2 - 0.5
        first_days = np.ceil(edges - 0.5).astype(int)
        # The days that each column stands for: several if it is narrow, or a part of one.
        self._days = [
            range(first, stop) or range(round(middle), round(middle) + 1)
            for first, stop, middle in zip(first_days, first_days[1:], self._middles, strict=False)
        ]
        self._cells = [[(" ", "")] * columns for _ in range(height)]
        self._labels = {height - 1: (abbreviated(top), FAINT), 0: ("0", FAINT)}

    def _row(self, fish: float) -> int:
        return min(int(fish / self._top * self._height), self._height - 1)

    def _by_column(self, by_day: ByDay) -> list[float | None]:
        return [max((by_day[d] for d in days if d in by_day), default=None) for days in self._days]

    def goal_range(self, lower: float, upper: float) -> None:
        for fish in (end for end in (lower, upper) if upper and end <= self._top):
            self._cells[self._row(fish)] = [("╌", GOAL)] * len(self._days)
            self._labels[self._row(fish)] = abbreviated(fish), GOAL

    def bars(self, by_day: ByDay, style: str = COUNTED, shade: str = "") -> None:
        """Solid bars, or bars of one ``shade``."""
        for column, fish in enumerate(self._by_column(by_day)):
            eighths = round((fish or 0) / self._top * self._height * 8)
            for row in range(self._height):
                filled = min(eighths - 8 * row, 8)
                if filled >= (4 if shade else 1):
                    self._cells[row][column] = shade or EIGHTHS[filled], style
                elif filled > 0 and not row:  # A shade has no half sizes.
                    self._cells[row][column] = EIGHTHS[filled], f"{FAINT} {style}"

    def curve(self, by_day: ByDay) -> None:
        heights = np.interp(self._middles, list(by_day), list(by_day.values()))
        for column, fish in enumerate(heights):
            if fish >= self._top / self._height / 8 and self._middles[column] <= max(by_day) + 0.5:
                under, colour = self._cells[self._row(fish)][column]
                solid = under in EIGHTHS[5:]  # Keep the bar's colour behind the mark.
                if under not in EIGHTHS[1:5]:  # A low bar would vanish.
                    style = f"black on {colour}" if solid else TARGET
                    self._cells[self._row(fish)][column] = "•", style

    def rows(self) -> list[Text]:
        rows = []
        for row in reversed(range(self._height)):
            label, style = self._labels.get(row, ("", ""))
            axis = "┤" if label else "│"
            rows.append(line((f"{label:>5}", style), (axis, FAINT), marks(self._cells[row])))
        return rows

    def strip(self, label: str, by_day: ByDay, top: float, style: str) -> Text:
        """One row of small bars under the chart. A dot is a day of nothing."""
        cells = []
        for amount in self._by_column(by_day):
            if amount is None:
                cells.append((" ", ""))
            elif amount > 0:
                cells.append((EIGHTHS[max(round(8 * amount / top), 1)], style))
            else:
                cells.append(("·", FAINT))
        return line((f"{label:>5}│", FAINT), marks(cells))

    def dates(self, game: Game, today: int | None) -> Text:
        """The axis, with today's date picked out."""
        cells = [("─", FAINT)] * len(self._days)

        def write(day: int, text: str, style: str) -> None:
            column = next((n for n, days in enumerate(self._days) if day in days), None)
            if column is None:
                return
            if column + len(text) > len(cells) and day == today:
                column, text = column + 1 - len(text), text[1:] + text[0]
            around = cells[max(column - 1, 0) : column + len(text) + 1]
            if all(mark == "─" for mark, _ in around) and column + len(text) <= len(cells):
                cells[column : column + len(text)] = [(mark, style) for mark in text]

        if today is not None:
            write(today, "◆today", "bold")
        for day in range(self._days[0][0], self._days[-1][-1]):
            if game.date(day).day in (1, 10, 20):
                write(day, f"┬{game.spoken(day)}", FAINT)
        return line(("     └", FAINT), marks(cells))

    def span(self, game: Game) -> tuple[str, str]:
        """The first and last dates, for a chart whose axis has no room for them."""
        first, last = self._days[0][0], self._days[-1][-1]
        return f"{game.spoken(first)} to {game.spoken(last)}", FAINT


def headroom(aim: float, upper: float) -> float:
    """The least top of a chart: above the goal range, unless that is far above the aim."""
    return min(1.15 * upper, 2.5 * aim or upper)


def days_shown(game: Game, stock: str, until: int) -> range:
    """The usual run, the days that its news takes, and as much more as the game has needed."""
    layout = game.layout
    row = layout.stocks.index(stock)
    first, last = np.searchsorted(layout.curve[row], [0.01, 0.99]).tolist()
    woken = min(game.days_decided, default=game.day)
    return range(max(min(first - 1, woken), 0), max(last + layout.news_days[row], until) + 1)
