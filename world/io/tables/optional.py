"""What a folder of counts may also hold: hours, permits, forecasts and in-river estimates."""

from functools import partial

import attrs
import pandas as pd

from bristolbay.world.io.tables.amounts import read_amounts
from bristolbay.world.io.tables.dates import read_dates
from bristolbay.world.io.tables.layout import DATE, YEAR
from bristolbay.world.io.tables.names import words
from bristolbay.world.io.tables.options import TableOptions
from bristolbay.world.io.tables.sheet import Sheet
from bristolbay.world.io.tables.sources import read_table
from bristolbay.world.io.tables.table import InputTable, Source
from bristolbay.world.io.tables.yearly import by_stock_and_year

HOURS_IN_A_DAY = 24
_WORDS = {
    "hours": {"hours", "hour", "hrs", "hr"},
    "permits": {"permits", "permit", "boats", "vessels"},
    "forecast": {"forecast", "forecasts", "preseason", "predicted", "prediction"},
    "estimate": {"estimate", "estimated", "estimates", "inriver", "erf"},
}
_NOT_GEAR = {"net", "nets", "gillnet", "gillnets", "gill", "gear", "fleet", "of", "total", "daily"}
_NOT_GEAR |= {"open", "fished", "fishing", "registered", "number", "h"}


def read_optional(kind: str, source: Source, options: TableOptions | None = None) -> InputTable:
    """One of these tables. An unknown amount is NaN, and a gear that is not named is empty.

    - hours, permits: date, place, gear, and the hours open or permits registered
    - in-river: date, place, and the estimate of the fish between the district and the tower
    - forecasts: stock, year, forecast
    """
    if kind == "forecasts":
        return read_table(source, options, YEAR, _forecasts)
    read = _in_river if kind == "in-river" else partial(_by_gear, measure=kind)
    return read_table(source, options, DATE, read)


def _columns_of(sheet: Sheet, measure: str) -> list[int]:
    """The columns that the user says hold a measure, or else those whose headings name it."""
    return sheet.having(measure) or [
        column
        for column, heading in enumerate(sheet.headings)
        if _WORDS[measure] & {*words(heading.text)}
        and heading.role not in ("date", "year", "stock", "aside")
    ]


def _one_column(sheet: Sheet, measure: str, *otherwise: str) -> int | None:
    """The one column of a long table, or None if there is a column for each place."""
    columns = _columns_of(sheet, measure)
    is_long = len(columns) == 1 or (columns and sheet.having("stock"))
    return sheet.only(measure, columns) if is_long else sheet.find(*otherwise)


def _gear(text: str, measure: str) -> str:
    """``"Drift gillnet hours"`` and ``"driftnet"`` are both ``"drift"``."""
    said = [word for word in words(text) if word not in _NOT_GEAR | _WORDS[measure]]
    return " ".join(word.removesuffix("net") for word in said)


def _column_per_place(sheet: Sheet, measure: str, fish: bool) -> pd.DataFrame:
    places = sheet.require_places(measure)
    dates = read_dates(sheet)
    names = {
        column: " ".join(part for part in name.split() if part.lower() not in _WORDS[measure])
        for column, name in places.items()
    }
    return pd.concat(
        pd.DataFrame({"date": dates, "place": names[column], measure: amounts})
        for column, amounts in read_amounts(sheet, places, fish).items()
    )


def _dates_and_places(sheet: Sheet) -> pd.DataFrame:
    return pd.DataFrame({"date": read_dates(sheet), "place": sheet.names(sheet.find("stock"))})


def _by_gear(sheet: Sheet, measure: str) -> InputTable:
    columns = _columns_of(sheet, measure)
    if not columns:
        frame = _column_per_place(sheet, measure, fish=False).assign(gear="")
    else:
        rows = _dates_and_places(sheet)
        gear = next((c for c, h in enumerate(sheet.headings) if "gear" in words(h.text)), None)
        if gear is not None and gear not in columns:
            rows["gear"] = [_gear(text, measure) for text in sheet.texts(gear)]
        parts = []
        for column, amounts in read_amounts(sheet, columns, fish=False).items():
            heading = sheet.headings[column]
            in_heading = "" if heading.told else _gear(heading.text, measure)
            parts.append(rows.assign(gear=rows.get("gear", in_heading), **{measure: amounts}))
        frame = pd.concat(parts)
    frame = sheet.without_repeats(frame, ["place", "gear", "date"])
    if measure == "hours":
        for row in frame.index[frame["hours"] > HOURS_IN_A_DAY]:
            raise sheet.error("a day has only 24 hours; give each day of an opening a row", row)
    return sheet.table(frame[["date", "place", "gear", measure]])


def _in_river(sheet: Sheet) -> InputTable:
    headed = [c for c, h in enumerate(sheet.headings) if words(h.text)[:2] == ["in", "river"]]
    column = headed[0] if len(headed) == 1 else _one_column(sheet, "estimate", "count")
    if column is None:
        frame = _column_per_place(sheet, "estimate", fish=True)
    else:
        estimates = read_amounts(sheet, [column])[column]
        sheet.headings[column] = attrs.evolve(sheet.headings[column], role="estimate")
        frame = _dates_and_places(sheet).assign(estimate=estimates)
    return sheet.table(sheet.without_repeats(frame, ["place", "date"]))


def _forecasts(sheet: Sheet) -> InputTable:
    return by_stock_and_year(sheet, "forecast", _one_column(sheet, "forecast", "run", "count"))
