"""Writes one session to disk from a thread, so that the frame loop never waits for it."""

import os
import queue
import shutil
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from io import FileIO
from pathlib import Path
from typing import Any

from bci.errors import InputError
from bci.language import _
from game.clinic.measures.summary import summarise
from game.clinic.recordings import sessions
from game.clinic.recordings.files import Checksum
from game.clinic.recordings.sessions import SavedSession
from game.clinic.storage.saves import Saves
from game.clinic.storage.whole_file import make_folder, private

_BATCH_SECONDS = 0.2  # the most that a killed process can take
_PLAYER = "SELECT 1 FROM players WHERE id = ?"
_SYNC_SECONDS = 0.7  # with a batch, the most that a power cut can take


class SessionWriter:
    def __init__(self, folder: Path, session: SavedSession) -> None:
        self.error: str | None = None
        self._trouble: str | None = None  # what `error` will be, once its cause is sure
        self._session = session
        self._jobs: queue.SimpleQueue[Callable[[Saves], None] | None] = queue.SimpleQueue()
        self._hurry = threading.Event()
        self._files: dict[Path, FileIO] = {}
        self._checksums: dict[str, Checksum] = {}
        self._stack = ExitStack()
        self._thread = threading.Thread(target=self._run, args=[folder], name="saves", daemon=True)
        self._thread.start()

    def append(self, name: str | Path, data: bytes | Callable[[], bytes]) -> None:
        """Adds to a file in the session's folder, or to any file named by an absolute path."""

        def write(saves: Saves) -> None:
            path = saves.session_folder(self._session.id) / name
            if path not in self._files:
                # Unbuffered, so that a killed process loses nothing it has handed over.
                self._files[path] = self._stack.enter_context(FileIO(path, "w", opener=private))
            left = memoryview(whole := data() if callable(data) else data)
            while left:
                left = left[self._files[path].write(left) :]
            if not Path(name).is_absolute():
                self._checksums[path.name] = self._checksums.get(path.name, Checksum()).after(whole)

        self._jobs.put(write)

    def update(self, status: str, results: dict[str, Any], answers: dict[str, Any]) -> None:
        values = status, dict(results), dict(answers)

        def write(saves: Saves) -> None:
            self._sync()  # never call a session complete before its files are
            with saves.transaction():
                sessions.update_session(saves, self._session.id, *values)
                sessions.save_checksums(saves, self._session.id, self._checksums)
            if (
                status == sessions.COMPLETE
            ):  # analysed now, so that the player's progress opens at once
                summarise(saves, replace(self._session, status=status, results=values[1]))

        self._jobs.put(write)

    def catch_up(self) -> None:
        """Waits for the disk. Virtual time would otherwise run minutes ahead of it."""
        done = threading.Event()
        self._jobs.put(lambda _: done.set())
        self._hurry.set()
        while self._thread.is_alive() and not done.wait(0.1):
            pass

    def close(self) -> None:
        """Waits until everything is written."""
        self._jobs.put(None)
        self._hurry.set()
        self._thread.join()

    def _next_job(self) -> Callable[[Saves], None] | None:
        # In batches: woken by every frame, this thread would fight that frame for the lock.
        while self._jobs.empty():
            self._hurry.wait(_BATCH_SECONDS)
            self._hurry.clear()
        return self._jobs.get()

    def _sync(self) -> None:
        for path, file in self._files.items():
            if path.is_file():  # a trace may be a pipe
                os.fsync(file.fileno())

    def _require_row(self, saves: Saves) -> None:
        if not saves.query("SELECT 1 FROM sessions WHERE id = ?", self._session.id):
            raise LookupError(self._session.id)

    def _run(self, folder: Path) -> None:
        self._write(folder)
        # Erased in another copy of the game: that is the real cause of whatever failed.
        with suppress(InputError), closing(Saves(folder)) as saves, saves.transaction():
            saved = saves.query("SELECT 1 FROM sessions WHERE id = ?", self._session.id)
            if not (saved or saves.query(_PLAYER, self._session.player_id)):
                shutil.rmtree(saves.session_folder(self._session.id), ignore_errors=True)
                self._trouble = _(
                    "This child was erased in another copy of the game, so nothing is kept."
                )
        self.error = self._trouble

    def _write(self, folder: Path) -> None:
        try:
            with closing(Saves(folder)) as saves, saves.explained(), self._stack:
                sessions.add_session(saves, self._session)
                make_folder(saves.session_folder(self._session.id))
                synced = time.monotonic()
                while job := self._next_job():
                    job(saves)
                    if time.monotonic() - synced > _SYNC_SECONDS:
                        self._require_row(saves)
                        self._sync()
                        synced = time.monotonic()
        except InputError as error:
            self._trouble = _("{error} What was recorded until now is kept.").format(error=error)
        except Exception as error:  # flying on unrecorded would be worse than stopping
            message = _("Saving failed: {error!r}. What was recorded until now is kept.")
            self._trouble = message.format(error=error)
