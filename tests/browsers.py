"""Real browsers, and the two ways of serving the page to them."""

import contextlib
import functools
import gc
import http.server
import os
import re
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest

INSTALLED = os.environ.get("BRISTOLBAY_INSTALLED")  # CI's copy from a wheel. Nothing is skipped.
BROWSER = os.environ.get("BRISTOLBAY_BROWSER") or next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
CHROMIUM_FLAGS = [
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup",  # Two hidden pages in each window.
    "--js-flags=--no-maglev --no-turbofan",  # No page lives long enough to repay their compiling.
]
FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
AXE = Path(__file__).parent.parent / "node_modules/axe-core/axe.min.js"
SERIOUS_VIOLATIONS = """async () => {
  const slight = axe._audit.rules.filter(rule => ["minor", "moderate"].includes(rule.impact));
  const rules = Object.fromEntries(slight.map(rule => [rule.id, {enabled: false}]));
  const {violations} = await axe.run({rules, resultTypes: ["violations"]});
  return violations.map(({id, nodes}) => [id, nodes.slice(0, 3).map(n => n.html.slice(0, 150))]);
}"""
# Playwright's own waiting looks only twice a second.
UNTIL_SETTLED = """async seconds => {
  const deadline = performance.now() + 1000 * seconds;
  do {
    if (performance.now() > deadline) throw new Error("The page is still at work");
    await new Promise(wake => setTimeout(wake, 20));
  } while (!document.querySelector("main[aria-busy=false]:not(:has(>[inert]))"));
}"""
PATIENCE = 120  # Seconds.
CHARTS_WITHOUT_TABLES = """[...document.querySelectorAll(".chart, .scatter, .bars, .spread")]
  .filter(chart => !chart.closest("section, figure, .card, .beside")?.querySelector("table"))
  .map(chart => `no table for ${chart.className}`)"""

needs_browser = pytest.mark.skipif(
    not (INSTALLED or BROWSER), reason="needs chromium on PATH, or BRISTOLBAY_BROWSER"
)
needs_firefox = pytest.mark.skipif(not (INSTALLED or FIREFOX), reason="needs firefox on PATH")
needs_node = pytest.mark.skipif(
    not (INSTALLED or (shutil.which("npm") and AXE.exists())), reason="needs Node.js, and npm ci"
)


def _command(folder, *arguments):
    environment = os.environ | ({"PYTHONPATH": INSTALLED} if INSTALLED else {})
    command = [sys.executable, "-m", "bristolbay", *map(str, arguments)]
    return {"args": command, "cwd": folder, "env": environment, "text": True}


@contextlib.contextmanager
def served(folder):
    """The address of `bristolbay serve`."""
    with subprocess.Popen(**_command(folder, "serve", "--port", 0), stdout=subprocess.PIPE) as run:
        try:
            yield re.search(r"http\S+", run.stdout.readline())[0]
        finally:
            run.terminate()


class _Plain(http.server.SimpleHTTPRequestHandler):
    """Like an old host, it does not know the types of modules or of WebAssembly."""

    def guess_type(self, path):
        known = not path.endswith((".mjs", ".wasm"))
        return super().guess_type(path) if known else "application/octet-stream"

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def static_site(folder, *sources):
    """The address of what `bristolbay site` writes, under a sub-path of a plain file server."""
    subprocess.run(**_command(folder, "site", *sources, "--out", "course/bay"), check=True)
    files = functools.partial(_Plain, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), files) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/course/bay/"
        server.shutdown()


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with (
        sync_playwright() as driver,
        driver.chromium.launch(executable_path=BROWSER, args=CHROMIUM_FLAGS) as browser,
    ):
        yield browser


@contextlib.contextmanager
def firefox(folder):
    """Playwright drives only its own build of Firefox, so this is Mozilla's Marionette."""
    from marionette_driver.marionette import Marionette

    log = str(folder / "gecko.log")  # Marionette deletes whatever is at this path.
    options = {"headless": True, "port": 0, "workspace": str(folder), "gecko_log": log}
    browser = Marionette(bin=FIREFOX, prefs={"ui.prefersReducedMotion": 1}, **options)
    try:
        browser.start_session()
        browser.timeout.implicit = 180  # Seconds for which it waits for an element.
        yield browser
    finally:
        browser.cleanup()
        gc.collect()  # Its profile tidies itself when collected, and cannot at Python's exit.


class Visitor:
    """Somebody at the page. ``faults`` has console errors, and requests outside ``address``."""

    def __init__(self, browser, address, width=1366, **options):
        options = {
            "viewport": {"width": width, "height": 720},
            "reduced_motion": "reduce",
        } | options
        self.address, self.faults, self.touch = address, [], options.get("has_touch")
        self.context = browser.new_context(**options)
        self.context.set_default_timeout(1000 * PATIENCE)
        self.context.on("console", lambda said: said.type == "error" and self._fault(said.text))
        self.context.on("weberror", lambda thrown: self._fault(thrown.error.stack))
        self.context.on("request", lambda sent: address in sent.url or self._fault(sent.url))
        self.page = self.context.new_page()

    def _fault(self, text):
        self.faults.append(text)

    def settle(self):
        """Wait until the screen is that of the address, and nothing is at work."""
        self.page.evaluate(UNTIL_SETTLED, PATIENCE)

    def go(self, place=""):
        self.page.goto(self.address + place)
        self.settle()

    def press(self, *names):
        for name in names:
            page = self.page
            found = page.get_by_role("button", name=name, exact=True)
            found = found.or_(page.get_by_role("link", name=name, exact=True)).first
            found.tap() if self.touch else found.click()
            self.settle()

    def text(self, selector="main"):
        return self.page.inner_text(selector)

    def download(self, name, path):
        with self.page.expect_download() as started:
            self.press(name)
        started.value.save_as(path)
        return path

    def open_file(self, path):
        with self.page.expect_file_chooser() as chooser:
            self.press("Open a file…")
        chooser.value.set_files(path)
        self.page.wait_for_selector(".notice, dialog, .desk, .ending")
        self.settle()


def barriers(page):
    """What axe-core finds serious, any need to scroll sideways, and charts with no table."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE.read_text(encoding="utf-8"))
    found = page.evaluate(SERIOUS_VIOLATIONS)
    wide = page.evaluate("document.documentElement.scrollWidth > innerWidth")
    bare = page.evaluate(CHARTS_WITHOUT_TABLES)
    return ["too wide"] * wide + bare + found
