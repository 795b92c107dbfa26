"""Replacing a damaged database, from its automatic copies and from a backup."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import datetime
from pathlib import Path

from bci.errors import InputError
from bci.language import _
from game.clinic.audit import log, read_log
from game.clinic.backup import open_backup
from game.clinic.copies import list_copies
from game.clinic.copying import Progress
from game.clinic.database import DATABASE
from game.clinic.merge import MergeResult, bring_in
from game.clinic.merge.files import SessionFile
from game.clinic.merge.snapshot import open_copy
from game.clinic.players import list_players
from game.clinic.saves import Damaged, Saves, explained
from game.clinic.sessions import list_sessions
from game.clinic.whole_file import write_whole


def is_damaged(folder: Path) -> bool:
    try:
        with closing(Saves(folder)) as saves:
            saves.check()
    except Damaged:
        return True
    return False


def recover(
    folder: Path,
    backup: Path | None = None,
    progress: Progress | None = None,
    passphrase: str | None = None,
) -> MergeResult:
    """Builds a database from the newest sound copy and the backup. The damaged file is kept.

    Nothing is touched until one of the two has been read and checked.
    """
    with ExitStack() as stack:
        sources = [stack.enter_context(open_backup(backup, passphrase))] if backup else []
        if copy := stack.enter_context(_newest_sound_copy(folder)):
            sources.append((copy, _already_here))
        if not sources:
            raise InputError(_("There is no automatic copy to repair it from. Choose a backup."))
        # The newer first: its settings are taken, and whom it erased stays erased.
        sources.sort(key=lambda source: _latest(source[0]), reverse=True)
        db = stack.enter_context(closing(sqlite3.connect(":memory:", isolation_level=None)))
        Saves._in_memory(db, folder)
        notes = _swap_in(folder, db.serialize())
        with closing(Saves(folder)) as saves:
            for other, files in sources:
                notes += bring_in(saves, other, files, progress, restoring=True).notes
            log(saves, "repair")
            sessions = {session.id for session in list_sessions(saves)}
            notes += _unlisted(saves, sessions)
            return MergeResult(len(list_players(saves)), len(sessions), list(dict.fromkeys(notes)))


def _already_here(session_id: str) -> list[SessionFile]:
    return []


@contextmanager
def _newest_sound_copy(folder: Path) -> Iterator[Saves | None]:
    for file in list_copies(folder):
        with ExitStack() as stack:
            try:
                copy = stack.enter_context(open_copy(file.read_bytes(), file))
            except (OSError, InputError):
                continue
            yield copy
            return
    yield None


def _latest(saves: Saves) -> float:
    times = [entry.time for entry in read_log(saves)] + [s.started for s in list_sessions(saves)]
    return max((time.timestamp() for time in times), default=0.0)


def _swap_in(folder: Path, fresh: bytes) -> list[str]:
    kept = folder / f"damaged-{datetime.now():%Y-%m-%d-%H%M%S-%f}.sqlite3"
    with explained(folder):
        for ending in ("", "-journal"):  # a journal left in place would be undone on the new file
            with suppress(FileNotFoundError):
                (folder / f"{DATABASE}{ending}").rename(f"{kept}{ending}")
        # Written anew: on Windows a moved file keeps the scratch folder's narrow permissions.
        write_whole(folder / DATABASE, fresh, durable=True)
    message = _("The damaged file is kept as {path}. It holds names: delete it once all is well.")
    return [message.format(path=kept)] if kept.exists() else []


def _unlisted(saves: Saves, sessions: set[str]) -> list[str]:
    count = sum(path.name not in sessions for path in (saves.folder / "sessions").glob("*/"))
    message = _(
        "Recordings that are too new to be listed: {count}. Their files are still in {folder}."
    )
    return [message.format(count=count, folder=saves.folder / "sessions")] if count else []
