"""Another station's database, read from a checked copy so that the original never changes."""

import json
import math
import re
import sqlite3
from contextlib import ExitStack, closing
from datetime import date, datetime
from pathlib import Path

from bci.errors import InputError
from bci.language import _
from game.clinic.children.players import list_players, tidy_name
from game.clinic.children.settings import PlayerSettings
from game.clinic.history.edits import Edit
from game.clinic.history.fields import NAMESAKE, OWNER
from game.clinic.history.store import read_histories
from game.clinic.merge.questionnaires import check_questionnaires
from game.clinic.recordings.edits import SessionNotes
from game.clinic.recordings.files import checksums_in, is_session_file
from game.clinic.recordings.rejections import rejections_of
from game.clinic.recordings.sessions import list_sessions
from game.clinic.scores.assessments import list_assessments
from game.clinic.storage.audit import read_log
from game.clinic.storage.database import DATABASE, SCRATCH, connect, snapshot
from game.clinic.storage.saves import Saves, explained
from game.clinic.storage.schema import VERSION
from game.clinic.storage.whole_file import scratch_folder
from game.clinic.trial.allocation import Place
from game.clinic.trial.enrolments import everyone_randomised
from game.clinic.trial.studies import list_studies, secret_arm
from game.clinic.trial.treatment import Treatment

_MALFORMED = (sqlite3.Error, InputError, ValueError, TypeError, LookupError, AttributeError)
_ID = re.compile("[0-9a-f]{12}")


def read_database(source: Path, home: Path) -> bytes:
    """Reads it as it was at one moment, even while a game writes to it. `home` is our saves."""
    # SQLite takes a Windows share as an empty host followed by the whole path.
    uri = re.sub("^file://(?!/)", "file:////", source.resolve().as_uri())
    try:
        with closing(sqlite3.connect(f"{uri}?mode=ro", timeout=15, uri=True)) as original:
            original.execute("BEGIN")
            original.execute("SELECT count(*) FROM sqlite_master")  # the lock, with a time limit
            return original.serialize()
    except sqlite3.OperationalError as error:
        if error.sqlite_errorname != "SQLITE_READONLY_ROLLBACK":
            raise
    # A crash left a change half made. Undoing it means writing, so that is done on a copy, inside
    # the saves: names must never reach a shared temporary folder.
    parts = {end: Path(f"{source}{end}").read_bytes() for end in ("", "-journal")}
    with explained(home), scratch_folder(home, SCRATCH) as folder:
        for end, data in parts.items():
            Path(folder, DATABASE + end).write_bytes(data)
        with closing(snapshot(Path(folder, DATABASE))) as copy:
            return copy.serialize()


def damaged(origin: Path) -> InputError:
    message = _("The saves in {path} are damaged or cannot be read. Copy them again.")
    return InputError(message.format(path=origin))


def open_copy(database: bytes, origin: Path) -> closing[Saves]:
    """Opens a database from `origin` in memory, brought up to this version and checked throughout.

    Nothing of it reaches the disk, so a killed merge leaves no names behind.
    """
    with ExitStack() as stack:
        try:
            db = stack.enter_context(closing(connect(":memory:")))
            db.deserialize(database or b"none")
            if 0 < (version := db.execute("PRAGMA user_version").fetchone()[0]) <= VERSION:
                _check(copy := Saves._in_memory(db, origin))
                stack.pop_all()
                return closing(copy)
        except _MALFORMED as error:
            raise damaged(origin) from error
    if version <= 0:
        raise damaged(origin)
    message = _("The saves in {path} are from a newer Neurorocket. Update this one to read them.")
    raise InputError(message.format(path=origin))


def _check(copy: Saves) -> None:
    """Reads every row, so that one which would break this station's screens never arrives."""
    if copy.query("PRAGMA quick_check")[0][0] != "ok" or copy.query("PRAGMA foreign_key_check"):
        raise ValueError("inconsistent database")
    sessions = list_sessions(copy)
    ids = [
        row[0]
        for t in ("sessions", "players", "studies")
        for row in copy.query(f"SELECT id FROM {t}")
    ]
    if not all(map(_ID.fullmatch, ids)):
        raise ValueError("an id that is not safe in a path")
    for s in sessions:
        objects = all(isinstance(part, dict) for part in (s.setup, s.results, s.answers))
        no_eeg = s.assesses and s.channels == [] if objects else False
        if not (objects and (no_eeg or (s.rate > 0 and s.channels)) and s.started.tzinfo):
            raise ValueError("a session that cannot be read")
        SessionNotes(**s.notes), rejections_of(s), s.flown_as and Place(**s.flown_as)
        datetime.fromisoformat(s.edited or s.started.isoformat())
    if not all(entry.time.tzinfo for entry in read_log(copy)):
        raise ValueError("a time with no zone")
    for player in list_players(copy, demo=True):
        if not all(math.isfinite(score.score) for score in list_assessments(copy, player.id)):
            raise ValueError("a score that is no number")
    check_questionnaires(copy)
    for study in list_studies(copy):
        for enrolment in everyone_randomised(copy, study.id):
            secret_arm(study, enrolment.place)
    for row in copy.query("SELECT value FROM settings"):
        json.loads(row["value"])
    for row in copy.query("SELECT checksums FROM sessions"):
        if not all(map(is_session_file, checksums_in(row["checksums"]))):
            raise ValueError("a name that is not safe in a path")
    for row in copy.query("SELECT known FROM assessments"):
        " ".join(json.loads(row["known"]))
    for table in ("players", "sessions", "studies"):
        for history in read_histories(copy, table).values():
            for field, edits in history.items():
                for edit in edits:
                    _check_edit(table, field, edit)
            if NAMESAKE in history and "name" not in history:
                raise ValueError("a number with no name")


def _check_edit(table: str, field: str, edit: Edit) -> None:
    """Checks one saved value, which a later merge or a therapist's choice may come to show."""
    (column, __, key), value = field.partition("."), edit.value
    " ".join(edit.replaces), edit.turn + 1, edit.time and datetime.fromisoformat(edit.time)
    if field in ("name", NAMESAKE):
        tidy_name(value if field == "name" else value["name"])
    elif field == OWNER:
        _ID.fullmatch(value)
    elif value is None or column == "answers":
        return
    elif column == "settings":
        PlayerSettings.model_validate_json(json.dumps({key: value}))
    elif (table, column) == ("sessions", "notes"):
        SessionNotes(**{key: value})
    elif field == "treatment":
        Treatment.model_validate_json(value)
    elif field == "birth_date":
        date.fromisoformat(value)
    elif not isinstance(value, str | int):
        raise ValueError("a value that no column can hold")
