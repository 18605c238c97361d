"""What a forecast finds, as its report and its files both read it."""

from functools import cached_property

import pandas as pd
from attrs import frozen

from bristolbay.analysis.forecast.track_record import track_record
from bristolbay.scenarios.real.to_date import Archive, SeasonToDate

TABLES = ["forecast", "stocks", "sources", "by_day", "plans", "hours", "kept_up", "track_record"]


@frozen(eq=False, repr=False, slots=False, kw_only=True)
class ForecastTables:
    forecast: pd.DataFrame
    """The bay (``all``) and each district: the run with its 80% range, and how late it seems."""
    stocks: pd.DataFrame
    """The same for each stock, whose ``seen`` is its count."""
    sources: pd.DataFrame
    """By place and source: the estimate once that source is taken in, and how far it moved."""
    by_day: pd.DataFrame
    """By date and place: the estimate as it stood at the end of that day."""
    plans: pd.DataFrame
    """By plan and stock: the chances of ending below, within and above the goal."""
    hours: pd.DataFrame
    """By area and gear: the hours that the rule would announce now, and the lawful most."""
    kept_up: pd.DataFrame
    """As ``plans``, if those hours, or fewer or more, are kept up."""
    notes: list[str]
    """Rows that look wrong, what was missing, and how the tables were read."""
    _season: SeasonToDate
    _archive: Archive

    @cached_property
    def track_record(self) -> pd.DataFrame:
        """By earlier year and place: the 80% range from the same date, and whether it held."""
        return track_record(self._archive, self._season.year, self._season.day)
