"""Why a finished season missed its goals: each stock's miss, shared among its causes.

The season is replayed on its own fish, with causes taken away in three steps.

1. The player. Nobody can say what a person would have done in another season, so the player's
   part is the difference from the rule in this one. The rule manages every other replay.
2. The surprises. Every combination of them is replayed, and each gets its Shapley value: its mean
   effect over all the orders in which they could be taken away.
3. What is so every year: the law, whole-day openings and mixed stocks. They are shared in the same
   way, in a season without surprises.

What is left is a run too small or too large for any manager, and the rule's own error.
"""

import math
from collections.abc import Sequence

import numpy as np
from attrs import evolve

from bristolbay.agents.assessor import ASSESSOR
from bristolbay.agents.outcome import Outcome
from bristolbay.scenarios.futures.sample import Futures, as_played, joined
from bristolbay.scenarios.stepper import Action, Stepper
from bristolbay.world import limits
from bristolbay.world.arrays import Array, total
from bristolbay.world.errors import InputError
from bristolbay.world.fishery import SOURCES, Fishery
from bristolbay.world.layout import layout_of
from bristolbay.world.surprises import without_surprises

PLAYER, TOWER_OUT, LAW, RULE = "player", "tower_out", "regulations", "rule"
SMALL_RUN, LARGE_RUN = "run_too_small", "run_too_large"
PLANTS = "processing_limits"
# Seasons with and without these can share a batch. Each of the others doubles the batches.
SIDE_BY_SIDE = (
    "run_size",
    "run_timing",
    "daily_pulses",
    "count_error",
    "catchability",
    "uneven_travel",
    PLANTS,
)
SURPRISES = (*SIDE_BY_SIDE, "late_news", TOWER_OUT)
EVERY_YEAR = (LAW, "whole_day_openings", "mixed_stocks")
BYTES_A_CELL = 150  # For each stock, day and replay.
ENOUGH_CAPACITY = 100  # As a multiple of the plants' own.

Removed = frozenset[str]


def causes_of(stepper: Stepper, past: Sequence[Action] = ()) -> dict[str, Array]:
    """Fish by cause, which add up to escapement less aim. ``past`` is what nobody could change.

    Arrays are by stock, of every species, and replicate.
    """
    season = evolve(as_played(stepper), past=past)
    fishery = season.fishery
    present = {name for name in SOURCES if getattr(fishery.errors, name)}
    if fishery.regulations:
        present.add(LAW)
    if fishery.conditions.towers_out:
        present.add(TOWER_OUT)
    surprises = [name for name in SURPRISES if name in present]

    cells = len(fishery.all_stocks) * fishery.season.fishing_days * season.nature.width
    limits.require_memory("finding the causes", BYTES_A_CELL * cells * 2 ** len(SIDE_BY_SIDE))
    misses: dict[Removed, Array] = {}
    variants = subsets_of([name for name in surprises if name in SIDE_BY_SIDE])
    for removed in subsets_of([name for name in surprises if name not in SIDE_BY_SIDE]):
        misses |= _replay(season, [removed | each for each in variants])
    calm, every_year = frozenset(surprises), [name for name in EVERY_YEAR if name in present]
    for removed in subsets_of(every_year)[1:]:
        try:
            misses |= _replay(season, [calm | removed])
        except InputError:
            if "mixed_stocks" not in removed:
                raise
            every_year.remove("mixed_stocks")  # The rule, or the past, knows the areas by name.
            break

    miss = _miss(fishery, stepper.finish())
    causes = {PLAYER: miss - misses[frozenset()]}
    for names, already in ((surprises, frozenset[str]()), (every_year, calm)):
        from_removing = shapley(np.array([misses[already | each] for each in subsets_of(names)]))
        causes |= zip(names, 0 - from_removing, strict=True)
    causes |= _beyond_any_manager(fishery, stepper.finish())
    causes[RULE] = miss - total(causes.values())
    return causes


def subsets_of(names: Sequence[str]) -> list[Removed]:
    """Every one, in the order of ``shapley``. The last name is in the whole second half."""
    return [
        frozenset(name for bit, name in enumerate(names) if code >> bit & 1)
        for code in range(2 ** len(names))
    ]


def shapley(values: Array) -> Array:
    """Each player's Shapley value, where bit i of a row's number says that player i is in."""
    players, codes = len(values).bit_length() - 1, np.arange(len(values))
    shares = np.zeros((players, *values.shape[1:]))
    for player in range(players):
        without = codes[codes >> player & 1 == 0]
        weights = [
            1 / (players * math.comb(players - 1, int(code).bit_count())) for code in without
        ]
        shares[player] = np.tensordot(weights, values[without | 1 << player] - values[without], 1)
    return shares


def _replay(season: Futures, variants: Sequence[Removed]) -> dict[Removed, Array]:
    """The miss under the rule without each set of causes. They differ only in ``SIDE_BY_SIDE``."""
    fishery, width = _fishery_without(season.fishery, variants[0]), season.nature.width
    nature = joined(without_surprises(season.fishery, season.nature, variants))
    (strategy,) = season.strategies
    unlimited = evolve(strategy, added_capacity=ENOUGH_CAPACITY)
    halves = dict.fromkeys(PLANTS in removed for removed in variants)
    strategies = [unlimited if no_limits else strategy for no_limits in halves]

    # Where the forecast is right, so is every later projection of the run.
    told = np.repeat(["run_size" in removed for removed in variants], width)
    runs = dict(zip(fishery.stocks, np.where(told, nature.run, np.nan), strict=True))
    days = range(fishery.season.fishing_days if told.any() else 0)
    projections = [Action(day, ASSESSOR.name, "rule", runs) for day in days]

    batch = evolve(season, fishery=fishery, nature=nature, strategies=strategies)
    miss = _miss(fishery, batch.stepper([*season.past, *projections]).finish())
    return dict(zip(variants, np.split(miss, len(variants), axis=-1), strict=True))


def _fishery_without(fishery: Fishery, removed: Removed) -> Fishery:
    switches = removed.intersection(SOURCES).difference(SIDE_BY_SIDE)
    fishery = evolve(fishery, errors=evolve(fishery.errors, **dict.fromkeys(switches, False)))
    if TOWER_OUT in removed:
        fishery = evolve(fishery, conditions=evolve(fishery.conditions, towers_out={}))
    if LAW in removed:
        management = evolve(fishery.management, notice_days=0)
        fishery = evolve(fishery, regulations=None, management=management)
    return fishery


def _miss(fishery: Fishery, outcome: Outcome) -> Array:
    stocks = outcome.with_all_stocks(fishery)
    return np.asarray(stocks.escapement - stocks.goal)


def _beyond_any_manager(fishery: Fishery, outcome: Outcome) -> dict[str, Array]:
    """The shortfall with no fishing at all, and the excess with every net out all season."""
    stocks = outcome.with_all_stocks(fishery)
    run, aim = stocks.run, stocks.goal
    survival = np.zeros(len(run))  # Nobody fishes to bring another species down to its aim.
    a_day = np.prod(1 - layout_of(fishery).full_day_rates, axis=0)
    survival[: len(a_day)] = a_day**fishery.season.days_in_district
    return {
        SMALL_RUN: np.minimum(run - aim, 0),
        LARGE_RUN: np.maximum(run * survival[:, None] - aim, 0),
    }
