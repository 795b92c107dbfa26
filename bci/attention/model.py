"""A fitted signal path: window -> guard -> decoder -> drift correction -> velocity."""

from dataclasses import dataclass, replace

from bci.arrays import Samples
from bci.attention.decoder import Decoder
from bci.attention.drift import Levels, Threshold
from bci.attention.guard import Guard
from bci.attention.tone import Tone
from bci.attention.velocity import AxisVelocity, DistanceVelocity
from bci.feedback import Phase, Signal
from bci.signal.bridge import has_gap
from bci.signal.envelopes import one_transform


@dataclass(frozen=True)
class Reading:
    """One window's verdict."""

    score: float  # above 0 is attention
    curve: float  # the velocity model's speed, before any reward mode
    signal: Signal


@dataclass(frozen=True)
class Decision:
    """A reading, with its place in the session and the speed that came of it."""

    time: float  # the window's end, in seconds from the first sample
    phase: Phase
    reading: Reading
    speed: float  # as fed to the rocket

    @property
    def withheld(self) -> bool:
        return self.reading.signal is not Signal.GOOD


@dataclass(frozen=True)
class Model:
    """All that a calibration leaves. It never changes: a `Reader` holds what does."""

    guard: Guard
    decoder: Decoder
    velocity: DistanceVelocity | AxisVelocity
    levels: Levels | None = None  # None keeps the threshold where calibration put it

    def read(self, raw: Samples) -> Reading:
        """One window by itself, as if it came straight after the calibration.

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
        self.raised = 0.0  # the therapist's own change of the threshold

    def read(self, raw: Samples) -> Reading:
        """The next window, a tenth of a second after the last."""
        window, signal = self._model.guard.contact(raw)
        threshold, settled = self._threshold, 1.0
        if signal is Signal.CONTACT and has_gap(raw):
            signal = Signal.LINK
        with one_transform(window):
            evidence = self._model.decoder.read(window)
            if signal is Signal.GOOD and self._tone:
                signal, settled = self._tone.judge(window, evidence.exposure)
        score = evidence.score - (threshold.shift if threshold else 0.0) - self.raised
        if signal is Signal.GOOD and threshold:
            threshold.hear(evidence.score, settled)
        return Reading(score, self._model.velocity.speed(evidence.pattern, score), signal)
