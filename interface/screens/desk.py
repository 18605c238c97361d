"""The manager's desk: show the morning, read a command, carry it out, and save."""

import contextlib
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from rich.console import Group, RenderableType
from rich.text import Text

from bristolbay.agents.rules.rule import RuleError
from bristolbay.analysis.game.morning import Morning, morning_of
from bristolbay.scenarios.play.game import Game, Hours
from bristolbay.scenarios.play.saved_game import save_game
from bristolbay.scenarios.stepper import Decider
from bristolbay.screens import drawing as d
from bristolbay.screens import pages
from bristolbay.screens.morning import charts, header, morning_page, stock_table
from bristolbay.screens.questions import ask_questions, next_question, owed
from bristolbay.screens.screen import Screen
from bristolbay.screens.typed import Typed, hours_of, named, parse
from bristolbay.screens.what_if import ask_what_if
from bristolbay.world.errors import InputError
from bristolbay.world.io.files import unused

Page = Callable[[int, int], RenderableType]
"""Draws itself in a width and a height."""

KEYS = (
    ("a", "advice", "advice"),
    ("r", "repeat", ""),
    ("w", "what if?", "what-if"),
    ("u", "undo", "undo"),
)
NOT_SAVED = "cannot be written, so your latest decisions were not saved; the disk may be full"
ASKED_FOR_A_RANGE = "what if? is off this morning, since you are asked for a range"
RETRY = "NOT SAVED. Make room on the disk and type retry, or press Enter to give up: "


class Desk:
    def __init__(self, game: Game, path: Path, screen: Screen) -> None:
        self.game, self._path, self._screen = game, path, screen
        self._page: Page | None = None if game.turns else self._briefing
        self._since, self._warning = game.day - 1, ""
        self.saved_in, self.unsaved = path, False

    def run(self) -> bool:
        """Play until the season ends (True), or the player or the input stops (False)."""
        game, screen = self.game, self._screen
        if not (game.done and self._path.exists()):
            game.pass_quiet_days(next_question(game) if game.turns else None)
            self.unsaved = True
            save_game(game, self._path)  # A game that cannot be saved at all is not begun.
            self.unsaved = False
        with screen.taken_over():
            while not game.done:
                if self._warning and not screen.live:
                    screen.say(self._warning)
                else:
                    screen.show(self.view(*screen.size))
                try:
                    text = screen.ask()
                except EOFError:
                    break
                if not self.obey(text):
                    break
        while self.unsaved:
            self._save()
            if self.unsaved and not screen.pause(RETRY).casefold().startswith("r"):
                raise InputError(f"{self.saved_in}: {NOT_SAVED}")
        return game.done

    @property
    def morning(self) -> Morning:
        return morning_of(self.game, self._since)

    def view(self, width: int, height: int) -> RenderableType:
        page = self._page or partial(morning_page, self.game, self.morning)
        return Group(header(self.game, width), page(width, height - 2), self._foot())

    def _briefing(self, width: int, height: int) -> RenderableType:
        """It is called for before the quiet days have passed, and drawn after."""
        return pages.briefing(self.game, self.morning, width, height)

    def _foot(self) -> Text:
        if self._warning:
            return d.line((f" {self._warning}", d.ALARM))
        if self._screen.cramped:
            return d.line((" Please enlarge the window to 80 by 24.", d.ALARM))
        ends = ("?", "help"), ("q", "quit")
        if self._page:
            return d.keys(("Enter", "to your desk"), ("0-24", "hours"), *ends)
        allowed = [(key, does) for key, does, aid in KEYS if aid in ("", *self.game.terms.aids)]
        if self.game.scenario.regulations:
            allowed.append(("l", "law"))
        return d.keys(("0-24", "hours"), *allowed, *ends)

    def obey(self, text: str) -> bool:
        """Carry out one line. False if it says to stop."""
        self._warning = ""
        try:
            typed = parse(text)
            if typed.verb == "quit":
                return False
            self._page = self._carry_out(typed)
        except EOFError:  # In the middle of a question.
            return False
        except RuleError:
            raise
        except InputError as error:
            self._warning = f"{str(error)[0].upper()}{str(error)[1:]}"
        return True

    def _carry_out(self, typed: Typed) -> Page | None:
        """The page to show next, if it is not the morning's."""
        game, days = self.game, typed.days or 1
        match typed.verb:
            case "hours":
                self._play(hours_of(typed.words, game), "player", days)
            case "repeat" | "skip":
                self._play(game.yesterday(), "player", days)
            case "advice":
                self._play({}, "advice", days)
            case "auto":
                self._play({}, "rule", typed.days or game.scenario.season.fishing_days)
            case "undo":
                game.undo(days)
                self._since = game.day - 1
                self._save()
            case "whatif":
                if any(question.range for question in owed(game)):
                    raise InputError(ASKED_FOR_A_RANGE)
                page = ask_what_if(game, typed)
                self._save()
                return page
            case "help":
                return partial(pages.help_page, game)
            case "brief":
                return self._briefing
            case "news":
                return partial(pages.news_page, self.morning)
            case "people":
                return partial(pages.people_page, self.morning)
            case "law":
                return partial(pages.law_page, game, self.morning)
            case "bay":
                morning = self.morning
                return partial(stock_table, game, morning, list(morning.reports.stocks.values()))
            case "show":
                if not typed.words:
                    raise InputError(f"name a river, as in: show {game.stocks[0]}")
                stock = named(" ".join(typed.words), game.layout.stocks, "river")
                return partial(charts, game, self.morning, [stock])
        return None

    def _play(self, hours: Hours, by: Decider, days: int) -> None:
        game, self._since = self.game, self.game.day
        for _ in range(days):
            if not game.done:
                ask_questions(game, self._screen, self._save)
                game.play(hours, by)
                game.pass_quiet_days(next_question(game))
        self._save()

    def _save(self) -> None:
        """A disk that is full or a file that is locked must not end the game."""
        spare = self.saved_in
        if spare == self._path:
            spare = unused(Path(tempfile.gettempdir(), f"bristolbay-{self._path.name}"))
        for path in (self._path, spare):
            with contextlib.suppress(InputError):
                save_game(self.game, path)
                self.saved_in, self.unsaved = path, False
                if path == spare:
                    self._warning = f"Cannot write the usual file. Saved as {path}"
                return
        self.unsaved = True
        self._warning = "NOT SAVED: the disk may be full. The next command will try again."
