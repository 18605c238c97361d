"""What must hold in any season."""

import random

import numpy as np
import pytest
from attrs import evolve
from fisheries import always_open, random_fish, start
from hypothesis import given, settings
from hypothesis import strategies as st

import bristolbay as bb
from bristolbay.agents.clock import Phase
from bristolbay.agents.messages import PlantReport, Sailing
from bristolbay.agents.rules.catalogue import RULES
from bristolbay.world.fishery import SOURCES

seeds = st.integers(0, 10_000)
SIMULATED = [name for name in RULES if name != "as-fished"]  # That one needs real hours.


@st.composite
def scenarios(draw):
    changes = {f"errors.{source}": draw(st.booleans()) for source in SOURCES[:-1]}
    plant = "processors.Cannery"
    changes |= {
        "management.rule": draw(st.sampled_from(SIMULATED)),
        "management.notice_days": draw(st.integers(0, 2)),
        "season.days_in_district": draw(st.integers(1, 4)),
        "test_fishery.enabled": draw(st.booleans()),
        "stocks.Alder.days_to_tower": draw(st.integers(0, 7)),
        "conditions.run_factor": draw(st.floats(0.1, 6)),
        f"{plant}.lines.fillet": draw(st.integers(0, 6)),
        f"{plant}.lines.headed_and_gutted": draw(st.integers(0, 3)),
        f"{plant}.lines.canned": draw(st.integers(0, 3)),
        f"{plant}.crew.base": draw(st.integers(0, 100)),
        f"{plant}.tenders.count": draw(st.integers(0, 10)),
        f"{plant}.tenders.round_trip_days": draw(st.integers(1, 4)),
        f"{plant}.breakdown": {"first_day": "08-15", "days": draw(st.integers(0, 4))},
    }
    return bb.scenario("two-rivers", changes)


def phases(bay):
    for day in range(bay.fishery.season.fishing_days + 12):
        for phase in Phase:
            bay.clock.run_to(day, phase)
            yield phase


@given(scenarios(), seeds)
def test_every_fish_is_always_somewhere(scenario, seed):
    bay = start(scenario, random_fish(scenario, seed))
    run = bay.nature.run
    for _ in phases(bay):
        places = np.array(list(bay.waters.whereabouts().values()))
        assert places.min() >= 0
        np.testing.assert_allclose(places.sum(axis=0), run, rtol=1e-9)
    outcome = bay.finish()
    np.testing.assert_allclose(outcome.catch + outcome.escapement, run)
    np.testing.assert_allclose(
        outcome.district_catch.sum(axis=0), outcome.catch.sum(axis=0), atol=1e-6
    )


@given(scenarios(), seeds)
def test_every_pound_is_processed_held_or_hauled(scenario, seed):
    bay = start(scenario, random_fish(scenario, seed))
    (plant,) = bay.processors
    for phase in phases(bay):
        if phase is Phase.COUNT:
            hauled = sum(tender.aboard + tender.delivered for tender in plant.tenders)
            bought = bay.waters.caught.sum(axis=0) * scenario.pounds_per_fish
            np.testing.assert_allclose(
                plant.pack.sum(axis=0) + plant.held + hauled, bought, atol=1e-5
            )


@given(scenarios(), seeds)
def test_no_line_crew_or_tender_is_over_its_capacity(scenario, seed):
    bay = start(scenario, random_fish(scenario, seed), "weekly(days=7)")
    bay.finish()
    plant, slack = scenario.processors["Cannery"], 1e-6
    lines = np.array(
        [plant.lines.fillet * 20e3, plant.lines.headed_and_gutted * 35e3, plant.lines.canned * 40e3]
    )
    for _, message, _ in bay.post.record:
        if isinstance(message, PlantReport):
            assert message.pack.min() >= -slack
            assert (message.pack <= lines[:, None] + slack).all()
            crew = np.array([0.26, 0.425, 0.575]) @ (message.pack / lines.clip(1)[:, None])
            assert (crew <= message.staffing + slack).all()
            assert (message.pack.sum(axis=0) <= message.capacity + slack).all()
            assert (message.held <= plant.tenders.count * 0.75 * 30e3 + slack).all()
        elif isinstance(message, Sailing):
            convoy = plant.tenders.count * 0.25 / plant.tenders.round_trip_days
            assert (message.pounds <= convoy * 30e3 + slack).all()


@settings(max_examples=12)
@given(
    seeds, st.integers(5, 45), st.sampled_from([name for name in SIMULATED if name != "perfect"])
)
def test_what_cannot_yet_be_known_changes_no_decision(seed, today, rule):
    scenario = bb.scenario("realistic", {"test_fishery.enabled": True, "strategy": "tr"})
    nature = random_fish(scenario, seed)
    other = nature.map(np.copy)
    other.entries[:, today:] *= 3
    other.catchability[:, today:] *= 0.5
    other.index[today:] *= 3
    for row, stock in enumerate(scenario.stocks.values()):
        other.count_error[row, today - stock.days_to_tower :] *= 2
    advice = []
    for each in (nature, evolve(other, days_late=other.days_late + 5)):
        bay = start(scenario, each, rule)
        bay.clock.run_to(today, Phase.DECIDE)
        advice.append(np.vstack([manager.seat.advice(today) for manager in bay.managers]))
    np.testing.assert_array_equal(*advice)


def test_fish_that_met_no_net_and_no_tower_are_unknown():
    scenario = bb.scenario("realistic")
    nature = random_fish(scenario)
    other, known = nature.map(np.copy), []
    other.entries[6, 19:] *= 4  # Egegik's fish of day 19 are first known on day 26.
    for each in (nature, other):
        bay = start(scenario, each, "closed")
        bay.clock.run_to(25, Phase.DECIDE)
        then = bay.player.knowledge(25)
        before = then.count(6) + then.in_river(6) + then.to_come(6)
        bay.clock.run_to(26, Phase.DECIDE)
        known.append((before, bay.player.knowledge(26).count(6)))
    np.testing.assert_array_equal(known[0][0], known[1][0])
    assert (known[0][1] < known[1][1]).all()


@settings(max_examples=12)
@given(scenarios() | st.sampled_from(["published", "realistic"]).map(bb.scenario), seeds)
def test_the_order_in_which_agents_are_created_changes_nothing(scenario, seed):
    nature = random_fish(scenario, seed)
    usual = start(scenario, nature).finish()
    shuffled = start(scenario, nature, shuffle=random.Random(seed).shuffle).finish()
    np.testing.assert_equal(usual.as_dict(), shuffled.as_dict())


NO_PLANT = {"lines": {"fillet": 0, "headed_and_gutted": 0, "canned": 0}, "tenders": {"count": 0}}
EXTREMES = {
    "always closed": ({}, "closed", lambda fish: fish["catch"].max() == 0),
    "always open": (
        {"errors.processing_limits": False},
        always_open,
        lambda fish: fish["catch"].min() > 0,
    ),
    "no capacity": (
        {"processors.Cannery": NO_PLANT},
        always_open,
        lambda fish: fish["catch"].max() < 1e-6,
    ),
    "no crew": (
        {
            "processors.Cannery": {
                "crew": {"base": 0, "per_million_fish": 0},
                "tenders": {"count": 0},
            }
        },
        always_open,
        lambda fish: fish["catch"].max() < 1e-6,
    ),
    "no lag": (
        {"stocks.Alder.days_to_tower": 0, "errors.late_news": False},
        None,
        lambda fish: fish["catch"].max() > 0,
    ),
    **{
        f"extinct under {rule}": (
            {"stocks.Birch.escapements": [0] * 4},
            rule,
            lambda fish: fish.query("stock == 'Birch'")["run"].max() == 0,
        )
        for rule in ("published", "in-river", "bayesian", "perfect")
    },
}


@pytest.mark.parametrize(("changes", "rule", "expected"), EXTREMES.values(), ids=EXTREMES)
def test_extremes_give_finite_results_that_are_not_negative(changes, rule, expected):
    study = bb.study(bb.scenario("two-rivers", changes), rule=rule, replicates=3, years=7)
    for table in (study.annual, study.bay, study.districts):
        numbers = table.select_dtypes("number").to_numpy()
        assert np.isfinite(numbers).all()
        assert numbers.min() >= 0
    assert expected(study.annual)
