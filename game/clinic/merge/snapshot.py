"""Another station's database, read from a checked copy so that the original never changes."""

import json
import math
import re
import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from bci.errors import InputError
from bci.language import _
from game.clinic.allocation import Place
from game.clinic.assessments import list_assessments
from game.clinic.audit import read_log
from game.clinic.enrolments import everyone_randomised
from game.clinic.players import list_players
from game.clinic.saves import DATABASE, Saves, Unwritable, explained
from game.clinic.schema import VERSION
from game.clinic.session_edits import SessionNotes
from game.clinic.sessions import list_sessions
from game.clinic.studies import list_studies, secret_arm

_STALE_SECONDS = 6 * 3600
_ID = re.compile("[0-9a-f]{12}")
_FILE = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)\.)[a-z0-9][a-z0-9_-]*\.[a-z0-9]+")


def is_session_file(name: str) -> bool:
    """Safe as a file name on every system, and not something a file manager left behind."""
    return bool(_FILE.fullmatch(name)) and name != "desktop.ini"


def session_files(folder: Path) -> list[Path]:
    if folder.is_symlink() or not folder.is_dir():
        return []
    paths = sorted(folder.iterdir())
    return [p for p in paths if is_session_file(p.name) and p.is_file() and not p.is_symlink()]


def copy_database(source: Path, target: Path) -> None:
    """As it was at one moment, even while a game writes to it."""
    # SQLite takes a Windows share as an empty host followed by the whole path.
    uri = re.sub("^file://(?!/)", "file:////", source.resolve().as_uri())
    try:
        with (
            closing(sqlite3.connect(f"{uri}?mode=ro", timeout=15, uri=True)) as original,
            closing(sqlite3.connect(target)) as copy,
        ):
            original.execute("BEGIN")
            original.execute("SELECT count(*) FROM sqlite_master")  # the lock, with a time limit
            original.backup(copy)
    except sqlite3.OperationalError as error:
        if error.sqlite_errorname != "SQLITE_READONLY_ROLLBACK":
            raise
        # A crash left a change half made. Undoing it means writing, so that is done on the copy.
        shutil.copyfile(source, target)
        shutil.copyfile(f"{source}-journal", f"{target}-journal")


@contextmanager
def scratch(saves: Saves | Path) -> Iterator[Path]:
    """Owner-only, and inside the saves, so that names never reach a shared temporary folder."""
    home = saves if isinstance(saves, Path) else saves.folder
    for left in home.glob(".copy-*"):  # by a process that was killed
        with suppress(OSError):
            if time.time() - left.stat().st_mtime > _STALE_SECONDS:
                shutil.rmtree(left)
    with explained(home):
        folder = TemporaryDirectory(prefix=".copy-", dir=home, ignore_cleanup_errors=True)
    with folder as name:
        yield Path(name)


def damaged(origin: Path) -> InputError:
    message = _("The saves in {path} are damaged or cannot be read. Copy them again.")
    return InputError(message.format(path=origin))


def open_copy(folder: Path, origin: Path) -> closing[Saves]:
    """The database copied into `folder`, brought up to this version and checked throughout."""
    try:
        with closing(sqlite3.connect(folder / DATABASE)) as db:
            version = db.execute("PRAGMA user_version").fetchone()[0]
        if 0 < version <= VERSION:
            with closing(Saves(folder)) as copy:
                _check(copy)
            return closing(Saves(folder))
    except Unwritable as error:
        if "full" in str(error.__cause__) or isinstance(error.__cause__, OSError):
            raise
        raise damaged(origin) from error
    except (sqlite3.Error, InputError, ValueError, TypeError, LookupError) as error:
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
        if not (objects and s.rate > 0 and s.channels and s.started.tzinfo):
            raise ValueError("a session that cannot be read")
        SessionNotes(**s.notes), s.flown_as and Place(**s.flown_as)
        datetime.fromisoformat(s.edited or s.started.isoformat())
    if not all(entry.time.tzinfo for entry in read_log(copy)):
        raise ValueError("a time with no zone")
    for player in list_players(copy, demo=True):
        if not all(math.isfinite(score.score) for score in list_assessments(copy, player.id)):
            raise ValueError("a score that is no number")
    for study in list_studies(copy):
        for enrolment in everyone_randomised(copy, study.id):
            secret_arm(study, enrolment.place)
    for row in copy.query("SELECT value FROM settings"):
        json.loads(row["value"])
