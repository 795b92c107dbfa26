"""How large a light may be, from the screen's size and the child's distance from it."""

import math

from pydantic import BaseModel, ConfigDict, Field

# WCAG 2.3.1 allows flashing over 0.006 sr of any 10 degree field. The lights are too far apart
# to share a field unless they are far smaller than this.
LIGHT_STERADIANS = 0.005
_CM_AN_INCH = 2.54

Pixels = tuple[int, int]


class Viewing(BaseModel):
    """The defaults are a large monitor seen from close by, so they err towards small lights."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    screen_inches: float = Field(default=27, ge=7, le=120, description="The screen's diagonal.")
    distance_cm: float = Field(
        default=40, ge=20, le=500, description="The nearest that the child's eyes come to it."
    )

    def largest_radius(self, window: Pixels, desktops: list[Pixels]) -> float:
        """Of a light, in the pixels of a `window` that is on one of `desktops`.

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
