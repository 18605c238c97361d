"""Why a game ended as it did: the causes of each miss, and the mornings that decided it."""

from collections.abc import Iterator, Mapping

from bristolbay.agents.messages import TowerCount
from bristolbay.analysis.game.hours import decision_in_words, in_words
from bristolbay.analysis.game.judgement import one_day_changed
from bristolbay.analysis.game.plain import Plain
from bristolbay.analysis.game.result import days_on_limits
from bristolbay.analysis.game.rivers import River, worst_first
from bristolbay.analysis.reporting.words import abbreviated
from bristolbay.scenarios.futures.causes import RULE, SMALL_RUN, TOWER_OUT, causes_of
from bristolbay.scenarios.futures.what_if import in_hindsight
from bristolbay.scenarios.play.game import Game, Hours
from bristolbay.world.arrays import Array
from bristolbay.world.io.shipped import shipped_toml

CAUSES_SHOWN, MORNINGS_SHOWN = 5, 3
SLIGHT = 0.01  # Of the aim. Anything smaller is not singled out.
HOW_CAUSES_ARE_FOUND = (
    "The season was replayed many times on the same fish, with and without each cause. A bar to "
    "the right means that the cause put more fish upriver, and a bar to the left means fewer."
)


def why(game: Game) -> Plain:
    """``rivers`` are in the order of the result's. It takes about six runs of the season."""
    rivers, causes = worst_first(game), causes_of(game.stepper, game.real_past)
    worst = next(river for river in rivers if river.name in game.stocks)
    which = "that could have gone wrong" if worst.standing == "within" else "that mattered most"
    return {
        "rivers": [_account(game, river, causes) for river in rivers],
        "method": HOW_CAUSES_ARE_FOUND,
        "decided": f"The mornings {which} for {worst.name}",
        "mornings": _mornings(game, worst),
    }


def _account(game: Game, river: River, by_stock: Mapping[str, Array]) -> Plain:
    """A few causes in round numbers, with the rest in one row, so that they add up as shown."""
    causes = {name: float(fish[river.row, 0]) for name, fish in by_stock.items()}
    words = shipped_toml("analysis.game", "causes.toml")
    if river.name not in game.stocks:
        words = words | {RULE: words["bycatch"]}
    digits = -3 if river.aim >= 50_000 else 0
    miss = round(river.escapement - river.aim, digits)
    side = -1 if miss < 0 else 1
    largest = sorted(causes, key=lambda name: -abs(causes[name]))[:CAUSES_SHOWN]
    shown = {n: round(causes[n], digits) for n in largest if abs(causes[n]) >= SLIGHT * river.aim}
    if river.name in game.scenario.conditions.towers_out:  # A player will ask, even if it is small.
        shown[TOWER_OUT] = round(causes[TOWER_OUT], digits)
    shown = dict(sorted(shown.items(), key=lambda each: -side * each[1]))
    if rest := miss - sum(shown.values()):
        shown["others"] = rest
    lead = f"{river.name} ended {abs(miss):,.0f} fish {'over' if side > 0 else 'under'} the aim."
    main = max(causes, key=lambda name: side * causes[name])
    if not river.scored and 2 * causes[SMALL_RUN] < miss < 0:
        main = SMALL_RUN  # The other causes add up to the catch, which was the smaller part.
    if main in shown:
        lead += f" The main cause: {words[main]['label'].lower()}."
    return {
        "lead": lead,
        "caption": f"Fish over (+) or under (−) the aim of {abbreviated(river.aim)}",
        "rows": [{"cause": name, **words[name], **_amount(fish)} for name, fish in shown.items()],
        "total": _amount(miss),
    }


def _amount(fish: float) -> Plain:
    return {"fish": fish, "text": f"{fish:+z,.0f}".replace("-", "−")}


def _mornings(game: Game, river: River) -> list[Plain]:
    """Those on which other hours would have done most good, or most harm if the goal was met."""
    decided = [day for day in game.days_decided if day >= (game.terms.real_days or 0)]
    trials = [(day, hours) for day in decided for hours in _other_hours(game, river)]
    if not trials:
        return []
    results = in_hindsight(game.stepper, one_day_changed(game, trials))
    ends = [each.outcome.escapement[river.row, 0] for each in results]

    best: dict[int, tuple[float, Hours, float]] = {}
    for (day, hours), end in zip(trials, ends, strict=True):
        nearer = abs(river.escapement - river.aim) - abs(end - river.aim)
        weight = -nearer if river.standing == "within" else nearer
        if weight > (best[day][0] if day in best else SLIGHT * river.aim):
            best[day] = weight, hours, end
    days = sorted(best, key=lambda day: -best[day][0])[:MORNINGS_SHOWN]
    return [_morning(game, river, day, *best[day][1:]) for day in sorted(days)]


def _other_hours(game: Game, river: River) -> Iterator[Hours]:
    """In the river's district: a closure, a whole day, and a whole day in the special areas."""
    district = game.scenario.stocks[river.name].district
    local = game.layout.openings_in(district)
    yield dict.fromkeys(local, 0.0)
    yield {name: game.all_open()[name] for name in local}
    for area in game.layout.areas_in(district):
        if game.layout.areas[area].when_behind:
            yield {name: 24.0 * (game.layout.openings[name] == area) for name in local}


def _morning(game: Game, river: River, day: int, other: Hours, end: float) -> Plain:
    record, row = game.record, river.row
    known, true = record.player_views[day].stocks[river.name], record.whereabouts
    knew = f"The tower had counted {abbreviated(known.count)} fish so far."
    if "estimates" in game.terms.aids:
        knew += f" Another {abbreviated(known.in_river)} were thought to be on their way to it."
    due = abbreviated(known.goal * known.usual_share(day - 1))
    knew += f" With the usual timing, the aim called for {due} past the nets by then."
    counts = record.messages(TowerCount, river.name)
    if any(count.tower_out and count.day < day for count in counts):
        knew += " Part of the count was a guess, because the tower had washed out."

    fished = day + game.notice_days
    entered = record.movements.entered[:, row, 0]
    was = f"{abbreviated(true.left[day, row, 0])} fish had really passed the nets, and "
    was += f"{abbreviated(true.to_come[day, row, 0])} were still at sea."
    if fished < len(entered) and entered[fished] >= 1:
        biggest = ", the biggest day of the run" if fished == entered.argmax() else ""
        was += f" {abbreviated(entered[fished])} arrived on {game.spoken(fished)}{biggest}."

    followed = decision_in_words(game, day, list(other))
    lawful = ", as far as the law allowed" if game.scenario.regulations else ""
    followed += (
        f" With {in_words(game, other)} that day instead{lawful}, {abbreviated(end)} fish would "
        f"have escaped in the end, not {abbreviated(river.escapement)}."
    )
    while_they_stayed = range(fished, fished + game.scenario.season.days_in_district)
    if full := [each for each in days_on_limits(game, river.name) if each in while_they_stayed]:
        followed += f" On {game.spoken(full[0])} the plants were full."
    return {
        "date": f"Morning of {game.spoken(day)}",
        "lines": [["What you knew", knew], ["What was true", was], ["What followed", followed]],
    }
