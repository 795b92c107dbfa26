"""The planets of the journey."""

from game.content.level import Planet
from game.ui.canvas import Canvas
from game.ui.theme import Colour, Point

_PICTURE_PER_GLOBE = 1.3  # rings, moons and trees stand out beyond the globe


def draw_planet(
    canvas: Canvas,
    planet: Planet,
    at: Point,
    diameter: float,
    *,
    alpha: int = 255,
    tint: Colour | None = None,
) -> None:
    """`diameter` is the globe's. A dark `tint` makes a silhouette."""
    canvas.art(f"planet-{planet}", at, diameter * _PICTURE_PER_GLOBE, alpha=alpha, tint=tint)
