"""Commands for a device outside the game. Not certified for carrying a person."""

import threading
import time
from typing import Protocol

from bci.errors import InputError
from bci.steady_state.feedback import Move

_STALE_SECONDS = 0.35  # without word from the frame loop, which a dragged window can stop
_TICK_SECONDS = 0.05
_LAST_TRIES = 2


class Link(Protocol):
    """A connection to a device. Its methods may wait, and raise InputError."""

    def send(self, move: Move, lights: bool) -> None: ...

    def beat(self) -> None:
        """Sends the heartbeat when one is due. It is called often."""

    def close(self) -> None: ...


class Output:
    """Keeps a link up to date from a thread, so that no frame waits for it.

    It sends Stop first, last, and whenever `set` has not been called for a moment.
    """

    def __init__(self, link: Link) -> None:
        self.error: str | None = None
        self._link = link
        self._wanted = Move.STOP, False, 0.0
        self._wake = threading.Event()
        self._closing = False
        # Not a daemon: if the game dies of an error, this thread lives to send Stop.
        self._thread = threading.Thread(target=self._run, name="commands")
        self._thread.start()

    def set(self, move: Move, lights: bool) -> None:
        """Sets the move and the lights that the device should have. Call it once a frame."""
        changed = (move, lights) != self._wanted[:2]
        self._wanted = move, lights, time.monotonic()
        if changed:
            self._wake.set()

    def close(self) -> None:
        self._closing = True
        self._wake.set()
        self._thread.join()

    def _run(self) -> None:
        sent = None
        try:
            while not self._closing and threading.main_thread().is_alive():
                self._wake.clear()
                move, lights, when = self._wanted
                fresh = time.monotonic() - when < _STALE_SECONDS
                if (state := (move, lights) if fresh else (Move.STOP, False)) != sent:
                    self._link.send(*state)
                    sent = state
                else:
                    self._link.beat()
                self._wake.wait(_TICK_SECONDS)
        except InputError as error:
            self.error = str(error)
        finally:
            self._stop()

    def _stop(self) -> None:
        failure = None
        for __ in range(_LAST_TRIES):
            try:
                self._link.send(Move.STOP, False)
                failure = None
                break
            except InputError as error:
                failure = str(error)
        self.error = self.error or failure
        self._link.close()
