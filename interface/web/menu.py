"""What the home page offers, and the game that a choice from it starts."""

import json
from functools import cache, lru_cache

from attrs import frozen

from bristolbay.analysis.game import lessons
from bristolbay.analysis.game.first_class import first_class
from bristolbay.scenarios.config.rule_loading import parameters_of
from bristolbay.scenarios.config.scenario import PRESETS, Scenario, from_tables, load_scenario
from bristolbay.scenarios.play.game import Game, stocks_with_goals
from bristolbay.scenarios.play.real_year import PlayableYear
from bristolbay.scenarios.play.specification import Specification
from bristolbay.web.designed_rule import my_rule
from bristolbay.web.games import require_shipped_draws
from bristolbay.web.json_objects import Json, object_in
from bristolbay.web.morning import bay_json
from bristolbay.web.truth import truth_of
from bristolbay.world import limits
from bristolbay.world.errors import InputError, choose
from bristolbay.world.io.settings import as_tables, setting
from bristolbay.world.io.shipped import shipped_toml
from bristolbay.world.past_years import past_years

WORDS = shipped_toml("web", "menu.toml")
SHOWN_SEED = 2_000_003  # The season on the home page. The page gives nobody a seed this large.


@frozen(kw_only=True)
class NewGame:
    scenario: str = setting("A preset's name, or a whole scenario as JSON.", "realistic")
    district: str | None = setting('The district to manage, or "all".', None)
    seed: int = setting("The random seed.", 1, most=limits.SEED)
    year: int | None = setting("A past year's runs and timing.", None, 1, 9000)
    years: int | None = setting("The years of a campaign.", None, 2, 100)
    real: PlayableYear | None = setting("That year's counts, if the site has them.", None)
    player: str = setting("The player's name.", "")

    def game(self) -> Game:
        scenario = chosen_scenario(self.scenario)
        if self.years:
            require_shipped_draws(scenario, scenario.name)
        if self.year and not self.real and self.year not in past_years(scenario):
            raise InputError(
                f"this site has no counts of {self.year} for {scenario.name}; choose a season "
                "from the home page"
            )
        return Specification(
            scenario=scenario,
            seed=self.seed,
            year=self.year,
            real=self.real,
            years=self.years,
            district=self.district,
            player=self.player,
        ).game()

    def watched(self) -> Json:
        """The season with the rule in charge, and its truth."""
        (game := self.game()).stepper.finish()
        return {"bay": bay_json(game.setup), "truth": truth_of(game.stepper), "stocks": game.stocks}


@lru_cache(maxsize=16)
def chosen_scenario(source: str) -> Scenario:
    """Never a file, since a browser names it."""
    if not source.startswith("{"):
        return load_scenario(choose("preset", source[:80], PRESETS))
    if (tables := object_in(source)) is None:
        raise InputError("the scenario is damaged; open its file again")
    return from_tables(tables, "the scenario")


def title_of(scenario: Scenario) -> str:
    """The name that the pages give a bay."""
    return str(WORDS["presets"].get(scenario.name, {}).get("title", scenario.name))


def offered(scenario: Scenario) -> Json:
    """A scenario as a choice on the home page."""
    playable = [
        d for d in scenario.districts if stocks_with_goals(scenario, scenario.strategy, [d])
    ]
    first = next(iter(playable), "")
    return {
        "source": json.dumps(as_tables(scenario)),
        "name": scenario.name,
        "title": scenario.name,
        "about": "",
        "group": "Your own",
        "district": scenario.district if scenario.district in playable else first,
        "districts": playable,
        "stocks": list(scenario.stocks),
        "years": past_years(scenario),
    }


@cache
def menu() -> Json:
    presets = [name for name in dict.fromkeys([*WORDS["presets"], *PRESETS]) if name in PRESETS]
    return {
        "scenarios": [
            offered(chosen_scenario(name))
            | {"source": name, "group": "Bays"}
            | WORDS["presets"].get(name, {})
            for name in presets
        ],
        "lessons": lessons.contents(),
        "firstClass": first_class(),
        "sliders": [
            {"name": name, "value": parameter.default} | WORDS["sliders"][name]
            for name, parameter in parameters_of(my_rule).items()
        ],
        "rules": WORDS["rules"],
        "shown": NewGame(seed=SHOWN_SEED).watched(),
        "assignments": [],
    }
