"""The figures of Bue et al. (2008), for any stock."""

import numpy as np
import pandas as pd

from bristolbay.analysis.policies.grid import NEARLY, OBJECTIVES, SECTORS, surface
from bristolbay.analysis.policies.recruitment import BevertonHoltFit, beverton_holt
from bristolbay.analysis.reporting import figures
from bristolbay.analysis.reporting.figures import Figure
from bristolbay.analysis.reporting.words import unit_for

NAMES = {
    "catch": "Catch",
    "revenue": "Revenue",
    "processors": "Processors",
    "drift": "Drift fleet",
    "set_net": "Set nets",
}
_STYLES = {"drift": "--", "set_net": ":"}  # The sectors' regions nearly coincide.


def curves(broods: pd.DataFrame, fit: BevertonHoltFit, largest_floor: float) -> Figure:
    """Figure 1: the fitted curve, and the yield that follows from it."""
    figure, (left, right) = figures.panels(2, height=3)
    scale, name = unit_for(max(largest_floor, broods["recruits"].max()))
    near = np.linspace(0, 1.5 * broods["escapement"].max(), 100)
    far = np.linspace(0, largest_floor, 100)
    alpha, beta, sigma, _ = fit.most_likely
    medians = beverton_holt(near, *fit.draws.T[:2, :, None])
    lower, middle, upper = np.quantile(medians, [0.05, 0.5, 0.95], axis=0) / scale
    bayesian, likeliest = figures.colour(0), figures.colour(1)
    left.fill_between(near / scale, lower, upper, color=bayesian, alpha=0.15, lw=0)
    left.plot(near / scale, middle, color=bayesian, label="Bayesian")
    curve = beverton_holt(near, alpha, beta) / scale
    left.plot(near / scale, curve, "--", color=likeliest, label="Maximum likelihood")
    observed = broods[["escapement", "recruits"]].to_numpy().T / scale
    left.plot(*observed, "o", color="black", markersize=3, label="Broods")
    left.set(xlabel=f"Spawners, {name}", ylabel=f"Recruits, {name}")
    right.plot(far / scale, (fit.mean_recruits(far) - far) / scale, color=bayesian)
    likely = beverton_holt(far, alpha, beta) * np.exp(sigma**2 / 2) - far
    right.plot(far / scale, likely / scale, "--", color=likeliest)
    seen = broods["escapement"].agg(["min", "max"]) / scale
    right.axvspan(seen["min"], seen["max"], color=figures.PALE, zorder=0)
    right.set(xlabel=f"Spawners, {name}", ylabel=f"Mean yield, {name}")
    for axes in (left, right):
        axes.set(xlim=(0, None), ylim=(0, None))
    return figure


def surfaces(grid: pd.DataFrame) -> Figure:
    """Figures 2, 4 and 5: each objective as a share of its best, and the 90% regions together."""
    figure, panels = figures.panels(len(OBJECTIVES) + 1, columns=3, height=2.9)
    scale, name = unit_for(grid["floor"].max())
    together, shading = panels[-1], None
    for index, (axes, objective) in enumerate(zip(panels, OBJECTIVES, strict=False)):
        values = surface(grid, objective)
        floors, rates = values.columns.to_numpy() / scale, values.index.to_numpy()
        top = values.to_numpy().max()
        axes.set_title(NAMES[objective])
        if top <= 0:
            axes.text(0.5, 0.5, "No policy gains anything", ha="center", transform=axes.transAxes)
            continue
        shares = values.to_numpy().clip(0) / top
        levels = np.linspace(0, 1, 11)
        shading = axes.contourf(floors, rates, 100 * shares, 100 * levels, cmap="Blues")
        row, column = np.unravel_index(shares.argmax(), shares.shape)
        axes.plot(floors[column], rates[row], "o", color="white", mec="black", clip_on=False)
        colour, style = figures.colour(index), _STYLES.get(objective, "-")
        together.plot([], [], style, color=colour, label=NAMES[objective])
        if shares.min() < NEARLY:
            axes.contour(floors, rates, shares, [NEARLY], colors=figures.colour(1))
            together.contour(floors, rates, shares, [NEARLY], colors=colour, linestyles=style)
    together.set_title("The 90% regions together")
    for axes in panels:
        axes.set(xlabel=f"Floor, {name}", ylabel="Marginal harvest rate")
        axes.set(xlim=(0, grid["floor"].max() / scale), ylim=(grid["rate"].min(), 1))
    if shading:
        together.legend(loc="lower right", fontsize=8)
        figure.colorbar(shading, ax=panels, label="% of the best", shrink=0.6)
    return figure


def capacities(grid: pd.DataFrame, best: pd.DataFrame) -> Figure:
    """Figure 3: each sector's net present value at the best floor and rate for each capacity."""
    figure, panels = figures.panels(len(SECTORS), height=2.8)
    by_ceiling = grid[np.isfinite(grid["ceiling"])].groupby("ceiling")[SECTORS].max()
    sectors = best.set_index("objective")
    for axes, sector in zip(panels, SECTORS, strict=True):
        values, top = by_ceiling[sector], sectors.loc[sector]
        capacity = values.index.to_numpy() * top["capacity"] / top["ceiling"]
        fish, fish_name = unit_for(capacity.max())
        dollars, dollar_name = unit_for(values.abs().max(), "dollars")
        axes.plot(capacity / fish, values / dollars, color=figures.colour(0))
        axes.plot(top["capacity"] / fish, top["value"] / dollars, "o", color=figures.colour(3))
        axes.set(title=NAMES[sector], xlabel=f"Capacity, {fish_name}")
        axes.set(ylabel=f"Net present value, {dollar_name}", xlim=(0, None))
    return figure
