"""Stock groups that are simulated once, and then used to judge any set of bounds."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd
from attrs import frozen

from bristolbay.analysis.bounds import risk
from bristolbay.analysis.bounds.criteria import bounds_finder, response_chance, running_peak
from bristolbay.analysis.bounds.groups import Group, StockGroups
from bristolbay.analysis.bounds.simulation import draw, simulate
from bristolbay.world.arrays import Array


@frozen
class SimulatedGroup:
    """A group as it is fished (case 0) and at each severity of overfishing.

    Its units are what has a bound: each of its stocks, or their sum.
    """

    group: Group
    units: list[str]
    counts: Array  # (unit, year), in case 0
    peaks: Array  # (case, unit, year)
    find: Callable[[float], Array]
    cases: pd.DataFrame

    def met(self, bounds: Mapping[str, float]) -> Array:
        """Whether each stock (or sum of stocks) meets the criterion, as (case, unit, year)."""
        return self.peaks < np.array([[bounds[unit]] for unit in self.units])


def simulate_group(
    plan: StockGroups,
    name: str,
    overfishing: str,
    severities: Sequence[float],
    spread: str,
    years: int,
    seed: int,
) -> SimulatedGroup:
    group = plan.groups[name]
    severity = np.array([0, *severities])
    unchanged = np.ones_like(severity)
    productivity = 1 - severity if overfishing == "productivity" else unchanged
    effort = 1 + severity if overfishing == "harvest" else unchanged
    counted, escapement, catch = [], np.zeros_like(severity), np.zeros_like(severity)
    for stock_name in group.stocks:
        stock = plan.stocks[stock_name]
        draws = draw(stock_name, stock, name, years, seed)
        history = simulate(stock, group, draws, productivity, effort)
        counted.append(history.counted)
        escapement += history.escapement.mean((0, 2))
        catch += history.catch.mean((0, 2))
    if group.summed:
        counted = [np.sum(counted, axis=0)]
    by_unit = [running_peak(each, plan.consecutive_years).swapaxes(0, 1) for each in counted]
    peaks = np.stack(by_unit, axis=1).reshape(len(severity), len(counted), -1)
    units = plan.units(name)
    goals = np.array([plan.goal(unit) for unit in units])
    # Escapement depends only on the product of productivity and the share that escapes.
    escaping = 1 - (group.harvest_rate or 0)
    product = productivity * escaping**effort
    cases = {
        "group": name,
        "severity": severity,
        "equivalent_productivity_loss": 1 - product / escaping,
        "equivalent_harvest_rate": 1 - product,
        "escapement": escapement,
        "catch": catch,
    }
    counts = np.array([each[:, 0].ravel() for each in counted])
    find = bounds_finder(group, peaks[0], goals, spread)
    return SimulatedGroup(group, units, counts, peaks, find, pd.DataFrame(cases))


@frozen
class Model:
    """All the groups of a plan. ``simulated`` lacks the unassessed ones."""

    plan: StockGroups
    severities: Sequence[float]
    simulated: Mapping[str, SimulatedGroup]

    def bounds_for(self, type_one_risk: float) -> dict[str, float]:
        """The bounds that spread a Type I risk evenly over the groups."""
        chance = risk.even_chance(type_one_risk, len(self.plan.groups), self.plan.trigger)
        return {
            unit: float(bound)
            for each in self.simulated.values()
            for unit, bound in zip(each.units, each.find(chance), strict=True)
        }

    def chances(self, bounds: Mapping[str, float]) -> Array:
        """Each group's chance of requiring a response, as (case, group)."""
        known = {
            name: np.array([response_chance(each.group, met) for met in each.met(bounds)])
            for name, each in self.simulated.items()
        }
        average = np.mean(list(known.values()), axis=0)
        return np.array([known.get(name, average) for name in self.plan.groups]).T

    def stocks(self, bounds: Mapping[str, float]) -> pd.DataFrame:
        rows = [
            (unit, name, self.plan.goal(unit), bounds[unit], np.mean(counts < bounds[unit]), met)
            for name, each in self.simulated.items()
            for unit, counts, met in zip(
                each.units, each.counts, each.met(bounds)[0].mean(1), strict=True
            )
        ]
        return pd.DataFrame(rows, columns=["stock", "group", "goal", "bound", "below", "criterion"])

    def groups(self, chances: Array) -> pd.DataFrame:
        cases = pd.MultiIndex.from_product(
            [list(self.plan.groups), [0.0, *self.severities]], names=["group", "severity"]
        ).to_frame(index=False)
        cases["assessed"] = cases["group"].isin(list(self.simulated))
        cases["response"] = chances.T.ravel()
        return cases.merge(pd.concat(each.cases for each in self.simulated.values()), how="left")

    def risks(self, chances: Array) -> pd.DataFrame:
        assessed = np.isin(list(self.plan.groups), list(self.simulated))
        return risk.risk_table(chances, assessed, self.severities, self.plan.trigger)


def reduction_chances(plan: StockGroups, chances: Array) -> pd.DataFrame:
    """The chance of each reduction or a deeper one: in all, and by fishery on both readings."""
    rows = [
        ("all", "all", step.groups, step.cut, float(risk.at_least(step.groups, chances)))
        for step in plan.reductions
    ]
    groups = plan.groups.values()
    for fishery in dict.fromkeys(name for group in groups for name in group.fisheries):
        caught = np.array([fishery in group.fisheries for group in groups])
        for step in plan.reductions:
            own = float(risk.at_least(step.groups, chances[caught]))
            shared = risk.at_least_with_one_of(step.groups, chances, caught)
            rows.append((fishery, "own", step.groups, step.cut, own))
            rows.append((fishery, "shared", step.groups, step.cut, shared))
    return pd.DataFrame(rows, columns=["fishery", "counting", "groups", "cut", "chance"])
