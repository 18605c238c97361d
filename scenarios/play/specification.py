"""A game's specification: the one way to start a game, whoever asks for it."""

import statistics
from pathlib import Path

from attrs import evolve, frozen

from bristolbay.agents.bay import RuleSet
from bristolbay.scenarios.config.rule_loading import load_rules
from bristolbay.scenarios.config.scenario import Scenario, strategy_names
from bristolbay.scenarios.play.campaign import campaign_game
from bristolbay.scenarios.play.game import Campaign, Game, Terms, districts_for, stocks_with_goals
from bristolbay.scenarios.play.real_year import PlayableYear, built_in_manager
from bristolbay.scenarios.play.saved_game import names_code
from bristolbay.scenarios.season import SeasonSetup, set_season
from bristolbay.scenarios.stepper import AIDS, Aid
from bristolbay.world.ensembles import PRACTICE
from bristolbay.world.errors import InputError
from bristolbay.world.layout import beliefs_of


@frozen(kw_only=True)
class Specification:
    """Plain data. Starting its game runs nobody's code, unless the caller brings the rules."""

    scenario: Scenario
    strategy: str | None = None

    # The season. With none of the choices that follow the seed, it is a random one.
    seed: int = 1
    year: int | None = None  # A past year's runs and timing, or the year of the counts.
    counts: Path | None = None  # Real daily counts,
    read: tuple[str, ...] = ()  # how to read them,
    as_of: str | None = None  # and the date after which the player takes over from them.
    real: PlayableYear | None = None  # A year of counts that were read already.
    years: int | None = None  # The years of a campaign.
    practice: int | None = None  # The number of a lesson, which has fish of its own.

    # The seats.
    district: str | None = None  # The player's, or "all".
    player: str = ""
    rule: str | None = None  # It advises the player, and holds the other seats.

    # What the player is told and allowed.
    title: str = ""
    brief: str = ""
    assigned: bool = False
    aids: tuple[Aid, ...] = AIDS

    def game(self, rule_set: RuleSet | None = None) -> Game:
        """The game on its first morning. A rule in Python must come loaded, in ``rule_set``."""
        if rule_set is None and names_code(self.rule):
            raise InputError("rule: an assignment cannot run code; name a built-in rule")
        scenario, strategy, terms = self.scenario, self._strategy, self._terms
        rule_set = rule_set or load_rules(scenario, self.rule)
        if self.years:
            if self.year or self.counts or self.real:
                raise InputError("a campaign cannot start from a past year")
            if scenario.conditions.runs or scenario.conditions.run_factor != 1:
                raise InputError(
                    f"{scenario.name} cannot be a campaign: it fixes the size of the run, and a "
                    "campaign's runs come from earlier spawners. Play it as a single season"
                )
            campaign = Campaign(self.years)
            return campaign_game(scenario, strategy, self.seed, rule_set, terms, campaign)
        if self.real:
            setup = self.real.season(scenario, strategy, self.seed, rule_set)
            return Game(setup, rule_set, evolve(terms, real_manager=self.real.manager))
        if self.counts:
            return self._real_game(self.counts, rule_set)
        if self.as_of:
            raise InputError("--as-of needs the season's tables; give them with --counts")
        if self.practice:
            return Game(self._practice_season(self.practice), rule_set, terms)
        setup = self._season(rule_set)
        if self.year:
            terms = evolve(terms, real_manager=built_in_manager(scenario, self.year))
        return Game(setup, rule_set, terms)

    def usual_midpoint(self) -> int:
        """The day by which half of the player's fish have usually come, whatever the season."""
        beliefs = beliefs_of(self.scenario)
        stocks = stocks_with_goals(self.scenario, self._strategy, self._terms.districts)
        return round(statistics.mean(beliefs.median_day[beliefs.stocks.index(s)] for s in stocks))

    @property
    def _strategy(self) -> str:
        return strategy_names(self.scenario, self.strategy, study=False)[0]

    @property
    def _terms(self) -> Terms:
        return Terms(
            districts=districts_for(self.scenario, self._strategy, self.district),
            player=self.player,
            aids=self.aids,
            rule=self.rule,
            title=self.title,
            brief=self.brief,
            assigned=self.assigned,
        )

    def _season(self, rule_set: RuleSet) -> SeasonSetup:
        return set_season(
            self.scenario, self._strategy, self.seed, self.year, self.counts, self.read, [rule_set]
        )

    def _practice_season(self, number: int) -> SeasonSetup:
        scenario = self.scenario
        nature = PRACTICE.another(self.seed, number).nature(scenario)
        return SeasonSetup(scenario, self._strategy, nature, scenario.study.first_year, self.seed)

    def _real_game(self, counts: Path, rule_set: RuleSet) -> Game:
        # Reading tables needs libraries that a browser is not sent.
        from bristolbay.scenarios.futures.fitted import for_a_real_season
        from bristolbay.scenarios.play.real_game import game_from_today, real_manager
        from bristolbay.scenarios.real.history import History
        from bristolbay.scenarios.real.to_date import read_to_date

        if self.as_of:
            scenario = for_a_real_season(self.scenario, self.strategy)
            archive, date = read_to_date(scenario, counts, self.as_of, self.read)
            today = archive.to_date(date)
            return game_from_today(today, scenario, rule_set, self._terms, self.seed)
        setup = self._season(rule_set)
        history = History(self.scenario, counts, self.read)
        real = real_manager(history, setup.year) if setup.year in history.whole_years else None
        return Game(setup, rule_set, evolve(self._terms, real_manager=real))
