"""The chosen goals as a scenario that ``study`` can run."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import tomli_w
from attrs import frozen

from bristolbay.analysis.goals.assessment import Assessment
from bristolbay.analysis.goals.ranges import GoalRange
from bristolbay.scenarios.batches.study import starting_from
from bristolbay.scenarios.config import scenario as scenarios
from bristolbay.scenarios.config.scenario import PRESETS, Scenario, ScenarioLike, full_strategy
from bristolbay.world.draws import FILE_NAME, SHIPPED, Draws, draws_text
from bristolbay.world.errors import InputError
from bristolbay.world.io.files import user_path
from bristolbay.world.io.settings import as_tables, merged
from bristolbay.world.io.shipped import shipped_toml
from bristolbay.world.io.tables.broods import BROOD
from bristolbay.world.io.tables.names import match_names
from bristolbay.world.io.tables.table import InputTable

USUAL_SCENARIO = "realistic"
REVIEWED, EXISTING = "reviewed", "existing"


@frozen(eq=False)
class GoalTrial:
    """A fishery in which to try the goals.

    ``stocks`` holds the reviews by the scenario's names for them. ``draws`` holds the fits that
    replace the scenario's own populations. ``text`` is the scenario as a file.
    """

    scenario: Scenario
    stocks: Mapping[str, Assessment]
    draws: Draws
    text: str
    description: str

    def files(self) -> dict[str, str]:
        about = {"command": "goals", "priors": "flat"}
        draws = {FILE_NAME: draws_text(self.draws, about)} if self.draws.stocks else {}
        return {"strategy.toml": self.text, **draws}


def plan_trial(reviews: Sequence[Assessment], source: ScenarioLike | None) -> GoalTrial | None:
    """Put the goals in a scenario: by default the bay, or for other stocks an assumed one."""
    fishery = scenarios.scenario(source or USUAL_SCENARIO)
    known = match_names([one.name for one in reviews], fishery.stocks)
    stocks = {name: one for one in reviews if one.chosen and (name := known[one.name])}
    stand_in = source is None and not stocks
    if stand_in:
        stocks = {one.name: one for one in reviews if one.chosen and one.fits}
    for review in reviews:
        if not review.chosen:
            asked = review.choices.method
            review.warn(
                f"the {asked} method gives no goal." if asked else "no method gives a goal."
            )
        elif stand_in and review not in stocks.values():
            review.warn("with no fitted curve, its goal can be tried only in a --scenario.")
    absent = [one for one in reviews if one.chosen and one not in stocks.values()]
    if absent and not stand_in:
        absent[-1].warnings.append(
            f"Not in the scenario {fishery.name!r}, and so left out of the strategy: "
            f"{', '.join(one.name for one in absent)}."
        )
    if not stocks:
        return None
    fitted = {
        name: review.fits[-1].draws
        for name, review in stocks.items()
        if review.fits and (stand_in or review.curves[0].supported)
    }
    if stand_in:
        base, place = scenarios.NO_BASE, "a stand-in fishery with assumed timing and harvest rates"
        tables = changes = _stand_in(stocks)
        start = "the latest escapements"
    else:
        base, place = str(source or USUAL_SCENARIO), f"the scenario {fishery.name!r}"
        changes, start = _latest_start(fishery, reviews[0].history.table)
        tables = merged(as_tables(fishery), changes)
        if base not in PRESETS or isinstance(source, Path):
            base, changes = scenarios.NO_BASE, tables  # Only a preset can be named as a base.
        _warn_of_passive_stocks(fishery, stocks)
    strategies = _strategies(stocks, None if stand_in else fishery)
    sources = [] if stand_in else [_anywhere(each) for each in fishery.population.draws]
    scenario = scenarios.from_tables(_with(tables, strategies, sources), place)
    written = _with(changes, strategies, [*sources, FILE_NAME] if fitted else sources)
    description = (
        f"It tries the goals in {place}, {_populations(list(stocks), list(fitted))}. It starts in "
        f"{scenario.study.first_year}, from {start}."
    )
    text = (
        "# Goals chosen by `bristolbay goals`, in fish. Run this file with `bristolbay study`.\n"
        + tomli_w.dumps({"format": scenarios.FORMAT, "base": base, **written})
    )
    return GoalTrial(scenario, stocks, Draws(fitted), text, description)


def require_stocks(source: ScenarioLike, names: Sequence[str]) -> None:
    """Refuse, before any work, a scenario that has none of the stocks."""
    fishery = scenarios.scenario(source)
    if not any(match_names(names, fishery.stocks).values()):
        raise InputError(
            f"--scenario: {fishery.name} has none of the stocks under review "
            f"({', '.join(names)}); it has {', '.join(fishery.stocks)}"
        )


def _latest_start(fishery: Scenario, table: InputTable) -> tuple[dict[str, Any], str]:
    """The changes that start a study from the table's last escapements, and words for its start."""
    own = "the scenario's own escapements, since"
    try:
        moved, _ = starting_from(fishery, table.frame[[*BROOD, "escapement"]], None)
    except InputError:
        return {}, f"{own} the table lacks recent ones for some of its stocks"
    if moved.study.first_year < fishery.study.first_year:
        return {}, f"{own} the table's are older"
    stocks = {name: {"escapements": list(one.escapements)} for name, one in moved.stocks.items()}
    changes = {"study": {"first_year": moved.study.first_year}, "stocks": stocks}
    return changes, "the table's latest escapements"


def _strategies(stocks: Mapping[str, Assessment], fishery: Scenario | None) -> dict[str, Any]:
    """The baseline, then the reviewed goals. Other stocks keep the scenario's usual goals."""
    usual: dict[str, Any] = {"goals": {}}
    if fishery:
        usual = as_tables(full_strategy(fishery, fishery.strategy))

    def strategy(goals: Mapping[str, object]) -> dict[str, Any]:
        if fishery and not fishery.strategies.keys() & {EXISTING, REVIEWED}:
            return {"like": fishery.strategy, "goals": goals}
        return usual | {"goals": usual["goals"] | dict(goals)}  # It may replace the usual one.

    existing = {}
    for name, review in stocks.items():
        own = usual["goals"].get(name, {})
        # The scenario's own goal may say more than a range does, such as a share of the run.
        goal = review.choices.goal
        if goal and (own.get("lower"), own.get("upper")) != (goal.lower, goal.upper):
            existing[name] = _as_goal(goal, review)
    reviewed = {name: _as_goal(one.chosen, one) for name, one in stocks.items() if one.chosen}
    baseline = {fishery.strategy: None} if fishery and fishery.strategy != REVIEWED else {}
    first = {EXISTING: strategy(existing)} if existing else baseline
    return first | {REVIEWED: strategy(reviewed)}


def _as_goal(goal: GoalRange, review: Assessment) -> dict[str, float]:
    """A lower bound has no middle, so managers aim at the median escapement if that is higher."""
    if goal.bounded:
        return {"lower": _tidy(goal.lower), "upper": _tidy(goal.upper)}
    counts = review.counted.escapement
    target, upper = max(counts.median(), goal.lower), max(counts.max(), goal.lower)
    return {"lower": _tidy(goal.lower), "upper": _tidy(upper), "target": _tidy(target)}


def _tidy(fish: float) -> float:
    return round(fish) if fish >= 100 else float(fish)


def _with(
    tables: Mapping[str, Any], strategies: Mapping[str, Any], draws: list[str]
) -> dict[str, Any]:
    """The tables with these strategies in place of any of the same name, and a study of them."""
    changes = {
        "name": "reviewed goals",
        "strategy": REVIEWED,
        "study": {"strategies": list(strategies)},
        "population": {"draws": draws},
    }
    new = {name: strategy for name, strategy in strategies.items() if strategy}
    return merged(tables, changes) | {"strategies": tables.get("strategies", {}) | new}


def _anywhere(draws: str) -> str:
    """A shipped set's name, or a file's absolute path, so that it opens from any folder."""
    return draws if draws in SHIPPED else str(user_path(draws).resolve())


def _populations(stocks: Sequence[str], fitted: Sequence[str]) -> str:
    if len(fitted) == len(stocks):
        return "with the curves fitted here"
    if not fitted:
        return "with that scenario's own populations"
    return f"with the curves fitted here for {', '.join(fitted)} and its own for the rest"


def _warn_of_passive_stocks(fishery: Scenario, stocks: Mapping[str, Assessment]) -> None:
    managed = {s for area in fishery.areas.values() for s in (*area.opens_for, *area.when_behind)}
    for name, review in stocks.items():
        if name not in managed:
            review.warn("no area of the scenario opens or closes for it, whatever its goal.")


def _stand_in(stocks: Mapping[str, Assessment]) -> dict[str, Any]:
    assumed = shipped_toml("analysis.goals", "river.toml")
    tables: dict[str, Any] = assumed["scenario"] | {"stocks": {}, "areas": {}}
    tables["study"]["first_year"] = 1 + max(int(one.counted.year.max()) for one in stocks.values())
    for name, review in stocks.items():
        tables["stocks"][name] = assumed["stock"] | {
            "district": name,
            "typical_run": _tidy(review.history.rows.query("recruits > 0").recruits.median()),
            "ages": assumed["ages"].get(review.history.species, assumed["ages"]["other"]),
            "escapements": [_tidy(fish) for fish in review.counted.escapement.tail(6)],
        }
        rates = {name: assumed["rate"]}
        tables["areas"][name] = {"district": name, "rates": rates, "opens_for": [name]}
    return tables
