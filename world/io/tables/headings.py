"""What the heading of a column says: what it holds, and in which units."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache

import attrs

from bristolbay.world.io.tables.cells import Cell, as_text
from bristolbay.world.io.tables.names import names_water, tidy_name, words

# Where two columns have one role, the synonym before a semicolon wins over those after it.
_SYNONYMS = {
    "year": "brood year, broodyear, brood yr, by, brood, spawning year, spawn year, parent year;"
    "year, yr, years; season, run year, calendar year, return year; byr, broodyr, brd yr",
    "date": "date, dates, datetime, date time; day year, doy, julian day, julian date, julian, "
    "jday, yday, ordinal day, dayofyear, year day; day; countdate, month day, day month, "
    "mm dd, dd mm",
    "month": "month, mon",
    "stock": "stock, stocks, population; river, system, river system, stream; "
    "district, place, location, site, tower, area; countlocation",
    "project": "project, station",
    "species": "species, spp, sp",
    "age": "age, age class",
    "escapement": "escapement, escapements, esc, escape, spawners, spawner, spawning escapement, "
    "spawning stock, spawner abundance, brood escapement, parent escapement; s, passage;"
    "spawn, spwn, spwnrs, escap, escp, escmt, broodyr spawners",
    "recruits": "recruits, recruit, recruitment, rec; return, returns, brood return, "
    "brood year return, ret; r; recr, rtrn",
    "run": "run, runs, run size, inshore run",
    "catch": "catch, catches, harvest, commercial catch, commercial harvest, landings",
    "flag": "use, useflag, use flag, include, keep",
    "index": "index, cpue, test fishery index, test index",
    "target": "target, target goal, point goal, escapement target; midpoint, mid point, mid; "
    "goal, goals, escapement goal, esc goal, seg, beg, oeg, goal range, escapement goal range",
}
_ENDS = {
    **dict.fromkeys(("lower", "low", "lo", "min", "minimum"), "lower"),
    **dict.fromkeys(("upper", "high", "hi", "max", "maximum"), "upper"),
}
_OF_A_GOAL = {"goal", "escapement", "esc", "seg", "beg", "oeg", "bound", "limit", "end", "range"}
_ROLES = {
    synonym.strip(): (role, rank)
    for role, synonyms in _SYNONYMS.items()
    for rank, group in enumerate(synonyms.split(";"))
    for synonym in group.split(",")
}
_COUNT = {"count", "counts", "number", "numbers", "fish", "n", "value", "daily", "sockeye"}
_COUNT |= {"sock", "fishcount", "datavalue"}
_CUMULATIVE = {"cumulative", "cum", "cumul", "accumulated", "cumsum", "running"}
_FILLER = {"total", "tot", "of", "in", "no", "salmon", "estimated", "estimate", "adult", "name"}
_TOTAL = {"total", "totals", "sum", "all", "combined", "baywide"}
_ASIDE = {"note", "notes", "comment", "comments", "remarks", "source", "method", "flag", "id"}
_ASIDE |= {"cv", "se", "sd", "per", "ratio", "percent", "pct", "mean", "average", "avg", "unnamed"}
# Words that say how fish were counted, which fish, or what else was measured, and not where.
_NO_PLACE = re.compile(
    r"(?:(?:weir|sonar|aerial|survey|foot|video|peak|expanded|observed|wild|hatchery|large|small"
    r"|jacks?|adults?|males?|females?|morts?|kept|released|chinook|chin|coho|chum|pink|steelhead"
    r"|sockeye|salmon|count|water|temp(?:erature)?(?: ?[cf])?|sst|flow|discharge|effort)\b ?)+"
)
_SYMBOL = re.compile(r"[a-z]\d*|[A-Za-z][._][a-z]|[XV]\d+")  # A model's w, S_t or x4.
_MEASURES = ("escapement", "recruits", "run", "catch", "index", "target")
_TITLE_WORDS = {"brood", "broods", "table", "tables", "data", "series", "by", "year", "summary"}
_TITLE_WORDS |= {"final", "draft", "revised", "updated", "copy", "raw", "all"}
_NUMBERING = re.compile(r"(?:sheet|table|tab|feuil|tabelle|hoja|book|v)?\(?\d*\)?", re.I)

_UNITS = {
    "thousands": r"thousands?|(?<![\d,.])(?:[x×] ?)?(?:1[,. ]?|['’])?000(?:['’]?s)?(?![\d,.])"
    r"|(?<=[(_])k\b|(?:[x×] ?)?(?:10\^?|1e)3\b",
    "millions": r"millions?|(?:[x×] ?)?1,?000,?000s?|(?<=\()m(?=\))|(?:[x×] ?)?(?:10\^?|1e)6\b",
}
_STATED_UNITS = re.compile(
    r"(?:^|\bin |\(|\bunits?[:=] ?|, )(thousand|million|(?:1,?|'|x ?1,?)?000(?='?s\b|\)))'?s?"
    r"(?: of (?:fish|sockeye|salmon|spawners)(?: salmon)?)?(?= ?(?:$|[().,;:]|by |from |for |\d))",
    re.I,
)
_AGE = re.compile(
    r"[(-]?"  # A spreadsheet turns (1.2) into -1.2.
    r"(?:(?:ages?|returns?|recruits|[axr])[ _.(-]{0,2}){0,2}(\d)[.,_](\d)0*\)?"
    r"(?: ?(?:or|and|[/&+]) ?\d\.\d)*"
    r"(?:[ _](?:returns?|recruits))?",
    re.I,
)
_TOTAL_AGE = re.compile(r"(?:age|[ar])[ _.-]?(\d)", re.I)
_NOT_FISH = {"hundred", "hundreds", "100s", "tens", "log", "ln", "log10", "lb", "lbs", "pounds"}
_NOT_FISH |= {"kg", "t", "mt", "tons", "tonnes", "billions", "proportion"}
_FOOTNOTE = re.compile(r"(?:[*†‡¹²³⁴ᵃᵇᶜᵈ]{1,3}| [a-d]|\[\w\]|\([a-d\d]\))$")


@attrs.frozen
class Heading:
    """A column's heading. ``role`` is empty if it is no known word: a river's name, perhaps."""

    text: str
    role: str = ""
    rank: int = 0
    units: str | None = None
    counts: str | None = None
    name: str = ""
    measure: str = ""
    told: bool = False  # Whether the user gave the role.


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading:
    """Understand a heading such as ``Brood Year``, ``X1.2`` or ``Elm escapement (000s)``."""
    bare = _FOOTNOTE.sub("", " ".join(text[:200].split())).lstrip("# ")
    bare = unicodedata.normalize("NFKC", bare)
    units = "fish" if re.search(r"\((?:number of |no\. )?fish\)", bare, re.I) else None
    for unit, pattern in reversed(_UNITS.items()):
        bare, found = re.subn(pattern, "", bare, flags=re.I)
        units = unit if found else units
    inside = words(" ".join(re.findall(r"[(\[](.*?)[)\]]", bare)))
    units = next((word for word in inside if word in _NOT_FISH), units)
    whole = bare
    bare = re.sub(r"[(\[].*?[)\]]", "", bare).strip(" _,.")
    if age := _AGE.fullmatch(whole) or _AGE.fullmatch(bare) or _TOTAL_AGE.fullmatch(bare):
        return Heading(text, "age class", units=units, name=".".join(age.groups()))

    spaced = words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bare))
    said = {*words(bare), *spaced, *inside}
    counts = "cumulative" if said & _CUMULATIVE else "daily" if "daily" in said else None
    heading = Heading(text, units=units, counts=counts)
    if (
        (said & _ASIDE and spaced != ["use", "flag"])
        or "%" in text
        or spaced == ["r", "s"]
        or not said
    ):
        return attrs.evolve(heading, role="aside")
    for spelling in (words(bare), spaced):
        core = [word for word in spelling if word not in _FILLER | _COUNT | _CUMULATIVE]
        ends = {_ENDS[word] for word in [*core, *inside] if word in _ENDS}
        if len(ends) == 1 and {*core} <= _OF_A_GOAL | {*_ENDS}:
            return attrs.evolve(heading, role=ends.pop())
        if " ".join(core) in _ROLES:
            role, rank = _ROLES[" ".join(core)]
            return attrs.evolve(heading, role=role, rank=rank)
    if not core and said & (_COUNT | _CUMULATIVE):
        return attrs.evolve(heading, role="count")
    if said & _TOTAL and (not core or not any(map(_measure, said)) or said & _TOTAL != {"total"}):
        return attrs.evolve(heading, role="total")
    measures = [_measure(word) for word in [*words(bare), *inside] if _measure(word)]
    return attrs.evolve(heading, name=_place_in(bare), measure=measures[-1] if measures else "")


def read_headings(row: Iterable[Cell]) -> list[Heading]:
    """The cells of a row, each taken as a heading."""
    return [read_heading(as_text(cell)) for cell in row]


def may_be_place(heading: Heading) -> bool:
    """Whether an unknown heading could be the name of a river, stock or district."""
    is_other = _SYMBOL.fullmatch(heading.text) or _NO_PLACE.fullmatch(" ".join(words(heading.name)))
    return names_water(heading.text) or not is_other


def is_heading(given: str, text: str) -> bool:
    """Whether what a user typed is this heading, in any case and spacing."""
    return given.casefold().split() == text.casefold().split()


def as_told(headings: list[Heading], columns: Sequence[tuple[str, str]]) -> list[Heading]:
    """Headings with the roles that a user gave. No other column keeps one of those roles."""
    roles = [next((r for r, given in columns if is_heading(given, h.text)), "") for h in headings]
    told = []
    for heading, role in zip(headings, roles, strict=True):
        if role == "ignore" or (not role and heading.role and heading.role in roles):
            told.append(Heading(heading.text, "aside"))
        elif role:
            rank = heading.rank if role == heading.role == "date" else 0
            told.append(attrs.evolve(heading, role=role, rank=rank, measure="", told=True))
        else:
            told.append(heading)
    return told


def _measure(word: str) -> str:
    role, rank = _ROLES.get(word.lower(), ("", 0))
    is_plain = len(word) > 1 and (rank < 2 or role == "target")  # Spawn Creek is a place.
    return role if role in _MEASURES and is_plain else ""


def _place_in(text: str, ignored: frozenset[str] = frozenset()) -> str:
    common = _COUNT - {"n"} | _CUMULATIVE | {"total", "in", "salmon"} | ignored
    parts = [part for part in re.split(r"[\s_]+|\.(?=\w)", text) if part.lower() not in common]
    return tidy_name(" ".join(part for part in parts if not _measure(part)))


def name_in_title(title: str) -> str:
    """The stock that a file's or sheet's name gives, if any: Elm, for ``"Elm Broods 2024"``."""
    parts = [part for part in re.split(r"[\s_.–-]+", title) if not _NUMBERING.fullmatch(part)]
    ignored = _TITLE_WORDS if names_water(title) else _TITLE_WORDS | {"old", "new"}  # New River.
    name = _place_in(" ".join(parts), frozenset(ignored))
    return name if read_heading(name).role in ("", "project", "flag") else ""


def units_stated(prose: str) -> set[str]:
    """The units that a title or a note gives, as in ``"Escapement, in thousands of fish"``."""
    found = _STATED_UNITS.findall(prose.lower())
    return {"millions" if word == "million" else "thousands" for word in found}
