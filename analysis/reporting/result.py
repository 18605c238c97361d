"""What every analysis returns: tables and a report that can be saved together."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path
from typing import ClassVar

import pandas as pd
from attrs import Factory, fields, frozen

from bristolbay.analysis.reporting.figures import Figure, as_figure, write_figure
from bristolbay.analysis.reporting.report import Picture, Report
from bristolbay.analysis.reporting.tables import csv_files, write_parquet
from bristolbay.scenarios.config.scenario import Scenario, stored_files
from bristolbay.world.errors import choose
from bristolbay.world.io.files import as_cell, keeping_inputs, results_folder, user_path

FIRST_FORMAT, FORMAT_WITH_ARRIVALS = 1, 2
"""Results take the lowest format that describes them, so that older releases can read them."""
RESULTS_FORMAT = FORMAT_WITH_ARRIVALS  # The newest that can be read.


class Result(ABC):
    """The outcome of a command. Its tables are attributes; ``save`` writes the command's files."""

    _inputs: tuple[Path, ...] = ()  # Files that ``save`` must not replace.

    @abstractmethod
    def _about(self) -> Mapping[str, object]:
        """The command and the settings that made this result, seed included, as JSON values."""

    @abstractmethod
    def _files(self) -> Mapping[str, pd.DataFrame | str]:
        """Tables (``.csv`` or ``.parquet``) and texts, by file name."""

    @abstractmethod
    def _report(self) -> Report:
        """The result for a reader."""

    def _streams(self) -> Mapping[str, Callable[[Path], None]]:
        """What writes each file that is too large to hold, by its name."""
        return {}

    @property
    def figures(self) -> list[Figure]:
        """The report's figures in order, drawn afresh. Each one's label is its caption."""
        return [as_figure(each.draw, each.caption) for each in _pictures(self._report())]

    def save(
        self, folder: str | Path, *, overwrite: bool = False, figures: str | None = None
    ) -> None:
        """Write the tables, ``report.html`` and ``about.json``: all of them or none.

        With ``figures``, "svg" or "pdf", each figure is also a file of its own.
        """
        figures = figures and choose("format of figures", figures, ("svg", "pdf"))
        with keeping_inputs(self._inputs), results_folder(user_path(folder), overwrite) as scratch:
            write_result(self, scratch, figures)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._report().title}>"


@frozen(eq=False, repr=False, kw_only=True)
class Analysis(Result):
    """A result whose fields are its tables. Each is saved as a CSV file, unless it is empty."""

    _NOT_SAVED: ClassVar[tuple[str, ...]] = ()
    _settings: Mapping[str, object]
    _make_report: Callable[[], Report]
    _scenario: Scenario | None = None  # It is saved whole.
    _other_files: Mapping[str, pd.DataFrame | str] = Factory(dict)

    def _about(self) -> Mapping[str, object]:
        return self._settings

    def _files(self) -> Mapping[str, pd.DataFrame | str]:
        names = [each.name for each in fields(type(self)) if each.type is pd.DataFrame]
        tables = csv_files(self, [name for name in names if name not in self._NOT_SAVED])
        scenario = stored_files(self._scenario) if self._scenario else {}
        return {**tables, **scenario, **self._other_files}

    def _report(self) -> Report:
        return self._make_report()


def write_result(result: Result, folder: Path, figures: str | None = None) -> Report:
    """Write a result's files into a scratch folder, and return its report."""
    about = {**result._about(), "bristolbay": version("bristolbay")}
    with ThreadPoolExecutor(1) as beside:  # Parquet is written while the figures are drawn.
        writing = beside.submit(_write_files, result._files(), folder)
        report = result._report()
        label = json.dumps({"format": FIRST_FORMAT, **about}, indent=2) + "\n"
        _write_files({"about.json": label, "report.html": report.html(about)}, folder)
        writing.result()
    for number, picture in enumerate(_pictures(report) if figures else (), start=1):
        write_figure(picture.draw, folder / f"figure-{number}.{figures}")
    for name, write in result._streams().items():
        write(folder / name)
    return report


def _pictures(report: Report) -> list[Picture]:
    return [part for part in report.parts if isinstance(part, Picture)]


def _write_files(files: Mapping[str, pd.DataFrame | str], folder: Path) -> None:
    for name, content in files.items():
        if isinstance(content, str):
            (folder / name).write_text(content, encoding="utf-8", errors="replace")
        elif name.endswith(".parquet"):
            kinds = content.head(1000).nunique()
            write_parquet(folder / name, [content], repetitive=list(kinds.index[kinds < 500]))
        else:
            text = _for_spreadsheets(content).to_csv(index=False, lineterminator="\n")
            encoding = "utf-8" if text.isascii() else "utf-8-sig"  # Or Excel garbles the accents.
            (folder / name).write_text(text, encoding=encoding, errors="replace")


def _for_spreadsheets(frame: pd.DataFrame) -> pd.DataFrame:
    safe = frame.copy()
    for name in frame.select_dtypes(exclude=["number", "bool", "datetime"]).columns:
        safe[name] = frame[name].astype(object).map(as_cell)
    return safe.rename(columns=as_cell)
