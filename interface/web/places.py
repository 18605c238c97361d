"""A scenario's map: its own, or Bristol Bay's, or else one that is laid out for it."""

import cmath
import math
from collections.abc import Iterable
from functools import cache

from bristolbay.world.fishery import Fishery
from bristolbay.world.geography import Geography, Line
from bristolbay.world.io.settings import structure
from bristolbay.world.io.shipped import shipped_toml


def geography_of(fishery: Fishery) -> Geography:
    own: Geography | None = getattr(fishery, "map", None)
    bay = _bristol_bay()
    fits = set(fishery.stocks) <= set(bay.rivers) and set(fishery.districts) <= set(bay.districts)
    return own or (bay if fits else _laid_out(fishery))


@cache
def _bristol_bay() -> Geography:
    return structure(shipped_toml("web", "bristol-bay.toml")["map"], Geography, "the map")


def _laid_out(fishery: Fishery) -> Geography:
    """A round bay that opens to the south, with its rivers fanning inland.

    Places are complex numbers about the bay's middle. A river is longer if its fish take longer.
    """
    count = len(fishery.districts)
    apart = min(1.1, 3.4 / count)
    bearings = [math.pi / 2 + apart * ((count - 1) / 2 - n) for n in range(count)]
    longest = max(stock.days_to_tower for stock in fishery.stocks.values()) + 2
    districts, rivers, lakes = {}, {}, []
    for district, bearing in zip(fishery.districts, bearings, strict=True):
        mouth = _shore(bearing, bearings)
        landing = _shore(bearing - min(0.42, apart / 2.2), bearings) * 1.12
        districts[district] = _line([mouth * 0.7, landing])
        local = {n: s for n, s in fishery.stocks.items() if s.district == district}
        fan = min(0.9, 1.8 * apart / max(len(local), 1))
        for n, (name, stock) in enumerate(local.items()):
            heading = cmath.rect(1, bearing + fan * ((len(local) - 1) / 2 - n))
            length = 0.5 + 0.8 * (stock.days_to_tower + 2) / longest
            bends = [complex(length * k / 6, 0.05 * math.sin(2.1 * k + n)) for k in range(1, 7)]
            rivers[name] = _line([mouth, *(mouth + heading * bend for bend in bends)])
            turns = (k * math.tau / 9 for k in range(9))
            pond = (complex(0.2 * math.cos(t), 0.11 * math.sin(t + n / 3)) for t in turns)
            lakes.append(_line(mouth + heading * (bends[-1] + 0.17 + each) for each in pond))
    coast = [_shore(math.radians(degrees), bearings) for degrees in range(-15, 200, 5)]
    beyond = [-1.5 - 0.55j, -2.6 - 0.5j, -12 - 1j, -12 + 12j, 12 + 12j, 12 - 1j, 2.4 - 0.6j]
    return Geography(
        sea=_line([-1.1j, 0j]),
        districts=districts,
        rivers=rivers,
        land=(_line([*coast, *beyond, 1.4 - 0.5j]),),
        lakes=tuple(lakes),
    )


def _shore(bearing: float, mouths: list[float]) -> complex:
    """The coast on a bearing. It is a little rough, and has an inlet at each river's mouth."""
    inlet = max(math.exp(-(((bearing - mouth) / 0.17) ** 2)) for mouth in mouths)
    rough = 0.035 * math.sin(7 * bearing) + 0.02 * math.sin(17 * bearing + 1)
    return cmath.rect(0.95 + 0.22 * inlet + rough, bearing)


def _line(places: Iterable[complex]) -> Line:
    return tuple((round(place.real, 3), round(place.imag, 3)) for place in places)
