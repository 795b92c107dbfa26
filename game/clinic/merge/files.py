"""Copies sessions' files from another station or a backup."""

import re
import shutil
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, Any

from bci.language import _
from bci.limits import MOST_FILE_BYTES, MOST_SESSION_BYTES
from game.clinic.copying import replacing
from game.clinic.saves import Saves
from game.clinic.sessions import EEG_FILE

_FILE = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)\.)[a-z0-9][a-z0-9_-]*\.[a-z0-9]+")


@dataclass(frozen=True)
class SessionFile:
    """One of a session's files, wherever it is kept."""

    name: str
    size: int
    open: Callable[[], IO[Any]]  # for reading bytes

    @property
    def too_large(self) -> bool:
        """Whether it is over the limit for its kind, so that no session could have written it."""
        return self.size > (MOST_FILE_BYTES if self.name == EEG_FILE else MOST_SESSION_BYTES)


Files = Callable[[str], Iterable[SessionFile]]  # by session id


def is_session_file(name: str) -> bool:
    """Whether a name is safe on every system, and not something a file manager left behind."""
    return bool(_FILE.fullmatch(name)) and name != "desktop.ini"


def session_files(folder: Path) -> list[Path]:
    """Lists the files in a session's folder that belong to the session."""
    if folder.is_symlink() or not folder.is_dir():
        return []
    paths = sorted(folder.iterdir())
    return [p for p in paths if is_session_file(p.name) and p.is_file() and not p.is_symlink()]


def files_in(saves_folder: Path) -> Files:
    """Offers the sessions' files of a saves folder."""

    def files(session_id: str) -> list[SessionFile]:
        paths = session_files(saves_folder / "sessions" / session_id)
        return [SessionFile(p.name, p.stat().st_size, partial(p.open, "rb")) for p in paths]

    return files


class Copier:
    """Brings in one session's files at a time, and then says what it left behind.

    The files only ever grow, so the longer copy is the later one.
    """

    def __init__(self, saves: Saves, files: Files, restoring: bool) -> None:
        self._saves, self._files, self._restoring = saves, files, restoring
        self._large: list[str] = []
        self._bare = 0

    def copy(self, session_id: str, complete: bool) -> bool:
        """Returns whether any file here changed. Raises InputError or OSError if it must stop."""
        folder, grown = self._saves.session_folder(session_id), False
        for file in self._files(session_id):
            path = folder / file.name
            if file.too_large:
                self._large.append(f"{session_id}/{file.name}")
            elif not path.exists() or path.stat().st_size < file.size:
                with file.open() as source, replacing(path) as target:
                    shutil.copyfileobj(source, target)
                grown = True
        self._bare += complete and not (folder / EEG_FILE).exists()
        return grown

    @property
    def notes(self) -> list[str]:
        """What the user should know or check."""
        message = _("Sessions that came without their EEG: {count}. Copy the whole saves folder.")
        notes = [message.format(count=self._bare)] if self._bare else []
        if self._large:
            message = _("Not copied, as they are over the size limit: {names}. Check those files.")
            notes.append(message.format(names=", ".join(self._large)))
        return notes
