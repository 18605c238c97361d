"""What a comparison or a sweep found, in a few sentences."""

from collections.abc import Iterator, Sequence

import pandas as pd

from bristolbay.analysis.laboratory.tallies import ALL
from bristolbay.analysis.reporting.words import abbreviated, first_few, in_unit

MOST_COSTS = 4


def findings(bay: pd.DataFrame, keys: Sequence[str], reach: float = 1.96) -> Iterator[str]:
    """Of the headline's rows. A change is clear if it is over ``reach`` standard errors."""
    labelled = [
        bay[key].astype(str) if key in ("rule", "strategy") else f"{key} = " + bay[key].map(_plain)
        for key in keys
    ]
    cases = bay.assign(case=[", ".join(parts) for parts in zip(*labelled, strict=True)])
    cases = cases[cases["place"] == ALL]
    catch, miss, below, above = (
        cases[cases["indicator"] == name].drop_duplicates("case").set_index("case")
        for name in ("catch", "miss", "below_range", "above_range")
    )
    first = catch.index[0]
    text = f"With {first}, the mean catch is {abbreviated(catch['value'].iloc[0])} fish"
    if len(below) and len(above):
        text += f"; {below['value'].iloc[0]:.1%} of escapements end below their goal range"
        text += f", and {above['value'].iloc[0]:.1%} above it"
    yield f"{text}."
    if len(catch) == 1:
        return
    for rows, sign, best, leads in (
        (miss, -1, "comes nearest to the goals", "comes nearer to the goals"),
        (catch, 1, "catches most", "catches more"),
    ):
        if rows.empty:
            continue
        gains = sign * rows["change"]
        clear = (gains > 0) & (gains > reach * rows["change_error"]) & (rows.index != first)
        if clear.any():
            winner = gains[clear].idxmax()
            yield f"Of those tried, {winner} {best}: {_against(rows, winner, first, sign)}."
        else:
            yield f"Nothing else that was tried clearly {leads}."


def _plain(value: object) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _against(rows: pd.DataFrame, case: object, first: str, sign: int) -> str:
    values = rows["value"].to_dict()
    if sign > 0:
        return f"{abbreviated(values[case] - values[first])} more fish a season than {first}"
    what = rows["label"].iloc[0].replace("Median", "median", 1)
    return f"its {what} is {values[case]:.2f}, against {values[first]:.2f} (0.10 is about 10% off)"


def costs(stakes: pd.DataFrame, reach: float) -> Iterator[str]:
    """For each case but the first: where it is clearly worse, with the surest losses first."""
    first, losses = stakes["case"].iloc[0], -stakes["better"] * stakes["change"]
    stakes = stakes.assign(sureness=losses / stakes["change_error"])
    for case, rows in stakes[stakes["case"] != first].groupby("case", sort=False):
        lost = rows[rows["sureness"] > reach].sort_values("sureness", ascending=False)
        lost = lost.sort_values("better", kind="stable")  # Rivers come before dollars.
        named = [
            f"{label} ({in_unit(change, unit, signed=True)})"
            for label, change, unit in lost[["label", "change", "unit"]].to_numpy()
        ]
        if named:
            yield f"Clearly worse with {case} than with {first}: {first_few(named, MOST_COSTS)}."
