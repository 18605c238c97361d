"""What a comparison or a sweep found, in a few sentences."""

from collections.abc import Iterator, Sequence

import pandas as pd

from bristolbay.analysis.reporting.words import abbreviated


def findings(bay: pd.DataFrame, keys: Sequence[str], reach: float = 1.96) -> Iterator[str]:
    """Of the whole bay's rows. A change is clear if it is over ``reach`` standard errors."""
    labelled = [
        bay[key].astype(str) if key in ("rule", "strategy") else f"{key} = " + bay[key].map(_plain)
        for key in keys
    ]
    cases = bay.assign(case=[", ".join(parts) for parts in zip(*labelled, strict=True)])
    catch, miss, below, above = (
        cases[cases["indicator"] == name].drop_duplicates("case").set_index("case")
        for name in ("catch", "miss", "below_range", "above_range")
    )
    first = catch.index[0]
    text = f"With {first}, the mean catch is {abbreviated(catch['value'].iloc[0])} fish"
    if len(below) and len(above):
        text += f"; {below['value'].iloc[0]:.0%} of escapements end below their goal range"
        text += f", and {above['value'].iloc[0]:.0%} above it"
    yield f"{text}."
    if len(catch) == 1:
        return
    for rows, sign, best, leads in (
        (miss, -1, "comes nearest to the goals", "comes nearer to the goals"),
        (catch, 1, "catches most", "catches more"),
    ):
        gains = sign * rows["change"]
        clear = gains[gains > (reach * rows["change_error"]).clip(lower=0)].drop(
            first, errors="ignore"
        )
        if len(rows) and clear.empty:
            yield f"Nothing else that was tried clearly {leads}."
        elif len(rows):
            winner = clear.idxmax()
            yield f"Of those tried, {winner} {best}: {_against(rows, winner, first, sign)}."


def _plain(value: object) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _against(rows: pd.DataFrame, case: object, first: str, sign: int) -> str:
    values = rows["value"].to_dict()
    if sign > 0:
        return f"{abbreviated(values[case] - values[first])} more fish a season than {first}"
    return (
        f"its mean miss is {values[case]:.2f}, against {values[first]:.2f} (0.10 is about 10% off)"
    )
