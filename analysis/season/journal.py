"""A recorded season as tables. Only the first replicate of a batch is read."""

import numpy as np
import pandas as pd

from bristolbay.agents import messages as m
from bristolbay.agents.bay import Bay
from bristolbay.analysis.reporting.words import abbreviated
from bristolbay.world.arrays import Array


def _short(amounts: Array) -> str:
    return abbreviated(float(amounts[..., 0].sum()))


def _by_name(names: object, amounts: Array) -> str:
    pairs = zip(names, amounts, strict=True)  # type: ignore[call-overload]
    return ", ".join(f"{name} {_short(row)}" for name, row in pairs if row[0] >= 0.5) or "none"


def describe(bay: Bay, message: m.Message) -> tuple[str, str]:
    """The agent that a message comes from, and its words."""
    layout = bay.layout
    match message:
        case m.Forecast(run=run):
            return "assessor", f"expected run {_short(run)}: {_by_name(layout.stocks, run)}"
        case m.GoalRevision(projected=projected, goal=goal):
            aim = f"goal {_short(goal)}" if goal[0] else "no goal"
            return "assessor", f"run projected at {_short(projected)}; {aim}"
        case m.TowerCount(fish=fish, to_date=to_date):
            return "tower", f"counted {_short(fish)}; {_short(to_date)} to date"
        case m.IndexReading(index=index):
            return "test fishery", f"index {index[0]:,.0f}"
        case m.Opening(subject=district, hours=hours, day=day, fished_on=fished_on):
            areas = zip(layout.areas_in(district), hours[:, 0], strict=True)
            opened = ", ".join(f"{a} {h:.3g} h" for a, h in areas if h) or "closed"
            return "manager", opened + f", in {fished_on - day} days" * (fished_on > day)
        case m.BuyingLimit(pounds=pounds):
            return "processor", f"can buy {_short(pounds)} lb"
        case m.Landing(subject=to, pounds=pounds, on_limits=limited) if (
            to in bay.fishery.processors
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
            return (
                "processor",
                f"packed {_short(pack)} of {_short(capacity)} lb; {_short(held)} held",
            )
        case m.Movement(step=step, fish=fish):
            done = {"enters": "entered the district", "leaves": "left the district"}
            return "cohort", f"{_short(fish)} {done.get(step, 'passed the tower')}"
        case m.Harvest(fish=fish):
            return "fleet", f"catch by stock: {_by_name(layout.stocks, fish)}"
        case m.Note(text=text):
            return "rule", text
        case m.TimingNotice(days_late=late):
            return (
                "informant",
                f"the run is {abs(late[0]):.0f} days {'late' if late[0] > 0 else 'early'}",
            )
        case m.EntryReport(to_date=entered) | m.TrueState(entered=entered):
            return "informant", f"true entries to date: {_by_name(layout.stocks, entered)}"
    raise TypeError(f"no words for {type(message).__name__}")


def _dates(bay: Bay, days: object) -> pd.DatetimeIndex:
    first = pd.Timestamp(bay.fishery.season.date(0, bay.year))
    # Not pd.to_timedelta: given NaN, pandas 2 rounds unset memory and warns at random.
    return pd.DatetimeIndex(first + pd.TimedeltaIndex(np.array(days, "timedelta64[D]")))


def events(bay: Bay) -> pd.DataFrame:
    """Every message and movement, in order. ``delivered`` is empty for what nobody is told."""
    record = bay.post.record
    said = [describe(bay, entry.message) for entry in record]
    return pd.DataFrame(
        {
            "date": _dates(bay, [entry.message.day for entry in record]),
            "phase": [entry.phase.name.lower() for entry in record],
            "agent": [agent for agent, _ in said],
            "subject": [entry.message.subject for entry in record],
            "event": [text for _, text in said],
            "delivered": _dates(bay, [entry.due for entry in record]),
        }
    )


def daily(bay: Bay) -> pd.DataFrame:
    """The truth by date and stock: fish entering, caught and passing the tower."""
    stocks, moves = bay.layout.stocks, (m.Movement, m.Harvest)
    happened = [entry.message for entry in bay.post.record if isinstance(entry.message, moves)]
    days = 1 + max((each.day for each in happened), default=-1)
    fish = {
        name: np.zeros((days, len(stocks))) for name in ("enters", "caught", "leaves", "escapes")
    }
    for each in happened:
        if isinstance(each, m.Movement):
            fish[each.step][each.day, stocks.index(each.subject)] = each.fish[0]
        else:
            fish["caught"][each.day] = each.fish[:, 0]
    return pd.DataFrame(
        {
            "date": _dates(bay, range(days)).repeat(len(stocks)),
            "stock": stocks * days,
            "entered": fish["enters"].ravel(),
            "catch": fish["caught"].ravel(),
            "escapement": fish["escapes"].ravel(),
        }
    )


def openings(bay: Bay) -> pd.DataFrame:
    """Hours fished by date and area, and whether the fleet was on limits."""
    reports = [e.message for e in bay.post.record if isinstance(e.message, m.CatchReport)]
    rows = [
        (report.day, area.district, name, report.hours[row, 0], report.share_bought[row, 0] < 1)
        for report in reports
        for row, (name, area) in enumerate(bay.layout.areas.items())
    ]
    frame = pd.DataFrame(rows, columns=["date", "district", "area", "hours", "on_limits"])
    return frame.assign(date=_dates(bay, frame["date"]))


def plants(bay: Bay) -> pd.DataFrame:
    """Each processor's days, in round pounds."""
    rows = [
        (r.day, r.subject, r.capacity[0], *r.pack[:, 0], r.hauled[0], r.held[0], r.on_limits[0])
        for r in (entry.message for entry in bay.post.record)
        if isinstance(r, m.PlantReport)
    ]
    columns = ["capacity", "fillet", "headed_and_gutted", "canned", "hauled", "held", "on_limits"]
    frame = pd.DataFrame(rows, columns=["date", "processor", *columns])
    return frame.assign(date=_dates(bay, frame["date"]))
