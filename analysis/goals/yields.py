"""The yield table: what broods in each interval of escapement went on to produce."""

import numpy as np
import pandas as pd

from bristolbay.analysis.goals.ranges import GoalRange

LEAST_BROODS = 6
LEAST_IN_INTERVAL = 3


def yield_table(rows: pd.DataFrame) -> pd.DataFrame:
    """Intervals of a round width, each overlapping its neighbours by half. Empty ones are left out.

    An interval holds its lower end and not its upper.
    """
    broods = rows.dropna(subset=["escapement", "recruits"]).query("escapement > 0")
    spawners, recruits = broods.escapement.to_numpy(), broods.recruits.to_numpy()
    step = _round_step(np.quantile(spawners, 0.9) / 8)
    halves = np.floor(spawners / step)
    table = []
    for start in np.unique(np.maximum([halves - 1, halves], 0)):
        inside = (halves == start) | (halves == start + 1)
        surplus = recruits[inside] - spawners[inside]
        table.append(
            {
                "lower": start * step,
                "upper": (start + 2) * step,
                "broods": int(inside.sum()),
                "escapement": spawners[inside].mean(),
                "recruits": recruits[inside].mean(),
                "per_spawner": (recruits / spawners)[inside].mean(),
                "mean_yield": surplus.mean(),
                "least_yield": surplus.min(),
                "most_yield": surplus.max(),
            }
        )
    return pd.DataFrame(table)


def best_interval(table: pd.DataFrame) -> GoalRange | None:
    """The interval with the greatest mean yield, among those with broods enough and a surplus."""
    fit = table[(table.broods >= LEAST_IN_INTERVAL) & (table.mean_yield > 0)]
    if fit.empty:
        return None
    best = fit.iloc[int(fit.mean_yield.argmax())]
    return GoalRange(best.lower, best.upper)


def _round_step(rough: float) -> float:
    power = 10 ** np.floor(np.log10(rough))
    return float(min(np.array([1, 2, 2.5, 5, 10]) * power, key=lambda step: abs(step - rough)))
