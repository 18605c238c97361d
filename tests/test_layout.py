"""The shape of the code, and the public names that programs rely on."""

import ast
import graphlib
import inspect
import re
from pathlib import Path

import pytest
import typer

import bristolbay as bb
from bristolbay.agents.rules.catalogue import ASSESSORS, BY_ROLE, RULES
from bristolbay.agents.views.fleet import FleetView
from bristolbay.agents.views.gears import BycatchView, GearView
from bristolbay.agents.views.manager import AreaView, StockView
from bristolbay.agents.views.processor import ProcessorView
from bristolbay.cli import app
from bristolbay.scenarios.config.scenario import PRESETS, Scenario
from bristolbay.world.io.settings import described

ROOT = Path(__file__).parent.parent
LAYERS = ["world", "agents", "scenarios", "analysis", "interface"]


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_imports_go_only_downward(layer):
    allowed = LAYERS[: LAYERS.index(layer) + 1]
    for path in (ROOT / layer).rglob("*.py"):
        for package, *inner in (name.split(".") for name in imported(path)):
            assert package != "bristolbay" or inner[0] in allowed, path
            assert package != "simpy" or layer != "world", path


def test_no_modules_import_each_other_in_a_circle():
    paths = {}
    for path in (path for layer in LAYERS for path in (ROOT / layer).rglob("*.py")):
        parts = path.relative_to(ROOT).with_suffix("").parts
        paths[
            ".".join(["bristolbay", *(p for p in parts if p not in ("interface", "__init__"))])
        ] = path
    needs = {
        module: {name if name in paths else name.rpartition(".")[0] for name in imported(path)}
        for module, path in paths.items()
    }
    assert "bristolbay.agents.cohort" in needs["bristolbay.agents.bay"]
    graphlib.TopologicalSorter(needs).prepare()  # It raises an error that names any circle.


LIVE_CLASSES = {"Bay", "Clock", "Inbox", "Knowledge", "Post", "PublicNews", "Reader", "Seat"}
LIVE_ATTRIBUTES = {"_bay", "knowledge", "_knowledge", "inbox", "post", "reader"}
HAVE_ANOTHER_BAY = {"asked", "view"}  # A request numbers a class's bay; a view's is public news.


def uses_of_the_live_bay(source):
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.alias(name=name) if name in LIVE_CLASSES:
                yield name
            case ast.Attribute(attr="bay") if ast.unparse(node.value) not in HAVE_ANOTHER_BAY:
                yield ast.unparse(node)
            case ast.Attribute(attr=name) if name in LIVE_ATTRIBUTES:
                yield ast.unparse(node)


def test_front_ends_and_the_games_analysis_never_touch_the_live_bay():
    guilty = "from bristolbay.agents.bay import Bay\ngame.stepper.bay\nview._knowledge\nview.bay"
    assert set(uses_of_the_live_bay(guilty)) == {"Bay", "game.stepper.bay", "view._knowledge"}
    paths = [*(ROOT / "interface").rglob("*.py"), *(ROOT / "analysis" / "game").rglob("*.py")]
    uses = {path: [*uses_of_the_live_bay(path.read_text(encoding="utf-8"))] for path in paths}
    assert {path: found for path, found in uses.items() if found} == {}


def test_no_stock_is_named_in_the_code():
    names = re.compile(rf"\b({'|'.join([*bb.scenario().stocks, 'Alder', 'Birch'])})\b")
    sources = [path for layer in LAYERS for path in (ROOT / layer).rglob("*.py")]
    assert [path.name for path in sources if names.search(path.read_text(encoding="utf-8"))] == []


def offered():
    """Every public name, argument, attribute, flag, scenario key, preset and rule."""
    views = AreaView, StockView, GearView, BycatchView, ProcessorView, FleetView
    for thing in [*(getattr(bb, name) for name in bb.__all__), *views]:
        name = thing.__name__
        yield name
        if inspect.isfunction(thing) or thing is bb.Season:
            yield from (f"{name}({key})" for key in inspect.signature(thing).parameters)
        kind = inspect.signature(thing).return_annotation if inspect.isfunction(thing) else thing
        if inspect.isclass(kind) and (hasattr(kind, "save") or name.endswith("View")):
            members = set(dir(kind)).union(*map(inspect.get_annotations, kind.__mro__))
            yield from (f"{name}.{key}" for key in sorted(members) if not key.startswith("_"))
    for name, command in typer.main.get_command(app).commands.items():
        yield from (
            f"bristolbay {name} {flag}" for option in command.params for flag in option.opts
        )
    yield from (f"key {key}" for key, _, _ in described(Scenario))
    yield from (f"preset {name}" for name in PRESETS)
    for role, rules in {"manager": RULES, "assessor": ASSESSORS, **BY_ROLE}.items():
        yield from (f"{role} {name}" for name in rules)


def test_everything_ever_released_is_still_offered():
    released = (ROOT / "tests" / "fixtures" / "released.txt").read_text().splitlines()
    assert len(released) > 300
    assert set(released) - set(offered()) == set()


def test_no_two_classes_share_a_name():
    homes = {}
    for path in (path for layer in LAYERS for path in (ROOT / layer).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ClassDef):
                homes.setdefault(node.name, []).append(path.relative_to(ROOT).as_posix())
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}
