"""A story's page as a framed picture, for a child who cannot read its line."""

import math

from pygame import FRect

from game.content.level import Planet
from game.journey.story import Page
from game.ui.canvas import Canvas

_ALIVE = ("friend-", "visitor-")
_BOB = 0.9  # in hundredths of the page


def draw_page(canvas: Canvas, planet: Planet, page: Page, rect: FRect, time: float) -> None:
    """In the largest square within `rect`. Its creatures bob with `time`, in seconds."""
    side = min(rect.w, rect.h)
    unit = side / 100
    left, top = rect.centerx - side / 2, rect.centery - side / 2
    canvas.art(f"story/place-{planet}", rect.center, side)
    for index, figure in enumerate(page.figures):
        bob = _BOB * math.sin(1.8 * time + 2 * index) if figure.art.startswith(_ALIVE) else 0
        at = left + figure.x * unit, top + (figure.y + bob) * unit
        canvas.art(figure.art, at, figure.height * unit, angle=figure.angle)
