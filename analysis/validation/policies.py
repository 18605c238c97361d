"""Our floor–ceiling policies beside the findings of Bue et al. (2008)."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from attrs import evolve

from bristolbay.analysis.policies import charts, grid, recruitment
from bristolbay.analysis.policies.futures import draw_futures
from bristolbay.analysis.policies.report import amount, price_caution, span
from bristolbay.analysis.policies.stock import prepare
from bristolbay.analysis.validation.check import CheckedReport
from bristolbay.world.arrays import no_progress
from bristolbay.world.io.shipped import shipped_toml
from bristolbay.world.io.tables.table import spans

SOURCE = "Bue et al. 2008"
YEARS = 100


def add_policies(report: CheckedReport, seed: int, quick: bool) -> None:
    printed = shipped_toml("analysis.policies", "published.toml")
    stock = prepare(None, None, None, None)
    assumed = stock.assumptions
    draws, steps = (100, 800) if quick else (500, 1_500)
    fit = recruitment.fit(stock.broods, assumed.priors, draws=draws, steps=steps, seed=seed)
    futures = draw_futures(fit.draws, stock.start, assumed, YEARS, seed)
    policies = grid.lay_out(evolve(assumed.grid, ceilings=8) if quick else assumed.grid, fit)
    values = grid.search(policies, futures, assumed, no_progress)
    best = grid.best_policies(values, assumed).set_index("objective")
    regions = grid.nearly_best(values).set_index(["part", "objective"]).sort_index()

    report.heading(f"Floor–ceiling policies ({SOURCE})")
    report.table(_beside(printed, best, regions), f"{stock.name}, in fish")
    report.figure(
        lambda: charts.surfaces(values),
        "Our versions of the paper's Figures 2, 4 and 5. The line bounds the 90% region.",
    )
    report.text(
        "The findings can be compared, but not the digits. The paper does not print its brood "
        f"table. We fit the same broods ({spans(stock.broods['year'])}) from the later table of "
        "Erickson et al. (2018), and find a more productive stock: larger catches, at higher "
        "floors. Revised recruits are the likely cause, but that cannot be checked. The data "
        "say little about density dependence, so both analyses rest on the "
        "prior's upper limit for recruits. The fleets' capacities are no independent test, "
        "because the catch a permit can take is not printed and was calibrated to them. The "
        "processors' capacity is not calibrated."
    )
    catch = grid.surface(values, "catch")
    fixed_rate = catch[0] / catch.to_numpy().max()
    report.text(
        f"Our best fixed rate, {fixed_rate.idxmax():.2f}, gets {fixed_rate.max():.0%} of the best "
        "catch, where the paper's gets over 90%."
    )
    report.text(price_caution(assumed.prices))
    _findings(report, printed, best, regions)


def _beside(printed: Mapping[str, Any], best: pd.DataFrame, regions: pd.DataFrame) -> pd.DataFrame:
    rows = [("Best mean catch", amount(printed["best_catch"]), amount(best["value"]["catch"]))]
    for part in ("fixed_escapement", "fixed_rate"):
        ours = span(regions["least"][part]["catch"], regions["most"][part]["catch"])
        label = f"{part.replace('_', ' ').capitalize()}s that get 90% of it"
        rows.append((label, span(*printed[part]), ours))
    for objective in ("catch", "revenue"):
        ours = f"{amount(best['floor'][objective])} and {best['rate'][objective]:.2f}"
        rows.append((f"Best floor and rate for {objective}", "not printed", ours))
    for sector, capacity in printed["capacity"].items():
        label = f"Best capacity: {charts.NAMES[sector].lower()}"
        rows.append((label, amount(capacity), amount(best["capacity"][sector])))
    return pd.DataFrame(rows, columns=["Quantity", "Printed", "Ours"])


def _findings(
    report: CheckedReport, printed: Mapping[str, Any], best: pd.DataFrame, regions: pd.DataFrame
) -> None:
    claim = "Fixed escapement gets at least 98% of the best catch"
    fixed = best["fixed_escapement"]["catch"]
    report.check(SOURCE, claim, "100%", f"{fixed:.1%}", fixed >= 0.98)

    claim = "Revenue's best floor is below that of catch"
    revenue, catch = best["floor"][["revenue", "catch"]]
    ours = f"{amount(revenue)} against {amount(catch)}"
    report.check(SOURCE, claim, "lower", ours, revenue < catch)

    claim = "Every sector prefers a ceiling that binds in at least one year in ten"
    binding = best["years_at_ceiling"][grid.SECTORS]
    theirs = "capacities of " + ", ".join(map(amount, printed["capacity"].values()))
    ours = ", ".join(map(amount, best["capacity"][grid.SECTORS]))
    ours += f"; binding in at least {binding.min():.0%} of years"
    report.check(SOURCE, claim, theirs, ours, (binding >= 0.1).all())

    claim = "A wide range of policies gets 90% of each best: floors twofold and rates 0.2 apart"
    least, most = regions["least"], regions["most"]
    wide = (most["floor"] >= 2 * least["floor"]) & (most["rate"] - least["rate"] >= 0.2)
    theirs = f"for catch, fixed escapements of {span(*printed['fixed_escapement'])}"
    ours = span(least["fixed_escapement"]["catch"], most["fixed_escapement"]["catch"])
    ours += f"; wide for {wide.sum()} of {len(wide)} objectives"
    report.check(SOURCE, claim, theirs, ours, wide.all())
