"""A stock: where it is fished, when it arrives, and how it breeds."""

import re
from typing import Literal

from attrs import frozen

from bristolbay.world.goals import Range
from bristolbay.world.io.settings import SettingError, setting


def total_age(age: str) -> int:
    """Years from spawning to return: 4 for ``1.2`` and ``4``, and for a column ``age_1.2``."""
    fresh, _, ocean = age.removeprefix("age_").partition(".")
    return int(fresh) + int(ocean) + 1 if ocean else int(fresh)


@frozen(kw_only=True)
class Timing:
    peak: float = setting("The usual peak of arrivals, in days after the first day.", most=366)
    peak_sd: float = setting("SD of the peak between years, in days.", 2.5, most=60)
    spread: float = setting("SD of the arrival dates within a year, in days.", least=0.3, most=120)
    pulse_sd: float = setting("Log SD of a day's arrivals about the smooth curve.", 0.6, most=3)


@frozen(kw_only=True)
class Ricker:
    alpha: tuple[float, ...] = setting(
        "Log recruits per spawner at low abundance: one value, or [low, high] regimes.", most=10
    )
    beta: tuple[float, ...] = setting("Unfished equilibrium, in fish.", least=1)
    sigma: tuple[float, ...] = setting("Log SD of recruitment.", most=3)
    stay: tuple[float, ...] = setting("Chance of staying in each regime.", (0.5,), most=1)
    phi: float = setting("Autocorrelation of recruitment deviations.", 0.0, -0.99, 0.99)

    def __attrs_post_init__(self) -> None:
        for key in ("alpha", "beta", "sigma", "stay"):
            if len(getattr(self, key)) not in (1, 2):
                raise SettingError(key, "needs one value, or two for the low and high regimes")


@frozen(kw_only=True)
class Stock:
    district: str = setting("The district at the river's mouth.")
    days_to_tower: int = setting("Days of travel from the district to the tower.", most=60)
    counted_at: Literal["tower", "district"] = setting(
        'Where fish become known: at the "tower", or on leaving the "district" (an in-river '
        "estimate).",
        "tower",
    )
    report_delay: int = setting("Extra days a count takes; 0 is the next morning.", 0, most=60)
    river_test_sd: float | None = setting(
        "The log SD of the estimates of its in-river test fishery; 0 is none.", None, 0, 3
    )
    timing_known: bool = setting("Managers know how early or late this year's run is.", False)
    typical_run: float = setting("Median run of a single season, in fish.")
    run_sd: float = setting("Log SD of a single season's run.", 0.5, most=3)
    ages: dict[str, float] = setting(
        'Shares of recruits by age class. "1.2" returns after 1 + 2 + 1 years, and "4" after 4. '
        "Only a run of years needs them.",
        dict,
    )
    escapements: tuple[float, ...] = setting(
        "Escapements before a study's first year, oldest first, in fish.", ()
    )
    productivity: float = setting(
        "A factor on its own recruits, which multiplies population.productivity.", 1.0, most=100
    )
    timing: Timing = setting("When the stock arrives in the district.")
    ricker: Ricker | None = setting(
        "Fixed spawner-recruit parameters, used in place of shipped posterior draws.", None
    )

    def __attrs_post_init__(self) -> None:
        for age in self.ages:
            if not re.fullmatch(r"[0-9]\.[0-9]|[1-9][0-9]?", age):
                raise SettingError("ages", f'{age!r} is not an age such as "1.2" or "4"')
        if self.ages and not sum(self.ages.values()) > 0:
            raise SettingError("ages", "needs at least one share above zero")
        if len(self.escapements) < (oldest := max(self.years_to_return, default=0)):
            raise SettingError("escapements", f"needs {oldest} years, the oldest age at return")

    @property
    def years_to_return(self) -> dict[int, float]:
        """The share of a brood that returns after each number of years."""
        shares: dict[int, float] = {}
        for age, share in self.ages.items():
            years = total_age(age)
            shares[years] = shares.get(years, 0) + share / sum(self.ages.values())
        return {years: share for years, share in sorted(shares.items()) if share}


@frozen(kw_only=True)
class Bycatch(Stock):
    species: str = setting("Its species, for reports.")
    caught_with: str = setting("The stock whose nets also catch it.")
    vulnerability: float = setting("Its fishing mortality, over that stock's.", most=100)
    pounds: float = setting("Round weight of a fish.", least=0.01, most=1000)
    price: float = setting("Dollars paid to the fleet for a pound.", 0.0, most=1000)
    goal: Range = setting("Its escapement goal.")

    def __attrs_post_init__(self) -> None:
        Stock.__attrs_post_init__(self)
        if self.ricker is None:
            raise SettingError("ricker", "is missing; another species needs its own recruitment")
        for key in ("timing_known", "river_test_sd"):
            if getattr(self, key):
                raise SettingError(key, "is only for the main species")
