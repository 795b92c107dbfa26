"""What the veil asks of a desktop's own window. Other windows are named by their handles."""

from typing import NamedTuple, Protocol

TITLE = "Neurorocket veil"


class Area(NamedTuple):
    """A rectangle of the desktop, in pixels."""

    left: int
    top: int
    width: int
    height: int

    def point(self, across: float, down: float) -> tuple[int, int]:
        """Gives the pixel at these shares of its width and height."""
        return self.left + int(across * self.width), self.top + int(down * self.height)

    def within(self, frame: "Area") -> "Area":
        """Gives it as measured from the corner of `frame`."""
        return self._replace(left=self.left - frame.left, top=self.top - frame.top)


class Pane(Protocol):
    """A black window that takes no click, key or focus. It starts clear."""

    def desktop(self) -> Area:
        """Gives the smallest area that holds every monitor."""

    def area_of(self, window: int) -> Area | None:
        """Gives where a window's picture is, or None if it has been closed."""

    def shows(self, window: int, x: int, y: int) -> bool:
        """Says whether this window is the one that is seen at a pixel of the desktop."""

    def cover(self, area: Area, hole: Area | None) -> None:
        """Spreads it over this area, but for the hole."""

    def shade(self, opacity: float) -> None:
        """Sets its opacity, from 0 to 1."""

    def rise(self, control: int) -> None:
        """Puts it over every other window but this one, which it raises too; 0 is for none."""

    def tend(self) -> bool:
        """Answers the desktop, and says whether it can be seen through. If not, it is not shown."""

    def close(self) -> None:
        """Takes it off the screen."""
