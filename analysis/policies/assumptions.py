"""The file of assumptions: priors, ages, prices, costs and the grid."""

import math
from collections.abc import Iterable
from pathlib import Path

import tomli_w
from attrs import frozen

from bristolbay.world import limits
from bristolbay.world.io import settings
from bristolbay.world.io.files import user_path
from bristolbay.world.io.settings import SettingError, setting
from bristolbay.world.io.shipped import shipped_toml

FORMAT = 1
_FLEETS = ("drift", "set_net")


def _require_whole(key: str, shares: Iterable[float], slack: float = 0.001) -> None:
    if not math.isclose(whole := sum(shares), 1, abs_tol=slack):
        raise SettingError(key, f"the shares must add up to 1, not {whole:.4g}")


@frozen(kw_only=True)
class Broods:
    first: int | None = setting("The first brood year to fit.", None, most=9999)
    last: int | None = setting("The last brood year to fit.", None, most=9999)
    fit_ages: bool = setting("Where the table has age classes, fit the next three keys to them.")
    ages: tuple[int, ...] = setting("Each age class's years to return.", least=1, most=20)
    shares: tuple[float, ...] = setting("Its mean share of a brood.", most=1)
    concentration: float = setting("The sum of the Dirichlet's parameters.", least=0.1, most=1e6)

    def __attrs_post_init__(self) -> None:
        if len(self.shares) != len(self.ages):
            raise SettingError("shares", f"must be {len(self.ages)} numbers, one for each age")
        _require_whole("shares", self.shares, slack=0.05)


@frozen
class Prior:
    mean: float = setting("The mean of a normal prior.", least=-1e15)
    sd: float = setting("Its SD.", least=1e-6)
    least: float = setting("Where it is cut off below.", least=-1)
    most: float = setting("Where it is cut off above.", least=-1, most=1e11)

    def __attrs_post_init__(self) -> None:
        if self.most <= self.least:
            raise SettingError("most", f"must be above least, which is {self.least:,.10g}")


@frozen(kw_only=True)
class Priors:
    alpha: Prior = setting("Recruits per spawner at few spawners.")
    sigma: Prior = setting("The stationary SD of log recruits.")
    autocorrelation: Prior = setting("Of log recruits, from one brood to the next.")
    relative_beta: Prior = setting("The curve's asymptote, in multiples of mean recruits.")
    beta: Prior | None = setting("The asymptote in fish, in place of relative_beta.", None)

    def __attrs_post_init__(self) -> None:
        allowed = {
            "alpha": (0, 1_000),
            "sigma": (0, 3),
            "autocorrelation": (-0.99, 0.99),
            "relative_beta": (0, 1_000),
            "beta": (0, 1e11),
        }
        for name, (least, most) in allowed.items():
            prior = getattr(self, name)
            if prior and not least <= prior.least < prior.most <= most:
                raise SettingError(name, f"must be cut off within {least:,} to {most:,}")


@frozen(kw_only=True)
class Prices:
    fish_kg: float = setting("A fish's round weight.", least=0.01, most=100)
    other_catch: float = setting("Fish that other stocks add to the market.", least=1, most=1e11)
    intercept: float = setting("Of log wholesale price, in dollars a kg.", least=-20, most=20)
    volume_slope: float = setting("On log tonnes.", least=-1, most=0)
    coho_slope: float = setting("On log coho_price.", least=-2, most=2)
    coho_price: float = setting("Of farmed coho, in dollars a kg.", least=0.01, most=1_000)
    wholesale_sd: float = setting("Of log wholesale price.", most=2)
    ex_vessel_intercept: float = setting("Dollars a kg.", least=-100, most=100)
    ex_vessel_slope: float = setting("On the wholesale price.", most=1)


@frozen(kw_only=True)
class PlantCosts:
    share: float = setting("Of the catch.", most=1)
    capacity: float = setting("Fish a season for one plant.", least=1)
    recovery: float = setting("Finished weight over round weight.", most=1)
    overhead: float = setting("Dollars a season for one plant.")
    cost_per_kg: float = setting("Variable cost of a round kilogram, without the fish itself.")


@frozen(kw_only=True)
class Permits:
    share: float = setting("Of the fleet's permits.", most=1)
    fixed_cost: float = setting("Dollars a season for one permit.")
    variable_cost: float = setting("Crew and tax, as a share of gross earnings.", most=1)


@frozen(kw_only=True)
class FleetCosts:
    allocation: float = setting("The fleet's share of the catch.", most=1)
    fish_per_permit: float = setting("A permit's capacity in a season.", least=1)
    permits: dict[str, Permits] = setting("Costs by kind of permit holder.")

    def __attrs_post_init__(self) -> None:
        _require_whole("permits", (each.share for each in self.permits.values()))


@frozen(kw_only=True)
class GridSteps:
    floors: int = setting("Steps in the floor, after 0.", least=2)
    rates: int = setting("Steps in the marginal harvest rate, up to 1.", least=2)
    ceilings: int = setting("Steps in the ceiling. No ceiling is tried too.", least=2)
    largest_floor: float | None = setting("In fish.", None, least=1, most=1e11)
    largest_ceiling: float | None = setting("In fish.", None, least=1, most=1e11)

    @property
    def size(self) -> int:
        return (self.floors + 1) * self.rates * (self.ceilings + 1)

    def __attrs_post_init__(self) -> None:
        if self.size > limits.GRID_POINTS:
            raise ValueError(f"has {self.size:,} policies, and the limit is {limits.GRID_POINTS:,}")


@frozen(kw_only=True)
class Assumptions:
    discount_rate: float = setting("A year.", most=1)
    broods: Broods = setting("The broods to fit, and their ages at return.")
    priors: Priors = setting("Truncated normal priors of the Beverton–Holt fit.")
    prices: Prices = setting("Wholesale and ex-vessel prices.")
    processors: dict[str, PlantCosts] = setting("Costs by kind of plant.")
    drift: FleetCosts = setting("The drift gillnet fleet.")
    set_net: FleetCosts = setting("The set gillnet fleet.")
    grid: GridSteps = setting("The policies to try.")

    def __attrs_post_init__(self) -> None:
        _require_whole("processors", (each.share for each in self.processors.values()))
        _require_whole("set_net.allocation", [self.drift.allocation, self.set_net.allocation])

    def as_toml(self) -> str:
        """A file that gives these assumptions when it is laid over the shipped ones."""
        tables, shipped = settings.as_tables(self), settings.as_tables(read_assumptions())
        kinds = [(tables["processors"], shipped["processors"])]
        kinds += [(tables[name]["permits"], shipped[name]["permits"]) for name in _FLEETS]
        for ours, usual in kinds:
            ours.update({name: False for name in usual if name not in ours})
        return tomli_w.dumps({"format": FORMAT, **tables})


def paper_stock() -> str:
    return str(shipped_toml("analysis.policies", "paper.toml")["stock"])


def read_assumptions(path: str | Path | None = None, paper: bool = False) -> Assumptions:
    """The shipped assumptions, then those for the ``paper``'s own stock, then a user's."""
    tables = shipped_toml("analysis.policies", "assumptions.toml")
    del tables["format"]
    if paper:
        its_own = shipped_toml("analysis.policies", "paper.toml")["assumptions"]
        tables = settings.merged(tables, its_own)
    if path is not None:
        own = settings.read_toml(user_path(path), FORMAT)
        broods = own.get("broods")
        if isinstance(broods, dict) and broods.keys() & {"ages", "shares", "concentration"}:
            broods.setdefault("fit_ages", False)
        tables = settings.merged(tables, own)
    return settings.structure(tables, Assumptions, str(path or "the built-in assumptions"))
