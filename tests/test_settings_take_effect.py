"""Every setting changes the result, or the user is told that it does not."""

import functools
import re
import typing
import warnings
from fnmatch import fnmatchcase

import attrs
import pandas as pd
import pytest
from fisheries import MODERN_PARTS, write_counts

import bristolbay as bb
from bristolbay.scenarios.config.checks import JobOutline, likely_slips, unused_settings
from bristolbay.scenarios.config.scenario import Scenario
from bristolbay.world.errors import SettingWarning
from bristolbay.world.io.settings import described
from bristolbay.world.plants import PRODUCTS

PLANT, GOAL = "processors.Cannery", "strategies.current.goals.Alder"
BASE = {  # A small bay in which everything is switched on, and every limit is met.
    "season": {"days": 14, "core_from": "08-03", "core_to": "08-12", "days_in_district": 2},
    "stocks.Alder.timing": {"peak": 6, "spread": 2},
    "stocks.Birch.timing": {"peak": 7, "spread": 2},
    "stocks.Birch.days_to_tower": 2,
    "management": {"rule": "bayesian", "assessor": "daily", "opening_step": 8, "notice_days": 1},
    "test_fishery": {"enabled": True, "lead_days": 3},
    "study": {"replicates": 6, "years": 4, "transition": 0, "strategies": ["current"]},
    "strategies.current.goals.Birch": {"lower": 70_000, "upper": 90_000},
    "market": {product: {"substitute": 0.5, "substitute_slope": 0.5} for product in PRODUCTS},
    f"{PLANT}.mix.canning_deadline": "08-02",
    f"{PLANT}.breakdown": {"first_day": "08-05", "days": 1},
    f"{PLANT}.crew.per_million_fish": 60,
    GOAL: {"share_of_run": 0.35, "large_run": {"above": 4e5, "lower": 1.5e5, "upper": 2e5}},
}
NAMES = {"stocks": "Alder", "areas": "Inlet", "processors": "Cannery", "strategies": "current"}
NAMES |= {"goals": "Alder", "gears": "drift", "fleets": "drift", "bycatch": "Kings"}
NAMES |= {"towers_out": "Alder", "triggers": "Alder Mouth", "schedules": "Inlet", "plans": "plan"}
NAMES |= {"periods": "drift", "measures": "any", "when": "Alder"}
MODERN = MODERN_PARTS | {  # The keys that only these parts have are tried with them switched on.
    "management.rule": "department",
    "management.assessor": "midseason",
    "management.opening_step": 0,
    "study.years": 3,
    "errors.uneven_travel": True,
    "noise": {"catchability_bay": 0.1, "catchability_stock": 0.1, "forecast_shared": 0.1},
    "conditions.towers_out.Alder": {"first_day": "08-08", "days": 2},
    "bycatch.Kings.ages": {"1": 0.5, "2": 0.5},
    "bycatch.Kings.ricker.alpha": [1, 1.5],
}
CHANGES = {  # For the keys that are not simply scaled, or switched.
    "season.first_day": "07-30",
    "season.core_from": "08-01",
    "season.core_to": "08-04",
    "management.rule": "weekly",
    "management.assessor": "forecast",
    "management.opening_step": 12,
    "conditions.runs": {"Alder": 900_000},
    "conditions.days_late": 2,
    "arrivals.skew": 0.4,
    "stocks.Alder.ages": {"3": 0.9},
    "stocks.Alder.ricker.stay": 0.0,
    "stocks.Alder.ricker.phi": 0.9,
    "areas.Inlet.rates": {"Alder": 0.2},
    "areas.Inlet.opens_for": ["Birch"],
    "areas.Inlet.when_behind": ["Birch"],
    f"{PLANT}.districts": ["Inlet"],
    f"{PLANT}.mix.canning_deadline": "08-20",
    f"{PLANT}.mix.least_canned": 5e6,
    f"{PLANT}.tenders.hold_days": 0,
    f"{PLANT}.tenders.round_trip_days": 4,
    f"{PLANT}.breakdown.first_day": "08-08",
    "market.dollar_year": 1999,
    "market.price_floor": 50,
    "market.ex_vessel_intercept": 1e5,
    "name": "another",
    "notes": ["Assumed."],
    "rule_parameters": {"department": {"most_hours": 5}},
    "strategies.current.real_goals": True,
    f"{PLANT}.rule": "usual(optimism=0.2)",
    "conditions.towers_out.Alder.first_day": "08-05",
    "gears.drift.boats": {"Inlet": 20},
    "gears.drift.efficiency": {"Inlet": 0.3},
    "gears.drift.allocation": {"Inlet": 0.803},
    "gears.drift.bycatch": {"Kings": 0.5},
    "fleets.drift.gear": "set",
    f"{PLANT}.share": 2,
    "fleets.drift.rule": "stay",
    "bycatch.Kings.district": "Cape",
    "bycatch.Kings.caught_with": "Birch",
    "bycatch.Kings.ages": {"1": 0.9},
    "bycatch.Kings.ricker.stay": 0.0,
    "bycatch.Kings.ricker.phi": 0.9,
    "bycatch.Kings.goal.lower": 3_500,
    "bycatch.Kings.goal.upper": 9_000,
    "regulations.triggers.Alder Mouth.first_day": "08-13",
    "regulations.triggers.Alder Mouth.projected_above": 1e9,
    "regulations.schedules.Inlet.until": "08-12",
    "regulations.schedules.Inlet.weekdays": [],
    "regulations.plans.plan.district": "Cape",
    "regulations.plans.plan.opens_on": "08-02",
    "regulations.plans.plan.share_of_forecast": {"Alder": 0.001},
    "regulations.plans.plan.first_year": 3000,
    "regulations.periods.drift.shortest": 9.9,
    "regulations.transfers.until": "08-02",
    "strategy": "higher",
    "district": "Inlet",
    "population.draws": ["calibrated"],
    "study.strategies": ["higher"],
    "study.first_year": 2030,
    "study.transition": 0.5,
    "study.low_escapement": 1.0,
    "strategies.current.added_capacity": 1.0,
    f"{PLANT}.lines.crew_needed": [1, 0.4, 0.6],
    f"{PLANT}.mix.canning_from": 0.01,
    f"{PLANT}.mix.fillet_share": 0.01,
    f"{PLANT}.mix.canned_share_at_peak": 1.0,
    f"{GOAL}.upper": 110_000,
    f"{GOAL}.large_run.above": 1e9,
    f"{GOAL}.large_run.upper": 3e5,
    f"{GOAL}.large_run.target": 199_000,
}
BIRCH = "strategies.current.goals.Birch"
TRIED_AS = {  # Keys that exclude Alder's kind of goal are tried on Birch's.
    f"{GOAL}.lower": {f"{BIRCH}.lower": 30_000},
    f"{GOAL}.target": {f"{BIRCH}.target": 89_000},
    f"{GOAL}.floor": {f"{BIRCH}.floor": 60_000},
    f"{GOAL}.rate": {BIRCH: {"floor": 50_000, "rate": 0.3}},
    f"{GOAL}.ceiling": {BIRCH: {"floor": 50_000, "ceiling": 1000}},
}
NO_EFFECT = {  # Why a key changes no number here, and needs no note.
    "name": "It is the report's title.",
    "notes": "They are only shown.",
    "bycatch.*.species": "It is a label.",
    "bycatch.*.goal.*": "Rules are shown it, and reports compare with it.",
    "bycatch.*.timing_known": "It is refused.",
    "bycatch.*.river_test_sd": "It is refused.",
    "district": "It is the district that `play` offers.",
    "believed": "tests/test_hidden.py tries what is believed, and trends.",
    "trend": "Likewise.",
    "species": "It is a label.",
    "regulations.measures.*": "tests/test_law.py tries every key, against a checker of its own.",
    "map.*": "It is only drawn.",
    "study.first_year": "It only numbers the years.",
    "*.district": "It has no other valid value in a bay of one district.",
    "processors.*.districts": "The only buyer buys everywhere.",
    "strategies.*.like": "The strategy has a goal of its own for every stock.",
    "test_fishery.fish_per_point": "It is the index's unit, which managers know.",
    "market.dollar_year": "It labels the dollars; the bay's own prices give a note.",
    "market.*.estimated_on": "It matters only for a product whose supply is far outside it.",
    "population.draws": "A stock's own ricker table comes first, as its description says.",
    "population.correlated_*": "Fixed parameters have no fitted correlation.",
}
READ_BY_THRESHOLDS = ["areas.Inlet.opens_for", "areas.Inlet.when_behind"]
READ_BY_THRESHOLDS += ["errors.whole_day_openings", "stocks.Alder.timing_known"]
COUNTED = dict.fromkeys(
    [f"bycatch.*.{key}" for key in ("days_to_tower", "counted_at", "report_delay")],
    "It changes the counts of the other species, which this rule does not read.",
)
NO_EFFECT_IN = {
    "compare": COUNTED,
    "study": COUNTED
    | {"study.low_escapement": "It belongs to `compare`, as its description says."},
}
BEYOND_THE_SEASON = [  # Commands read these for themselves. The engine gets the others whole.
    *("strategy", "strategies.*.added_capacity", "*.real_goals", "*.real_forecasts"),
    *("study.*", "population.*", "conditions.*", "management.rule", "management.assessor"),
    *(
        "*.productivity",
        "*.ages",
        "*.escapements",
        "*.ricker.*",
        "*.typical_run",
        "*.run_sd",
        "*.run_correlation",
    ),
]


@functools.cache
def base(modern=False):
    """As if it were a preset: nothing counts as changed."""
    return attrs.evolve(bb.scenario(bb.scenario("two-rivers", BASE), MODERN if modern else {}))


def leaves():
    keys = [key for key, _, _ in described(Scenario)]
    for key in keys:
        if not any(other.startswith(f"{key}.") for other in keys):
            parts = key.split(".")
            yield ".".join(NAMES[parts[i - 1]] if p == "NAME" else p for i, p in enumerate(parts))


def is_modern(key):
    parts = "gears|catch_curve|fleets|bycatch|regulations|towers_out|river_test|catch_report"
    parts += "|travel|catchability_bay|catchability_stock|forecast_shared|rule_parameters"
    return bool(re.search(parts, key))


def change(key):
    """Another value for a key."""
    *path, last = key.split(".")
    if key in CHANGES:
        return CHANGES[key]
    table = functools.reduce(
        lambda t, name: t[name] if isinstance(t, dict) else getattr(t, name),
        path,
        base(is_modern(key)),
    )
    value, kind = getattr(table, last), attrs.fields_dict(type(table))[last].type
    if typing.get_origin(kind) is typing.Literal:
        return next(each for each in typing.get_args(kind) if each != value)
    if isinstance(value, bool):
        return not value
    if isinstance(value, tuple):
        return [0.6 * each for each in value]
    return value + 1 if kind is int else 0.6 * value or 0.5


def season(scenario):
    """Enough seasons to meet every cut-off, closure and transfer."""
    result = bb.season(scenario, seed=3, replicates=40)
    yield result.summary
    yield from (result.gears, result.bycatch)
    yield pd.DataFrame(result._bay.finish().closed_days)
    yield result.events


def study(scenario):
    result = bb.study(scenario, workers=1)
    yield from (result.summary, result.bay, result.districts, result.gears, result.bycatch)


def compare(scenario):
    yield bb.compare(scenario, rule=[None], replicates=12, workers=1).summary


@functools.cache
def unchanged(command, modern):
    with warnings.catch_warnings():
        warnings.simplefilter("error", SettingWarning)
        return list(command(bb.scenario(base(modern))))


@functools.cache
def changed(key):
    return bb.scenario(base(is_modern(key)), TRIED_AS.get(key) or {key: change(key)})


def fault(command, key):
    """What is wrong with a command's answer to a change of this key, if anything."""
    before = unchanged(command, is_modern(key))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        same = all(map(pd.DataFrame.equals, before, command(changed(key))))
    notes = " ".join(str(each.message) for each in caught if each.category is SettingWarning)
    if same and key not in notes:
        return "it does nothing, and no note says so"
    if not same and "no effect:" in notes:
        return "a note says that it has no effect, but it has"
    return None


def matches(key, patterns):
    return any(fnmatchcase(key, pattern) for pattern in patterns)


KEYS = [key for key in leaves() if not matches(key, [*NO_EFFECT, *READ_BY_THRESHOLDS])]


@pytest.mark.parametrize("key", READ_BY_THRESHOLDS)
def test_a_key_that_only_threshold_rules_read_has_an_effect_under_one(key):
    usual = bb.scenario(base(), {"management.rule": "published"})
    altered = bb.scenario(usual, {key: change(key)})
    assert not next(season(usual)).equals(next(season(altered)))


@pytest.mark.parametrize("key", KEYS)
def test_every_key_has_an_effect_on_a_season_or_a_note(key):
    assert fault(season, key) is None


@pytest.mark.parametrize("command", [season, study, compare])
def test_a_key_that_does_nothing_is_found(command):
    assert fault(command, "market.dollar_year") == "it does nothing, and no note says so"


def keys_for(command):
    """Those that it reads for itself, and one from each of the tables that it only hands on."""
    keys = [key for key in KEYS if not matches(key, NO_EFFECT_IN[command.__name__])]
    own = [key for key in keys if matches(key, BEYOND_THE_SEASON)]
    handed_on = {key.partition(".")[0]: key for key in reversed(keys) if key not in own}
    return [*own, *handed_on.values()]


@pytest.mark.parametrize(
    ("command", "key"),
    [(command, key) for command in (study, compare) for key in keys_for(command)],
)
def test_a_study_and_a_comparison_follow_a_key_or_give_a_note(command, key):
    assert fault(command, key) is None


def test_neither_says_that_it_passes_over_a_key_that_the_engine_reads():
    jobs = [JobOutline(["current"], years=years, indicators=True) for years in (None, 4)]
    for key in KEYS:
        if not matches(key, [*BEYOND_THE_SEASON, "*.share"]):  # A lone share is passed over.
            scenario = changed(key)
            assert not any(key in unused_settings(scenario, job) for job in jobs), key


CONDITIONS = {"towers_out": {"Egegik": {"first_day": "07-01", "days": 5}}}
CONDITIONS |= {"runs": {"Egegik": 1e6}, "run_factor": 2, "days_late": 3, "forecast_factor": 2}


@pytest.fixture(scope="module", params=["year", "counts", "run_timing", "run_size"])
def without_conditions(request, tmp_path_factory):
    """A scenario, the options that give it one source of fish, and its season's summary."""
    source, folder = request.param, tmp_path_factory.mktemp("fish") / "real"
    usual = bb.scenario("realistic", {f"errors.{source}": False} if "run" in source else {})
    options = {"year": {"year": 2010}, "counts": {"counts": folder}}.get(source, {})
    if source == "counts":
        write_counts(folder, usual, [2010])
    return usual, options, bb.season(usual, **options).summary


@pytest.mark.parametrize("name", CONDITIONS)
def test_a_condition_applies_or_is_named_whatever_the_fish(name, without_conditions):
    assert set(CONDITIONS) == set(attrs.fields_dict(type(base().conditions)))
    usual, options, before = without_conditions
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        altered = bb.scenario(usual, {f"conditions.{name}": CONDITIONS[name]})
        after = bb.season(altered, **options).summary
    told = any(f"conditions.{name}" in str(each.message) for each in caught)
    assert told == before.equals(after)


def test_a_state_that_a_century_passes_over_is_not_shown_as_tried(cli):
    options = "--years 2 --replicates 2 --rule published --state weak-kvichak --workers 1"
    printed = " ".join(cli("compare", *options.split()).out.split())
    assert "In weak-kvichak, conditions.runs.Kvichak, conditions.runs.Naknek have no" in printed
    assert "made no difference" in printed
    assert "Paired change" not in printed


def test_a_file_is_told_of_a_setting_that_another_switches_off(cli, tmp_path):
    (tmp_path / "mine.toml").write_text("[noise]\ncount_daily = 0.5\n[study]\nyears = 9\n")
    printed = " ".join(cli("season", "mine.toml").out.split())
    assert "noise.count_daily has no effect: errors.count_error is off" in printed
    assert "study.years" not in printed


@pytest.mark.parametrize("days", [60, -30])
def test_a_run_pushed_out_of_the_season_is_named(days):
    with pytest.warns(SettingWarning, match="does not fit in the season"):
        bb.season(bb.scenario("realistic", {"conditions.days_late": days}))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--set noise.forecast=0.1 --set noise.forecast=0.2", "noise.forecast is given 2 times"),
        ("--set noise.forecast=0.1 --set noise={forecast=0.2}", "noise.forecast is given 2 times"),
        ("--rule Egegik=closed;Egegik=weekly", "district Egegik is given 2 times"),
        ("--rule Egegik=closed;egegik=weekly", "district Egegik is given 2 times"),
        ("--rule weekly(days=1,days=2)", "days is given 2 times"),
        ("--rule weekly(days=99)", "days must be from 0 to 7"),
        ("--rule bayesian(aim=-1)", "aim must be from 0"),
        ("--rule published(delay='x')", "delay must be a number"),
    ],
)
def test_a_repeated_or_impossible_value_is_refused(arguments, message, cli):
    ran = cli("season", *arguments.split())
    assert ran.code == 2
    assert message in ran.err


def test_every_parameter_of_a_built_in_rule_has_limits():
    from bristolbay.agents.rules.catalogue import RULES
    from bristolbay.scenarios.config.rule_loading import parameters_of

    for name, code in RULES.items():
        for parameter in parameters_of(code):
            with pytest.raises(bb.InputError, match="must be from"):
                bb.rule(name, **{parameter: -1e9})


def test_a_place_named_all_is_refused_where_results_use_that_name(cli, tmp_path):
    text = cli("scenario", "two-rivers").out.replace("Birch", "all")
    (tmp_path / "mine.toml").write_text(text, encoding="utf-8")
    assert "rename that place" in cli("compare", "mine.toml").err
    assert cli("season", "mine.toml").code == 0


@pytest.mark.parametrize("rule", ["bayesian", "perfect", "weakest-stock"])
def test_a_district_with_no_river_closes_for_the_stock_that_it_opens_for(rule):
    cape = {"district": "Cape", "rates": {"Alder": 0.6}, "opens_for": ["Alder"]}
    result = bb.compare(bb.scenario("two-rivers", {"areas.Cape": cape}), rule=rule, replicates=200)
    rows = result.summary.query("run_size == 'all'").set_index(["indicator", "place"])["value"]
    assert rows["below_range", "Alder"] < 0.15
    assert rows["closed_days", "Cape"] < len(bb.scenario("two-rivers").season.core) - 3


def test_fewer_boats_are_not_taken_for_less_fishing(cli, tmp_path):
    few = "{ Nushagak = 7, Naknek-Kvichak = 5, Egegik = 4, Ugashik = 1 }"
    text = f'base = "modern"\n[gears]\ndrift.boats = {few}\nset.boats = {few}\n'
    (tmp_path / "few.toml").write_text(text)
    slips = likely_slips(bb.scenario(tmp_path / "few.toml"), [])
    assert slips[0].startswith("The gears have 34 permits in all")
    fewer = bb.scenario("modern", {"gears.drift.boats.Egegik": 200})
    assert (
        "efficiency" in unused_settings(fewer, JobOutline(["adopted"]))["gears.drift.boats.Egegik"]
    )
    weaker = bb.scenario(fewer, {"gears.drift.efficiency.Egegik": 0.2})
    assert not unused_settings(weaker, JobOutline(["adopted"]))


def test_a_breakdown_without_limits_is_named_even_if_it_was_not_just_set():
    free = bb.scenario(base(), {"errors.processing_limits": False})
    with pytest.warns(SettingWarning, match="breakdown has no effect on the catch"):
        broken = bb.season(free).summary
    whole = bb.season(bb.scenario(free, {f"{PLANT}.breakdown": False})).summary
    assert broken["catch"].equals(whole["catch"])
