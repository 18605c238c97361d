"""Applying to each stock the methods that its data allow, and choosing a goal from them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from attrs import define, field

from bristolbay.analysis.fitting.estimates import ONE_REGIME, StockFit, sample_stocks
from bristolbay.analysis.fitting.histories import BroodHistory
from bristolbay.analysis.fitting.plan import why_not
from bristolbay.analysis.fitting.ricker import RickerModel
from bristolbay.analysis.fitting.series import CONFIDENT, least_squares
from bristolbay.analysis.goals import percentile, ricker, risk, yields
from bristolbay.analysis.goals.choices import Choices, observed_harvest_rate
from bristolbay.analysis.goals.ranges import GoalRange
from bristolbay.world.arrays import Progress

FAR_FROM_GOAL = 30


@define(eq=False)
class Assessment:
    """One stock's review. ``ranges`` holds each method's goal, and ``skipped`` why one has none."""

    history: BroodHistory
    choices: Choices
    fits: list[StockFit] = field(factory=list)
    curves: list[ricker.RickerAnalysis] = field(factory=list)
    yield_table: pd.DataFrame | None = None
    percentiles: percentile.Percentiles | None = None
    harvest: tuple[float | None, str] = (None, "unknown")
    risks: risk.Risks | None = None
    ranges: dict[str, GoalRange] = field(factory=dict)
    skipped: dict[str, str] = field(factory=dict)
    warnings: list[str] = field(factory=list)

    @property
    def name(self) -> str:
        return self.history.name

    @property
    def counted(self) -> pd.DataFrame:
        return self.history.rows.dropna(subset="escapement")

    @property
    def method(self) -> str | None:
        """The method asked for, or else the first that the data support."""
        if self.choices.method:
            return self.choices.method if self.choices.method in self.ranges else None
        trusted = ["ricker"] if self.curves and self.curves[0].supported else []
        return next((m for m in (*trusted, "percentile", "risk") if m in self.ranges), None)

    @property
    def chosen(self) -> GoalRange | None:
        return self.ranges[self.method].rounded() if self.method else None

    def warn(self, text: str) -> None:
        self.warnings.append(f"{self.name}: {text}")


def assess(
    histories: Sequence[BroodHistory],
    choices: Choices,
    *,
    steps: int,
    seed: int,
    workers: int | None = None,
    progress: Progress | None = None,
) -> list[Assessment]:
    """Review each stock. Only the Ricker fits take time, so they share the workers."""
    reviews = [Assessment(history, choices.for_stock(history)) for history in histories]
    wanted = [(review, model) for review in reviews for model in _models(review)]
    models = [model for _, model in wanted]
    fits = sample_stocks(models, steps=steps, seed=seed, workers=workers, progress=progress)
    for (review, _), estimate in zip(wanted, fits, strict=True):
        _add_ricker(review, estimate)
    for review in reviews:
        _add_yield_table(review)
        _add_percentiles(review)
        _add_risks(review)
        _check_existing_goal(review)
    return reviews


def _check_existing_goal(review: Assessment) -> None:
    goal, usual = review.choices.goal, review.counted.query("escapement > 0").escapement.median()
    if goal and not usual / FAR_FROM_GOAL < goal.lower < usual * FAR_FROM_GOAL and usual > 0:
        review.warn(
            f"the existing goal, {goal} fish, is far from the median escapement of {usual:,.0f}; "
            "give --goal in fish, whatever the table's units."
        )


def _models(review: Assessment) -> list[RickerModel]:
    series = review.history.series
    obstacle = why_not(series, "single")
    if not obstacle and least_squares(series).support < 1 - CONFIDENT:
        obstacle = (
            "recruits per spawner clearly rise with escapement, so the data show no density "
            "dependence and no Smsy"
        )
    if obstacle:
        review.skipped |= dict.fromkeys(["ricker", "profile"], obstacle)
        return []
    models = [RickerModel(series, 1, review.choices.ar1, None)]
    if review.choices.regimes:
        if obstacle := why_not(series, "regimes"):
            review.warn(f"no analysis by regime, since {obstacle}.")
        else:
            models.append(RickerModel(series, 2, False, None))
    return models


def _add_ricker(review: Assessment, estimate: StockFit) -> None:
    choices = review.choices
    curves = ricker.analyse(estimate, choices.convention == "mean", choices.smsy == "exact")
    review.fits.append(estimate)
    review.curves += curves
    review.warnings += [text for text in estimate.warnings() if text not in review.warnings]
    for curve in curves:
        if weakness := _weakness(curve, estimate.series.spawners.max()):
            where = "" if curve.regime == ONE_REGIME else f"in the {curve.regime} regime, "
            review.warn(where + weakness)
    if curves[0].regime != ONE_REGIME:
        return
    _record(review, "ricker", curves[0].near_msy(), "no escapement has a surplus")
    peak = curves[0].profile[ricker.chance_column(0.9)].max()
    reason = f"the chance of 90% of MSY peaks at {peak:.0%}, short of --chance {choices.chance:g}"
    _record(review, "profile", curves[0].likely(0.9, choices.chance), reason)


def _weakness(curve: ricker.RickerAnalysis, largest: float) -> str | None:
    if curve.line.support <= 0.5:
        return "Smsy rests on the prior, for recruits per spawner do not fall as escapement rises."
    if curve.line.surplus_support < CONFIDENT:
        return "Smsy rests largely on the prior, for even small broods show no clear surplus."
    if curve.line.support < CONFIDENT:
        return (
            "Smsy rests partly on the prior, for density dependence is not clear "
            f"(p = {1 - curve.line.support:.2f})."
        )
    if curve.median("Smsy") > largest:
        return f"Smsy lies beyond the largest escapement with known recruits, {largest:,.0f}."
    return None


def _add_yield_table(review: Assessment) -> None:
    count = len(review.history.rows.dropna().query("escapement > 0"))
    if count < yields.LEAST_BROODS:
        review.skipped["yield"] = _too_few(yields.LEAST_BROODS, "complete broods", count)
        return
    review.yield_table = yields.yield_table(review.history.rows)
    reason = f"no interval has a surplus and at least {yields.LEAST_IN_INTERVAL} broods"
    _record(review, "yield", yields.best_interval(review.yield_table), reason)


def _add_percentiles(review: Assessment) -> None:
    escapements, choices = review.counted.escapement.to_numpy(), review.choices
    if (count := int(np.count_nonzero(escapements))) < percentile.LEAST_YEARS:
        review.skipped["percentile"] = _too_few(percentile.LEAST_YEARS, "escapements", count)
        return
    given = choices.harvest_rate
    review.harvest = observed_harvest_rate(review.history) if given is None else (given, "as given")
    high_error = choices.measurement_error == "high"
    found = review.percentiles = percentile.percentile_goal(
        escapements, review.harvest[0], high_error
    )
    reason = f"contrast is under {percentile.VERY_LOW_CONTRAST} and measurement error is high"
    _record(review, "percentile", found.goal if found else None, reason)
    if not found or review.method != "percentile":
        return
    if not found.tier.recommended:
        review.warn(
            f"the percentile method is not advised at a harvest rate of {review.harvest[0]:.0%}; "
            "read its lower end as a minimum."
        )
        return
    if review.harvest[0] is None:
        review.warn("the percentile tier assumes a harvest rate under 40% (--harvest-rate).")
    if not choices.measurement_error:
        review.warn("the percentile tier assumes low measurement error (--measurement-error).")


def _add_risks(review: Assessment) -> None:
    rows = review.counted.query("escapement > 0")
    if len(rows) < risk.LEAST_YEARS:
        review.skipped["risk"] = _too_few(risk.LEAST_YEARS, "escapements", len(rows))
    elif rows.escapement.max() < 1.001 * rows.escapement.min():
        review.skipped["risk"] = "the escapements do not vary"
    else:
        choices = review.choices
        review.risks = risk.fit_risks(
            rows.year.to_numpy(), rows.escapement.to_numpy(), choices.years_below, choices.decline
        )
        review.ranges["risk"] = GoalRange(review.risks.balanced_bound())
        if zeros := len(review.counted) - len(rows):
            review.warn(f"the risk analysis works in logs, so it leaves out {zeros} zero counts.")


def _record(review: Assessment, method: str, goal: GoalRange | None, otherwise: str) -> None:
    if goal:
        review.ranges[method] = goal
    else:
        review.skipped[method] = otherwise


def _too_few(least: int, things: str, count: int) -> str:
    return f"it needs at least {least} {things} and has {count or 'none'}"
