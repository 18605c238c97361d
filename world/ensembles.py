"""Samples of a fishery's own seasons, which share no luck with any that is played or studied.

Each draws from the streams of a year that no study reaches, and that no other sample uses.
"""

from attrs import evolve, frozen

from bristolbay.world.fishery import Fishery
from bristolbay.world.nature import Luck, Nature, draw_luck, make_nature
from bristolbay.world.streams import Streams


@frozen
class Ensemble:
    year: int
    members: int
    seed: int = 0

    @property
    def streams(self) -> Streams:
        return Streams(self.seed, range(self.members))

    def luck(self, fishery: Fishery) -> Luck:
        return draw_luck(fishery, self.streams, self.year)

    def nature(self, fishery: Fishery) -> Nature:
        return make_nature(fishery, self.luck(fishery))

    def another(self, seed: int, number: int) -> "Ensemble":
        """One of the same size, with other luck. Each number takes one of the following years."""
        return evolve(self, seed=seed, year=self.year + number)


OUTLOOK = Ensemble(1_000_000, 1000)  # The regression of the fish to come is fitted on it.
REHEARSAL = Ensemble(1_000_001, 800)  # Managers learn from it how wrong their estimates are.
IMAGINED = Ensemble(2_000_000, 1000)  # It is moved to fit a morning's messages, for *what if?*
PAST_YEARS = Ensemble(3_000_000, 300)  # It stands in for the earlier seasons that a forecast lacks.
PRACTICE = Ensemble(6_000_000, 1)  # A lesson's season, which gives no other game away.
