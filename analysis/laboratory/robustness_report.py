"""The part of a comparison's report that looks across its states of nature."""

import textwrap
from functools import partial

import pandas as pd

from bristolbay.analysis.laboratory.headline import drawn
from bristolbay.analysis.laboratory.plots import tick
from bristolbay.analysis.laboratory.robustness import JUDGED
from bristolbay.analysis.laboratory.rows import as_text, bay_wide, only, spread_out, with_case
from bristolbay.analysis.laboratory.tallies import ALL
from bristolbay.analysis.reporting.figures import Figure, colour, marker, panels
from bristolbay.analysis.reporting.report import Report


def add_robustness(
    report: Report, bay: pd.DataFrame, states: pd.DataFrame, cases: pd.DataFrame, standard: bool
) -> None:
    """With the ``standard`` set these tables are printed, and not each state's own.

    ``bay`` holds the headline's rows.
    """
    report.heading("Across the states of nature")
    keys = ["rule", "strategy"] if bay["strategy"].nunique() > 1 else ["rule"]
    bay, cases = with_case(bay, keys), with_case(cases, keys)
    told = states.groupby("state", sort=False)["told"].agg(
        lambda told: "yes" if told.all() else "in part" if told.any() else "no"
    )
    if len(misses := only(bay_wide(bay), ["miss"])):
        table = spread_out(misses, ["state"], "case")
        table.insert(1, "Managers told", table["state"].map(told))
        report.table(table, f"{misses['label'].iloc[0]}, in each state", headline=True)
    for name in JUDGED:
        if (rows := cases[cases["indicator"] == name]).empty:
            continue
        table = pd.DataFrame({"rule": rows["case"]})
        for key in ("usual", "worst", "regret"):
            table[key] = as_text(rows, key)
            if key != "usual":
                table[f"{key} in"] = rows[f"{key}_state"]
        label = bay.loc[bay["indicator"] == name, "label"].iloc[0]
        report.table(table, f"{label}: worst case and regret", headline=standard)
    others = drawn(bay[(bay["place"] != ALL) | ~bay["indicator"].isin(JUDGED)])
    ends = others.groupby(["label", "case", "unit"], sort=False)["value"].agg(["min", "max"])
    caption = "The others, from their least to their most in any state"
    table = spread_out(ends.reset_index(), ["label"], "case", _spans)
    report.table(table, caption, headline=standard)
    fair = cases[cases["indicator"] == "miss"].dropna(subset="regret")
    if len(fair) > 1:
        best = fair.sort_values("worst").iloc[0]
        report.finding(
            f"Over the {bay['state'].nunique()} states, {best['case']} has the least bad worst "
            f"case: a miss of {best['worst']:.2f}, in {best['worst_state']}.",
            headline=False,
        )
    report.text(
        "Regret is the furthest that a rule falls behind the best of these rules in any one state. "
        "A rule that is told the truth is left out of it.",
        headline=standard,
    )
    report.figure(
        partial(_by_state, drawn(bay)), "Each rule in each state of nature, on the same luck."
    )
    report.table(states.astype({"usual": object}), "What each state changes, and what is believed")


def _spans(ends: pd.DataFrame) -> list[str]:
    return list(map("{} to {}".format, as_text(ends, "min"), as_text(ends, "max")))


def _by_state(bay: pd.DataFrame) -> Figure:
    states = list(bay["state"].unique())
    figure, all_axes = panels(bay["label"].nunique(), height=1 + 0.22 * len(states), sharey=True)
    for axes, (name, rows) in zip(all_axes, bay.groupby("label", sort=False), strict=True):
        for number, (case, own) in enumerate(rows.groupby("case", sort=False)):
            places = own["state"].map(states.index)
            axes.plot(own["value"], places, marker(number), ms=5, c=colour(number), label=str(case))
        axes.xaxis.set_major_formatter(partial(tick, rows["unit"].iloc[0]))
        axes.set(xlabel=textwrap.fill(str(name), 22))
        axes.locator_params(axis="x", nbins=3)
        axes.grid(axis="y", lw=0.3)
    all_axes[0].set_yticks(range(len(states)), [f"{name:.50}" for name in states])
    all_axes[0].invert_yaxis()
    return figure
