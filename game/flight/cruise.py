"""The speed of the flight through calibration. It knows neither the cue nor the EEG.

Moving stars can lower alpha. A model that had only seen still screens could take that for
attention, and speed would feed itself. So both cues are flown, slow and fast alike.
"""

import math
import random

_LEVELS = (35.0, 75.0, 50.0, 85.0, 25.0, 62.0)  # by cycle, so that even a short check spans them
_SWELL = 13.0


def cruise_speed(cycle: int, seconds: float) -> float:
    """At so many seconds into a block. Both blocks of a cycle get the very same course."""
    period = random.Random(cycle).uniform(3.5, 6.0)
    return _LEVELS[(cycle - 1) % len(_LEVELS)] + _SWELL * math.sin(math.tau * seconds / period)
