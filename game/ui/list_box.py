"""A list of any length, of which only the visible rows cost anything."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

import pygame
from pygame import FRect
from pygame.event import Event

from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.theme import Point
from game.ui.widgets import Widget

_Item = TypeVar("_Item")
_GUTTER = 44  # for the scroll bar


class ListBox(Widget, Generic[_Item]):
    """The label shows while the list is empty."""

    radius = 18.0
    row_height = 52

    def __init__(
        self, rect: FRect, label: str, name: Callable[[_Item], str], submit: Callable[[], None]
    ) -> None:
        super().__init__(rect, label)
        self._name = name
        self._submit = submit
        self._rows = int(rect.h // self.row_height)
        self.show([])

    @property
    def selected(self) -> _Item | None:
        return self._items[self._index] if self._items else None

    def show(self, items: Sequence[_Item]) -> None:
        self._items = items
        self._index = self._first = 0
        self.enabled = bool(items)

    def select(self, item: _Item) -> None:
        self._index = self._items.index(item)
        self._first = min(max(self._first, self._index - self._rows + 1), self._index)

    def activate(self) -> None:
        self._submit()

    def click(self, at: Point) -> None:
        down = at[1] - self.rect.top
        if (index := self._row_at(at)) is not None:
            self._index = index
        elif not self._hidden or at[0] < self.rect.right - _GUTTER:
            return
        elif down < _GUTTER:
            self.scroll(self._rows)
        elif down > self.rect.h - _GUTTER:
            self.scroll(-self._rows)
        else:
            self._first = round(self._hidden * (down - _GUTTER) / (self.rect.h - 2 * _GUTTER))

    def scroll(self, steps: int) -> None:
        self._first = min(max(self._first - steps, 0), self._hidden)

    def key(self, event: Event) -> bool:
        moves = {
            pygame.K_UP: -1,
            pygame.K_DOWN: 1,
            pygame.K_PAGEUP: -self._rows,
            pygame.K_PAGEDOWN: self._rows,
            pygame.K_HOME: -len(self._items),
            pygame.K_END: len(self._items),
        }
        if event.type != pygame.KEYDOWN or event.key not in moves:
            return False
        before = self._index
        self._index = min(max(before + moves[event.key], 0), len(self._items) - 1)
        self._first = min(max(self._first, self._index - self._rows + 1), self._index)
        return self._index != before

    def draw(self, canvas: Canvas, focused: bool, pointer: Point | None) -> None:
        rect = self.rect
        if not self._items:
            canvas.text(self.label, rect.center, colour=theme.MUTED, align="centre", width=rect.w)
        width = rect.w - (_GUTTER if self._hidden else 0)
        for row, item in enumerate(self._items[self._first : self._first + self._rows]):
            line = FRect(
                rect.left, rect.top + row * self.row_height + 2, width, self.row_height - 4
            )
            chosen = self._first + row == self._index
            self._draw_row(canvas, line, item, chosen, bool(pointer and line.collidepoint(pointer)))
        if self._hidden:
            x, track = rect.right - _GUTTER / 2, rect.h - 2 * _GUTTER
            canvas.icon("up", (x, rect.top + _GUTTER / 2), 22)
            canvas.icon("down", (x, rect.bottom - _GUTTER / 2), 22)
            canvas.panel(FRect(x - 5, rect.top + _GUTTER, 10, track), theme.INK)
            top = rect.top + _GUTTER + (track - 44) * self._first / self._hidden
            canvas.panel(FRect(x - 7, top, 14, 44), theme.MUTED)

    def _draw_row(
        self, canvas: Canvas, line: FRect, item: _Item, chosen: bool, hovered: bool
    ) -> None:
        if chosen or hovered:
            canvas.panel(line, theme.TEAL if chosen else theme.RAISED, radius=self.radius)
        ink = theme.INK if chosen else theme.WHITE
        canvas.icon("check" if chosen else "person", (line.left + 28, line.centery), 22, ink)
        at = (line.left + 54, line.centery)
        canvas.text(self._name(item), at, colour=ink, bold=chosen, width=line.w - 70)

    def _row_at(self, at: Point) -> int | None:
        """Gives the index of the item there."""
        row = int((at[1] - self.rect.top) // self.row_height)
        on_bar = self._hidden and at[0] >= self.rect.right - _GUTTER
        return None if on_bar or row >= min(self._rows, len(self._items)) else self._first + row

    @property
    def _hidden(self) -> int:
        return max(len(self._items) - self._rows, 0)
