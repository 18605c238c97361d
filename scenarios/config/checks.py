"""What a user must be told about a valid scenario: settings that do nothing, or look like slips."""

import warnings
from collections.abc import Collection, Iterator, Sequence
from fnmatch import fnmatchcase
from typing import Literal

from attrs import frozen

from bristolbay.agents.bay import RuleSet
from bristolbay.scenarios.config.rule_loading import rule
from bristolbay.scenarios.config.scenario import (
    Scenario,
    changed_keys,
    full_strategy,
    load_scenario,
)
from bristolbay.world.errors import SettingWarning
from bristolbay.world.fishery import Conditions
from bristolbay.world.hidden import leaves, value_at
from bristolbay.world.io.settings import as_tables, differing_keys

TOLD_THE_TRUTH = (
    "The rule {} was told the truth each morning: where every fish was, and how many were still to "
    "come. No real manager is, so it is a benchmark and not a fair rival."
)
REAL = "no effect where the folder has the real forecast, except on what managers expect"
OWN_RANGE = "{}'s goal range was changed, so it is used in place of the folder's real ones."
READ_UNUSED = "--read has no effect: no table is read."
MOST_FISH_A_PERMIT = 200_000  # Ten times what Bristol Bay's runs offer one.
SPREADS_FROM_THE_EDGE = 1.5  # A peak nearer than this to the season's end loses much of its run.


@frozen
class JobOutline:
    """What a command does with a scenario. That decides which of its settings matter."""

    strategies: Sequence[str]
    rule_sets: Sequence[RuleSet] = ()
    replicates: int = 1
    years: int | None = None  # None for seasons that stand alone.
    arrivals: Literal["generated", "year", "counts"] = "generated"
    indicators: bool = False  # Whether it reports risks over many seasons.
    says_beliefs: bool = True  # Off for the variants of a comparison, which has a table of them.


def scenario_warnings(
    scenario: Scenario, use: JobOutline, where: str = "", said: Collection[str] = ()
) -> list[str]:
    """Sentences for the report, less those already ``said``. Programs get warnings."""
    by_reason: dict[str, list[str]] = {}
    for key, reason in unused_settings(scenario, use).items():
        by_reason.setdefault(reason, []).append(key)
    notes = [
        f"{', '.join(keys)} {'have' if keys[1:] else 'has'} {reason}."
        for reason, keys in by_reason.items()
    ]
    notes += likely_slips(scenario, use.strategies)
    if use.arrivals == "counts" and use.years is None:
        notes += map(OWN_RANGE.format, own_ranges(scenario))
    told = dict.fromkeys(name for each in use.rule_sets for name in each.told_the_truth(scenario))
    expected = TOLD_THE_TRUTH.format("perfect")  # Its name says so.
    notes = [note for note in [*notes, *map(TOLD_THE_TRUTH.format, told)] if note not in said]
    for note in notes:
        if note != expected:
            warnings.warn(where + note, SettingWarning, stacklevel=2)
    if scenario.believed and use.indicators and use.says_beliefs:
        notes.append(misjudged(scenario))
    return [where + note for note in notes]


def misjudged(scenario: Scenario) -> str:
    tables = as_tables(scenario)
    wrong = [
        f"{'.'.join(key)} is {value} (it is {value_at(tables, key, 'believed')})"
        for key, value in leaves(scenario.believed or {})
    ]
    more = f"; and {len(wrong) - 3} more, in scenario.toml" if len(wrong) > 3 else ""
    return f"Managers believe that {'; '.join(wrong[:3])}{more}."


def own_ranges(scenario: Scenario) -> list[str]:
    """The stocks whose range the user changed, under a strategy that takes real years' ranges."""
    real = {name for name, strategy in scenario.strategies.items() if strategy.real_goals}
    changed = [tuple(key.split(".")) for key in changed_keys(scenario)]
    shipped = dict(leaves(as_tables(load_scenario("published"))))
    changed += [k for k, value in leaves(as_tables(scenario)) if shipped.get(k, value) != value]
    ends = [key for key in changed if key[0] == "strategies" and key[-1] in ("lower", "upper")]
    return [s for s in scenario.stocks if any(key[1] in real and key[3] == s for key in ends)]


def unused_settings(scenario: Scenario, use: JobOutline) -> dict[str, str]:
    """Each key that the user changed, or a condition, that this use passes over; and why."""
    conditions = differing_keys(
        as_tables(Conditions()), as_tables(scenario.conditions), "conditions"
    )
    found: dict[str, str] = {}
    plants = scenario.processors.items()
    breakdowns = [f"processors.{name}.breakdown" for name, plant in plants if plant.breakdown]
    shares = [f"fleets.{name}.share" for name, fleet in scenario.fleets.items() if fleet.share != 1]
    changed = changed_keys(scenario)
    always = [key for key in (*breakdowns, *shares) if not any(key in each for each in changed)]
    keys = *conditions, *changed, *always
    for applies, patterns, reason in _passed_over(scenario, use):
        for key in keys if applies else ():
            if any(fnmatchcase(f"{key}.", f"{pattern}.*") for pattern in patterns):
                found.setdefault(key, reason)
    return found


def _passed_over(scenario: Scenario, use: JobOutline) -> Iterator[tuple[bool, Sequence[str], str]]:
    """When a command passes over some keys, and the reason. The first that applies is given.

    ``tests/test_settings_take_effect.py`` fails for a key that does nothing and is not here.
    """
    errors, management, single = scenario.errors, scenario.management, use.years is None
    real = {"year": "the runs are those of a past year", "counts": "the fish are real counts"}
    source = real.get(use.arrivals, "") if single else "each year's run comes from spawners"
    yield bool(source), ["conditions.runs", "conditions.run_factor"], f"no effect: {source}"
    yield not single, ["bycatch.*.typical_run", "bycatch.*.run_sd"], f"no effect: {source}"
    sizes = ["stocks.*.typical_run", "stocks.*.run_sd", "arrivals.run_correlation"]
    yield bool(source), sizes, f"no effect on the fish, only on what managers expect: {source}"

    is_real, why = use.arrivals != "generated", "the timing is that of real years"
    yield is_real, ["conditions.days_late"], f"no effect: {why}"
    timing = ["stocks.*.timing.peak_sd", "arrivals.peak_correlation", "arrivals.spread_sd"]
    pulses = ["stocks.*.timing.pulse_sd", "arrivals.pulse_*"]
    why = f"no effect on the fish, only on what managers expect: {why}"
    yield is_real, [*timing, "errors.run_timing"], why
    yield use.arrivals == "counts", ["stocks.*.timing", "arrivals", "errors.daily_pulses"], why
    yield use.arrivals == "counts", ["errors.uneven_travel", "noise.travel_*"], why

    switched = {
        "late_news": ["stocks.*.counted_at", "stocks.*.report_delay"],
        "count_error": ["noise.count_*", "noise.catch_report"],
        "run_size": [
            *("noise.forecast*", "conditions.forecast_factor"),
            *("management.assessor*", "management.hiring_on"),
        ],
        "run_timing": [*timing, "conditions.days_late", "stocks.*.timing_known"],
        "daily_pulses": pulses,
        "uneven_travel": ["noise.travel_*"],
        "catchability": ["noise.catchability_*"],
        "processing_limits": [f"processors.*.tenders.{key}" for key in ("count", "pounds", "h*")],
    }
    for name, keys in switched.items():
        yield not getattr(errors, name), keys, f"no effect: errors.{name} is off"
    why = "no effect on the catch, only on what is packed: errors.processing_limits is off"
    yield not errors.processing_limits, ["processors.*.breakdown"], why
    yield not scenario.gears, ["catch_curve"], "no effect: there are no gears"
    gears = [fleet.gear for fleet in scenario.fleets.values()]
    alone = [f"fleets.{n}.share" for n, f in scenario.fleets.items() if gears.count(f.gear) == 1]
    yield True, alone, "no effect: no other fleet has that gear, so this one has all its boats"
    buyers = [scenario.buyers_in(district) for district in scenario.districts]
    rivals = {name for each in buyers if len(each) > 1 for name in each}
    alone = [f"processors.{name}.share" for name in scenario.processors.keys() - rivals]
    yield True, alone, "no effect: no other processor buys in the same district"
    boats = [
        f"gears.{name}.boats.{district}"
        for name, gear in scenario.gears.items()
        for district in gear.efficiency
        if f"gears.{name}.efficiency.{district}" not in changed_keys(scenario)
    ]
    why = "no effect on what the usual boats catch together, which the gear's efficiency sets"
    yield True, boats, why
    yield not scenario.fleets, ["regulations.transfers"], "no effect: no fleet moves"
    law = scenario.regulations
    why = "no effect: regulations.special_areas is off"
    yield not (law and law.special_areas), ["regulations.triggers"], why
    why = "no effect: it is for single seasons with real counts"
    yield use.arrivals != "counts" or not single, ["*.real_forecasts", "*.real_goals"], why
    yield (
        use.arrivals == "counts" and management.real_forecasts and single,
        ["noise.forecast*"],
        REAL,
    )
    replayed = [r.asks("replays") for each in use.rule_sets for r in each.rules.values()]
    laws = [f"regulations.{key}" for key in ("special_areas", "triggers", "sched*", "p*")]
    laws += ["regulations.measures.*.most_hours", "regulations.measures.*.allow"]
    yield bool(replayed) and all(replayed), laws, "no effect: as-fished replays the real hours"
    offshore = [
        f"test_fishery.{key}" for key in ("lead_days", "fish_per_point", "genetic_sample", "*_sd")
    ]
    yield not scenario.test_fishery.enabled, offshore, "no effect: test_fishery.enabled is off"
    why = "no effect on the fish, only on what managers expect: conditions.runs fixes the run"
    for name in scenario.conditions.runs:
        yield True, [f"stocks.{name}.typical_run", f"stocks.{name}.run_sd"], why

    breeding = [
        "population",
        "stocks.*.ages",
        "stocks.*.escapements",
        "stocks.*.ricker",
        "*.productivity",
    ]
    breeding += [f"bycatch.*.{key}" for key in ("ages", "escapements", "ricker")]
    yield single, [*breeding, "study.transition"], "no effect: these seasons have no offspring"
    yield single, ["trend"], "no effect: a trend needs a run of years"
    risks = ["study.low_catches", "study.low_escapement"]
    yield not use.indicators, risks, "no effect: this command reports no risks"
    for name in scenario.strategies.keys() - _strategies_read(scenario, use):
        yield True, [f"strategies.{name}"], f"no effect: the strategy {name} is not run"

    rules = {each.name for rule_set in use.rule_sets for each in rule_set.rules.values()}
    assessors = {rule_set.assessor.name.partition("(")[0] for rule_set in use.rule_sets}
    replaced = {
        "management.rule": bool(rules) and rule(management.rule).name not in rules,
        "management.assessor": assessors - {management.assessor.partition("(")[0]} != set(),
        "strategy": scenario.strategy not in use.strategies,
        "study.strategies": tuple(use.strategies) != scenario.study.strategies,
        "study.replicates": use.replicates != scenario.study.replicates,
        "study.years": use.years != scenario.study.years,
    }
    for key, is_replaced in replaced.items():
        yield (
            is_replaced,
            [key],
            "no effect: the command's own options, or their defaults, are used",
        )


def _strategies_read(scenario: Scenario, use: JobOutline) -> set[str]:
    names = list(use.strategies)
    for name in names:
        if like := scenario.strategies[name].like:
            names.append(like)
    return set(names)


def likely_slips(scenario: Scenario, strategies: Sequence[str]) -> list[str]:
    """Settings that are valid, and take effect, but are unlikely to be meant."""
    found = _squeezed_runs(scenario)
    permits = sum(sum(gear.boats.values()) for gear in scenario.gears.values())
    run = sum(stock.typical_run for stock in scenario.stocks.values())
    if 0 < permits < run / MOST_FISH_A_PERMIT:
        found.append(
            f"The gears have {permits:,.0f} permits in all, for runs of {run:,.0f}. Fewer boats do "
            "not catch fewer fish unless gears.NAME.efficiency is lowered too."
        )
    own, bay = scenario.market, load_scenario("published").market
    if own and bay and own.inflation == bay.inflation and own.dollar_year != bay.dollar_year:
        found.append("market.dollar_year only labels the dollars; change market.inflation with it.")
    opened_for = {stock for area in scenario.areas.values() for stock in area.opens_for}
    for name in strategies:
        goals = full_strategy(scenario, name).goals
        for stock, goal in goals.items():
            run, whose = scenario.stocks[stock].typical_run, f"{stock}'s goal under {name}"
            if 0 < (aim := goal.floor or goal.aim) < run / 500:
                found.append(
                    f"{whose} is {aim:g} fish, beside runs of {run:,.0f}. Goals are in fish."
                )
            elif not goal.lower <= goal.aim <= goal.upper:
                found.append(f"{whose} aims at {aim:,.0f}, outside its own range.")
        for stock in sorted(opened_for - set(goals)):
            found.append(f"{stock} has no goal under {name}, so nothing holds its fishery back.")
    return found


def _squeezed_runs(scenario: Scenario) -> list[str]:
    late, last = scenario.conditions.days_late, scenario.season.days - 1
    room = {
        name: (last - s.timing.peak if late > 0 else s.timing.peak)
        - SPREADS_FROM_THE_EDGE * s.timing.spread
        for name, s in scenario.stocks.items()
    }
    if not (squeezed := [name for name, days in room.items() if late and abs(late) > days]):
        return []
    remedy = "raise season.days" if late > 0 else "start the season and its peaks earlier"
    return [
        f"conditions.days_late = {late:g} does not fit in the season: the runs of "
        f"{', '.join(squeezed)} are squeezed into its days, and so move less. To fit, {remedy}."
    ]
