"""Loads every game's code while the menu is showing, so that no session's first frame has to."""

import sys
import threading
from contextlib import suppress
from importlib import import_module

from game.games import games

# Python's usual 5 ms would be lost each time that a frame let go of the interpreter lock.
_SWITCH_SECONDS = 0.0003


class Preloader:
    """Starts at once, in a thread. A session that begins sooner loads what it lacks by itself."""

    def __init__(self) -> None:
        self._closed = False
        self._thread = threading.Thread(target=self._run, name="preload")
        self._thread.start()

    @property
    def busy(self) -> bool:
        return self._thread.is_alive()

    def close(self) -> None:
        self._closed = True
        self._thread.join()

    def _run(self) -> None:
        usual = sys.getswitchinterval()
        sys.setswitchinterval(_SWITCH_SECONDS)
        try:
            # What fails here fails again when it is needed, and is explained then.
            with suppress(Exception):
                # The games' own code first, since it is quick and the libraries are not.
                for game in games():
                    game.preload()
                for name in (name for game in games() for name in game.libraries):
                    if not self._closed:
                        import_module(name)
        finally:
            sys.setswitchinterval(usual)
