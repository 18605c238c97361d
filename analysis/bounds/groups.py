"""The file of stock groups: stocks, their criteria, their bounds and the reductions."""

import itertools
import math
from pathlib import Path

import tomli_w
from attrs import asdict, evolve, frozen

from bristolbay.world.errors import InputError, unknown
from bristolbay.world.io import settings
from bristolbay.world.io.files import user_path
from bristolbay.world.io.settings import SettingError, setting
from bristolbay.world.io.shipped import shipped_toml

FORMAT = 1
MOST = 100
_WHAT_IS_READ = (
    "`bristolbay bounds --template` prints a file of stock groups to start from, and "
    "`bounds --study DIR` judges the results of a scenario's study"
)


@frozen(kw_only=True)
class IndicatorStock:
    ln_alpha: float = setting("Log recruits per spawner at few spawners.", least=0.01, most=6)
    beta: float = setting("The Ricker slope: the fall in ln(R/S) a spawner.", least=1e-12)
    sigma: float = setting("Stationary SD of the process error.", most=3)
    phi: float = setting("Its autocorrelation between broods.", 0.0, least=-0.99, most=0.99)
    survival_sd: float = setting("SD of log marine survival.", 0.0, most=3)
    survival_effect: float = setting("Its coefficient in log recruits.", 1.0, most=3)
    count_cv: float = setting("CV of the estimates of escapement.", 0.0, most=1)
    goal: float = setting("The accepted escapement goal.", least=1, most=1e12)
    spawning_age: int = setting("Younger fish are neither spawners nor counted.", 1, most=20)
    ages: tuple[int, ...] = setting("Ages at return, in years.", least=1, most=20)
    shares: tuple[tuple[float, ...], ...] = setting("Rows of shares by age, used in turn.")
    concentration: float | None = setting(
        "If given, each brood is a Dirichlet draw around its row.", None, least=0.1, most=1e6
    )

    def __attrs_post_init__(self) -> None:
        if len(set(self.ages)) < len(self.ages):
            raise SettingError("ages", "must not repeat an age; add its shares together")
        if max(self.ages, default=-1) < self.spawning_age:
            raise SettingError("ages", f"must reach the spawning_age of {self.spawning_age}")
        if not self.shares or any(len(row) != len(self.ages) for row in self.shares):
            raise SettingError(
                "shares", f"must be rows of {len(self.ages)} numbers, one an age: [[0.2, ...]]"
            )
        if any(min(row) < 0 or not 0.9 <= sum(row) <= 1.1 for row in self.shares):
            raise SettingError("shares", "must not be negative, and each row must add up to 1")
        if self.beta > 1:
            raise SettingError(
                "beta",
                "here is the slope alpha/beta, not the equilibrium size that `fit` calls beta; "
                f"for {self.beta:,.0f} fish, write {self.ln_alpha / self.beta:.3g}",
            )
        if self.goal * self.beta > 5 * self.ln_alpha:
            raise SettingError(
                "beta", "leaves almost no recruits at the goal; give beta per fish, goal in fish"
            )

    @property
    def curve(self) -> tuple[float, float]:
        """The Ricker curve's alpha and equilibrium. The key ``beta`` is the slope, their ratio."""
        return self.ln_alpha, self.ln_alpha / self.beta

    def sustains(self, harvest_rate: float) -> bool:
        """Whether a few spawners replace themselves in a median year."""
        spawning = [age >= self.spawning_age for age in self.ages]
        share = sum(sum(itertools.compress(row, spawning)) / sum(row) for row in self.shares)
        return math.exp(self.ln_alpha) * (1 - harvest_rate) * share > len(self.shares)


@frozen(kw_only=True)
class Group:
    stocks: tuple[str, ...] = setting("Its assessed stocks. With none, it is unassessed.", ())
    unassessed_stocks: int = setting("Further stocks, taken to be as often low.", 0, most=MOST)
    needed: int = setting("How many stocks must meet the criterion.", 1, least=1)
    summed: bool = setting("Judge the stocks' summed escapement against one bound.", False)
    harvest_rate: float | None = setting("Its stocks' average harvest rate.", None, most=0.99)
    harvest_sd: float = setting("SD of the instantaneous rate between years.", 0.0, most=2)
    fisheries: tuple[str, ...] = setting("The fisheries that catch it.", ())

    def __attrs_post_init__(self) -> None:
        if self.summed and (self.needed > 1 or self.unassessed_stocks or not self.stocks):
            raise SettingError("summed", "needs stocks, and neither needed nor unassessed_stocks")
        if self.stocks and self.needed > (count := len(self.stocks) + self.unassessed_stocks):
            raise SettingError("needed", f"is more than the group's {count} stocks")


@frozen(kw_only=True)
class Reduction:
    groups: int = setting("How many groups requiring a response trigger it.", least=1)
    cut: float = setting("The fraction by which the fisheries' index falls.", most=1)
    harvest_factor: float = setting("What it multiplies the harvest rate by.", most=1)


@frozen(kw_only=True)
class StockGroups:
    name: str = setting("The title of reports.", "stock groups")
    note: str = setting("A caution that every report repeats.", "")
    consecutive_years: int = setting("Years running below a bound.", 2, least=1, most=20)
    reductions: tuple[Reduction, ...] = setting("The cuts, from the mildest.")
    bounds: dict[str, float] = setting("By stock, or by group where it is summed.", dict)
    groups: dict[str, Group] = setting("The groups, by name.")
    stocks: dict[str, IndicatorStock] = setting("Each stock's dynamics. A study needs none.", dict)

    def __attrs_post_init__(self) -> None:
        members = [stock for group in self.groups.values() for stock in group.stocks]
        if not members or max(len(members), len(self.groups)) > MOST:
            raise SettingError("groups", f"must hold from 1 to {MOST} stocks and groups")
        summed = [name for name, group in self.groups.items() if group.summed]
        units = self.units(*self.groups)
        for name in [*members, *summed]:
            if members.count(name) > 1 or units.count(name) > 1:
                raise SettingError("groups", f"{name!r} is named twice")
        for name in self.bounds:
            if name not in units:
                raise SettingError("bounds", unknown("stock or summed group", name, units))
        for earlier, later in itertools.pairwise(self.reductions):
            if later.groups <= earlier.groups or later.cut <= earlier.cut:
                raise SettingError("reductions", "must rise in both groups and cut")
        if not self.reductions or self.trigger > len(self.groups):
            raise SettingError(
                "reductions", f"needs a first cut that {len(self.groups)} groups can trigger"
            )

    @property
    def trigger(self) -> int:
        """The fewest groups that bring any action."""
        return self.reductions[0].groups

    def units(self, *groups: str) -> list[str]:
        """The names that have a bound in these groups: each stock, or a summed group itself."""
        units: list[str] = []
        for name in groups:
            units += [name] if self.groups[name].summed else self.groups[name].stocks
        return units

    def goal(self, unit: str) -> float:
        if unit in self.groups and self.groups[unit].summed:
            return sum(self.stocks[name].goal for name in self.groups[unit].stocks)
        return self.stocks[unit].goal

    def bounds_or_goals(self) -> dict[str, float]:
        return {unit: self.bounds.get(unit, self.goal(unit)) for unit in self.units(*self.groups)}

    def require_dynamics(self, source: object) -> None:
        """Refuse groups that cannot be simulated. A study needs only their names."""
        for name, group in self.groups.items():
            if group.stocks and group.harvest_rate is None:
                raise InputError(f"{source}: groups.{name}.harvest_rate: is missing")
            for stock in group.stocks:
                if stock not in self.stocks:
                    cause = unknown("stock", stock, self.stocks)
                    raise InputError(f"{source}: groups.{name}.stocks: {cause} (see [stocks.NAME])")

    def as_toml(self) -> str:
        return tomli_w.dumps({"format": FORMAT, **settings.as_tables(self)})


def treaty_reductions(groups: int) -> tuple[Reduction, ...]:
    """The treaty's cuts that so many groups can trigger. A lone group triggers the mildest."""
    treaty = read_groups(None).reductions
    return tuple(step for step in treaty if step.groups <= groups) or (evolve(treaty[0], groups=1),)


def read_groups(path: str | Path | None) -> StockGroups:
    """A user's file, or the committee's groups. A file without reductions has the treaty's."""
    if path is None:
        tables = shipped_toml("analysis.bounds", "chinook.toml")
        del tables["format"]
        return settings.structure(tables, StockGroups, "the committee's groups")
    path = user_path(path)
    is_other = path.is_dir() or path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".parquet")
    tables = {} if is_other else settings.read_toml(path, FORMAT)
    if "groups" not in tables:
        raise InputError(f"{path}: has no [groups]; {_WHAT_IS_READ}")
    if "reductions" not in tables:
        groups = tables["groups"]
        cuts = treaty_reductions(len(groups) if isinstance(groups, dict) else 1)
        tables["reductions"] = [asdict(cut) for cut in cuts]
    return settings.structure(tables, StockGroups, str(path))
