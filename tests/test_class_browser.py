"""A teacher and students in Chromium."""

import csv
import re

import httpx
import pytest
from browsers import AXE, barriers, chromium, needs_browser
from classes import Person, Server
from courses import RIVER, canvas, play
from playwright.sync_api import expect

import bristolbay as bb
from bristolbay.analysis.reporting.words import abbreviated

pytestmark = needs_browser
MARKUP = '<img src=x onerror="alert(1)">'
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("classes")) as server:
        yield server


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Open an address on a device of its own. No page may have a fault, or ask another site."""
    faults = []

    def visit(address, width=1366):
        size = {"width": width, "height": 720}
        page = browser.new_context(viewport=size, reduced_motion="reduce").new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on(
            "console",
            lambda m: (
                m.type == "error" and "Failed to load" not in m.text and faults.append(m.text)
            ),
        )
        page.on("request", lambda r: server.address in r.url or faults.append(r.url))
        page.on("dialog", lambda box: box.accept() if box.type == "confirm" else faults.append(box))
        page.goto(address)
        return page

    yield visit
    try:
        pages = [page for each in browser.contexts for page in each.pages]
        assert_no_barriers(*(page for page in pages if page.url != "about:blank"))
    finally:
        for each in browser.contexts:
            each.close()
    assert faults == []


def assert_no_barriers(*pages):
    if AXE.exists():  # It comes with `npm ci`, which CI runs.
        assert [found for page in pages for found in barriers(page)] == []


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def create(desk, kind, scenario="modern", **entries):
    desk.get_by_text("Set it up").click()
    desk.get_by_label("Scenario").select_option(scenario)
    desk.get_by_label("What is played").select_option(kind)
    desk.get_by_label("Title", exact=True).fill("Week 2")
    for label, value in entries.items():
        desk.get_by_label(re.compile(f"^{label}")).fill(value)
    press(desk, "Create the activity")
    return desk.locator(".join-link").inner_text()


def join(page, name, role=None):
    page.get_by_label("Your name").fill(name)
    if role:
        page.get_by_label("The role").select_option(role)
    press(page, "Join")
    expect(page.get_by_text("Your key is")).to_be_in_viewport()
    press(page, "Dismiss this message")
    return page


def on_morning(number, *pages):
    for page in pages:
        expect(page.locator(".clock")).to_contain_text(f"Morning {number} of")


def test_a_teacher_and_four_students_play_a_modern_season_to_the_debrief(server, visit):
    desk = visit(server.desk)
    link = create(desk, "shared", Seconds="0", Seed="11")
    assert server.secret not in desk.url
    manager = join(visit(link), MARKUP, "manager")
    plant = join(visit(link, width=390), "Plant", "processor")
    boats = join(visit(link), "Boats", "fleet")
    with desk.context.expect_page() as opened:
        desk.get_by_role("link", name="Open the projector").click()
    projector = opened.value
    expect(projector.get_by_role("img", name="The link as a QR code")).to_be_visible()
    desk.get_by_role("button", name="Start the season").dblclick(delay=100)
    on_morning(1, desk)

    plant.get_by_label("Share of a full crew").fill("40")
    press(plant, "Ready")
    manager.get_by_label("A sentence").fill(MARKUP)
    press(manager, "Ready")
    expect(desk.get_by_text("Awaited: Boats.")).to_be_visible()
    manager.reload()
    expect(manager.get_by_text("Your move is saved")).to_be_visible()
    boats.get_by_role("slider", name="Ugashik").fill("100")
    press(boats, "Ready")

    on_morning(2, manager, plant, boats, projector)
    assert_no_barriers(desk, manager, plant, boats, projector)
    expect(boats.locator(".said").first).to_contain_text(MARKUP)
    boats.get_by_text("Petition a manager").click()
    boats.get_by_label("What you ask").fill(f"Open! {MARKUP}")
    press(boats, "Send the petition")
    expect(manager.get_by_text(f"Open! {MARKUP}")).to_be_visible()
    assert plant.evaluate("document.documentElement.scrollWidth") <= 390
    late = join(visit(link), "Late", "manager")
    boats.context.close()  # It drops out, and its rule stands in.

    press(desk, "Pause")
    expect(manager.get_by_text("Paused")).to_be_visible()
    server.kill()
    press(manager, "24 h")
    press(manager, "Ready")
    expect(manager.get_by_text("The connection is lost")).to_be_visible()
    server.start()
    expect(manager.get_by_text("Your move is saved")).to_be_visible()
    press(late, "What if?")
    late.get_by_role("button", name="Use the plan").first.click()
    press(late, "Ready")
    key = plant.locator(".seat-key").text_content()
    plant.context.close()
    plant = visit(link)  # Another device.
    plant.get_by_label("Your key").fill(key)
    press(plant, "Go to my seat")
    plant.get_by_label("Buy at most").fill("500k")
    press(plant, "Ready")
    expect(desk.get_by_text("3 ready")).to_be_visible()
    press(desk, "Next morning")
    press(desk, "Resume")
    on_morning(3, manager, late, desk)

    desk.get_by_text("Spring an event").click()
    desk.get_by_label("What", exact=True).select_option("plant")
    press(desk, "Spring it in every bay")
    expect(desk.get_by_text("Still to come")).to_be_visible()
    press(desk, "Next morning")
    expect(projector.get_by_text("plant has broken down")).to_be_visible()
    assert "onerror" not in projector.content()
    for page in (plant, late):  # Drawing their mornings would only slow the test.
        page.goto("about:blank")
    with httpx.Client(base_url=server.address, timeout=60) as http:
        teacher = Person(http, server.secret, link[-6:])
        while (clock := teacher("desk")["clock"])["morning"] < 29:
            teacher("advance", day=clock["day"])
    on_morning(29, manager, desk)
    expect(manager.get_by_text("No move came in time")).to_be_visible()
    press(desk, "Next morning")

    plant.goto(link)
    for page in (projector, manager, plant):
        expect(page.get_by_role("heading", name="The bays side by side")).to_be_visible()
    expect(plant.get_by_role("heading", name=re.compile(r"Profit: \$"))).to_be_visible()
    expect(projector.get_by_role("group", name="Effects")).to_contain_text(MARKUP)
    expect(projector.get_by_text("plant has broken down")).to_be_visible()
    with desk.expect_download() as marks:
        press(desk, "Download the results")
    assert len(marks.value.path().read_text(encoding="utf-8-sig").splitlines()) == 5


def test_with_every_seat_left_to_its_rule_it_is_the_ordinary_season(server, visit):
    desk = visit(server.desk)
    student = join(visit(create(desk, "shared", Seconds="0", Seed="11")), "Idle")
    press(student, "Try a practice morning")
    press(student, "Ready")
    expect(student.get_by_text("This is the next morning")).to_be_visible()
    press(desk, "Start the season")
    on_morning(1, student)
    press(student, "Leave today to the rule")
    on_morning(2, desk)
    press(desk, "End the season")
    table = student.get_by_role("group", name="The bays side by side")
    summary = bb.season("modern", seed=11).summary.set_index("stock")["escapement"]
    for stock in bb.scenario("modern").stocks:
        cell = table.get_by_role("row", name=f"{stock} escapement").get_by_role("cell").first
        expect(cell).to_contain_text(abbreviated(summary[stock]))


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()


def set_the_river(desk):
    """An assignment with two questions of the teacher's own."""
    follow(desk, "Add an activity")
    desk.get_by_label("Seconds for each").fill("-1")  # It is about to be hidden.
    desk.get_by_label("What is played").select_option("seasons")
    desk.get_by_label("Title").fill("Heron River lab")
    desk.get_by_label("Your own files").set_input_files(RIVER)
    expect(desk.get_by_label("District")).to_have_value("Estuary")
    desk.get_by_label("How many seasons").fill("1")
    desk.get_by_role("button", name="Remove the question").last.click()
    for number, (text, morning) in enumerate([("Early or weak?", "09-06"), (MARKUP, "09-08")]):
        desk.get_by_label("Question", exact=True).nth(number).fill(text)
        desk.get_by_label("Its morning").nth(number).select_option(morning)
    desk.get_by_label("Also ask for an 80% range").first.uncheck()
    press(desk, "Create the activity")
    expect(desk.get_by_role("link", name="Mark the answers")).to_be_visible()


def play_on_a_phone(student):
    press(student, "Start season 1 of 1")
    while True:
        expect(shown := student.locator(".clock strong, h2:has-text('handed in')")).to_be_visible()
        if "handed in" in (today := shown.inner_text()):
            return
        if today == "6 September":
            student.get_by_label("Early or weak?").fill("Early.\nThe catch says so.")
        if today == "8 September":
            student.get_by_label(MARKUP).fill(MARKUP)
            student.get_by_label("From (fish)").fill("20")
            expect(student.get_by_text("That is 20 fish")).to_be_visible()
            student.get_by_label("From (fish)").fill("5k")
            student.get_by_label("To (fish)").fill("900,000")
        press(student, "Use advice")
        student.get_by_role("button", name="Announce").dblclick(delay=100)
        expect(shown).not_to_have_text(today)


def test_a_course_goes_from_the_roll_to_the_gradebook_and_on_to_next_year(server, visit, tmp_path):
    (book := tmp_path / "canvas.csv").write_text(canvas(45), "utf-8")
    desk = visit(server.desk)
    desk.get_by_label("The course's title").fill("Fisheries 301")
    press(desk, "Create the course")
    desk.get_by_label("Your gradebook").set_input_files(book)
    expect(desk.get_by_text("0 of 45 joined")).to_be_visible()
    link = desk.locator(".join-link").inner_text()
    set_the_river(desk)
    code = desk.url[-6:]

    student = visit(link, width=390)
    student.get_by_label("Your student ID").fill("07000")
    student.route("**/join", lambda route: (route.fetch(), route.abort()), times=1)
    press(student, "Join")
    expect(student.get_by_text("Your key is")).to_be_in_viewport()
    press(student, "Dismiss this message")
    follow(student, "Heron River lab")
    play_on_a_phone(student)
    expect(student.get_by_text("1 of 1 right", exact=True)).to_be_visible()
    with httpx.Client(base_url=server.address, timeout=60) as http:
        play(Person(http, Person(http, "", code)("join", name="ada44")["key"], code))

    desk.goto(desk.url.replace("class=", ""))  # The code alone must not be taken for a secret.
    expect(desk.get_by_text("2 of 45 joined")).to_be_visible()
    follow(desk, "Mark the answers")
    assert desk.locator("blockquote").inner_text() == "Early.\nThe catch says so."
    for done, mark in enumerate(["8", "5", "9", "5"]):
        expect(desk.get_by_text(f"{done} of 4 marked")).to_be_visible()
        expect(desk.get_by_role("img", name="Heron:")).to_be_visible()
        expect(desk.get_by_label("Mark", exact=True)).to_have_value("")
        desk.get_by_label("Comment").fill("Say why.")
        desk.get_by_label("Mark", exact=True).fill(mark)
        press(desk, "Save and go on")
    expect(desk.get_by_text("4 of 4 marked")).to_be_visible()
    follow(desk, "Back to the activity")
    press(desk, "Show marks to students")
    expect(student.get_by_text("8 out of 10. Say why.")).to_be_visible()
    press(desk, "End play and show the fish")
    with student.expect_download() as game:
        press(student, "Download")
    assert '"nature"' in game.value.path().read_text()
    press(student, "Debrief")
    expect(student.locator("dialog .causes").first).to_contain_text("In all")

    follow(desk, "Fisheries 301")
    with desk.expect_download() as graded:
        press(desk, "Download the gradebook")
    rows = list(csv.reader(graded.value.path().read_text("utf-8-sig").splitlines()))
    assert [row[:-1] for row in rows] == list(csv.reader(canvas(45).splitlines()))
    best, other = str(80 * 17 / 20 + 20), str(80 * 10 / 20 + 20)
    assert [row[-1] for row in rows] == ["Fisheries 301", "", "100", best, *["0.0"] * 43, other, ""]

    desk.get_by_text("Copy it for next year").click()
    desk.get_by_label("The copy's title").fill("Fisheries 301, next year")
    press(desk, "Copy the course")
    expect(desk.get_by_text("Not published")).to_be_visible()
    follow(desk, "Heron River lab")
    follow(desk, "Edit")
    expect(desk.get_by_label("Its morning").last).to_have_value("09-08")
    desk.get_by_label("Title").fill("Heron River again")
    press(desk, "Save the changes")
    expect(desk.get_by_role("heading", name="Heron River again")).to_be_visible()
    expect(desk.get_by_text("0 of 0 joined")).to_be_visible()


def test_the_projector_shows_every_seat_at_1280_by_720(server, visit):
    with httpx.Client(base_url=server.address, timeout=60) as http:
        desk = Person(http, server.secret).create(scenario="modern", fleets=3, bays=4, seconds=600)
        for number in range(44):
            desk.admit(f"S{number}", seat=False)
        projector = visit(server.desk, width=1280)
        expect(projector.get_by_text("Your courses")).to_be_visible()
        projector.goto(f"{server.address}class/projector.html#{desk.code}")
        for stage in ("lobby", "playing"):
            expect(projector.locator(f"[data-stage={stage}] .bays li")).to_have_count(44)
            assert projector.evaluate("document.documentElement.scrollHeight") <= 720
            desk("start")
