"""Backs the saves up, to one file or to a folder. Restoring merges, so nothing here is lost."""

from contextlib import closing, suppress
from datetime import date, datetime, timedelta
from pathlib import Path

from bci.language import _
from game.clinic.backups import folder as folders
from game.clinic.backups.archive import write_archive
from game.clinic.backups.reading import open_backup
from game.clinic.merge import MergeResult, bring_in
from game.clinic.recordings.files import Damage, session_files
from game.clinic.recordings.sessions import is_worn
from game.clinic.station.pin import require_long
from game.clinic.storage.audit import log
from game.clinic.storage.cancelling import Cancelled, checkpoint
from game.clinic.storage.copies import COPIES, unfinished_backup
from game.clinic.storage.copying import Progress, counted, part_of, writing_to
from game.clinic.storage.database import DATABASE, snapshot
from game.clinic.storage.saves import HOME_STATION, Saves, Unwritable, explained
from game.clinic.storage.whole_file import make_folder, replacing

_STAMP = "last-backup"  # an empty file, whose time is the backup's: a merge brings in no other's
_PATIENCE = timedelta(days=7)


def backup(
    saves: Saves, file: Path, progress: Progress | None = None, passphrase: str | None = None
) -> list[str]:
    """Writes one file, with a running session as far as it has got. Notes name any damage here."""
    count, damage = (
        backup_folder(saves.folder, file, part_of(progress, 0, 0.9), passphrase),
        Damage(),
    )
    _log(saves, f"sessions: {count}" + "; encrypted" * (passphrase is not None))
    with suppress(Cancelled):  # the backup is made, and only the search for damage is cut short
        for row in counted(saves.query("SELECT id FROM sessions"), part_of(progress, 0.9, 1)):
            damage.look_over(saves, row[0], eeg=True)
    return folders.damage_notes(saves, damage)


def backup_to_folder(
    saves: Saves, folder: Path, progress: Progress | None = None, passphrase: str | None = None
) -> folders.FolderBackup:
    """Adds what is new to an encrypted folder. Only its first backup takes a passphrase."""
    done = folders.update_folder(saves, folder, progress, passphrase)
    _stamp(saves.folder)
    _log(saves, f"sessions: {done.sessions}; encrypted; folder")
    return done


def _log(saves: Saves, detail: str) -> None:
    with suppress(Unwritable):  # a full disk is the best of reasons for a backup
        log(saves, "backup", detail)


def backup_folder(
    folder: Path, file: Path, progress: Progress | None = None, passphrase: str | None = None
) -> int:
    """Writes saves that need not open, as on a full disk, to one file. Counts their sessions."""
    if passphrase is not None:
        require_long(passphrase)
    # The database first: files only grow, so they hold at least what its rows describe.
    with explained(folder), closing(snapshot(folder / DATABASE)) as copy:
        ids = [row[0] for row in copy.execute("SELECT id FROM sessions ORDER BY rowid")]
        database = copy.serialize()
    with writing_to(file, folder), unfinished_backup(folder, file.parent):
        make_folder(file.parent)
        paths = (path for one in ids for path in session_files(folder / "sessions" / one))
        entries = [(path.relative_to(folder).as_posix(), path) for path in paths]
        with replacing(file) as target:
            write_archive(target, database, entries, passphrase, progress)
            checkpoint()
    _stamp(folder)
    return len(ids)


def _stamp(folder: Path) -> None:
    with suppress(OSError):
        make_folder(folder / COPIES)
        (folder / COPIES / _STAMP).touch(0o600)


def last_backup(saves: Saves) -> datetime | None:
    """Gives when it was made; or None if there was none, or it was by a clock that ran ahead."""
    with suppress(OSError):
        made = datetime.fromtimestamp((saves.folder / COPIES / _STAMP).stat().st_mtime)
        return made.astimezone() if made < datetime.now() + timedelta(days=1) else None
    return None


def backup_reminder(saves: Saves) -> str:
    """Gives a reminder if a headset's session has gone a week unsaved, or an erasure waits."""
    if saves.setting(HOME_STATION):  # its sessions are kept by going back to the clinic
        return ""
    last, rows = last_backup(saves), saves.query("SELECT started, source FROM sessions")
    times = (datetime.fromisoformat(row[0]) for row in rows if is_worn(row[1]))
    unsaved = [time for time in times if not last or time > last]
    if not unsaved or datetime.now().astimezone() - min(unsaved) < _PATIENCE:
        return folders.erasure_reminder(saves)
    message = _("A backup is overdue: no session since {day} is in one. Back up to another disk.")
    return message.format(day=date.fromordinal(min(unsaved).toordinal()))


def restore(
    saves: Saves, file: Path, progress: Progress | None = None, passphrase: str | None = None
) -> MergeResult:
    """Saves with no players or studies also get the settings, the PIN and the studies' queues."""
    with open_backup(file, passphrase) as (other, files):
        checkpoint()
        return bring_in(saves, other, files, progress, restoring=True)
