"""What one seat is sent each morning. None of it is hidden from that seat."""

from functools import lru_cache

from bristolbay.agents.messages import Opening, PlantReport
from bristolbay.agents.views.fleet import FleetView
from bristolbay.agents.views.processor import ProcessorView
from bristolbay.analysis.game.morning import morning_of, public_morning
from bristolbay.analysis.game.stakes import PlantPrices, profit
from bristolbay.scenarios.play.game import Game
from bristolbay.scenarios.play.shared_season import SharedSeason
from bristolbay.scenarios.stepper import Stepper
from bristolbay.web import guards
from bristolbay.web.json_objects import Json
from bristolbay.web.morning import bay_json, morning_json

_bay = lru_cache(maxsize=guards.BAYS)(bay_json)


def managers_morning(game: Game) -> Json:
    return {
        "role": "manager",
        "bay": _bay(game.setup),
        "morning": morning_json(morning_of(game), game),
        "stocks": game.stocks,
    }


def seat_morning(season: SharedSeason, name: str, prices: PlantPrices) -> Json:
    stepper, role = season.stepper, season.stepper.seats[name].role
    if role == "manager":
        return managers_morning(season.game_of(name))
    return {
        "role": role,
        "bay": _bay(season.setup),
        "morning": _public_morning(stepper, stepper.day),
        "advice": season.advice(name),
        role: _fleet(stepper.observe(name))
        if role == "fleet"
        else _processor(stepper, name, prices),
    }


@lru_cache(maxsize=guards.BAYS)
def _public_morning(stepper: Stepper, day: int) -> Json:
    """The counts and catches, which every plant and boat reads alike."""
    return morning_json(public_morning(stepper))


def _processor(stepper: Stepper, name: str, prices: PlantPrices) -> Json:
    view: ProcessorView = stepper.observe(name)
    fishery, crew = stepper.layout.fishery, view.plant.crew
    reports = stepper.messages(name, PlantReport, view.name)
    known = ("forecast", "capacity", "room", "held", "canned", "hauled", "landings")
    return {key: getattr(view, key) for key in known} | {
        "workers": crew.full if crew else 0,
        "pounds": fishery.pounds_per_fish,
        "open": {
            district: float(opening.hours.max())
            for district in fishery.districts
            for opening in stepper.messages(name, Opening, district)[-1:]
            if opening.fished_on == view.day and view.name in fishery.buyers_in(district)
        },
        "profit": float(profit(view.plant, reports, prices)[0]),
        "wage": prices.wage,
        "margins": prices.margins,
        "filletsTo": view.plant.mix.filleting_to,
    }


def _fleet(view: FleetView) -> Json:
    by_district = {
        "boats": view.boats,
        "arriving": view.arriving,
        "hours": view.hours_announced,
        "caught": view.catch_per_boat(3),
        "expected": view.expected(view.day, view.day + 6),
        "wait": view.wait_days if view.day else dict.fromkeys(view.boats, 0),
    }
    return {name: dict(amounts) for name, amounts in by_district.items()}
