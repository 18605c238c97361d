"""Games as a browser sends them: the text of a saved game, or a file that someone opened."""

import base64
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bristolbay.scenarios.config.scenario import NO_BASE, PRESETS, Scenario, load_scenario
from bristolbay.scenarios.play.assignment import FORMAT, assigned_game, is_assignment
from bristolbay.scenarios.play.game import Game
from bristolbay.scenarios.play.saved_game import game_in, game_text, names_code
from bristolbay.web.recent import Recent
from bristolbay.world.draws import SHIPPED
from bristolbay.world.errors import InputError
from bristolbay.world.io.files import read_text
from bristolbay.world.io.settings import read_toml

KEPT = 64
NO_FILES = "names another file, which a web page cannot read"

_recent = Recent[Game](KEPT)


def taken(text: str, name: str = "the saved game") -> Game:
    """The game that a text holds. It may be played on, and then ``kept`` again."""
    if game := _recent.pop(text, None):
        return game
    saved = game_in(text, Path(name))
    if names_code(saved.record.terms.rule):
        raise InputError(f"{name}: was played with a rule in Python, so open it in the terminal")
    if saved.record.campaign:
        require_shipped_draws(saved.setup.scenario, name)
    return saved.resume()


def kept(game: Game) -> str:
    """A game's text. The game is remembered for a while, to save playing it all again."""
    text = game_text(game)
    _recent.keep(text, game)
    return text


def viewed(text: str) -> Game:
    """The game that a text holds, to be looked at. It stays remembered, with its futures."""
    game = taken(text)
    _recent.keep(text, game)
    return game


def finished(text: str) -> Game:
    """The same, for what may be known only after the season."""
    if not (game := viewed(text)).done:
        raise InputError("the season is not over")
    return game


def require_shipped_draws(scenario: Scenario, name: str) -> None:
    if not set(scenario.population.draws) <= set(SHIPPED):
        raise InputError(f"{name}: population.draws: {NO_FILES}")


def solo_assignment(path: Path) -> Game:
    if (game := assigned_game(path)).terms.questions:
        raise InputError(f"{path}: has questions, which only a terminal or the class server asks")
    return game


def opened(name: str, content: str) -> Game | Scenario:
    """A saved game, an assignment or a scenario, from its bytes in Base64."""
    with _as_file(name, content) as path:
        if not re.search(r"\.toml(\.txt)?$", name, re.IGNORECASE):
            return taken(read_text(path), path.name)
        tables = read_toml(path, FORMAT)
        assigned, task = is_assignment(path), tables.get("assignment")
        task = task if isinstance(task, dict) else {}
        if tables.get("base", NO_BASE) not in (*PRESETS, NO_BASE):
            raise InputError(f"{path}: base: {NO_FILES}")
        if task.get("scenario", "realistic") not in (*PRESETS,) or "counts" in task:
            raise InputError(f"{path}: {NO_FILES}; ask your teacher to put it on the site")
        if assigned:
            return solo_assignment(path)
        require_shipped_draws(scenario := load_scenario(path), path.name)
        return scenario


@contextmanager
def _as_file(name: str, content: str) -> Iterator[Path]:
    """The readers take paths. Their messages will name only the file."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, re.sub(r"[^\w.-]+", "-", name)[-50:].strip(".") or "file")
        try:
            path.write_bytes(base64.b64decode(content))
        except ValueError:
            raise InputError(f"{path.name}: was damaged on its way") from None
        try:
            yield path
        except InputError as error:
            raise InputError(str(error).replace(str(path), path.name)) from None
