"""A season's record as tables. Events, and plants, are those of a batch's first replicate."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from attrs import asdict

from bristolbay.agents import messages as m
from bristolbay.analysis.indicators.interests import interests
from bristolbay.analysis.reporting.words import abbreviated
from bristolbay.scenarios.record import SeasonRecord
from bristolbay.world.arrays import Array, ratio, total
from bristolbay.world.layout import Layout

KNOWN = ("count", "target", "in_river", "in_district", "entered", "to_come", "projected", "goal")


def _short(amounts: Array) -> str:
    return abbreviated(float(amounts[..., 0].sum()))


def _by_name(names: Iterable[str], amounts: Array) -> str:
    pairs = zip(names, amounts, strict=True)
    return ", ".join(f"{name} {_short(row)}" for name, row in pairs if row[0] >= 0.5) or "none"


def describe(layout: Layout, message: m.Message) -> tuple[str, str]:
    """The agent that a message comes from, and its words."""
    match message:
        case m.Forecast(run=run):
            return "assessor", f"expected run {_short(run)}: {_by_name(layout.stocks, run)}"
        case m.GoalRevision(projected=projected, goal=goal):
            aim = f"goal {_short(goal)}" if goal[0] else "no goal"
            return "assessor", f"run projected at {_short(projected)}; {aim}"
        case m.TowerCount(fish=fish, to_date=to_date, tower_out=True):
            return "tower", f"washed out; taken as {_short(fish)}, and {_short(to_date)} to date"
        case m.TowerCount(fish=fish, to_date=to_date):
            return "tower", f"counted {_short(fish)}; {_short(to_date)} to date"
        case m.IndexReading(index=index):
            return "test fishery", f"index {index[0]:,.0f}"
        case m.IndexByStock(points=points):
            return "test fishery", f"index by stock: {_by_name(layout.stocks, points)}"
        case m.InRiverEstimate(fish=fish):
            return "test fishery", f"about {_short(fish)} in the river"
        case m.Ruling(regulation=regulation, text=text):
            return "law", f"{regulation}: {text}"
        case m.BoatsReady(boats=boats, on_the_way=on_the_way):
            ready = _by_name(layout.districts, boats)
            return "fleet", f"boats: {ready}; {_short(on_the_way)} in transit"
        case m.GearReport(to_date=fish) | m.GearHarvest(fish=fish):
            when = "to date" if isinstance(message, m.GearReport) else "today"
            return "fleet", f"catch {when} by gear: {_by_name(layout.gears, fish.sum(axis=0))}"
        case m.BycatchReport(fish=fish):
            return "fleet", f"also caught: {_by_name(layout.fishery.bycatch, fish)}"
        case m.RealYear(year=year):
            return "informant", f"the law is that of {year[0]:.0f}"
        case m.RealHours():
            return "informant", "the season's real hours"
        case m.Opening(subject=district, hours=hours, day=day, fished_on=fished_on):
            areas = zip(layout.openings_in(district), hours[..., 0].flat, strict=True)
            opened = ", ".join(f"{a} {h:.3g} h" for a, h in areas if round(h, 2)) or "closed"
            return "manager", opened + f", in {fished_on - day} days" * (fished_on > day)
        case m.BuyingLimit(pounds=pounds):
            return "processor", f"can buy {_short(pounds)} lb"
        case m.Landing(subject=to, pounds=pounds, on_limits=limited) if (
            to in layout.fishery.processors
        ):
            return "fleet", f"landed {_short(pounds)} lb{', on limits' if limited[0] else ''}"
        case m.Landing(pounds=pounds):
            return "processor", f"loaded {_short(pounds)} lb"
        case m.CatchReport(fish=fish):
            return "fleet", f"catch by district: {_by_name(layout.districts, fish)}"
        case m.TenderReady(pounds=room):
            return "tender", f"at the plant, with room for {abbreviated(room)} lb"
        case m.Sailing(pounds=pounds, day=day, back_on=back):
            return "tender", f"sailed with {_short(pounds)} lb; back in {back - day} days"
        case m.PlantReport(pack=pack, capacity=capacity, held=held):
            packed = f"packed {_short(pack)} of {_short(capacity)} lb"
            return "processor", f"{packed}; {_short(held)} held"
        case m.Movement(step=step, fish=fish):
            done = {"enters": "entered the district", "leaves": "left the district"}
            return "cohort", f"{_short(fish)} {done.get(step, 'passed the tower')}"
        case m.Harvest(fish=fish):
            return "fleet", f"catch by stock: {_by_name(layout.stocks, fish)}"
        case m.Note(text=text):
            return "rule", text
        case m.TimingNotice(days_late=late):
            side = "late" if late[0] > 0 else "early"
            return "informant", f"the run is {abs(late[0]):.0f} days {side}"
        case m.EntryReport(to_date=entered) | m.TrueState(entered=entered):
            return "informant", f"true entries to date: {_by_name(layout.stocks, entered)}"
    raise TypeError(f"no words for {type(message).__name__}")


def dates(record: SeasonRecord, days: object) -> pd.DatetimeIndex:
    # Not pd.to_timedelta: given NaN, pandas 2 rounds unset memory and warns at random.
    since = pd.TimedeltaIndex(np.array(days, "timedelta64[D]"))
    return pd.DatetimeIndex(pd.Timestamp(record.date(0)) + since)


def table(width: int, keys: Mapping[str, Any], columns: Mapping[str, Any]) -> pd.DataFrame:
    """A row for each combination of the keys, whose axes the columns have before the replicate.

    A batch's table starts with the replicate, numbered from 1.
    """
    levels = {"replicate": range(1, width + 1), **keys}
    places = np.indices([len(each) for each in levels.values()]).reshape(len(levels), -1)
    found: dict[str, Any] = {}
    for (name, labels), place in zip(levels.items(), places, strict=True):
        if name != "replicate" or width > 1:
            found[name] = pd.Index(labels).take(place)
    for name, values in columns.items():
        found[name] = np.reshape(values, (-1, width)).T.ravel()
    return pd.DataFrame(found)


def _by_date(record: SeasonRecord, keys: Mapping[str, Any], **columns: Array) -> pd.DataFrame:
    days = range(len(next(iter(columns.values()))))
    return table(record.replicates, {"date": dates(record, days), **keys}, columns)


def first_replicate(frame: pd.DataFrame) -> pd.DataFrame:
    if "replicate" not in frame:
        return frame
    return frame[frame["replicate"] == 1].drop(columns="replicate")


def events(record: SeasonRecord) -> pd.DataFrame:
    """Every message and movement, in order. ``delivered`` is empty for what nobody is told."""
    said = [describe(record.layout, entry.message) for entry in record.log]
    return pd.DataFrame(
        {
            "date": dates(record, [entry.message.day for entry in record.log]),
            "phase": [entry.phase.name.lower() for entry in record.log],
            "agent": [agent for agent, _ in said],
            "subject": [entry.message.subject for entry in record.log],
            "event": [text for _, text in said],
            "delivered": dates(record, [entry.due for entry in record.log]),
        }
    )


def daily(record: SeasonRecord) -> pd.DataFrame:
    """The truth by date and stock of the main species: fish entering, caught and escaping."""
    fish, stocks = record.movements, record.layout.stocks
    return _by_date(
        record,
        {"stock": stocks},
        entered=fish.entered[:, : len(stocks)],
        catch=fish.caught[:, : len(stocks)],
        escapement=fish.escaped[:, : len(stocks)],
    )


def openings(record: SeasonRecord) -> pd.DataFrame:
    """The longest gear's hours by date and area, and whether the fleet was on limits."""
    fishing, areas = record.fishing, record.layout.areas
    hours = fishing.hours.max(axis=2)
    frame = _by_date(record, {"area": list(areas)}, hours=hours, on_limits=fishing.on_limits)
    districts = [areas[name].district for name in frame["area"]]
    frame.insert(list(frame).index("area"), "district", districts)
    return frame


def fleet(record: SeasonRecord) -> pd.DataFrame:
    """The truth by date, district and gear: the longest opening, boats, and catch."""
    keys = {"district": record.layout.districts, "gear": record.layout.gears}
    return _by_date(record, keys, **asdict(record.boats))


def knowledge(record: SeasonRecord) -> pd.DataFrame:
    """What each stock's manager knew on each morning, by district."""
    layout, known = record.layout, asdict(record.known)
    rows = np.argsort(layout.home, kind="stable")
    stocks = [layout.stocks[row] for row in rows]
    return _by_date(record, {"stock": stocks}, **{key: known[key][:, rows] for key in KNOWN})


def rulings(record: SeasonRecord) -> pd.DataFrame:
    """Each proposal that a regulation changed, by the date of its announcement."""
    rows = [(r.day, r.subject, r.regulation, r.text) for r in record.messages(m.Ruling)]
    frame = pd.DataFrame(rows, columns=["date", "district", "regulation", "ruling"])
    return frame.assign(date=dates(record, frame["date"]))


def summary(record: SeasonRecord, counted: Array | None) -> pd.DataFrame:
    """A finished season by stock. ``counted`` is a real year's escapement."""
    outcome = record.outcome
    columns = {"run": outcome.run, "catch": outcome.catch, "escapement": outcome.escapement}
    for key, fish in outcome.announced.items():
        columns[key] = np.where(outcome.upper > 0, fish, np.nan)
    if counted is not None:
        columns["counted"] = np.broadcast_to(counted[:, None], outcome.run.shape)
    if record.layout.fishery.market:
        share = ratio(outcome.catch, total(outcome.catch))
        columns["wholesale"] = share * total(outcome.wholesale)
        columns["ex_vessel"] = share * outcome.ex_vessel
    return table(record.replicates, {"stock": record.layout.stocks}, columns)


def interest_tables(record: SeasonRecord) -> dict[str, pd.DataFrame]:
    found = interests(record.layout.fishery, record.outcome)
    return {name: table(record.replicates, each.keys, each.columns) for name, each in found.items()}
