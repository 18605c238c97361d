import functools
import pickle
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, signal, stats

import bristolbay
from bristolbay.analysis.goals import assessment, percentile, risk, yields
from bristolbay.scenarios.config.scenario import full_strategy, scenario, scenario_text
from bristolbay.world.population import gather_draws
from bristolbay.world.ricker import smsy

QUICK = {"steps": 100, "workers": 1}


@pytest.fixture(scope="module", autouse=True)
def each_fit_and_integral_once():
    """Many reviews here are of the same broods, and differ only in what follows the fit."""
    sample, fits = assessment.sample_stocks, {}

    def sample_once(models, *, steps, seed, **options):
        key = pickle.dumps((models, steps, seed))
        if key not in fits:
            fits[key] = sample(models, steps=steps, seed=seed, **options)
        return fits[key]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(assessment, "sample_stocks", sample_once)
        patch.setattr(risk, "all_below", functools.cache(risk.all_below))
        yield


def broods(alpha=1.5, slope=5e-6, sigma=0.1, count=30, stock="Alder"):
    rng = np.random.default_rng(1)
    spawners = rng.uniform(3e4, 3e5, count)
    recruits = spawners * np.exp(alpha - slope * spawners + rng.normal(0, sigma, count))
    years = 1980 + np.arange(count)
    return pd.DataFrame(
        {"stock": stock, "year": years, "escapement": spawners, "recruits": recruits}
    )


def row(result, method, quantity, regime="all"):
    return result.goals.set_index(["method", "quantity", "regime"]).loc[method, quantity, regime]


@given(st.floats(0.05, 5), st.floats(1e-8, 1e-2))
def test_smsy_is_the_top_of_the_yield_curve(alpha, slope):
    best = optimize.minimize_scalar(
        lambda x: x - x * np.exp(alpha - x), bounds=(0, 1), options={"xatol": 1e-9}
    )
    assert smsy(alpha, alpha / slope) == pytest.approx(best.x / slope, rel=1e-4)
    assert smsy(alpha, alpha / slope, exact=False) == pytest.approx(best.x / slope, rel=0.04)


def test_reference_points_and_ranges_recover_a_known_curve():
    result = bristolbay.goals(broods(sigma=0.02, count=60), **QUICK)
    spawners = np.arange(0, 3e5, 10)
    surplus = spawners * np.expm1(1.5 - 5e-6 * spawners)
    true = {"Smsy": spawners[surplus.argmax()], "MSY": surplus.max(), "Smax": 2e5, "Seq": 3e5}
    for quantity, value in true.items():
        assert row(result, "ricker", quantity)["median"] == pytest.approx(value, rel=0.02)
    for method, quantity, share in (("ricker", "chosen", 0.9), ("profile", "range_70", 0.7)):
        ends = spawners[surplus >= share * surplus.max()][[0, -1]]
        found = row(result, method, quantity)
        assert [found.lower, found.upper] == pytest.approx(ends, rel=0.03)


def test_the_mean_convention_adds_half_the_variance():
    median, mean = (
        bristolbay.goals(broods(sigma=0.6), convention=name, **QUICK) for name in ("median", "mean")
    )
    alpha, sigma = (row(median, "ricker", name)["median"] for name in ("ln_alpha", "sigma"))
    ratio = row(mean, "ricker", "Seq")["median"] / row(median, "ricker", "Seq")["median"]
    assert ratio == pytest.approx(1 + sigma**2 / 2 / alpha, rel=0.02)


@pytest.mark.slow
def test_each_regime_gets_its_own_reference_points():
    table = broods(alpha=np.repeat([1.0, 2.0], 20), count=40)
    result = bristolbay.goals(table, regimes=True, steps=300, workers=1)
    found = [row(result, "ricker", "Seq", regime)["median"] for regime in ("low", "high")]
    assert found == pytest.approx([2e5, 4e5], rel=0.1)


def test_four_broods_without_density_dependence_get_an_explanation(cli):
    Path("few.csv").write_text(
        "year,spawners,recruits\n2001,100,150\n2002,200,400\n2003,300,900\n2004,400,1600\n"
    )
    run = cli("goals", "few.csv", "--out", "out")
    assert run.code == 0
    assert "no density dependence" in " ".join(run.out.split())
    assert set(pd.read_csv("out/goals.csv").quantity) == {"skipped"}
    assert not Path("out/strategy.toml").exists()


def test_a_long_series_without_density_dependence_has_no_smsy():
    result = bristolbay.goals(broods(slope=-3e-6), **QUICK)
    assert "no density dependence" in row(result, "ricker", "skipped").note
    assert "Smsy" not in set(result.goals.quantity)


def test_an_smsy_that_rests_on_the_prior_is_flagged_and_not_chosen():
    result = bristolbay.goals(stock="Egegik", **QUICK)
    assert "rests on the prior" in row(result, "ricker", "Smsy").note
    assert any("Smsy rests on the prior" in warning for warning in result.warnings)
    assert result.goals.query("quantity == 'chosen'").method.tolist() == ["percentile"]


def test_the_yield_table_by_hand():
    rows = pd.DataFrame(
        {"escapement": [100, 150, 180, 280, 800, 800], "recruits": [300, 250, 480, 980, 700, None]}
    )
    table = yields.yield_table(rows).set_index("lower")
    columns = ["upper", "broods", "mean_yield", "most_yield"]
    assert table.loc[100, columns].tolist() == [200, 3, 200, 300]
    assert table.loc[800, ["broods", "mean_yield"]].tolist() == [1, -100]
    assert str(yields.best_interval(table.reset_index())) == "100–200"


@pytest.mark.parametrize(
    ("contrast", "rate", "high_error", "tier"),
    [
        (9, 0.3, True, (20, 60)),
        (9, 0.3, False, (15, 65)),
        (8, 0.3, True, (5, 65)),
        (3, None, False, (5, 65)),
        (9, 0.45, False, (25, 75)),
        (3, 0.3, True, None),
    ],
)
def test_percentile_tiers(contrast, rate, high_error, tier):
    found = percentile.choose_tier(contrast, rate, high_error)
    assert (found and (found.lower, found.upper)) == tier


@given(st.floats(-3, 3), st.floats(-0.98, 0.98))
def test_the_chance_of_three_low_years_is_the_multivariate_normal(z, phi):
    apart = abs(np.arange(3)[:, None] - np.arange(3))
    normal = stats.multivariate_normal(cov=phi**apart, seed=1)
    assert risk.all_below(z, phi, 3) == pytest.approx(normal.cdf([z] * 3), abs=2e-4)


def test_autocorrelation_is_found_only_where_it_is_and_even_years_count_as_neighbours():
    noise = np.random.default_rng(2).normal(size=400)
    years = np.arange(400)
    assert risk.fit_risks(years, np.exp(noise), 3, 0.5).phi == 0
    fitted = risk.fit_risks(2 * years, np.exp(signal.lfilter([1], [1, -0.6], noise)), 3, 0.9)
    assert fitted.phi == pytest.approx(0.6, abs=0.08)
    bound = fitted.balanced_bound()
    assert fitted.unwarranted_concern(bound) == pytest.approx(fitted.missed_decline(bound))


def test_a_bare_series_gets_percentiles_risks_and_its_history():
    series = pd.DataFrame({"year": range(2000, 2021), "escapement": np.arange(1, 22) * 1e4})
    result = bristolbay.goals(series, goal="50,000-150,000", harvest_rate=0.2, **QUICK)
    chosen = row(result, "percentile", "chosen")
    assert (chosen.lower, chosen.upper) == (40_000, 140_000)
    assert result.history.existing.value_counts().to_dict() == {
        "within": 11,
        "above": 6,
        "below": 4,
    }
    assert "no brood has both" in row(result, "ricker", "skipped").note
    assert row(result, "risk", "range").lower > 0


@pytest.mark.parametrize("fishery", [None, "two-rivers", "mine.toml"])
def test_the_strategy_file_holds_the_goal_and_the_fit(tmp_path, monkeypatch, fishery):
    monkeypatch.chdir(tmp_path)
    Path("mine.toml").write_text(scenario_text(scenario("two-rivers")), encoding="utf-8")
    result = bristolbay.goals(broods(), scenario=fishery, goal=90_000, **QUICK)
    result.save("out")
    if fishery == "two-rivers":  # A strategy file can itself be the next review's scenario.
        bristolbay.goals(broods(), scenario="out/strategy.toml", goal=90_000, **QUICK).save("again")
    for source in Path().glob("*/strategy.toml"):
        written, chosen = scenario(source), row(result, "ricker", "chosen")
        goal = full_strategy(written, "reviewed").goals["Alder"]
        assert (goal.lower, goal.upper) == (chosen.lower, chosen.upper)
        assert written.study.strategies == ("existing", "reviewed")
        assert full_strategy(written, "existing").goals["Alder"].lower == 90_000
        assert ("Birch" in full_strategy(written, "reviewed").goals) == bool(fishery)
        beta = gather_draws(written.stocks, written.population).stocks["Alder"].beta
        assert np.median(beta) == pytest.approx(3e5, rel=0.05)


def test_a_built_in_stock_is_tried_in_the_bay(tmp_path):
    bristolbay.goals(stock="Alagnak", method="risk", **QUICK).save(tmp_path / "out")
    text = (tmp_path / "out" / "strategy.toml").read_text(encoding="utf-8")
    assert tomllib.loads(text)["base"] == "realistic"
    goals = full_strategy(scenario(tmp_path / "out" / "strategy.toml"), "reviewed").goals
    assert len(goals) == 8
    assert goals["Alagnak"].lower == pytest.approx(210_000, rel=0.05)


def test_perfect_control_gives_the_ricker_yield_and_the_daily_fishery_scatters():
    result = bristolbay.goals(broods(sigma=0.02), simulate=True, replicates=10, years=20, **QUICK)
    perfect, daily = (result.achieved[result.achieved.control == c] for c in ("perfect", "daily"))
    held = perfect[perfect.target < 2e5]
    assert held.mean_catch.tolist() == pytest.approx(
        held.target * np.expm1(1.5 - 5e-6 * held.target), rel=0.05
    )
    assert (held.upper == held.lower).all()
    assert (daily.upper > 1.1 * daily.lower).all()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--method rickr", "did you mean 'ricker'"),
        ("--stock Wood --goal 5-2", "--goal must"),
        ("--stock Wood --goal nan", "--goal must"),
        ("--goal 100", "--stock"),
        ("--harvest-rate 45", "harvest-rate must"),
        ("--decline 1", "decline must"),
        ("--period 1800-1900", "no escapement"),
        ("--stock Togiak --scenario realistic", "none of the stocks"),
        ("--simulate --years 100000", "years must"),
    ],
)
def test_bad_choices_get_one_line(cli, arguments, cause):
    run = cli("goals", *arguments.split())
    assert (run.code, run.err.count("\n")) == (2, 1)
    assert cause in run.err


def test_validation_fits_with_the_workers_that_it_is_given(monkeypatch):
    def stop(models, *, workers, **options):
        raise InterruptedError(workers)

    monkeypatch.setattr(assessment, "sample_stocks", stop)
    with pytest.raises(InterruptedError, match="3"):
        bristolbay.validate(part="goals", workers=3)


@pytest.mark.slow
def test_the_published_review_is_reproduced_but_for_the_stock_whose_broods_are_not_all_printed():
    checks = bristolbay.validate(part="goals", quick=True).checks
    assert len(checks) == 14
    assert [claim.split(":")[0] for claim in checks["claim"][~checks["reproduced"]]] == ["Togiak"]
