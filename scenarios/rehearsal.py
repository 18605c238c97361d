"""Imagined seasons of the believed bay, from which managers learn how wrong their estimates are."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from attrs import evolve, frozen

from bristolbay.agents.bay import Bay, RuleSet
from bristolbay.agents.clock import Phase
from bristolbay.agents.decisions.readers import Reader
from bristolbay.agents.decisions.roles import seat_name
from bristolbay.agents.estimation.knowledge import ErrorModel, Knowledge
from bristolbay.agents.estimation.uncertainty import (
    COUNTED,
    IN_DISTRICT,
    IN_RIVER,
    TO_COME,
    error_models,
)
from bristolbay.agents.fleet import FLEET
from bristolbay.agents.processor import PROCESSOR
from bristolbay.agents.rules import assessments, moving, processing
from bristolbay.agents.rules.rule import Rule, vectorised
from bristolbay.agents.views.manager import View
from bristolbay.world.arrays import Array
from bristolbay.world.ensembles import REHEARSAL
from bristolbay.world.fishery import Fishery
from bristolbay.world.goals import Strategy
from bristolbay.world.layout import layout_of

LATEST_START = 0.4  # Two seasons in three are closed at first, for up to this share of their days.
CHANGE = 0.6  # The chance that a day's opening is drawn afresh, and is not yesterday's.


@frozen
class RandomOpenings:
    """A rehearsal. It runs once for each fishery, when a quantile is first read."""

    def error_models(self, believed: Fishery) -> list[ErrorModel]:
        return _error_models(believed)


@lru_cache(maxsize=16)
def _error_models(believed: Fishery) -> list[ErrorModel]:
    return error_models(_rehearse(believed))


def _rehearse(believed: Fishery) -> Iterator[tuple[Knowledge, Array]]:
    """For each morning: what was known, and the true amounts by part, stock and replicate."""
    fishery = evolve(believed, regulations=None)
    nature, hours = REHEARSAL.nature(fishery), _random_hours(fishery)

    @vectorised
    def at_random(view: View) -> dict[str, Array]:
        return {area.name: hours[area.name][view.day] for area in view.areas}

    others = {
        seat_name(PROCESSOR.name, n): Rule("usual", processing.usual) for n in fishery.processors
    }
    others |= {
        seat_name(FLEET.name, n): Rule("usual", moving.follow_the_fish) for n in fishery.fleets
    }
    managers = dict.fromkeys(fishery.districts, Rule("at random", at_random))
    assessor = Rule("forecast", assessments.forecast)
    rule_set = RuleSet("rehearsal", managers, assessor, others, RandomOpenings())
    bay = Bay(fishery, nature, [Strategy()], rule_set, 2000)
    reader, stay = Reader(bay.public), fishery.season.days_in_district
    for day in range(fishery.season.fishing_days):
        bay.clock.run_to(day, Phase.DECIDE)
        known, truth = reader.knowledge(day), np.zeros((4, *nature.forecast.shape))
        for cohort in bay.waters.cohorts[: len(fishery.stocks) * fishery.season.days]:
            by_part, tower = truth[:, cohort.stock], bay.waters.towers[cohort.stock]
            counts = known.counts(cohort.stock)
            if cohort.place != "past the nets":
                by_part[IN_DISTRICT if cohort.day < day else TO_COME] += cohort.fish
            for passes, fish in (cohort.escaped | cohort.swimming).items():
                seen_on = passes if tower.days_to_count else cohort.day + stay - 1
                by_part[COUNTED if counts and seen_on <= counts[-1].day else IN_RIVER] += fish
        yield known, truth


def _random_hours(fishery: Fishery) -> dict[str, Array]:
    """By area, day and replicate. Some seasons are mostly closed, and some mostly open."""
    areas, days = layout_of(fishery).areas, fishery.season.fishing_days
    streams, year = REHEARSAL.streams, REHEARSAL.year
    habit = streams.uniform("habit", year, len(areas), 1)
    opens, length, afresh = streams.uniform("openings", year, 3, len(areas), days)
    special = np.array([[[bool(area.when_behind)]] for area in areas.values()])
    chance = np.where(special, 0.6 * habit, 0.3 + 0.7 * habit)
    hours = (opens < chance) * np.minimum(3 + 30 * length, 24)
    for day in range(1, days):
        hours[:, day] = np.where(afresh[:, day] < CHANGE, hours[:, day], hours[:, day - 1])
    starts = LATEST_START * days * (1.5 * streams.uniform("start", year) - 0.5)
    hours *= np.arange(days)[:, None] >= starts
    return dict(zip(areas, hours, strict=True))
