"""Every figure is drawn here, and every report opens with its findings and a picture.

Other tests leave their pages' figures blank. A new figure needs a command below that draws it.
"""

import ast
import re
import shutil
import traceback
from html import unescape
from pathlib import Path

import pytest
from golden.inputs import write_counts

ROOT = Path(__file__).resolve().parent.parent
FEW = "--replicates 20 --workers 1"
TUNE = f"tune two-rivers --vary rule.delay=0:4 --evaluations 6 {FEW}"
SHORT = "--replicates 4 --years 10 --workers 1"
ERRORS_OFF = "count_error catchability run_size processing_limits run_timing"
ERRORS_OFF = " ".join(f"--set errors.{error}=false" for error in ERRORS_OFF.split())
COMMANDS = {  # By the folder of analysis/ whose figures they draw.
    "bounds": [
        "bounds --years 2000 --risk 0.1",
        "bounds --study stored/study",
    ],
    "economics": [f"capacity two-rivers --added 0 --added 0.3 {SHORT}"],
    "explain": [f"explain two-rivers {ERRORS_OFF} --years 5 {FEW}"],
    "fitting": ["fit examples/broods.csv --model regimes --steps 40 --workers 1"],
    "forecast": [
        "forecast two-rivers --counts examples/counts",
        "forecast two-rivers --counts examples/counts --hindcast --period 2024",
    ],
    "goals": [f"goals examples/broods.csv --goal 150000-300000 --steps 60 --simulate {SHORT}"],
    "laboratory": [
        f"compare two-rivers --rule weekly --rule in-river --robustness {FEW}",
        f"compare two-rivers --rule in-river {FEW}",
        f"compare two-rivers --proposal swamped --years 1 {FEW}",
        f"sweep two-rivers --vary noise.count_daily=0,0.4 {FEW}",
        TUNE,
        f"{TUNE} --minimise miss --maximise catch",
    ],
    "policies": ["policies examples/broods.csv --replicates 5 --years 8 --steps 100"],
    "season": ["season modern"],
    "study": [f"study --strategy current --strategy tr {SHORT}"],
    "game": ["class stored/assignment.toml games --workers 1"],
    "validation": [
        "validate geared.toml --counts counts --quick --workers 1",
        "validate --part study --quick --workers 1",
    ],
}


def drawing_functions(folder):
    """The file and name of each function that starts a figure."""
    return {
        (file, function.name)
        for file in folder.rglob("*.py")
        for function in ast.walk(ast.parse(file.read_text("utf-8")))
        if isinstance(function, ast.FunctionDef)
        for call in ast.walk(function)
        if isinstance(call, ast.Call) and ast.unparse(call.func).endswith("panels")
    }


@pytest.fixture
def drawn(monkeypatch):
    """The file and name of each function that was running when a figure was started."""
    from matplotlib.figure import Figure

    callers, start = set(), Figure.__init__

    def start_and_record(*arguments, **options):
        stack = traceback.extract_stack(limit=6)
        callers.update((Path(frame.filename).resolve(), frame.name) for frame in stack)
        start(*arguments, **options)

    monkeypatch.setattr(Figure, "__init__", start_and_record)
    return callers


def opening(page):
    """The findings, and whether a picture follows them before any table or heading."""
    body = page.partition("</h1>")[2]
    if "would announce these hours" in body:  # A forecast's first finding is a table of hours.
        body = re.sub("<table.*?</table>|<h2.*?</h2>", "", body, count=2, flags=re.DOTALL)
    top = re.split("<table|<h2", body)[0]
    findings = [unescape(s) for s in re.findall('<p class="finding">(.*?)</p>', top)]
    return findings, '<img src="data:image/png' in top


@pytest.mark.figures
@pytest.mark.parametrize("folder", COMMANDS)
def test_each_figure_is_drawn_and_each_report_opens_with_findings_and_one(folder, cli, drawn):
    shutil.copytree(ROOT / "examples", "examples")
    shutil.copytree(ROOT / "tests/fixtures/release-1.0", "stored")
    write_counts("two-rivers")
    if folder == "validation":
        Path("geared.toml").write_text('base = "two-rivers"\ngears.drift.boats.Inlet = 60')
        hours = [f"2005-08-{day:02},Inlet,{6 + day % 7}" for day in range(1, 32)]
        Path("counts/hours.csv").write_text("\n".join(["date,district,drift_hours", *hours]))
    if folder == "game":
        cli("play", "stored/assignment.toml", "--name", "A", "--out", "games", typed="auto\n")
    for number, line in enumerate(COMMANDS[folder]):
        ran = cli(*line.split(), "--out", number)
        assert ran.code == 0, ran.err
        said, pictured = opening(Path(f"{number}/report.html").read_text("utf-8"))
        assert pictured and 1 <= len(said) <= 6, line
        assert not re.search(r"\bnan\b", " ".join(said))
    assert drawing_functions(ROOT / "analysis" / folder) - drawn == set()


def test_no_other_folder_has_a_figure():
    found = drawing_functions(ROOT / "analysis")
    assert {file.relative_to(ROOT / "analysis").parts[0] for file, _ in found} == set(COMMANDS)
