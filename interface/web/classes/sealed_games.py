"""The jobs that a sealed assignment gives to a worker. A game travels as its saved text."""

from attrs import evolve

from bristolbay.agents.views.observation import Amount
from bristolbay.analysis.game.judgement import benchmarks, fleet_left_ashore
from bristolbay.analysis.game.likeness import (
    UNFISHED,
    hours_of,
    near_perfect,
    overruled,
    yardsticks,
)
from bristolbay.analysis.game.result import result as result_in_words
from bristolbay.analysis.game.why import why
from bristolbay.scenarios.play.campaign import next_year
from bristolbay.scenarios.play.game import Game
from bristolbay.scenarios.play.score import score, stock_rows
from bristolbay.web.classes.preparation import dealt, seed_of, specified
from bristolbay.web.classes.seat_news import managers_morning
from bristolbay.web.games import kept, taken, viewed
from bristolbay.web.json_objects import Json
from bristolbay.web.plans import plans_tried


def deal(
    plan: Json, source: str, student: str, player: str, season: int, last: str | None
) -> tuple[str, Json]:
    """A student's next season. ``source`` is the specification, or the game that all are dealt.

    A campaign goes on from the year whose text is ``last``.
    """
    if not (game := next_year(taken(last)) if last else None):
        if plan["own_fish"]:
            game = dealt(specified(source), seed_of(plan, student, season), plan["disguised"])
        else:
            game = taken(source)
        game.terms = evolve(game.terms, player=player)
    game.pass_quiet_days()
    asked = [question["day"] for question in plan["questions"]]
    begun = {"choices": dict.fromkeys(game.areas, 24), "asked": asked}
    return kept(game), begun | _standing(game)


def morning(text: str) -> Json:
    return managers_morning(viewed(text))


def looking_back(text: str, day: int) -> Json:
    """A morning as the student saw it, with the hours that they then announced."""
    game = viewed(text)
    before = [action for action in game.stepper.log if action.day < day]
    then = Game(game.setup, game.rule_set, game.terms, before, game.campaign, day)
    hours = {area: game.turns[day].hours[area] for area in game.areas}
    return managers_morning(then) | {"hours": hours, "ruled": _ruled(then)}


def _ruled(game: Game) -> dict[str, Amount]:
    """The rule's hours this morning, even in a game that is played without advice."""
    return {area: h for seat in game.seats for area, h in game.stepper.ruled(seat).items()}


def what_if(text: str, hours: dict[str, float], days: int) -> Json:
    return plans_tried(viewed(text), hours, days)


def play(text: str, hours: dict[str, float], next_question: int | None) -> tuple[str, bool, Json]:
    """The game a morning later, and whether the hours were other than the rule's."""
    game = taken(text)
    ruled = _ruled(game)
    game.play(hours, "player" if hours else "advice")
    own = overruled(game.yesterday(), ruled)
    game.pass_quiet_days(until=next_question)
    return kept(game), own, _standing(game)


def _standing(game: Game) -> Json:
    if not game.done:
        return {"day": game.day, "ending": None}
    outcome, rows = game.outcome, stock_rows(game)
    totals = ("escapement", "catch", "lower", "upper")
    ending = {name: round(getattr(outcome, name)[rows, 0].sum()) for name in totals}
    return {"day": game.day, "ending": ending | {"score": round(float(score(game, outcome)[0]), 1)}}


def explained(text: str) -> Json:
    """How a finished game came out, and why."""
    game = viewed(text)
    return {"result": result_in_words(game), "why": why(game)}


def result(text: str) -> Json:
    """What the marks need of a finished game, beyond its ending."""
    game = taken(text)
    hours, told = hours_of(game), game.scenario.management.perfect_information
    outcomes = benchmarks(game)
    return {
        "hours": hours.round(2).tolist(),
        "rule_score": round(float(score(game, outcomes["rule"])[0]), 1),
        "unfished": UNFISHED if fleet_left_ashore(game, outcomes) else None,
        "near_perfect": None if told else near_perfect(hours, yardsticks(game)),
    }
