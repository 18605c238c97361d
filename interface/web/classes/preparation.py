"""From the teacher's form to an activity's records, which then depend on no preset and no file."""

import hashlib
import json
from functools import lru_cache

import numpy as np
from attrs import evolve

from bristolbay.analysis.game.lessons import Lesson, contents
from bristolbay.analysis.game.stakes import PlantPrices
from bristolbay.scenarios.config.scenario import PRESETS, Scenario, load_scenario
from bristolbay.scenarios.play.assignment import USUAL_QUESTIONS, scheduled
from bristolbay.scenarios.play.game import WHOLE_BAY, Game
from bristolbay.scenarios.play.saved_game import game_text
from bristolbay.scenarios.play.shared_season import (
    mishap_places,
    mornings_played,
    open_seats,
    tower_lags,
    with_fleets_divided,
)
from bristolbay.scenarios.play.specification import Specification
from bristolbay.web.classes.asking import ClassPlan
from bristolbay.web.classes.uploads import Files, folder_of
from bristolbay.web.games import require_shipped_draws
from bristolbay.web.json_objects import Json
from bristolbay.web.menu import chosen_scenario, offered
from bristolbay.world.errors import InputError
from bristolbay.world.io.settings import as_tables

DISGUISE = 0.15  # The most by which a preset's fixed runs are changed.
SPECIFIED = ("strategy", "year", "years", "practice", "district", "rule", "title", "brief", "aids")


def outline(scenario: Scenario) -> Json:
    """What the form must know of a scenario."""
    calendar = scenario.season
    return offered(scenario) | {
        "seats": len(scenario.districts) + len(scenario.processors),
        "fleets": len(scenario.fleets),
        "dates": [calendar.date(day).isoformat() for day in range(calendar.fishing_days)],
        "mornings": len(mornings_played(scenario)),
    }


@lru_cache(maxsize=1)
def menu() -> Json:
    """What the form offers."""
    presets = {name: outline(load_scenario(name)) | {"source": name} for name in PRESETS}
    usual = [as_tables(question) for question in USUAL_QUESTIONS]
    return {"presets": presets, "lessons": contents(), "questions": usual}


def counted(source: str, files: Files) -> Json:
    """The whole seasons of some counts. If they are not of a preset's rivers, a scenario too."""
    from bristolbay.analysis.fitting.river import scenario_for
    from bristolbay.analysis.game.real_years import real_years
    from bristolbay.scenarios.real.history import History

    with folder_of(files) as folder:
        counts = folder if len(files) > 1 else min(folder.iterdir())
        given = chosen_scenario(source)
        scenario = scenario_for(counts, source) if source in PRESETS else given
        years = [as_tables(each) for each in real_years(History(scenario, counts)).values()]
    return {"years": years} | ({} if scenario is given else {"scenario": outline(scenario)})


def prepare(form: ClassPlan, seed: int) -> tuple[Json, Json]:
    """The plan, which a room reads without running anything, and its larger records."""
    scenario = chosen_scenario(form.scenario)
    require_shipped_draws(scenario, "the scenario")
    form = evolve(form, scenario=json.dumps(as_tables(scenario)))
    if form.real:
        if form.kind not in ("shared", "seasons") or form.seasons > 1:
            raise InputError("a year of real counts makes one season, shared or sealed")
        form = evolve(form, own_fish=False, year=None)
    plan = {key: value for key, value in as_tables(form).items() if key != "real"}
    plan |= {"scenario": scenario.name, "seed": seed}
    # Anybody can watch a preset, so only a secret seed and changed runs keep its fish secret.
    runs = scenario.conditions.runs
    public = runs and any(runs == load_scenario(name).conditions.runs for name in PRESETS)
    plan["disguised"] = bool(public) and form.seed is None
    found, games = _shared(form, plan) if form.kind == "shared" else sealed(form, plan)
    if form.kind == "lesson":
        lesson = Lesson(form.lesson, scenario, 1)
        results = lesson.results(None)
        told = {key: results[key] for key in ("answer", "explanation", "think")}
        found["teaching"] = {"opening": lesson.opening(), "results": told}
    return plan | found, games | {"form": json.dumps(as_tables(form))}


def _specification(form: ClassPlan) -> Specification:
    scenario = chosen_scenario(form.scenario)
    if form.kind == "lesson":
        season = Lesson(form.lesson, scenario, 1).practice()
    elif form.kind == "shared":
        divided = with_fleets_divided(scenario, form.fleets)
        season = Specification(scenario=divided, strategy=form.strategy, year=form.year)
        return evolve(season, real=form.real, district=WHOLE_BAY)
    else:
        season = Specification(
            scenario=scenario,
            strategy=form.strategy,
            year=form.year,
            real=form.real,
            years=form.seasons if form.kind == "campaign" else None,
            district=form.district,
            rule=form.rule,
            title=form.title,
        )
    return evolve(season, aids=tuple(a for a in form.aids if a != "undo"))  # It would unseal fish.


def dealt(season: Specification, seed: int, disguised: bool) -> Game:
    scenario, chance = season.scenario, np.random.default_rng(seed)
    if disguised:
        runs = scenario.conditions.runs.items()
        changed = {name: run * (1 + chance.uniform(-DISGUISE, DISGUISE)) for name, run in runs}
        scenario = evolve(scenario, conditions=evolve(scenario.conditions, runs=changed))
    return evolve(season, scenario=scenario, seed=seed).game()


def _shared(form: ClassPlan, plan: Json) -> tuple[Json, Json]:
    game = dealt(_specification(form), plan["seed"], plan["disguised"])
    scenario, days = game.scenario, game.scenario.season.fishing_days
    return {
        "days": days,
        "mornings": mornings_played(scenario),
        "dates": [game.date(day).isoformat() for day in range(days + 1)],
        "places": mishap_places(scenario),
        **events_of(scenario),
        "prices": as_tables(PlantPrices()),
        "seats": {
            name: {"role": seat.role, "choices": dict(seat.choices)}
            for name, seat in open_seats(game.stepper).items()
        },
    }, {"season": game_text(game)}


def events_of(scenario: Scenario) -> Json:
    """The scenario's own mishaps, and how late each tower's are felt."""
    towers = [("tower", name, out) for name, out in scenario.conditions.towers_out.items()]
    plants = [("plant", name, each.breakdown) for name, each in scenario.processors.items()]
    events = [
        {"kind": kind, "place": place, "days": out.days, "day": out.days_in(scenario.season).start}
        for kind, place, out in [*towers, *plants]
        if out and place not in scenario.bycatch
    ]
    return {"events": events, "lags": tower_lags(scenario)}


def sealed(form: ClassPlan, plan: Json) -> tuple[Json, Json]:
    """Fish that everybody shares are dealt now. Others are dealt from the ``specification``."""
    season = _specification(form)
    tables = {key: getattr(season, key) for key in SPECIFIED}
    tables["scenario"] = json.dumps(as_tables(season.scenario))
    games = {"specification": json.dumps(tables)}
    for number in range(1, 1 + (1 if form.own_fish or season.years else form.seasons)):
        game = dealt(season, seed_of(plan, "", number), plan["disguised"])
        if not form.own_fish:  # Otherwise it only shows that the plan can be played.
            games[f"fish {number}"] = game_text(game)
    questions = scheduled(USUAL_QUESTIONS if form.questions is None else form.questions, season)
    asked = [as_tables(each) | {"day": day} for day, each in questions]
    return {"questions": asked, "wakes": True}, games  # For a question after the run has ended.


def seed_of(plan: Json, student: str, season: int) -> int:
    """One student's seed says nothing of another's. A campaign has one for all its years."""
    season = 1 if plan["kind"] == "campaign" else season
    if season == 1 and not plan["own_fish"]:
        return int(plan["seed"])
    words = f"{plan['seed']} {student if plan['own_fish'] else ''} {season}"
    return int.from_bytes(hashlib.sha256(words.encode()).digest()[:8]) >> 1


def specified(text: str) -> Specification:
    tables = json.loads(text)
    tables |= {"scenario": chosen_scenario(tables["scenario"]), "aids": tuple(tables["aids"])}
    return Specification(**tables)
