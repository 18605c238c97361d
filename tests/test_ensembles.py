"""The samples from which estimators learn must share no luck with a season, or each other."""

from itertools import pairwise

import numpy as np
from games import preset

from bristolbay.world import ensembles, limits
from bristolbay.world.ensembles import IMAGINED, PRACTICE, Ensemble
from bristolbay.world.nature import draw_luck
from bristolbay.world.streams import Streams

ALL = sorted(
    (each for each in vars(ensembles).values() if isinstance(each, Ensemble)),
    key=lambda each: each.year,
)


def test_no_two_samples_or_seasons_draw_from_the_same_year():
    assert ALL[0].year > 9999 + limits.YEARS
    for one, following in pairwise(ALL):
        numbered = 2 * limits.SEASON_DAYS if one in (IMAGINED, PRACTICE) else 0
        assert one.year + numbered < following.year


def test_their_runs_differ_from_those_of_the_season_with_their_seed():
    bay = preset("two-rivers")
    played = draw_luck(bay, Streams(0, range(1)))
    others = [each.luck(bay) for each in (*ALL, IMAGINED.another(0, 1))]
    firsts = [luck["run"][0, 0] for luck in (played, *others)]
    assert len(np.unique(firsts)) == len(firsts) == 7
