"""Futures, and the plans that are tried on them. benchmarks/what_if.py measures the coverage."""

import gc
import weakref
from collections import deque
from types import SimpleNamespace

import numpy as np
import pytest
from games import follow_advice, new_game

import bristolbay as bb
from bristolbay.scenarios.config.scenario import scenario
from bristolbay.scenarios.futures.imagined import evidence_of, imagine_futures
from bristolbay.scenarios.futures.plans import Plan, PlanResult
from bristolbay.scenarios.futures.sample import Futures, completed, run_to
from bristolbay.scenarios.futures.what_if import (
    in_hindsight,
    on_many_mornings,
    prepare_what_if,
    what_if,
)
from bristolbay.scenarios.play.score import stock_scores


def test_every_future_has_the_real_counts_and_nearly_the_real_catch():
    game = follow_advice(new_game("realistic"), until=24)
    (futures,) = completed(imagine_futures([evidence_of(game.stepper, game.day)]))
    completed(run_to(replay := futures.replay(), game.day))
    bay = replay.bay
    for stock in range(8):
        imagined = bay.player.knowledge(game.day).count(stock)
        assert imagined == pytest.approx(game.stepper.knowledge(game.seats[0]).count(stock)[0])
    catch = np.median(bay.grounds.district_catch, axis=1)
    assert catch == pytest.approx(game.bay.grounds.district_catch[:, 0], rel=0.1)


def test_the_range_usually_holds_the_outcome_and_narrows():
    days, held, widths = (8, 17, 27), [], []
    for seed in range(16):
        game, ranges = new_game(seed=seed), []
        for day in days:
            (result,) = what_if(follow_advice(game, until=day).stepper, [Plan({})])
            ranges.append(np.quantile(result.outcome.escapement, [0.1, 0.9], axis=1))
        (low, high), real = np.swapaxes(ranges, 0, 1), follow_advice(game).bay.finish()
        held.append((low <= real.escapement.T) & (high >= real.escapement.T))
        widths.append(np.log(high / low))
    assert 0.68 < np.mean(held) < 0.92
    early, peak, late = np.mean(widths, axis=(0, 2))
    assert early > peak > late


def test_closing_for_good_lets_through_all_that_is_not_yet_caught():
    game = follow_advice(new_game(), until=15)
    plans = [Plan(game.all_open(0), 99), Plan(game.all_open(), 99)]
    shut, fished = (result.outcome for result in what_if(game.stepper, plans))
    assert (shut.escapement > fished.escapement).all()
    assert np.median(shut.catch.sum(0)) == pytest.approx(game.bay.waters.caught.sum(), 0.1)


@pytest.mark.parametrize(
    "told", [{"errors.run_size": False}, {"management.perfect_information": True}]
)
def test_a_run_that_is_known_is_believed(told):
    game = follow_advice(new_game(scenario("two-rivers", told)), until=8)
    low, high = np.quantile(what_if(game.stepper, [Plan({})])[0].outcome.run, [0.1, 0.9], axis=1)
    run = game.setup.nature.run[:, 0]
    assert (low > 0.88 * run).all() and (high < 1.12 * run).all()


@pytest.fixture
def runs(monkeypatch):
    """The width of each batch that is run for a what if."""
    widths, stepper = [], Futures.stepper

    def counted(futures, actions):
        widths.append(futures.nature.width)
        return stepper(futures, actions)

    monkeypatch.setattr(Futures, "stepper", counted)
    return widths


def test_a_morning_imagines_its_futures_once_and_runs_no_plan_twice(runs):
    game = follow_advice(new_game(), until=15)
    shut, *_ = what_if(game.stepper, [Plan({"Inlet": 0}), Plan({"Inlet": 24})])
    runs.clear()
    again, longer = what_if(game.stepper, [Plan({"inlet": 0.0}), Plan({"Inlet": 0}, 2)])
    assert again is shut and runs == [250]
    assert (longer.outcome.run == shut.outcome.run).all()


def test_having_asked_on_earlier_mornings_changes_no_answer(runs):
    curious, other = (follow_advice(new_game(), until=10) for _ in range(2))
    what_if(curious.stepper, [Plan({})])
    runs.clear()
    (answer,) = what_if(follow_advice(curious, until=16).stepper, [Plan({})])
    assert runs.count(1000) == 2  # The first of the three replays went on from where it was.
    (afresh,) = what_if(follow_advice(other, until=16).stepper, [Plan({})])
    assert (answer.outcome.escapement == afresh.outcome.escapement).all()


def test_kept_futures_do_not_outlast_their_morning_their_past_or_their_game():
    def asked(game):
        return what_if(game.stepper, [Plan({})])[0].summary(0)

    game, other = (follow_advice(new_game(), until=15) for _ in range(2))
    before = asked(game)
    game.play(game.all_open(24), "player")
    after_fishing = asked(game)
    game.undo()
    for each in (game, other):
        each.play(each.all_open(0), "player")
    assert before != after_fishing != asked(game) == asked(other)

    bay = weakref.ref(game.stepper.bay)
    del game
    gc.collect()
    assert bay() is None


def test_a_preparation_in_steps_gives_the_same_answer_and_leaves_nothing_to_run(runs):
    prepared, cold = (follow_advice(new_game(), until=15).stepper for _ in range(2))
    plans, steps = [Plan({"Inlet": 7})], 0
    while prepare_what_if(prepared, plans, seconds=0):
        steps += 1
    runs.clear()
    (answer,) = what_if(prepared, plans)
    assert steps > 100 and not runs
    assert prepare_what_if(cold, [Plan({})], seconds=0)  # It is asked before it is ready.
    assert what_if(cold, plans)[0].summary(0) == answer.summary(0)


def test_a_preparation_that_is_dropped_for_newer_ones_still_gets_its_answer(monkeypatch):
    monkeypatch.setattr("bristolbay.scenarios.futures.what_if.MOST_UNDER_WAY", 1)
    monkeypatch.setattr("bristolbay.scenarios.futures.what_if._under_way", deque())
    first, second = (follow_advice(new_game(), until=12).stepper for _ in range(2))
    assert prepare_what_if(first, [], 0) and prepare_what_if(second, [], 0)
    assert not prepare_what_if(first, [], 0)
    assert what_if(first, [Plan({})])[0].summary(0) == what_if(second, [Plan({})])[0].summary(0)


def test_mornings_side_by_side_give_what_each_gave_alone():
    """In `modern`, the law would change some of the later morning's past in its futures."""
    game, alone = new_game("modern", "Nushagak"), {}
    plans = [Plan(game.all_open(9))]
    for day in (14, 20):
        (alone[day],) = what_if(follow_advice(game, until=day).stepper, plans)
    together = on_many_mornings([(evidence_of(game.stepper, day), plans) for day in alone])
    for (result,), expected in zip(together, alone.values(), strict=True):
        assert result.outcome.escapement == pytest.approx(expected.outcome.escapement, rel=1e-9)


def test_the_hours_played_give_the_season_played_in_hindsight():
    game = follow_advice(new_game(), until=14)
    for hours in (24, 0, 5):
        game.play(game.all_open(hours), "player")
    real = follow_advice(game).outcome.escapement
    played = Plan({"Inlet": (24.0, 0.0, 5.0), "Alder Mouth": 0.0}, days=3)
    same, other = in_hindsight(game.stepper, [(14, played), (15, Plan({}))])
    assert (same.outcome.escapement == real).all() and (other.outcome.escapement != real).all()


def test_futures_keep_no_accounts_but_show_a_processors_own_rule_its_pack():
    @bb.vectorised
    def until_the_cans_are_full(view):
        return {"limit": 1e30 * (view.canned < 1e6)}

    ends = []
    for rule in (None, {"processor": until_the_cans_are_full}):
        stepper = bb.season("realistic", rule=rule)._stepper
        (again,) = in_hindsight(stepper, [(0, Plan({}))])
        assert (again.outcome.escapement == stepper.finish().escapement).all()
        assert np.isnan(again.outcome.pack).all() and np.isnan(again.outcome.ex_vessel).all()
        ends.append(again.outcome.escapement.sum())
    assert ends[1] > 1.2 * ends[0]


def test_a_summary_by_hand():
    fish, ends = np.array([[0.0, 10, 20, 30, 40]] * 2), np.array([[1] * 5, [0] * 5])
    outcome = SimpleNamespace(escapement=fish, catch=fish**2, lower=10 * ends, upper=20 * ends)
    managed, without_goal = (PlanResult(outcome).summary(stock) for stock in range(2))
    assert (managed.low, managed.median, managed.high) == pytest.approx((4, 20, 36))
    assert (managed.below, managed.within, managed.above) == (0.2, 0.4, 0.4)
    assert (managed.mean_catch, managed.median_catch) == (600, 400)
    assert np.isnan(without_goal.within) and without_goal.median == 20


def test_scores_by_hand():
    amounts = {
        "goal": np.full(5, 1e6),
        "run": np.array([5e6, 5e6, 5e6, 5e6, 4e5]),
        "escapement": np.array([1e6, 1.1e6, 0.9e6, 2e6, 4e5]),
    }
    assert stock_scores(SimpleNamespace(**amounts)).round().tolist() == [100, 91, 81, 50, 100]
