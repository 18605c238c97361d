"""The gears, processors and other species as tables of a report."""

from collections.abc import Mapping
from functools import partial

import pandas as pd

from bristolbay.analysis.indicators.interests import WHOLE_BAY
from bristolbay.analysis.reporting.report import Format, Report
from bristolbay.analysis.reporting.words import abbreviated, in_unit, listed

SHORTFALL, NOTABLE_SHORTFALL = "allocation_shortfall", 0.02
CAPTIONS = {
    "gears": "Gears, with the days that a permit lost to transfers, closures and limits",
    "processors": "Processors",
    "bycatch": "Other species, which are in none of the totals above",
}
_DOLLARS = partial(in_unit, unit="dollars")
COLUMNS: dict[str, tuple[str, Format]] = {
    "run": ("Run", abbreviated),
    "catch": ("Catch", abbreviated),
    "share": ("Share", "{:.0%}".format),
    "escapement": ("Escapement", abbreviated),
    "lower": ("Goal from", abbreviated),
    "upper": ("to", abbreviated),
    "below_range": ("Below range", "{:.0%}".format),
    "hours": ("Hours", "{:.0f}".format),
    "boats": ("Boats", "{:,.0f}".format),
    "income_per_permit": ("A permit", _DOLLARS),
    "crew": ("Crew", "{:.0%}".format),
    "pounds": ("Lb bought", abbreviated),
    "days_in_transit": ("Transit", "{:.1f}".format),
    "days_closed": ("Closed", "{:.1f}".format),
    "days_on_limits": ("On limits", "{:.1f}".format),
    "wholesale": ("Wholesale", _DOLLARS),
}


def add_interests(report: Report, tables: Mapping[str, pd.DataFrame], when: str = "") -> None:
    for name, table in tables.items():
        keys = table.select_dtypes(exclude="number").replace({"district": {WHOLE_BAY: "Whole bay"}})
        shown = {key: each for key, each in COLUMNS.items() if key in table}
        figures = table[list(shown)].set_axis([title for title, _ in shown.values()], axis=1)
        frame = keys.rename(columns=str.capitalize).join(figures)
        caption, formats = CAPTIONS[name] + when, dict(shown.values())
        if name == "gears" and "case" in table:  # Too many rows for a terminal.
            bay = table["district"] == WHOLE_BAY
            report.table(frame[bay].drop(columns="District"), caption, formats, headline=True)
            report.table(frame[~bay], "The same by district", formats)
        else:
            report.table(frame, caption, formats, headline=True)
        if name == "gears":
            rows = table[table["district"] != WHOLE_BAY]
            add_missed_allocations(report, rows["district"] + " " + rows["gear"], rows[SHORTFALL])


def add_missed_allocations(
    report: Report, places: "pd.Series[str]", shortfalls: "pd.Series[float]", by: str = ""
) -> None:
    """Say which gears fell well short of their allocation. A place may have several cases."""
    missed = []
    for place, cases in shortfalls.groupby(places, sort=False):
        if cases.max() >= NOTABLE_SHORTFALL:
            up_to = "up to " if len(cases) > 1 else ""
            missed.append(f"{place} by {up_to}{100 * cases.max():.1f} points")
    if missed:
        report.warning(f"The allocation plan was missed{by}. Short of its share: {listed(missed)}.")
