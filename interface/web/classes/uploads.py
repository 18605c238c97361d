"""A teacher's files. They lie in a scratch folder while they are read, and can name no other."""

import base64
import re
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from attrs import evolve

from bristolbay.scenarios.config.scenario import NO_BASE, PRESETS, Scenario, load_scenario
from bristolbay.scenarios.play.assignment import FORMAT, is_assignment, read_assignment
from bristolbay.web import guards
from bristolbay.web.games import require_shipped_draws
from bristolbay.web.json_objects import Json
from bristolbay.world.errors import InputError
from bristolbay.world.io.files import read_text
from bristolbay.world.io.settings import as_tables, read_toml

Files = Mapping[str, str]
"""Bytes in Base64, by the file's name."""

KINDS = (".toml", ".csv", ".tsv", ".txt")  # A workbook can unpack to any size.


def _plain(name: str) -> str:
    return re.sub(r"[^\w.-]+", "-", re.split(r"[/\\]", name)[-1])[-60:].strip(".")


@contextmanager
def folder_of(files: Files) -> Iterator[Path]:
    """The readers take paths. Their messages will name only the files."""
    if len(files) > guards.FILES:
        raise InputError(f"at most {guards.FILES} files can be uploaded together")
    with tempfile.TemporaryDirectory() as scratch:
        for name, content in files.items():
            path = Path(scratch, _plain(name))
            if path.suffix.lower() not in KINDS:
                raise InputError(f"{_plain(name)}: save a table as CSV, and a scenario as TOML")
            try:
                size = path.write_bytes(base64.b64decode(content))
            except (ValueError, OSError):
                raise InputError(f"{path.name}: could not be received") from None
            if path.suffix.lower() == ".toml" and size > guards.SCENARIO_BYTES:
                raise InputError(f"{path.name}: may hold at most {guards.SCENARIO_BYTES:,} bytes")
        try:
            yield Path(scratch)
        except InputError as error:
            cause = re.sub(rf"{re.escape(scratch)}[/\\]", "", str(error))
            raise InputError(cause.replace(scratch, "the uploaded counts")) from None


def text_in(files: Files) -> tuple[str, str]:
    """The name and the text of one file."""
    with folder_of(files) as folder:
        path = min(folder.iterdir())
        return path.name, read_text(path)


def _settings_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if path.suffix.lower() == ".toml")


def _require_alone(path: Path, scenarios: list[str]) -> None:
    """A file may name a preset, and an assignment may name a scenario that came with it."""
    tables = read_toml(path, FORMAT)
    task = tables["assignment"] if isinstance(tables.get("assignment"), dict) else {}
    if tables.get("base", NO_BASE) not in (*PRESETS, NO_BASE):
        raise InputError(
            f"{path}: base: must be a preset here; `bristolbay scenario` writes one whole"
        )
    if (named := task.get("scenario", "realistic")) not in (*PRESETS, *scenarios):
        raise InputError(f"{path}: choose its scenario, {named!r:.60}, together with it")
    for part in (tables, tables.get("settings"), tables.get("scenario")):
        guards.require_affordable(part, many_seasons=True)


def work_in(files: Files) -> tuple[Scenario | None, Json]:
    """The scenario among some files, and what an assignment among them fills in on the form."""
    with folder_of(files) as folder:
        paths = _settings_in(folder)
        assignments = [path for path in paths[:2] if is_assignment(path)]
        scenarios = [path for path in paths if path not in assignments]
        if assignments[1:] or scenarios[1:]:
            raise InputError("choose one scenario, and at most one assignment")
        for path in paths:
            _require_alone(path, [each.name for each in scenarios])
        if not paths:
            return None, {}
        if assignments:
            task, scenario, questions = read_assignment(assignments[0])
            plan = as_tables(evolve(task, title=task.title or assignments[0].stem))
            plan |= {"kind": "seasons", "seasons": 1, "own_fish": False}
            plan |= {"questions": list(map(as_tables, questions))}
        else:
            scenario, plan = load_scenario(scenarios[0]), {}
        require_shipped_draws(scenario, paths[0].name)
    guards.require_affordable(as_tables(scenario), many_seasons=True)
    return scenario, plan
