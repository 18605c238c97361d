"""Every report opens with its findings and a picture."""

import re
from html import unescape
from pathlib import Path

import pandas as pd
import pytest

from bristolbay.analysis.laboratory.findings import findings
from bristolbay.analysis.reporting.report import Report

FEW = "--replicates 20 --workers 1"
COMMANDS = [
    "season two-rivers",
    "study two-rivers --replicates 4 --years 10 --workers 1",
    f"compare two-rivers --rule bayesian {FEW}",
    f"sweep two-rivers --vary noise.count_daily=0,0.4 {FEW}",
    f"tune two-rivers --vary rule.delay=0:4 --evaluations 6 {FEW}",
    "capacity two-rivers --added 0 --added 0.3 --replicates 4 --years 5 --workers 1",
]


def opening(page):
    """The findings, and whether a picture follows them before any table or heading."""
    top = re.split("<table|<h2", page.partition("</h1>")[2])[0]
    return [unescape(s) for s in re.findall('<p class="finding">(.*?)</p>', top)], "<img" in top


@pytest.mark.parametrize("line", COMMANDS, ids=lambda line: line.split()[0])
def test_a_report_opens_with_findings_and_a_picture(cli, monkeypatch, line):
    monkeypatch.setattr("bristolbay.analysis.reporting.report.as_data_url", lambda draw: "")
    assert cli(*line.split(), "--out", "out").code == 0
    said, pictured = opening(Path("out/report.html").read_text("utf-8"))
    assert pictured and 1 <= len(said) <= 6 and not re.search(r"\bnan\b", " ".join(said))


def test_the_opening_is_taken_out_of_the_body_and_leaves_no_empty_section():
    report = Report("Title")
    report.figure(print, "first")
    report.heading("Emptied")
    report.figure(print, "chosen", opening=True)
    report.heading("Kept")
    report.text("body")
    report.finding("found")
    names = [[getattr(p, "text", None) or p.caption for p in parts] for parts in report.page()]
    assert names == [["found", "chosen"], ["first", "Kept", "body"]]


def test_a_difference_within_its_error_is_not_a_finding():
    rows = [
        ("a", "catch", 1e6, 0, 0),
        ("b", "catch", 1.1e6, 1e5, 9e4),
        ("a", "miss", 0.3, 0, 0),
        ("b", "miss", 0.1, -0.2, 0.01),
    ]
    table = pd.DataFrame(rows, columns=["rule", "indicator", "value", "change", "change_error"])
    first, nearest, catch = findings(table, ["rule"])
    assert first == "With a, the mean catch is 1.00M fish."
    assert "b comes nearest to the goals: its mean miss is 0.10, against 0.30" in nearest
    assert catch == "Nothing else that was tried clearly catches more."
