"""The game for one player: a JSON request in, a JSON reply out.

A request names what it asks in ``ask``, and carries the saved game that it is about. So nothing
need be remembered between requests, and one that was lost can simply be sent again.
"""

import json
from collections.abc import Callable
from typing import Literal

import numpy as np
from attrs import asdict, evolve, frozen

from bristolbay.analysis.game.campaign import campaign_record
from bristolbay.analysis.game.debrief import skill_and_luck
from bristolbay.analysis.game.judgement import benchmarks
from bristolbay.analysis.game.lessons import Lesson
from bristolbay.analysis.game.morning import morning_of
from bristolbay.analysis.game.news import reopened
from bristolbay.analysis.game.real_manager import beside_the_real_manager, real_counts
from bristolbay.analysis.game.result import result
from bristolbay.analysis.game.scorecard import scorecard
from bristolbay.analysis.game.why import why
from bristolbay.scenarios.config.scenario import load_scenario
from bristolbay.scenarios.play.campaign import next_year
from bristolbay.scenarios.play.game import Game
from bristolbay.web import games
from bristolbay.web.designer import RuleTrial
from bristolbay.web.json_objects import Json, object_in
from bristolbay.web.menu import NewGame, menu, offered, title_of
from bristolbay.web.morning import bay_json, morning_json
from bristolbay.web.plans import plans_tried, prepare_plans
from bristolbay.web.recent import Recent
from bristolbay.web.truth import truth_of
from bristolbay.world import limits
from bristolbay.world.arrays import Progress
from bristolbay.world.errors import InputError, unknown
from bristolbay.world.io.settings import setting, structure

LONGEST_NAME = 80
WITH_PROGRESS = ("play", "debrief", "lesson", "lesson-results")
ASKED_AGAIN = ("lesson", "lesson-results", "trial", "why", "debrief", "campaign")
"""Slow requests that a whole class makes alike, or one player on coming back to a screen."""

_replies = Recent[str](games.KEPT)


@frozen
class AboutGame:
    game: str = setting("The text of a saved game.")


@frozen
class Resuming(AboutGame):
    player: str | None = setting("A new name for the player.", None)


@frozen
class Move(AboutGame):
    hours: dict[str, float] = setting("Hours by area. The rule sets the others.", dict, most=24)
    by: Literal["player", "advice", "rule"] = setting("Who chose them.", "player")
    days: int = setting("For how many days.", 1, 1, 400)
    until_lifted: bool = setting("Stop early if the law lifts a closure.", False)


@frozen
class Upload:
    name: str = setting("The file's name.")
    content: str = setting("Its bytes, in Base64.")


@frozen
class LessonStep:
    number: int = setting("The lesson.", least=1, most=100)
    seed: int = setting("The random seed.", 1, most=limits.SEED)
    guess: int | None = setting("The student's prediction.", None, most=100)

    def lesson(self) -> Lesson:
        return Lesson(self.number, load_scenario("realistic"), self.seed)


@frozen
class NoQuestion:
    pass


def answer(request: str, progress: Progress | None = None) -> str:
    """The reply to a request. If the request is refused, the reply has only ``error``."""
    try:
        if (fields := object_in(request)) is None:
            raise InputError("the request is not a JSON object")
        if (ask := str(fields.pop("ask", None))) not in ASKS:
            raise InputError(unknown("request", ask[:40], ASKS))
        reply = _replies.get(request) or _worked_out(ask, fields, progress)
    except InputError as error:
        return json.dumps({"error": str(error)})
    if ask in ASKED_AGAIN:
        _replies.keep(request, reply)
    return reply


def _worked_out(ask: str, fields: Json, progress: Progress | None) -> str:
    kind, reply_to = ASKS[ask]
    asked: object = structure(fields, kind, "")
    reply = reply_to(asked, progress) if ask in WITH_PROGRESS else reply_to(asked)
    return json.dumps(reply, default=np.generic.item)


def _desk(game: Game, since: int | None = None) -> Json:
    """Everything on the player's screen, and the text to save."""
    game.pass_quiet_days()
    terms, campaign, morning = game.terms, game.campaign, morning_of(game, since)
    return {
        "about": {
            "title": terms.title,
            "place": game.place,
            "which": game.which,
            "scenario": title_of(game.scenario),
            "player": terms.player,
            "brief": terms.brief,
            "assigned": terms.assigned,
            "notes": game.setup.notes,
            "stocks": sorted(game.stocks, key=lambda name: -morning.reports.stocks[name].lower),
            "rule": game.rule_set.name,
            "begun": bool(game.days_decided),
            "year": len(campaign.past) + 1 if campaign else 0,
            "yearsLeft": campaign.years - len(campaign.past) - 1 if campaign else 0,
        },
        "bay": bay_json(game.setup),
        "morning": morning_json(morning, game),
        "people": [asdict(voice) for voice in morning.people],
        "game": games.kept(game),
    }


def _resume(asked: Resuming) -> Json:
    game = games.taken(asked.game)
    if asked.player is not None:
        game.terms = evolve(game.terms, player=asked.player[:LONGEST_NAME])
    return _desk(game)


def _upload(asked: Upload) -> Json:
    found = games.opened(asked.name, asked.content)
    return {"desk": _desk(found)} if isinstance(found, Game) else {"scenario": offered(found)}


def _play(move: Move, progress: Progress | None) -> Json:
    game = games.taken(move.game)
    since, days = game.day, min(move.days, game.scenario.season.fishing_days - game.day)
    for done in range(max(days, 1)):
        yesterday = game.day
        game.play(move.hours, move.by)
        game.pass_quiet_days()
        if game.done or (move.until_lifted and reopened(game, yesterday)):
            break
        if progress:
            progress(done + 1, days)
    return _desk(game, since)


def _undo(asked: AboutGame) -> Json:
    game = games.taken(asked.game)
    game.undo()
    return _desk(game)


def _what_if(move: Move) -> Json:
    game = games.taken(move.game)
    tried = plans_tried(game, move.hours, move.days)
    game.stepper.what_ifs.append(game.day)
    return tried | {"game": games.kept(game)}


def _prepare(move: Move) -> Json:
    """A step toward the answer to ``what-if``, which the player may never ask."""
    return {"more": prepare_plans(games.viewed(move.game), move.hours, move.days)}


def _ending(asked: AboutGame) -> Json:
    game = games.finished(asked.game)
    truth = truth_of(game.stepper)
    for stock in truth["stocks"]:
        mornings = game.day + max(game.layout.news_days) + 1
        stock["realCounts"] = real_counts(game, stock["name"], mornings)
    return {"truth": truth, "result": result(game)}


def _scorecard(asked: AboutGame) -> Json:
    game = games.finished(asked.game)
    return scorecard(game) | {"real": beside_the_real_manager(game, benchmarks(game))}


def _campaign(asked: AboutGame) -> Json:
    game = games.finished(asked.game)
    if not game.campaign:
        raise InputError("this game is a single season")
    return campaign_record(game)


def _debrief(asked: AboutGame, progress: Progress | None) -> Json:
    return {"debrief": skill_and_luck(games.finished(asked.game), progress, typed=False)}


def _next_year(asked: AboutGame) -> Json:
    if not (following := next_year(games.finished(asked.game))):
        raise InputError("there is no next year")
    return _desk(following)


ASKS: dict[str, tuple[type, Callable[..., Json]]] = {
    "menu": (NoQuestion, lambda _: menu()),
    "new": (NewGame, lambda asked: _desk(asked.game())),
    "watch": (NewGame, NewGame.watched),
    "upload": (Upload, _upload),
    "resume": (Resuming, _resume),
    "play": (Move, _play),
    "undo": (AboutGame, _undo),
    "what-if": (Move, _what_if),
    "prepare": (Move, _prepare),
    "ending": (AboutGame, _ending),
    "why": (AboutGame, lambda asked: why(games.finished(asked.game))),
    "campaign": (AboutGame, _campaign),
    "scorecard": (AboutGame, _scorecard),
    "debrief": (AboutGame, _debrief),
    "next-year": (AboutGame, _next_year),
    "lesson": (LessonStep, lambda step, progress: step.lesson().opening(progress)),
    "lesson-game": (LessonStep, lambda step: _desk(step.lesson().practice().game())),
    "lesson-results": (LessonStep, lambda step, told: step.lesson().results(step.guess, told)),
    "trial": (RuleTrial, RuleTrial.result),
    "export": (RuleTrial, lambda trial: {"source": trial.exported()}),
}
