"""A file of each stored format as release 1.0 wrote it, and what comes of opening it."""

import contextlib
import shutil
import tempfile
from pathlib import Path

import bristolbay as bb
from golden.engine import SEASON
from golden.games import ASSIGNMENT, DEBRIEF, figures, saved
from golden.inputs import BROODS, TESTS
from golden.record import case, command, tables_of, written_by

FILES = TESTS / "fixtures" / "release-1.0"


def write_files(folder):
    """Make such a folder with the installed release."""
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        shutil.copy(BROODS, ".")
        shutil.copy(ASSIGNMENT, "assignment.toml")
        command("study --strategy current --strategy tr --replicates 2 --years 8 --out study")
        command("fit broods.csv --ar1 --steps 400 --out fit")
        command("scenario two-rivers --set noise.forecast=0.3 --out scenario.toml")
        own = "--set population.draws=fit/draws.json --replicates 2 --years 8"
        command(f"study two-rivers {own} --out study-with-draws")
        command("play --seed 9 --out finished", "a for 9\n10\nundo\n14\nauto\n")
        command("play assignment.toml --name A --out unfinished", "a for 8\n7.5 for 2\nquit\n")
        command("play --campaign 7 --out campaign", "auto\n\n" * 5 + "a for 8\n12\nquit\n")
        Path("groups.toml").write_text(command("bounds --template"), "utf-8")
        Path("assumptions.toml").write_text(command("policies --template"), "utf-8")
        left_out = shutil.ignore_patterns("*.html", "fit", "broods.csv")
        shutil.copytree(".", folder, ignore=left_out)


def copy(name):
    """Opening a game can write beside it."""
    return (shutil.copytree if (FILES / name).is_dir() else shutil.copy)(FILES / name, name)


@case("stored-scenario")
def _():
    return tables_of(bb.season(FILES / "scenario.toml"), "summary")


@case("stored-study")
def _():
    return tables_of(bb.replay(FILES / "study", replicate=2, year=2021, strategy="tr"), SEASON)


@case("stored-study-alarms")
def _():
    return tables_of(bb.bounds(study=FILES / "study"), "stocks groups reductions")


@case("stored-finished-game")
def _():
    return {"debrief": figures(command(f"play {copy('finished')}/game.json"), DEBRIEF)}


@case("stored-unfinished-game")
def _():
    game = f"{copy('unfinished')}/game-a.json"
    text = command(f"play {game}", "3\nauto\n")
    marks = written_by(f"class {copy('assignment.toml')} unfinished --workers 1")["class"]
    return saved(game) | {"debrief": figures(text, DEBRIEF), "class": marks.drop(columns="remark")}


@case("stored-campaign")
def _():
    game = f"{copy('campaign')}/game.json"
    text = command(f"play {game}", "auto\n\nquit\n")
    return saved(game) | {"debrief": figures(text, DEBRIEF)}


@case("stored-groups")
def _():
    return tables_of(bb.bounds(FILES / "groups.toml", severity=0.2, years=1000), "stocks risks")
