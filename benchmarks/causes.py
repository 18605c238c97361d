"""Whether the causes of a miss are the ones that were put there.

Usage: python benchmarks/causes.py [SEASONS]

A cause *leads* when it pushes furthest in the direction of the miss, and is *named* when it is one
of the debrief's rows and pushes that way. Only seasons that miss the goal range are counted, and
for a lone source only those that would have met it with every source off.
"""

import sys
from collections import Counter
from functools import partial

import numpy as np

from bristolbay.analysis.game.why import CAUSES_SHOWN, SLIGHT
from bristolbay.scenarios.config.rule_loading import load_rules
from bristolbay.scenarios.config.scenario import load_scenario, with_only
from bristolbay.scenarios.futures.causes import causes_of
from bristolbay.scenarios.season import set_season
from bristolbay.scenarios.stepper import Action, Stepper
from bristolbay.world.fishery import SOURCES

SIZE = ("run_size", "run_too_small", "run_too_large")
SURPRISES = {
    "late-and-large": ("Egegik", ("run_timing", *SIZE)),
    "early-and-small": ("Egegik", ("run_timing", *SIZE)),
    "swamped": ("Egegik", ("processing_limits", *SIZE)),
    "weak-kvichak": ("Kvichak", ("mixed_stocks", *SIZE)),
    "lost-tower": ("Egegik", ("tower_out",)),
    "weak-kings": ("Nushagak kings", SIZE),
}


def played(scenario, seasons, district=None, hours=None):
    """A finished batch under the rule, or with the same hours every day in one district."""
    setup = set_season(scenario, scenario.strategy, 1, replicates=seasons)
    stepper = Stepper(partial(setup.start, load_rules(scenario)))
    if district:
        seat, layout = f"{district} manager", stepper.layout
        usual = {name: not layout.areas[area].when_behind for name, area in layout.openings.items()}
        values = {name: hours * usual[name] for name in stepper.seats[seat].choices}
        stepper.take(Action(day, seat, "player", values) for day in stepper.seats[seat].days)
    stepper.finish()
    return stepper


def misses(stepper, causes, stock, counted=True):
    """For each season that missed the range: its named causes, the leading one first."""
    fishery, found = stepper.record.layout.fishery, []
    outcome, row = stepper.finish().with_all_stocks(fishery), list(fishery.all_stocks).index(stock)
    fish, aim = outcome.escapement[row], outcome.goal[row]
    lower, upper = outcome.lower[row], outcome.upper[row]
    for season in np.flatnonzero(((fish < lower) | (fish > upper)) & (aim > 0) & counted):
        side = np.sign(fish[season] - aim[season])
        push = {name: side * each[row, season] for name, each in causes.items()}
        shown = sorted(push, key=lambda name: -abs(push[name]))[:CAUSES_SHOWN]
        named = [name for name in shown if push[name] >= SLIGHT * aim[season]]
        found.append(named or ["none"])
    return found


def report(case, found, wanted):
    leads = sum(each[0] in wanted for each in found)
    named = sum(not set(wanted).isdisjoint(each) for each in found)
    others = Counter(each[0] for each in found if each[0] not in wanted)
    print(f"{case:34}{len(found):4} missed{leads:4} lead{named:4} named  {dict(others) or ''}")


def main(seasons=20):
    seasons = int(seasons)
    # One source seldom causes a miss, so there are more seasons. The rule goes by counts alone.
    bay = load_scenario("realistic", {"management.rule": "published"})
    calm = played(with_only(bay, []), 5 * seasons).finish()
    met_anyway = (calm.lower <= calm.escapement) & (calm.escapement <= calm.upper)
    for source in SOURCES:
        stepper = played(with_only(bay, [source]), 5 * seasons)
        causes, found = causes_of(stepper), []
        for stock, counted in zip(bay.stocks, met_anyway, strict=True):
            found += misses(stepper, causes, stock, counted)
        report(f"only {source}", found, [source])
    for case, (stock, wanted) in SURPRISES.items():
        stepper = played(load_scenario(case), seasons)
        report(case, misses(stepper, causes_of(stepper), stock), wanted)
    for case in ("realistic", "modern"):
        for hours in (0, 24):
            stepper = played(load_scenario(case), seasons, "Egegik", hours)
            causes, outcome = causes_of(stepper), stepper.finish()
            above = (outcome.escapement > outcome.upper)[stepper.layout.stocks.index("Egegik")]
            for side, counted in (("above", above), ("below", ~above)):
                if found := misses(stepper, causes, "Egegik", counted):
                    report(f"{case}, always {hours} hours, {side}", found, ["player"])


if __name__ == "__main__":
    main(*sys.argv[1:])
