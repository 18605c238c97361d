"""The jobs that a shared season gives to a worker, which keeps its bays between jobs."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from attrs import evolve, frozen

from bristolbay.analysis.game.stakes import PlantPrices, effects, leads, stakes
from bristolbay.scenarios.config.rule_loading import load_rules
from bristolbay.scenarios.futures.what_if import prepare_what_if
from bristolbay.scenarios.play.game import WHOLE_BAY
from bristolbay.scenarios.play.saved_game import game_in
from bristolbay.scenarios.play.shared_season import Mishap, Moves, SharedSeason, Stint
from bristolbay.scenarios.play.specification import Specification
from bristolbay.scenarios.season import SeasonSetup
from bristolbay.web import guards
from bristolbay.web.classes.seat_news import seat_morning
from bristolbay.web.json_objects import Json
from bristolbay.web.morning import bay_json
from bristolbay.web.plans import STEP_SECONDS, plans_tried
from bristolbay.web.truth import truth_of
from bristolbay.world.fishery import Conditions

PRACTICE = 100  # As for a lesson, but no lesson has this number or these fish.


@frozen
class BayLog:
    """All that is needed to build one bay as it is on the morning of ``day``."""

    name: str
    season: str  # A saved game in which nothing has been decided: the scenario and the fish.
    day: int
    moves: Moves
    mishaps: Sequence[Mishap]
    prices: PlantPrices


@lru_cache(maxsize=8)
def _setup(season: str) -> SeasonSetup:
    return game_in(season, Path("the class's season")).setup


def _fresh(setup: SeasonSetup) -> SharedSeason:
    return SharedSeason(setup, load_rules(setup.scenario))


@lru_cache(maxsize=guards.BAYS + 1)
def _kept(name: str, season: str) -> SharedSeason:
    return _fresh(_setup(season))


def _season(log: BayLog) -> SharedSeason:
    if (season := _kept(log.name, log.season)).stepper.day > log.day:
        season = _fresh(season.setup)
    season.play_to(log.day, log.moves, log.mishaps)
    return season


def morning(log: BayLog, seat: str) -> Json:
    return seat_morning(_season(log), seat, log.prices)


@lru_cache(maxsize=8)
def _practice_setup(season: str) -> SeasonSetup:
    setup = _setup(season)
    ordinary = evolve(setup.scenario, conditions=Conditions())
    terms = Specification(scenario=ordinary, strategy=setup.strategy, district=WHOLE_BAY)
    return evolve(terms, practice=PRACTICE).game().setup


def practice(log: BayLog, seat: str) -> Json:
    """A morning on fish that say nothing of the real ones."""
    season = _fresh(_practice_setup(log.season))
    season.play_to(log.day, log.moves)
    return seat_morning(season, seat, log.prices)


def what_if(log: BayLog, seat: str, hours: dict[str, float], days: int) -> Json:
    return plans_tried(_season(log).game_of(seat), hours, days)


def prepare_futures(log: BayLog) -> bool:
    """A step toward the futures that all the bay's managers share. True if there is more to do."""
    return prepare_what_if(_season(log).stepper, [], STEP_SECONDS)


def replay(log: BayLog) -> Json:
    season = _season(log)
    return {"bay": bay_json(season.setup), "truth": truth_of(season.stepper)}


def result(log: BayLog, stints: dict[str, Stint]) -> Json:
    """A finished bay: its rivers, each seat's stake, and what each person's choices did to all.

    ``stints`` are those of students who made only some of their seat's moves.
    """
    season = _season(log)
    outcome, scenario = season.stepper.finish(), season.setup.scenario
    return {
        "stocks": {
            name: {
                key: round(getattr(outcome, key)[row, 0])
                for key in ("escapement", "lower", "upper")
            }
            for row, name in enumerate(scenario.stocks)
        },
        "bycatch": {
            name: round(outcome.bycatch_escapement[row, 0])
            for row, name in enumerate(scenario.bycatch)
        },
        "catch": round(outcome.catch.sum()),
        "daysOnLimits": round(outcome.days_on_limits[0]),
        "stakes": {
            seat: {"meaning": s.meaning, "unit": s.unit, "amount": round(float(s.amount[0]), 1)}
            for seat, s in stakes(season.stepper.record, log.prices).items()
        },
        "effects": {
            seat: {other: round(change, 1) + 0.0 for other, change in changes.items()}
            for seat, changes in effects(season, log.moves, log.prices).items()
        },
        "leads": {
            student: round(lead, 1) + 0.0
            for student, lead in leads(season, log.moves, stints, log.prices).items()
        },
    }
