"""One real season's daily entries, rebuilt from its counts and catches.

A stock's entries are its counts moved back by travel and residency, plus its catch spread like its
district's daily catch. Whatever has to be assumed is added to the season's notes.
"""

import numpy as np
from attrs import frozen

from bristolbay.scenarios.real.coverage import MUCH, Coverage
from bristolbay.scenarios.real.daily_fish import NO_ROWS, DailyFish
from bristolbay.scenarios.real.tables import SeasonTables
from bristolbay.world.arrays import Array, ratio
from bristolbay.world.arrivals import quantile_days
from bristolbay.world.layout import layout_of

FAR = 200  # A factor that only a slip of units explains.
LATE_DAYS = 92  # After the season, on which a count still keeps its own date.


@frozen(eq=False)
class RealSeason:
    year: int
    entries: Array  # stock, day
    days_late: Array  # stock
    counted: Array  # stock, day of counting; all NaN for a river without counts
    notes: tuple[str, ...]

    @property
    def escapement(self) -> Array:
        return np.asarray(self.counted.sum(axis=1))


def rebuild(tables: SeasonTables, coverage: Coverage, year: int) -> RealSeason:
    fishery, days, notes = tables.fishery, tables.fishery.season.days, coverage.notes(year)
    entries = {name: np.zeros(days) for name in fishery.stocks}
    counted = np.full((len(fishery.stocks), days + LATE_DAYS), np.nan)
    for row, (name, stock) in enumerate(fishery.stocks.items()):
        if (counts := tables.escapement.get((name, year), NO_ROWS)).total > 0:
            entered = counts.earlier_by(stock.days_to_tower + fishery.season.days_in_district)
            entries[name] = _on_days(entered, days, f"{name}'s count in {year}", notes)
            counted[row] = counts.net().on_days(days + LATE_DAYS, empty=0)

    for district in fishery.districts:
        local = [name for name, stock in fishery.stocks.items() if stock.district == district]
        with_counts = {name: entries[name] for name in local if entries[name].any()}
        landed = _landed(tables, district, year, list(with_counts), notes)
        escaped = sum(each.sum() for each in with_counts.values())
        for name, fish in with_counts.items():
            run = tables.run_sizes.get((name, year))
            catch = landed.sum() * fish.sum() / escaped if run is None else max(run - fish.sum(), 0)
            if run is None and len(local) > 1 and landed.any():
                notes.append(
                    f"{name} has no run size in {year}; it shares {district}'s catch in proportion "
                    "to its count. A table of runs in the folder would settle that."
                )
            pattern = landed if landed.any() else fish
            fish += catch * pattern / pattern.sum()
            typical = fishery.stocks[name].typical_run
            if year not in coverage.cut_off and not typical / FAR < fish.sum() < typical * FAR:
                notes.append(
                    f"{name}'s run in {year} is far from its typical_run; check the units."
                )
        for name in local:
            if name not in with_counts:
                entries[name] = _without_counts(tables, name, year, with_counts, notes)

    by_stock, usual = np.array(list(entries.values())), np.diff(layout_of(fishery).curve)
    late = quantile_days(by_stock, 0.5) - quantile_days(usual, 0.5)
    return RealSeason(year, by_stock, late * by_stock.any(axis=1), counted, tuple(notes))


def _landed(
    tables: SeasonTables, district: str, year: int, counted: list[str], notes: list[str]
) -> Array:
    """A district's catch by day. ``counted`` names its stocks that have counts."""
    what, days = f"{district}'s catch in {year}", tables.fishery.season.days
    if (landed := tables.catch.get((district, year), NO_ROWS)).total > 0:
        return _on_days(landed, days, what, notes)
    if counted and tables.counts.catch:
        sized = all((name, year) in tables.run_sizes for name in counted)
        so = "its stocks' catch is spread like their counts" if sized else "it is taken as none"
        notes.append(f"{district} has no daily catch in {year}; {so}.")
    return np.zeros(days)


def _without_counts(
    tables: SeasonTables, name: str, year: int, neighbours: dict[str, Array], notes: list[str]
) -> Array:
    """A stock's entries, timed like those of the others in its district."""
    run, size = tables.run_sizes.get((name, year)), "its run size"
    if run is None:
        run, size = tables.fishery.stocks[name].typical_run, "its typical run"
    if neighbours:
        pattern, source = np.sum(list(neighbours.values()), axis=0), " and ".join(neighbours)
    else:
        layout = layout_of(tables.fishery)
        pattern, source = np.diff(layout.curve[layout.stocks.index(name)]), "an average year"
    notes.append(f"{name} has no counts in {year}; used {size} with the timing of {source}.")
    return np.asarray(run * ratio(pattern, pattern.sum()))


def _on_days(reported: DailyFish, days: int, what: str, notes: list[str]) -> Array:
    """The fish of each day of the season, with a note if many fall outside it."""
    fish = reported.net()
    if (outside := (fish.total - fish.within(days).total) / fish.total) > MUCH:
        notes.append(
            f"{outside:.0%} of {what} falls outside the season, and was put on its nearest day."
        )
    return fish.on_days(days, empty=0)
