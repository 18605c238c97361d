"""A game as a JSON file: the resolved scenario, the nature, and the stepper's log."""

import functools
import json
import math
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np
from attrs import asdict, evolve, frozen

from bristolbay.agents.bay import RuleSet
from bristolbay.agents.decisions.roles import seat_name
from bristolbay.agents.manager import MANAGER
from bristolbay.scenarios.config.rule_loading import load_rules
from bristolbay.scenarios.config.scenario import Scenario, from_tables
from bristolbay.scenarios.futures.real_morning import real_morning_in
from bristolbay.scenarios.play.game import Campaign, Game, Terms, Turn, stocks_with_goals, turns_of
from bristolbay.scenarios.season import SeasonSetup
from bristolbay.scenarios.stepper import Action, Decider, Undo
from bristolbay.world import limits
from bristolbay.world.errors import InputError, unknown
from bristolbay.world.io.files import read_text, write_text
from bristolbay.world.io.settings import as_tables, require_format, setting, structure
from bristolbay.world.layout import layout_of
from bristolbay.world.nature import Nature, draw_luck, make_nature
from bristolbay.world.streams import Streams

FORMAT = 3
PLAIN = 2  # The format of a game with no real morning and no questions.
KIND = "bristolbay game"
ORDERED = ("stocks", "areas", "processors")  # Arrays follow these, and editors may sort keys.


@frozen
class SavedAction:
    day: int = setting("Days since the season's first.", most=400)
    seat: str = setting("Whose proposal it was.")
    by: Decider = setting("Who chose it.")
    values: dict[str, float] = setting("The hours proposed, before any regulation.", most=24)


@frozen(kw_only=True)
class Record:
    """All of the file but its scenario and its nature."""

    terms: Terms = setting("Who plays what.")
    strategy: str = setting("The escapement goals.")
    seed: int = setting("The seed of the nature.", most=limits.SEED)
    year: int = setting("The calendar year.", least=1, most=9000)
    dated: bool = setting("Whether the year means anything.")
    notes: tuple[str, ...] = setting("Remarks on the season's data.", ())
    campaign: Campaign | None = setting("The earlier years of a campaign.", None)
    undos: tuple[Undo, ...] = setting("Each time that the player went back.", ())
    what_ifs: tuple[int, ...] = setting("The mornings on which the player asked.", (), most=400)
    actions: tuple[SavedAction, ...] = setting("Every manager's proposals, from the first day.")


@frozen(eq=False)
class SavedGame:
    path: Path
    setup: SeasonSetup
    record: Record

    @property
    def actions(self) -> list[Action]:
        return [Action(a.day, a.seat, a.by, a.values) for a in self.record.actions]

    @property
    def turns(self) -> list[Turn]:
        """The days so far, with the hours as they were proposed."""
        return turns_of(self.actions, seat_name(MANAGER.name, self.record.terms.districts[0]))

    def resume(self, rule: str | None = None) -> Game:
        """The game as it was left. Code is run only if ``rule`` names it."""
        record = self.record
        terms = evolve(record.terms, rule=rule or record.terms.rule)
        game = Game(self.setup, self._rule_set(rule), terms, self.actions, record.campaign)
        game.stepper.undos, game.stepper.what_ifs = list(record.undos), list(record.what_ifs)
        return game

    def _rule_set(self, rule: str | None) -> RuleSet:
        saved = self.record.terms.rule
        if rule:
            return load_rules(self.setup.scenario, rule)
        if names_code(saved):
            raise InputError(
                f"{self.path}: was played with the rule {saved!r:.80}, and a saved game cannot "
                "run code; name a rule with --rule"
            )
        try:
            return load_rules(self.setup.scenario, saved)
        except InputError as error:
            raise InputError(f"{self.path}: terms.rule: {error}") from None


def names_code(rule: str | None) -> bool:
    return ".py" in (rule or "")


def save_game(game: Game, path: Path) -> None:
    write_text(path, game_text(game))


def game_text(game: Game) -> str:
    """One line for each part and each action, so that a reader can find the decisions."""
    season = game.setup
    record = Record(
        terms=game.terms,
        strategy=season.strategy,
        seed=season.seed,
        year=season.year,
        dated=season.dated,
        notes=season.notes,
        campaign=game.campaign,
        undos=tuple(game.stepper.undos),
        what_ifs=tuple(game.stepper.what_ifs),
        actions=tuple(SavedAction(a.day, a.seat, a.by, dict(a.values)) for a in game.stepper.log),
    )
    arrays = asdict(season.nature, recurse=False, filter=lambda _, array: array is not None)
    parts = {"kind": KIND, "format": FORMAT if game.terms.questions else PLAIN, **as_tables(record)}
    if season.real_morning:
        parts |= {"format": FORMAT, "real_morning": season.real_morning.as_tables()}
    parts["order"] = {group: list(getattr(game.scenario, group)) for group in ORDERED}
    parts["scenario"] = _tables_of(game.scenario)
    parts["nature"] = {name: array[..., 0].tolist() for name, array in arrays.items()}
    texts = {key: json.dumps(value) for key, value in parts.items()}
    texts["actions"] = "[" + ",".join(f"\n  {json.dumps(a)}" for a in parts["actions"]) + "]"
    return "{\n" + ",\n".join(f'"{k}": {text}' for k, text in texts.items()) + "\n}\n"


@functools.lru_cache(maxsize=1)
def _tables_of(scenario: Scenario) -> dict[str, Any]:
    """As they will be read back, so that a resumed game writes the same file, byte for byte."""
    return as_tables(from_tables(as_tables(scenario), scenario.name))


def read_game(path: Path) -> SavedGame:
    return game_in(read_text(path), path)


def game_in(text: str, path: Path) -> SavedGame:
    """The game that a text holds. ``path`` only names it in messages."""
    if not text.strip():
        raise InputError(f"{path}: is empty")
    try:
        # Half of a character, which JSON can spell, could not be written to a report.
        parts = json.loads(
            json.dumps(json.loads(text), ensure_ascii=False).encode(errors="replace")
        )
    except (ValueError, RecursionError) as error:
        where = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(f"{path}: is not a saved game, or is cut off or damaged{where}") from None
    if not isinstance(parts, dict) or parts.pop("kind", None) != KIND:
        raise InputError(f"{path}: is not a saved game")
    require_format(version := parts.pop("format", None), FORMAT, str(path))
    scenario = from_tables(parts.pop("scenario", None), f"{path}: scenario")
    scenario = _in_order(scenario, parts.pop("order", None), f"{path}: order")
    nature = _nature(parts.pop("nature", None), scenario, f"{path}: nature")
    if (real := parts.pop("real_morning", None)) is not None:
        real = real_morning_in(real, scenario, f"{path}: real_morning")
    if version == 1:
        parts["actions"] = _actions_of_format_1(parts, scenario, path)
    record = structure(parts, Record, str(path))
    if fault := _fault(record, scenario):
        raise InputError(f"{path}: {fault}")
    season = SeasonSetup(scenario, record.strategy, nature, record.year, record.seed, record.notes)
    return SavedGame(path, evolve(season, dated=record.dated, real_morning=real), record)


def _seats(scenario: Scenario) -> dict[str, list[str]]:
    """Each manager's seat, with the keys of its action."""
    layout = layout_of(scenario)
    return {seat_name(MANAGER.name, name): layout.openings_in(name) for name in layout.districts}


def _actions_of_format_1(parts: dict[str, Any], scenario: Scenario, path: Path) -> list[Any]:
    """It had ``turns``: for each day, who decided, and the hours of every area of the bay."""
    turns = structure(parts.pop("turns", None), tuple[Turn, ...], f"{path}: turns")
    districts = structure(parts.get("terms"), Terms, f"{path}: terms").districts
    played, areas = [seat_name(MANAGER.name, d) for d in districts], layout_of(scenario).areas
    for day, turn in enumerate(turns, start=1):
        if turn.hours.keys() != areas.keys():
            raise InputError(f"{path}: turns: day {day} needs hours for exactly {', '.join(areas)}")
    return [
        {"day": day, "seat": seat, "by": turn.by if seat in played else "rule"}
        | {"values": {area: turn.hours[area] for area in own}}
        for day, turn in enumerate(turns)
        for seat, own in _seats(scenario).items()
    ]


def _in_order(scenario: Scenario, order: Any, place: str) -> Scenario:
    groups = {}
    for group in ORDERED:
        found, names = getattr(scenario, group), isinstance(order, dict) and order.get(group)
        if not isinstance(names, list) or sorted(map(repr, names)) != sorted(map(repr, found)):
            raise InputError(f"{place}.{group}: must list the scenario's {group}")
        groups[group] = {name: found[name] for name in names}
    return evolve(scenario, **groups)  # type: ignore[arg-type]


def _nature(tables: Any, scenario: Scenario, place: str) -> Nature:
    """The stored arrays, which must have the shapes of the scenario's own."""
    model = make_nature(scenario, draw_luck(scenario, Streams(0, range(1))))
    arrays: dict[str, Any] = asdict(model, recurse=False)
    season, places = scenario.season, (len(scenario.districts), len(scenario.gears) or 1)
    real = {"real_year": (), "real_goals": (2, len(scenario.stocks))}
    for name, shape in (real | {"real_hours": (season.fishing_days, *places)}).items():
        if isinstance(tables, dict) and name in tables:
            arrays[name] = np.zeros((*shape, 1))
    if isinstance(tables, dict) and "dice" not in tables:  # Release 1.0 had none.
        arrays["dice"] = None
    if isinstance(tables, dict) and "river_pull" not in tables:  # Real arrivals have none.
        arrays["river_pull"] = None
    for name, like in arrays.items():
        if like is None:
            continue
        try:
            array = np.array(tables[name], dtype=float)[..., None]
        except (KeyError, TypeError, ValueError, OverflowError):
            raise InputError(f"{place}.{name}: is missing, or is not a table of numbers") from None
        least = -limits.SEASON_DAYS if name == "days_late" else 0
        if array.shape != like.shape or not ((array >= least) & (array < 1e18)).all():
            raise InputError(f"{place}.{name}: does not fit the game's scenario")
        arrays[name] = array
    return Nature(**arrays)


def _fault(record: Record, scenario: Scenario) -> str | None:
    """The first way in which the record does not fit its scenario."""
    districts, seats = record.terms.districts, _seats(scenario)
    if record.strategy not in scenario.strategies:
        return f"strategy: {unknown('strategy', record.strategy, scenario.strategies)}"
    if districts != scenario.districts and districts not in [(d,) for d in scenario.districts]:
        return f"terms.districts: must be one of {', '.join(scenario.districts)}, or all of them"
    if not stocks_with_goals(scenario, record.strategy, districts):
        return "terms.districts: no stock there has a goal"
    days = math.ceil(len(record.actions) / len(seats))
    if days > scenario.season.fishing_days:
        return "actions: has more days than the season"
    wanted = ((day, seat, set(areas)) for day in range(days) for seat, areas in seats.items())
    for (day, seat, areas), given in zip_longest(wanted, record.actions):
        if not given or (given.day, given.seat, set(given.values)) != (day, seat, areas):
            return f"actions: day {day} needs the {seat}'s hours for {', '.join(seats[seat])}"
    if campaign := record.campaign:
        sizes = {len(each) for year in campaign.past for each in (year.run, year.escapement)}
        others = {len(year.bycatch) for year in campaign.past} - {len(scenario.bycatch)}
        if len(campaign.past) >= campaign.years or others or sizes - {len(scenario.stocks)}:
            return "campaign.past: does not fit the campaign's years and stocks"
    return None
