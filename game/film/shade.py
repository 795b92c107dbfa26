"""How dark the veil is to be, and how slowly it gets there."""

import math
from dataclasses import dataclass

from bci.feedback import CRUISE_SPEED, TOP_SPEED, Feedback, Phase, Signal

DARKEST = 0.75  # the opacity at a speed of 0
# Opacity a second. White then changes by at most 0.57 of its luminance in a second, which is less
# than the six changes of 0.1 that make WCAG 2.3.1's three flashes.
FASTEST = 0.25
_CURVE = 1.5  # above 1, so that a film is easy to watch at any speed over the threshold
_CALMING_SECONDS, _FOLLOWING_SECONDS = 0.2, 0.3
_NO_SIGNAL = (Signal.LOST, Signal.CONTACT, Signal.LINK)  # which no effort of a child's can mend


def opacity_for(feedback: Feedback) -> float:
    """Gives the opacity that the feedback calls for. Like a screen, it knows nothing of the mode.

    A baseline has the steady shade of a probe or a transfer run, since light changes the EEG.
    """
    running = feedback.phase in (Phase.BASELINE, Phase.FLIGHT) and not feedback.waiting
    if not running or feedback.signal in _NO_SIGNAL:
        return 0.0
    speed = CRUISE_SPEED if feedback.phase is Phase.BASELINE else feedback.speed
    return DARKEST * math.pow(1 - min(max(speed / TOP_SPEED, 0.0), 1.0), _CURVE)


@dataclass
class Fade:
    """Follows a wanted opacity, through two low-pass filters and a limit on its rate."""

    opacity: float = 0.0
    _calmed: float = 0.0

    def follow(self, wanted: float, dt: float) -> float:
        """Lets `dt` seconds pass, and gives the opacity. Whatever is wanted, it is never black."""
        wanted = min(wanted, DARKEST) if wanted > 0 else 0.0
        self._calmed += (wanted - self._calmed) * -math.expm1(-dt / _CALMING_SECONDS)
        step = (self._calmed - self.opacity) * -math.expm1(-dt / _FOLLOWING_SECONDS)
        self.opacity += min(max(step, -FASTEST * dt), FASTEST * dt)
        return self.opacity
