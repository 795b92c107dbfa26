"""Replacing a damaged database, from its automatic copies and from a backup."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from datetime import datetime
from pathlib import Path

from bci.errors import InputError
from bci.language import _, short_date
from game.clinic.backups.reading import open_backup
from game.clinic.children.players import list_players
from game.clinic.merge import MergeResult, bring_in
from game.clinic.merge.files import SessionFile
from game.clinic.merge.snapshot import open_copy
from game.clinic.recordings.sessions import list_sessions
from game.clinic.storage.audit import log
from game.clinic.storage.cancelling import Cancelled, checkpoint
from game.clinic.storage.copies import list_copies
from game.clinic.storage.copying import Progress
from game.clinic.storage.database import DATABASE
from game.clinic.storage.saves import Damaged, Saves, explained
from game.clinic.storage.whole_file import write_whole

_EVENTS = "SELECT id FROM audit UNION ALL SELECT id FROM sessions"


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
    """Builds a database from the fullest sound copy and the backup. The damaged file is kept.

    Nothing is touched until one of the two has been read and checked. The notes say how far back
    the saves have gone.
    """
    with ExitStack() as stack:
        sources = [stack.enter_context(open_backup(backup, passphrase))] if backup else []
        if copy := max(_sound_copies(folder, stack), key=_extent, default=None):
            sources.insert(0, (copy, _already_here))
        if not sources:
            raise InputError(_("There is no automatic copy to repair it from. Choose a backup."))
        # The fuller is taken whole, with its settings and its studies' queues.
        base = max((other for other, __ in sources), key=_extent)
        logged = _still_readable(folder)
        checkpoint()
        notes = _swap_in(folder, base.as_bytes())
        with closing(Saves(folder)) as saves:
            notes.insert(0, _how_far([other for other, __ in sources], logged))
            for other, files in sources:
                try:
                    notes += bring_in(saves, other, files, progress, restoring=True).notes
                except Cancelled:  # the records are whole by now, so the repair stands
                    stopped = _("Copying was cancelled. To finish it, restore the backup again.")
                    notes += [stopped] * (files is not _already_here)
            log(saves, "repair")
            sessions = {session.id for session in list_sessions(saves)}
            notes += _unlisted(saves, sessions)
            return MergeResult(len(list_players(saves)), len(sessions), list(dict.fromkeys(notes)))


def _already_here(session_id: str) -> list[SessionFile]:
    return []


def _sound_copies(folder: Path, stack: ExitStack) -> Iterator[Saves]:
    for file in list_copies(folder):
        with suppress(OSError, InputError):
            yield stack.enter_context(open_copy(file.read_bytes(), file))


def _extent(saves: Saves) -> tuple[int, ...]:
    """Measures how much has happened in a database by its log, since a clock may be wrong."""
    return tuple(saves.query(f"SELECT count(*) FROM {t}")[0][0] for t in ("audit", "sessions"))


def _still_readable(folder: Path) -> set[str] | None:
    """Gives the ids in the damaged file's audit log and sessions, unless those are damaged too."""
    with suppress(OSError, sqlite3.Error), closing(sqlite3.connect(":memory:")) as db:
        db.deserialize((folder / DATABASE).read_bytes() or b"none")
        return {row[0] for row in db.execute(_EVENTS)}
    return None


def _how_far(sources: list[Saves], logged: set[str] | None) -> str:
    """Says when the last change that was kept was made, and what is known to be lost."""
    last = "SELECT {} FROM {} ORDER BY rowid DESC LIMIT 1"
    found = [
        datetime.fromisoformat(row[0])
        for saves in sources
        for column in (("time", "audit"), ("started", "sessions"))
        for row in saves.query(last.format(*column))
    ]
    now = datetime.now().astimezone()
    time = max([one for one in found if one <= now] or found, default=now).astimezone()
    text = _("The saves are back as they were after the change of {day}, {time}.")
    text = text.format(day=short_date(time), time=f"{time:%H:%M}")
    if logged is None:
        return f"{text} " + _("Enter again anything that was changed after that.")
    kept = {row[0] for saves in sources for row in saves.query(_EVENTS)}
    if lost := len(logged - kept):
        message = _(
            "Later changes and sessions that are lost: {count}. Enter them again, and check every "
            "study for withdrawals."
        )
        return f"{text} {message.format(count=lost)}"
    return f"{text} " + _("The damaged file lists no later change.")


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
