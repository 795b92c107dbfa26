"""Conflicts between edits of one field of a child, a session or a study."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Any

from bci.errors import InputError
from bci.language import _, short_date
from game.clinic.audit import now
from game.clinic.conflicts.conflict import Choice, Conflict, is_frozen
from game.clinic.conflicts.words import field_words, value_words
from game.clinic.enrolments import enrolments_of
from game.clinic.history.edits import Edit, as_text, digest
from game.clinic.history.fields import (
    ADVERSE_EVENT,
    OWNER,
    SCREENING,
    Row,
    rivals,
    row_from,
    standing,
)
from game.clinic.history.owners import Owners
from game.clinic.history.store import history_of, overrule, read_histories
from game.clinic.players import find_player, get_player
from game.clinic.rows import put, read_row
from game.clinic.saves import Saves
from game.clinic.sessions import renumber


def field_conflicts(saves: Saves) -> Iterator[Conflict]:
    owners = Owners(saves)
    for table in ("players", "sessions", "studies"):
        for record, history in read_histories(saves, table).items():
            for field, edits in history.items():
                found = owners.rivals(edits) if field == OWNER else rivals(field, edits)
                if len(found) < 2 or not (row := read_row(saves, table, record)) or row.get("demo"):
                    continue
                # An adverse event's texts are shown together, which is one more choice.
                shown = Edit("", as_text(standing(field, edits)))
                found = [next((edit for edit in found if edit.text == shown.text), shown), *found]
                choices = [
                    _choice(saves, owners, table, row, field, e) for e in dict.fromkeys(found)
                ]
                key = digest(record, field, sorted(edit.id for edit in found))
                urgent = field in (ADVERSE_EVENT, SCREENING)
                conflict = Conflict(key, "", field_words(field), choices, field, urgent=urgent)
                yield _about(saves, conflict, table, row)


def _choice(saves: Saves, owners: Owners, table: str, row: Row, field: str, edit: Edit) -> Choice:
    value = edit.value
    if field == OWNER:
        value = owners.record(value) or row["player_id"]
    text = get_player(saves, value).name if field == OWNER else value_words(field, value)
    time = datetime.fromisoformat(edit.time) if edit.time else None
    return Choice(text, partial(_keep, saves, table, row, field, value), edit.who, time)


def _about(saves: Saves, conflict: Conflict, table: str, row: Row) -> Conflict:
    if table != "sessions":
        key = "player_id" if table == "players" else "study_id"
        return replace(conflict, about=row["name"], **{key: row["id"]})
    about = _("{name}, session {number} ({day})").format(
        name=get_player(saves, row["player_id"]).name,
        number=row["number"],
        day=short_date(datetime.fromisoformat(row["started"])),
    )
    own = [e for e in enrolments_of(saves, row["player_id"]) if e.study_id == row["study_id"]]
    counts = conflict.detail in (OWNER, "excluded", "answers.guess_therapist")
    return replace(
        conflict,
        about=about,
        detail=f"{row['id']}: {conflict.detail}",
        player_id=row["player_id"],
        study_id=row["study_id"],
        frozen=counts and any(is_frozen(saves, one) for one in own),
    )


def _keep(saves: Saves, table: str, row: Row, field: str, value: Any, reason: str) -> None:
    if (table, field) == ("players", "name"):
        value = _free_name(saves, row, value)
    overrule(saves, table, row["id"], field, value)
    new = row_from(table, row, history_of(saves, table, row["id"]))
    if table == "players":
        new["name_key"] = new["name"].casefold()
    elif table == "sessions":
        new["edited"] = now()
    if field == OWNER:
        owners = Owners(saves)
        new |= owners.columns(value, row["study_id"], owners.place_of(row))
    put(saves, table, row, new)
    for player_id in {row["player_id"], new["player_id"]} if field == OWNER else ():
        renumber(saves, player_id)


def _free_name(saves: Saves, row: Row, name: str) -> str:
    """The name in use keeps the number that tells it from a namesake's."""
    if name == standing("name", history_of(saves, "players", row["id"])["name"]):
        return str(row["name"])
    if (namesake := find_player(saves, name)) and namesake.id != row["id"]:
        message = _("{name} is registered already. Add a surname or an initial.")
        raise InputError(message.format(name=name))
    return name
