"""Which rows of a summary a reader is shown first, so that no gain hides its cost."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from bristolbay.analysis.laboratory.rows import by_place, of_all_runs, only, title
from bristolbay.analysis.laboratory.tallies import ALL, WORST
from bristolbay.analysis.laboratory.trials import Experiment
from bristolbay.analysis.reporting.words import listed
from bristolbay.scenarios.config.scenario import fixed_goal_stocks

OF_A_PLACE = {
    "miss": "{} miss",
    "below_range": "{} below range",
    "escapement": "{} escapement",
    "bycatch_catch": "{} caught",
    "bycatch_escapement": "{} escapement",
    "bycatch_below_range": "{} below range",
    "income_per_permit": "Income per {} permit",
    "gear_share": "Share caught by {}",
    "ex_vessel": "{} District revenue",
    "processor_wholesale": "{} revenue",
}
NOT_DRAWN = ("above_range", "below_range", "worst_miss", "bycatch_below_range", "miss")


def headline(experiment: Experiment, summary: pd.DataFrame) -> pd.DataFrame:
    """The catch and the miss, and beside them those who could pay for either."""
    scenario, left_out = experiment.scenario, _left_out(experiment, summary)
    wanted = [(name, ALL) for name in ("catch", "miss", "below_range", "above_range", *WORST)]
    wanted += [(name, stock) for stock in left_out for name in ("miss", "below_range")]
    for stock in scenario.bycatch:
        wanted += [("bycatch_catch", stock), ("bycatch_below_range", stock)]
    wanted += [(_of_gears(experiment), gear) for gear in scenario.gears]
    wanted += [(name, ALL) for name in ("idle_days", *experiment.own)]
    rows = labelled(summary, wanted)
    if left_out:
        others = listed(left_out) if len(left_out) < 3 else f"{len(left_out)} stocks"
        rows["label"] = rows["label"].replace(title("miss"), f"{title('miss')} without {others}")
    rows["stock"] = _worst_stocks(summary, rows)
    return rows


def drawn(rows: pd.DataFrame) -> pd.DataFrame:
    """Fewer of the headline's rows, for a figure."""
    of_the_bay = rows["place"] == ALL
    kept = (rows["indicator"] == "miss") & of_the_bay
    kept |= (rows["indicator"] == "below_range") & ~of_the_bay
    return rows[kept | ~rows["indicator"].isin(NOT_DRAWN)]


def stakes(experiment: Experiment, summary: pd.DataFrame) -> pd.DataFrame:
    """A figure for everyone who can gain or lose. ``better`` is 1 where more is, or else -1."""
    scenario = experiment.scenario
    wanted = [("catch", ALL), ("ex_vessel", ALL)]
    wanted += [("below_range", stock) for stock in scenario.stocks]
    for stock in scenario.bycatch:
        wanted += [("bycatch_escapement", stock), ("bycatch_below_range", stock)]
    for name in (_of_gears(experiment) if scenario.gears else "ex_vessel", "processor_wholesale"):
        places = summary.loc[summary["indicator"] == name, "place"].unique()
        wanted += [(name, place) for place in places if place != ALL]
    rows = labelled(summary, wanted)
    return rows.assign(better=np.where(rows["indicator"].str.endswith("below_range"), -1, 1))


def labelled(summary: pd.DataFrame, wanted: Iterable[tuple[str, str]]) -> pd.DataFrame:
    """The rows of each indicator and place, in that order and with a ``label``, for all runs."""
    figures = pd.DataFrame(wanted, columns=["indicator", "place"])
    figures["label"] = [
        title(name) if place == ALL else OF_A_PLACE[name].format(place)
        for name, place in figures.to_numpy()
    ]
    return figures.merge(of_all_runs(summary))


def _of_gears(experiment: Experiment) -> str:
    return "income_per_permit" if experiment.scenario.market else "gear_share"


def _left_out(experiment: Experiment, summary: pd.DataFrame) -> list[str]:
    """The stocks whose goal follows the run, and which the whole bay's miss therefore omits."""
    scenario, managed = experiment.scenario, summary[summary["indicator"] == "below_range"]
    fixed = [fixed_goal_stocks(scenario, name) for name in experiment.base.strategies]
    stocks = [stock for stock in managed["place"].unique() if stock != ALL]
    return [stock for stock in stocks if not all(stock in each for each in fixed)]


def _worst_stocks(summary: pd.DataFrame, rows: pd.DataFrame) -> list[str]:
    """For a row about the worst stock, its name. For any other row, or if all are at 0, nothing."""
    stocks = by_place(only(summary, WORST.values()))
    case = list(summary.columns[: list(summary).index("indicator")])
    names = stocks.groupby([*case, "indicator", "value"])["place"].first().to_dict()
    keys = rows.assign(indicator=rows["indicator"].map(WORST))[[*case, "indicator", "value"]]
    return [names.get(key, "") if key[-1] else "" for key in keys.itertuples(False, None)]
