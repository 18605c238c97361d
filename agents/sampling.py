"""Test fisheries: offshore, some days before the run reaches the districts, and in the rivers."""

from collections.abc import Sequence

from bristolbay.agents.clock import Clock, Phase, Process
from bristolbay.agents.cohort import Cohort
from bristolbay.agents.messages import BAY, IndexByStock, IndexReading, InRiverEstimate
from bristolbay.agents.post import Inbox, Post
from bristolbay.world.arrays import Array, total
from bristolbay.world.fishery import GENETICS_DAYS


def offshore_boat(clock: Clock, post: Post, public: Inbox, readings: Array) -> Process:
    to_date: Array | float = 0.0
    for day, index in enumerate(readings):
        yield clock.at(day, Phase.COUNT)
        to_date = to_date + index
        post.send(IndexReading(day, BAY, index, to_date), public)


def genetics_lab(clock: Clock, post: Post, public: Inbox, by_stock: Array) -> Process:
    """Each sample's index points by stock. They take a day longer than the index."""
    to_date: Array | float = 0.0
    for number, points in enumerate(by_stock.swapaxes(0, 1), start=1):
        yield clock.at(day := number * GENETICS_DAYS - 1, Phase.COUNT)
        to_date = to_date + points
        post.send(IndexByStock(day, BAY, points, to_date), public, delay=1)


def river_boat(
    clock: Clock, post: Post, public: Inbox, stock: str, cohorts: Sequence[Cohort], errors: Array
) -> Process:
    """Each evening, an estimate of the fish between the district and the tower."""
    for day, error in enumerate(errors):
        yield clock.at(day, Phase.COUNT)
        in_river = [cohort for cohort in cohorts if cohort.swimming]
        swimming = [fish for cohort in in_river for fish in cohort.swimming.values()]
        fish = total(swimming) * error if swimming else 0 * error
        post.send(InRiverEstimate(day, stock, fish), public)
