"""Plans, tried side by side on samples of futures, and what comes of each."""

from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter

import numpy as np
from attrs import evolve, frozen

from bristolbay.agents.decisions.roles import seat_name
from bristolbay.agents.manager import MANAGER
from bristolbay.agents.outcome import Outcome
from bristolbay.scenarios.futures.sample import Futures, Steps, joined, run_to
from bristolbay.scenarios.stepper import Action
from bristolbay.world.layout import layout_of


@frozen
class Plan:
    """Hours by opening. A number is kept for ``days``, and a tuple gives each day its own.

    The rule sets the other openings, and takes over afterwards. No hours is the rule at once.
    """

    hours: Mapping[str, float | tuple[float, ...]]
    days: int = 1

    def by_day(self, opening: str) -> tuple[float, ...]:
        hours = self.hours.get(opening, ())
        return hours if isinstance(hours, tuple) else (hours,) * self.days


@frozen(kw_only=True)
class Summary:
    """Where one stock ends under one plan."""

    # The escapement, of which 80% are from low to high:
    low: float
    lower_quartile: float
    median: float
    upper_quartile: float
    high: float
    # The median ends of the goal range, and the chances against it. All are NaN without a goal.
    goal_lower: float = np.nan
    goal_upper: float = np.nan
    below: float = np.nan
    within: float = np.nan
    above: float = np.nan
    # The catch:
    mean_catch: float
    median_catch: float


@frozen(eq=False)
class PlanResult:
    """What one plan does to a sample of futures."""

    outcome: Outcome  # Of all stocks, with a replicate for each future. It has no accounts.

    @property
    def futures(self) -> int:
        return int(self.outcome.run.shape[-1])

    def summary(self, stock: int) -> Summary:
        fish, catch = self.outcome.escapement[stock], self.outcome.catch[stock]
        low, first, median, third, high = np.quantile(fish, [0.1, 0.25, 0.5, 0.75, 0.9]).tolist()
        summary = Summary(
            low=low,
            lower_quartile=first,
            median=median,
            upper_quartile=third,
            high=high,
            mean_catch=float(catch.mean()),
            median_catch=float(np.median(catch)),
        )
        lower, upper = self.outcome.lower[stock], self.outcome.upper[stock]
        if not upper.any():
            return summary
        return evolve(
            summary,
            goal_lower=float(np.median(lower)),
            goal_upper=float(np.median(upper)),
            below=float(np.mean(fish < lower)),
            within=float(np.mean((lower <= fish) & (fish <= upper))),
            above=float(np.mean(fish > upper)),
        )


Trial = tuple[Futures, Plan]


def try_plans(trials: Sequence[Trial]) -> Steps[list[PlanResult]]:
    """Run every trial in one batch. Their futures may be of different mornings of one season."""
    latest = max((futures for futures, _ in trials), key=lambda futures: futures.day)
    everything = evolve(latest, nature=joined([futures.nature for futures, _ in trials]))
    stepper = everything.stepper([*latest.past, *_announcements(trials, latest.past)])
    yield from run_to(stepper, latest.fishery.season.fishing_days)

    outcome, results, width = stepper.finish(), [], latest.nature.width
    for number, (futures, _) in enumerate(trials):
        own = outcome.map(itemgetter((..., slice(number * width, (number + 1) * width))))
        escapement, catch = own.escapement + futures.shortfall, own.catch - futures.shortfall
        own = evolve(own, escapement=escapement, catch=catch)
        results.append(PlanResult(own.with_all_stocks(latest.fishery)))
    return results


def _announcements(trials: Sequence[Trial], past: Sequence[Action]) -> Iterator[Action]:
    """The managers' hours in every trial: those of the past before its morning, then its plan's."""
    fishery, width = trials[0][0].fishery, trials[0][0].nature.width
    layout, days = layout_of(fishery), fishery.season.fishing_days
    mornings = np.array([futures.day for futures, _ in trials])
    announced = {(action.day, action.seat): action.values for action in past}
    for district in layout.districts:
        seat, openings = seat_name(MANAGER.name, district), layout.openings_in(district)
        hours = np.full((days, len(openings), len(trials)), np.nan)  # NaN is left to the rule.
        for column, (futures, plan) in enumerate(trials):
            for row, opening in enumerate(openings):
                for day, each in enumerate(plan.by_day(opening), start=futures.day):
                    if 0 <= day < days:
                        hours[day, row, column] = each
        for day in range(max(mornings.min(), 0), days):
            if (is_past := day < mornings).any():
                hours[day][:, is_past] = [[announced[day, seat][name]] for name in openings]
            if (day, seat) in announced or not np.isnan(hours[day]).all():
                values = dict(zip(openings, hours[day].repeat(width, axis=-1), strict=True))
                yield Action(day, seat, "player", values, settled=is_past.repeat(width))
