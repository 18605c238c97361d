"""A season in which a player sets some districts' hours, and rules set the others'."""

import datetime as dt
from collections.abc import Iterable, Mapping
from typing import Literal, get_args

import numpy as np
from attrs import frozen

from bristolbay.agents.bay import Bay, RuleSet
from bristolbay.agents.estimation.knowledge import Knowledge
from bristolbay.agents.messages import Opening
from bristolbay.agents.rules.rule import Rule
from bristolbay.agents.view import Morning, StockView, View
from bristolbay.scenarios.rule_loading import parameters_of
from bristolbay.scenarios.scenario import Scenario, full_strategy
from bristolbay.scenarios.season import SeasonSetup
from bristolbay.world.errors import InputError, choose
from bristolbay.world.io.settings import setting

Aid = Literal["advice", "estimates", "what-if", "undo"]
AIDS: tuple[Aid, ...] = get_args(Aid)
Decider = Literal["player", "advice", "rule", "quiet"]
Hours = Mapping[str, float]

WHOLE_BAY = "all"
QUIET_BEFORE = 0.02  # The share of a run that may arrive before the player is woken.
QUIET_AFTER = 0.01  # The share of a run that may be left when the player is released.


@frozen
class Turn:
    by: Decider = setting("Who chose the player's hours.")
    hours: dict[str, float] = setting("The hours announced for every area of the bay.", most=24)


@frozen
class Undo:
    seen: int = setting("The morning that the player had reached.", most=400)
    back_to: int = setting("The morning to which the player returned.", most=400)


@frozen(kw_only=True)
class Terms:
    """Who plays what, and with what help."""

    districts: tuple[str, ...] = setting("The districts that the player manages.")
    player: str = setting("The player's name.", "")
    aids: tuple[Aid, ...] = setting("The help allowed.", AIDS)
    rule: str | None = setting("The rule as it was named, if not the scenario's own.", None)
    title: str = setting("The title of the assignment or lesson.", "")
    brief: str = setting("What the player is told at the start.", "")
    assigned: bool = setting("Whether the game is to be handed in.", False)


@frozen(eq=False)
class PastYear:
    """A finished year of a campaign. The lists are by stock."""

    run: tuple[float, ...] = setting("The run.")
    escapement: tuple[float, ...] = setting("The escapement.")
    score: float = setting("The player's score.", most=100)
    undos: int = setting("Times that the player went back.", 0)


@frozen(eq=False)
class Campaign:
    years: int = setting("Years in all.", least=2, most=100)
    past: tuple[PastYear, ...] = setting("The years already played.", ())


def districts_for(scenario: Scenario, strategy: str, asked: str | None) -> tuple[str, ...]:
    """One district, or all of them. There must be a goal to play for."""
    name = asked or scenario.district or scenario.districts[0]
    name = choose("district", name, [*scenario.districts, WHOLE_BAY])
    districts = (name,) if name in scenario.districts else scenario.districts
    if not stocks_with_goals(scenario, strategy, districts):
        raise InputError(f"no stock in {', '.join(districts)} has a goal under {strategy}")
    return districts


def stocks_with_goals(scenario: Scenario, strategy: str, districts: Iterable[str]) -> list[str]:
    goals, played = full_strategy(scenario, strategy).goals, set(districts)
    return [
        name
        for name, stock in scenario.stocks.items()
        if stock.district in played and name in goals and goals[name].upper > 0
    ]


def _delay(rule: Rule) -> int:
    """The days by which a built-in rule moves its target curve later."""
    usual = parameters_of(rule.code).get("delay") if rule.built_in else None
    delay = rule.parameters.get("delay", usual.default) if usual else 0
    return round(delay) if isinstance(delay, int | float) and abs(delay) < 1000 else 0


class Game:
    """It waits each morning. Its past is its ``turns``, from which it can always be rebuilt."""

    def __init__(
        self,
        setup: SeasonSetup,
        rule_set: RuleSet,
        terms: Terms,
        turns: Iterable[Turn] = (),
        campaign: Campaign | None = None,
    ) -> None:
        self.setup, self.rule_set, self.terms, self.campaign = setup, rule_set, terms, campaign
        self.scenario = setup.scenario
        self.goals = full_strategy(self.scenario, setup.strategy)
        self.stocks = stocks_with_goals(self.scenario, setup.strategy, terms.districts)
        self.undos: list[Undo] = []
        self.what_ifs: list[int] = []  # The mornings on which the player asked.
        self._delays = {district: _delay(rule) for district, rule in rule_set.rules.items()}
        self._replay(turns)
        self.areas = [a for district in terms.districts for a in self.bay.layout.areas_in(district)]

    def _replay(self, turns: Iterable[Turn]) -> None:
        self.bay: Bay = self.setup.start(self.rule_set)
        self.turns: list[Turn] = []
        self.expected: list[dict[str, float]] = []  # By morning: counted or believed in the river.
        self._wake()
        for turn in turns:
            self.play(turn.hours, turn.by)

    def _wake(self) -> None:
        self.bay.run_to_morning(self.day)
        if self.done:
            self.bay.finish()
        else:
            stocks = self.view().stocks
            self.expected.append({name: s.count + s.in_river for name, s in stocks.items()})

    @property
    def day(self) -> int:
        return len(self.turns)

    @property
    def done(self) -> bool:
        return self.day >= self.scenario.season.fishing_days

    @property
    def knowledge(self) -> Knowledge:
        """The player's messages. A rule that is told the truth does not share it."""
        if self.scenario.management.perfect_information:
            return self.bay.managers[self.terms.districts[0]].knowledge
        return self.bay.knowledge

    @property
    def place(self) -> str:
        districts = self.terms.districts
        return districts[0] if len(districts) == 1 else "The whole bay"

    def date(self, day: int) -> dt.date:
        return self.scenario.season.date(day, self.setup.year)

    def view(self) -> View:
        """What is known this morning, of every stock and area."""
        morning = Morning(self.knowledge, column=0)
        morning.day = self.day
        return View(morning, None)

    def pace(self, stock: StockView, day: int) -> float:
        """The count wanted by a morning: the goal on the usual curve, as the rule times it."""
        late = stock.news_age + self._delays[stock.district]
        return float(stock.goal * stock.usual_share(day - late))

    def advice(self) -> dict[str, float]:
        """The rule's hours for the player's areas, as they would be announced."""
        managers = (self.bay.managers[district] for district in self.terms.districts)
        return {
            area: self.as_announced(float(hours[0]))
            for manager in managers
            for area, hours in zip(manager.areas, manager.advice(self.day), strict=True)
        }

    def as_announced(self, hours: float) -> float:
        return float(self.scenario.management.as_announced(np.array(hours)))

    def yesterday(self) -> dict[str, float]:
        return {area: self.turns[-1].hours[area] if self.turns else 0.0 for area in self.areas}

    def all_open(self, hours: float = 24.0) -> dict[str, float]:
        """These hours in the player's ordinary areas, and none in the special ones."""
        areas, hours = self.bay.layout.areas, self.as_announced(hours)
        return {area: 0.0 if areas[area].when_behind else hours for area in self.areas}

    def play(self, hours: Hours, by: Decider) -> None:
        """Announce these hours, leave the other areas to their rules, and wake tomorrow."""
        day, bay = self.day, self.bay
        bay.orders[day] = dict(hours)
        bay.run_to_morning(day + 1)
        announced = {
            area: float(row[0])
            for name, manager in bay.managers.items()
            for area, row in zip(
                manager.areas, bay.fleet.inbox.all(Opening, name)[day].hours, strict=True
            )
        }
        self.turns.append(Turn(by, announced))
        self._wake()

    def pass_quiet_days(self) -> None:
        """Leave the first and last trickle of the run to the rule."""
        while not self.done and self._is_quiet():
            self.play({}, "quiet")

    def _is_quiet(self) -> bool:
        """Judged from what is known, so that waking the player gives nothing away."""
        view, decided = self.view(), any(turn.by != "quiet" for turn in self.turns)
        stocks = [view.stocks[name] for name in self.stocks]
        ahead = self.day + self.scenario.management.notice_days
        not_begun = all(
            s.usual_share(ahead) < QUIET_BEFORE and s.entered <= QUIET_BEFORE * s.forecast
            for s in stocks
        )
        over = all(
            s.in_district + s.to_come <= QUIET_AFTER * s.entered and self.day > s.median_day
            for s in stocks
        )
        return (over or self.turns[-1].by == "quiet") if decided else not_begun

    def undo(self, days: int = 1) -> None:
        """Go back some days, but not into the quiet ones before the run."""
        decided = [day for day, turn in enumerate(self.turns) if turn.by != "quiet"]
        if not decided:
            raise InputError("there is nothing to undo")
        back_to = decided[-min(days, len(decided))]
        self.undos.append(Undo(self.day, back_to))
        self._replay(self.turns[:back_to])
