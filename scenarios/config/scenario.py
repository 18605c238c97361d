"""A scenario: a fishery, its strategies and its study, from a preset and a TOML file."""

import difflib
import re
import tomllib
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from copy import deepcopy
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from attrs import evolve, field, frozen

from bristolbay.agents.rules.catalogue import ASSESSORS, FLEET_RULES, PROCESSOR_RULES, RULES
from bristolbay.world import limits
from bristolbay.world.draws import FILE_NAME, SHIPPED
from bristolbay.world.errors import InputError, as_list, choose, require_once, unknown
from bristolbay.world.fishery import ALLOCATION_SLACK, SOURCES, Errors, Fishery, require_known
from bristolbay.world.geography import Geography
from bristolbay.world.goals import Strategy
from bristolbay.world.hidden import after_years, nested, with_hidden
from bristolbay.world.io.files import as_text, read_bytes, read_text, user_path
from bristolbay.world.io.settings import (
    SettingError,
    as_tables,
    as_toml,
    differing_keys,
    merged,
    read_toml,
    setting,
    structure,
)
from bristolbay.world.layout import beliefs_of
from bristolbay.world.population import Recruitment

FORMAT = 1
PRESETS = {
    file.stem: file for file in sorted((Path(__file__).parents[1] / "presets").glob("*.toml"))
}
NO_BASE = "none"


@frozen(kw_only=True)
class Design:
    strategies: tuple[str, ...] = setting("The strategies compared; the first is the baseline.", ())
    replicates: int = setting("Simulated futures.", 500, 1, limits.SEASONS)
    years: int = setting("Years in each.", 100, 1, limits.YEARS)
    first_year: int = setting("The year after the stocks' listed escapements.", 2014, 1000, 7000)
    transition: float = setting("Share of the years left out of long-run figures.", 0.26, most=0.99)
    low_catches: tuple[float, ...] = setting("Catches below which a year counts as poor.", ())
    low_escapement: float = setting(
        "For `compare`: an escapement under this share of the range's lower end is very low.",
        0.5,
        most=1,
    )

    def transition_years(self, years: int) -> int:
        return min(round(self.transition * years), years - 1)


@frozen(kw_only=True, eq=False, repr=False)
class Scenario(Fishery):
    name: str = setting("The name shown in reports.")
    notes: tuple[str, ...] | None = setting(
        "What was estimated and what was assumed. `forecast` repeats them.", None
    )
    strategy: str = setting("The strategy of a single season, unless another is asked for.")
    district: str | None = setting("The district played by default; else the first.", None)
    population: Recruitment = setting("How spawners make later runs.", Recruitment)
    study: Design = setting("The design of a study.", Design)
    strategies: dict[str, Strategy] = setting("A set of escapement goals.")
    rule_parameters: dict[str, dict[str, float]] | None = setting(
        "What a built-in rule's parameters are in this bay, unless others are given with its name.",
        None,
        least=-1e6,
    )
    map: Geography | None = setting("Places for the web page's map; else it is laid out.", None)
    _changed: tuple[str, ...] = field(default=(), init=False)

    def __attrs_post_init__(self) -> None:
        Fishery.__attrs_post_init__(self)
        require_known("strategy", "strategy", [self.strategy], self.strategies)
        require_known("district", "district", filter(None, [self.district]), self.districts)
        require_known("study.strategies", "strategy", self.study.strategies, self.strategies)
        require_known("rule_parameters", "rule", self.rule_parameters or (), RULES)
        if self.map:
            places = [("districts", self.districts), ("rivers", tuple(self.stocks))]
            for key, names in places:
                require_known(f"map.{key}", key[:-1], getattr(self.map, key), names)
                for name in sorted(set(names) - set(getattr(self.map, key))):
                    raise SettingError(f"map.{key}", f"has no place for {name}")
        rules = [("management.rule", self.management.rule, RULES)]
        rules += [("management.assessor", self.management.assessor, ASSESSORS)]
        rules += [
            (f"processors.{n}.rule", p.rule, PROCESSOR_RULES)
            for n, p in self.processors.items()
            if p.rule
        ]
        rules += [(f"fleets.{n}.rule", f.rule, FLEET_RULES) for n, f in self.fleets.items()]
        for key, text, valid in rules:
            named, kind = text.partition("(")[0], key.rpartition(".")[2]
            if ".py:" in named:
                raise SettingError(key, f"a scenario cannot run code; name the file with --{kind}")
            require_known(key, kind, [named], valid)
        for name, strategy in self.strategies.items():
            require_known(f"strategies.{name}.goals", "stock", strategy.goals, self.stocks)
            chain = [name]
            while (like := self.strategies[chain[-1]].like) is not None:
                require_known(f"strategies.{chain[-1]}.like", "strategy", [like], self.strategies)
                if like in chain:
                    raise SettingError(f"strategies.{name}.like", "leads round in a circle")
                chain.append(like)

    def __repr__(self) -> str:
        return f"<Scenario {self.name}: {', '.join(self.stocks)}>"


ScenarioLike = Scenario | str | Path


def changed_keys(scenario: Scenario) -> tuple[str, ...]:
    """The dotted keys that the user changed, by a file or by settings. A preset has none."""
    return scenario._changed


def scenario(
    source: ScenarioLike = "published", settings: Mapping[str, object] | None = None
) -> Scenario:
    """A preset's name or a TOML file as a scenario, with some settings changed by dotted key."""
    if isinstance(source, str) and source in PRESETS and not settings:
        return _preset(source)
    if isinstance(source, Scenario):
        if not settings:
            return source
        tables, place, changed = as_tables(source), source.name, list(changed_keys(source))
    else:
        tables, place = _read(source), str(source)
        changed = [] if source in PRESETS else _changed_in_file(tables)
    if settings:
        changes = [_nested(key, value) for key, value in settings.items()]
        keys = [key for change in changes for key in differing_keys({}, change)]
        require_once("setting", keys)
        for change in sorted(changes, key=lambda change: "hidden" in change):
            tables = _laid_over(tables, change, "setting")
        tables = _with_whole_allocations(tables, keys)
        keys = [key.removeprefix("hidden.") for key in keys]
        place, changed = f"{place} with its settings changed", changed + keys
    return _with_changed(from_tables(tables, place), changed)


load_scenario = scenario  # Its name inside the package, where `scenario` is always a value.


def _with_whole_allocations(tables: dict[str, Any], keys: Collection[str]) -> dict[str, Any]:
    """Where these keys set some gears' shares of a district, the other gears divide the rest."""
    parts = [key.split(".", 3) for key in keys]
    for district in {p[3] for p in parts if p[0] == "gears" and p[3:] and p[2] == "allocation"}:
        shares = {}
        with suppress(AttributeError, TypeError):  # What is no number is refused later, by name.
            for name, gear in tables["gears"].items():
                shares[name] = 1.0 * gear.get("allocation", {}).get(district, 0)
        others = {g: n for g, n in shares.items() if f"gears.{g}.allocation.{district}" not in keys}
        had, excess = sum(others.values()), sum(shares.values()) - 1
        if had and excess <= had and abs(excess) > ALLOCATION_SLACK:
            for name, share in others.items():
                rest = {"allocation": {district: round(share * (1 - excess / had), 12)}}
                tables = merged(tables, {"gears": {name: rest}})
    return tables


@cache
def _preset(name: str) -> Scenario:
    return from_tables(_read(name), name)


def _with_changed(scenario: Scenario, keys: Iterable[str]) -> Scenario:
    object.__setattr__(scenario, "_changed", tuple(dict.fromkeys(keys)))
    return scenario


def _changed_in_file(tables: dict[str, Any]) -> list[str]:
    """The keys of a file that differ from every preset's, among the settings of a season.

    One file serves every command, so its study, its breeding and its own places are left out.
    """
    presets = _preset_tables()
    keys = [set(differing_keys(preset, tables)) for preset in presets]
    general = re.compile(r"(management|errors|noise|arrivals|test_fishery)\.|stocks\.([^.]+)\.")
    return [
        key
        for key in sorted(set.intersection(*keys))
        if (match := general.match(key))
        and (match[1] or any(match[2] in preset["stocks"] for preset in presets))
        and not re.search(r"\.(ages|escapements|ricker|productivity)\b", key)
    ]


@cache
def _preset_tables() -> list[dict[str, Any]]:
    alone = [name for name in PRESETS if "conditions" not in _read(name)]
    return [as_tables(_preset(name)) for name in alone]


def with_only(scenario: Scenario, sources: Collection[str]) -> Scenario:
    """A scenario with these sources of error on, and the others off."""
    return evolve(scenario, errors=Errors(**{source: source in sources for source in SOURCES}))


def from_tables(tables: Mapping[str, Any], place: str) -> Scenario:
    """A scenario from complete tables, such as a saved game holds."""
    scenario = structure(tables, Scenario, place)
    try:
        if scenario.believed:
            beliefs_of(scenario)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    return scenario


@lru_cache(maxsize=256)
def in_year(scenario: Scenario, number: int) -> Scenario:
    """The scenario in a run's year ``number`` (from 1), as its trend has made it."""
    if not scenario.trend:
        return scenario
    tables = after_years(as_tables(scenario), number - 1)
    return structure(tables, Scenario, f"{scenario.name} in year {number} of its trend")


def scenario_text(scenario: Scenario) -> str:
    """The whole scenario as a commented file, which no later change to a preset can alter."""
    return (
        "# A bristolbay scenario. Amounts are in fish, pounds and dollars.\n"
        f"format = {FORMAT}\n"
        '# To keep only what you change, name a preset here ("published", "realistic").\n'
        f'base = "{NO_BASE}"\n{as_toml(scenario)}'
    )


def stored_files(scenario: Scenario, prefix: str = "") -> dict[str, str]:
    """``scenario.toml`` and copies of the draws that it names, so that results stand alone."""
    files, draws = dict[str, str](), []
    for source in scenario.population.draws:
        draws.append(source if source in SHIPPED else f"{prefix}draws-{len(files) + 1}.json")
        if source not in SHIPPED:
            path = user_path(source)
            files[draws[-1]] = read_text(path / FILE_NAME if path.is_dir() else path)
    alone = evolve(scenario, population=evolve(scenario.population, draws=tuple(draws)))
    return {f"{prefix}scenario.toml": scenario_text(alone), **files}


def strategy_names(scenario: Scenario, asked: str | Iterable[str] | None, study: bool) -> list[str]:
    """The strategies asked for, in any letter case; or else a study's, or a single season's."""
    names = (
        as_list(asked) or list(scenario.study.strategies if study else ()) or [scenario.strategy]
    )
    return list(dict.fromkeys(choose("strategy", name, scenario.strategies) for name in names))


def full_strategy(scenario: Scenario, name: str) -> Strategy:
    """A strategy with everything filled in from the one that it is like."""
    own = scenario.strategies[name]
    if own.like is None:
        return own
    like = full_strategy(scenario, own.like)
    capacity = like.added_capacity if own.added_capacity is None else own.added_capacity
    return evolve(own, like=None, added_capacity=capacity, goals=like.goals | own.goals)


def fixed_goal_stocks(scenario: Scenario, strategy: str) -> list[str]:
    """The stocks whose aim is a stated number of fish. The miss is measured on these."""
    goals = full_strategy(scenario, strategy).goals
    return [name for name in scenario.stocks if name in goals and goals[name].fixed]


def in_state(scenario: Scenario, state: str | Path) -> Scenario:
    """The scenario with ``KEY=VALUE;KEY=VALUE``, or with what a preset or file itself changes."""
    if "=" in str(state):
        return load_scenario(scenario, parse_settings(str(state).split(";")))
    changes = _base_and_changes(state)[1]
    changes.pop("district", None)
    laid = from_tables(_laid_over(as_tables(scenario), changes, str(state)), str(state))
    return _with_changed(laid, differing_keys(as_tables(scenario), as_tables(laid)))


def _read(source: str | Path, depth: int = 0) -> dict[str, Any]:
    base, changes = _base_and_changes(source)
    if depth > 20:
        raise InputError(f"{source}: base: leads round in a circle")
    if base == NO_BASE:
        return _hiding(changes, str(source))
    return _laid_over(_read(base, depth + 1), changes, str(source))


def _base_and_changes(source: str | Path) -> tuple[str, dict[str, Any]]:
    path = user_path(PRESETS.get(source, source) if isinstance(source, str) else source)
    if not path.suffix and not path.exists():
        raise InputError(unknown("scenario", str(source), PRESETS))
    changes = deepcopy(_preset_file(path)) if source in PRESETS else read_toml(path, FORMAT)
    base = changes.pop("base", "published")
    if isinstance(base, str) and base.endswith(".toml"):
        base = str(path.parent / user_path(base))
    elif base not in (*PRESETS, NO_BASE):
        raise InputError(f"{source}: base: {unknown('preset', base, [*PRESETS, NO_BASE])}")
    population = changes.get("population")
    if isinstance(population, dict) and isinstance(draws := population.get("draws"), str | list):
        population["draws"] = [
            name
            if name in SHIPPED or not isinstance(name, str)
            else str(path.parent / user_path(name))
            for name in ([draws] if isinstance(draws, str) else draws)
        ]
    changes.setdefault("name", as_text(path.stem))
    return base, changes


@cache
def _preset_file(path: Path) -> dict[str, Any]:
    """Ours are UTF-8, so a command need not import the library that tells encodings apart."""
    tables = tomllib.loads(read_bytes(path).decode())
    del tables["format"]
    return tables


def _laid_over(tables: dict[str, Any], changes: dict[str, Any], place: str) -> dict[str, Any]:
    """Merge, but refuse a new name that looks like a misspelling of an old one."""
    needs = {
        "stocks": "district",
        "areas": "district",
        "processors": "districts",
        "strategies": "like",
    }
    for group, key in needs.items():
        entries, old = changes.get(group), tables.get(group, {})
        for name, entry in entries.items() if isinstance(entries, dict) else ():
            if name in old or (isinstance(entry, dict) and key in entry):
                continue
            if (
                key == "district"
                or not entry
                or difflib.get_close_matches(name.lower(), map(str.lower, old), cutoff=0.7)
            ):
                kind = "strategy" if group == "strategies" else group[:-1]
                hint = f'(a new one needs the key {key!r}, and a new fishery base = "{NO_BASE}")'
                raise InputError(f"{place}: {group}: {unknown(kind, name, old)} {hint}")
    return _hiding(merged(tables, changes), place)


def _hiding(tables: dict[str, Any], place: str) -> dict[str, Any]:
    if "hidden" not in tables:
        return tables
    hidden = tables.pop("hidden")
    try:  # What managers go on believing may be a default, which the tables do not yet hold.
        return with_hidden(as_tables(from_tables(tables, place)) | {"hidden": hidden})
    except SettingError as error:
        raise InputError(f"{place}: {error.key}: {error}") from None


def key_parts(key: str) -> list[str]:
    """``["a", "b"]`` from ``"a.b"``. A part that holds a dot goes in quotes."""
    found = re.findall(r'"([^"]*)"|([^."]+)', key) or [("", key)]
    return [(quoted or bare).strip() for quoted, bare in found]


def _nested(key: str, value: object) -> dict[str, Any]:
    """``{"a": {"b": value}}`` from ``"a.b"``."""
    value = value.tolist() if hasattr(value, "tolist") else value
    return nested(tuple(key_parts(key)), str(value) if isinstance(value, Path) else value)


def parse_value(text: str) -> object:
    """A value typed on the command line: TOML if it is valid as that, or else plain text."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text.strip()


def parse_settings(pairs: Iterable[str] | None) -> dict[str, object]:
    """Settings from ``KEY=VALUE`` arguments."""
    settings: dict[str, object] = {}
    for pair in pairs or ():
        key, equals, value = pair.partition("=")
        if not equals:
            raise InputError(f"{pair!r} is not KEY=VALUE, such as errors.late_news=false")
        require_once("setting", [*settings, key.strip()])
        settings[key.strip()] = parse_value(value)
    return settings
