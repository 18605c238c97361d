"""What has been reported of the bay by one morning. It is made of one seat's messages alone.

Amounts are in fish, unless they are called pounds.
"""

import itertools
import math
from collections.abc import Collection, Mapping

import numpy as np
from attrs import evolve, frozen

from bristolbay.agents.messages import CatchReport, GearReport, GoalRevision, PlantReport
from bristolbay.agents.views.gears import BycatchView, GearView
from bristolbay.agents.views.manager import AreaView, StockView
from bristolbay.scenarios.stepper import Stepper


@frozen(kw_only=True)
class Estimates:
    in_river: float
    in_district: float
    to_come: float
    run: float
    coming: tuple[float, ...]  # The counts expected on the next mornings.


@frozen(kw_only=True)
class KnownStock:
    """Nobody forecasts or estimates a stock of another species."""

    name: str
    district: str
    species: str | None = None  # None for the species that the fishery is managed for.
    goal: float
    lower: float
    upper: float
    count: float
    targets: tuple[float, ...]  # The count wanted, by morning, if the goal stays as it is.
    target: float  # Today's.
    usually_in: float  # The share of the run that has usually arrived by now.
    news_age: int
    catch: float = 0.0  # Known only for another species.
    counts: tuple[float, ...] = ()  # The count to date, by morning, since the first one came.
    tower_out: bool = False
    forecast: float = 0.0
    projected: float = 0.0
    assessed_on: int | None = None  # The day of the assessor's latest revision.
    estimates: Estimates | None = None

    def target_on(self, day: int) -> float:
        return self.targets[min(day, len(self.targets) - 1)]


@frozen(kw_only=True)
class KnownArea:
    name: str
    district: str
    special: bool
    rates: Mapping[str, float]  # The share of each stock that 24 hours are believed to catch.
    closed_by: tuple[str, ...]  # The regulations that bar an opening today.
    regulations: tuple[str, ...]  # All that may yet bear on it, with their triggers.
    most_hours: Mapping[str, float]  # That may be announced today, by gear; "" if it has no name.
    announced: tuple[float, ...]  # Hours yet to be fished, today's first.
    hours: tuple[float, ...]  # Hours fished, by day.


@frozen(kw_only=True)
class KnownGear:
    name: str
    allocation: float
    share: float
    boats: float
    more_boats_due: int
    period: tuple[float, float]
    hours: tuple[float, ...]  # By day, like the next.
    catches: tuple[float, ...]


@frozen(kw_only=True)
class KnownDistrict:
    name: str
    gears: Mapping[str, KnownGear]  # Those that have names.
    hours: tuple[float, ...]  # By day, like the rest.
    catches: tuple[float, ...]
    share_bought: tuple[float, ...]  # Below 1 when the fleet was on limits.
    boats: tuple[float, ...]  # Those of the fleets that move.

    @property
    def on_limits(self) -> tuple[bool, ...]:
        """By day. A fleet that stayed ashore was not on limits, however full the plants were."""
        days = zip(self.hours, self.share_bought, strict=True)
        return tuple(hours > 0 and share < 1 for hours, share in days)


@frozen(kw_only=True)
class PlantDay:
    """In pounds."""

    capacity: float
    packed: float
    held: float
    hauled: float
    on_limits: bool


@frozen(kw_only=True)
class Reports:
    stocks: Mapping[str, KnownStock]
    areas: Mapping[str, KnownArea]
    districts: Mapping[str, KnownDistrict]
    plants: Mapping[str, tuple[PlantDay, ...]]

    def other_species_in(self, districts: Collection[str]) -> list[KnownStock]:
        return [
            each for each in self.stocks.values() if each.species and each.district in districts
        ]


def reports_to(stepper: Stepper, seat: str) -> Reports:
    view, layout = stepper.view(seat), stepper.layout
    stocks = [_stock(stepper, seat, each) for each in view.stocks.values()]
    stocks += [_other_species(stepper, each) for each in view.bycatch.values()]
    return Reports(
        stocks={stock.name: stock for stock in stocks},
        areas={area.name: _area(stepper, seat, area) for area in view.areas},
        districts={name: _district(stepper, seat, name) for name in layout.districts},
        plants={name: _plant(stepper, seat, name) for name in layout.fishery.processors},
    )


def _of_any_species(
    stepper: Stepper, stock: StockView | BycatchView, goal: float, news_age: int
) -> KnownStock:
    mornings = range(stepper.layout.fishery.season.fishing_days + news_age + 1)
    return KnownStock(
        name=stock.name,
        district=stock.district,
        goal=goal,
        lower=stock.lower,
        upper=stock.upper,
        count=stock.count,
        targets=tuple(goal * stock.usual_share(day - news_age) for day in mornings),
        target=stock.target,
        usually_in=stock.usual_share(stepper.day - 1),
        news_age=news_age,
    )


def _stock(stepper: Stepper, seat: str, stock: StockView) -> KnownStock:
    revisions = stepper.messages(seat, GoalRevision, stock.name)[1:]
    estimates = None
    if "estimates" in stepper.aids and not stepper.done:
        estimates = Estimates(
            in_river=stock.in_river,
            in_district=stock.in_district,
            to_come=stock.to_come,
            run=stock.entered + stock.to_come,
            coming=_coming(stepper, seat, stock),
        )
    return evolve(
        _of_any_species(stepper, stock, stock.goal, stock.news_age),
        counts=tuple(itertools.accumulate(stock.daily_counts)),
        tower_out=stock.tower_out,
        forecast=stock.forecast,
        projected=stock.projected,
        assessed_on=revisions[-1].day if revisions else None,
        estimates=estimates,
    )


def _coming(stepper: Stepper, seat: str, stock: StockView) -> tuple[float, ...]:
    """What was thought to be past the nets on each recent morning is due to be counted in turn."""
    if stepper.seats[seat].role != "manager":  # Only managers' earlier mornings are kept.
        return ()
    coming, most = list[float](), math.inf
    for days_ago in range(stock.news_age):
        then = stepper.view(seat, max(stepper.day - days_ago, 0)).stocks[stock.name]
        most = max(min(then.count + then.in_river, most), stock.count)
        coming.insert(0, most)
    return tuple(coming)


def _other_species(stepper: Stepper, stock: BycatchView) -> KnownStock:
    fishery = stepper.layout.fishery
    settings, news_age = fishery.bycatch[stock.name], fishery.news_days(stock.name)
    known = _of_any_species(stepper, stock, settings.goal.aim, news_age)
    return evolve(known, species=settings.species, catch=stock.catch)


def _area(stepper: Stepper, seat: str, area: AreaView) -> KnownArea:
    row = list(stepper.layout.areas).index(area.name)
    return KnownArea(
        name=area.name,
        district=stepper.layout.areas[area.name].district,
        special=area.special,
        rates=area.rates,
        closed_by=area.closed_by,
        regulations=area.regulations,
        most_hours=area.allowed_by_gear or {"": area.allowed_hours},
        announced=area.hours_announced,
        hours=tuple(float(day.hours[row].max()) for day in stepper.messages(seat, CatchReport)),
    )


def _district(stepper: Stepper, seat: str, name: str) -> KnownDistrict:
    layout, days = stepper.layout, stepper.messages(seat, CatchReport)
    row = layout.districts.index(name)
    areas = list(layout.district_rows[row])
    moving = sorted({layout.gear_of(fleet) for fleet in layout.fishery.fleets})
    gears = stepper.view(seat).gears_in(name).values()
    return KnownDistrict(
        name=name,
        gears={gear.name: _gear(stepper, seat, row, gear) for gear in gears},
        hours=tuple(float(day.hours[areas].max(initial=0)) for day in days),
        catches=tuple(float(day.fish[row, 0]) for day in days),
        share_bought=tuple(float(day.share_bought[areas].min(initial=1)) for day in days),
        boats=tuple(float(day.boats[row, moving].sum()) for day in days if gears),
    )


def _gear(stepper: Stepper, seat: str, district: int, gear: GearView) -> KnownGear:
    areas = list(stepper.layout.district_rows[district])
    column = stepper.layout.gears.index(gear.name)
    days = stepper.messages(seat, CatchReport)
    to_date = [day.to_date[district, column, 0] for day in stepper.messages(seat, GearReport)]
    return KnownGear(
        name=gear.name,
        allocation=gear.allocation,
        share=gear.share,
        boats=gear.boats,
        more_boats_due=round(gear.boats_due - gear.boats),
        period=gear.period,
        hours=tuple(float(day.hours[areas, column].max(initial=0)) for day in days),
        catches=tuple(np.diff([0.0, *to_date]).tolist()),
    )


def _plant(stepper: Stepper, seat: str, name: str) -> tuple[PlantDay, ...]:
    return tuple(
        PlantDay(
            capacity=float(day.capacity[0]),
            packed=float(day.pack.sum()),
            held=float(day.held[0]),
            hauled=float(day.hauled[0]),
            on_limits=bool(day.on_limits[0]),
        )
        for day in stepper.messages(seat, PlantReport, name)
    )
