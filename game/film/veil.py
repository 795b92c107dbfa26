"""The veil, as the game sees it. No call here waits for its process."""

import multiprocessing
import threading
import time

from bci.language import _
from game.film.keeper import Board, keep

_STARTING_SECONDS, _SILENT_SECONDS, _LEAVING_SECONDS = 30.0, 3.0, 1.5
_LONGEST_FRAME_SECONDS = 0.25  # a computer that slept has kept both processes silent


class Veil:
    """Dims every monitor. It has a process of its own, so it lifts whatever befalls the game."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._board = context.RawValue(Board)
        self._process = context.Process(target=keep, args=(self._board,), daemon=True)
        self._process.start()
        self._ticks, self._silence, self._asked = 0, 0.0, time.monotonic()

    @property
    def ready(self) -> bool:
        """Whether its window is on the screen."""
        return bool(self._board.ticks)

    @property
    def trouble(self) -> str:
        """Why it has stopped working, with the remedy; or ""."""
        patience = _SILENT_SECONDS if self.ready else _STARTING_SECONDS
        if self._process.is_alive() and self._silence < patience:
            return ""
        if self._board.unblended:
            return _(
                "The desktop's compositor has stopped, as some do for a full-screen player, so the "
                "film cannot be dimmed. Play it in a maximised window, or start the compositor "
                "again. Then keep going."
            )
        return _(
            "The veil over the film closed, so the session is paused. "
            "Press Back, then Keep going to open it again."
        )

    def update(self, opacity: float, control: int = 0, spared: int = 0) -> None:
        """Asks for an opacity. Call it in every frame, or the veil lifts.

        `control` is the handle of a window to keep over the veil. `spared` is that of an ordinary
        window, which is left undimmed for as long as nothing is in front of it.
        """
        board = self._board
        board.wanted, board.control, board.spared = opacity, control, spared
        board.frames += 1
        now = time.monotonic()
        dt, self._asked = min(now - self._asked, _LONGEST_FRAME_SECONDS), now
        self._silence = self._silence + dt if board.ticks == self._ticks else 0.0
        self._ticks = board.ticks

    def close(self) -> None:
        """Has it fade away, and ends its process if that does not answer."""
        self._board.leave = True
        threading.Thread(target=self._see_off, name="veil").start()

    def _see_off(self) -> None:
        self._process.join(_LEAVING_SECONDS)
        self._process.kill()
        self._process.join(_LEAVING_SECONDS)
