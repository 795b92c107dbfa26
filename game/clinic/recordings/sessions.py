"""Saved sessions: their rows in the database, and reading their files."""

import csv
import json
import sqlite3
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import numpy as np

from bci.arrays import Samples
from bci.errors import InputError
from bci.formats.recording import Event, Recording
from bci.language import _
from bci.limits import check_limits
from game.clinic.history.store import editing
from game.clinic.recordings import files
from game.clinic.recordings.files import Checksum
from game.clinic.storage.audit import new_id
from game.clinic.storage.saves import Saves

COMPLETE, INTERRUPTED = "complete", "interrupted"
DURING_STUDY = "during_study"  # in a minigame's setup: the id of the study that the child was in
FIRST_PART = "first_part"  # in the setup of a session's later protocols: the id of its first
HOME = "home"  # in the setup of a session that was flown at home: its plan's id
MASKED = "masked"  # in a home station's stand-in for a session: it was in a blinded study
COUNTS = "counts"  # in a flight's results: whether enough of it was flown
ASSESSES = "assesses"  # in the setup of an assessment, so that any release can tell it is one
KNOWN = "known"  # in its setup too: the study events that it came after, as a typed score has
FILM = "film"  # in the setup of a flight whose feedback dimmed a film
NO_HEADSET = "none"  # the source of a session with no EEG. It has no channels, and a rate of 0.


@dataclass(frozen=True)
class SavedSession:
    player_id: str
    game: str
    source: str  # sim:PROFILE, replay or lsl; never a path, which may hold a name
    seed: int
    rate: float
    channels: list[str]
    setup: dict[str, Any]
    study_id: str | None = None  # if set, the study knows the mode and `setup` does not
    number: int = 0  # an assessment has none, and keeps 0
    id: str = field(default_factory=new_id)
    started: datetime = field(default_factory=lambda: datetime.now().astimezone())
    # A session is saved as interrupted until it ends, so a crash needs no repair.
    status: str = INTERRUPTED
    results: dict[str, Any] = field(default_factory=dict)
    answers: dict[str, Any] = field(default_factory=dict)
    notes: dict[str, Any] = field(default_factory=dict)  # the therapist's: see `SessionNotes`
    excluded: bool = False  # by the therapist
    # If it was flown in a study under another child's name: that child's place in the queue.
    flown_as: dict[str, Any] = field(default_factory=dict)
    edited: str | None = None  # when one of the last three, or its owner, last changed

    @property
    def version(self) -> str:
        """The version of the release that saved it. Only the first release did not say."""
        return str(self.setup.get("version", "0.1.0"))

    @property
    def assesses(self) -> bool:
        """Whether it was an assessment, and not training."""
        return bool(self.setup.get(ASSESSES))

    @property
    def counts(self) -> bool:
        """Whether enough was flown. One that did not save this counts if it reached its end."""
        return bool(self.results.get(COUNTS, self.status == COMPLETE))

    @property
    def home(self) -> bool:
        """Whether it was flown at home."""
        return HOME in self.setup

    @property
    def visit(self) -> str:
        """What the flights of one session share, if it held several protocols."""
        return str(self.setup.get(FIRST_PART, self.id))

    @property
    def film(self) -> bool:
        """Whether its feedback dimmed a film, in place of flying the rocket."""
        return bool(self.setup.get(FILM))

    @property
    def worn(self) -> bool:
        """Whether a child was there: it was neither simulated nor replayed."""
        return is_worn(self.source)

    @property
    def simulated(self) -> bool:
        return self.source.startswith("sim")


def is_worn(source: str) -> bool:
    """Says whether this kind of source means a real child: a headset, or none at all."""
    return not source.startswith("sim") and source != "replay"


def _session(row: sqlite3.Row) -> SavedSession:
    values = dict(row)
    del values["revision"], values["checksums"]
    for key in ("channels", "setup", "results", "answers", "notes", "flown_as"):
        values[key] = json.loads(values[key])
    values["started"] = datetime.fromisoformat(values["started"])
    values["excluded"] = bool(values["excluded"])
    return SavedSession(**values)


def list_sessions(saves: Saves, player_id: str | None = None) -> list[SavedSession]:
    """Lists the sessions, oldest first."""
    where, values = ("WHERE player_id = ?", [player_id]) if player_id else ("", [])
    sessions = map(_session, saves.query(f"SELECT * FROM sessions {where}", *values))
    return sorted(sessions, key=lambda session: (session.started, session.number))


def get_session(saves: Saves, session_id: str) -> SavedSession:
    """Finds a session by its id, with or without the `ses-` of an export."""
    sql = "SELECT * FROM sessions WHERE id = ?"
    if rows := saves.query(sql, session_id.removeprefix("ses-")):
        return _session(rows[0])
    raise InputError(_("There is no session {id}. See: neurorocket sessions").format(id=session_id))


def renumber(saves: Saves, player_id: str) -> None:
    """Numbers a player's sessions of training again, in order of time."""
    training = (one for one in list_sessions(saves, player_id) if not one.assesses)
    sessions = sorted(training, key=lambda one: (one.started, one.id))
    numbers: dict[str, int] = {}
    for session in sessions:
        if (number := numbers.setdefault(session.visit, len(numbers) + 1)) != session.number:
            saves.query("UPDATE sessions SET number = ? WHERE id = ?", number, session.id)


def next_number(saves: Saves, player_id: str) -> int:
    sql = "SELECT coalesce(max(number), 0) + 1 FROM sessions WHERE player_id = ?"
    return int(saves.query(sql, player_id)[0][0])


def add_session(saves: Saves, session: SavedSession) -> None:
    row = vars(session) | {"started": session.started.isoformat()}
    with saves.transaction():
        if not session.assesses:
            row["number"] = session.number or next_number(saves, session.player_id)
        values = [json.dumps(v) if isinstance(v, dict | list) else v for v in row.values()]
        marks = ", ".join("?" * len(row))
        saves.query(f"INSERT INTO sessions ({', '.join(row)}) VALUES ({marks})", *values)


def update_session(
    saves: Saves, session_id: str, status: str, results: dict[str, Any], answers: dict[str, Any]
) -> None:
    """Saves how far a session has got. A merge keeps the results with the higher revision."""
    changes = "status = ?, results = ?, answers = ?, revision = revision + 1"
    with editing(saves, "sessions", session_id):
        values = status, json.dumps(results), json.dumps(answers), session_id
        saves.query(f"UPDATE sessions SET {changes} WHERE id = ?", *values)


def save_checksums(saves: Saves, session_id: str, checksums: Mapping[str, Checksum]) -> None:
    """Saves what the session's files hold so far. They must be on the disk already."""
    saves.query("UPDATE sessions SET checksums = ? WHERE id = ?", json.dumps(checksums), session_id)


def eeg_samples(saves: Saves, session: SavedSession) -> int:
    """Counts a session's whole samples. A crash may leave part of one."""
    path = saves.session_folder(session.id) / files.EEG_FILE
    size = path.stat().st_size if path.exists() else 0
    return size // (files.EEG_TYPE.itemsize * len(session.channels)) if session.channels else 0


def eeg_seconds(saves: Saves, session: SavedSession) -> float:
    """Gives the length of a session's EEG, which is 0 if it had no headset."""
    return eeg_samples(saves, session) / session.rate if session.channels else 0.0


def read_rows(saves: Saves, session: SavedSession, name: str) -> list[dict[str, str]]:
    """Gives the whole lines of one of a session's CSV files. Raises DamagedFile."""
    return list(csv.DictReader(files.whole_lines(files.read_file(saves, session.id, name))))


def read_events(saves: Saves, session: SavedSession) -> tuple[Event, ...]:
    """Reads a session's events, each of which lasts until the next."""
    samples, rate = eeg_samples(saves, session), session.rate
    rows = [
        row for row in read_rows(saves, session, files.EVENTS_FILE) if int(row["sample"]) < samples
    ]
    edges = [int(row["sample"]) for row in rows] + [samples]
    return tuple(
        Event(start / rate, (end - start) / rate, row["name"])
        for row, start, end in zip(rows, edges, edges[1:], strict=False)
    )


def read_samples(saves: Saves, session: SavedSession, start: int, count: int) -> Samples:
    path, width = saves.session_folder(session.id) / files.EEG_FILE, len(session.channels)
    offset = start * width * files.EEG_TYPE.itemsize
    if not count:  # then there may be no file
        return np.empty((width, 0), np.float32)
    return np.fromfile(path, files.EEG_TYPE, count * width, offset=offset).reshape(count, width).T


def read_eeg(saves: Saves, session: SavedSession) -> Recording:
    """Gives a session's whole EEG with its events. Raises DamagedFile."""
    events = read_events(saves, session)  # first: a running session may grow meanwhile
    return read_recording(saves, session, events)


def read_recording(saves: Saves, session: SavedSession, events: tuple[Event, ...]) -> Recording:
    """Gives a session's whole EEG with these events. Raises DamagedFile."""
    count, path = eeg_samples(saves, session), files.sound_file(saves, session.id, files.EEG_FILE)
    check_limits(path, len(session.channels), session.rate, count)
    eeg = read_samples(saves, session, 0, count)
    return Recording(eeg, tuple(session.channels), session.rate, events)
