"""The real years of some counts, ready to be played, each with a line on what made it hard."""

from itertools import compress

import numpy as np

from bristolbay.analysis.game.result import timing
from bristolbay.analysis.reporting.words import abbreviated, listed
from bristolbay.scenarios.play.real_game import real_manager
from bristolbay.scenarios.play.real_year import PlayableYear, RealStock
from bristolbay.scenarios.real.compilation import located, mirror_warnings
from bristolbay.scenarios.real.history import History
from bristolbay.world.arrivals import quantile_days

RECENT_YEARS = 10  # Those by which a run is expected, and is early or late.
SURPRISE, DAYS_OFF, RUSH, WEAK = 0.15, 2, 0.3, 1.5
RUSH_DAYS = 3


def real_years(history: History) -> dict[int, PlayableYear]:
    """The whole seasons, latest first."""
    tables, years = history.tables, {}
    warnings = mirror_warnings(located(history.folder))
    for year in reversed(history.period(None)):
        season, forecasts = history.season(year), np.nan_to_num(tables.forecasts(year))
        lower, upper, _ = np.nan_to_num(tables.goals(year))
        stocks = {
            name: RealStock(
                entries=tuple(season.entries[row].round(1).tolist()),
                forecast=float(forecasts[row]),
                lower=float(lower[row]),
                upper=float(upper[row]),
            )
            for row, name in enumerate(tables.fishery.stocks)
        }
        years[year] = PlayableYear(
            year=year,
            about=what_made_it_hard(history, year),
            first_day=tables.fishery.season.first_day,
            stocks=stocks,
            manager=real_manager(history, year),
            notes=(*warnings, *season.notes),
        )
    return years


def what_made_it_hard(history: History, year: int) -> str:
    """Beside what its managers could have expected: its forecast, and the years before it."""
    tables, entries = history.tables, history.season(year).entries
    runs, by_day, surprises = entries.sum(axis=1), entries.sum(axis=0), []
    earlier = [each for each in history.whole_years if each < year][-RECENT_YEARS:]
    before = np.array([history.season(each).entries.sum(axis=0) for each in earlier])
    forecasts = tables.forecasts(year)
    if (given := forecasts > 0).sum() > len(runs) / 2:
        error, expected = runs[given].sum() / forecasts[given].sum() - 1, "the forecast"
    else:
        error = runs.sum() / before.sum(axis=1).mean() - 1 if earlier else 0
        expected = "the recent average"
    if abs(error) >= SURPRISE:
        surprises.append(f"{abs(error):.0%} {'above' if error > 0 else 'below'} {expected}")
    if earlier:
        late = round(quantile_days(by_day[None], 0.5)[0] - quantile_days(before, 0.5).mean())
        if abs(late) >= DAYS_OFF:
            surprises.append(timing(late))
    if (rush := np.convolve(by_day, np.ones(RUSH_DAYS)).max() / runs.sum()) >= RUSH:
        surprises.append(f"with {rush:.0%} of it in {RUSH_DAYS} days")
    weak = list(compress(tables.fishery.stocks, runs < WEAK * tables.goals(year)[0]))
    run = ", ".join([f"A run of {abbreviated(runs.sum())}", *surprises])
    if weak:
        return f"{run}. {listed(weak)} had few fish to spare."
    ordinary = earlier and not surprises
    return f"{run}, of about the size and timing expected." if ordinary else f"{run}."
