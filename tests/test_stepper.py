"""One stepper under every way of driving a season, and what an observation may hold."""

import copy
import gc
import json
import pickle
import types
from functools import partial

import attrs
import numpy as np
import pandas as pd
import pytest
from fisheries import always_open

import bristolbay as bb
from bristolbay.agents.messages import Message, TrueState
from bristolbay.scenarios.config.rule_loading import load_rules
from bristolbay.scenarios.futures.plans import Plan
from bristolbay.scenarios.futures.what_if import what_if
from bristolbay.scenarios.play.game import Game, Terms
from bristolbay.scenarios.play.saved_game import read_game
from bristolbay.scenarios.season import set_season
from bristolbay.scenarios.stepper import AIDS, Stepper
from bristolbay.screens.desk import Desk
from bristolbay.screens.screen import Screen
from bristolbay.world.arrays import ReadOnlyDict
from bristolbay.world.errors import SettingWarning
from bristolbay.world.fishery import Conditions, Fishery
from bristolbay.world.nature import Nature

EGEGIK = "Egegik manager"


def stepper_of(scenario, people=(EGEGIK,), aids=AIDS, seed=4, replicates=1):
    setup = set_season(scenario, scenario.strategy, seed, replicates=replicates)
    return Stepper(partial(setup.start, load_rules(scenario)), people, aids)


def test_season_terminal_and_stepper_give_the_same_advice_and_outcome(tmp_path):
    tides = bb.scenario("realistic", {"management": {"opening_step": 12, "rule": "bayesian"}})
    season, stepper = bb.Season(tides, seed=4), stepper_of(tides)
    game = Game(set_season(tides, "current", 4), load_rules(tides), Terms(districts=("Egegik",)))
    desk, advised = Desk(game, tmp_path / "game.json", Screen()), set()
    while not game.done:
        advice = game.advice()["Egegik"]
        assert advice == season.advice()["Egegik"] == stepper.advice(EGEGIK)["Egegik"]
        advised.add(advice)
        desk.obey(str(hours := (7, 0, 19, 5)[game.day % 4]))
        for turn in game.turns[stepper.day :]:  # The terminal also passes over the quiet days.
            action = {} if turn.by == "quiet" else {"Egegik": hours}
            season.step(action)
            stepper.act({EGEGIK: action})
            stepper.advance()
    assert 12 in advised and advised <= {0, 12, 24}
    saved = read_game(tmp_path / "game.json").resume().stepper
    for each in (game.stepper, saved, stepper):
        assert each.finish().escapement[:, 0].tolist() == season.summary["escapement"].tolist()


def test_the_stepper_alone_withholds_each_aid():
    stepper = stepper_of(bb.scenario("realistic"), aids=())
    refused = {
        "advice": [
            lambda: stepper.advice(EGEGIK),
            lambda: stepper.act({EGEGIK: {}}),
            lambda: stepper.act({EGEGIK: {"Egegik": 1}}, "rule"),
        ],
        "undo": [lambda: stepper.undo(0)],
        "what-if": [lambda: what_if(stepper, [Plan({})])],
        "estimates": [lambda: stepper.observe(EGEGIK).stocks["Egegik"].in_river],
    }
    assert set(refused) == set(AIDS)
    for aid, attempts in refused.items():
        for attempt in attempts:
            with pytest.raises(bb.InputError, match=f"without {aid}"):
                attempt()
    stock = stepper.observe(EGEGIK).as_dict()["stocks"]["Egegik"]
    assert "count" in stock and not {"in_river", "to_come", "entered"} & stock.keys()


def test_seats_wait_in_the_order_of_the_day_and_act_once():
    stepper = stepper_of(bb.scenario("realistic"), ["Bay processor", EGEGIK])
    assert stepper.waiting == [EGEGIK]
    with pytest.raises(bb.InputError, match="not to decide"):
        stepper.act({"Bay processor": {"limit": 0}})
    stepper.act({EGEGIK: {"Egegik": 24}})
    for seat, action in ((EGEGIK, {"Egegik": 0}), ("Ugashik manager", {"Ugashik": 0})):
        with pytest.raises(bb.InputError, match="not to decide"):
            stepper.act({seat: action})
    stepper.advance()
    assert (stepper.day, stepper.waiting) == (0, ["Bay processor"])
    stepper.act({"Bay processor": {"limit": 6}})
    stepper = pickle.loads(pickle.dumps(stepper))
    stepper.advance()
    assert stepper.bay.waters.caught.sum() == pytest.approx(1)  # Six pounds are one fish.


@pytest.mark.parametrize("hours", [25, -1, float("nan"), "12", None, [1, 2]])
def test_wrong_hours_change_nothing(hours):
    season = bb.Season()
    with pytest.raises(bb.InputError, match="hours for Ugashik must be from 0 to 24"):
        season.step({"Egegik": 3, "Ugashik": hours})
    season.step()
    assert season.openings["hours"].sum() == sum(bb.Season().advice().values())


def reachable(root):
    """Every object that an observation leads to, short of code."""
    seen, waiting = {}, [root]
    while waiting:
        each = waiting.pop()
        if id(each) not in seen and not isinstance(each, type | types.ModuleType):
            assert not callable(each), each
            seen[id(each)] = each
            waiting += [each.base] if isinstance(each, np.ndarray) else gc.get_referents(each)
    return list(seen.values())


@pytest.mark.parametrize("replicates", [1, 3])
@pytest.mark.parametrize("seat", [EGEGIK, "assessor", "Bay processor"])
def test_an_observation_leads_to_no_truth_and_to_nothing_writable(seat, replicates):
    hidden = {"management.assumed_rate_factor": 0.9, "test_fishery.enabled": True}
    scenario = bb.scenario("late-and-large", hidden | {"conditions.run_factor": 1.537})
    stepper = stepper_of(scenario, [seat], replicates=replicates)
    for _ in range(20):
        stepper.advance()
    view, nature = stepper.observe(seat), stepper.bay.nature
    json.dumps(view.as_dict(), allow_nan=False)  # This also works out every estimate.
    truths = [array for array in attrs.astuple(nature, recurse=False) if array is not None]
    secrets = {*nature.run.ravel(), *nature.entries[:, 15:].ravel(), *nature.days_late.ravel()}
    secrets |= {0.95, 1.537, *nature.index[20:40].ravel()}  # A true rate, and a hidden condition.
    found = reachable(view)
    assert sum(isinstance(each, Message) for each in found) > 100
    for each in found:
        assert not isinstance(each, Nature | TrueState | bb.Scenario | list | set | bytearray)
        assert not isinstance(each, dict) or isinstance(each, ReadOnlyDict)
        assert not isinstance(each, Conditions) or each == Conditions()
        assert not isinstance(each, Fishery) or each.management.assumed_rate_factor == 1
        assert not isinstance(each, Message) or each.day <= 20
        assert not isinstance(each, float) or each not in secrets - {0.95}
        if isinstance(each, np.ndarray):
            assert not each.flags.writeable
            assert not any(np.shares_memory(each, truth) for truth in truths)
            assert secrets.isdisjoint(each.ravel().tolist())
        elif attrs.has(type(each)):
            with pytest.raises(attrs.exceptions.FrozenInstanceError):
                each.day = None
        else:
            assert isinstance(each, str | int | float | tuple | slice | range | dict | None), each


def test_a_kept_view_stays_at_its_morning():
    kept, fresh = bb.Season(seed=2), bb.Season(seed=2)
    for _ in range(22):
        kept.step()
        fresh.step()
    view = kept.view("Egegik")
    kept.finish()
    assert view.as_dict() == fresh.view("Egegik").as_dict()


def test_a_result_says_that_its_rule_was_told_the_truth(cli, tmp_path):
    (tmp_path / "my.py").write_text("def peek(view):\n    return {}\npeek.informed = True\n")
    small = ["two-rivers", "--rule", "my.py:peek", "--replicates", 2, "--workers", 1]
    commands = [["season", *small[:3]], ["compare", *small], ["study", *small, "--years", 2]]
    for number, command in enumerate(commands):
        printed = " ".join(cli(*command, "--out", number).out.split())
        assert "The rule peek was told the truth" in printed
        assert "was told the truth" in (tmp_path / str(number) / "report.html").read_text("utf-8")
    with pytest.warns(SettingWarning, match="peek was told the truth"):
        bb.season("two-rivers", rule="my.py:peek")
    assert "told the truth" not in cli("season", "two-rivers").out


def test_a_batch_is_its_seasons_side_by_side():
    batch, alone = bb.Season("two-rivers", seed=5, replicates=3), bb.Season("two-rivers", seed=5)
    while not batch.done:
        assert batch.advice()["Inlet"][0] == alone.advice()["Inlet"]
        batch.step({"Inlet": 24.0 * (batch.view("Inlet").stocks["Alder"].count > 50_000)})
        alone.step({"Inlet": 24.0 * (alone.view("Inlet").stocks["Alder"].count > 50_000)})
    for name in ("summary", "daily", "openings", "knowledge"):
        table = getattr(batch, name)
        assert table["replicate"].unique().tolist() == [1, 2, 3]
        first = table[table.pop("replicate") == 1]
        pd.testing.assert_frame_equal(first, getattr(alone, name))
    compared = bb.compare("two-rivers", rule="bayesian", replicates=3, seed=5).table["catch"]
    ruled = bb.season("two-rivers", rule="bayesian", replicates=3, seed=5).summary
    assert ruled["catch"].sum() / 3 == pytest.approx(compared.item())


def test_a_batch_of_a_past_year_can_be_saved(tmp_path):
    bb.season(year=2010, replicates=2).save(tmp_path / "out")
    runs = pd.read_csv(tmp_path / "out" / "summary.csv").groupby("replicate")["run"].sum()
    assert runs[1] == pytest.approx(runs[2])


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda s: pickle.loads(pickle.dumps(s))]
)
def test_a_copy_in_mid_season_goes_its_own_way(clone):
    class EveryThirdDay:
        asked = 0

        def __call__(self, view):
            self.asked += 1
            return {"Inlet": 24 * (self.asked % 3 == 0)}

    season = bb.Season("two-rivers", rule=EveryThirdDay)
    for hours in range(16):
        season.step({"Alder Mouth": hours})
    same, other = clone(season), clone(season)
    other.step({"Inlet": 0, "Alder Mouth": 24})
    assert same.date == season.date < other.date
    pd.testing.assert_frame_equal(same.finish().events, season.finish().events)
    assert not other.finish().summary.equals(season.summary)


def test_what_if_from_python_ranks_plans_and_leaves_the_season_alone():
    season = bb.Season("two-rivers")
    for _ in range(15):
        season.step()
    plans = {"shut": {"Inlet": 0, "Alder Mouth": 0}, "open": {"inlet": 24}}
    table = season.what_if(plans, days=99).set_index(["plan", "stock"])
    assert (table.loc["shut", "median"] > table.loc["open", "median"]).all()
    assert table[["below", "within", "above"]].sum(axis=1).tolist() == pytest.approx([1] * 4)
    assert season.finish().summary.equals(bb.season("two-rivers").summary)


def cautious(view):
    return {"crew": 0.5, "limit": min(view.room, 30_000), "fillet": 0}


def test_a_processors_rule_sets_the_crew_the_limit_and_the_mix():
    season = bb.season("two-rivers", rule={"manager": always_open, "processor": cautious})
    landed = season.daily.groupby("date")["catch"].sum() * 5
    assert landed.max() == pytest.approx(30_000)
    (plant,) = season._bay.processors
    assert (plant.staffing.item(), plant.pack[0].item()) == (0.5, 0)


def test_what_a_processors_rule_leaves_out_is_done_as_usual():
    silent = bb.season("two-rivers", rule={"Cannery processor": lambda view: {}})
    assert silent.summary.equals(bb.season("two-rivers").summary)


def test_processors_rules_are_compared_swept_and_replayed(cli):
    rules = ["processor=usual", "processor=usual(optimism=0)"]
    days = bb.compare("swamped", rule=rules, replicates=20).table["days_on_limits"]
    assert days.iloc[0] < days.iloc[1]
    swept = bb.sweep("swamped", vary={"rule.optimism": [1, 0]}, replicates=20).summary
    assert swept.query("indicator == 'days_on_limits'")["value"].tolist() == days.tolist()
    cli("study", "two-rivers", "--rule", rules[1], "--replicates", 1, "--years", 2, "--out", "s")
    again = cli("replay", "s")
    assert again.code == 0 and "differs" not in again.out
    with pytest.raises(bb.InputError, match="unknown order 'wages'"):
        bb.season(rule={"processor": lambda view: {"wages": 1}})
