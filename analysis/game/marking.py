"""Marking returned games: each is checked against the assignment, and replayed on its fish."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from attrs import asdict, define, field

from bristolbay.analysis.game.likeness import (
    hours_of,
    near_copies,
    near_perfect,
    overruled,
    yardsticks,
)
from bristolbay.analysis.reporting.words import listed
from bristolbay.scenarios.play.game import Game
from bristolbay.scenarios.play.saved_game import SavedGame, read_game
from bristolbay.world import limits
from bristolbay.world.errors import InputError
from bristolbay.world.io.files import as_text
from bristolbay.world.io.settings import as_tables

MOST_GAMES = 2_000
MOST_NAMED = 10  # In one remark.


@define(eq=False)
class Submission:
    """One returned file. ``game`` is its replay, if it is finished and fits the assignment."""

    file: str = field(converter=as_text)
    student: str
    flags: dict[str, str] = field(factory=dict)  # Each flag with its reason.
    saved: SavedGame | None = None
    game: Game | None = None
    own: list[bool] = field(factory=list)  # By day: whether the hours were not the rule's advice.

    @property
    def overruled(self) -> int:
        return sum(self.own)

    @property
    def label(self) -> str:
        return self.student or f"({self.file})"


def returned(folder: Path) -> tuple[list[Path], list[Submission]]:
    """The JSON files in and under a folder, and a row for whatever else a student may have sent.

    Hidden files, and a debrief that lies beside its game, are passed over.
    """
    if not folder.is_dir():
        raise InputError(f"{folder}: is not a folder of returned games")
    paths = [
        path
        for path in sorted(folder.rglob("*"))
        if not any(part.startswith((".", "__MACOSX")) for part in path.relative_to(folder).parts)
    ]
    games = [
        p for p in paths if ".json" in p.name.lower() and p.is_file() and p.name != "about.json"
    ]
    if not games:
        zipped = any(path.suffix.lower() == ".zip" for path in paths)
        unpack = "; unpack the zip files first" if zipped else ""
        raise InputError(f"{folder}: holds no saved games (.json files){unpack}")
    limits.require_within(f"{folder}: the number of games", len(games), 1, MOST_GAMES)
    used = {*games, *(parent for game in games for parent in game.parents)}
    used |= {game.with_name(f"debrief{game.stem.removeprefix('game')}.html") for game in games}
    return games, [
        Submission(path.relative_to(folder).as_posix(), "", {"ignored": _what_it_is(path)})
        for path in paths
        if path not in used and path.parent in used
    ]


def _what_it_is(path: Path) -> str:
    if path.is_dir():
        return "a folder with no saved game"
    if path.suffix.lower() == ".zip":
        return "a zip file: unpack it"
    return "a debrief without its game" if path.match("debrief*.html") else "not a .json file"


def mark(assigned: Game, path: Path, folder: Path) -> Submission:
    """No rule that the file names is ever run."""
    file = path.relative_to(folder).as_posix()
    try:
        saved = read_game(path)
    except InputError as error:
        return Submission(file, "", {"unreadable": str(error).removeprefix(f"{path}: ")})
    work = Submission(file, " ".join(saved.record.terms.player.split()), saved=saved)
    if not work.student:
        work.flags["nameless"] = "no name was given"
    if reason := _mismatch(assigned, saved):
        work.flags["mismatched"] = reason
        return work

    game = assigned.again()
    for turn in saved.turns:
        announced = game.as_announced(turn.hours)
        hours = {area: announced[area] for area in game.areas}
        work.own.append(overruled(hours, game.advice()))
        game.play(hours, turn.by)
        if not all(np.isclose(h, announced[area]) for area, h in game.turns[-1].hours.items()):
            work.flags["mismatched"] = "other districts' hours are not the assigned rule's"
            return work
    if game.done:
        work.game = game
    else:
        days = game.scenario.season.fishing_days
        work.flags["unfinished"] = f"stopped after day {game.day} of {days}"
    return work


def _mismatch(assigned: Game, saved: SavedGame) -> str | None:
    record, terms = saved.record, assigned.terms
    theirs, ours = as_tables(saved.setup.scenario), as_tables(assigned.scenario)
    for key in ours.keys() - {"name", "population"}:  # These differ from machine to machine.
        if theirs.get(key) != ours[key]:
            return "another scenario"
    if record.strategy != assigned.setup.strategy:
        return f"other goals ({record.strategy})"
    if record.terms.districts != terms.districts:
        return f"another district ({', '.join(record.terms.districts)})"
    fish, real = (asdict(s.nature, recurse=False) for s in (saved.setup, assigned.setup))
    drawn = [key for key in real if real[key] is not None and key != "dice"]  # 1.0 drew no dice.
    if any(fish[key] is None or not np.allclose(fish[key], real[key]) for key in drawn):
        return "another season's fish"
    if record.terms.rule != terms.rule:
        return "another rule gave the advice"
    used = {
        "advice": any(turn.by in ("advice", "rule") for turn in saved.turns),
        "what-if": bool(record.what_ifs),
        "undo": bool(record.undos),
    }
    if taken := [aid for aid, was in used.items() if was and aid not in terms.aids]:
        return f"used {_listed(taken)}, which the assignment does not allow"
    if offered := [aid for aid in record.terms.aids if aid not in terms.aids]:
        # Advice and estimates are on the screen, so nobody can tell whether they were used.
        unused = "" if {"advice", "estimates"} & set(offered) else ", though never used"
        return f"not started from this assignment: had {_listed(offered)} available{unused}"
    return None


def flag_duplicates(submissions: list[Submission]) -> None:
    """Flag every file that shares its name, or all of its hours, with another."""
    names: dict[str, list[Submission]] = {}
    hours: dict[object, list[Submission]] = {}
    for work in submissions:
        if work.student:
            names.setdefault(work.student.casefold(), []).append(work)
        if work.game:
            played = tuple(tuple(turn.hours.values()) for turn in work.game.turns)
            hours.setdefault(played, []).append(work)
    remarks: dict[Submission, list[str]] = {work: [] for work in submissions}
    for group in names.values():
        for work in group if group[1:] else ():
            files = [other.file for other in group if other is not work]
            remarks[work].append(f"same name in {_listed(files)}")
    for group in hours.values():
        for work in group if group[1:] else ():
            others = list(dict.fromkeys(other.label for other in group if other is not work))
            innocent = "" if work.overruled else " (these are simply the rule's hours)"
            remarks[work].append(f"same hours as {_listed(others)}{innocent}")
    for work, found in remarks.items():
        if found:
            work.flags["duplicate"] = "; ".join(found)


def flag_likenesses(assigned: Game, submissions: list[Submission]) -> None:
    """Flag games that are nearly another's, or nearly the perfectly informed manager's."""
    played = {work: hours_of(work.game) for work in submissions if work.game}
    if not played:
        return
    submissions, hours, measures = (
        list(played),
        np.array(list(played.values())),
        yardsticks(assigned),
    )
    like: dict[Submission, list[str]] = {}
    for one, other, days in near_copies(hours, np.array([work.own for work in submissions])):
        if not np.array_equal(hours[one], hours[other]):  # That is a duplicate.
            like.setdefault(submissions[one], []).append(f"{submissions[other].label} ({days})")
    for work, own in played.items():
        if work in like:
            work.flags["near-copy"] = f"nearly the same hours as {_listed(like[work])}"
        if remark := near_perfect(own, measures):
            work.flags["near-perfect"] = remark


def _listed(names: Sequence[str]) -> str:
    if len(names) > MOST_NAMED:
        names = [*names[: MOST_NAMED - 1], f"{len(names) - MOST_NAMED + 1} more"]
    return listed(names)
