"""A simulated child in a 19-channel headset. Only samples leave it for the decoder."""

import math
from array import array
from collections.abc import Callable
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from bci.arrays import Floats, Samples
from bci.language import _
from bci.sources.base import Stream
from bci.sources.simulator.head import CHANNELS, Head, Noise, Wander
from bci.sources.simulator.pilot import PROFILES, Pilot

_RATE = 500.0
_TICK = 25  # samples made at a time, so that the signal is the same however it is read
_RAMP = np.arange(_TICK, dtype=float)
_HERTZ = np.fft.rfftfreq(2000, 1 / _RATE)
_MAINS_HZ = 60.0
_SENSOR_UV = 2.5
# Drift, sized to that of adults' recordings: see docs/method.md. Spreads are of log amplitude.
_TONE_UV, _TONE_SPREAD = 5.5, 0.7  # each jaw and temple muscle
_GAIN_SPREAD, _SENSOR_SPREAD = 0.03, 0.25  # each electrode's contact
_DRIFT_SECONDS = 120.0


class _Bursts:
    """The envelope of something that happens now and then, whatever the child attends to."""

    def __init__(self, every: float, seconds: float, peak: float, rng: np.random.Generator) -> None:
        self._every, self._seconds, self._peak, self._rng = every, seconds, peak, rng
        self._schedule(0.0)

    def at(self, times: Floats) -> Floats:
        if times[0] > self._start + self._length:
            self._schedule(times[0])
        phase = np.clip((times - self._start) / self._length, 0, 1)
        return np.asarray(self._height * np.sin(np.pi * phase) ** 2)

    def _schedule(self, now: float) -> None:
        self._start = now + self._rng.exponential(self._every)
        self._length = self._seconds * self._rng.uniform(0.7, 1.3)
        self._height = self._peak * self._rng.uniform(0.7, 1.3)


class _Chance(NamedTuple):
    """All of a tick that owes nothing to the pilot, and so can be made before it is due."""

    times: Floats
    background: Floats
    rhythms: Floats  # at their sources, before attention scales them
    eyes: Floats
    jaw: Floats
    gain: Floats
    hiss: Floats
    mains: Floats
    drift: Floats


class Simulator:
    """A simulated child. `person` seeds who they are; `seed`, the day and all that happens."""

    live = False
    _ready: Samples
    _coming: _Chance | None

    def __init__(self, profile: str, seed: int, person: int | None = None) -> None:
        self.profile, self.seed = profile, seed
        self.person = seed if person is None else person
        self.rewind()

    def stream(self) -> Stream:
        return Stream(
            _("Simulated pilot ({profile})").format(profile=self.profile), CHANNELS, _RATE
        )

    def read(self, most: int) -> Samples:
        eeg = self._ready
        if most > eeg.shape[1]:
            ticks = [self._tick() for __ in range(math.ceil((most - eeg.shape[1]) / _TICK))]
            eeg = np.concatenate([eeg, *ticks], axis=1)
        elif most and not self._coming:  # the frame that needs the tick may have a decision too
            self._coming = self._chance()
        self._ready = eeg[:, most:]
        return eeg[:, :most]

    def rewind(self) -> None:
        day, mind, brain, blinks, jaw, drift = np.random.default_rng([self.seed, 1]).spawn(6)
        self.pilot = Pilot(PROFILES[self.profile], mind)
        self._head = head = Head(np.random.default_rng([self.person, 0]), day)
        pink = np.where(_HERTZ > 0, (1 + _HERTZ**1.5) ** -0.5, 0)
        muscle = _HERTZ**2 / (35**2 + _HERTZ**2) / (1 + (_HERTZ / 120) ** 2)
        peaks = np.exp(-0.25 * ((_HERTZ - head.hertz[:, None]) / head.bandwidths[:, None]) ** 2)
        spectra = [
            np.tile(pink, (head.background.shape[1], 1)),
            peaks,
            np.tile(muscle, (head.jaw.shape[1], 1)),
            np.tile(pink + 0.08, (len(CHANNELS), 1)),
        ]
        self._rows = [slice(*ends) for ends in pairwise(accumulate(map(len, spectra), initial=0))]
        self._noise = Noise(np.vstack(spectra), brain)
        self._blinks = _Bursts(every=4.0, seconds=0.3, peak=130.0, rng=blinks)
        self._clenches = _Bursts(every=60.0, seconds=1.2, peak=45.0, rng=jaw)
        self._tone = Wander(head.jaw.shape[1], _TONE_SPREAD, _DRIFT_SECONDS, drift)
        self._gain = Wander(len(CHANNELS), _GAIN_SPREAD, _DRIFT_SECONDS, drift)
        self._hiss = Wander(len(CHANNELS), _SENSOR_SPREAD, _DRIFT_SECONDS, drift)
        self._sway = day.uniform(0, 2 * np.pi, (len(CHANNELS), 1))
        self._ready = np.empty((len(CHANNELS), 0), np.float32)
        self._coming = None
        self._truth = array("f")
        self.eyes_closed = False
        # What a minigame's stimuli evoke: sample times -> (channels, samples) in microvolts.
        self.evoked: Callable[[Floats], Floats] | None = None

    def close(self) -> None:
        """Does nothing, since there is nothing to release."""

    def truth(self, time: float) -> float:
        """Gives the pilot's attention, 0-1, at a time already read. No decoder may see it."""
        return self._truth[max(math.ceil(round(time * _RATE) / _TICK) - 1, 0)]

    def _chance(self) -> _Chance:
        head, dt = self._head, _TICK / _RATE
        times = (len(self._truth) * _TICK + _RAMP) / _RATE
        noise = self._noise.take(_TICK)
        background, rhythms, muscle, sensors = (noise[rows] for rows in self._rows)
        tension = _TONE_UV * self._tone.step(dt) + self._clenches.at(times)
        return _Chance(
            times,
            background=head.background @ background,
            rhythms=rhythms,
            eyes=head.eyes[:, None] * self._blinks.at(times),
            jaw=head.jaw @ (muscle * tension),
            gain=self._gain.step(dt),
            hiss=_SENSOR_UV * self._hiss.step(dt) * sensors,
            mains=head.mains[:, None] * np.sin(2 * np.pi * _MAINS_HZ * times),
            drift=head.offsets[:, None] + 40 * np.sin(2 * np.pi * times / 90 + self._sway),
        )

    def _tick(self) -> Samples:
        head, chance, self._coming = self._head, self._coming or self._chance(), None
        before, after = self.pilot.attention, self.pilot.step(_TICK / _RATE)
        attention = _RAMP * ((after - before) / (_TICK - 1)) + before
        attention[-1] = after
        self._truth.append(after)
        gains = np.exp(PROFILES[self.profile].effect * (head.responses[:, None] * attention))
        if self.eyes_closed:
            gains *= head.closed_eyes[:, None]
        eeg = chance.background + head.rhythms @ (gains * chance.rhythms)
        if not self.eyes_closed:
            eeg += chance.eyes
        eeg += chance.jaw
        eeg *= chance.gain
        eeg += chance.hiss
        eeg += chance.mains
        eeg += chance.drift
        return np.asarray(eeg + self.evoked(chance.times) if self.evoked else eeg, np.float32)
