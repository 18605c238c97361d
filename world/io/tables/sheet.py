"""A table's headings and rows of data, with the notes made while reading them."""

from collections import Counter
from collections.abc import Iterable
from typing import Self

import attrs
import pandas as pd

from bristolbay.world.errors import quoted
from bristolbay.world.io.tables import numerals
from bristolbay.world.io.tables.cells import Cell, as_text
from bristolbay.world.io.tables.headings import Heading, may_be_place
from bristolbay.world.io.tables.names import filled_down, match_name, name_key, tidy_name, words
from bristolbay.world.io.tables.options import ROLES, TableOptions
from bristolbay.world.io.tables.remedies import Offers, TableError
from bristolbay.world.io.tables.table import InputTable, ReadingNote, StockKey, listed, spans

NO_NAME = "Stock"
_PARTS_OF_A_COUNT = {"bank", "hour", "time", "period", "shift", "gear", "sex"}
_YES = {"1", "y", "yes", "t", "true", "x", "use", "keep", "include"}


@attrs.define
class Sheet:
    """Columns are known by position. Those that no reader asks for are named in a note."""

    source: str
    name: str
    delimiter: str
    options: TableOptions
    headings: list[Heading]
    given_name: str = ""
    from_1904: bool = False
    rows: list[list[Cell]] = attrs.Factory(list)
    lines: list[int] = attrs.Factory(list)
    prose: list[str] = attrs.Factory(list)
    place_headings: tuple[str, ...] = ()
    _notes: list[ReadingNote] = attrs.Factory(list)
    _used: set[int] = attrs.Factory(set)
    _named_by_file: bool = False

    def note(self, text: str, detail: str = "", stock: StockKey = ()) -> None:
        """Tell the user of something left out, assumed or converted, in one stock or in all."""
        detail = " ".join(filter(None, [*stock, detail]))
        self._notes.append(ReadingNote(self.source, text, detail, frozenset({stock} - {()})))

    def at(self, lines: Iterable[int]) -> str:
        """``line 3`` of a text file, or ``rows 3-5`` of a workbook."""
        lines = set(lines)
        return f"{'line' if self.delimiter else 'row'}{'s' * (len(lines) > 1)} {spans(lines)}"

    def at_rows(self, rows: Iterable[int]) -> str:
        """The same, for rows of data by their positions."""
        return self.at(self.lines[row] for row in rows)

    def error(
        self,
        cause: str,
        row: int | None = None,
        column: int | None = None,
        offers: Offers | None = None,
    ) -> TableError:
        """An error that names the file, and the place of a row of data and a column."""
        place = [self.source]
        if row is not None:
            place.append(self.at_rows([row]))
        if column is not None:
            place.append(f"column {self.label(column)}")
        return TableError(f"{', '.join(place)}: {cause}", offers, in_line=row is not None)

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
                columns = [column for column in columns if self.headings[column].rank == best]
                return self.only(role if role in ROLES else roles[0], columns)
        return None

    def only(self, role: str, columns: list[int]) -> int:
        """The one column among these. If there are several, the user must choose."""
        if len(columns) > 1:
            cause = f"the columns {listed(map(self.label, columns))} could each be the {role}"
            offers = {"or say which is right, with": self.naming(role, columns)}
            raise self.error(f"{cause}; keep one", offers=offers)
        return columns[0]

    def naming(self, role: str, columns: Iterable[int]) -> list[str]:
        """The options that give a role to each of these columns, those for sockeye first."""
        headings, options = [self.headings[column] for column in columns], []
        for heading in sorted(headings, key=lambda h: "sock" not in h.text.lower()):
            its = [h for h in self.headings if h.measure == "recruits" and h.name == heading.name]
            also = f",recruits:{its[0].text}" if its and role == "escapement" else ""
            options.append(f"columns={role}:{heading.text}{also}")
        return list(dict.fromkeys(options))

    def spare(self, role: str, *roles: str) -> list[int]:
        """The unused columns of numbers that could hold a role: unknown ones, or of ``roles``."""
        return [
            column
            for column, heading in enumerate(self.headings)
            if heading.role in ("", *roles)
            and heading.measure in ("", role)
            and column not in self._used
            and any(numerals.is_number(row[column]) for row in self.rows)
        ]

    def lacks(self, role: str, as_role: str = "") -> TableError:
        """The error for a column that is not there, with the options that could name it."""
        found = listed(quoted(heading.text) for heading in self.headings if heading.text)
        several_stocks = sum(heading.measure == "recruits" for heading in self.headings) > 1
        spare = self.spare(role, "species", *(() if several_stocks else ("count", role)))
        what = "goal" if role == "target" else role
        offers = {"say which it is, with": self.naming(as_role or role, spare)}
        return self.error(f"has no column for the {what}; its headings are {found}", offers=offers)

    def ask_if_any_is(self, role: str, columns: list[int]) -> None:
        """Stop if a quantity that a table may do without could be in one of these columns."""
        if columns:
            none = ",".join(f"ignore:{self.headings[column].text}" for column in columns)
            labels = listed(map(self.label, columns))
            offers = {"if so, add": self.naming(role, columns), "if not, add": [f"columns={none}"]}
            raise self.error(f"has no {role} column, unless it is {labels}", offers=offers)

    def on_trial(self) -> Self:
        """A copy from which a column can be read without a note, and without counting as used."""
        return attrs.evolve(self, notes=[], used=set())

    def cells(self, column: int) -> list[Cell]:
        """The cells of a column, which then counts as used."""
        self._used.add(column)
        return [row[column] for row in self.rows]

    def texts(self, column: int) -> list[str]:
        """The same, as a spreadsheet shows them."""
        return [as_text(cell) for cell in self.cells(column)]

    def keep(self, rows: list[int]) -> None:
        """Drop all the rows of data but these."""
        self.rows = [self.rows[row] for row in rows]
        self.lines = [self.lines[row] for row in rows]

    def split_ranges(self, column: int) -> tuple[int, int]:
        """Move the ends of a column's ranges to two new columns with the same heading."""
        for row in self.rows:
            ends = numerals.ends(row[column])
            row.extend(ends or ("", ""))
            if ends:
                row[column] = ""
        self.headings += [self.headings[column]] * 2
        return len(self.headings) - 2, len(self.headings) - 1

    def years(self) -> list[int]:
        """The year of each row."""
        column = self.find("year") or 0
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
        cells = self.texts(column)
        if unknown := {cell for cell in set(cells) if cell[1:] and numerals.is_missing(cell)}:
            raise self.error("the name is missing", min(map(cells.index, unknown)), column)
        spellings: dict[str, str] = {}
        tidy = {c: spellings.setdefault(name_key(c), tidy_name(c)) for c in dict.fromkeys(cells)}
        names = [tidy[cell] for cell in cells]
        if "" in names:
            given = [name for name in names if name]
            if not names[0] or len(given) > len(set(given)):
                raise self.error("the name is missing", names.index(""), column)
            self.note(f"blanks in the column {self.label(column)} take the name above them")
        return filled_down(names)

    def _only_name(self) -> str:
        """The name that the user gave, or else that of the file or sheet."""
        self._named_by_file = True
        if not self.given_name or match_name(self.given_name, [self.name]):
            return self.name or NO_NAME
        if self.name:
            self.note(f"has no stock column, so it is taken as {self.given_name}, not {self.name}")
        return self.given_name

    def named_columns(self, measure: str) -> dict[int, str]:
        """The columns that are headed by a place, and the name of each.

        There are none if most of the unknown headings are plainly something else.
        """
        unknown = {c: self.headings[c] for c in self.having("")}
        named = {c: h for c, h in unknown.items() if h.name and h.measure in ("", measure)}
        daily = {heading.name for heading in named.values() if heading.counts != "cumulative"}
        places: dict[str, int] = {}
        others = 0
        for column, heading in named.items():
            if heading.counts == "cumulative" and heading.name in daily:
                continue
            given = {row[column] for row in self.rows if not numerals.is_missing(row[column])}
            if given and not any(numerals.is_number(c) or numerals.ends(c) for c in given):
                continue  # A column of remarks.
            if not may_be_place(heading):
                others += 1
            elif (first := places.setdefault(name_key(heading.name), column)) != column:
                both = f"the columns {self.label(first)} and {self.label(column)}"
                offers = {"leave one out, with": self.naming("ignore", [column, first])}
                raise self.error(f"{both} name the same place", offers=offers)
        return {c: named[c].name for c in places.values() if len(places) >= others}

    def require_places(self, measure: str) -> dict[int, str]:
        """The same, for a table that has no other way to give the measure."""
        places = self.named_columns(measure)
        if not places or self.having("stock"):
            raise self.lacks(measure)
        return places

    def sums_places(self, column: int, measure: str) -> bool:
        """Whether a column such as ``Total run`` only stands beside a column for each place."""
        heading = self.headings[column]
        is_sum = heading.counts == "cumulative" or "total" in words(heading.text)
        is_sum = is_sum and not heading.told
        return is_sum and not self.having("stock") and len(self.named_columns(measure)) > 1

    def without_repeats(self, frame: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
        """One row for each key, in order. The frame's index holds the rows of this sheet."""
        is_repeated = frame.duplicated(keys, keep=False)
        if not is_repeated.any():
            return frame.sort_values(keys)
        repeated = frame[is_repeated]
        key = repeated[keys].iloc[0]
        what = " ".join(str(part).removesuffix(" 00:00:00") for part in key if part != "")
        rows = repeated.index[(repeated[keys] == key).all(axis=1)]
        label = self._tells_apart(repeated, keys)
        if self.options.repeats is None:
            cause = "keep one row" if label is None else f"its rows differ in {self.label(label)}"
            message = f"{self.source}, {self.at_rows(rows)}: {quoted(what)} is repeated; {cause}"
            raise TableError(message, self._for_repeats(frame, keys, label))
        where = self.at_rows(repeated.index)
        differ = "" if label is None else f", though they differ in {self.label(label)}"
        self.note(f"took the {self.options.repeats} of the repeated rows at {where}{differ}")
        if self.options.repeats == "sum":
            values = frame.columns.difference(keys)
            groups = [frame[key].to_numpy() for key in keys]
            sums = frame[values].groupby(groups).transform("sum")
            unknown = frame[values].isna().groupby(groups).transform("any")
            frame = frame.assign(**{name: sums[name].mask(unknown[name]) for name in values})
        is_last = self.options.repeats == "last"
        return frame.drop_duplicates(keys, keep="last" if is_last else "first").sort_values(keys)

    def _tells_apart(self, repeated: pd.DataFrame, keys: list[str]) -> int | None:
        """The unused column of labels, not amounts, that best separates the repeated rows."""
        left = {}
        for column, heading in enumerate(self.headings):
            cells = [as_text(self.rows[row][column]) for row in repeated.index]
            all_kinds = {row[column] for row in self.rows}
            is_number = any(map(numerals.is_number, all_kinds))
            is_label = not is_number or len(all_kinds) <= len(self.rows) / 2
            if column not in self._used and heading.text and is_label and all(cells):
                still = repeated[keys].assign(label=cells).duplicated().sum()
                if still < repeated.duplicated(keys).sum():
                    left[column] = (still, is_number, len(all_kinds))
        return min(left, key=left.__getitem__, default=None)

    def _for_repeats(self, frame: pd.DataFrame, keys: list[str], label: int | None) -> Offers:
        """The remedies for repeated rows. A sum is offered only where they cannot be two stocks."""
        if label is None:
            return {"or add": ["repeats=first", "repeats=last"]}
        if _PARTS_OF_A_COUNT & {*words(self.headings[label].text)}:
            return {"to add them up, add": ["repeats=sum"]}
        may_be_stock = frame[keys[0]].nunique() == 1 and self.headings[label].role != "flag"
        return {
            "if that is the stock, add": self.naming("stock", [label] if may_be_stock else []),
            "to use one kind, add": self.choosing(label),
        }

    def choosing(self, column: int) -> list[str]:
        """The options that keep one kind of row, the commonest first. A flag must say yes."""
        heading, held = self.headings[column], Counter(as_text(row[column]) for row in self.rows)
        kinds = [kind for kind, _ in held.most_common() if kind]
        usable = [kind for kind in kinds if heading.role == "flag" and kind.lower() in _YES]
        return [f"where={heading.text}:{kind}" for kind in usable or kinds]

    def table(self, frame: pd.DataFrame) -> InputTable:
        """The finished table."""
        others = sorted({*range(len(self.headings))} - self._used)
        unused = [self.label(c) for c in others if any(row[c] != "" for row in self.rows)]
        if unused:
            self.note(f"did not use the column{'s' * (len(unused) > 1)} {listed(unused)}")
        frame, notes = frame.reset_index(drop=True), tuple(self._notes)
        return InputTable(frame, notes, self.source, self._named_by_file, self.place_headings)
