"""Calls into pygame's own copy of SDL, for what pygame lacks or does under the interpreter lock."""

import ctypes
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any

import pygame
import pygame.base


@cache
def function(name: str, result: type | None, *arguments: type) -> Callable[..., Any] | None:
    """Gives one of SDL's functions, or None if this build hides it. Threads run during a call."""
    try:
        # Windows finds a loaded library by its name. Elsewhere, a module leads to what it links to.
        found = ctypes.CDLL("SDL2.dll" if sys.platform == "win32" else pygame.base.__file__)[name]
    except (OSError, AttributeError):
        return None
    found.restype, found.argtypes = result, arguments
    return found


def events() -> list[pygame.Event]:
    """Gives the events since the last call.

    On Windows this does not return while a title bar is held. `pygame.event.get` would keep the
    interpreter lock all that time, and so freeze the threads that save and that read the headset.
    """
    if pump := function("SDL_PumpEvents", None):
        pump()
    return pygame.event.get(pump=pump is None)


@contextmanager
def hints(values: Mapping[str, str]) -> Iterator[None]:
    """Sets some of SDL's hints for as long as the block lasts, as for one window alone."""
    before = {name: os.environ[name] for name in values if name in os.environ}
    os.environ.update(values)
    try:
        yield
    finally:
        for name in values:
            del os.environ[name]
        os.environ.update(before)
