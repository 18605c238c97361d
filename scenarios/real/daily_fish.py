"""One place's fish in one season, from a table's rows to an array of days."""

import numpy as np
import pandas as pd
from attrs import frozen

from bristolbay.world.arrays import Array


@frozen(eq=False)
class DailyFish:
    """Rows as they were reported. A day may lie outside the season, and a blank is NaN."""

    days: Array
    fish: Array

    @property
    def total(self) -> float:
        return float(np.nansum(self.fish))

    def where(self, kept: Array) -> "DailyFish":
        return DailyFish(self.days[kept], self.fish[kept])

    def within(self, days: int) -> "DailyFish":
        """Without the rows outside the season's first ``days``."""
        return self.where((self.days >= 0) & (self.days < days))

    def earlier_by(self, days: int) -> "DailyFish":
        return DailyFish(self.days - days, self.fish)

    def on_days(self, days: int, empty: float = np.nan) -> Array:
        """The fish of each of the first ``days``. Those outside go on the first or the last."""
        given = self.where(~np.isnan(self.fish))
        day = given.days.clip(0, days - 1)
        fish = np.full(days, empty, float)
        fish[day] = 0
        np.add.at(fish, day, given.fish)
        return fish

    def net(self) -> "DailyFish":
        """Without negative counts."""
        if not (self.fish < 0).any():
            return self
        days = np.arange(self.days.min(), self.days.max() + 1)
        return DailyFish(days, net_upstream(self.earlier_by(days[0]).on_days(len(days))))


NO_ROWS = DailyFish(np.zeros(0, int), np.zeros(0))


def by_season(rows: pd.DataFrame) -> dict[tuple[str, int], DailyFish]:
    """Rows with a place, a year, a day and a count, by place and year."""
    every_row = DailyFish(rows["day"].to_numpy(int), rows["count"].to_numpy(float))
    numbers: dict[tuple[str, int], list[int]] = {}
    for number, key in enumerate(zip(rows["place"].tolist(), rows["year"].tolist(), strict=True)):
        numbers.setdefault(key, []).append(number)
    return {key: every_row.where(np.array(numbers[key])) for key in sorted(numbers)}


def net_upstream(counts: Array) -> Array:
    """Daily counts, with the fish that went back down taken from those that last went up."""
    backwards = np.flip(np.nancumsum(counts, axis=-1), axis=-1)
    stayed = np.flip(np.minimum.accumulate(backwards, axis=-1), axis=-1)
    return np.diff(np.maximum(stayed, 0), prepend=0)
