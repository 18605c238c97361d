"""The figures in docs/ranking.md, on a seed that played no part in building or tuning any rule.

python benchmarks/rules.py [PART ...] [--counts DIR]

The parts are law, risk, ranges, modern, century, robustness, information and, with counts, real.
"""

import argparse
import re
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

import bristolbay as bb

FRESH = {"seed": 2026, "workers": 1}
TIDES = {"management.opening_step": 12, "management.notice_days": 1}
LAW = TIDES | {"regulations.special_areas": True}
MORNINGS = [14, 24, 34]
MODERN = ["department", "department(aim=1)", "planner"]
SHOWN = ["miss", "below_range", "above_range", "catch", "ex_vessel", "closed_days", "bycatch_catch"]


def show(summary: pd.DataFrame, keys: tuple[str, ...] = ("state", "rule")) -> None:
    rows = summary.query("run_size == 'all'") if "run_size" in summary else summary
    bay = rows[rows["indicator"].isin(SHOWN) & rows["place"].str.contains("all|kings")]
    figures = ["value", "error", "change", "change_error"]
    print(bay.sort_values("indicator", kind="stable")[[*keys, "indicator", *figures]].to_string())
    for name in ("miss", "below_range"):
        by_stock = rows[rows["indicator"] == name].groupby([*keys, "place"], sort=False)["value"]
        print(name, by_stock.first().unstack(sort=False).round(3).to_string(), sep="\n")


def law() -> None:
    rules = ["in-river", "published", "bayesian", "planner", "weekly(days=7, hours=12)"]
    free = {"any hours": {"regulations.special_areas": False, **dict.fromkeys(TIDES, 0)}}
    bay = bb.scenario("realistic", LAW)
    show(bb.compare(bay, rule=rules, state=free, replicates=4000, **FRESH).summary)
    helped = {"told the truth": {"management.perfect_information": True}}
    helped["no limits"] = {"errors.processing_limits": False}
    show(bb.compare(bay, rule="planner", state=helped, replicates=1000, **FRESH).summary)


def risk() -> None:
    """The tutorial's own rule."""
    page = (Path(__file__).parent.parent / "docs" / "rules.md").read_text(encoding="utf-8")
    code: dict[str, Any] = {}
    exec(re.findall(r"# file: risk.py\n(.*?)```", page, re.S)[0], code)
    rules = [code["risk_20"], bb.rule(code["risk_20"], days=1)]
    show(bb.compare(bb.scenario("realistic", LAW), rule=rules, **FRESH).summary)


def ranges() -> None:
    """How often the 80% ranges hold the truth, over all stocks and for each."""
    for bay in (bb.scenario("realistic", LAW), bb.scenario("modern")):
        with TemporaryDirectory() as folder:
            bb.compare(bay, rule=[None], replicates=1000, daily=True, **FRESH).save(folder)
            mornings = [("day", "in", MORNINGS), ("stock", "in", list(bay.stocks))]
            truth = pd.read_parquet(Path(folder, "daily.parquet"), filters=mornings)
        season = bb.Season(bay, replicates=1000, seed=FRESH["seed"])
        for day in range(MORNINGS[-1] + 1):
            for part in ("in_river", "to_come") if day in MORNINGS else ():
                stocks = season.view(bay.districts[0]).stocks.values()
                low, high = (
                    [getattr(s, f"{part}_quantile")(p) for s in stocks] for p in (0.1, 0.9)
                )
                fish = truth.loc[truth["day"] == day, f"true_{part}"].to_numpy().reshape(1000, -1).T
                held = np.mean((low <= fish) & (fish <= high), axis=1)
                print(bay.name, season.date, part, f"{held.mean():.0%}", held.round(2))
            season.step()


def modern() -> None:
    rules = [*MODERN, "planner(most_hours=18)", "weekly(days=7, hours=12)"]
    show(bb.compare("modern", rule=rules, **FRESH).summary)


def century() -> None:
    show(bb.compare("modern", rule=MODERN, years=100, replicates=100, **FRESH).summary)


def robustness() -> None:
    result = bb.compare("modern", rule=MODERN, robustness=True, replicates=500, **FRESH)
    for name in ("miss", "below_range", "catch"):
        print(name, result.table[name].droplevel("strategy").unstack(sort=False), sep="\n")
    kings = result.summary.query("indicator == 'bycatch_catch' and run_size == 'all'")
    print(kings.groupby(["state", "rule"], sort=False)["value"].first().unstack(sort=False))
    print(result.robustness.to_string())


def information() -> None:
    """Paired changes when the in-river test fisheries, Port Moller or both are taken away."""
    tested = {
        n: s.river_test_sd for n, s in bb.scenario("modern").stocks.items() if s.river_test_sd
    }
    rivers = [{n: {"river_test_sd": sd * on} for n, sd in tested.items()} for on in (1, 0)]
    for rule in ("department", "planner"):
        vary = {"stocks": rivers, "test_fishery.enabled": [True, False]}
        summary = bb.sweep("modern", rule=rule, vary=vary, **FRESH).summary
        summary["river tests"] = summary["stocks"] == summary["stocks"][0]
        show(summary, ("rule", "river tests", "test_fishery.enabled"))


def real(counts: str) -> None:
    years = {"counts": counts, "period": "2018-2021", "replicates": 200}
    show(bb.compare("modern", rule=["as-fished", *MODERN], **years, **FRESH).summary)


def main() -> None:
    parts = [law, risk, ranges, modern, century, robustness, information]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=[part.__name__ for part in parts])
    parser.add_argument("--counts")
    options = parser.parse_args()
    pd.set_option("display.width", 200, "display.float_format", "{:.5g}".format)
    for part in parts:
        if part.__name__ in options.parts:
            print(f"\n== {part.__name__}", flush=True)
            part()
    if options.counts:
        real(options.counts)


if __name__ == "__main__":
    main()
