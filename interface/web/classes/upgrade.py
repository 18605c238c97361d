"""A class of format 1 as a course with one activity. The activity keeps the class's code."""

import json
from pathlib import Path
from typing import Any

from attrs import evolve, fields_dict

from bristolbay.scenarios.config.scenario import PRESETS, Scenario, in_state, load_scenario
from bristolbay.scenarios.play.saved_game import game_in
from bristolbay.web.classes import preparation
from bristolbay.web.classes.asking import CODE_LENGTH, ClassPlan, ClassRequest
from bristolbay.web.json_objects import Json
from bristolbay.world.errors import choose
from bristolbay.world.io.settings import as_tables, structure

PRICES = {
    "wage": 8_000,
    "margins": {"fillet": 1.20, "headed_and_gutted": 0.50, "canned": 0.45, "hauled": 0.15},
}


def from_format_1(code: str, old: dict[str, dict[str, Any]]) -> dict[str, Json]:
    """The changes to the store, by code, kind and key."""
    course, students = ClassRequest().drawn("course", CODE_LENGTH), old["students"]
    form = form_of(old["class"]["plan"])
    plan = old["class"]["plan"] | {"course": course, "disguised": False}
    changes: Json = {"students": dict.fromkeys(students)}
    if form.kind == "shared":
        scenario = game_in(old["games"]["season"], Path(code)).setup.scenario
        found, games = preparation.events_of(scenario) | {"prices": PRICES}, Json()
        seats = {id: {"bay": each["bay"], "seat": each["seat"]} for id, each in students.items()}
        changes["seats"] = seats
        changes["moves"] = {  # Format 1 gave a seat's moves to whoever held it.
            key: move | {"team": [id for id in seats if seats[id].items() <= move.items()]}
            for key, move in old["moves"].items()
        }
    else:
        found, games = preparation.sealed(form, plan)
        found["wakes"] = False
    changes["class"] = {"plan": plan | found, "locked": None}
    changes["games"] = games | {"form": json.dumps(as_tables(evolve(form, seed=None)))}
    facts = {"plan": {"title": form.title, "alone": True}, "locked": old["class"].get("locked")}
    people = {id: {"name": each["name"], "key": each["key"]} for id, each in students.items()}
    return {code: changes, course: {"course": facts, "students": people}}


def form_of(plan: Json) -> ClassPlan:
    """What the teacher filled in, with the preset as it then was."""
    filled = {key: value for key, value in plan.items() if key in fields_dict(ClassPlan)}
    form = structure(filled, ClassPlan, "the plan")
    scenario = _as_it_was(choose("preset", form.scenario, PRESETS))
    return evolve(form, scenario=json.dumps(as_tables(scenario)))


def _as_it_was(name: str) -> Scenario:
    if name not in ("modern", "weak-kings", "lost-tower"):
        return load_scenario(name)
    old = load_scenario("modern-1.1")
    laid = old if name == "modern" else in_state(old, name)
    return evolve(laid, name=name, district=load_scenario(name).district)
