"""Assignments, the marking of a class, the lessons and the notebook."""

import json
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
from games import drawn, follow_advice, new_game, preset

import bristolbay
from bristolbay.agents.rules.catalogue import RULES
from bristolbay.analysis.game.lessons import LESSONS, Lesson
from bristolbay.scenarios.config.rule_loading import load_rules
from bristolbay.scenarios.play.assignment import assigned_game
from bristolbay.scenarios.play.saved_game import save_game
from bristolbay.scenarios.season import set_season
from bristolbay.screens.lessons import Teacher
from bristolbay.screens.screen import Screen
from bristolbay.world.fishery import SOURCES

ROOT = Path(__file__).parent.parent
ASSIGNMENT = ROOT / "tests" / "fixtures" / "assignment-format-1.toml"


def hand_in(file, name, hours=None, days=99, edit=None, assignment=ASSIGNMENT):
    game = assigned_game(assignment, name)
    while not game.done and game.day < days:
        game.play(*(({}, "advice") if hours is None else (game.all_open(hours), "player")))
    save_game(game, path := Path("games", file))
    if edit:
        edit(saved := json.loads(path.read_text()))
        path.write_text(json.dumps(saved))


def test_an_assignment_fixes_the_season_and_the_aids(cli):
    run = cli("play", ASSIGNMENT, "--name", "A. Student", "--out", "g", typed="6\nundo\n")
    assert "Mind the Birch" in run.out and "played without undo" in run.out
    saved = json.loads(Path("g/game-a-student.json").read_text())
    assert (saved["seed"], saved["scenario"]["noise"]["count_daily"]) == (3, 0.2)
    assert "An unfinished game is not scored" in run.out
    assert "--seed cannot be used with an assignment" in cli("play", ASSIGNMENT, "--seed", 9).err


def test_an_unfinished_assignment_is_offered_again_and_then_handed_in(cli, monkeypatch):
    first = Path("results/play/game-ann.json")
    cli("play", ASSIGNMENT, "--name", "Ann", typed="a for 3\n")
    assert "unfinished on" not in cli("play", ASSIGNMENT, "--name", "Bo").out
    again = cli("play", ASSIGNMENT, "--name", "Ann", typed="q\n")
    assert f"To resume instead: bristolbay play {first}" in again.out
    shutil.rmtree("results/play-3")

    monkeypatch.setattr(Screen, "live", property(lambda _: True, lambda *_: None), raising=False)
    run = cli("play", ASSIGNMENT, "--name", "Ann", typed="\nauto\n")
    assert f"Hand in this file, and not the debrief: {first}" in run.out
    monkeypatch.setattr("bristolbay.screens.session._debrief", lambda *_: None)
    cli("play", first, "--name", "Ann Other")
    assert json.loads(first.read_text())["terms"]["player"] == "Ann Other"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 3\n[assignment]", "upgrade"),
        ("[assignment]\nsede = 2", "did you mean 'seed'?"),
        ("[assignment]\naids = ['whatif']", "did you mean 'what-if'?"),
        ("[assignment]\nrule = 'mine.py:f'", "cannot run code"),
        ("[assignment]\ndistrict = 'Egigik'", "did you mean 'Egegik'?"),
        ("[assignment]\nscenario = 'realistc'", "did you mean 'realistic'?"),
        ("[assignment]\n[setings]", "did you mean 'settings'?"),
        ("district = 'Egegik'\naids = []", "needs the line [assignment]"),
        ("[assignment]\nyear = 2022", 'with counts = "bristol-bay"'),
    ],
)
def test_a_faulty_assignment_gets_one_line(cli, text, message):
    Path("lab.toml").write_text(text)
    run = cli("play", "lab.toml")
    assert run.code == 2 and run.err.startswith("error: lab.toml") and message in run.err


def test_a_class_is_scored_by_replay_and_oddities_are_flagged(cli):
    hand_in("advice.json", "<script>x</script>")
    hand_in("shut.json", "=1+1", hours=0)
    hand_in("first.json", "Twice", hours=5)
    hand_in("folder/second.json", " twice", hours=6)
    hand_in("original.json", "One", hours=9)
    hand_in("copy.json", "Other", hours=9)
    hand_in("early.json", "Early", days=10)
    hand_in("fish.json", "Fish", edit=lambda g: g["nature"]["entries"][0].reverse())
    hand_in("undo.json", "Undo", edit=lambda g: g.update(undos=[{"seen": 9, "back_to": 8}]))
    hand_in("code.json", "Code", edit=lambda g: g["terms"].update(rule="mine.py:f"))
    save_game(follow_advice(new_game(seed=3, player="Else")), Path("games/other.json"))
    Path("games/torn.json").write_text(Path("games/shut.json").read_text()[:500])
    hand_in("had.json", "Had", edit=lambda g: g["terms"]["aids"].append("undo"))
    hand_in("game.json", "", hours=3)
    hand_in("third.json", "Third", hours=9)
    Path("games/Sam").mkdir()
    for name in ("empty.json", "late.zip", "debrief.html", "Sam/debrief-sam.html", ".hidden"):
        Path("games", name).touch()

    assert cli("class", ASSIGNMENT, "games", "--out", "marks").code == 0
    games = pd.read_csv("marks/class.csv").set_index("file")
    flags = {status: sorted(rows.index) for status, rows in games.groupby("status")}
    assert flags == {
        "ok": ["advice.json", "shut.json"],
        "nameless": ["game.json"],
        "duplicate": [
            "copy.json",
            "first.json",
            "folder/second.json",
            "original.json",
            "third.json",
        ],
        "unfinished": ["early.json"],
        "mismatched": ["code.json", "fish.json", "had.json", "other.json", "undo.json"],
        "unreadable": ["empty.json", "torn.json"],
        "ignored": ["Sam", "late.zip"],
    }
    assert (games["score"].notna() == games["status"].isin(["ok", "duplicate", "nameless"])).all()
    assert games["score"].equals(games["score"].round(1))
    remarks = games["remark"]
    assert remarks["copy.json"] == "same hours as One and Third"
    assert remarks["undo.json"].startswith("used undo") and remarks["empty.json"] == "is empty"
    assert remarks["had.json"].endswith("had undo available, though never used")
    noisy = bristolbay.scenario("two-rivers", {"noise.count_daily": 0.2})
    season = bristolbay.season(noisy, seed=3).summary
    assert games["escapement"]["advice.json"] == round(season["escapement"].sum())
    assert games["escapement"]["shut.json"] == round(season["run"].sum())
    assert games["student"]["shut.json"] == "'=1+1"
    page = Path("marks/report.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;x" in page and "<script" not in page and "<img" in page


def test_hours_edited_in_a_rules_district_are_found_and_skill_can_be_added(cli):
    lab = Path(shutil.copy(ROOT / "examples" / "assignment.toml", "lab.toml"))
    hand_in(
        "a.json",
        "A",
        assignment=lab,
        edit=lambda g: g["actions"][30 * 4 + 3]["values"].update(Ugashik=1),
    )
    assert "other districts' hours" in cli("class", lab, "games").out
    shutil.rmtree("games")
    hand_in("b.json", "B")
    hand_in("c.json", "b")
    cli("class", ASSIGNMENT, "games", "--skill", "--out", "marks")
    games = pd.read_csv("marks/class.csv")
    assert games[["skill", "skill_se", "luck"]].to_numpy().tolist() == [[0, 0, 0]] * 2
    assert games["remark"][0] == (
        "same name in c.json; same hours as b (these are simply the rule's hours)"
    )


def test_a_near_copy_and_retyped_perfect_hours_are_flagged_and_still_scored(cli):
    lab = Path(shutil.copy(ROOT / "examples" / "assignment.toml", "lab.toml"))
    game = assigned_game(lab)
    (bay := game.setup.start(load_rules(game.scenario, "perfect"))).finish()
    told = [round(day.allowed[0, 0]) for day in bay.seats["Egegik manager"].decisions.values()]
    own = [(5 * day) % 24 for day in range(51)]
    schedules = {
        "Author": own,
        "Copier": [hours + 3 * (day == 25) for day, hours in enumerate(own)],
        "Honest": own[::-1],
        "Peeker": told,
        "Idle": [0] * 51,
    }
    for name, hours in schedules.items():
        game = assigned_game(lab, name)
        for each in hours:
            game.play({"Egegik": each}, "player")
        save_game(game, Path("games", f"{name}.json"))
    assert "is not proof" in " ".join(cli("class", lab, "games", "--out", "marks").out.split())
    games = pd.read_csv("marks/class.csv").set_index("student")
    assert games["status"].to_dict() == {
        **dict.fromkeys(["Author", "Copier"], "near-copy"),
        **dict.fromkeys(["Honest", "Idle"], "ok"),
        "Peeker": "near-perfect",
    }
    assert games["remark"]["Copier"].startswith("nearly the same hours as Author (")
    assert "fish to spare" in games["remark"]["Idle"] and games["score"].notna().all()


def test_an_anonymous_report_names_nobody(cli, monkeypatch):
    figures = []
    monkeypatch.setattr("bristolbay.analysis.reporting.report.as_data_url", figures.append)
    hand_in("zelda.json", "Zelda")
    hand_in("zelda-2.json", "Zelda", days=3)
    run = cli("class", ASSIGNMENT, "games", "--anonymous", "--out", "marks")
    page = Path("marks/report.html").read_text(encoding="utf-8")
    assert "zelda" not in (run.out + page).lower() and "Student 1" in page
    figure = figures[0]()
    assert [t.get_text() for t in figure.axes[2].get_yticklabels()] == ["Student 1", "(the rule)"]
    assert pd.read_csv("marks/class.csv")["student"].tolist() == ["Zelda"] * 2


def test_no_lesson_shows_the_fish_of_an_ordinary_seed():
    chosen = preset("realistic")
    runs = [set_season(chosen, chosen.strategy, seed).nature.run[0, 0] for seed in range(9)]
    runs += [Lesson(n, chosen, 1).practice().game().setup.nature.run[0, 0] for n in (1, 2, 3, 4)]
    assert len({round(run) for run in runs}) == len(runs)


def test_the_lessons_add_every_source_once():
    theirs = [source for source in SOURCES if getattr(preset("realistic").errors, source)]
    assert sorted(source for lesson in LESSONS for source in lesson.adds) == sorted(theirs)


def test_lesson_three_shows_its_moral_and_names_real_rules():
    before, *_, after, other = Lesson(3, preset("realistic"), 1).results(None)["rows"]
    assert after["miss"] > 1.3 * before["miss"] and abs(after["within"] - before["within"]) < 10
    assert other["miss"] > 0.02 and other["label"].removesuffix(" rule") in RULES


@pytest.mark.parametrize("number", range(1, len(LESSONS) + 1))
def test_each_lesson_fits_a_screen_and_bears_out_its_text(number):
    teacher = Teacher(number, preset("realistic"), 1, Screen())
    page = drawn(teacher.results(50, 80, 23))
    assert len(page.splitlines()) <= 22 and "…" not in page and "{" not in page
    rows = [list(map(int, row)) for row in re.findall(r"┊.* (\d+) +(\d+) +(\d+) ", page)]
    before, after, other = rows[0], *rows[len(LESSONS[number - 1].adds) :][:2]
    assert f"the answer is {after[LESSONS[number - 1].asks == 'within']}." in page
    assert after[1] == 100 > other[1] if number == 1 else after[1] < min(before[1], other[1])


def test_a_lesson_is_predicted_played_and_explained_in_any_fishery(cli):
    run = cli("lesson", 4, "--scenario", "two-rivers", typed="most\n\n101\n40%\nplay\n12\nauto\n")
    assert run.code == 0 and run.out.count("Your prediction") == 4
    assert "Birch fish take 7 days" in run.out and "season is over" in run.out
    assert "You said 40" in run.out and run.out.count("Type a number of seasons") == 3
    assert "from 1 to 6" in cli("lesson", 7).err and "Late news" in cli("lesson").out


@pytest.mark.filterwarnings("ignore")
@pytest.mark.slow
def test_the_notebook_runs(tmp_path):
    import nbformat
    from nbclient import NotebookClient

    notebook = nbformat.read(ROOT / "examples" / "season.ipynb", as_version=4)
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
