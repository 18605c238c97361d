"""Compare, sweep and tune."""

import numpy as np
import pandas as pd
import pytest

import bristolbay as bb
from bristolbay.analysis.laboratory.grid import parse_grid


def test_tallied_indicators_equal_those_from_the_full_tables():
    def birch_share(seasons):
        return seasons.escapement["Birch"] / seasons.escapement.sum(axis=1)

    size = {"rule": ["published", "bayesian"], "strategy": "current", "replicates": 60, "years": 12}
    summary = bb.compare("two-rivers", indicator=birch_share, **size).summary.query(
        "rule == 'bayesian'"
    )
    value = summary.query("run_size == 'all'").set_index(["indicator", "place"])["value"]
    study = bb.study("two-rivers", **size)
    annual, bay, districts = (
        t.query("rule == 'bayesian' and year >= 2028")
        for t in (study.annual, study.bay, study.districts)
    )
    birch, able = annual.query("stock == 'Birch'"), annual.query("run > goal")
    assert value["catch", "all"] == pytest.approx(bay["catch"].mean())
    assert value["catch_sd", "Birch"] == pytest.approx(birch["catch"].std())
    assert value["below_range", "all"] == pytest.approx(
        (annual["escapement"] < annual["lower"]).mean()
    )
    assert value["catch_under_200k", "all"] == pytest.approx((bay["catch"] < 200e3).mean())
    assert value["closed_days", "Inlet"] == pytest.approx(districts["closed_days"].mean())
    assert value["ex_vessel", "all"] == pytest.approx(bay["ex_vessel"].mean())
    assert value["miss", "all"] == pytest.approx(
        np.log(able["escapement"] / able["goal"]).abs().median(), rel=0.02
    )
    assert value["birch_share", "all"] == pytest.approx(
        np.mean(birch["escapement"].to_numpy() / bay["escapement"])
    )
    by_size = summary.query("indicator == 'catch' and place == 'all'").set_index("run_size")[
        "value"
    ]
    assert by_size["small"] == pytest.approx(bay.query("run < 470e3")["catch"].mean())


def test_paired_intervals_cover_the_long_run_difference():
    def change(replicates, seed):
        summary = bb.compare(
            "two-rivers", rule=["weekly", "published"], replicates=replicates, seed=seed, workers=1
        ).summary
        return summary.query("indicator == 'catch' and place == run_size == 'all'").iloc[1]

    truth = change(10_000, 0)["change"]
    scores = [
        (row["change"] - truth) / row["change_error"]
        for row in (change(100, seed) for seed in range(1, 21))
    ]
    assert 0.6 < np.sqrt(np.mean(np.square(scores))) < 1.5


def test_a_point_of_a_sweep_is_the_comparison_at_that_point():
    vary = {"rule.days": [2, 5], "areas.Inlet.rates.Alder": np.array([0.2, 0.45])}
    swept = bb.sweep("two-rivers", rule="weekly", vary=vary, replicates=50).summary
    catch = swept.query("indicator == 'catch' and place == 'all'").set_index(list(vary))["value"]
    assert (
        catch[5, 0.45]
        == bb.compare("two-rivers", rule="weekly(days=5)", replicates=50).table["catch"].item()
    )
    assert catch[2, 0.2] < catch[2, 0.45] < catch[5, 0.45]


def test_grids_as_they_are_typed():
    typed = ["a=0:0.3:4", "b=true,false", "c=tower,district", "d=[1,2],[3,4]"]
    assert parse_grid(typed) == {
        "a": [0, 0.1, 0.2, 0.3],
        "b": [True, False],
        "c": ["tower", "district"],
        "d": [[1, 2], [3, 4]],
    }


def test_tuning_finds_the_constrained_best_and_checks_it_on_fresh_seasons():
    # More hours always catch more, so the best is where the limit on risk binds.
    options = {"rule": "weekly(days=7)", "replicates": 200, "workers": 1}
    tuned = bb.tune(
        "two-rivers",
        vary={"hours": (0, 24)},
        maximise="catch",
        require="below_range[Birch] <= 0.25",
        evaluations=48,
        **options,
    )
    swept = bb.sweep("two-rivers", vary={"hours": np.arange(4, 16, 0.5)}, **options).summary
    allowed = swept.query("indicator == 'below_range' and place == 'Birch' and value <= 0.25")
    assert tuned.best["hours"] == pytest.approx(allowed["hours"].max(), abs=0.75)
    fresh = bb.compare(
        "two-rivers", **options | {"rule": bb.rule("weekly", days=7, **tuned.best)}, seed=2
    )
    reported = tuned.summary.query(
        "rule == 'tuned' and indicator == 'catch' and place == run_size == 'all'"
    )
    assert reported["value"].item() == fresh.table["catch"].item()


def test_a_constraint_that_cannot_be_met_is_said_so(cli):
    ran = cli(
        "tune",
        "two-rivers",
        "--vary",
        "delay=0:3",
        "--require",
        "catch>=1e9",
        "--evaluations",
        12,
        "--replicates",
        20,
    )
    assert "No candidate met every constraint" in ran.out


@pytest.mark.parametrize("indicator", [lambda seasons: 3, lambda seasons: seasons.catch["Cedar"]])
def test_a_faulty_indicator_is_named(indicator):
    with pytest.raises(bb.InputError, match="indicator <lambda>"):
        bb.compare("two-rivers", rule="closed", indicator=indicator, replicates=5)


def test_a_state_of_nature_changes_only_what_it_names():
    table = bb.compare(
        "two-rivers", rule="closed", state=["swamped", "conditions.run_factor=0.5"], replicates=20
    ).table
    escapement = pd.Series(table["escapement"].to_numpy())
    assert (escapement / escapement[0]).tolist() == pytest.approx([1, 1.9, 0.5])


def test_whole_number_parameters_stay_whole():
    def every(view, nth=1):
        return {"Inlet": 24 * (view.day in range(0, 99, nth))}

    assert parse_grid("nth=1:5:3") == {"nth": [1, 3, 5]}
    tuned = bb.tune(
        "two-rivers", rule=every, vary="nth=2:5", maximise="catch", evaluations=18, replicates=4
    )
    assert tuned.best == {"nth": 2}


def test_a_range_that_the_rule_cannot_take_is_refused():
    with pytest.raises(bb.InputError, match="rule weekly: hours must be from 0 to 24, not 99"):
        bb.tune("two-rivers", rule="weekly", vary={"hours": (0, 99)}, evaluations=6, replicates=2)


def test_a_setting_that_nothing_reads_is_pointed_out(cli):
    ran = cli(
        "sweep",
        "two-rivers",
        "--vary",
        "test_fishery.daily_sd=0.1,1",
        "--vary",
        "delay=0,2",
        "--replicates",
        9,
    )
    assert "test_fishery.daily_sd made no difference" in ran.out
    assert "delay made no" not in ran.out


@pytest.mark.parametrize(
    "vary",
    [
        ["delay=0:2", "delay=3:4"],
        ["delay=0:2", "rule.delay=3:4"],
        {"rule.delay": (0, 2), "delay": (3, 4)},
        ["stocks.Alder.run_sd=0:1", 'stocks."Alder".run_sd =1:2'],
    ],
)
@pytest.mark.parametrize("command", [bb.sweep, bb.tune])
def test_a_setting_is_varied_only_once(command, vary):
    with pytest.raises(bb.InputError, match="is given twice"):
        command("two-rivers", vary=vary, replicates=2)
