"""The three lights: white, far apart, and never larger to the eye than WCAG 2.3.1 allows."""

import numpy as np
import pygame
from pygame import FRect

from bci.steady_state.feedback import Move
from game.rover.viewing import Viewing
from game.ui import theme
from game.ui.canvas import Canvas
from game.ui.light import LINEAR
from game.ui.raster import paint
from game.ui.theme import Point

PLACES: dict[Move, Point] = {
    Move.FORWARD: (640, 112),
    Move.LEFT: (124, 410),
    Move.RIGHT: (1156, 410),
}
_RADIUS = 62  # unless the viewing distance makes it less
_TUCKED_PIXELS = 2  # of a lamp's rough edge, which lies under the housing
_HOUSING = 40


def light_radius(canvas: Canvas, viewing: Viewing) -> int:
    """In logical units. Ask in every frame: the window may have been resized."""
    window = canvas.surface.get_abs_parent().get_size()
    pixels = viewing.largest_radius(window, pygame.display.get_desktop_sizes())
    return max(min(int(pixels / canvas.scale), _RADIUS), 1)


def draw_light(
    canvas: Canvas, move: Move, luminance: float, cued: bool, moving: bool, radius: int = _RADIUS
) -> None:
    """`luminance` is a share of the screen's white. One that flickers takes `light_radius`."""
    x, y = at = PLACES[move]
    half, share = radius + _HOUSING, radius / _RADIUS
    # Pixel values are not linear in light: uncorrected, the sinusoid would gain harmonics.
    grey = int(np.abs(LINEAR - luminance).argmin())
    lamp = canvas.length(radius) + _TUCKED_PIXELS
    pygame.draw.circle(canvas.surface, (grey, grey, grey), canvas.to_pixels(at), lamp)
    rings = [(theme.INK, 0, 38 if cued else 24), (theme.TEAL if moving else theme.EDGE, 13, 20)]
    rings += [(theme.GOLD, 24, 34)] * cued
    housing = "".join(
        f'<circle cx="{half}" cy="{half}" r="{radius + (inner + outer) / 2}" fill="none" '
        f'stroke="{paint(colour)}" stroke-width="{outer - inner}"/>'
        for colour, inner, outer in rings
    )
    canvas.figure(FRect(x - half, y - half, 2 * half, 2 * half), housing)
    canvas.disc(at, 21 * share, theme.INK)  # something steady to rest the eyes on
    canvas.icon(f"rover-{move}", at, 28 * share, theme.GOLD if cued else theme.WHITE)
