"""Opens a backup of either kind, and checks that all of it can be read."""

import io
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO
from zipfile import BadZipFile, ZipFile

from bci.errors import InputError
from bci.language import _
from bci.limits import MOST_DATABASE_BYTES, MOST_FILE_BYTES, check_size
from game.clinic.backups.archive import SPARE_DATABASE, open_archive
from game.clinic.backups.cipher import Unopened, decrypt, unseal
from game.clinic.backups.folder import backup_folder_of, databases_in, mark_damaged, sessions_in
from game.clinic.merge.files import WHOLE_SESSION, Files, SessionFile, Unreadable
from game.clinic.merge.snapshot import open_copy
from game.clinic.recordings.files import (
    BROKEN,
    EEG_FILE,
    SUMMARY_FILE,
    Checksum,
    Damage,
    checksums_of,
    is_session_file,
)
from game.clinic.recordings.sessions import COMPLETE, SavedSession, list_sessions
from game.clinic.storage.copying import BACKUP_KEYS, Progress, counted
from game.clinic.storage.database import DATABASE
from game.clinic.storage.saves import Saves
from game.clinic.storage.whole_file import cause_of

_LONGEST_KEY = 10_000  # bytes
_Copies = list[Callable[[], bytes]]  # each reads one copy of the database


@dataclass(frozen=True)
class Verification:
    """What reading a whole backup found."""

    ok: bool
    sessions: int
    damaged: list[str]  # each as `<session id>/<name>`
    notes: list[str]


@contextmanager
def open_backup(path: Path, passphrase: str | None) -> Iterator[tuple[Saves, Files]]:
    """Gives its database, in memory and checked, and its sessions' files."""
    with _opened(path, passphrase) as (other, files, __):
        yield other, files


def verify(
    path: Path, passphrase: str | None = None, progress: Progress | None = None
) -> Verification:
    """Reads a whole backup. In a folder, a damaged session is marked to be written again."""
    damage, notes = Damage(), []
    with _opened(path, passphrase) as (other, files, copies):
        sessions = list_sessions(other)
        for session in counted(sessions, progress):
            for name in _unsound(other, files, session):
                damage.add(session.id, name)
        folder = backup_folder_of(path)
        for key, stored in sessions_in(folder).items() if folder else ():
            if stored[0].damaged and not damage.names(key):
                damage.add(key, WHOLE_SESSION)
            if damage.names(key):
                mark_damaged(stored[0])
        message = _("Damaged or missing in the backup: {files}. Back up again.")
        notes += damage.notes(other, message)
        if len([*_readable(copies)]) < len(copies) or (folder and not _has_both_keys(folder)):
            notes.append(_("One of its two copies of the records is damaged. Back up again."))
    return Verification(not notes, len(sessions), damage.paths, notes)


def _has_both_keys(folder: Path) -> bool:
    with suppress(OSError):
        return len({(folder / name).read_bytes() for name in BACKUP_KEYS}) == 1
    return False


def _unsound(other: Saves, files: Files, session: SavedSession) -> set[str]:
    """Gives the names of a session's files that are missing, unreadable or not as they were."""
    known = checksums_of(other, session.id)
    wanted = {name for name, checksum in known.items() if checksum.size}
    wanted |= {EEG_FILE} if session.status == COMPLETE and session.channels else set()
    try:
        found = list(files(session.id))
    except BROKEN:
        return {WHOLE_SESSION}
    for file in found:
        wanted.add(file.name)
        expected, checksum = known.get(file.name, Checksum()), Checksum()
        with suppress(Unreadable):
            for chunk in file.chunks():
                checksum = checksum.after(chunk[: expected.size - checksum.size])
            wanted -= {file.name} if checksum == expected else set()
    return wanted - {SUMMARY_FILE}


@contextmanager
def _opened(path: Path, passphrase: str | None) -> Iterator[tuple[Saves, Files, _Copies]]:
    with ExitStack() as stack:
        try:
            if folder := backup_folder_of(path):
                copies, files = _in_folder(folder, passphrase)
            else:
                copies, files = _in_file(path, passphrase, stack)
            if (database := next(_readable(copies), None)) is None:
                raise BadZipFile(DATABASE)
        except OSError as error:
            message = _("Cannot read {path}: {reason}. Check the path.")
            raise InputError(message.format(path=path, reason=cause_of(error))) from error
        except BROKEN as error:
            message = _("{path} is damaged or is not a Neurorocket backup. Choose another backup.")
            raise InputError(message.format(path=path)) from error
        yield stack.enter_context(open_copy(database, path)), files, copies


def _readable(copies: _Copies) -> Iterator[bytes]:
    for read in copies:
        with suppress(*BROKEN, KeyError):
            yield read()


def _read(opener: Callable[[], IO[bytes]]) -> bytes:
    with opener() as source:
        return source.read()


def _in_file(file: Path, passphrase: str | None, stack: ExitStack) -> tuple[_Copies, Files]:
    if file.is_dir():
        raise BadZipFile(file)
    archive, files = stack.enter_context(open_archive(file, passphrase)), defaultdict(list)
    copies: _Copies = []
    for entry, size in archive.sizes.items():
        opener = partial(archive.open, entry)
        match entry.split("/"):
            case ["sessions", session_id, name] if is_session_file(name):
                files[session_id].append(SessionFile(name, size, opener))
            case _ if entry in (DATABASE, SPARE_DATABASE):
                check_size(file / entry, MOST_DATABASE_BYTES, size)
                copies.append(partial(_read, opener))
    return copies, files.__getitem__


def _in_folder(folder: Path, passphrase: str | None) -> tuple[_Copies, Files]:
    key, stored = _secret_key(folder, passphrase), sessions_in(folder)

    def unpacked(file: Path) -> ZipFile:
        if file.stat().st_size > 2 * MOST_FILE_BYTES:
            raise BadZipFile(file)
        return ZipFile(decrypt(file, key))

    def database(file: Path) -> bytes:
        entry = (archive := unpacked(file)).getinfo(DATABASE)
        check_size(file, MOST_DATABASE_BYTES, entry.file_size)
        return archive.read(entry)

    def files(session_id: str) -> Iterable[SessionFile]:
        for one in stored.get(session_id, [])[:1]:
            for entry in (archive := unpacked(one.path)).infolist():
                if is_session_file(entry.filename):
                    yield SessionFile(entry.filename, entry.file_size, partial(archive.open, entry))

    return [partial(database, file) for file in databases_in(folder)], files


def _secret_key(folder: Path, passphrase: str | None) -> str:
    """Tries the spare only if it differs, since a wrong passphrase opens neither."""
    tried = set()
    for name in BACKUP_KEYS:
        with suppress(OSError, Unopened), (folder / name).open("rb") as file:
            if (sealed := file.read(_LONGEST_KEY)) not in tried:
                tried.add(sealed)
                return unseal(io.BytesIO(sealed), passphrase, folder).read().decode().strip()
    raise Unopened(folder)
