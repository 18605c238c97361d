"""Gears, fleets that move, several buyers, other species and the law."""

import random

import numpy as np
import pandas as pd
import pytest
from fisheries import MODERN_PARTS, always_open, creek, given_fish, random_fish, start, write_counts
from hypothesis import given, settings
from hypothesis import strategies as st

import bristolbay as bb
from bristolbay.agents.clock import Phase
from bristolbay.agents.messages import GearHarvest, IndexByStock, InRiverEstimate, TowerCount
from bristolbay.analysis.fitting.nets import fit_nets
from bristolbay.analysis.fitting.replays import Replays
from bristolbay.scenarios.config.rule_loading import load_rules
from bristolbay.scenarios.play.campaign import campaign_game, next_year
from bristolbay.scenarios.play.game import Campaign, Game, Terms
from bristolbay.scenarios.play.saved_game import read_game, save_game
from bristolbay.scenarios.real.history import History
from bristolbay.scenarios.record import record_of
from bristolbay.scenarios.season import set_season
from bristolbay.world.layout import layout_of
from bristolbay.world.regulations import Periods

SECOND_BUYER = {
    "processors.Cannery.share": 2,
    "processors.Shed": {
        "districts": [],
        "share": 1,
        "lines": {"fillet": 0, "headed_and_gutted": 1, "canned": 0, "pounds_a_day": [1, 9000, 1]},
        "tenders": {"count": 0},
    },
    "fleets.locals": {"gear": "drift", "share": 0.5, "rule": "stay"},
    "management": {"rule": "department", "notice_days": 1},
}
INLET = bb.scenario("two-rivers", MODERN_PARTS | SECOND_BUYER)
TWO_GEARS = {"drift": {"boats": {"Mouth": 30}}, "set": {"boats": {"Mouth": 10}}}
seeds = st.integers(0, 10_000)


def erratic(view):
    """Any hours at all, but the same whenever it is asked."""
    lot = random.Random(view.day * 1000 + view.stocks["Alder"].forecast)
    pick = lambda: lot.choice([0, 24, lot.uniform(0, 24)])  # noqa: E731
    return {area.name: {gear: pick() for gear in view.gears} for area in view.areas}


def restless(view):
    lot = random.Random(view.day + view.forecast["Inlet"])
    return {district: lot.choice([0, lot.random()]) for district in view.boats}


ERRATIC = {"manager": erratic, "drift fleet": restless}


def test_two_gears_by_hand():
    """Drift has 3/4 of the boats, and its 12 hours do 0.5 / (0.4 + 0.6 x 0.5) of a day's work."""
    hours = {0: {"Mouth": {"drift": 12, "set": 24}}}
    outcome = start(creek(gears=TWO_GEARS), given_fish([100, 0, 0, 0]), "closed", hours).finish()
    drift, set_nets = 0.75 * 5 / 7, 0.25
    caught = 100 * (1 - 0.5 ** (drift + set_nets))
    shares = np.array([drift, set_nets]) / (drift + set_nets)
    assert outcome.gear_catch[:, 0] == pytest.approx(caught * shares)
    assert outcome.gear_catch_per_permit[:, 0] == pytest.approx(caught * shares / [30, 10])
    assert outcome.gear_closed[:, 0].tolist() == [3 * 30, 3 * 10]


def test_hours_by_area_alone_are_for_both_gears():
    fish = given_fish([100, 50, 0, 0])
    plain, geared = (start(creek(gears=g), fish, always_open).finish() for g in ({}, TWO_GEARS))
    assert geared.escapement == pytest.approx(plain.escapement)
    season = bb.Season(INLET)
    for wrong, cause in (
        ({"Inlet": {"seine": 3}}, "unknown gear 'seine'"),
        ({"Inlet": 3, "Inlet drift": 4}, "Inlet drift is given 2 times"),
        ({"Inlet": {"set": 30}}, "hours for Inlet set must be"),
    ):
        with pytest.raises(bb.InputError, match=cause):
            season.step(wrong)


def test_more_boats_mostly_share_the_same_fish():
    def catch_at_cape(share):
        rules = {"manager": always_open, "fleet": lambda view: {"Cape": share, "Inlet": 1 - share}}
        free = bb.scenario(INLET, {"regulations": False, "errors.processing_limits": False})
        return bb.season(free, rule=rules).gears["catch"][4:].sum()

    assert 1 < catch_at_cape(2 / 3) / catch_at_cape(1 / 3) < 1.1


def test_one_buyer_can_be_on_limits_while_the_other_is_not():
    small = {"lines": {"fillet": 0, "headed_and_gutted": 1, "canned": 0, "pounds_a_day": [1, 5, 1]}}
    buyers = {"Plant": {"share": 3}, "Shed": {"share": 1, "tenders": {"count": 0}, **small}}
    bay = start(creek(processors=buyers), given_fish([80, 0, 0, 0]), "closed", {0: {"Mouth": 24}})
    outcome = bay.finish()  # Of 40 fish, the shed's boats offer 10 and it takes 5.
    assert outcome.processor_pounds[:, 0] == pytest.approx([30, 5])
    assert outcome.processor_days_on_limits[:, 0].tolist() == [0, 1]
    assert outcome.escapement.item() == pytest.approx(45)


def test_kings_die_at_their_vulnerability_and_stay_out_of_the_totals():
    kings = INLET.bycatch["Kings"]
    timing = {"peak": kings.timing.peak, "spread": kings.timing.spread, "peak_sd": 0}
    same = {"stocks.Alder.timing": timing, "bycatch.Kings.timing.peak_sd": 0, "regulations": False}
    same |= {"arrivals.spread_sd": 0, "errors": {"daily_pulses": False, "processing_limits": False}}
    steady = bb.scenario(INLET, same | {"errors.catchability": False, "fleets": {"drift": False}})
    steady = bb.scenario(steady, {"management.notice_days": 0})
    season = bb.season(steady, rule="weekly(days=7)")
    (alder, _), (king,) = (t.eval("escapement / run") for t in (season.summary, season.bycatch))
    assert king == pytest.approx(alder**0.5)
    without = bb.season(bb.scenario(steady, {"bycatch.Kings": False}), rule="weekly(days=7)")
    pd.testing.assert_frame_equal(season.summary, without.summary)
    extra = season.gears["income"][:2].sum() - without.gears["income"][:2].sum()
    assert extra == pytest.approx(season.bycatch["catch"].item() * 12 * 2)


def test_kings_breed_by_their_own_curve():
    exact = bb.scenario(INLET, {"bycatch.Kings.ricker.sigma": 0})
    kings = bb.study(exact, strategy="current", replicates=1, years=4, workers=1).bycatch
    spawners = kings["escapement"][:2].to_numpy()
    assert kings["run"][2:].tolist() == pytest.approx(
        spawners * np.exp(1.2 * (1 - spawners / 6000))
    )


@settings(max_examples=6)
@given(seeds)
def test_boats_fish_and_pounds_are_conserved(seed):
    bay = start(INLET, random_fish(INLET, seed, 2), ERRATIC)
    outcome = bay.finish()
    for day in record_of(bay).messages(GearHarvest):
        assert min(day.boats.min(), day.on_the_way.min()) >= 0
        assert (day.boats + day.on_the_way).sum(axis=0) == pytest.approx(np.outer([90, 30], [1, 1]))
        assert day.boats[:, 1, 0].tolist() == [20, 10]
        assert not day.fish[(day.boats == 0) | (day.hours == 0)].any()
    kings = bay.nature.bycatch_entries.sum(axis=1)
    assert outcome.bycatch_catch + outcome.bycatch_escapement == pytest.approx(kings)
    assert outcome.catch + outcome.escapement == pytest.approx(outcome.run)
    caught, gears = outcome.catch.sum(axis=0), outcome.gear_catch
    assert gears.reshape(2, 2, -1).sum(axis=1) == pytest.approx(outcome.district_catch)
    assert outcome.fleet_catch.sum(axis=0) == pytest.approx(gears[::2].sum(axis=0))
    for pounds in (outcome.processor_pounds, outcome.pack):
        assert pounds.sum(axis=0) == pytest.approx(5 * caught)
    paid = outcome.ex_vessel + 24 * outcome.bycatch_catch[0]
    assert outcome.gear_income.sum(axis=0) == pytest.approx(paid)
    assert outcome.processor_wholesale.sum(axis=0) == pytest.approx(outcome.wholesale.sum(0))


@pytest.mark.parametrize(("until", "lost"), [("08-25", 2), ("08-10", 0)])
def test_a_boat_that_transfers_fishes_nowhere_for_two_days(until, lost):
    law = {"until": until, "waived_at_midpoint": False}
    everyone = bb.scenario(INLET, {"regulations.transfers": law, "fleets.locals": False})
    rules = {"manager": always_open, "fleet": lambda v: {"Inlet" if v.day < 15 else "Cape": 1}}
    season = bb.season(everyone, rule=rules)
    drift = season.fleet.query("gear == 'drift'").pivot(index="date", columns="district")
    days = [(90, 0)] * 15 + [(0, 0)] * lost + [(0, 90)] * (23 - lost)
    assert drift["boats"][["Inlet", "Cape"]].to_numpy() == pytest.approx(np.array(days))
    assert (drift["catch"].sum(axis=1)[13:20] == 0).sum() == lost
    assert season.gears["days_in_transit"][0] == pytest.approx(lost)


def test_the_wait_is_waived_once_a_district_has_counted_its_midpoint():
    waits = {}

    def watching(view):
        stock = view.bay.stocks["Alder"]
        waits[view.day] = (stock.count >= 140_000, view.wait_days["Inlet"])
        return {}

    bb.season(INLET, rule={"manager": "closed", "drift fleet": watching})
    assert {waits[day] for day in range(25)} == {(False, 2), (True, 0)}


def test_hours_go_to_the_nearest_that_periods_can_make():
    asked = np.array([0, 2, 2.5, 6, 8, 8.5, 14, 19, 20, 24])
    assert Periods(shortest=4.5, longest=7.5).nearest(asked).tolist() == [
        *(0, 0, 4.5, 6, 7.5, 9, 14, 15, 24, 24)
    ]


def test_the_view_says_what_is_allowed_and_the_record_why_hours_changed():
    season = bb.Season(INLET)
    inlet = season.view("Inlet").areas[0]
    assert (inlet.may_open, inlet.allowed_hours) == (False, 0)
    assert inlet.closed_by == (
        "plan: closed while the sockeye projected upriver at Alder are below "
        f"{0.3 * inlet.stocks[0].forecast:,.0f} (now 0); it lifts on 8 Aug at the latest",
    )
    season.step({"Inlet": {"drift": 0, "set": 9}, "Alder Mouth": 0, "Cape": {"drift": 3, "set": 3}})
    assert season.view("Cape").areas[0].hours_announced == (4,)
    assert season.rulings.iloc[:, 2:].to_numpy().tolist() == [
        ["plan", "Inlet set 9 h became 0 h: closed before 8 Aug, unless enough fish pass Alder"],
        ["fishing periods", "Cape drift 3 h became 4 h: the nearest that lawful periods make"],
    ]


def test_special_areas_can_be_triggered_in_any_scenario():
    def days_open(settings):
        season = bb.season(bb.scenario("realistic", settings), rule="bayesian")
        return len(season.openings.query("area == 'Naknek SHA' and hours > 0"))

    assert days_open({"regulations.special_areas": True}) < days_open({}) - 5


def test_the_default_manager_steers_the_gears_toward_the_plan():
    def set_share(allocation):
        plan = {
            "gears.drift.allocation.Inlet": 1 - allocation,
            "gears.set.allocation.Inlet": allocation,
        }
        return bb.season(bb.scenario(INLET, plan)).gears["share"][3]

    assert set_share(0.1) + 0.03 < set_share(0.4)


@settings(max_examples=4)
@given(seeds, st.integers(8, 30))
def test_nobody_knows_the_future(seed, today):
    daily = bb.scenario(INLET, {"management.assessor": "daily"})
    nature = random_fish(daily, seed)
    other = nature.map(np.copy)
    for name in ("entries", "catchability", "river_test_error", "catch_error", "bycatch_entries"):
        getattr(other, name)[:, today:] *= 2
    other.index[today:] *= 3
    other.index_by_stock[:, (today - 1) // 2 :] *= 3
    seen = []
    for each in (nature, other):
        bay = start(daily, each)
        bay.clock.run_to(today, Phase.FISH)
        seats = bay.seats.values()
        views = [s.role.observation(s.reader.knowledge(today), s.place, None) for s in seats]
        seen.append([[v.as_dict() for v in views], [s.decisions[today].allowed for s in seats]])
    np.testing.assert_equal(*seen)


@pytest.mark.processes
def test_results_ignore_the_batch_the_workers_and_the_agents_order():
    nature = random_fish(INLET, 3, 60)
    together = start(INLET, nature).finish()
    alone = start(INLET, nature.map(lambda a: a[..., 7:8]), shuffle=random.Random(1).shuffle)
    np.testing.assert_equal(alone.finish().as_dict(), together.map(lambda a: a[..., 7:8]).as_dict())
    one, two = (bb.study(INLET, replicates=600, years=1, workers=n) for n in (1, 2))
    for name in ("gears", "processors", "bycatch"):
        pd.testing.assert_frame_equal(getattr(one, name), getattr(two, name))


def test_test_fisheries_measure_the_truth_with_their_stated_errors():
    exact = bb.scenario(INLET, {"test_fishery": {"daily_sd": 0, "seasonal_sd": 0}})
    bay = start(exact, random_fish(exact, 1, 400), "closed")
    bay.finish()
    entries, news = bay.nature.entries, bay.public.news
    swimming = entries[0, 12:14].sum(axis=0)  # Three days in the district, and two in the river.
    error = np.log(news.all(InRiverEstimate, "Alder")[15].fish / swimming)
    assert (error.std(), np.exp(error).mean()) == pytest.approx((0.5, 1), rel=0.1)
    points, passing = news.all(IndexByStock)[5].points, entries[:, 17:19].sum(axis=1)
    assert points.sum(axis=0) * 1000 == pytest.approx(passing.sum(axis=0))
    share = passing[0] / passing.sum(axis=0)
    z = (points[0] / points.sum(axis=0) - share) / np.sqrt(share * (1 - share) / 100)
    assert z.std() == pytest.approx(1, rel=0.15)


def test_a_tower_that_is_out_repeats_its_last_count():
    out = creek(conditions={"towers_out": {"Creek": {"first_day": "07-04", "days": 2}}})
    bay = start(out, given_fish([10, 20, 30, 40]), "closed")
    assert bay.finish().escapement.item() == 100
    counts = [(c.fish.item(), c.tower_out) for c in bay.public.news.all(TowerCount, "Creek")]
    assert counts == [(10, False), (10, True), (10, True), (40, False)]


@pytest.fixture
def counts(tmp_path):
    write_counts(folder := tmp_path / "counts", INLET, [2018, 2019])
    rows = [f"{y}-08-{d},Inlet,{d % 3 * 1.5},{d % 5}" for y in (2018, 2019) for d in range(10, 21)]
    (folder / "hours.csv").write_text("\n".join(["date,district,drift_hours,set_hours", *rows]))
    (folder / "forecasts.csv").write_text("stock,year,forecast\nAlder,2019,123456\n")
    (folder / "goals.csv").write_text("stock,year,lower,upper\nAlder,2019,200000,300000\n")
    return folder


def test_as_fished_replays_the_real_hours_forecasts_and_goals(counts, tmp_path):
    real = {"management.real_forecasts": True, "strategies.current.real_goals": True}
    season = bb.season(today := bb.scenario(INLET, real), counts=counts, rule="as-fished")
    hours = season.fleet.pivot(index="date", columns=["district", "gear"], values="hours")
    table = hours["2019-08-10":"2019-08-20"]
    assert table["Inlet"].to_numpy().tolist() == [[d % 3 * 1.5, d % 5] for d in range(10, 21)]
    landed = pd.read_csv(counts / "daily_catch.csv", parse_dates=["date"], index_col="date")
    later = landed.query("district == 'Inlet'")["catch"]["2019-08-21":]
    assert hours["Inlet", "drift"][later.index].tolist() == (24 * (later > 0)).tolist()
    alder = season.view("Inlet").stocks["Alder"]
    assert (alder.forecast, alder.lower, alder.goal, alder.upper) == (123456, 2e5, 2.5e5, 3e5)

    rules = load_rules(today, "as-fished")
    setup = set_season(today, "current", 1, None, counts, None, [rules])
    (game := Game(setup, rules, Terms(districts=("Inlet",), rule="as-fished"))).stepper.finish()
    save_game(game, tmp_path / "game.json")
    again = read_game(tmp_path / "game.json").resume().bay.finish().escapement[:, 0]
    assert again.tolist() == season.summary["escapement"].tolist()


def test_as_fished_needs_real_hours(counts):
    with pytest.raises(bb.InputError, match="needs their counts"):
        bb.season(INLET, rule="as-fished")
    header, *rows = (counts / "hours.csv").read_text().splitlines()
    (counts / "hours.csv").write_text("\n".join([header, *(r for r in rows if "2019-" not in r)]))
    with pytest.raises(bb.InputError, match=r"for 2019.*choose among 2018, with --period"):
        bb.season(INLET, rule="as-fished", counts=counts)
    (counts / "hours.csv").unlink()
    with pytest.raises(bb.InputError, match=r"has no hours for 2019, which as-fished replays$"):
        bb.season(INLET, rule="as-fished", counts=counts)


def test_validation_finds_the_efficiency_that_made_the_counts(tmp_path):
    plain = {"management.rule": "weekly(days=7, hours=12)", "regulations": False}
    quiet = {"errors": dict.fromkeys(["catchability", "processing_limits", "count_error"], False)}
    truth = bb.scenario(INLET, plain | quiet | {"fleets": {"drift": False, "locals": False}})
    write_counts(folder := tmp_path / "counts", truth, years := [2018, 2019])
    days = [truth.season.date(day, year) for year in years for day in range(1, 38)]
    rows = [f"{date},{district},12,12" for date in days for district in truth.districts]
    (folder / "hours.csv").write_text("\n".join(["date,district,drift_hours,set_hours", *rows]))
    wrong = bb.scenario(
        truth, {"gears.drift.efficiency.Inlet": 0.3, "gears.set.efficiency.Inlet": 0.1}
    )
    found = fit_nets(wrong, Replays(History(wrong, folder), years, 1, 1))
    # It fits the area's rate, so the efficiency is that which would do as much at the true rate.
    mortality = np.log1p(-layout_of(found).full_day_rates[0, 0])
    assert mortality / np.log1p(-truth.areas["Inlet"].rates["Alder"]) == pytest.approx(
        1.05, rel=0.05
    )
    errors = []
    for each in (truth, wrong):
        checks = bb.validate(each, counts=folder, part="modern", quick=True).checks
        errors.append(float(checks["ours"][checks["claim"].str.contains("mean log error")].item()))
    assert errors[0] < 0.05 < 0.2 < errors[1]


def test_a_campaign_carries_the_kings_forward():
    exact = bb.scenario(INLET, {"bycatch.Kings.ricker.sigma": 0})
    game = campaign_game(
        exact, "current", 1, load_rules(exact), Terms(districts=("Inlet",)), Campaign(3)
    )
    spawners = game.stepper.finish().bycatch_escapement.item()
    (second := next_year(game)).stepper.finish()
    run = next_year(second).stepper.finish().bycatch_run.item()
    assert run == pytest.approx(spawners * np.exp(1.2 * (1 - spawners / 6000)))


def test_explain_counts_the_law_and_the_fleets_movement():
    few = bb.scenario(
        INLET, {f"errors.{s}": False for s in ("late_news", "count_error", "run_size")}
    )
    off = ("run_timing", "daily_pulses", "catchability", "mixed_stocks", "whole_day_openings")
    few = bb.scenario(few, {f"errors.{source}": False for source in off})
    shares = bb.explain(few, replicates=20, years=0, workers=1).attribution.query(
        "stock == 'Alder'"
    )
    shares = shares.set_index("cause")["miss"]
    assert shares["regulations"] != 0 != shares["fleet_movement"]
    assert shares.drop("total").sum() == pytest.approx(shares["total"])


@pytest.mark.parametrize(
    ("command", "files"),
    [
        ("season weak-kings", "fleet.csv rulings.csv gears.csv processors.csv bycatch.csv"),
        (
            "study modern --replicates 2 --years 2",
            "gears.parquet processors.parquet bycatch.parquet",
        ),
        ("compare lost-tower --rule department --rule fleet=stay --replicates 4", "summary.csv"),
        ("sweep modern --vary regulations.transfers.wait_days=0,2 --replicates 4", "summary.csv"),
        (
            "tune modern --vary aim=1:2 --evaluations 6 --replicates 2 "
            "--minimise bycatch_catch[Nushagak~kings]",
            "search.csv",
        ),
    ],
)
def test_the_commands_work_on_the_preset(command, files, cli, tmp_path):
    ran = cli(*(word.replace("~", " ") for word in command.split()), "--out", "out")
    assert ran.code == 0, ran.err
    assert "no effect" not in ran.out
    assert set(files.split()) <= {path.name for path in (tmp_path / "out").iterdir()}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"gears.set.allocation.Inlet": 0.5, "gears.drift.allocation.Inlet": 0.8},
            "allocations add up to 1.3",
        ),
        ({"gears.set.allocation.Inlet": "most"}, "set.allocation.Inlet: must be a number"),
        ({"gears.set.allocation.Inlet": 40}, "set.allocation: must be at most 1"),
        ({"gears.set.boats.Inlt": 5}, "did you mean 'Inlet'"),
        ({"fleets.drift.gear": "seine"}, "unknown gear"),
        ({"fleets.drift.rule": "my.py:f"}, "cannot run code"),
        ({"regulations.triggers.Inlet": {}}, "unknown special area"),
        ({"regulations.schedules.Inlet.weekdays": ["Monday"]}, "did you mean 'Mon'"),
        ({"bycatch.Kings.caught_with": "Kings"}, "unknown stock"),
        ({"conditions.towers_out.Alder": {"first_day": "01-01", "days": 2}}, "outside the season"),
    ],
)
def test_a_wrong_setting_is_named(changes, message):
    with pytest.raises(bb.InputError, match=message):
        bb.scenario(INLET, changes)
