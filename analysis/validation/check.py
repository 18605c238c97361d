"""Published figures and findings, each beside ours."""

from attrs import define, field

from bristolbay.analysis.reporting.report import Report

COLUMNS = ["source", "claim", "published", "ours", "reproduced"]


@define
class CheckedReport(Report):
    """A report that also collects checks, as rows of ``COLUMNS``."""

    checks: list[tuple[str, str, str, str, bool]] = field(factory=list)

    def check(self, source: str, claim: str, published: str, ours: str, reproduced: object) -> None:
        """``reproduced`` is computed from our result, with the tolerance that ``claim`` states."""
        self.checks.append((source, claim, published, ours, bool(reproduced)))

    def check_within(
        self, source: str, claim: str, ours: float, least: float, most: float, style: str
    ) -> None:
        """Check a figure against limits, which end the claim. ``style`` formats all three."""
        wanted = f"{least:{style}} to {most:{style}}" if least else f"at most {most:{style}}"
        self.check(source, f"{claim} {wanted}", "", f"{ours:{style}}", least <= ours <= most)
