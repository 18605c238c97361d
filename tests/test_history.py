"""Real daily counts as seasons."""

import shutil

import numpy as np
import pandas as pd
import pytest
from fisheries import creek, write_counts

import bristolbay as bb
from bristolbay.analysis.fitting.arrivals import fit_arrivals
from bristolbay.analysis.fitting.calibration import fitted_to_counts
from bristolbay.scenarios.real.history import History


def folder_of(tmp_path, towers, catches, runs=None):
    (tmp_path / "daily_escapement.csv").write_text("date,river,escapement\n" + towers)
    (tmp_path / "daily_catch.csv").write_text("date,district,catch\n" + catches)
    if runs:
        (tmp_path / "runs.csv").write_text("stock,year,run\n" + runs)
    return tmp_path


def test_entries_are_counts_moved_back_plus_catch_spread_like_the_districts(tmp_path):
    folder = folder_of(
        tmp_path,
        "2001-07-04,Creek River,10000\n2001-07-06,Creek River,30000\n",
        "2001-07-02,Mouth,5000\n2001-07-03,Mouth,15000\n",
        "Creek,2001,80000\n",
    )
    assert History(creek(), folder).season(2001).entries.tolist() == [[10_000, 10_000, 60_000, 0]]


def test_a_season_can_run_over_the_new_year(tmp_path):
    winter = creek(season={"first_day": "12-30", "core_from": "12-30", "core_to": "01-02"})
    folder = folder_of(tmp_path, "2002-01-02,Creek,10000\n", "2002-01-01,Mouth,5000\n")
    assert History(winter, folder).season(2001).entries.tolist() == [[10_000, 0, 5000, 0]]


def test_what_is_missing_is_named_with_what_stood_in(tmp_path):
    towers = (
        "2001-08-15,Alder,9000\n2001-08-16,Alder,NA\n2001-08-17,Alder,5000\n2001-08-17,Cedar,5000\n"
    )
    folder = folder_of(tmp_path, towers, "2001-08-12,Inlet,20000\n", "Birch,2001,70000\n")
    season = bb.season("two-rivers", counts=folder, read={"blanks": "interpolate"})
    summary, notes = season.summary.set_index("stock"), " ".join(season._setup.notes)
    assert summary["run"].tolist() == pytest.approx([41_000, 70_000])
    assert summary["counted"]["Alder"] == 21_000
    assert np.isnan(summary["counted"]["Birch"])
    assert "Birch has no counts in 2001; used its run size with the timing of Alder" in notes
    assert "interpolated" in notes
    assert "left out Cedar" in notes
    with pytest.raises(bb.InputError, match="no counts for 1999"):
        bb.season("two-rivers", counts=folder, year=1999)


@pytest.fixture(scope="module")
def generated(tmp_path_factory):
    changes = {
        "test_fishery": {"enabled": True, "lead_days": 4, "daily_sd": 0.2, "fish_per_point": 50}
    }
    changes |= {"stocks.Alder.timing.peak": 12, "management.rule": "closed"}
    folder = tmp_path_factory.mktemp("real") / "counts"
    return folder, write_counts(folder, bb.scenario("two-rivers", changes), range(1950, 2010))


def test_the_generator_is_recovered_from_its_own_seasons(generated):
    scenario = bb.scenario("two-rivers")
    history = History(scenario, generated[0])
    fitted = bb.scenario(scenario, fit_arrivals(scenario, history, history.years))
    alder = fitted.stocks["Alder"]
    assert alder.timing.peak == pytest.approx(12, abs=1)
    assert alder.timing.spread == pytest.approx(4.5, rel=0.12)
    assert alder.timing.pulse_sd == pytest.approx(0.5, abs=0.12)
    assert alder.typical_run == pytest.approx(400_000, rel=0.2)
    assert fitted.test_fishery.lead_days == 4
    assert fitted.test_fishery.daily_sd == pytest.approx(0.2, abs=0.04)
    assert fitted.test_fishery.fish_per_point == pytest.approx(50, rel=0.15)


def test_commands_take_a_folder_of_counts(generated, cli, tmp_path):
    folder, truth = generated
    assert (
        "Counted"
        in cli("season", "two-rivers", "--counts", folder, "--year", 1951, "--out", "s").out
    )
    summary = pd.read_csv(tmp_path / "s" / "summary.csv")
    assert summary["counted"].to_numpy() == pytest.approx(truth.escapement[:, 1], rel=1e-3)
    assert (
        cli(
            "scenario", "two-rivers", "--counts", folder, "--period", "1950-1960", "--out", "f.toml"
        ).code
        == 0
    )
    assert bb.scenario(tmp_path / "f.toml").stocks["Alder"].timing.peak < 14
    unfished = bb.compare("two-rivers", rule="closed", counts=folder, replicates=60).table
    assert unfished["escapement"].item() == pytest.approx(truth.run.sum(axis=0).mean(), rel=1e-3)


def test_the_retrospective_check_uses_each_years_goals(generated):
    changes = {"year": [1950, 1950, 1960, 1960], "goal": [9e6, 9e6, 140e3, 50e3]}
    goals = pd.DataFrame({"stock": ["Alder", "Birch"] * 2, **changes})
    checked = bb.validate("two-rivers", counts=generated[0], goals=goals, period="1950-1969")
    error = checked.retrospective.set_index("year")["error"].abs()
    assert (
        error[error.index < 1960].max() < 1e-3
    )  # Goals out of reach close the fishery, as it was.
    assert error[error.index >= 1960].median() > 0.3


def said(run):
    return " ".join((run.out + run.err).split())


def cut_copy(folder, to, keep, files=("escapement", "catch")):
    """A copy of a folder, with only those daily rows of 1960 for which ``keep`` holds."""
    shutil.copytree(folder, to)
    for path in (path for kind in files for path in to.glob(f"*{kind}.csv")):
        rows = pd.read_csv(path)
        rows[~rows["date"].str.startswith("1960") | keep(rows)].to_csv(path, index=False)
    return to


@pytest.fixture(scope="module")
def fished(tmp_path_factory):
    """Eleven whole seasons, and the middle day of the last one's escapement."""
    folder = tmp_path_factory.mktemp("fished") / "counts"
    write_counts(folder, bb.scenario("two-rivers"), range(1950, 1961))
    rows = pd.read_csv(next(folder.glob("*escapement.csv"))).query("date > '1960'")
    passed = rows.groupby("date")[rows.columns[-1]].sum().cumsum()
    return folder, passed.index[passed > passed.iloc[-1] / 2][0]


@pytest.fixture(scope="module")
def earlier(fished):
    return bb.compare("two-rivers", counts=fished[0], period="1950-1959", replicates=20)


def test_a_whole_season_is_not_said_to_be_cut_off(fished, cli):
    assert "cut off" not in said(cli("season", "two-rivers", "--counts", fished[0]))


@pytest.mark.parametrize("end", ["stops", "starts"])
def test_a_season_that_is_cut_off_says_so_and_is_not_pooled(fished, earlier, tmp_path, cli, end):
    whole, middle = fished
    folder = cut_copy(whole, tmp_path / "cut", lambda r: (r["date"] < middle) == (end == "stops"))
    shown = said(cli("season", "two-rivers", "--counts", folder))
    assert f"1960 is unfinished or cut off: the escapement {end} on" in shown

    pooled = bb.compare("two-rivers", counts=folder, replicates=20)
    pd.testing.assert_frame_equal(pooled.table, earlier.table)
    assert "Left out 1960" in said(
        cli("compare", "two-rivers", "--counts", folder, "--replicates", 20)
    )
    with pytest.raises(bb.InputError, match=r"no whole season.*--read seasons=all"):
        bb.compare("two-rivers", counts=folder, period="1960-1960")
    kept = History(bb.scenario("two-rivers"), folder, ["seasons=all"])
    assert "1960 is unfinished" in kept.notes_for(kept.period(None))[0]


def test_validation_and_fitting_leave_out_an_unfinished_year(fished, tmp_path, cli):
    whole, middle = fished
    folder = cut_copy(whole, tmp_path / "cut", lambda rows: rows["date"] < middle)
    checked = bb.validate("two-rivers", counts=folder)
    assert checked.retrospective["year"].max() == 1959
    assert "Left out 1960" in said(cli("validate", "two-rivers", "--counts", folder))
    scenario = bb.scenario("two-rivers")
    fitted, notes = fitted_to_counts(scenario, folder, None, None)
    assert fitted == fitted_to_counts(scenario, whole, "1950-1959", None)[0]
    assert notes[0].startswith("Left out 1960")


@pytest.mark.parametrize("filler", [0, np.nan])
def test_days_to_come_do_not_finish_a_season(fished, tmp_path, filler):
    whole, middle = fished
    path = next(shutil.copytree(whole, tmp_path / "form").glob("*escapement.csv"))
    rows = pd.read_csv(path)
    rows.loc[rows["date"] > middle, rows.columns[-1]] = filler
    rows.to_csv(path, index=False)
    assert History(bb.scenario("two-rivers"), path.parent).period(None)[-1] == 1959


def test_one_river_that_stops_early_is_named(fished, tmp_path):
    def keep(rows):
        return (rows["date"] < fished[1]) | (rows.iloc[:, 1] != "Birch")

    folder = cut_copy(fished[0], tmp_path / "cut", keep, ["escapement"])
    notes = History(bb.scenario("two-rivers"), folder).notes_for([1960])
    assert "Birch's escapement in 1960 stops in mid-run" in " ".join(notes)


def test_weir_counts_need_no_catch_and_may_be_net_downstream(tmp_path):
    counts = "date,count\n2001-07-04,10000\n2001-07-05,3000\n2001-07-06,-4000\n2001-07-07,500\n"
    (tmp_path / "Creek weir.csv").write_text(counts)
    history = History(creek(), tmp_path)
    assert history.season(2001).entries.tolist() == [[9000, 0, 0, 500]]
    assert "each run is only its escapement" in " ".join(history.tables.notes)
