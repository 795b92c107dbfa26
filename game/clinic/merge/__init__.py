"""Brings another station's saves in, fact by fact. It changes nothing there."""

import sqlite3
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from bci.errors import InputError
from bci.language import _
from bci.limits import MOST_DATABASE_BYTES, check_size
from game.clinic.backups.folder import erase_in_backups, inherit_folders
from game.clinic.merge.files import Copier, Files, files_in
from game.clinic.merge.matches import Answers, Match, find_matches
from game.clinic.merge.sessions import Sessions
from game.clinic.merge.snapshot import damaged, open_copy, read_database
from game.clinic.merge.tables import Tables
from game.clinic.storage.audit import log
from game.clinic.storage.cancelling import checkpoint
from game.clinic.storage.copies import clear_scratch
from game.clinic.storage.copying import Progress
from game.clinic.storage.database import DATABASE
from game.clinic.storage.saves import HOME_STATION, Saves
from game.clinic.storage.whole_file import cause_of


@dataclass(frozen=True)
class MergeResult:
    players: int  # added
    sessions: int  # added, or brought up to date
    notes: list[str]  # what the user should know or check


def merge(
    saves: Saves,
    other_folder: Path,
    progress: Progress | None = None,
    answers: Answers | None = None,
) -> MergeResult:
    """Merges another station's saves in. It is safe to repeat, interrupt and run both ways."""
    files = files_in(other_folder)
    with _other_station(saves, other_folder) as other:
        checkpoint()
        return bring_in(saves, other, files, progress, restoring=False, answers=answers)


def preview(saves: Saves, other_folder: Path) -> list[Match]:
    """Lists the children there who may be children here, for `merge`'s `answers` to settle."""
    with _other_station(saves, other_folder) as other:
        return [found for found in find_matches(saves, other) if not found.ours.demo]


def _other_station(saves: Saves, other_folder: Path) -> closing[Saves]:
    try:
        if not (other_folder / DATABASE).is_file():
            message = _("{path} holds no saves. Choose the folder that has {file} in it.")
            raise InputError(message.format(path=other_folder, file=DATABASE))
        if other_folder.samefile(saves.folder):
            raise InputError(_("Those are this station's own saves. Choose the other folder."))
        check_size(other_folder / DATABASE, MOST_DATABASE_BYTES)
        database = read_database(other_folder / DATABASE, saves.folder)
    except (OSError, sqlite3.Error) as error:
        raise damaged(other_folder) from error
    return open_copy(database, other_folder)


def bring_in(
    saves: Saves,
    other: Saves,
    files: Files,
    progress: Progress | None,
    restoring: bool,
    answers: Answers | None = None,
) -> MergeResult:
    _keep_homes_apart(saves, other, restoring)
    action = "restore" if restoring else "merge"
    with saves.transaction():
        clear_scratch(saves.folder)
        tables = Tables(saves, other, restoring)
        if tables.merge(answers or {}):
            log(saves, action, f"players added: {tables.added}")
        if restoring:
            inherit_folders(saves, other)
    copier = Copier(saves, files, restoring)
    sessions = copy_sessions(tables.sessions, copier, progress)
    if sessions:
        log(saves, action, f"sessions added or updated: {sessions}")
    notes = tables.notes + copier.notes + (erase_in_backups(saves) if tables.erased else [])
    return MergeResult(tables.added, sessions, list(dict.fromkeys(notes)))


def copy_sessions(sessions: Sessions, copier: Copier, progress: Progress | None) -> int:
    """Copies the merged sessions' files, and gives how many sessions have changed."""
    try:
        return sessions.copy(copier, progress)
    except OSError as error:
        message = _(
            "Copying the sessions stopped: {reason}. Check the drives and the free space, then "
            "run it again to finish."
        )
        raise InputError(message.format(reason=cause_of(error))) from error


def _keep_homes_apart(saves: Saves, other: Saves, restoring: bool) -> None:
    """Refuses to mix a home's saves with a clinic's. A home may restore its own backup."""
    here, there = (bool(one.setting(HOME_STATION)) for one in (saves, other))
    empty = not saves.query("SELECT 1 FROM players WHERE NOT demo UNION SELECT 1 FROM studies")
    if here and not (there and restoring):
        raise InputError(_("This is a home station. It takes plans, and no other saves."))
    if there and not (restoring and (here or empty)):
        message = _(
            "Those are a home station's saves. Merge the file that it makes for the clinic."
        )
        raise InputError(message)
