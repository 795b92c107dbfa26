"""A backup is one zip of the saves folder. Restoring merges it, so nothing here is lost."""

import shutil
import sqlite3
import zlib
from collections import defaultdict
from contextlib import closing, suppress
from functools import partial
from pathlib import Path
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from bci.errors import InputError
from bci.language import _
from bci.limits import MOST_DATABASE_BYTES, check_size
from game.clinic.audit import log
from game.clinic.copying import Progress, counted, replacing, writing_to
from game.clinic.merge import MergeResult, bring_in
from game.clinic.merge.sessions import SessionFile
from game.clinic.merge.snapshot import (
    copy_database,
    is_session_file,
    open_copy,
    scratch,
    session_files,
)
from game.clinic.saves import DATABASE, Saves


def backup(saves: Saves, file: Path, progress: Progress | None = None) -> None:
    """A session that is running is kept as far as it has got, as interrupted."""
    with scratch(saves) as folder:
        # The database first: files only grow, so they hold at least what its rows describe.
        with saves.explained():
            copy_database(saves.folder / DATABASE, folder / DATABASE)
            with closing(sqlite3.connect(folder / DATABASE)) as copy:
                ids = [row[0] for row in copy.execute("SELECT id FROM sessions")]
        with (
            writing_to(file, saves),
            replacing(file) as target,
            ZipFile(target, "w", ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive,
        ):
            (folder / DATABASE).chmod(0o600)  # unzipping by hand keeps the mode
            archive.write(folder / DATABASE, DATABASE)
            for session_id in counted(ids, progress):
                with suppress(FileNotFoundError):  # erased meanwhile
                    for path in session_files(saves.session_folder(session_id)):
                        archive.write(path, f"sessions/{session_id}/{path.name}")
    log(saves, "backup", f"sessions: {len(ids)}")


def restore(saves: Saves, file: Path, progress: Progress | None = None) -> MergeResult:
    """Saves with no players or studies also get the settings, the PIN and the studies' queues."""
    try:
        with ZipFile(file) as archive, scratch(saves) as folder:
            files = defaultdict(list)
            for entry in archive.infolist():
                match entry.filename.split("/"):
                    case ["sessions", session_id, name] if is_session_file(name):
                        opener = partial(archive.open, entry)
                        files[session_id].append(SessionFile(name, entry.file_size, opener))
            locked = any(entry.flag_bits & 1 for entry in archive.infolist())  # ours never are
            if locked or DATABASE not in archive.namelist():
                raise BadZipFile(DATABASE)
            check_size(file / DATABASE, MOST_DATABASE_BYTES, archive.getinfo(DATABASE).file_size)
            with archive.open(DATABASE) as source, saves.explained():  # noqa: SIM117
                with replacing(folder / DATABASE) as target:
                    shutil.copyfileobj(source, target)
            with open_copy(folder, file) as other:
                return bring_in(saves, other, files.__getitem__, progress, restoring=True)
    except OSError as error:
        message = _("Cannot read {path}: {reason}. Check the path.")
        raise InputError(message.format(path=file, reason=error.strerror)) from error
    except (BadZipFile, zlib.error, EOFError, NotImplementedError) as error:
        message = _("{path} is damaged or is not a Neurorocket backup. Choose another backup.")
        raise InputError(message.format(path=file)) from error
