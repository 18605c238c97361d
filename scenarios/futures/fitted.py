"""Futures of a real season: simulated seasons whose past is the real one.

The fish that no report has seen are drawn from the estimate. The days so far are rebuilt from
them and from the real catch and counts, and the agents are then run through those days.
"""

from itertools import cycle

import numpy as np
from attrs import evolve

from bristolbay.agents.bay import RuleSet
from bristolbay.agents.decisions.roles import seat_name
from bristolbay.agents.estimation.past_seasons import ordinary_mortality, usual_effort
from bristolbay.agents.estimation.reconstruction import reconstruct
from bristolbay.agents.estimation.run_size import SMALL, FishToCome
from bristolbay.agents.manager import MANAGER
from bristolbay.agents.messages import CatchReport
from bristolbay.scenarios.config.scenario import Scenario, full_strategy, strategy_names
from bristolbay.scenarios.futures.real_morning import RealMorning
from bristolbay.scenarios.futures.sample import Futures
from bristolbay.scenarios.stepper import Action, Stepper
from bristolbay.world.arrays import Array, ratio
from bristolbay.world.arrivals import daily_shares
from bristolbay.world.ensembles import PAST_YEARS
from bristolbay.world.fishery import GENETICS_DAYS, Conditions, Fishery
from bristolbay.world.layout import beliefs_of, layout_of
from bristolbay.world.nature import (
    BYCATCH,
    Luck,
    Nature,
    draw_luck,
    random_runs,
    random_timing,
    with_bycatch,
    with_errors,
)
from bristolbay.world.streams import Streams

LATENESS = np.arange(-20.0, 20.5)  # The days late among which a future's timing is found.
LEAST_TO_COME = 0.2  # Of a district's rest, however many fish are drawn for its rivers.
LEAST_SURVIVING = 0.005  # Of a day's catch, where the towers saw none.
LEVEL_DAYS = 5  # With real hours on this many days, they weigh as much as the scenario's nets.


def for_a_real_season(scenario: Scenario, strategy: str | None) -> Scenario:
    """The scenario with nets and towers that vary, and with the strategy as its own.

    Unless a strategy is named, the folder's goals replace the scenario's.
    """
    name = strategy_names(scenario, strategy, study=False)[0]
    goals = scenario.strategies[name]
    return evolve(
        scenario,
        strategy=name,
        strategies={
            **scenario.strategies,
            name: goals if strategy else evolve(goals, real_goals=True),
        },
        errors=evolve(scenario.errors, catchability=True, count_error=True, run_size=True),
        conditions=Conditions(),
    )


def fit_futures(
    real: RealMorning, scenario: Scenario, year: int, rule_set: RuleSet, seed: int, width: int
) -> Futures:
    """``scenario`` is one that ``for_a_real_season`` gave."""
    today, layout, streams = real.day, layout_of(scenario), Streams(seed, range(width))
    luck, catch = draw_luck(scenario, streams, year), real.catch
    normals = streams.normal("futures", year, len(real.correlation))
    alive, days_late = _unfished(real, scenario, luck, normals)
    by_stock = with_errors(scenario, luck, alive, days_late, alive.sum(axis=1)).stock_catchability
    by_stock = np.ones_like(days_late) if by_stock is None else by_stock
    entries, effort = reconstruct(layout, alive, catch[..., None], by_stock)
    hours, is_real = _hours(real, scenario, effort)

    nature = with_errors(scenario, luck, entries, days_late, entries.sum(axis=1))
    if scenario.bycatch:
        runs = _bycatch_runs(scenario, luck, real.bycatch_forecast)
        nature = with_bycatch(scenario, luck, nature, runs)
    catchability = _catchability(scenario, luck, effort, hours, is_real * catch)
    nature = evolve(_with_real_news(nature, real, scenario, year), catchability=catchability)
    futures = Futures(
        fishery=scenario,
        nature=nature,
        strategies=[full_strategy(scenario, scenario.strategy)],
        rule_set=rule_set,
        year=year,
        past=_announcements(scenario, hours) + _moves(real, scenario),
        day=today - scenario.management.notice_days,
    )
    if not today:
        return futures

    # Boats and buyers make the nets differ from the usual ones. Correct for that, and then scale
    # each day's entries to the survivors wanted. What is still amiss is put down to the reports.
    wanted = np.einsum("ds,sn,dtn->stn", ordinary_mortality(layout), by_stock, effort)
    wanted = layout.by_home(wanted)
    catchability[:, :today] *= np.clip(ratio(wanted, _mortality(futures.replay(), today)), 0.2, 5)
    main = len(scenario.stocks)
    survivors, other_species = np.split(_survivors(futures.replay(), today), [main])
    if np.nansum(real.bycatch_counts) > 0:
        nature = _with_real_bycatch(nature, scenario, real.bycatch_counts, other_species)
        futures = evolve(futures, nature=nature)
    entries[:, :today] *= np.minimum(ratio(alive[:, :today], survivors), 100)
    survivors = _survivors(stepper := futures.replay(), today)[:main]
    landed = np.stack([each.fish for each in stepper.bay.public.news.all(CatchReport)], axis=1)
    nature = _reporting(nature, scenario, real.counts, survivors, ratio(catch[..., None], landed))
    nature = _with_real_river_tests(nature, scenario, real.in_river, survivors)
    return evolve(
        futures,
        nature=nature,
        shortfall=(alive[:, :today] - survivors).sum(axis=1),
        unbought=float(1 - ratio(landed.sum() / width + 1, catch.sum() + 1)),
    )


def _unfished(
    real: RealMorning, scenario: Scenario, luck: Luck, normals: Array
) -> tuple[Array, Array]:
    """Each day's entries less what has been caught of them so far, and how late each run is."""
    layout, catch, seen, today = beliefs_of(scenario), real.catch, real.seen[:, None], real.day
    home, first, stay = list(layout.home), len(layout.districts), scenario.season.days_in_district
    values, vectors = np.linalg.eigh(real.correlation)
    root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    unknowns = FishToCome(real.scale[:, None], real.centre[:, None], real.spread)
    rest, uncounted = np.split(unknowns.at(root @ normals), [len(seen)])
    runs = (seen + rest)[1 + first :]
    share = ratio(runs, layout.by_home(runs)[home])
    local = rest[1 : 1 + first] * ratio(rest[0], rest[1 : 1 + first].sum(axis=0))
    unreported = catch.sum(axis=1) - real.reported_catch
    to_come = local - layout.by_home(uncounted) - unreported[:, None]
    to_come = np.maximum(to_come, LEAST_TO_COME * local)

    gone = max(today - stay + 1, 0)  # The days whose entries have left the district.
    alive = np.zeros((len(home), scenario.season.days, len(share[0])))
    alive[:, :gone] = _past_the_district(real, layout.fishery, uncounted, gone)
    least = LEAST_SURVIVING * catch[:, :, None][home] * share[:, None]

    # The timing is the one at which the scenario's curve has as much of the run still to come.
    ones = np.ones((len(home), len(LATENESS)))
    left = daily_shares(scenario, LATENESS * ones, ones, None)[:, gone:].sum(axis=1)
    by_lateness = layout.by_home(left[..., None] * share[:, None])
    wanted = ratio(to_come, seen[1 : 1 + first] + local)
    days_late = LATENESS[np.abs(by_lateness - wanted[:, None]).argmin(axis=1)][home]
    drawn, stretch = random_timing(scenario, luck)
    days_late = np.where(wanted[home] > 0.95, drawn, days_late)  # It is too soon to tell.
    shape = daily_shares(scenario, days_late, stretch, luck.get("pulses")) * share[:, None]
    for day in range(gone, today):  # A day's fishing takes about half of those in the district.
        shape[:, : day + 1] *= np.where(catch[home, day] > 0, 0.5, 1)[:, None, None]
    scale = ratio(to_come, layout.by_home(shape[:, gone:].sum(axis=1)))[home]
    alive[:, gone:] = shape[:, gone:] * scale[:, None]
    alive[:, :today] = np.maximum(alive[:, :today], least)
    return alive, days_late


def _past_the_district(real: RealMorning, fishery: Fishery, uncounted: Array, gone: int) -> Array:
    """By stock and day of entry: its count, or its usual part of the fish that were not counted."""
    counts = real.counts
    fish = np.zeros((len(counts), gone, uncounted.shape[-1]))
    for row, stock in enumerate(fishery.stocks.values() if gone else ()):
        days = np.arange(real.day + stock.days_to_tower)
        entered = np.maximum(days - stock.days_to_tower - fishery.season.days_in_district + 1, 0)
        given = np.pad(counts[row], (0, stock.days_to_tower), constant_values=np.nan)
        usual = real.usual_counts[row, days] + 1e-12
        usual *= np.isnan(given)
        guessed = np.outer(ratio(usual, usual.sum()), uncounted[row])
        np.add.at(fish[row], entered, np.nan_to_num(given)[:, None] + guessed)
    return fish


def _hours(real: RealMorning, scenario: Scenario, effort: Array) -> tuple[Array, Array]:
    """By district, gear and day: the real hours, or else those that would take the real catch."""
    layout, needed = layout_of(scenario), np.median(effort, axis=-1)
    whole = np.arange(25.0)
    efforts = usual_effort(layout, np.tile(whole, (len(needed), 1, 1)))
    hours = np.ceil([np.interp(n, each, whole) for n, each in zip(needed, efforts, strict=True)])
    most = real.hours.max(axis=1)
    is_real = (most > 0) | ((most == 0) & (needed == 0))
    return np.where(is_real[:, None], real.hours, hours[:, None]), is_real


def _catchability(
    scenario: Scenario, luck: Luck, effort: Array, hours: Array, weight: Array
) -> Array:
    """As it must have been so far. Later days vary about the level that the real hours showed."""
    noise, normals = scenario.noise, luck["catchability"]
    usual = usual_effort(layout_of(scenario), hours)[..., None]
    so_far = np.where(usual > 0, ratio(effort, usual), 1)
    shown = ratio(*((each * weight[..., None]).sum(axis=1) for each in (effort, usual)))
    days = (weight > 0).sum(axis=1, keepdims=True)
    trust = days / (days + LEVEL_DAYS)
    level = trust * np.log(np.clip(shown, 0.2, 5))
    level = level + noise.catchability_seasonal * normals[:, 0]
    if noise.catchability_bay:  # The real hours have shown some of it already.
        level = level + np.sqrt(1 - trust) * noise.catchability_bay * luck["bay catchability"]
    daily = noise.catchability_daily
    catchability = np.exp(level[:, None] + daily * normals[:, 1:] - daily**2 / 2)
    catchability[:, : so_far.shape[1]] = so_far
    return np.asarray(catchability)


def _with_real_news(nature: Nature, real: RealMorning, scenario: Scenario, year: int) -> Nature:
    """The real forecast, goals and index, and reports without error."""

    def each(array: Array) -> Array:
        return np.repeat(array[..., None], nature.width, axis=-1)

    exact = np.ones((len(scenario.stocks), scenario.season.fishing_days, nature.width))
    nature = evolve(
        nature,
        forecast=each(real.forecast),
        count_error=exact,
        catch_error=None if nature.catch_error is None else np.ones_like(nature.catch_error),
        real_year=each(np.array(float(year))),
        real_goals=each(np.nan_to_num(real.goals)),
    )
    if nature.index is None:
        return nature
    index, days = nature.index.copy(), np.flatnonzero(real.index >= 0)
    index[days] = real.index[days, None]
    if (by_stock := nature.index_by_stock) is not None:
        sampled = index[: by_stock.shape[1] * GENETICS_DAYS]
        samples = sampled.reshape(-1, GENETICS_DAYS, nature.width)
        by_stock = by_stock * ratio(samples.sum(axis=1), by_stock.sum(axis=0))
    return evolve(nature, index=index, index_by_stock=by_stock)


def _announcements(scenario: Scenario, hours: Array) -> list[Action]:
    """The managers' past, in their ordinary areas."""
    layout, notice, actions = layout_of(scenario), scenario.management.notice_days, []
    for day in range(notice, hours.shape[-1]):
        for district, by_gear in zip(layout.districts, hours[..., day].tolist(), strict=True):
            values = {}
            for opening, each in zip(layout.openings_in(district), cycle(by_gear)):
                is_special = layout.areas[layout.openings[opening]].when_behind
                values[opening] = 0.0 if is_special else each
            seat = seat_name(MANAGER.name, district)
            actions.append(Action(day - notice, seat, "quiet", values, settled=True))
    return actions


def _moves(real: RealMorning, scenario: Scenario) -> list[Action]:
    """Each moving fleet makes for where its gear's permits were."""
    actions = []
    for name, permits in zip(scenario.fleets, real.permits, strict=True):
        for day, boats in enumerate(permits.T):
            if boats.sum() > 0:  # It is NaN unless every district is given.
                shares = dict(zip(scenario.districts, (boats / boats.sum()).tolist(), strict=True))
                actions.append(Action(day, seat_name("fleet", name), "quiet", shares))
    return actions


def _mortality(stepper: Stepper, today: int) -> Array:
    """By district and day: the sum of its stocks' fishing mortalities."""
    waters, days = stepper.bay.waters, []
    for _ in range(today):
        present, before = waters.present.copy(), waters.caught.copy()
        stepper.advance()
        days.append(-np.log1p(-np.clip(ratio(waters.caught - before, present), 0, 1 - 1e-9)))
    layout = stepper.bay.layout
    return layout.by_home(np.stack(days, axis=1)[: len(layout.stocks)])


def _survivors(stepper: Stepper, today: int) -> Array:
    """By stock of any species and day of entry, on this morning."""
    while stepper.day < today:
        stepper.advance()
    fish = np.array([cohort.fish for cohort in stepper.bay.waters.cohorts])
    _, days, width = stepper.bay.nature.entries.shape
    return fish.reshape(-1, days, width)[:, :today]


def _bycatch_runs(scenario: Scenario, luck: Luck, forecast: Array) -> Array:
    """Random ones, about the folder's forecast where it has one."""
    typical = np.array([stock.typical_run for stock in scenario.bycatch.values()])
    factors = np.nan_to_num(ratio(forecast, typical), nan=1)
    return np.asarray(random_runs(scenario, luck, BYCATCH) * factors[:, None])


def _with_real_bycatch(
    nature: Nature, scenario: Scenario, all_counts: Array, survivors: Array
) -> Nature:
    """With the other species' real counts. Their other fish go up or down with those."""
    assert nature.bycatch_entries is not None
    entries, stay = nature.bycatch_entries.copy(), scenario.season.days_in_district
    usual = PAST_YEARS.nature(scenario).all_entries[len(scenario.stocks) :]
    for row, stock in enumerate(scenario.bycatch.values()):
        lag, counts = stay - 1 + stock.days_to_tower, all_counts[row]
        real = counts[lag:].copy()  # By day of entry.
        if np.nansum(counts[:lag]) > 0:
            real[:1] = np.nansum(counts[: lag + 1])
        if not len(days := np.flatnonzero(~np.isnan(real))):
            continue
        real, small = np.maximum(real[days, None], 0), SMALL * stock.typical_run
        # The regression, over the scenario's own seasons, of the other days' fish on these days'.
        these = usual[row][days].sum(axis=0)
        spread = np.cov(np.log([these + small, usual[row].sum(axis=0) - these + small]))
        surprise = (real.sum() + small) / (survivors[row, days].sum(axis=0) + small)
        counted = real * ratio(entries[row, days], survivors[row, days])
        entries[row] *= surprise ** (spread[0, 1] / (spread[0, 0] + SMALL))
        entries[row, days] = counted
    exact = np.ones((len(entries), scenario.season.fishing_days, nature.width))
    return evolve(nature, bycatch_entries=entries, bycatch_count_error=exact)


def _reporting(
    nature: Nature, scenario: Scenario, counts: Array, survivors: Array, catch_error: Array
) -> Nature:
    """With the errors that make the towers' and the buyers' reports the real ones."""
    stay, today = scenario.season.days_in_district, counts.shape[1]
    errors = np.ones((len(counts), scenario.season.fishing_days, nature.width))
    for row, stock in enumerate(scenario.stocks.values()):
        real = counts[row, stay - 1 + stock.days_to_tower :].copy()
        real[:1] += np.nansum(counts[row, : stay - 1 + stock.days_to_tower])
        factors = np.minimum(ratio(real[:, None], survivors[row, : len(real)]), 100)
        errors[row, stay - 1 : stay - 1 + len(real)] = np.nan_to_num(factors, nan=1)
    if nature.catch_error is None:
        return evolve(nature, count_error=errors)
    later = nature.catch_error[:, today:]
    reported = np.concatenate([np.minimum(catch_error, 100), later], axis=1)
    return evolve(nature, count_error=errors, catch_error=reported)


def _with_real_river_tests(
    nature: Nature, scenario: Scenario, real: Array, survivors: Array
) -> Nature:
    if nature.river_test_error is None:
        return nature
    errors, stocks = nature.river_test_error.copy(), list(scenario.stocks.values())
    for row, day in np.argwhere(real >= 0).tolist():
        gone = max(day - scenario.season.days_in_district + 2, 0)
        swimming = survivors[row, max(gone - stocks[row].days_to_tower, 0) : gone].sum(axis=0)
        errors[row, day] = np.minimum(ratio(real[row, day], swimming), 100)
    return evolve(nature, river_test_error=errors)
