"""A finished game of a real year, beside what that year's managers achieved."""

from collections.abc import Iterator, Mapping

from attrs import evolve

from bristolbay.agents.outcome import Outcome
from bristolbay.analysis.game.judgement import in_districts
from bristolbay.analysis.game.plain import Plain, table
from bristolbay.analysis.game.rivers import rivers
from bristolbay.analysis.reporting.words import abbreviated
from bristolbay.scenarios.play.game import Game, RealManager
from bristolbay.scenarios.play.score import score

COLUMNS = ["Outcome", "Your goal", "You", "The rule", "What really happened"]
UNKNOWN = "not known"


def beside_the_real_manager(game: Game, outcomes: Mapping[str, Outcome]) -> Plain | None:
    """A table for the debrief; none unless the game knows the real season's results."""
    if not (real := game.terms.real_manager):
        return None
    if real.daily_counts is None and not real.closed_days:
        source = (
            "The real figures are from Erickson et al. (2018), and their catch is that of your "
            "district's stocks, wherever it was taken. You had runs of the same size and timing, "
            "but generated days, nets and reports."
        )
    else:
        source = (
            "You had the same fish, but simulated nets and reports. A real catch can hold more "
            "or fewer fish of other districts' rivers than a simulated one."
        )
    caption = (
        f"{game.setup.year}, as played and as it was. {source} The real managers may have had "
        "other goals, and had concerns that the game leaves out."
    )
    return table(caption, COLUMNS, _rows(game, real, [outcomes["you"], outcomes["rule"]]))


def _rows(game: Game, real: RealManager, played: list[Outcome]) -> Iterator[list[str]]:
    you, districts = played[0], set(game.terms.districts)
    escapement = you.escapement.copy()
    for yours, rules in zip(*(rivers(game, each) for each in played), strict=True):
        if not yours.scored:
            continue
        cells = [f"{abbreviated(each.escapement)} ({each.standing})" for each in (yours, rules)]
        # The real count gets no standing, since the game's goal may not have been theirs.
        count = real.escapement.get(yours.name)
        cells.append(UNKNOWN if count is None else abbreviated(count))
        escapement[yours.row] = count or 0
        yield [f"{yours.name} escapement", yours.goal_range, *cells]
    if districts <= real.catch.keys():
        catches = [in_districts(game, each, "district_catch") for each in played]
        catches.append(sum(real.catch[name] for name in districts))
        yield ["Catch", "", *map(abbreviated, catches)]
    if districts <= real.closed_days.keys():
        closed = [in_districts(game, each, "closed_days") for each in played]
        closed.append(sum(real.closed_days[name] for name in districts))
        yield ["Closed days", "", *(f"{days:.0f}" for days in closed)]
    if set(game.stocks) <= real.escapement.keys():
        scored = [*played, evolve(you, escapement=escapement)]
        yield ["Score, on your goals", "", *(f"{score(game, each)[0]:.0f}" for each in scored)]


def real_counts(game: Game, stock: str, mornings: int) -> list[int]:
    """The real count to date on each morning, for a chart; empty if the game has none."""
    real = game.terms.real_manager
    daily = real and real.daily_counts and real.daily_counts.get(stock)
    return [sum(daily[:day]) for day in range(mornings)] if daily else []
