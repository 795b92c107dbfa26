"""What a key means in a text box on Windows, macOS and Linux, and which keys repeat."""

import sys
from typing import Literal

import pygame
from pygame.event import Event

_DELAY, _INTERVAL = 0.4, 0.05
_KEYS = (
    pygame.K_BACKSPACE,
    pygame.K_DELETE,
    pygame.K_UP,
    pygame.K_DOWN,
    pygame.K_LEFT,
    pygame.K_RIGHT,
    pygame.K_PAGEUP,
    pygame.K_PAGEDOWN,
)
_COMMANDS = ("undo", "redo", "paste")
Command = Literal["all", "copy", "cut", "paste", "undo", "redo"]
Reach = Literal["letter", "word", "line"]

_LETTERS: tuple[tuple[int, int, Command], ...] = (
    (pygame.K_a, pygame.KSCAN_A, "all"),
    (pygame.K_c, pygame.KSCAN_C, "copy"),
    (pygame.K_x, pygame.KSCAN_X, "cut"),
    (pygame.K_v, pygame.KSCAN_V, "paste"),
    (pygame.K_z, pygame.KSCAN_Z, "undo"),
    (pygame.K_y, pygame.KSCAN_Y, "redo"),
)
_LAST_LATIN = 0x24F


def _held(event: Event, modifiers: int) -> bool:
    return bool(getattr(event, "mod", 0) & modifiers)


def shifted(event: Event) -> bool:
    """Says whether Shift is down. A real mouse event does not say, so the keyboard is asked."""
    if hasattr(event, "mod") or event.type == pygame.KEYDOWN or not pygame.display.get_init():
        return _held(event, pygame.KMOD_SHIFT)
    return bool(pygame.key.get_mods() & pygame.KMOD_SHIFT)


def commanding(event: Event) -> bool:
    """Says whether Ctrl or Cmd is down. Windows reports AltGr, which types, as Ctrl with Alt."""
    alt = _held(event, pygame.KMOD_ALT | pygame.KMOD_MODE)
    return _held(event, pygame.KMOD_CTRL | pygame.KMOD_GUI) and not alt


def command(event: Event) -> Command | None:
    """Gives the shortcut that a key press stands for, if any."""
    if event.key == pygame.K_INSERT:
        return "paste" if shifted(event) else "copy" if commanding(event) else None
    if not commanding(event):
        return None
    # An Arabic or Russian keyboard has no C, so there the key's place counts.
    place = getattr(event, "scancode", None) if not 0 < event.key <= _LAST_LATIN else None
    for key, scancode, meaning in _LETTERS:
        if event.key == key or place == scancode:
            return "redo" if meaning == "undo" and shifted(event) else meaning
    return None


def reach(event: Event) -> Reach:
    """Says how far Left, Right, Backspace or Delete goes."""
    if sys.platform == "darwin" and _held(event, pygame.KMOD_GUI | pygame.KMOD_ALT):
        return "line" if _held(event, pygame.KMOD_GUI) else "word"
    return "word" if commanding(event) else "letter"


class KeyRepeat:
    def __init__(self) -> None:
        self._held: Event | None = None
        self._wait = 0.0

    def extend(self, events: list[Event], dt: float) -> list[Event]:
        """Gives a frame's events, with a repeat added if one is due."""
        self._wait -= dt
        for event in events:
            if event.type == pygame.KEYDOWN and (event.key in _KEYS or command(event) in _COMMANDS):
                self._held, self._wait = event, _DELAY
            elif event.type in (pygame.KEYDOWN, pygame.KEYUP, pygame.WINDOWFOCUSLOST):
                self._held = None
        if self._held is None or self._wait > 0:
            return events
        self._wait = _INTERVAL
        return [*events, self._held]
