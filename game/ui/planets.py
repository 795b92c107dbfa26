"""The planets of the journey, and the pictures of its story."""

import math

from pygame import FRect

from game.content.level import Planet
from game.journey.story import Page
from game.ui.canvas import Canvas
from game.ui.theme import Colour, Point

_ALIVE = ("friend-", "visitor-")
_BOB = 0.9  # in hundredths of the page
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
    """Draws a planet whose globe has this `diameter`. A dark `tint` makes a silhouette."""
    canvas.art(f"planet-{planet}", at, diameter * _PICTURE_PER_GLOBE, alpha=alpha, tint=tint)


def draw_page(canvas: Canvas, planet: Planet, page: Page, rect: FRect, time: float) -> None:
    """Draws a story's page in the largest square within `rect`. Its creatures bob with `time`."""
    side = min(rect.w, rect.h)
    unit = side / 100
    left, top = rect.centerx - side / 2, rect.centery - side / 2
    canvas.art(f"story/place-{planet}", rect.center, side)
    for index, figure in enumerate(page.figures):
        bob = _BOB * math.sin(1.8 * time + 2 * index) if figure.art.startswith(_ALIVE) else 0
        at = left + figure.x * unit, top + (figure.y + bob) * unit
        canvas.art(figure.art, at, figure.height * unit, angle=figure.angle)
