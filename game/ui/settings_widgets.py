"""A volume and a choice of language that a child can work without reading."""

from collections.abc import Callable

import pygame
from pygame import FRect
from pygame.event import Event

from bci.language import LANGUAGES, Language, current_language, spoken
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.theme import Colour, Point
from game.ui.widgets import Widget

_STEP = 10
_PITCH = 26  # from one bar to the next


class Volume(Widget):
    """A volume control: ten rising bars between a minus and a plus."""

    radius = 22.0

    def __init__(
        self,
        rect: FRect,
        label: str,
        look: tuple[str, Colour],
        percent: int,
        change: Callable[[int], None],
    ) -> None:
        super().__init__(rect, label)
        self._icon, self._colour = look
        self.percent = percent
        self._change = change
        self._bars = FRect(rect.right - 66 - 10 * _PITCH, rect.top, 10 * _PITCH, rect.h)

    def click(self, at: Point) -> None:
        if self._bars.collidepoint(at):
            self._set(_STEP * (1 + int((at[0] - self._bars.left) // _PITCH)))
        elif at[0] > self._bars.left - 60:
            self.scroll(1 if at[0] > self._bars.centerx else -1)

    def scroll(self, steps: int) -> None:
        self._set(self.percent + _STEP * steps)

    def key(self, event: Event) -> bool:
        if event.type != pygame.KEYDOWN or event.key not in (pygame.K_LEFT, pygame.K_RIGHT):
            return False
        self.scroll(1 if event.key == pygame.K_RIGHT else -1)
        return True

    def draw(self, canvas: Canvas, focused: bool, pointer: Point | None) -> None:
        rect, bars, y = self.rect, self._bars, self.rect.centery
        plate = theme.mix(theme.PANEL, theme.RAISED, 0.7 if pointer else 0.4)
        canvas.panel(rect, plate, radius=self.radius)
        colour = self._colour if self.percent else theme.MUTED
        parts.token(canvas, self._icon, (rect.left + 40, y), 23, colour)
        room = bars.left - rect.left - 136
        canvas.text(self.label, (rect.left + 76, y), bold=True, width=room)
        for index in range(10):
            height = 18 + 3 * index
            bar = FRect(bars.left + _PITCH * index + 4, y + 22 - height, _PITCH - 8, height)
            canvas.panel(bar, colour if index * _STEP < self.percent else theme.INK, radius=7)
        for icon, x in (("minus", bars.left - 32), ("plus", bars.right + 32)):
            canvas.disc((x, y), 21, theme.EDGE)
            canvas.icon(icon, (x, y), 20)

    def _set(self, percent: int) -> None:
        self.percent = min(max(percent, 0), 100)
        self._change(self.percent)


class LanguageSwitch(Widget):
    """A choice of language. Each is under its own name, so it can be found from the other."""

    def __init__(self, rect: FRect, change: Callable[[Language], None]) -> None:
        super().__init__(rect, spoken("Language"))
        self._change = change
        width = (rect.w - 62) / len(LANGUAGES)
        self._places = {
            language: FRect(rect.left + 56 + width * index, rect.top + 6, width, rect.h - 12)
            for index, language in enumerate(LANGUAGES)
        }

    def activate(self) -> None:
        codes = list(LANGUAGES)
        self._change(codes[codes.index(current_language()) - 1])

    def click(self, at: Point) -> None:
        for language, place in self._places.items():
            if place.collidepoint(at):
                return self._change(language)
        return self.activate()

    def draw(self, canvas: Canvas, focused: bool, pointer: Point | None) -> None:
        canvas.panel(self.rect, theme.EDGE if pointer else theme.RAISED, radius=self.radius)
        canvas.icon("globe", (self.rect.left + 32, self.rect.centery), 26)
        for language, place in self._places.items():
            if chosen := language == current_language():
                canvas.panel(place, theme.TEAL if self.enabled else theme.MUTED, radius=self.radius)
            ink = theme.INK if chosen else theme.WHITE if self.enabled else theme.MUTED
            canvas.text(LANGUAGES[language], place.center, 18, ink, bold=True, align="centre")
