"""The debrief of a finished game, as plain data for the terminal, the report and the web page."""

from collections.abc import Iterator, Mapping

import numpy as np
from attrs import asdict

from bristolbay.agents.outcome import Outcome
from bristolbay.analysis.game.campaign import campaign_record
from bristolbay.analysis.game.hours import decision_in_words, in_figures, in_words, order_of_figures
from bristolbay.analysis.game.judgement import (
    NOTICEABLE,
    JudgedDay,
    benchmarks,
    costliest,
    fleet_left_ashore,
    in_districts,
    judge,
    kind_of_luck,
    special_areas_alone,
    total_skill,
)
from bristolbay.analysis.game.people import reactions
from bristolbay.analysis.game.plain import Plain, table
from bristolbay.analysis.game.real_manager import beside_the_real_manager, real_counts
from bristolbay.analysis.game.result import result
from bristolbay.analysis.game.rivers import rivers
from bristolbay.analysis.game.scorecard import scorecard
from bristolbay.analysis.game.why import why
from bristolbay.analysis.reporting.words import abbreviated, listed
from bristolbay.scenarios.play.game import Game, Hours
from bristolbay.scenarios.play.score import score
from bristolbay.world.arrays import Progress
from bristolbay.world.fishery import Conditions
from bristolbay.world.io.settings import as_tables

VERDICTS = {
    "avoidable": "Yes. What you knew that morning already pointed to those hours.",
    "partly avoidable": "Partly. Those hours looked a little better that morning.",
    "bad luck": "No, it was bad luck. That morning those hours looked no better than yours.",
}
WORTH_TELLING = 5.0  # Points.
METHOD = (
    "The score goes by the aim, which is one number inside the goal range. A river scores 100 on "
    "its aim, 50 with twice as many spawners, and 25 with half as many. If the whole run is "
    "smaller than the aim, sparing all of it scores 100. With several rivers, you get their mean "
    "score. Catch earns no points.",
    "The rule is the recipe that gave you advice. Each time that you left its advice, both "
    "choices were tried on many seasons that fit what you knew that morning. The mean gain is "
    "your skill. The rest of the gap between your score and the rule's is luck. Both are "
    "estimates, so a little luck either way is called ordinary.",
)


def debrief(game: Game, progress: Progress | None = None) -> Plain:
    """Everything that is said of a finished game. A screen asks for each part in turn."""
    campaign = campaign_record(game) if game.campaign else None
    opening = {"result": result(game), "why": why(game), "campaign": campaign}
    return opening | skill_and_luck(game, progress)


def skill_and_luck(game: Game, progress: Progress | None = None, typed: bool = True) -> Plain:
    """The scores, and each decision judged. It takes some seconds.

    Its tables give hours as they are ``typed`` in a terminal, or else in words.
    """
    outcomes, decisions = benchmarks(game), judge(game, progress)
    card, worst = scorecard(game), costliest(decisions)
    yours = card["scores"]["you"]
    skill, error = total_skill(decisions)
    luck = sum(decision.result for decision in decisions) - skill
    verdict, *findings = _verdict_and_findings(game, outcomes, card["scores"], decisions)
    findings += _special_areas(game, yours)
    by_day = {decision.day: decision for decision in decisions}
    whose = f"{game.terms.player}, " if game.terms.player else ""
    return {
        "title": f"Debrief: {whose}{game.place}, {_which_season(game)}",
        "verdict": verdict,
        "findings": findings,
        "real": beside_the_real_manager(game, outcomes),
        "skill": skill,
        "error": error,
        "luck": luck,
        "scorecard": card,
        "reactions": reactions(game, outcomes),
        "costliest": _costliest(game, worst, yours, typed) if worst else None,
        "departures": _departures(game, decisions, typed),
        "method": [*METHOD, *game.setup.notes],
        "start": worst[0].day if worst else len(game.turns) // 2,
        "notice": game.notice_days,
        "stocks": [_known_and_true(game, name) for name in game.stocks],
        "days": [_day(game, day, by_day.get(day), yours) for day in range(len(game.turns))],
        "about": {
            "scenario": game.scenario.name,
            "strategy": game.setup.strategy,
            "rule": game.rule_set.name,
            "seed": str(game.setup.seed),
            "what ifs": len(game.stepper.what_ifs),
            "undos": len(game.stepper.undos),
        },
    }


def _which_season(game: Game) -> str:
    if game.campaign:
        return game.which
    return game.terms.title or f"{game.scenario.name}, {game.which}"


def _fished_on(game: Game, decision: JudgedDay) -> str:
    """Hours are dated by the fishing, as on the map, and not by their announcement."""
    return game.spoken(decision.day + game.notice_days)


def _verdict_and_findings(
    game: Game,
    outcomes: Mapping[str, Outcome],
    scores: Mapping[str, float],
    decisions: list[JudgedDay],
) -> list[str]:
    """The verdict, and then the findings behind it."""
    you, rule = scores["you"], scores["rule"]
    if not (departures := [decision for decision in decisions if decision.departed]):
        return [
            f"You did just what the rule advised, and scored {you:.0f} out of 100.",
            "The rule is a simple recipe, so its advice is sometimes wrong. Play the same season "
            "again, and try to spot those mornings.",
        ]
    skill, error = total_skill(decisions)
    luck, clear = you - rule - skill, max(NOTICEABLE, 2 * error)
    judged = "Better than" if skill > clear else "Worse than" if skill < -clear else "As good as"
    fell = kind_of_luck(luck, skill, error)
    landed, ruled = (in_districts(game, outcomes[who], "district_catch") for who in ("you", "rule"))
    ashore = fleet_left_ashore(game, outcomes)
    harmed = _harmed(game, outcomes)
    but = f" But too few {listed(harmed)} spawned." if harmed and skill >= -clear else ""
    sentences = [
        "Worse than the rule: there were fish to spare, and you kept the fleet ashore."
        if ashore
        else f"{judged} the rule in your decisions, and your luck was {fell}.{but}",
        f"You scored {you:.0f}, and the rule {rule:.0f}. You left its advice on "
        f"{len(departures)} of {len(decisions)} days.",
        f"Skill: your changes were worth {_signed(skill)} ±{error:.1f} points, judged on what "
        "you knew each morning.",
        f"Luck: the way the fish came added {_signed(luck)} points.",
        f"The score counts only spawners. Your fleet caught {abbreviated(landed)} fish, and "
        f"under the rule it would have caught {abbreviated(ruled)}.",
    ]
    if as_tables(game.scenario.conditions) != as_tables(Conditions()):
        sentences.append("This season was set up as a special case, so it is not counted as luck.")
    sentences += harmed.values()
    best = max(departures, key=lambda each: each.skill)
    worst = min(departures, key=lambda each: each.skill)
    if _against_the_advice(best) == "better" and not ashore:
        sentences.append(_change(game, "best", best))
    if _against_the_advice(worst) == "worse":
        sentences.append(_change(game, "worst", worst))
    return sentences


def _change(game: Game, which: str, call: JudgedDay) -> str:
    return (
        f"Your {which} change ({_signed(call.skill)} points) was for {_fished_on(game, call)}. "
        f"You chose {in_words(game, call.hours)}, and the advice was {in_words(game, call.advice)}."
    )


def _special_areas(game: Game, yours: float) -> Iterator[str]:
    if found := special_areas_alone(game):
        hours, outcome = found
        if (points := float(score(game, outcome)[0])) >= yours + WORTH_TELLING:
            landed = abbreviated(in_districts(game, outcome, "district_catch"))
            yield (
                "A special area catches one river's fish and spares its weak neighbour's. Opening "
                f"only {in_words(game, hours)}, on every day that the law allowed, would have "
                f"scored {points:.0f} and caught {landed} fish."
            )


def _harmed(game: Game, outcomes: Mapping[str, Outcome]) -> dict[str, str]:
    """The other species that missed their goal by more than under the rule, with the figures."""
    harmed = {}
    by_river = (rivers(game, outcomes[who]) for who in ("you", "rule"))
    for yours, rules in zip(*by_river, strict=True):
        if not yours.scored and yours.escapement < min(yours.lower, 0.95 * rules.escapement):
            harmed[yours.name] = (
                f"Only {abbreviated(yours.escapement)} {yours.name} spawned, and "
                f"{abbreviated(yours.lower)} were needed. "
                f"The rule would have left {abbreviated(rules.escapement)}."
            )
    return harmed


def _costliest(game: Game, worst: list[JudgedDay], yours: float, typed: bool) -> Plain:
    """It gives scores and not losses, since several days may mend the same miss."""
    rows = [
        [*_choice(game, each, each.better, typed), f"{yours + each.cost:.1f}", each.verdict]
        for each in worst
    ]
    caption = (
        f"Your score was {yours:.1f}. Each row changes one day only, and gives the score that you "
        "would then have had. A day is avoidable if what you knew already pointed to the better "
        f"hours. {order_of_figures(game) if typed else ''}"
    )
    return table(caption.strip(), ["Fished", "Yours", "Better", "New score", "Verdict"], rows)


def _departures(game: Game, decisions: list[JudgedDay], typed: bool) -> Plain | None:
    rows = [
        [*_choice(game, each, each.advice, typed), _signed(each.skill)]
        for each in decisions
        if each.departed
    ]
    caption = (
        "Each day on which you left the advice, and the points that you could expect to gain or "
        f"lose by it. {order_of_figures(game) if typed else ''}"
    )
    return table(caption.strip(), ["Fished", "Yours", "Advice", "Skill"], rows) if rows else None


def _choice(game: Game, decision: JudgedDay, other: Hours, typed: bool) -> list[str]:
    """A row's first cells: the date, the player's hours, and those that they are compared with."""
    written = in_figures if typed else in_words
    return [_fished_on(game, decision), written(game, decision.hours), written(game, other)]


def _known_and_true(game: Game, name: str) -> Plain:
    """Whole fish by morning: what the player could know of a stock, and what was so."""
    record = game.record
    row, mornings = record.rows[name], game.day + 1
    views = [view.stocks[name] for view in record.player_views]
    keys = ("target", "count", "in_river", "in_district", "to_come", "projected")
    known = {key: [getattr(stock, key) for stock in views] for key in keys}
    true = {key: fish[:mornings, row, 0] for key, fish in asdict(record.whereabouts).items()}
    true["projected"] = np.full(mornings, record.run[row, 0])
    return {
        "name": name,
        "lower": float(record.outcome.lower[row, 0]),
        "upper": float(record.outcome.upper[row, 0]),
        "real": real_counts(game, name, mornings),
        "known": {key: np.rint(fish).tolist() for key, fish in known.items()},
        "true": {key: np.rint(fish).tolist() for key, fish in true.items()},
    }


def _day(game: Game, day: int, decision: JudgedDay | None, yours: float) -> Plain:
    """One morning's announcement."""
    lines = [["Hours", decision_in_words(game, day, game.areas)]]
    cost = decision.cost if decision and decision.cost >= NOTICEABLE else 0
    if decision and cost:
        scores = f"you would have scored {yours + cost:.0f}, not {yours:.0f}"
        lines.append(["Looking back", f"With {in_words(game, decision.better)}, {scores}."])
        if decision.verdict:
            lines.append(["Could you have known", VERDICTS[decision.verdict]])
    elif decision:
        lines.append(["Looking back", "Other hours on this day would have done little better."])
    if decision and decision.departed:
        advice, judged = in_words(game, decision.advice), _against_the_advice(decision)
        lines.append(["Advice", f"It was {advice}. On what you knew, your choice was {judged}."])
    if undone := any(undo.back_to <= day < undo.seen for undo in game.stepper.undos):
        lines.append(["Undo", "This day was played again after an undo."])
    return {
        "date": game.spoken(day),
        "lines": lines,
        "open": max(game.turns[day].hours[area] for area in game.areas) / 24,
        "undone": undone,
        "cost": cost,
        "verdict": decision.verdict if decision else "",
    }


def _against_the_advice(decision: JudgedDay) -> str:
    if abs(decision.skill) < max(NOTICEABLE, 2 * decision.error):
        return "about as good"
    return "worse" if decision.skill < 0 else "better"


def _signed(points: float) -> str:
    return f"{points:+z.1f}"
