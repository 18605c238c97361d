"""The screen that ends a season: the truth beside what was known, and the scores."""

from rich.console import Group, RenderableType
from rich.panel import Panel

from bristolbay.agents.messages import TowerCount
from bristolbay.analysis.teaching import hindsight
from bristolbay.analysis.teaching.judgement import benchmarks, scoreboard
from bristolbay.analysis.words import abbreviated
from bristolbay.scenarios.game import Game
from bristolbay.scenarios.what_if import stock_rows, stock_scores
from bristolbay.screens import drawing as d
from bristolbay.screens.drawing import apart, beside, line, panel
from bristolbay.screens.morning import FACTS_WIDTH, header
from bristolbay.screens.plot import Plot, days_shown, headroom
from bristolbay.world.calendar import spoken


def ending(game: Game, width: int, height: int) -> RenderableType:
    """The chart is of the stock that scored least."""
    outcomes = benchmarks(game)
    board = scoreboard(game, outcomes)
    columns = [("Goal range", 14), ("You", 14), ("The rule", 14), ("All-knowing", 14)]
    if width >= 110:
        columns = [(name, 20) for name, _ in columns[:-1]] + [("Perfectly informed", 21)]
    first = width - d.FRAME - sum(size for _, size in columns)
    rows = []
    for (label, _), *cells in board:
        row = line(d.left(label, first))
        for (text, standing), (_, size) in zip(cells, columns, strict=True):
            figure = f"{standing} {text:>5}" if standing else text
            row.append(figure.rjust(size), d.STANDING.get(standing, ""))
        rows.append(row)
    rows[-1].stylize("bold")
    undone = f"undo was used {d.plural(len(game.undos), 'time')}" if game.undos else ""
    table = panel(d.headings("On the same fish", first, columns), rows, width, foot=undone)

    worst = game.stocks[int(stock_scores(outcomes["you"])[stock_rows(game), 0].argmin())]
    tall = min(max(height - len(rows) - 3, 10), 22)
    top = beside(truth_chart(game, worst, width - FACTS_WIDTH, tall), _surprises(game, worst, tall))
    return Group(header(game, width, "the season is over"), top, table)


def truth_chart(game: Game, stock: str, width: int, height: int) -> Panel:
    """Each morning's count, under the fish that were really past the nets by then."""
    row, true = game.bay.chart.stocks.index(stock), hindsight.truth(game, stock)
    counts, goal = game.knowledge.news.all(TowerCount, stock), game.knowledge.goal(row)
    assert goal is not None
    age, mornings = game.bay.chart.news_days[row], range(game.day + 1)
    counted = {count.left_district + age + 1: count.to_date[0] for count in counts}
    left = {day: true["left"][day] for day in mornings}
    top = max(headroom(goal.goal[0], goal.upper[0]), *left.values(), *counted.values())
    plot = Plot(days_shown(game, stock, game.day), top, width - d.FRAME, height - 5)
    plot.goal_range(goal.lower[0], goal.upper[0])
    plot.bars(left, d.TRUTH, shade="▒")
    plot.bars({day: fish for day, fish in counted.items() if day in mornings})
    entries = dict(enumerate(game.setting.nature.entries[row, : game.day + 1, 0]))
    areas = [
        a for a, area in game.bay.chart.areas.items() if a in game.areas and stock in area.rates
    ]
    hours = {day: max((t.hours[a] for a in areas), default=0) for day, t in enumerate(game.turns)}
    rows = [*plot.rows(), plot.strip("run", entries, max(entries.values()), d.TRUTH)]
    rows += [plot.strip("open", hours, 24, ""), plot.dates(game, None if game.done else game.day)]
    legend = line(("█", d.COUNTED), " counted  ", ("▒", d.TRUTH), " past the nets, unseen  ")
    legend.append_text(line(("╌", d.GOAL), " goal"))
    return panel(f"{stock} escapement: known and true", rows, width, height, legend)


def _surprises(game: Game, stock: str, height: int) -> Panel:
    nature, row = game.setting.nature, game.bay.chart.stocks.index(stock)
    true, known = hindsight.truth(game, stock), hindsight.knowledge(game)[stock]
    late, blind = round(nature.days_late[row, 0]), int(true["in_river"][:-1].argmax())
    timing = f"{d.plural(abs(late), 'day')} {'late' if late > 0 else 'early'}"
    pulse = int(nature.entries[row, :, 0].argmax())
    facts: list[tuple[d.Part, d.Part]] = [
        ("Forecast run", abbreviated(nature.forecast[row, 0])),
        (" true run", (abbreviated(nature.run[row, 0]), d.TRUTH)),
        (" timing", (timing if late else "on time", d.TRUTH)),
        (
            f" {spoken(game.date(pulse))} brought",
            (abbreviated(nature.entries[row, pulse, 0]), d.TRUTH),
        ),
    ]
    if true["in_river"][blind] >= 1:
        facts += [("", "")] * (height > 10)
        facts += [
            (f"Count on {spoken(game.date(blind))}", abbreviated(known["count"][blind])),
            (" in river, thought", abbreviated(known["in_river"][blind])),
            (" in river, truly", (abbreviated(true["in_river"][blind]), d.TRUTH)),
        ]
    rows = [apart(*fact, FACTS_WIDTH - d.FRAME) for fact in facts]
    return panel("What was true", rows, FACTS_WIDTH, height)
