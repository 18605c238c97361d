"""The pages that a player can call up in place of the morning's screen."""

import math

from rich.panel import Panel
from rich.text import Text

from bristolbay.analysis.game.hours import openings_by_area
from bristolbay.analysis.game.morning import Morning
from bristolbay.analysis.reporting.words import abbreviated, goal_range, plural
from bristolbay.scenarios.play.game import Game
from bristolbay.screens import drawing as d
from bristolbay.screens.drawing import line, panel, prose, wrapped

TASK = "Set the hours each day. Let the goal up the river, and catch the rest."
SCORING = "Your score goes by the aim, not the range: 100 right on it."
HELP = (  # What to type, what it does, and the aid that it needs.
    ("12", "Open for 12 hours today (0 to 24). Special areas close.", None),
    ("open, close", "24 hours, or none. Short: o, c.", None),
    ("24 0 12", "Hours for each of your areas, in the order listed.", None),
    ("NAME 12, 2=12", "One area, by name or number. The rest as yesterday.", None),
    ("repeat", "Yesterday's hours again. Short: r.", None),
    ("advice", "Do as the rule advises. Short: a.", "advice"),
    ("12 for 3", "Any of these, for several days.", None),
    ("skip 3", "Skip ahead, keeping yesterday's hours.", None),
    ("auto, auto 5", "Hand over for the season (no undo), or for some days.", "advice"),
    ("undo, undo 3", "Go back. The debrief will say so. Short: u.", "undo"),
    ("whatif", "Where escapement may end if you open or close. Short: w.", "what-if"),
    ("whatif 12 for 3", "The same, for a plan of your own.", "what-if"),
    ("news, people, law", "Today's news (n); what people say (p); the law (l).", None),
    ("bay, show NAME", "Every river's count (b); one river's chart and figures.", None),
    ("brief", "Your task, your areas' harvest rates, and the scoring.", None),
    ("quit", "Stop for now. The game is saved every day. Short: q.", None),
)
TWO_ESTIMATES = (
    "The assessor's run is the official figure, as of its date; an aim may follow it. Today's "
    "estimate is separate: made daily, it allows for run timing."
)


def help_page(game: Game, width: int, height: int) -> Panel:
    rows = [
        line((typed.ljust(18), d.KEY), meaning)
        for typed, meaning, aid in HELP
        if aid is None or aid in game.terms.aids
    ]
    if gears := list(game.scenario.gears):
        meaning = f"Hours by gear, {'/'.join(gears)}. Also: NAME {gears[-1]} 6."
        rows.insert(4, line((f"8/12, {gears[-1]} 6".ljust(18), d.KEY), meaning))
    if "estimates" in game.terms.aids:
        rows += [line(), *prose(TWO_ESTIMATES, width, d.FAINT)]
    return fitted("Type a command, then Enter", [line(), *rows], width, height)


def fitted(title: str, rows: list[Text], width: int, height: int) -> Panel:
    """A page of the screen's height, which sheds blank rows before it grows any taller."""
    if len(rows) > height - 2:
        rows = [row for row in rows if row.plain]
    return panel(title, rows, width, max(height, len(rows) + 2))


def briefing(game: Game, morning: Morning, width: int, height: int) -> Panel:
    stay = game.scenario.season.days_in_district
    task = prose(game.terms.brief or TASK, width, "bold")
    scoring = prose(f"Fish stay {plural(stay, 'day')}. {SCORING}", width)
    remarks = [_modern_terms(game, morning), _beyond_the_nets(game, morning), *game.setup.notes]
    notes = [row for note in remarks for row in prose(note, width, d.TARGET)]
    rivers, primer = _rivers(game, morning), _primer(game)
    blocks = [task, rivers, _areas(game, morning, width - d.FRAME), scoring, notes, primer]
    for spare in (primer, rivers):  # The morning's screen says these things again.
        if sum(map(len, blocks)) > height - 2:
            blocks.remove(spare)
    rows = [row for block in blocks if block for row in (line(), *block)]
    return fitted("Your brief", rows[1:], width, height)


def _modern_terms(game: Game, morning: Morning) -> str:
    gears, said = game.scenario.gears, []
    if gears:
        said.append(f"Type 8/12 to give {'/'.join(gears)} gear different hours.")
    if game.scenario.regulations:
        said.append("The law may change your hours: type law.")
    for stock in morning.reports.other_species_in(game.terms.districts):
        said.append(f"The nets also catch {stock.name}, which need sparing.")
    return " ".join(said)


def _beyond_the_nets(game: Game, morning: Morning) -> str:
    """A warning of the stocks whose forecast would pass their goal range through every net."""
    reports, stay, over = morning.reports, game.scenario.season.days_in_district, []
    for name in game.stocks:
        stock = reports.stocks[name]
        daily = math.prod(1 - area.rates[name] for area in reports.areas.values())
        if (least := stock.forecast * daily**stay) > stock.upper:
            over.append(f"{name} ({abbreviated(least)} escape)")
    warning = f"Even fishing every hour, the nets cannot hold the forecast of {', '.join(over)}"
    return f"{warning} to the goal. Expect a low score, and try to beat the rule's." if over else ""


def _rivers(game: Game, morning: Morning) -> list[Text]:
    rows = [line(("River          Forecast    Goal range     Aim   Counts come", d.FAINT))]
    for name in game.stocks:
        stock = morning.reports.stocks[name]
        late = f"{plural(stock.news_age, 'day')} late" if stock.news_age else "next morning"
        figures = f"{abbreviated(stock.forecast):>9}{goal_range(stock.lower, stock.upper):>14}"
        rows.append(line(d.left(name, 14), figures, f"{abbreviated(stock.goal):>8}   {late}"))
    return rows


def _areas(game: Game, morning: Morning, width: int) -> list[Text]:
    rows = [line(("Area                 Share of each stock that 24 hours catch", d.FAINT))]
    for number, name in enumerate(openings_by_area(game), start=1):
        rates = sorted(morning.reports.areas[name].rates.items(), key=lambda pair: -pair[1])
        shares = [f"{stock} {rate:.0%}" for stock, rate in rates if rate >= 0.005]
        while len(", ".join(shares)) > width - 21 and len(shares) > 1:
            shares.pop()
        rows.append(line((f"{number:<2}", d.KEY), d.left(name, 19), ", ".join(shares)))
    return rows


def _primer(game: Game) -> list[Text]:
    counted = line(("█", d.COUNTED), " Fish counted. Keep them near the target, ", ("•", d.TARGET))
    unseen = line(("░", d.COUNTED), " Fish thought to be past the nets, and not counted yet")
    typing = line("Type ", ("12", d.KEY), " to fish for 12 hours, or ", ("0", d.KEY), " to close.")
    if "estimates" in game.terms.aids and any(game.layout.news_days):
        return [counted, unseen, typing]
    return [counted, typing]


def news_page(morning: Morning, width: int, height: int) -> Panel:
    texts = [item.text for item in morning.news] or ["Nothing has come in yet."]
    items = [row for text in texts for row in wrapped(text, width - d.FRAME, indent=" ")]
    if len(items) > height - 2:  # Two columns.
        inner = (width - d.FRAME) // 2
        rows = [row for text in texts for row in wrapped(text, inner - 1, indent=" ")]
        if len(rows) > 2 * (height - 2):  # The weightiest come first.
            rows[2 * (height - 2) - 1 :] = [line(("A taller window shows more.", d.FAINT))]
        half = math.ceil(len(rows) / 2)
        pairs = zip(rows[:half], [*rows[half:], line()], strict=False)
        items = [line(one, " " * (inner - one.cell_len), two) for one, two in pairs]
    return fitted("This morning's news", items, width, height)


def people_page(morning: Morning, width: int, height: int) -> Panel:
    voices = [f"{each.who} ({each.mood}): {each.text}" for each in morning.people]
    rows = [row for text in voices for row in wrapped(text, width - d.FRAME, indent="  ")]
    rows = rows[: height - 2] or [line("Nobody has anything to say yet.")]
    return fitted("What people say", rows, width, height)


def law_page(game: Game, morning: Morning, width: int, height: int) -> Panel:
    """What may be announced this morning, and how each gear stands against its allocation."""
    reports, said = morning.reports, []
    areas = [reports.areas[name] for name in openings_by_area(game)]
    for area in areas:
        limits = [f"{gear} {h:g} h".strip() for gear, h in area.most_hours.items() if h < 24]
        may_open = f"may open (at most: {', '.join(limits)})" if limits else "may open"
        said.append(f"{area.name} {'cannot open' if area.closed_by else may_open}.")
    barring = [text for area in areas for text in area.closed_by]
    regulations = {
        text: f"{', '.join(area.name for area in areas if text in area.regulations)}, {text}."
        for text in [*barring, *(text for area in areas for text in area.regulations)]
    }
    said = [" ".join(said), *(regulations.pop(text) for text in dict.fromkeys(barring))]
    for name, gear in reports.districts[game.terms.districts[0]].gears.items():
        if gear.period != (0, 24):
            hours = "{:g} to {:g}".format(*gear.period)
            said.append(f"A {name} opening is one or two periods of {hours} h, or all day.")
    if step := game.scenario.management.opening_step:
        said.append(f"Hours are rounded to a multiple of {step:g}.")
    if notice := game.notice_days:
        said.append(f"An opening is fished {plural(notice, 'day')} after you announce it.")
    for district in game.terms.districts:
        for name, gear in reports.districts[district].gears.items():
            due = gear.more_boats_due
            plan = f" (plan {gear.allocation:.0%})" if gear.allocation else ""
            boats = f"{gear.boats:.0f} boats" + (f", {due} more due" if due else "")
            said.append(f"{district} {name}: {boats}, {gear.share:.0%} of the catch{plan}.")
    said += regulations.values()  # Those that bar nothing today come last, where there is room.
    rows: list[Text] = []
    for text in said:
        if len(longer := rows + wrapped(text, width - d.FRAME, indent="  ")) <= height - 2:
            rows = longer
    return fitted("The law today", rows, width, height)
