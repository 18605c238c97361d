"""Imagined futures: a sample of seasons that fit the messages which a manager has received.

Nature is a smooth function of unit normals. An ensemble of these, drawn independently of any real
season, is fished with the hours that were really announced, and moved until its messages resemble
the real ones. The method is the ensemble smoother with multiple data assimilation, on a few dozen
summaries of the messages.
"""

import functools
from collections.abc import Callable, Iterator, Sequence
from itertools import cycle

import numpy as np
from attrs import evolve, frozen

from bristolbay.agents.estimation.knowledge import Knowledge
from bristolbay.agents.messages import (
    CatchReport,
    Forecast,
    IndexByStock,
    InRiverEstimate,
    TimingNotice,
    TowerCount,
    TrueState,
)
from bristolbay.agents.rules import schedules
from bristolbay.agents.rules.rule import Rule
from bristolbay.scenarios.futures.sample import (
    Futures,
    Steps,
    as_played,
    joined,
    run_to,
    sample_size,
)
from bristolbay.scenarios.stepper import Stepper
from bristolbay.world.arrays import Array, ratio
from bristolbay.world.ensembles import IMAGINED, Ensemble
from bristolbay.world.fishery import Conditions, Fishery
from bristolbay.world.layout import beliefs_of
from bristolbay.world.limits import require_memory
from bristolbay.world.nature import Luck, Nature, make_nature
from bristolbay.world.plants import Breakdown

FUTURES = 250  # These members are the sample. The others fit the regressions that move them all.
ENSEMBLES_AT_ONCE = 2  # More are no quicker, since they outgrow the memory that is in use.
STEPS = (0.03, 0.22, 0.75)  # The share of the evidence that each update takes in.
TOLERANCE = 0.05  # The log SD within which a summary counts as matched.
SMALL = 0.001  # Of the forecast: added to amounts before taking logs.
COUNT_SPANS = (1, 3, 7)  # Counts are summed between these numbers of days ago.
MOST_SINGLE_DAYS = 10
DAILY_ERRORS = ("counts", "catchability", "river tests", "catch reports", "travel")  # Of luck.
BYTES_A_CELL = 200  # For each stock, day and member.


@frozen
class Judging:
    """The extra care of futures on which a decision is judged.

    A game's skill adds up some thirty mornings, and so does any error that their futures share.
    """

    stocks: Sequence[int]  # Futures also match the estimate of these fish, on which rules act.
    seed: int  # With the day, it picks an ensemble that no other morning uses.


@frozen(eq=False)
class Evidence:
    """One morning of a season. Of its true fish, only the real year, goals and hours are read."""

    season: Futures  # In the fishery where its futures happen.
    knowledge: Knowledge
    judging: Judging | None

    @property
    def forecast(self) -> Array:
        return self.knowledge.news.all(Forecast)[0].run

    def summaries(self, knowledge: Knowledge) -> Array:
        return _summaries(knowledge, self.forecast, self.judging.stocks if self.judging else ())


def evidence_of(stepper: Stepper, day: int, judging: Judging | None = None) -> Evidence:
    """Of this morning or an earlier one.

    Those who judge know a hard case's conditions, or its surprise would pass for luck every time.
    """
    season, reader = as_played(stepper), stepper.bay.player
    knowledge = reader.knowledge(day) if day == stepper.day else reader.mornings[day]
    fishery = season.fishery if judging else _as_pictured(season.fishery, knowledge)
    past = [action for action in season.past if action.day < day]
    return Evidence(evolve(season, fishery=fishery, past=past, day=day), knowledge, judging)


def _as_pictured(true: Fishery, knowledge: Knowledge) -> Fishery:
    """The fishery as managers picture it, with any tower that they have seen to be out."""
    # Their counts must come on the same days as the real ones, even if those are misjudged.
    fishery, out = beliefs_of(true, ("*.days_to_tower", "*.days_in_district")).fishery, {}
    for row, name in enumerate(fishery.stocks):
        if days := [count.day for count in knowledge.counts(row) if count.tower_out]:
            first = f"{fishery.season.date(days[0]):%m-%d}"
            out[name] = Breakdown(first_day=first, days=len(days))
    return evolve(fishery, conditions=Conditions(towers_out=out)) if out else fishery


def imagine_futures(mornings: Sequence[Evidence]) -> Steps[list[Futures]]:
    """The futures of each morning. The mornings are of one season and fishery, and in order."""
    lucks, natures = [], []
    for first in range(0, len(mornings), ENSEMBLES_AT_ONCE):
        lucks += yield from _assimilated(mornings[first : first + ENSEMBLES_AT_ONCE])
    for morning, luck in zip(mornings, lucks, strict=True):
        nature = make_nature(morning.season.fishery, luck)
        nature = evolve(nature, forecast=np.repeat(morning.forecast, nature.width, axis=1))
        natures.append(nature.with_records_of(morning.season.nature))

    # Give every member the real count to date, by scaling the fish that were counted. That is
    # exact unless the fleet was on limits; what is left over is put down to the tower.
    for correct in (_with_fish_scaled, _with_tower_errors_scaled):
        replay = _replay(mornings[-1].season, natures)
        counts = yield from _read(mornings, replay, _counts, natures[0].width)
        replay.bay.abandon()
        natures = list(map(correct, mornings, natures, counts))
    return [evolve(m.season, nature=nature) for m, nature in zip(mornings, natures, strict=True)]


def _assimilated(mornings: Sequence[Evidence]) -> Steps[list[Luck]]:
    """Each morning's ensemble, moved to fit its messages and cut down to the size of a sample."""
    season, lucks = mornings[-1].season, [_prior(morning) for morning in mornings]
    slacks = [np.random.default_rng(IMAGINED.year) for _ in mornings]
    seen = [morning.summaries(morning.knowledge) for morning in mornings]
    for step in STEPS:
        if step == STEPS[0] and not mornings[0].judging:
            expected = yield from _usual_summaries(mornings)
        else:
            replay = _replay(season, [_nature_so_far(season, luck) for luck in lucks])
            expected = yield from _read(mornings, replay, Evidence.summaries)
            replay.bay.abandon()
        kept = sample_size(season.rule_set, FUTURES) if step == STEPS[-1] else None
        for n, morning in enumerate(mornings):
            sparing = morning.judging is not None
            lucks[n] = _updated(lucks[n], expected[n], seen[n], step, slacks[n], sparing, kept)
            yield
    return lucks


def _nature_so_far(season: Futures, luck: Luck) -> Nature:
    """Without the errors of days to come, which cannot affect the messages so far."""
    so_far = {name: luck[name][:, : season.day + 2] for name in DAILY_ERRORS if name in luck}
    return make_nature(season.fishery, luck | so_far)


def _replay(season: Futures, natures: Sequence[Nature]) -> Stepper:
    """Imagined seasons side by side, ready to be fished with the hours that were announced."""
    idle = dict.fromkeys(season.fishery.districts, Rule("closed", schedules.closed))
    nature = joined(natures).with_records_of(season.nature)
    return evolve(season, nature=nature, rule_set=evolve(season.rule_set, rules=idle)).replay()


def _read(
    mornings: Sequence[Evidence],
    replay: Stepper,
    read: Callable[[Evidence, Knowledge], Array],
    width: int = IMAGINED.members,
) -> Steps[list[Array]]:
    """Run to each morning, and read its messages in its own ``width`` seasons, or in all."""
    found = []
    for first, morning in zip(cycle(range(0, replay.bay.nature.width, width)), mornings):
        yield from run_to(replay, morning.season.day)
        knowledge = replay.bay.player.knowledge(replay.day)
        found.append(read(morning, knowledge)[:, first : first + width])
    return found


_last_replay: list[tuple[Futures, Stepper]] = []  # Of the usual ensemble, unless it is in use.


def _usual_summaries(mornings: Sequence[Evidence]) -> Steps[list[Array]]:
    """The usual ensemble is the same every morning, so its replay goes on from where it was."""
    season = mornings[-1].season
    if _last_replay and mornings[0].season.follows(_last_replay[0][0]):
        earlier, replay = _last_replay.pop()
        replay.take(season.past[len(earlier.past) :])
    else:
        replay = _replay(season, [make_nature(season.fishery, _usual_luck(season.fishery))])
    found = yield from _read(mornings, replay, Evidence.summaries)
    if _last_replay:  # It is another season's.
        _last_replay.pop()[1].bay.abandon()
    _last_replay.append((season, replay))
    return found


def _prior(morning: Evidence) -> Luck:
    fishery, judging = morning.season.fishery, morning.judging
    if judging:
        return _luck(fishery, IMAGINED.another(judging.seed, 1 + morning.season.day))
    return _usual_luck(fishery)


@functools.lru_cache(maxsize=2)
def _usual_luck(fishery: Fishery) -> Luck:
    return _luck(fishery, IMAGINED)


def _luck(fishery: Fishery, ensemble: Ensemble) -> Luck:
    cells = len(fishery.stocks) * fishery.season.fishing_days * ensemble.members
    require_memory("a sample of futures", BYTES_A_CELL * cells)
    return ensemble.luck(fishery)


def _summaries(knowledge: Knowledge, forecast: Array, watched: Sequence[int]) -> Array:
    """What the messages say, by summary and replicate. ``forecast`` only sets the scale."""
    layout, rows = knowledge.beliefs, []
    small, truth = SMALL * forecast[:, 0] + 1, knowledge.private.latest(TrueState)
    for stock, name in enumerate(layout.stocks):
        counts = [count.fish for count in knowledge.counts(stock)]
        amounts = [knowledge.forecast(stock), knowledge.count(stock)]
        amounts += list(_sums(counts, COUNT_SPANS))[:-1]
        if stock in watched:
            amounts += [knowledge.count(stock) + knowledge.in_river(stock)]
        if test := knowledge.news.latest(InRiverEstimate, name):
            amounts += [test.fish]
        if samples := knowledge.news.latest(IndexByStock):
            amounts += [samples.to_date[stock] * layout.fishery.test_fishery.fish_per_point]
        if truth:
            known = truth.entered, truth.left_district, truth.in_district, truth.to_come
            amounts += [each[stock] for each in known]
        rows += [np.log(amount + small[stock]) for amount in amounts]
        if notice := knowledge.private.latest(TimingNotice, name):
            rows.append(notice.days_late / 2)

    for district in range(len(layout.districts)):
        local = [stock for stock, home in enumerate(layout.home) if home == district]
        # Single days for as long as their survivors are uncounted; longer spans before that.
        uncounted = max((layout.news_days[stock] for stock in local), default=0)
        single = min(uncounted + layout.fishery.season.days_in_district, MOST_SINGLE_DAYS)
        catches = [report.fish[district] for report in knowledge.news.all(CatchReport)]
        spans = (*range(1, single + 1), single + 3, single + 8)
        rows += [np.log(fish + small[local].sum() + 1) for fish in _sums(catches, spans)]

    for name in layout.fishery.bycatch:
        if count := knowledge.news.latest(TowerCount, name):
            rows.append(
                np.log(count.to_date + SMALL * layout.fishery.bycatch[name].typical_run + 1)
            )

    if offshore := knowledge.index():
        least = small.sum() / layout.fishery.test_fishery.fish_per_point
        rows += [np.log(points + least) for points in _sums(offshore, (2, 4, 7, 12))]
    return np.array(rows)


def _sums(daily: list[Array], days_ago: tuple[int, ...]) -> Iterator[Array]:
    """Totals between successive numbers of days ago, newest first, and then of all the rest."""
    newest_first = daily[::-1]
    for start, stop in zip((0, *days_ago), (*days_ago, None), strict=True):
        if part := newest_first[start:stop]:
            yield np.sum(part, axis=0)


def _updated(
    luck: Luck,
    expected: Array,
    seen: Array,
    step: float,
    slack: np.random.Generator,
    sparing: bool,
    kept: int | None,
) -> Luck:
    """Regress the luck on the summaries, and move each member by what it failed to predict.

    ``sparing`` leaves alone the luck that the summaries explain no better than chance would.
    Moving it only adds noise, and a rule does worse in noisier futures than it really would.
    Only the first ``kept`` members are returned.
    """
    # A member moved by a regression that it helped to fit would end up too sure of itself.
    spread = expected[:, FUTURES:] - expected[:, FUTURES:].mean(axis=1, keepdims=True)
    members, tolerance = spread.shape[1], TOLERANCE / step**0.5
    covariance = spread @ spread.T / (members - 1) + tolerance**2 * np.eye(len(seen))
    surprise = seen - expected + tolerance * slack.standard_normal(expected.shape)
    inverse = np.linalg.inv(covariance)
    pull = np.linalg.solve(covariance, surprise[:, :kept]) / (members - 1)
    freedom = len(seen) - tolerance**2 * np.trace(inverse)
    chance = freedom + 3 * np.sqrt(2 * abs(freedom))  # Three SDs above a chi-square's mean.

    def moved(normals: Array) -> Array:
        rows = normals.reshape(-1, normals.shape[-1])
        moments = rows[:, FUTURES:] @ spread.T
        if sparing:
            explained = np.vecdot(moments @ inverse, moments) / (members - 1)
            matters = explained > chance * _variances(rows[:, FUTURES:])
            rows = rows[:, :kept]  # A judge's ensemble is its own, so it is moved in place.
            rows[matters] += moments[matters] @ pull
        else:
            shifts = moments @ pull
            rows = np.add(rows[:, :kept], shifts, out=shifts)
        return np.ascontiguousarray(rows).reshape(*normals.shape[:-1], -1)

    return {purpose: moved(each) for purpose, each in luck.items()}


def _variances(rows: Array) -> Array:
    """As ``rows.var(axis=1)``, which takes several times as long."""
    return np.asarray(np.vecdot(rows, rows) / rows.shape[1] - rows.mean(axis=1) ** 2)


def _counts(morning: Evidence, knowledge: Knowledge) -> Array:
    return np.array([knowledge.count(row) for row in range(len(morning.season.fishery.stocks))])


def _with_fish_scaled(morning: Evidence, nature: Nature, counts: Array) -> Nature:
    return evolve(nature, entries=_scaled(nature.entries, 0, morning.knowledge, counts))


def _with_tower_errors_scaled(morning: Evidence, nature: Nature, counts: Array) -> Nature:
    season, errors = morning.season.fishery.season, nature.count_error
    if errors is None:
        errors = np.ones((len(counts), season.fishing_days, nature.width))
    first = season.days_in_district - 1
    return evolve(nature, count_error=_scaled(errors, first, morning.knowledge, counts))


def _scaled(by_day: Array, first: int, real: Knowledge, imagined: Array) -> Array:
    """Multiply each stock's counted days, from ``first``, by the real count over the imagined."""
    scaled = by_day.copy()
    for stock, count in enumerate(imagined):
        counted = slice(first, first + len(real.counts(stock)))
        scaled[stock, counted] *= ratio(real.count(stock), count)
    return scaled
