"""What exports, backups and merges share: progress, and files that are whole or absent."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, TypeVar

from bci.errors import InputError
from bci.language import _
from game.clinic.audit import new_id
from game.clinic.copies import COPIES
from game.clinic.saves import DATABASE, Saves, private
from game.clinic.whole_file import make_folder

Progress = Callable[[float], None]  # from 0 to 1
_Item = TypeVar("_Item")


def counted(items: Sequence[_Item], progress: Progress | None) -> Iterator[_Item]:
    for done, item in enumerate(items):
        if progress:
            progress(done / len(items))
        yield item
    if progress:
        progress(1.0)


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """An owner-only file that takes the place of `path` once it is whole."""
    make_folder(path.parent)
    part = path.with_name(f".{new_id()}.part")
    try:
        with open(part, "wb", opener=private) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        part.replace(path)
    finally:
        with suppress(OSError):
            part.unlink()


@contextmanager
def writing_to(path: Path, saves: Saves | Path) -> Iterator[None]:
    """Guards the saves from a mistyped destination, and explains what the disk says."""
    try:
        target, home = (
            path.resolve(),
            (saves if isinstance(saves, Path) else saves.folder).resolve(),
        )
        inside = (target.is_relative_to(home / part) for part in (DATABASE, "sessions", COPIES))
        if any(inside):
            message = _("{path} is part of the saves. Choose another place.")
            raise InputError(message.format(path=path))
        yield
    except OSError as error:
        message = _(
            "Cannot write {path}: {reason}. Close it in other programs, free some space, or "
            "choose another place."
        )
        raise InputError(message.format(path=path, reason=error.strerror or error)) from error
