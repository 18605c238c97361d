"""An assignment: a TOML file that fixes the season, the district, the aids and the questions."""

from collections.abc import Sequence
from pathlib import Path

from attrs import evolve, fields_dict, frozen

from bristolbay.scenarios.config.scenario import PRESETS, Scenario, from_tables, load_scenario
from bristolbay.scenarios.play.game import Asked, Game
from bristolbay.scenarios.play.specification import Specification
from bristolbay.scenarios.real import compilation
from bristolbay.scenarios.stepper import AIDS, Aid
from bristolbay.world import limits
from bristolbay.world.calendar import parse_day, spoken
from bristolbay.world.errors import InputError, unknown
from bristolbay.world.io.files import user_path
from bristolbay.world.io.settings import as_toml, read_toml, setting, structure

FORMAT = 2
TABLES = ("assignment", "settings", "scenario", "questions")


@frozen(kw_only=True)
class Assignment:
    title: str = setting("Shown to the student, and on the class's report.", "")
    brief: str = setting("A few sentences that the student reads first.", "")
    scenario: str = setting("A preset, or a scenario file beside this one.", "realistic")
    strategy: str | None = setting("The escapement goals.", None)
    district: str | None = setting('The district to manage, or "all".', None)
    seed: int = setting("Fixes the season.", 1, most=limits.SEED)
    year: int | None = setting("A past year's run and timing.", None, 1, 9000)
    counts: str | None = setting('Real daily counts beside this file, or "bristol-bay".', None)
    rule: str | None = setting("The built-in rule that advises, and runs other districts.", None)
    aids: tuple[Aid, ...] = setting("The help allowed.", AIDS)


@frozen(kw_only=True)
class Question:
    text: str = setting("What the student is asked.")
    morning: str | None = setting('The date on which it is asked, such as "07-03".', None)
    after_peak: int = setting("Or else, days after the usual middle of the run.", 0, -100, 100)
    range: bool = setting("Whether it also asks for an 80% range for the escapement.", False)
    points: float = setting("What the answer is marked out of.", 10, most=1000)

    def __attrs_post_init__(self) -> None:
        if self.morning is not None:
            parse_day(self.morning, "morning")


USUAL_QUESTIONS = tuple(
    Question(text="Why these hours?", after_peak=days, range=True) for days in (-6, -1, 4)
)


def scheduled(questions: Sequence[Question], season: Specification) -> list[tuple[int, Question]]:
    """Each question with its day, earliest first. The calendar alone decides."""
    calendar, found = season.scenario.season, []
    last, midpoint = calendar.fishing_days - 1, season.usual_midpoint()
    for number, question in enumerate(questions, start=1):
        day = midpoint + question.after_peak
        if question.morning and (day := calendar.day_of(question.morning)) > last:
            span = f"{spoken(calendar.date(0))} to {spoken(calendar.date(last))}"
            raise InputError(f"question {number}: its morning must be in the season, {span}")
        found.append((min(max(day, 0), last), question))
    return sorted(found, key=lambda pair: pair[0])


def is_assignment(path: Path) -> bool:
    """Whether a TOML file is meant as an assignment, even if it lacks its heading."""
    keys = read_toml(path, FORMAT).keys()
    ours, theirs = fields_dict(Assignment).keys(), fields_dict(Scenario).keys() | {"base"}
    return "assignment" in keys or bool(keys & (ours - theirs) and not keys & (theirs - ours))


def read_assignment(path: Path) -> tuple[Assignment, Scenario, tuple[Question, ...]]:
    tables = read_toml(path, FORMAT)
    if "assignment" not in tables:
        raise InputError(f"{path}: an assignment needs the line [assignment] above its keys")
    for key in tables.keys() - {*TABLES}:
        raise InputError(f"{path}: {unknown('table', key, TABLES)}")
    task = structure(tables["assignment"], Assignment, f"{path}: assignment")
    questions = structure(tables.get("questions", []), tuple[Question, ...], f"{path}: questions")
    if not isinstance(changes := tables.get("settings", {}), dict):
        raise InputError(f"{path}: settings: must be a table of scenario settings")
    try:
        if "scenario" in tables:
            whole = from_tables(tables["scenario"], "scenario")
            return task, load_scenario(whole, changes), questions
        beside = path.parent / user_path(task.scenario)
        is_file = task.scenario not in PRESETS and (beside.suffix or beside.exists())
        return task, load_scenario(beside if is_file else task.scenario, changes), questions
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


@frozen
class _Whole:
    scenario: Scenario = setting("The whole scenario. It takes the place of the one named above.")


def assignment_text(task: Assignment, scenario: Scenario, questions: Sequence[Question]) -> str:
    """A file that needs no other, unless it names counts."""
    parts = [f"format = {FORMAT}\n", f"[assignment]\n{as_toml(task)}"]
    parts += [f"[[questions]]\n{as_toml(question)}" for question in questions]
    return "\n".join(parts) + as_toml(_Whole(scenario))


def assigned_game(path: Path, player: str = "") -> Game:
    """The assignment's game, on its first morning."""
    task, scenario, questions = read_assignment(path)
    try:
        season = _specification(task, scenario, path, player)
        game, days = season.game(), scheduled(questions, season)
    except InputError as error:
        cause = str(error).replace("with --counts bristol-bay", 'with counts = "bristol-bay"')
        cause = cause.replace("with --counts", 'with the key counts = "FOLDER"')
        raise InputError(f"{path}: {cause}") from None
    asked = tuple(Asked(day=day, text=each.text, range=each.range) for day, each in days)
    game.terms = evolve(game.terms, questions=asked or None)
    return game


def _specification(task: Assignment, scenario: Scenario, path: Path, player: str) -> Specification:
    return Specification(
        scenario=scenario,
        strategy=task.strategy,
        seed=task.seed,
        year=task.year,
        counts=_counts(task.counts, path.parent) if task.counts else None,
        district=task.district,
        player=player,
        rule=task.rule,
        title=task.title or path.stem,
        brief=task.brief,
        assigned=True,
        aids=tuple(aid for aid in AIDS if aid in task.aids),
    )


def _counts(name: str, folder: Path) -> Path:
    beside = folder / user_path(name)
    return Path(name) if name == compilation.NAME and not beside.exists() else beside
