"""The screens that end a season: the result, its causes, the truth and the scores."""

from functools import partial
from itertools import accumulate

from rich.console import Group, RenderableType
from rich.panel import Panel
from rich.text import Text

from bristolbay.analysis.game.plain import Plain
from bristolbay.analysis.game.real_manager import real_counts
from bristolbay.analysis.game.result import timing
from bristolbay.analysis.game.scorecard import scorecard
from bristolbay.analysis.reporting.words import abbreviated, plural
from bristolbay.scenarios.play.game import Game
from bristolbay.scenarios.play.score import stock_rows, stock_scores
from bristolbay.screens import drawing as d
from bristolbay.screens.drawing import apart, beside, line, panel
from bristolbay.screens.morning import FACTS_WIDTH, WIDE_CHART, chart_grid, header, room_for_charts
from bristolbay.screens.plot import Plot, days_shown, headroom
from bristolbay.terminal import plain


def result_page(result: Plain) -> RenderableType:
    """Whether the goals were met, and what the worst river's season was like."""
    rivers = result["rivers"]
    outcomes = [plain(river["outcome"], d.STANDING[river["standing"]]) for river in rivers]
    notes = [plain(f"Note: {warning}", "yellow") for warning in result["warnings"]]
    headline, season = plain(result["headline"], "bold"), plain(rivers[0]["season"])
    return Group(headline, *outcomes, *notes, "", season)


def causes_page(result: Plain, why: Plain, width: int) -> RenderableType:
    """The worst river's causes as bars, and a line for each other river."""
    worst, *others = why["rivers"]
    rows = [*worst["rows"], {"label": "In all", **worst["total"]}]
    amounts = [0, *(row["fish"] for row in rows)]
    fish_a_cell = (max(amounts) - min(amounts) or 1) / min(width - 50, 40)
    zero = round(-min(amounts) / fish_a_cell)
    lines = [plain(""), plain(worst["lead"], "bold"), plain(f"{worst['caption']}:", "italic")]
    for row in rows:
        bar = "█" * round(abs(row["fish"]) / fish_a_cell)
        fewer, more = (bar, "") if row["fish"] < 0 else ("", bar)
        figure = row["text"].replace("−", "-")
        lines.append(plain(f"{row['label']:32}{figure:>12}  {fewer:>{zero}}│{more}"))
    lines += [plain(f"{row['label']}: {row['meaning']}", "dim") for row in worst["rows"][:2]]
    for river, account in zip(result["rivers"][1:], others, strict=True):
        lines += [plain(""), plain(f"{account['lead']} {river['season']}")]
    return Group(*lines)


def mornings_page(why: Plain) -> RenderableType:
    lines = [plain(""), plain(why["decided"], "bold")]
    for morning in why["mornings"]:
        lines += [plain(""), plain(morning["date"], "bold")]
        lines += [plain(f"{name}: {words}") for name, words in morning["lines"]]
    return Group(*lines)


def ending(game: Game, width: int, height: int) -> RenderableType:
    """If there is no room for every stock's chart, those that scored least are drawn."""
    stocks, board = game.stocks, _first_rows(scorecard(game)["rows"], height)
    tall = min(max(height - len(board) - 3, 10), 22)
    notes = []
    if len(stocks) == 1:
        chart = truth_chart(game, stocks[0], width - FACTS_WIDTH, tall)
        top: RenderableType = beside(chart, _surprises(game, stocks[0], tall))
    else:
        points = dict(zip(stocks, stock_scores(game.outcome)[stock_rows(game), 0], strict=True))
        drawn = sorted(stocks, key=points.__getitem__)[: room_for_charts(width, tall)]
        drawn.sort(key=stocks.index)
        top = chart_grid(partial(truth_chart, game), drawn, width, tall)
        if width // len(drawn) < WIDE_CHART:
            notes.append(_legend(game))
        if drawn != stocks:
            notes.append(line(f"the worst {len(drawn)} rivers"))
    if undos := game.stepper.undos:
        notes.append(line(plural(len(undos), "undo")))
    foot = line("  ").join(notes)
    return Group(header(game, width, "the season is over"), top, _scores(board, width, foot))


def _first_rows(board: list[Plain], height: int) -> list[Plain]:
    """The spawners and the score, and as many other outcomes as leave room for a chart."""
    others = [row for row in board if row["group"] not in ("Spawners", "Kings", "Score")]
    room = max(height - 13 - (len(board) - len(others)), 1)
    return [row for row in board if row not in others[room:]]


def other_outcomes(card: Plain, width: int, height: int) -> Panel | None:
    """The rows of a scorecard for which the ending had no room."""
    rest = [row for row in card["rows"] if row not in _first_rows(card["rows"], height)]
    return _scores(rest, width, line()) if rest else None


def _scores(board: list[Plain], width: int, foot: Text) -> Panel:
    size = 20 if width >= 110 else 13
    managers = {"You": size, "The rule": size, "Seeing every fish": 20}
    columns, rows = d.Columns(managers, width), []
    for outcome in board:
        label, goal = outcome["label"], outcome["goal"]
        cells = columns.row(map(_cell, outcome["cells"]))
        rows.append(line(d.left(label, columns.rest - len(goal) - 1), " ", goal, cells))
        rows[-1].stylize("bold" if outcome["group"] == "Score" else "")
    title = d.Columns({"Goal range": size} | managers, width).title("On the same fish")
    return panel(title, rows, width, foot=foot)


def _cell(cell: Plain) -> tuple[str, str]:
    text, standing = cell["text"], cell["standing"]
    return (f"{standing} {text:>5}", d.STANDING[standing]) if standing else (text, "")


def truth_chart(game: Game, stock: str, width: int, height: int) -> Panel:
    """Each morning's count, under the fish that were really past the nets by then."""
    record, layout = game.record, game.layout
    row, mornings = record.rows[stock], game.day + 1
    known = game.view().stocks[stock]
    to_date = list(accumulate(known.daily_counts))
    first = game.scenario.season.days_in_district + known.news_age
    counted = dict(enumerate(to_date, start=first))
    left = dict(enumerate(record.whereabouts.left[:mornings, row, 0]))
    real = real_counts(game, stock, mornings) if game.done else []
    top = max(headroom(known.goal, known.upper), *left.values(), *to_date, *real)
    plot = Plot(days_shown(game, stock, game.day), top, width - d.FRAME, height - 5)
    plot.goal_range(known.lower, known.upper)
    plot.bars(left, d.TRUTH, shade="▒")
    plot.bars({day: fish for day, fish in counted.items() if day < mornings})
    if real:
        plot.curve(dict(enumerate(real)))
    entries = dict(enumerate(record.nature.entries[row, :mornings, 0]))
    areas = [name for name in game.areas if stock in layout.areas[layout.openings[name]].rates]
    fished = enumerate(game.turns, start=game.notice_days)
    hours = {day: max((turn.hours[a] for a in areas), default=0) for day, turn in fished}
    rows = [*plot.rows(), plot.strip("run", entries, max(entries.values()), d.TRUTH)]
    rows += [plot.strip("open", hours, 24, ""), plot.dates(game, None if game.done else game.day)]
    if width < WIDE_CHART:
        title = f"{stock}, run {abbreviated(record.run[row, 0])}"
        return panel(title if game.done else stock, rows, width, height, plot.span(game))
    return panel(f"{stock} escapement: known and true", rows, width, height, _legend(game))


def _legend(game: Game) -> Text:
    if game.done and any(real_counts(game, stock, 1) for stock in game.stocks):
        real = ("•", d.TARGET), f" real {game.setup.year}"
        return line(("█", d.COUNTED), " counted  ", ("▒", d.TRUTH), " unseen  ", *real)
    unseen = ("▒", d.TRUTH), " past the nets, unseen  "
    return line(("█", d.COUNTED), " counted  ", *unseen, ("╌", d.GOAL), " goal")


def _surprises(game: Game, stock: str, height: int) -> Panel:
    record, nature = game.record, game.setup.nature
    row = record.rows[stock]
    in_river = record.whereabouts.in_river[: game.day, row, 0]
    entries = nature.entries[row, :, 0]
    blind, peak = int(in_river.argmax()), int(entries.argmax())
    facts: list[tuple[d.Part, d.Part]] = [
        ("Forecast run", abbreviated(nature.forecast[row, 0])),
        (" true run", (abbreviated(nature.run[row, 0]), d.TRUTH)),
        (" timing", (timing(nature.days_late[row, 0]), d.TRUTH)),
        (f" {game.spoken(peak)} brought", (abbreviated(entries[peak]), d.TRUTH)),
    ]
    if in_river[blind] >= 1:
        known = record.player_views[blind].stocks[stock]
        if height > 10:
            facts.append(("", ""))
        facts += [
            (f"Count on {game.spoken(blind)}", abbreviated(known.count)),
            (" in river, thought", abbreviated(known.in_river)),
            (" in river, truly", (abbreviated(in_river[blind]), d.TRUTH)),
        ]
    rows = [apart(*fact, FACTS_WIDTH - d.FRAME) for fact in facts]
    return panel("What was true", rows, FACTS_WIDTH, height)
