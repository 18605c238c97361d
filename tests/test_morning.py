"""One specification starts a game, and every front end shows the same morning of it."""

import json

import pytest
from attrs import evolve
from classes import Person
from games import drawn, follow_advice, new_game, preset
from starlette.testclient import TestClient

import bristolbay as bb
from bristolbay.analysis.game.morning import morning_of
from bristolbay.analysis.reporting.words import abbreviated
from bristolbay.scenarios.play.assignment import Question, scheduled
from bristolbay.scenarios.play.specification import Specification
from bristolbay.screens.desk import Desk
from bristolbay.screens.screen import Screen
from bristolbay.web.classes import shared_room
from bristolbay.web.classes.store import Store
from bristolbay.web.protocol import answer
from bristolbay.web.server import application
from bristolbay.web.workers import Worker
from bristolbay.world.errors import InputError

TODAY = preset("realistic").season.day_of("06-30")
PLAN = {"Egegik": 9.0}


@pytest.fixture
def teacher(monkeypatch, tmp_path):
    async def at_once(_, job, *arguments):
        return job(*arguments)

    monkeypatch.setattr(Worker, "_submit", at_once)
    monkeypatch.setattr(shared_room, "PREPARE_AFTER", 3600)
    store = Store(tmp_path / "data")
    with TestClient(application(store)) as client:
        yield Person(client, store.secret)


def in_python():
    season = bb.Season("realistic", seed=1)
    for _ in range(TODAY):
        season.step()
    stock = season.view("Egegik").stocks["Egegik"]
    tried = season.what_if({"mine": PLAN}).set_index("stock").loc["Egegik"]
    return stock, season.advice()["Egegik"], tried


def on_the_solo_page():
    def ask(what, **fields):
        return json.loads(answer(json.dumps({"ask": what, **fields})))

    desk = ask("new", scenario="realistic", district="Egegik", seed=1)
    desk = ask("play", game=desk["game"], by="advice", days=TODAY - desk["morning"]["day"])
    return desk["morning"], ask("what-if", game=desk["game"], hours=PLAN)


def in_a_shared_class(teacher):
    desk = teacher.create(kind="shared", scenario="realistic", seed=1, seconds=0)
    student = desk.admit("Ada", seat="Egegik manager")
    desk("start")
    while (day := desk("desk")["clock"]["day"]) < TODAY:
        desk("advance", day=day)
    return student("morning")["morning"], student("what_if", day=TODAY, values=PLAN)


def in_a_sealed_class(teacher):
    student = teacher.create(kind="seasons", district="Egegik", seed=1, own_fish=False).admit("Ada")
    student("begin")
    while (day := student("status")["seasons"][0]["day"]) < TODAY:
        student("move", day=day, text="As advised.", lower=0, upper=1)
    return student("morning", day=TODAY)["morning"], student("what_if", day=TODAY, values=PLAN)


def in_the_terminal(folder):
    desk = Desk(new_game("realistic", "Egegik"), folder / "game.json", Screen())
    desk.obey(f"advice for {TODAY - desk.game.day}")
    morning = drawn(desk.view(140, 44), 140)
    desk.obey("whatif 9")
    return morning, drawn(desk.view(140, 44), 140)


def test_the_terminal_the_pages_and_python_have_the_same_morning_and_what_if(teacher, tmp_path):
    stock, advice, tried = in_python()
    assert round(stock.target) == 119_941

    morning, answered = on_the_solo_page()
    (shown,) = (each for each in morning["stocks"] if each["name"] == "Egegik")
    assert morning["date"].endswith("06-30")
    assert (shown["target"][TODAY], shown["count"]) == (round(stock.target), stock.count)
    assert shown["estimates"]["inRiver"] == stock.in_river
    assert morning["seats"][0]["choices"][0]["advice"] == advice
    mine = [plan["yours"] for plan in answered["plans"]].index(True)
    low, _, median, _, high = answered["stocks"][0]["quantiles"][mine]
    assert (low, median, high) == (tried["low"], tried["median"], tried["high"])

    for seats_morning, seats_answer in (in_a_shared_class(teacher), in_a_sealed_class(teacher)):
        assert seats_morning | {"aids": morning["aids"]} == morning  # A class has no undo.
        assert seats_answer | {"game": answered["game"]} == answered

    screen, page = (" ".join(text.split()) for text in in_the_terminal(tmp_path))
    assert f"target by today {abbreviated(stock.target)}" in screen
    assert f"Counted {abbreviated(stock.count)}" in screen
    assert f"In the river about {abbreviated(stock.in_river)}" in screen
    assert morning["news"][0]["text"] in screen
    assert f"{abbreviated(low)}–{abbreviated(high)}" in page.partition("Close instead")[0]


def test_a_stock_of_any_species_has_a_curve_of_targets_that_passes_through_todays():
    morning = morning_of(follow_advice(new_game("weak-kings"), until=20))
    stocks = morning.reports.stocks.values()
    assert len({stock.species for stock in stocks}) == 2
    for stock in stocks:
        assert stock.target_on(20) == pytest.approx(stock.target)
        assert stock.targets[-1] == pytest.approx(stock.goal, rel=0.001)


def test_a_specification_runs_no_code_that_it_names(tmp_path):
    rule = tmp_path / "mine.py"
    rule.write_text(f"open({str(tmp_path / 'ran')!r}, 'w').close()")
    with pytest.raises(InputError, match="cannot run code"):
        Specification(scenario=preset("two-rivers"), rule=f"{rule}:rule").game()
    assert not (tmp_path / "ran").exists()


def test_questions_fall_round_the_usual_midpoint_whatever_the_fish():
    season = Specification(scenario=preset("realistic"), district="Egegik")
    questions = [Question(text="Why?", after_peak=days) for days in (-2, 3)]
    midpoint = bb.Season().view("Egegik").stocks["Egegik"].median_day
    assert [day for day, _ in scheduled(questions, season)] == [midpoint - 2, midpoint + 3]
    assert scheduled(questions, evolve(season, seed=2)) == scheduled(questions, season)
