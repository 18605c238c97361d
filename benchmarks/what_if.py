"""How often the 80% range of "what if?" holds the final escapement, and how wide it is.

Usage: python benchmarks/what_if.py [SEASONS] [SCENARIO]

Each season is played on the rule's advice. On three mornings the range is asked for with the
default district closed for that day, and then the real season is run with that same closure.
"""

import sys

import numpy as np

from bristolbay.scenarios.config.rule_loading import load_rules
from bristolbay.scenarios.config.scenario import load_scenario
from bristolbay.scenarios.futures.plans import Plan
from bristolbay.scenarios.futures.what_if import in_hindsight, what_if
from bristolbay.scenarios.play.game import Game, Terms, districts_for
from bristolbay.scenarios.play.score import stock_rows
from bristolbay.scenarios.season import set_season

DAYS_FROM_THE_MEDIAN = {"early": -9, "peak": 0, "late": 10}


def main(seasons: int = 200, source: str = "realistic") -> None:
    scenario = load_scenario(source)
    terms, rule_set = (
        Terms(districts=districts_for(scenario, scenario.strategy, None)),
        load_rules(scenario),
    )
    held, widths = np.zeros((2, seasons, len(DAYS_FROM_THE_MEDIAN), len(scenario.all_stocks)))
    for seed in range(seasons):
        game = Game(set_season(scenario, scenario.strategy, 1001 + seed), rule_set, terms)
        median, plan = game.view().stocks[game.stocks[0]].median_day, Plan(game.all_open(0))
        for when, offset in enumerate(DAYS_FROM_THE_MEDIAN.values()):
            while game.day < median + offset:
                game.play({}, "advice")
            (imagined,) = what_if(game.stepper, [plan])
            low, high = np.quantile(imagined.outcome.escapement, [0.1, 0.9], axis=1)
            real = in_hindsight(game.stepper, [(game.day, plan)])[0].outcome.escapement[:, 0]
            held[seed, when], widths[seed, when] = (low <= real) & (real <= high), high / low
    mine, main = stock_rows(game), slice(len(scenario.stocks))
    print(f"{source}, {seasons} seasons; one stock's coverage has SE {0.4 / seasons**0.5:.1%}")
    for when, name in enumerate(DAYS_FROM_THE_MEDIAN):
        by_stock = held[:, when, main].mean(axis=0)
        print(
            f"{name:>5}: {game.place} {by_stock[mine].mean():.0%}, median high/low "
            f"{np.median(widths[:, when, mine]):.2f}; all stocks {by_stock.mean():.0%} "
            f"({by_stock.min():.0%} to {by_stock.max():.0%}), "
            f"{np.median(widths[:, when, main]):.2f}"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]), *sys.argv[2:3])
