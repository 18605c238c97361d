"""Plans for the next days, each tried on the same futures of a real season."""

from collections.abc import Mapping, Sequence
from itertools import compress

import numpy as np
import pandas as pd
from attrs import asdict, evolve

from bristolbay.scenarios.futures.plans import Plan, PlanResult, try_plans
from bristolbay.scenarios.futures.sample import Futures, completed
from bristolbay.scenarios.real.to_date import SeasonToDate
from bristolbay.world.errors import InputError, choose, require_once
from bristolbay.world.layout import Layout

PlanLike = str | float | Mapping[str, float | Sequence[float]]
USUAL_PLANS = (0, 12, 24)
MOST_PLANS = 12
THE_RULE = "the rule"
AS_USUAL = "fishing as usual"  # The only plan of a folder without a catch.
RENAMED = {"low": "lower", "high": "upper", "mean_catch": "catch"}
COLUMNS = ["plan", "stock", "below", "within", "above", "median", "lower", "upper"]
COLUMNS += ["goal_lower", "goal_upper", "catch", "days_on_limits"]
WHOLE_FISH = ("median", "lower", "upper", "catch")


def parse_plans(
    layout: Layout, plans: PlanLike | Sequence[PlanLike] | None, days: int
) -> dict[str, Plan]:
    """The rule alone, and then those given or the usual ones, by name."""
    given = [plans] if isinstance(plans, str | int | float | Mapping) else plans or USUAL_PLANS
    if len(given) > MOST_PLANS:
        raise InputError(f"--plan: give at most {MOST_PLANS} plans, not {len(given)}")
    return {THE_RULE: Plan({})} | dict(parse_plan(layout, plan, days) for plan in given)


def parse_plan(layout: Layout, plan: PlanLike, days: int) -> tuple[str, Plan]:
    """``12``, ``"Inlet=12,Cape=0"``, ``"Inlet=0/12/24"`` or the same as a mapping; and its name."""
    if isinstance(plan, Mapping):
        texts = {name: "/".join(map(str, np.ravel(hours))) for name, hours in plan.items()}
        plan = ",".join(f"{name}={text}" for name, text in texts.items())
    parts, meanings = [part.rpartition("=") for part in str(plan).split(",")], _meanings(layout)
    try:
        names = [choose("place", name.strip(), meanings) if name else "" for name, _, _ in parts]
        require_once("place", [name or "everywhere" for name in names])
        texts = dict(zip(names, [text for _, _, text in parts], strict=True))
        meant = {name: meanings.get(name) or _everywhere(layout) for name in names}
        hours = {}
        # The narrowest name has the last word, as in "12,Inlet=0".
        for name in sorted(names, key=lambda name: -len(meant[name])):
            by_day = _hours(texts[name], days)
            for opening, is_open in meant[name].items():
                hours[opening] = by_day if is_open else (0.0,) * len(by_day)
    except InputError as error:
        raise InputError(f"--plan {plan!r:.60}: {error}") from None
    said = []
    for name, text in texts.items():
        amounts = "/".join(f"{each:g}" for each in _hours(text, 1))
        said.append(f"{name} closed" if amounts == "0" else f"{name} {amounts} h")
    return ", ".join(map(str.strip, said)), Plan(hours)


def _hours(text: str, days: int) -> tuple[float, ...]:
    try:
        hours = tuple(float(each) for each in text.split("/"))
    except ValueError:
        hours = ()
    if not hours or not all(0 <= each <= 24 for each in hours):
        raise InputError(f"hours must be from 0 to 24, as in 12 or 0/12/24, not {text!r:.40}")
    return hours if hours[1:] else hours * days


def _meanings(layout: Layout) -> dict[str, dict[str, bool]]:
    """The openings that each name sets, and whether they get its hours or are closed.

    A district's hours are for its ordinary areas, and close its special ones.
    """
    meanings = {name: {name: True} for name in layout.openings}
    for area in layout.areas:
        meanings[area] = {name: True for name, its in layout.openings.items() if its == area}
    for district in layout.districts:
        for gear in ["", *(f" {gear}" for gear in layout.fishery.gears)]:
            meanings[district + gear] = {
                name: not layout.areas[layout.openings[name]].when_behind
                for name in layout.openings_in(district)
                if name.endswith(gear)
            }
    return meanings


def _everywhere(layout: Layout) -> dict[str, bool]:
    return {name: not layout.areas[area].when_behind for name, area in layout.openings.items()}


def as_counted(season: SeasonToDate, futures: Futures) -> Futures:
    """Where the folder has no catch, the run is the count: its fish are past the nets already."""
    assert futures.nature.catchability is not None
    catchability = futures.nature.catchability * season.has_catch[:, None, None]
    return evolve(futures, nature=evolve(futures.nature, catchability=catchability))


def chances_of(season: SeasonToDate, futures: Futures, plans: Mapping[str, Plan]) -> pd.DataFrame:
    """By plan and stock: the goal, the chances against it, and the escapement with its range."""
    results = completed(try_plans([(futures, plan) for plan in plans.values()]))
    names = list(season.layout.fishery.all_stocks)
    shown = [*compress(season.layout.stocks, season.has_counts), *season.layout.fishery.bycatch]
    rows = []
    for name, result in zip(plans, results, strict=True):
        result = _with_real_goals(result, season, futures)
        whole = {"plan": name, "days_on_limits": result.outcome.days_on_limits.mean()}
        for stock in shown:
            rows.append({**whole, "stock": stock, **asdict(result.summary(names.index(stock)))})
    table = pd.DataFrame(rows).rename(columns=RENAMED).reindex(columns=COLUMNS)
    return table.replace(np.inf, np.nan).round(dict.fromkeys(WHOLE_FISH, 0))


def _with_real_goals(result: PlanResult, season: SeasonToDate, futures: Futures) -> PlanResult:
    """With the folder's goals for stocks that are not managed, and for the other species."""
    outcome = result.outcome
    ends, main = np.array([outcome.lower, outcome.upper]), len(season.layout.stocks)
    if futures.strategies[0].real_goals:
        own, others, real = ends[:, :main], ends[:, main:], season.bycatch_goals[..., None]
        own[:] = np.where(own[1] > 0, own, np.nan_to_num(season.goals)[..., None])
        others[:] = np.where(real > 0, real, others)
    lower, upper = ends
    is_least = (upper > 0) & (upper <= lower)  # A single number is a least escapement.
    return PlanResult(evolve(outcome, lower=lower, upper=np.where(is_least, np.inf, upper)))
