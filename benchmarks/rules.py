"""The Bayesian rule against the published one, on seeds that played no part in building it.

python benchmarks/rules.py [COUNTS]

With a folder of real daily counts, the same comparison is made on the arrivals of 1985-2019.
"""

import sys

import pandas as pd

import bristolbay as bb
from bristolbay.analysis.laboratory.compare import Comparison

FRESH = 2026
STATES = {
    "rates x 0.8": {"management.assumed_rate_factor": 0.8},
    "rates x 1.2": {"management.assumed_rate_factor": 1.2},
    "tides": {"management.opening_step": 12, "management.notice_days": 1},
    "test fishery": {"test_fishery.enabled": True},
    "no late news": {"errors.late_news": False},
    "half the forecast error": {"noise.forecast": 0.1075},
}


def show(title: str, result: Comparison) -> None:
    rows = result.summary.query("run_size == 'all'")
    value = rows.set_index(["state", "rule", "indicator", "place"])["value"].unstack(
        [2, 3], sort=False
    )
    table = value["miss"].copy()
    table["cut"] = 1 - table["all"] / table["all"].groupby("state").transform("first")
    table["below"], table["Kvichak below"] = (
        value["below_range", "all"],
        value["below_range", "Kvichak"],
    )
    table["catch"], table["closed"] = value["catch", "all"] / 1e6, value["closed_days", "all"]
    print(
        f"\n{title}: the miss, and then other indicators\n{table.round(3).to_string()}", flush=True
    )


def main() -> None:
    pd.set_option("display.width", 200)
    tuned = bb.tune(rule="published", vary={"delay": (0, 10), "scale": (0.3, 1.2)}).best
    rules = ["published", bb.rule("published", **tuned), "in-river", "bayesian", "perfect"]
    show(
        "10,000 generated seasons",
        bb.compare(rule=rules, state=STATES, replicates=10_000, seed=FRESH),
    )
    show("200 centuries", bb.compare(rule=rules, years=100, seed=FRESH))
    if sys.argv[1:]:
        real = {"counts": sys.argv[1], "period": "1985-2019", "replicates": 3500}
        states = dict(list(STATES.items())[:3])
        show("The arrivals of 1985-2019", bb.compare(rule=rules, state=states, seed=FRESH, **real))


if __name__ == "__main__":
    main()
