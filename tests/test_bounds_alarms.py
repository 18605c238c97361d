import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bristolbay

# Goals are 150 and bounds 100. Alder's first two runs are too small; after that it is overfished.
YEARS = {
    "Alder": {"run": [90, 90, 300, 300, 300], "escapement": [80, 80, 95, 95, 160]},
    "Birch": {"run": [90, 90, 90, 300, 300], "escapement": [70, 70, 70, 140, 140]},
}


@pytest.fixture
def annual():
    rows = pd.concat(
        pd.DataFrame(years).assign(stock=stock, year=range(2001, 2006))
        for stock, years in YEARS.items()
    )
    return rows.assign(strategy="current", rule="in-river", replicate=0, goal=150, lower=100)


def alarms(folder, annual, groups=None):
    annual.sample(frac=1, random_state=1).to_parquet(folder / "annual.parquet")
    if groups:
        (folder / "groups.toml").write_text(groups)
    return bristolbay.bounds(groups and folder / "groups.toml", study=folder)


def shares(table, **labels):
    row = table.set_index(list(labels)).sort_index().loc[[(*labels.values(),)]]
    return row[["simulated", "perfect", "false_alarm"]].to_numpy().ravel().tolist()


def test_false_alarms_agree_with_a_count_by_hand(tmp_path, annual):
    result = alarms(tmp_path, annual)
    assert shares(result.stocks, stock="Alder", event="below") == [0.8, 0.4, 0.4]
    assert shares(result.stocks, stock="Alder", event="criterion") == [0.75, 0.25, 0.5]
    assert shares(result.stocks, stock="Birch", event="criterion") == [0.5, 0.5, 0]
    assert shares(result.reductions, groups=2, cut=0.1) == [0.5, 0.25, 0.25]


def test_a_streak_does_not_run_from_one_replicate_into_the_next(tmp_path, annual):
    ends = annual.assign(run=300, escapement=np.where(annual["year"].isin([2001, 2005]), 50, 150))
    result = alarms(tmp_path, pd.concat([ends, ends.assign(replicate=1)]))
    assert shares(result.stocks, stock="Alder", event="below") == [0.4, 0, 0.4]
    assert shares(result.stocks, stock="Alder", event="criterion") == [0, 0, 0]


ONE_GROUP = """
reductions = [{ groups = 1, cut = 0.2, harvest_factor = 0.8 }]
groups.Inlet.stocks = ["Alder", "Birch"]
"""


def test_a_file_sets_the_groups_and_the_bounds(tmp_path, annual):
    both = alarms(tmp_path, annual, ONE_GROUP + "groups.Inlet.needed = 2\nbounds.Birch = 145")
    assert shares(both.groups, group="Inlet", rule="in-river") == [0.75, 0.25, 0.5]
    summed = alarms(tmp_path, annual, ONE_GROUP + "groups.Inlet.summed = true")
    assert shares(summed.stocks, stock="Inlet", event="below") == [0.6, 0.4, 0.2]


def test_a_bound_above_the_goal_is_not_blamed_on_implementation(tmp_path, annual):
    result = alarms(tmp_path, annual, ONE_GROUP + "bounds.Alder = 200")
    assert shares(result.stocks, stock="Alder", event="below") == [1, 1, 0]


def test_wrong_studies_are_refused(tmp_path, annual):
    with pytest.raises(bristolbay.InputError, match=r"has no annual\.parquet"):
        bristolbay.bounds(study=tmp_path)
    for table, message in [
        (annual.drop(columns="goal"), "has no column 'goal'"),
        (annual[annual["year"] != 2003], "exactly one row for each"),
        (annual[annual["year"] == 2003], "needs 2 years"),
        (annual.assign(lower=0), "no stock has a lower goal"),
    ]:
        with pytest.raises(bristolbay.InputError, match=message):
            alarms(tmp_path, table)
    with pytest.raises(bristolbay.InputError, match="did you mean 'Alder'"):
        alarms(tmp_path, annual, ONE_GROUP.replace("Alder", "Adler"))
    with pytest.raises(bristolbay.InputError, match="leave them out"):
        bristolbay.bounds(study=tmp_path, risk=0.1)
    (tmp_path / "annual.parquet").write_text("not a table")
    with pytest.raises(bristolbay.InputError, match="cannot be read as a Parquet table"):
        bristolbay.bounds(study=tmp_path)
    (tmp_path / "about.json").write_text(json.dumps({"format": 99}))
    with pytest.raises(bristolbay.InputError, match="upgrade"):
        bristolbay.bounds(study=tmp_path)


def test_a_real_study_gives_the_same_alarms_from_its_folder_and_in_memory(cli):
    study = bristolbay.study("two-rivers", replicates=10, years=8, workers=1)
    study.save("study")
    result = bristolbay.bounds(study=study)
    assert cli("bounds", "--study", "study", "--out", "alarms").code == 0
    saved = pd.read_csv(Path("alarms", "stocks.csv"))
    assert saved["false_alarm"].tolist() == pytest.approx(result.stocks["false_alarm"].tolist())
    years = study.annual.query("stock == 'Alder' and strategy == 'higher'")
    missed = (years["escapement"] < years["lower"]) & (years["run"] >= years["lower"])
    found = shares(result.stocks, strategy="higher", stock="Alder", event="below")
    assert found[2] == pytest.approx(missed.mean()) and missed.any()
