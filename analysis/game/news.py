"""The morning's messages in words, the weightiest first. Only delivered messages are read."""

from collections.abc import Iterator, Sequence

from attrs import frozen

from bristolbay.agents.messages import (
    GoalRevision,
    IndexByStock,
    IndexReading,
    InRiverEstimate,
    Ruling,
    TimingNotice,
    TowerCount,
)
from bristolbay.analysis.game.reports import Reports
from bristolbay.analysis.game.result import timing
from bristolbay.analysis.reporting.words import abbreviated, listed, plural
from bristolbay.scenarios.play.game import Game

WEIGHTS = ("alarm", "major", "usual", "elsewhere")
NOTABLE = 0.1  # An assessor who speaks often makes headlines only by moving a run this much.


@frozen
class NewsItem:
    text: str
    weight: str = "usual"


def news(game: Game, reports: Reports, since: int) -> tuple[NewsItem, ...]:
    """Today's counts and catches, and anything of weight since the morning last seen."""
    since = max(min(since, game.day - 1), 0)
    own, districts = game.stocks, game.terms.districts
    items = [
        *_quiet_days(game),
        *_rulings(game, since),
        *_reopenings(game, since),
        *_towers_out(game, reports),
        *_limits(game, reports, since),
        *_counts(game, own),
        *_catches(reports, districts),
        *_revisions(game, own, since),
        *_other_species(game, reports),
        *_river_tests(game),
        *_boats(game, reports),
        *_timing(game),
        *_offshore(game),
    ]
    others = [name for name in game.layout.stocks if name not in own]
    elsewhere = [name for name in game.layout.districts if name not in districts]
    rest = [*_catches(reports, elsewhere), *_counts(game, others), *_revisions(game, others, since)]
    items += [NewsItem(item.text, "elsewhere") for item in rest]
    return tuple(sorted(items, key=lambda item: WEIGHTS.index(item.weight)))


def _quiet_days(game: Game) -> Iterator[NewsItem]:
    if game.turns and not game.days_decided:
        why = "were fished as in the real season" if game.real_past else "had few fish"
        yield NewsItem(f"The days before today {why}. You take over now.", "major")


def _rulings(game: Game, since: int) -> Iterator[NewsItem]:
    """What the law made of the last of the player's own hours that it changed."""
    turns = game.turns
    rulings = [
        ruling
        for district in game.terms.districts
        for ruling in game.messages(Ruling, district)
        if ruling.day >= since and turns[ruling.day].by == "player"
    ]
    last, changes = max((ruling.day for ruling in rulings), default=0), dict[str, list[Ruling]]()
    for ruling in (each for each in rulings if each.day == last):
        changes.setdefault(f"{ruling.regulation}: {ruling.in_full}", []).append(ruling)
    when = "" if last == game.day - 1 else f" on {game.spoken(last)}"
    for reason, each in changes.items():
        closed = [ruling.opening for ruling in each if not ruling.given]
        areas = dict.fromkeys(game.layout.openings[opening] for opening in closed)
        if each[1:] and len(closed) == len(each):
            whole = len(closed) == len(areas) * len(game.layout.gears)
            what = f"{listed(areas if whole else closed)} stayed closed"
        else:
            what = listed(ruling.change for ruling in each)
        yield NewsItem(f"By law{when}, {what} ({reason}).", "alarm")


def reopened(game: Game, since: int) -> list[str]:
    """The player's areas that the law allows today, but has closed since the morning ``since``."""
    if game.done or not game.scenario.regulations:
        return []
    earlier = [area for day in range(since, game.day) for area in game.view(day).areas]
    own = {game.layout.openings[opening] for opening in game.areas}
    closed = own & {area.name for area in earlier if area.closed_by}
    return [area.name for area in game.view().areas if area.name in closed and not area.closed_by]


def _reopenings(game: Game, since: int) -> Iterator[NewsItem]:
    if areas := reopened(game, since):
        yield NewsItem(f"The law now lets you open {listed(areas)}.", "alarm")


def _towers_out(game: Game, reports: Reports) -> Iterator[NewsItem]:
    for name in game.stocks:
        if reports.stocks[name].tower_out:
            yield NewsItem(f"The {name} tower is out, so its count is partly a guess.", "alarm")


def _revisions(game: Game, stocks: Sequence[str], since: int) -> Iterator[NewsItem]:
    for name in stocks:
        *earlier, latest = game.messages(GoalRevision, name)
        if earlier and latest.day > since:
            run, aim = latest.projected[0], abbreviated(latest.goal[0])
            routine = earlier[1:] and abs(run - earlier[-1].projected[0]) < NOTABLE * run
            weight = "usual" if routine else "major"
            yield NewsItem(f"The assessor puts the {name} run at {abbreviated(run)}.", weight)
            if aim != abbreviated(earlier[-1].goal[0]):
                yield NewsItem(f"The {name} aim moves to {aim}.", weight)


def _limits(game: Game, reports: Reports, since: int) -> Iterator[NewsItem]:
    districts = [reports.districts[name].on_limits for name in game.terms.districts]
    if days := [day for day in range(since, game.day) if any(each[day] for each in districts)]:
        when = game.spoken(days[-1])
        if len(days) > 1:
            when = f"{plural(len(days), 'day')}, up to {when}"
        full = [b for b in buyers(game) if any(reports.plants[b][day].on_limits for day in days)]
        who = listed(full) if full and buyers(game)[1:] else "the plants"
        yield NewsItem(f"Your fleet was on limits on {when}: {who} could buy no more.", "alarm")


def _counts(game: Game, stocks: Sequence[str]) -> Iterator[NewsItem]:
    for name in stocks:
        if counts := game.messages(TowerCount, name):
            fish, left = abbreviated(counts[-1].fish[0]), game.spoken(counts[-1].left_district)
            how = "guessed" if counts[-1].tower_out else "seen"
            yield NewsItem(f"{name}: {fish} more {how}, which passed the nets on {left}.")


def _catches(reports: Reports, districts: Sequence[str]) -> Iterator[NewsItem]:
    for name in districts:
        district = reports.districts[name]
        if district.hours and district.hours[-1]:
            yield NewsItem(f"{name} caught {abbreviated(district.catches[-1])} yesterday.")
        elif district.hours:
            yield NewsItem(f"{name} was closed yesterday.")


def _other_species(game: Game, reports: Reports) -> Iterator[NewsItem]:
    for stock in reports.other_species_in(game.terms.districts):
        if stock.count or stock.catch:
            counted, caught = abbreviated(stock.count), abbreviated(stock.catch)
            yield NewsItem(f"{stock.name}: {counted} counted, {caught} caught so far.")


def _river_tests(game: Game) -> Iterator[NewsItem]:
    for name in game.stocks:
        if tests := game.messages(InRiverEstimate, name):
            fish = abbreviated(tests[-1].fish[0])
            yield NewsItem(f"Test nets suggest {fish} fish in the {name} river.")


def _boats(game: Game, reports: Reports) -> Iterator[NewsItem]:
    for district in game.terms.districts:
        for name, gear in reports.districts[district].gears.items():
            if gear.more_boats_due >= max(0.05 * gear.boats, 1):
                yield NewsItem(f"{gear.more_boats_due} more {name} boats are due in {district}.")


def _timing(game: Game) -> Iterator[NewsItem]:
    for name in game.stocks:
        for notice in game.messages(TimingNotice, name):
            if round(late := notice.days_late[0]):
                yield NewsItem(f"The {name} run is {timing(late)}.")


def _offshore(game: Game) -> Iterator[NewsItem]:
    if readings := game.messages(IndexReading):
        trend = f", after {readings[-2].index[0]:,.0f} the day before" if readings[1:] else ""
        yield NewsItem(f"Test fishery at sea: {readings[-1].index[0]:,.0f} points{trend}.")
    samples = game.messages(IndexByStock)
    if samples and samples[-1].points.any():
        points = samples[-1].points[:, 0]
        shares = dict(zip(game.layout.stocks, points / points.sum(), strict=True))
        found = ", ".join(f"{name} {shares[name]:.0%}" for name in game.stocks)
        yield NewsItem(f"Of the fish sampled at sea: {found}.")


def buyers(game: Game) -> list[str]:
    return list({name: None for d in game.terms.districts for name in game.scenario.buyers_in(d)})


def plant_name(game: Game, processor: str) -> str:
    return processor if len(game.scenario.processors) > 1 else "The plants"
