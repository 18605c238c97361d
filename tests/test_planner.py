"""Uncertainty in the view, a rule's own random numbers, and the planner."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from test_stepper import reachable

import bristolbay as bb
from bristolbay.world.nature import Nature

LAW = {"regulations.special_areas": True, "management": {"opening_step": 12, "notice_days": 1}}


@pytest.fixture(scope="module")
def law():
    return bb.scenario("realistic", LAW)


def test_the_80_percent_ranges_hold_the_truth_early_at_the_peak_and_late(law, tmp_path):
    bb.compare(law, rule="in-river", replicates=150, seed=8, daily=True).save(tmp_path)
    truth = pd.read_parquet(tmp_path / "daily.parquet").dropna(subset="stock")
    season = bb.Season(law, replicates=150, seed=8)
    for day in range(34):
        for part in ("in_river", "in_district", "to_come") if day in (14, 23, 33) else ():
            stocks = season.view("Egegik").stocks.values()
            low, high = ([getattr(s, f"{part}_quantile")(p) for s in stocks] for p in (0.1, 0.9))
            fish = truth.loc[truth["day"] == day, f"true_{part}"].to_numpy().reshape(150, -1).T
            assert 0.72 < np.mean((low <= fish) & (fish <= high)) < 0.88, (day, part)
        season.step()
    assert not any(isinstance(each, Nature | list) for each in reachable(season.view("Egegik")))


RARELY_SHORT = pytest.mark.xfail(
    reason="For a river that seldom falls short, a high chance is overstated: 64% comes true 33%.",
    strict=True,
)


@pytest.mark.parametrize(("hours", "days"), [pytest.param(12, None, marks=RARELY_SHORT), (24, 6)])
def test_the_chance_of_ending_below_range_comes_true(law, hours, days):
    season = bb.Season(law, replicates=400, seed=8)
    for _ in range(17):
        season.step()
    chance = season.view("Ugashik").stocks["Ugashik"].chance_below({"Ugashik": hours}, days)
    for day in range(99):
        if not season.done:
            season.step({"Ugashik": hours * (day < (days or 99))})
    fish = season.summary.query("stock == 'Ugashik'")
    below = (fish["escapement"] < fish["lower"]).to_numpy()
    for likely in (chance > 0.3, chance <= 0.3):
        if likely.any():
            assert below[likely].mean() == pytest.approx(chance[likely].mean(), abs=0.1)


@pytest.mark.parametrize(("hours", "days"), [(12, None), (24, 9)])
def test_low_even_and_high_chances_all_come_true_over_the_whole_bay(law, hours, days):
    season = bb.Season(law, replicates=1000, seed=8)
    for _ in range(17):
        season.step()
    plan = {name: 0 if area.when_behind else hours for name, area in law.areas.items()}
    stocks = season.view("Egegik").stocks.values()
    chance = np.array([stock.chance_below(plan, days) for stock in stocks]).T.ravel()
    for day in range(99):
        if not season.done:
            season.step({area: h * (day < (days or 99)) for area, h in plan.items()})
    below = (season.summary["escapement"] < season.summary["lower"]).to_numpy()
    for least, most in (0, 0.3), (0.3, 0.7), (0.7, 1):
        stated = (least < chance) & (chance <= most)
        assert below[stated].mean() == pytest.approx(chance[stated].mean(), abs=0.1)


@pytest.mark.parametrize(("hours", "days"), [(12, None), (24, 9)])
def test_the_chance_is_never_understated_for_a_river_that_often_falls_short(law, hours, days):
    season = bb.Season(law, replicates=400, seed=8)
    for _ in range(17):
        season.step()
    plan = {"Nushagak Section": hours, "Wood SHA": 0}
    chance = season.view("Nushagak").stocks["Nushagak"].chance_below(plan, days)
    for day in range(99):
        if not season.done:
            season.step({area: h * (day < (days or 99)) for area, h in plan.items()})
    fish = season.summary.query("stock == 'Nushagak'")
    below = (fish["escapement"] < fish["lower"]).to_numpy()
    assert 0.05 < below.mean() < 0.95
    for likely in (chance > 0.5, chance <= 0.5):
        overstated, error = (chance - below)[likely].mean(), 0.5 / likely.sum() ** 0.5
        assert -2 * error < overstated < 0.12 + 2 * error


def test_the_chance_allows_for_fish_that_the_plant_turns_away():
    season = bb.Season("two-rivers", rule="perfect", replicates=200)
    for _ in range(12):
        season.step()
    chance = season.view("Inlet").stocks["Birch"].chance_below({"Inlet": 24})
    while not season.done:
        season.step({"Inlet": 24})
    birch = season.summary.query("stock == 'Birch'")
    assert chance.mean() == pytest.approx((birch["escapement"] < birch["lower"]).mean(), abs=0.05)


def test_an_informed_manager_is_sure_and_mistakes_are_named():
    season = bb.Season(
        bb.scenario("two-rivers", {"errors.processing_limits": False}), rule="perfect"
    )
    for _ in range(12):
        season.step()
    birch = season.view("Inlet").stocks["Birch"]
    assert birch.to_come_quantile(0.1) == pytest.approx(birch.to_come)
    assert (birch.chance_below({}), birch.chance_below({"Inlet": 24})) == pytest.approx(
        (0, 1), abs=0.02
    )
    for wrong, message in [
        (lambda: birch.to_come_quantile(90), "between 0 and 1"),
        (lambda: birch.chance_below({"Inlt": 3}), "unknown area"),
        (lambda: birch.chance_below({"Inlet": 25}), "from 0 to 24"),
        (lambda: birch.chance_below({"Inlet": {"seine": 2}}), "unknown gear"),
    ]:
        with pytest.raises(bb.InputError, match=message):
            wrong()


def coin(view):
    return {"Inlet": 24 * view.random(), "Alder Mouth": 24 * view.random("other")}


def test_a_rules_random_numbers_are_uniform_independent_and_replayed(tmp_path):
    hours = bb.season("two-rivers", rule=bb.vectorised(lambda v: coin(v)), replicates=120).openings
    draws = hours["hours"].to_numpy().reshape(120, -1, 2) / 24
    assert len(np.unique(draws)) == draws.size
    assert stats.kstest(draws.ravel(), "uniform").pvalue > 0.01
    for a, b in [(draws[1:], draws[:-1]), (draws[:, 1:], draws[:, :-1]), draws.T]:
        assert abs(np.corrcoef(a.ravel(), b.ravel())[0, 1]) < 0.05
    late = bb.scenario("two-rivers", {"conditions.forecast_factor": 2})
    alone = bb.season(late, rule=coin).openings["hours"]
    assert alone.tolist() == hours.query("replicate == 1")["hours"].tolist()

    study = bb.study("two-rivers", rule=coin, replicates=3, years=2, workers=1)
    study.save(tmp_path)
    years = [bb.replay(tmp_path, rule=coin, replicate=3, year=y) for y in set(study.bay["year"])]
    assert not any(each._warnings for each in years)
    assert not years[0].openings["hours"].equals(years[1].openings["hours"])


def test_under_the_law_the_planner_beats_the_others_and_the_dumbest(law):
    rules = ["planner", "in-river", "bayesian", "weekly", "weekly(days=7, hours=12)", "closed"]
    table = bb.compare(law, rule=rules, replicates=300, seed=77, workers=1).table
    planner, in_river = table.iloc[0], table.iloc[1]
    assert planner["miss"] < 0.165 < table["miss"].iloc[1:].min()
    assert planner["catch"] > in_river["catch"] and planner["below_range"] < in_river["below_range"]


def test_in_the_modern_bay_it_cuts_the_miss_by_a_third_and_spares_the_kings():
    found = {}
    for rule in ("department", "planner", "planner(bycatch=0)"):
        outcome = bb.season("modern", rule=rule, replicates=100, seed=77)._bay.finish()
        miss = np.abs(np.log(outcome.escapement / (outcome.goal + 1)))[outcome.goal > 0]
        found[rule] = np.median(miss), outcome.bycatch_catch.mean()
    assert found["planner"][0] < 2 / 3 * found["department"][0]
    assert found["planner"][1] <= found["department"][1] < found["planner(bycatch=0)"][1]


def test_the_planner_decides_a_season_alike_alone_in_a_batch_and_from_a_scalar_rule(law):
    planner = bb.rule("planner")
    batch = bb.season(law, rule=planner, replicates=3).openings.query("replicate == 1")
    borrowed = bb.Season(law, rule=planner)
    while not borrowed.done:
        views = map(borrowed.view, law.districts)
        borrowed.step({area: float(h) for view in views for area, h in planner(view).items()})
    assert borrowed.openings["hours"].tolist() == batch["hours"].tolist()
