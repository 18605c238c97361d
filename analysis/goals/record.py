"""The history of escapements against a goal."""

import numpy as np
import pandas as pd

from bristolbay.analysis.goals.assessment import Assessment
from bristolbay.analysis.goals.ranges import GoalRange
from bristolbay.analysis.indicators.formulas import against_range

RECENT = 10


def status(escapements: "pd.Series[float]", goal: GoalRange | None) -> list[str]:
    """Whether each escapement was below, within or above the goal; empty without one."""
    if not goal:
        return [""] * len(escapements)
    placed = against_range(escapements.to_numpy(), goal.lower, goal.upper)
    return list(np.select(list(placed.values()), list(placed), "").tolist())


def history(review: Assessment) -> pd.DataFrame:
    """Each counted year against the chosen goal and the existing one."""
    counted = review.counted[["year", "escapement"]]
    return counted.assign(
        chosen=status(counted.escapement, review.chosen),
        existing=status(counted.escapement, review.choices.goal),
    )


def tally(review: Assessment) -> pd.DataFrame:
    """The years below, within and above each goal: in all, and among the last ten counted."""
    years, rows = history(review), []
    periods = [years, years.tail(RECENT)] if len(years) > RECENT else [years]
    for which, goal in (("chosen", review.chosen), ("existing", review.choices.goal)):
        if not goal:
            continue
        for period in periods:
            span = f"{period.year.min()}–{period.year.max()}"
            counts = [(period[which] == side).sum() for side in ("below", "within", "above")]
            rows.append([f"{which}: {goal}", span, *counts])
    return pd.DataFrame(rows, columns=["Goal", "Years", "Below", "Within", "Above"])
