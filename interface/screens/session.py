"""One sitting at the game: play, debrief, and go on to a campaign's next year."""

import contextlib
import re
from pathlib import Path

from bristolbay import terminal
from bristolbay.analysis.game.campaign import campaign_record
from bristolbay.analysis.game.debrief import skill_and_luck
from bristolbay.analysis.game.plain import Plain
from bristolbay.analysis.game.result import result
from bristolbay.analysis.game.why import why
from bristolbay.scenarios.play.campaign import next_year
from bristolbay.scenarios.play.game import Game
from bristolbay.scenarios.play.saved_game import names_code, read_game, save_game
from bristolbay.screens.desk import NOT_SAVED, Desk
from bristolbay.screens.ending import (
    causes_page,
    ending,
    mornings_page,
    other_outcomes,
    result_page,
)
from bristolbay.screens.screen import Screen
from bristolbay.world.errors import InputError
from bristolbay.world.io.files import unused, write_text

UNNAMED = "game"


def place_for(game: Game, command: str, out: Path | None, overwrite: bool) -> Path:
    """Where a new game is saved. It is named for its player, so that it can be handed in."""
    path = (out or unused(Path("results", command))) / _file_name(game)
    if path.exists() and not overwrite:
        raise InputError(
            f"{path}: already holds a game; resume it with `bristolbay play {quoted(path)}`, "
            "name another folder, or add --overwrite"
        )
    return path


def _file_name(game: Game) -> str:
    name = "-".join(re.findall(r"\w+", game.terms.player.casefold()))[:40]
    return f"{UNNAMED}-{name}.json" if name else f"{UNNAMED}.json"


def offer_to_resume(game: Game, screen: Screen) -> Path | None:
    """This player's unfinished game of the same assignment, if there is one and it is wanted."""
    earlier = Path("results").glob(f"play*/{_file_name(game)}")
    for path in sorted(earlier, key=lambda each: -each.stat().st_mtime):
        with contextlib.suppress(InputError):
            saved = read_game(path)
            terms, days = saved.record.terms, saved.setup.scenario.season.fishing_days
            same = (terms.title, saved.setup.seed) == (game.terms.title, game.setup.seed)
            if same and terms.assigned and len(saved.turns) < days:
                day = game.spoken(len(saved.turns))
                screen.say(f"You left this assignment unfinished on the morning of {day}.")
                if not screen.live:
                    screen.say(f"Starting anew. To resume instead: bristolbay play {quoted(path)}")
                    return None
                answer = screen.pause("Enter to carry on with it, or type new to start again: ")
                return None if answer.casefold() in ("n", "new", "no") else path
    return None


def play_to_the_end(game: Game, path: Path, screen: Screen) -> Path | None:
    """Where the finished game is saved. If it is left unfinished, say how to come back to it."""
    desk, finished = Desk(game, path, screen), False
    try:
        finished = desk.run()
    except KeyboardInterrupt:
        if desk.unsaved:
            screen.say(f"\n{desk.saved_in}: {NOT_SAVED}", "bold")
        raise
    finally:
        if not (finished or desk.unsaved):
            _how_to_resume(game, desk.saved_in, screen)
    return desk.saved_in if finished else None


def play_and_debrief(game: Game, path: Path, screen: Screen) -> None:
    while saved_in := play_to_the_end(game, path, screen):
        try:
            _debrief(game, saved_in, screen)
            if _earlier_year(game, saved_in) or not (following := next_year(game)):
                return
            save_game(game, kept := saved_in.with_stem(saved_in.stem + _year(game)))
            screen.say(f"To look at this year again: bristolbay play {quoted(kept)}")
            screen.pause("Enter for the next year: ")
        except KeyboardInterrupt:
            _how_to_resume(game, saved_in, screen)
            raise
        game = following


def _earlier_year(game: Game, path: Path) -> bool:
    """Whether the file is the copy of a campaign's finished year, which is only to be read."""
    return bool(game.campaign) and path.stem.endswith(_year(game))


def _year(game: Game) -> str:
    return f"-year-{len(game.campaign.past) + 1}" if game.campaign else ""


def _outcome_and_causes(game: Game, screen: Screen) -> Plain:
    """Each part is shown as soon as it is known."""
    told: Plain = {"result": result(game), "why": None, "campaign": None}
    screen.paged(result_page(told["result"]))
    try:
        with terminal.progress_bar("Replaying the season to find out why"):
            told["why"] = why(game)
    except InputError as error:
        screen.say(f"\nThe causes could not be worked out: {error}", "yellow")
    else:
        screen.paged(causes_page(told["result"], told["why"], screen.size[0]))
        if told["why"]["mornings"]:
            screen.pause("Enter for the mornings that mattered most: ")
            screen.paged(mornings_page(told["why"]))
    if game.campaign:
        told["campaign"] = record = campaign_record(game)
        screen.paged(terminal.plain("\n".join(["", record["verdict"], *record["findings"]])))
    return told


def _debrief(game: Game, path: Path, screen: Screen) -> None:
    told = _outcome_and_causes(game, screen)
    screen.pause("Enter for the scores: ")
    screen.print(ending(game, *screen.size))
    screen.pause("Enter to have your decisions judged: ")
    with terminal.progress_bar("Judging each decision on what you knew") as progress:
        from bristolbay.analysis.game.debrief_report import debrief_page, debrief_report

        judged = told | skill_and_luck(game, progress)
    if rest := other_outcomes(judged["scorecard"], *screen.size):
        screen.print(rest)
    screen.say("")
    terminal.show(debrief_report(judged))

    stem = path.stem.removeprefix(UNNAMED) if path.stem.startswith(UNNAMED) else f"-{path.stem}"
    page = path.with_name(f"debrief{stem.removesuffix(_year(game))}{_year(game)}.html")
    write_text(page, debrief_page(judged))
    screen.say(f"\nDay by day: {page}\nSaved game: {path}")
    if game.terms.assigned:
        screen.say(f"\nHand in this file, and not the debrief: {path}", "bold")
        if not game.terms.player:
            screen.say(f'It has no name. First run: bristolbay play {quoted(path)} --name "NAME"')
    elif not (game.campaign or game.terms.title):
        screen.say("For other fish, play again with another --seed, or a --year.", "dim")


def _how_to_resume(game: Game, path: Path, screen: Screen) -> None:
    if path.exists():
        rule = f' --rule "{game.terms.rule}"' if names_code(game.terms.rule) else ""
        screen.say(f"\nSaved. To carry on: bristolbay play {quoted(path)}{rule}")
        if game.terms.assigned and not game.done:
            screen.say("An unfinished game is not scored: finish it before you hand it in.", "bold")
        elif game.terms.assigned:
            screen.say(f"Hand in this file: {path}", "bold")


def quoted(path: Path) -> str:
    """A path as it must be typed in a shell."""
    return str(path) if re.fullmatch(r"[\w./\\:-]+", str(path)) else f'"{path}"'
