"""Reading text as editors save it, and writing so that nothing is lost or half-written."""

import json
import logging
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from bristolbay.world import limits
from bristolbay.world.errors import InputError

ROOM_FOR_A_REPORT = 5_000_000
IN_MOST_RESULTS = ("about.json", "scenario.toml")

_inputs: ContextVar[set[Path] | None] = ContextVar("inputs", default=None)


def user_path(name: str | Path) -> Path:
    """A path as a user gave it, with ``~`` for the home folder."""
    return Path(os.path.expanduser(name))  # noqa: PTH111  Path's own raises on a name like ~$x.


def cache_folder() -> Path:
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(home or Path.home() / ".cache", "bristolbay")


def as_text(name: str) -> str:
    """A file's name fit for a table or a report, with ? for each byte that is not UTF-8."""
    return name.encode(errors="replace").decode()


def as_cell(value: object) -> object:
    """Mark as text whatever a spreadsheet would run as a formula."""
    formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if formula else value


@contextmanager
def keeping_inputs(already_read: Iterable[Path] = ()) -> Iterator[None]:
    """Within this, results may not take the place of any file that has been read."""
    token = _inputs.set(set(already_read))
    try:
        yield
    finally:
        _inputs.reset(token)


def require_not_input(path: Path) -> None:
    if path.exists() and any(p.exists() and p.samefile(path) for p in _inputs.get() or ()):
        raise InputError(f"{path}: is an input, and would be overwritten; write somewhere else")


def read_bytes(path: Path) -> bytes:
    """A user's file, or an error that says why it cannot be read."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: is a folder, where a file is needed")
        with path.open("rb") as file:  # A pipe has no size, so read it up to the limit.
            size = min(path.stat().st_size or limits.FILE_BYTES, limits.FILE_BYTES)
            content = file.read(size + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
    if len(content) > limits.FILE_BYTES:
        raise InputError(f"{path}: is over the limit of {limits.FILE_BYTES // 10**6} MB a file")
    if (inputs := _inputs.get()) is not None:
        inputs.add(path)
    return content


def read_text(path: Path) -> str:
    """The text of a file in UTF-8, UTF-16 or Windows-1252, with Unix line ends."""
    from bs4.dammit import UnicodeDammit

    logging.getLogger("bs4.dammit").setLevel(logging.ERROR)  # It warns of an empty file.
    content = read_bytes(path)
    # Any bytes pass as Latin-1, so it stops the library from guessing further.
    encodings = [json.detect_encoding(content), "cp1252", "latin-1"]
    read = UnicodeDammit(content, user_encodings=encodings)
    text = read.unicode_markup or ""
    if "\0" in text or (text and read.original_encoding == "latin-1"):
        raise InputError(f"{path}: is not a text file; save it as UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        hint = "; if it is open in another program, close it" if path.is_file() else ""
        raise InputError(f"{path}: cannot be written ({error.strerror or error}){hint}") from None


def _scratch_name(beside: Path) -> Path:
    return beside / f".unfinished-{uuid.uuid4().hex[:8]}"


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of ``path`` once it is complete."""
    scratch = _scratch_name(path.parent)
    with _writing(path):
        _nearest_existing(path)
        if path.is_char_device() or path.is_block_device() or path.is_fifo():
            raise InputError(f"{path}: is a device or a pipe; name an ordinary file")
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Write a whole file, or leave the old one as it was."""
    with whole_file(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="replace")


def unused(path: Path) -> Path:
    """``path``, or the first of ``path-2``, ``path-3``... that does not exist."""
    candidate, number = path, 1
    while candidate.exists() or candidate.is_symlink():
        number += 1
        candidate = path.with_stem(f"{path.stem}-{number}")
    return candidate


@contextmanager
def new_folder(path: Path) -> Iterator[Path]:
    """Make an ``unused`` folder that no other run can take, and remove it if it is left empty."""
    with _writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        while True:
            with suppress(FileExistsError):  # Another run took the name first.
                (folder := unused(path)).mkdir()
                break
    try:
        yield folder
    finally:
        with suppress(OSError):
            folder.rmdir()


def require_room(folder: Path, needed: float) -> None:
    """Refuse to start when the disk that will hold ``folder`` lacks ``needed`` bytes."""
    free = shutil.disk_usage(_nearest_existing(folder)).free
    if free < needed:
        raise InputError(
            f"{folder}: the results need about {needed / 1e6:,.0f} MB and the disk has "
            f"{free / 1e6:,.0f} MB free"
        )


def _nearest_existing(path: Path) -> Path:
    path = path.absolute()
    place = next(place for place in (path, *path.parents) if os.path.lexists(place))
    if not place.exists():
        raise InputError(f"{place}: is a link to {place.readlink()}, which does not exist")
    return place


def require_folder(folder: Path, overwrite: bool = False, needed: float = 0) -> None:
    """Find out, before the work, that results of ``needed`` bytes could not be written."""
    with _writing(folder):
        if folder.exists():
            _require_free(folder, overwrite, IN_MOST_RESULTS)
        require_room(folder, needed + ROOM_FOR_A_REPORT)
        trial = _scratch_name(_nearest_existing(folder))
        trial.mkdir()
        trial.rmdir()


@contextmanager
def results_folder(folder: Path, overwrite: bool = False) -> Iterator[Path]:
    """Yield a scratch folder whose files move into ``folder`` when all are complete.

    Hidden entries are not results. ``overwrite`` replaces files of the same name and leaves the
    others alone.
    """
    require_folder(folder, overwrite)
    scratch = _scratch_name(_nearest_existing(folder))
    try:
        with _writing(folder):
            scratch.mkdir()
            yield scratch
            folder.mkdir(parents=True, exist_ok=True)
            files = [file for file in scratch.rglob("*") if file.is_file()]
            names = [str(file.relative_to(scratch)) for file in files]
            _require_free(folder, overwrite, names)  # Another run may have finished meanwhile.
            for name in names:
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
            for name in names:
                (scratch / name).replace(folder / name)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _require_free(folder: Path, overwrite: bool, names: Iterable[str]) -> None:
    if not folder.is_dir():
        raise InputError(f"{folder}: is a file, where a folder is needed")
    for name in names:
        require_not_input(folder / name)
        if (folder / name).is_dir():
            raise InputError(f"{folder / name}: is a folder, where a result must be written")
    earlier = [entry for entry in folder.iterdir() if not entry.name.startswith(".")]
    if earlier and not overwrite:
        raise InputError(f"{folder}: already holds files; name another folder, or add --overwrite")
    for file in earlier:
        if file.suffix == ".csv":  # A spreadsheet program locks the files it has open.
            with _writing(file):
                os.close(os.open(file, os.O_WRONLY))
