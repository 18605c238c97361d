"""The figures of ``compare``, ``sweep`` and ``tune``."""

import textwrap
from collections.abc import Mapping
from functools import partial

import pandas as pd

from bristolbay.analysis.laboratory.search import Aim
from bristolbay.analysis.reporting.figures import COLOURS, GREY, Figure, colour, marker, panels
from bristolbay.analysis.reporting.words import in_unit, unit_for


def _scale(rows: pd.DataFrame, percent: str, of: str = "{}") -> tuple[float, str]:
    """A divisor that suits one indicator's rows, and a label that names its unit."""
    name, unit = rows[["label", "unit"]].iloc[0]
    scale, noun = (0.01, percent) if unit == "share" else (1.0, "")
    if unit in ("fish", "dollars"):
        scale, noun = unit_for(rows["value"].max(), unit)
    return scale, textwrap.fill(", ".join(filter(None, [of.format(name), noun])), 28)


def tick(unit: str, value: float, _: int) -> str:
    return in_unit(value, unit)


def trade_offs(headline: pd.DataFrame, reach: float) -> Figure:
    """Each case's change in catch against its other changes. Bars are ``reach`` errors long."""
    catch = headline[headline["indicator"] == "catch"]
    others = headline[headline["indicator"] != "catch"].groupby("label", sort=False)
    figure, all_axes = panels(others.ngroups, height=2.5, sharey=True)
    unit, label = _scale(catch, "", "{}: change")
    for axes, (_, rows) in zip(all_axes, others, strict=True):
        scale, across = _scale(rows, "points", "{}: change")
        cases = catch.merge(rows, "left", "case", suffixes=("_y", "_x"))
        for number, (_, case) in enumerate(cases.iterrows()):
            x, wide = case[["change_x", "change_error_x"]] * [1, reach] / scale
            y, tall = case[["change_y", "change_error_y"]] * [1, reach] / unit
            if not number:  # The first is the baseline.
                x = y = wide = tall = 0
            who = case["case"]
            axes.errorbar(x, y, tall, wide, marker(number), ms=4, c=colour(number), label=who)
        axes.axhline(0, color=GREY, lw=0.5, zorder=0)
        axes.axvline(0, color=GREY, lw=0.5, zorder=0)
        axes.set(xlabel=across)
    for axes in all_axes[::4]:
        axes.set(ylabel=label)
    return figure


def gains_figure(gains: pd.DataFrame) -> Figure:
    """A proposal's changes: amounts in percent, and beside them shares of seasons in points."""
    kinds = gains.groupby(gains["unit"] == "share")
    height = 1 + 0.22 * kinds["label"].nunique().max()
    figure, all_axes = panels(kinds.ngroups, height=height)
    for axes, (is_share, rows) in zip(all_axes, kinds, strict=True):
        labels = list(rows["label"].unique())
        for number, (when, own) in enumerate(rows.groupby("when", sort=False)):
            scale = 0.01 if is_share else 0.01 * own["without"].where(own["without"] > 0)
            x, wide = own["change"] / scale, 1.96 * own["change_error"] / scale
            y = own["label"].map(labels.index) + 0.3 * number - 0.15
            axes.errorbar(x, y, xerr=wide, fmt="os"[number], ms=4, c=colour(number), label=when)
        axes.axvline(0, color=GREY, lw=0.5, zorder=0)
        axes.set_yticks(range(len(labels)), labels)
        axes.set(xlabel="Change, points" if is_share else "Change, %", ylim=(len(labels), -1))
        axes.grid(axis="y", lw=0.3)
    return figure


def swept(bay: pd.DataFrame, keys: list[str]) -> Figure:
    """Lines over the first key; or, for two keys with many values, a map."""
    figure, all_axes = panels(bay["label"].nunique(), columns=3)
    numeric = [key for key in keys if bay[key].dtype.kind in "if"]
    bay = bay.astype({key: str for key in keys if key not in numeric})
    lines = bay.groupby(keys[1:]).ngroups if keys[1:] else 1
    for axes, (_, rows) in zip(all_axes, bay.groupby("label", sort=False), strict=True):
        scale, heading = _scale(rows, "%")
        rows = rows.assign(value=rows["value"] / scale, reach=1.96 * rows["change_error"] / scale)
        axes.set(title=heading, xlabel=keys[0])
        if len(keys) == len(numeric) == 2 and lines > 4:
            surface = rows.pivot_table("value", keys[1], keys[0])
            mesh = axes.pcolormesh(surface.columns, surface.index, surface, shading="nearest")
            figure.colorbar(mesh)
            axes.set(ylabel=keys[1])
            continue
        groups = rows.groupby(keys[1:], sort=False) if keys[1:] else [((), rows)]
        for number, (case, line) in enumerate(groups):
            label = ", ".join(f"{key} = {value}" for key, value in zip(keys[1:], case, strict=True))
            line = line.sort_values(keys[0]) if keys[0] in numeric else line
            x, y, reach = line[keys[0]], line["value"], line["reach"].fillna(0)
            label = label if lines <= len(COLOURS) else ""
            axes.errorbar(x, y, reach, fmt=".-", elinewidth=0.7, c=colour(number), label=label)
    return figure


def candidates(search: pd.DataFrame, best: Mapping[str, float], objective: Aim) -> Figure:
    """The objective of every candidate that a search tried, against each varied key."""
    figure, all_axes = panels(len(best), sharey=True)
    for axes, (key, value) in zip(all_axes, best.items(), strict=True):
        for feasible, rows in search.groupby("feasible"):
            label = "Meets the constraints" if feasible else "Does not"
            mark, shade = (".", COLOURS[0]) if feasible else ("x", GREY)
            axes.plot(rows[key], rows[objective.name], mark, ms=5, color=shade, label=label)
        axes.axvline(value, color=COLOURS[3], label="Best")
        axes.set(xlabel=key)
    all_axes[0].set(ylabel=objective.label)
    all_axes[0].yaxis.set_major_formatter(partial(tick, objective.unit))
    return figure


def front(search: pd.DataFrame, fresh: pd.DataFrame, first: Aim, second: Aim) -> Figure:
    """Two objectives: every candidate in the search, and the unbeaten ones on fresh seasons."""
    figure, (axes,) = panels(height=3.6)
    rows = search[search["feasible"]]
    axes.plot(rows[first.name], rows[second.name], ".", ms=4, color=GREY, label="In the search")
    x, y = (aim.read(fresh).to_numpy() for aim in (first, second))
    wide, tall = (1.96 * aim.read(fresh, "error").to_numpy() for aim in (first, second))
    axes.errorbar(x[1:], y[1:], tall[1:], wide[1:], "o-", ms=4, elinewidth=0.7, label="The front")
    axes.plot(x[0], y[0], "D", color=COLOURS[3], label="Before tuning")
    for axis, aim in ((axes.xaxis, first), (axes.yaxis, second)):
        axis.set_label_text(aim.label)
        axis.set_major_formatter(partial(tick, aim.unit))
    return figure


def standings(places: pd.DataFrame) -> Figure:
    """For one case: how often each stock ends below, within and above its goal range."""
    shares = 100 * places.pivot_table("value", "place", "indicator", sort=False)
    figure, (axes,) = panels(height=0.8 + 0.25 * len(shares))
    below, above = shares["below_range"], shares["above_range"]
    axes.barh(shares.index, below, color=COLOURS[3], hatch="//", label="Below the goal range")
    axes.barh(shares.index, 100 - below - above, left=below, color=COLOURS[2], label="Within")
    axes.barh(shares.index, above, left=100 - above, color=COLOURS[1], hatch="..", label="Above")
    axes.set(xlabel="% of seasons", xlim=(0, 100))
    axes.invert_yaxis()
    return figure
