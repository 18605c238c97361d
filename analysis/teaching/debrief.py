"""The debrief of a finished game: its report, and the page with a day slider."""

from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd

from bristolbay.agents.bay import Outcome
from bristolbay.analysis.reporting.figures import as_data_url
from bristolbay.analysis.reporting.report import Report, render
from bristolbay.analysis.reporting.words import abbreviated
from bristolbay.analysis.teaching import hindsight
from bristolbay.analysis.teaching.judgement import (
    NOTICEABLE,
    JudgedDay,
    benchmarks,
    costliest,
    judge,
    scoreboard,
    total_skill,
)
from bristolbay.scenarios.play.campaign import under_the_rule, years_so_far
from bristolbay.scenarios.play.game import Game, Hours
from bristolbay.scenarios.play.score import score, stock_rows
from bristolbay.world.arrays import Progress
from bristolbay.world.calendar import spoken

WHO = {"player": "You set", "advice": "You took the advice:", "rule": "The rule set"}
VERDICTS = {
    "avoidable": "what you knew that morning already pointed to it.",
    "partly avoidable": "what you knew that morning pointed to less than half of that.",
    "bad luck": "on what you knew that morning, it looked no better than your choice.",
}


class Debrief:
    def __init__(self, game: Game, progress: Progress | None = None) -> None:
        self.game, self.outcomes = game, benchmarks(game)
        self.decisions = judge(game, progress)
        self.scores = {who: float(score(game, each)[0]) for who, each in self.outcomes.items()}
        self.skill, self.error = total_skill(self.decisions)
        self.luck = sum(decision.result for decision in self.decisions) - self.skill

    def report(self) -> Report:
        game = self.game
        whose = f"{game.terms.player}, " if game.terms.player else ""
        report = Report(f"Debrief: {whose}{game.place}, {self._which_season()}")
        for undo in game.stepper.undos:
            report.warning(
                f"You used undo: having seen {self._date(undo.seen)}, you went back to "
                f"{self._date(undo.back_to)}."
            )
        report.heading("Skill and luck")
        for sentence in self._skill_and_luck():
            report.text(sentence, headline=True)
        self._add_costliest(report)
        if departures := [decision for decision in self.decisions if decision.departed]:
            report.table(
                self._departures(departures),
                "Your skill, day by day: what each departure from the advice was worth on that "
                "morning's knowledge. Hours can beat the advice and still not be the best.",
                _signed,
            )
        if game.campaign:
            self._add_campaign(report)
        report.heading("How the score works")
        report.text(
            "A stock scores 100 when its escapement is on the aim, or when all of a smaller run "
            "is spared. Above the aim it scores 100 × aim / escapement; below it, 100 × "
            "(escapement / aim)². Your score is the mean over your stocks."
        )
        report.text(
            "Skill and the foreseen loss value a decision as if the rule had managed every later "
            "day. Luck is your lead over the rule, less your skill. A loss in hindsight changes "
            "one day and keeps your others. Your fleet also catches fish bound for the "
            "neighbours' rivers, and their fleets catch some of yours."
        )
        for note in game.setup.notes:
            report.text(note)
        return report

    def _which_season(self) -> str:
        game, season = self.game, self.game.setup
        if game.campaign:
            return f"year {len(game.campaign.past) + 1} of {game.campaign.years}"
        which = str(season.year) if season.dated else f"seed {season.seed}"
        return game.terms.title or f"{game.scenario.name}, {which}"

    def _date(self, day: int) -> str:
        return spoken(self.game.date(day))

    def _skill_and_luck(self) -> list[str]:
        you, rule = self.scores["you"], self.scores["rule"]
        departures = [decision for decision in self.decisions if decision.departed]
        if not departures:
            return [
                f"You did just what the rule would have done, so its score of {you:.0f} is yours. "
                "To beat it, find the mornings on which its advice is wrong."
            ]
        clear = max(NOTICEABLE, 2 * self.error)
        judged = (
            "Better than" if self.skill > clear else "Worse than" if self.skill < -clear else ""
        )
        fell = "good" if self.luck > clear else "bad" if self.luck < -clear else "ordinary"
        sentences = [
            f"{judged or 'As good as'} the rule in judgement, with {fell} luck.",
            f"You scored {you:.0f}, and the rule {rule:.0f}. You departed from its advice on "
            f"{len(departures)} of {len(self.decisions)} days. On what could be known those "
            f"mornings, that was worth {_signed(self.skill)} ±{self.error:.1f} points: your "
            f"skill. The way the fish came added {_signed(self.luck)}: your luck.",
        ]
        for word, sign in (("Best", 1), ("Worst", -1)):
            call = departures[int(np.argmax([sign * each.skill for each in departures]))]
            if sign * call.skill >= max(NOTICEABLE, 2 * call.error):
                sentences.append(
                    f"{word} departure: {_hours(call.hours)} on {self._date(call.day)}, where the "
                    f"advice was {_hours(call.advice)}; skill {_signed(call.skill)}."
                )
        return sentences

    def _add_costliest(self, report: Report) -> None:
        report.heading("The decisions that cost most")
        if not (worst := costliest(self.decisions)):
            report.text("No single day's decision cost as much as a point.", headline=True)
            return
        columns = ["Date", "Yours", "Better", "Lost", "Foreseen", "Verdict"]
        rows = [
            (self._date(d.day), _hours(d.hours), _hours(d.better), d.cost, d.foreseeable, d.verdict)
            for d in worst
        ]
        caption = "Costliest days: points lost in hindsight, and the loss that could be foreseen"
        report.table(pd.DataFrame(rows, columns=columns), caption, "z.1f", headline=True)
        if len(self.game.areas) > 1:
            report.text(f"Hours are for {' / '.join(self.game.areas)}.", headline=True)

    def _departures(self, departures: list[JudgedDay]) -> pd.DataFrame:
        rows = [(self._date(d.day), _hours(d.hours), _hours(d.advice), d.skill) for d in departures]
        return pd.DataFrame(rows, columns=["Date", "Yours", "Advice", "Skill"])

    def _add_campaign(self, report: Report) -> None:
        game, years, rows = self.game, years_so_far(self.game), stock_rows(self.game)
        ruled: Outcome = under_the_rule(game)
        run, escapement = (
            np.array([getattr(year, key) for year in years])[:, rows].sum(axis=1)
            for key in ("run", "escapement")
        )
        frame = pd.DataFrame(
            {
                "Year": [f"{n}{' (undo)' * bool(year.undos)}" for n, year in enumerate(years, 1)],
                "Run": run,
                "Escapement": escapement,
                "Catch": run - escapement,
                "Score": [year.score for year in years],
                "Rule's run": ruled["run"][rows].sum(axis=0),
                "Rule's catch": ruled["catch"][rows].sum(axis=0),
                "Rule's score": score(game, ruled),
            }
        )
        report.heading("The campaign so far")
        caption = "Your stocks by year, beside the same years with the rule in charge throughout"
        report.table(frame, caption, abbreviated, headline=True)
        youngest = min(min(game.scenario.stocks[name].years_to_return) for name in game.stocks)
        if len(years) <= youngest:
            report.text(f"Your first spawners' young return in year {youngest + 1}.", headline=True)

    def html(self) -> str:
        game = self.game
        about = {"scenario": game.scenario.name, "strategy": game.setup.strategy}
        about |= {"rule": game.rule_set.name, "seed": str(game.setup.seed)}
        about |= {
            "what ifs": str(len(game.stepper.what_ifs)),
            "undos": str(len(game.stepper.undos)),
        }
        return render(
            "debrief.html",
            report=self.report(),
            about=about | {"bristolbay": version("bristolbay")},
            as_data_url=as_data_url,
            scores=self.scores,
            undos=len(game.stepper.undos),
            board=scoreboard(game, self.outcomes),
            season=self._for_the_slider(),
        )

    def _for_the_slider(self) -> dict[str, Any]:
        game, outcome, stocks = self.game, self.outcomes["you"], []
        for (name, known), row in zip(
            hindsight.knowledge(game).items(), stock_rows(game), strict=True
        ):
            series = {"known": known, "true": hindsight.truth(game, name)}
            stocks.append(
                {"name": name, "lower": outcome["lower"][row, 0], "upper": outcome["upper"][row, 0]}
                | {k: {key: np.rint(v).tolist() for key, v in s.items()} for k, s in series.items()}
            )
        decisions = {decision.day: decision for decision in self.decisions}
        days = [self._day(day, decisions.get(day)) for day in range(len(game.turns))]
        worst = costliest(self.decisions)
        start = worst[0].day if worst else len(days) // 2
        return {"stocks": stocks, "days": days, "start": start}

    def _day(self, day: int, decision: JudgedDay | None) -> dict[str, Any]:
        game, turn = self.game, self.game.turns[day]
        mine = {area: turn.hours[area] for area in game.areas}
        lines = [("Hours", f"{WHO.get(turn.by, 'A quiet day. The rule set')} {_by_area(mine)}.")]
        cost = decision.cost if decision and decision.cost >= NOTICEABLE else 0
        if decision and cost:
            better = _by_area(decision.better)
            lines.append(("Hindsight", f"With {better}, you would have scored {cost:.1f} more."))
            if verdict := decision.verdict:
                lines.append(("Verdict", f"{verdict.capitalize()}: {VERDICTS[verdict]}"))
        elif decision:
            lines.append(("Hindsight", "This day cost you less than a point."))
        if decision and decision.departed:
            lines.append(("Advice", f"It was {_by_area(decision.advice)}. {_against(decision)}"))
        if undone := any(undo.back_to <= day < undo.seen for undo in game.stepper.undos):
            lines.append(("Undo", "This day was played again after an undo."))
        return {
            "date": self._date(day),
            "lines": lines,
            "open": max(mine.values()) / 24,
            "undone": undone,
            "cost": cost,
            "verdict": decision.verdict if decision else "",
        }


def _against(decision: JudgedDay) -> str:
    if abs(decision.skill) < max(NOTICEABLE, 2 * decision.error):
        return "On what you knew, your choice was about as good."
    if decision.skill < 0:
        return "On what you knew, your choice was worse."
    but = ", though not the best" * (decision.cost >= NOTICEABLE)
    return f"On what you knew, your choice was better than that{but}."


def _signed(points: float) -> str:
    return f"{points:+z.1f}"


def _hours(hours: Hours) -> str:
    return "/".join(f"{each:.3g}" for each in hours.values()) + " h"


def _by_area(hours: Hours) -> str:
    opened = [f"{each:.3g} h in {area}" for area, each in hours.items() if each]
    return ", ".join(opened) or "a closure"
