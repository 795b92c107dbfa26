"""How long a headset goes between deliveries. Some drivers hold samples back for a second."""

from collections import deque

import numpy as np

from bci.language import _

_MEMORY_SECONDS = 8.0
_LONGEST_SECONDS = 3.0  # a longer wait is a drop-out
TOLD_SECONDS = 0.27  # bursts this long delay feedback enough to be worth mending


class Bursts:
    """Measures the usual wait for samples, by the game's clock: the stamps need not show it."""

    def __init__(self) -> None:
        self._waits: deque[tuple[float, bool]] = deque()
        self._seconds = 0.0
        self.interval = 0.0  # seconds; 0 if every frame brings samples

    def hear(self, waited: float, in_vain: bool) -> None:
        """Samples came after this long. `in_vain`: an earlier frame had looked, and found none."""
        if not 0 < waited <= _LONGEST_SECONDS:
            return
        self._waits.append((waited, in_vain))
        self._seconds += waited
        while self._seconds - self._waits[0][0] > _MEMORY_SECONDS:
            self._seconds -= self._waits.popleft()[0]
        waits = sorted((wait for wait, counts in self._waits if counts), reverse=True)
        # The wait in which half of the time is spent, and never the longest: once is no habit.
        middle = max(int(np.searchsorted(np.cumsum(waits), self._seconds / 2)), 1)
        self.interval = waits[middle] if middle < len(waits) else 0.0


def burst_advice(interval: float) -> str:
    """What bursts of this length do, and how to shorten them."""
    return _(
        "The samples arrive in bursts of {seconds:.1f} s. To shorten them for a USB dongle on "
        "Windows, set its Latency Timer to 1 ms: Device Manager, Ports, Port Settings, Advanced. "
        "Otherwise lower the chunk size in the headset's program."
    ).format(seconds=interval)
