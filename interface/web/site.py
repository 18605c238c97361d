"""Writing the game as static files, with the Python that runs it in a student's browser."""

import hashlib
import json
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Sequence
from importlib.resources import files
from pathlib import Path, PurePosixPath

from bristolbay.scenarios.config.scenario import load_scenario
from bristolbay.scenarios.play.assignment import is_assignment
from bristolbay.scenarios.play.saved_game import game_text
from bristolbay.web import games
from bristolbay.web.json_objects import Json
from bristolbay.web.menu import menu, offered
from bristolbay.web.years import OfferedYears
from bristolbay.world.errors import InputError
from bristolbay.world.io.files import cache_folder, read_text, results_folder
from bristolbay.world.io.shipped import shipped_toml

PINNED = shipped_toml("web", "pinned.toml")
(PYODIDE,) = PINNED["npm"]
WHEELS = tuple(PINNED["wheels"])
PYODIDE_FILES = (
    "pyodide.mjs",
    "pyodide.asm.mjs",
    "pyodide.asm.wasm",
    "python_stdlib.zip",
    "pyodide-lock.json",
)
TARGET = ("--platform", "pyemscripten_2026_0_wasm32", "--python-version", "3.14")
LAYERS = ("", "analysis", "scenarios", "agents", "world")
UNUSED_FOLDERS = {"__pycache__", "tests", "page", "include", "f2py"}
UNUSED_SUFFIXES = {".pyi", ".a", ".h", ".pxd", ".pyx"}
PRECOMPILE = """
import { readFileSync } from "node:fs";
import { loadPyodide } from "./pyodide.mjs";
const python = await loadPyodide({ indexURL: process.cwd() });
python.unpackArchive(new Uint8Array(readFileSync("python.zip")), "zip");
python.mountNodeFS("/site", ".");
python.pyimport("bristolbay.web.precompile").precompile("/site");
"""
PAGE = Path(__file__).parent / "page"


def write_site(
    out: Path,
    sources: Sequence[Path],
    overwrite: bool,
    say: Callable[[str], None],
    years: OfferedYears | None = None,
) -> None:
    """``sources`` are scenarios, assignments and saved games for the home page to offer."""
    offers = _menu_with(sources)
    with results_folder(out, overwrite) as folder:
        pyodide = _fetched(PYODIDE, _fetch_pyodide, say)
        python = dict(_python_files([_fetched(pin, _fetch_wheel, say) for pin in WHEELS]))
        page = {file.relative_to(PAGE): file.read_bytes() for file in _solo_page()}
        # Other code gets another folder, so that no browser mixes it with what it has cached.
        code = b"".join([PYODIDE.encode(), *page.values(), *python.values()])
        edition = f"game-{hashlib.sha256(code).hexdigest()[:10]}"
        for path, content in page.items():
            (folder / edition / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / edition / path).write_bytes(content)
        index = (PAGE / "index.html").read_text("utf-8")
        index = index.replace('content="server"', 'content="browser"')
        index = re.sub(r'(src|href)="(?!#)', rf"\g<0>{edition}/", index)
        (folder / "index.html").write_text(index, "utf-8")
        (folder / "menu.json").write_text(json.dumps(offers | {"edition": edition}), "utf-8")
        for name, text in (years or OfferedYears()).files().items():
            (folder / name).write_text(text, "utf-8")
        say("Compiling, so that the game starts quickly")
        _write_python(folder / edition, pyodide, python)


def _write_python(folder: Path, pyodide: Path, python: dict[str, bytes]) -> None:
    with tarfile.open(pyodide) as archive:
        for name in PYODIDE_FILES:
            (folder / name).write_bytes(archive.extractfile(f"package/{name}").read())  # type: ignore[union-attr]
    with zipfile.ZipFile(folder / "python.zip", "w", zipfile.ZIP_DEFLATED) as bundle:
        for name, content in python.items():
            bundle.writestr(name, content)
    command = [_tool("node"), "--no-wasm-tier-up", "--input-type=module", "-"]
    _run(command, folder, "node could not run the site's Python", PRECOMPILE)
    for module in list(folder.glob("*.mjs")):  # Many hosts do not know that these are scripts.
        module.rename(module.with_suffix(".js"))


def _solo_page() -> list[Path]:
    """The class's pages need a server, so a site has none of them."""
    found = [PAGE / "icon.svg", *PAGE.glob("shared/*"), *PAGE.glob("solo/*")]
    return sorted(file for file in found if not file.name.endswith(".d.ts"))


def _menu_with(sources: Sequence[Path]) -> Json:
    own, assignments = [], []
    for path in sources:
        if path.suffix.lower() == ".json":
            game = games.taken(read_text(path), str(path))
        elif is_assignment(path):
            game = games.solo_assignment(path)
        else:
            own.append(offered(load_scenario(path)))
            continue
        title, brief = game.terms.title or path.stem, game.terms.brief
        assignments.append({"title": title, "brief": brief, "game": game_text(game)})
    return menu() | {"scenarios": own + menu()["scenarios"], "assignments": assignments}


def _python_files(wheels: Sequence[Path]) -> Iterator[tuple[str, bytes]]:
    """The libraries, with their licences, and then this package."""
    for wheel in wheels:
        with zipfile.ZipFile(wheel) as archive:
            yield from ((n, archive.read(n)) for n in archive.namelist() if _is_used(n))
    own = {}
    for layer in LAYERS:  # In a checkout they are separate folders.
        root = Path(str(files(f"bristolbay.{layer}".rstrip("."))))
        for file in root.rglob("*"):
            name = PurePosixPath("bristolbay", layer, *file.relative_to(root).parts).as_posix()
            if file.is_file() and _is_used(name):
                own[name] = file.read_bytes()
    yield from sorted(own.items())


def _is_used(name: str) -> bool:
    if name == "bristolbay/__init__.pyi":  # The package reads its public names from it.
        return True
    path = PurePosixPath(name)
    return not (UNUSED_FOLDERS & set(path.parts) or path.suffix in UNUSED_SUFFIXES)


def _fetched(pin: str, fetch: Callable[[str, str], None], say: Callable[[str], None]) -> Path:
    """The one file of a pinned package, which is fetched only the first time."""
    kept = cache_folder() / pin.replace("==", "@")
    if not any(kept.glob("*")):
        say(f"Fetching {pin} into {kept.parent}")
        kept.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=kept.parent) as scratch:
            fetch(pin, scratch)
            for file in Path(scratch).iterdir():
                file.replace(kept / file.name)
    file, expected = next(kept.iterdir()), (PINNED["npm"] | PINNED["wheels"])[pin]
    if hashlib.sha256(file.read_bytes()).hexdigest() != expected:
        file.unlink()
        raise InputError(f"{file}: had the wrong checksum, so it was deleted; try again")
    return file


def _fetch_pyodide(pin: str, folder: str) -> None:
    _run([_tool("npm"), "pack", pin, "--loglevel=error"], folder, _not_fetched("npm", pin))


def _fetch_wheel(pin: str, folder: str) -> None:
    options = ["--quiet", "--no-deps", "--only-binary=:all:", *TARGET]
    _run([sys.executable, "-m", "pip", "download", *options, pin], folder, _not_fetched("pip", pin))


def _not_fetched(tool: str, pin: str) -> str:
    return f"{tool} could not fetch {pin}, which the site needs; check the connection"


def _tool(name: str) -> str:
    if not (path := shutil.which(name)):
        raise InputError(
            f"writing a site needs {name}, which is not installed; install Node.js and try again "
            "(students do not need it, and nor does `bristolbay serve`)"
        )
    return path


def _run(command: list[str], folder: str | Path, failure: str, given: str = "") -> None:
    done = subprocess.run(
        command, cwd=folder, input=given, capture_output=True, text=True, errors="replace"
    )
    if done.returncode:
        lines = [line for line in done.stderr.splitlines() if len(line) < 300]
        said = [line for line in lines if re.search(r"error( code|:)", line, re.IGNORECASE)]
        raise InputError(f"{failure}. It said: {(said or lines or ['nothing'])[-1].strip()}")
