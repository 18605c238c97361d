"""The shared season, its stakes, and the scoring of ranges, with no server."""

import math

import numpy as np
import pytest
from attrs import asdict
from games import preset

import bristolbay as bb
from bristolbay.analysis.game.calibration import StatedRange, calibration
from bristolbay.analysis.game.stakes import MARGINS, WAGE, effects, stakes
from bristolbay.scenarios.config.rule_loading import load_rules
from bristolbay.scenarios.play.shared_season import (
    Mishap,
    SharedSeason,
    mornings_played,
    with_fleets_divided,
)
from bristolbay.scenarios.season import set_season

MODERN = with_fleets_divided(preset("modern"), 2)
END = MODERN.season.fishing_days
MOVES = {
    0: {"Aurora processor": {"crew": 0.3}},
    **{
        day: {
            "Egegik manager": {"Egegik drift": 24.0, "Egegik set": 0.0},
            "Drift A fleet": dict.fromkeys(MODERN.districts, 0.0) | {"Egegik": 1.0},
        }
        for day in range(15, 30)
    },
}


def played(day, moves, mishaps=()):
    season = SharedSeason(set_season(MODERN, MODERN.strategy, 5), load_rules(MODERN))
    season.play_to(day, moves, mishaps)
    return season


def test_with_nobody_moving_it_is_the_ordinary_season_whoever_asks_for_advice():
    season = played(0, {})
    for day in mornings_played(MODERN)[::4]:
        season.play_to(day, {})
        for seat in ("Aurora processor", "Drift B fleet"):
            assert season.advice(seat).keys() == season.stepper.bay.seats[seat].choices.keys()
    season.play_to(END, {})
    ordinary = bb.season("modern", seed=5).summary["escapement"][: len(MODERN.stocks)]
    assert season.stepper.bay.finish().escapement[:, 0] == pytest.approx(ordinary, rel=1e-9)


def test_a_season_fits_in_forty_minutes_at_a_minute_a_morning():
    assert 20 < len(mornings_played(MODERN)) <= 30


def test_a_mishap_leaves_the_past_as_it_was_and_then_bites():
    def messages(season, before):
        record = (message for _, message, _ in season.stepper.bay.post.record)
        return [repr(asdict(each, recurse=False)) for each in record if each.day < before]

    mishaps = [Mishap("plant", "Beluga", 3, 22), Mishap("tower", "Egegik", 4, 22)]
    calm, struck = played(24, MOVES), played(24, MOVES, mishaps)
    assert messages(calm, 22) == messages(struck, 22) != []
    for season, broken in ((calm, False), (struck, True)):
        assert (season.stepper.observe("Beluga processor").capacity == 0) == broken
        assert season.stepper.observe("Egegik manager").stocks["Egegik"].tower_out == broken


def test_each_seats_effects_are_those_of_playing_the_season_again_without_it():
    season = played(END, MOVES)
    found, real = effects(season, MOVES), stakes(season.stepper.record)
    assert list(found) == ["Egegik manager", "Aurora processor", "Drift A fleet"]
    others = {day: {s: v for s, v in m.items() if "Aurora" not in s} for day, m in MOVES.items()}
    without = stakes(played(END, others).stepper.record)
    lost = {seat: real[seat].amount[0] - without[seat].amount[0] for seat in real}
    assert found["Aurora processor"] == pytest.approx(lost)
    assert lost["Aurora processor"] < 0 and lost["Drift B fleet"] != 0

    plant = season.stepper.bay.processors[0]
    pounds = [*plant.pack[:, 0], plant.hauled[0]]
    by_hand = np.dot(pounds, list(MARGINS.values())) - 0.3 * plant.plant.crew.full * WAGE
    assert real["Aurora processor"].amount[0] == pytest.approx(by_hand)


def test_ranges_are_scored_by_hand_and_honesty_pays():
    held, missed = StatedRange(1e6, 2e6, 1.5e6), StatedRange(1e6, 2e6, 4e6)
    assert calibration([held, missed]) == {
        "ranges": 2,
        "ranges_held": 1,
        "range_penalty": round(100 * (math.log(2) + 11 * math.log(2)) / 2, 1),
    }
    outcomes = 1e6 * np.exp(0.3 * np.random.default_rng(1).standard_normal(4000))

    def penalty(z):
        ends = 1e6 * math.exp(-0.3 * z), 1e6 * math.exp(0.3 * z)
        return calibration([StatedRange(*ends, fish) for fish in outcomes])["range_penalty"]

    assert min([0, 0.8, 1.28, 1.8, 10], key=penalty) == 1.28
