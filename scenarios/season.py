"""Setting up one season: a random one, a past year, or real daily counts."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from attrs import frozen

from bristolbay.agents.bay import Bay, RuleSet
from bristolbay.scenarios.batches.century import Block, seasons
from bristolbay.scenarios.config.checks import READ_UNUSED, JobOutline, scenario_warnings
from bristolbay.scenarios.config.scenario import Scenario, full_strategy
from bristolbay.scenarios.futures.real_morning import RealMorning
from bristolbay.scenarios.real.records import Records, notes_on, real_records, with_records
from bristolbay.scenarios.stepper import Stepper
from bristolbay.world.arrays import Array
from bristolbay.world.nature import Nature, draw_luck, make_nature, with_errors
from bristolbay.world.past_years import past_year
from bristolbay.world.streams import Streams

if TYPE_CHECKING:
    from bristolbay.scenarios.real.rebuild import RealSeason


@frozen(eq=False)
class SeasonSetup:
    """Everything about one season but its decisions. ``nature`` may be a batch."""

    scenario: Scenario
    strategy: str
    nature: Nature
    year: int
    seed: int
    notes: tuple[str, ...] = ()
    real: "RealSeason | None" = None
    dated: bool = False  # Whether the year means anything.
    real_morning: RealMorning | None = None  # The one on which a player takes over a real season.

    def start(self, rule_set: RuleSet, record: bool = True) -> Bay:
        goals = [full_strategy(self.scenario, self.strategy)]
        return Bay(self.scenario, self.nature, goals, rule_set, self.year, record=record)


def stepped_seasons(block: Block, people: Collection[str] = ()) -> Iterator[Stepper]:
    """A block's years in turn. Each must be finished before the next, and none can be undone."""
    for bay in seasons(block):
        yield _stepper_of(bay, people)


def _stepper_of(bay: Bay, people: Collection[str]) -> Stepper:
    return Stepper(lambda: bay, people, aids=("advice", "estimates"))


def set_season(
    scenario: Scenario,
    strategy: str,
    seed: int,
    year: int | None = None,
    counts: str | Path | None = None,
    read: Sequence[str] | Mapping[str, object] | None = None,
    rule_sets: Sequence[RuleSet] = (),
    replicates: int = 1,
) -> SeasonSetup:
    """With counts and no year, the latest year that they hold."""
    use = JobOutline(
        [strategy],
        rule_sets,
        replicates,
        arrivals="counts" if counts else "year" if year else "generated",
    )
    streams, notes, real = Streams(seed, range(replicates)), scenario_warnings(scenario, use), None
    if read and counts is None:
        notes.append(READ_UNUSED)
    dated = counts is not None or year is not None
    if counts is not None:
        from bristolbay.scenarios.real.history import History

        history = History(scenario, counts, read)
        real = history.season(history.years[-1] if year is None else year)
        records = real_records(history, scenario, [real.year], rule_sets)
        year, notes = real.year, [*notes, *history.notes_for([real.year]), *notes_on(records)]
        nature = real_nature(scenario, streams, year, real.entries, real.days_late, records)
    elif year is not None:
        run, timing = past_year(scenario, year)
        run, late, stretch = (np.repeat(each, replicates, -1) for each in (run, *timing))
        nature = make_nature(scenario, draw_luck(scenario, streams, year), run, (late, stretch))
        notes.append(f"Run sizes and timing are those of {year}; the daily pulses are generated.")
    else:
        year, nature = (
            scenario.study.first_year,
            make_nature(scenario, draw_luck(scenario, streams)),
        )
    return SeasonSetup(scenario, strategy, nature, year, seed, tuple(notes), real, dated)


def real_nature(
    scenario: Scenario, streams: Streams, year: int, entries: Array, late: Array, records: Records
) -> Nature:
    """One real year's fish in every replicate, each with errors of its own."""
    width = len(streams.replicates)
    entries, late = (np.repeat(each[..., None], width, -1) for each in (entries, late))
    luck = draw_luck(scenario, streams, year)
    nature = with_errors(scenario, luck, entries, late, entries.sum(1))
    return with_records(nature, scenario, records, np.zeros(width, int))
