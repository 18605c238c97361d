"""The morning's screen. The game gives it only names and dates: every figure is the morning's."""

import math
from collections.abc import Callable
from functools import partial

from rich.console import Group, RenderableType
from rich.panel import Panel
from rich.text import Text

from bristolbay.analysis.game.hours import by_gear, openings_by_area
from bristolbay.analysis.game.morning import Morning
from bristolbay.analysis.game.news import buyers
from bristolbay.analysis.game.reports import KnownStock
from bristolbay.analysis.reporting.words import abbreviated, goal_range, plural
from bristolbay.scenarios.play.game import Game, Hours
from bristolbay.screens import drawing as d
from bristolbay.screens.drawing import apart, beside, line, panel
from bristolbay.screens.plot import Plot, days_shown, headroom

LEAST_CHART = 9  # Rows, with its frame.
LEAST_WIDTH = 26
WIDE_CHART = 50  # Columns that leave room for a legend.
FACTS_WIDTH = 29
NARROW = {"Count": 7, "Age": 5, "River": 7, "Goal": 13, "Forecast": 10, "Assessor": 10}
WIDE = {"Counted": 10, "Age": 6, "In river": 11, "Goal range": 14, "Forecast": 11, "Assessor": 11}
WEIGHTS = {"alarm": d.ALARM, "major": "bold", "usual": "", "elsewhere": d.FAINT}


def header(game: Game, width: int, moment: str = "") -> Text:
    date, which = game.date(min(game.day, game.scenario.season.fishing_days)), game.which
    if game.done:  # Until then, the name of a hard case would give it away.
        which = f"{game.scenario.name} · {which}"
    title = game.terms.title or which
    if not moment:
        moment = f"morning of {date.day} {date:%B}"
        if game.notice_days:
            moment += f" · hours for {game.spoken(game.day + game.notice_days)}"
    first = f" {game.place} · {moment}"
    room = max(width - line(first).cell_len - 3, 1)
    row = apart(first, f"{d.left(title, room).rstrip()} ", width)
    row.stylize("bold reverse")
    return row


def morning_page(game: Game, morning: Morning, width: int, height: int) -> RenderableType:
    """Everything between the header and the row of commands."""
    roomy = height >= 32
    all_fit = roomy and len(game.layout.stocks) <= 10
    listed = [
        stock
        for stock in morning.reports.stocks.values()
        if stock.district in game.terms.districts or (all_fit and not stock.species)
    ]
    listed = listed if len(listed) > 1 else []
    areas = min(len(morning.reports.areas), 8) if roomy else 0
    foot = max(len(openings_by_area(game)), areas, 4) + 2
    spare = height - 1 - foot - (len(listed) + 2 if listed else 0)

    parts: list[RenderableType] = []
    if spare >= LEAST_CHART:
        parts.append(charts(game, morning, game.stocks, width, spare))
    else:
        foot += max(spare, 0)
    if listed:
        parts.append(stock_table(game, morning, listed, width))
    left = min(max(width * 2 // 5, 44 if game.scenario.gears else 40), 64)
    parts.append(beside(_openings(game, morning, left, foot), _news(morning, width - left, foot)))
    return Group(*parts, _plants(game, morning, width))


def charts(
    game: Game, morning: Morning, stocks: list[str], width: int, height: int
) -> RenderableType:
    """One stock with its figures beside it, or a grid of as many as there is room for."""
    if len(stocks) == 1:
        chart = _chart(game, morning, stocks[0], width - FACTS_WIDTH, height)
        return beside(chart, _facts(game, morning, stocks[0], height))
    return chart_grid(partial(_chart, game, morning), stocks, width, height)


def room_for_charts(width: int, height: int) -> int:
    return width // LEAST_WIDTH * (height // LEAST_CHART)


def chart_grid(
    draw: Callable[[str, int, int], Panel], stocks: list[str], width: int, height: int
) -> RenderableType:
    """A chart for each of the first stocks, as far as there is room."""
    rows = min(math.ceil(len(stocks) / (width // LEAST_WIDTH)), height // LEAST_CHART)
    across = min(math.ceil(len(stocks) / rows), width // LEAST_WIDTH)
    grid = []
    for row, tall in enumerate(_shared(height, rows)):
        names = stocks[row * across : (row + 1) * across]
        widths = _shared(width, len(names))
        grid.append(beside(*(draw(s, w, tall) for s, w in zip(names, widths, strict=True))))
    return Group(*grid)


def _shared(room: int, parts: int) -> list[int]:
    return [(room + part) // parts for part in range(parts)]


def _chart(game: Game, morning: Morning, name: str, width: int, height: int) -> Panel:
    """Counts on the mornings that they came; fish in the river on the mornings that they will."""
    reports, today = morning.reports, morning.day
    stock = reports.stocks[name]
    counted = dict(enumerate(stock.counts, start=today + 1 - len(stock.counts)))
    coming = dict(enumerate(stock.estimates.coming if stock.estimates else (), start=today + 1))

    days, strips = days_shown(game, name, today + stock.news_age), 2 if height >= 12 else 1
    top = max(headroom(stock.goal, stock.upper), stock.count, *coming.values())
    plot = Plot(days, top, width - d.FRAME, height - 3 - strips)
    plot.goal_range(stock.lower, stock.upper)
    plot.bars(coming, shade="░")
    plot.bars(counted)
    plot.curve({day: stock.target_on(day) for day in days})
    rows = plot.rows()
    if strips > 1:
        catches = reports.districts[stock.district].catches
        rows.append(plot.strip("catch", dict(enumerate(catches)), max([1, *catches]), "blue"))
    reach = [a for a in reports.areas.values() if a.district == stock.district and a.rates[name]]
    hours = {day: max((area.hours[day] for area in reach), default=0) for day in range(today)}
    rows += [plot.strip("open", hours, 24, ""), plot.dates(game, today)]
    legend = _legend(morning) if width >= WIDE_CHART else plot.span(game)
    aim = f", aim {abbreviated(stock.goal)}" if stock.goal else ""
    return panel(f"{name}{' escapement' * (width >= 38)}{aim}", rows, width, height, legend)


def _legend(morning: Morning, goal: str = "╌") -> Text:
    river: list[d.Part] = [("░", d.COUNTED), " in river  "] if "estimates" in morning.aids else []
    target: list[d.Part] = [("•", d.TARGET), " target  "]
    return line(("█", d.COUNTED), " counted  ", *river, *target, (goal, d.GOAL), " goal")


def _against(fish: float, target: float, stock: KnownStock) -> tuple[str, str]:
    if abs(fish - target) < 0.005 * stock.goal:
        return "on target", ""
    word, style = ("ahead", d.GOAL) if fish > target else ("behind", d.TARGET)
    return f"{abbreviated(abs(fish - target))} {word}", style


def _facts(game: Game, morning: Morning, name: str, height: int) -> Panel:
    stock = morning.reports.stocks[name]
    estimates, age = stock.estimates, stock.news_age
    catches = morning.reports.districts[stock.district].catches
    about = "" if game.scenario.management.perfect_information else "about "
    old = f" {plural(age, 'day')} old" if age else " up to date"
    state = (" TOWER OUT", d.ALARM) if stock.tower_out else (old, d.FAINT)
    facts: list[tuple[int, d.Part, d.Part]] = [  # Those of rank 0 are the last to be left out.
        (0, "Goal range", (goal_range(stock.lower, stock.upper), d.GOAL)),
        (1, (" aim", d.FAINT), abbreviated(stock.goal)),
        (3, (" target by today", d.FAINT), abbreviated(stock.target)),
        (4, "", ""),
        (0, "Counted", (abbreviated(stock.count), f"bold {d.COUNTED}")),
        (0, state, _against(stock.count, stock.target, stock)),
    ]
    if estimates and age:
        both, target = stock.count + estimates.in_river, stock.target_on(morning.day + age)
        facts += [
            (0, "In the river", about + abbreviated(estimates.in_river)),
            (1, (f"in all {abbreviated(both)}", d.FAINT), _against(both, target, stock)),
        ]
    if estimates:
        facts += [(2, "In district", about + abbreviated(estimates.in_district))]
    facts += [(4, "", ""), (0, "Whole run, forecast", abbreviated(stock.forecast))]
    if stock.assessed_on is not None:
        assessed = game.spoken(stock.assessed_on)
        facts += [(0, f" assessor, {assessed}", abbreviated(stock.projected))]
    if estimates:
        facts += [
            (1, " today's estimate", abbreviated(estimates.run)),
            (2, "  still at sea", abbreviated(estimates.to_come)),
        ]
    facts += [
        (3, "Usually in by now", f"{stock.usually_in:.0%}"),
        (4, "", ""),
        (3, "Catch yesterday", abbreviated(catches[-1] if catches else 0)),
        (0, "Catch to date", abbreviated(sum(catches))),
    ]
    kept = sorted(sorted(range(len(facts)), key=lambda row: facts[row][0])[: height - 2])
    rows = [apart(*facts[row][1:], FACTS_WIDTH - d.FRAME) for row in kept]
    return panel("What you know", rows, FACTS_WIDTH, height)


def stock_table(
    game: Game, morning: Morning, stocks: list[KnownStock], width: int, height: int = 0
) -> Panel:
    columns = d.Columns(WIDE if width >= 110 else NARROW, width)
    first = min(max(*(len(stock.name) for stock in stocks), 7) + 1, 15)
    bar, rows = columns.rest - first, []
    for stock in stocks:
        local = stock.district in game.terms.districts
        style = "" if stock.name in game.stocks or (stock.species and local) else d.FAINT
        river = stock.estimates.in_river if stock.estimates else 0
        gauge = d.gauge(stock.count, river, stock.target, stock.lower, stock.upper, bar)
        figures = columns.row((figure, style) for figure in _figures(stock))
        rows.append(line((d.left(stock.name, first), style), gauge, figures))
    height = max(height, len(rows) + 2)
    return panel(columns.title("Rivers"), rows, width, height, _legend(morning, "[ ]"))


def _figures(stock: KnownStock) -> list[str]:
    count, goal = abbreviated(stock.count), goal_range(stock.lower, stock.upper)
    age = "OUT" if stock.tower_out else f"{stock.news_age} d"
    if stock.species:
        return [count, age, "", goal, "", ""]
    river = abbreviated(stock.estimates.in_river) if stock.estimates else "?"
    return [count, age, river, goal, abbreviated(stock.forecast), abbreviated(stock.projected)]


def _openings(game: Game, morning: Morning, width: int, height: int) -> Panel:
    """The player's areas, numbered; their boats; and then as many of the neighbours' as fit."""
    areas, own, advice = morning.reports.areas, openings_by_area(game), morning.advice
    size, catch = (11, width >= 56) if game.scenario.gears else (8, width >= 48)
    today = "Advice" if advice else "Today" if game.scenario.regulations else ""
    sizes = {"Last": size, today: size} if today else {"Last": size}
    columns = d.Columns(sizes | {"Catch": 8} if catch else sizes, width)
    neighbours = sorted(
        (name for name in areas if name not in own),
        key=lambda name: -sum(areas[name].rates[stock] for stock in game.stocks),
    )

    def cell(hours: Hours, area: str) -> str:
        figures = by_gear(game, hours, area)
        return "closed" if figures == "0" else figures if "/" in figures else f"{figures} h"

    rows, reported = [], set()
    for number, name in enumerate([*own, *neighbours], start=1):
        mine, district = name in own, areas[name].district
        cells = [(cell(morning.last_hours, name) if morning.day else "", "")]
        if mine and areas[name].closed_by:
            cells.append(("law: 0 h", d.ALARM))
        elif today:
            cells.append((cell(advice, name) if mine and advice else "", "bold"))
        if catch and morning.day and district not in reported:  # Catch is known by district.
            cells.append((abbreviated(morning.reports.districts[district].catches[-1]), ""))
            reported.add(district)
        key = f"{number:<2}" if mine else "  "
        rows.append(line((key, d.KEY), d.left(name, columns.rest - 2), columns.row(cells)))
        rows[-1].stylize("" if mine else d.FAINT)
    rows[len(own) : len(own)] = _gears(game, morning, height - 2 - len(own))
    notice = game.notice_days
    foot = f"fished {plural(notice, 'day')} after you announce" if notice else ""
    if game.scenario.gears:
        foot = f"{'/'.join(game.scenario.gears)} hours"
        foot += f", fished in {plural(notice, 'day')}" if notice else ""
    return panel(columns.title("Openings"), rows[: height - 2], width, height, foot)


def _gears(game: Game, morning: Morning, room: int) -> list[Text]:
    """Each gear's boats and share of the catch, for a player with one district."""
    if game.terms.districts[1:]:
        return []
    gears = morning.reports.districts[game.terms.districts[0]].gears.values()
    if room < len(gears):
        boats = "/".join(f"{gear.boats:.0f}" for gear in gears)
        return [line(f"  {boats} boats, catch {'/'.join(f'{gear.share:.0%}' for gear in gears)}")]
    return [
        line(
            f"  {gear.name} {gear.boats:.0f} boats, catch {gear.share:.0%}",
            (f", due {gear.allocation:.0%}" if gear.allocation else "", d.FAINT),
        )
        for gear in gears
    ]


def _news(morning: Morning, width: int, height: int) -> Panel:
    """The weightiest messages, and among them the unhappiest voice."""
    items = [(item.text, WEIGHTS[item.weight]) for item in morning.news]
    unseen, rows = len(items), list[Text]()
    for voice in [each for each in morning.people if each.mood != "content"][:1]:
        after = (d.ALARM, "bold") if voice.mood == "angry" else (d.ALARM, "bold", "")
        place = sum(style in after for _, style in items)
        items.insert(place, (f"{voice.who}: {voice.text}", "italic"))
    for text, style in items:
        more = d.wrapped(text, width - d.FRAME, style, indent=" ")
        if len(rows) + len(more) > height - 2:
            rows = rows or more[: height - 2]
            continue
        rows, unseen = rows + more, unseen - (style != "italic")
    foot: list[d.Part] = [("n", d.KEY), f" {unseen} more  "] if unseen else []
    return panel("News", rows, width, height, line(*foot, ("p", d.KEY), " people"))


def _plants(game: Game, morning: Morning, width: int) -> Text:
    """Yesterday at the processors that buy the player's fish."""
    if not morning.day:
        return line(" Plants ", ("no report yet", d.FAINT))
    plants = [morning.reports.plants[name][-1] for name in buyers(game)]
    capacity = sum(plant.capacity for plant in plants)
    load = sum(plant.packed for plant in plants) / max(capacity, 1)
    held = sum(plant.held for plant in plants)
    limited = any(plant.on_limits for plant in plants)
    style = "red" if limited else d.TARGET if held >= 1 else "blue"
    words = f" {load:.0%} of {abbreviated(capacity)} lb a day · {abbreviated(held)} lb waiting · "
    state = ("REFUSING", d.ALARM) if limited else ("buying", "")
    day = game.spoken(morning.day - 1)
    return line(f" Plants, {day} ", d.meter(load, width // 10, style), words, state)
