"""Ricker stocks fished at a noisy average rate: the committee's chapter 2."""

import math
import zlib

import numpy as np
from attrs import frozen

from bristolbay.analysis.bounds.groups import Group, IndicatorStock
from bristolbay.world import ricker
from bristolbay.world.arrays import Array
from bristolbay.world.autocorrelation import autocorrelated

CHAIN_YEARS = 1_000
BURN_IN = 200


@frozen
class StockErrors:
    """One stock's random errors, as (year, chain). All the cases compared use the same ones."""

    process: Array
    harvest: Array
    count: Array
    shares: Array  # (year, spawning age, chain)


@frozen
class Trajectory:
    """One stock after the burn-in, as (year, case, chain)."""

    escapement: Array
    counted: Array
    catch: Array


def _stream(seed: int, purpose: str, name: str) -> np.random.Generator:
    """Random numbers for one name, so that adding a group changes no other group's result."""
    return np.random.default_rng([zlib.crc32(f"bounds {purpose} {name}".encode()), seed])


def draw(name: str, stock: IndicatorStock, group_name: str, years: int, seed: int) -> StockErrors:
    """Random errors for at least ``years`` years.

    A group's stocks share their harvest draws, and their age draws if their ages are alike.
    """
    chains = math.ceil(years / CHAIN_YEARS)
    shape = (BURN_IN + math.ceil(years / chains), chains)
    random = _stream(seed, "stock", name)
    process = autocorrelated(random.normal(0, stock.sigma, shape), stock.phi)
    process += stock.survival_effect * stock.survival_sd * random.standard_normal(shape)
    count = 1 + stock.count_cv * random.standard_normal(shape)
    rows = np.array(stock.shares) / np.sum(stock.shares, axis=1, keepdims=True)
    maturing = _stream(seed, "ages", group_name)
    shares = np.empty((*shape, len(stock.ages)))
    for first, row in enumerate(rows):
        broods = shares[first :: len(rows)]
        broods[:] = (
            maturing.dirichlet(row * stock.concentration, broods.shape[:2])
            if stock.concentration
            else row
        )
    spawning = np.array(stock.ages) >= stock.spawning_age
    harvest = _stream(seed, "group", group_name).standard_normal(shape)
    return StockErrors(process, harvest, count, shares[..., spawning].swapaxes(1, 2))


@frozen
class HarvestCut:
    """Scale the harvest rate after ``years`` counts running below the case's bound."""

    bounds: Array
    years: int
    harvest_factor: float


def simulate(
    stock: IndicatorStock,
    group: Group,
    draws: StockErrors,
    productivity: Array | float = 1,
    effort: Array | float = 1,
    action: HarvestCut | None = None,
) -> Trajectory:
    """Run one case for each multiple of ``productivity`` (α) and of mean fishing mortality."""
    productivity, effort, bounds = (
        np.reshape(each, (-1, 1))
        for each in np.broadcast_arrays(productivity, effort, action.bounds if action else 0)
    )
    ages = np.array([age for age in stock.ages if age >= stock.spawning_age])
    years, chains = draws.process.shape
    oldest, curve = ages.max(), stock.curve
    mortality = -math.log1p(-(group.harvest_rate or 0)) * effort
    rates = -np.expm1(-np.maximum(0, mortality + group.harvest_sd * draws.harvest[:, None]))
    run = np.zeros((years + oldest, len(bounds), chains))
    escapement = np.empty_like(rates)
    years_below = np.zeros_like(run[0])
    for year, rate in enumerate(rates):
        if action:
            rate = np.where(years_below >= action.years, rate * action.harvest_factor, rate)
        escapement[year] = stock.goal if year < oldest else run[year] * (1 - rate)
        spawners = escapement[year]
        if action:
            years_below = (years_below + 1) * (spawners * draws.count[year] < bounds)
        brood = ricker.recruits(spawners, *curve, draws.process[year])
        run[year + ages] += productivity * brood * draws.shares[year, :, None]
    kept = escapement[BURN_IN:]
    counted = np.maximum(0, kept * draws.count[BURN_IN:, None])
    return Trajectory(kept, counted, run[BURN_IN:years] - kept)
