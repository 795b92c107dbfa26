"""What the veil asks of a desktop's own window."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol


class Area(NamedTuple):
    """A rectangle of the desktop, in pixels."""

    left: int
    top: int
    width: int
    height: int

    def holds(self, x: int, y: int) -> bool:
        return 0 <= x - self.left < self.width and 0 <= y - self.top < self.height

    def point(self, across: float, down: float) -> tuple[int, int]:
        """Gives the pixel at these shares of its width and height."""
        return self.left + int(across * self.width), self.top + int(down * self.height)

    def within(self, frame: "Area") -> "Area":
        """Gives it as measured from the corner of `frame`."""
        return self._replace(left=self.left - frame.left, top=self.top - frame.top)


def around(areas: Sequence[Area]) -> Area:
    """Gives the smallest area that holds them all."""
    left, top = min(a.left for a in areas), min(a.top for a in areas)
    right, bottom = max(a.left + a.width for a in areas), max(a.top + a.height for a in areas)
    return Area(left, top, right - left, bottom - top)


class Pane(Protocol):
    """A black window that takes no click, key or focus. It starts clear."""

    def cover(self, monitors: Sequence[Area], hole: Area | None) -> None:
        """Spreads it over these monitors, but for the hole."""

    def shade(self, opacity: float) -> None:
        """Sets its opacity, from 0 to 1."""

    def rise(self, control: int) -> None:
        """Puts it over every other window but this one, which it raises too; 0 is for none."""

    def shows(self, window: int, x: int, y: int) -> bool:
        """Says whether this window is the one that is seen at a pixel of the desktop."""

    def tend(self) -> bool:
        """Answers the desktop, and says whether that can still see through a window."""

    def close(self) -> None:
        """Takes it off the screen."""
