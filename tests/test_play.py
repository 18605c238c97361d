"""The game: its results, its saving, and what is typed at it."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from games import follow_advice, new_game, preset
from hypothesis import example, given
from hypothesis import strategies as st

import bristolbay
from bristolbay.scenarios.config.rule_loading import load_rules
from bristolbay.scenarios.play.campaign import campaign_game, next_year, years_so_far
from bristolbay.scenarios.play.game import Campaign, Terms
from bristolbay.scenarios.play.saved_game import read_game, save_game
from bristolbay.screens import desk
from bristolbay.screens.screen import Screen
from bristolbay.screens.typed import hours_of, parse
from bristolbay.world.errors import InputError

FIXTURE = Path(__file__).parent / "fixtures" / "game-format-1.json"


def turns(path):
    return [{"by": turn.by, "hours": turn.hours} for turn in read_game(Path(path)).turns]


@pytest.fixture
def no_debrief(monkeypatch):
    monkeypatch.setattr("bristolbay.screens.session._debrief", lambda *_: None)


@pytest.mark.parametrize(
    ("source", "options"),
    [
        ("realistic", {"seed": 7}),
        ("published", {"seed": 2, "year": 2005}),
        ("two-rivers", {"seed": 3, "rule": "bayesian"}),
    ],
)
def test_taking_the_advice_gives_exactly_the_season(cli, no_debrief, source, options):
    flags = [part for key, value in options.items() for part in (f"--{key}", value)]
    assert cli("play", source, *flags, "--out", "g", typed="a for 9\nadvice for 99\n").code == 0
    outcome = read_game(Path("g/game.json")).resume().bay.finish()
    season = bristolbay.season(source, **options).summary
    for name in ("run", "catch", "escapement"):
        assert getattr(outcome, name)[:, 0].tolist() == season[name].tolist()


def test_quitting_and_resuming_gives_exactly_the_uninterrupted_game(cli, no_debrief):
    first, second = "12\n0\na for 3\nu\n6.5 for 4\n", "r\nu 2\nopen\nauto\n"
    cli("play", "--out", "whole", typed=first + second)
    stopped = cli("play", "--out", "parts", typed=first + "q\n")
    assert f"bristolbay play {Path('parts/game.json')}" in stopped.out
    assert cli("play", "parts/game.json", typed=second).code == 0
    assert Path("parts/game.json").read_text() == Path("whole/game.json").read_text()
    assert len(turns("parts/game.json")) == 51


def test_a_rule_with_memory_resumes_but_only_when_named(cli, no_debrief):
    Path("my.py").write_text(
        "open('ran', 'w').close()\n"
        "class Counting:\n"
        "    calls = 0\n"
        "    def __call__(self, view):\n"
        "        self.calls += 1\n"
        "        return {area.name: self.calls % 7 for area in view.areas}\n"
    )
    rule = ("--rule", "my.py:Counting")
    cli("play", "two-rivers", *rule, "--out", "whole", typed="3\na\nauto\n")
    cli("play", "two-rivers", *rule, "--out", "parts", typed="3\na\nu\na\n")
    Path("ran").unlink()
    refused = cli("play", "parts/game.json")
    assert refused.code == 2 and "--rule" in refused.err and not Path("ran").exists()
    cli("play", "parts/game.json", *rule, typed="auto\n")
    assert turns("parts/game.json") == turns("whole/game.json")


def test_undo_restores_the_morning_and_is_remembered():
    game, untouched = (follow_advice(new_game(), until=12) for _ in range(2))
    game.play(game.all_open(), "player")
    game.play(game.all_open(0), "player")
    game.undo(2)
    assert (game.turns, game.view().as_dict()) == (untouched.turns, untouched.view().as_dict())
    assert [(undo.seen, undo.back_to) for undo in game.stepper.undos] == [(14, 12)]
    with pytest.raises(InputError, match="nothing to undo"):
        new_game().undo()


def test_quiet_days_hold_few_of_the_fish():
    game = follow_advice(new_game("realistic"))
    quiet = [day for day, turn in enumerate(game.turns[:50]) if turn.by == "quiet"]
    entries = game.setup.nature.entries[game.bay.layout.stocks.index("Egegik"), :, 0]
    assert 20 <= sum(turn.by != "quiet" for turn in game.turns) <= 38
    assert entries[quiet].sum() < 0.06 * entries.sum()


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("12", [12, 12, 0]),
        ("OPEN", [24, 24, 0]),
        ("open 6.5h", [6.5, 6.5, 0]),
        ("c", [0, 0, 0]),
        ("24, 0, 12", [24, 0, 12]),
        ("wood 12", [1, 2, 12]),
        ("wood sha=12 ig 0", [1, 0, 12]),
        ("2=9", [1, 9, 3]),
        ("close nush", [0, 2, 3]),
        ("12 hours for 3 days  # a remark", [12, 12, 0]),
    ],
)
def test_hours_as_people_type_them(text, hours):
    game = new_game("realistic", "Nushagak")
    game.play(dict(zip(game.areas, [1, 2, 3], strict=True)), "player")
    assert list(hours_of(parse(text).words, game).values()) == hours


def test_mistakes_change_nothing(cli):
    mistakes = ["opne", "25", "-1", "nan", "1 2 3", "12 for 0", "12 for", "for 3", "skip x", "9=1"]
    mistakes += ["show", "show zzz", "inlet", "=", "[bold]", "\x1b[2J", "1e1", "undo 0", "q q"]
    cli("play", "two-rivers", "--out", "clean", typed="6\n")
    run = cli("play", "two-rivers", "--out", "g", typed="6\n\n" + "\n".join(mistakes))
    assert (run.code, run.err) == (0, "")
    assert "did you mean open?" in run.out and "\x1b" not in run.out
    assert Path("g/game.json").read_text() == Path("clean/game.json").read_text()


WORDS = "a r u s n b ? for = 0 1 2 12 99 -3 . open close inlet al show brief h days é".split()  # noqa: SIM905
ANY_TEXT = st.text(st.characters(exclude_categories=["Cs"]))  # All of UTF-8, without testing each.


@given(st.lists(st.lists(st.sampled_from(WORDS), max_size=4).map(" ".join) | ANY_TEXT, max_size=6))
@example(["h", "12 h", "for for 1", "open open", "= ="])
def test_no_line_loses_a_game(tmp_path, lines):
    game, path = new_game(), tmp_path / "game.json"
    save_game(game, path)
    table = desk.Desk(game, path, Screen())
    for line in lines:
        if not game.done:
            table.obey(line)
    assert len(turns(path)) == game.day


def test_ctrl_c_keeps_the_game(cli, monkeypatch):
    lines = iter(["7"])

    def ask(*_):
        for line in lines:
            return line
        raise KeyboardInterrupt

    monkeypatch.setattr(Screen, "ask", ask)
    run = cli("play", "two-rivers", "--out", "g")
    assert run.code == 130 and "To carry on" in run.out
    assert turns("g/game.json")[-1] == {"by": "player", "hours": {"Inlet": 7, "Alder Mouth": 0}}


def test_a_game_that_cannot_be_written_is_saved_elsewhere(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    (tmp_path / "blocked").write_text("a file, where the game's folder was")
    table = desk.Desk(new_game(), tmp_path / "blocked" / "game.json", Screen())
    table.obey("5")
    table.obey("6")
    assert table.saved_in == tmp_path / "bristolbay-game.json"
    assert turns(table.saved_in)[-1]["hours"]["Inlet"] == 6


def test_a_new_game_never_replaces_an_old_one(cli):
    cli("play", "two-rivers", "--out", "g", typed="7\n")
    before = Path("g/game.json").read_text()
    assert "already holds a game" in cli("play", "two-rivers", "--out", "g").err
    assert "--seed cannot be used with a saved game" in cli("play", "g/game.json", "--seed", 2).err
    assert "not finished" in cli("play", "g/game.json", "--watch").err
    assert Path("g/game.json").read_text() == before


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_the_first_format_opens_however_it_was_saved_again(tmp_path, encoding):
    text = json.dumps(json.loads(FIXTURE.read_text()), indent=2, ensure_ascii=False, sort_keys=True)
    (tmp_path / "g.json").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    game = read_game(tmp_path / "g.json").resume()
    assert (game.terms.player, game.day, len(game.stepper.undos)) == ("Chloé", 12, 1)
    assert list(game.yesterday().items()) == [("Inlet", 0), ("Alder Mouth", 12)]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda g: g.update(format=4), "upgrade bristolbay"),
        (lambda g: g.pop("kind"), "is not a saved game"),
        (lambda g: g.pop("scenario"), "scenario"),
        (lambda g: g["order"]["stocks"].pop(), "order.stocks"),
        (lambda g: g.update(nature=[]), "nature.entries"),
        (lambda g: g["nature"]["entries"].pop(), "nature.entries"),
        (lambda g: g["nature"].update(forecast=[float("nan"), 1]), "nature.forecast"),
        (lambda g: g["turns"][3]["hours"].update(Inlet=25), "at most 24"),
        (lambda g: g["turns"][3]["hours"].pop("Inlet"), "day 4"),
        (lambda g: g.update(turns=g["turns"] * 9), "more days"),
        (lambda g: g["terms"].update(districts=["Egegik"]), "terms.districts"),
        (lambda g: g["terms"].update(rule="nonesuch"), "terms.rule"),
        (lambda g: g.update(strategy="beg"), "unknown strategy"),
        (lambda g: g["scenario"]["management"].update(assessor="x.py:f"), "cannot run code"),
    ],
)
def test_a_damaged_game_gets_one_line(cli, damage, message):
    game = json.loads(FIXTURE.read_text())
    damage(game)
    Path("g.json").write_text(json.dumps(game))
    run = cli("play", "g.json")
    assert run.code == 2 and run.err.startswith("error: g.json: ") and message in run.err
    assert run.err.count("\n") == 1


def campaign(play, tmp_path, years=5):
    """Each year's runs, saving and resuming between years."""
    chosen, path = preset("two-rivers"), tmp_path / "game.json"
    game = campaign_game(
        chosen, "current", 5, load_rules(chosen), Terms(districts=("Inlet",)), Campaign(years)
    )
    while game:
        save_game(play(game), path)
        last = read_game(path).resume()
        game = next_year(last)
    return np.array([year.run for year in years_so_far(last)])


def test_a_campaign_on_advice_is_a_study_and_overfishing_comes_back(tmp_path):
    def overfish(game):
        while not game.done:
            game.play(dict.fromkeys(game.areas, 24), "player")
        return game

    study = bristolbay.study("two-rivers", strategy="current", replicates=1, years=5, seed=5)
    advised, overfished = campaign(follow_advice, tmp_path), campaign(overfish, tmp_path)
    expected = study.annual.pivot(index="year", columns="stock", values="run")
    assert advised == pytest.approx(expected.to_numpy(), rel=1e-6)
    assert (overfished[:3] == advised[:3]).all()  # The youngest fish return at three.
    assert (overfished[4] < advised[4] / 2).all()


def test_a_campaign_goes_on_and_its_earlier_year_reopens_as_it_was(cli):
    run = cli("play", "two-rivers", "--campaign", 3, "--out", "g", typed="auto\n")
    assert "year 2 of 3" in run.out and "Rule's catch" in run.out
    assert Path("g/debrief-year-1.html").exists()
    assert len(read_game(Path("g/game.json")).record.campaign.past) == 1
    before = {path: path.read_bytes() for path in Path("g").glob("*.json")}
    assert "Debrief: Inlet, year 1 of 3" in cli("play", "g/game-year-1.json").out
    assert {path: path.read_bytes() for path in Path("g").glob("*.json")} == before


def test_the_game_starts_without_the_heavy_libraries(tmp_path):
    script = (
        "import sys, atexit; from bristolbay.cli import main; "
        "atexit.register(lambda: print({'pandas', 'matplotlib', 'scipy'} & set(sys.modules))); "
        "main()"
    )
    run = subprocess.run(
        [sys.executable, "-c", script, "play"], input=b"a\nq\n", cwd=tmp_path, capture_output=True
    )
    assert run.stdout.splitlines()[-1] == b"set()"


def test_a_game_of_format_1_is_saved_as_format_2_with_the_same_days(tmp_path):
    save_game(read_game(FIXTURE).resume(), tmp_path / "game.json")
    stored = json.loads(FIXTURE.read_text())["turns"]
    assert turns(tmp_path / "game.json") == turns(FIXTURE.with_name("game-format-2.json")) == stored


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda actions: actions[3]["values"].update(Inlet=25), "at most 24"),
        (lambda actions: actions[3]["values"].pop("Inlet"), "day 3 needs the Inlet manager's"),
        (lambda actions: actions[3].update(seat="Cannery processor"), "day 3 needs"),
        (lambda actions: actions.pop(3), "day 3 needs"),
        (lambda actions: actions.extend(actions * 9), "more days"),
    ],
)
def test_a_damaged_log_gets_one_line(cli, damage, message):
    game = json.loads(FIXTURE.with_name("game-format-2.json").read_text())
    damage(game["actions"])
    Path("g.json").write_text(json.dumps(game))
    run = cli("play", "g.json")
    assert (run.code, run.err.count("\n")) == (2, 1) and message in run.err
