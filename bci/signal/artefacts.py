"""Muscle, movement and eyes, each judged against this player's own calm."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci.arrays import Bools, Floats, Ints
from bci.feedback import Signal
from bci.signal.channels import position
from bci.signal.envelopes import MUSCLE_BAND, SHORT_MEMORY, envelopes, recency
from bci.signal.filters import band_pass

_LIMIT_SD, _MOST_IN_A_ROW, _MOST_IN_ALL = 3.0, 0.05, 0.10
_SLOW_BAND = (1.0, 8.0)
_BANDS = (_SLOW_BAND, (8.0, 13.0), MUSCLE_BAND)
_PIECES = 8
_PIECE_WEIGHTS = recency(SHORT_MEMORY).reshape(_PIECES, -1).sum(axis=1)
# Rises in power over the player's calm, as natural logs.
_MUSCLE = np.log(3.0)
_MOVEMENT = np.log(4.5)
_CLOSED_EYES = np.log(4.5)  # open eyes at rest often reach 3
_BLINK_UV = 35.0
_FAST_BLINKS = 4  # in a window; fewer are ordinary, and the decoder passes over them


def _levels(window: Floats, rate: float) -> Floats:
    """Gives (bands, channels) of log power, averaged after the log so brief events count little."""
    signals = envelopes(window, rate, _BANDS)
    power = (signals.real**2 + signals.imag**2).reshape(*signals.shape[:2], _PIECES, -1)
    return np.asarray(np.log(power.mean(axis=-1) + 1e-9) @ _PIECE_WEIGHTS)


def _worst(rises: Floats, share: float) -> float:
    return float(np.sort(rises)[-max(round(share * len(rises)), 1) :].mean())


def _eye_signal(window: Floats, forehead: Ints, rate: float) -> Floats:
    return band_pass(window[forehead].mean(axis=0), rate, _SLOW_BAND)


@dataclass(frozen=True)
class Artefacts:
    rate: float
    calm: Floats  # (bands, channels): the lower of the two cues' levels
    rest: Floats  # (bands, channels)
    forehead: Ints
    blink_uv: float

    @classmethod
    def fit(
        cls, windows: Sequence[Floats], attention: Bools, channels: Sequence[str], rate: float
    ) -> "Artefacts":
        levels = np.array([_levels(window, rate) for window in windows])
        rest = np.median(levels[~attention], axis=0)
        # A child who clenches through every attention block must not make clenching the norm.
        calm = np.minimum(rest, np.median(levels[attention], axis=0))
        forward = np.array([(position(name) or (0, 0))[1] for name in channels])
        forehead = np.flatnonzero(forward >= max(forward.max() - 0.1, 0.35))
        if not forehead.size:  # unlabelled: blinks are where slow waves vary the most
            forehead = np.argsort(levels[:, 0].std(axis=0))[-1:]
        quiet = np.percentile([_eye_signal(w, forehead, rate).std() for w in windows], 25)
        return cls(rate, calm, rest, forehead, max(_BLINK_UV, 2.5 * float(quiet)))

    def find(self, window: Floats) -> Signal:
        """Gives the plainest artefact at the electrodes, or GOOD."""
        return next(iter(self.signs(window, self.rises(window), np.zeros(()))), Signal.GOOD)

    def rises(self, window: Floats) -> Floats:
        """Gives slow, alpha and muscle log power over the calm levels: (bands, channels)."""
        return _levels(window, self.rate) - self.calm

    def signs(self, window: Floats, rises: Floats, tone: Floats) -> list[Signal]:
        """Gives every artefact at the electrodes, the plainest first.

        `tone` is the part of `rises` that came on slowly. It never excuses closed eyes.
        """
        slow, _, muscle = rises - tone
        shown = {
            Signal.MOVEMENT: np.sort(slow)[(len(slow) - 1) // 2] > _MOVEMENT,
            Signal.MUSCLE: _worst(muscle, 1 / 6) > _MUSCLE,
            Signal.EYES: self._closed(rises) or self._blinks(window) >= _FAST_BLINKS,
        }
        return [signal for signal, found in shown.items() if found]

    def _closed(self, rises: Floats) -> bool:
        slow, alpha, _ = rises + self.calm - self.rest
        return bool(_worst(alpha - np.maximum(slow, 0), 1 / 5) > _CLOSED_EYES)

    def _blinks(self, window: Floats) -> int:
        """Swings from below zero to beyond a blink's height, upwards or downwards."""
        eyes = _eye_signal(window, self.forehead, self.rate)
        if np.abs(eyes).max() <= self.blink_uv:
            return 0
        # One blink rings in the band-pass, so its ripples would count if zero need not be crossed.
        swings = (wave[(wave < 0) | (wave > self.blink_uv)] > 0 for wave in (eyes, -eyes))
        return max(int((high[1:] > high[:-1]).sum()) for high in swings)


def rejected(epochs: Floats, deviation: Floats) -> Bools:
    """Marks artefacts in (epochs, channels, samples) by the 3 SD rule (Pedrosa 2014, 2.4.1).

    One is if, on any channel, over 5% of its samples in a row or 10% in all lie beyond 3 SD.
    """
    beyond = np.abs(epochs) > _LIMIT_SD * deviation[:, None]
    total = beyond.cumsum(axis=-1)
    run = total - np.maximum.accumulate(np.where(beyond, 0, total), axis=-1)
    length = epochs.shape[-1]
    bad = (run.max(axis=-1) > _MOST_IN_A_ROW * length) | (total[..., -1] > _MOST_IN_ALL * length)
    return np.asarray(bad.any(axis=-1))
