"""Notices a change of the system's default speaker, which SDL follows without an event."""

import ctypes
import sys
import threading
from collections.abc import Callable
from ctypes import c_int, c_void_p

from game.ui import sdl

_LOOK_SECONDS = 0.2
_SPEC_BYTES = 64  # room for an SDL_AudioSpec, which must be given but is not read


def default_speaker() -> str | None:
    """Asks for the default output's name. Gives None with none, or if the driver cannot say."""
    ask = sdl.function("SDL_GetDefaultAudioInfo", c_int, c_void_p, c_void_p, c_int)
    free = sdl.function("SDL_free", None, c_void_p)
    name, spec = ctypes.c_char_p(), ctypes.create_string_buffer(_SPEC_BYTES)
    if not (ask and free) or ask(ctypes.byref(name), spec, 0) or name.value is None:
        return None
    found = name.value.decode(errors="replace")
    free(name)
    return found


class SpeakerWatch:
    """Asks from a thread, since a sound server can be slow. Close it before the mixer."""

    def __init__(self, ask: Callable[[], str | None]) -> None:
        self._ask = ask
        self._changes = self._told = 0
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._run, name="speaker", daemon=True)
        self._thread.start()

    def changed(self) -> bool:
        """Says whether the speaker has changed since the last call, even if it has changed back."""
        told, self._told = self._told, self._changes
        return told != self._told

    def close(self) -> None:
        self._closed.set()
        self._thread.join()

    def _run(self) -> None:
        if sys.platform == "win32":  # SDL asks through COM, which each thread must join
            ctypes.windll.ole32.CoInitializeEx(None, 0)
        try:
            known = self._ask()
            while not self._closed.wait(_LOOK_SECONDS):
                if (found := self._ask()) != known:
                    known = found
                    self._changes += 1
        finally:
            if sys.platform == "win32":
                ctypes.windll.ole32.CoUninitialize()
