"""Every indicator's label, unit and meaning. Reports and the manual are written from these."""

import tomllib
from collections.abc import Iterable
from importlib.resources import files

from attrs import evolve, frozen


@frozen
class Indicator:
    """``names`` holds, by command, what its tables call it. A ``*`` matches any ending."""

    label: str
    unit: str
    meaning: str
    names: dict[str, str]


_FILE = files("bristolbay.analysis.indicators") / "data" / "catalogue.toml"
CATALOGUE = [
    Indicator(label, **entry)
    for label, entry in tomllib.loads(_FILE.read_text(encoding="utf-8")).items()
]


def indicator(command: str, name: str) -> Indicator:
    """What a command's tables mean by ``name``. Any other name is a user's own indicator."""
    for each in CATALOGUE:
        stem, star, _ = each.names.get(command, "").partition("*")
        if name == stem:
            return each
        if star and name.startswith(stem):
            return evolve(each, label=each.label.replace("*", name.removeprefix(stem)))
    return Indicator(name, "", "", {})


def definitions(command: str, names: Iterable[str]) -> str:
    """A paragraph that says what these indicators mean."""
    named = (indicator(command, name) for name in dict.fromkeys(names))
    return " ".join(f"{each.label}: {each.meaning}." for each in named if each.meaning)
