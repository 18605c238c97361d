"""Sharing the miss among its sources."""

import itertools

import numpy as np
import pytest

import bristolbay as bb
from bristolbay.analysis.explain.explain import shapley
from bristolbay.world.fishery import SOURCES


def only(name, *sources):
    return bb.scenario(name, {f"errors.{source}": source in sources for source in SOURCES})


def test_shapley_values_are_the_mean_over_every_order():
    values, added = np.random.default_rng(1).random(16), np.zeros(4)
    for order in itertools.permutations(range(4)):
        code = 0
        for player in order:
            added[player] += values[code | 1 << player] - values[code]
            code |= 1 << player
    assert shapley(values) == pytest.approx(added / 24)


def test_the_shares_add_up_and_late_news_leads_at_egegik():
    scenario = only("realistic", "late_news", "daily_pulses", "mixed_stocks", "run_timing")
    result = bb.explain(scenario, rule="published", years=0, workers=1)
    miss = result.attribution.pivot(index="cause", columns="stock", values="miss")
    assert miss.drop("total").sum().to_numpy() == pytest.approx(miss.loc["total"])
    assert miss["Egegik"][list(SOURCES)].idxmax() == "late_news"
    assert not miss.loc[["count_error", "processing_limits"]].to_numpy().any()
    egegik = result.seasons.query("stock == 'Egegik'")
    assert miss["Egegik"]["total"] == pytest.approx(
        np.log(egegik["escapement"] / 1.1e6).abs().mean(), rel=1e-4
    )


def test_with_every_source_off_goals_that_can_be_met_are():
    seasons = bb.explain(only("realistic"), rule="published", replicates=1000, years=0).seasons
    possible = seasons.query("stock != 'Kvichak' and least_escapement < goal < run")
    assert np.log(possible["escapement"] / possible["goal"]).abs().median() < 0.03


def test_a_perfect_manager_costs_almost_nothing_against_the_textbook():
    century = bb.explain(
        only("two-rivers", "daily_pulses"), rule="perfect", replicates=20, years=12
    ).century
    catch = century.set_index("world")["catch"]
    assert catch["every source off"] == pytest.approx(catch["goals hit exactly"], rel=0.02)
