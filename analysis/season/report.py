"""The report of one season."""

from typing import Any

import numpy as np
import pandas as pd

from bristolbay.analysis.game.standing import standing
from bristolbay.analysis.indicators.formulas import shared_by_catch
from bristolbay.analysis.reporting.figures import COLOURS, GREY, PALE, Axes, Figure, colour, panels
from bristolbay.analysis.reporting.interests import add_interests
from bristolbay.analysis.reporting.report import Format, Report
from bristolbay.analysis.reporting.words import abbreviated, goal_range, listed, unit_for
from bristolbay.analysis.season import journal
from bristolbay.scenarios.record import SeasonRecord
from bristolbay.scenarios.season import SeasonSetup
from bristolbay.world.arrays import Array
from bristolbay.world.plants import PRODUCTS

PRODUCT_NAMES = dict(zip(PRODUCTS, ("Fillet", "H&G", "Canned"), strict=True))


def season_report(
    setup: SeasonSetup, rule: str, record: SeasonRecord, summary: pd.DataFrame
) -> Report:
    scenario = setup.scenario
    which = f"The {setup.year} season" if setup.dated else f"A season (seed {setup.seed})"
    report = Report(f"{which}: {scenario.name}, {setup.strategy} goals, {rule} rule")
    report.finding(*_findings(summary), headline=False)
    report.table(_stock_table(summary), "Fish by stock", abbreviated, headline=True)
    _add_fishery(report, record)
    for name, table in journal.interest_tables(record).items():
        if name != "processors":
            first = journal.first_replicate(table).drop(columns="below_range", errors="ignore")
            add_interests(report, {name: first})
    if (width := record.replicates) > 1:
        report.warning(f"This is the first of {width:,} replicates. The tables have all.")
    report.warning(*setup.notes)

    report.heading("Counts and openings")
    report.figure(
        lambda: _counts_figure(setup, record),
        "What each manager knew, against the daily target and the truth. The band is the final "
        "goal range. Bars are the hours for which the stock was fished in its own district.",
    )
    report.figure(
        lambda: _openings_figure(record), "Hours open by area. A dot marks a day on limits."
    )
    if scenario.gears:
        report.heading("Boats")
        report.figure(
            lambda: _boats_figure(record), "Boats that could fish, and each gear's catch."
        )
    if len(rulings := journal.rulings(record)):
        report.heading("The law")
        days = rulings.groupby(["regulation", "district"], sort=False)["date"].nunique()
        table = days.rename("days").reset_index().rename(columns=str.capitalize)
        report.table(table, "Days on which a regulation changed the hours; rulings.csv says why")
    report.heading("Processing")
    report.figure(
        lambda: _plant_figure(record), "The day's pack, the haul-out, and fish held overnight."
    )
    return report


def _standings(summary: pd.DataFrame) -> list[str]:
    ends = summary[["escapement", "lower", "upper"]].to_numpy()
    return [standing(fish, lower, upper) if upper > 0 else "no goal" for fish, lower, upper in ends]


def _findings(summary: pd.DataFrame) -> list[str]:
    run, catch, escaped = (abbreviated(summary[k].sum()) for k in ("run", "catch", "escapement"))
    said = []
    for end in ("within", "above", "below"):
        if len(names := summary["stock"][np.equal(_standings(summary), end)]):
            said.append(f"{listed(names)} ended {end} the goal range.")
    return [f"Of a run of {run} fish, {catch} were caught and {escaped} escaped.", " ".join(said)]


def _stock_table(summary: pd.DataFrame) -> pd.DataFrame:
    fish = [key for key in ("run", "catch", "escapement", "counted") if key in summary]
    table = summary[["stock", *fish, "goal"]].rename(columns=str.capitalize)
    ranges = summary[["lower", "upper"]].to_numpy()
    table["Range"] = [goal_range(lower, upper) if upper > 0 else "" for lower, upper in ranges]
    table["Result"] = _standings(summary)
    sums = summary[fish].sum(skipna=False).rename(str.capitalize)
    return pd.concat([table, pd.DataFrame([{"Stock": "All", **sums.to_dict()}])])


def _add_fishery(report: Report, record: SeasonRecord) -> None:
    scenario, outcome = record.layout.fishery, record.outcome
    catch, core = outcome.district_catch[:, 0], len(scenario.season.core)
    districts = pd.DataFrame({"District": scenario.districts, "Catch": catch})
    districts[f"Closed days of {core}"] = outcome.closed_days[:, 0]
    products = pd.DataFrame({"Product": PRODUCT_NAMES.values(), "Round lb": outcome.pack[:, 0]})
    line = f"Days on limits: {outcome.days_on_limits[0]:.0f}."
    if market := scenario.market:
        paid, sold = outcome.ex_vessel[0], outcome.wholesale[:, 0]
        districts["Ex-vessel $"] = shared_by_catch(paid, catch)
        products["Wholesale $"] = sold
        line += f" Wholesale ${abbreviated(sold.sum())}, ex-vessel ${abbreviated(paid)}"
        line += f" ({market.dollar_year} dollars)."
    report.table(districts, "Districts", abbreviated, headline=True)
    report.table(products, "The pack, with the haul-out among the canned", abbreviated)
    plants = _plant_table(record)
    notable = len(plants) > 1 or plants["Crew"].min() < 1
    formats: dict[str, Format] = {"Crew": ".0%", "Lb a day": abbreviated, "Lb bought": abbreviated}
    report.table(plants, "Processors", formats, headline=notable)
    report.text(line, headline=True)
    if market and outcome.extrapolated[0]:
        report.warning("The pack is far outside the range on which prices were estimated.")


def _plant_table(record: SeasonRecord) -> pd.DataFrame:
    outcome, names = record.outcome, list(record.layout.fishery.processors)
    capacities = [record.plant(name).capacity[:, 0] for name in names]
    columns = {
        "Processor": names,
        "Crew": outcome.processor_crew[:, 0],
        "Lb a day": [each.max() for each in capacities],
        "Lb bought": outcome.processor_pounds[:, 0],
        "Days idle": [(each == 0).sum() for each in capacities],
        "Days on limits": outcome.processor_days_on_limits[:, 0].astype(int),
    }
    return pd.DataFrame(columns)


def _date_axis(axes: Axes, ticks: int) -> None:
    from matplotlib import dates

    library: Any = dates
    first, last = axes.get_xlim()
    axes.set_xticks(np.arange(np.ceil(first), last, max((last - first) // ticks, 1)))
    axes.xaxis.set_major_formatter(lambda x, _: f"{(d := library.num2date(x)).day} {d:%b}")


def _dates(record: SeasonRecord, by_day: Array) -> pd.DatetimeIndex:
    return journal.dates(record, range(len(by_day)))


def _counts_figure(setup: SeasonSetup, record: SeasonRecord) -> Figure:
    layout, known, outcome = record.layout, record.known, record.outcome
    figure, all_axes = panels(len(layout.stocks))
    unit, label = unit_for(outcome.escapement[:, 0].max())
    escaped = record.movements.escaped[..., 0].cumsum(axis=0)
    days, mornings = _dates(record, escaped), _dates(record, known.count)
    for row, (axes, name) in enumerate(zip(all_axes, layout.stocks, strict=True)):
        if upper := outcome.upper[row, 0]:
            axes.axhspan(outcome.lower[row, 0] / unit, upper / unit, color=PALE, lw=0)
        target = np.where(known.goal > 0, known.target, np.nan)[:, row, 0]
        axes.plot(mornings, target / unit, "--", color=GREY, label="Daily target")
        axes.plot(mornings, known.count[:, row, 0] / unit, color=COLOURS[0], label="Count received")
        axes.plot(days, escaped[:, row] / unit, "k", lw=0.8, label="True escapement")
        if setup.real:
            real = setup.real.counted[row, : len(days)].cumsum()
            axes.plot(days[: len(real)], real / unit, color=COLOURS[3], label="Real count")
        home = record.stocks[row].district
        fishing = [
            area.district == home and bool(area.rates.get(name)) for area in layout.areas.values()
        ]
        hours = record.fishing.hours[..., 0][:, fishing].max(axis=(1, 2), initial=0)
        top = axes.get_ylim()[1]
        axes.bar(
            mornings, hours / 24 * top / 12, 1, -top / 10, color=COLOURS[1], label="Hours open"
        )
        axes.set(title=name, ylim=(-top / 10, top), xlim=(days[0], days[-1]))
        axes.set_yticks([tick for tick in axes.get_yticks() if 0 <= tick <= top])
        _date_axis(axes, 3)
    figure.supylabel(label.capitalize(), fontsize=9)
    return figure


def _openings_figure(record: SeasonRecord) -> Figure:
    areas, hours = list(record.layout.areas), record.fishing.hours[..., 0].max(axis=2)
    figure, (axes,) = panels(height=0.5 + 0.25 * len(areas))
    days = _dates(record, hours)
    mesh = axes.pcolormesh(
        days, range(len(areas)), hours.T, cmap="Oranges", vmin=0, vmax=24, shading="nearest"
    )
    day, area = np.nonzero(record.fishing.on_limits[..., 0] & (hours > 0))
    axes.plot(days[day], area, "w.")
    axes.set_yticks(range(len(areas)), areas)
    axes.invert_yaxis()
    _date_axis(axes, 7)
    figure.colorbar(mesh, label="Hours", ticks=[0, 12, 24], pad=0.01)
    return figure


def _boats_figure(record: SeasonRecord) -> Figure:
    districts, boats, catch = record.layout.districts, record.boats.boats, record.boats.catch
    figure, all_axes = panels(2 * len(districts), len(districts), 1.9, sharex=True, sharey="row")
    days, (unit, label) = _dates(record, boats), unit_for(catch[..., 0].max())
    for row, district in enumerate(districts):
        upper, lower = all_axes[row], all_axes[len(districts) + row]
        fish = catch[:, row, :, 0].T / unit
        for gear, name in enumerate(record.layout.gears):
            upper.plot(days, boats[:, row, gear, 0], color=colour(gear), label=name)
            lower.bar(days, fish[gear], 0.9, fish[:gear].sum(axis=0), color=colour(gear))
        upper.set(title=district)
        _date_axis(lower, 3)
    all_axes[0].set(ylabel="Boats", ylim=(0, None))
    all_axes[len(districts)].set(ylabel=label.capitalize())
    return figure


def _plant_figure(record: SeasonRecord) -> Figure:
    plants = {name: record.plant(name) for name in record.layout.fishery.processors}
    figure, all_axes = panels(len(plants), columns=2)
    unit, label = unit_for(max(plant.capacity[:, 0].max() for plant in plants.values()), "lb")
    for axes, (name, plant) in zip(all_axes, plants.items(), strict=True):
        days, held, capacity = _dates(record, plant.held), plant.held[:, 0], plant.capacity[:, 0]
        pounds = np.vstack([plant.pack[..., 0].T, plant.hauled[:, 0]]) / unit
        for row, title in enumerate([*PRODUCT_NAMES.values(), "Hauled out"]):
            below = pounds[:row].sum(axis=0)
            axes.bar(days, pounds[row], 0.9, below, color=COLOURS[row], label=title)
        axes.plot(days, held / unit, "k", lw=1, label="Held")
        axes.plot(days, capacity / unit, "--", color=GREY, label="Capacity")
        top = 1.05 * max(pounds.sum(axis=0).max(), held.max() / unit, capacity.max() / unit, 1e-9)
        axes.set(title=name, ylabel=label.capitalize(), ylim=(0, top))
        _date_axis(axes, 7 if len(all_axes) == 1 else 4)
    return figure
