"""One frame for each refresh of the display, and its true time: what flicker needs."""

import ctypes
import sys
import time
from collections.abc import Callable
from contextlib import suppress

import pygame

_USUAL_REFRESH = 60.0
_EARLY = 0.98  # of a refresh: where the flip waits for the display, this must not wait as well


def refresh_rate() -> float:
    """Gives the main display's refresh rate, in whole hertz."""
    with suppress(pygame.error, IndexError):
        return float(pygame.display.get_desktop_refresh_rates()[0] or _USUAL_REFRESH)
    return _USUAL_REFRESH


class Pacer:
    """Paces frames to the display's own rate. `pygame.Clock` counts only whole milliseconds."""

    def __init__(self) -> None:
        self._last = time.perf_counter()
        self._period = 1 / refresh_rate()
        self.compositor: Callable[[], object] | None = None  # waits for the next refresh
        if sys.platform == "win32":  # where SDL's flip cannot wait
            self.compositor = ctypes.windll.dwmapi.DwmFlush

    def mark(self) -> float:
        """Begins a frame, and gives the seconds since the last."""
        before, self._last = self._last, time.perf_counter()
        return self._last - before

    def wait(self) -> None:
        """Waits for the next refresh. A sleep after the compositor's own wait could overshoot."""
        # Out of step with the display, the first wait is short. Minimised, every one is.
        for __ in range(2):
            if self.compositor:
                self.compositor()
                if time.perf_counter() - self._last > self._period / 2:
                    return
        time.sleep(max(self._last + _EARLY * self._period - time.perf_counter(), 0))
