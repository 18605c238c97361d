"""Tables are written in the forms that people save, and must read back as the numbers put in."""

import csv
import datetime
import io
import math
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bristolbay.world.errors import InputError
from bristolbay.world.io.tables.broods import read_broods
from bristolbay.world.io.tables.daily import read_daily
from bristolbay.world.io.tables.yearly import read_goals, read_runs

FIXTURES = Path(__file__).parent / "fixtures" / "tables"
STOCKS = ["Alder", "Birch-Cedar", "Érable"]

# The first choice of each is the clean one.
FORMS = {
    "file": [",", ";", "\t", "|", "xlsx", "xlsx as text", "frame"],
    "number": ["1234.5", "1,234.5", "1234,5", "1.234,5", "1 234,5", "1\u202f234,5", "1'234.5"],
    "encoding": ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"],
    "line end": ["\n", "\r\n", "\r"],
    "quoting": [csv.QUOTE_MINIMAL, csv.QUOTE_ALL],
    "above": [[], [["Table 3. Sockeye by year, 1990-2019"], []], [["V1", "V2"]], [["Year:", 2019]]],
    "below": [[], [[], ["Source: the agency", "2019"]], [["a Weir out"]], [["Total", 999, 99]]],
    "empty": ["", "rows", "first column", "second column", "last columns"],
    "case": [str, str.upper, str.lower, str.title],
    "spaces": ["{}", "  {} ", "\xa0{}"],
    "name": ["{}", "{} River", "{} District", "slash"],
    "synonym": [0, 1, 2],
    "missing": ["", "NA", "-", "ND", "n/a", "–"],
    "mark": ["", "*", " a", "b", "†", "[1]", " a,b", " (c)", "²"],
    "age": ["{}", "a{}", "X{}", "Age {}", "age_{}"],
    "order": [1, -1],
    "wide": [False, True],
    "date": [
        *("%Y-%m-%d", "%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y", "%m/%d/%y", "%Y/%m/%d", "%Y%m%d"),
        *("%d-%b-%y", "%B %d, %Y", "%a %d %B %Y", "%d%b%Y", "%Y-%m-%dT00:00:00", "%Y-%j"),
        *("%m/%d/%Y 12:00 AM", "serial", "day of year", "%d-%b", "%m/%d", "month and day"),
    ],
}
SYNONYMS = {
    "stock": ["stock", "river", "river system"],
    "year": ["year", "brood year", "Brood.Year"],
    "escapement": ["escapement", "spawners", "esc"],
    "recruits": ["recruits", "return", "total_return"],
    "run": ["run", "total run", "run size"],
    "lower": ["lower", "lower goal", "min"],
    "upper": ["upper", "upper bound", "max"],
}
CLEAN = {aspect: choices[0] for aspect, choices in FORMS.items()}
any_form = st.fixed_dictionaries({aspect: st.sampled_from(c) for aspect, c in FORMS.items()})


def spell(value, form):
    typed = form["file"] in ("xlsx", "frame")
    if isinstance(value, float):
        if math.isnan(value):
            return form["missing"]
        if typed and not form["mark"]:
            return value
        style = form["number"]
        marks = {ord(","): style[1:-5], ord("."): style[-2]}
        value = f"{value:,.1f}".translate(marks) + (form["mark"] if value % 2 < 1 else "")
    elif value in STOCKS:
        slash = form["name"] == "slash"
        value = value.replace("-", "/") if slash else form["name"].format(value)
    elif value in SYNONYMS:
        value = SYNONYMS[value][form["synonym"]]
    elif not isinstance(value, str):
        return value if typed else str(value)
    is_amount = value[:1].isdigit()
    return form["spaces"].format(value if is_amount else form["case"](value))


def save(folder, header, rows, form):
    body = [[spell(value, form) for value in row] for row in [header, *rows[:: form["order"]]]]
    if form["file"] == "frame":
        return pd.DataFrame(body[1:], columns=body[0])
    lines = [*form["above"], *body, *form["below"]]
    lines = {
        "": lines,
        "rows": [part for line in lines for part in (line, [""] * len(line), [])],
        "first column": [["", *line] for line in lines],
        "second column": [[*line[:1], "", *line[1:]] for line in lines],
        "last columns": [[*line, "", ""] for line in lines],
    }[form["empty"]]
    if form["file"].startswith("xlsx"):
        book = openpyxl.Workbook()
        for line in lines:
            book.active.append(line)
        book.save(folder / "table.xlsx")
        return folder / "table.xlsx"
    text = io.StringIO()
    dialect = {"lineterminator": form["line end"], "quoting": form["quoting"]}
    csv.writer(text, delimiter=form["file"], **dialect).writerows(lines)
    saved = text.getvalue()
    if form["encoding"] == "cp1252":
        saved = saved.replace("\u202f", "\xa0")
    (folder / "table.csv").write_bytes(saved.encode(form["encoding"]))
    return folder / "table.csv"


def amounts(rng, shape, gaps=0.15):
    values = rng.integers(200_000, 8_000_000, shape) / 2
    values[1:][rng.random(shape)[1:] < gaps] = np.nan
    return values


def by_stock_and_year(rng, **columns):
    index = pd.MultiIndex.from_product([STOCKS, range(2001, 2007)], names=["stock", "year"])
    values = {name: amounts(rng, len(index), gaps) for name, gaps in columns.items()}
    return pd.DataFrame(values, index).reset_index()


def save_frame(folder, frame, form, across=None):
    if across:
        keys = [name for name in frame if name not in ("stock", across)]
        frame = frame.pivot(index=keys, columns="stock", values=across).reset_index()
    return save(folder, list(frame), frame.astype(object).to_numpy().tolist(), form)


def same(table, expected):
    pd.testing.assert_frame_equal(table.frame[list(expected)], expected, check_dtype=False, rtol=0)


def check_broods(folder, form, rng):
    truth = by_stock_and_year(rng, escapement=0.15, recruits=0.15)
    same(read_broods(save_frame(folder, truth, form)), truth)


def check_ages(folder, form, rng):
    ages = ["1.2", "1.3", "2.2"]
    truth = by_stock_and_year(rng, escapement=0, **dict.fromkeys(ages, 0))
    truth.loc[truth.year == 2006, ["1.3", "2.2"]] = np.nan
    written = truth.rename(columns={age: form["age"].format(age) for age in ages})
    truth["recruits"] = truth["1.2"] + truth["1.3"] + truth["2.2"]
    truth = truth.rename(columns={age: f"age_{age}" for age in ages})
    same(read_broods(save_frame(folder, written, form)), truth)


def check_series(folder, form, rng):
    truth = by_stock_and_year(rng, escapement=0.15)
    table = read_broods(save_frame(folder, truth, form, "escapement" if form["wide"] else None))
    same(table, truth.assign(recruits=np.nan))


def check_runs(folder, form, rng):
    truth = by_stock_and_year(rng, run=0.15)
    same(read_runs(save_frame(folder, truth, form, "run" if form["wide"] else None)), truth)


def check_goals(folder, form, rng):
    truth = by_stock_and_year(rng, lower=0).assign(upper=lambda goals: 3 * goals.lower)
    same(read_goals(save_frame(folder, truth, form)), truth.assign(target=2 * truth.lower))


def date_columns(days, style):
    years = {"Year": [day.year for day in days]}
    if style == "serial":
        return {"date": [(day - datetime.date(1899, 12, 30)).days for day in days]}
    if style == "day of year":
        return {**years, "DOY": [day.timetuple().tm_yday for day in days]}
    if style == "month and day":
        return {**years, "month": [day.month for day in days], "day": [day.day for day in days]}
    if style == "%Y-%m-%d":
        return {"date": days}
    dates = {"date": [day.strftime(style) for day in days]}
    return dates if "%y" in style.lower() else {**years, **dates}


def check_daily(folder, form, rng):
    season = [pd.date_range(f"{year}-06-27", periods=8).date for year in (1999, 2016)]
    days = [*season[0], *season[1]] * len(STOCKS)
    places, counts = np.repeat(STOCKS, 16), amounts(rng, len(days))
    written = pd.DataFrame({**date_columns(days, form["date"]), "stock": places, "n": counts})
    written = written.rename(columns={"n": "escapement"})
    path = save_frame(folder, written, form, "escapement" if form["wide"] else None)
    truth = pd.DataFrame({"date": pd.to_datetime(days), "place": places, "count": counts})
    same(read_daily(path, "escapement"), truth.astype({"date": "datetime64[ns]"}))


CHECKS = [check_broods, check_ages, check_series, check_runs, check_goals, check_daily]
CHECK_OF = {"age": check_ages, "date": check_daily, "wide": check_daily}


@pytest.mark.parametrize(
    ("aspect", "choice"), [(aspect, choice) for aspect in FORMS for choice in FORMS[aspect][1:]]
)
def test_each_form_alone_reads_as_the_clean_file(tmp_path, aspect, choice):
    check = CHECK_OF.get(aspect, check_broods)
    check(tmp_path, {**CLEAN, aspect: choice}, np.random.default_rng(1))


@pytest.mark.parametrize("check", CHECKS)
@given(form=any_form, seed=st.integers(0, 1000))
def test_forms_in_any_combination_read_as_the_clean_file(tmp_path, check, form, seed):
    check(tmp_path, form, np.random.default_rng(seed))


READERS = {
    "broods.csv": read_broods,
    "ages.csv": read_broods,
    "series.csv": read_broods,
    "runs.csv": read_runs,
    "goals.csv": read_goals,
    "daily.csv": lambda path: read_daily(path, "escapement"),
    "daily_wide.csv": lambda path: read_daily(path, "catch"),
    "index.csv": lambda path: read_daily(path, "index"),
}
SCRAPS = [*',;\t\n"-.0*( ', "", "NA", "1e999", "year", "date", "total", "1.2", "age", "cum", "²"]


@settings(max_examples=8 * settings().max_examples)
@given(
    name=st.sampled_from(sorted(READERS)),
    slips=st.lists(
        st.tuples(st.integers(0, 400), st.integers(0, 12), st.sampled_from(SCRAPS)), max_size=4
    ),
)
def test_a_damaged_file_is_read_or_refused_in_one_line(tmp_path, name, slips):
    text = (FIXTURES / name).read_text()
    for start, length, scrap in slips:
        start %= len(text) + 1
        text = text[:start] + scrap + text[start + length :]
    (tmp_path / name).write_text(text, encoding="utf-8")
    try:
        messages = READERS[name](tmp_path / name).notes
    except InputError as error:
        messages = [str(error)]
    assert all(name in message and "\n" not in message for message in messages)
