"""A backup's file: a zip, which may be encrypted in the age format (age-encryption.org).

pyrage takes a passphrase only for bytes in memory. So a large encrypted backup is a plain zip of
numbered parts, each of them an encrypted zip, and the first lists what the others hold.
"""

import io
import json
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import IO, Protocol
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile, ZipInfo

from bci.limits import MOST_FILE_BYTES, MOST_SIDECAR_BYTES, check_size
from game.clinic.backups.cipher import Unopened, seal, unseal
from game.clinic.backups.folder import backup_folder_of
from game.clinic.storage.copying import Progress, counted
from game.clinic.storage.database import DATABASE

PART_BYTES = 300 * 10**6
_AGE = (b"age-encryption.org/", b"-----BEGIN AGE")
SPARE_DATABASE = f"spare/{DATABASE}"  # nothing else can be restored without one of the two
_CONTENTS = "parts.json"

Entry = tuple[str, Path]  # its name in the archive, and the file


class Archive(Protocol):
    """Raises BadZipFile where it is damaged."""

    sizes: dict[str, int]  # by name

    def open(self, name: str) -> IO[bytes]: ...


def _part_name(number: int) -> str:
    return f"part-{number + 1:05}.zip.age"


def write_archive(
    target: IO[bytes],
    database: bytes,
    entries: Sequence[Entry],
    passphrase: str | None,
    progress: Progress | None,
) -> None:
    """Writes the database first, and then the entries."""
    pending, texts = counted(entries, progress), {DATABASE: database}
    if passphrase is None:
        _zip(target, texts, pending, {SPARE_DATABASE: database})
        return

    def write_sealed(file: IO[bytes], texts: dict[str, bytes], count: int | None) -> None:
        _zip(buffer := io.BytesIO(), texts, islice(pending, count), {})
        buffer.seek(0)
        seal(buffer, file, passphrase)

    parts = _split(entries)
    if len(parts) == 1:
        write_sealed(target, texts, None)
        return
    texts[_CONTENTS] = json.dumps(parts).encode()
    with ZipFile(target, "w") as outer:
        for number, part in enumerate(parts):
            count = len(part) if parts[number + 1 :] else None
            with outer.open(_part_name(number), "w", force_zip64=True) as file:
                write_sealed(file, {} if number else texts, count)


def _split(entries: Sequence[Entry]) -> list[dict[str, int]]:
    """Gives each part's names and sizes."""
    parts: list[dict[str, int]] = [{}]
    filled = 0
    for name, path in entries:
        size = 0
        with suppress(FileNotFoundError):
            size = path.stat().st_size
        if filled and filled + size > PART_BYTES:
            parts.append({})
            filled = 0
        parts[-1][name], filled = size, filled + size
    return parts


def _zip(
    target: IO[bytes], first: dict[str, bytes], entries: Iterable[Entry], last: dict[str, bytes]
) -> None:
    def write(texts: dict[str, bytes]) -> None:
        for name, text in texts.items():
            info = ZipInfo(name, time.localtime()[:6])
            info.external_attr = 0o600 << 16  # unzipping by hand keeps the mode
            archive.writestr(info, text, ZIP_DEFLATED)

    with ZipFile(target, "w", ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
        write(first)
        for name, path in entries:
            with suppress(FileNotFoundError):  # erased meanwhile
                archive.write(path, name)
        write(last)


def is_encrypted(file: Path) -> bool:
    """Says whether a backup needs a passphrase. One that cannot be read does not."""
    if backup_folder_of(file):
        return True
    with suppress(OSError, BadZipFile), file.open("rb") as source:
        return source.read(32).startswith(_AGE) or _part_name(0) in ZipFile(source).namelist()
    return False


@contextmanager
def open_archive(file: Path, passphrase: str | None) -> Iterator[Archive]:
    with file.open("rb") as source:
        if source.read(32).startswith(_AGE):
            check_size(file, MOST_FILE_BYTES)
            source.seek(0)
            yield _Zip(unseal(source, passphrase, file))
        else:
            outer = _Zip(source)
            yield _Parts(outer, passphrase, file) if _part_name(0) in outer.sizes else outer


class _Zip:
    def __init__(self, source: IO[bytes]) -> None:
        self._zip = ZipFile(source)
        self.sizes = {entry.filename: entry.file_size for entry in self._zip.infolist()}

    def open(self, name: str) -> IO[bytes]:
        return self._zip.open(name)


class _Parts:
    """Holds one part in memory at a time."""

    def __init__(self, outer: _Zip, passphrase: str | None, file: Path) -> None:
        self._outer, self._passphrase, self._file = outer, passphrase, file
        first = self._read(0)
        self._held: tuple[int, _Zip | None] = 0, first  # None if it is damaged
        try:
            with first.open(_CONTENTS) as contents:
                parts = json.loads(contents.read(5 * MOST_SIDECAR_BYTES))
            self._homes = {name: number for number, part in enumerate(parts) for name in part}
            self.sizes = {name: int(part[name]) for part in parts for name in part} | first.sizes
        except (KeyError, ValueError, TypeError) as error:
            raise BadZipFile from error

    def open(self, name: str) -> IO[bytes]:
        if (number := self._homes.get(name, 0)) != self._held[0]:
            self._held = number, None
            with suppress(Unopened, KeyError):  # the first part has proved the passphrase
                self._held = number, self._read(number)
        if (part := self._held[1]) is None:
            raise BadZipFile(_part_name(number))
        return part.open(name) if name in part.sizes else io.BytesIO()  # erased as it was written

    def _read(self, number: int) -> _Zip:
        check_size(self._file, MOST_FILE_BYTES, self._outer.sizes[_part_name(number)])
        with self._outer.open(_part_name(number)) as part:
            return _Zip(unseal(part, self._passphrase, self._file))
