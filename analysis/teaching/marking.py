"""Marking returned games: each is checked against the assignment, and replayed on its fish."""

from pathlib import Path

import numpy as np
from attrs import asdict, define, field

from bristolbay.scenarios.game import Game
from bristolbay.scenarios.saved_game import SavedGame, read_game
from bristolbay.world import limits
from bristolbay.world.errors import InputError
from bristolbay.world.settings import as_tables

MOST_GAMES = 2_000


@define(eq=False)
class Paper:
    """One returned file. ``game`` is its replay, if it is finished and fits the assignment."""

    file: str
    student: str
    flags: dict[str, str] = field(factory=dict)  # Each flag with its reason.
    saved: SavedGame | None = None
    game: Game | None = None
    overruled: int = 0  # Days on which the hours were not the rule's advice.


def game_files(folder: Path) -> list[Path]:
    """The JSON files in a folder and those under it, but for hidden ones and results' own."""
    if not folder.is_dir():
        raise InputError(f"{folder}: is not a folder of returned games")
    files = [
        path
        for path in sorted(folder.rglob("*"))
        if ".json" in path.name.lower() and path.is_file() and path.name != "about.json"
        if not any(part.startswith(".") for part in path.relative_to(folder).parts)
    ]
    if not files:
        raise InputError(f"{folder}: holds no saved games (.json files)")
    limits.require_within(f"{folder}: the number of games", len(files), 1, MOST_GAMES)
    return files


def mark(assigned: Game, path: Path, folder: Path) -> Paper:
    """No rule that the file names is ever run."""
    file = path.relative_to(folder).as_posix()
    try:
        saved = read_game(path)
    except InputError as error:
        return Paper(file, file, {"unreadable": str(error).removeprefix(f"{path}: ")})
    paper = Paper(file, " ".join(saved.record.terms.player.split()) or file, saved=saved)
    if reason := _mismatch(assigned, saved):
        paper.flags["mismatched"] = reason
        return paper

    game = Game(assigned.setting, assigned.staff, assigned.terms)
    for turn in saved.record.turns:
        hours = {area: turn.hours[area] for area in game.areas}
        paper.overruled += not np.allclose(list(hours.values()), list(game.advice().values()))
        game.play(hours, turn.by)
        if not all(np.isclose(h, turn.hours[area]) for area, h in game.turns[-1].hours.items()):
            paper.flags["mismatched"] = "other districts' hours are not the assigned rule's"
            return paper
    if game.done:
        paper.game = game
    else:
        days = game.scenario.season.fishing_days
        paper.flags["unfinished"] = f"stopped after day {game.day} of {days}"
    return paper


def _mismatch(assigned: Game, saved: SavedGame) -> str | None:
    record, terms = saved.record, assigned.terms
    theirs, ours = as_tables(saved.setting.scenario), as_tables(assigned.scenario)
    for key in ours.keys() - {"name", "population"}:  # These differ from machine to machine.
        if theirs.get(key) != ours[key]:
            return "another scenario"
    if record.strategy != assigned.setting.strategy:
        return f"other goals ({record.strategy})"
    if record.terms.districts != terms.districts:
        return f"another district ({', '.join(record.terms.districts)})"
    fish, real = (asdict(s.nature, recurse=False) for s in (saved.setting, assigned.setting))
    if not all(real[key] is None or np.allclose(fish[key], real[key]) for key in real):
        return "another season's fish"
    if record.terms.rule != terms.rule:
        return "another rule gave the advice"
    used = {
        "advice": any(turn.by in ("advice", "rule") for turn in record.turns),
        "what-if": bool(record.what_ifs),
        "undo": bool(record.undos),
    }
    had = [*record.terms.aids, *(aid for aid, was in used.items() if was)]
    if extra := [aid for aid in dict.fromkeys(had) if aid not in terms.aids]:
        return f"played with {', '.join(extra)}"
    return None


def flag_duplicates(papers: list[Paper]) -> None:
    """Flag every file that shares its name, or all of its hours, with another."""
    groups: dict[tuple[str, object], list[Paper]] = {}
    for paper in papers:
        if paper.saved:
            groups.setdefault(("name", paper.student.casefold()), []).append(paper)
        if paper.game:
            hours = tuple(tuple(turn.hours.values()) for turn in paper.game.turns)
            groups.setdefault(("hours", hours), []).append(paper)
    for (shared, _), group in groups.items():
        for paper in group if group[1:] else ():
            other = group[1] if paper is group[0] else group[0]
            innocent = " (the rule's own)" if shared == "hours" and not paper.overruled else ""
            paper.flags.setdefault("duplicate", f"same {shared} as {other.file}{innocent}")
