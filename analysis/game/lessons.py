"""The lessons: the same seasons again and again, with the sources of error added one at a time.

Their texts are in ``data``.
"""

from functools import lru_cache, partial
from pathlib import Path
from typing import Any, Literal

import numpy as np
from attrs import frozen

from bristolbay.analysis.game.plain import Plain
from bristolbay.analysis.game.standing import thirds
from bristolbay.analysis.indicators import formulas
from bristolbay.analysis.reporting.words import abbreviated, goal_range
from bristolbay.scenarios.batches.century import Block, run_block
from bristolbay.scenarios.config.rule_loading import load_rules
from bristolbay.scenarios.config.scenario import Scenario, full_strategy, load_scenario, with_only
from bristolbay.scenarios.play.game import districts_for, stocks_with_goals
from bristolbay.scenarios.play.specification import Specification
from bristolbay.world import limits
from bristolbay.world.arrays import Array, Progress
from bristolbay.world.io.settings import read_toml

SEASONS = 500


@frozen(kw_only=True)
class LessonText:
    title: str
    intro: str
    question: str
    task: str
    explanation: str
    think: str
    rule: str
    others: list[str]  # Rules to compare.
    adds: tuple[str, ...] = ()
    asks: Literal["within", "below"] = "within"
    stock: str | None = None  # In place of the default district's, where the scenario has it.
    conditions: dict[str, Any] | None = None  # For the season that is played.
    told_the_truth: bool = False


_DATA = read_toml(Path(__file__).parent / "data" / "lessons.toml", newest_format=1)
LESSONS = [LessonText(**each) for each in _DATA["lessons"]]
LABELS: dict[str, str] = _DATA["labels"]


def contents() -> list[Plain]:
    return [
        {"number": number, "title": text.title, "adds": [LABELS[source] for source in text.adds]}
        for number, text in enumerate(LESSONS, start=1)
    ]


@frozen(eq=False)
class StockResults:
    """One stock's results, by season."""

    escapement: Array
    goal: Array
    lower: Array
    upper: Array
    run: Array

    def in_a_hundred(self, standing: str) -> int:
        """Seasons that end "below", "within" or "above" the goal range."""
        seasons = formulas.against_range(self.escapement, self.lower, self.upper)[standing]
        return round(100 * float(seasons.mean()))

    @property
    def distance(self) -> float:
        """The median distance from the goal, as a share of it."""
        return formulas.median(formulas.distance_from_goal(self.escapement, self.goal))


@lru_cache(maxsize=8)  # A lesson's opening and its results ask for the same, as does the next one.
def _seasons(
    base: Scenario, stock: str, seed: int, sources: tuple[str, ...], rule: str
) -> StockResults:
    """With the same seed, every step of a lesson meets the same runs."""
    world = with_only(base, sources)
    block = Block(world, (world.strategy,), load_rules(world, rule), seed, range(SEASONS))
    found, own = run_block(block), (0, list(world.stocks).index(stock), 0)
    ends = found.goal[own], found.lower[own], found.upper[own]
    return StockResults(found.escapement[own], *ends, found.run[own])


class Lesson:
    """A prediction to make, a season to play, and the result worked out."""

    def __init__(self, number: int, base: Scenario, seed: int) -> None:
        limits.require_within("the lesson", number, 1, len(LESSONS))
        self.number, self._base, self._seed = number, base, seed
        self._text = LESSONS[number - 1]
        self._earlier = tuple(source for each in LESSONS[: number - 1] for source in each.adds)
        self._stock = stock = self._choose_stock()
        self._seasons = partial(_seasons, base, stock, seed)
        goal = full_strategy(base, base.strategy).goals[stock]
        self._words: dict[str, object] = {
            "stock": stock,
            "goal": goal_range(goal.lower, goal.upper),
            "news_days": with_only(base, ["late_news"]).news_days(stock),
            "rate": f"{max(area.rates.get(stock, 0) for area in base.areas.values()):.0%}",
        }

    def _choose_stock(self) -> str:
        """The lesson's own, or else the default district's with the latest news."""
        base = self._base
        if self._text.stock in stocks_with_goals(base, base.strategy, base.districts):
            return str(self._text.stock)
        stocks = stocks_with_goals(base, base.strategy, districts_for(base, base.strategy, None))
        return max(stocks, key=lambda name: base.stocks[name].days_to_tower)

    def opening(self, progress: Progress | None = None) -> Plain:
        """What is read before the prediction. Blank lines divide paragraphs."""
        if progress:
            progress(0, 1)
        text, before = self._text, self._seasons(self._earlier, self._text.rule)
        words = self._words | {"before": before.in_a_hundred(text.asks)}
        return {
            "number": self.number,
            "count": len(LESSONS),
            "title": text.title,
            "intro": text.intro.format(**words),
            "question": text.question.format(**words),
        }

    def practice(self) -> Specification:
        """The practice season, which has other fish in each lesson."""
        text, base = self._text, self._base
        settings: dict[str, object] = {"management.perfect_information": text.told_the_truth}
        settings["management.rule"] = text.rule
        if text.conditions and set(text.conditions.get("runs", ())) <= set(base.stocks):
            settings["conditions"] = text.conditions
        return Specification(
            scenario=load_scenario(with_only(base, [*self._earlier, *text.adds]), settings),
            seed=self._seed,
            practice=self.number,
            district=base.stocks[self._stock].district,
            title=f"Lesson {self.number}: {text.title}",
            brief=text.task.format(**self._words),
        )

    def _variants(self, progress: Progress | None) -> dict[str, StockResults]:
        """The world of the last lesson, each new source in turn, and then other rules."""
        text, on, steps = self._text, self._earlier, {}
        for source in text.adds:
            on = (*on, source)
            steps[f"+ {LABELS[source]}"] = on, text.rule
        steps |= {LABELS[rule]: (on, rule) for rule in text.others}
        variants = {LABELS[text.rule]: self._seasons(self._earlier, text.rule)}
        for done, (label, step) in enumerate(steps.items()):
            if progress:
                progress(done, len(steps))
            variants[label] = self._seasons(*step)
        return variants

    def results(self, guess: int | None, progress: Progress | None = None, bins: int = 9) -> Plain:
        """A row for each step. Its bars are ``bins`` shares each below, within and above range."""
        text, variants = self._text, self._variants(progress)
        words = self._words | self._findings(list(variants.values()))
        answer = f"the answer is {words['after']}."
        rows = [
            {"label": label, "asked": number == len(text.adds), "miss": each.distance}
            | {where: each.in_a_hundred(where) for where in ("below", "within", "above")}
            | {end: float(np.median(getattr(each, end))) for end in ("lower", "upper")}
            | {"escapement": np.rint(each.escapement).tolist()}
            | {"standing_bars": thirds(each.escapement, each.lower, each.upper, bins).tolist()}
            for number, (label, each) in enumerate(variants.items())
        ]
        return {
            "answer": words["after"],
            "verdict": answer.capitalize() if guess is None else f"You said {guess}; {answer}",
            "explanation": text.explanation.format(**words),
            "think": text.think.format(**words),
            "stock": self._stock,
            "seasons": SEASONS,
            "asks": text.asks,
            "rows": rows,
        }

    def _findings(self, variants: list[StockResults]) -> dict[str, object]:
        text = self._text
        before, after, other = variants[0], *variants[len(text.adds) :][:2]
        found: dict[str, object] = {
            "before": before.in_a_hundred(text.asks),
            "after": after.in_a_hundred(text.asks),
            "other": other.in_a_hundred(text.asks),
            "below": after.in_a_hundred("below"),
            "above": after.in_a_hundred("above"),
            "median": abbreviated(float(np.median(after.escapement))),
            "small": round(100 * float(np.mean(after.run < after.lower))),
            "miss_before": f"{before.distance:.0%}",
            "miss": f"{after.distance:.0%}",
            "miss_other": f"{other.distance:.0%}",
        }
        steps = np.diff([each.in_a_hundred(text.asks) for each in variants[: len(text.adds) + 1]])
        if len(steps):
            worst = int(np.abs(steps).argmax())
            found |= {"worst": LABELS[text.adds[worst]], "worst_change": f"{steps[worst]:+d}"}
        return found
