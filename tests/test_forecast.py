"""Following a real season: the estimate, its gaps, its plans and its hindcasts."""

import functools
import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from attrs import evolve
from fisheries import creek, random_fish, write_counts
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import norm

import bristolbay as bb
from bristolbay.agents.bay import Bay
from bristolbay.agents.estimation.reconstruction import reconstruct
from bristolbay.agents.estimation.run_size import estimate_from_messages
from bristolbay.agents.messages import GoalRevision
from bristolbay.analysis.forecast.caveats import warnings_of
from bristolbay.analysis.forecast.doubts import doubts_about
from bristolbay.analysis.forecast.hindcast import LEVELS, ranked_score
from bristolbay.analysis.forecast.plans import parse_plan
from bristolbay.analysis.game.judgement import benchmarks
from bristolbay.scenarios.config.rule_loading import load_rules
from bristolbay.scenarios.config.scenario import full_strategy
from bristolbay.scenarios.futures.plans import Plan
from bristolbay.scenarios.futures.what_if import what_if
from bristolbay.scenarios.play.saved_game import game_in, game_text, read_game
from bristolbay.scenarios.play.specification import Specification
from bristolbay.scenarios.real.to_date import parse_date, read_to_date
from bristolbay.scenarios.stepper import Stepper
from bristolbay.world.layout import layout_of

EXAMPLE = Path(__file__).parent.parent / "examples" / "counts"
RIVERS = bb.scenario("two-rivers")
MODERN = bb.scenario("modern")
GAME = Path(__file__).parent / "fixtures" / "game-format-3.json"
AS_OF = "2023-08-18"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(EXAMPLE, tmp_path / "counts")


def edit(folder, name, change):
    path = folder / f"{name}.csv"
    change(pd.read_csv(path)).to_csv(path, index=False)


def to_date(folder, as_of=AS_OF, scenario=RIVERS):
    archive, date = read_to_date(scenario, folder, as_of, None)
    return archive.to_date(date)


@functools.cache
def example(as_of=AS_OF):
    return to_date(EXAMPLE, as_of)


def width(season):
    lower, upper = season.estimate.run(np.array([-1.28, 1.28]))[0]
    return upper / lower


@pytest.fixture(scope="module")
def usual():
    return bb.forecast(RIVERS, counts=EXAMPLE, as_of=AS_OF, days=30)


def test_where_every_season_has_one_shape_the_run_is_the_count_over_its_share(tmp_path):
    """Shifts of a few days hardly change the share of a run that comes evenly for 200 days."""
    season = {"first_day": "03-01", "days": 200, "core_from": "03-01", "core_to": "09-01"}
    sizes = dict(zip(range(2001, 2021), [8000, 3000, 20_000, 5000] * 5, strict=True)) | {2021: 9000}
    rows = [
        f"{date.date()},Creek,{fish}"
        for year, fish in sizes.items()
        for date in pd.date_range(f"{year}-03-01", periods=200)
    ]
    (tmp_path / "escapement.csv").write_text("\n".join(["date,river,escapement", *rows]))
    archive, date = read_to_date(creek(season=season), tmp_path, "2021-06-08", {"seasons": "all"})
    estimate = archive.to_date(date).estimate
    assert estimate.seen[0, 0] == 100 * 9000
    assert estimate.run()[0, 0] == pytest.approx(200 * 9000, rel=0.01)


def test_the_parts_add_up(usual):
    bay = usual.forecast.set_index("place").loc["all"]
    tables = [pd.read_csv(EXAMPLE / f"daily_{name}.csv") for name in ("catch", "escapement")]
    seen = sum(t.query("'2023' < date <= @AS_OF").iloc[:, -1].sum() for t in tables)
    assert seen == bay["seen"] < bay["lower"] < bay["median"] < bay["upper"]
    assert usual.stocks["median"].sum() == pytest.approx(bay["median"], abs=2)
    moved = usual.sources.query("place == 'all'")["moved"].sum()
    assert bay["preseason"] + moved == bay["median"]
    assert usual.by_day.query("place == 'all'")["median"].iloc[-1] == bay["median"]
    assert_allclose(usual.plans[["below", "within", "above"]].sum(axis=1), 1)


def test_each_day_of_the_chart_is_the_estimate_that_was_made_on_it(usual):
    then = usual.by_day.set_index(["date", "place"])["median"][pd.Timestamp("2023-08-12"), "all"]
    assert then == to_date(EXAMPLE, "2023-08-12").estimate.run()[0, 0].round()


OVERSTATED = pytest.mark.xfail(
    strict=True,
    reason="Three days' delay is read as five. The timing is the day on which half of the "
    "estimated run was in, and on 30 August the moved run of 754k is still put at 900k.",
)


@pytest.fixture(scope="module")
def as_it_was_and_moved(tmp_path_factory):
    def moved(rows):
        later = (pd.to_datetime(rows["date"]) + pd.Timedelta(days=3)).astype(str)
        return rows.assign(date=rows["date"].mask(rows["date"] > "2023", later))

    folder = shutil.copytree(EXAMPLE, tmp_path_factory.mktemp("moved") / "counts")
    for name in ("daily_escapement", "daily_catch", "test_fishery_index"):
        edit(folder, name, moved)
    return [read_to_date(RIVERS, each, "2023-09-05", None)[0] for each in (EXAMPLE, folder)]


@pytest.mark.parametrize(
    "as_of", ["2023-08-16", pytest.param("2023-08-30", marks=OVERSTATED), "2023-09-05"]
)
def test_a_season_that_is_moved_later_seems_later(as_it_was_and_moved, as_of):
    seasons = (archive.to_date(parse_date(as_of)) for archive in as_it_was_and_moved)
    was, now = (season.days_late(np.zeros(1))[0, 0] for season in seasons)
    assert 1 < now - was <= 4


def test_no_row_after_the_date_is_read(folder, monkeypatch):
    monkeypatch.setattr("bristolbay.analysis.forecast.track_record.YEARS", 1)
    years, dates = range(2013, 2025), ["2023-08-10", AS_OF, "2023-08-19", "2024-08-10"]
    for name, header, rows in [
        ("runs", "stock,year,run", [f"{s},{y},{y}00" for s in RIVERS.stocks for y in years]),
        ("goals", "stock,year,lower,upper", ["Alder,2013,90000,150000", "Alder,2024,1e6,2e6"]),
        ("hours", "date,district,hours", [f"{date},Inlet,12" for date in dates]),
        ("permits", "date,district,permits", [f"{date},Inlet,40" for date in dates[2:]]),
        ("in_river", "date,river,estimate", [f"{date},Birch,9000" for date in dates]),
    ]:
        (folder / f"{name}.csv").write_text("\n".join([header, *rows]))

    def everything():
        result = bb.forecast(RIVERS, counts=folder, as_of=AS_OF, plans=[6])
        files = result._files().values()
        return [each if isinstance(each, str) else each.to_csv() for each in files], result.notes

    def later(rows):
        if "date" in rows:
            return rows["date"] > AS_OF
        return rows["year"] >= (2023 if "run" in rows else 2024)

    def spoiled(rows):
        last = rows.columns[-1]
        return rows.assign(**{last: rows[last].astype(object).mask(later(rows), "-7x")})

    before = everything()
    for change in (spoiled, lambda rows: rows[~later(rows)]):
        for path in folder.iterdir():
            edit(folder, path.stem, change)
        assert everything() == before


MISSING = {  # The file, the rows that it loses, and what the report says of them.
    "five counts": (
        "daily_escapement",
        "river == 'Alder' and '2023-08-17' < date < '2023-08-23'",
        "18–22 Aug",
    ),
    "a tower": (
        "daily_escapement",
        "river == 'Alder' and '2023' < date",
        "Alder's count on 1–23 Aug",
    ),
    "six catches": ("daily_catch", "'2023-08-17' < date", "Inlet's catch on 18–23 Aug"),
    "the forecast": ("forecasts", "year == 2023", "no preseason forecast for Alder and Birch"),
    "the index": ("test_fishery_index", "'2023' < date", "no test-fishery index"),
    "late indices": (
        "test_fishery_index",
        "'2023-08-19' < date",
        "index is missing on 20 Aug, 21 Aug",
    ),
}
NARROWER = pytest.mark.xfail(
    strict=True,
    reason="The stand-in is half of 2023's forecast, so a quarter fewer fish seem to be to come. "
    "They are less certain, but the whole run's range is narrower: 1.42-fold against 1.46.",
)


@pytest.fixture(scope="module")
def whole():
    return example("2023-08-23")


@pytest.fixture(scope="module")
def lacking(tmp_path_factory):
    @functools.cache
    def lacking(missing):
        name, lost, _ = MISSING[missing]
        folder = shutil.copytree(EXAMPLE, tmp_path_factory.mktemp("lacking") / "counts")
        edit(folder, name, lambda rows: rows.query(f"not ({lost})"))
        return to_date(folder, "2023-08-23")

    return lacking


@pytest.mark.parametrize("missing", MISSING)
def test_what_is_missing_is_named(whole, lacking, missing):
    assert MISSING[missing][2] in " ".join(warnings_of(lacking(missing)))
    assert not warnings_of(whole)


@pytest.mark.parametrize(
    "missing",
    [pytest.param(each, marks=NARROWER if each == "the forecast" else ()) for each in MISSING],
)
def test_what_is_missing_widens_the_range(whole, lacking, missing):
    assert width(lacking(missing)) > width(whole)


def test_without_a_forecast_the_fish_to_come_are_less_certain(whole, lacking):
    assert lacking("the forecast").estimate.rest.spread[0] > whole.estimate.rest.spread[0]


def test_hours_say_whether_a_day_without_a_catch_was_closed(folder):
    edit(folder, "daily_catch", lambda rows: rows.query("date != @AS_OF"))
    assert "Inlet's catch on 18 Aug" in warnings_of(to_date(folder))[0]
    for hours, is_known in ((0, True), (12, False)):
        (folder / "hours.csv").write_text(f"date,district,hours\n{AS_OF},Inlet,{hours}\n")
        assert to_date(folder).gaps[0][0, -1] == is_known


def test_an_in_river_estimate_moves_the_fish_thought_to_be_in_the_river(folder):
    def in_birch(estimate):
        (folder / "in_river.csv").write_text(f"date,river,estimate\n{AS_OF},Birch,{estimate}\n")
        return to_date(folder).estimate.uncounted.at(0)[1, 0]

    without = example().estimate.uncounted.at(0)[1, 0]
    assert without / 5 < in_birch(without / 5) < without < in_birch(5 * without) < 5 * without


def test_a_first_season_leans_on_the_scenario_and_says_so(folder):
    for name in ("daily_escapement", "daily_catch", "test_fishery_index"):
        edit(folder, name, lambda rows: rows.query("date > '2023'"))
    season = to_date(folder)
    assert "0 whole earlier seasons" in warnings_of(season)[0]
    assert season.estimate.run()[0, 0] == pytest.approx(example().estimate.run()[0, 0], 0.3)


def test_without_a_catch_the_forecast_is_scaled_to_the_escapement(folder):
    (folder / "daily_catch.csv").unlink()
    counted = pd.read_csv(folder / "daily_escapement.csv").query("date < '2023'")["escapement"]
    forecast = pd.read_csv(folder / "forecasts.csv").query("year < 2023")["forecast"]
    season = to_date(folder, "2023-08-01")
    share = season.estimate.run()[0, 0] / season.estimate.preseason[0, 0]
    assert share == pytest.approx(counted.sum() / forecast.sum(), rel=0.2)
    assert "has no catch" in warnings_of(season)[0]


def test_without_a_catch_the_chances_are_those_of_the_count(folder):
    """The goal's upper end is put at the estimate's median, so the count is as often above it."""
    (folder / "daily_catch.csv").unlink()
    lower, median, upper = to_date(folder).estimate.run(np.array([-1.28, 0, 1.28]))[-2]
    (folder / "goals.csv").write_text(f"stock,year,lower,upper\nAlder,2013,1000,{median:.0f}\n")
    result = bb.forecast(RIVERS, counts=folder, as_of=AS_OF, plans=[24])
    (alder,) = result.plans.query("stock == 'Alder'").itertuples()
    assert (alder.catch, alder.below) == (0, 0)
    assert alder.above == pytest.approx(0.5, abs=0.1)
    assert (alder.lower, alder.upper) == pytest.approx((lower, upper), rel=0.1)


def times(rows, factor, days=slice(None)):
    def slip(daily):
        daily[rows, days] *= factor

    return slip


def as_running_totals(daily):
    daily[:-1, -1] = np.nansum(daily[:-1], axis=1)


@pytest.mark.parametrize(
    ("slip", "doubt"),
    [
        (times(slice(3), 0.001), "Check the units: Inlet's catch is"),
        (times(2, 0.001), "Check the units: Birch's count is"),
        (times(0, 1000), "Check the units: Inlet's catch is"),
        (times(0, 5.7), "not pounds"),
        (times(1, 10, -1), "Check for a slip: Alder's count on 23 Aug"),
        (times(3, 10), "Check the units: the test-fishery index is"),
        (as_running_totals, "running totals: every count of 23 Aug"),
    ],
)
def test_a_slip_is_doubted_by_name(whole, slip, doubt):
    """The rows are Inlet's catch, Alder's and Birch's counts, and the index."""
    slip(daily := whole.daily.copy())
    assert doubt in " ".join(doubts_about(evolve(whole, daily=daily)))


def test_clean_days_are_seldom_doubted():
    archive, _ = read_to_date(RIVERS, EXAMPLE, "2024-12-01", None)
    seasons = [archive.season(year, 40) for year in range(2017, 2025)]
    days = [season.earlier(day) for season in seasons for day in range(1, 40, 3)]
    assert np.mean([bool(doubts_about(each)) for each in days]) <= 0.02


def test_a_doubt_comes_before_the_headline(folder):
    def in_thousands(rows):
        fish = rows["escapement"]
        return rows.assign(escapement=fish.mask(rows["date"] > "2023", fish // 1000))

    edit(folder, "daily_escapement", in_thousands)
    result = bb.forecast(RIVERS, counts=folder, as_of=AS_OF, plans=[0])
    page = result._report().html({})
    assert page.index("Check the units") < page.index("The run is about")
    assert result.notes[0].startswith("Check the units")


@pytest.fixture(scope="module")
def bay(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bay") / "counts"
    write_counts(folder, bb.scenario("realistic"), range(2020, 2025))
    return folder


@pytest.fixture
def bay_folder(bay, tmp_path):
    return shutil.copytree(bay, tmp_path / "bay")


@pytest.mark.parametrize(
    "table",
    [
        "stock,year,forecast\nNushagak District,2024,12500000",
        "district,year,forecast\nNushagak,2024,12500000",
        "year,Nushagak District,Egegik\n2024,12500000,8000000",
        "stock,year,forecast\nNushagak District,2024,12500000\nNushagak River,2024,3000000",
        "stock,year,forecast\nNushagak District,2024,12500000\nWood,2024,7000000",
    ],
)
def test_a_districts_forecast_is_not_taken_as_its_rivers(bay_folder, table):
    (bay_folder / "forecasts.csv").write_text(table)
    season = to_date(bay_folder, "2024-06-30", MODERN)
    assert season.estimate.preseason[1, 0] == pytest.approx(12_500_000)
    assert not any("forecast" in doubt for doubt in doubts_about(season))


def test_a_forecast_that_may_be_the_districts_is_doubted(bay_folder):
    (bay_folder / "forecasts.csv").write_text("stock,year,forecast\nNushagak,2024,12500000")
    assert "“Nushagak District”" in doubts_about(to_date(bay_folder, "2024-06-30", MODERN))[-1]


def test_more_fish_in_one_river_are_more_in_its_district_and_the_bay_and_nowhere_else(bay):
    season = to_date(bay, "2024-07-01", MODERN)

    def with_kvichak(fish):
        in_river = season.in_river.copy()
        in_river[3, -1] = fish
        return evolve(season, in_river=in_river)

    few, many = with_kvichak(50_000).estimate, with_kvichak(3_000_000).estimate
    found = (many.uncounted.at(0) - few.uncounted.at(0))[3, 0]
    assert 0 < found < 2_950_000
    holds_kvichak = np.isin(np.arange(13), [0, 2, 8])
    assert_allclose((many.run() - few.run())[:, 0], found * holds_kvichak, atol=1)
    on_the_chart = with_kvichak(3_000_000).earlier(season.day).estimate
    assert on_the_chart.run()[0, 0] == many.run()[0, 0]


def test_the_kings_that_were_counted_are_in_the_plans(bay_folder):
    """Twenty days of 7,000 are already above the goal of 55,000 to 120,000."""
    with (bay_folder / "daily_escapement.csv").open("a") as file:
        file.writelines(f"2024-06-{day},Nushagak kings,7000\n" for day in range(11, 31))
    result = bb.forecast(MODERN, counts=bay_folder, as_of="2024-06-30", plans=[0])
    kings = result.plans.query("stock == 'Nushagak kings'").set_index("plan")
    assert (kings["lower"] > 140_000).all() and (kings["above"] == 1).all()
    assert kings["median"]["closed"] > kings["median"]["the rule"]
    assert not any("kings" in note for note in result.notes)


def test_a_season_is_rebuilt_from_its_survivors_and_its_catch():
    """800 and 400 fish enter. A day's fishing takes half: 400, then 400 of the 800 there."""
    survivors, catch = np.array([[[200.0], [200.0]]]), np.array([[[400.0], [400.0]]])
    entries, effort = reconstruct(layout_of(creek()), survivors, catch)
    assert_allclose(entries.ravel(), [800, 400], rtol=1e-4)
    assert_allclose(effort.ravel(), [1, 1], rtol=1e-4)


def test_more_fishing_leaves_fewer_spawners_and_none_that_were_counted_is_lost(usual):
    alder = usual.plans.query("stock == 'Alder'").set_index("plan")
    assert alder["median"][["closed", "12 h", "24 h"]].is_monotonic_decreasing
    assert alder["catch"]["closed"] < alder["catch"]["24 h"]
    assert alder["lower"].min() > usual.stocks["seen"][0]


def test_with_no_more_fishing_the_catch_is_the_real_one_and_the_rest_escapes():
    result = bb.forecast(RIVERS, counts=EXAMPLE, as_of=AS_OF, rule="closed", plans=[0])
    landed = pd.read_csv(EXAMPLE / "daily_catch.csv").query("'2023' < date <= @AS_OF")["catch"]
    closed = result.plans.query("plan == 'closed'")
    assert closed["catch"].sum() == pytest.approx(landed.sum(), rel=0.01)
    rest = result.forecast["median"][0] - landed.sum()
    assert closed["median"].sum() == pytest.approx(rest, rel=0.06)


def test_the_page_opens_with_the_rules_hours_and_the_law(bay):
    """Egegik opens only on Monday, Tuesday and Thursday until 17 June. The 14th is a Friday."""
    result = bb.forecast("modern-1.1", counts=bay, as_of="2024-06-12", plans=[0])
    hours = result.hours.set_index(["area", "gear"])
    assert (hours["date"] == "2024-06-14").all()
    assert hours.loc["Egegik", ["hours", "allowed"]].to_numpy().tolist() == [[0, 0], [0, 0]]
    assert "weekly schedule" in hours["closed_by"]["Egegik", "drift"]
    sentence, table, *_ = result._report().page()[1]
    assert "would announce these hours for 14 Jun" in sentence.text
    assert ["Egegik", "closed", "closed"] in table.rows


def test_the_hours_that_are_kept_up_are_the_rules(usual):
    hours = usual.hours.set_index("area")["hours"].to_dict()
    plans = [hours, hours | {"Inlet": hours["Inlet"] + 6}]
    typed = bb.forecast(RIVERS, counts=EXAMPLE, as_of=AS_OF, plans=plans, days=7).plans
    kept = usual.kept_up.query("plan in ['the rule', 'these hours', '6 h more']")
    assert_array_equal(kept.drop(columns="plan"), typed.drop(columns="plan"))


def test_a_range_says_how_often_it_held_in_earlier_years(folder):
    """2022 was closed after the date, and 2021 has too few hours to be judged."""
    closed = [f"{date.date()},0" for date in pd.date_range("2022-08-19", "2022-09-30")]
    (folder / "hours.csv").write_text("\n".join(["date,Inlet", "2021-08-19,0", *closed]))
    result = bb.forecast(RIVERS, counts=folder, as_of=AS_OF, plans=[0])
    record = result.track_record.set_index(["range", "place", "year"]).sort_index()
    then = bb.forecast(RIVERS, counts=EXAMPLE, as_of="2022-08-18", rule="closed", plans=[0])
    ends, counts = ["lower", "median", "upper"], pd.read_csv(EXAMPLE / "daily_escapement.csv")
    counts = counts.query("'2022' < date < '2023'").groupby("river")["escapement"].sum()
    catch = pd.read_csv(EXAMPLE / "daily_catch.csv").query("'2022' < date < '2023'")["catch"]

    bay, alder = record.loc["run", "all", 2022], record.loc["escapement", "Alder", 2022]
    assert_array_equal(bay[ends], then.forecast.loc[0, ends])
    assert (bay["real"], alder["real"]) == (counts.sum() + catch.sum(), counts["Alder"])
    assert_allclose(alder[ends].astype(float), then.plans.loc[0, ends].astype(float), rtol=0.01)
    held = record.loc["run", "all"]["held"]
    assert list(held.index) == list(range(2016, 2023))
    page = result._report().html({})
    assert f"{held.sum()} of 7" in page and f"{alder['held']:d} of 1" in page


@pytest.mark.parametrize("whole_bay", [False, True])
def test_what_if_and_forecast_agree_about_a_real_morning(bay, whole_bay):
    """Even once the game has been saved, and has no folder to read."""
    scenario, counts, as_of = (MODERN, bay, "2024-06-30") if whole_bay else (RIVERS, EXAMPLE, AS_OF)
    game = Specification(scenario=scenario, counts=counts, as_of=as_of, district="all").game()
    game = game_in(game_text(game), Path("game.json")).resume()
    hours, notice = game.all_open(6), scenario.management.notice_days
    (asked,) = what_if(game.stepper, [Plan(hours, 3)])
    plan = {name: [game.last_hours()[name]] * notice + [h] * 3 for name, h in hours.items()}
    told = bb.forecast(scenario, counts=counts, as_of=as_of, plans=[plan]).plans
    told = told.query("plan != 'the rule'").set_index("stock")
    for stock in game.stocks:
        summary = asked.summary(game.layout.stocks.index(stock))
        expected = told.loc[stock, ["lower", "median", "upper", "below"]].astype(float)
        assert_allclose([summary.low, summary.median, summary.high, summary.below], expected, 1e-4)


def test_a_stored_game_from_a_real_morning_opens_with_its_futures(usual):
    (asked,) = what_if(read_game(GAME).resume().stepper, [Plan({})])
    assert asked.summary(0).median == pytest.approx(usual.plans["median"][0], abs=1)


@pytest.mark.parametrize(
    "damage", [{"index": 3}, {"catch": [[1]]}, {"spread": [None] * 6}, {"seen": "many"}]
)
def test_a_damaged_real_morning_is_refused(damage):
    game = json.loads(GAME.read_text())
    game["real_morning"] |= damage
    with pytest.raises(bb.InputError, match=f"real_morning.{next(iter(damage))}"):
        game_in(json.dumps(game), GAME)


def test_a_plan_names_districts_areas_and_gears():
    layout = layout_of(bb.scenario("modern"))
    name, plan = parse_plan(layout, "nushagak set=0/6, 12, Wood SHA drift=8", days=3)
    assert name == "Nushagak set 0/6 h, 12 h, Wood SHA drift 8 h"
    assert plan.hours["Egegik drift"] == plan.hours["Igushik Section drift"] == (12, 12, 12)
    assert plan.hours["Nushagak Section set"] == (0, 6)
    assert plan.hours["Wood SHA drift"] == (8, 8, 8)
    assert plan.hours["Naknek SHA drift"] == (0, 0, 0)
    assert parse_plan(layout, {"Egegik": [0, 6]}, 3) == parse_plan(layout, "Egegik=0/6", 3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"plans": "Inlit=6"}, "unknown place 'Inlit'"),
        ({"plans": "Inlet=30"}, "hours must be from 0 to 24"),
        ({"plans": "nan"}, "hours must be from 0 to 24"),
        ({"plans": "Inlet=6,inlet=8"}, "Inlet"),
        ({"as_of": "18/8/2023"}, "a date such as"),
        ({"as_of": "2001-08-18"}, "no rows up to 2001-08-18"),
        ({"days": 0}, "days"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(bb.InputError, match=message):
        bb.forecast(RIVERS, counts=EXAMPLE, **options)


def test_before_the_season_it_is_the_corrected_forecast_and_after_it_the_count():
    before = bb.forecast(RIVERS, counts=EXAMPLE, as_of="2023-07-01", plans=[0])
    assert before._report().parts[0].text.startswith("On the morning of 1 Aug")
    steps = before.sources.query("place == 'all'").set_index("source")["median"]
    assert before.forecast["median"][0] == pytest.approx(steps["past errors"], abs=1)
    after = bb.forecast(RIVERS, counts=EXAMPLE, as_of="2023-11-01")
    assert after.forecast["upper"][0] == pytest.approx(after.forecast["seen"][0], rel=0.002)
    assert after.plans.empty
    assert "season is over" in after._report().html({})


def test_a_hindcast_is_the_forecast_of_its_day_and_knows_no_later_year(folder, usual):
    def of_2023():
        return bb.hindcast(RIVERS, counts=folder, period="2023").hindcasts

    table = of_2023()
    row = table.query("date == '08-18' and place == 'all'").set_index("method")
    ends = ["median", "lower", "upper"]
    assert_array_equal(row.loc["estimator", ends], usual.forecast.loc[0, ends])
    assert row["median"]["preseason forecast"] == usual.forecast["preseason"][0]
    for name in ("daily_escapement", "daily_catch", "test_fishery_index"):
        edit(folder, name, lambda rows: rows.query("date < '2024'"))
    pd.testing.assert_frame_equal(of_2023(), table)


def test_the_score_is_that_of_a_normal_forecast():
    """Gneiting and Raftery (2007) give it in closed form."""
    z = np.array([0.0, 1.0, -2.5])
    exact = z * (2 * norm.cdf(z) - 1) + 2 * norm.pdf(z) - np.pi**-0.5
    assert_allclose(ranked_score(np.tile(norm.ppf(LEVELS), (3, 1)), z), exact, atol=0.01)


def test_the_simulated_assessor_has_the_same_estimator():
    scenario = bb.scenario("realistic", {"test_fishery.enabled": True})
    nature, goals = random_fish(scenario, width=200), [full_strategy(scenario, "current")]

    def on_day(day, assessor, nature=nature):
        rule_set = load_rules(scenario, "proportional", assessor)
        return Stepper(lambda: Bay(scenario, nature, goals, rule_set, 2014), day=day)

    def projected(stepper):
        news = stepper.bay.public.news
        return np.array([news.latest(GoalRevision, name).projected for name in scenario.stocks])

    stepper, run = on_day(28, "regression"), nature.run.sum(axis=0)
    estimate = estimate_from_messages(stepper.knowledge("Egegik manager"))
    assert_array_equal(projected(stepper), estimate.run()[-8:])
    assert 0.7 < np.mean((estimate.run(-1.28)[0] < run) & (run < estimate.run(1.28)[0])) < 0.9
    own, papers = (
        np.abs(projected(each).sum(axis=0) / run - 1).mean()
        for each in (stepper, on_day(28, "midseason"))
    )
    assert own < papers / 2
    alone = on_day(28, "regression", nature.map(lambda array: array[..., 7:8]))
    assert_array_equal(projected(alone)[:, 0], projected(stepper)[:, 7])


def test_a_game_starts_from_the_real_counts_and_keeps_them(bay_folder):
    """Its past was fished on days that the modern bay's law would close."""
    (bay_folder / "in_river.csv").write_text("date,Egegik\n2024-06-30,123000\n")
    game = Specification(
        scenario=MODERN, counts=bay_folder, as_of="2024-06-30", district="Egegik"
    ).game()
    season = to_date(bay_folder, "2024-06-30", MODERN)

    def shows_the_real_season(view):
        assert str(view.date) == "2024-07-01"
        assert view.stocks["Egegik"].river_test[-1] == pytest.approx(123_000, rel=0.01)
        counts = [stock.count for stock in view.stocks.values()]
        assert_allclose(counts, np.nansum(season.daily[4:-1], axis=1), rtol=0.001, atol=50)
        catches = [each[1:] for each in view.catches.values()]
        assert_allclose(catches, season.daily[:4, 1:], rtol=0.001, atol=1)

    shows_the_real_season(game.view())
    game = game_in(game_text(game), Path("game.json")).resume()
    shows_the_real_season(game.view())
    game.play(game.all_open(0), "player")
    game.undo()
    shows_the_real_season(game.view())
    outcome = game.stepper.finish()
    assert_array_equal(benchmarks(game)["rule"].escapement, outcome.escapement)
