"""The report of a fit."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd

from bristolbay.analysis.fitting import plots, sampler
from bristolbay.analysis.fitting.estimates import REGIMES, StockFit
from bristolbay.analysis.fitting.plan import ModelChoice
from bristolbay.analysis.fitting.series import CONFIDENT
from bristolbay.analysis.reporting.report import Report
from bristolbay.analysis.reporting.words import rounded
from bristolbay.world.draws import Correlation

STRONG_PULL = 0.5

_BASES = {
    "top fifth": "the mean of the largest fifth of its recruits",
    "run-matched": "a calibration, by search, to the run quartiles of Cunningham et al. (2019)",
    "calibrated": "a calibration to the run sizes published by Cunningham et al. (2019)",
    "given": "as given",
}
_KINDS = {
    "deviations": "Correlation of recruitment deviations between stocks",
    "regimes": "Correlation of the chance events that move stocks between regimes",
}


def fit_report(
    plans: Sequence[ModelChoice],
    estimates: Sequence[StockFit],
    correlations: Mapping[str, Correlation],
    notes: Sequence[str],
) -> Report:
    subject = plans[0].history.name if len(plans) == 1 else f"{len(plans)} stocks"
    report = Report(f"Ricker fit: {subject}")
    report.finding(*_findings(estimates), headline=False)
    report.text(
        "Recruits = S × exp(α (1 − S/β) + e), where S is the escapement, exp(α) the recruits per "
        "spawner of a very small escapement, β the size at which the stock just replaces itself, "
        "and σ the SD of the deviation e. A stock with two regimes has one curve for each, and a "
        "chance to stay in the same regime from one brood to the next."
    )
    report.table(
        _overview(estimates),
        "Posterior medians, or maximum-likelihood estimates (ml)",
        dict.fromkeys(["α", "σ", "φ", "Stay", "Pull"], ".2f")
        | {"β": rounded, "R-hat": ".3f", "ESS": ",.0f"},
        headline=True,
    )
    report.text(
        "Pull is how far β follows its prior mean: 0 if the data decide, 1 if the prior does.",
        headline=True,
    )
    report.text(
        f"R-hat (the worst parameter's, across {sampler.ENSEMBLES} independent ensembles) should "
        f"be at most {sampler.MOST_R_HAT}, and the bulk effective sample size (ESS) at least "
        f"{sampler.LEAST_ESS:,}."
    )
    report.warning(*notes)
    for plan, estimate in zip(plans, estimates, strict=True):
        _add_stock(report, plan, estimate)
    if correlations:
        report.heading("Between stocks")
        report.text(
            "Estimated pair by pair from the years that two stocks share. A study uses them only "
            "if its scenario asks. Fifty broods fix a correlation of deviations to about ±0.14 "
            "(one SE), and one of regimes less well."
        )
    for kind, known in correlations.items():
        frame = pd.DataFrame(known.matrix, columns=list(known.stocks))
        frame.insert(0, "", list(known.stocks))
        report.table(frame, _KINDS[kind], ".2f")
    return report


def _findings(estimates: Sequence[StockFit]) -> Iterator[str]:
    """Of a lone stock's curves, or of the least and the most productive of several."""
    curves = _overview(estimates).sort_values("α")
    shown = curves.iloc[[0, -1]] if len(curves) > 1 else curves
    ranks = ["Least productive: ", "Most productive: "] if len(estimates) > 1 else ["", ""]
    for rank, (_, curve) in zip(ranks, shown.iterrows(), strict=False):
        regime = f", in its {curve['Regime']} regime," if curve["Regime"] in REGIMES else ""
        yield (
            f"{rank}{curve['Stock']}{regime} returns about {np.exp(curve['α']):.1f} fish for each "
            f"spawner when spawners are few, and just replaces itself at {rounded(curve['β'])}."
        )
    spread = np.exp(curves["σ"].median())
    yield f"About one brood in three is off its curve by more than a factor of {spread:.1f}."


def fit_warnings(estimates: Sequence[StockFit]) -> Iterator[str]:
    """Warnings of chains that disagree, and of estimates that the data do not support."""
    yield from (warning for one in estimates for warning in one.warnings())
    leaning = []
    for one in estimates:
        weak = [regime for row, regime in enumerate(one.regimes) if _rests_on_prior(one, row)]
        which = f" ({weak[0]} regime)" if 0 < len(weak) < len(one.regimes) else ""
        if weak and one.model:
            leaning.append(one.series.name + which)
        elif weak:
            yield f"{one.series.name} shows no clear density dependence: its β is poorly known."
    if leaning:
        yield f"β rests on the prior more than on the data for {', '.join(leaning)}."


def _rests_on_prior(estimate: StockFit, regime: int) -> bool:
    if estimate.model and estimate.model.prior:
        return bool(estimate.prior_pull()[regime] > STRONG_PULL)
    return estimate.line(regime).support < CONFIDENT


def _overview(estimates: Sequence[StockFit]) -> pd.DataFrame:
    rows = []
    for one in estimates:
        pulls = one.prior_pull()
        for pull, regime in zip(pulls, one.regimes, strict=True):
            mine = one.parameters[one.parameters.regime == regime].set_index("parameter")
            value = mine.estimate.to_dict()
            rows.append(
                {
                    "Stock": one.series.name,
                    "Regime": regime if one.model else "ml",
                    **{plots.SYMBOLS[key]: value.get(key) for key in ("alpha", "beta", "sigma")},
                    "φ": value.get("phi"),
                    "Stay": value.get("stay"),
                    "Pull": pull,
                    "R-hat": mine.r_hat.max(),
                    "ESS": mine.ess.min(),
                }
            )
    return pd.DataFrame(rows).dropna(axis=1, how="all")


def _add_stock(report: Report, plan: ModelChoice, estimate: StockFit) -> None:
    series, model = estimate.series, estimate.model
    if not model:
        method = (
            "Fitted by maximum likelihood. Its draws are normal about the estimates, with the mean "
            "CVs of the stocks fitted beside it with priors on β, or else follow the regression's "
            "own sampling distribution."
        )
    elif model.prior:
        method = (
            f"The prior on β is normal, with CV {model.prior.cv:g} and mean "
            f"{model.prior.mean:,.0f}: {_BASES[plan.basis]}."
        )
    else:
        method = "The prior on the slope α/β is flat and positive."
    report.heading(series.name)
    report.text(
        f"{len(series.years)} complete broods, {series.years[0]}–{series.years[-1]}, from "
        f"{plan.history.source}. {method}"
    )
    table = estimate.parameters.copy()
    for column in ("estimate", "lower", "upper"):
        table[column] = [
            format(value, ",.0f" if name == "beta" and value > 100 else ".2f")
            for name, value in zip(table.parameter, table[column], strict=True)
        ]
    table["parameter"] = table.parameter.map(plots.SYMBOLS)
    table.columns = pd.Index(["Parameter", "Regime", "Estimate", "5%", "95%", "R-hat", "ESS"])
    report.table(
        table.dropna(axis=1, how="all"),
        f"{series.name}: estimates and 90% intervals",
        {"R-hat": ".3f", "ESS": ",.0f"},
    )
    caption = "Median recruits, with the curve's 90% interval."
    if len(estimate.regimes) == 2:
        caption += " Each brood has the colour of its likelier regime; a grey bar has no data."
    report.figure(partial(plots.curves, estimate), caption)
    if model:
        report.figure(partial(plots.prior_and_posterior, estimate), "Prior beside posterior.")
