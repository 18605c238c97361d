"""A scenario for any river, built from its daily counts and a few stated assumptions."""

import datetime as dt
from collections.abc import Mapping, Sequence
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from attrs import evolve

from bristolbay.analysis.goals.ranges import GoalRange
from bristolbay.analysis.reporting.words import listed, plural
from bristolbay.scenarios.config.scenario import Scenario, from_tables, load_scenario
from bristolbay.scenarios.real.compilation import is_compilation
from bristolbay.scenarios.real.history import History
from bristolbay.world.arrays import Array
from bristolbay.world.arrivals import quantile_days
from bristolbay.world.calendar import spoken
from bristolbay.world.errors import InputError, as_list, choose
from bristolbay.world.io.files import user_path
from bristolbay.world.io.tables.daily import Counts, read_counts
from bristolbay.world.io.tables.names import match_names
from bristolbay.world.io.tables.options import TableOptions
from bristolbay.world.io.tables.table import spans

STRATEGY = "current"
DAYS_FISHED, DAYS_TO_TOWER, DAILY_RATE = 2, 2, 0.6
MARGIN = 7  # Days of season before the earliest runs and after the latest.
ENOUGH_SEASONS = 5  # To estimate how much seasons differ.
STILL_RUNNING = 0.3  # The last three days' fish, as a share of the best three days'.
NORMAL_80_WIDTH = 2.563  # In standard deviations.
NEW_YEAR = dt.date(2001, 1, 1)
GOAL_UNUSED = (
    "--goal is for a scenario that is built from the counts; change another's goals with "
    "--set strategies.NAME.goals.RIVER.lower=FISH, and .upper"
)


def scenario_for(
    counts: str | Path,
    preset: str,
    goal: str | Sequence[str] | None = None,
    read: Sequence[str] | Mapping[str, object] | None = None,
    period: str | None = None,
    as_of: dt.date | None = None,
    in_season: bool = False,
) -> Scenario:
    """The preset if the counts are of its rivers, and otherwise one built from them.

    ``in_season`` keeps the latest season out of the estimates, since it is to be forecast.
    """
    bay = load_scenario(preset)
    if is_compilation(counts):
        if goal:
            raise InputError(GOAL_UNUSED)
        return bay
    tables = read_counts(counts, evolve(TableOptions.parse(read), until=as_of))
    matches = match_names(tables.escapement.frame["place"].unique(), bay.stocks)
    known = sum(map(bool, matches.values()))
    if goal and known > len(bay.stocks) / 2:
        raise InputError(GOAL_UNUSED)
    # A lone file of a river or two is taken on its own, even if the bay has rivers of those names.
    if known > len(bay.stocks) / 2 or (known and not goal and user_path(counts).is_dir()):
        return bay
    rows = tables.escapement.frame.query("count > 0")
    if rows.empty:
        raise InputError(f"{counts}: has no fish, from which to learn the run's size and timing")
    districts = _districts(tables, list(rows["place"].unique()))
    draft = _draft(rows, districts)
    history = History(from_tables(draft, str(counts)), counts, read, as_of)
    years = _past_seasons(history, period, as_of, in_season)
    counted = np.nansum(history.escapements(years), axis=1)
    if counted.any() and not counted.all():  # A river without a past is left out, with a note.
        districts = dict(compress(districts.items(), counted))
        draft = _draft(rows[rows["place"].isin(districts)], districts)
        history = History(from_tables(draft, str(counts)), counts, read, as_of)
        years = _past_seasons(history, period, as_of, in_season)
    return from_tables(_estimated(draft, history, years, goal), str(counts))


def _districts(tables: Counts, rivers: list[str]) -> dict[str, str]:
    """Where each river's fish are caught."""
    if not tables.catch:
        return {river: river for river in rivers}
    places = list(tables.catch.frame["place"].unique())
    if len(places) == 1:
        return dict.fromkeys(rivers, places[0])
    matches = match_names(rivers, places)
    if set(places) - set(matches.values()):
        raise InputError(
            f"{tables.catch.source}: does not say whose fish {listed(places)} catch. Add them up "
            "as one district, name each for its river, or describe them in a scenario file"
        )
    return {river: matches[river] or river for river in rivers}


def _draft(rows: pd.DataFrame, districts: Mapping[str, str]) -> dict[str, Any]:
    """A scenario's tables with a season that holds the counts, and rough runs."""
    # The year is a circle, since a run may span the new year. It is cut opposite the run.
    turns = np.exp(2j * np.pi * rows["date"].dt.day_of_year.to_numpy() / 365)
    cut = round(np.angle(turns @ rows["count"].to_numpy()) * 365 / (2 * np.pi)) - 182
    shifted = (rows["date"] - pd.Timedelta(days=cut)).dt
    rows = rows.assign(year=shifted.year, day=shifted.day_of_year - 1 - DAYS_FISHED - DAYS_TO_TOWER)
    seasons = rows.groupby(["place", "year"])["count"]
    passed = seasons.cumsum() / seasons.transform("sum")

    def day_of(share: float) -> "pd.Series[int]":
        return rows[passed >= share].groupby(["place", "year"])["day"].min()

    first = int(day_of(0.01).groupby("place").quantile(0.1, "lower").min()) - MARGIN
    last = int(day_of(0.99).groupby("place").quantile(0.9, "higher").max()) + MARGIN
    first, last = max(first, 0), min(last, 360)
    early, middle, late = (
        day_of(share).groupby("place").median().clip(first, last) for share in (0.1, 0.5, 0.9)
    )

    def date(day: float) -> str:
        return f"{NEW_YEAR + dt.timedelta((cut + int(day)) % 365):%m-%d}"

    areas: dict[str, dict[str, Any]] = {}
    for river, district in districts.items():
        area = areas.setdefault(district, {"district": district, "rates": {}, "opens_for": []})
        area["rates"][river] = DAILY_RATE
        area["opens_for"].append(river)
    return {
        "name": listed(districts) if len(districts) <= 3 else plural(len(districts), "river"),
        "strategy": STRATEGY,
        "strategies": {STRATEGY: {}},
        "season": {
            "first_day": date(first),
            "days": last - first + 1,
            "days_in_district": DAYS_FISHED,
            "core_from": date(early.min()),
            "core_to": date(late.max()),
        },
        "errors": {"processing_limits": False},
        "processors": {"Buyers": {}},
        "areas": areas,
        "stocks": {
            river: {
                "district": district,
                "days_to_tower": DAYS_TO_TOWER,
                "typical_run": float(seasons.sum()[river].median()),
                "timing": {
                    "peak": float(middle[river] - first),
                    "spread": _spread(late[river] - early[river]),
                },
            }
            for river, district in districts.items()
        },
    }


def _spread(days_for_80_percent: float) -> float:
    return round(float(np.clip(days_for_80_percent / NORMAL_80_WIDTH, 0.5, 120)), 1)


def _past_seasons(
    history: History, period: str | None, as_of: dt.date | None, in_season: bool
) -> list[int]:
    tables, latest = history.tables, history.years[-1]
    rows = tables.dated(tables.counts.escapement.frame.query("count > 0"))
    by_day = rows[rows["year"] == latest].groupby("day")["count"].sum().rolling(3, 1).sum()
    running = by_day.empty or by_day.iloc[-1] > STILL_RUNNING * by_day.max()
    left_out = latest if running and tables.options.seasons != "all" else None
    if len(history.years) > 1 and in_season:
        left_out, _ = tables.year_and_day(as_of or rows["date"].max())
    years = [] if history.years == [left_out] else history.period(period)
    if not (years := [year for year in years if year != left_out]):
        raise InputError(
            f"{history.folder}: has no whole season before that of {left_out}, from which to learn "
            "the run's size and timing. Add an earlier year's rows, or state them in a scenario "
            "file, starting from `bristolbay scenario two-rivers`"
        )
    return years


def _estimated(
    draft: dict[str, Any], history: History, years: list[int], goal: str | Sequence[str] | None
) -> dict[str, Any]:
    """The draft, with each river's run, timing and goal, and notes on where they came from."""
    tables, season = history.tables, history.tables.fishery.season
    entries, given = history.arrivals(years)[0], _given_goals(goal, list(draft["stocks"]))
    counted = history.escapements(years)
    in_folder, goals, notes = tables.goals(history.years[-1]), {}, []
    for row, (name, stock) in enumerate(draft["stocks"].items()):
        if not (own := np.flatnonzero(counted[row] > 0)).size:
            raise InputError(f"{history.folder}: has no whole season of {name} to learn from")
        with_catch = [n for n in own if not tables.lacks_catch(years[n])]
        own = np.array(with_catch or own)
        fish = entries[row : row + 1, :, own]
        early, middle, late = (quantile_days(fish, share)[0] + 0.5 for share in (0.1, 0.5, 0.9))
        logs, peak = np.log(fish[0].sum(axis=0)), round(float(middle.mean()), 1)
        stock["typical_run"] = float(f"{np.exp(logs.mean()):.3g}")
        stock["timing"] = {"peak": max(peak, 0), "spread": _spread((late - early).mean())}
        if len(own) >= ENOUGH_SEASONS:
            stock["run_sd"] = round(min(float(logs.std(ddof=1)), 3), 2)
            stock["timing"]["peak_sd"] = round(min(float(middle.std(ddof=1)), 60), 1)
        halfway = spoken(season.date(round(peak) + DAYS_FISHED + DAYS_TO_TOWER))
        notes.append(
            f"Estimated for {name}, from {spans([years[n] for n in own])}: a typical "
            f"{'run' if with_catch else 'count'} of {stock['typical_run']:,.0f}, half of it at the "
            f"counter by {halfway}. How much seasons differ is "
            + ("estimated too." if "run_sd" in stock else "assumed, as there are so few.")
        )
        goals[name], assumed = _goal(given.get(name), in_folder[:2, row], counted[row, own])
        if assumed:
            notes.append(f"Assumed for {name}: {assumed}. Give the real one with --goal.")
    if not (tables.counts.catch or tables.counts.runs):
        notes.append(
            "Assumed: the run is only the count, as no catch is given. If these fish are fished "
            "before they are counted, put this file and one of daily catch in a folder."
        )
    notes.append(
        f"Assumed: fish are open to the nets for {DAYS_FISHED} days, and are counted "
        f"{DAYS_TO_TOWER} days later; a day's fishing takes {DAILY_RATE:.0%} of them; buyers take "
        "every fish; and daily pulses and errors are as large as in Bristol Bay."
    )
    return draft | {
        "notes": notes,
        "study": {"first_year": years[-1] + 1},
        "strategies": {STRATEGY: {"goals": goals}},
    }


def _given_goals(goal: str | Sequence[str] | None, rivers: list[str]) -> dict[str, GoalRange]:
    goals = {}
    for text in as_list(goal):
        name, _, bounds = text.rpartition("=")
        if not name and len(rivers) > 1:
            raise InputError(f'--goal must name its river, as in --goal "{rivers[0]}={bounds}"')
        goals[choose("river", name or rivers[0], rivers)] = GoalRange.parse(bounds)
    return goals


def _goal(given: GoalRange | None, in_folder: Array, counts: Array) -> tuple[dict[str, float], str]:
    """A river's goal, and what was assumed of it."""
    assumed = ""
    if given and given.bounded:
        goal = given
    elif given:
        goal = GoalRange(given.lower, 2 * given.lower)
        assumed = f"a goal of {goal}, whose upper end is twice its lower"
    elif not np.isnan(in_folder).any():
        goal = GoalRange(*in_folder.tolist())
    else:
        middle = float(np.median(counts))
        lower, upper = np.quantile(counts, [0.25, 0.75]).tolist()
        goal = GoalRange(min(lower, 0.8 * middle), max(upper, 1.2 * middle)).rounded()
        assumed = f"a goal of {goal}, which is only the middle of its past counts"
    return {"lower": goal.lower, "upper": goal.upper}, assumed
