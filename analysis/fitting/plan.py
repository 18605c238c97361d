"""Which model and prior each stock gets, and whether it has enough data for them."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from attrs import frozen

from bristolbay.analysis.fitting.histories import BroodHistory
from bristolbay.analysis.fitting.ricker import BetaPrior, RickerModel
from bristolbay.analysis.fitting.series import Series, least_squares
from bristolbay.world import limits
from bristolbay.world.draws import CALIBRATIONS
from bristolbay.world.errors import InputError, choose
from bristolbay.world.io.shipped import shipped_toml

T = TypeVar("T")

MODELS = ("regimes", "single", "ml")
PRIORS = ("data-alone", *CALIBRATIONS, "flat")
LEAST_BROODS = 6
LEAST_BROODS_FOR_REGIMES = 20


@frozen(eq=False)
class ModelChoice:
    """``model`` is None for maximum likelihood. ``basis`` says where the prior came from."""

    history: BroodHistory
    model: RickerModel | None
    basis: str


def study_defaults(history: BroodHistory) -> Mapping[str, Any]:
    """The published study's choices for this stock, if it is one of the study's."""
    study = shipped_toml("analysis.fitting", "stocks.toml")
    if history.species in ("", study["species"]):
        for name, defaults in study["stocks"].items():
            if name.casefold() == history.stock.casefold():
                return dict(defaults)
    return {}


def plan_fits(
    histories: Sequence[BroodHistory],
    model: str | Mapping[str, str] | None,
    ar1: bool,
    priors: str,
    prior_mean: float | Mapping[str, float] | None,
    prior_cv: float,
) -> list[ModelChoice]:
    """Resolve the user's choices for every stock, refusing what cannot be fitted."""
    priors = choose("priors", priors, PRIORS)
    limits.require_within("prior-cv", prior_cv, 0.01, 10)
    names = [history.name for history in histories]
    models, means = _by_stock(model, names), _by_stock(prior_mean, names)
    plans = []
    for history in histories:
        series, mean = history.series, means.get(history.name)
        usual = "single" if ar1 else study_defaults(history).get("model", "single")
        kind = choose("model", models.get(history.name, usual), MODELS)
        if ar1 and kind != "single":
            raise InputError(f"--ar1 needs the model 'single', and {history.name} has {kind!r}")
        if obstacle := why_not(series, kind):
            raise InputError(f"{history.source}: cannot fit {history.name}: {obstacle}")
        if kind == "ml":
            if mean is not None:
                raise InputError(
                    f"{history.name} is fitted by maximum likelihood, which has no prior; "
                    "to use --prior-mean, add --model single"
                )
            plans.append(ModelChoice(history, None, "none"))
            continue
        mean, basis = _prior_mean(history, priors) if mean is None else (mean, "given")
        prior = None
        if mean is not None:
            largest = series.recruits.max()
            what = f"the prior mean for {history.name}, in its table's units,"
            limits.require_within(what, mean, round(largest / 200, 3), round(largest * 200, 3))
            prior = BetaPrior(mean, prior_cv)
        regimes = 2 if kind == "regimes" else 1
        plans.append(ModelChoice(history, RickerModel(series, regimes, ar1, prior), basis))
    return plans


def _prior_mean(history: BroodHistory, priors: str) -> tuple[float | None, str]:
    if priors == "flat":
        return None, "flat slope"
    if priors == "data-alone":
        return history.series.top_fifth(), "top fifth"
    if mean := study_defaults(history).get(priors):
        return float(mean), priors
    raise InputError(
        f"{history.source}: {history.name} has no {priors} prior; give it a --prior-mean, "
        "or use --priors data-alone"
    )


def _by_stock(choice: T | Mapping[str, T] | None, names: Sequence[str]) -> dict[str, T]:
    if isinstance(choice, Mapping):
        return {choose("stock", name, names): value for name, value in choice.items()}
    return {} if choice is None else dict.fromkeys(names, choice)


def why_not(series: Series, model: str) -> str | None:
    """The reason why this model cannot be fitted to these broods, or None if it can."""
    count = len(series.years)
    least = LEAST_BROODS_FOR_REGIMES if model == "regimes" else LEAST_BROODS
    if not count:
        return "no brood has both escapement and recruits"
    varied = np.ptp(series.spawners) > 1e-6 * series.spawners.max()
    line = least_squares(series) if varied and count > 2 else None
    rising = (
        "recruits per spawner do not fall as escapement rises, so the data show no density "
        "dependence"
    )
    if count < least:
        also = f", and {rising}" if line and line.slope <= 0 and count < LEAST_BROODS else ""
        needs = "two regimes need" if model == "regimes" else "a curve needs"
        return f"{needs} at least {least} complete broods and it has {count}{also}"
    if not line:
        return "every escapement is the same, so the data say nothing of density dependence"
    if series.span > limits.YEARS:
        return f"its broods span {series.span:,} years, over the limit of {limits.YEARS:,}"
    if model == "ml" and min(line.slope, line.alpha) <= 0:
        cause = rising if line.slope <= 0 else "even its smallest broods fail to replace themselves"
        return f"{cause}; maximum likelihood finds no equilibrium, so try --model single"
    return None
