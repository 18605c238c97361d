"""What the server refuses: too much, too often, or from another site's page."""

import time

from starlette.requests import Request

from bristolbay.world.errors import InputError

CLASSES = 200
PLAYERS = 500  # In one class.
BAYS = 60
CLASS_BYTES = 8_000  # One request about a class.
GAME_BYTES = 4_000_000  # One request of a solo game, which carries the saved game.
NAME, SENTENCE, PARAGRAPH = 40, 200, 1_000  # Characters.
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


async def body_of(request: Request, most: int) -> str:
    """The text that one of our own pages sent. No more than ``most`` bytes are ever read."""
    if request.headers.get("sec-fetch-site", "same-origin") != "same-origin":
        raise RefusalError(403, "requests from another site's page are refused")
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > most:
            raise RefusalError(413, f"a request may hold at most {most:,} bytes")
    return body.decode(errors="replace")


def typed(text: str, what: str, most: int, needed: bool = True) -> str:
    """A person's words on one line, without control characters or halves of characters."""
    text = "".join(c for c in " ".join(text.split()) if c.isprintable() or c in "\u200c\u200d")
    if len(text := text.strip()) > most:
        raise InputError(f"{what} may have at most {most:,} characters, not {len(text):,}")
    if needed and not text:
        raise InputError(f"{what} is needed")
    return text
