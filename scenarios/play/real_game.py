"""Games on real seasons: from today's counts, or beside the manager of a finished year."""

import datetime as dt

import numpy as np
from attrs import evolve

from bristolbay.agents.bay import RuleSet
from bristolbay.scenarios.config.scenario import Scenario
from bristolbay.scenarios.futures.fitted import fit_futures
from bristolbay.scenarios.play.game import Game, RealManager, Terms
from bristolbay.scenarios.real.history import History
from bristolbay.scenarios.real.tables import SeasonTables
from bristolbay.scenarios.real.to_date import SeasonToDate
from bristolbay.scenarios.season import SeasonSetup
from bristolbay.world.calendar import spoken
from bristolbay.world.errors import InputError


def game_from_today(
    season: SeasonToDate, scenario: Scenario, rule_set: RuleSet, terms: Terms, seed: int
) -> Game:
    """It waits on the morning after the last counts, on one future that fits them."""
    today, yesterday = season.date(season.day), season.date(season.day) - dt.timedelta(1)
    if not season.has_a_future:
        raise InputError(f"--as-of: the season is over by {spoken(today)}; give an earlier date")
    # A saved game holds only managers' decisions, so the boats go where their own rule sends them.
    futures = fit_futures(
        evolve(season, permits={}).morning, scenario, season.year, rule_set, seed, 1
    )
    brief = f"You take over on {spoken(today)}."
    notes = (
        f"The counts and catches to {spoken(yesterday)} are the real ones, with gaps filled in. "
        "The later fish are one future that fits them. Boats, other species, genetics, and any "
        "hours, index or river tests that the folder lacks are simulated.",
    )
    if not season.has_catch.all():
        brief += (
            " Where the folder has no catch, this game's run is only the count. Your nets fish it "
            "again, so its chances are not the real river's."
        )
    settled = max(season.day - scenario.management.notice_days, 0)
    title = f"{season.year} from {spoken(today)}, future {seed}"
    terms = evolve(terms, real_days=settled, title=title, brief=brief)
    setup = SeasonSetup(
        scenario,
        scenario.strategy,
        futures.nature,
        season.year,
        seed,
        notes,
        dated=True,
        real_morning=season.morning,
    )
    game = Game(setup, rule_set, terms, futures.past, day=settled)
    while game.day < season.day:  # Today's openings were announced already: by the rule.
        game.play({}, "quiet")
    return game


def real_manager(history: History, year: int) -> RealManager:
    """What came of a year's real openings, as far as the counts say."""
    tables, real = history.tables, history.season(year)
    counted = {
        name: daily
        for name, daily in zip(tables.fishery.stocks, real.counted, strict=True)
        if daily.sum() > 0
    }
    return RealManager(
        escapement={name: float(daily.sum()) for name, daily in counted.items()},
        catch={
            district: tables.catch[district, year].total
            for district in tables.fishery.districts
            if (district, year) in tables.catch
        },
        closed_days=_closed_days(tables, year),
        daily_counts={
            name: tuple(map(round, np.trim_zeros(daily, "b").tolist()))
            for name, daily in counted.items()
        },
    )


def _closed_days(tables: SeasonTables, year: int) -> dict[str, int]:
    try:
        by_gear = tables.hours(year)
    except InputError:  # The game itself needs no hours, so a faulty table does not stop it.
        return {}
    if not by_gear:
        return {}
    hours, core = np.fmax.reduce([*by_gear.values()]), tables.fishery.season.core
    unfished = tables.daily_catch(year)[:, : hours.shape[1]] == 0
    closed = np.where(np.isnan(hours), unfished, hours == 0)[:, core.start : core.stop]
    return dict(zip(tables.fishery.districts, closed.sum(axis=1).tolist(), strict=True))
