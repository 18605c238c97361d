"""What never changes in a game, as plain data for the page. It holds nothing that is hidden."""

from attrs import asdict

from bristolbay.scenarios.stepper import Stepper
from bristolbay.web.morning import Json
from bristolbay.web.places import geography_of


def bay_of(stepper: Stepper) -> Json:
    public = stepper.bay.public
    beliefs, fishery = public.beliefs, public.beliefs.fishery
    return {
        "firstDate": fishery.season.date(0, public.year).isoformat(),
        "days": fishery.season.fishing_days,
        "daysInDistrict": fishery.season.days_in_district,
        "noticeDays": fishery.management.notice_days,
        "stocks": [
            {"name": name, "district": stock.district, "newsAge": age}
            for (name, stock), age in zip(fishery.stocks.items(), beliefs.news_days, strict=True)
        ],
        "districts": [
            {"name": name, "buyers": list(fishery.buyers_in(name))} for name in beliefs.districts
        ],
        "map": asdict(geography_of(stepper.bay.fishery)),
    }
