"""One stock's data, made ready: the broods to fit, their ages, and where the futures start."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from attrs import evolve, frozen
from scipy.optimize import minimize
from scipy.stats import dirichlet

from bristolbay.analysis.policies.assumptions import (
    Assumptions,
    Broods,
    paper_stock,
    read_assumptions,
)
from bristolbay.world.arrays import Array
from bristolbay.world.errors import InputError
from bristolbay.world.io.tables.broods import STOCK, read_broods, select_stock, stock_name
from bristolbay.world.io.tables.options import TableOptions
from bristolbay.world.io.tables.table import InputTable, Source, listed, spans
from bristolbay.world.stocks import total_age

FEWEST_BROODS = 8
RARE_AGE = 0.02
SMALLEST_SHARE = 0.001  # A Dirichlet has no room for a share of exactly 0.


@frozen(eq=False)
class StockData:
    name: str
    source: str
    broods: pd.DataFrame
    start: Array
    first_year: int
    assumptions: Assumptions
    ages_fitted: bool
    notes: list[str]


def prepare(
    source: Source | None,
    stock: str | None,
    assumptions_file: str | Path | None,
    read: Sequence[str] | Mapping[str, object] | None,
) -> StockData:
    table = read_broods(source, TableOptions.parse(read), stock or "")
    rows = select_stock(table, stock or paper_stock()) if stock or source is None else _only(table)
    name = stock_name(*rows[STOCK].iloc[0])
    paper = source is None and name == paper_stock()
    assumptions = read_assumptions(assumptions_file, paper)
    notes, where = list(table.notes_about([rows])), f"{table.source}: {name}"

    wanted = assumptions.broods
    window = rows[rows["year"].between(wanted.first or 0, wanted.last or 9999)]
    complete = window.dropna(subset=["escapement", "recruits"])
    usable = (complete["escapement"] > 0) & (complete["recruits"] > 0)
    if not usable.all():
        zeros = spans(complete["year"][~usable])
        notes.append(f"Broods with no spawners or no recruits are left out of the fit: {zeros}.")
    broods = complete[usable]
    if len(broods) < FEWEST_BROODS:
        among = " in the chosen years" if len(window) < len(rows) else ""
        raise InputError(
            f"{where}: has {len(broods)} broods with both spawners and recruits{among}, and the "
            f"fit needs {FEWEST_BROODS}"
        )

    fitted = fit_ages(broods, wanted) if wanted.fit_ages else None
    assumptions = evolve(assumptions, broods=fitted or wanted)
    if not paper:
        notes += _borrowed(assumptions)

    oldest = max(assumptions.broods.ages)
    counted = rows.dropna(subset="escapement").set_index("year")["escapement"]
    last = int(counted.loc[: (wanted.last or 9999) + oldest].index[-1])
    start = counted.reindex(range(last - oldest + 1, last + 1))
    if start.isna().any():
        blanks = spans(start.index[start.isna()])
        notes.append(f"The futures start from the median escapement in {blanks}, which have none.")
    return StockData(
        name=name,
        source=table.source,
        broods=broods[["year", "escapement", "recruits"]].reset_index(drop=True),
        start=start.fillna(counted.median()).to_numpy(),
        first_year=last + 1,
        assumptions=assumptions,
        ages_fitted=fitted is not None,
        notes=notes,
    )


def _borrowed(assumptions: Assumptions) -> list[str]:
    """A note of which assumptions are still those of the paper's stock."""
    usual = read_assumptions()
    unchanged = {
        "ages": assumptions.broods.shares == usual.broods.shares,
        "prices": assumptions.prices == usual.prices,
        "processors' costs": assumptions.processors == usual.processors,
        "fleets' costs": (assumptions.drift, assumptions.set_net) == (usual.drift, usual.set_net),
    }
    parts = ", ".join(part for part, same in unchanged.items() if same)
    note = f"Borrowed from {paper_stock()} sockeye (Bue et al. 2008): {parts}."
    return [f"{note} Give your own with --assumptions."] if parts else []


def _only(table: InputTable) -> pd.DataFrame:
    names = [stock_name(*each) for each in table.frame[STOCK].drop_duplicates().to_numpy()]
    if len(names) > 1:
        raise InputError(f"{table.source}: holds {listed(names)}; choose one with --stock")
    return table.frame.reset_index(drop=True)


def fit_ages(broods: pd.DataFrame, wanted: Broods) -> Broods | None:
    """The most likely Dirichlet (equation 6) for the common age classes, if the table has any."""
    returns = broods.filter(regex=r"^age_\d+\.\d+$").fillna(0)
    returns = returns[returns.sum(axis=1) > 0]
    if len(returns) < FEWEST_BROODS:
        return None
    shares = returns.div(returns.sum(axis=1), axis=0)
    shares = shares.loc[:, shares.mean() >= RARE_AGE].clip(lower=SMALLEST_SHARE)
    observed = shares.div(shares.sum(axis=1), axis=0).to_numpy()

    def misfit(logs: Array) -> float:
        return -float(np.sum(dirichlet.logpdf(observed.T, np.exp(logs))))

    weights = np.ones(1)
    if observed.shape[1] > 1:
        best = minimize(misfit, np.log(10 * observed.mean(0)), bounds=[(-2, 9)] * observed.shape[1])
        weights = np.exp(best.x)
    return evolve(
        wanted,
        ages=tuple(total_age(str(name)) for name in shares.columns),
        shares=tuple((weights / weights.sum()).tolist()),
        concentration=float(weights.sum()),
    )
