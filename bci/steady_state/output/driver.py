"""The process that owns a device's link, and stops the device when the game falls silent.

The game writes one byte a frame to its standard input: an index into `STATES`. The pipe closes
when the game ends, however it ends. This process writes two lines of JSON back, one when the link
has opened and one when it has closed. Each is a failure's message, or "".
"""

import json
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Protocol

from bci.errors import InputError
from bci.language import set_language
from bci.steady_state.feedback import Move

STATES = [(move, lights) for move in Move for lights in (False, True)]
_STOPPED = Move.STOP, False
_STALE_SECONDS = 0.3  # Stop is promised within 0.35 s, and a heartbeat may be on the wire
_TICK_SECONDS = 0.05
_LAST_TRIES = 2


class Link(Protocol):
    """A connection to a device. Its methods may wait, and raise InputError."""

    @property
    def opener(self) -> "Opener":
        """A picklable function that opens the same link again."""

    def send(self, move: Move, lights: bool) -> None: ...

    def beat(self) -> None:
        """Sends the heartbeat when one is due. It is called often."""

    def close(self) -> None: ...


Opener = Callable[[], Link]


class _Orders:
    """The game's latest order. A thread reads them, so a slow device never fills the pipe."""

    def __init__(self, pipe: IO[bytes]) -> None:
        self.latest = _STOPPED, 0.0  # and the time at which it lapses
        self.ended = False
        self.changed = threading.Event()
        threading.Thread(target=self._read, args=[pipe], daemon=True).start()

    def end(self, *signalled: object) -> None:
        self.ended = True

    def _read(self, pipe: IO[bytes]) -> None:
        with suppress(OSError):
            while order := pipe.read(1):
                (before, lapses), now = self.latest, time.monotonic()
                self.latest = STATES[order[0]], now + _STALE_SECONDS
                if self.latest[0] != before or now >= lapses:
                    self.changed.set()
        self.end()
        self.changed.set()


def _follow(link: Link, orders: _Orders) -> str:
    """Obeys until the game ends or the link fails. Gives the failure's message, or ""."""
    sent = None
    try:
        while not orders.ended:
            orders.changed.clear()
            wanted, lapses = orders.latest
            if (state := wanted if time.monotonic() < lapses else _STOPPED) != sent:
                link.send(*state)
                sent = state
            else:
                link.beat()
            left = _TICK_SECONDS if sent == _STOPPED else lapses - time.monotonic()
            orders.changed.wait(min(left, _TICK_SECONDS))
    except InputError as error:
        return str(error)
    return ""


def _stop(link: Link) -> str:
    """Sends the last Stop. Gives the failure's message, or ""."""
    failure = ""
    for __ in range(_LAST_TRIES):
        try:
            link.send(*_STOPPED)
        except InputError as error:
            failure = str(error)
        else:
            return ""
    return failure


def main() -> None:
    """Runs the process that `Output` starts."""
    reports = os.dup(1)
    os.dup2(2, 1)  # whatever a library prints must not pass for a report

    def report(message: str) -> None:
        with suppress(OSError):  # the game has gone
            os.write(reports, f"{json.dumps(message)}\n".encode())

    language, opener = pickle.load(sys.stdin.buffer)
    set_language(language)
    try:
        link = opener()
    except InputError as error:
        report(str(error))
        return
    # Only now: on Windows a thread that waits on standard input can block a library's loading.
    orders = _Orders(sys.stdin.buffer)
    signal.signal(signal.SIGTERM, orders.end)
    report("")
    try:
        failure = _follow(link, orders)
    finally:
        unstopped = _stop(link)
        link.close()
    report(failure or unstopped)
    os._exit(0)  # Python's own exit would trip over the thread that is still reading
