"""A fitted signal path: window -> guard -> decoder -> drift correction -> velocity."""

from dataclasses import dataclass, replace

import numpy as np

from bci.arrays import Floats, Samples
from bci.attention.decoder import Decoder
from bci.attention.drift import Levels, Threshold
from bci.attention.guard import Guard
from bci.attention.velocity import AxisVelocity, DistanceVelocity
from bci.feedback import Signal
from bci.flight.decisions import Reading
from bci.signal.artefacts import Artefacts
from bci.signal.bridge import has_gap
from bci.signal.envelopes import one_transform
from bci.signal.windows import DECISIONS_PER_SECOND

_KINDS = (Signal.MOVEMENT, Signal.MUSCLE)  # in the order of `Evidence.exposure`
# Rises of exposure, in natural logs of the power that the decoder weighs.
_FELT = 0.06  # over the recent tone: less than this does not reach the decoder
_UNSETTLED = 0.15  # over the recent tone: such a window teaches the threshold nothing
_HIDING = 0.7  # over the calibration: about half of what the decoder hears is then artefact
# The tone comes down faster than it goes up, so that a run of clenches does not become the norm.
_RISE_SECONDS, _FALL_SECONDS = 10.0, 4.0
_PROBE_SHARE = 0.35  # one probe is short, and a child may have missed a cue


class _Follower:
    """Follows slowly how far the levels of artefact lie over the calibration's."""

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
        """Gives the next window's state, and how settled it is (0-1)."""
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


@dataclass(frozen=True)
class Model:
    """All that a calibration leaves. It never changes: a `Reader` holds what does."""

    guard: Guard
    decoder: Decoder
    velocity: DistanceVelocity | AxisVelocity
    levels: Levels | None = None  # None keeps the threshold where calibration put it

    def read(self, raw: Samples) -> Reading:
        """Reads one window by itself, as if it came straight after the calibration.

        Any missing sample is `CONTACT` here; a `Reader` tells the link from the electrodes.
        """
        reading = Reader(self).read(raw)
        return replace(reading, signal=Signal.CONTACT) if reading.signal is Signal.LINK else reading


class Reader:
    """Reads a session's windows in their order, and follows its slow changes."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._tone = Tone(model.guard.artefacts) if model.guard.artefacts else None
        self._threshold = Threshold(model.levels) if model.levels else None
        self._moved = 0.0  # the threshold's change by the probes
        self.raised = 0.0  # the therapist's own change of the threshold

    def recentre(self, middle: float) -> None:
        """Moves the threshold part of the way to a score that a probe had between its two cues."""
        if levels := self._model.levels:
            most, step = levels.separation / 2, _PROBE_SHARE * (middle + self.raised)
            self._moved = min(max(self._moved + step, -most), most)

    def adopt(self, model: Model) -> None:
        """Goes on with a model that has learned more, on the same scale and electrodes."""
        self._model = model

    def read(self, raw: Samples) -> Reading:
        """Reads the next window, a tenth of a second after the last."""
        window, signal = self._model.guard.contact(raw)
        threshold, settled = self._threshold, 1.0
        if signal is Signal.CONTACT and has_gap(raw):
            signal = Signal.LINK
        with one_transform(window):
            evidence = self._model.decoder.read(window)
            if signal is Signal.GOOD and self._tone:
                signal, settled = self._tone.judge(window, evidence.exposure)
        centred = evidence.score - self._moved
        score = centred - (threshold.shift if threshold else 0.0) - self.raised
        if signal is Signal.GOOD and threshold:
            threshold.hear(centred, settled)
        speed = self._model.velocity.speed(evidence.pattern, score)
        return Reading(score, speed, signal, evidence.powers)
