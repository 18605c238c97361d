"""A table's headings and rows of data, with the notes made while reading them."""

from collections.abc import Iterable

import attrs
import pandas as pd

from bristolbay.world.errors import InputError
from bristolbay.world.io.tables import numerals
from bristolbay.world.io.tables.cells import Cell, as_text
from bristolbay.world.io.tables.headings import Heading
from bristolbay.world.io.tables.names import match_name, name_key, tidy_name, words
from bristolbay.world.io.tables.options import TableOptions
from bristolbay.world.io.tables.table import InputTable, listed, quoted, spans

NO_NAME = "Stock"


@attrs.define
class Sheet:
    """Columns are known by position. Those that no reader asks for are named in a note."""

    source: str
    name: str
    delimiter: str
    options: TableOptions
    headings: list[Heading]
    given_name: str = ""
    rows: list[list[Cell]] = attrs.Factory(list)
    lines: list[int] = attrs.Factory(list)
    prose: list[str] = attrs.Factory(list)
    _notes: list[str] = attrs.Factory(list)
    _used: set[int] = attrs.Factory(set)

    def note(self, text: str) -> None:
        """Tell the user of something left out, assumed or converted."""
        self._notes.append(f"{self.source}: {text}")

    def at(self, lines: Iterable[int]) -> str:
        """``line 3`` of a text file, or ``rows 3-5`` of a workbook."""
        lines = set(lines)
        return f"{'line' if self.delimiter else 'row'}{'s' * (len(lines) > 1)} {spans(lines)}"

    def error(self, cause: str, row: int | None = None, column: int | None = None) -> InputError:
        """An error that names the file, and the place of a row of data and a column."""
        place = [self.source]
        if row is not None:
            place.append(self.at([self.lines[row]]))
        if column is not None:
            place.append(f"column {self.label(column)}")
        return InputError(f"{', '.join(place)}: {cause}")

    def label(self, column: int) -> str:
        """A column's heading, or its number if it has none."""
        return quoted(self.headings[column].text) if self.headings[column].text else f"{column + 1}"

    def having(self, role: str) -> list[int]:
        """All the columns with a role."""
        return [column for column, heading in enumerate(self.headings) if heading.role == role]

    def find(self, *roles: str) -> int | None:
        """The best column for the first of these roles that any column has."""
        for role in roles:
            if columns := self.having(role):
                best = min(self.headings[column].rank for column in columns)
                first, *others = (c for c in columns if self.headings[c].rank == best)
                if others:
                    raise self.error(
                        f"the columns {self.label(first)} and {self.label(others[0])} could both "
                        f"be the {role}; rename or remove one"
                    )
                return first
        return None

    def lacks(self, what: str) -> InputError:
        """The error for a column that is not there."""
        found = listed(quoted(heading.text) for heading in self.headings if heading.text)
        return self.error(f"has no column for {what}; its headings are {found}")

    def cells(self, column: int) -> list[Cell]:
        """The cells of a column, which then counts as used."""
        self._used.add(column)
        return [row[column] for row in self.rows]

    def split_ranges(self, column: int) -> tuple[int, int]:
        """Move the ends of a column's ranges to two new columns with the same heading."""
        for row in self.rows:
            ends = numerals.ends(row[column])
            row.extend(ends or ("", ""))
            if ends:
                row[column] = ""
        self.headings += [self.headings[column]] * 2
        return len(self.headings) - 2, len(self.headings) - 1

    def years(self, column: int) -> list[int]:
        """A column of years."""
        cells = self.cells(column)
        years = {cell: numerals.year(cell) or 0 for cell in set(cells)}
        for row, cell in enumerate(cells):
            if cell == "":
                raise self.error("the year is missing; label a totals row 'Total'", row, column)
            if not years[cell]:
                raise self.error(f"{quoted(as_text(cell))} is not a four-digit year", row, column)
        return [years[cell] for cell in cells]

    def names(self, column: int | None) -> list[str]:
        """A column of names, each in one spelling. Without a column, all rows have one name."""
        if column is None:
            return [self._only_name()] * len(self.rows)
        cells = [as_text(cell) for cell in self.cells(column)]
        if unknown := {cell for cell in set(cells) if cell[1:] and numerals.is_missing(cell)}:
            raise self.error("the name is missing", min(map(cells.index, unknown)), column)
        spellings: dict[str, str] = {}
        tidy = {
            cell: spellings.setdefault(name_key(cell), tidy_name(cell))
            for cell in dict.fromkeys(cells)
        }
        names = [tidy[cell] for cell in cells]
        if "" in names:
            given = [name for name in names if name]
            if not names[0] or len(given) > len(set(given)):
                raise self.error("the name is missing", names.index(""), column)
            self.note(f"blanks in the column {self.label(column)} take the name above them")
            for row in range(1, len(names)):
                names[row] = names[row] or names[row - 1]
        return names

    def _only_name(self) -> str:
        """The name that the user gave, or else that of the file or sheet."""
        if not self.given_name or match_name(self.given_name, [self.name]):
            return self.name or NO_NAME
        if self.name:
            self.note(f"has no stock column, so it is taken as {self.given_name}, not {self.name}")
        return self.given_name

    def named_columns(self, measure: str) -> dict[int, str]:
        """The columns that are headed by a place, and the name of each."""
        columns = [
            column
            for column in self.having("")
            if self.headings[column].measure in ("", measure) and self.headings[column].name
        ]
        daily = {self.headings[c].name for c in columns if self.headings[c].counts != "cumulative"}
        places: dict[str, int] = {}
        for column in columns:
            heading = self.headings[column]
            if heading.counts == "cumulative" and heading.name in daily:
                continue
            given = {row[column] for row in self.rows if not numerals.is_missing(row[column])}
            if given and not any(numerals.is_number(c) or numerals.ends(c) for c in given):
                continue  # A column of remarks.
            first = places.setdefault(name_key(heading.name), column)
            if first != column:
                raise self.error(
                    f"the columns {self.label(first)} and {self.label(column)} name the same "
                    "place; rename or remove one"
                )
        return {column: self.headings[column].name for column in places.values()}

    def sums_places(self, column: int, measure: str) -> bool:
        """Whether a column such as ``Total run`` only stands beside a column for each place."""
        heading = self.headings[column]
        is_sum = heading.counts == "cumulative" or "total" in words(heading.text)
        return is_sum and not self.having("stock") and len(self.named_columns(measure)) > 1

    def without_repeats(self, frame: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
        """One row for each key, in order. The frame's index holds the rows of this sheet."""
        repeated = frame[frame.duplicated(keys, keep=False)]
        if repeated.empty:
            return frame.sort_values(keys)
        key = repeated[keys].iloc[0]
        what = " ".join(str(part).removesuffix(" 00:00:00") for part in key if part != "")
        rows = repeated.index[(repeated[keys] == key).all(axis=1)]
        where = self.at(self.lines[row] for row in rows)
        if self.options.repeats is None:
            raise InputError(
                f"{self.source}, {where}: {quoted(what)} is repeated; keep one row, or add "
                "--read repeats=first, repeats=last or repeats=sum"
            )
        where = self.at(self.lines[row] for row in repeated.index)
        self.note(f"took the {self.options.repeats} of the repeated rows at {where}")
        if self.options.repeats == "sum":
            values = frame.columns.difference(keys)
            groups = [frame[key].to_numpy() for key in keys]
            sums = frame[values].groupby(groups).transform("sum")
            unknown = frame[values].isna().groupby(groups).transform("any")
            frame = frame.assign(**{name: sums[name].mask(unknown[name]) for name in values})
        if self.options.repeats == "last":
            return frame.drop_duplicates(keys, keep="last").sort_values(keys)
        return frame.drop_duplicates(keys).sort_values(keys)

    def table(self, frame: pd.DataFrame) -> InputTable:
        """The finished table."""
        unused = [
            self.label(column)
            for column in range(len(self.headings))
            if column not in self._used and any(row[column] != "" for row in self.rows)
        ]
        if unused:
            self.note(f"did not use the column{'s' * (len(unused) > 1)} {listed(unused)}")
        return InputTable(
            frame.reset_index(drop=True), tuple(dict.fromkeys(self._notes)), self.source
        )
