"""The page in Chromium, as students use it."""

import json
import shutil
from pathlib import Path

import pytest
from browsers import (
    Visitor,
    barriers,
    chromium,
    firefox,
    needs_browser,
    needs_firefox,
    needs_node,
    served,
    static_site,
)
from games import new_game

from bristolbay.analysis.game.scorecard import scorecard
from bristolbay.scenarios.play.saved_game import game_text, read_game

pytestmark = needs_browser
ASSIGNMENT = Path(__file__).parent.parent / "examples/assignment.toml"
NAME = '<img src=x onerror="window.ran=1"> Zoë'
SMALL = "#new?scenario=two-rivers&seed=4"
TO_THE_END = "Skip…", "Hand over for the rest of the season"


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with served(tmp_path_factory.mktemp("server")) as address:
        yield address


@pytest.fixture
def visit(browser, server):
    visitors = []

    def visit(**options):
        visitors.append(Visitor(browser, server, **options))
        return visitors[-1]

    yield visit
    for each in visitors:
        each.context.close()


def whole_game(student, preset, cli, folder):
    """The same decisions on the page and in the terminal: they must end alike."""
    student.press("24 h", "Announce", "0 h", "Announce", "Undo", "Use advice", "Announce")
    student.press("What if?")
    assert "Half a day" in student.text("dialog") and "% in range" in student.text("dialog")
    student.press("Close", *TO_THE_END)
    assert "goal" in student.text("#result") and "In all" in student.text(".causes")
    for fold in ("Your score, and the catch", "Was it skill or luck?"):
        student.page.get_by_text(fold).click()
        student.settle()
    assert "the rule" in student.text("#verdict")
    on_page = read_game(student.download("Download", folder / f"{preset}.json")).resume()

    cli("play", preset, "--seed", 3, "--out", preset, typed="open\nadvice\nquit\n")
    typed = read_game(folder / preset / "game.json").resume()
    while not typed.done:
        typed.play({}, "rule")
    outcome = on_page.bay.finish().as_dict()
    for name, amounts in typed.bay.finish().as_dict().items():
        assert outcome[name] == pytest.approx(amounts, rel=1e-9), name
    shown = student.page.locator(".scorecard tbody td:nth-child(2)").all_inner_texts()
    rows = scorecard(typed)["rows"]
    assert [each.split("\n")[0] for each in shown] == [row["cells"][0]["text"] for row in rows]


def course(student, cli, folder):
    """Whole games, a lesson, a campaign and the rule designer."""
    student.go("#new?scenario=realistic&seed=3")
    student.press("Start playing")
    whole_game(student, "realistic", cli, folder)
    student.go("#new?scenario=modern&seed=3")
    whole_game(student, "modern", cli, folder)

    student.go("#lesson?number=1")
    student.page.fill("#guess", "50")
    student.press("Play a season", "Start playing", *TO_THE_END, "See the lesson's answer")
    assert student.text("#answer").startswith("You said 50; the answer is ")

    student.go(f"{SMALL}&years=2")
    student.press(*TO_THE_END, "Play the next year")
    assert "year 2 of 2" in student.text(".bar")
    student.press(*TO_THE_END)
    assert student.text("#campaign").startswith("The campaign: as good as the rule")
    student.press("Year 1")
    assert "year 1 of 2" in student.text(".bar")
    student.press("Play the next year")
    assert student.text("#campaign").startswith("The campaign: ")

    student.press("Try rules on these fish")
    rows = student.page.locator("tbody tr").all_inner_texts()
    figures = {row.split("\t")[0].split("\n")[0]: row.split("\t")[1:] for row in rows}
    assert figures["You, as played"] == figures["The advice"] != figures["weekly"]
    assert "The in-river rule, which advises" in student.text() and "in-river" not in figures
    student.page.get_by_label("Try it on", exact=True).select_option("two-rivers")
    student.settle()
    student.press("Keep this rule")
    student.page.fill("#aim", "1.5")
    student.settle()
    assert "200 seasons" in student.text()
    assert student.text("tr:has(.current) td >> nth=2") != student.text("tr:has(.kept) td >> nth=2")
    assert "aim: float = 1.5" in student.download("Export as Python", folder / "r.py").read_text()
    assert student.faults == []


def test_a_failed_debrief_says_so_and_can_be_tried_again(visit):
    def refuse_the_causes(route):
        if '"why"' in (route.request.post_data or "")[:20]:
            return route.fulfill(json={"error": "the server is busy"})
        return route.continue_()

    student = visit(width=360)
    student.go(SMALL)
    student.page.route("**/*", refuse_the_causes)
    student.press("Start playing", *TO_THE_END)
    assert "failed. the server is busy" in student.text() and "goal" in student.text("#result")
    student.page.unroute("**/*")
    student.press("Try again")
    assert "In all" in student.text(".causes") and "failed" not in student.text()


def test_a_course_on_the_server(visit, cli, tmp_path):
    course(visit(), cli, tmp_path)


def short_course_in_firefox(address, folder):
    """A lesson's season and its answer, and then the designer on that season's fish."""
    with firefox(folder) as student:

        def find(path):
            return student.find_element("xpath", f'/html[.//main[@aria-busy="false"]]{path}')

        def press(*names):
            for name in names:
                find(f'//*[self::button or self::a][.="{name}"][not(@aria-disabled)]').click()

        student.navigate(f"{address}#lesson?number=1")
        find('//*[@id="guess"]').send_keys("50")
        press("Play a season", "Start playing", "Use advice", "Announce", *TO_THE_END)
        find('//summary[.="Your score, and the catch"]').click()
        score = find('//table[@class="scorecard"]//tr[starts-with(th, "Score")]/td')
        score = score.get_property("textContent")
        game = student.get_url().partition("game=")[2]
        press("See the lesson's answer")
        assert find('//*[@id="answer"]').text == "You said 50; the answer is 100."
        student.navigate(f"{address}#design?game={game}")
        assert find('//tr[starts-with(th, "You, as played")]/td[last()]').text == score
        assert find('//tr[starts-with(th, "weekly")]/td[last()]').text != score


@needs_node
@needs_firefox
@pytest.mark.slow
def test_a_course_on_a_static_site(browser, cli, tmp_path):
    with static_site(tmp_path, ASSIGNMENT) as address:
        short_course_in_firefox(address, tmp_path)
        assert sum(file.stat().st_size for file in tmp_path.glob("course/bay/**/*")) < 25e6
        course(student := Visitor(browser, address), cli, tmp_path)

        student.go("#")
        student.page.click("h2:text('From your teacher') + ul button")
        student.page.fill("dialog input", "Ana")
        student.press("Start", "Start playing", *TO_THE_END)
        (tmp_path / "handed").mkdir()
        student.download("Download the file to hand in", tmp_path / "handed/game-ana.json")
        student.go("#new?year=2010")
        assert "Egegik · Realistic bay · 2010" in student.text(".bar") and student.faults == []

        # A second site on the host has games of its own, and a site's update shows at once.
        shutil.copytree(tmp_path / "course/bay", tmp_path / "course/bay/other")
        student.go("other/#")
        assert "None yet" in student.text()
        student.go("#")
        menu = tmp_path / "course/bay/menu.json"
        menu.write_text(menu.read_text().replace("Realistic bay", "Renamed bay"))
        student.page.goto("about:blank")
        student.go("#")
        assert "Renamed bay" in student.text() and "None yet" not in student.text()
        student.context.close()
    marked = cli("class", ASSIGNMENT, "handed")
    assert marked.code == 0 and "Ana" in marked.out, marked.err


@needs_node
@pytest.mark.parametrize("width", [390, 1366])
def test_no_screen_has_a_barrier(visit, width):
    student, found = visit(width=width, has_touch=width < 500), {}
    steps = [
        "#",
        *(f"#learn?step={step}" for step in range(1, 7)),
        "#watch",
        "#lesson?number=1",
        "#lesson?number=1&guess=50",
        "#new?scenario=modern&district=Nushagak",
        ("Show me round",),
        SMALL,
        ("Announce", "What if?"),
        ("Close", *TO_THE_END),
        ("Try rules on these fish",),
    ]
    for step in steps:
        student.go(step) if isinstance(step, str) else student.press(*step)
        found[step] = barriers(student.page)
    assert {step: each for step, each in found.items() if each} == {} and student.faults == []


def test_a_season_is_played_by_keyboard_alone(visit):
    student = visit()

    def reach(name):
        for _ in range(60):
            label = "(e => e.ariaLabel ?? e.textContent)(document.activeElement)"
            if student.page.evaluate(label) == name:
                return
            student.page.keyboard.press("Tab")
        pytest.fail(f"Tab never reaches {name}")

    student.go()
    for name, keys in [
        ("Play a season", ["Enter"]),
        ("Start playing", ["Enter"]),
        ("Hours for Egegik", ["Home", *["ArrowRight"] * 7]),
        ("Announce", ["Enter"]),
    ]:
        reach(name)
        for key in keys:
            student.page.keyboard.press(key)
        student.settle()
    assert "7 h · caught" in student.page.text_content(".district.mine")
    reach("target")
    student.page.keyboard.press("Enter")
    student.page.get_by_text("The count that you would want").wait_for()
    for name in TO_THE_END:
        reach(name)
        student.page.keyboard.press("Enter")
        student.settle()
    assert student.text("h1") == "The season is over"


def test_the_curve_is_moved_by_dragging_and_by_keyboard(visit):
    student = visit()
    student.go("#learn?step=3")
    spawners = student.page.locator(".figures dd").first
    before = spawners.inner_text()
    student.page.get_by_role("slider", name="Spawners").press("ArrowRight")
    assert int(spawners.inner_text()[:-1]) == int(before[:-1]) + 10
    box = student.page.locator(".draggable").bounding_box()
    student.page.mouse.move(box["x"] + 100, box["y"] + 100)
    student.page.mouse.down()
    student.page.mouse.move(box["x"] + box["width"] - 5, box["y"] + 100)
    assert spawners.inner_text() == "1.20M"


def test_a_browser_of_2023_plays_and_an_older_one_is_told(visit):
    student = visit()
    student.page.add_init_script("delete Map.groupBy; delete HTMLElement.prototype.showPopover")
    student.go()
    student.go(SMALL)
    student.press("Start playing", "Announce")
    assert student.faults == [] and "too old" not in student.text("body")
    student.page.add_init_script("delete Array.prototype.toSorted")
    student.page.reload()
    assert "This browser is too old" in student.text("body")


@pytest.mark.parametrize(("motion", "button"), [("reduce", "Play"), ("no-preference", "Pause")])
def test_the_fish_move_unless_motion_is_unwelcome(visit, motion, button):
    student = visit(reduced_motion=motion)
    student.go("#watch?scenario=two-rivers")
    assert student.text(".controls .toggle") == button
    first = student.text(".date")
    if motion == "reduce":
        student.press("Play")
    student.page.locator(".date").filter(has_not_text=first).wait_for()


def test_files_names_reloads_and_a_lost_connection(visit, tmp_path):
    student, game = visit(), new_game(player=NAME)
    game.play({"Inlet": 5}, "player")
    text = game_text(game)
    student.go()
    for content, cause in [(text[:900], "cut off or damaged"), ("[1]", "is not a saved game")]:
        (tmp_path / "mine.json").write_text(content)
        student.open_file(tmp_path / "mine.json")
        assert student.text(".notice").startswith("mine.json: ") and cause in student.text(
            ".notice"
        )
        student.press("Dismiss this message")
    (tmp_path / "mine.json").write_text(text, encoding="utf-16")
    student.open_file(tmp_path / "mine.json")
    morning = student.text(".bar")
    assert NAME in morning

    student.context.set_offline(True)
    student.press("Announce")
    assert "connection was lost" in student.text(".notice") and student.text(".bar") == morning
    student.context.set_offline(False)
    student.press("Try again")
    following = student.text(".bar")
    student.page.reload()
    student.settle()
    assert student.text(".bar") == following != morning
    saved = read_game(student.download("Download", tmp_path / "back.json"))
    assert [turn.hours["Inlet"] for turn in saved.turns[-2:]] == [5, 5]
    student.go("#")
    assert NAME in student.text(".games") and student.page.evaluate("window.ran") is None


BLOCKED = """Object.defineProperty(window, "localStorage", {
  get() { throw new DOMException("denied", "SecurityError"); } })"""
FULL = """for (let size = 2 ** 23, n = 0; size > 200; n++)
  try { localStorage.setItem(n, "x".repeat(size)); } catch { size /= 2; }"""


@pytest.mark.parametrize(("script", "cause"), [(BLOCKED, "blocks storage"), (FULL, "is full")])
def test_a_game_that_cannot_be_stored_goes_on(visit, tmp_path, script, cause):
    student = visit()
    student.page.add_init_script(script)
    student.go(SMALL)
    student.press("Start playing", "24 h", "Announce")
    assert cause in student.text(".notice")
    student.go("#")
    student.page.click(".games a")
    student.settle()
    saved = json.loads(student.download("Download the game", tmp_path / "g.json").read_text())
    assert saved["actions"][-1]["values"]["Inlet"] == 24 and student.faults == []


def test_a_game_stored_in_format_one_opens(visit):
    student = visit()
    student.go("#learn")
    saved = {"id": "a1", "game": game_text(new_game(player="Ana")), "file": "game-ana.json"}
    saved |= {"title": "Inlet", "state": "Morning of 5 August", "done": False, "when": 0}
    stored = json.dumps({"format": 1, "value": saved})
    student.page.evaluate("text => localStorage.setItem('bristolbay:game:a1', text)", stored)
    student.go("#play?game=a1")
    assert "Ana" in student.text(".bar")


def test_two_tabs_do_not_overwrite_each_other(visit, tmp_path):
    student = visit()
    student.go(SMALL)
    student.press("Start playing")
    first, student.page = student.page, student.context.new_page()
    second = student.page
    second.goto(first.url)
    student.press("What if?", "Close")
    student.page = first
    student.press("Announce")
    assert first.url == second.url and not student.text("#notices")
    assert json.loads(student.download("Download", tmp_path / "g.json").read_text())["what_ifs"]

    student.page = second
    student.press("What if?", "Close")
    assert first.url == second.url and not student.text("#notices")
    student.press("Announce")
    assert "another tab" in student.text(".notice")
    student.go("#")
    assert student.page.locator(".games li").count() == 2


def held_requests(student, kind):
    """Requests of this kind wait in the list returned, until the test lets them go."""
    held = []

    def hold(route):
        if route.request.post_data_json["ask"] == kind:
            held.append(route)
        else:
            route.continue_()

    student.page.route("**/ask", hold)
    return held


def test_a_button_acts_once_for_a_double_click_and_while_it_is_at_work(visit):
    student = visit()
    student.go("#lesson?number=1")
    student.page.fill("#guess", "50")
    held = held_requests(student, "lesson-game")
    student.page.get_by_role("button", name="Play a season").dblclick()
    student.page.keyboard.press("Enter")
    student.page.wait_for_timeout(200)
    assert len(held) == 1
    held[0].continue_()
    student.press("Start playing")
    day = int(student.text("h1").split()[2])
    student.page.get_by_role("button", name="Announce").dblclick(delay=150)
    student.settle()
    assert int(student.text("h1").split()[2]) == day + 1

    student.go("#watch")
    student.page.get_by_role("button", name="Play", exact=True).dblclick()
    assert student.text(".controls .toggle") == "Pause"


def test_kept_rules_outlast_a_second_tab_and_a_double_click(visit):
    student = visit()
    held = held_requests(student, "trial")
    student.page.goto(student.address + "#design")
    keep = student.page.get_by_role("button", name="Keep this rule")
    keep.click()
    other = student.context.new_page()
    other.route("**/ask", lambda route: "trial" in route.request.post_data or route.continue_())
    other.goto(student.page.url)
    other.get_by_role("button", name="Keep this rule").click()
    keep.click()
    measures = dict.fromkeys(["within", "below", "catch", "closed", "score"], 1)
    figures = {"seasons": 200, "adviser": "in-river", "means": measures, "errors": measures}
    student.page.route("**/ask", lambda route: route.fulfill(json=figures))
    held[0].fulfill(json=figures)
    student.settle()
    student.page.get_by_role("button", name="Remove Rule 1").dblclick(delay=50)
    assert student.page.locator("th .kept").all_inner_texts() == ["Rule 2", "Rule 3"]


def test_a_what_if_is_prepared_while_the_player_reads_and_holds_up_no_move(visit):
    student = visit()
    held = held_requests(student, "prepare")
    with student.page.expect_request(lambda sent: '"prepare"' in (sent.post_data or "")):
        student.go(SMALL)
    student.press("Start playing")
    first, morning = held[0], student.text("h1")
    assert first.request.post_data_json["hours"] == {"Inlet": 0, "Alder Mouth": 0}
    with student.page.expect_request(lambda sent: '"prepare"' in (sent.post_data or "")):
        student.press("Announce")
    assert student.text("h1") != morning

    assert set(first.fetch().json()) == {"more"}
    first.fulfill(json={"more": True})
    student.page.wait_for_timeout(200)
    games = [each.request.post_data_json["game"] for each in held]
    assert len(games) == len(set(games)) == 2  # The morning that is over is prepared no further.
