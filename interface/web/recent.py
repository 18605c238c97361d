"""A memory of the latest few things, by their texts."""

from typing import TypeVar

T = TypeVar("T")


class Recent(dict[str, T]):
    def __init__(self, most: int) -> None:
        self._most = most

    def keep(self, text: str, value: T) -> None:
        """When it is full, whatever was kept longest ago is forgotten."""
        self.pop(text, None)
        self[text] = value
        if len(self) > self._most:
            del self[next(iter(self))]
