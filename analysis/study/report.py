"""The report of a study."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd

from bristolbay.analysis.indicators.catalogue import indicator
from bristolbay.analysis.reporting.figures import GREY, Axes, Figure, colour, marker, panels
from bristolbay.analysis.reporting.interests import add_interests
from bristolbay.analysis.reporting.report import Report
from bristolbay.analysis.reporting.words import abbreviated, changes_in_unit, in_unit, unit_for
from bristolbay.analysis.season.report import PRODUCT_NAMES
from bristolbay.analysis.study.tables import bay_wide, by_place, fish, interest_means, standings
from bristolbay.scenarios.batches.study import SimulatedYears
from bristolbay.world.arrays import Array, quantiles
from bristolbay.world.draws import CALIBRATIONS

INTERVALS = "The point is the median; the lines hold 50% and 90%"
MOST_SEASONS_DRAWN = 500_000  # Figures of a larger study use its first replicates.


def study_report(futures: SimulatedYears, summary: pd.DataFrame, notes: Sequence[str]) -> Report:
    scenario, labels = futures.scenario, futures.labels
    report = Report(
        f"Study of {scenario.name}: {futures.replicates:,} futures of {futures.years} years"
    )
    first = scenario.study.first_year
    span = f"{first + futures.transition}–{first + futures.years - 1}"
    report.finding(*_findings(futures.labels, summary, span), headline=False)
    headline = ~summary["indicator"].str.contains("transition|SD of [we]|poor")
    _add_indicators(report, futures, summary[headline], f"All stocks, {span}", headline=True)
    report.warning(*notes)
    if set(CALIBRATIONS) & set(scenario.population.draws):
        report.text(
            "Recruitment rests on priors calibrated to the published run sizes. To see how much "
            "that matters, run again with --set population.draws=data-alone."
        )
    if "recent" in scenario.population.draws:
        report.text(
            "In modern, each stock's productivity is calibrated to the runs of 2012–2021, and is "
            "assumed to last. To let it fall, add --set trend.population.productivity=-0.005."
        )

    report.heading("Run, catch and escapement")
    report.figure(partial(_bay_figure, futures), f"All stocks, {span}. {INTERVALS} of years.")
    report.figure(
        partial(_path_figure, futures), "Medians by year. The dotted line ends the transition."
    )
    report.figure(
        partial(_stock_figure, futures),
        f"By stock, {span}, on a square-root scale. {INTERVALS} of years; × is the median goal.",
    )
    if len(labels) > 1:
        caption = f"Change in each future's mean catch from {labels[0]}, {span}."
        report.figure(partial(_change_figure, futures), f"{caption} {INTERVALS} of futures.")
    stocks = list(scenario.stocks)
    for measure, values in fish(futures.long_run).items():
        table = _by_case(futures, "Stock", stocks, _stock_medians(futures, values))
        report.table(table, f"Median {measure}", abbreviated)

    report.heading("Goals met and missed")
    for name, shares in standings(futures).items():
        table = _by_case(futures, "Stock", stocks, shares.mean(axis=(1, 2), dtype=float))
        report.table(table.dropna(thresh=2), f"Years {name}", ".0%")

    report.heading("Poor years and closures")
    if scenario.study.low_catches:
        report.figure(
            partial(_low_figure, futures), f"Years of low catch, {span}. {INTERVALS} of futures."
        )
    closed = futures.long_run.closed_days.mean(axis=(1, 2))
    caption = f"Mean days closed, of the {len(scenario.season.core)} in the main fishery"
    report.table(_by_case(futures, "District", scenario.districts, closed), caption, ".1f")
    if scenario.market:
        _add_revenue(report, futures)
    if others := interest_means(futures):
        report.heading("Fleets, processors and other species")
        add_interests(report, others, f": means of {span}")
    report.heading("Variability and the transition")
    if not headline.all():
        caption = f"The transition is the first {futures.transition} years"
        _add_indicators(report, futures, summary[~headline], caption)
    report.definitions("study", summary["indicator"].unique())
    return report


def _findings(labels: Sequence[str], summary: pd.DataFrame, span: str) -> Iterator[str]:
    catch, below, above = (
        summary[summary["indicator"] == name].reset_index()
        for name in ("mean catch", "escapements below range", "escapements above range")
    )
    yield (
        f"In {span}, under “{labels[0]}”, the mean catch is {abbreviated(catch['value'][0])} fish "
        f"a year. Of the escapements, {below['value'][0]:.0%} end below their goal range and "
        f"{above['value'][0]:.0%} above it."
    )
    ranked = (1 + np.argsort(catch["change"].to_numpy()[1:])).tolist()
    for case in dict.fromkeys([*ranked[-1:], *ranked[:1]]):
        change, error = catch["change"][case], catch["change_error"][case]
        much = f"{abbreviated(abs(change))} {'higher' if change > 0 else 'lower'}"
        yield (
            f"Under “{labels[case]}”, the catch is "
            f"{much if abs(change) > 1.96 * error else 'not clearly different'}, and "
            f"{below['value'][case]:.0%} of escapements end below their range."
        )


def _add_indicators(
    report: Report,
    futures: SimulatedYears,
    rows: pd.DataFrame,
    caption: str,
    headline: bool = False,
) -> None:
    labels, values, changes = futures.labels, [], []
    for name, cases in rows.groupby("indicator", sort=False):
        unit, title = cases["unit"].iloc[0], indicator("study", str(name)).label
        values.append([title, *(in_unit(value, unit) for value in cases["value"])])
        changes.append([title, *changes_in_unit(cases["change"], cases["change_error"], unit)[1:]])
    report.table(pd.DataFrame(values, columns=["", *labels]), caption, headline=headline)
    if len(labels) > 1:
        caption = f"Change from {labels[0]} on the same futures, ± its Monte Carlo standard error"
        report.table(pd.DataFrame(changes, columns=["", *labels[1:]]), caption, headline=headline)


def _by_case(
    futures: SimulatedYears, kind: str, names: Sequence[str], values: Array
) -> pd.DataFrame:
    return pd.DataFrame(values.T, pd.Index(names, name=kind), futures.labels).reset_index()


def _add_revenue(report: Report, futures: SimulatedYears) -> None:
    scenario = futures.scenario
    assert scenario.market
    report.heading(f"Revenue, in {scenario.market.dollar_year} dollars")
    if (share := futures.outcome.extrapolated.mean()) > 0:
        tell = report.warning if share > 0.01 else report.text
        tell(f"In {share:.1%} of seasons a pack is far outside the range of its price equation.")
    outcome, stocks, districts = futures.long_run, list(scenario.stocks), scenario.districts
    paid = partial(by_place, outcome.ex_vessel)
    for caption, kind, names, revenue in (
        ("Mean wholesale revenue", "Product", list(PRODUCT_NAMES.values()), outcome.wholesale),
        ("Mean ex-vessel revenue by stock", "Stock", stocks, paid(outcome.catch)),
        ("Mean ex-vessel revenue by district", "District", districts, paid(outcome.district_catch)),
    ):
        table = _by_case(futures, kind, names, revenue.mean(axis=(1, 2)))
        report.table(table, caption, partial(in_unit, unit="dollars"))


def _drawn(futures: SimulatedYears, values: Array) -> Array:
    return values[:, : max(MOST_SEASONS_DRAWN // futures.years, 1)]


def _stock_medians(futures: SimulatedYears, values: Array) -> Array:
    values = _drawn(futures, values)
    return quantiles(values.reshape(len(values), -1, values.shape[-1]), 0.5, axis=1)


def _intervals(
    axes: Axes, futures: SimulatedYears, values: Array, places: Sequence[str] = ("",)
) -> Array:
    """Median, 50% and 90% of values by case, sample and place. Returns where each was drawn."""
    cases = len(values)
    low, lower, median, upper, high = quantiles(values, [0.05, 0.25, 0.5, 0.75, 0.95], axis=1)
    x = np.arange(len(places)) + (np.arange(cases)[:, None] - (cases - 1) / 2) * 0.7 / cases
    for case, label in enumerate(futures.labels):
        shade = colour(case)
        axes.vlines(x[case], low[case], high[case], color=shade, lw=1)
        axes.vlines(x[case], lower[case], upper[case], color=shade, lw=3.5)
        axes.plot(x[case], median[case], marker(case), c=shade, mec="white", ms=6.5, label=label)
    axes.set_xticks(range(len(places)), places)
    axes.set_xlim(-0.5, len(places) - 0.5)
    axes.tick_params(axis="x", length=0)
    return np.asarray(x)


def _unit(futures: SimulatedYears) -> tuple[float, str]:
    unit, label = unit_for(sum(stock.typical_run for stock in futures.scenario.stocks.values()))
    return unit, label.capitalize()


def _bay_figure(futures: SimulatedYears) -> Figure:
    (figure, all_axes), (unit, label) = panels(3), _unit(futures)
    for axes, (measure, by_stock) in zip(all_axes, fish(futures.long_run).items(), strict=True):
        values = bay_wide(_drawn(futures, by_stock))
        _intervals(axes, futures, values.reshape(len(values), -1, 1) / unit)
        axes.set(title=measure.capitalize(), ylabel=label, ylim=(0, None))
    return figure


def _path_figure(futures: SimulatedYears) -> Figure:
    (figure, all_axes), (unit, label) = panels(3), _unit(futures)
    years = futures.scenario.study.first_year + np.arange(futures.years)
    for axes, (measure, by_stock) in zip(all_axes, fish(futures.outcome).items(), strict=True):
        medians = quantiles(bay_wide(_drawn(futures, by_stock)), 0.5, axis=1)
        for case, name in enumerate(futures.labels):
            axes.plot(years, medians[case] / unit, color=colour(case), label=name)
        axes.axvline(years[futures.transition], color=GREY, ls=":")
        axes.locator_params(axis="x", integer=True, nbins=5)
        axes.set(title=measure.capitalize(), ylabel=label, ylim=(0, None))
    return figure


def _stock_figure(futures: SimulatedYears) -> Figure:
    (figure, all_axes), (unit, label) = panels(3, columns=1, height=3.1), _unit(futures)
    stocks = list(futures.scenario.stocks)
    for axes, (measure, by_stock) in zip(all_axes, fish(futures.long_run).items(), strict=True):
        values = _drawn(futures, by_stock)
        x = _intervals(axes, futures, values.reshape(len(values), -1, len(stocks)) / unit, stocks)
        top = max(axes.get_ylim()[1], 1e-9)
        axes.set_yscale("function", functions=(lambda y: np.sqrt(np.abs(y)), np.square))
        steps = [step * 10.0**power for power in range(-3, 9) for step in (1, 2, 5)]
        ticks = [0, *(step for step in steps if top / 70 < step < top)]
        axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
        axes.set(title=measure.capitalize(), ylabel=label, ylim=(0, top))
        axes.grid(axis="y", lw=0.3)
    goals = _stock_medians(futures, futures.long_run.goal)
    all_axes[-1].plot(x[goals > 0], goals[goals > 0] / unit, "kx", ms=4)
    return figure


def _change_figure(futures: SimulatedYears) -> Figure:
    figure, (axes,) = panels(height=3)
    means = futures.long_run.catch.mean(axis=2)
    means = np.concatenate([means, means.sum(axis=2, keepdims=True)], axis=2)
    change = 100 * (means - means[0]) / np.maximum(means[0], 1)
    _intervals(axes, futures, change, [*futures.scenario.stocks, "All"])
    axes.axhline(0, color=GREY, lw=0.6, zorder=0)
    low, high = axes.get_ylim()
    axes.set(ylabel="Change in catch, %", ylim=(low, min(high, 150)))
    return figure


def _low_figure(futures: SimulatedYears) -> Figure:
    figure, (axes,) = panels()
    lows = futures.scenario.study.low_catches
    catch = bay_wide(futures.long_run.catch)[..., None]
    labels = [f"Under {abbreviated(low, exact=True)}" for low in lows]
    _intervals(axes, futures, 100 * (catch < lows).mean(axis=2), labels)
    axes.set(ylabel="Years, %")
    return figure
