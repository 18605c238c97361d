"""Brood tables and escapement series: spawners, and the recruits that they produced."""

import re

import attrs
import numpy as np
import pandas as pd

from bristolbay.world.errors import InputError, quoted
from bristolbay.world.io.shipped import DATA
from bristolbay.world.io.tables import ages, numerals
from bristolbay.world.io.tables.amounts import doubt_strays, doubt_units, read_amounts
from bristolbay.world.io.tables.cells import MOST_ROWS, as_text
from bristolbay.world.io.tables.headings import read_heading
from bristolbay.world.io.tables.layout import YEAR
from bristolbay.world.io.tables.names import match_name, species_name, tidy_name, words
from bristolbay.world.io.tables.options import TableOptions
from bristolbay.world.io.tables.sheet import Sheet
from bristolbay.world.io.tables.sources import read_table
from bristolbay.world.io.tables.table import InputTable, Source, listed, rows_by_stock
from bristolbay.world.io.tables.yearly import (
    SMALL_FOR_A_YEAR,
    column_per_stock,
    note_years,
    stocks_and_years,
)

STOCK = ["stock", "species"]
BROOD = [*STOCK, "year"]
USUAL_SPECIES = "sockeye"
_LIKE_RECRUITS = re.compile(r"(?<![a-z])(?:recr|return|re[ct](?![a-z]))", re.I)


def read_broods(
    source: Source | None = None, options: TableOptions | None = None, name: str = ""
) -> InputTable:
    """Stock, species, year, escapement, recruits, and ``age_1.2`` and the like where given.

    Amounts are in fish, and NaN where unknown; so are the recruits of an incomplete brood. Every
    year from a stock's first to its last has a row. With no source, the built-in tables are read.
    ``name`` names the stock of a table whose cells do not, in place of its file.
    """
    if source is None:
        table = read_broods(DATA / "brood_tables.csv")
        return attrs.evolve(table, remarks=(), source="the built-in brood tables")
    return read_table(source, options, YEAR, _broods, tidy_name(name))


def _broods(sheet: Sheet) -> InputTable:
    stock, _, last = sheet.given_name.rpartition(" ")
    if stock and species_name(last) in {*_species(sheet), USUAL_SPECIES}:
        sheet.given_name = stock
    frame = _rows(sheet)
    by_age = sorted(str(name) for name in frame.columns if str(name).startswith("age_"))
    if by_age and _ages_are_of_runs(sheet, frame, by_age):
        frame = _broods_from_runs(sheet, frame, by_age)
    if by_age:
        frame = _with_recruits(sheet, frame, by_age)
    frame = frame.reindex(columns=[*BROOD, "escapement", "recruits", *by_age])
    _check(sheet, frame)
    frame = frame.drop(columns=[name for name in by_age if "." not in name])
    return sheet.table(_every_year(sheet, frame))


def select_stock(table: InputTable, name: str) -> pd.DataFrame:
    """The rows of one stock, named as in ``"elm river"`` or ``"Elm chinook"``."""
    pairs = rows_by_stock(table.frame)
    stocks = [stock for stock, _ in pairs]
    parts = name.replace("_", " ").split()
    for cut in range(len(parts), 0, -1):
        stock = match_name(" ".join(parts[:cut]), stocks)
        kinds = [species for its_stock, species in pairs if its_stock == stock]
        species = species_name(" ".join(parts[cut:]))
        if kinds and (not species or (kinds == [""] and species == USUAL_SPECIES)):
            species = kinds[0] if len(kinds) == 1 else USUAL_SPECIES
            if species not in kinds:
                choices = listed(repr(f"{stock} {kind}") for kind in kinds)
                raise InputError(f"{table.source}: name the species too: {choices}")
        if stock is not None and species in kinds:
            return table.frame.iloc[pairs[stock, species]].reset_index(drop=True)
    held = listed((stock_name(*pair) for pair in pairs), most=20)
    raise InputError(f"{table.source}: no rows for the stock {quoted(name)}, only for {held}")


def stock_name(stock: str, species: str) -> str:
    """A stock as reports name it: with its species, unless that is the usual one."""
    return stock if species in ("", USUAL_SPECIES) else f"{stock} {species}"


def _rows(sheet: Sheet) -> pd.DataFrame:
    """One row for each brood, with the amounts that the table itself gives."""
    columns = _age_columns(sheet)
    if columns and not sheet.having("escapement"):
        raise sheet.lacks("escapement")
    recruits = sheet.find("recruits", "total") if columns else sheet.find("recruits")
    if recruits is not None:
        columns["recruits"] = recruits
    elif not columns and (quantity := _quantity_column(sheet)) is not None:
        return _row_per_quantity(sheet, quantity)
    escapement = sheet.find("escapement") if columns else sheet.find("escapement", "count")
    if escapement is not None and (columns or not sheet.sums_places(escapement, "escapement")):
        amounts = read_amounts(sheet, [escapement, *columns.values()])
        frame = stocks_and_years(sheet).assign(
            escapement=amounts[escapement], **{name: amounts[c] for name, c in columns.items()}
        )
        if not columns:
            sheet.ask_if_any_is("recruits", _possible_recruits(sheet, frame["escapement"].median()))
    elif columns or any(heading.measure == "recruits" for heading in sheet.headings):
        raise sheet.lacks("escapement")
    else:
        frame = column_per_stock(sheet, "escapement")
    frame["species"] = np.array(_species(sheet))[frame.index]
    if recruits is not None and not sheet.having("age class") and sheet.having("catch"):
        sheet.note(
            f"took {sheet.label(recruits)} as the recruits of each brood; if it is the year's "
            "catch plus escapement, it is not"
        )
    age = sheet.find("age") if "recruits" in frame else None
    if age is not None and any(re.search(r"\d", as_text(row[age])) for row in sheet.rows):
        return _row_per_age(sheet, frame, age)
    return sheet.without_repeats(frame, BROOD)


def _possible_recruits(sheet: Sheet, spawners: float) -> list[int]:
    """The unused columns that are named like recruits, or hold amounts of their size."""
    columns = []
    for column in sheet.spare("recruits", "total", "count"):
        amounts = pd.Series([numerals.number(r[column], "point") for r in sheet.rows], dtype=float)
        is_named = _LIKE_RECRUITS.search(sheet.headings[column].text)
        if is_named or spawners / 10 < amounts.median() < spawners * 100:
            columns.append(column)
    return columns


def _note_ages(sheet: Sheet, undotted: dict[str, str]) -> None:
    if undotted:
        sheet.note("read the ages " + listed(f"{text!r} as {a}" for text, a in undotted.items()))


def _age_columns(sheet: Sheet) -> dict[str, int]:
    undotted = ages.undotted(h.text for h in sheet.headings if h.role in ("", "age class"))
    if len(undotted) > 1:
        _note_ages(sheet, undotted)
        for column, heading in enumerate(sheet.headings):
            if age := undotted.get(heading.text):
                sheet.headings[column] = attrs.evolve(heading, role="age class", name=age)
    columns: dict[str, int] = {}
    for column in sheet.having("age class"):
        heading = sheet.headings[column]
        if columns.setdefault(f"age_{heading.name}", column) != column:
            offers = {"leave one out, with": sheet.naming("ignore", [column])}
            raise sheet.error(f"age {heading.name} has two columns", column=column, offers=offers)
        if len(re.findall(r"\d\.\d", heading.text)) > 1:
            sheet.note(f"read {sheet.label(column)} as age {heading.name}")
    last = max([*columns.values(), *sheet.having("recruits"), *sheet.having("total")], default=0)
    for column, heading in enumerate(sheet.headings if columns else []):
        if column > last > max(columns.values()) and not heading.text:
            break  # What stands beyond the totals and an empty column is another table.
        if not heading.role and heading.text[0].isdigit():  # Spreadsheets turn 1.2 into a date.
            offers = {"if it holds no returns, add": sheet.naming("ignore", [column])}
            raise sheet.error("the heading is not an age such as 1.2", column=column, offers=offers)
    return columns


def _quantity_column(sheet: Sheet) -> int | None:
    """The column that says of each row whether its one amount is spawners or recruits."""
    if sheet.having("count") and not sheet.having("escapement"):
        for column in sheet.having(""):
            cells = {as_text(row[column]) for row in sheet.rows}
            if {"escapement", "recruits"} <= {read_heading(cell).role for cell in cells}:
                return column
    return None


def _row_per_quantity(sheet: Sheet, column: int) -> pd.DataFrame:
    cells, value = sheet.texts(column), sheet.find("count") or 0
    frame = stocks_and_years(sheet).assign(
        species=_species(sheet),
        quantity=[read_heading(cell).role for cell in cells],
        amount=read_amounts(sheet, [value])[value],
    )
    used = frame["quantity"].isin(["escapement", "recruits"])
    if others := sorted({cells[row] for row in frame.index[~used]}):
        sheet.note(f"did not use the rows of {listed(map(quoted, others))}")
    frame = sheet.without_repeats(frame[used], [*BROOD, "quantity"])
    wide = frame.pivot(index=BROOD, columns="quantity", values="amount")
    return frame.drop_duplicates(BROOD)[BROOD].join(wide, on=BROOD)


def _ages_are_of_runs(sheet: Sheet, frame: pd.DataFrame, by_age: list[str]) -> bool:
    """Whether a row's ages are those of the year's run, and not of the brood's returns."""
    year = words(sheet.headings[sheet.find("year") or 0].text)
    if sheet.options.ages or "return" in year:
        return sheet.options.ages != "by-brood"
    if "recruits" in frame or not (sheet.having("run") or sheet.having("catch")):
        return False
    sums = frame[by_age].sum(axis=1).where(lambda sums: sums > 0)
    are_shares = (np.log10(sums) - np.log10(sums).round()).abs().median() < 0.005
    if are_shares or (sums / frame["escapement"]).median() < 1 / 4:  # Or fish in a sample.
        return True
    if sheet.headings[sheet.find("year") or 0].rank == 0:  # It says that they are brood years.
        return False
    try:
        runs = _runs(sheet.on_trial(), frame, by_age)
    except InputError:
        return False
    return bool((sums / runs - 1).abs().median() < ages.ROUNDING)


def _runs(sheet: Sheet, frame: pd.DataFrame, by_age: list[str]) -> "pd.Series[float]":
    """Each year's run: its own column, or catch plus escapement, or the total of the ages."""
    if (column := sheet.find("run", "catch")) is None:
        return frame.get("recruits", frame[by_age].sum(axis=1))
    amounts = pd.Series(read_amounts(sheet, [column])[column])[frame.index]
    return amounts + frame["escapement"] if sheet.headings[column].role == "catch" else amounts


def _broods_from_runs(sheet: Sheet, frame: pd.DataFrame, by_age: list[str]) -> pd.DataFrame:
    runs, sums = _runs(sheet, frame, by_age), frame[by_age].sum(axis=1)
    doubt = "; if the ages are already those of each brood, add --read ages=by-brood"
    may_be_fish = not sheet.options.ages and (sums / frame["escapement"]).median() >= 1 / 4
    built = "read it as a run-by-age table, and built each brood from the later runs"
    sheet.note(built + doubt if may_be_fish else built)
    for share in (sums, sums / 100, sums / runs):
        if 0.5 < share.median() < 1.05:
            off = frame[(sums > 0) & ((share - 1).abs() > ages.MAJOR_SHARE)]
            note_years(sheet, off, "scaled ages that do not add up to the whole run, in")
    returns = pd.concat(
        ages.by_brood(rows["year"].to_numpy(), runs[rows.index].to_numpy(), rows[by_age])
        for _, rows in frame.groupby(STOCK)
    )
    return frame[[*BROOD, "escapement"]].join(returns)


def _species(sheet: Sheet) -> list[str]:
    column, stock = sheet.find("species"), sheet.find("stock")
    if column is None:
        return [""] * len(sheet.rows)
    cells = sheet.texts(column)
    for row in range(1, len(cells)):
        if not cells[row] and (stock is None or sheet.rows[row][stock] == ""):
            cells[row] = cells[row - 1]
    names = {cell: species_name(cell) for cell in set(cells)}
    return [names[cell] for cell in cells]


def _row_per_age(sheet: Sheet, frame: pd.DataFrame, column: int) -> pd.DataFrame:
    """Turn a table with a row for each brood and age into one with a column for each age."""
    cells = sheet.texts(column)
    _note_ages(sheet, undotted := ages.undotted(dict.fromkeys(cells)))
    cells = [undotted.get(cell, cell) for cell in cells]
    headings = {
        cell: read_heading(f"age {cell}" if cell[:1].isdigit() else cell) for cell in {*cells}
    }
    for row, cell in enumerate(cells):
        if headings[cell].role != "age class":
            raise sheet.error(f"{quoted(cell)} is not an age such as 1.2", row, column)
    frame = frame.assign(age=[f"age_{headings[cell].name}" for cell in cells])
    spawners = frame.groupby(BROOD)["escapement"].transform("first")
    for row in frame.index[frame["escapement"].notna() & (frame["escapement"] != spawners)]:
        raise sheet.error("the escapement differs from that in this brood's earlier rows", row)
    returns = sheet.without_repeats(frame.drop(columns="escapement"), [*BROOD, "age"])
    wide = returns.pivot(index=BROOD, columns="age", values="recruits")
    broods = frame.assign(escapement=spawners).drop_duplicates(BROOD)
    return broods[[*BROOD, "escapement"]].join(wide, on=BROOD).sort_values(BROOD)


def _with_recruits(sheet: Sheet, frame: pd.DataFrame, by_age: list[str]) -> pd.DataFrame:
    """Recruits from the table's totals or the sum of ages, and none for incomplete broods."""
    has_totals = "recruits" in frame
    if has_totals and (whole := _whole_of_shares(frame, by_age)):
        sheet.note("read the age columns as shares of the recruits")
        frame = frame.assign(**{age: frame[age] * frame["recruits"] / whole for age in by_age})
    sums = frame[by_age].sum(axis=1)
    partial = np.zeros(len(frame), bool)
    for positions in rows_by_stock(frame).values():
        rows = frame.iloc[positions]
        totals = rows["recruits"].to_numpy() if has_totals else None
        its_ages = rows[by_age].dropna(axis=1, how="all")
        partial[positions] = ages.incomplete(rows["year"].to_numpy(), its_ages, totals)
    gaps = frame[by_age].isna().any(axis=1)
    if has_totals:
        lacking = gaps & ~partial & frame["recruits"].notna()
        note_years(sheet, frame[lacking], "used the total, though some ages are blank, for")
        excess = (sums - frame["recruits"]) / frame["recruits"].clip(lower=1)
        differs = (excess > ages.ROUNDING) | (~gaps & (excess < -ages.ROUNDING))
        note_years(
            sheet, frame[differs], "used the total, though the ages do not add up to it, for"
        )
    else:
        summed = listed((age.removeprefix("age_") for age in by_age), most=20)
        sheet.note(f"recruits are the sum of the returns at ages {summed}")
        note_years(sheet, frame[gaps & ~partial], "counted blanks in rare ages as no fish for")
    return frame.assign(recruits=frame.get("recruits", sums).mask(partial))


def _whole_of_shares(frame: pd.DataFrame, by_age: list[str]) -> int | None:
    """1 or 100 if the ages of a brood add up to that, and not to its recruits."""
    known = frame[frame["recruits"] > 0]
    sums = known[by_age].sum(axis=1)
    if len(known) and not np.isclose(sums, known["recruits"], rtol=0.05).mean() > 0.5:
        return next((n for n in (1, 100) if np.isclose(sums, n, rtol=0.05).mean() > 0.5), None)
    return None


def _check(sheet: Sheet, frame: pd.DataFrame) -> None:
    escapement, recruits = frame["escapement"], frame["recruits"]
    if escapement.isna().all():
        raise sheet.error("holds no escapements")
    per_spawner = (recruits / escapement.where(escapement > 0)).dropna()
    if len(per_spawner) and not 1 / 50 < (typical := per_spawner.median()) < 200 and typical:
        raise sheet.error(
            f"it has about {typical:,.3g} recruits a spawner, so the two seem to be in different "
            "units; put the units in the headings, as in 'escapement (thousands)'"
        )
    doubt_units(sheet, "escapement", escapement, SMALL_FOR_A_YEAR)
    for measure in ("escapement", "recruits"):
        doubt_strays(sheet, frame, measure)
    note_years(sheet, frame[escapement.isna()], "no escapement is given for")
    if recruits.notna().any() or len(frame.columns) > len(BROOD) + 2:
        unknown_recruits = frame[recruits.isna() & escapement.notna()]
        note_years(sheet, unknown_recruits, "incomplete broods, whose recruits are left out")
    zeros = frame[(escapement == 0) | (recruits == 0)]
    note_years(sheet, zeros, "a 0 is read as no fish (leave the cell empty if it is not known) in")


def _every_year(sheet: Sheet, frame: pd.DataFrame) -> pd.DataFrame:
    years, absent = frame["year"].tolist(), []
    for stock, rows in rows_by_stock(frame).items():
        given = {years[row] for row in rows}
        absent += [(*stock, year) for year in range(min(given), max(given)) if year not in given]
        if len(frame) + len(absent) > MOST_ROWS:
            raise sheet.error(f"with its missing years, it is over the limit of {MOST_ROWS:,} rows")
    if not absent:
        return frame
    unknown = pd.DataFrame(absent, columns=BROOD)
    note_years(sheet, unknown, "years with no row are kept as unknown")
    return pd.concat([frame, unknown]).sort_values(BROOD)
