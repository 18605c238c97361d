import itertools
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from attrs import evolve
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

import bristolbay
from bristolbay.analysis.bounds import criteria, interim, risk, simulation
from bristolbay.analysis.bounds.groups import Group, IndicatorStock, read_groups, treaty_reductions
from bristolbay.analysis.bounds.model import reduction_chances

FIXTURE = Path(__file__).parent / "fixtures" / "bounds" / "groups-format-1.toml"
STEADY = IndicatorStock(
    ln_alpha=2, beta=0.001, sigma=0, goal=700, ages=(4, 5), shares=((0.5, 0.5),)
)


def history(stock, harvest_rate, years=1_000, **cases):
    draws = simulation.draw("stock", stock, "group", years, seed=1)
    return simulation.simulate(stock, Group(harvest_rate=harvest_rate), draws, **cases)


@given(st.lists(st.floats(0, 1), min_size=1, max_size=7), st.integers(0, 8), st.data())
def test_the_chance_of_k_or_more_groups_equals_an_enumeration(chances, count, data):
    members = np.array([data.draw(st.booleans()) for _ in chances])
    in_all = with_a_member = 0
    for responds in itertools.product([False, True], repeat=len(chances)):
        chance = np.where(responds, chances, 1 - np.array(chances)).prod()
        in_all += chance * (sum(responds) >= count)
        with_a_member += chance * (sum(responds) >= count and (members & responds).any())
    assert risk.at_least(count, np.array(chances)) == pytest.approx(in_all, abs=1e-12)
    shared = risk.at_least_with_one_of(count, np.array(chances), members)
    assert shared == pytest.approx(with_a_member, abs=1e-12)


def test_type_two_risks_are_those_of_the_committees_section_6_3():
    overfished = np.array([0.565, 0.929, 0.893, 0.850, *[0.809] * 8])
    assessed = np.arange(12) < 4
    two, three = (
        risk.error_risks(np.full(12, 0.045), overfished, risk.overfished_sets(assessed, count), 2)
        for count in (2, 3)
    )
    assert [two.min(), two[1], three.max()] == pytest.approx([0.110, 0.326, 0.077], abs=0.001)
    assert two.max() == pytest.approx(0.347, abs=0.001)  # Misprinted as 0.367.


def test_unassessed_groups_are_overfished_only_when_the_assessed_run_out():
    sets = risk.overfished_sets(np.array([False, True, False]), 2)
    assert sets.tolist() == [[True, True, False]]


def test_too_many_choices_of_overfished_groups_are_refused():
    risk.require_few_sets(32, 3)
    with pytest.raises(bristolbay.InputError, match="5,456 ways"):
        risk.require_few_sets(33, 3)


def test_every_published_figure_is_reproduced():
    checks = bristolbay.validate(part="bounds", quick=True).checks
    assert checks["reproduced"].tolist() == [True] * 5
    assert checks["ours"][2] == "0.0452"


@pytest.mark.parametrize(
    ("responding", "counting", "cuts"),
    [
        (["Fraser Late"], "shared", [0, 0, 0, 0, 0]),
        (["Fraser Late", "Oregon Coastal"], "shared", [1, 1, 1, 1, 1]),
        (["Columbia Summers", "Oregon Coastal"], "shared", [1, 1, 1, 0, 1]),
        (["Fraser Late", "Columbia Summers", "Oregon Coastal"], "own", [1, 1, 1, 0, 2]),
    ],
)
def test_reductions_by_fishery_follow_the_committees_scenarios(responding, counting, cuts):
    plan = read_groups(None)
    table = reduction_chances(plan, np.isin(list(plan.groups), responding).astype(float))
    steps = table[table["counting"] == counting].groupby("fishery")["chance"].sum()
    assert steps[["SEAK", "North BC", "WCVI", "BC ISBM", "South US ISBM"]].tolist() == cuts


def test_a_stock_without_noise_settles_at_its_equilibrium():
    settled = history(STEADY, 0.6, productivity=np.array([1, 0.7]))
    spawners = (2 + np.log([0.4, 0.4 * 0.7])) / 0.001
    assert settled.escapement[-1, :, 0] == pytest.approx(spawners)
    assert settled.catch[-1, :, 0] == pytest.approx(spawners * 1.5)


def test_fish_under_the_spawning_age_are_lost():
    young = evolve(STEADY, spawning_age=5, ln_alpha=2.5)
    assert history(young, 0.6).escapement[-1, 0, 0] == pytest.approx(1000 * (2.5 + math.log(0.2)))


def test_process_error_has_its_stationary_spread_and_autocorrelation():
    errors = simulation.draw("a", evolve(STEADY, sigma=0.5, phi=0.8), "g", 50_000, 1).process
    assert errors.std() == pytest.approx(0.5, rel=0.03)
    assert np.corrcoef(errors[1:].ravel(), errors[:-1].ravel())[0, 1] == pytest.approx(0.8, 0.02)


def test_count_error_alone_meets_the_criterion_as_two_independent_draws():
    counted = history(evolve(STEADY, count_cv=0.1), 0.6, years=50_000).counted
    bound = 0.95 * 1000 * (2 + math.log(0.4))
    met = criteria.running_peak(counted, 2) < bound
    assert met.mean() == pytest.approx(norm.cdf(-0.5) ** 2, abs=0.005)


def test_either_cause_of_overfishing_gives_the_same_escapement_but_not_the_same_catch(tmp_path):
    plan, path = read_groups(None), tmp_path / "falls.toml"
    falls = {"Columbia Falls": plan.groups["Columbia Falls"]}  # No group affects another's fish.
    alone = evolve(plan, groups=falls, bounds={}, reductions=treaty_reductions(1))
    path.write_text(alone.as_toml(), encoding="utf-8")
    rise = math.log(1 - 0.902) / math.log(1 - 0.804) - 1  # Section 7.1's two cases.
    lost, fished = (
        bristolbay.bounds(path, years=2_000, **case).groups.iloc[1]
        for case in ({"severity": 0.5}, {"severity": rise, "overfishing": "harvest"})
    )
    assert lost["equivalent_harvest_rate"] == pytest.approx(0.902)
    assert fished["equivalent_productivity_loss"] == pytest.approx(0.5)
    assert fished["escapement"] == pytest.approx(lost["escapement"])
    assert fished["catch"] / lost["catch"] == pytest.approx(9_328 / 4_157, rel=0.02)


def test_unassessed_stocks_follow_equation_5_1():
    met = np.array([[True] * 3 + [False] * 7])
    group = Group(stocks=("a",), unassessed_stocks=2, needed=2)
    assert criteria.response_chance(group, met) == pytest.approx(0.3**3 + 3 * 0.3**2 * 0.7)


@pytest.mark.parametrize("spread", ["frequency", "goal"])
def test_bounds_meet_the_chosen_risk_by_either_rule(spread):
    result = bristolbay.bounds(risk=0.1, spread=spread, years=20_000, severity=0.4)
    assert result.risks["most"][0] == pytest.approx(0.1, abs=0.001)
    coast = result.stocks.query("group == 'Oregon Coastal'")
    equal = coast["criterion"] if spread == "frequency" else coast["bound"] / coast["goal"]
    assert np.ptp(equal) < 1e-6
    if spread == "goal":  # Printed in section 6.2, and not used in the calibration.
        assert coast["bound"].tolist() == pytest.approx([3_300, 1_400, 6_100], rel=0.1)
    missed = result.tradeoff.query("overfished == 2")["most"]
    assert missed.is_monotonic_decreasing and missed.iloc[0] > missed.iloc[-1] + 0.3


def test_harrisons_interim_bounds():
    found = interim.interim_bounds(read_groups(None).stocks["Harrison"])
    assert list(found.values()) == pytest.approx([53_561, 42_776, 60_612], abs=1)


def test_the_recovery_period_of_appendix_9_1_lasts_nine_seasons():
    years = np.arange(1, 31)[:, None, None]
    triggered, recovered = np.isin(years, [14, 18, 23]), np.isin(years, [3, 23, 27])
    assert interim.recovery_seasons(triggered, recovered).tolist() == [9]
    assert np.isnan(interim.recovery_seasons(triggered, years < 0))


@given(st.lists(st.tuples(st.booleans(), st.booleans()), min_size=1, max_size=30))
def test_recovery_periods_agree_with_a_plain_loop(years):
    lengths, start = [], None
    for year, (triggered, recovered) in enumerate(years):
        if triggered and start is None:
            start = year
        if recovered and start is not None:
            lengths.append(year - start)
            start = None
    found = interim.recovery_seasons(*np.array(years).T[..., None, None])
    assert found.item() == pytest.approx(np.mean(lengths or np.nan), nan_ok=True)


def test_action_that_never_stops_is_a_lower_harvest_rate():
    action = simulation.HarvestCut(np.array([1e9, 0]), years=2, harvest_factor=0.5)
    spawners = history(STEADY, 0.6, action=action).escapement[-1, :, 0]
    assert spawners == pytest.approx(1000 * (2 + np.log([0.7, 0.4])))


def test_format_1_opens_and_the_saved_groups_repeat_the_result(tmp_path):
    result = bristolbay.bounds(FIXTURE, years=2_000)
    assert result.stocks[["stock", "goal", "bound"]].to_numpy().tolist() == [
        ["Alder", 1_000, 500],
        ["South", 1_700, 1_500],
    ]
    chances = result.groups.query("severity == 0")["response"].tolist()
    assert chances[2] == pytest.approx(np.mean(chances[:2]))
    result.save(tmp_path / "out")
    again = bristolbay.bounds(tmp_path / "out" / "groups.toml", years=2_000)
    pd.testing.assert_frame_equal(again.tradeoff, result.tradeoff)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2", "upgrade bristolbay"),
        ("ln_alpha = 1.6", "lnalpha = 1.6", "stocks.Alder: .*did you mean 'ln_alpha'"),
        ('["Alder"]', '["Alder", "Aspen"]', "groups.North.stocks: unknown stock 'Aspen'"),
        ('["Alder"]', '["Alder", "Birch"]', "'Birch' is named twice"),
        ("South = 1_500", "Birch = 1_500", "bounds: unknown stock or summed group 'Birch'"),
        ("needed = 1", "needed = 3", "needed: is more than the group's 2 stocks"),
        ("harvest_rate = 0.6", "harvest_rate = 60", "harvest_rate: must be at most 0.99"),
        ("harvest_rate = 0.6", "", "groups.North.harvest_rate: is missing"),
        ("[[0.5, 0.5]]", "[[50, 50]]", "each row must add up to 1"),
        ("[[0.5, 0.5]]", "[0.5, 0.5]", "must be rows of 2 numbers"),
        ("beta = 0.0006", "beta = 0.6", "give beta per fish"),
        ("groups = 2,", "groups = 1,", "reductions: must rise"),
    ],
)
def test_a_wrong_file_is_refused_with_its_place(tmp_path, old, new, message):
    path = tmp_path / "groups.toml"
    path.write_text(FIXTURE.read_text().replace(old, new))
    with pytest.raises(bristolbay.InputError, match=f"groups.toml: .*{message}"):
        bristolbay.bounds(path)


@pytest.mark.parametrize(
    "option", [{"risk": 10}, {"risk": math.nan}, {"severity": 1}, {"years": 10**9}, {"spread": "x"}]
)
def test_wrong_options_are_refused(option):
    with pytest.raises(bristolbay.InputError, match=next(iter(option))):
        bristolbay.bounds(**option)


def test_the_printed_template_runs_and_a_dying_stock_is_flagged(cli):
    text = cli("bounds", "--template").out
    Path("mine.toml").write_text(text.replace("harvest_rate = 0.612", "harvest_rate = 0.99"))
    run = cli("bounds", "mine.toml", "--risk", 0.1, "--years", 1_000, "--out", "out")
    assert run.code == 0
    assert "0.0452" in run.out and "calibration" in run.out
    assert "Harrison cannot replace itself" in run.out


LONE = """
groups.Sound = { stocks = ["Elm"], harvest_rate = 0.5, harvest_sd = 0.2 }
[stocks.Elm]
ln_alpha = 1.8
beta = 5e-6
sigma = 0.5
goal = 120_000
ages = [4, 5]
shares = [[0.5, 0.5]]
"""


def test_a_lone_group_triggers_the_mildest_cut(tmp_path):
    (tmp_path / "lone.toml").write_text(LONE)
    result = bristolbay.bounds(tmp_path / "lone.toml", years=2_000)
    (cut,) = result.reductions.query("counting == 'all'").itertuples()
    assert (cut.groups, cut.cut) == (1, 0.1)
    assert cut.chance == pytest.approx(result.groups.query("severity == 0").response.item())


@pytest.mark.parametrize(
    ("name", "text", "advice"),
    [
        ("river.toml", 'base = "two-rivers"', "--template.*--study"),
        ("broods.csv", "year,escapement\n2001,5000", "--template.*--study"),
        ("fit.toml", LONE.replace("5e-6", "360000"), "beta: .*slope alpha/beta.*write 5e-06"),
    ],
)
def test_what_other_commands_read_or_write_is_met_with_advice(tmp_path, name, text, advice):
    (tmp_path / name).write_text(text)
    with pytest.raises(bristolbay.InputError, match=advice):
        bristolbay.bounds(tmp_path / name)
