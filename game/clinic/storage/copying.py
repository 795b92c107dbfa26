"""What exports, backups and merges share: progress, room on the disk, and where they write."""

import os
import shutil
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from fnmatch import fnmatch
from pathlib import Path
from typing import TypeVar

from bci.errors import InputError
from bci.language import _
from game.clinic.recordings.files import EEG_TYPE
from game.clinic.storage.cancelling import checkpoint
from game.clinic.storage.database import DATABASE
from game.clinic.storage.saves import Saves
from game.clinic.storage.whole_file import cause_of, clear_leftovers, try_writing

_SPARE_BYTES = 20 * 10**6  # models, decisions, and the database's journal
_LOOK_SECONDS = 2.0
Progress = Callable[[float], None]  # from 0 to 1
BACKUP_KEYS = ("key.age", "key-spare.age")  # of a backup folder
_Item = TypeVar("_Item")
_OF_SAVES = (f"{DATABASE}*", "damaged-*.sqlite3*", "sessions", "copies", "voices")
_OF_A_BACKUP = (*BACKUP_KEYS, "database-*.age", "sessions")


def counted(items: Sequence[_Item], progress: Progress | None) -> Iterator[_Item]:
    """Gives each item in turn, and tells the progress. A job can be cancelled between them."""
    for done, item in enumerate(items):
        checkpoint()
        if progress:
            progress(done / len(items))
        yield item
    if progress:
        progress(1.0)


def part_of(progress: Progress | None, start: float, end: float) -> Progress:
    """Gives the progress of one part of a job, which runs from `start` to `end` of the whole."""
    return lambda done: progress(start + (end - start) * done) if progress else None


def spare_the_saves(path: Path, saves: Path | None = None) -> None:
    """Raises InputError if writing here could replace a file of any station's saves or backups.

    Give `saves` if that folder may not have been made yet.
    """
    target = Path(os.path.realpath(path))
    for part in (target, *target.parents):
        folder, name = part.parent, part.name.casefold()
        ours = saves is not None and folder == Path(os.path.realpath(saves))
        for is_one, names in (
            (ours or os.path.exists(folder / DATABASE), _OF_SAVES),  # noqa: PTH110 - never raises
            (os.path.exists(folder / BACKUP_KEYS[1]), _OF_A_BACKUP),  # noqa: PTH110
        ):
            if is_one and any(fnmatch(name, pattern) for pattern in names):
                message = _("{path} is part of the saves. Choose another place.")
                raise InputError(message.format(path=path))


@contextmanager
def writing_to(path: Path, saves: Saves | Path) -> Iterator[None]:
    """Guards the saves from a mistyped destination, and explains what the disk says."""
    try:
        spare_the_saves(path, saves if isinstance(saves, Path) else saves.folder)
        clear_leftovers(path.parent)
        yield
    except OSError as error:
        message = _(
            "Cannot write {path}: {reason}. Close it in other programs, free some space, or "
            "choose another place."
        )
        raise InputError(message.format(path=path, reason=cause_of(error))) from error


def _free_bytes(saves: Path) -> int:
    """Raises OSError if nothing can be written there."""
    folder = saves / "sessions" if (saves / "sessions").exists() else saves
    try_writing(folder)
    return shutil.disk_usage(folder).free


class Room:
    """Looks again every few seconds, from a thread: the saves may be on a slow network drive."""

    def __init__(self, saves: Path) -> None:
        self._saves = saves
        self._thread = ThreadPoolExecutor(1, "room")
        self._next = self._last = self._look()
        self._last.exception()  # the first answer is waited for, as the saves' opening was

    def problem(self, channels: int, rate: float, seconds: float) -> str:
        """Says why this much EEG could not be saved, with the remedy, or ""."""
        if self._next.done():
            self._last = self._next
            if time.monotonic() - self._asked > _LOOK_SECONDS:
                self._next = self._look()
        needed = channels * rate * seconds * EEG_TYPE.itemsize + _SPARE_BYTES
        try:
            free = self._last.result()
        except OSError as error:
            message = _("Nothing can be saved in {folder} ({cause}). Make it writable.")
            return message.format(folder=self._saves, cause=error.strerror)
        if free >= needed:
            return ""
        return _(
            "The disk has {free:.0f} MB free, and this session needs about {needed:.0f} MB. Make "
            "room on the disk that holds {folder}."
        ).format(free=free / 1e6, needed=needed / 1e6, folder=self._saves)

    def close(self) -> None:
        self._thread.shutdown(wait=False)

    def _look(self) -> Future[int]:
        self._asked = time.monotonic()
        return self._thread.submit(_free_bytes, self._saves)
