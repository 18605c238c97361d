"""The product mix, prices and capacity."""

from math import exp, log

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bristolbay as bb
from bristolbay.analysis.economics import capacity
from bristolbay.scenarios.batches.blocks import RunOptions
from bristolbay.scenarios.config.rule_loading import load_rules

PUBLISHED = bb.scenario("published")
PLANT, MARKET = PUBLISHED.processors["Bay"], PUBLISHED.market


@pytest.mark.parametrize(
    ("day", "pack"),
    [
        (500, [500, 0, 0]),
        (1000, [730, 270, 0]),
        (4000, [960, 3040, 0]),
        (4960, [960, 3800, 200]),
        (7000, [960, 4000, 2040]),
        (8000, [0, 4000, 4000]),
        (9200, [0, 4000, 5200]),
    ],
)
def test_the_product_mix_by_hand_in_thousands_of_pounds(day, pack):
    assert PLANT.divide(np.array([1e3 * day]))[:, 0] / 1e3 == pytest.approx(pack)


def test_late_fish_are_canned_until_the_least_pack_is_made():
    small = bb.scenario("published", {"conditions.run_factor": 0.15, "conditions.days_late": 5})
    season = bb.season(small, rule="weekly(days=7)")
    assert season._bay.finish().pack[2].item() == pytest.approx(5.65e6)


def test_revenue_by_hand():
    fillet, frozen, canned = 20e6 * 0.5, 70e6 * 0.72, 50e6 * 0.65
    statewide = 1.010 - 0.0431 * (5.079 + 0.725 * log(fillet)) + 0.928 * 0.663
    sold = [
        fillet * exp(0.0782 + 0.822 * statewide),
        frozen * exp(3.463 - 0.218 * log(frozen) + 0.987 * 0.663),
        canned * exp(0.381 - 0.175 * log(canned / 1000) + 1.041 * 1.76),
    ]
    revenue = MARKET.revenue(np.array([[20e6], [70e6], [50e6]]))
    assert revenue.wholesale[:, 0] == pytest.approx(2.44 * np.array(sold))
    paid = 0.303 * sold[0] + 0.689 * sold[1] + 0.545 * sold[2] - 12.58e6
    assert revenue.ex_vessel.item() == pytest.approx(2.44 * paid)
    assert not revenue.extrapolated.item()


def test_a_tiny_pack_gets_the_price_floor_and_a_flag():
    revenue = MARKET.revenue(np.array([[0, 100.0]] * 3))
    assert revenue.ex_vessel == pytest.approx([0, 2.44 * 0.10 * 300])
    assert revenue.wholesale[:, 1].max() / 100 < 5
    assert revenue.extrapolated.tolist() == [False, True]


@given(st.lists(st.floats(0, 1e9), min_size=3, max_size=3), st.floats(1, 10))
def test_a_larger_pack_never_earns_less(pounds, factor):
    revenue = MARKET.revenue(np.outer(pounds, [1, factor]))
    assert (np.diff(revenue.wholesale) >= 0).all()
    assert (
        0
        <= revenue.ex_vessel[0]
        <= revenue.ex_vessel[1]
        <= revenue.wholesale[:, 1].sum() * 1.000001
    )


def test_revenue_adds_up_by_product_stock_and_district():
    study = bb.study(replicates=4, years=3)
    bay, keys = study.bay, ["strategy", "replicate", "year"]
    assert bay.filter(like="_wholesale").sum(axis=1).to_numpy() == pytest.approx(bay["wholesale"])
    for table in (study.annual, study.districts):
        sums = table.groupby(keys, observed=True)[["wholesale", "ex_vessel", "catch"]].sum()
        assert sums.to_numpy() == pytest.approx(bay[["wholesale", "ex_vessel", "catch"]].to_numpy())


def test_days_on_limits_are_near_table_2_and_fall_with_capacity():
    """The table alone, since each of the command's variants would take as long again."""
    names, levels = ["current", "beg"], [0, 0.2, 0.4]
    job = capacity.set_job(PUBLISHED, names, load_rules(PUBLISHED), 20, 40, 1, study=True)
    (means,) = capacity.long_run_means([capacity.at_capacities(job, levels)], RunOptions(workers=1))
    table = capacity.days_on_limits(names, levels, means)
    days = table["fully_staffed"].to_numpy().reshape(2, 3)
    assert days == pytest.approx(np.array([[3.78, 1.91, 0.96], [4.35, 2.87, 1.82]]), abs=1)
    assert (np.diff(days) < 0).all()
    assert capacity._needed(table[:3], days=2) == pytest.approx(0.2, abs=0.1)


def test_each_part_of_the_industry_saves_days_on_limits():
    sizes = {"replicates": 150, "years": 5, "workers": 1}
    result = bb.capacity(strategy=["current", "beg"], added=np.array([0, 0.2, 0.4]), **sizes)
    rows = result.days.query("strategy == 'current'")[::-1]
    needed = np.interp(2, rows["fully_staffed"], rows["added"], left=np.nan)
    assert result.needed["added"][0] == pytest.approx(needed)
    costs = result.costs.set_index(["variant", "strategy"])["days_on_limits"]
    assert (costs["No tenders"] > costs["No haul-out"]).all()
    assert (costs["No haul-out"] > 0).all()
    assert (costs["No limits"] < 0).all()
