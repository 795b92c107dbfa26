"""The file that goes home or comes back: a plain zip of parts in the age format.

Each plan has a key pair. Its secret half travels sealed with the passphrase, so the home station
can encrypt for the clinic without keeping the passphrase. A file has a folder for each child, named
by the public half: one child's passphrase opens nothing of another's.
"""

import io
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Literal
from zipfile import ZipFile

from bci.errors import InputError
from bci.language import _
from bci.limits import MOST_FILE_BYTES, MOST_SETTINGS_BYTES, check_size
from game.clinic.backups import cipher
from game.clinic.recordings.files import BROKEN
from game.clinic.storage.whole_file import cause_of, replacing

Contents = Literal["plan", "sessions"]
PLAN_SUFFIX, RETURN_SUFFIX = ".neuroplan", ".neuroback"
ABOUT = "about"  # the part that every child's folder has
_LABEL, _FORMAT = "neurorocket.json", 3


@dataclass(frozen=True)
class Key:
    """What is needed to write for the holder of a passphrase."""

    public: str
    sealed: bytes


class Writer:
    """Adds parts to a file that is being written."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self.keys: list[str] = []

    def add(self, key: Key, name: str, data: IO[bytes]) -> None:
        """Encrypts one part for the holder of a key."""
        if key.public not in self.keys:
            self.keys.append(key.public)
            self._archive.writestr(f"{key.public}/key.age", key.sealed)
        with self._archive.open(f"{key.public}/{name}.age", "w", force_zip64=True) as part:
            cipher.encrypt(data, part, key.public)


@contextmanager
def writing(file: Path, contents: Contents) -> Iterator[Writer]:
    """Writes a file whole or not at all."""
    with replacing(file) as target, ZipFile(target, "w") as archive:
        yield (writer := Writer(archive))
        label = {"contents": contents, "format": _FORMAT, "keys": writer.keys}
        archive.writestr(_LABEL, json.dumps(label))


def damaged(file: Path) -> InputError:
    """Gives the refusal of a file that cannot be read through."""
    message = _("{path} is cut short or damaged, or is another kind of file. Have it sent again.")
    return InputError(message.format(path=file))


class Envelope:
    """A file that has been read through and found whole, with nothing decrypted yet."""

    def __init__(self, file: Path, wanted: Contents) -> None:
        self.file = file
        try:
            file.open("rb").close()
        except OSError as error:
            message = _("Cannot read {path}: {reason}. Choose the file again.")
            raise InputError(message.format(path=file, reason=cause_of(error))) from error
        try:
            with ZipFile(file) as archive:
                check_size(file, MOST_SETTINGS_BYTES, archive.getinfo(_LABEL).file_size)
                label = json.loads(archive.read(_LABEL))
                self._require(label["contents"], label["format"], wanted)
                for entry in archive.infolist():
                    check_size(file, MOST_FILE_BYTES, entry.file_size)
                self.keys = [Key(key, archive.read(f"{key}/key.age")) for key in label["keys"]]
                whole = self.keys and not archive.testzip()
        except InputError:
            raise
        except (*BROKEN, KeyError, TypeError) as error:
            raise damaged(file) from error
        if not whole:
            raise damaged(file)

    def _require(self, contents: str, version: int, wanted: Contents) -> None:
        if version > _FORMAT:
            message = _("{path} is from a newer Neurorocket. Update this one to open it.")
        elif contents == wanted:
            return
        elif wanted == "plan":
            message = _("{path} holds sessions for the clinic, and no plan. Open the plan's file.")
        else:
            message = _("{path} is a plan for home. Choose the file that the family sent back.")
        raise InputError(message.format(path=self.file))

    def unlock(self, passphrase: str | None) -> dict[str, str]:
        """Gives the secret keys that a passphrase opens, by their public ones; at least one."""
        secrets = {}
        for key in self.keys:
            try:
                plain = cipher.unseal(io.BytesIO(key.sealed), passphrase, self.file)
                secrets[key.public] = plain.read().decode().strip()
            except cipher.Unopened:
                continue
        if not secrets:
            message = _("That is not the passphrase of {path}. Type it again, as it was given.")
            raise InputError(message.format(path=self.file))
        return secrets

    def read(self, public: str, secret: str, name: str) -> IO[bytes]:
        """Decrypts one part into memory. Raises OSError or ValueError if it cannot."""
        with ZipFile(self.file) as archive:
            if (entry := f"{public}/{name}.age") not in archive.namelist():
                raise ValueError(name)
            with archive.open(entry) as part:
                return cipher.decrypt_stream(part, secret)
