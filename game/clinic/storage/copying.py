"""What exports, backups and merges share: progress, and a guard on where they write."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fnmatch import fnmatch
from pathlib import Path
from typing import TypeVar

from bci.errors import InputError
from bci.language import _
from game.clinic.storage.database import DATABASE
from game.clinic.storage.saves import Saves
from game.clinic.storage.whole_file import cause_of, clear_leftovers

Progress = Callable[[float], None]  # from 0 to 1
BACKUP_KEYS = ("key.age", "key-spare.age")  # of a backup folder
_Item = TypeVar("_Item")
_OF_SAVES = (f"{DATABASE}*", "damaged-*.sqlite3*", "sessions", "copies", "voices")
_OF_A_BACKUP = (*BACKUP_KEYS, "database-*.age", "sessions")


def counted(items: Sequence[_Item], progress: Progress | None) -> Iterator[_Item]:
    for done, item in enumerate(items):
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
