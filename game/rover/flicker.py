"""Flicker on a monitor: a sinusoid sampled at each frame's own time, and a light's size."""

import math
from collections import deque
from statistics import median
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

# WCAG 2.3.1 allows flashing over 0.006 sr of any 10 degree field. The lights are too far apart
# to share a field unless they are far smaller than this.
LIGHT_STERADIANS = 0.005
_CM_AN_INCH = 2.54

Pixels = tuple[int, int]
RESTING, _SWING = 0.08, 0.72  # shares of the screen's white, in linear light
_FADE_SECONDS = 1.0
_RECENT = 31  # frames


def luminance(hertz: float, time: float) -> float:
    """Gives a light's luminance `time` seconds after it came on. It fades in, but never out."""
    depth = min(time / _FADE_SECONDS, 1.0)
    return RESTING + _SWING * depth * (1 - math.cos(2 * math.pi * hertz * time)) / 2


class FrameLog:
    """Counts the refreshes that passed with no new frame."""

    def __init__(self, refresh: float) -> None:
        self.refresh = refresh
        self.shown = self.dropped = 0
        self._seconds = 0.0
        self._recent: deque[float] = deque(maxlen=_RECENT)

    @property
    def rate(self) -> float:
        """Frames a second of late. One long frame does not move it."""
        full = len(self._recent) == _RECENT
        return 1 / max(median(self._recent), 1e-6) if full else self.refresh

    def add(self, dt: float) -> None:
        self.shown += 1
        self.dropped += max(round(dt * self.refresh) - 1, 0)
        self._seconds += dt
        self._recent.append(dt)

    def restart(self) -> None:
        self._recent.clear()

    def figures(self) -> dict[str, Any] | None:
        if not self._seconds:
            return None
        counts = {"shown": self.shown, "dropped": self.dropped}
        return {**counts, "refresh": self.refresh, "per_second": self.shown / self._seconds}


class Viewing(BaseModel):
    """The defaults are a large monitor seen from close by, so they err towards small lights."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    screen_inches: float = Field(default=27, ge=7, le=120, description="The screen's diagonal.")
    distance_cm: float = Field(
        default=40, ge=20, le=500, description="The nearest that the child's eyes come to it."
    )

    def largest_radius(self, window: Pixels, desktops: list[Pixels]) -> float:
        """Gives a light's largest radius, in the pixels of a `window` on one of `desktops`.

        The coarsest desktop is assumed, since there a pixel is largest. A high-density screen may
        give its desktop in points of several pixels; it has at least as many as fit the window.
        """
        diagonal = min(
            math.hypot(width, height) * max(min(window[0] / width, window[1] / height), 1)
            for width, height in desktops
        )
        # A disc looks largest from straight in front, where it fills its area / distance squared.
        centimetres = self.distance_cm * math.sqrt(LIGHT_STERADIANS / math.pi)
        return centimetres * diagonal / (self.screen_inches * _CM_AN_INCH)
