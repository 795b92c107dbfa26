"""Copies sessions' files from another station or a backup, and mends damaged ones from a backup."""

import filecmp
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, Any

from bci.language import _
from game.clinic.recordings.files import (
    BROKEN,
    CHUNK_BYTES,
    EEG_FILE,
    SUMMARY_FILE,
    Checksum,
    Damage,
    is_sound,
    session_sizes,
    size_limit,
)
from game.clinic.storage.saves import Saves
from game.clinic.storage.whole_file import clear_leftovers, make_folder, replacing

WHOLE_SESSION = "*"  # stands for the names of files that cannot even be listed


class _Same(Exception):
    """Leaves the file here as it is."""


class Unreadable(Exception):
    """The source of a file is damaged. A failure to write here is an OSError instead."""


@dataclass(frozen=True)
class SessionFile:
    """One of a session's files, wherever it is kept."""

    name: str
    size: int
    open: Callable[[], IO[Any]]  # for reading bytes

    def chunks(self) -> Iterator[bytes]:
        """Reads it through. Raises Unreadable."""
        try:
            with self.open() as source:
                yield from iter(partial(source.read, CHUNK_BYTES), b"")
        except BROKEN as error:
            raise Unreadable from error


Files = Callable[[str], Iterable[SessionFile]]  # by session id


def files_in(saves_folder: Path) -> Files:
    """Offers the sessions' files of a saves folder."""

    def files(session_id: str) -> list[SessionFile]:
        folder = saves_folder / "sessions" / session_id
        sizes = session_sizes(folder).items()
        return [SessionFile(name, size, partial(_open, folder, name)) for name, size in sizes]

    return files


def _open(folder: Path, name: str) -> IO[bytes]:
    return (folder / name).open("rb")


class Copier:
    """Brings in one session's files at a time, and then says what it left behind.

    The files only ever grow, so the longer copy is the later one. A merge reads no file that has
    not grown. A restore also reads those that are here, to find any that need mending.
    """

    def __init__(self, saves: Saves, files: Files, restoring: bool) -> None:
        self._saves, self._files, self._restoring = saves, files, restoring
        self._skipped, self._mended, self._unmended = Damage(), Damage(), Damage()
        self._large: list[str] = []
        self._bare = 0

    def copy(
        self,
        session_id: str,
        complete: bool,
        ours: Mapping[str, Checksum],
        theirs: Mapping[str, Checksum],
    ) -> bool:
        """Returns whether any file here changed. Raises OSError if this disk refuses one."""
        folder, changed = self._saves.session_folder(session_id), False
        try:
            files = list(self._files(session_id))
        except BROKEN:
            files = []
            self._skipped.add(session_id, WHOLE_SESSION)
        here = session_sizes(folder)
        for file in files:
            if here.get(file.name, -1) >= file.size and not self._restoring:
                continue
            if file.size > size_limit(file.name):
                self._large.append(f"{session_id}/{file.name}")
                continue
            try:
                known = ours.get(file.name), theirs.get(file.name)
                changed |= self._bring(file, folder / file.name, *known)
            except Unreadable:
                if file.name != SUMMARY_FILE:
                    self._skipped.add(session_id, file.name)
        if self._mended.names(session_id):
            (folder / SUMMARY_FILE).unlink(missing_ok=True)
        if not self._skipped.names(session_id):
            self._bare += complete and not (folder / EEG_FILE).exists()
        return changed

    def _bring(
        self, file: SessionFile, path: Path, ours: Checksum | None, theirs: Checksum | None
    ) -> bool:
        size = path.stat().st_size if path.exists() else None
        if size is None or (size < file.size and file.name != SUMMARY_FILE):
            self._fetch(file, path, theirs, only_copy=size is None and self._restoring)
            if ours and ours.size > (size or 0) and is_sound(path, ours):  # lost, or cut short
                self._mended.add(path.parent.name, file.name)
            return True
        if file.name == SUMMARY_FILE:
            return False
        known = ours or (theirs if theirs and theirs.size <= size else None)
        if not is_sound(path, known):
            try:
                self._fetch(file, path, known or theirs)
            except Unreadable:
                self._unmended.add(path.parent.name, file.name)
                return False
        elif known or size != file.size or not self._fetch(file, path, None, if_it_differs=True):
            return False
        self._mended.add(path.parent.name, file.name)
        return True

    def _fetch(
        self,
        file: SessionFile,
        path: Path,
        known: Checksum | None,
        *,
        only_copy: bool = False,
        if_it_differs: bool = False,
    ) -> bool:
        """Raises Unreadable if it is damaged, unless it can be read and is the `only_copy`."""
        make_folder(path.parent)
        clear_leftovers(path.parent)
        with suppress(_Same), replacing(path) as target:
            target.writelines(file.chunks())
            target.flush()
            if not is_sound(part := Path(target.name), known, file.name):
                if not only_copy:
                    raise Unreadable
                self._unmended.add(path.parent.name, file.name)
            if if_it_differs:
                if filecmp.cmp(part, path, shallow=False):
                    raise _Same
                # No checksum says which is right. The backup's is the earlier; keep the other too.
                shutil.copy(path, f"{path}.replaced")
            return True
        return False

    @property
    def notes(self) -> list[str]:
        """What the user should know or check."""
        message = _("Sessions that came without their EEG: {count}. Copy the whole saves folder.")
        if self._restoring:
            message = _("Sessions whose EEG is not in the backup: {count}. Try another backup.")
        notes = [message.format(count=self._bare)] if self._bare else []
        if self._large:
            message = _("Not copied, as they are over the size limit: {names}. Check those files.")
            notes.append(message.format(names=", ".join(self._large)))
        skipped = _(
            "Skipped, as they are damaged there: {files}. Restore a backup at that station."
        )
        if self._restoring:
            skipped = _("Skipped, as they are damaged in the backup: {files}. Try another backup.")
        for damage, message in (
            (self._mended, _("Mended: {files}.")),
            (self._skipped, skipped),
            (self._unmended, _("Still damaged here: {files}. An earlier backup may mend them.")),
        ):
            notes += damage.notes(self._saves, message)
        return notes
