"""What every reader returns, and how its notes list things."""

from collections.abc import Iterable
from itertools import groupby
from pathlib import Path

import attrs
import pandas as pd

from bristolbay.world.errors import InputError

Source = str | Path | pd.DataFrame
StockKey = tuple[str, ...]  # Its name, and its species in a table that has them.


class NoRowsError(InputError):
    """A table has a header, but no rows that may be read."""


@attrs.frozen
class ReadingNote:
    """Something left out, assumed or converted. Those with one ``text`` are of one kind."""

    source: str
    text: str
    detail: str = ""
    stocks: frozenset[StockKey] = frozenset()  # Empty if it concerns the whole table.


@attrs.frozen(eq=False)
class InputTable:
    """A table in standard columns, with notes on all that was left out, assumed or converted."""

    frame: pd.DataFrame
    remarks: tuple[ReadingNote, ...]
    source: str
    named_by_file: bool = False  # Whether no cell or heading says whose fish these are.
    place_headings: tuple[str, ...] = ()  # Those that were taken as the names of places.

    @property
    def notes(self) -> tuple[str, ...]:
        return self.notes_about([self.frame])

    def notes_about(self, chosen: Iterable[pd.DataFrame]) -> tuple[str, ...]:
        """One note of each kind, on the table as a whole and on the stocks of the chosen rows."""
        stocks = {stock for rows in chosen for stock in rows_by_stock(rows)}
        kinds: dict[str, list[ReadingNote]] = {}
        for note in dict.fromkeys(self.remarks):
            if not note.stocks or note.stocks & stocks:
                kinds.setdefault(note.text, []).append(note)
        said = []
        for text, notes in kinds.items():
            source = notes[0].source if len({n.source for n in notes}) == 1 else self.source
            details = listed((note.detail for note in notes if note.detail), most=20)
            said.append(f"{source}: {text}: {details}" if details else f"{source}: {text}")
        return tuple(said)


def rows_by_stock(frame: pd.DataFrame) -> dict[StockKey, list[int]]:
    """The positions of each stock's rows. On a table of the usual size, groupby is far slower."""
    columns = [frame[name].tolist() for name in ("stock", "species") if name in frame]
    rows: dict[StockKey, list[int]] = {}
    for row, stock in enumerate(zip(*columns, strict=True)):
        rows.setdefault(stock, []).append(row)
    return rows


def listed(items: Iterable[str], most: int = 8) -> str:
    """Items with commas between, cut short if there are many."""
    items = list(items)
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest


def spans(numbers: Iterable[int]) -> str:
    """Years or line numbers, as in ``1955-1962, 2018``."""
    in_order = enumerate(sorted(set(numbers)))
    runs = [[n for _, n in run] for _, run in groupby(in_order, lambda pair: pair[1] - pair[0])]
    return listed((f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs), most=20)
