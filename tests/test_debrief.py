"""The debrief: its arithmetic, and its page in a real browser."""

import json
import subprocess
import sys
from unittest import mock

import pytest
from attrs import evolve
from browsers import BROWSER, needs_browser
from games import follow_advice, new_game

import bristolbay
from bristolbay.analysis.game.debrief import debrief, skill_and_luck
from bristolbay.analysis.game.debrief_report import debrief_page
from bristolbay.analysis.game.judgement import benchmarks, costliest, judge
from bristolbay.analysis.reporting.words import abbreviated
from bristolbay.scenarios.play.game import Game
from bristolbay.scenarios.play.score import score

NAME = '<img src=x onerror="window.ran=1"></script> [bold]{{ 7*7 }}'


@pytest.fixture(scope="module")
def game():
    """A player who closes through the peak when well ahead, and goes back once."""
    game = follow_advice(new_game(seed=2, player=NAME), until=16)
    game.play(game.all_open(), "player")
    game.undo()
    for _ in range(7):
        game.play(game.all_open(0), "player")
    return follow_advice(game)


@pytest.fixture(scope="module")
def decisions(game):
    return judge(game)


@pytest.fixture(scope="module")
def judged(game, decisions):
    with mock.patch("bristolbay.analysis.game.debrief.judge", return_value=decisions):
        return debrief(game)


def test_skill_and_luck_add_up_to_the_lead_over_the_rule(judged):
    scores = judged["scorecard"]["scores"]
    lead = scores["you"] - scores["rule"]
    assert judged["skill"] + judged["luck"] == pytest.approx(lead)
    assert lead < -5 and judged["skill"] < -5


def test_a_debrief_is_plain_data(judged):
    assert json.loads(json.dumps(judged, allow_nan=False)) == judged


def test_what_a_player_is_told_needs_no_library_that_a_browser_lacks():
    program = """
import sys
sys.modules.update(dict.fromkeys(["pandas", "scipy", "matplotlib", "rich"]))
from bristolbay.analysis.game import campaign, debrief, lessons, news, people
from bristolbay.scenarios.config.scenario import scenario
game = lessons.Lesson(4, scenario("two-rivers"), 1).practice().game()
game.stepper.finish()
print(debrief.debrief(game)["verdict"])
"""
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "You did just what the rule" in run.stdout, run.stderr


def test_the_benchmarks_are_seasons_on_the_same_fish(judged):
    spawners = [row for row in judged["scorecard"]["rows"] if row["group"] == "Spawners"]
    for column, rule in ((1, None), (2, "perfect")):
        season = bristolbay.season("two-rivers", seed=2, rule=rule).summary
        assert [row["cells"][column]["value"] for row in spawners] == season["escapement"].tolist()


def test_a_cost_is_what_replaying_that_day_gains(game, decisions):
    worst = costliest(decisions)[0]
    again = Game(game.setup, game.rule_set, game.terms)
    for day, turn in enumerate(game.turns):
        again.play(worst.better if day == worst.day else turn.hours, "player")
    gain = score(again, again.bay.finish())[0] - score(game, game.bay.finish())[0]
    assert worst.cost == pytest.approx(gain) and worst.verdict


def test_advice_that_another_machine_rounded_differently_was_still_followed():
    here = follow_advice(new_game("modern"), until=25)
    there = [
        evolve(each, values={area: h * (1 - 1e-14) for area, h in each.values.items()})
        for each in here.stepper.log
    ]
    decisions = judge(follow_advice(Game(here.setup, here.rule_set, here.terms, there)))
    assert any(each.hours != each.advice for each in decisions)
    assert not any(each.departed for each in decisions)


def test_following_the_advice_is_neither_skill_nor_luck():
    judged = skill_and_luck(follow_advice(new_game()))
    assert (judged["skill"], judged["luck"]) == (0, 0)


@pytest.mark.parametrize("case", ["late-and-large", "early-and-small", "weak-kvichak", "swamped"])
def test_a_hard_case_can_be_played_much_better_than_by_the_rule(case):
    game = follow_advice(new_game(case))
    scores = {who: score(game, outcome)[0] for who, outcome in benchmarks(game).items()}
    assert scores["perfect"] > max(scores["rule"] + 15, 70)


def test_half_hours_are_not_rounded_away():
    game = follow_advice(new_game(), until=14)
    game.play(game.all_open(12.5), "player")
    assert "12.5/0 h" in debrief_page(debrief(follow_advice(game)))


def test_the_truth_agrees_with_the_daily_record():
    game = follow_advice(new_game(seed=2))
    daily = bristolbay.season("two-rivers", seed=2).daily.query("stock == 'Alder'")
    true = game.record.whereabouts
    assert true.count[20, 0, 0] == pytest.approx(daily["escapement"][:20].sum())
    assert true.to_come[20, 0, 0] == pytest.approx(daily["entered"][20:].sum())


@needs_browser
def test_the_page_works_offline_and_a_name_stays_text(game, judged, tmp_path):
    from playwright.sync_api import sync_playwright

    (file := tmp_path / "debrief.html").write_text(debrief_page(judged), encoding="utf-8")
    known, true = game.view(22).stocks["Birch"], game.record.whereabouts
    requests, errors = [], []
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=BROWSER)
        page = browser.new_context(offline=True).new_page()
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(file.as_uri())
        assert NAME in page.inner_text("h1") and page.evaluate("window.ran") is None
        assert page.inner_text("#result") == judged["result"]["headline"]
        assert judged["why"]["rivers"][0]["total"]["text"] in page.inner_text(".causes tfoot")
        assert not page.is_visible("#score")
        page.click("text=Your score, and the catch")
        page.click("text=Morning by morning")
        assert page.inner_text("#score") == f"{judged['scorecard']['scores']['you']:.0f}"
        assert "having seen 18 Aug, you went back to 17 Aug" in page.inner_text(".warning:visible")

        page.fill("#day", "15")
        page.press("#day", "ArrowRight")
        assert page.inner_text("#date") == "17 Aug"
        assert "after an undo" in page.inner_text("#decision")
        page.fill("#day", "22")
        page.select_option("#stock", "Birch")
        assert abbreviated(known.in_river) in page.inner_text("#known-figures")
        assert abbreviated(true.in_river[22, 1, 0]) in page.inner_text("#true-figures")
        page.click("#timeline", position={"x": 58, "y": 50})
        assert page.inner_text("#date") == "1 Aug"
        browser.close()
    assert (requests, errors) == ([file.as_uri()], [])
