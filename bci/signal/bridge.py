"""Bridges the short gaps that a lossy radio leaves, for the decoders. What is saved keeps its NaN.

This is waveform substitution, as telephones conceal lost packets: a gap repeats the EEG from just
before it. That keeps each band's power, the relations between electrodes, and the phase of mains
hum. A straight line would cut the hum short, and the click would pass for muscle.
"""

from collections import deque

import numpy as np

from bci.arrays import Bools, Floats, Samples
from bci.signal.windows import window_length

LONGEST_GAP_SECONDS = 0.15
_MOST_SHARE = 0.15  # of any window
# Waiting is the safe answer to a gap, and it costs next to nothing while gaps are this far apart.
_LONE_SECONDS = 60.0
_ECHO_SECONDS = (0.1, 0.2, 0.3, 0.4, 0.5)  # whole cycles of both 50 and 60 Hz


def has_gap(eeg: Samples) -> bool:
    """Says whether a moment is missing on every electrode, which is the link's doing."""
    return bool(np.isnan(eeg).all(axis=0).any())


def break_mark(channels: int, rate: float) -> Samples:
    """Stands for a gap of unknown length. It is too long to bridge, so no window spans it."""
    return np.full((channels, round(LONGEST_GAP_SECONDS * rate) + 1), np.nan, np.float32)


class Bridge:
    """Fills short gaps causally, however the samples are chunked, so that a replay is the same."""

    def __init__(self, channels: int, rate: float) -> None:
        self._rate, self._window = rate, window_length(rate)
        self._longest = round(LONGEST_GAP_SECONDS * rate)
        self._echo = round(min((s * rate for s in _ECHO_SECONDS), key=lambda n: abs(n - round(n))))
        self._tail: Samples = np.full((channels, self._echo + 1), np.nan, np.float32)
        self._live: Bools = np.zeros(channels, bool)  # a dead electrode's NaN is no gap
        self._filled: deque[int] = deque()  # the samples made up in the last window
        self._samples = 0
        self._last_gap = -np.inf
        self._run = 0  # samples made up in this gap
        self._offset: Floats = np.zeros(channels)  # from the real EEG, at the end of a gap
        self._easing = self._easing_left = 0

    def push(self, chunk: Samples) -> Samples:
        """Gives a copy of `chunk`, without the gaps that can be bridged."""
        eeg, known = np.concatenate([self._tail, chunk], axis=1), np.isfinite(chunk)
        lead, at = self._tail.shape[1], 0
        while at < chunk.shape[1]:
            if not (self._run or self._easing_left):  # skip to where something changes
                changed = known[:, at:] != self._live[:, None]
                if not np.count_nonzero(changed):
                    break
                at += int(changed.any(axis=0).argmax())
            self._mend(eeg, lead + at, known[:, at], self._samples + at)
            at += 1
        self._samples += chunk.shape[1]
        self._tail = eeg[:, -lead:]
        return eeg[:, lead:]

    def _mend(self, eeg: Samples, at: int, known: Bools, number: int) -> None:
        step = eeg[:, at - self._echo] - eeg[:, at - self._echo - 1]
        if known[self._live].all():
            if self._run:  # the repeat has strayed, and a jump back would click in every band
                self._offset = np.nan_to_num(eeg[:, at - 1] + step - eeg[:, at]).astype(float)
                self._easing = self._easing_left = self._run
            if self._easing_left:
                self._easing_left -= 1
                eeg[:, at] += self._offset * self._easing_left / self._easing
        elif self._may_fill(number) and np.isfinite(step[self._live]).all():
            eeg[:, at] = eeg[:, at - 1] + step
            self._filled.append(number)
            self._run += 1
            return
        else:
            self._easing_left = 0
        self._live, self._run = known, 0

    def _may_fill(self, number: int) -> bool:
        lone, self._last_gap = number - self._last_gap > _LONE_SECONDS * self._rate, number
        while self._filled and self._filled[0] <= number - self._window:
            self._filled.popleft()
        room = self._run < self._longest and len(self._filled) < _MOST_SHARE * self._window
        return room and not lone
