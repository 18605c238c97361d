"""A morning as plain data for the page. It is made of messages and beliefs, and of nothing else."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

from bristolbay.agents.estimation.knowledge import Knowledge
from bristolbay.agents.manager import MANAGER
from bristolbay.agents.messages import CatchReport, PlantReport
from bristolbay.agents.view import View
from bristolbay.scenarios.stepper import Stepper

Json = dict[str, Any]


def morning_of(stepper: Stepper, seats: Sequence[str]) -> Json:
    """What the holder of these seats knows now, and may decide."""
    known = stepper.knowledge(seats[0])
    view, beliefs = View(known, None, 0), known.beliefs
    return {
        "day": stepper.day,
        "date": view.date.isoformat(),
        "done": stepper.done,
        "aids": list(stepper.aids),
        "seats": [_seat(stepper, name) for name in seats],
        "stocks": [_stock(stepper, seats[0], view, name) for name in beliefs.stocks],
        "districts": [_district(known, name) for name in beliefs.districts],
        "plants": [_plant(known, name) for name in beliefs.fishery.processors],
        "index": list(view.test_fishery),
        "news": [],
    }


def _seat(stepper: Stepper, name: str) -> Json:
    seat = stepper.bay.seats[name]
    due = name in stepper.waiting
    advice = stepper.advice(name) if due and "advice" in stepper.aids else {}
    most = stepper.allowed(name, seat.choices) if due else {}
    last = seat.decisions.get(stepper.day - 1)
    management = seat.reader.public.beliefs.fishery.management
    return {
        "name": name,
        "role": seat.role.name,
        "place": seat.place,
        "unit": seat.role.unit,
        "due": due,
        "step": management.opening_step if seat.role is MANAGER else 0,
        "choices": [
            {
                "name": choice,
                "most": limit,
                "lawful": most.get(choice, limit),
                "advice": advice.get(choice),
                "last": float(last.allowed[row, 0]) if last else 0.0,
            }
            for row, (choice, limit) in enumerate(seat.choices.items())
        ],
    }


def _stock(stepper: Stepper, seat: str, view: View, name: str) -> Json:
    stock, today = view.stocks[name], stepper.day
    days = stepper.bay.public.beliefs.fishery.season.fishing_days
    counts = list(itertools.accumulate(stock.daily_counts))
    plain: Json = {
        "name": name,
        "district": stock.district,
        "newsAge": stock.news_age,
        **{key: getattr(stock, key) for key in ("goal", "lower", "upper", "forecast", "projected")},
        "count": stock.count,
        "counts": [0.0] * (today + 1 - len(counts)) + counts,
        "pace": [
            stock.goal * stock.usual_share(day - stock.news_age)
            for day in range(days + stock.news_age + 1)
        ],
        "estimates": None,
    }
    if "estimates" in stepper.aids:
        plain["estimates"] = {
            "inRiver": stock.in_river,
            "inDistrict": stock.in_district,
            "toCome": stock.to_come,
            "run": stock.entered + stock.to_come,
            "coming": _coming(stepper, seat, name),
        }
    return plain


def _coming(stepper: Stepper, seat: str, name: str) -> list[float]:
    """The counts expected on the next mornings, from the fish now thought to be in the river."""
    now = View(stepper.knowledge(seat), None, 0).stocks[name]
    if stepper.bay.seats[seat].role is not MANAGER:
        return []
    coming, most = [], math.inf
    for days_ago in range(now.news_age):
        then = View(stepper.knowledge(seat, max(stepper.day - days_ago, 0)), None, 0).stocks[name]
        coming.append(most := max(min(then.count + then.in_river, most), now.count))
    return coming[::-1]


def _district(known: Knowledge, name: str) -> Json:
    beliefs, reports = known.beliefs, known.news.all(CatchReport)
    row = beliefs.districts.index(name)
    areas = list(beliefs.district_rows[row])
    return {
        "name": name,
        "catches": [float(report.fish[row, 0]) for report in reports],
        "hours": [float(report.hours[areas, 0].max(initial=0)) for report in reports],
        "onLimits": bool(reports and (reports[-1].share_bought[areas, 0] < 1).any()),
    }


def _plant(known: Knowledge, name: str) -> Json:
    report = known.news.latest(PlantReport, name)
    return {
        "name": name,
        "capacity": float(report.capacity[0]) if report else 0.0,
        "packed": float(report.pack[:, 0].sum()) if report else 0.0,
        "held": float(report.held[0]) if report else 0.0,
        "onLimits": bool(report and report.on_limits[0]),
    }
