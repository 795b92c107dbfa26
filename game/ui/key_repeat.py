"""Repeats held editing keys. pygame's own repeat would let a held Enter skip whole screens."""

import pygame
from pygame.event import Event

from game.ui.shortcuts import command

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


class KeyRepeat:
    def __init__(self) -> None:
        self._held: Event | None = None
        self._wait = 0.0

    def extend(self, events: list[Event], dt: float) -> list[Event]:
        """A frame's events, with a repeat added if one is due."""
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
