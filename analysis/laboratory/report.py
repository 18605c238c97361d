"""Tables of indicators, as the laboratory's reports show them."""

from collections.abc import Sequence

import pandas as pd

from bristolbay.analysis.laboratory.tallies import ALL
from bristolbay.analysis.laboratory.trials import Experiment
from bristolbay.analysis.reporting.words import in_unit

TITLES = {
    "catch": "Catch",
    "catch_sd": "SD of catch",
    "escapement": "Escapement",
    "miss": "Miss",
    "below_range": "Below range",
    "within_range": "Within range",
    "above_range": "Above range",
    "very_low": "Very low",
    "closed_days": "Closed days",
    "days_on_limits": "Days on limits",
    "wholesale": "Wholesale",
    "ex_vessel": "Ex-vessel",
    "ex_vessel_sd": "SD of ex-vessel",
}


def title(indicator: str) -> str:
    return TITLES.get(indicator, indicator.replace("catch_under_", "Catch under "))


def definitions(experiment: Experiment) -> str:
    return (
        "The miss is the median absolute log of escapement over goal, in seasons whose run exceeds "
        "the goal; for the bay it pools the stocks with fixed goals. Below, within and above range "
        "are shares of the managed stocks' seasons. Very low is under "
        f"{experiment.scenario.study.low_escapement:.0%} of the range's lower end. Closed days "
        f"are a district's, of the {len(experiment.scenario.season.core)} in the main fishery."
    )


def bay_wide(table: pd.DataFrame) -> pd.DataFrame:
    rows = table[table["place"] == ALL]
    return rows[rows["run_size"] == ALL] if "run_size" in rows else rows


def spread_out(
    rows: pd.DataFrame, keys: Sequence[str], across: str, change: bool = False
) -> pd.DataFrame:
    """A row for each combination of ``keys`` and a column for each value of ``across``, as text."""
    if change:
        numbers = zip(rows["change"], rows["unit"], rows["change_error"], strict=True)
        cells = [in_unit(value, unit, error, signed=True) for value, unit, error in numbers]
    else:
        cells = [in_unit(*cell) for cell in zip(rows["value"], rows["unit"], strict=True)]
    labelled = rows.assign(cell=cells).astype(dict.fromkeys(keys, str))
    table = labelled.groupby([*keys, across], sort=False)["cell"].first().unstack(sort=False)
    table = table[list(rows[across].unique())].rename_axis(columns=None)
    return (table.rename(columns=title) if across == "indicator" else table).reset_index()


def only(rows: pd.DataFrame, indicators: Sequence[str]) -> pd.DataFrame:
    return rows[rows["indicator"].isin(indicators)]


def distinguishing(table: pd.DataFrame, columns: Sequence[str]) -> list[str]:
    """Those of the columns that tell rows apart; or the first, if none does."""
    return [name for name in columns if table[name].astype(str).nunique() > 1] or [columns[0]]
