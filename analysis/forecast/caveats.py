"""What a forecast lacked, in words: gaps in the reports, and sources that it did without."""

from collections.abc import Iterator
from itertools import compress, groupby

import numpy as np
from attrs import frozen

from bristolbay.agents.estimation.gaps import Gap
from bristolbay.agents.estimation.past_seasons import ENOUGH_YEARS, RECENT_YEARS
from bristolbay.agents.estimation.run_size import INDEX_DAYS, LEAST_INDEX_YEARS
from bristolbay.analysis.reporting.words import listed, plural
from bristolbay.scenarios.real.to_date import SeasonToDate
from bristolbay.world.calendar import spoken

WORTH_A_WARNING = 0.01  # Of a river's or district's usual fish.


@frozen
class Caveats:
    """Sentences, from the gravest to the least."""

    doubts: list[str]  # Rows that look wrong.
    warnings: list[str]
    remarks: list[str]
    reading: list[str]  # How the tables were read.


def warnings_of(season: SeasonToDate) -> list[str]:
    """Whatever makes the estimate less sure than it could be."""
    return [*_about_the_past(season), *_missing_reports(season), *_missing_sources(season)]


def remarks_on(season: SeasonToDate) -> list[str]:
    """The other days without a row, and the optional tables that were not there."""
    layout, remarks = season.layout, []
    small = [gap for gap in season.gaps[1] if not _matters(gap)]
    if unstarted := [gap for gap in small if gap.start == 0 and gap.stop < season.day]:
        remarks.append("Days before a place's first row are taken to have had few fish or none.")
        small = [gap for gap in small if gap not in unstarted]
    for is_empty, so in ((True, "as days without fish"), (False, "as a few unseen fish")):
        if days := _by_row(season, [gap for gap in small if gap.empty == is_empty]):
            remarks.append(f"These days have no row, and are taken {so}: {'; '.join(days)}.")
    remarks += [
        f"The folder has no counts of {name} this season, so its chances are only those of the "
        "scenario's usual runs."
        for name, fish in season.bycatch_to_date.items()
        if not fish > 0
    ]
    absent = {
        "hours": not season.hours,
        "permits": not season.permits and layout.fishery.fleets,
        "fresh in-river estimates": not season.in_river_days,
        "goals": np.isnan(season.goals).all(),
    }
    if lacking := [name for name, is_absent in absent.items() if is_absent]:
        remarks.append(
            f"The folder has no {listed(lacking).replace(' and ', ' or ')} for this season."
        )
    return remarks


def _about_the_past(season: SeasonToDate) -> Iterator[str]:
    layout = season.layout
    if (years := len(season.past.years)) < ENOUGH_YEARS:
        yield (
            f"The folder has {plural(years, 'whole earlier season')}, so the estimate also leans "
            "on the scenario's run timing."
        )
    if lacking := list(compress(layout.districts, ~season.has_catch)):
        yield (
            f"The folder has no catch for {listed(lacking)}, so the run there is only the count, "
            "with fishing as in earlier years. No plan can be tried on it."
        )
    if never := list(compress(layout.stocks, ~season.has_counts)):
        yield f"The folder has no counts of {listed(never)}, whose spawners are left out."


def _matters(gap: Gap) -> bool:
    return not gap.empty and gap.usual_share >= WORTH_A_WARNING


def _missing_reports(season: SeasonToDate) -> Iterator[str]:
    if days := _by_row(season, [gap for gap in season.gaps[1] if _matters(gap)]):
        yield (
            f"Reports are missing or late: {'; '.join(days)}. Their fish are estimated, which "
            "widens the range. If there were none, give those days a row with 0."
        )


def _by_row(season: SeasonToDate, gaps: list[Gap]) -> list[str]:
    return [
        f"{season.row_names[row]} on {', '.join(_days(season, gap.start, gap.stop) for gap in its)}"
        for row, its in groupby(gaps, lambda gap: gap.row)
    ]


def _days(season: SeasonToDate, start: int, stop: int) -> str:
    first, last = season.date(start), season.date(stop - 1)
    if first == last:
        return spoken(first)
    return f"{first.day if first.month == last.month else spoken(first)}–{spoken(last)}"


def _missing_sources(season: SeasonToDate) -> Iterator[str]:
    lacking = np.isnan(season.forecast) & (season.experience.forecast > 0)
    if names := list(compress(season.layout.stocks, lacking)):
        years = min(len(season.past.years), RECENT_YEARS)
        stand_in = f"the mean of {plural(years, 'earlier run')}" if years else "the typical run"
        yield (
            f"There is no preseason forecast for {listed(names)}. In its place stands {stand_in}, "
            "which widens the range."
        )
    read, usual = season.gaps[0][-1], season.index_days[: season.day]
    if not read.any():
        if usual.any() or not season.index_days.any():
            yield "There is no test-fishery index for this season, so the range is wider."
    elif not season.estimator.uses_index:
        yield (
            f"The test-fishery index is not used: it needs {LEAST_INDEX_YEARS} earlier seasons "
            "with one."
        )
    elif (lost := np.flatnonzero(usual & ~read)).max(initial=-99) >= season.day - INDEX_DAYS[-1]:
        days = listed(spoken(season.date(day)) for day in lost[-INDEX_DAYS[-1] :].tolist())
        yield f"The test-fishery index is missing on {days}, which widens the range."
