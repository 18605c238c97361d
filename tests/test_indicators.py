"""The catalogue of indicators, and errors between real years."""

import json

import numpy as np
import pandas as pd
import pytest
from fisheries import write_counts

import bristolbay as bb
from bristolbay.analysis.indicators import formulas
from bristolbay.analysis.indicators.catalogue import CATALOGUE, indicator
from bristolbay.analysis.indicators.paired import Jackknife

YEARS = list(range(2001, 2006))


def test_every_figure_of_a_summary_has_a_label_of_its_own():
    size = {"rule": "published", "replicates": 6, "years": 12, "workers": 1}
    for command in ("study", "compare"):
        names = getattr(bb, command)("two-rivers", **size).summary["indicator"].unique()
        found = [indicator(command, name) for name in names]
        assert all(each.meaning for each in found)
        assert len({each.label for each in found}) == len(names)
    assert len({each.label for each in CATALOGUE}) == len(CATALOGUE)
    assert indicator("study", "SD of catch").label == "Year-to-year SD of catch"
    assert indicator("compare", "catch_sd").label == "Pooled SD of catch"
    assert indicator("compare", "miss").label != indicator("explain", "miss").label
    assert indicator("compare", "catch_under_5M").label == "Catch under 5M"


def test_the_formulas_by_hand():
    catches = np.array([[1.0, 3.0], [11.0, 13.0]])
    assert formulas.year_to_year_sd(catches) == pytest.approx(2**0.5)
    assert formulas.pooled_sd(4, 28, 300) == pytest.approx((104 / 3) ** 0.5)
    escapements, goal = np.array([5e5, 1e6, 2e6]), np.array(1e6)
    assert formulas.miss(escapements, goal) == pytest.approx([0.693, 0, 0.693], abs=1e-3)
    assert formulas.distance_from_goal(escapements, goal) == pytest.approx([0.5, 0, 1])
    assert formulas.against_range(escapements, 5e5, 1e6)["within"].tolist() == [True, True, False]


@pytest.fixture(scope="module")
def counts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("real") / "counts"
    write_counts(folder, bb.scenario("two-rivers"), YEARS)
    return folder


def compared(counts, replicates, **options):
    """A comparison of two rules, and the catch of every season that it ran."""
    seen = []

    def spy(seasons):
        seen.append(seasons.catch.sum(axis=1))
        return seen[-1]

    options |= {"rule": ["weekly", "published"], "indicator": spy, "workers": 1}
    result = bb.compare("two-rivers", counts=counts, replicates=replicates, **options)
    catches = pd.concat(seen, axis=1, keys=["weekly", "published"])
    return result, catches.set_axis(np.resize(YEARS, replicates))


def row(table, name, rule="published"):
    rows = table[(table.indicator == name) & (table.place == "all") & (table.rule == rule)]
    return rows[rows.run_size == "all"].iloc[0] if "run_size" in rows else rows


def test_the_error_on_real_years_is_that_between_them(counts, tmp_path):
    result, catches = compared(counts, 40)
    yearly = catches.groupby(level=0).mean()
    change = yearly.published - yearly.weekly
    catch, by_year = row(result.summary, "catch"), row(result.by_year, "catch")
    assert catch["error"] == pytest.approx(yearly.published.sem())
    assert (catch["change"], catch["change_error"]) == pytest.approx((change.mean(), change.sem()))
    assert by_year.year.tolist() == YEARS
    assert by_year.value.tolist() == pytest.approx(yearly.published.tolist())
    assert by_year.change.tolist() == pytest.approx(change.tolist())
    without = np.array([catches.published.drop(year).std() for year in YEARS])
    assert row(result.summary, "catch_sd")["error"] == pytest.approx(without.std() * 4**0.5)

    result.save(tmp_path / "out")
    assert "standard error between the 5 years" in (tmp_path / "out/report.html").read_text("utf-8")
    assert json.loads((tmp_path / "out/about.json").read_text())["errors"] == "between years"
    assert len(pd.read_csv(tmp_path / "out/by_year.csv")) == len(result.by_year)


def notes(result):
    return " ".join(getattr(part, "text", "") for part in result._report().parts)


def test_years_with_unequal_replicates_are_pointed_out(counts):
    result, catches = compared(counts, 7)
    change = catches.published - catches.weekly
    without = np.array([change.drop(year).mean() for year in YEARS])
    assert row(result.summary, "catch")["change_error"] == pytest.approx(without.std() * 4**0.5)
    assert row(result.by_year, "catch").replicates.tolist() == [2, 2, 1, 1, 1]
    assert "2001-2002 ran 2 times, and other years 1" in notes(result)


def test_years_that_did_not_run_are_not_claimed(counts):
    result, catches = compared(counts, 3)
    assert row(result.summary, "catch")["error"] == pytest.approx(catches.published.sem())
    assert result._report().title.endswith("2001–2003")
    assert "2004-2005 did not run" in notes(result)


def test_a_single_year_has_only_its_monte_carlo_error(counts):
    result, catches = compared(counts, 20, period="2003-2003")
    assert row(result.summary, "catch")["error"] == pytest.approx(catches.published.sem())
    assert row(result.by_year, "catch").value.tolist() == pytest.approx([catches.published.mean()])
    assert "Only 2003 was run" in notes(result)


def test_a_year_that_counts_for_one_case_only():
    # The first case is the mean of 1 and 3; the second also has a third year, of 8.
    both = Jackknife(np.array([2.0, 4.0]), np.array([[3, 1, np.nan], [5.5, 4.5, 2]]))
    assert both.error == pytest.approx([1, pd.Series([1, 3, 8]).sem()])
    assert both.minus(both).error == pytest.approx([0, np.std([2.5, 3.5, 0]) * 2**0.5])
