"""Rules that take no notice of the fish."""

from typing import Annotated

from bristolbay.agents.rules.rule import Between, vectorised
from bristolbay.agents.view import View


@vectorised
def closed(view: View) -> dict[str, float]:
    """No fishing."""
    return {}


@vectorised
def weekly(
    view: View,
    days: Annotated[float, Between(0, 7)] = 4.0,
    hours: Annotated[float, Between(0, 24)] = 24.0,
) -> dict[str, float]:
    """Open the ordinary areas for ``hours`` on the first ``days`` of every week of the season."""
    share_of_today = min(max(days - view.day % 7, 0), 1)
    return {area.name: hours * share_of_today for area in view.areas if not area.special}
