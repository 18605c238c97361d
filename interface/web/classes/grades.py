"""A course's grades, and tables as spreadsheets."""

import csv
import io
from collections.abc import Sequence

from bristolbay.web.classes.course import Course
from bristolbay.web.classes.roll import Roll
from bristolbay.web.classes.room import Room
from bristolbay.web.json_objects import Json
from bristolbay.world.io.files import as_cell


def grades(course: Course, rooms: Sequence[Room]) -> Json:
    """A row for each student, out of 100, and the uploaded gradebook with one more column.

    Work that was not done counts as 0. An answer that is not marked leaves the grade empty.
    """
    counted = [room for room in rooms if not room.flag("hidden") and any(room.weights.values())]
    shares, rows = [room.shares() for room in counted], {}
    for student in course.students:
        about, parts = course.outline(student), []
        row = {"student": about["name"], "ID": about["number"]}
        for room, share in zip(counted, shares, strict=True):
            own = [(w, share[student][part]) for part, w in room.weights.items() if w]
            title = room.plan["title"]
            row[f"{title} ({room.code})" if title in (*row, "grade") else title] = _mean(own)
            parts += own
        rows[student] = row | {"grade": _mean(parts)}
    sheet = as_sheet(list(rows.values()))
    if book := course.facts.get("gradebook"):
        by_row = {row: rows[id]["grade"] for id, row in book["rows"].items() if id in rows}
        sheet["gradebook"] = {
            "name": book["name"],
            "csv": Roll(book["text"], book["name"]).with_grades(course.title, by_row),
            "lacks": [row["student"] for id, row in rows.items() if id not in book["rows"]],
        }
    return sheet


def _mean(parts: list[tuple[float, float | None]]) -> float | None:
    """Of shares by their weights, in percent."""
    known = [weight * share for weight, share in parts if share is not None]
    if not parts or len(known) < len(parts):
        return None
    return round(100 * sum(known) / sum(weight for weight, _ in parts), 1)


def as_sheet(rows: list[Json]) -> Json:
    columns = list(
        dict.fromkeys(["student", *(key for row in sorted(rows, key=len)[::-1] for key in row)])
    )
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerow(map(as_cell, columns))
    writer.writerows([as_cell(row.get(column)) for column in columns] for row in rows)
    return {"columns": columns, "rows": rows, "csv": text.getvalue()}
