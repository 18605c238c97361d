"""A morning, and what never changes in a bay, in the shapes that the pages read."""

from collections.abc import Iterable, Sequence

from attrs import asdict

from bristolbay.analysis.game.morning import Morning
from bristolbay.analysis.game.reports import KnownDistrict, KnownStock, PlantDay
from bristolbay.scenarios.play.game import Game
from bristolbay.scenarios.season import SeasonSetup
from bristolbay.web.json_objects import Json
from bristolbay.web.places import geography_of
from bristolbay.world.layout import beliefs_of


def bay_json(setup: SeasonSetup) -> Json:
    """It holds nothing that is hidden."""
    fishery = beliefs_of(setup.scenario).fishery
    return {
        "firstDate": fishery.season.date(0, setup.year).isoformat(),
        "days": fishery.season.fishing_days,
        "daysInDistrict": fishery.season.days_in_district,
        "noticeDays": fishery.management.notice_days,
        "stocks": [
            {"name": name, "district": stock.district, "newsAge": fishery.news_days(name)}
            for name, stock in fishery.stocks.items()
        ],
        "districts": [
            {"name": name, "buyers": list(fishery.buyers_in(name))} for name in fishery.districts
        ],
        "map": asdict(geography_of(setup.scenario)),
    }


def morning_json(morning: Morning, game: Game | None = None) -> Json:
    """With a game, it has the seats of that game's player."""
    reports, stocks = morning.reports, morning.reports.stocks.values()
    return {
        "day": morning.day,
        "date": morning.date.isoformat(),
        "done": morning.done,
        "aids": morning.aids,
        "seats": [_seat(morning, game, name) for name in game.seats] if game else [],
        "stocks": [_stock(stock, morning.day) for stock in stocks if not stock.species],
        "bycatch": [_other_species(stock) for stock in stocks if stock.species],
        "districts": [district_json(district) for district in reports.districts.values()],
        "plants": [plant_json(name, days) for name, days in reports.plants.items()],
        "news": [asdict(item) for item in morning.news],
    }


def _seat(morning: Morning, game: Game, name: str) -> Json:
    seat = game.stepper.seats[name]
    return {
        "name": name,
        "role": seat.role,
        "place": seat.place,
        "unit": "hours",
        "due": not morning.done,
        "choices": [_choice(morning, game, opening) for opening in seat.choices],
    }


def _choice(morning: Morning, game: Game, opening: str) -> Json:
    area = morning.reports.areas[game.layout.openings[opening]]
    choice = {
        "name": opening,
        "most": 24,
        "advice": morning.advice.get(opening),
        "last": morning.last_hours[opening],
        "area": area.name,
        "gear": game.gear_of(opening),
        "special": area.special,
        "rates": dict(area.rates),
        "lawful": morning.lawful[opening],
        "closedBy": area.closed_by,
        "regulations": area.regulations,
        "announced": area.announced,
    }
    if gear := morning.reports.districts[area.district].gears.get(game.gear_of(opening)):
        choice["fleet"] = {"allocation": gear.allocation, "share": gear.share, "boats": gear.boats}
        choice["period"] = None if gear.period == (0, 24) else gear.period
    return choice


def _stock(stock: KnownStock, today: int) -> Json:
    estimates = stock.estimates and {
        "inRiver": stock.estimates.in_river,
        "inDistrict": stock.estimates.in_district,
        "toCome": stock.estimates.to_come,
        "run": stock.estimates.run,
        "coming": stock.estimates.coming,
    }
    return {
        "name": stock.name,
        "district": stock.district,
        "newsAge": stock.news_age,
        "goal": stock.goal,
        "lower": stock.lower,
        "upper": stock.upper,
        "forecast": stock.forecast,
        "projected": stock.projected,
        "count": stock.count,
        "towerOut": stock.tower_out,
        "counts": (0.0,) * (today + 1 - len(stock.counts)) + stock.counts,
        "target": _rounded(stock.targets),
        "estimates": estimates,
    }


def _other_species(stock: KnownStock) -> Json:
    keys = ("name", "district", "count", "target", "catch", "lower", "upper")
    return {key: getattr(stock, key) for key in keys}


def district_json(district: KnownDistrict) -> Json:
    return {
        "name": district.name,
        "catches": _rounded(district.catches),
        "hours": district.hours,
        "onLimits": district.on_limits,
        "boats": _rounded(district.boats),
    }


def plant_json(name: str, days: Sequence[PlantDay]) -> Json:
    return {
        "name": name,
        "capacity": _rounded(day.capacity for day in days),
        "packed": _rounded(day.packed for day in days),
        "held": _rounded(day.held for day in days),
        "hauled": _rounded(day.hauled for day in days),
    }


def _rounded(amounts: Iterable[float]) -> list[int]:
    return [round(each) for each in amounts]
