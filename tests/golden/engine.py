"""Seasons and short futures, through every path of the engine."""

import pandas as pd

import bristolbay as bb
from golden import inputs
from golden.inputs import bay
from golden.record import case, tables_of

SEASON = "summary daily openings knowledge events"
STUDY = "summary annual bay districts"
RULES = ["published", "weakest-stock", "proportional", "in-river", "bayesian", "perfect"]
RULES += ["weekly", "closed"]
ERRORS = ["late_news", "count_error", "run_size", "run_timing", "daily_pulses", "catchability"]
ERRORS += ["mixed_stocks", "whole_day_openings", "processing_limits"]
TIDES = {"management.opening_step": 12, "management.notice_days": 1}
EAST = {
    "districts": ["Egegik", "Ugashik"],
    "lines": {"fillet": 1, "headed_and_gutted": 3, "canned": 4},
    "crew": {"base": 200, "per_million_fish": 40, "full": 900},
    "tenders": {"count": 10},
}


def season(name, preset="realistic", settings=None, tables=SEASON, **options):
    @case(f"engine-{name}")
    def _():
        return tables_of(bb.season(bb.scenario(preset, settings), **{"seed": 3} | options), tables)


for preset in ["published", "realistic", "two-rivers", "late-and-large", "early-and-small"]:
    season(preset, preset)
for preset in ["weak-kvichak", "swamped", "ordinary-year"]:
    season(preset, preset)
for rule in RULES:
    season(f"rule-{rule}", "weak-kvichak", rule=rule, seed=5, tables="summary openings")
for method in ["midseason", "daily", "forecast"]:
    season(f"assessor-{method}", strategy="tr", assessor=method, tables="summary knowledge")
for error in ERRORS:
    season(f"no-{error}", settings={f"errors.{error}": False}, seed=8, tables="summary openings")
season("no-errors", settings={f"errors.{error}": False for error in ERRORS})
season("adopted-goals", "late-and-large", strategy="adopted", tables="summary knowledge")
season("rules-by-district", rule="Egegik=weekly(days=3, hours=10); Ugashik=bayesian(aim=1.1)")
season("scalar-rule", rule=inputs.half_days)
season("class-rule", "two-rivers", rule=bb.rule(inputs.EveryOtherDay, margin=0.3))
season("own-assessor", strategy="tr", assessor=inputs.weekly_projection)
season("notice", "two-rivers", {"management.notice_days": 2})
season("opening-step", "two-rivers", {"management.opening_step": 6}, rule="bayesian")
season("tides-and-notice", settings=TIDES, rule="bayesian")
season("assumed-rates", settings={"management.assumed_rate_factor": 0.8}, rule="bayesian")
season("perfect-information", settings={"management.perfect_information": True})
season("test-fishery", settings={"test_fishery.enabled": True}, rule="bayesian")
season("two-processors", "swamped", {"processors.East": EAST})
BREAKDOWN = {"processors.Cannery.breakdown": {"first_day": "08-14", "days": 4}}
season("breakdown", "two-rivers", BREAKDOWN, rule="weekly(days=7)")
season("no-market", "two-rivers", {"market": False}, tables="summary")
POLICY = {"lower": 80_000, "upper": 300_000, "floor": 80_000, "rate": 0.8, "ceiling": 250_000}
season("floor-ceiling", "two-rivers", {"strategies.p.goals.Alder": POLICY}, strategy="p")
season("year", year=2015)

for preset in ["two-rivers", "realistic"]:

    @case(f"engine-counts-{preset}")
    def _(preset=preset):
        return tables_of(bb.season(preset, counts=inputs.write_counts(preset), year=2002), SEASON)


STOCK = "name district news_age median_day forecast projected goal lower upper count target "
STOCK += "in_river in_district entered to_come intercepted efficiency"


def weighed(amounts):
    return sum(place * float(amount) for place, amount in enumerate(amounts, start=1))


def stepped(scenario, district, hours, **options):
    """Everything that one manager is shown each morning, while setting some of the hours."""
    season, views, stocks, areas = bb.Season(scenario, seed=6, **options), [], [], []
    while not season.done:
        view, advice = season.view(district), season.advice()
        today = {"date": str(season.date), "day": view.day}
        views.append(
            {"district": view.district, "view_date": str(view.date), **today}
            | {"days_in_district": view.days_in_district, "whole_days": view.whole_days}
            | {"test_fishery": weighed(view.test_fishery)}
            | {f"catches {name}": weighed(each) for name, each in view.catches.items()}
        )
        stocks += [
            {"stock": name, **today, "daily_counts": weighed(stock.daily_counts)}
            | {"usual_share": stock.usual_share(view.day)}
            | {key: getattr(stock, key) for key in STOCK.split()}
            for name, stock in view.stocks.items()
        ]
        areas += [
            {"area": area.name, **today, "special": area.special, "advice": advice[area.name]}
            | {"stocks": " ".join(stock.name for stock in area.stocks)}
            | {"when_behind": " ".join(stock.name for stock in area.when_behind)}
            | {"rated": " ".join(area.rates), "rates": weighed(area.rates.values())}
            | {"hours_yesterday": area.hours_yesterday, "on_limits": area.on_limits}
            for area in view.areas
        ]
        if view.day == 20:
            so_far = {f"{k}_so_far": v for k, v in tables_of(season, "daily openings").items()}
        season.step({view.areas[0].name: hours[view.day % len(hours)]} if view.day % 5 else None)
    seen = {"views": views, "stocks": stocks, "areas": areas}
    return tables_of(season, SEASON) | so_far | {k: pd.DataFrame(v) for k, v in seen.items()}


@case("engine-step")
def _():
    scenario = bb.scenario("swamped", {"test_fishery.enabled": True})
    return stepped(scenario, "Naknek-Kvichak", [24, 7.5, 0, 18])


@case("engine-step-with-notice")
def _():
    return stepped(bb.scenario("two-rivers", TIDES), "Inlet", [24, 12, 0], rule="bayesian")


@case("engine-step-then-finish")
def _():
    season = bb.Season("two-rivers", seed=2)
    for _ in range(14):
        season.step({"Inlet": 5, "Alder Mouth": 9})
    season.finish()
    return tables_of(season, SEASON)


def study(name, preset, settings=None, tables="annual bay districts", **options):
    @case(f"engine-futures-{name}")
    def _():
        scenario = (
            bb.scenario(preset, settings) if preset == "two-rivers" else bay(preset, settings)
        )
        sizes = {"replicates": 3, "years": 7, "seed": 2, "workers": 1}
        return tables_of(bb.study(scenario, **sizes | options), tables)


CORRELATED = {"correlated_deviations": True, "correlated_regimes": True, "age_concentration": 9}
study("published", "published", tables=STUDY)
study("realistic", "realistic", strategy="adopted")
study(
    "correlated", "published", {f"population.{k}": v for k, v in CORRELATED.items()}, strategy="tr"
)
study("data-alone", "published", {"population.draws": "data-alone"}, strategy="beg")
study("kept-state", "two-rivers", rule=inputs.Remembers, years=4)
study("own-rules", "two-rivers", rule=[inputs.half_days, inputs.EveryOtherDay], years=4)
