"""The screens: they fit, they keep secrets, and they work in a real terminal."""

import itertools
import os
import re
import shutil
import subprocess
import sys
import time

import numpy as np
import pytest
from attrs import evolve
from games import drawn, follow_advice, new_game

from bristolbay.analysis.game.standing import thirds
from bristolbay.analysis.reporting.words import abbreviated
from bristolbay.scenarios.config.rule_loading import load_rules
from bristolbay.scenarios.config.scenario import scenario
from bristolbay.scenarios.futures.plans import Plan
from bristolbay.scenarios.futures.what_if import what_if
from bristolbay.scenarios.play.game import Game
from bristolbay.scenarios.play.score import stock_rows
from bristolbay.screens.desk import Desk
from bristolbay.screens.ending import ending
from bristolbay.screens.morning import header
from bristolbay.screens.plot import Plot
from bristolbay.screens.screen import Screen
from bristolbay.screens.watch import Watch

SIZES = [(80, 24), (100, 33), (140, 45)]


def assert_fits(text, width, rows, exactly=True):
    lines = text.splitlines()
    assert len(lines) == rows if exactly else len(lines) <= rows, text
    assert "…" not in text, text
    for line in lines:
        assert len(line) <= width, text
        if line[:1] in ("│", "╭", "╰"):
            assert len(line) == width and line[-1] in "│╮╯", text


@pytest.mark.parametrize(
    ("source", "district"),
    [
        ("swamped", None),
        ("realistic", "Nushagak"),
        ("published", "all"),
        ("two-rivers", None),
        ("lost-tower", None),
        ("weak-kings", None),
        ("modern", "all"),
    ],
)
def test_every_page_fills_the_screen_exactly(tmp_path, source, district):
    game = new_game(source, district)
    desk = Desk(game, tmp_path / "game.json", Screen())
    for command in [
        "brief",
        "",
        "a for 14",
        "w",
        "n",
        "p",
        "l",
        "b",
        "?",
        f"show {game.stocks[0]}",
        "25",
    ]:
        desk.obey(command)
        for width, height in SIZES:
            assert_fits(drawn(desk.view(width, height - 1), width), width, height - 1)
    follow_advice(game)
    watch = Watch(game, Screen())
    for _ in range(24):
        watch.step_day()
    for width, height in SIZES:
        assert_fits(drawn(ending(game, width, height - 1), width), width, height, exactly=False)
        assert_fits(drawn(watch.view(width, height - 1), width), width, height - 1)


def test_what_cannot_yet_be_known_changes_nothing(tmp_path):
    """The twin has other fish from today on, other errors to come, and other hidden conditions."""
    today, game = 22, new_game("realistic")
    nature = game.setup.nature.map(np.copy)
    nature.entries[:, today:] *= 3
    nature.catchability[:, today:] *= 0.5
    nature.days_late[:] += 5
    for stock, age in enumerate(game.bay.layout.news_days):
        nature.count_error[stock, today - age :] *= 2
    hidden = scenario("realistic", {"conditions.run_factor": 3, "conditions.days_late": 5})
    twin = Game(evolve(game.setup, nature=nature, scenario=hidden), game.rule_set, game.terms)
    twin.pass_quiet_days()

    def seen(each):
        desk, pages = Desk(follow_advice(each, until=today), tmp_path / "g.json", Screen()), []
        for command in ("", "w", "n", "b", "brief"):
            desk.obey(command)
            pages.append(drawn(desk.view(140, 44), 140))
        return pages, each.advice()

    assert seen(game) == seen(twin)
    ends = [follow_advice(each).bay.finish().escapement for each in (game, twin)]
    assert (ends[1] > ends[0]).all()


def test_a_rule_that_is_told_the_truth_does_not_put_it_on_the_screen():
    game = follow_advice(new_game(), until=15)
    told = Game(game.setup, load_rules(game.scenario, "perfect"), game.terms, game.stepper.log)
    assert told.view().stocks["Alder"].to_come == game.view().stocks["Alder"].to_come


def test_aids_that_are_not_allowed_are_neither_shown_nor_given(tmp_path):
    game = follow_advice(new_game("realistic", aids=()), until=20)
    desk = Desk(game, tmp_path / "g.json", Screen())
    for command in ("a", "auto", "u", "w"):
        desk.obey(command)
        screen = drawn(desk.view(140, 44), 140)
        assert "This game is played without" in screen and game.day == 20
    assert not any(word in screen for word in ("Advice", "about", "░"))


def shown(game, folder, *commands):
    """The words on an 80 by 24 screen after some commands."""
    desk = Desk(game, folder / "g.json", Screen())
    for command in commands:
        desk.obey(command)
    screen = drawn(desk.view(80, 23))
    assert_fits(screen, 80, 23)
    return " ".join(screen.replace("│", " ").split())


def test_a_hard_case_is_named_only_at_the_end(tmp_path):
    game = new_game("late-and-large")
    assert "late-and-large" not in shown(game, tmp_path, "brief") + shown(game, tmp_path, "")
    assert "late-and-large" in drawn(ending(follow_advice(game), 80, 23))


def test_the_brief_warns_of_a_forecast_that_the_nets_cannot_hold(tmp_path):
    game = new_game("realistic", "Nushagak")
    through_both_sections = game.view().stocks["Igushik"].forecast * (0.8 * 0.7) ** 2
    brief = shown(game, tmp_path, "brief")
    assert f"of Igushik ({abbreviated(through_both_sections)} escape) to" in brief
    assert "cannot hold" not in shown(new_game("realistic"), tmp_path, "brief")


def test_what_if_says_why_fishing_can_raise_an_escapement(tmp_path):
    """Fishing Wood hard puts it behind, so the rule closes the section that takes both stocks."""
    game = new_game("realistic", "Nushagak")
    commands = "a for 6", "wood 12", "12", "nushagak 24", "open for 3", "w 24 0 12"
    page = shown(game, tmp_path, *commands)
    assert "when the rule closes later" in page and "Full plants" in page
    for days, fishing_leaves_more in ((1, True), (99, False)):
        plans = [Plan(dict(zip(game.areas, [24, 0, 12], strict=True)), days)]
        results = what_if(game.stepper, [*plans, Plan(game.all_open(0), days)])
        fished, closed = (each.summary(stock_rows(game)[-1]).median for each in results)
        assert (fished > closed) == fishing_leaves_more
    end = drawn(ending(follow_advice(game), 80, 23))
    assert all(f"{stock}, run" in end for stock in game.stocks)


def test_a_plot_puts_fish_at_their_height():
    plot = Plot(range(4), top=400, width=10, height=4)
    plot.goal_range(250, 350)
    plot.bars({0: 50, 1: 200})
    plot.bars({2: 300}, shade="░")
    rows = ["  350┤╌╌╌╌", "  250┤╌╌░╌", "     │ █░ ", "    0┤▄█░ "]
    assert [row.plain for row in plot.rows()] == rows


def test_a_histogram_keeps_the_ends_of_the_range_within_it():
    fish = np.array([0, 99, 100, 200, 201, 10_000])
    shares = thirds(fish, np.full(6, 100), np.full(6, 200), bins=2)
    assert (6 * shares).tolist() == [[1, 1], [1, 1], [1, 1]]


def test_watching_by_event_is_the_same_season_and_loses_no_fish():
    watch, phases, flown = Watch(new_game(), Screen()), set(), 0
    for step in itertools.cycle([watch.step_event] * 23 + [watch.step_day]):
        if watch.game.done:
            break
        step()
        bay = watch.game.bay
        phases.add(bay.clock.phase.name)
        if bay.clock.phase.name == "COUNT":
            flown += "Birch: counted" in drawn(watch.view(80, 23)) if bay.clock.day == 20 else 0
            assert sum(bay.waters.whereabouts().values()) == pytest.approx(bay.nature.run)
    assert len(phases) == 10 and flown
    expected = follow_advice(new_game()).bay.finish().escapement
    assert (watch.game.bay.finish().escapement == expected).all()


def test_the_header_names_the_day_of_the_hours_where_they_need_notice():
    for bay, dates in (("modern", "27 June · hours for 28 Jun  "), ("realistic", "27 June  ")):
        game = follow_advice(new_game(bay, "Egegik"), until=17)
        assert f"morning of {dates}" in drawn(header(game, 80))


def test_a_terminal_without_unicode_or_colour_gets_plain_ascii(tmp_path):
    run = subprocess.run(
        [sys.executable, "-m", "bristolbay", "play", "two-rivers"],
        input=b"\xef\xbb\xbfa for 12\r\nw\r\n",
        env=os.environ | {"PYTHONIOENCODING": "cp1252", "NO_COLOR": "1", "COLUMNS": "80"},
        cwd=tmp_path,
        capture_output=True,
    )
    lines = run.stdout.decode("ascii").splitlines()
    assert run.returncode == 0 and any("# counted  : in river" in line for line in lines)
    assert {len(line) for line in lines if line.startswith(("|", "+"))} == {80}
    assert "morning of 18 August" in run.stdout.decode()


@pytest.mark.skipif(not shutil.which("tmux"), reason="needs tmux")
@pytest.mark.parametrize(("width", "height"), [(80, 24), (140, 45)])
def test_a_whole_game_in_a_real_terminal(tmp_path, width, height):
    def tmux(*words):
        command = [
            "tmux",
            "-u",
            "-f",
            os.devnull,
            "-L",
            f"bristolbay-{os.getpid()}-{width}",
            *words,
        ]
        environment = {k: v for k, v in os.environ.items() if k not in ("COLUMNS", "LINES")}
        environment["PYTHONUTF8"] = "1"
        return subprocess.run(command, capture_output=True, env=environment).stdout.decode()

    def wait_for(*endings, unlike=None):
        for _ in range(800):
            screen = tmux("capture-pane", "-p")
            if screen != unlike and screen.rstrip().endswith(endings):
                return screen
            time.sleep(0.08)
        pytest.fail(f"never saw {endings}:\n{screen}")

    def next_page():
        """Enter scrolls the old prompt up before the new one comes, so prompts are counted."""

        def prompts():
            return tmux("capture-pane", "-p", "-S", "-").count("\nEnter for ")

        before, deadline = prompts(), time.monotonic() + 60
        tmux("send-keys", "Enter")
        while prompts() == before and time.monotonic() < deadline:
            time.sleep(0.05)
        return wait_for("most:", "more:", "scores:")

    play = f"'{sys.executable}' -m bristolbay play"
    script = f"trap : INT; {play} --out g; echo stopped; read _; {play} g/game.json; echo end; cat"
    size = ("-x", str(width), "-y", str(height))
    tmux("set", "-g", "status", "off", ";", "new", "-d", *size, "-c", tmp_path, "sh", "-c", script)
    try:
        screen = wait_for("\n>")
        tmux("send-keys", "C-c")
        assert "To carry on" in wait_for("stopped")
        tmux("send-keys", "Enter")
        screen = wait_for("\n>")
        for command in itertools.chain(["opne", "12", "w", "u"], itertools.repeat("a for 3")):
            if screen.rstrip().endswith(("most:", "more:")):
                break
            assert_fits(screen, width, height)
            assert screen.startswith(" Egegik · morning of") and screen.endswith("\n>\n")
            tmux("send-keys", command, "Enter")
            screen = wait_for("\n>", "most:", "more:", unlike=screen)
        assert re.search("You (met|missed)", screen) and "You used undo" in screen
        read = screen
        while not screen.rstrip().endswith("scores:"):
            read += (screen := next_page())
        assert "In all" in read and "The mornings that" in read and read.count("What followed") >= 3
        for prompt in ("judged:", "end"):
            tmux("send-keys", "Enter")
            wait_for(prompt)
    finally:
        tmux("kill-server")
