"""Decides which artefacts matter: those that could be moving the score, or hiding the brain."""

import numpy as np

from bci.arrays import Floats
from bci.feedback import Signal
from bci.signal.artefacts import Artefacts
from bci.signal.windows import DECISIONS_PER_SECOND

_KINDS = (Signal.MOVEMENT, Signal.MUSCLE)  # in the order of `Evidence.exposure`
# Rises of exposure, in natural logs of the power that the decoder weighs.
_FELT = 0.06  # over the recent tone: less than this does not reach the decoder
_UNSETTLED = 0.15  # over the recent tone: such a window teaches the threshold nothing
_HIDING = 0.7  # over the calibration: about half of what the decoder hears is then artefact
# The tone comes down faster than it goes up, so that a run of clenches does not become the norm.
_RISE_SECONDS, _FALL_SECONDS = 10.0, 4.0


class _Follower:
    """Levels over the calibration's, followed slowly."""

    def __init__(self, most: float) -> None:
        self._most = most  # a larger rise is followed no faster
        self.recent: Floats = np.zeros(())

    def hear(self, levels: Floats) -> None:
        rises = levels - self.recent
        seconds = np.where(rises > 0, _RISE_SECONDS, _FALL_SECONDS)
        self.recent = self.recent + rises.clip(max=self._most) / (seconds * DECISIONS_PER_SECOND)


class Tone:
    """Follows the slow changes of muscle tone and contact, at the electrodes and in the decoder.

    A sudden artefact withholds feedback if it reaches the decoder. A slow one does once it drowns
    the rhythms; until then `Leakage` sees to it that it earns nothing.
    """

    def __init__(self, artefacts: Artefacts) -> None:
        self._artefacts = artefacts
        self._electrodes, self._exposure = _Follower(most=1.0), _Follower(most=0.4)

    def judge(self, window: Floats, exposure: Floats | None) -> tuple[Signal, float]:
        """The next window's state, and how settled it is (0-1)."""
        if exposure is None:  # then nothing says that a slow change is harmless
            return self._artefacts.find(window), 1.0
        levels = self._artefacts.rises(window)
        signs = self._artefacts.signs(window, levels, self._electrodes.recent.clip(0))
        rises = exposure - self._exposure.recent
        self._electrodes.hear(levels)
        self._exposure.hear(exposure)
        unfelt = [kind for kind, rise in zip(_KINDS, rises, strict=True) if rise < _FELT]
        found = [sign for sign in signs if sign not in unfelt]
        found += [kind for kind, level in zip(_KINDS, exposure, strict=True) if level > _HIDING]
        settled = (_UNSETTLED - float(rises.max())) / (_UNSETTLED - _FELT)
        return next(iter(found), Signal.GOOD), min(max(settled, 0.0), 1.0)
