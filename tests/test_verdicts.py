"""Verdicts against players who cheat, and what people say. benchmarks/verdicts.py measures luck."""

import re
import runpy
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from games import always, follow_advice, new_game, preset

import bristolbay
from bristolbay.agents.bay import Bay
from bristolbay.analysis.game import judgement
from bristolbay.analysis.game.campaign import campaign_record
from bristolbay.analysis.game.debrief import skill_and_luck
from bristolbay.analysis.game.judgement import JudgedDay, kind_of_luck
from bristolbay.analysis.game.morning import morning_of
from bristolbay.analysis.game.people import reactions
from bristolbay.analysis.game.scorecard import scorecard
from bristolbay.scenarios.config.rule_loading import load_rules
from bristolbay.scenarios.futures.imagined import Judging, evidence_of, imagine_futures
from bristolbay.scenarios.futures.sample import completed
from bristolbay.scenarios.play.campaign import campaign_game, next_year, still_to_return
from bristolbay.scenarios.play.game import Campaign, Terms
from bristolbay.scenarios.stepper import Stepper
from bristolbay.screens.typed import hours_of, parse
from bristolbay.world.errors import InputError

BENCHMARK = runpy.run_path(str(Path(__file__).parent.parent / "benchmarks" / "verdicts.py"))


def moods(game):
    return {voice.who: voice.mood for voice in morning_of(game).people}


def test_never_fishing_is_blamed_however_skilful_and_hindsight_finds_the_special_area(monkeypatch):
    monkeypatch.setattr(judgement, "skills", lambda game, choices: [(5.0, 0.1)] * len(choices))
    monkeypatch.setattr(judgement, "COSTLIEST", 1)
    judged = skill_and_luck(always(new_game("weak-kvichak"), 0))
    assert judged["verdict"].startswith("Worse than the rule") and "ashore" in judged["verdict"]
    assert not any("Your best change" in sentence for sentence in judged["findings"])
    assert re.search(r"only \d+ hours in Naknek SHA.* scored [5-9]\d", judged["findings"][-1])
    assert judged["reactions"][0]["mood"] == "angry"


def test_a_day_in_hindsight_may_be_better_in_the_special_area(monkeypatch):
    monkeypatch.setattr(judgement, "COSTLIEST", 0)
    days = judgement.judge(follow_advice(new_game("weak-kvichak")))
    worst = max(days, key=lambda day: day.cost)
    assert worst.better["Naknek SHA"] and not worst.better["Naknek-Kvichak"]


def judged_futures(game, stocks):
    evidence = evidence_of(game.stepper, game.day, Judging(stocks, seed=1))
    return completed(imagine_futures([evidence]))[0].nature


def test_judged_futures_share_the_rules_estimate_and_are_no_noisier_than_nature():
    game = always(new_game("realistic"), 12, until=22)
    row, district = game.bay.layout.stocks.index("Egegik"), game.scenario.districts.index("Egegik")
    futures = judged_futures(game, [row])
    start = partial(Bay, game.scenario, futures, game.bay.strategies, game.rule_set, 2014)
    imagined = Stepper(start, actions=game.stepper.history(), day=22).bay.player.knowledge(22)
    known = game.stepper.knowledge(game.seats[0])
    real = known.count(row) + known.in_river(row)
    assert np.median(imagined.count(row) + imagined.in_river(row)) == pytest.approx(real[0], 0.08)
    steps = np.diff(np.log(futures.catchability[district, 23:]), axis=0)
    daily = game.scenario.noise.catchability_daily
    assert np.sqrt(np.mean(steps**2) / 2) == pytest.approx(daily, rel=0.03)


def test_closing_always_is_put_down_to_judgement_and_not_to_luck():
    seasons = [BENCHMARK["play"](preset("two-rivers"), seed, 0, 4)[1] for seed in range(5)]
    leads, lucks = BENCHMARK["lucks"](seasons)
    assert leads.mean() < -15 and abs(lucks.mean()) < -leads.mean() / 3


@pytest.mark.parametrize("source", ["realistic", "modern"])
def test_no_constant_hours_beat_the_planner(source):
    constant, by_rule = BENCHMARK["mean_scores"](source, 16, ["planner"])
    assert constant.max() < by_rule["planner"] - 5


def test_a_hard_case_is_judged_on_its_own_seasons():
    game = follow_advice(new_game("early-and-small"), until=8)
    run = judged_futures(game, []).run
    assert run / game.setup.nature.run == pytest.approx(1, rel=0.05)


def test_a_loss_that_was_mostly_foreseen_is_not_bad_luck():
    days = [JudgedDay(0, {}, {}, 0, {}, cost, foreseeable=0.9) for cost in (1.4, 6)]
    assert [day.verdict for day in days] == ["avoidable", "bad luck"]


def campaign(*hours):
    """A year for each of these constant hours, or on the advice for None."""
    chosen, games = preset("two-rivers"), []
    terms, years = Terms(districts=chosen.districts), Campaign(len(hours))
    game = campaign_game(chosen, chosen.strategy, 1, load_rules(chosen), terms, years)
    for each in hours:
        games.append(follow_advice(game) if each is None else always(game, each))
        game = next_year(games[-1])
    return games


@pytest.mark.parametrize(
    ("hours", "verdict"),
    [
        ((None, None), "as good as the rule"),
        ((24, None, None, None, None), "worse than the rule. You overfished"),
        ((None, 24), "worse than the rule. You overfished"),  # Too late for any run to show it.
        ((0, 0), "worse than the rule. You caught fewer"),
    ],
)
def test_a_campaign_is_judged_on_its_catch_and_what_it_leaves(hours, verdict):
    games = campaign(*hours)
    record = campaign_record(games[-1])
    assert record["over"] and record["verdict"].startswith(f"The campaign: {verdict}")
    caught = sum(game.bay.finish().catch.sum() for game in games)
    assert record["totals"]["you"]["catch"] == pytest.approx(caught)


def test_the_fish_still_to_return_are_the_later_runs():
    first, *later = campaign(None, *[24] * 3)  # The youngest fish return after three years.
    returning = still_to_return(first, first.bay.finish().escapement.T)
    runs = sum(game.setup.nature.run[:, 0] for game in later)
    assert (runs < returning).all() and (returning < 3 * runs).all()


def test_people_want_different_things():
    small = bristolbay.scenario("two-rivers", {"conditions.runs": {"Alder": 250_000}})
    shut, fished = (moods(always(new_game(small), hours, until=24)) for hours in (0, 24))
    assert shut["Inlet fleet"] == "angry" and shut["The plants"] == "uneasy"
    assert (fished["Alder villages"], shut["Alder villages"]) == ("angry", "content")


def test_the_modern_scorecard_has_each_fleet_each_plant_and_the_kings():
    game, season = follow_advice(new_game("weak-kings")), bristolbay.season("weak-kings", seed=1)
    yours = {row["label"]: row["cells"][0]["value"] for row in scorecard(game)["rows"]}
    gears = season.gears.query("district == 'Nushagak'").set_index("gear")
    assert yours["Set fleet's income"] == pytest.approx(gears["income"]["set"])
    assert yours["Nushagak kings"] == pytest.approx(season.bycatch["escapement"][0])
    assert "Dunlin, lb bought" in yours and "Cormorant, lb bought" not in yours
    heard = {each["who"] for each in reactions(game, judgement.benchmarks(game))}
    assert {"Nushagak set fleet", "Dunlin", "Fishers of Nushagak kings"} <= heard


@pytest.mark.parametrize(
    ("typed", "hours"),
    [
        ("12", [12, 12, 12, 12, 0, 0]),
        ("8/12", [8, 12, 8, 12, 0, 0]),
        ("8/12 0 6", [8, 12, 0, 0, 6, 6]),
        ("set 6", [0, 6, 0, 6, 0, 0]),
        ("wood drift 5, 2=9/7", [0, 0, 9, 7, 5, 0]),
        ("1/2/3", "one for each gear"),
        ("8 12", "for drift/set, 8/12"),
        ("8/25", "from 0 to 24"),
        ("wood 5 wood set 6", "Wood SHA set"),
    ],
)
def test_hours_are_typed_by_area_and_gear(typed, hours):
    game = new_game("weak-kings")
    if isinstance(hours, str):
        with pytest.raises(InputError, match=hours):
            hours_of(parse(typed).words, game)
    else:
        assert list(hours_of(parse(typed).words, game).values()) == hours


def test_the_news_says_why_the_law_changed_an_opening():
    game = new_game("weak-kings")
    game.play(game.all_open(), "player")
    first = morning_of(game).news[0]
    assert first.weight == "alarm" and re.search("stayed closed.*king action", first.text)


def test_a_tower_that_is_out_is_news_and_futures_know_only_its_days_so_far():
    game = follow_advice(new_game("lost-tower"), until=26)
    assert any("tower is out" in item.text for item in morning_of(game).news)
    out = evidence_of(game.stepper, game.day).season.fishery.conditions.towers_out["Egegik"]
    assert out.days_in(game.scenario.season) == range(game.scenario.season.day_of("07-03"), 26)


def test_what_skill_may_understate_is_not_called_luck():
    assert kind_of_luck(luck=-11, skill=-50, error=1) == "ordinary"
    assert kind_of_luck(luck=-13, skill=-50, error=1) == "bad"
    assert kind_of_luck(luck=3, skill=0, error=1) == "good"
