"""Everything that describes one fishery: its map, its uncertainties and its management."""

import json
from collections.abc import Iterable
from functools import cached_property
from typing import Any, Literal

import numpy as np
from attrs import fields, frozen

from bristolbay.world.arrays import Array, ReadOnlyDict
from bristolbay.world.calendar import Calendar
from bristolbay.world.errors import unknown
from bristolbay.world.gears import CatchCurve, Gear, MovingFleet
from bristolbay.world.hidden import DRIFTING, MISJUDGED, leaves, require_among, value_at
from bristolbay.world.io.settings import SettingError, as_tables, setting
from bristolbay.world.market import Market
from bristolbay.world.plants import Breakdown, Plant
from bristolbay.world.regulations import Regulation, Regulations
from bristolbay.world.stocks import Bycatch, Stock

ALLOCATION_SLACK = 0.005  # A district's shares may miss 1 by this, for rounding.
GENETICS_DAYS = 2  # Days of the offshore test fishery that make one genetic sample.


@frozen(kw_only=True)
class Area:
    district: str = setting("The district whose manager opens it.")
    rates: dict[str, float] = setting("Share of each stock caught in 24 hours.", most=0.999)
    opens_for: tuple[str, ...] = setting("The stocks that must be ahead for it to open.")
    when_behind: tuple[str, ...] = setting(
        "Makes it a special harvest area: it opens in place of the ordinary area for its stocks "
        "when all of these are behind.",
        (),
    )


@frozen(kw_only=True)
class Errors:
    late_news: bool = setting("Off: fish are known the morning after they leave.", True)
    count_error: bool = setting("Off: towers count exactly.", True)
    run_size: bool = setting("Off: goals and hiring use the true run.", True)
    run_timing: bool = setting("Off: every run has the mean peak and spread.", True)
    daily_pulses: bool = setting("Off: arrivals follow a smooth curve.", True)
    uneven_travel: bool = setting("On: some fish reach the tower a day early or late.", False)
    catchability: bool = setting("Off: harvest rates are fixed.", True)
    mixed_stocks: bool = setting("Off: each managed stock has an area of its own.", True)
    whole_day_openings: bool = setting(
        "Off: open-or-closed rules set hours in proportion to the surplus.", True
    )
    processing_limits: bool = setting("Off: processors buy everything.", True)


SOURCES = tuple(source.name for source in fields(Errors))


@frozen(kw_only=True)
class Noise:
    count_daily: float = setting("Log SD of a day's count.", 0.10, most=3)
    count_seasonal: float = setting("Log SD of a tower's bias in a season.", 0.05, most=3)
    catch_report: float | None = setting(
        "Log SD of a day's reported catch, while errors.count_error is on.", None, most=3
    )
    catchability_daily: float = setting("Log SD of a day's fishing mortality.", 0.20, most=3)
    catchability_seasonal: float = setting("Log SD of it in a season.", 0.10, most=3)
    catchability_bay: float | None = setting(
        "Log SD of a factor on it that the whole bay shares in a season.", None, most=3
    )
    catchability_stock: float | None = setting(
        "Log SD of a factor on it that each stock has to itself in a season.", None, most=3
    )
    travel_spread: float = setting(
        "With uneven travel: the share of fish that are a day early. As many are a day late.",
        0.25,
        most=0.5,
    )
    travel_daily: float = setting(
        "With uneven travel: the log SD of how strongly a day draws fish upriver.", 0.5, most=3
    )
    forecast: float = setting("Log SD of each stock's preseason forecast.", 0.215, most=3)
    forecast_shared: float | None = setting(
        "Log SD of a further error that all of a year's forecasts share.", None, most=3
    )
    forecast_bias: float = setting("Mean log error of the forecast.", 0.02, -3, 3)


@frozen(kw_only=True)
class Arrivals:
    run_correlation: float = setting("Between stocks' runs in single seasons.", 0.3, most=1)
    peak_correlation: float = setting("Between stocks' peak dates.", 0.66, most=1)
    spread_sd: float = setting("Log SD of the spread between years.", 0.15, most=1)
    skew: float = setting("Above 0, runs tail off more slowly than they build.", 0.0, -0.8, 0.8)
    pulse_correlation: float = setting("Between stocks' pulses on a day.", 0.3, most=1)
    pulse_persistence: float = setting("Between one day's pulse and the next.", 0.3, most=0.99)


@frozen(kw_only=True)
class Conditions:
    runs: dict[str, float] = setting("Fixed runs by stock, in place of random ones.", dict)
    run_factor: float = setting("Multiplies a single season's runs.", 1.0, most=100)
    days_late: float = setting("Added to every peak; negative is early.", 0.0, -60, 60)
    forecast_factor: float = setting("Multiplies the forecast.", 1.0, 0.01, 100)
    towers_out: dict[str, Breakdown] = setting(
        "By stock: days on which its tower is washed out. The last real count stands in.", dict
    )


@frozen(kw_only=True)
class OffshoreIndex:
    enabled: bool = setting("Whether managers get the offshore test fishery's index.", False)
    lead_days: int = setting("Days from the test fishery to the districts.", 7, 1, 60)
    fish_per_point: float = setting("Fish that one index point stands for.", 1000.0, least=1e-6)
    daily_sd: float = setting("Log SD of a day's index.", 0.5, most=3)
    seasonal_sd: float = setting("Log SD of the index's bias in a season.", 0.3, most=3)
    genetic_sample: int = setting(
        "Fish sampled every two days to divide the index among stocks; 0 is none.", 0, most=1e6
    )


@frozen(kw_only=True)
class Management:
    rule: str = setting("A built-in rule. Code is named only on the command line.", "in-river")
    assessor: str = setting("A built-in method of projecting the run.", "midseason")
    assessor_sees: Literal["reports", "entries"] = setting(
        'Lagged counts and district catches ("reports"), or true "entries" by stock.', "reports"
    )
    hiring_on: Literal["forecast", "run"] = setting(
        'Processors hire on the "forecast" or on the true "run".', "forecast"
    )
    perfect_information: bool = setting("Managers are told the truth each morning.", False)
    opening_step: float = setting(
        "Openings are multiples of these hours; 12 is tides.", 0.0, most=24
    )
    notice_days: int = setting("Days between announcing an opening and fishing it.", 0, most=14)
    real_forecasts: bool = setting("With --counts, use the folder's preseason forecasts.", False)
    assumed_rate_factor: float = setting(
        "Managers believe harvest rates are this many times the true ones (at most 0.99).",
        1.0,
        0.01,
        100,
    )

    def as_announced(self, hours: Array) -> Array:
        """Hours to the nearest whole step, where openings go by tides or the like."""
        step = self.opening_step
        return np.minimum(np.floor(hours / step + 0.5), 24 // step) * step if step else hours


@frozen(kw_only=True, eq=False)
class Fishery:
    """Compared and hashed by content, so that what is derived from one can be cached."""

    species: str = setting("The species that it is managed for, in words for players.", "sockeye")
    pounds_per_fish: float = setting("Round weight of a fish.", 6.0, 0.01, 1000)
    season: Calendar = setting("The dates of the season.")
    management: Management = setting("How decisions are made.", Management)
    errors: Errors = setting("The sources of implementation error, each on or off.", Errors)
    noise: Noise = setting("Sizes of the errors.", Noise)
    arrivals: Arrivals = setting("What the stocks' arrivals share.", Arrivals)
    conditions: Conditions = setting("A state of nature, hidden from managers.", Conditions)
    test_fishery: OffshoreIndex = setting("An index of fish on their way in.", OffshoreIndex)
    stocks: dict[str, Stock] = setting("A stock and its river.")
    areas: dict[str, Area] = setting("A district, section or special harvest area.")
    processors: dict[str, Plant] = setting("A processor, or a whole sector as one.")
    market: Market | None = setting("Wholesale and ex-vessel prices.", None)
    gears: dict[str, Gear] = setting("A kind of net, with hours and boats of its own.", dict)
    catch_curve: CatchCurve = setting("How hours and boats make effort, with gears.", CatchCurve)
    fleets: dict[str, MovingFleet] = setting("Boats that choose their district.", dict)
    bycatch: dict[str, Bycatch] = setting("A stock of another species, in the same nets.", dict)
    regulations: Regulations | None = setting("The law, which binds every rule and player.", None)
    believed: dict[str, Any] | None = setting(
        "Values that managers believe in place of the true ones, under the same keys. Setting "
        "hidden.KEY makes a value true, and puts the old one here.",
        None,
    )
    trend: dict[str, Any] | None = setting(
        "How much settings change each year, under the same keys. Managers are never told.", None
    )

    @cached_property
    def _content(self) -> str:
        return repr(json.loads(json.dumps(as_tables(self)), parse_int=float))  # 8 is 8.0.

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Fishery) and self._content == other._content

    def __hash__(self) -> int:
        return hash(self._content)

    @cached_property
    def districts(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(area.district for area in self.areas.values()))

    def buyers_in(self, district: str) -> dict[str, float]:
        """The processors that buy in a district, each with its share of the catch."""
        named = [name for name, plant in self.processors.items() if district in plant.districts]
        buyers = named or [name for name, plant in self.processors.items() if not plant.districts]
        shares = {name: self.processors[name].share or 0 for name in buyers}
        if not buyers or (buyers[1:] and not all(shares.values())):
            found = " and ".join(buyers) or "none"
            cause = f"{district} needs exactly one buyer, or a share for each, not {found}"
            raise SettingError("processors", cause)
        whole = sum(shares.values())
        return {name: share / whole if buyers[1:] else 1.0 for name, share in shares.items()}

    @cached_property
    def all_stocks(self) -> dict[str, Stock]:
        """Those of every species, the main one first."""
        return ReadOnlyDict({**self.stocks, **self.bycatch})

    def days_to_count(self, stock: str) -> int:
        """From leaving the district to being counted."""
        own = self.all_stocks[stock]
        return own.days_to_tower if self.errors.late_news and own.counted_at == "tower" else 0

    def news_days(self, stock: str) -> int:
        """The same, plus any days that the report is delayed."""
        delay = self.all_stocks[stock].report_delay if self.errors.late_news else 0
        return self.days_to_count(stock) + delay

    def __attrs_post_init__(self) -> None:
        for key in ("stocks", "areas"):
            if not 1 <= len(getattr(self, key)) <= 200:
                raise SettingError(key, "needs from 1 to 200 entries")
        for name, stock in self.stocks.items():
            self._check_stock(f"stocks.{name}", stock)
        for name, area in self.areas.items():
            for key in ("rates", "opens_for", "when_behind"):
                require_known(f"areas.{name}.{key}", "stock", getattr(area, key), self.stocks)
            if not area.opens_for:
                raise SettingError(f"areas.{name}.opens_for", "needs at least one stock")
        for name, plant in self.processors.items():
            require_known(
                f"processors.{name}.districts", "district", plant.districts, self.districts
            )
            self._check_breakdown(f"processors.{name}.breakdown", plant.breakdown)
        for key in ("runs", "towers_out"):
            names = getattr(self.conditions, key)
            require_known(f"conditions.{key}", "stock", names, self.all_stocks)
        for name, out in self.conditions.towers_out.items():
            self._check_breakdown(f"conditions.towers_out.{name}", out)
        for district in self.districts:
            self.buyers_in(district)
        self._check_boats_and_bycatch()
        self._check_hidden()
        if self.regulations:
            self._check_regulations(self.regulations)

    def _check_stock(self, key: str, stock: Stock) -> None:
        require_known(f"{key}.district", "district", [stock.district], self.districts)
        if stock.timing.peak >= self.season.days:
            raise SettingError(f"{key}.timing.peak", "is after the season's last day")

    def _check_breakdown(self, key: str, breakdown: Breakdown | None) -> None:
        if breakdown and self.season.day_of(breakdown.first_day) >= self.season.fishing_days:
            raise SettingError(f"{key}.first_day", "is outside the season")

    def _check_hidden(self) -> None:
        tables = as_tables(self) if self.believed or self.trend else {}
        for table, patterns in (("believed", MISJUDGED), ("trend", DRIFTING)):
            for key, value in leaves(getattr(self, table) or {}):
                true = value_at(tables, key, table)
                require_among(patterns, key, table)
                if table == "trend" and not {type(value), type(true)} <= {int, float}:
                    raise SettingError(".".join((table, *key)), "only a number can have a trend")

    def _check_boats_and_bycatch(self) -> None:
        for name, gear in self.gears.items():
            for key in ("boats", "efficiency", "allocation"):
                require_known(f"gears.{name}.{key}", "district", getattr(gear, key), self.districts)
            require_known(f"gears.{name}.bycatch", "stock", gear.bycatch or (), self.bycatch)
        for district in self.districts if self.gears else ():
            if not any(gear.boats.get(district) for gear in self.gears.values()):
                raise SettingError("gears", f"none has boats in {district}")
            planned = sum(gear.allocation.get(district, 0) for gear in self.gears.values())
            if planned and abs(planned - 1) > ALLOCATION_SLACK:
                raise SettingError(
                    "gears", f"{district}'s allocations add up to {planned:g}, not 1"
                )
        for name, fleet in self.fleets.items():
            require_known(f"fleets.{name}.gear", "gear", [fleet.gear], self.gears)
        for name, other in self.bycatch.items():
            if name in self.stocks:
                raise SettingError(f"bycatch.{name}", "is also the name of a stock")
            self._check_stock(f"bycatch.{name}", other)
            require_known(f"bycatch.{name}.caught_with", "stock", [other.caught_with], self.stocks)

    def _check_regulations(self, law: Regulations) -> None:
        special = [name for name, area in self.areas.items() if area.when_behind]
        require_known("regulations.triggers", "special area", law.triggers, special)
        require_known("regulations.schedules", "district", law.schedules, self.districts)
        require_known("regulations.periods", "gear", law.periods, self.gears)
        for name, plan in law.plans.items():
            key = f"regulations.plans.{name}"
            require_known(f"{key}.district", "district", [plan.district], self.districts)
            require_known(f"{key}.share_of_forecast", "stock", plan.share_of_forecast, self.stocks)
        for name, measure in law.measures.items():
            self._check_measure(f"regulations.measures.{name}", measure)

    def _check_measure(self, key: str, measure: Regulation) -> None:
        require_known(f"{key}.districts", "district", measure.districts, self.districts)
        require_known(f"{key}.areas", "area", measure.areas, self.areas)
        require_known(f"{key}.gears", "gear", measure.gears, self.gears)
        require_known(f"{key}.when", "stock", measure.when, self.all_stocks)
        if measure.goal:
            require_known(f"{key}.goal.stock", "stock", [measure.goal.stock], self.stocks)
        for name, threshold in measure.when.items():
            if name in self.bycatch and "forecast" in (threshold.figure, threshold.unit):
                raise SettingError(f"{key}.when.{name}", "another species has no forecast")
        first, last = measure.first_day, measure.last_day
        if first and last and self.season.is_by(0, last) and not self.season.days_from(first, last):
            raise SettingError(f"{key}.first_day", "is after last_day")


def require_known(key: str, kind: str, names: Iterable[str], valid: Iterable[str]) -> None:
    for name in names:
        if name not in valid:
            raise SettingError(key, unknown(kind, name, valid))
