"""Trying one rule for the page's rule designer, and writing a designed rule out as Python."""

import inspect
import re
from collections.abc import Mapping
from functools import partial

import numpy as np
from attrs import evolve, frozen

from bristolbay.agents.bay import RuleSet
from bristolbay.agents.outcome import Outcome
from bristolbay.agents.rules.catalogue import RULES
from bristolbay.analysis.indicators.formulas import against_range
from bristolbay.scenarios.batches.century import Block
from bristolbay.scenarios.config.rule_loading import load_rules, rule
from bristolbay.scenarios.config.scenario import PRESETS
from bristolbay.scenarios.play.game import Game
from bristolbay.scenarios.play.score import score, stock_rows
from bristolbay.scenarios.season import stepped_seasons
from bristolbay.scenarios.stepper import Stepper
from bristolbay.web import designed_rule, games
from bristolbay.web.json_objects import Json
from bristolbay.web.menu import WORDS, NewGame
from bristolbay.world.errors import choose
from bristolbay.world.io.settings import setting
from bristolbay.world.io.shipped import shipped_text
from bristolbay.world.limits import require_within

SEASONS = 200
SEED = 1
MEASURES = ("within", "below", "catch", "closed", "score")


@frozen(kw_only=True)
class RuleTrial:
    """A rule takes the player's seats, for many seasons or on the fish of a finished game."""

    scenario: str = setting("As for a new game.", "realistic")
    district: str | None = setting("As for a new game.", None)
    game: str | None = setting("A finished game, in place of those.", None)
    rule: str | None = setting('A built-in rule, or "advice" for the one that advises.', None)
    sliders: dict[str, float] | None = setting(
        "The designed rule's parameters. With no rule at all, the game is as played.", None, -1000
    )

    def result(self) -> Json:
        if self.game is None:
            game = NewGame(scenario=self.scenario, district=self.district).game()
            goals = (game.setup.strategy,)
            block = Block(game.scenario, goals, self._rules(game), SEED, range(SEASONS))
            return _figures(game, next(stepped_seasons(block)).finish())
        game = games.finished(self.game)
        stepper = game.stepper
        if self.rule or self.sliders is not None:
            stepper = Stepper(partial(game.setup.start, self._rules(game)), actions=game.real_past)
        return _figures(game, stepper.finish())

    def exported(self) -> str:
        """The very code that was tried, and the command that gives the same figures."""
        _, _, source = inspect.getsource(designed_rule).partition("\n")
        for name, value in _checked(self.sliders or {}).items():
            source = re.sub(rf"(?<= {name}: float = )[\d.]+", repr(value), source)
        game = NewGame(scenario=self.scenario, district=self.district).game()
        districts = list(game.terms.districts)
        where = "" if districts[1:] else re.sub(r"[^\w .'-]", "", districts[0]) + "="
        command = [
            f"bristolbay compare {self.scenario if self.scenario in PRESETS else 'YOUR-FILE.toml'}",
            f'--rule "{where}my_rule.py:my_rule" --replicates {SEASONS} --seed {SEED}',
            *(f"--indicator my_rule.py:my_{name}" for name in MEASURES),
        ]
        return shipped_text("web", "exported.txt").format(
            seasons=SEASONS,
            command=" ".join(command),
            rule=source,
            stocks=game.stocks,
            districts=districts,
        )

    def _rules(self, game: Game) -> RuleSet:
        if self.rule == "advice":
            return game.rule_set
        if self.rule:
            usual = load_rules(game.scenario, choose("rule", self.rule[:80], RULES)).rules
            own = {district: usual[district] for district in game.terms.districts}
        else:
            designed = rule(designed_rule.my_rule, **_checked(self.sliders or {}))
            own = dict.fromkeys(game.terms.districts, designed)
        return evolve(game.rule_set, rules={**game.rule_set.rules, **own})


def _figures(game: Game, outcome: Outcome) -> Json:
    """Means over the seasons, for the player's stocks and districts, with standard errors."""
    stocks = stock_rows(game)
    districts = [game.scenario.districts.index(name) for name in game.terms.districts]
    standing = against_range(
        outcome.escapement[stocks], outcome.lower[stocks], outcome.upper[stocks]
    )
    by_season = {
        **{where: standing[where].mean(axis=0) for where in ("below", "within", "above")},
        "catch": outcome.district_catch[districts].sum(axis=0),
        "closed": outcome.closed_days[districts].mean(axis=0),
        "score": score(game, outcome),
    }
    count = len(by_season["score"])
    return {
        "seasons": count,
        "adviser": game.rule_set.name,
        "means": {name: float(np.mean(each)) for name, each in by_season.items()},
        "errors": {name: float(np.std(each) / count**0.5) for name, each in by_season.items()},
    }


def _checked(sliders: Mapping[str, float]) -> dict[str, float]:
    limits = WORDS["sliders"]
    checked = {choose("slider", name, limits): value for name, value in sliders.items()}
    for name, value in checked.items():
        require_within(name, value, limits[name]["least"], limits[name]["most"])
    return checked
