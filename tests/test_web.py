"""The web game's protocol, maps and site, without a browser."""

import base64
import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from attrs import evolve
from games import follow_advice, new_game
from matplotlib.path import Path as Outline

import bristolbay as bb
from bristolbay.agents.messages import PlantReport
from bristolbay.scenarios.config.scenario import PRESETS, scenario_text
from bristolbay.scenarios.play.game import Game
from bristolbay.scenarios.play.saved_game import game_text
from bristolbay.web import designer, games, protocol, site
from bristolbay.web.places import geography_of
from bristolbay.web.protocol import answer
from bristolbay.web.recent import Recent
from bristolbay.world.io.shipped import shipped_toml

ROOT = Path(__file__).parent.parent
SMALL = {"scenario": "two-rivers"}
MAP = """base = "two-rivers"
[map]
sea = [[-124.5, 49.0]]
land = [[[-124, 48], [-124, 50], [-120, 50], [-120, 48]]]
districts.Inlet = [[-124.1, 49.0]]
rivers.Alder = [[-124, 49], [-123.5, 49.2]]
"""


def ask(what, **fields):
    def refuse(constant):
        raise AssertionError(f"a browser cannot read {constant}")

    return json.loads(answer(json.dumps({"ask": what, **fields})), parse_constant=refuse)


def upload(name, text):
    return ask("upload", name=name, content=base64.b64encode(text.encode()).decode())


@pytest.mark.parametrize("preset", PRESETS)
def test_every_preset_is_offered_and_starts(preset):
    (offer,) = (each for each in ask("menu")["scenarios"] if each["source"] == preset)
    desk = ask("new", scenario=preset, district="all")
    assert offer["about"] and len(desk["morning"]["seats"]) == len(desk["bay"]["districts"])


def test_a_request_sent_again_gets_the_same_reply():
    move = {"game": ask("new", **SMALL)["game"], "hours": {"Inlet": 7, "Alder Mouth": 0}, "days": 3}
    first = ask("play", **move)
    games._recent.clear()
    assert ask("play", **move) == first
    assert first["morning"]["districts"][0]["hours"][-3:] == [7, 7, 7]


def test_a_slow_reply_is_worked_out_once_and_only_the_latest_are_remembered(monkeypatch):
    tried = []
    trial = (designer.RuleTrial, lambda asked: tried.append(asked.rule) or {"rule": asked.rule})
    monkeypatch.setitem(protocol.ASKS, "trial", trial)
    monkeypatch.setattr(protocol, "_replies", Recent(2))
    assert [ask("trial", rule=rule)["rule"] for rule in "abacab"] == list("abacab")
    assert tried == list("abcb")


def test_a_morning_shows_nothing_of_the_fish_to_come():
    game = follow_advice(new_game(), until=12)
    entries = game.setup.nature.entries.copy()
    entries[:, 12:] *= 3
    setup = evolve(game.setup, nature=evolve(game.setup.nature, entries=entries))
    other = Game(setup, game.rule_set, game.terms, game.stepper.log)
    one, two = (ask("resume", game=game_text(each)) for each in (game, other))
    assert one.pop("game") != two.pop("game") and one == two
    assert ask("ending", game=game_text(game)) == {"error": "the season is not over"}


def test_the_sliders_stop_only_at_hours_that_the_law_leaves_alone():
    game = follow_advice(new_game("modern", "Nushagak"), until=20)
    (seat,) = ask("resume", game=game_text(game))["morning"]["seats"]
    for choice in seat["choices"]:
        asked = [game.all_open(0.0) | {choice["name"]: hours} for hours in range(25)]
        assert choice["lawful"] == sorted({game.as_announced(h)[choice["name"]] for h in asked})
        assert bool(choice["closedBy"]) == (choice["lawful"] == [0])


def test_the_truth_accounts_for_every_fish():
    season = bb.season("modern", seed=2).summary.set_index("stock")
    for stock in ask("watch", scenario="modern", seed=2)["truth"]["stocks"]:
        for key, column in (("enters", "run"), ("caught", "catch"), ("leaves", "escapement")):
            assert sum(stock[key]) == pytest.approx(season.loc[stock["name"], column], abs=60)


def test_what_if_tries_part_days_and_the_players_plan():
    game = game_text(follow_advice(new_game(), until=14))
    tried = ask("what-if", game=game, hours={"Inlet": 9}, days=7)
    assert [plan["hours"]["Inlet"] for plan in tried["plans"]] == [0, 6, 9, 12, 24]
    assert [plan["label"] for plan in tried["plans"] if plan["yours"]] == ["Your plan"]
    medians = [each[2] for each in tried["stocks"][0]["quantiles"]]
    assert medians == sorted(medians, reverse=True)


def test_a_prepared_what_if_is_the_same_and_is_not_counted_as_asked():
    asked = {"game": game_text(follow_advice(new_game(), until=14)), "hours": {"Inlet": 9}}
    cold = ask("what-if", **asked)
    while ask("prepare", **asked)["more"]:
        pass
    assert ask("what-if", **asked) == cold and json.loads(cold["game"])["what_ifs"] == [14]
    assert ask("prepare", game=game_text(new_game(aids=()))) == {"more": False}


def test_an_exported_rule_gives_the_designers_figures(tmp_path):
    sliders = {"aim": 1.2, "delay": -1.5, "least": 2}
    (file := tmp_path / "my_rule.py").write_text(ask("export", sliders=sliders)["source"])
    played = ask("play", game=ask("new", seed=5, **SMALL)["game"], by="rule", days=400)["game"]
    shown = ask("trial", game=played, sliders=sliders)["means"]["catch"]
    season = bb.season("two-rivers", rule=f"{file}:my_rule", seed=5).summary
    assert shown == pytest.approx(
        season.set_index("stock")["catch"][["Alder", "Birch"]].sum(), 1e-5
    )
    assert shown != ask("trial", game=played, sliders={})["means"]["catch"]


def test_the_exported_command_repeats_the_designers_figures(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(designer, "SEASONS", 20)
    asked = {"district": "Naknek-Kvichak", "sliders": {"aim": 1.2, "least": 2}}
    (tmp_path / "my_rule.py").write_text(source := ask("export", **asked)["source"])
    ran = cli(*shlex.split(source.splitlines()[2])[1:], "--out", "compared")
    summary = pd.read_csv(tmp_path / "compared/summary.csv").query("run_size == 'all'")
    shown = ask("trial", **asked)["means"]
    for name in designer.MEASURES:
        (value,) = summary.query(f"indicator == 'my_{name}'")["value"]
        assert value == pytest.approx(shown[name], rel=1e-5)
        assert f"my_{name}" in ran.out


def test_a_closed_fleet_is_never_said_to_be_on_limits():
    desk, closed_and_full = ask("new", seed=11), 0
    while not (morning := desk["morning"])["done"]:
        (district,) = (each for each in morning["districts"] if each["name"] == "Egegik")
        said = any("on limits" in item["text"] for item in morning["news"])
        assert said == district["onLimits"][-1] and not (said and district["hours"][-1] == 0)
        full = games._recent[desk["game"]].messages(PlantReport, morning["plants"][0]["name"])
        closed_and_full += full[-1].on_limits[0] and district["hours"][-1] == 0
        desk = ask("play", game=desk["game"], by="advice")
    assert closed_and_full


def test_a_skip_stops_on_the_morning_that_the_law_lifts_a_closure():
    def barred(desk):
        return {c["area"] for c in desk["morning"]["seats"][0]["choices"] if c["closedBy"]}

    desk = ask("new", scenario="modern-1.1", district="Nushagak", seed=2)
    skip = {"hours": {c["name"]: 0 for c in desk["morning"]["seats"][0]["choices"]}}
    stopped = ask("play", game=desk["game"], days=40, until_lifted=True, **skip)
    days = stopped["morning"]["day"] - desk["morning"]["day"]
    before = ask("play", game=desk["game"], days=days - 1, **skip)
    (lifted, *_) = barred(before) - barred(stopped)
    (said,) = (each["text"] for each in stopped["morning"]["news"] if "now lets" in each["text"])
    assert lifted in said and barred(desk) <= barred(before)


def test_the_truth_shows_when_a_tower_was_out():
    ((name, outage),) = bb.scenario("lost-tower").conditions.towers_out.items()
    stocks = ask("watch", scenario="lost-tower")["truth"]["stocks"]
    assert {each["name"]: len(each["unseen"]) for each in stocks if each["unseen"]} == {
        name: outage.days
    }


def test_the_first_class_agrees_with_the_review_of_goals():
    """Erickson et al. (2018) fitted the same broods by another method."""
    facts, printed = ask("menu")["firstClass"], shipped_toml("analysis.goals", "published.toml")
    curve, printed = facts["curve"], printed["ricker"]["Igushik"]
    ours = [curve["best"], curve["good"]["lower"], curve["good"]["upper"]]
    assert np.divide(ours, 1000) == pytest.approx([printed["smsy"], *printed["range"]], rel=0.06)
    egegik = {each["year"]: each["standing"] for each in facts["record"][0]["years"]}
    # 1.62 million against 0.8-1.4, and then 1.84 million against 0.8-2.0.
    assert (egegik[2005], egegik[2016]) == ("above", "within")


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        ("{", "not a JSON object"),
        ('{"ask": "fly"}', "unknown request"),
        ('{"ask": "play"}', "game: is missing"),
        ('{"ask": "resume", "game": "{}"}', "is not a saved game"),
        ('{"ask": "new", "scenario": "examples/assignment.toml"}', "unknown preset"),
        ('{"ask": "new", "scenario": "{"}', "damaged"),
        ('{"ask": "new", "seed": -1}', "seed: must be at least 0"),
        ('{"ask": "new", "year": 1900}', "this site has no counts of 1900"),
        ('{"ask": "lesson", "number": 99}', "the lesson must be from 1"),
        ('{"ask": "trial", "rule": "mine.py:rule"}', "unknown rule"),
        ('{"ask": "export", "sliders": {"aim": 9}}', "aim must be from"),
        ('{"ask": "upload", "name": "a.json", "content": "é"}', "damaged"),
    ],
)
def test_a_bad_request_is_refused_with_its_cause(request_, cause):
    assert cause in json.loads(answer(request_))["error"]


@pytest.mark.parametrize(
    "text",
    [
        'base = "other.toml"',
        '[assignment]\nscenario = "other.toml"',
        '[assignment]\ncounts = "counts"',
        '[population]\ndraws = ["draws.json"]',
    ],
)
def test_an_opened_file_cannot_name_another(text):
    assert upload("my river.toml", text)["error"].startswith("my-river.toml: ")
    assert games.NO_FILES in upload("my river.toml", text)["error"]


@pytest.mark.parametrize(
    "name", ["campaign/game.json", "unfinished/game-a.json", "assignment.toml"]
)
def test_files_of_release_one_open_with_a_map(name):
    file = ROOT / "tests/fixtures/release-1.0" / name
    desk = upload(file.name, file.read_text(encoding="utf-8"))["desk"]
    assert {stock["name"] for stock in desk["bay"]["stocks"]} <= set(desk["bay"]["map"]["rivers"])
    assert "map" not in json.loads(desk["game"])["scenario"]


def test_a_game_cannot_name_code():
    game = new_game()
    game.terms = evolve(game.terms, rule="a.py:b")
    assert "in the terminal" in upload("g.json", game_text(game))["error"]


def test_a_scenario_brings_its_own_map(tmp_path):
    assert "map.rivers: has no place for Birch" in upload("river.toml", MAP)["error"]
    whole = MAP + "rivers.Birch = [[-124, 49], [-123.5, 48.7]]"
    assert "map.sea: needs points" in upload("r.toml", whole.replace("49.0]]", "149]]", 1))["error"]
    desk = ask("new", scenario=upload("river.toml", whole)["scenario"]["source"])
    games._recent.clear()
    assert ask("resume", game=desk["game"])["bay"]["map"]["rivers"]["Birch"][1] == [-123.5, 48.7]
    (file := tmp_path / "river.toml").write_text(whole)
    file.write_text(scenario_text(chosen := bb.scenario(file)), encoding="utf-8")
    assert bb.scenario(file).map == chosen.map


def many_rivers():
    base = bb.scenario("two-rivers")
    alder, inlet = base.stocks["Alder"], base.areas["Inlet"]
    stocks = {f"R{n}": evolve(alder, district=f"D{n % 5}", days_to_tower=n) for n in range(9)}
    areas = {
        f"D{n}": evolve(inlet, district=f"D{n}", rates={}, opens_for=("Alder",)) for n in range(5)
    }
    return evolve(base, stocks=base.stocks | stocks, areas=base.areas | areas)


@pytest.mark.parametrize(
    "chosen", [bb.scenario("modern"), bb.scenario("two-rivers"), many_rivers()]
)
def test_fishing_grounds_are_at_sea_and_towers_and_plants_on_land(chosen):
    places = geography_of(chosen)

    def ashore(points):
        return np.any([Outline(land).contains_points(points) for land in places.land], axis=0)

    grounds, plants = zip(*(places.districts[name] for name in chosen.districts), strict=True)
    towers = [places.rivers[name][-1] for name in chosen.stocks]
    assert not ashore([*grounds, *places.sea]).any() and ashore([*towers, *plants]).all()
    assert len(set(towers)) == len(towers)


IN_A_BROWSER = """
import importlib.metadata, json, sys
carried = {pin.partition("==")[0] for pin in sys.argv[1:]} | {"bristolbay"}
for module, packages in importlib.metadata.packages_distributions().items():
    if not carried & set(packages) and module not in sys.stdlib_module_names:
        sys.modules[module] = None
assert all(sys.modules[name] is None for name in ("pandas", "scipy", "matplotlib", "psutil"))
from bristolbay.web.protocol import ASKS, answer
asked = set()
def ask(what, **fields):
    asked.add(what)
    reply = json.loads(answer(json.dumps({"ask": what, **fields})))
    assert "error" not in reply, reply
    return reply
ask("menu"), ask("export", sliders={}), ask("upload", name="a.toml", content="Zm9ybWF0PTE=")
ask("lesson", number=1), ask("lesson-game", number=5), ask("lesson-results", number=1)
ask("watch", year=2010), ask("trial", scenario="two-rivers", rule="planner")
ask("ending", game=ask("play", game=ask("new", scenario="modern")["game"], days=400)["game"])
ask("new", years=2)
game = ask("play", game=ask("new", scenario="two-rivers", years=2)["game"])["game"]
ask("prepare", game=game)
game = ask("what-if", game=ask("undo", game=game)["game"])["game"]
game = ask("play", game=ask("resume", game=game)["game"], by="rule", days=400)["game"]
for what in ("ending", "why", "campaign", "scorecard", "debrief", "next-year"):
    ask(what, game=game)
assert asked == set(ASKS), set(ASKS) - asked
"""


def test_a_game_imports_only_what_a_site_carries():
    ran = subprocess.run([sys.executable, "-c", IN_A_BROWSER, *site.WHEELS], capture_output=True)
    assert ran.returncode == 0, ran.stderr.decode()[-2000:]


@pytest.mark.parametrize(
    ("npm", "cause"),
    [(None, "needs npm, which is not installed"), (sys.executable, "npm could not fetch pyodide@")],
)
def test_site_says_what_is_missing_and_writes_nothing(cli, monkeypatch, tmp_path, npm, cause):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setattr(shutil, "which", lambda _: npm)  # Python fails when it is run as npm.
    ran = cli("site", "--out", "web")
    assert ran.code == 2 and cause in ran.err and not (tmp_path / "web").exists()


def test_site_refuses_a_download_that_is_not_the_pinned_one(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    (file := site.cache_folder() / site.PYODIDE / "pyodide.tgz").parent.mkdir(parents=True)
    file.write_text("cut short")
    ran = cli("site", "--out", "web")
    assert ran.code == 2 and "wrong checksum" in ran.err
    assert not file.exists() and not (tmp_path / "web").exists()


def test_the_lock_file_names_no_registry():
    assert '"resolved"' not in (ROOT / "package-lock.json").read_text(encoding="utf-8")
