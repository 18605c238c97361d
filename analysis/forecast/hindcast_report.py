"""The report of ``forecast --hindcast``."""

import calendar

import pandas as pd

from bristolbay.analysis.forecast.methods import ESTIMATOR, PRESEASON, WITHOUT_INDEX
from bristolbay.analysis.reporting.figures import Figure, colour, panels
from bristolbay.analysis.reporting.report import Report
from bristolbay.world.io.tables.table import spans

EVERY = 4  # Days between the dates in the tables.


def hindcast_report(hindcasts: pd.DataFrame, skill: pd.DataFrame, notes: list[str]) -> Report:
    errors = skill.pivot_table("error", ["place", "date"], "method", sort=False)
    if errors[ESTIMATOR].equals(errors[WITHOUT_INDEX]):
        skill = skill[skill["method"] != WITHOUT_INDEX]
    bay = skill[skill["place"] == "all"]
    report = Report(f"Hindcasts of {spans(hindcasts['year'])}")
    _findings(report, bay)
    report.figure(
        lambda: _figure(bay), "The whole run. Each year is estimated from earlier years only."
    )
    shown = skill[skill["date"].isin(skill["date"].unique()[::EVERY])]
    whole = shown[shown["place"] == "all"]
    caption = "Mean absolute error of the whole run"
    report.table(_by_date(whole, "error", "method"), caption, ".1%", headline=True)
    caption = "Continuous ranked probability score, as a share of the run; lower is better"
    report.table(_by_date(whole, "score", "method"), caption, ".1%")
    months = bay.assign(Month=[calendar.month_name[int(date[:2])] for date in bay["date"]])
    coverage = months.pivot_table("coverage", "Month", "method", sort=False).reset_index()
    report.table(coverage, "How often the 80% range held the run", ".0%", headline=True)
    if skill["place"].nunique() > 2:
        report.heading("By district")
        for method in (ESTIMATOR, WITHOUT_INDEX, PRESEASON):
            if len(rows := shown[(shown["method"] == method) & (shown["place"] != "all")]):
                rows = rows if method != PRESEASON else rows[rows["date"] == rows["date"].iloc[0]]
                caption = f"Mean absolute error of the {method}"
                report.table(_by_date(rows, "error", "place"), caption, ".1%")
    report.heading("Method")
    report.text(
        "A run is the catch plus the counts. The count over its usual share divides those to date "
        "by their mean share in earlier years. The papers' assessor keeps the preseason forecast "
        "until the usual halfway date, and then doubles the fish reported by that date. Each "
        "baseline's range is as wide as its own errors in earlier years. The score rewards a "
        "range that is both narrow and right; for a single number it is the absolute error."
    )
    for note in notes:
        report.warning(note)
    return report


def _findings(report: Report, bay: pd.DataFrame) -> None:
    error = bay.pivot_table("error", "date", "method", sort=False)
    own, preseason = error[ESTIMATOR], error[PRESEASON]
    report.finding(f"The preseason forecast was off by {preseason.mean():.1%} on average.")
    for share, what in ((1, "better than that"), (0.5, "off by under half as much")):
        stays = (own < share * preseason)[::-1].cummin()
        if stays.any():
            first = str(stays[stays].index[-1])
            report.finding(f"The estimator was {what} from {_spoken(first)} on.")
    worst = (own - preseason).idxmax()
    if (behind := (own - preseason).max()) >= 0.0005:
        report.finding(
            f"At its worst, on {_spoken(str(worst))}, it was {100 * behind:.1f} points behind."
        )


def _spoken(date: str) -> str:
    return f"{int(date[3:])} {calendar.month_abbr[int(date[:2])]}"


def _by_date(rows: pd.DataFrame, measure: str, columns: str) -> pd.DataFrame:
    table = rows.pivot_table(measure, "date", columns, sort=False)
    return table.rename(index=_spoken).rename_axis("Date").reset_index()


def _figure(bay: pd.DataFrame) -> Figure:
    figure, all_axes = panels(3, height=3)
    dates = [_spoken(date) for date in bay["date"].unique()]
    titles = {
        "error": "Mean absolute error",
        "score": "Score",
        "coverage": "80% range held the run",
    }
    for axes, (measure, title) in zip(all_axes, titles.items(), strict=True):
        for number, (method, rows) in enumerate(bay.groupby("method", sort=False)):
            axes.plot(100 * rows[measure].to_numpy(), color=colour(number), label=str(method))
        preseason = bay.loc[bay["method"] == PRESEASON, measure].max()
        top = 102 if measure == "coverage" else max(250 * preseason, 1)
        axes.set(title=f"{title}, %", ylim=(0, top))
        ticks = range(0, len(dates), max(len(dates) // 4, 1))
        axes.set_xticks(ticks, [dates[tick] for tick in ticks])
    return figure
