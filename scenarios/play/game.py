"""A season in which a player sets some districts' hours, and rules set the others'."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import groupby

from attrs import evolve, frozen

from bristolbay.agents.bay import Bay, RuleSet
from bristolbay.agents.decisions.roles import seat_name
from bristolbay.agents.manager import MANAGER
from bristolbay.agents.messages import BAY
from bristolbay.agents.outcome import Outcome
from bristolbay.agents.post import M
from bristolbay.agents.views.manager import View
from bristolbay.scenarios.config.scenario import Scenario, full_strategy
from bristolbay.scenarios.futures.fitted import fit_futures
from bristolbay.scenarios.futures.sample import FUTURES_OF_A_REAL_MORNING, sample_size
from bristolbay.scenarios.record import SeasonRecord
from bristolbay.scenarios.season import SeasonSetup
from bristolbay.scenarios.stepper import AIDS, Action, Aid, Decider, Stepper, by_manager
from bristolbay.world.calendar import spoken
from bristolbay.world.errors import InputError, choose
from bristolbay.world.io.settings import setting
from bristolbay.world.layout import Layout

Hours = Mapping[str, float]

WHOLE_BAY = "all"
QUIET_BEFORE = 0.02  # The share of a run that may arrive before the player is woken.
QUIET_AFTER = 0.01  # The share of a run that may be left when the player is released.


@frozen
class Turn:
    """One day: who chose the player's hours, and the hours of every area of the bay."""

    by: Decider
    hours: dict[str, float]


@frozen(kw_only=True)
class RealManager:
    """What came of a real year's openings."""

    escapement: dict[str, float] = setting("The count, by stock.")
    catch: dict[str, float] = setting("The catch, by district.")
    closed_days: dict[str, int] = setting("Days closed in the main fishery, by district.", dict)
    daily_counts: dict[str, tuple[int, ...]] | None = setting("By stock and day.", None)


@frozen(kw_only=True)
class Asked:
    """An assignment's question, with the player's answer once there is one."""

    day: int = setting("Its morning.", most=400)
    text: str = setting("The question.")
    range: bool = setting("Whether it also asks for an 80% range for the escapement.", False)
    answer: str | None = setting("The player's words.", None)
    lower: float | None = setting("The lower end of the range.", None)
    upper: float | None = setting("Its upper end.", None)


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
    questions: tuple[Asked, ...] | None = setting("An assignment's, earliest first.", None)
    real_days: int | None = setting(
        "The first days, whose hours are a real season's. No regulation changes them.",
        None,
        most=400,
    )
    real_manager: RealManager | None = setting("The real season, for the debrief.", None)


@frozen(eq=False)
class PastYear:
    """A finished year of a campaign. The lists are by stock."""

    run: tuple[float, ...] = setting("The run.")
    escapement: tuple[float, ...] = setting("The escapement.")
    score: float = setting("The player's score.", most=100)
    undos: int = setting("Times that the player went back.", 0)
    bycatch: tuple[float, ...] = setting("The escapement of each stock of another species.", ())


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


class Game:
    """The stepper of one season, with a player in some managers' seats."""

    def __init__(
        self,
        setup: SeasonSetup,
        rule_set: RuleSet,
        terms: Terms,
        actions: Sequence[Action] = (),
        campaign: Campaign | None = None,
        day: int | None = None,
    ) -> None:
        """It waits on the morning of ``day``, or else on the one after the last action."""
        self.setup, self.rule_set, self.terms, self.campaign = setup, rule_set, terms, campaign
        self.scenario = setup.scenario
        self.notice_days = self.scenario.management.notice_days
        self.stocks = stocks_with_goals(self.scenario, setup.strategy, terms.districts)
        self.seats = [seat_name(MANAGER.name, district) for district in terms.districts]
        day = max((action.day + 1 for action in actions), default=0) if day is None else day
        real_days = terms.real_days or 0
        actions = [evolve(each, settled=True) if each.day < real_days else each for each in actions]
        self.real_past = [each for each in actions if each.day < real_days]
        self.stepper = Stepper(partial(setup.start, rule_set), self.seats, terms.aids, actions, day)
        if real := setup.real_morning:
            sample = rule_set, setup.seed, sample_size(rule_set, FUTURES_OF_A_REAL_MORNING)
            fit = partial(fit_futures, real, self.scenario, setup.year, *sample)
            self.stepper.fitted[real.day] = fit
        # The player's openings: the areas, or each gear in each area.
        self.areas = [area for seat in self.seats for area in self.stepper.seats[seat].choices]

    def again(self) -> "Game":
        """The same game on its first morning, with every aid, for those who look back on it."""
        terms = evolve(self.terms, aids=AIDS)
        return Game(self.setup, self.rule_set, terms, self.stepper.log, self.campaign, day=0)

    @property
    def bay(self) -> Bay:
        return self.stepper.bay

    @property
    def layout(self) -> Layout:
        return self.stepper.layout

    @property
    def outcome(self) -> Outcome:
        """The totals of a finished season."""
        if not self.done:
            raise InputError("the season is not over")
        return self.stepper.finish()

    @property
    def record(self) -> SeasonRecord:
        return self.stepper.record

    @property
    def day(self) -> int:
        return self.stepper.day

    @property
    def done(self) -> bool:
        return self.stepper.done

    @property
    def turns(self) -> list[Turn]:
        """The days so far, with the hours as they were announced."""
        return turns_of(self.stepper.history(), self.seats[0])

    @property
    def days_decided(self) -> list[int]:
        """The days so far, but for the quiet ones."""
        own = [action for action in self.stepper.history() if action.seat == self.seats[0]]
        return [action.day for action in own if action.by != "quiet"]

    @property
    def place(self) -> str:
        districts = self.terms.districts
        return districts[0] if len(districts) == 1 else "The whole bay"

    @property
    def which(self) -> str:
        """What tells this season from others of its scenario."""
        if self.campaign:
            return f"year {len(self.campaign.past) + 1} of {self.campaign.years}"
        return str(self.setup.year) if self.setup.dated else f"seed {self.setup.seed}"

    def date(self, day: int) -> dt.date:
        return self.scenario.season.date(day, self.setup.year)

    def spoken(self, day: int) -> str:
        """Its date, as in "4 Jul"."""
        return spoken(self.date(day))

    def view(self, day: int | None = None) -> View:
        """What is known this morning, or was on an earlier one, of every stock and area."""
        return self.stepper.view(self.seats[0], day)

    def messages(self, kind: type[M], subject: str = BAY) -> tuple[M, ...]:
        """Those of one kind that have reached the player, oldest first."""
        return self.stepper.messages(self.seats[0], kind, subject)

    def gear_of(self, opening: str) -> str:
        return opening.removeprefix(self.layout.openings[opening]).strip()

    def advice(self) -> dict[str, float]:
        """The rule's hours for the player's areas, as they would be announced."""
        return {area: h for seat in self.seats for area, h in self.stepper.advice(seat).items()}

    def as_announced(self, hours: Hours) -> dict[str, float]:
        """What the regulations would make of these hours, for whole districts, today."""
        actions = [(seat, own) for seat, own in by_manager(self.bay, hours).items() if own]
        return {a: h for seat, own in actions for a, h in self.stepper.allowed(seat, own).items()}

    def last_hours(self) -> dict[str, float]:
        """What was announced yesterday, in the whole bay."""
        last = self.turns[-1].hours if self.day else {}
        return {opening: last.get(opening, 0.0) for opening in self.layout.openings}

    def yesterday(self) -> dict[str, float]:
        """The same, for the player's own areas."""
        last = self.last_hours()
        return {area: last[area] for area in self.areas}

    def all_open(self, hours: float = 24.0) -> dict[str, float]:
        """These hours in the player's ordinary areas, and none in the special ones."""
        areas = self.layout.areas
        return {
            area: 0.0 if areas[self.layout.openings[area]].when_behind else hours
            for area in self.areas
        }

    def play(self, hours: Hours, by: Decider) -> None:
        """Propose these hours, leave the other areas to their rules, and wake tomorrow."""
        actions = by_manager(self.bay, hours)
        self.stepper.act(
            {seat: own for seat, own in actions.items() if own or seat in self.seats}, by
        )
        self.stepper.advance()

    def pass_quiet_days(self, until: int | None = None) -> None:
        """Leave the first and last trickle of the run to the rule, but wake on day ``until``."""
        while not self.done and (until is None or self.day < until) and self._is_quiet():
            self.play({}, "quiet")

    def _is_quiet(self) -> bool:
        """Judged from what is known, so that waking the player gives nothing away."""
        view = View(self.bay.player.knowledge(self.day), None, 0)
        stocks = [view.stocks[name] for name in self.stocks]
        if not (decided := self.days_decided):
            fished_on = self.day + self.notice_days
            return all(
                s.usual_share(fished_on) < QUIET_BEFORE and s.entered <= QUIET_BEFORE * s.forecast
                for s in stocks
            )
        already_released = decided[-1] < self.day - 1
        return already_released or all(
            self.day > s.median_day and s.in_district + s.to_come <= QUIET_AFTER * s.entered
            for s in stocks
        )

    def undo(self, days: int = 1) -> None:
        """Go back some days, but not into the quiet ones before the run."""
        self.stepper.require("undo")
        if not (decided := self.days_decided):
            raise InputError("there is nothing to undo")
        self.stepper.undo(decided[-min(days, len(decided))])


def turns_of(actions: Iterable[Action], seat: str) -> list[Turn]:
    """Managers' actions by day, as seen from one player's seat."""
    days = [list(each) for _, each in groupby(actions, key=lambda action: action.day)]
    return [
        Turn(
            next(action.by for action in day if action.seat == seat),
            {area: hours for action in day for area, hours in action.values.items()},
        )
        for day in days
    ]
