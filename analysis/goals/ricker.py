"""Reference points and yield profiles from a Ricker posterior."""

import numpy as np
import pandas as pd
from attrs import frozen

from bristolbay.analysis.fitting.estimates import StockFit
from bristolbay.analysis.fitting.series import CONFIDENT, Line
from bristolbay.analysis.goals.ranges import GoalRange
from bristolbay.world.arrays import Array
from bristolbay.world.ricker import recruits, smsy

SHARES = (0.7, 0.8, 0.9)
INTERVAL = (0.025, 0.975)
_PROFILE_DRAWS = 4_000
_PROFILE_POINTS = 601


@frozen(eq=False)
class RickerAnalysis:
    """One regime's results.

    ``points`` has a median and 95% interval for each quantity. ``profile`` has, by escapement, the
    expected yield with its interval and the chance of each share of MSY. ``line`` is the fit by
    least squares, which tells what the data alone support.
    """

    regime: str
    points: pd.DataFrame
    profile: pd.DataFrame
    line: Line

    @property
    def supported(self) -> bool:
        return min(self.line.support, self.line.surplus_support) >= CONFIDENT

    def median(self, quantity: str) -> float:
        return float(self.points["median"][quantity])

    def near_msy(self) -> GoalRange | None:
        """The escapements whose expected yield is 90–100% of the greatest."""
        yields = self.profile.expected_yield
        return self._where(yields >= 0.9 * yields.max())

    def likely(self, share: float, chance: float) -> GoalRange | None:
        """The escapements with at least this chance of at least this share of MSY."""
        return self._where(self.profile[chance_column(share)] >= chance)

    def _where(self, good: "pd.Series[bool]") -> GoalRange | None:
        escapements = self.profile.escapement[good & (self.profile.escapement > 0)]
        return GoalRange(escapements.min(), escapements.max()) if len(escapements) else None


def chance_column(share: float) -> str:
    return f"chance_of_{share * 100:.0f}"


def analyse(estimate: StockFit, mean: bool, exact: bool) -> list[RickerAnalysis]:
    """Each regime's analysis. ``mean`` adds σ²/2 to alpha, for mean rather than median recruits."""
    draws, analyses = estimate.posterior, []
    for row, regime in enumerate(estimate.regimes):
        alpha, sigma = draws.alpha[row], draws.sigma[row]
        slope = alpha / draws.beta[row]
        adjusted = alpha + sigma**2 / 2 if mean else alpha
        equilibrium = adjusted / slope
        s_msy = smsy(adjusted, equilibrium, exact)
        msy = recruits(s_msy, adjusted, equilibrium) - s_msy
        quantities = {
            "Smsy": s_msy,
            "Smax": 1 / slope,
            "Seq": equilibrium,
            "MSY": msy,
            "Umsy": msy / (msy + s_msy),
            "ln_alpha": alpha,
            "slope": slope,
            "sigma": sigma,
        } | ({"phi": draws.phi} if draws.phi.any() else {})
        points = pd.DataFrame(
            [np.quantile(values, (0.5, *INTERVAL)) for values in quantities.values()],
            index=list(quantities),
            columns=["median", "lower", "upper"],
        )
        profile = _profile(adjusted, equilibrium, msy, 3 * float(np.median(s_msy)))
        analyses.append(RickerAnalysis(regime, points, profile, estimate.line(row)))
    return analyses


def _profile(alpha: Array, equilibrium: Array, msy: Array, end: float) -> pd.DataFrame:
    some = np.linspace(0, len(msy) - 1, _PROFILE_DRAWS).astype(int)
    escapements = np.linspace(0, end, _PROFILE_POINTS)
    yields = recruits(escapements[:, None], alpha[some], equilibrium[some]) - escapements[:, None]
    middle, lower, upper = np.quantile(yields, (0.5, *INTERVAL), axis=1)
    return pd.DataFrame(
        {"escapement": escapements, "expected_yield": middle, "lower": lower, "upper": upper}
        | {chance_column(share): (yields >= share * msy[some]).mean(1) for share in SHARES}
    )
