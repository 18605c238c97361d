"""Watch mode: the season by day or by single event, with the truth in view."""

import re
from collections.abc import Sequence

from rich.console import Group, RenderableType
from rich.panel import Panel

from bristolbay.agents.clock import Phase
from bristolbay.agents.messages import BAY, Harvest, Movement, Opening, Sailing
from bristolbay.agents.post import Entry
from bristolbay.analysis.reporting.words import abbreviated
from bristolbay.analysis.season.journal import describe
from bristolbay.scenarios.play.game import Game
from bristolbay.screens import drawing as d
from bristolbay.screens.drawing import beside, line, panel
from bristolbay.screens.ending import ending, truth_chart
from bristolbay.screens.morning import header
from bristolbay.screens.screen import QUIT, Screen
from bristolbay.world.calendar import spoken

STEP = re.compile(r"(?P<verb>d|day|skip|e|event|)s?\s*(?P<times>[1-9][0-9]{0,3})?")
PLACES = {"At sea": 9, "District": 15, "River": 15, "Escaped": 10, "Count": 8, "Caught": 9}
KEYS = (("Enter", "again"), ("d", "day"), ("e", "event"), ("d 5", "five days"), ("q", "quit"))


class Watch:
    """Follows the rule, or the hours of a finished game."""

    def __init__(self, played: Game, screen: Screen) -> None:
        self.game, self._screen = played.again(), screen
        self.game.stepper.undos = played.stepper.undos
        self._warning = ""
        self._latest: Sequence[Entry] = self.game.record.log
        self._delivered = False  # Whether the latest entries were being delivered, or sent.

    def run(self) -> None:
        screen, step = self._screen, self.step_day
        with screen.taken_over():
            while not self.game.done:
                screen.show(self.view(*screen.size))
                try:
                    text = screen.ask().casefold()
                except EOFError:
                    return
                if text in QUIT:
                    return
                if not (typed := STEP.fullmatch(text)):
                    self._warning = " Type d for a day, e for an event, or q to quit."
                    continue
                if typed["verb"]:
                    step = self.step_event if typed["verb"].startswith("e") else self.step_day
                self._warning = ""
                for _ in range(int(typed["times"] or 1)):
                    if not self.game.done:
                        step()
        screen.print(ending(self.game, *screen.size))

    def step_day(self) -> None:
        """To the next evening, when the day's reports are on their way."""
        game, seen = self.game, len(self.game.record.log)
        if game.record.evening:
            game.stepper.advance()
        while not game.record.evening:
            game.stepper.tick()
        self._latest, self._delivered = game.record.log[seen:], False

    def step_event(self) -> None:
        """To the next SimPy event at which a fish moves, or a message is sent or delivered."""
        seen = len(self.game.record.log)
        while not self.game.done:
            waiting = self._in_flight()
            self.game.stepper.tick()
            arrived = [entry for entry in waiting if not self._is_in_flight(entry)]
            self._latest, self._delivered = arrived or self.game.record.log[seen:], bool(arrived)
            if self._latest:
                return

    def _is_in_flight(self, entry: Entry) -> bool:
        now, due = self.game.record, entry.due or 0
        return due > entry.message.day and (due, Phase.NEWS) > (now.day, now.phase)

    def _in_flight(self) -> list[Entry]:
        return [entry for entry in self.game.record.log if self._is_in_flight(entry)]

    def view(self, width: int, height: int) -> RenderableType:
        game, record = self.game, self.game.record
        date = game.date(record.day)
        phases = [
            (f" [{phase.name}]", d.KEY)
            if phase == record.phase
            else (f" {phase.name.lower()}", d.FAINT)
            for phase in Phase
        ]
        names = list(game.layout.stocks)
        names = names if len(names) <= height - 15 else game.stocks
        spare = height - 3 - (len(names) + 2)
        chart = spare // 2 if spare >= 22 else 0
        middle = min((spare - chart) // 2, 8)
        tenders = max(width * 2 // 5, 34)
        flight = self._entries("Messages in flight", self._in_flight(), width - tenders, middle)
        title = "Just delivered" if self._delivered else "Just happened"
        return Group(
            header(game, width, f"watching {date.day} {date:%B}"),
            line(*phases),
            self._fish(names, width),
            *([truth_chart(game, game.stocks[0], width, chart)] if chart else []),
            beside(flight, self._tenders(tenders, middle)),
            self._entries(title, self._latest, width, spare - chart - middle),
            line((self._warning, d.ALARM)) if self._warning else d.keys(*KEYS),
        )

    def _fish(self, names: list[str], width: int) -> Panel:
        """Each cohort in the district, and each day's fish on the way up the river."""
        record, known, rows = self.game.record, self.game.view(), []
        extra = max(width - 90, 0) // len(PLACES)
        columns = d.Columns({name: size + extra for name, size in PLACES.items()}, width)
        for name in names:
            row, fish = record.rows[name], record.movements
            staying, swimming = ([each[0] for each in place] for place in record.cohorts(name))
            cohorts = " + ".join(map(abbreviated, staying)) or "0"
            if len(cohorts) >= PLACES["District"] + extra:
                cohorts = abbreviated(sum(staying))
            shown = swimming[:8]
            bars = "".join(d.EIGHTHS[max(round(8 * f / (max(shown) + 1)), 1)] for f in shown)
            cells = [
                (abbreviated(record.whereabouts.to_come[-1, row, 0]), ""),
                (cohorts, d.TRUTH),
                (f"{bars} {abbreviated(sum(swimming)):>5}", d.TRUTH),
                (abbreviated(fish.escaped[:, row, 0].sum()), ""),
                (abbreviated(known.stocks[name].count), d.COUNTED),
                (abbreviated(fish.caught[:, row, 0].sum()), ""),
            ]
            style = "bold" if name in self.game.stocks else ""
            rows.append(line((d.left(name, columns.rest), style), columns.row(cells)))
        foot = "newest fish first; the manager knows only the count"
        return panel(columns.title("The fish"), rows, width, foot=(foot, d.FAINT))

    def _tenders(self, width: int, height: int) -> Panel:
        record = self.game.record
        rows = [
            line(f"{abbreviated(trip.pounds[0])} lb away, back {spoken(record.date(trip.back_on))}")
            for trip in record.messages(Sailing)
            if trip.back_on > record.day and trip.pounds[0] >= 1
        ]
        held = sum(record.plant(name).held[-1:, 0].sum() for name in self.game.scenario.processors)
        rows = rows[: height - 2] or [line(("None away", d.FAINT))]
        return panel("Tenders", rows, width, height, f"{abbreviated(held)} lb at the plants")

    def _entries(self, title: str, entries: Sequence[Entry], width: int, height: int) -> Panel:
        """Those that touch the watched district come first."""
        game, rows = self.game, []
        mine = {*game.stocks, *game.terms.districts}

        def rank(entry: Entry) -> tuple[bool, bool, bool]:
            message = entry.message
            notable = isinstance(message, Opening | Movement | Harvest)
            return message.subject not in mine, message.subject != BAY, not notable

        for entry in sorted(entries, key=rank)[: height - 2]:
            (agent, words), subject = describe(game.layout, entry.message), entry.message.subject
            who = f"{subject} {agent}: " if subject != BAY else f"{agent.capitalize()}: "
            who = f"{subject}: " if width < 60 and subject != BAY else who
            due = f"{game.spoken(entry.due or 0):>6} " if self._is_in_flight(entry) else ""
            words = _shortened(words, width - d.FRAME - len(due + who))
            rows.append(line((due, d.FAINT), (who, "bold" if subject in mine else ""), words))
        more = f"and {len(entries) - len(rows)} more" if len(entries) > len(rows) else ""
        return panel(title, rows or [line(("None", d.FAINT))], width, height, more)


def _shortened(words: str, room: int) -> str:
    """Without as many of its last clauses as do not fit."""
    while len(words) > room and (cut := re.match(r".+(?=[,;:] )", words)):
        words = cut[0]
    return words
