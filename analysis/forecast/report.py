"""The page of ``forecast``. Its figures are narrow, so that they can be read on a phone."""

import datetime as dt
import math

import pandas as pd

from bristolbay.agents.estimation.run_size import IN_RIVER, LAST_DAYS, TEST_FISHERY, TO_DATE
from bristolbay.analysis.forecast.caveats import Caveats
from bristolbay.analysis.forecast.plans import THE_RULE
from bristolbay.analysis.forecast.tables import ForecastTables
from bristolbay.analysis.forecast.this_morning import FEWER, KEPT_DAYS, MORE, THESE
from bristolbay.analysis.forecast.track_record import ESCAPEMENT, RUN, STOCKS_RUN
from bristolbay.analysis.reporting.figures import GREY, Figure, colour, in_fish, panels
from bristolbay.analysis.reporting.report import Report
from bristolbay.analysis.reporting.tables import in_columns
from bristolbay.analysis.reporting.words import abbreviated, in_unit, listed, plural, rounded
from bristolbay.scenarios.real.to_date import SeasonToDate
from bristolbay.world.calendar import spoken
from bristolbay.world.io.tables.table import spans

WIDTH = 5.2  # Inches.
AT_RISK = 0.2  # A chance of missing a goal that earns a sentence.
WORTH_A_PLAN = 0.05  # A fall in that chance that does too.
ONCE = "This is a research tool, and not the department's advice."
HELD = "“Held” is how often the range from this date held in earlier years."
NOT_COUNTED = " (not counted)"
STEPS = {
    "forecast": "Preseason forecast",
    "past errors": "Its recent errors",
    TO_DATE: "Catch and counts to date",
    LAST_DAYS: "Their last three days",
    TEST_FISHERY: "Test fishery",
    IN_RIVER: "In-river estimates",
}
STANDINGS = {"below": colour(3), "within": colour(2), "above": colour(5)}


def forecast_report(
    result: ForecastTables,
    season: SeasonToDate,
    caveats: Caveats,
    as_of: dt.date,
    days: int,
    rule: str,
) -> Report:
    report = Report(f"The run as of {as_of.day} {as_of:%B %Y}", in_order=True, narrow_figures=True)
    whole, by_day, record = result.forecast, result.by_day, result.track_record
    places = whole if len(whole) > 2 else whole[:1]  # One district is the whole fishery.
    if caveats.doubts:
        report.warning(f"Do not trust these figures yet. {' '.join(caveats.doubts)}")
    if result.plans.empty:
        report.text("The season is over, so no plans are tried.", headline=True)
    elif result.hours.empty:
        _as_usual(report, _with_goals(result.plans, season))
    else:
        _hours(report, result.hours, season.date(season.day), rule)
        report.warning(*caveats.warnings)
        _kept_up(report, result, season)
        report.heading("The run")
    _run_findings(report, whole.iloc[0])
    if result.hours.empty:
        report.warning(*caveats.warnings)
    report.figure(
        lambda: _moving(by_day, whole[:1]),
        "The estimate as it stood on each day, with its 80% range.",
    )
    caption = f"The run: catch plus escapement. {HELD}"
    report.table(_runs(record, places, RUN), caption, headline=True)
    if result.hours.empty:
        report.text(ONCE, headline=True)
    else:
        _plans(report, result.plans, season, days)
    report.heading("What moved the estimate")
    report.table(
        _steps(result.sources[result.sources["place"].isin(places["place"])]),
        "Each source's effect, taken in this order",
    )
    if len(places) > 1:
        report.figure(lambda: _moving(by_day, whole[1:]), "Each district's estimate, day by day.")
    if len(result.stocks) > len(whole) - 1:
        report.heading("By stock")
        caption = "A district's catch is divided among its own stocks, as in earlier years"
        report.table(_runs(record, result.stocks, STOCKS_RUN).drop(columns="Timing"), caption)
    report.heading("Notes")
    for remark in caveats.remarks:
        report.text(remark, headline=True)
    report.warning(*caveats.reading)
    return report


def _run_findings(report: Report, bay: "pd.Series[float]") -> None:
    report.finding(
        f"The run is about {abbreviated(bay['median'])} fish (80% range {_range(bay)}), against "
        f"{abbreviated(bay['preseason'])} before the season. "
        f"{abbreviated(bay['seen'])} are caught or counted."
    )
    ends = [_timing(bay[f"days_late_{end}"]) for end in ("lower", "upper")]
    how = f" (80% range: {ends[0]} to {ends[1]})" if ends[0] != ends[1] else ""
    report.finding(f"Against recent years, it seems {_timing(bay['days_late'])}{how}.")


def _range(row: "pd.Series[float]") -> str:
    return f"{abbreviated(row['lower'])}–{abbreviated(row['upper'])}"


def _timing(days_late: float) -> str:
    days = round(days_late)
    return f"{plural(abs(days), 'day')} {'late' if days > 0 else 'early'}" if days else "on time"


def _held(record: pd.DataFrame, kind: str) -> dict[str, str]:
    """By place: how often its range held in earlier years."""
    places = record[record["range"] == kind].groupby("place")["held"]
    return {str(place): f"{held.sum()} of {len(held)}" for place, held in places}


def _runs(record: pd.DataFrame, rows: pd.DataFrame, kind: str) -> pd.DataFrame:
    names = rows["place" if kind == RUN else "stock"]
    return pd.DataFrame(
        {
            "": names.replace({"all": "All"} if kind == RUN else {}),
            "Run": rows["median"].map(abbreviated),
            "80% range": [_range(row) for _, row in rows.iterrows()],
            "Held": names.map(_held(record, kind)),
            "Preseason": rows["preseason"].map(abbreviated),
            "So far" if kind == RUN else "Counted": rows["seen"].map(abbreviated),
            "Timing": rows["days_late"].map(_timing),
        }
    ).dropna(axis=1, how="all")


def _as_usual(report: Report, plans: pd.DataFrame) -> None:
    for river in plans.itertuples():
        report.finding(
            f"If fishing goes on as in earlier years, the chance that {river.stock}'s count ends "
            f"below its goal is {river.below:.0%}, within it {river.within:.0%}, and above it "
            f"{river.above:.0%}."
        )


def _with_goals(plans: pd.DataFrame, season: SeasonToDate) -> pd.DataFrame:
    """Stocks of another species are marked if nothing of this season is known of them."""
    marked = {name: name + NOT_COUNTED for name, fish in season.bycatch_to_date.items() if not fish}
    return plans.dropna(subset="below").replace({"stock": marked})


def _hours(report: Report, hours: pd.DataFrame, morning: dt.date, rule: str) -> None:
    report.finding(
        f"On the morning of {spoken(morning)}, the rule “{rule}” would announce these hours for "
        f"{spoken(hours['date'].iloc[0])}."
    )
    cells = [
        f"{given:g} ({most:g})" if most else "closed"
        for given, most in zip(hours["hours"], hours["allowed"], strict=True)
    ]
    gears = hours["gear"].str.capitalize().replace("", "Hours")
    table = in_columns(pd.Series(cells, pd.MultiIndex.from_arrays([hours["area"], gears])))
    caption = "Hours, and in brackets the most that the law allows"
    report.table(table.rename_axis("").reset_index(), caption, headline=True)
    for why in filter(None, hours["closed_by"].unique()):
        areas = listed(hours["area"][hours["closed_by"] == why].unique())
        report.text(f"The law closes {areas}. {why[0].upper()}{why[1:]}.", headline=True)
    if hours["date"].iloc[0].date() > morning:
        report.text(f"Openings announced before {spoken(morning)} are taken to be the rule's too.")
    report.text(ONCE, headline=True)


def _kept_up(report: Report, result: ForecastTables, season: SeasonToDate) -> None:
    plans = _with_goals(result.kept_up, season)
    if plans.empty:
        report.text("No river has a goal, so the plans are only in the files.", headline=True)
        return
    report.heading("If they are kept up")
    report.text(
        f"“The rule” decides afresh each morning. The other plans keep their hours for {KEPT_DAYS} "
        "days, or to the season's end, as far as the law allows. The rule then takes over."
    )
    if _has_special_areas(season):
        report.text(f"“{FEWER}” and “{MORE}” leave the special areas' hours as they are.")
    counted = plans[~plans["stock"].str.endswith(NOT_COUNTED)]
    if not counted.empty:
        _plan_findings(report, counted)
        _where_hours_matter(report, counted)
    report.figure(lambda: _chances(plans), "Each river's chances against its goal, by plan.")
    _plan_tables(report, result.kept_up, season)

    ruled = result.plans[result.plans["plan"] == THE_RULE]
    held = _held(result.track_record, ESCAPEMENT)
    counts = result.stocks.set_index("stock")["seen"].to_dict() | season.bycatch_to_date
    missed = result.track_record.query("range == @ESCAPEMENT and not held").groupby("place")["year"]
    table = pd.DataFrame(
        {
            "": ruled["stock"],
            "80% range": [_range(row) for _, row in ruled.iterrows()],
            "Held": ruled["stock"].map(held),
            "Missed": ruled["stock"].map({name: f"in {spans(years)}" for name, years in missed}),
            "Counted": ruled["stock"].map(counts).replace(0, math.nan).map(abbreviated),
        }
    )
    how = (
        f"{HELD[:-1]}, given the hours that were really fished later."
        if held
        else "How often such ranges held is not known: it needs earlier years' hours."
    )
    caption = f"Each river's escapement under the rule. {how}"
    report.table(table.dropna(axis=1, how="all"), caption, headline=True)


def _has_special_areas(season: SeasonToDate) -> bool:
    return any(area.when_behind for area in season.layout.areas.values())


def _where_hours_matter(report: Report, plans: pd.DataFrame) -> None:
    within = plans[plans["plan"].isin([FEWER, THESE, MORE])].pivot_table("within", "stock", "plan")
    stock = str((within.max(axis=1) - within.min(axis=1)).idxmax())
    fewer, these, more = (within[plan][stock] for plan in (FEWER, THESE, MORE))
    report.finding(
        f"The hours matter most to {stock}. Its chance of ending within the goal is {these:.0%} "
        f"with these for {KEPT_DAYS} days, {fewer:.0%} with {FEWER} and {more:.0%} with {MORE}."
    )
    if (days := round(plans.query("plan == @THESE")["days_on_limits"].iloc[0])) >= KEPT_DAYS:
        report.text(
            f"With these hours the processors are full on about {days} days of the season. On "
            "such days, more hours catch few more fish.",
            headline=True,
        )


def _plans(report: Report, plans: pd.DataFrame, season: SeasonToDate, days: int) -> None:
    if plans["below"].notna().any():
        morning = spoken(season.date(season.day))
        report.heading(f"Other plans, from {morning}")
        report.text(
            f"Other plans start on {morning}, and hold for {plural(days, 'day')} or for the days "
            "that they list. The rule sets all other hours, and makes up for a short plan where "
            "it can.",
            headline=True,
        )
        if _has_special_areas(season):
            closes = "A plan for a whole district closes any special area that it does not name."
            report.text(closes, headline=True)
        _plan_tables(report, plans, season)


def _plan_tables(report: Report, all_rows: pd.DataFrame, season: SeasonToDate) -> None:
    plans = _with_goals(all_rows, season)
    percents = (plans[[*STANDINGS]] * 100).map("{:.0f}".format)
    cells = plans.assign(cell=percents.agg("/".join, axis=1)).set_index(["stock", "plan"])["cell"]
    table = in_columns(cells).rename_axis("").reset_index()
    report.table(table, "Percent chance of ending below/within/above", headline=True)
    main_species = all_rows[~all_rows["stock"].isin(season.bycatch_to_date)]
    catch = main_species.groupby("plan", sort=False)["catch"].sum()
    changes = [
        f"{plan} {in_unit(fish - catch[THE_RULE], 'fish', signed=True)}"
        for plan, fish in catch.drop(THE_RULE).items()
    ]
    report.text(
        f"The season's catch is about {abbreviated(catch[THE_RULE])} under the rule. The plans "
        f"change that by: {'; '.join(changes)}.",
        headline=True,
    )


def _plan_findings(report: Report, plans: pd.DataFrame) -> None:
    ruled = plans[plans["plan"] == THE_RULE].set_index("stock")
    for side, opening in (("below", "If the rule manages from here, the"), ("above", "The")):
        risks = ruled[side].sort_values(ascending=False, kind="stable")
        risks = risks[: max((risks >= AT_RISK).sum(), 1)]
        alike = risks.groupby(risks.map("{:.0%}".format), sort=False)
        rivers = "; ".join(f"{chance} for {listed(each.index)}" for chance, each in alike)
        if risks.iloc[0] < 0.005:
            rivers = "under 1% for every river"
        elif risks.iloc[0] < AT_RISK and len(ruled) > 1:
            rivers = f"at most {risks.iloc[0]:.0%}, for {risks.index[0]}"
        its = plans[plans["stock"].isin(risks.index)]
        gains = (its["within"] - its["stock"].map(ruled["within"])).clip(
            upper=its["stock"].map(ruled[side]) - its[side]
        )
        best = its.iloc[int(gains.argmax())]
        finding = f"{opening} chance of ending {side} the goal is {rivers}."
        if gains.max() >= WORTH_A_PLAN:
            finding += f" The plan “{best['plan']}” makes {best['stock']}'s {best[side]:.0%}."
        report.finding(finding)


def _steps(sources: pd.DataFrame) -> pd.DataFrame:
    table = pd.DataFrame({"": [*map(STEPS.get, sources["source"].unique()), "Estimate"]})
    for place, rows in sources.groupby("place", sort=False):
        moves = [in_unit(fish, "fish", signed=True) for fish in rows["moved"].iloc[1:]]
        first, *_, last = map(abbreviated, rows["median"])
        table["All" if place == "all" else str(place)] = [first, *moves, last]
    return table


def _moving(by_day: pd.DataFrame, places: pd.DataFrame) -> Figure:
    figure, all_axes = panels(len(places), columns=2, height=2.7 if len(places) == 1 else 1.7)
    figure.set_figwidth(WIDTH)
    for axes, (_, place) in zip(all_axes, places.iterrows(), strict=True):
        rows = by_day[by_day["place"] == place["place"]].reset_index()
        days = rows.index.to_numpy()
        axes.fill_between(days, rows["lower"], rows["upper"], color=colour(0), alpha=0.18, lw=0)
        axes.plot(rows["median"], ".-", markevery=[-1], color=colour(0), label="Estimate")
        axes.axhline(place["preseason"], color=GREY, ls=":", label="Preseason")
        axes.plot(rows["seen"], color=colour(1), label="Caught or counted")
        ticks = days[:: -max(len(days) // (4 if len(places) == 1 else 2), 1)]
        axes.set_xticks(ticks, [spoken(rows["date"][day]) for day in ticks])
        axes.set(ylim=(0, None), title=place["place"] if len(places) > 1 else "")
        in_fish(axes.yaxis)
    return figure


def _chances(plans: pd.DataFrame) -> Figure:
    stocks, names = plans["stock"].unique(), plans["plan"].unique()
    columns = 2 if max(map(len, names)) < 20 else 1
    figure, all_axes = panels(len(stocks), columns, height=0.35 + 0.2 * len(names), sharey=True)
    figure.set_figwidth(WIDTH)
    for axes, (stock, rows) in zip(all_axes, plans.groupby("stock", sort=False), strict=True):
        left = rows["below"] * 0
        for side, paint in STANDINGS.items():
            bars = axes.barh(names, rows[side], left=left, color=paint, label=f"{side} the goal")
            labels = [f"{chance:.0%}" if chance >= 0.13 else "" for chance in rows[side]]
            axes.bar_label(bars, labels, label_type="center", fontsize=8)
            left = left + rows[side]
        lower, upper = (rows[f"goal_{end}"].iloc[0] for end in ("lower", "upper"))
        goal = f"{rounded(lower)}–{rounded(upper)}" if upper > 0 else f"at least {rounded(lower)}"
        axes.set(xlim=(0, 1), ylim=(len(names) - 0.5, -0.5), xticks=[])
        axes.set_title(f"{stock}, {goal}", fontsize=9, loc="left")
        axes.spines[:].set_visible(False)
        axes.tick_params(left=False)
    return figure
