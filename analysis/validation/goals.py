"""Our goal-setting methods beside the figures of Erickson et al. (2018)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from attrs import evolve

from bristolbay.analysis.bounds.criteria import running_peak
from bristolbay.analysis.fitting.histories import read_histories
from bristolbay.analysis.goals import percentile
from bristolbay.analysis.goals.assessment import Assessment, assess
from bristolbay.analysis.goals.choices import Choices
from bristolbay.analysis.goals.ranges import GoalRange
from bristolbay.analysis.goals.ricker import analyse
from bristolbay.analysis.goals.risk import Risks
from bristolbay.analysis.validation.check import CheckedReport
from bristolbay.world.arrays import Array
from bristolbay.world.autocorrelation import autocorrelated
from bristolbay.world.io.shipped import shipped_toml

SOURCE = "Erickson et al. 2018"
TOLERANCE = 0.05
_REPEATS = 1_000
Printed = Mapping[str, Any]


def add_goals(report: CheckedReport, seed: int, quick: bool, workers: int | None) -> None:
    """Add the review's figures beside ours, and say what explains the differences."""
    printed = shipped_toml("analysis.goals", "published.toml")
    report.heading(f"Escapement goals ({SOURCE})")

    def review(names: list[str], steps: int = 100, period: str | None = None) -> list[Assessment]:
        histories, _ = read_histories([None], names, period, None)
        choices = Choices(smsy="approximate")
        return assess(histories, choices, steps=steps, seed=seed, workers=workers)

    ricker, risk, percentiles = printed["ricker"], printed["risk"], printed["percentile"]
    _ricker(report, ricker, review(list(ricker), steps=500 if quick else 1_500))
    _risk(report, risk, review([risk["stock"]], period=risk["period"])[0], seed)
    _percentiles(report, percentiles, review([percentiles["stock"], percentiles["contrast_stock"]]))


def _ricker(report: CheckedReport, printed: Printed, reviews: list[Assessment]) -> None:
    rows, notes = [], []
    for review in reviews:
        theirs, curve = printed[review.name], review.curves[0]
        ours, (_, lower, upper) = curve.median("Smsy"), curve.points.loc["Smsy"].to_numpy() / 1e3
        error = ours / 1e3 / theirs["smsy"] - 1
        near = curve.near_msy() or GoalRange(np.nan, np.nan)
        rows.append(
            {
                "Stock": review.name,
                "Smsy, printed": theirs["smsy"],
                "Smsy, ours": ours / 1e3,
                "Difference": error,
                "95%, printed": str(GoalRange(*theirs["interval"])),
                "95%, ours": str(GoalRange(lower, upper)),
                "90–100% of MSY, printed": str(GoalRange(*theirs["range"])),
                "90–100% of MSY, ours": str(GoalRange(near.lower / 1e3, near.upper / 1e3)),
            }
        )
        claim = f"{review.name}: Smsy within {TOLERANCE:.0%} of Table 4"
        published = f"{theirs['smsy'] * 1e3:,.0f}"
        report.check(SOURCE, claim, published, f"{ours:,.0f}", abs(error) <= TOLERANCE)
        if (count := len(review.history.series.years)) != theirs["broods"]:
            notes.append(
                f"{review.name} was fitted to {theirs['broods']} broods, of which the review "
                f"prints {count}; ours is from those {count}."
            )
        if review.choices.convention == "mean":
            median = analyse(review.fits[0], mean=False, exact=False)[0].median("Smsy")
            notes.append(
                f"{review.name} matches only with σ²/2 added to ln α, which the review does not "
                f"mention; without it Smsy is {median:,.0f}."
            )
        notes += [warning for warning in review.warnings if "Smsy" in warning]
    formats = dict.fromkeys(["Smsy, printed", "Smsy, ours"], ",.0f") | {"Difference": "+.1%"}
    report.table(pd.DataFrame(rows), "Table 4 and ours, in thousands of fish", formats)
    report.text(
        "Ours use Hilborn's approximation, as the review did, and flat priors with a positive "
        "slope; the review does not print its own. Where the slope may be near zero, the prior "
        "sets the upper limit of Smsy, so those limits and ranges differ most. The printed Chinook "
        "range is narrower about its Smsy than the review's rule gives in any other row, and we do "
        "not know why. " + " ".join(notes)
    )


def _risk(report: CheckedReport, printed: Printed, review: Assessment, seed: int) -> None:
    assert review.risks
    risks, bound = evolve(review.risks, decline=printed["decline"]), printed["bound"]
    exact = risks.unwarranted_concern(bound), risks.missed_decline(bound)
    repeats = _as_the_review_did(risks, bound, printed["draws"], np.random.default_rng(seed))
    rows = []
    for key, ours, estimates in zip(
        ("unwarranted_concern", "missed_decline"), exact, repeats, strict=True
    ):
        least, most = np.quantile(estimates, [0.025, 0.975])
        name = key.replace("_", " ")
        rows.append((name.capitalize(), printed[key], ours, f"{least:.1%}–{most:.1%}"))
        claim = f"{review.name}: the printed risk of {name} is within its sampling error of ours"
        agrees = least <= printed[key] <= most
        report.check(SOURCE, claim, f"{printed[key]:.1%}", f"{ours:.1%}", agrees)
    report.table(
        pd.DataFrame(rows, columns=["Risk", "Printed", "Ours", "95% of such simulations"]),
        f"{review.name}: a bound of {bound:,} and a decline of {risks.decline:.0%}",
        ".1%",
    )
    report.text(
        f"Ours are integrals, with no sampling error, for {printed['period']} "
        f"(φ = {risks.phi:.2f}). The review simulated one series of {printed['draws']:,} "
        f"escapements; the last column repeats that {_REPEATS:,} times."
    )
    claim = f"{review.name}: log escapements are autocorrelated, p < 0.001"
    report.check(SOURCE, claim, "p < 0.001", f"p = {risks.p_value:.1g}", risks.p_value < 1e-3)


def _as_the_review_did(
    risks: Risks, bound: float, draws: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Both risks, each estimated many times from one simulated series."""
    series = autocorrelated(rng.standard_normal((draws, _REPEATS)), risks.phi)
    largest = np.exp(risks.mean + risks.sd * running_peak(series, risks.run))
    return (largest < bound).mean(0), (largest * (1 - risks.decline) >= bound).mean(0)


def _percentiles(report: CheckedReport, printed: Printed, reviews: list[Assessment]) -> None:
    harvested, varied = reviews
    assert harvested.percentiles
    found, rate = harvested.percentiles, harvested.harvest[0] or 0
    contrast = percentile.contrast(varied.counted.escapement.to_numpy())
    report.text(
        f"{harvested.name}'s {found.tier.lower}th percentile is {found.goal.lower:,.0f}, where the "
        f"review has about {printed['lower']:,}. Its harvest rate is {rate:.0%}; the printed "
        f"{printed['harvest_rate']:.0%} is the share that escaped. Either is over 40%, so the tier "
        "is the same."
    )
    claim = f"{harvested.name}: the percentile method's lower bound, to the nearest thousand"
    ours, theirs = found.goal.lower, printed["lower"]
    report.check(SOURCE, claim, f"{theirs:,}", f"{ours:,.0f}", round(ours, -3) == theirs)
    claim, theirs = f"{varied.name}: contrast, to the nearest whole number", printed["contrast"]
    report.check(SOURCE, claim, str(theirs), f"{contrast:.1f}", round(contrast) == theirs)
