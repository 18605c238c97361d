"""A folder of returned games as one table and one figure."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from bristolbay.agents.outcome import Outcome
from bristolbay.analysis.game.judgement import (
    benchmarks,
    fleet_left_ashore,
    in_districts,
    judge,
    total_skill,
)
from bristolbay.analysis.game.likeness import UNFISHED, hours_of
from bristolbay.analysis.game.marking import (
    Submission,
    flag_duplicates,
    flag_likenesses,
    mark,
    returned,
)
from bristolbay.analysis.reporting.figures import COLOURS, GREY, PALE, legend_above, panels
from bristolbay.analysis.reporting.report import Report
from bristolbay.analysis.reporting.result import Result
from bristolbay.analysis.reporting.words import abbreviated, unit_for
from bristolbay.scenarios.batches.workers import run_tasks
from bristolbay.scenarios.play.assignment import assigned_game
from bristolbay.scenarios.play.game import Game
from bristolbay.scenarios.play.score import score, stock_rows
from bristolbay.world.arrays import Array, Progress

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLUMNS = ["student", "file", "status", "remark", "score", "escapement", "catch", "closed_days"]
COLUMNS += ["overruled_days", "undos", "what_ifs"]
HEADINGS = {"student": "Student", "score": "Score", "skill": "Skill", "skill_se": "SE"}
HEADINGS |= {"luck": "Luck", "escapement": "Escaped", "catch": "Catch", "closed_days": "Closed"}
HEADINGS |= {"undos": "Undos", "status": "Flag"}
MOST_DRAWN = 150


class Classroom(Result):
    """``games`` has a row for each returned file, the best score first."""

    def __init__(
        self,
        assignment: Path,
        folder: Path,
        skill: bool = False,
        anonymous: bool = False,
        workers: int | None = None,
        progress: Progress | None = None,
    ) -> None:
        self._assignment, self._ruled = assignment, assigned_game(assignment)
        (files, ignored), ruled = returned(folder), self._ruled
        self._anonymous, self._read = anonymous, len(files)
        submissions = [mark(ruled, path, folder) for path in files] + ignored
        flag_duplicates(submissions)
        flag_likenesses(ruled, submissions)
        ruled.stepper.finish()
        self._benchmarks = benchmarks(ruled)

        frame = pd.DataFrame(
            [_row(each, self._benchmarks) for each in submissions], columns=COLUMNS
        )
        frame = frame.join(pd.DataFrame([_answers(ruled, each) for each in submissions]))
        if skill:
            frame[["skill", "skill_se"]] = _skills(submissions, workers, progress)
            lead = frame["score"] - score(ruled, self._benchmarks["rule"])[0]
            frame["luck"] = lead - frame["skill"]
        frame = frame.sort_values("score", ascending=False, kind="stable")
        self._submissions = [submissions[row] for row in frame.index]
        counts = ["closed_days", "overruled_days", "undos", "what_ifs"]
        self.games = frame.reset_index(drop=True).astype(dict.fromkeys(counts, "Int64"))

    def _about(self) -> Mapping[str, object]:
        game = self._ruled
        names = {"assignment": self._assignment.name, "scenario": game.scenario.name}
        return {"command": "class", **names, "rule": game.rule_set.name, "seed": game.setup.seed}

    def _files(self) -> Mapping[str, pd.DataFrame | str]:
        fish = ["escapement", "catch"]
        rounded = self.games.round(dict.fromkeys(fish, 0)).astype(dict.fromkeys(fish, "Int64"))
        points = rounded.select_dtypes("float").round(1) + 0.0  # Adding zero turns -0.0 into 0.0.
        return {"class.csv": rounded.assign(**points)}

    def _names(self) -> list[str]:
        """What the report calls each row of ``games``."""
        ranked = enumerate(self._submissions, start=1)
        return [f"Student {rank}" if self._anonymous else each.label for rank, each in ranked]

    def _report(self) -> Report:
        game, games = self._ruled, self.games.assign(student=self._names())
        report, scored = Report(f"{game.terms.title}: {game.place}"), games["score"].notna()
        names = {"rule": "(the rule)", "perfect": "(perfectly informed)"}
        marks = [{"student": n, **_totals(game, self._benchmarks[k])} for k, n in names.items()]
        table = pd.DataFrame([*games[scored].to_dict("records"), *marks], columns=games.columns)
        table = table.sort_values("score", ascending=False, kind="stable")
        table = table.filter(list(HEADINGS)).rename(columns=HEADINGS)
        formats = dict.fromkeys(["Score", "Closed", "Undos"], ".0f")
        formats |= dict.fromkeys(["Skill", "Luck"], "+z.1f") | {"SE": ".1f"}
        report.table(
            table.assign(Flag=table["Flag"].where(table["Flag"] != "ok", "")),
            f"{scored.sum()} of {self._read} games scored, by replaying their decisions",
            {**formats, "Escaped": abbreviated, "Catch": abbreviated},
            headline=True,
        )
        flagged = games[games["status"] != "ok"]
        if len(flagged) and self._anonymous:
            report.text(f"Flagged files: {len(flagged)}. See class.csv.", headline=True)
        elif len(flagged):
            table = flagged[["file", "status", "remark"]].set_axis(["File", "Flag", "Why"], axis=1)
            caption = "Flagged files. A likeness is something to look at, and is not proof"
            report.table(table, caption, headline=True)
        if scored.any():
            points, usual = games["score"][scored], score(game, self._benchmarks["rule"])[0]
            report.finding(
                f"On the same fish, scores ran from {points.min():.0f} to {points.max():.0f}. The "
                f"rule scored {usual:.0f}, and {(points > usual + 0.5).sum()} of {len(points)} "
                f"games did better. A perfectly informed manager scored {marks[1]['score']:.0f}."
            )
            if ashore := games["remark"].str.contains(UNFISHED).sum():
                report.finding(
                    f"In {ashore} of the games {UNFISHED}. The score counts only spawners, so it "
                    "can reward that."
                )
            report.figure(
                self._figure,
                "Everyone met the same fish. Left: how each game ended. Right: the hours that each "
                "student opened, under the fish that were really arriving.",
            )
        return report

    def _figure(self) -> "Figure":
        ruled = self._ruled
        students = [each.game for each in self._submissions if each.game][:MOST_DRAWN]
        games = [*students, ruled]
        height = 0.2 * len(games) + 0.9
        figure, (spare, arrivals, ends, hours) = panels(
            4, 2, (height + 1) / 2, sharex="col", height_ratios=[0.8, height], width_ratios=[2, 3]
        )
        spare.axis("off")

        key, unit, label = "score", 1.0, "Score"
        if len(rows := stock_rows(ruled)) == 1:
            lower, upper = ruled.outcome.lower[rows[0], 0], ruled.outcome.upper[rows[0], 0]
            unit, noun = unit_for(2 * upper)
            key, label = "escapement", f"Escapement, {noun}"
            ends.axvspan(lower / unit, upper / unit, color=PALE, label="Goal range")
        values = [_totals(game, game.outcome)[key] / unit for game in games]
        ends.plot(values[:-1], range(len(students)), "o", color=COLOURS[0], label="Student")
        ends.plot(values[-1], len(students), "s", color=COLOURS[1], label="The rule")
        perfect = _totals(ruled, self._benchmarks["perfect"])[key] / unit
        ends.axvline(perfect, color=COLOURS[2], linestyle="--", label="Perfectly informed")
        names = [name[:24] for name in self._names()[: len(students)]]
        ends.set_yticks(range(len(games)), [*names, "(the rule)"])
        ends.set(xlabel=label, ylim=(len(games) - 0.5, -0.5))
        ends.set_xlim(left=0)
        ends.grid(axis="y", color="#e4e8ec")

        opened = [hours_of(game).mean(axis=1) for game in games]
        image = hours.imshow(opened, cmap="Blues", vmin=0, vmax=24, aspect="auto")
        ticks = [day for day in range(ruled.day) if ruled.date(day).day in (1, 10, 20)]
        hours.set_xticks(ticks, [ruled.spoken(day) for day in ticks])
        hours.set_yticks([])
        title = "Hours open" if len(ruled.areas) == 1 else "Mean hours open"
        figure.colorbar(image, ax=hours, label=title, ticks=[0, 12, 24], aspect=6 * height)
        entries = ruled.setup.nature.entries[rows, :, 0].sum(axis=0)
        arrivals.bar(range(len(entries)), entries, color=GREY)
        arrivals.set(yticks=[], ylabel="Arrivals", xlim=(-0.5, ruled.day - 0.5))
        legend_above(figure, ends)
        return figure


def _row(work: Submission, outcomes: Mapping[str, Outcome]) -> dict[str, object]:
    row: dict[str, object] = {"student": work.student, "file": work.file}
    row |= {"status": ", ".join(work.flags) or "ok", "remark": "; ".join(work.flags.values())}
    if work.saved and work.game:
        record = work.saved.record
        row |= _totals(work.game, work.game.outcome)
        row |= {"undos": len(record.undos), "what_ifs": len(record.what_ifs)}
        row["overruled_days"] = work.overruled
        if fleet_left_ashore(work.game, {**outcomes, "you": work.game.outcome}):
            row["remark"] = "; ".join([*work.flags.values(), UNFISHED])
    return row


def _answers(assigned: Game, work: Submission) -> dict[str, object]:
    """To the assignment's questions, under the headings that the class server gives them."""
    given = work.saved.record.terms.questions if work.saved else None
    by_question, row = {(each.day, each.text): each for each in given or ()}, dict[str, object]()
    for number, question in enumerate(assigned.terms.questions or (), start=1):
        own = by_question.get((question.day, question.text), question)
        row[f"reason_{number}"] = own.answer
        if question.range:
            row |= {f"lower_{number}": own.lower, f"upper_{number}": own.upper}
    return row


def _skills(submissions: list[Submission], workers: int | None, progress: Progress | None) -> Array:
    """Each submission's skill and its standard error."""
    games = {row: work.game for row, work in enumerate(submissions) if work.game}
    tasks = list(games.values())
    rows, skills = list(games), np.full((len(submissions), 2), np.nan)
    for done, (task, skill) in enumerate(run_tasks(_skill, tasks, workers), start=1):
        skills[rows[task]] = skill
        if progress:
            progress(done, len(tasks))
    return skills


def _skill(game: Game) -> tuple[float, float]:
    return total_skill(judge(game))


def _totals(game: Game, outcome: Outcome) -> dict[str, float]:
    return {
        "score": float(score(game, outcome)[0]),
        "escapement": float(outcome.escapement[stock_rows(game), 0].sum()),
        "catch": in_districts(game, outcome, "district_catch"),
        "closed_days": in_districts(game, outcome, "closed_days"),
    }
