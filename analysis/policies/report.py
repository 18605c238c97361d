"""The report of a search for floor–ceiling policies."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from bristolbay.analysis.policies import charts, economics
from bristolbay.analysis.policies.assumptions import Prices, read_assumptions
from bristolbay.analysis.policies.charts import NAMES
from bristolbay.analysis.policies.grid import SECTORS
from bristolbay.analysis.policies.recruitment import BevertonHoltFit
from bristolbay.analysis.policies.stock import StockData
from bristolbay.analysis.reporting.report import Report
from bristolbay.analysis.reporting.words import rounded
from bristolbay.world.io.tables.table import spans

Tables = Mapping[str, pd.DataFrame]
FEWEST_GENERATIONS = 5
QUOTED_CATCH, QUOTED_PRICE = 30e6, 0.79  # The paper's introduction, from Knapp (2004)


def amount(value: float) -> str:
    """Three figures, as in ``17.2M`` or ``450k``. No limit is ``none``."""
    if not np.isfinite(value):
        return "none" if np.isinf(value) else ""
    return rounded(value, billions=False)


def worth(objective: str, value: float) -> str:
    if objective == "catch":
        return f"{amount(value)} fish"
    return f"{'-' if value < 0 else ''}${amount(abs(value))}"


def price_caution(prices: Prices) -> str:
    wholesale = economics.wholesale_price(prices, np.array(QUOTED_CATCH - prices.other_catch))
    paid = economics.ex_vessel_price(prices, wholesale * np.exp(-(prices.wholesale_sd**2) / 2))
    return (
        f"The paper's price equations pay fishermen ${paid:.2f} a kilogram at "
        f"{QUOTED_CATCH / 1e6:g} million fish, where its introduction quotes "
        f"${QUOTED_PRICE}. Dollar values may be far too high."
    )


def policies_report(
    stock: StockData,
    fit: BevertonHoltFit,
    tables: Tables,
    warnings: Sequence[str],
    settings: Mapping[str, Any],
) -> Report:
    report = Report(f"Floor–ceiling policies: {stock.name}")
    report.text(
        "A policy's catch is its marginal rate times the run above its floor, up to its ceiling. "
        f"Values are means over {settings['replicates']:,} futures of {settings['years']:,} years "
        f"from {stock.first_year}."
    )
    _best(report, stock, tables)
    report.warning(*warnings)
    if len(tables["daily"]):
        _daily(report, tables["daily"], settings)
    _surfaces(report, tables)
    _fit(report, stock, fit, tables)
    return report


def cautions(
    stock: StockData, fit: BevertonHoltFit, best: pd.DataFrame, grid: pd.DataFrame, years: int
) -> Iterator[str]:
    """Warnings about the fit, the grid and the assumptions."""
    if not fit.converged:
        yield "The fit has not converged; raise --steps."
    if years < FEWEST_GENERATIONS * len(stock.start):
        yield "Futures this short reward fishing the stock out; raise --years."
    if stock.broods["recruits"].sum() <= stock.broods["escapement"].sum():
        yield "These broods did not replace their spawners, so no catch may be sustainable."
    if fit.rests_on_prior:
        yield (
            "The broods show little density dependence, so the best floors and catches rest on "
            "the prior's upper limit for beta."
        )
    if best["floor"].max() > (largest := stock.broods["escapement"].max()):
        yield (
            f"A best floor of {amount(best['floor'].max())} is beyond the largest escapement "
            f"fitted, {amount(largest)}."
        )
    for part in ("floor", "ceiling"):
        if (best[part] == grid.loc[np.isfinite(grid[part]), part].max()).any():
            yield f"A best {part} is the largest tried; raise grid.largest_{part}."
    if losers := [NAMES[name] for name in best["objective"][best["value"] <= 0]]:
        yield f"No policy gains anything for: {', '.join(losers)}."
    if (prices := stock.assumptions.prices) == read_assumptions().prices:
        yield price_caution(prices)


def _best(report: Report, stock: StockData, tables: Tables) -> None:
    best = tables["best"]
    for _, row in best.head(2).iterrows():
        ceiling = f", up to {amount(row['ceiling'])}" if np.isfinite(row["ceiling"]) else ""
        report.finding(
            f"The best policy for {NAMES[row['objective']].lower()} takes {row['rate']:.0%} of the "
            f"run above {amount(row['floor'])} fish{ceiling}. It catches {amount(row['catch'])} "
            "fish a year.",
            headline=False,
        )
    if len(kept := tables["daily"].get("kept", pd.Series()).dropna()):
        span = " to ".join(dict.fromkeys(f"{share:.0%}" for share in (kept.min(), kept.max())))
        report.finding(
            f"Managed day by day, the policies keep {span} of their value.", headline=False
        )
    shown = {
        "Best for": best["objective"].map(NAMES),
        "Floor": best["floor"].map(amount),
        "Rate": best["rate"].map("{:.2f}".format),
        "Ceiling": best["ceiling"].map(amount),
        "Value": list(map(worth, best["objective"], best["value"])),
        "Mean catch": best["catch"].map(amount),
        "Fixed escapement gets": best["fixed_escapement"],
    }
    report.table(
        pd.DataFrame(shown),
        "Perfect control. Catch and revenue are yearly; a sector's value is its net present value "
        f"at {100 * stock.assumptions.discount_rate:g}%.",
        ".1%",
        headline=True,
    )


def _daily(report: Report, daily: pd.DataFrame, settings: Mapping[str, Any]) -> None:
    report.heading("The same policies, managed day by day")
    report.text(
        "The paper sets each year's catch knowing the run. Here the policy turns the forecast, and "
        "later the projected run, into an escapement goal, and managers open and close the fishery "
        "to meet it. Each year's escapement breeds the later runs. Once the ceiling is caught, the "
        "rest of the fish escape. The other stocks have their usual goals and random runs. The "
        "policies are not chosen again for these conditions, so others may do better in them."
    )
    shown = {
        "Best for": daily["objective"].map(NAMES),
        "Perfect control": list(map(worth, daily["objective"], daily["perfect"])),
        "Day by day": list(map(worth, daily["objective"], daily["value"])),
        "Kept": daily["kept"],
        "Kept without daily limits": daily["kept_without_limits"],
    }
    report.table(
        pd.DataFrame(shown),
        f"Day by day ({settings['scenario']}, rule {settings['rule']}), in the first "
        f"{settings['daily_replicates']} futures. The last column lifts processors' limits.",
        ".0%",
        headline=True,
    )


def _surfaces(report: Report, tables: Tables) -> None:
    grid, best = tables["grid"], tables["best"]
    report.heading("How much the choice matters")
    report.figure(
        lambda: charts.surfaces(grid),
        "Each objective as a share of its best (the dot); the line bounds the 90% region. Catch "
        "and revenue have no ceiling, and each sector has its best one. The top edge is fixed "
        "escapement, and the left edge a fixed harvest rate.",
    )
    labels = {
        "floor": "Floors",
        "rate": "Rates",
        "fixed_escapement": "Fixed escapements",
        "fixed_rate": "Fixed rates",
    }
    shown = {"Objective": best["objective"].map(NAMES)}
    for part, label in labels.items():
        ends = tables["regions"].loc[tables["regions"]["part"] == part, ["least", "most"]]
        shown[label] = pd.Series([span(least, most) for least, most in ends.to_numpy()])
    shown["Share of the surface"] = best["nearly_as_good"]
    report.table(pd.DataFrame(shown), "The policies that get at least 90% of the best", ".0%")
    report.heading("Capacity")
    report.figure(
        lambda: charts.capacities(grid, best),
        "A sector pays every year for the capacity to take its share of the ceiling. Too little "
        "loses fish, and too much stands idle.",
    )
    sectors = best[best["objective"].isin(SECTORS)]
    shown = {
        "Best for": sectors["objective"].map(NAMES),
        "Its capacity": sectors["capacity"].map(amount),
        "Years at the ceiling": sectors["years_at_ceiling"],
        "Years closed": sectors["years_closed"],
        "Mean escapement": sectors["escapement"].map(amount),
        **{NAMES[name]: sectors[name].map(lambda value: worth("", value)) for name in SECTORS},
    }
    report.table(pd.DataFrame(shown), "What each sector's best policy is worth to all three", ".0%")


def span(least: float, most: float) -> str:
    return "none" if np.isnan(least) else f"{amount(least)} to {amount(most)}"


def _fit(report: Report, stock: StockData, fit: BevertonHoltFit, tables: Tables) -> None:
    report.heading("The stock")
    report.figure(
        lambda: charts.curves(stock.broods, fit, tables["grid"]["floor"].max()),
        f"The Beverton–Holt fit to the broods of {spans(stock.broods['year'])}, with a 90% band "
        "for the median curve. On the right, shading marks the escapements that were seen.",
    )
    names = ["Parameter", "Most likely", "Median", "5%", "95%", "Prior from", "Prior to"]
    report.table(
        fit.summary.set_axis([*names, "R-hat", "Effective draws"], axis=1),
        "Recruits = spawners / (1 / alpha + spawners / beta), with autocorrelated log errors",
        dict.fromkeys(names, amount) | {"R-hat": ".3f", "Effective draws": ",.0f"},
    )
    broods = stock.assumptions.broods
    ages = zip(broods.ages, broods.shares, strict=True)
    report.text(
        f"Each brood's ages are a Dirichlet draw with concentration {broods.concentration:.3g}, "
        f"{'fitted to the table' if stock.ages_fitted else 'from the assumptions'}. Mean shares by "
        f"age class: {', '.join(f'{share:.0%} after {age} years' for age, share in ages)}."
    )
    report.text(
        "The paper does not print what a permit can catch. The default figures are a calibration "
        "to its best capacities. The file assumptions.toml, beside this report, has every "
        "assumption used."
    )
