"""The simulated child's response to flicker: a steady-state visual evoked potential.

Its size is an assumption, of the few microvolts that are usual for a small target on a monitor.
It peaks near 10 Hz, lies at the back of the head, and has a second harmonic.
"""

import math
from collections.abc import Sequence

import numpy as np

from bci.arrays import Floats
from bci.signal.channels import position
from bci.sources.simulator.head import CHANNELS

_MICROVOLTS = {"strong": 5.0, "typical": 3.0, "weak": 1.5, "none": 0.0}  # peak, at 10 Hz
_SECOND_HARMONIC = 0.4
_UNATTENDED = 0.1  # of a light seen from the corner of the eye
_REACTION_SECONDS = 0.5
_SETTLE_SECONDS = 0.25


class VisualResponse:
    """The simulated response to flickering lights, for `Simulator.evoked`."""

    def __init__(self, profile: str, person: int) -> None:
        rng = np.random.default_rng([person, 8])
        sites = np.array([position(name) for name in CHANNELS])
        places = np.array([0.0, -0.85]) + rng.normal(0, 0.06, (2, 2))  # one for each harmonic
        spread = np.exp(-0.5 * (np.linalg.norm(sites[:, None] - places, axis=2) / 0.35) ** 2)
        size = _MICROVOLTS[profile] * math.exp(rng.normal(0, 0.2))
        self._patterns = size * spread / spread.max(axis=0) * [1, _SECOND_HARMONIC]
        self._delay = rng.uniform(0.1, 0.14)
        self._levels: dict[float, float] = {}
        self._lights: Sequence[float] = ()
        self._gaze = self._next = 0.0
        self._waited = 0.0

    def look(self, lights: Sequence[float], at: float) -> None:
        """Sets the frequencies that are flickering, and the one looked at; 0 for none."""
        self._lights = lights
        if at != self._next:
            self._next, self._waited = at, 0.0

    def __call__(self, times: Floats) -> Floats:
        dt = len(times) * (times[1] - times[0])
        self._waited += dt
        if self._waited >= _REACTION_SECONDS:
            self._gaze = self._next
        waves = np.zeros((2, len(times)))
        for hertz in sorted({*self._levels, *self._lights} - {0.0}):
            wanted = (1.0 if hertz == self._gaze else _UNATTENDED) * (hertz in self._lights)
            before = self._levels.get(hertz, 0.0)
            self._levels[hertz] = now = wanted + (before - wanted) * math.exp(-dt / _SETTLE_SECONDS)
            tuning = 1 / (1 + math.log(hertz / 10) ** 2)
            angles = 2 * np.pi * hertz * np.outer([1, 2], times - self._delay)
            waves += tuning * np.linspace(before, now, len(times)) * np.sin(angles)
        return np.asarray(self._patterns @ waves)
