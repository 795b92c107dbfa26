"""Where the live view's cards are, in logical units."""

from dataclasses import dataclass

from pygame import FRect


@dataclass(frozen=True)
class Layout:
    size: tuple[int, int]
    header: FRect
    traces: FRect
    spectrum: FRect
    gauges: FRect
    figures: FRect
    controls: FRect
    private: bool  # the child cannot see it
    text: float  # the size of its ordinary words


WINDOW = Layout(
    (1280, 720),
    header=FRect(16, 12, 1248, 68),
    traces=FRect(16, 92, 640, 300),
    spectrum=FRect(16, 404, 640, 304),
    gauges=FRect(668, 92, 596, 356),
    figures=FRect(668, 460, 596, 84),
    controls=FRect(668, 556, 596, 152),
    private=True,
    text=17,
)
PANEL = Layout(
    (440, 720),
    header=FRect(6, 6, 428, 54),
    traces=FRect(6, 66, 428, 138),
    spectrum=FRect(6, 210, 428, 112),
    gauges=FRect(6, 328, 428, 196),
    figures=FRect(6, 530, 428, 58),
    controls=FRect(6, 594, 428, 120),
    private=False,
    text=14,
)
