"""A session's files: their names, and how a damaged one is told from a sound one.

The files only ever grow. So a checksum of a file's first bytes stays true for good, and the session
saves one as it goes. What no checksum covers, as before format 3, is judged by its form alone.
"""

import csv
import json
import os
import re
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, NamedTuple
from zipfile import BadZipFile, ZipFile

import numpy as np

from bci.errors import InputError
from bci.feedback import Phase, Signal
from bci.language import _
from bci.limits import MOST_FILE_BYTES, MOST_SESSION_BYTES, check_size
from game.clinic.storage.cancelling import checkpoint
from game.clinic.storage.saves import Saves

EEG_FILE, EVENTS_FILE, DECISIONS_FILE = "eeg.f32", "events.csv", "decisions.csv"
CHANGES_FILE = "changes.csv"
COMMANDS_FILE = "commands.csv"  # the rover's decisions
SPEEDS_FILE = "speeds.f32"  # apart from the scores, where a glance cannot compare the two
SUMMARY_FILE = "summary.json"  # a cache, and the only file that is ever written anew
EEG_TYPE = np.dtype("<f4")
CHUNK_BYTES = 2**20

# What reading a damaged file or archive raises.
BROKEN = (OSError, ValueError, EOFError, RuntimeError, csv.Error, zlib.error, BadZipFile)

_TORN_HEADER = re.compile(rb"[\w,.-]{0,200}")
_NAME = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)\.)[a-z0-9][a-z0-9_-]*\.[a-z0-9]+")
_CELLS: dict[str, dict[str, Callable[[str], object]]] = {
    DECISIONS_FILE: {
        "time": float,
        "phase": Phase,
        "score": float,
        "curve": float,
        "signal": Signal,
    },
    EVENTS_FILE: {"sample": int, "name": str},
    CHANGES_FILE: {"sample": int, "name": str, "text": str},
}


class Checksum(NamedTuple):
    """The CRC-32 of a file's first `size` bytes."""

    size: int = 0
    crc: int = 0

    def after(self, data: bytes) -> "Checksum":
        """Gives the checksum once `data` has been added to the file."""
        return Checksum(self.size + len(data), zlib.crc32(data, self.crc))


class DamagedFile(InputError):
    """One of a session's files cannot be trusted. The others, and other sessions, still can."""

    def __init__(self, path: Path) -> None:
        message = _("{path} is damaged. Restore a backup to mend it.")
        super().__init__(message.format(path=path))
        self.path = path


def is_session_file(name: str) -> bool:
    """Says whether a name is safe on every system, and not something a file manager left behind."""
    return bool(_NAME.fullmatch(name)) and name != "desktop.ini"


def session_sizes(folder: Path) -> dict[str, int]:
    """Gives the size of each file in a session's folder that belongs to the session, by name."""
    if folder.is_symlink() or not folder.is_dir():
        return {}
    with os.scandir(folder) as entries:
        own = (e for e in entries if is_session_file(e.name) and e.is_file(follow_symlinks=False))
        return dict(sorted((entry.name, entry.stat().st_size) for entry in own))


def session_files(folder: Path) -> list[Path]:
    """Lists the files in a session's folder that belong to the session."""
    return [folder / name for name in session_sizes(folder)]


def size_limit(name: str) -> int:
    """Gives the most bytes that any session could have written to the file with this name."""
    return MOST_FILE_BYTES if name == EEG_FILE else MOST_SESSION_BYTES


def checksums_in(column: str) -> dict[str, Checksum]:
    """Reads the `checksums` column of a session's row, by the files' names."""
    return {name: Checksum(*map(int, pair)) for name, pair in json.loads(column).items()}


def checksums_of(saves: Saves, session_id: str) -> dict[str, Checksum]:
    """Gives those that a session saved, by the files' names."""
    rows = saves.query("SELECT checksums FROM sessions WHERE id = ?", session_id)
    return checksums_in(rows[0][0]) if rows else {}


def whole_lines(data: bytes) -> list[str]:
    """Splits a CSV file into lines, without a last one that a crash has torn."""
    return data[: data.rfind(b"\n") + 1].decode().split("\n")[:-1]


def is_sound(path: Path, known: Checksum | None, name: str = "") -> bool:
    """Says whether a file is as it was written. Give its `name` if it is under another for now."""
    name, known = name or path.name, known or Checksum()
    try:
        with path.open("rb") as file:
            size, found = path.stat().st_size, Checksum()
            if size > size_limit(name):
                return False
            while chunk := file.read(min(CHUNK_BYTES, known.size - found.size)):
                found = found.after(chunk)
            file.seek(0)
            return found == known and (size == known.size or _is_well_formed(file, name))
    except FileNotFoundError:
        return not known.size
    except BROKEN:
        return False


def _is_well_formed(file: IO[bytes], name: str) -> bool:
    """Says whether a file has its kind's form. Any bytes may be EEG, so that needs a checksum."""
    if name.endswith(".npz"):
        return ZipFile(file).testzip() is None
    if name == SPEEDS_FILE:
        data = file.read()
        speeds = np.frombuffer(data, EEG_TYPE, len(data) // EEG_TYPE.itemsize)
        return bool(np.all((speeds >= 0) & (speeds <= 100)))
    if not name.endswith(".csv"):
        return True
    if not (lines := whole_lines(data := file.read())):
        return bool(_TORN_HEADER.fullmatch(data))
    header, *rows = csv.reader(lines)
    if "\0" in "".join(lines) or any(len(row) != len(header) for row in rows):
        return False
    for column, kind in _CELLS.get(name, {}).items():
        index = header.index(column)
        for cell in {row[index] for row in rows}:
            kind(cell)
    return True


def sound_file(saves: Saves, session_id: str, name: str) -> Path:
    """Gives a file's path, or raises DamagedFile. One that was never written is not damaged."""
    if (path := saves.session_folder(session_id) / name).exists():
        check_size(path, size_limit(name))
    if not is_sound(path, checksums_of(saves, session_id).get(name)):
        raise DamagedFile(path)
    return path


def read_file(saves: Saves, session_id: str, name: str) -> bytes:
    """Gives a sound file's bytes, and none if it was never written. Raises DamagedFile."""
    path = sound_file(saves, session_id, name)
    return path.read_bytes() if path.exists() else b""


class Damage:
    """Gathers the damaged files that a long job meets, so that it can go on and name them after."""

    def __init__(self) -> None:
        self._found: dict[str, set[str]] = defaultdict(set)

    @property
    def paths(self) -> list[str]:
        """Lists the damaged files, each as `<session id>/<name>`."""
        return [f"{key}/{name}" for key in self._found for name in self.names(key)]

    def names(self, session_id: str) -> list[str]:
        """Lists those of one session."""
        return sorted(self._found.get(session_id, ()))

    def add(self, session_id: str, name: str) -> None:
        self._found[session_id].add(name)

    @contextmanager
    def skipping(self) -> Iterator[None]:
        """Leaves the rest of the block undone if it meets a damaged file."""
        try:
            yield
        except DamagedFile as error:
            self.add(error.path.parent.name, error.path.name)

    def look_over(self, saves: Saves, session_id: str, eeg: bool = False) -> None:
        """Reads all of a session's files. Its EEG, which is nearly all the bytes, only if asked."""
        checkpoint()
        known, folder = checksums_of(saves, session_id), saves.session_folder(session_id)
        for name in known.keys() | session_sizes(folder).keys():
            if (eeg or name != EEG_FILE) and not is_sound(folder / name, known.get(name)):
                self.add(session_id, name)

    def notes(self, saves: Saves, message: str = "") -> list[str]:
        """Gives `message` with the files in place of `{files}`; or nothing, if there are none."""
        message = message or _("Damaged, and left out: {files}. Restore a backup to mend them.")
        sql = "SELECT name, number FROM sessions JOIN players ON players.id = player_id"
        named = []
        for key in self._found:
            files = ", ".join(f"{key}/{name}" for name in self.names(key))
            whose = saves.query(f"{sql} WHERE sessions.id = ?", key)
            words = whose[0]["name"] if whose else ""
            if whose and whose[0]["number"]:  # an assessment has none
                words = _("{name}, session {number}").format(**whose[0])
            named.append(f"{words} ({files})" if words else files)
        return [message.format(files="; ".join(named))] if named else []
