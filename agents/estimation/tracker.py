"""The department's estimate of the fish that no tower has counted yet.

Each morning it takes three steps, and reads nothing but messages:

1. Yesterday's catch and hours say how many fish were in each district.
2. The survivors are followed out of the district and up the river.
3. The newest counts are of fish that left days ago. They say how wrong the first two steps were
   then, and so how to correct them now.
"""

from functools import cached_property, lru_cache

import numpy as np
from attrs import frozen

from bristolbay.agents.estimation.outlook import RECENT_DAYS
from bristolbay.agents.messages import CatchReport, Forecast, TowerCount
from bristolbay.agents.post import News
from bristolbay.world.arrays import Array, Sealed, clipped, sealed, total
from bristolbay.world.layout import Layout

MEMORY = 0.7  # The weight that yesterday's evidence keeps.
PRIOR_WEIGHT = 0.02  # The evidence, as a share of the run, that equals the forecast's weight.
LEAST_INFORMATIVE_RATE = 0.02  # At this harvest rate, the catch and the expectation weigh the same.
OLD_FISH_SHARE = 0.7  # How much of a pleasant surprise is put down to fish already there.
EFFICIENCY_MEMORY, EFFICIENCY_WEIGHT = 0.95, 0.01  # As above; the nets change more slowly.
EFFICIENCY_RANGE = (0.4, 2.5)


@frozen(eq=False)
class RunningRatio(Sealed):
    """One sum over another, favouring recent days and starting from 1."""

    prior: Array
    memory: float
    top: Array | float = 0.0
    bottom: Array | float = 0.0

    def after(self, top: Array, bottom: Array) -> "RunningRatio":
        """With a day's evidence."""
        kept = self.memory
        return RunningRatio(self.prior, kept, top + kept * self.top, bottom + kept * self.bottom)

    @property
    def value(self) -> Array:
        return (self.top + self.prior) / (self.bottom + self.prior)


@frozen(eq=False, kw_only=True)
class Tracked(Sealed):
    """What is believed on a morning, of the night before. Arrays are by stock."""

    day: int
    in_river: Array
    in_district: Array
    caught: Array
    entered: tuple[Array, ...]  # On the last few mornings, ending with this one.
    staying: tuple[Array, ...]  # In the district, oldest cohort first, before correction by counts.
    left: tuple[Array, ...]  # Past the district on the last few mornings, likewise.
    trust: tuple[Array, ...]  # How far each of the last few days' beliefs rests on a catch.
    level: RunningRatio  # Entries over the forecast's.
    bias: RunningRatio  # Counts over the fish believed to have left.
    nets: RunningRatio  # By district: how efficient they have proved.

    @cached_property
    def efficiency(self) -> Array:
        """By district."""
        return sealed(clipped(self.nets.value, *EFFICIENCY_RANGE))


@frozen(eq=False)
class Tracker:
    """One morning's estimate. It is worked out from an earlier one, and only if asked for."""

    _beliefs: Layout
    _news: News
    day: int
    _known: "Tracked | Tracker | None"  # The earlier tracker, until this one has been worked out.

    @property
    def estimate(self) -> Tracked:
        if isinstance(known := self._known, Tracked) and known.day == self.day:
            return known
        waiting = [self]
        while isinstance(known, Tracker):
            waiting.append(known)
            known = known._known
        known = known or _first_morning(self._beliefs, self._news)
        while waiting:
            tracker = waiting.pop()  # So that a morning which nobody keeps is freed at once.
            while known.day < tracker.day:
                known = _next_morning(self._beliefs, self._news, known)
            object.__setattr__(tracker, "_known", known)
        return known


@lru_cache(maxsize=12)
def believed_effort(beliefs: Layout, report: CatchReport) -> Array:
    """The days fished in each area on a past day, by its hours and boats."""
    return sealed(total(beliefs.effort(report.hours, report.boats).swapaxes(0, 1)))


def _first_morning(beliefs: Layout, news: News) -> Tracked:
    forecast = news.all(Forecast)[0].run
    zeros = sealed(np.zeros_like(forecast))
    as_forecast = RunningRatio(PRIOR_WEIGHT * forecast + 1, MEMORY)
    return Tracked(
        day=0,
        in_river=zeros,
        in_district=zeros,
        caught=zeros,
        entered=(zeros,) * (RECENT_DAYS + 1),
        staying=(zeros,) * (beliefs.fishery.season.days_in_district - 1),
        left=(zeros,),
        trust=(),
        level=as_forecast,
        bias=as_forecast,
        nets=RunningRatio(EFFICIENCY_WEIGHT * beliefs.by_home(forecast) + 1, EFFICIENCY_MEMORY),
    )


def _next_morning(beliefs: Layout, news: News, was: Tracked) -> Tracked:
    """Take in one day's fishing, and the counts that came with the next morning's news."""
    report, forecast = news.all(CatchReport)[was.day], news.all(Forecast)[0].run
    usual = forecast * (beliefs.share_by(was.day) - beliefs.share_by(was.day - 1))[:, None]

    # 1. The fish in the districts: those that stayed, and the new ones.
    nets = _nets_on(beliefs, report)
    expected = sum(was.staying, was.level.value * usual)
    surprise, trust = _surprise(beliefs, report, nets, expected)
    present = expected * surprise
    for_old_fish = np.minimum(surprise, 1 + OLD_FISH_SHARE * (surprise - 1))
    old = [fish * for_old_fish for fish in was.staying]
    new = np.maximum(present - sum(old), 0)

    # 2. Some of each cohort survive the day, and the oldest one leaves for the river.
    leaving, *staying = (sealed(fish * nets.survival) for fish in (*old, new))
    days_kept = max(beliefs.news_days) + 1
    left = (*was.left[-days_kept:], sealed(was.left[-1] + leaving))
    trusts = (*was.trust[-days_kept:], sealed(trust))

    # 3. If the towers saw twice the fish that were believed to have left, so may it be today.
    towers = _at_the_towers(beliefs, news, was.day, left, trusts)
    bias = was.bias.after(towers.newest, towers.believed)
    correction = bias.value
    in_river, in_district = correction * towers.uncounted, correction * sum(staying)
    caught = was.caught + _catch_by_stock(beliefs, report, nets, correction * present)
    return Tracked(
        day=was.day + 1,
        in_river=in_river,
        in_district=in_district,
        caught=caught,
        entered=(*was.entered[1:], sealed(towers.count + in_river + in_district + caught)),
        staying=tuple(staying),
        left=left,
        trust=trusts,
        level=was.level.after(trust * new, trust * usual),
        bias=bias,
        # More fish at the towers than the catches implied means that the nets are less efficient.
        nets=was.nets.after(
            beliefs.by_home(towers.trust * towers.believed),
            beliefs.by_home(towers.trust * towers.newest),
        ),
    )


@frozen(eq=False)
class _Nets:
    """What a day's fishing is believed to have done."""

    effort: Array  # By area, less any that no buyer wanted.
    per_unit: Array  # By stock: the share caught by each unit of fishing mortality.
    survival: Array  # By stock.


def _nets_on(beliefs: Layout, report: CatchReport) -> _Nets:
    effort = believed_effort(beliefs, report)
    mortality, per_unit = beliefs.mortality.exposure(effort)
    if report.share_bought.min() < 1:
        effort = effort * report.share_bought
        mortality = beliefs.mortality.on_stocks(effort)
    return _Nets(effort, per_unit, 1 - mortality * per_unit)


def _expected_catch(beliefs: Layout, nets: _Nets, exposed: Array) -> Array:
    """By district. ``exposed`` is each stock's catch for a unit of fishing mortality."""
    return beliefs.by_district(beliefs.mortality.by_area(nets.effort, exposed))


def _surprise(
    beliefs: Layout, report: CatchReport, nets: _Nets, fish: Array
) -> tuple[Array, Array]:
    """For each stock: its district's catch over the one expected, and how far that is trusted.

    A closed district has no catch to tell of its fish, so its surprise is 1 and its trust 0.
    """
    expected = _expected_catch(beliefs, nets, fish * nets.per_unit)
    doubt = LEAST_INFORMATIVE_RATE * beliefs.by_home(fish) + 1
    weight = expected + doubt
    surprise, trust = (report.fish + doubt) / weight, expected / weight
    return surprise.take(beliefs.home, axis=0), trust.take(beliefs.home, axis=0)


@frozen(eq=False)
class _Towers:
    """The counts beside what was believed of the same fish. Arrays are by stock."""

    count: Array  # To date.
    newest: Array  # The latest day's count.
    believed: Array  # The fish that were believed to have left on its day.
    trust: Array  # How far that belief rested on a catch.
    uncounted: Array  # The fish that are believed to have left since.


def _at_the_towers(
    beliefs: Layout, news: News, day: int, left: tuple[Array, ...], trust: tuple[Array, ...]
) -> _Towers:
    towers = _Towers(*np.zeros((5, *left[-1].shape)))
    towers.uncounted[:] = left[-1]
    first_to_leave = beliefs.fishery.season.days_in_district - 1
    for stock, (name, lag) in enumerate(zip(beliefs.stocks, beliefs.news_days, strict=True)):
        counts, delay = news.all(TowerCount, name), lag - beliefs.days_to_count[stock]
        # Counts come when the fish do, which need not be when they are believed to.
        if not counts or day < max(counts[0].day + delay, first_to_leave + lag):
            continue
        count = counts[min(day - delay - counts[0].day, len(counts) - 1)]
        left_by_then = left[-1 - lag][stock]
        towers.count[stock] = count.to_date
        towers.uncounted[stock] -= left_by_then
        if not count.tower_out:  # A stand-in count teaches nothing.
            towers.newest[stock] = count.fish
            towers.believed[stock] = left_by_then - left[-2 - lag][stock]
            towers.trust[stock] = trust[-1 - lag][stock]
    return towers


def _catch_by_stock(beliefs: Layout, report: CatchReport, nets: _Nets, fish: Array) -> Array:
    """Divide each district's catch among the stocks believed to be in it."""
    exposed = fish * nets.per_unit
    scale = report.fish / np.maximum(_expected_catch(beliefs, nets, exposed), 1e-9)
    effort = nets.effort * scale.take(beliefs.district_of, axis=0)
    return np.asarray(beliefs.mortality.on_stocks(effort) * exposed)
