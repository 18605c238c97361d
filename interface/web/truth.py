"""What was true in a finished season, as plain data for the map to replay."""

from bristolbay.agents.messages import TowerCount
from bristolbay.analysis.game.reports import reports_to
from bristolbay.scenarios.record import SeasonRecord
from bristolbay.scenarios.stepper import Stepper
from bristolbay.web.json_objects import Json
from bristolbay.web.morning import district_json, plant_json
from bristolbay.world.arrays import Array
from bristolbay.world.errors import InputError


def truth_of(stepper: Stepper) -> Json:
    """Each stock's lists are by day, and its counts by the day on which the fish left the nets."""
    if not stepper.done:
        raise InputError("the season is not over, and watching it would show the truth")
    record, reports = stepper.record, reports_to(stepper, stepper.people[0])
    return {
        "stocks": [
            _stock(record, name) | {"unseen": _unseen(stepper, name)}
            for name in record.layout.stocks
        ],
        "districts": [district_json(each) for each in reports.districts.values()],
        "plants": [plant_json(name, days) for name, days in reports.plants.items()],
    }


def _unseen(stepper: Stepper, name: str) -> list[int]:
    """The days whose fish left the nets only to pass a tower that was washed out."""
    counts = stepper.messages(stepper.people[0], TowerCount, name)
    return [each.left_district for each in counts if each.tower_out]


def _stock(record: SeasonRecord, name: str) -> Json:
    row, fishery = record.rows[name], record.layout.fishery
    fish, outcome, days = record.movements, record.outcome, fishery.season.fishing_days
    view = record.player_views[-1].stocks[name]

    def by_day(amounts: Array) -> list[int]:
        return [round(each) for each in amounts[:days, row, 0]]

    return {
        "name": name,
        "daysUpriver": fishery.stocks[name].days_to_tower,
        "daysToCount": record.layout.days_to_count[row],
        "goal": float(outcome.goal[row, 0]),
        "lower": float(outcome.lower[row, 0]),
        "upper": float(outcome.upper[row, 0]),
        "enters": by_day(fish.entered),
        "caught": by_day(fish.caught),
        "leaves": by_day(fish.left),
        "counted": by_day(fish.counted),
        "usual": [round(view.usual_share(day), 4) for day in range(days)],
    }
