"""Small fisheries and seasons for tests."""

from collections import Counter

import numpy as np

import bristolbay as bb
from bristolbay.agents.bay import Bay
from bristolbay.scenarios.config.rule_loading import load_rules
from bristolbay.scenarios.config.scenario import from_tables, full_strategy
from bristolbay.scenarios.stepper import Action, Stepper, by_manager
from bristolbay.world.io.settings import merged
from bristolbay.world.nature import Nature, draw_luck, make_nature
from bristolbay.world.streams import Streams

QUIET = dict.fromkeys(["count_error", "catchability", "run_size", "run_timing"], False)

MODERN_PARTS = {  # Settings that give two-rivers a second district, and every modern part.
    "areas.Cape": {"district": "Cape", "rates": {"Birch": 0.3}, "opens_for": ["Birch"]},
    "stocks.Birch.district": "Cape",
    "stocks.Alder.river_test_sd": 0.5,
    "noise.catch_report": 0.1,
    "test_fishery": {"enabled": True, "genetic_sample": 100},
    "gears.drift": {
        "boats": {"Inlet": 60, "Cape": 30},
        "efficiency": {"Inlet": 0.8},
        "allocation": {"Inlet": 0.8},
    },
    "gears.set": {"boats": {"Inlet": 20, "Cape": 10}, "allocation": {"Inlet": 0.2}},
    "fleets.drift": {"gear": "drift"},
    "bycatch.Kings": {
        "species": "Chinook",
        "district": "Inlet",
        "days_to_tower": 2,
        "typical_run": 5000,
        "escapements": [3000, 3000],
        "timing": {"peak": 4, "spread": 3},
        "caught_with": "Alder",
        "vulnerability": 0.5,
        "pounds": 12,
        "price": 2,
        "goal": {"lower": 2000, "upper": 4000},
        "ricker": {"beta": 6000, "sigma": 0.3},
    },
    "bycatch.Kings.ages": {"2": 1},
    "bycatch.Kings.ricker.alpha": 1.2,
    "regulations": {
        "special_areas": True,
        "triggers": {"Alder Mouth": {"first_day": "08-03", "projected_above": 1000}},
        "schedules": {"Inlet": {"until": "08-09", "weekdays": ["Mon", "Wed", "Thu", "Sat"]}},
        "plans": {
            "plan": {"district": "Inlet", "opens_on": "08-08", "share_of_forecast": {"Alder": 0.3}}
        },
        "periods": {"drift": {"shortest": 4, "longest": 10}},
        "transfers": {"until": "08-25"},
    },
}


def creek(**changes):
    """One stock and one area, which catches half the fish in a day."""
    stock = {
        "district": "Mouth",
        "days_to_tower": 1,
        "typical_run": 1000,
        "ages": {"2": 0.25, "3": 0.75},
        "escapements": [100, 200, 300],
        "timing": {"peak": 1, "spread": 1},
        "ricker": {"alpha": 1.0, "beta": 1000, "sigma": 0},
    }
    tables = {
        "name": "creek",
        "strategy": "usual",
        "pounds_per_fish": 1,
        "season": {"first_day": "07-01", "days": 4, "core_from": "07-01", "core_to": "07-04"},
        "management": {"rule": "published"},
        "errors": QUIET,
        "stocks": {"Creek": stock},
        "areas": {"Mouth": {"district": "Mouth", "rates": {"Creek": 0.5}, "opens_for": "Creek"}},
        "processors": {"Plant": {}},
        "strategies": {"usual": {"goals": {"Creek": {"lower": 50, "upper": 150}}}},
    }
    return from_tables(merged(tables, changes), "creek")


def given_fish(*daily):
    """Nature with these daily entries for each stock, and no errors."""
    entries = np.array(daily, float)[..., None]
    return Nature(entries, np.zeros((len(daily), 1)), entries.sum(axis=1), None, None, None)


def random_fish(scenario, seed=1, width=3):
    return make_nature(scenario, draw_luck(scenario, Streams(seed, range(width))))


def start(scenario, nature, rule=None, hours=None, **options):
    """A recorded bay. ``hours`` overrule the rule, by day and area."""
    goals = [full_strategy(scenario, scenario.strategy)]
    bay = Bay(scenario, nature, goals, load_rules(scenario, rule), 2014, record=True, **options)
    if hours:
        by_day = ((day, by_manager(bay, each)) for day, each in hours.items())
        actions = [Action(d, seat, "player", h) for d, each in by_day for seat, h in each.items()]
        Stepper(lambda: bay, actions=actions)
    return bay


@bb.vectorised
def always_open(view):
    return {area.name: 24 for area in view.areas}


def write_counts(folder, scenario, years, seed=5):
    """Save generated seasons, fished by the scenario's rule, as a user's folder of counts."""
    folder.mkdir()
    towers, catches, runs = ["date,river,escapement"], ["date,district,catch"], ["stock,year,run"]
    nature, index = random_fish(scenario, seed, len(years)), ["date,index"]
    bay = start(scenario, nature)
    outcome = bay.finish()
    for column, year in enumerate(years):
        passed = Counter()
        for _, message, _ in bay.post.record:
            date, kind = scenario.season.date(message.day, year), type(message).__name__
            if kind == "Movement" and message.step == "escapes":
                morning = scenario.season.date(message.day + 1, year)
                passed[morning, message.subject] += message.fish[column]
            elif kind == "CatchReport":
                landed = zip(scenario.districts, message.fish[:, column], strict=True)
                catches += [f"{date},{district},{fish:.0f}" for district, fish in landed]
            elif kind == "IndexReading":
                index.append(f"{date},{message.index[column]:.4f}")
        towers += [f"{date},{river},{fish:.0f}" for (date, river), fish in passed.items()]
        by_stock = zip(scenario.stocks, outcome.run[:, column], strict=True)
        runs += [f"{stock},{year},{run:.0f}" for stock, run in by_stock]
    files = {"daily_escapement": towers, "daily_catch": catches, "runs": runs, "index": index}
    for name, lines in files.items():
        if len(lines) > 1:
            (folder / f"{name}.csv").write_text("\n".join(lines) + "\n")
    return outcome
