"""Commands for a device outside the game. Not certified for carrying a person."""

import json
import pickle
import subprocess
import sys
import threading
from contextlib import closing, suppress

from bci.errors import InputError
from bci.language import _, current_language
from bci.steady_state.feedback import Move
from bci.steady_state.output.driver import STATES, Link, Opener

__all__ = ["Link", "Opener", "Output"]

# Not `multiprocessing`, which would run the caller's script again and load all that it imports.
_CHILD = """
import pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
from bci.steady_state.output.driver import main
main()
"""


class Output:
    """Keeps a device up to date from a process of its own, so that no frame waits for it.

    The device gets Stop first, last, and whenever `set` has not been called for a moment. A thread
    could not promise that: it stands still while any other holds the interpreter lock, and it dies
    with the game.
    """

    def __init__(self, link: Link | Opener) -> None:
        """Takes an open link, or a picklable function that opens one. Raises InputError."""
        if not callable(link):
            link.close()  # a port has one owner, and that is to be the other process
            link = link.opener
        self.error: str | None = None
        self._open = link
        greeting = pickle.dumps(sys.path) + pickle.dumps((current_language(), link))
        # Apart from the terminal, whose Ctrl+C, Ctrl+Z or closing must not reach it.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _CHILD],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._tell(greeting)
        if refusal := self._hear():
            self._release()
            raise InputError(refusal)
        self._watcher = threading.Thread(target=self._watch, name="commands", daemon=True)
        self._watcher.start()

    def set(self, move: Move, lights: bool) -> None:
        """Sets the move and the lights that the device should have. Call it once a frame."""
        self._tell(bytes([STATES.index((move, lights))]))

    def close(self) -> None:
        """Returns once the device has been sent Stop, or `error` says why it could not be."""
        self._hang_up()
        self._watcher.join()
        self._release()

    def _tell(self, message: bytes) -> None:
        assert self._process.stdin
        with suppress(OSError, ValueError):  # it has ended, and the watcher says why
            self._process.stdin.write(message)
            self._process.stdin.flush()

    def _hear(self) -> str:
        """Waits for the process's next report: a failure's message, or "" if all is well."""
        assert self._process.stdout
        line = self._process.stdout.readline()
        return str(json.loads(line)) if line else _vanished()

    def _watch(self) -> None:
        self.error = self._hear() or None
        if self._process.wait():  # it was killed or it crashed, perhaps with the device moving
            with suppress(InputError), closing(self._open()) as link:
                link.send(Move.STOP, False)

    def _hang_up(self) -> None:
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.close()

    def _release(self) -> None:
        assert self._process.stdout
        self._hang_up()
        self._process.wait()
        self._process.stdout.close()


def _vanished() -> str:
    return _(
        "The process that commands the device has ended. Make sure that the device has stopped, "
        "then start again."
    )
