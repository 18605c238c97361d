"""A campaign's account: what was caught and what was left, against the rule in the same years.

Yearly scores do not decide it, because a small run is easy to score on.
"""

import numpy as np
from attrs import frozen

from bristolbay.analysis.game.plain import Plain, table
from bristolbay.analysis.reporting.words import abbreviated, listed, plural
from bristolbay.scenarios.config.scenario import full_strategy
from bristolbay.scenarios.play.campaign import (
    runs_from,
    still_to_return,
    under_the_rule,
    years_so_far,
)
from bristolbay.scenarios.play.game import Game
from bristolbay.scenarios.play.score import score, stock_rows
from bristolbay.world.arrays import Array

MARGIN = 0.05  # Totals that differ by a smaller share are about the same.
OVERFISHED = 0.5  # Of the goal range's lower end, or of a smaller run.
BROODS_TOLD = 3  # Of the later years below the goal range, those that cost most.
FIGURES = ("run", "catch", "escapement", "score")


def campaign_record(game: Game) -> Plain:
    """The years up to this finished one, their totals, and a verdict."""
    assert game.campaign is not None
    past, ruled = years_so_far(game), under_the_rule(game)
    runs, escapements = np.array([(year.run, year.escapement) for year in past]).swapaxes(0, 1)
    you = _Years(game, runs, escapements, np.array([year.score for year in past]))
    rule = _Years(game, ruled.run.T, ruled.escapement.T, score(game, ruled))
    years: list[Plain] = [
        {"year": n + 1, "undone": bool(year.undos), "you": you.year(n), "rule": rule.year(n)}
        for n, year in enumerate(past)
    ]
    over, broods = len(past) >= game.campaign.years, _thin_broods(game, you, escapements)
    verdict = f"{'The campaign' if over else 'So far'}: {_verdict(game, you, rule)}"
    first = [each for each in broods if each.year == broods[0].year]
    later = sorted(broods[len(first) :], key=lambda each: -each.lost.sum())[:BROODS_TOLD]
    return {
        "over": over,
        "verdict": " ".join([verdict, *(each.story(len(past)) for each in first)]),
        "findings": [*(each.story(len(past)) for each in later), *_findings(you, rule)],
        "years": years,
        "totals": {"you": you.totals(), "rule": rule.totals()},
        "table": _table(years),
    }


@frozen(eq=False)
class _ThinBrood:
    """A year that ended below a river's goal range. Years are counted from 1."""

    stock: str
    year: int
    spawners: float
    lower: float
    better: float  # The aim, or the whole of a smaller run.
    runs: Array  # By year, as they came or will come.
    lost: Array  # By year: what ``better`` would have added, with every other year as played.

    def story(self, played: int) -> str:
        left = (
            f"In year {self.year} you left {abbreviated(self.spawners)} spawners in {self.stock}, "
            f"and the goal range starts at {abbreviated(self.lower)}."
        )
        if self.better - self.spawners < 1:
            return f"{left} The run was too small, though none of it was caught."
        if self.lost.sum() < 1:
            return f"{left} More spawners would have had no more young that year."
        worst = int(self.lost.argmax())
        cost = f"Compared with leaving {abbreviated(self.better)}, that costs later runs"
        cost += f" {abbreviated(self.lost.sum())} fish."
        if worst >= played:
            return f"{left} {cost} Year {worst + 1} will be hit hardest."
        run, could_be = map(abbreviated, (self.runs[worst], self.runs[worst] + self.lost[worst]))
        return f"{left} {cost} Year {worst + 1}'s run was {run} instead of {could_be}."


def _thin_broods(game: Game, you: "_Years", escapements: Array) -> list[_ThinBrood]:
    """In order of year. Each is bred again with enough spawners, and the same luck."""
    goals, broods = full_strategy(game.scenario, game.setup.strategy).goals, []
    runs = runs_from(game, escapements)
    for year in range(len(escapements)):
        thin, mended = [], escapements.copy()
        for name, row, run in zip(game.stocks, stock_rows(game), you.run[year], strict=True):
            aim, lower, _ = goals[name].for_run(np.array([run]))[:, 0]
            if escapements[year, row] < lower:
                thin.append((name, row, lower))
                mended[year, row] = min(aim, run)
        lost = runs_from(game, mended) - runs if thin else 0 * runs
        for name, row, lower in thin:
            spawners = escapements[year, row], lower, mended[year, row]
            broods.append(_ThinBrood(name, year + 1, *spawners, runs[:, row], lost[:, row]))
    return broods


class _Years:
    """One manager's years. Arrays are by year and by the player's stock."""

    def __init__(self, game: Game, runs: Array, escapements: Array, scores: Array) -> None:
        rows, goals = stock_rows(game), full_strategy(game.scenario, game.setup.strategy).goals
        self.run, self.escapement, self.score = runs[:, rows], escapements[:, rows], scores
        self.catch = self.run - self.escapement
        self.to_return = still_to_return(game, escapements)[rows]
        self.youngest = min(min(game.scenario.stocks[s].years_to_return) for s in game.stocks)
        needed = np.minimum([goals[name].lower for name in game.stocks], self.run)
        self.overfished = self.escapement < OVERFISHED * needed

    def year(self, number: int) -> Plain:
        return {name: float(getattr(self, name)[number].sum()) for name in FIGURES}

    def totals(self) -> Plain:
        """``spawners_left`` are those of the last years, none of whose young have come back."""
        return {
            "catch": float(self.catch.sum()),
            "spawners_left": float(self.escapement[-self.youngest :].sum()),
            "to_return": float(self.to_return.sum()),
            "score": float(self.score.mean()),
        }


def _verdict(game: Game, you: _Years, rule: _Years) -> str:
    catch = (you.catch.sum() + 1) / (rule.catch.sum() + 1)
    left = (you.to_return + 1) / (rule.to_return + 1)
    overfished = you.overfished.sum(axis=0) > rule.overfished.sum(axis=0)
    if overfished.any():
        stocks = listed(name for name, hurt in zip(game.stocks, overfished, strict=True) if hurt)
        return f"worse than the rule. You overfished {stocks}."
    fewer_left, more_left = left.min() < 1 - MARGIN, left.max() > 1 + MARGIN
    if catch < 1 - MARGIN:
        given_up = rule.catch.sum() - you.catch.sum()
        if you.to_return.sum() - rule.to_return.sum() > given_up and catch > 0.5:
            return "more cautious than the rule. You caught fewer fish, and more will come back."
        if rule.run.sum() - you.run.sum() > given_up / 2:
            return "worse than the rule. Your runs were smaller, so there was less to catch."
        return "worse than the rule. You caught fewer fish than the runs could spare."
    if fewer_left and catch > 1 + MARGIN:
        return "you caught more than the rule, but fewer fish will come back."
    if fewer_left:
        return "you caught about as much as the rule, but fewer fish will come back."
    if catch > 1 + MARGIN or more_left:
        return "better than the rule, counting both the catch and the fish that will come back."
    return "as good as the rule, in both the catch and the fish that will come back."


def _findings(you: _Years, rule: _Years) -> list[str]:
    def both(name: str) -> str:
        yours, rules = (abbreviated(each.totals()[name]) for each in (you, rule))
        return f"{yours} fish (with the rule in charge, {rules})"

    years = len(you.run)
    found = [
        f"In {plural(years, 'year')} the catch from your rivers was {both('catch')}. The young "
        f"that are still growing, from these years and earlier ones, will come back as "
        f"{both('to_return')}."
    ]
    if (you.run.sum(axis=1) < 0.75 * rule.run.sum(axis=1)).any():
        found.append("A small run is easy to manage, so a high score in that year means little.")
    if years <= you.youngest:
        found.append(
            f"The young of your first spawners start to return in year {you.youngest + 1}."
        )
    return found


def _table(years: list[Plain]) -> Plain:
    shown = [("you", name) for name in ("run", "escapement", "catch", "score")]
    shown += [("rule", name) for name in ("run", "catch", "score")]
    columns = [name.capitalize() if who == "you" else f"Rule's {name}" for who, name in shown]
    figures = np.array([[year[who][name] for who, name in shown] for year in years])
    labels = [f"{year['year']}{' (undo)' * year['undone']}" for year in years]
    rows = [[label, *map(abbreviated, row)] for label, row in zip(labels, figures, strict=True)]
    sums = zip(shown, figures.sum(axis=0), strict=True)
    rows.append(["Total", *("" if name == "score" else abbreviated(n) for (_, name), n in sums)])
    caption = "Your rivers each year, and the same years if you had always taken the advice"
    return table(caption, ["Year", *columns], rows)
