"""One of the two missions on offer."""

from collections.abc import Callable

from pygame import FRect

from game.flight.level import Planet
from game.toml_file import load_level
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.missions import look_of
from game.ui.theme import Point
from game.ui.widgets import Button


class MissionButton(Button):
    def __init__(self, rect: FRect, action: Callable[[], None]) -> None:
        super().__init__(rect, "", action)
        self.level: str | None = None
        self.chosen, self._badge = False, ""

    def offer(self, name: str | None, planet: Planet) -> None:
        """A shipped level, or None to hide the button."""
        self.level, self.visible, self.enabled = name, bool(name), bool(name)
        if name:
            level = load_level(name).model_copy(update={"planet": planet})
            self.label, self._badge = level.title, look_of(level).badge

    def draw(self, canvas: Canvas, focused: bool, pointer: Point | None) -> None:
        rect, (x, y) = self.rect, self.rect.midleft
        fill = theme.TEAL if self.chosen else theme.EDGE if pointer else theme.PANEL
        ink = theme.INK if self.chosen else theme.WHITE
        canvas.panel(rect, fill, radius=31, edge=theme.TEAL if self.chosen else theme.EDGE)
        canvas.disc((x + 26, y), 22, theme.INK)
        canvas.art(self._badge, (x + 26, y), 32)
        canvas.text(self.label, (x + 56, y), 16, ink, bold=True, width=rect.w - 90, lines=2)
        if self.chosen:
            canvas.icon("check", (rect.right - 22, y), 22, ink)
