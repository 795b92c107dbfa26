"""Artefacts, told by their spectra alone, so that one electrode is enough."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci.arrays import Floats
from bci.bands.fitted import FittedBands
from bci.bands.meter import MUSCLE, SLOW, Measurement
from bci.bands.protocol import Band, BandProtocol
from bci.feedback import Signal
from bci.signal.channels import position
from bci.signal.windows import DECISIONS_PER_SECOND

_TRAINED_SECONDS, _WATCHED_SECONDS = 0.04, 0.18  # time constants
# Rises in power over the calm, and the least amplitudes in µV that count whatever the calm.
_MOVEMENT, _MOVEMENT_UV = 12.0, 20.0
_MUSCLE, _MUSCLE_UV = 3.5, 2.0
_CLOSED_EYES, _CLOSED_EYES_UV = 5.0, 10.0
_DROWNING = 10.0  # muscle over the baseline's, however slowly it came
_WORST_UV = (150.0, 15.0)  # slow waves and muscle that are never EEG, even if a baseline has them
# Times the calm, now and over the last second: less is not taken from a reward band. The fixed
# filter keeps the levels that studies began with.
_USUAL = {"fixed": (2.0, 1.4), "fitted": (5.0, 2.0)}
_MUSCLE_MARGIN = 1.5  # over a flat spectrum: the forehead's muscle peaks below 30 Hz
_SLOW_SPILL = 14.0  # over the square of the frequency: a blink's or a loose electrode's tail
_ALPHA_SPILL = 0.6  # over the square of the distance from the peak
_HOLD = 3  # measurements after an artefact, for the bands' filters to ring down
_FOREHEAD = 0.5


def _share(seconds: float) -> float:
    """Gives the share of the way to its input that a level moves in one measurement."""
    return -math.expm1(-1 / (DECISIONS_PER_SECOND * seconds))


def _eased(level: Floats, towards: Floats, seconds: float) -> Floats:
    return level + _share(seconds) * (towards - level) if seconds else towards


@dataclass(frozen=True)
class Reading:
    """The trained bands' smoothed amplitudes, in peak microvolts."""

    amplitudes: Floats
    judged: Floats  # as they are fed back: without what faint artefacts can add to a reward band
    signal: Signal


@dataclass(frozen=True)
class Calm:
    """A baseline's usual powers."""

    trained: Floats
    watched: Floats

    @classmethod
    def fit(cls, baseline: Sequence[Measurement]) -> "Calm":
        sound = [one for one in baseline if one.signal is Signal.GOOD] or baseline
        trained, watched = ([one.trained for one in sound], [one.watched for one in sound])
        # The mean of a rhythm's power, from its lower part, which artefacts leave alone.
        return cls(*(np.percentile(powers, 39, axis=0) * 2 for powers in (trained, watched)))


def _reach(band: Band, protocol: BandProtocol) -> Floats:
    """Gives the most power that reaches a band, for each unit in the four watched ones."""
    width, middle, gains = band.high - band.low, (band.low + band.high) / 2, np.zeros(4)
    if band.low >= 3:
        gains[0] = _SLOW_SPILL / middle**2 * width / 2 / max(middle / 6, 1)
    if band.high <= MUSCLE[0]:
        gains[3] = _MUSCLE_MARGIN * width / (MUSCLE[1] - MUSCLE[0])
    if not trains_alpha(protocol):
        gains[2] = _ALPHA_SPILL / max(abs(middle - protocol.alpha_hertz), 2) ** 2
    return gains


def trains_alpha(protocol: BandProtocol) -> bool:
    """Says whether a protocol rewards alpha, which one electrode cannot tell from closed eyes."""
    rewarded = (band for band in protocol.bands if band.reward)
    return any(band.low - 1 < protocol.alpha_hertz < band.high + 1 for band in rewarded)


class Guard:
    """Reads measurements in their order.

    A plain artefact withholds feedback. A faint one is taken off the reward bands, and left in the
    inhibit bands, so it can only slow the rocket.
    """

    def __init__(self, protocol: BandProtocol, calm: Calm, fitted: FittedBands | None = None):
        """With `fitted`, its filters give what is judged. Amplitudes are always the meter's own."""
        self._fitted, self._smoothing = fitted, protocol.smoothing_seconds[0]
        self._calm, self._usual = calm, _USUAL[protocol.filter]
        self._spill = np.array([_reach(band, protocol) * band.reward for band in protocol.bands])
        widths = np.array([(band.high - band.low) * band.reward for band in protocol.bands])
        self._between = widths / math.sqrt(np.ptp(SLOW) * np.ptp(MUSCLE))
        self._watches_alpha = not trains_alpha(protocol)
        frontal = all((position(site) or (0, 0))[1] > _FOREHEAD for site in protocol.site)
        self._slow_cause = Signal.EYES if frontal else Signal.MOVEMENT
        self._amplitudes = self._fed = np.sqrt(calm.trained)
        self._watched, self._lasting = calm.watched, calm.watched
        self._tone = float(calm.watched[3])
        self._cause, self._hold = Signal.GOOD, 0

    def read(self, measured: Measurement) -> Reading:
        self._watched = _eased(self._watched, measured.watched, _WATCHED_SECONDS)
        self._lasting = _eased(self._lasting, measured.watched, 1.0)
        cause = self._find(measured) if measured.signal is Signal.GOOD else measured.signal
        if cause is not Signal.GOOD:
            self._cause, self._hold = cause, _HOLD + 1
        signal = self._cause if self._hold else Signal.GOOD
        self._hold = max(self._hold - 1, 0)
        quick = self._fitted.read(measured) ** 0.5 if self._fitted else None
        if signal is Signal.GOOD:  # so that an artefact leaves no trace
            self._amplitudes = _eased(self._amplitudes, measured.trained**0.5, _TRAINED_SECONDS)
            latest = self._amplitudes if quick is None else quick
            self._fed = _eased(self._fed, latest, self._smoothing)
        elif quick is not None:  # it earns nothing, so it is given as it is
            return Reading(self._amplitudes, quick, signal)
        power = self._fed**2
        calm = self._calm.watched
        now, lasting = self._usual
        excess = np.maximum(self._watched - now * calm, self._lasting - lasting * calm).clip(0)
        # A loose electrode's noise runs in a line from the slow band to the muscle band.
        added = np.maximum(self._spill @ excess, self._between * math.sqrt(excess[0] * excess[3]))
        judged = np.maximum(power - added, np.minimum(power, self._calm.trained / 4))
        return Reading(self._amplitudes, np.sqrt(judged), signal)

    def _find(self, measured: Measurement) -> Signal:
        calm, (slow, theta, __, __), muscle = self._calm.watched, measured.watched, self._watched[3]
        tone, rise = max(self._tone, calm[3]), min(muscle, 2 * self._tone) - self._tone
        self._tone += rise * _share(10.0 if rise > 0 else 4.0)
        most = max(min(_MUSCLE * tone, _DROWNING * calm[3], _WORST_UV[1] ** 2), _MUSCLE_UV**2)
        if muscle > most:
            return Signal.MUSCLE
        # A blink or a jolt is largest below 3 Hz. A burst of theta is not, however large it is.
        if slow > max(min(_MOVEMENT * calm[0], _WORST_UV[0] ** 2), _MOVEMENT_UV**2, theta / 2):
            return self._slow_cause
        alpha = self._lasting[2]
        others = max(self._lasting[1], 0.8 * float(self._amplitudes.max()) ** 2)
        if self._watches_alpha and alpha > max(_CLOSED_EYES * calm[2], _CLOSED_EYES_UV**2, others):
            return Signal.EYES
        return Signal.GOOD


def contrast(protocol: BandProtocol, weights: Floats, target: Floats, moon: Floats) -> list[float]:
    """Gives a row of `control.Differences`, from each cue's (readings, bands + 4) of power.

    `weights` turn the bands' log amplitudes into the trained signal. Either cue's artefact can
    make a difference, since one that slows the rocket under the moon would look like control.
    """
    high, low = (np.exp(np.log(cue + 1e-12).mean(axis=0)) for cue in (target, moon))
    count = len(weights)
    effect = float(weights @ np.log(high / low)[:count]) / 2
    gains = np.array([_reach(band, protocol) for band in protocol.bands])
    added = gains * (high - low)[count:] / np.minimum(high, low)[:count, None]
    explained = weights @ (np.sign(added) * np.log1p(np.abs(added))) / 2
    return [effect, *(effect - explained[[0, 2, 3]]).tolist()]
