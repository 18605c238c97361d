"""What agents tell one another, and what a record notes beside it.

``subject`` names a stock, district, processor or tender. Amounts are arrays whose last axis is
the replicate, in fish unless they are called pounds. Whoever is sent one cannot change it.
"""

from typing import ClassVar

from attrs import frozen

from bristolbay.world.arrays import Array, Sealed

BAY = "bay"


@frozen(eq=False)
class Message(Sealed):
    replaces_last: ClassVar[bool] = False  # If so, an inbox keeps only the latest of its subject.

    day: int
    subject: str


@frozen(eq=False)
class Forecast(Message):
    run: Array  # by stock


@frozen(eq=False)
class GoalRevision(Message):
    projected: Array
    goal: Array
    lower: Array
    upper: Array


@frozen(eq=False)
class TowerCount(Message):
    left_district: int  # the day on which these fish did
    fish: Array
    to_date: Array
    tower_out: bool = False  # If so, ``fish`` only repeats the last real count.


@frozen(eq=False)
class IndexReading(Message):
    index: Array
    to_date: Array


@frozen(eq=False)
class IndexByStock(Message):
    points: Array  # by stock, like the next
    to_date: Array


@frozen(eq=False)
class InRiverEstimate(Message):
    fish: Array


@frozen(eq=False)
class Ruling(Message):
    """A regulation changed a proposal. Sent only in a recorded season, of its first replicate."""

    regulation: str
    opening: str
    asked: float
    given: float
    reason: str
    in_full: str  # The reason, with each trigger's size and how near it was.

    @property
    def change(self) -> str:
        return f"{self.opening} {self.asked:.3g} h became {self.given:.3g} h"

    @property
    def text(self) -> str:
        return f"{self.change}: {self.reason}"


@frozen(eq=False)
class BoatsReady(Message):
    replaces_last = True

    boats: Array  # by district
    on_the_way: Array  # by destination


@frozen(eq=False)
class GearReport(Message):
    """Sent only where gears have names. Each array is by district and gear."""

    on_the_way: Array  # boats
    per_boat: Array  # the day's catch
    to_date: Array  # the catch


@frozen(eq=False)
class BycatchReport(Message):
    fish: Array  # by stock of another species


@frozen(eq=False)
class RealYear(Message):
    """Sent only when real years are replayed: the law and the goals were that year's."""

    year: Array


@frozen(eq=False)
class RealHours(Message):
    """Sent only for a district whose rule ``replays`` a real season."""

    hours: Array  # by the day fished, and gear


@frozen(eq=False)
class Opening(Message):
    fished_on: int
    hours: Array  # by area of the district, and gear


@frozen(eq=False)
class BuyingLimit(Message):
    replaces_last = True

    pounds: Array


@frozen(eq=False)
class Landing(Message):
    pounds: Array
    on_limits: Array


@frozen(eq=False)
class CatchReport(Message):
    fish: Array  # by district
    hours: Array  # by area and gear
    boats: Array  # by district and gear
    share_bought: Array  # by area: below 1 when the fleet was on limits


@frozen(eq=False)
class TenderReady(Message):
    replaces_last = True

    pounds: float


@frozen(eq=False)
class PlantState(Message):
    """A processor's morning stocktaking, in pounds, for its own rule."""

    replaces_last = True

    capacity: Array
    room: Array
    held: Array
    canned: Array
    hauled: Array


@frozen(eq=False)
class PlantReport(Message):
    staffing: Array  # the share of a full crew
    capacity: Array  # pounds, like the rest
    pack: Array  # by product
    hauled: Array
    held: Array
    on_limits: Array


@frozen(eq=False)
class TimingNotice(Message):
    """Sent only where the scenario says that a stock's timing is known."""

    days_late: Array


@frozen(eq=False)
class Dice(Message):
    """The key to rules' own random numbers. It has nothing to do with the fish."""

    key: Array


@frozen(eq=False)
class EntryReport(Message):
    """Sent only where the scenario lets the assessor see true entries."""

    to_date: Array  # by stock


@frozen(eq=False)
class TrueState(Message):
    """Sent only under perfect information. Each array is by stock."""

    entered: Array
    left_district: Array
    in_district: Array
    to_come: Array


@frozen(eq=False)
class Fact(Message):
    """It is for the record alone, and is told to nobody."""

    def __attrs_post_init__(self) -> None:
        """No rule can reach it, so it need not be sealed."""


@frozen(eq=False)
class Movement(Fact):
    """A cohort "enters" the district, "leaves" it or "escapes"."""

    step: str
    fish: Array
    entered_on: int


@frozen(eq=False)
class Harvest(Fact):
    """The catch by stock, which no manager knows."""

    fish: Array


@frozen(eq=False)
class GearHarvest(Fact):
    """The truth by district and gear."""

    hours: Array
    boats: Array
    on_the_way: Array
    fish: Array


@frozen(eq=False)
class Sailing(Fact):
    """A tender leaves the bay with a load."""

    pounds: Array
    back_on: int


@frozen(eq=False)
class Note(Fact):
    """What a rule said of its own decision."""

    text: str
