"""JSON objects, in which the pages and Python say everything to each other."""

import json
from typing import Any

Json = dict[str, Any]


def object_in(text: Any) -> Json | None:
    """None unless it is the text of a JSON object."""
    try:
        value = json.loads(text)
    except (ValueError, RecursionError, TypeError):
        return None
    return value if isinstance(value, dict) else None
