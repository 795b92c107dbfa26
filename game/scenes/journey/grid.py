"""A choice among pictures, a page at a time."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

import pygame
from pygame import FRect
from pygame.event import Event

from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.theme import Point
from game.ui.widgets import Widget

_Item = TypeVar("_Item")


class PictureGrid(Widget, Generic[_Item]):
    """A grid to choose from. `look` gives an item's art and caption; the label shows if empty."""

    radius = 26.0

    def __init__(
        self,
        rect: FRect,
        label: str,
        shape: tuple[int, int],
        look: Callable[[_Item], tuple[str, str]],
        submit: Callable[[], None],
        picture: Callable[[Canvas, _Item, Point, float], None] | None = None,  # in place of the art
    ) -> None:
        super().__init__(rect, label)
        self._columns, self._rows = shape
        self._page_size = self._columns * self._rows
        self._look, self._submit, self._picture = look, submit, picture
        self.show([])

    @property
    def selected(self) -> _Item | None:
        return self._items[self._index] if self._items and self._chosen else None

    @property
    def paged(self) -> bool:
        return len(self._items) > self._page_size

    def show(self, items: Sequence[_Item], index: int | None = 0) -> None:
        """Shows these items. With no `index`, none is chosen until a click or a key does it."""
        self._items, self._index, self._chosen = items, index or 0, index is not None
        self.enabled = bool(items)

    def activate(self) -> None:
        self._submit()

    def click(self, at: Point) -> None:
        for index, cell in self._cells():
            if cell.collidepoint(at):
                self._index, self._chosen = index, True
                self._submit()

    def scroll(self, steps: int) -> None:
        if self.paged:
            self._move(-steps * self._page_size)
            self._chosen = False  # or a turned page would choose someone

    def key(self, event: Event) -> bool:
        moves = {
            pygame.K_LEFT: -1,
            pygame.K_RIGHT: 1,
            pygame.K_UP: -self._columns,
            pygame.K_DOWN: self._columns,
            pygame.K_PAGEUP: -self._page_size,
            pygame.K_PAGEDOWN: self._page_size,
            pygame.K_HOME: -len(self._items),
            pygame.K_END: len(self._items),
        }
        if event.type != pygame.KEYDOWN or event.key not in moves:
            return False
        first, self._chosen = not self._chosen, True
        return (
            self._move(0 if first and abs(moves[event.key]) <= self._columns else moves[event.key])
            or first
        )

    def draw(self, canvas: Canvas, focused: bool, pointer: Point | None) -> None:
        if not self._items:
            canvas.art("astronaut", (self.rect.centerx, self.rect.centery - 36), 250)
            at = (self.rect.centerx, self.rect.bottom - 56)
            canvas.text(self.label, at, colour=theme.MUTED, align="centre")
        for index, cell in self._cells():
            picture, caption = self._look(self._items[index])
            chosen = self._chosen and index == self._index
            hovered = bool(pointer and cell.collidepoint(pointer))
            fill = theme.TEAL if chosen else theme.EDGE if hovered else theme.RAISED
            if caption or chosen or hovered:
                canvas.panel(cell, fill, radius=22)
            size = cell.h - 58 if caption else min(cell.size) - 8
            at = cell.centerx, cell.centery - (17 if caption else 0)
            if self._picture:
                self._picture(canvas, self._items[index], at, size)
            else:
                canvas.art(picture, at, size)
            at, ink = (cell.centerx, cell.bottom - 25), theme.INK if chosen else theme.WHITE
            canvas.text(caption, at, 19, ink, bold=True, align="centre", width=cell.w - 16)
            if chosen:
                parts.token(canvas, "check", (cell.right - 16, cell.top + 16), 11, theme.WHITE)

    def _move(self, by: int) -> bool:
        before, self._index = self._index, min(max(self._index + by, 0), len(self._items) - 1)
        return self._index != before

    def _cells(self) -> list[tuple[int, FRect]]:
        first = self._index - self._index % self._page_size
        width, height = self.rect.w / self._columns, self.rect.h / self._rows
        cells = []
        for index in range(max(first, 0), min(first + self._page_size, len(self._items))):
            row, column = divmod(index - first, self._columns)
            cell = FRect(self.rect.x + width * column, self.rect.y + height * row, width, height)
            cells.append((index, cell.inflate(-0.07 * width, -0.07 * width)))
        return cells
