"""Conflicts between edits of one field of a child, a session or a study."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime
from functools import partial
from typing import Any

from bci.bands.protocol import BandProtocol
from bci.errors import InputError
from bci.language import _, decimal, short_date
from game.clinic.children.plan import Plan
from game.clinic.children.players import find_player, get_player
from game.clinic.children.settings import PlayerSettings
from game.clinic.children.words import setting_words
from game.clinic.conflicts.conflict import Choice, Conflict, is_frozen
from game.clinic.history import fields
from game.clinic.history.edits import Edit, as_text, digest
from game.clinic.history.fields import Row
from game.clinic.history.owners import Owners
from game.clinic.history.store import history_of, overrule, read_histories
from game.clinic.recordings.sessions import renumber
from game.clinic.storage.audit import now
from game.clinic.storage.rows import put, read_row
from game.clinic.storage.saves import Saves
from game.clinic.trial.enrolments import enrolments_of
from game.clinic.trial.treatment import Treatment


def field_conflicts(saves: Saves) -> Iterator[Conflict]:
    owners = Owners(saves)
    for table in ("players", "sessions", "studies"):
        for record, history in read_histories(saves, table).items():
            for field, edits in history.items():
                found = (
                    owners.rivals(edits) if field == fields.OWNER else fields.rivals(field, edits)
                )
                if len(found) < 2 or not (row := read_row(saves, table, record)) or row.get("demo"):
                    continue
                # An adverse event's texts are shown together, which is one more choice.
                shown = Edit("", as_text(fields.standing(field, edits)))
                found = [next((edit for edit in found if edit.text == shown.text), shown), *found]
                choices = [
                    _choice(saves, owners, table, row, field, e) for e in dict.fromkeys(found)
                ]
                key = digest(record, field, sorted(edit.id for edit in found))
                urgent = field in (fields.ADVERSE_EVENT, fields.SCREENING)
                conflict = Conflict(key, "", field_words(field), choices, field, urgent=urgent)
                yield _about(saves, conflict, table, row)


def _choice(saves: Saves, owners: Owners, table: str, row: Row, field: str, edit: Edit) -> Choice:
    value = edit.value
    if field == fields.OWNER:
        value = owners.record(value) or row["player_id"]
    text = get_player(saves, value).name if field == fields.OWNER else value_words(field, value)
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
    counts = conflict.detail in (fields.OWNER, "excluded", "answers.guess_therapist")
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
    new = fields.row_from(table, row, history_of(saves, table, row["id"]))
    if table == "players":
        new["name_key"] = new["name"].casefold()
    elif table == "sessions":
        new["edited"] = now()
    if field == fields.OWNER:
        owners = Owners(saves)
        new |= owners.columns(value, row["study_id"], owners.place_of(row))
    put(saves, table, row, new)
    for player_id in {row["player_id"], new["player_id"]} if field == fields.OWNER else ():
        renumber(saves, player_id)


def _free_name(saves: Saves, row: Row, name: str) -> str:
    """Finds a free name. The name in use keeps the number that tells it from a namesake's."""
    if name == fields.standing("name", history_of(saves, "players", row["id"])["name"]):
        return str(row["name"])
    if (namesake := find_player(saves, name)) and namesake.id != row["id"]:
        message = _("{name} is registered already. Add a surname or an initial.")
        raise InputError(message.format(name=name))
    return name


def field_words(field: str) -> str:
    titles = {
        "name": _("Name"),
        "birth_date": _("Birth date"),
        "archived": _("Archived"),
        "notes": _("Notes"),
        "nickname": _("Nickname"),
        "code": _("Participant code"),
        "settings.mode": _("Mode"),
        "settings.level": _("Level"),
        "settings.decoder": _("Decoder"),
        "settings.band_training": _("Band training"),
        "settings.training_kind": _("Training"),
        "settings.training": _("Protocol"),
        "settings.protocol": _("Timings"),
        "settings.language": _("Language"),
        "settings.volume": _("Volume"),
        "settings.minigames": _("Minigames"),
        fields.SCREENING: _("Photosensitivity screening"),
        "settings.rover": _("Rover"),
        "settings.adaptive": _("Adaptive level"),
        "settings.avatar": _("Picture"),
        "settings.fixed_level": _("Fixed level"),
        "settings.film": _("Films"),
        "settings.plan": _("Plan"),
        "settings.summary": _("Summary"),
        fields.OWNER: _("Who flew it"),
        "excluded": _("Excluded"),
        "notes.text": _("Notes"),
        "notes.medication": _("Medication"),
        "notes.sleep_hours": _("Sleep"),
        fields.ADVERSE_EVENT: _("Adverse event"),
        "answers.guess_therapist": _("Therapist's guess"),
        "treatment": _("Treatment"),
    }
    return titles.get(field, field.rpartition(".")[2])


def value_words(field: str, value: Any) -> str:
    """Words a field's value for a therapist. What somebody typed stays as it is."""
    column, __, key = field.partition(".")
    if column == "settings" and value is None:
        value = PlayerSettings().model_dump(mode="json", exclude={"rover"}).get(key)
    if field in ("archived", "excluded") or isinstance(value, bool):
        return _("Yes") if value else _("No")
    if value is None or value in ([], {}):
        return _("Default") if column == "settings" and field != fields.SCREENING else _("Empty")
    if field in ("birth_date", fields.SCREENING):
        return short_date(date.fromisoformat(value))
    if field == "treatment":
        return Treatment.model_validate_json(value).words
    if field == "settings.training":
        training = BandProtocol.model_validate(value)
        rest = _plain({k: v for k, v in value.items() if k not in ("name", "reward", "inhibit")})
        return " · ".join(filter(None, (training.title, *(b.title for b in training.bands), rest)))
    if field == "settings.plan":
        plan = Plan.model_validate(value)
        steps = (f"{step.first}: {step.title}" for step in plan.steps)
        return " · ".join(
            [_plain({f"plan_{k}": v for k, v in value.items() if k != "steps"}), *steps]
        )
    if field in ("settings.mode", "notes.medication"):
        modes = {"standard": _("Standard"), "reward": _("Reward"), "sham": _("Sham")}
        modes |= {"yoked": _("Yoked"), "taken": _("Taken"), "not_taken": _("Not taken")}
        return modes[value]
    return _plain(value)


def _plain(value: Any) -> str:
    if isinstance(value, dict):
        words = setting_words()
        return ", ".join(f"{words.get(key, key)} {_plain(part)}" for key, part in value.items())
    if isinstance(value, list):
        return "; ".join(map(_plain, value))
    return decimal(value) if isinstance(value, float) else str(value)
