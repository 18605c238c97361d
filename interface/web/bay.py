"""What never changes in a game, as plain data for the page. It is drawn from beliefs alone."""

from bristolbay.scenarios.stepper import Stepper
from bristolbay.web.morning import Json


def bay_of(stepper: Stepper) -> Json:
    public = stepper.bay.public
    beliefs, season = public.beliefs, public.beliefs.fishery.season
    return {
        "firstDate": season.date(0, public.year).isoformat(),
        "days": season.fishing_days,
        "noticeDays": beliefs.fishery.management.notice_days,
        "stocks": list(beliefs.stocks),
        "districts": list(beliefs.districts),
    }
