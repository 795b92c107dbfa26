"""A backup is the saves folder in one file. Restoring merges it, so nothing here is lost."""

import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import date, datetime, timedelta
from functools import partial
from pathlib import Path
from zipfile import BadZipFile

from bci.errors import InputError
from bci.language import _
from bci.limits import MOST_DATABASE_BYTES, check_size
from game.clinic.archive import open_archive, write_archive
from game.clinic.audit import log
from game.clinic.copies import COPIES
from game.clinic.copying import Progress, replacing, writing_to
from game.clinic.database import DATABASE, snapshot
from game.clinic.merge import MergeResult, bring_in
from game.clinic.merge.files import Files, SessionFile, is_session_file, session_files
from game.clinic.merge.snapshot import open_copy
from game.clinic.pin import require_long
from game.clinic.saves import Saves, Unwritable, explained
from game.clinic.sessions import is_worn
from game.clinic.whole_file import make_folder

_STAMP = "last-backup"  # an empty file, whose time is the backup's: a merge brings in no other's
_PATIENCE = timedelta(days=7)


def backup(
    saves: Saves, file: Path, progress: Progress | None = None, passphrase: str | None = None
) -> None:
    """A session that is running is kept as far as it has got, as interrupted."""
    count = backup_folder(saves.folder, file, progress, passphrase)
    with suppress(Unwritable):  # a full disk is the best of reasons for a backup
        log(saves, "backup", f"sessions: {count}" + "; encrypted" * (passphrase is not None))


def backup_folder(
    folder: Path, file: Path, progress: Progress | None = None, passphrase: str | None = None
) -> int:
    """How many sessions it holds. It needs no room in `folder`, and migrates nothing."""
    if passphrase is not None:
        require_long(passphrase)
    # The database first: files only grow, so they hold at least what its rows describe.
    with explained(folder), closing(snapshot(folder / DATABASE)) as copy:
        ids = [row[0] for row in copy.execute("SELECT id FROM sessions ORDER BY rowid")]
        database = copy.serialize()
    with writing_to(file, folder), replacing(file) as target:
        paths = (path for one in ids for path in session_files(folder / "sessions" / one))
        entries = [(path.relative_to(folder).as_posix(), path) for path in paths]
        write_archive(target, database, entries, passphrase, progress)
    with suppress(OSError):
        make_folder(folder / COPIES)
        (folder / COPIES / _STAMP).touch(0o600)
    return len(ids)


def last_backup(saves: Saves) -> datetime | None:
    with suppress(OSError):
        return datetime.fromtimestamp((saves.folder / COPIES / _STAMP).stat().st_mtime).astimezone()
    return None


def backup_reminder(saves: Saves) -> str:
    """Empty unless a session with a headset has gone a week without being in any backup."""
    last, rows = last_backup(saves), saves.query("SELECT started, source FROM sessions")
    times = (datetime.fromisoformat(row[0]) for row in rows if is_worn(row[1]))
    unsaved = [time for time in times if not last or time > last]
    if not unsaved or datetime.now().astimezone() - min(unsaved) < _PATIENCE:
        return ""
    message = _("A backup is overdue: no session since {day} is in one. Back up to another disk.")
    return message.format(day=date.fromordinal(min(unsaved).toordinal()))


def restore(
    saves: Saves, file: Path, progress: Progress | None = None, passphrase: str | None = None
) -> MergeResult:
    """Saves with no players or studies also get the settings, the PIN and the studies' queues."""
    with open_backup(file, passphrase) as (other, files):
        return bring_in(saves, other, files, progress, restoring=True)


@contextmanager
def open_backup(file: Path, passphrase: str | None) -> Iterator[tuple[Saves, Files]]:
    """Its database, in memory and checked, and its sessions' files."""
    try:
        with open_archive(file, passphrase) as archive:
            files = defaultdict(list)
            for entry, size in archive.sizes.items():
                match entry.split("/"):
                    case ["sessions", session_id, name] if is_session_file(name):
                        opener = partial(archive.open, entry)
                        files[session_id].append(SessionFile(name, size, opener))
            if DATABASE not in archive.sizes:
                raise BadZipFile(DATABASE)
            check_size(file / DATABASE, MOST_DATABASE_BYTES, archive.sizes[DATABASE])
            with archive.open(DATABASE) as source, open_copy(source.read(), file) as other:
                yield other, files.__getitem__
    except OSError as error:
        message = _("Cannot read {path}: {reason}. Check the path.")
        raise InputError(message.format(path=file, reason=error.strerror)) from error
    except (BadZipFile, zlib.error, EOFError, NotImplementedError) as error:
        message = _("{path} is damaged or is not a Neurorocket backup. Choose another backup.")
        raise InputError(message.format(path=file)) from error
