"""Our days on limits beside Table 2 of BBSRI (2015)."""

import numpy as np

from bristolbay.analysis.economics.capacity import at_capacities, days_on_limits, long_run_means
from bristolbay.analysis.economics.report import by_added
from bristolbay.analysis.validation.check import CheckedReport
from bristolbay.analysis.validation.study import SOURCE, printed
from bristolbay.scenarios.batches.blocks import RunOptions
from bristolbay.scenarios.batches.jobs import set_job
from bristolbay.scenarios.config.rule_loading import load_rules
from bristolbay.scenarios.config.scenario import load_scenario
from bristolbay.world.arrays import Array


def add_limits(
    report: CheckedReport, replicates: int, years: int, seed: int, run_options: RunOptions
) -> None:
    scenario, table = load_scenario("published"), printed()["days_on_limits"]
    names, added = printed()["strategies"], table["added"]
    job = set_job(scenario, names, load_rules(scenario), replicates, years, seed)
    (means,) = long_run_means([at_capacities(job, added)], run_options)
    days = days_on_limits(names, added, means)
    ours = days["fully_staffed"].to_numpy().reshape(len(names), -1)
    theirs = np.array(table["days"]).T
    days["cell"] = [f"{a:.2f} ({b:.2f})" for a, b in zip(ours.flat, theirs.flat, strict=True)]
    report.heading(f"Days on limits ({SOURCE}, Table 2)")
    report.table(by_added(days, "cell"), "Fully staffed years: ours (published)")
    report.text(
        "The report smooths catch over three days. Here an assumed number of tenders hold it."
    )

    def span(values: Array) -> str:
        return f"{values.min():.1f} to {values.max():.1f}"

    claim = "Days on limits within 2, with no added capacity"
    close = (np.abs(ours - theirs)[:, 0] <= 2).all()
    report.check(SOURCE, claim, span(theirs[:, 0]), span(ours[:, 0]), close)
    claim, falling = "Days on limits fall as capacity rises", (np.diff(ours) < 0).all()
    report.check(SOURCE, claim, f"to {span(theirs[:, -1])}", f"to {span(ours[:, -1])}", falling)
