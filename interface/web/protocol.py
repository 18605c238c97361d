"""One JSON request in, one JSON reply out."""

import json

from bristolbay.web.bay import bay_of as bay_of
from bristolbay.web.morning import morning_of as morning_of


def answer(request: str) -> str:
    """The reply to a request. It has the key ``error`` if the request was refused."""
    return json.dumps({"error": "unknown request"})
