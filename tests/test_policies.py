from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from attrs import evolve
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import multivariate_normal, norm

import bristolbay
from bristolbay.analysis.policies import economics, futures, recruitment, stock
from bristolbay.analysis.policies.assumptions import read_assumptions
from bristolbay.scenarios.config.scenario import scenario
from bristolbay.world.fishery import SOURCES

FIXTURE = Path(__file__).parent / "fixtures" / "policies" / "assumptions-format-1.toml"
BROODS = Path(__file__).parents[1] / "examples" / "broods.csv"
SMALL = {"replicates": 10, "years": 12, "steps": 40}
PAPER = read_assumptions(paper=True)
NO_PRICE_ERROR = evolve(PAPER.prices, wholesale_sd=0)


def policy(floor, rate, ceiling):
    return pd.DataFrame([[floor, rate, ceiling]], columns=futures.POLICY, dtype=float)


def value(chosen, draws, start, assumptions=PAPER, years=100):
    ahead = futures.draw_futures(np.array(draws), np.array(start), assumptions, years, seed=1)
    return futures.evaluate(chosen, ahead, assumptions, futures.perfect_control(chosen)).iloc[0]


def test_prices_agree_with_a_hand_calculation():
    # 14 + 16 million fish are 80,400 t: exp(4.82 - 0.35 * 11.29477 + 0.96 * 1.44692) = 9.5437
    wholesale = economics.wholesale_price(NO_PRICE_ERROR, np.array(14e6))
    assert wholesale == pytest.approx(9.5437, abs=1e-3)
    assert economics.ex_vessel_price(PAPER.prices, wholesale) == pytest.approx(3.0549, abs=1e-3)


def test_the_expected_price_is_the_mean_over_its_error():
    median = economics.wholesale_price(NO_PRICE_ERROR, np.array(5e6))
    mean = norm(scale=0.124).expect(np.exp, lb=-2, ub=2) * median
    assert economics.wholesale_price(PAPER.prices, np.array(5e6)) == pytest.approx(mean)


def test_profits_agree_with_a_hand_calculation():
    # 10 million fish are 26.8 million kg. At $10 wholesale, fishermen get $3.21: $86,028,000.
    profits = economics.profits(PAPER, np.array(10e6), np.array(10.0), np.array(12.8e6))
    plants = 6 * 1_900_000 + 4 * 1_500_000
    assert profits["processors"] == pytest.approx(208_370_000 - 86_028_000 - 33_500_000 - plants)
    assert profits["drift"] == pytest.approx(73_984_080 * (1 - 0.242) - 1_100.8 * 12_787)
    assert profits["set_net"] == pytest.approx(12_043_920 * 0.85 - 1_792 / 3 * 4_734.37)


def test_a_steady_stock_is_worth_an_annuity():
    steady = evolve(PAPER, broods=evolve(PAPER.broods, ages=(5,), shares=(1,)))
    # 2 million spawners give 2 / (1/5 + 2/10) = 5 million recruits, and so a catch of 3.
    found = value(policy(2e6, 1, 4e6), [[5, 10e6, 0, 0]], [2e6] * 5, steady, years=20)
    assert [found["catch"], found["escapement"]] == pytest.approx([3e6, 2e6])
    price = economics.wholesale_price(PAPER.prices, np.array(3e6))
    for sector, profit in economics.profits(PAPER, np.array(3e6), price, np.array(4e6)).items():
        assert found[sector] == pytest.approx(profit * 10.594014, rel=1e-5)  # 20 years at 7%


@given(st.floats(0, 8e6), st.floats(0.05, 1), st.floats(1e6, 2e7))
def test_futures_agree_with_a_plain_loop(floor, rate, ceiling):
    start = [1e6, 2e6, 3e6, 1e6, 2e6, 4e6]
    draws = np.array([[6, 2e7, 0.6, 0.4]])
    returns = futures.draw_futures(draws, np.array(start), PAPER, 25, seed=1).returns[..., 0]
    spawners, catches = list(start), []
    for year in range(6, 31):
        run = sum(
            returns[year - age, column]
            * spawners[year - age]
            / (1 / 6 + spawners[year - age] / 2e7)
            for column, age in enumerate([4, 5, 6])
        )
        catches.append(min(ceiling, rate * max(0, run - floor)))
        spawners.append(run - catches[-1])
    found = value(policy(floor, rate, ceiling), draws, start, years=25)
    assert found["catch"] == pytest.approx(np.mean(catches), rel=1e-4, abs=1)


def test_futures_have_the_errors_and_the_ages_of_table_4():
    draws = np.tile([5, 1e7, 0.5, 0.6], (400, 1))
    returns = futures.draw_futures(draws, np.ones(6), PAPER, 100, seed=1).returns
    errors, youngest = np.log(returns.sum(1)), returns[:, 0] / returns.sum(1)
    assert [errors.mean(), errors.std()] == pytest.approx([0, 0.5], abs=0.02)
    assert np.corrcoef(errors[1:].ravel(), errors[:-1].ravel())[0, 1] == pytest.approx(0.6, 0.03)
    assert [youngest.mean(), youngest.var()] == pytest.approx([0.099, 0.0089], rel=0.04)


def test_the_likelihood_is_multivariate_normal_across_gaps():
    years = np.array([1990, 1991, 1994, 1995.0])
    spawners, recruits = np.array([[1, 2, 3, 4.0], [3, 4, 9, 5]])
    errors = np.log(recruits * (1 / 4 + spawners / 12) / spawners)
    covariance = 0.5**2 * (-0.6) ** np.abs(years[:, None] - years)
    found = recruitment.log_likelihood(np.array([[4, 12, 0.5, -0.6]]), years, spawners, recruits)
    assert found == pytest.approx([multivariate_normal(cov=covariance).logpdf(errors)])


@pytest.mark.slow
def test_the_posterior_agrees_with_importance_sampling_from_the_prior():
    broods = stock.prepare(None, None, None, None).broods
    fit = recruitment.fit(broods, PAPER.priors, draws=4_000, steps=800, seed=1)
    points = np.random.default_rng(1).uniform([0.1, 2e6, 0, 0.05], [20, 5e7, 2, 0.9], (100_000, 4))
    prior = norm([4, 3e7, 1, 0.2], [10, 5e7, 10, 10]).logpdf(points).sum(1)
    weights = np.exp(prior + recruitment.log_likelihood(points, *broods.to_numpy(float).T))
    assert fit.draws.mean(0) == pytest.approx(np.average(points, 0, weights), rel=0.05)
    assert fit.rests_on_prior


def test_a_dirichlet_is_recovered_from_age_classes():
    shares = np.random.default_rng(1).dirichlet([2, 5, 3], 1_000)
    table = pd.DataFrame(1e6 * shares, columns=["age_1.2", "age_1.3", "age_2.3"])
    fitted = stock.fit_ages(table.assign(**{"age_0.2": 10}), PAPER.broods)
    assert fitted.ages == (4, 5, 6)
    assert [*fitted.shares, fitted.concentration] == pytest.approx([0.2, 0.5, 0.3, 10], rel=0.07)


def test_only_the_papers_stock_gets_its_years_and_its_prior():
    paper, other = (stock.prepare(None, name, None, None) for name in (None, "Wood"))
    assert (paper.broods["year"].min(), len(paper.broods), paper.first_year) == (1974, 27, 2007)
    assert paper.start[[0, -1]].tolist() == [968_872, 1_465_158]
    assert other.assumptions.priors.beta is None and len(other.broods) > 40
    assert "Borrowed from Egegik sockeye (Bue et al. 2008): ages, prices" in other.notes[0]


def test_a_tables_ages_are_used_unless_the_user_gives_some(tmp_path):
    assert stock.prepare(BROODS, None, None, None).ages_fitted
    (tmp_path / "mine.toml").write_text("broods = { ages = [4, 5], shares = [0.5, 0.5] }")
    assert stock.prepare(BROODS, None, tmp_path / "mine.toml", None).assumptions.broods.ages == (
        4,
        5,
    )


def test_zeros_and_blanks_are_explained():
    table = pd.DataFrame({"year": range(2000, 2014), "escapement": 1e5, "recruits": 3e5})
    table.loc[2, "recruits"], table.loc[11, "escapement"] = 0, np.nan
    data = stock.prepare(table, None, None, None)
    assert len(data.broods) == 12 and data.start.tolist() == [1e5] * 6
    assert "left out of the fit: 2002" in str(data.notes)
    assert "median escapement in 2011" in str(data.notes)
    with pytest.raises(bristolbay.InputError, match=r"has 4 broods .* needs 8"):
        stock.prepare(table[:5], None, None, None)


@pytest.mark.slow
def test_the_papers_findings_are_reproduced():
    checks = bristolbay.validate(part="policies", quick=True).checks
    assert checks["reproduced"].tolist() == [True] * 4


def test_format_1_opens_and_the_saved_assumptions_repeat_the_result(tmp_path):
    result = bristolbay.policies(BROODS, assumptions=FIXTURE, daily=False, **SMALL)
    assert len(result.grid) == 7 * 4 * 6 and result.daily.empty
    best = result.best.set_index("objective")
    assert best["value"]["drift"] == result.grid["drift"].max()
    assert best["capacity"]["set_net"] == pytest.approx(0.3 * best["ceiling"]["set_net"])
    result.save(tmp_path)
    again = bristolbay.policies(
        BROODS, assumptions=tmp_path / "assumptions.toml", daily=False, **SMALL
    )
    pd.testing.assert_frame_equal(again.grid, result.grid)


def test_a_fishery_that_cannot_pay_is_told_so(cli):
    Path("poor.toml").write_text(FIXTURE.read_text().replace("coho_price = 3", "coho_price = 0.1"))
    sizes = [f"--{key}={size}" for key, size in SMALL.items()]
    run = cli("policies", BROODS, "--assumptions", "poor.toml", "--no-daily", *sizes)
    assert run.code == 0
    assert "No policy gains anything for: Processors, Drift fleet, Set nets" in run.out
    assert "reward fishing the stock out" in run.out
    assert "has not converged" in run.out and "incomplete broods" in " ".join(run.out.split())


def test_the_printed_template_changes_nothing(cli):
    Path("mine.toml").write_text(cli("policies", "--template").out)
    assert read_assumptions("mine.toml", paper=True) == PAPER


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 2", "upgrade bristolbay"),
        ("discount = 0.1", "did you mean 'discount_rate'"),
        ("discount_rate = 7", "discount_rate: must be at most 1"),
        ("drift.allocation = 0.84", "add up to 1, not 0.98"),
        ("processors.floating = false", "processors: the shares must add up to 1"),
        ("broods.ages = [4, 5]", "broods.shares: must be 2 numbers"),
        ("priors.autocorrelation.most = 1", "priors.autocorrelation: must be cut off within"),
        ("priors.alpha.least = 30", "priors.alpha.most: must be above least"),
        ("grid.floors = 1000", "grid: has 660,660 policies"),
    ],
)
def test_wrong_assumptions_are_refused_with_their_place(tmp_path, text, message):
    (tmp_path / "mine.toml").write_text(text)
    with pytest.raises(bristolbay.InputError, match=f"mine.toml: .*{message}"):
        bristolbay.policies(assumptions=tmp_path / "mine.toml")


def test_an_oversized_search_is_refused():
    with pytest.raises(bristolbay.InputError, match="policies × replicates × years"):
        bristolbay.policies(replicates=20_000, years=2_000)


def test_a_fishery_without_errors_keeps_the_value_and_a_real_one_loses_some():
    flawless = scenario(
        "two-rivers",
        {f"errors.{source}": False for source in SOURCES} | {"areas.Alder Mouth.rates.Alder": 0.95},
    )
    options = {"assumptions": FIXTURE, **SMALL}
    exact = bristolbay.policies(BROODS, scenario=flawless, rule="perfect", **options)
    assert exact.daily["perfect"].tolist() == pytest.approx(exact.best["value"].tolist(), rel=1e-5)
    assert exact.daily["kept"].tolist() == pytest.approx([1] * 5, abs=0.01)
    real = bristolbay.policies(BROODS, **options)
    assert real._about()["scenario"] == "two-rivers"
    assert (real.daily["kept"] < exact.daily["kept"] - 0.01)[2:].all()


def test_a_closed_fishery_catches_nothing_and_still_pays_for_its_capacity():
    daily = bristolbay.policies(BROODS, assumptions=FIXTURE, rule="closed", **SMALL).daily
    assert daily["catch"].tolist() == [0] * 5
    assert (daily["value"][2:] < 0).all()


def test_a_stock_outside_the_fishery_is_explained(cli):
    sizes = [f"--{key}={size}" for key, size in SMALL.items()]
    assert "an area that opens for Togiak" in cli("policies", "--stock", "togiak", *sizes).out
    run = cli("policies", "--scenario", "two-rivers")
    assert run.code == 2 and "has Alder, Birch, not Egegik" in run.err
    assert "give a brood table for this fishery" in " ".join(run.err.split())
