"""What can be pressed. A `Form` routes the mouse and the keyboard to these."""

from collections.abc import Callable

from pygame import FRect
from pygame.event import Event

from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.theme import Point


class Widget:
    radius = 32.0
    size: float = theme.BODY  # of its text
    takes_focus = True
    visible = True
    ringed = True  # by its form, while it has the focus

    def __init__(self, rect: FRect, label: str) -> None:
        self.rect = rect
        self.label = label
        self.enabled = True

    def activate(self) -> None:
        """Handles Enter, pressed while it had the focus."""

    def press(self, at: Point, clicks: int = 1, shift: bool = False) -> None:
        """Handles the mouse button going down; `clicks` is 2 for a double click's second."""

    def drag(self, at: Point) -> None:
        """Handles the mouse moving, perhaps off it, with the button still down after `press`."""

    def click(self, at: Point) -> None:
        self.activate()

    def key(self, event: Event) -> bool:
        """Offers a key or typed text to the focused widget. True if it was used."""
        return False

    def scroll(self, steps: int) -> None:
        """Handles the wheel turning over it; upwards is positive."""

    def draw(self, canvas: Canvas, focused: bool, pointer: Point | None) -> None:
        """Draws it. `pointer` is where the mouse is, if it is over this widget."""
        raise NotImplementedError


class Button(Widget):
    def __init__(
        self,
        rect: FRect,
        label: str,
        action: Callable[[], None],
        *,
        icon: str | None = None,
        primary: bool = False,
        icon_only: bool = False,
    ) -> None:
        super().__init__(rect, label)
        self._action = action
        self._icon = icon
        self._primary = primary
        self._icon_only = icon_only

    def activate(self) -> None:
        self._action()

    def draw(self, canvas: Canvas, focused: bool, pointer: Point | None) -> None:
        ink = self._plate(canvas, pointer is not None)
        x, y = self.rect.centerx, self.rect.centery - 2
        if self._icon and self._icon_only:
            canvas.icon(self._icon, (x, y), min(28, self.rect.h / 2), ink)
            return
        indent = self.size + 15 if self._icon else 0
        room = self.rect.w - indent - min(3 * self.size - 27, self.rect.w / 4)
        size = self.size
        while (width := canvas.measure(self.label, size, bold=True) + 1) > room:
            if size <= 0.8 * self.size:  # a long translation shrinks a little before it is cut
                width = room
                break
            size -= 1
        left = x - (width + indent) / 2
        if self._icon:
            canvas.icon(self._icon, (left + 12, y), self.size + 4, ink)
        canvas.text(self.label, (left + indent, y), size, ink, bold=True, width=room)

    def _plate(self, canvas: Canvas, hovered: bool) -> theme.Colour:
        """Draws the button's body and returns the colour to write on it with."""
        fill, ink = (theme.GOLD, theme.INK) if self._primary else (theme.RAISED, theme.WHITE)
        if not self.enabled:
            fill = theme.mix(theme.PANEL, theme.RAISED, 0.4)
            ink = theme.mix(theme.PANEL, theme.MUTED, 0.55)
        elif hovered:
            fill = theme.mix(fill, theme.WHITE, 0.2)
        canvas.panel(self.rect, theme.mix(fill, theme.INK, 0.42), radius=self.radius)
        canvas.panel(
            FRect(self.rect.topleft, (self.rect.w, self.rect.h - 5)), fill, radius=self.radius
        )
        return ink


class PictureButton(Button):
    """A large answer for those who do not read yet: `count` copies of a picture, and a label."""

    def __init__(
        self, rect: FRect, label: str, action: Callable[[], None], picture: str, count: int = 0
    ) -> None:
        super().__init__(rect, label, action)
        self._picture = picture
        self._alone = not count  # one large picture, where a count is of small ones
        self._count = count or 1

    def draw(self, canvas: Canvas, focused: bool, pointer: Point | None) -> None:
        ink = self._plate(canvas, pointer is not None)
        x, y = self.rect.centerx, self.rect.centery - 28
        size = min(150, self.rect.w - 50) if self._alone else 54
        rows = [self._count] if self._count < 3 else [self._count // 2, (self._count + 1) // 2]
        for row, across in enumerate(rows):
            for column in range(across):
                at = (
                    x + (column - (across - 1) / 2) * size,
                    y + (row - (len(rows) - 1) / 2) * size,
                )
                canvas.art(self._picture, at, size)
        at = (x, self.rect.bottom - 44)
        width = self.rect.w - 20
        canvas.text(self.label, at, colour=ink, bold=True, align="centre", width=width, lines=2)


class Toggle(Widget):
    def __init__(
        self, rect: FRect, label: str, on: bool, change: Callable[[bool], None], icon: str = ""
    ) -> None:
        super().__init__(rect, label)
        self._icon = icon
        self.on = on
        self._change = change

    def activate(self) -> None:
        self.on = not self.on
        self._change(self.on)

    def draw(self, canvas: Canvas, focused: bool, pointer: Point | None) -> None:
        rect = self.rect
        canvas.panel(rect, theme.EDGE if pointer else theme.RAISED, radius=self.radius)
        indent = 36 if self._icon else 0
        if self._icon:
            canvas.icon(self._icon, (rect.left + 32, rect.centery), 26)
        at = (rect.left + 24 + indent, rect.centery)
        canvas.text(self.label, at, self.size, bold=True, width=rect.w - 128 - indent, lines=2)
        track = FRect(rect.right - 96, rect.centery - 20, 80, 40)
        canvas.panel(track, theme.TEAL if self.on else theme.INK)
        knob = (track.right - 20 if self.on else track.left + 20, track.centery)
        canvas.disc(knob, 16, theme.WHITE)
        canvas.icon("check" if self.on else "cross", knob, 17, theme.INK)
