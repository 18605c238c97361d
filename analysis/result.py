"""What every analysis returns: tables and a report that can be saved together."""

import json
from abc import ABC, abstractmethod
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path

import pandas as pd

from bristolbay.analysis.report import Report
from bristolbay.world.files import results_folder

RESULTS_FORMAT = 1


class Result(ABC):
    """The outcome of a command. Its tables are attributes; ``save`` writes the command's files."""

    @abstractmethod
    def _about(self) -> Mapping[str, object]:
        """The command and the settings that made this result, seed included, as JSON values."""

    @abstractmethod
    def _files(self) -> Mapping[str, pd.DataFrame | str]:
        """Tables (``.csv`` or ``.parquet``) and texts, by file name."""

    @abstractmethod
    def _report(self) -> Report:
        """The result for a reader."""

    def save(self, folder: str | Path, *, overwrite: bool = False) -> None:
        """Write the tables, ``report.html`` and ``about.json``: all of them or none."""
        with results_folder(Path(folder), overwrite) as scratch:
            write_result(self, scratch)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._report().title}>"


def write_result(result: Result, folder: Path) -> Report:
    """Write a result's files into a scratch folder, and return its report."""
    about = {**result._about(), "bristolbay": version("bristolbay")}
    report = result._report()
    files = {
        **result._files(),
        "about.json": json.dumps({"format": RESULTS_FORMAT, **about}, indent=2) + "\n",
        "report.html": report.html(about),
    }
    for name, content in files.items():
        if isinstance(content, str):
            (folder / name).write_text(content, encoding="utf-8")
        elif name.endswith(".parquet"):
            content.to_parquet(folder / name, index=False)
        else:
            _for_spreadsheets(content).to_csv(folder / name, index=False, encoding="utf-8")
    return report


def _for_spreadsheets(frame: pd.DataFrame) -> pd.DataFrame:
    """Mark as text whatever a spreadsheet would run as a formula."""

    def as_text(value: object) -> object:
        formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{value}" if formula else value

    safe = frame.copy()
    for name in frame.select_dtypes(exclude=["number", "bool", "datetime"]).columns:
        safe[name] = frame[name].astype(object).map(as_text)
    return safe.rename(columns=as_text)
