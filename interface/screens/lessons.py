"""The lessons: predict, play, and see the result worked out. Their texts are in ``data``."""

import re
from pathlib import Path
from typing import Any, Literal

import numpy as np
from attrs import frozen
from rich.console import RenderableType
from rich.text import Text

from bristolbay.analysis.reporting.words import abbreviated
from bristolbay.analysis.teaching.lesson_seasons import SEASONS, StockResults, stock_results
from bristolbay.scenarios.play.game import Game, Terms, districts_for, stocks_with_goals
from bristolbay.scenarios.rule_loading import load_rules
from bristolbay.scenarios.scenario import Scenario, full_strategy, scenario, with_only
from bristolbay.scenarios.season import SeasonSetup
from bristolbay.screens import drawing as d
from bristolbay.screens.drawing import line, panel, wrapped
from bristolbay.screens.ending import ending
from bristolbay.screens.morning import goal_range
from bristolbay.screens.pages import PROSE_WIDTH
from bristolbay.screens.screen import Screen
from bristolbay.screens.session import place_for, play_to_the_end, quoted
from bristolbay.world import limits
from bristolbay.world.io.settings import read_toml
from bristolbay.world.layout import layout_of
from bristolbay.world.nature import draw_luck, make_nature
from bristolbay.world.streams import Streams

QUIT = ("q", "quit", "exit")
LESSON_YEAR = 6_000_000  # No season or study reaches it, so a lesson gives no other game away.


@frozen(kw_only=True)
class Lesson:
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
LESSONS = [Lesson(**each) for each in _DATA["lessons"]]
LABELS: dict[str, str] = _DATA["labels"]


def contents(width: int) -> RenderableType:
    rows = [line()]
    for number, lesson in enumerate(LESSONS, start=1):
        adds = ", ".join(LABELS[source] for source in lesson.adds)
        rows.append(line((f"{number}  ", d.KEY), (lesson.title, "bold")))
        rows.append(line((f"   {f'adds {adds}' if adds else 'no errors at all'}", d.FAINT)))
    rows += [line(), line("Each takes about ten minutes. Start with: bristolbay lesson 1")]
    return panel("Why escapement goals are missed", rows, min(width, 80))


class Teacher:
    def __init__(self, number: int, base: Scenario, seed: int, screen: Screen) -> None:
        limits.require_within("the lesson", number, 1, len(LESSONS))
        self._number, self._base, self._seed, self._screen = number, base, seed, screen
        self._lesson = lesson = LESSONS[number - 1]
        self._earlier = [source for each in LESSONS[: number - 1] for source in each.adds]
        self._stock = stock = self._choose_stock()
        goal = full_strategy(base, base.strategy).goals[stock]
        layout = layout_of(with_only(base, ["late_news"]))
        self._words: dict[str, object] = {
            "stock": stock,
            "goal": goal_range(goal.lower, goal.upper),
            "news_days": layout.news_days[layout.stocks.index(stock)],
            "rate": f"{max(area.rates.get(stock, 0) for area in base.areas.values()):.0%}",
        }
        self._before = stock_results(with_only(base, self._earlier), lesson.rule, stock, seed)
        self._words["before"] = self._before.in_a_hundred(lesson.asks)

    def _choose_stock(self) -> str:
        """The lesson's own, or else the default district's with the latest news."""
        base = self._base
        if self._lesson.stock in stocks_with_goals(base, base.strategy, base.districts):
            return str(self._lesson.stock)
        stocks = stocks_with_goals(base, base.strategy, districts_for(base, base.strategy, None))
        return max(stocks, key=lambda name: base.stocks[name].days_to_tower)

    def _text(self, text: str, width: int, style: str = "") -> list[Text]:
        return wrapped(text.format(**self._words), min(width - d.FRAME, PROSE_WIDTH), style)

    def _page(self, rows: list[Text], width: int) -> RenderableType:
        title = f"Lesson {self._number} of {len(LESSONS)} · {self._lesson.title}"
        return panel(title, rows, width)

    def teach(self, out: Path | None, overwrite: bool) -> None:
        screen, lesson, width = self._screen, self._lesson, self._screen.size[0]
        game = self.game()
        path = place_for(game, f"lesson-{self._number}-game", out, overwrite)
        question = self._text(lesson.question, width, "bold")
        screen.print(
            self._page([line(), *self._text(lesson.intro, width), line(), *question], width)
        )
        guess = self._answer(
            "Your prediction, from 0 to 100: ",
            r"(100|[0-9]{1,2})(\.[0-9]*)? ?%?",
            "Type a number of seasons in 100, such as 50, or q to quit.",
        )
        if guess in QUIT:
            return
        choice = self._answer(
            "Type play to try a season first, or run to see: ",
            "p(lay)?|r(un)?",
            "Type the word play or the word run, or q to quit.",
        )
        if choice in QUIT:
            return
        if choice.startswith("p") and (saved_in := play_to_the_end(game, path, screen)):
            screen.print(ending(game, width, screen.size[1] - 1))
            screen.say(f"For its debrief: bristolbay play {quoted(saved_in)}")
            screen.pause(f"That was one season. Enter for {SEASONS}: ")
        screen.print(
            self.results(round(float(guess.rstrip(" %"))) if guess else None, *screen.size)
        )
        if self._number < len(LESSONS):
            screen.say(f"Next: bristolbay lesson {self._number + 1}")

    def _answer(self, prompt: str, form: str, hint: str) -> str:
        """Ask until the answer has this form. A script that runs out gives no answer."""
        while True:
            try:
                text = self._screen.ask(prompt).casefold()
            except EOFError:
                self._screen.say("")
                return "quit" if self._screen.live else ""
            if text in QUIT or re.fullmatch(form, text):
                return text
            self._screen.say(hint, d.ALARM)

    def game(self) -> Game:
        """The practice season, which has other fish in each lesson."""
        lesson, base = self._lesson, self._base
        settings: dict[str, object] = {"management.perfect_information": lesson.told_the_truth}
        settings["management.rule"] = lesson.rule
        if lesson.conditions and set(lesson.conditions.get("runs", ())) <= set(base.stocks):
            settings["conditions"] = lesson.conditions
        world = scenario(with_only(base, [*self._earlier, *lesson.adds]), settings)
        terms = Terms(
            districts=(base.stocks[self._stock].district,),
            title=f"Lesson {self._number}: {lesson.title}",
            brief=lesson.task.format(**self._words),
        )
        luck = draw_luck(world, Streams(self._seed, range(1)), LESSON_YEAR + self._number)
        nature, year = make_nature(world, luck), world.study.first_year
        return Game(
            SeasonSetup(world, world.strategy, nature, year, self._seed), load_rules(world), terms
        )

    def variants(self) -> dict[str, StockResults]:
        """The world of the last lesson, each new source in turn, and then other rules."""
        lesson, on = self._lesson, list(self._earlier)
        variants, world = {LABELS[lesson.rule]: self._before}, with_only(self._base, on)
        for source in lesson.adds:
            on.append(source)
            world = with_only(self._base, on)
            variants[f"+ {LABELS[source]}"] = stock_results(
                world, lesson.rule, self._stock, self._seed
            )
        return variants | {
            LABELS[r]: stock_results(world, r, self._stock, self._seed) for r in lesson.others
        }

    def results(self, guess: int | None, width: int, height: int) -> RenderableType:
        lesson, variants = self._lesson, self.variants()
        self._words |= self._findings(list(variants.values()))
        answer = f"the answer is {self._words['after']}."
        verdict = answer.capitalize() if guess is None else f"You said {guess}; {answer}"
        prose = [line(), *self._text(lesson.explanation, width), line()]
        prose += self._text(f"To think about: {lesson.think}", width, "italic")

        bins, tall = (width - d.FRAME - 49) // 3, 3 if height >= 36 else 1
        head = f"{f'{self._stock:.11}, {SEASONS} seasons':<24}{d.histogram_heading(bins)}"
        rows = [line((verdict, "bold")), line()]
        rows.append(line((f"{head}{'Below':>6}{'Within':>7}{'Above':>6}{'':>4}", d.FAINT)))
        for number, (label, each) in enumerate(variants.items()):
            *above, base = d.histogram(
                d.thirds(each.escapement, each.lower, each.upper, bins), tall
            )
            counts = zip(d.STANDING, (6, 7, 6), strict=True)
            figures = "".join(f"{each.in_a_hundred(where):>{size}}" for where, size in counts)
            asked = number == len(lesson.adds)
            rows += [line(" " * 24, row) for row in above]
            style = "bold" * asked
            rows.append(line((label.ljust(24), style), base, (figures + " ◆" * asked, style)))
        return self._page([*rows, *prose], width)

    def _findings(self, variants: list[StockResults]) -> dict[str, object]:
        lesson = self._lesson
        after, other = variants[len(lesson.adds)], variants[len(lesson.adds) + 1]
        found: dict[str, object] = {
            "after": after.in_a_hundred(lesson.asks),
            "other": other.in_a_hundred(lesson.asks),
            "below": after.in_a_hundred("below"),
            "above": after.in_a_hundred("above"),
            "median": abbreviated(float(np.median(after.escapement))),
            "small": round(100 * float(np.mean(after.run < after.lower))),
            "miss_before": f"{variants[0].distance:.0%}",
            "miss": f"{after.distance:.0%}",
            "miss_other": f"{other.distance:.0%}",
        }
        steps = np.diff(
            [each.in_a_hundred(lesson.asks) for each in variants[: len(lesson.adds) + 1]]
        )
        if len(steps):
            worst = int(np.abs(steps).argmax())
            found |= {"worst": LABELS[lesson.adds[worst]], "worst_change": f"{steps[worst]:+d}"}
        return found
