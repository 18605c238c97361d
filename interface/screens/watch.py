"""Watch mode: the season by day or by single event, with the truth in view."""

import re

from rich.console import Group, RenderableType
from rich.panel import Panel
from rich.text import Text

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
from bristolbay.screens.screen import Screen
from bristolbay.world.calendar import spoken

STEP = re.compile(r"(?P<verb>d|day|skip|e|event|)s?\s*(?P<times>[1-9][0-9]{0,3})?")
KEYS = (("Enter", "again"), ("d", "day"), ("e", "event"), ("d 5", "five days"), ("q", "quit"))


class Watch:
    """Follows the rule, or the hours of a finished game."""

    def __init__(self, played: Game, screen: Screen) -> None:
        self.game, self._screen = played.again(), screen
        self.game.stepper.undos = played.stepper.undos
        self._bay, self._warning = self.game.bay, ""
        self._latest: list[Entry] = list(self._bay.post.record)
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
                if text in ("q", "quit", "exit"):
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
        bay, game, seen = self._bay, self.game, len(self._bay.post.record)
        if not bay.clock.is_before(game.day + 1, Phase.ARRIVE):
            game.stepper.advance()
        while not game.done and bay.clock.is_before(game.day + 1, Phase.ARRIVE):
            game.stepper.tick()
        self._latest, self._delivered = bay.post.record[seen:], False

    def step_event(self) -> None:
        """To the next SimPy event at which a fish moves, or a message is sent or delivered."""
        bay, seen = self._bay, len(self._bay.post.record)
        while not self.game.done:
            waiting = self._in_flight()
            self.game.stepper.tick()
            arrived = [entry for entry in waiting if not self._is_in_flight(entry)]
            self._latest, self._delivered = arrived or bay.post.record[seen:], bool(arrived)
            if self._latest:
                return

    def _is_in_flight(self, entry: Entry) -> bool:
        clock, due = self._bay.clock, entry.due or 0
        return due > entry.message.day and (due, Phase.NEWS) > (clock.day, clock.phase)

    def _in_flight(self) -> list[Entry]:
        return [entry for entry in self._bay.post.record if self._is_in_flight(entry)]

    def view(self, width: int, height: int) -> RenderableType:
        game, clock = self.game, self._bay.clock
        date = game.date(clock.day)
        phases = [
            (f" [{phase.name}]", d.KEY)
            if phase == clock.phase
            else (f" {phase.name.lower()}", d.FAINT)
            for phase in Phase
        ]
        names = list(self._bay.layout.stocks)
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
        bay, where, rows = self._bay, self._bay.waters.whereabouts(), []
        columns = [("At sea", 9), ("District", 15), ("River", 15), ("Escaped", 10)]
        columns += [("Count", 8), ("Caught", 9)]
        extra = max(width - 90, 0) // len(columns)
        columns = [(name, size + extra) for name, size in columns]
        first = width - d.FRAME - sum(size for _, size in columns)
        for name in names:
            row = bay.layout.stocks.index(name)
            own = [cohort for cohort in reversed(bay.waters.cohorts) if cohort.stock == row]
            staying = [abbreviated(c.fish[0]) for c in own if c.place == "in district"]
            cohorts = " + ".join(staying) or "0"
            if len(cohorts) >= columns[1][1]:
                cohorts = abbreviated(where["in district"][row, 0])
            swimming = [c.fish[0] for c in own if c.place == "in river"][:8]
            bars = "".join(d.EIGHTHS[max(round(8 * f / (max(swimming) + 1)), 1)] for f in swimming)
            cells = [
                (abbreviated(where["at sea"][row, 0]), ""),
                (cohorts, d.TRUTH),
                (f"{bars} {abbreviated(where['in river'][row, 0]):>5}", d.TRUTH),
                (abbreviated(where["escaped"][row, 0]), ""),
                (abbreviated(self.game.knowledge.count(row)[0]), d.COUNTED),
                (abbreviated(where["caught"][row, 0]), ""),
            ]
            sized = zip(cells, columns, strict=True)
            figures = [(text.rjust(size), style) for (text, style), (_, size) in sized]
            rows.append(line((d.left(name, first), "bold" * (name in self.game.stocks)), *figures))
        foot = "newest fish first; the manager knows only the count"
        return panel(d.headings("The fish", first, columns), rows, width, foot=(foot, d.FAINT))

    def _tenders(self, width: int, height: int) -> Panel:
        record, rows = self._bay.post.record, list[Text]()
        back = {m.subject: m.back_on for e in record if isinstance(m := e.message, Sailing)}
        for plant in self._bay.processors:
            for tender in plant.tenders:
                if tender.aboard[0] >= 1:
                    date = spoken(self.game.date(back[tender.name]))
                    rows.append(line(f"{abbreviated(tender.aboard[0])} lb away, back {date}"))
        held = sum(plant.held[0] for plant in self._bay.processors)
        rows = rows[: height - 2] or [line(("None away", d.FAINT))]
        return panel("Tenders", rows, width, height, f"{abbreviated(held)} lb at the plants")

    def _entries(self, title: str, entries: list[Entry], width: int, height: int) -> Panel:
        """Those that touch the watched district come first. A long one is cut at a comma."""
        game, rows = self.game, []
        mine = {*game.stocks, *game.terms.districts}

        def rank(entry: Entry) -> tuple[bool, bool, bool]:
            message = entry.message
            notable = isinstance(message, Opening | Movement | Harvest)
            return message.subject not in mine, message.subject != BAY, not notable

        for entry in sorted(entries, key=rank)[: height - 2]:
            (agent, words), subject = describe(self._bay, entry.message), entry.message.subject
            who = f"{subject} {agent}: " if subject != BAY else f"{agent.capitalize()}: "
            who = f"{subject}: " if width < 60 and subject != BAY else who
            due = f"{spoken(game.date(entry.due or 0)):>6} " if self._is_in_flight(entry) else ""
            while len(due + who + words) > width - d.FRAME and (
                cut := re.match(r".+(?=[,;:] )", words)
            ):
                words = cut[0]
            rows.append(line((due, d.FAINT), (who, "bold" * (subject in mine)), words))
        more = f"and {len(entries) - len(rows)} more" if len(entries) > len(rows) else ""
        return panel(title, rows or [line(("None", d.FAINT))], width, height, more)
