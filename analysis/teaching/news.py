"""The morning's messages in words, the weightiest first. Only delivered messages are read."""

from collections.abc import Iterator

from bristolbay.agents.messages import CatchReport, GoalRevision, PlantReport, TimingNotice
from bristolbay.analysis.reporting.words import abbreviated, plural
from bristolbay.analysis.teaching.plain import Plain
from bristolbay.scenarios.play.game import Game
from bristolbay.world.calendar import spoken

Item = tuple[str, str]
"""A sentence and its weight: "alarm", "major", "usual" or "elsewhere"."""


def news(game: Game, since: int) -> list[Plain]:
    """Today's counts and catches, and anything of weight since the morning last seen."""
    others = [name for name in game.bay.layout.stocks if name not in game.stocks]
    elsewhere = [name for name in game.scenario.districts if name not in game.terms.districts]
    items = [*_quiet_days(game), *_limits(game, since), *_revisions(game, game.stocks, since)]
    items += [*_counts(game, game.stocks), *_catches(game, list(game.terms.districts))]
    items += [*_timing(game), *_offshore(game)]
    rest = [*_catches(game, elsewhere), *_counts(game, others), *_revisions(game, others, since)]
    items += [(text, "elsewhere") for text, _ in rest]
    return [{"text": text, "weight": weight} for text, weight in items]


def _quiet_days(game: Game) -> Iterator[Item]:
    if game.turns and all(turn.by == "quiet" for turn in game.turns):
        yield f"{plural(game.day, 'quiet day')} passed. Over to you.", "major"


def _revisions(game: Game, stocks: list[str], since: int) -> Iterator[Item]:
    for name in stocks:
        *earlier, latest = game.knowledge.news.all(GoalRevision, name)
        if earlier and latest.day > min(since, game.day - 1):
            yield f"Assessor: {name} run now {abbreviated(latest.projected[0])}.", "major"
            if abbreviated(latest.goal[0]) != abbreviated(earlier[-1].goal[0]):
                yield f"The {name} aim moves to {abbreviated(latest.goal[0])}.", "major"


def _limits(game: Game, since: int) -> Iterator[Item]:
    for buyer in buyers(game):
        reports = game.knowledge.news.all(PlantReport, buyer)[max(min(since, game.day - 1), 0) :]
        if days := [report.day for report in reports if report.on_limits[0]]:
            when = f"{plural(len(days), 'day')}, last on " * (len(days) > 1)
            when += spoken(game.date(days[-1]))
            yield f"Fleet was on limits on {when}: unsold fish swam on.", "alarm"


def _counts(game: Game, stocks: list[str]) -> Iterator[Item]:
    for name in stocks:
        if counts := game.knowledge.counts(game.bay.layout.stocks.index(name)):
            fish, left = abbreviated(counts[-1].fish[0]), game.date(counts[-1].left_district)
            yield f"{name} count: {fish} (left {spoken(left)}).", "usual"


def _catches(game: Game, districts: list[str]) -> Iterator[Item]:
    report, layout = game.knowledge.news.latest(CatchReport), game.bay.layout
    for name in districts if report else ():
        assert report is not None
        row = layout.districts.index(name)
        if layout.by_district(report.hours)[row, 0]:
            yield f"{name} catch: {abbreviated(report.fish[row, 0])}.", "usual"
        else:
            yield f"{name} was closed.", "usual"


def _timing(game: Game) -> Iterator[Item]:
    for name in game.stocks:
        if (notice := game.knowledge.private.latest(TimingNotice, name)) and (
            days := round(notice.days_late[0])
        ):
            yield (
                f"{name} is {plural(abs(days), 'day')} {'late' if days > 0 else 'early'}.",
                "usual",
            )


def _offshore(game: Game) -> Iterator[Item]:
    if readings := game.knowledge.index():
        yield f"Test fishery index: {readings[-1][0]:,.0f}.", "usual"


def buyers(game: Game) -> list[str]:
    return list({name: None for d in game.terms.districts for name in game.scenario.buyers_in(d)})
