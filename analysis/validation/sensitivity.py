"""How the ranking of strategies moves with our readings of the papers."""

import pandas as pd

from bristolbay.analysis.reporting.words import in_unit
from bristolbay.analysis.validation.check import CheckedReport
from bristolbay.analysis.validation.study import POOR_YEARS, by_strategy, printed
from bristolbay.scenarios.batches.blocks import RunOptions
from bristolbay.scenarios.batches.study import run_study
from bristolbay.scenarios.config.scenario import load_scenario

RANKED = {
    "Largest run": "median run",
    "Largest catch": "mean catch",
    "Most variable": "SD of catch",
    "Most poor years": POOR_YEARS,
}


def add_sensitivity(
    report: CheckedReport, replicates: int, years: int, seed: int, run_options: RunOptions
) -> None:
    report.heading("How the ranking moves")
    rankings, catches = [], []
    for name, settings in ({"As published": {}} | printed()["variants"]).items():
        scenario = load_scenario("published", settings)
        futures = run_study(scenario, replicates, years, seed, run_options)
        values = by_strategy(futures)["value"]
        ranks = {title: values[key].idxmax() for title, key in RANKED.items()}
        rankings.append({"": name, **ranks, "Fewest poor years": values[POOR_YEARS].idxmin()})
        cells = {
            s: f"{in_unit(values['mean catch'][s], 'fish')}, {values[POOR_YEARS][s]:.1%}"
            for s in futures.strategies
        }
        catches.append({"": name, **cells})
    report.table(
        pd.DataFrame(rankings),
        f"The leading strategy, in {replicates} futures. A poor year is under 10 million",
        headline=True,
    )
    report.table(pd.DataFrame(catches), "Mean catch, and the share of poor years")
