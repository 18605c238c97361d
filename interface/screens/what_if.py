"""The terminal's *what if?* page."""

import itertools
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np
from rich.panel import Panel

from bristolbay.analysis.game.standing import thirds
from bristolbay.analysis.reporting.words import abbreviated, goal_range
from bristolbay.scenarios.futures.plans import Plan, PlanResult
from bristolbay.scenarios.futures.what_if import what_if
from bristolbay.scenarios.play.game import Game
from bristolbay.scenarios.play.score import rows_of_every_species, stock_rows
from bristolbay.screens import drawing as d
from bristolbay.screens.drawing import line, wrapped
from bristolbay.screens.pages import fitted
from bristolbay.screens.typed import Typed, hours_of


def ask_what_if(game: Game, typed: Typed) -> Callable[[int, int], Panel]:
    """Try the plan that was typed, or else the usual ones. Returns the page that shows them."""
    plans = usual_plans(game)
    if typed.words or typed.days:
        hours, days = hours_of(typed.words, game), typed.days or 1
        plans = {
            "Your plan": Plan(hours, days),
            "Close instead": Plan(game.all_open(0.0), days),
            "Open instead": Plan(game.all_open(), days),
        }
    results = what_if(game.stepper, list(plans.values()))
    game.stepper.what_ifs.append(game.day)
    return partial(what_if_page, game, plans, results)


def usual_plans(game: Game) -> dict[str, Plan]:
    """The first two are shown on any screen, and the others where there is room."""
    shut, fishing = game.all_open(0.0), game.all_open()
    return {
        "Close today": Plan(shut),
        "Open today": Plan(fishing),
        "Close 3 days": Plan(shut, 3),
        "Open 3 days": Plan(fishing, 3),
        "Close for good": Plan(shut, game.scenario.season.fishing_days),
    }


def what_if_page(
    game: Game, plans: Mapping[str, Plan], results: list[PlanResult], width: int, height: int
) -> Panel:
    stocks = rows_of_every_species(game)
    remarks = _remarks(game, list(plans.values()), results)
    notes = wrapped(" ".join(remarks), width - d.FRAME, d.FAINT)
    room = height - 4 - len(notes)
    # Where room is short, other species have only the first plans, and the blank row goes.
    others = len(stocks) - len(game.stocks)
    labels = list(plans)[: max((room - others) // len(game.stocks), 2)]
    for_others = max((room + 1 - len(game.stocks) * len(labels)) // max(others, 1), 2)
    tall = min(max(room // (len(stocks) * len(labels)), 1), 5)
    spaced = len(stocks) * (len(labels) * tall + 1) - 1 <= room
    named = min(max(map(len, stocks)) + 1, 15) if len(stocks) > 1 else 0
    first = named + max(map(len, labels)) + 1
    bins = (width - d.FRAME - first - 32) // 3
    head = f"{'':{first}}{d.histogram_heading(bins)}{'80% range':>13}{'Within':>8}{'Catch':>7}"
    rows = [line((head, d.FAINT))]
    for name, row in stocks.items():
        if spaced and len(rows) > 1:
            rows.append(line())
        for plan, label in enumerate(labels if name in game.stocks else labels[:for_others]):
            outcome, summary = results[plan].outcome, results[plan].summary(row)
            shares = thirds(outcome.escapement[row], outcome.lower[row], outcome.upper[row], bins)
            river = d.left("" if plan else name, named) if named else ""
            ends = f"{abbreviated(summary.low)}–{abbreviated(summary.high)}".rjust(13)
            figures = f"{summary.within:>8.0%}{abbreviated(summary.median_catch):>7}"
            before = line((river, "bold"), label.ljust(first - named))
            rows += d.histogram(before, shares, line((ends, "bold"), figures), tall)
    title = "What if? Final escapement against the goal"
    if len(stocks) == 1:
        stock = game.view().stocks[game.stocks[0]]
        title += f" of {goal_range(stock.lower, stock.upper)}"
    return fitted(f"{title}; median catch", [*rows, line(), *notes], width, height)


def _remarks(game: Game, plans: list[Plan], results: list[PlanResult]) -> list[str]:
    outcomes = [result.outcome for result in results]
    run = outcomes[0].run[stock_rows(game)[0]]
    remarks = [f"From {len(run)} futures that fit your messages; then the rule takes over."]
    if len(game.stocks) == 1:
        low, high = map(abbreviated, np.quantile(run, [0.1, 0.9]))
        remarks.append(f"In 80% of them the whole run is {low}–{high}.")
    if _backfires(game, plans, results):
        remarks.append(
            "More fishing can end in more escapement, when the rule closes later for it."
        )
    days_on_limits = game.record.fishing.on_limits.any(axis=1).sum()
    fewest = np.min([outcome.days_on_limits for outcome in outcomes], axis=0)
    if np.mean(fewest > days_on_limits) >= 0.5:
        remarks.append("Full plants will probably limit the bay's catch.")
    return remarks


def _backfires(game: Game, plans: list[Plan], results: list[PlanResult]) -> bool:
    """Whether a plan that fishes leaves some stock clearly more spawners than as long a closure."""
    medians = np.array([[each.summary(row).median for each in results] for row in stock_rows(game)])
    return any(
        (medians[:, fishing] > 1.02 * medians[:, shut]).any()
        for fishing, shut in itertools.permutations(range(len(plans)), 2)
        if plans[fishing].days == plans[shut].days and not any(plans[shut].hours.values())
    )
