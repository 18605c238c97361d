"""Our lower bounds and risks beside those of the Chinook Technical Committee."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from attrs import evolve

from bristolbay.analysis.bounds import risk
from bristolbay.analysis.bounds.groups import StockGroups, read_groups
from bristolbay.analysis.bounds.model import Model, simulate_group
from bristolbay.analysis.validation.check import CheckedReport
from bristolbay.world.io.shipped import shipped_toml

SOURCE = "Chinook Technical Committee"
Printed = Mapping[str, Any]


def add_bounds(report: CheckedReport, seed: int, quick: bool) -> None:
    printed = shipped_toml("analysis.bounds", "published.toml")
    plan = read_groups(None)
    report.heading(f"Lower bounds ({SOURCE})")
    _arithmetic(report, printed, plan.trigger)
    _even_spread(report, printed)
    years = 60_000 if quick else 200_000
    models = {
        "Calibrated": _model(plan, printed, years, seed),
        "Uncalibrated": _model(_uncalibrated(plan, printed), printed, years, seed),
    }
    report.text(
        "The committee prints ages at return for one stock only, and the results depend on them. "
        "The calibrated ages, and that stock's process error, were chosen to match the next two "
        "tables, so agreement shows that the method can give these figures; it is no independent "
        "test. The calibration gives the three coastal stocks the same ages in each brood; with "
        "independent ages, one of their bounds is 27% too high. Uncalibrated, every stock borrows "
        "the one printed table of ages and keeps its printed process error."
    )
    _responses(report, printed, models)
    _bounds(report, printed, models)


def _model(plan: StockGroups, printed: Printed, years: int, seed: int) -> Model:
    severities = printed["severities"]
    simulated = {
        name: simulate_group(plan, name, "productivity", severities, "frequency", years, seed)
        for name in printed["response"]
    }
    return Model(plan, severities, simulated)


def _uncalibrated(plan: StockGroups, printed: Printed) -> StockGroups:
    name, sigma = printed["uncalibrated"]["stock"], printed["uncalibrated"]["sigma"]
    lender = evolve(plan.stocks[name], sigma=sigma)
    stocks = {
        each: evolve(stock, ages=lender.ages, shares=lender.shares, concentration=None)
        for each, stock in plan.stocks.items()
    }
    return evolve(plan, stocks=stocks | {name: lender})


def _arithmetic(report: CheckedReport, printed: Printed, trigger: int) -> None:
    known = np.array(list(printed["response"].values()))
    chances = np.vstack([known, *[known.mean(0)] * (printed["groups"] - len(known))]).T
    assessed = np.arange(printed["groups"]) < len(known)
    risks = risk.risk_table(chances, assessed, printed["severities"], trigger)
    losses = [f"{loss:.0%}" for loss in printed["severities"]]
    tables = {
        "5.3": (
            "the least Type I risk, with one group overfished",
            ["none", *losses],
            printed["risks"]["least_type_one"],
            risks.query("overfished <= 1")["least"].tolist(),
        ),
        "5.4": (
            "the most Type II risk, with two groups overfished",
            losses,
            printed["risks"]["most_type_two"],
            risks.query("overfished == 2")["most"].tolist(),
        ),
    }
    for number, (what, labels, theirs, ours) in tables.items():
        report.table(
            pd.DataFrame({"Productivity lost": labels, "Printed": theirs, "Ours": ours}),
            f"Table {number}, from the printed chances of Table 5.2: {what}",
            {"Printed": ".3f", "Ours": ".4f"},
        )
        gap = np.abs(np.subtract(ours, theirs)).max()
        claim = f"Table {number} follows from the printed chances, within 0.001"
        published = f"{theirs[0]:.3f} to {theirs[-1]:.3f}"
        found = f"{ours[0]:.4f} to {ours[-1]:.4f}; largest gap {gap:.4f}"
        report.check(SOURCE, claim, published, found, gap <= 0.001)
    report.text(
        "Two misprints are corrected: the worked examples have 0.587 for Table 5.2's 0.578, and "
        "that table's average of 0.725 should be 0.733."
    )


def _even_spread(report: CheckedReport, printed: Printed) -> None:
    target, rows = printed["even"]["risk"], printed["even"]["rows"]
    table = pd.DataFrame(rows, columns=["Groups", "Groups that trigger a cut", "Printed"])
    table["Ours"] = [risk.even_chance(target, groups, trigger) for groups, trigger, _ in rows]
    report.table(
        table,
        f"Table 7.1: each group's chance of requiring a response at a Type I risk of {target:.0%}",
        {"Printed": ".4f", "Ours": ".5f"},
    )
    claim = f"A {target:.0%} risk gives each group Table 7.1's chance, within 0.0001"
    gap = (table["Ours"] - table["Printed"]).abs().max()
    published, ours = f"{table['Printed'][0]:.4f}", f"{table['Ours'][0]:.4f}"
    report.check(SOURCE, claim, published, ours, gap <= 0.0001)


def _responses(report: CheckedReport, printed: Printed, models: Mapping[str, Model]) -> None:
    losses = ["none", *(f"{loss:.0%}" for loss in printed["severities"])]
    index = pd.MultiIndex.from_product([printed["response"], losses])
    table = index.to_frame(index=False, name=["Group", "Productivity lost"])
    table["Printed"] = np.ravel(list(printed["response"].values()))
    for label, model in models.items():
        columns = [list(model.plan.groups).index(name) for name in printed["response"]]
        table[label] = model.chances(model.plan.bounds_or_goals()).T[columns].ravel()
    report.table(table, "Table 5.2: the chance that a group requires a response", ".3f")
    gaps = table[list(models)].sub(table["Printed"], axis=0).abs().max()
    report.check(
        SOURCE,
        "With calibrated ages, simulation gives Table 5.2 within 0.04",
        f"{table['Printed'].min():.3f} to {table['Printed'].max():.3f}",
        f"largest gap {gaps['Calibrated']:.3f} (uncalibrated {gaps['Uncalibrated']:.3f})",
        gaps["Calibrated"] <= 0.04,
    )


def _bounds(report: CheckedReport, printed: Printed, models: Mapping[str, Model]) -> None:
    target = printed["even"]["risk"]
    found = {label: model.bounds_for(target) for label, model in models.items()}
    table = pd.DataFrame({"Printed": printed["bounds"], **found})
    report.table(
        table.reset_index(names="Stock"),
        f"Table 6.1: the bounds for a Type I risk of {target:.0%}",
        ",.0f",
    )
    gaps = (table[list(models)].div(table["Printed"], axis=0) - 1).abs().max()
    report.check(
        SOURCE,
        "With calibrated ages, simulation gives Table 6.1's bounds within 12%",
        f"{table['Printed'].min():,} to {table['Printed'].max():,} fish",
        f"largest gap {gaps['Calibrated']:.1%} (uncalibrated {gaps['Uncalibrated']:.0%})",
        gaps["Calibrated"] <= 0.12,
    )
