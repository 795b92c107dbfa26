"""Writing a file whole or not at all, and saying in plain words why a disk refused it."""

import errno
import os
import re
import secrets
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from bci.language import _

_PART = re.compile(r"\.(?:neurorocket-(?P<process>\d+)-)?[0-9a-f]{12}\.part")
_FULL = (errno.ENOSPC, errno.EDQUOT)


def private(path: str | Path, flags: int) -> int:
    """Opens a file that only its owner may read. It is an `opener` for `open`."""
    return os.open(path, flags, 0o600)


def _part_in(folder: Path) -> Path:
    """Names a file that is not whole yet.

    Never use `tempfile` in a folder that the user chose. On Windows, before Python 3.13.13, it
    takes a refusal for a clash of names, and tries two billion others.
    """
    return folder / f".neurorocket-{os.getpid()}-{secrets.token_hex(6)}.part"


def try_writing(folder: Path) -> None:
    """Raises OSError if no file can be made in a folder."""
    os.close(private(part := _part_in(folder), os.O_CREAT | os.O_WRONLY))
    with suppress(OSError):  # a virus scanner may have it open; `clear_leftovers` comes later
        part.unlink()


@contextmanager
def scratch_folder(parent: Path, prefix: str) -> Iterator[Path]:
    """Makes an owner-only folder in `parent`, and deletes it afterwards with all that it holds."""
    (folder := parent / f"{prefix}{secrets.token_hex(6)}").mkdir(0o700)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def replacing(path: Path, durable: bool = True) -> Iterator[IO[bytes]]:
    """Opens an owner-only file that takes the place of `path` once it is whole.

    A `durable` file is on the disk by then, and so outlasts a power cut. The folder must exist.
    """
    part = _part_in(path.parent)
    try:
        with open(part, "wb", opener=private) as file:
            yield file
            if durable:
                file.flush()
                os.fsync(file.fileno())
        part.replace(path)
    finally:
        with suppress(OSError):
            part.unlink()


def write_whole(path: Path, text: str | bytes, durable: bool = False) -> None:
    """Writes a file so that a reader meets the old one or the new one, and never a part."""
    with replacing(path, durable) as file:
        file.write(text.encode() if isinstance(text, str) else text)


def clear_leftovers(folder: Path) -> None:
    """Deletes the half-written files that a killed game has left in a folder."""
    import psutil

    with suppress(OSError):
        for part in folder.glob(".*.part"):
            found = _PART.fullmatch(part.name)
            if found and not (found["process"] and psutil.pid_exists(int(found["process"]))):
                with suppress(OSError):
                    part.unlink()


def make_folder(path: Path) -> None:
    """Makes it for its owner only; but not on Windows, where that shuts out a clinic's accounts."""
    path.mkdir(0o777 if os.name == "nt" else 0o700, parents=True, exist_ok=True)


def cause_of(error: OSError | sqlite3.Error) -> str:
    """Gives what went wrong, to go inside a sentence."""
    if isinstance(error, OSError):
        return _("the disk is full") if error.errno in _FULL else error.strerror or str(error)
    full = getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
    return _("the disk is full") if full else str(error)
