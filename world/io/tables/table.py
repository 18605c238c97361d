"""What every reader returns, and how its notes list things."""

from collections.abc import Iterable
from itertools import groupby
from pathlib import Path

import attrs
import pandas as pd

Source = str | Path | pd.DataFrame


@attrs.frozen(eq=False)
class InputTable:
    """A table in standard columns, with notes on all that was left out, assumed or converted."""

    frame: pd.DataFrame
    notes: tuple[str, ...]
    source: str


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


def quoted(cell: object) -> str:
    """A user's text, short and safe enough for a one-line message."""
    text = str(cell)
    return repr(text if len(text) <= 40 else text[:37] + "...")
