"""Daily counts: escapement by river, catch by district, and a test fishery's index."""

import datetime as dt
from collections.abc import Callable
from pathlib import Path
from typing import Literal

import attrs
import numpy as np
import pandas as pd

from bristolbay.world.arrays import Array
from bristolbay.world.errors import InputError, quoted
from bristolbay.world.io.files import user_path
from bristolbay.world.io.tables import numerals
from bristolbay.world.io.tables.amounts import doubt_units, read_amounts
from bristolbay.world.io.tables.cells import EXTENSIONS, as_text
from bristolbay.world.io.tables.dates import read_dates
from bristolbay.world.io.tables.headings import read_heading
from bristolbay.world.io.tables.layout import DATE
from bristolbay.world.io.tables.names import SPECIES, species_name, words
from bristolbay.world.io.tables.options import TableOptions, to_paste
from bristolbay.world.io.tables.sheet import Sheet
from bristolbay.world.io.tables.sources import read_table
from bristolbay.world.io.tables.table import InputTable, NoRowsError, Source, listed
from bristolbay.world.io.tables.yearly import read_runs

Measure = Literal["escapement", "catch", "index"]

SMALL_FOR_A_DAY = 3_000
SHORT_RISE, LONG_RISE = 4, 15
OPTIONAL = {  # The words by which a file's name shows its kind.
    "hours": {"hours", "openings"},
    "permits": {"permits", "boats", "registrations"},
    "forecasts": {"forecast", "forecasts", "preseason"},
    "goals": {"goal", "goals"},
    "in-river": {"inriver"},
}


@attrs.frozen
class Counts:
    """The tables in a folder of counts."""

    escapement: InputTable
    catch: InputTable | None = None
    runs: InputTable | None = None
    index: InputTable | None = None

    @property
    def notes(self) -> tuple[str, ...]:
        """The notes of all the tables."""
        tables = (self.escapement, self.catch, self.runs, self.index)
        return tuple(note for table in tables if table for note in table.notes)


def read_daily(source: Source, measure: Measure, options: TableOptions | None = None) -> InputTable:
    """Date, place and count, each place's days in order. An index has no place.

    A count that the file gives as missing is NaN. A day that it does not list has no row.
    """
    return read_table(source, options, DATE, lambda sheet: _daily(sheet, measure))


def _daily(sheet: Sheet, measure: Measure) -> InputTable:
    _require_one_species(sheet)
    frame = _rows(sheet, measure)
    if sheet.options.until:
        frame = frame[frame["date"] <= pd.Timestamp(sheet.options.until)]
    running = frame["place"][frame["kind"] == "cumulative"].unique()
    frame = sheet.without_repeats(frame.drop(columns="kind"), ["place", "date"])
    frame = _as_daily(sheet, frame, frame["place"].isin(running).to_numpy())
    if frame["count"].isna().all():
        raise sheet.error("holds no counts")
    if len(down := frame[frame["count"] < 0]):
        sheet.note(
            f"read the negative counts at {sheet.at_rows(down.index)} as "
            "fish that went back downstream; if they mark missing counts, add "
            + to_paste("missing=" + ",".join(map(as_text, down["count"].unique()[:5])))
        )
    if measure == "index":
        if frame["place"].nunique() > 1:
            places = listed(map(quoted, frame["place"].unique()))
            raise sheet.error(f"an index is one number a day, but there is one for {places}")
        return sheet.table(frame[["date", "count"]])
    doubt_units(sheet, "daily count", frame["count"], SMALL_FOR_A_DAY)
    steps = frame["date"].groupby(_seasons(frame)).diff().dt.days
    if (absent := int((steps - 1).sum())) and not sheet.options.until:  # A forecast names its gaps.
        sheet.note(
            f"days with no row in a season are taken as days without fish ({absent:,} in all)"
        )
    return sheet.table(frame[["date", "place", "count"]])


def read_counts(folder: str | Path, options: TableOptions | None = None) -> Counts:
    """The daily escapement in a folder, with any catch, runs and index; or in one file."""
    path = user_path(folder)
    found = {"escapement": path} if path.is_file() else _files_by_kind(path)
    if "escapement" not in found:
        raise InputError(f"{folder}: has no file of daily escapement, such as daily_escapement.csv")
    options = options or TableOptions()
    until = options.until  # A year's runs are known only after it.
    of_runs = attrs.evolve(options, until=until and dt.date(until.year - 1, 12, 31))
    return Counts(
        read_daily(found["escapement"], "escapement", options),
        if_any(found.get("catch"), lambda path, how: read_daily(path, "catch", how), options),
        if_any(found.get("run"), read_runs, of_runs),
        if_any(found.get("index"), lambda path, how: read_daily(path, "index", how), options),
    )


def if_any(
    path: Path | None, read: Callable[[Path, TableOptions], InputTable], options: TableOptions
) -> InputTable | None:
    """A table that need not be there. One with no rows up to ``until`` is not there yet."""
    try:
        return read(path, options) if path else None
    except NoRowsError:
        if options.until is None:
            raise
        return None


def optional_file(folder: str | Path, kind: str) -> Path | None:
    """The folder's file of one of the ``OPTIONAL`` kinds, if it has one."""
    files = [path for path in _tables_in(user_path(folder)) if _is_named(path.stem, kind)]
    only_that = [path for path in files if not _kind(path.stem)]
    return _the_one(folder, kind, only_that or files) if files else None


def _is_named(stem: str, kind: str) -> bool:
    return bool(OPTIONAL[kind] & {*words(" ".join(words(stem)).replace("in river", "inriver"))})


def _tables_in(folder: Path) -> list[Path]:
    try:
        paths = sorted(folder.iterdir())
    except FileNotFoundError:
        raise InputError(f"{folder}: no such folder or file") from None
    except NotADirectoryError:
        return []  # A lone file of counts has no other tables.
    except OSError as error:
        raise InputError(f"{folder}: cannot be read ({error.strerror})") from None
    hidden = (".", "~$")
    return [p for p in paths if p.suffix.lower() in EXTENSIONS and not p.name.startswith(hidden)]


def _files_by_kind(folder: Path) -> dict[str, Path]:
    kinds: dict[str, list[Path]] = {}
    for path in _tables_in(folder):
        kinds.setdefault(_kind(path.stem), []).append(path)
    weirs = [path for path in kinds.pop("", []) if {"weir", "weirs", "sonar"} & {*words(path.stem)}]
    if weirs:
        kinds.setdefault("escapement", weirs)
    return {kind: _the_one(folder, kind, files) for kind, files in kinds.items()}


def _the_one(folder: str | Path, kind: str, files: list[Path]) -> Path:
    files = [file for file in files if file.suffix.lower() != ".xls"] or files
    files = [file for file in files if "daily" in file.stem.lower()] or files
    if len(files) > 1:
        names = listed(quoted(file.name) for file in files)
        raise InputError(f"{folder}: {names} could each be the {kind} file; keep one there")
    return files[0]


def _kind(stem: str) -> str:
    said = words(stem)
    roles = {read_heading(word).role for word in [stem, *said] if len(word) > 1}
    if "target" in roles or {"brood", "broods", "readme", "timing"} & {*said}:
        return ""
    is_estimate = _is_named(stem, "forecasts") or _is_named(stem, "in-river")
    if is_estimate and not {"escapement", "catch"} & roles and not {"tower", "towers"} & {*said}:
        return ""
    if {"test", "offshore"} & {*said} and not {"escapement", "run"} & roles:
        return "index"
    if "tower" in said or "towers" in said:
        return "escapement"
    return next((kind for kind in ("index", "escapement", "catch", "run") if kind in roles), "")


def _require_one_species(sheet: Sheet) -> None:
    if (column := sheet.find("species")) is not None:
        species = sorted({species_name(text) for text in {*sheet.texts(column)}} - {""})
        if len(species) > 1:
            heading = sheet.headings[column].text
            species.sort(key=lambda name: name != "sockeye")
            offers = {"keep one species, with": [f"where={heading}:{name}" for name in species]}
            raise sheet.error(f"holds {listed(species)}", column=column, offers=offers)


def _rows(sheet: Sheet, measure: Measure) -> pd.DataFrame:
    """Date, place, count and its kind (daily or cumulative) if that is stated."""
    districts = [c for c in sheet.having("stock") if "district" in words(sheet.headings[c].text)]
    place = districts[0] if districts and measure == "catch" else sheet.find("stock")
    single = _count_column(sheet, measure)
    named = sheet.named_columns(measure) if single is None else {}
    years = {column: year for column in named if (year := numerals.year(named[column]))}
    species = [c for c, h in enumerate(sheet.headings) if species_name(h.text) in SPECIES.values()]
    if single is not None:
        columns = [single]
        if place is None and (len(species) > 1 or not sheet.name):
            place = sheet.find("stock", "project")
        filled = [c for c in species if not all(numerals.is_missing(row[c]) for row in sheet.rows)]
        if filled and single in species and single not in filled:
            offers = {"name another, with": sheet.naming("count", filled)}
            raise sheet.error("holds no counts", column=single, offers=offers)
    elif years or (named and (place is None or measure == "index")):
        columns = [*(years or named)]
        sheet.place_headings = tuple(sheet.headings[c].text for c in named if not years)
    else:
        raise sheet.lacks(measure, "index" if measure == "index" else "count")
    places = sheet.names(place) if single is not None or years else None
    dates = None if years else read_dates(sheet)
    amounts = read_amounts(sheet, columns, fish=measure != "index", net=measure == "escapement")
    parts = []
    for column, counts in amounts.items():
        if years:
            dates = read_dates(sheet, years[column], empty=~(abs(counts) > 0))
        kind = sheet.headings[column].counts or sheet.options.counts
        part = {"date": dates, "place": places or named[column], "count": counts, "kind": kind}
        parts.append(pd.DataFrame(part))
    return pd.concat(parts).dropna(subset="date")


def _count_column(sheet: Sheet, measure: Measure) -> int | None:
    """The one column of counts in a long table: the daily one, if there is also a running total."""
    columns = sheet.having(measure) + sheet.having("count")
    columns = [c for c in columns if sheet.headings[c].told] or columns
    columns = [c for c in columns if sheet.headings[c].counts != "cumulative"] or columns
    columns = [c for c in columns if sheet.headings[c].role == measure] or columns
    column = sheet.only(measure, columns) if columns else None
    return None if column is None or sheet.sums_places(column, measure) else column


def _seasons(frame: pd.DataFrame) -> Array:
    """A number for each place and season. A winter's run goes on over the new year."""
    year, month = frame["date"].dt.year.to_numpy(), frame["date"].dt.month.to_numpy()
    keys, idle = [year], set(range(1, 13)) - set(month)
    if idle and not idle & {12, 1}:
        known = frame["count"].groupby(frame["place"].to_numpy()).ffill().to_numpy()
        in_january = np.diff(month, prepend=0) == -11
        restarts = in_january & (np.diff(known, prepend=0) < 0)  # As a calendar year's total does.
        keys = [year - (month < min(idle)), restarts.cumsum()]
    return frame.groupby([frame["place"].to_numpy(), *keys]).ngroup().to_numpy()


def _as_daily(sheet: Sheet, frame: pd.DataFrame, cumulative: Array) -> pd.DataFrame:
    """Take differences of running totals, and refuse counts that look like undeclared ones."""
    seasons = _seasons(frame)
    by_season = frame["count"].groupby(seasons)
    before = by_season.ffill().groupby(seasons).shift()
    steps = frame["count"].to_numpy() - before.to_numpy()
    if sheet.options.counts is None and not any(h.counts == "daily" for h in sheet.headings):
        _refuse_running_totals(sheet, frame[~cumulative], steps[~cumulative], seasons[~cumulative])
    if not cumulative.any():
        return frame
    for row in frame.index[cumulative & (steps < 0)]:
        raise sheet.error(
            "the cumulative count falls; correct it, or put 'daily' in the heading of a column "
            "that is not cumulative",
            row,
        )
    sheet.note("took differences of the cumulative counts; the fish of a gap go to the day after")
    daily = (
        by_season.ffill().where(by_season.bfill().notna()).to_numpy() - before.fillna(0).to_numpy()
    )
    return frame.assign(count=np.where(cumulative, daily.round(6), frame["count"]))


def _refuse_running_totals(sheet: Sheet, frame: pd.DataFrame, steps: Array, seasons: Array) -> None:
    """Most seasons never fall, or one long season falls only as seldom as a count is revised."""
    rises, falls = np.bincount(seasons, steps > 0), np.bincount(seasons, steps < 0)
    distinguishing = 1 if any("cumulative" in line.lower() for line in sheet.prose) else SHORT_RISE
    steady = (falls == 0) & (rises >= distinguishing)
    long = (falls <= rises // LONG_RISE) & (rises >= LONG_RISE)
    if long.any() or steady.sum() > (rises + falls >= distinguishing).sum() / 2:
        first = int(np.argmax(seasons == np.argmax(long if long.any() else steady)))
        place, date = frame["place"].iloc[first], frame["date"].iloc[first]
        cause = f"the counts for {place} in {date.year} keep rising, like running totals"
        offers = {"add": ["counts=cumulative", "counts=daily"]}
        raise sheet.error(cause, frame.index[first], offers=offers)
