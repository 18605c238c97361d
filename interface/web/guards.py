"""What the server refuses: too much, too often, or from another site's page."""

import time
import unicodedata
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from typing import Any

from starlette.requests import Request

from bristolbay.web.json_objects import object_in
from bristolbay.world.errors import InputError

CLASSES = 200  # Activities, and also courses.
PLAYERS = 500  # In one course.
BAYS = 60
QUESTIONS = 10  # In one season.
CLASS_BYTES = 100_000  # One request about a course.
GAME_BYTES = 4_000_000  # One that carries a saved game, or files.
HELD_BYTES = 64_000_000  # All such requests that are waiting.
FILES = 20  # In one upload.
SCENARIO_BYTES = 200_000
ENTRIES = 400  # In any list of a request about a course.
NAME, SENTENCE, PARAGRAPH = 40, 200, 2_000  # Characters.
DAYS = 366
PARTS = {"stocks": 20, "bycatch": 10, "areas": 30, "processors": 12, "fleets": 32, "gears": 4}
COST = 100_000  # Of work on many seasons. See ``require_affordable``.
PETITIONS = 3  # From one seat on one morning.
KEYED = 300  # Requests in ten seconds with one key.
UNKEYED = 3_000  # From one address without a key. A whole campus may share an address.


class RefusalError(InputError):
    """A request that is refused for a reason with an HTTP status of its own."""

    def __init__(self, status: int, cause: str) -> None:
        super().__init__(cause)
        self.status = status


class RateLimit:
    """At most ``most`` requests from each sender in each period of ten seconds."""

    SECONDS = 10

    def __init__(self, most: int) -> None:
        self._most, self._began, self._counts = most, time.monotonic(), dict[str, int]()

    def count(self, sender: str) -> None:
        if (now := time.monotonic()) - self._began > self.SECONDS:
            self._began, self._counts = now, {}
        self._counts[sender] = self._counts.get(sender, 0) + 1
        if self._counts[sender] > self._most:
            raise RefusalError(429, f"too many requests; wait {self.SECONDS} seconds")


def address_of(request: Request) -> str:
    return request.client.host if request.client else ""


class Bodies:
    """Reads what our own pages send. Large requests that wait cannot fill the memory."""

    def __init__(self) -> None:
        self._held = 0

    @asynccontextmanager
    async def text_of(self, request: Request, most: int) -> AsyncIterator[str]:
        """No more than ``most`` bytes are ever read."""
        if request.headers.get("sec-fetch-site", "same-origin") != "same-origin":
            raise RefusalError(403, "requests from another site's page are refused")
        body = bytearray()
        try:
            async for chunk in request.stream():
                body += chunk
                self._held += len(chunk)
                if len(body) > most:
                    raise RefusalError(413, f"a request may hold at most {most:,} bytes")
                if len(body) > CLASS_BYTES and self._held > HELD_BYTES:
                    raise RefusalError(503, "the server is busy; try again in a moment")
            yield body.decode(errors="replace")
        finally:
            self._held -= len(body)


def require_affordable(scenario: Any, many_seasons: bool) -> None:
    """Refuse a scenario's tables by their size, before anything is built from them.

    The work grows faster than the days do, so they count squared. Tables that make no sense are
    left for the scenario's own checks.
    """
    tables = scenario if isinstance(scenario, Mapping) else {}
    found = {key: value for key, value in tables.items() if isinstance(value, Mapping)}
    for part, most in PARTS.items():
        if (count := len(found.get(part, {}))) > most:
            raise RefusalError(413, f"this server takes at most {most} {part}, not {count:,}")
    days, stocks = found.get("season", {}).get("days"), len(found.get("stocks", {}))
    if many_seasons and isinstance(days, int | float) and stocks * min(days, DAYS) ** 2 > COST:
        raise RefusalError(
            413,
            f"that is too much work for this server: with {stocks} stocks, a season may have at "
            f"most {int((COST / stocks) ** 0.5)} days. Shorten it, or use the terminal",
        )


def require_affordable_text(text: Any, many_seasons: bool) -> None:
    """The same, of a scenario or a saved game as JSON. Its own reader refuses a damaged one."""
    tables = object_in(text) or {}
    require_affordable(tables.get("scenario", tables), many_seasons)


def typed(text: str, what: str, most: int, needed: bool = True, lines: bool = False) -> str:
    """A person's words, without control characters or halves of characters.

    They are put on one line, unless they may have ``lines``.
    """
    if len(text) > 10 * most:  # Too long to be worth tidying.
        raise InputError(f"{what} may have at most {most:,} characters, not {len(text):,}")
    kept = (
        "".join(c for c in " ".join(line.split()) if c.isprintable() or c in "\u200c\u200d")
        for line in (text.splitlines() if lines else [text])
    )
    if len(text := unicodedata.normalize("NFC", "\n".join(kept)).strip()) > most:
        raise InputError(f"{what} may have at most {most:,} characters, not {len(text):,}")
    if needed and not "".join(filter(shows, text)).strip():
        raise InputError(f"{what} is needed")
    return text


def paragraph(text: str, what: str, needed: bool = True) -> str:
    return typed(text, what, PARAGRAPH, needed, lines=True)


def shows(character: str) -> bool:
    """False for the printable characters that print as nothing."""
    blank = ("FILLER", "BLANK", "VARIATION SELECTOR", "JOINER", "INHERENT", "NULL NOTEHEAD")
    name = unicodedata.name(character, "")
    return not any(word in name for word in blank)
