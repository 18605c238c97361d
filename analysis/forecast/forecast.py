"""A real season's run, from its counts to date, and what some plans would do to its rivers."""

import datetime as dt
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
from attrs import frozen

from bristolbay.agents.bay import RuleSet
from bristolbay.agents.estimation.past_seasons import places_of
from bristolbay.analysis.forecast.caveats import Caveats, remarks_on, warnings_of
from bristolbay.analysis.forecast.doubts import doubts_about
from bristolbay.analysis.forecast.methods import NORMAL_80
from bristolbay.analysis.forecast.plans import (
    AS_USUAL,
    THE_RULE,
    PlanLike,
    as_counted,
    chances_of,
    parse_plans,
)
from bristolbay.analysis.forecast.report import forecast_report
from bristolbay.analysis.forecast.tables import TABLES, ForecastTables
from bristolbay.analysis.forecast.this_morning import kept_up, rules_hours
from bristolbay.analysis.reporting.report import Report
from bristolbay.analysis.reporting.result import Result
from bristolbay.analysis.reporting.tables import csv_files
from bristolbay.scenarios.config.rule_loading import RuleLike, load_rules
from bristolbay.scenarios.config.scenario import ScenarioLike, load_scenario
from bristolbay.scenarios.futures.fitted import fit_futures, for_a_real_season
from bristolbay.scenarios.futures.plans import Plan
from bristolbay.scenarios.futures.sample import FUTURES_OF_A_REAL_MORNING, Futures, sample_size
from bristolbay.scenarios.play.game import WHOLE_BAY, Terms, districts_for, stocks_with_goals
from bristolbay.scenarios.play.real_game import game_from_today
from bristolbay.scenarios.play.saved_game import game_text
from bristolbay.scenarios.real.to_date import SeasonToDate, read_to_date
from bristolbay.world import limits
from bristolbay.world.layout import beliefs_of

PLAN_DAYS = 3
UNBOUGHT = 0.05  # A share of the real catch that is worth a warning.
RANGE = np.array([0, -NORMAL_80, NORMAL_80])


@frozen(eq=False, repr=False, slots=False, kw_only=True)
class RunForecast(ForecastTables, Result):
    _caveats: Caveats
    _rule_set: RuleSet
    _rule: RuleLike | None
    _as_of: dt.date
    _days: int
    _seed: int

    def _about(self) -> Mapping[str, object]:
        return {
            "command": "forecast",
            "scenario": self._archive.scenario.name,
            "as of": self._as_of.isoformat(),
            "rule": self._rule_set.name,
            "seed": self._seed,
        }

    def _files(self) -> Mapping[str, pd.DataFrame | str]:
        tables = csv_files(self, TABLES)
        return {**tables, **({"game.json": self._game} if self._game else {})}

    @cached_property
    def _game(self) -> str:
        """The whole bay from tomorrow morning, as a saved game."""
        scenario = self._archive.scenario
        rule = self._rule if isinstance(self._rule, str) else None
        if self.plans.empty or not stocks_with_goals(
            scenario, scenario.strategy, scenario.districts
        ):
            return ""
        terms = Terms(districts=districts_for(scenario, scenario.strategy, WHOLE_BAY), rule=rule)
        return game_text(game_from_today(self._season, scenario, self._rule_set, terms, self._seed))

    def _report(self) -> Report:
        rule = self._rule_set.name
        return forecast_report(self, self._season, self._caveats, self._as_of, self._days, rule)


def forecast(
    scenario: ScenarioLike = "modern",
    *,
    counts: str | Path,
    as_of: str | dt.date | None = None,
    plans: PlanLike | Sequence[PlanLike] | None = None,
    days: int = PLAN_DAYS,
    strategy: str | None = None,
    rule: RuleLike | None = None,
    read: Sequence[str] | Mapping[str, object] | None = None,
    seed: int = 1,
) -> RunForecast:
    """Estimate the run from a folder of counts up to ``as_of``, and try ``plans`` for some days."""
    scenario = for_a_real_season(load_scenario(scenario), strategy)
    limits.require_within("days", days, 1, scenario.season.fishing_days)
    rule_set = load_rules(scenario, rule)
    tried = parse_plans(beliefs_of(scenario), plans, days)
    archive, date = read_to_date(scenario, counts, as_of, read)
    season = archive.to_date(date)
    warnings = warnings_of(season)
    chances, hours, kept = pd.DataFrame(), pd.DataFrame(), pd.DataFrame()
    if season.has_a_future:
        width = sample_size(rule_set, FUTURES_OF_A_REAL_MORNING)
        futures = fit_futures(season.morning, scenario, season.year, rule_set, seed, width)
        chances, hours, kept = _plans(season, as_counted(season, futures), tried)
        if futures.unbought > UNBOUGHT:
            warnings.append(
                f"The scenario's boats and plants could not have landed {futures.unbought:.0%} of "
                "the real catch so far, so the plans may let too many fish through."
            )
    remarks = [*(scenario.notes or ()), *remarks_on(season)]
    doubts, reading = doubts_about(season), archive.notes(season.year)
    places, first_stock = _by_place(season), 1 + len(scenario.districts)
    whole, stocks = (
        rows[rows["upper"] > 0].reset_index(drop=True)
        for rows in (places[:first_stock], places[first_stock:])
    )
    return RunForecast(
        forecast=whole,
        stocks=stocks.rename(columns={"place": "stock"}),
        sources=_sources(season).query("place in @whole.place").reset_index(drop=True),
        by_day=_by_day(season).query("place in @whole.place").reset_index(drop=True),
        plans=chances,
        hours=hours,
        kept_up=kept,
        notes=[*doubts, *warnings, *remarks, *reading],
        caveats=Caveats(doubts, warnings, remarks, reading),
        season=season,
        archive=archive,
        rule_set=rule_set,
        rule=rule,
        as_of=date,
        days=days,
        seed=seed,
    )


def _plans(
    season: SeasonToDate, futures: Futures, tried: Mapping[str, Plan]
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The chances under the plans that were asked for; the rule's hours; and those kept up."""
    if not season.has_catch.any():
        return chances_of(season, futures, {AS_USUAL: Plan({})}), pd.DataFrame(), pd.DataFrame()
    hours = rules_hours(season, futures)
    kept = kept_up(season, hours)
    chances = chances_of(season, futures, {**tried, **kept})
    asked = chances[chances["plan"].isin(tried)]
    return asked, hours, chances[chances["plan"].isin([THE_RULE, *kept])].reset_index(drop=True)


def _by_place(season: SeasonToDate) -> pd.DataFrame:
    estimate = season.estimate
    run = estimate.run(RANGE).round()
    layout = season.layout
    for stock, district in enumerate(layout.home):
        if layout.home.count(district) == 1:
            run[1 + len(layout.districts) + stock] = run[1 + district]
    late = season.days_late(RANGE).round(1) + 0  # Adding 0 turns -0.0 into 0.0.
    return pd.DataFrame(
        {
            "place": [place.name for place in places_of(season.layout)],
            **dict(zip(["median", "lower", "upper"], run.T, strict=True)),
            "seen": estimate.seen[:, 0].round(),
            "preseason": estimate.preseason[:, 0].round(),
            **dict(zip(["days_late", "days_late_lower", "days_late_upper"], late.T, strict=True)),
        }
    )


def _sources(season: SeasonToDate) -> pd.DataFrame:
    names, sources = ["all", *season.layout.districts], season.estimator.sources
    steps = {"forecast": season.estimate.preseason, "past errors": season.estimate.expected}
    steps |= {s: season.estimate_from(sources[: n + 1]).run() for n, s in enumerate(sources)}
    runs = np.hstack([*steps.values()])[: len(names)].round()
    rows = pd.MultiIndex.from_product([names, [*steps]], names=["place", "source"])
    moved = np.diff(runs, prepend=np.nan)
    return pd.DataFrame({"median": runs.ravel(), "moved": moved.ravel()}, rows).reset_index()


def _by_day(season: SeasonToDate) -> pd.DataFrame:
    names, days = ["all", *season.layout.districts], range(season.day + 1)
    estimates = [season.earlier(day).estimate for day in days]
    amounts = [np.hstack([each.run(RANGE), each.seen])[: len(names)] for each in estimates]
    dates = [pd.Timestamp(season.date(day - 1)) for day in days]
    rows = pd.MultiIndex.from_product([dates, names], names=["date", "place"])
    columns = ["median", "lower", "upper", "seen"]
    return pd.DataFrame(np.vstack(amounts).round(), rows, columns).reset_index()
