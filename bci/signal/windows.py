"""The one grid of overlapping windows, shared by live play, calibration and offline runs."""

import math
from collections.abc import Iterator

import numpy as np

from bci.arrays import Samples

WINDOW_SECONDS = 2.0
DECISIONS_PER_SECOND = 10


def window_length(rate: float) -> int:
    return round(WINDOW_SECONDS * rate)


def window_ends(after: int, until: int, rate: float) -> list[int]:
    """Gives the sample counts in (after, until] at which a decision is due."""
    step = rate / DECISIONS_PER_SECOND
    ticks = range(math.floor(after / step), math.ceil(until / step) + 1)
    return [end for tick in ticks if after < (end := round(tick * step)) <= until]


def windows_in(eeg: Samples, start: int, rate: float) -> Iterator[tuple[int, Samples]]:
    """Yields (end, window) for each window wholly inside `eeg`, which begins at sample `start`."""
    length = window_length(rate)
    for end in window_ends(start + length - 1, start + eeg.shape[1], rate):
        yield end, eeg[:, end - start - length : end - start]


class WindowBuffer:
    """Cuts a stream into the same windows however it is chunked."""

    def __init__(self, channels: int, rate: float) -> None:
        self._rate = rate
        self._tail: Samples = np.empty((channels, 0), np.float32)
        self.samples = 0

    def push(self, chunk: Samples) -> list[tuple[int, Samples]]:
        eeg = np.concatenate([self._tail, chunk], axis=1)
        self.samples += chunk.shape[1]
        self._tail = eeg[:, 1 - window_length(self._rate) :]
        return list(windows_in(eeg, self.samples - eeg.shape[1], self._rate))
