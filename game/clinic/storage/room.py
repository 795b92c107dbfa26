"""Whether a session could be saved, asked before it begins."""

import shutil
import tempfile
import time
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from bci.language import _
from game.clinic.recordings.sessions import EEG_TYPE

_SPARE_BYTES = 20 * 10**6  # models, decisions, and the database's journal
_LOOK_SECONDS = 2.0


def _free_bytes(saves: Path) -> int:
    """Raises OSError if nothing can be written there."""
    folder = saves / "sessions" if (saves / "sessions").exists() else saves
    tempfile.TemporaryFile(dir=folder).close()
    return shutil.disk_usage(folder).free


class Room:
    """Looks again every few seconds, from a thread: the saves may be on a slow network drive."""

    def __init__(self, saves: Path) -> None:
        self._saves = saves
        self._thread = ThreadPoolExecutor(1, "room")
        self._next = self._last = self._look()
        self._last.exception()  # the first answer is waited for, as the saves' opening was

    def problem(self, channels: int, rate: float, seconds: float) -> str:
        """Why this much EEG could not be saved, with the remedy, or ""."""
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
