"""Where a fishery's places are, for drawing its map. Nothing in the simulation reads it."""

from attrs import frozen

from bristolbay.world.io.settings import SettingError, setting

Point = tuple[float, ...]
"""Degrees east and north."""
Line = tuple[Point, ...]


@frozen(kw_only=True)
class Geography:
    sea: Line = setting("Points out at sea, from which the fish come. Each is [east, north].")
    districts: dict[str, Line] = setting(
        "For each district: the middle of its fishing ground, and then where its fish are landed."
    )
    rivers: dict[str, Line] = setting("For each stock: points from its river's mouth to its tower.")
    land: tuple[Line, ...] = setting("The outline of each piece of land.")
    lakes: tuple[Line, ...] = setting("The outline of each lake.", ())
    streams: tuple[Line, ...] = setting("Other rivers, such as those above the towers.", ())
    labels: dict[str, Point] = setting("Names to write on the map, with their places.", dict, -360)

    def __attrs_post_init__(self) -> None:
        lines = {
            "sea": [self.sea],
            "districts": self.districts.values(),
            "rivers": self.rivers.values(),
            "land": self.land,
            "lakes": self.lakes,
            "streams": self.streams,
            "labels": [(point,) for point in self.labels.values()],
        }
        for key, each in lines.items():
            if not all(line and all(map(_on_earth, line)) for line in each):
                raise SettingError(key, "needs points as [east, north], in degrees")


def _on_earth(point: Point) -> bool:
    return len(point) == 2 and abs(point[0]) <= 360 and abs(point[1]) <= 85
