"""A screen's widgets, worked by the mouse alone or by the keyboard alone."""

from collections.abc import Sequence
from datetime import date
from typing import TypeVar

import pygame
from pygame.event import Event

from bci.errors import InputError
from bci.language import _
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.shortcuts import shifted
from game.ui.text_field import TextField
from game.ui.theme import Point
from game.ui.widgets import Widget

_EARLIEST_YEAR = 1900
_AnyWidget = TypeVar("_AnyWidget", bound=Widget)


class Form:
    """Expects mouse positions in logical units. The focus moves in the order of `add`."""

    def __init__(self) -> None:
        self.widgets: list[Widget] = []
        self.focus: Widget | None = None
        self.presses = 0
        self._pointer: Point = (-1, -1)
        self._pressed: Widget | None = None

    def add(self, widget: _AnyWidget, *, focus: bool = False) -> _AnyWidget:
        self.widgets.append(widget)
        if focus:
            self.focus = widget
        return widget

    def handle(self, event: Event) -> None:
        if event.type in (pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN, pygame.MOUSEBUTTONUP):
            self._pointer = event.pos
            if event.type == pygame.MOUSEMOTION:
                # The release may have gone to another screen or window.
                if self._pressed and getattr(event, "buttons", (True,))[0]:
                    self._pressed.drag(event.pos)
            elif event.button == pygame.BUTTON_LEFT:
                self._press(event)
        elif event.type == pygame.MOUSEWHEEL and (widget := self.hovered):
            widget.scroll(event.y)
        elif event.type in (pygame.KEYDOWN, pygame.TEXTINPUT):
            self._key(event)

    def draw(self, canvas: Canvas, within: pygame.FRect | None = None) -> None:
        """Draws every visible widget, or only those that lie `within` a rectangle."""
        hovered = self.hovered
        shown = (w for w in self.widgets if w.visible and (not within or within.contains(w.rect)))
        for widget in shown:
            focused = widget is self.focus and widget.enabled
            widget.draw(canvas, focused, self._pointer if widget is hovered else None)
            if focused and widget.ringed:
                ring = widget.rect.inflate(12, 12)
                canvas.panel(ring, radius=widget.radius + 6, alpha=0, edge=theme.WHITE, line=3)

    @property
    def hovered(self) -> Widget | None:
        under = (w for w in self.widgets if w.enabled and w.rect.collidepoint(self._pointer))
        return next(under, None)

    def _press(self, event: Event) -> None:
        down = event.type == pygame.MOUSEBUTTONDOWN
        widget, pressed = self.hovered, self._pressed
        self._pressed = widget if down else None
        if widget and down:
            if widget.takes_focus:
                self.focus = widget
            widget.press(self._pointer, getattr(event, "clicks", 1), shifted(event))
        elif widget and widget is pressed:
            self.presses += 1
            widget.click(self._pointer)

    def _key(self, event: Event) -> None:
        focus = self.focus if self.focus and self.focus.enabled else None
        if (focus and focus.key(event)) or event.type != pygame.KEYDOWN:
            return
        if event.key == pygame.K_TAB:
            self._move(-1 if shifted(event) else 1)
        elif event.key in (pygame.K_DOWN, pygame.K_RIGHT):
            self._move(1)
        elif event.key in (pygame.K_UP, pygame.K_LEFT):
            self._move(-1)
        elif focus and event.key in (pygame.K_RETURN, pygame.K_KP_ENTER, pygame.K_SPACE):
            self.presses += 1
            focus.activate()

    def _move(self, step: int) -> None:
        ring = [w for w in self.widgets if w is self.focus or (w.enabled and w.takes_focus)]
        if self.focus in ring:
            self.focus = ring[(ring.index(self.focus) + step) % len(ring)]
        elif ring:
            self.focus = ring[0 if step > 0 else -1]


def read_date(boxes: Sequence[TextField]) -> date | None:
    """Reads a date from its day, month and year. Gives None if all three are empty."""
    if not any(box.text for box in boxes):
        return None
    try:
        day, month, year = (int(box.text) for box in boxes)
        typed = date(year, month, day)
    except ValueError:
        raise InputError(_("There is no such date. Check the day, month and year.")) from None
    if year < _EARLIEST_YEAR:
        raise InputError(_("Write the year in full, such as 2016."))
    return typed


def read_whole(field: TextField, least: int, most: int) -> int:
    """Reads a whole number. Raises InputError, naming the field, if it is out of its range."""
    if not (field.text.isdecimal() and least <= int(field.text) <= most):
        message = _("{setting} must be a whole number from {least:g} to {most:g}.")
        raise InputError(message.format(setting=field.label, least=least, most=most))
    return int(field.text)
