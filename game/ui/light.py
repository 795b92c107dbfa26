"""The light that a picture gives off. The eye gets luminance, and pixel values are not linear."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pygame
from numpy.typing import NDArray
from pygame import Rect, Surface

from game.ui.theme import Colour

_CODES = np.arange(256) / 255
LINEAR = np.where(_CODES <= 0.04045, _CODES / 12.92, ((_CODES + 0.055) / 1.055) ** 2.4)  # sRGB
LUMINANCE = (0.2126, 0.7152, 0.0722)
_COARSEST_FIRST = (1, 0, 2)
_SAMPLES_ACROSS = 320


class Overlay:
    """What `draw` puts in `area`, learnt by drawing it over black and over white.

    `rim` is the share of the area that the ground will not fill.
    """

    def __init__(self, surface: Surface, area: Rect, draw: Callable[[], None], rim: float) -> None:
        view = surface.subsurface(area.clip(surface.get_rect()))
        behind = view.copy()
        # Pixels are picked, not averaged: an average of pixel values loses light.
        size = (min(view.width, _SAMPLES_ACROSS), min(view.height, _SAMPLES_ACROSS))

        def over(level: int) -> NDArray[np.uint8]:
            view.fill((level, level, level))
            draw()
            picked = pygame.image.tobytes(pygame.transform.scale(view, size), "RGB")
            return np.frombuffer(picked, np.uint8).reshape(-1, 3)

        dark, bright = over(0), over(255)
        view.blit(behind)
        through = bright[:, 1].astype(int) - dark[:, 1]
        edge = (through > 0) & (through < 255)
        self._pixels, self._bare = len(dark), int((through == 255).sum()) - rim * len(dark)
        self._solid = LINEAR[dark[through <= 0]].sum(axis=0)
        self._edge, self._through = dark[edge], through[edge] / 255

    def light(self, channel: int, ground: int) -> float:
        """Gives the mean linear light of one channel, over a ground of that pixel value."""
        edge = np.minimum(self._edge[:, channel] + self._through * ground + 0.5, 255).astype(int)
        total = self._solid[channel] + LINEAR[edge].sum() + self._bare * LINEAR[ground]
        return float(total / self._pixels)


def matching_grounds(overlays: Sequence[Overlay], darkest: Colour) -> list[Colour]:
    """Gives each overlay the ground on which it has the same luminance and colour as the rest."""
    targets = [max(one.light(c, darkest[c]) for one in overlays) for c in range(3)]
    grounds = []
    for overlay in overlays:
        levels, owed = [0, 0, 0], 0.0
        for channel in _COARSEST_FIRST:  # the finer channels make up for the rounding
            wanted = targets[channel] + owed / LUMINANCE[channel]
            light = partial(overlay.light, channel)
            above = bisect_left(range(255), wanted, lo=1, key=light)
            levels[channel] = above - (wanted - light(above - 1) < light(above) - wanted)
            owed = (wanted - light(levels[channel])) * LUMINANCE[channel]
        grounds.append((levels[0], levels[1], levels[2]))
    return grounds
