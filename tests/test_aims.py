"""Kings and the allocation as aims of the built-in rules, and as results."""

import numpy as np
import pytest
from fisheries import MODERN_PARTS, creek, given_fish, random_fish, start

import bristolbay as bb
from bristolbay.analysis.indicators.interests import interests

pytestmark = pytest.mark.filterwarnings("ignore:.*have no effect")

INLET = bb.scenario("two-rivers", MODERN_PARTS)
GEARS = {
    "drift": {"boats": {"Mouth": 30}, "allocation": {"Mouth": 0.6}},
    "set": {"boats": {"Mouth": 10}, "allocation": {"Mouth": 0.4}},
}


def outcome_of(settings, rule):
    bay = bb.scenario(INLET, settings)
    return start(bay, random_fish(bay, 1, 20), rule).finish()


def test_the_shortfall_by_hand():
    """With a quarter of the boats and the same hours, set nets get 25% where 40% is planned."""
    bay = creek(gears=GEARS)
    outcome = start(bay, given_fish([100, 0, 0, 0]), "closed", {0: {"Mouth": 24}}).finish()
    shortfall = interests(bay, outcome)["gears"].columns["allocation_shortfall"]
    assert shortfall[:, 0] == pytest.approx([0, 0.15, 0, 0.15])


def test_a_sweep_varies_one_share_and_says_that_the_plan_was_missed(tmp_path):
    key = "gears.set.allocation.Inlet"
    assert bb.scenario(INLET, {key: 0.45}).gears["drift"].allocation["Inlet"] == 0.55
    swept = bb.sweep(INLET, vary={key: [0.1, 0.9]}, rule="weekly", replicates=2, workers=1)
    rows = swept.summary.set_index(["indicator", "place"]).sort_index()["value"]
    shares, short = rows["gear_share", "Inlet set"], rows["allocation_shortfall", "Inlet set"]
    assert short.tolist() == pytest.approx([0, 0.9 - shares.iloc[1]])
    swept.save(tmp_path)
    assert f"Inlet set by up to {100 * short.max():.1f}" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize("share", [0.1, 0.35])
def test_the_department_reaches_an_allocation_that_the_gears_can_fish(share):
    plan = {"gears.set.allocation.Inlet": share}
    catch = outcome_of(plan, "department(allocation=15)").gear_catch
    assert np.median(catch[1] / catch[:2].sum(axis=0)) == pytest.approx(share, abs=0.02)


def test_the_department_spares_a_weak_king_run_and_not_a_strong_one():
    def spared(run):
        kings = {
            "conditions.runs.Kings": run,
            "regulations": False,
            "bycatch.Kings.timing.peak": 12,
        }
        blind, aware = (outcome_of(kings, f"department(bycatch={n})") for n in (0, 3))
        return 1 - aware.bycatch_catch.sum() / blind.bycatch_catch.sum()

    assert spared(2000) > 0.2 > 0.05 > spared(20_000)


def test_the_planners_floor_keeps_a_weak_run_off_the_end_of_its_range():
    def below(rule):
        goal = {"lower": 100_000, "target": 100_000, "upper": 200_000}
        outcome = outcome_of({"strategies.current.goals.Alder": goal}, rule)
        return np.mean(outcome.escapement[0] < outcome.lower[0])

    assert below("planner(floor=10)") < below("planner") - 0.1


def test_what_if_has_a_row_for_kings():
    season = bb.Season(bb.scenario(INLET, {"regulations": False, "management.rule": "weekly"}))
    tried = season.what_if({"close": {"Inlet": 0}, "open": {"Inlet": 24}}, days=10)
    kings = tried.query("stock == 'Kings'").set_index("plan")
    assert kings["median"]["close"] > kings["median"]["open"]
    assert kings["catch"]["close"] < kings["catch"]["open"]
    assert kings["below"]["close"] < kings["below"]["open"]


def test_a_missed_allocation_names_the_rule_that_missed_it(cli):
    rules = "--rule", "published", "--rule", "closed", "--replicates", 10, "--workers", 1
    said = " ".join(cli("compare", "modern", *rules).out.split())
    assert "plan was missed by published." in said and "missed by closed" not in said
