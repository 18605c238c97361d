"""The causes of a miss, the mornings that decided it, and a campaign's thin broods."""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from games import always, follow_advice, new_game, preset

import bristolbay as bb
from bristolbay.analysis.game.campaign import campaign_record
from bristolbay.analysis.game.result import result
from bristolbay.analysis.game.why import why
from bristolbay.analysis.reporting.words import abbreviated
from bristolbay.scenarios.futures.causes import causes_of
from bristolbay.scenarios.play.campaign import next_year
from bristolbay.scenarios.play.game import Game
from bristolbay.scenarios.play.saved_game import game_in, game_text
from bristolbay.scenarios.season import set_season
from bristolbay.world.errors import InputError
from bristolbay.world.fishery import SOURCES
from bristolbay.world.surprises import without_surprises

BENCHMARK = runpy.run_path(str(Path(__file__).parent.parent / "benchmarks/causes.py"))


@pytest.mark.parametrize(
    ("removed", "within"),
    [
        (["run_size", "count_error", "catchability"], 1e-9),
        (["run_timing", "daily_pulses"], 1e-9),
        (["daily_pulses"], 0.04),
        (["run_timing"], 0.04),
    ],
)
def test_a_season_without_a_surprise_is_the_one_that_its_seed_would_have_given(removed, within):
    switched_off = bb.scenario("modern", {f"errors.{name}": False for name in removed})
    full, redrawn = (
        set_season(each, "adopted", 1, replicates=20).nature
        for each in (preset("modern"), switched_off)
    )
    (rebuilt,) = without_surprises(preset("modern"), full, [removed])
    misplaced = np.abs(rebuilt.entries - redrawn.entries).sum(axis=1) / 2 / full.run
    assert misplaced.mean() < within and rebuilt.run == pytest.approx(full.run)
    assert rebuilt.forecast == pytest.approx(redrawn.forecast)
    for name in ("index", "index_by_stock"):
        ours, theirs = getattr(rebuilt, name), getattr(redrawn, name)
        assert np.abs(ours - theirs).sum() / theirs.sum() < 0.08


@pytest.mark.parametrize("source", SOURCES)
def test_a_lone_source_is_worth_what_switching_it_off_changes(source):
    only = {f"errors.{name}": name == source for name in SOURCES}
    # An on-time run does not change the range of dates that a manager's target allows for.
    off = {f"{'hidden.' * (source == 'run_timing')}errors.{source}": False}
    season = bb.season(bb.scenario("two-rivers", only), rule="published", seed=3)
    calm = bb.season(bb.scenario("two-rivers", only | off), rule="published", seed=3).summary
    causes, summary = season.causes, season.summary
    by_cause = causes.pivot(index="stock", columns="cause", values="fish")
    miss = (summary["escapement"] - summary["goal"]).to_numpy()
    assert by_cause.sum(axis=1).to_numpy() == pytest.approx(miss)
    assert set(by_cause) & set(SOURCES) == {source} and not by_cause["player"].any()
    changed = miss - (calm["escapement"] - calm["goal"]).to_numpy()
    assert by_cause[source].to_numpy() == pytest.approx(changed, abs=1)


@pytest.mark.parametrize("case", ["early-and-small", "weak-kvichak"])
def test_a_hard_case_is_put_down_to_its_surprise(case):
    stock, wanted = BENCHMARK["SURPRISES"][case]
    stepper = BENCHMARK["played"](preset(case), 4)
    found = BENCHMARK["misses"](stepper, causes_of(stepper), stock)
    assert found and all(named[0] in wanted for named in found)


def test_causes_add_up_to_the_goal_in_force_in_a_saved_season(tmp_path):
    bb.season("realistic", seed=11).save(tmp_path / "out")
    causes, summary = (pd.read_csv(tmp_path / f"out/{n}.csv") for n in ("causes", "summary"))
    summary = summary.dropna(subset="goal").set_index("stock")
    assert list(causes) == ["stock", "cause", "fish"]
    miss = (summary["escapement"] - summary["goal"]).to_dict()
    assert causes.groupby("stock")["fish"].sum().to_dict() == pytest.approx(miss)


def test_a_rule_that_names_its_areas_has_causes_too():
    causes = bb.season("two-rivers", rule=lambda view: {"Inlet": 12}).causes
    assert "mixed_stocks" not in set(causes["cause"])
    assert not causes.query("cause == 'late_news'")["fish"].any()  # It reads no count.


@pytest.mark.parametrize("hours", [0, 24])
def test_thoughtless_play_is_put_down_to_the_player(hours):
    game = always(new_game(seed=2), hours)
    game = game_in(game_text(game), Path("game.json")).resume()
    account, row = why(game)["rivers"][0], game.record.rows[result(game)["rivers"][0]["name"]]
    ruled = bb.season("two-rivers", seed=2).summary["escapement"][row]
    assert account["rows"][0]["cause"] == "player" and "your own choices" in account["lead"]
    own = game.outcome.escapement[row, 0] - ruled
    assert account["rows"][0]["fish"] == pytest.approx(own, abs=500)
    assert sum(each["fish"] for each in account["rows"]) == account["total"]["fish"]


def test_a_deciding_morning_gives_what_replaying_it_does():
    game = follow_advice(new_game("realistic", seed=11))
    assert "larger than the forecast" in result(game)["rivers"][0]["season"]
    morning = why(game)["mornings"][-1]
    (_, true), (_, followed) = morning["lines"][1:]
    assert morning["date"] == "Morning of 7 Jul" and "the biggest day" in true
    again, biggest = (
        Game(game.setup, game.rule_set, game.terms),
        game.scenario.season.day_of("07-07"),
    )
    for day, turn in enumerate(game.turns):
        again.play({"Egegik": 24 if day == biggest else turn.hours["Egegik"]}, "player")
    escaped = abbreviated(again.outcome.escapement[game.record.rows["Egegik"], 0])
    assert "no fishing" in followed and f"{escaped} fish would have escaped" in followed


def test_a_lost_tower_is_named_and_hours_are_dated_by_the_fishing():
    (game := new_game("lost-tower")).stepper.finish()
    assert "washed out for 9 days from 3 Jul" in result(game)["rivers"][0]["season"]
    told = why(game)
    assert "tower_out" in [row["cause"] for row in told["rivers"][0]["rows"]]
    for morning in told["mornings"]:
        announced = pd.Timestamp(morning["date"].removeprefix("Morning of ") + " 2026")
        fished = announced + pd.Timedelta(days=1)
        assert f" for {fished.day} {fished:%b}." in morning["lines"][2][1]


def test_a_campaign_traces_a_poor_run_to_its_parents():
    games = [always(new_game(years=5), 24)]
    while following := next_year(games[-1]):
        games.append(following)
        following.stepper.finish()
    first, last = (campaign_record(game)["verdict"] for game in (games[0], games[-1]))
    left = f"In year 1 you left {abbreviated(games[0].outcome.escapement[0, 0])} spawners in Alder"
    assert left in first and "will be hit hardest" in first and left in last
    runs = [abbreviated(game.outcome.run[0, 0]) for game in games]
    assert any(f"Year {n}'s run was {run} instead of" in last for n, run in enumerate(runs, 1))


def test_kings_that_were_too_few_before_any_net_are_not_blamed_on_the_nets():
    game = follow_advice(new_game("modern", "Nushagak", seed=7))
    aim = game.scenario.bycatch["Nushagak kings"].goal.aim
    assert aim - game.outcome.bycatch_run.item() > game.outcome.bycatch_catch.item() > 0
    (kings,) = (each for each in why(game)["rivers"] if "kings" in each["lead"])
    assert kings["lead"].endswith("The main cause: a run too small for any manager.")


@pytest.mark.parametrize("case", ["swamped", "weak-kvichak"])
def test_a_hard_case_cannot_be_a_campaign(case):
    with pytest.raises(InputError, match=f"{case} cannot be a campaign: it fixes the size"):
        new_game(case, years=3)
