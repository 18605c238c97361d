"""Measures, against a checker that shares no code with the law; and the example proposals."""

import datetime as dt
import functools
import random
from pathlib import Path

import numpy as np
import pytest
from fisheries import MODERN_PARTS, always_open, creek, given_fish, random_fish, start
from hypothesis import given, settings
from hypothesis import strategies as st

import bristolbay as bb
from bristolbay.agents.bay import Bay
from bristolbay.agents.messages import Opening
from bristolbay.agents.views.manager import View
from bristolbay.scenarios.config.rule_loading import load_rules
from bristolbay.scenarios.config.scenario import full_strategy

PROPOSALS = sorted((Path(__file__).parent.parent / "examples" / "proposals").glob("*.toml"))
SHORT = {
    "season": {"days": 14, "core_from": "08-03", "core_to": "08-12"},
    "stocks.Alder.timing": {"peak": 6, "spread": 2},
    "stocks.Birch.timing": {"peak": 7, "spread": 2},
    "management.notice_days": 1,
}
INLET = bb.scenario(bb.scenario("two-rivers", MODERN_PARTS), SHORT)
DISTRICT_OF = {"Inlet": "Inlet", "Alder Mouth": "Inlet", "Cape": "Cape"}
GEARS, WEEK = ["drift", "set"], ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


def some(names):
    return st.lists(st.sampled_from(names), unique=True, min_size=1)


def thresholds(fish, figures, units):
    sizes = {
        "fish": st.floats(1, fish),
        "target": st.floats(0.2, 2),
        "forecast": st.floats(0.01, 1),
    }
    return st.sampled_from(units).flatmap(
        lambda unit: st.builds(
            lambda figure, side, size: {"figure": figure, side: size, "unit": unit},
            st.sampled_from(figures),
            st.sampled_from(["above", "below"]),
            sizes[unit],
        )
    )


COUNTED = ["count", "upriver", "on_course"]
SOCKEYE = thresholds(2e5, [*COUNTED, "forecast"], ["fish", "target", "forecast"])
WHEN = {"Alder": SOCKEYE, "Birch": SOCKEYE, "Kings": thresholds(5e3, COUNTED, ["fish", "target"])}
MEASURES = st.builds(
    lambda *parts: {key: value for part in parts for key, value in part.items()},
    st.fixed_dictionaries({"areas": some(list(DISTRICT_OF))})
    | st.fixed_dictionaries({"districts": some(["Inlet", "Cape"])}),
    st.fixed_dictionaries({"most_hours": st.just(0) | st.floats(0, 24)}) | st.just({"allow": True}),
    st.fixed_dictionaries(
        {},
        optional={
            "gears": some(GEARS),
            "first_day": st.sampled_from(["07-20", "08-02", "08-07"]),
            "last_day": st.sampled_from(["08-07", "08-13", "09-30"]),
            "weekdays": some(WEEK),
            "first_year": st.sampled_from([2014, 2015]),
            "when": st.fixed_dictionaries({}, optional=WHEN),
        },
    ),
)


def is_met(threshold, name, view, counts):
    """Worked out from what a player is shown."""
    counts = counts[name][: view.day + 1]
    stock = view.bycatch[name] if name == "Kings" else view.stocks[name]
    lag = 2 if name == "Kings" else stock.news_age
    figure, unit = threshold.get("figure", "count"), threshold.get("unit", "fish")
    if figure == "upriver":
        fish = max(counts + lag * np.diff(counts, prepend=0))
    elif figure == "on_course":
        fish = stock.count and stock.count / stock.usual_share(view.day - lag)
    else:
        fish = getattr(stock, figure)
    size = 1 if unit == "fish" else getattr(stock, unit)
    if "above" in threshold:
        return fish > threshold["above"] * size
    return fish < threshold["below"] * size


def most_allowed(measures, area, gear, view, counts):
    date, most = view.date + dt.timedelta(days=1), 24
    today, weekday = f"{date:%m-%d}", WEEK[date.weekday()]
    # The bay's own schedule, action plan and special area come first.
    alder, birch = view.stocks["Alder"], view.stocks["Birch"]
    if DISTRICT_OF[area] == "Inlet":
        if today <= "08-09" and weekday in ("Tue", "Fri", "Sun"):
            most = 0
        few = {"figure": "upriver", "below": 0.3 * alder.forecast}
        if today < "08-08" and is_met(few, "Alder", view, counts):
            most = 0
    if area == "Alder Mouth":
        enough = alder.count > 1000 * alder.usual_share(view.day - alder.news_age)
        if today < "08-03" or birch.count > birch.target or not enough:
            most = 0
    for measure in measures:
        if (
            (area in measure.get("areas", []) or DISTRICT_OF[area] in measure.get("districts", []))
            and gear in measure.get("gears", GEARS)
            and measure.get("first_day", "01-01") <= today <= measure.get("last_day", "12-31")
            and weekday in measure.get("weekdays", WEEK)
            and date.year >= measure.get("first_year", 0)
            and all(is_met(t, name, view, counts) for name, t in measure.get("when", {}).items())
        ):
            most = 24 if "allow" in measure else min(most, measure["most_hours"])
    return most


def erratic(view):
    lot = random.Random(view.day)
    return {a.name: {g: lot.choice([24, lot.uniform(0, 24)]) for g in GEARS} for a in view.areas}


@functools.cache
def rules_of(rule):
    """Loading a user's rule takes two trial seasons, so it is done once for all the measures."""
    return load_rules(INLET, rule)


@settings(max_examples=30)
@given(
    st.lists(MEASURES, max_size=4),
    st.sampled_from([always_open, always_open, erratic, "department", "bayesian", "perfect"]),
    st.integers(0, 999),
)
def test_no_rule_breaks_a_regulation_and_the_law_takes_no_more_than_it_must(measures, rule, seed):
    titled = {str(number): measure for number, measure in enumerate(measures)}
    bay = bb.scenario(INLET, {"regulations.measures": titled})
    goals = [full_strategy(bay, bay.strategy)]
    played = Bay(bay, random_fish(bay, seed, 2), goals, rules_of(rule), 2014, record=True)
    played.finish()
    for column in (0, 1):
        views = [View(known, None, column) for known in played.player.mornings]
        counts = {
            name: np.array([{**view.stocks, **view.bycatch}[name].count for view in views])
            for name in WHEN
        }
        for area, district in DISTRICT_OF.items():
            openings = played.public.news.all(Opening, district)
            for view, opening in zip(views, openings, strict=True):
                given_hours = opening.hours[int(area == "Alder Mouth"), :, column]
                for gear, hours in zip(GEARS, given_hours, strict=True):
                    most = most_allowed(measures, area, gear, view, counts)
                    if gear == "drift":  # It fishes none, one or two periods of 4-10 h, or all day.
                        assert hours in (0, 24) or 4 <= hours <= 20
                        most = 0 if most < 4 else 20 if 20 < most < 24 else most
                    assert hours == most if rule is always_open else hours <= most


def nushagak(settings=None, days=0):
    season = bb.Season(bb.scenario("modern", settings))
    for _ in range(days):
        season.step()
    return season, {area.name: area for area in season.view("Nushagak").areas}


def test_igushiks_set_nets_fish_while_the_king_plan_holds_and_a_player_is_told_its_trigger():
    season, areas = nushagak()
    assert dict(areas["Igushik Section"].allowed_by_gear) == {"drift": 0, "set": 24}
    assert not areas["Igushik Section"].closed_by
    stocks = season.view("Nushagak").stocks
    assert areas["Nushagak Section"].closed_by == (
        "king action plan: closed while the sockeye projected upriver at Nushagak are below "
        f"{0.06 * stocks['Nushagak'].forecast:,.0f} (now 0) and the sockeye projected upriver at "
        f"Wood are below {0.1 * stocks['Wood'].forecast:,.0f} (now 0); "
        "it lifts on 28 Jun at the latest",
    )
    assert (
        "Wood River surplus: may open while the sockeye count at Wood is above 1,100,000 (now 0)"
    ) in areas["Wood SHA"].regulations


@pytest.mark.parametrize(
    ("forecast", "year", "upper"),
    [(4e6, 2026, 1.8e6), (6e6, 2026, 2.7e6), (9e6, 2026, 3e6), (9e6, 2022, 1.8e6)],
)
def test_woods_optimal_goal_by_hand(forecast, year, upper):
    known = {"errors.run_size": False, "conditions.runs.Wood": forecast, "study.first_year": year}
    wood = nushagak(known)[0].view("Nushagak").stocks["Wood"]
    assert (wood.lower, wood.upper) == pytest.approx((7e5, upper))
    assert wood.goal == pytest.approx(7e5 + 0.75 * (upper - 7e5))


def test_a_measure_can_set_a_new_range():
    change = {"goal": {"stock": "Creek", "lower": 100, "upper": 400}}
    bay = creek(regulations={"measures": {"higher": change}})
    outcome = start(bay, given_fish([100, 0, 0, 0]), "closed").finish()
    assert [each.item() for each in (outcome.lower, outcome.goal, outcome.upper)] == [100, 250, 400]


def test_fewer_permits_by_hand():
    """Half the boats do 0.5 / (0.13 + 0.87 x 0.5) of the fishing."""
    bay = creek(gears={"drift": {"boats": {"Mouth": 30}, "permits_kept": 0.5}})
    outcome = start(bay, given_fish([100, 0, 0, 0]), "closed", {0: {"Mouth": 24}}).finish()
    caught = 100 * (1 - 0.5 ** (0.5 / 0.565))
    assert outcome.gear_catch_per_permit.item() == pytest.approx(caught / 15)


def test_a_gear_that_spares_kings_catches_as_many_sockeye():
    def outcome(hours, settings=None):
        bay = bb.scenario(INLET, {"regulations": False} | (settings or {}))
        return start(bay, random_fish(bay), lambda view: {view.areas[0].name: hours}).finish()

    spared = {"gears.drift.bycatch.Kings": 0.5}
    drift, half = outcome({"drift": 12}, spared), {"bycatch.Kings.vulnerability": 0.25}
    assert drift.bycatch_catch == pytest.approx(outcome({"drift": 12}, half).bycatch_catch)
    assert drift.catch == pytest.approx(outcome({"drift": 12}).catch)
    set_nets = outcome({"set": 12}, spared)
    assert set_nets.bycatch_catch == pytest.approx(outcome({"set": 12}).bycatch_catch)


@pytest.mark.parametrize(
    ("measure", "message"),
    [
        ({"areas": ["Inlt"], "most_hours": 0}, "areas: unknown area 'Inlt'"),
        ({"areas": ["Inlet"]}, "exactly one of most_hours, allow and goal"),
        ({"most_hours": 0}, "name the areas or the districts"),
        ({"areas": "Cape", "allow": True, "when": {"Kings": {}}}, "either above or below"),
        ({"areas": "Cape", "allow": True, "first_day": "08-09", "last_day": "08-02"}, "is after"),
        ({"goal": {"stock": "Alder"}, "when": {"Alder": {"above": 5}}}, "only figure"),
        (
            {"areas": "Cape", "allow": True, "when": {"Kings": {"above": 1, "unit": "forecast"}}},
            "when.Kings: another species has no forecast",
        ),
    ],
)
def test_a_wrong_measure_is_named(measure, message):
    with pytest.raises(bb.InputError, match=message):
        bb.scenario(INLET, {"regulations.measures.mine": measure})


INTENDED = {  # An indicator and its place, and whether the proposal should raise it.
    "allocation": ("gear_share", "Nushagak set", True),
    "fewer-permits": ("income_per_permit", "drift", True),
    "king-trigger": ("bycatch_catch", "Nushagak kings", False),
    "one-gear": ("gear_share", "Nushagak set", True),
    "selective-nets": ("bycatch_catch", "Nushagak kings", False),
    "wood-special-area": ("bycatch_catch", "Nushagak kings", False),
}


def test_each_example_proposal_does_what_it_is_for():
    compared = bb.compare("modern", rule=[None], state=PROPOSALS, replicates=12, workers=1)
    rows = compared.summary.query("run_size == 'all'")
    values = rows.set_index(["state", "indicator", "place"])["value"]
    assert [path.stem for path in PROPOSALS] == list(INTENDED)
    for path, (indicator, place, raises) in zip(PROPOSALS, INTENDED.values(), strict=True):
        change = values[str(path), indicator, place] - values["modern", indicator, place]
        assert change > 0 if raises else change < 0, path.name
