"""Games for the tests of playing, debriefing and marking."""

import functools
import io

from rich.console import Console

from bristolbay.scenarios.config.scenario import scenario
from bristolbay.scenarios.play.specification import Specification

preset = functools.cache(scenario)


def new_game(source="two-rivers", district=None, seed=1, **terms):
    chosen = preset(source) if isinstance(source, str) else source
    game = Specification(scenario=chosen, district=district, seed=seed, **terms).game()
    game.pass_quiet_days()
    return game


def follow_advice(game, until=None):
    while not game.done and game.day != until:
        game.play({}, "advice" if "advice" in game.terms.aids else "quiet")
        game.pass_quiet_days()
    return game


def always(game, hours, until=None):
    while not game.done and game.day != until:
        game.play(game.all_open(hours), "player")
        game.pass_quiet_days()
    return game


def drawn(page, width=80):
    console = Console(file=io.StringIO(), width=width, legacy_windows=False)
    console.print(page)
    return console.file.getvalue()
