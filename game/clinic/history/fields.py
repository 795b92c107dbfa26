"""The fields of each table that have a history, and the value that their edits come to."""

import json
import re
from collections.abc import Collection, Mapping
from typing import Any

from game.clinic.history.edits import Edit, History, first, heads

Row = dict[str, Any]

ADVERSE_EVENT = "notes.adverse_event"
SCREENING = "settings.photosensitivity_screening"
OWNER = "owner"  # of a session that was moved: the child's id, on the station that moved it
NAMESAKE = "namesake"  # the numbered name that a merge gave, and the edit of the name it is for
LONGEST_ADVERSE_EVENT = 1000
_NAME_ROOM = 92  # of a name's 100 characters, leaving space for a number

# Each table's plain columns with their blanks, and its JSON columns, whose keys are fields.
_COLUMNS: dict[str, dict[str, object]] = {
    "players": {
        "name": "",
        "birth_date": None,
        "archived": 0,
        "notes": "",
        "nickname": "",
        "code": "",
    },
    "sessions": {"excluded": 0},
    "studies": {"name": "", "treatment": None},
}
_OBJECTS = {"players": ("settings",), "sessions": ("notes", "answers"), "studies": ()}
_UNLISTED = (NAMESAKE, "settings.outfit")  # no therapist has to rule on the rocket's paint


def values_of(table: str, row: Mapping[str, Any]) -> Row:
    """Gives a row's fields that are not blank. A key of a JSON column is as `settings.volume`."""
    values = {column: row[column] for column in _COLUMNS[table] if row[column]}
    for column in _OBJECTS[table]:
        values |= {f"{column}.{key}": value for key, value in json.loads(row[column]).items()}
    return values


def with_firsts(table: str, row: Mapping[str, Any], saved: History) -> History:
    """Completes a saved history with the fields that were never edited.

    A field that was always blank gets no edit, so it yields to any value.
    """
    return {field: {first(value)} for field, value in values_of(table, row).items()} | saved


def standing(field: str, edits: Collection[Edit]) -> Any:
    """Gives the value that every station shows for these edits. Safety outranks their order."""
    values = [edit.value for edit in heads(edits)]
    if field == ADVERSE_EVENT:
        return "\n".join(dict.fromkeys(filter(None, values)))[:LONGEST_ADVERSE_EVENT] or None
    if field == SCREENING and None in values:
        return None
    return values[0]


def rivals(field: str, edits: Collection[Edit]) -> list[Edit]:
    """Gives one standing edit for each different value. More than one is a conflict."""
    found: dict[str, Edit] = {}
    for edit in heads(edits):
        found.setdefault(unnumbered(edit.value) if field == "name" else edit.text, edit)
    return [*found.values()][: 1 if field in _UNLISTED else None]


def unnumbered(name: str) -> str:
    """Takes off the number that tells namesakes apart."""
    return re.sub(r" \(\d+\)$", "", name)


def numbered(name: str, number: int) -> str:
    """Gives the name for the first who has it, and then `Ana (2)`, `Ana (3)` and on."""
    return f"{name[:_NAME_ROOM]} ({number})" if number > 1 else name


def row_from(table: str, row: Mapping[str, Any], history: History) -> Row:
    """Gives the row with the values that its history comes to."""
    new, objects = dict(row), {column: json.loads(row[column]) for column in _OBJECTS[table]}
    for field, edits in history.items():
        column, __, key = field.partition(".")
        value = standing(field, edits)
        if field in _COLUMNS[table]:
            new[field] = _COLUMNS[table][field] if value is None else value
        elif column in objects and objects[column].get(key) != value:
            objects[column][key] = value
            if value is None:
                del objects[column][key]
            new[column] = json.dumps(objects[column])
    if NAMESAKE in history:
        given = standing(NAMESAKE, history[NAMESAKE])
        if given["for"] == heads(history["name"])[0].id:
            new["name"] = given["name"]
    return new
