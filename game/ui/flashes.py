"""Measures rendered frames against WCAG 2.3.1, the limit of three flashes a second.

A flash is a pair of opposing changes. More than three in a second are allowed only over a quarter
or less of any 10 degree field, which WCAG takes as a third of the screen's width and height.
"""

from collections import deque

import numpy as np
import pygame
from numpy.typing import NDArray
from pygame import Surface

from game.ui.light import LINEAR, LUMINANCE

AREA_LIMIT = 0.25
_MOST_CHANGES = 6
_COLUMNS, _ROWS = 192, 108

_Picture = NDArray[np.float64]


class _Changes:
    """Counts each pixel's changes of direction of at least `step` in the last second."""

    def __init__(self, step: float, frames_a_second: int) -> None:
        self._step = step
        self._recent: deque[NDArray[np.bool_]] = deque()
        self._frames = frames_a_second
        shape = (_COLUMNS, _ROWS)
        self._low, self._high = np.full(shape, np.inf), np.full(shape, -np.inf)
        self._direction, self._count = np.zeros(shape, int), np.zeros(shape, int)
        self._marked = np.zeros(shape, bool)

    def add(self, value: _Picture, marked: NDArray[np.bool_]) -> float:
        """Adds a frame, and gives the worst field's flashing share. Only `marked` ends count."""
        self._low, self._high = np.minimum(self._low, value), np.maximum(self._high, value)
        self._marked |= marked
        rose = (self._direction <= 0) & (value - self._low >= self._step)
        fell = (self._direction >= 0) & (self._high - value >= self._step)
        turned = rose | fell
        self._recent.append(turned & self._marked)
        self._direction[rose], self._direction[fell] = 1, -1
        self._low[turned] = self._high[turned] = value[turned]
        self._marked[turned] = marked[turned]
        self._count += self._recent[-1]
        if len(self._recent) > self._frames:
            self._count -= self._recent.popleft()
        return _worst_field(self._count > _MOST_CHANGES)


def _worst_field(flashing: NDArray[np.bool_]) -> float:
    if not flashing.any():
        return 0.0
    wide, tall = _COLUMNS // 3, _ROWS // 3
    sums = np.pad(flashing.cumsum(0).cumsum(1), ((1, 0), (1, 0)))
    strips = sums[wide:] - sums[:-wide]
    return float((strips[:, tall:] - strips[:, :-tall]).max() / (wide * tall))


class FlashMeter:
    """Takes every frame. `general` and `red` are the largest shares of a field that flashed."""

    def __init__(self, frame_rate: float) -> None:
        self.general = self.red = 0.0
        self._light = _Changes(0.1, round(frame_rate))
        self._redness = _Changes(20, round(frame_rate))

    @property
    def safe(self) -> bool:
        return max(self.general, self.red) <= AREA_LIMIT

    def add(self, frame: Surface) -> None:
        # Pixels are picked, not averaged: an average would hide a fine pattern.
        light = LINEAR[pygame.surfarray.array3d(pygame.transform.scale(frame, (_COLUMNS, _ROWS)))]
        red, others = light[..., 0], light[..., 1] + light[..., 2]
        luminance = light @ LUMINANCE
        self.general = max(self.general, self._light.add(luminance, luminance < 0.8))
        saturated = (red > 0) & (red >= 0.8 * (red + others))
        self.red = max(self.red, self._redness.add(np.maximum(red - others, 0) * 320, saturated))
