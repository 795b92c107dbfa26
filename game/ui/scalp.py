"""A scalp map: values at electrodes, painted over a head that is seen from above."""

from collections.abc import Mapping

import numpy as np
import pygame
from pygame import FRect, Surface

from bci.signal.channels import position
from game.clinic.scalp_field import CLEAR, palette, shades
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.raster import paint
from game.ui.theme import Point

_PIXELS = 64  # the field is smooth, so it is painted small and stretched


def _painted(known: list[tuple[float, float, float]], side: int) -> Surface:
    places = shades(known, _PIXELS).T
    colours = palette()[places]
    colours[places == CLEAR] = theme.RAISED
    field = pygame.transform.smoothscale(
        pygame.surfarray.make_surface(colours).convert_alpha(), (side, side)
    )
    axis = np.arange(side) + 0.5 - side / 2
    inside = np.clip(side / 2 - np.hypot(axis[:, None], axis), 0, 1)
    pygame.surfarray.pixels_alpha(field)[:] = 255 * inside
    return field


def draw_scalp(canvas: Canvas, at: Point, radius: float, values: Mapping[str, float]) -> None:
    """`values` run from -1 to 1. Electrodes with no known place are left out."""
    known = [(xy[0], -xy[1], value) for name, value in values.items() if (xy := position(name))]
    area = canvas.area(FRect(at[0] - radius, at[1] - radius, 2 * radius, 2 * radius))
    if known:
        key = ("scalp", area.w, *known)
        if image := canvas.images.get_soon(key, lambda: _painted(known, area.w)):
            canvas.surface.blit(image, area)
    dots = "".join(f'<circle cx="{50 * x:.1f}" cy="{50 * y:.1f}" r="1.3"/>' for x, y, _ in known)
    head = (
        f'<g transform="scale({radius / 50}) translate(60 60)">'
        f'<g fill="none" stroke="{paint(theme.MUTED)}" stroke-width="1.5"><circle r="50"/>'
        '<path d="M-7-49.5 0-58 7-49.5M-49-9q-10 9 0 18M49-9q10 9 0 18"/></g>'
        f'<g fill="{paint(theme.INK)}">{dots}</g></g>'
    )
    reach = 1.2 * radius
    canvas.figure(FRect(at[0] - reach, at[1] - reach, 2 * reach, 2 * reach), head)
