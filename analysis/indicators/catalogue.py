"""Every indicator's label, unit and meaning. Reports and the manual are written from these."""

from attrs import evolve, frozen

from bristolbay.world.io.shipped import shipped_toml


@frozen
class Indicator:
    """``names`` holds, by command, what its tables call it. A ``*`` matches any ending."""

    label: str
    unit: str
    meaning: str
    names: dict[str, str]


CATALOGUE = [
    Indicator(label, **entry)
    for label, entry in shipped_toml("analysis.indicators", "catalogue.toml").items()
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
