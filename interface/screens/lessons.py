"""A lesson in the terminal: predict, play, and see the result worked out."""

import re
from pathlib import Path

import numpy as np
from rich.console import RenderableType
from rich.text import Text

from bristolbay.analysis.game import lessons
from bristolbay.analysis.game.lessons import SEASONS, Lesson
from bristolbay.scenarios.config.scenario import Scenario
from bristolbay.screens import drawing as d
from bristolbay.screens.drawing import line, panel, prose
from bristolbay.screens.ending import ending
from bristolbay.screens.screen import QUIT, Screen
from bristolbay.screens.session import place_for, play_to_the_end, quoted


def contents(width: int) -> RenderableType:
    rows = [line()]
    for lesson in lessons.contents():
        adds = ", ".join(lesson["adds"])
        rows.append(line((f"{lesson['number']}  ", d.KEY), (lesson["title"], "bold")))
        rows.append(line((f"   {f'adds {adds}' if adds else 'no errors at all'}", d.FAINT)))
    rows += [line(), line("Each takes about ten minutes. Start with: bristolbay lesson 1")]
    return panel("Why escapement goals are missed", rows, min(width, 80))


class Teacher:
    def __init__(self, number: int, base: Scenario, seed: int, screen: Screen) -> None:
        self._lesson, self._screen = Lesson(number, base, seed), screen
        self._opening = self._lesson.opening()

    def _page(self, rows: list[Text], width: int) -> RenderableType:
        return panel("Lesson {number} of {count} · {title}".format(**self._opening), rows, width)

    def teach(self, out: Path | None, overwrite: bool) -> None:
        screen, lesson, width = self._screen, self._lesson, self._screen.size[0]
        game, opening = lesson.practice().game(), self._opening
        path = place_for(game, f"lesson-{lesson.number}-game", out, overwrite)
        intro, question = prose(opening["intro"], width), prose(opening["question"], width, "bold")
        screen.print(self._page([line(), *intro, line(), *question], width))
        guess = self._answer(
            "Your prediction, from 0 to 100: ",
            r"(100|[0-9]{1,2})(\.[0-9]*)? ?%?",
            "Type a number of seasons in 100, such as 50, or q to quit.",
        )
        if guess in QUIT:
            return
        choice = self._answer(
            "Type play to try a season, or run for the answer: ",
            "p(lay)?|r(un)?",
            "Type the word play or the word run, or q to quit.",
        )
        if choice in QUIT:
            return
        if choice.startswith("p") and (saved_in := play_to_the_end(game, path, screen)):
            screen.print(ending(game, width, screen.size[1] - 1))
            screen.say(f"For its debrief: bristolbay play {quoted(saved_in)}")
            screen.pause(f"That was one season. Press Enter to see {SEASONS}: ")
        prediction = round(float(guess.rstrip(" %"))) if guess else None
        screen.print(self.results(prediction, *screen.size))
        if lesson.number < opening["count"]:
            screen.say(f"Next: bristolbay lesson {lesson.number + 1}")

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

    def results(self, guess: int | None, width: int, height: int) -> RenderableType:
        bins, tall = (width - d.FRAME - 52) // 3, 3 if height >= 36 else 1
        found = self._lesson.results(guess, bins=bins)
        head = f"{found['stock']:.11}, {SEASONS} seasons".ljust(24) + d.histogram_heading(bins)
        head += f"{'Below':>6}{'Within':>7}{'Above':>6}{'Miss':>5}{'':>2}"
        rows = [line((found["verdict"], "bold")), line(), line((head, d.FAINT))]
        for each in found["rows"]:
            style, mark = ("bold", " ◆") if each["asked"] else ("", "")
            label, shares = line((each["label"].ljust(24), style)), np.array(each["standing_bars"])
            figures = "{below:>6}{within:>7}{above:>6}{miss:>5.0%}".format(**each)
            rows += d.histogram(label, shares, line((figures + mark, style)), tall)
        rows += [line(), *prose(found["explanation"], width), line()]
        rows += prose(f"To think about: {found['think']}", width, "italic")
        return self._page(rows, width)
