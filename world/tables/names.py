"""Names of stocks, districts and species, however they are written."""

import re
import unicodedata
from collections.abc import Iterable

LONGEST_NAME = 200
SPECIES = {
    "sockeye": "sockeye",
    "red": "sockeye",
    "chinook": "chinook",
    "king": "chinook",
    "coho": "coho",
    "silver": "coho",
    "chum": "chum",
    "pink": "pink",
}
_KIND_OF_PLACE = re.compile(r"(?<=\w)(?:[\s_.-]{1,3}(?:river|r|district|dist|tower)\.?)+$", re.I)


def words(text: str) -> list[str]:
    """The words of a name or heading, in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def tidy_name(name: str) -> str:
    """A name as it is shown: ``" ELM  RIVER"`` is ``"Elm"``, and ``"A / B"`` is ``"A-B"``."""
    name = unicodedata.normalize("NFKC", name[:LONGEST_NAME].rstrip("*†‡¹²³ᵃᵇᶜᵈ "))
    name = "".join(filter(str.isprintable, " ".join(name.replace("_", " ").split())))
    name = re.sub(r" ?[/–—-] ?", "-", _KIND_OF_PLACE.sub("", name))
    return name.title() if name.isupper() or name.islower() else name


def name_key(name: str) -> str:
    """What all the spellings of one name have in common."""
    return "".join(word for word in words(tidy_name(name)) if word != "and")


def match_name(name: str, known: Iterable[str]) -> str | None:
    """The one known name that ``name`` spells, or None. A near miss is never a match."""
    options = list(dict.fromkeys(known))
    matches = [option for option in options if name_key(option) == name_key(name)]
    if len(matches) > 1:
        matches = [option for option in matches if words(option) == words(name)]
    return matches[0] if len(matches) == 1 else None


def species_name(text: str) -> str:
    """``"King salmon"`` is ``"chinook"``. Other species keep their name, in lower case."""
    name = " ".join(word for word in words(text) if word not in ("salmon", "na"))
    return SPECIES.get(name, name)
