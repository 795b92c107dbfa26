"""Smaller widgets, for screens that adults use."""

from collections.abc import Callable
from functools import cached_property

import pygame
from pygame import FRect
from pygame.event import Event

from game.ui import shortcuts, theme
from game.ui.canvas import Canvas
from game.ui.text_field import TextField
from game.ui.text_view import WrappedView
from game.ui.theme import Point
from game.ui.widgets import Button, Toggle, Widget

SIZE = 17
_KEYBOARD_ROOM = 36


class SmallButton(Button):
    radius = 14.0
    size = SIZE


class SmallToggle(Toggle):
    radius = 14.0
    size = SIZE


class Pill(Widget):
    """One of several options, lit while `chosen`."""

    radius = 12.0

    def __init__(
        self, rect: FRect, label: str, action: Callable[[], None], chosen: Callable[[], bool]
    ) -> None:
        super().__init__(rect, label)
        self._action = action
        self.chosen = chosen

    def activate(self) -> None:
        self._action()

    def draw(self, canvas: Canvas, focused: bool, pointer: Point | None) -> None:
        rect, chosen = self.rect, self.chosen()
        fill = theme.TEAL if chosen else theme.RAISED if pointer else theme.INK
        canvas.panel(rect, fill, radius=self.radius, edge=None if chosen else theme.EDGE, line=1)
        ink, indent = (theme.INK, 22) if chosen else (theme.WHITE, 0)
        room = rect.w - 12 - indent
        width = min(canvas.measure(self.label, theme.SMALL, bold=chosen) + 1, room)
        x = rect.centerx - (width + indent) / 2
        if chosen:
            canvas.icon("check", (x + 8, rect.centery), 16, ink)
        at = (x + indent, rect.centery)
        canvas.text(self.label, at, theme.SMALL, ink, bold=chosen, width=room)


class Tab(Pill):
    """A page's name: in a row, or with an icon in a column."""

    icon = ""

    def draw(self, canvas: Canvas, focused: bool, pointer: Point | None) -> None:
        rect, chosen = self.rect, self.chosen()
        if pointer or (chosen and self.icon):
            canvas.panel(rect, theme.RAISED, radius=self.radius)
        ink = theme.WHITE if chosen else theme.MUTED
        if self.icon:
            canvas.icon(
                self.icon, (rect.left + 26, rect.centery), 22, theme.TEAL if chosen else ink
            )
            at = (rect.left + 48, rect.centery)
            canvas.text(self.label, at, SIZE, ink, bold=chosen, width=rect.w - 52)
            return
        canvas.text(self.label, rect.center, SIZE, ink, bold=chosen, align="centre", width=rect.w)
        if chosen:
            canvas.panel(FRect(rect.left + 8, rect.bottom - 3, rect.w - 16, 4), theme.TEAL)


class Slider(Widget):
    """A percentage, in steps of five."""

    radius = 12.0
    _STEP = 5

    def __init__(self, rect: FRect, label: str, value: int, change: Callable[[int], None]) -> None:
        super().__init__(rect, label)
        self.value = value
        self._change = change
        self._track = FRect(rect.left + 16, rect.centery - 4, rect.w - 100, 8)

    def click(self, at: Point) -> None:
        self._set(100 * (at[0] - self._track.left) / self._track.w)

    def key(self, event: Event) -> bool:
        if event.type != pygame.KEYDOWN or event.key not in (pygame.K_LEFT, pygame.K_RIGHT):
            return False
        self._set(self.value + (self._STEP if event.key == pygame.K_RIGHT else -self._STEP))
        return True

    def draw(self, canvas: Canvas, focused: bool, pointer: Point | None) -> None:
        track = self._track
        canvas.panel(track, theme.RAISED)
        canvas.panel(track, theme.TEAL, share=self.value / 100)
        canvas.disc((track.left + track.w * self.value / 100, track.centery), 11, theme.WHITE)
        canvas.text(f"{self.value}%", (track.right + 24, track.centery), SIZE, bold=True)

    def _set(self, value: float) -> None:
        stepped = min(max(self._STEP * round(value / self._STEP), 0), 100)
        self._change(stepped)
        self.value = stepped


class Field(TextField):
    """A text box, with a button that calls up a keyboard for those with only a mouse."""

    radius = 12.0
    size = SIZE
    margins = (12.0, _KEYBOARD_ROOM)
    keyboard: Callable[[], None] | None = None

    def press(self, at: Point, clicks: int = 1, shift: bool = False) -> None:
        if self._on_keyboard(at):
            self._grip = None
        else:
            super().press(at, clicks, shift)

    def click(self, at: Point) -> None:
        if self.keyboard and self._on_keyboard(at) and not self._grip:
            self.keyboard()
        else:
            super().click(at)

    def draw(self, canvas: Canvas, focused: bool, pointer: Point | None) -> None:
        super().draw(canvas, focused, pointer)
        if self.keyboard:
            near = pointer and self._on_keyboard(pointer)
            at = (self.rect.right - 20, self.rect.top + 20)
            canvas.icon("keyboard", at, 20, theme.WHITE if near else theme.MUTED)

    def _on_keyboard(self, at: Point) -> bool:
        return bool(self.keyboard) and at[0] > self.rect.right - _KEYBOARD_ROOM


class TextArea(Field):
    """A field that wraps. Enter starts a new line."""

    @cached_property
    def _view(self) -> WrappedView:
        return WrappedView()

    def activate(self) -> None:
        self.write("\n")

    def scroll(self, steps: int) -> None:
        self._view.scroll(-steps, self._shown, self._editor.caret)

    def key(self, event: Event) -> bool:
        if event.type != pygame.KEYDOWN or event.key not in (pygame.K_UP, pygame.K_DOWN):
            return super().key(event)
        down, extend = event.key == pygame.K_DOWN, shortcuts.shifted(event)
        index = self._view.index_below(self._shown, self._editor.caret, 1 if down else -1)
        if index is None:
            if not extend:
                return False  # the focus moves on
            index = len(self.text) if down else 0
        self._editor.move(index, extend=extend)
        return True

    def _allowed(self, typed: str) -> str:
        return "\n".join(map(super()._allowed, typed.replace("\r\n", "\n").split("\n")))

    def _draw_label(self, canvas: Canvas, box: FRect) -> None:
        """Draws its label above it."""
