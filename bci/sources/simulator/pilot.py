"""The simulated child's mind: attention that follows the cues, with lapses and fatigue."""

import math
from dataclasses import dataclass

import numpy as np

_SETTLE_SECONDS = 0.25  # time constant of a shift of attention
_FATIGUE_SECONDS = 900.0  # lapses come twice as often after this long
_SHORTEST_SECONDS = 2.0  # of a lapse, and of the spell between two


@dataclass(frozen=True)
class Profile:
    effect: float  # how far attention moves the rhythms' log amplitude
    focus_seconds: float  # mean time between lapses in a calibration block, when fresh


PROFILES = {
    "strong": Profile(effect=1.3, focus_seconds=240.0),
    "typical": Profile(effect=0.63, focus_seconds=80.0),
    "weak": Profile(effect=0.33, focus_seconds=40.0),
    "none": Profile(effect=0.0, focus_seconds=80.0),
}


class Pilot:
    def __init__(self, profile: Profile, rng: np.random.Generator) -> None:
        self._profile = profile
        self._rng = rng
        self._task = ""
        self._straying = False
        self._spell = 0.0
        self._clock = 0.0
        self._held: bool | None = None
        self.attention = 0.0

    def follow(self, task: str) -> None:
        """Follows what the screen asks for: attention, rest, practice, flight, or nothing."""
        self._task, self._straying, self._spell = task.removeprefix("probe/"), False, 0.0

    def hold(self, held: bool) -> None:
        """Hands over to a key: from its first press, the pilot flies only while it is down."""
        self._held = held

    def step(self, dt: float) -> float:
        flying = self._task in ("practice", "flight")
        self._clock += dt
        self._spell += dt
        if self._straying:
            mean_seconds = 7.0 if flying else 1.0
        else:
            # Minutes on end are far harder than one short cued block.
            fresh = 1.6 * math.sqrt(self._profile.focus_seconds) if flying else None
            mean_seconds = fresh or self._profile.focus_seconds
            mean_seconds /= 1 + self._clock / _FATIGUE_SECONDS
        if self._rng.random() < dt / mean_seconds and self._spell > _SHORTEST_SECONDS:
            self._straying, self._spell = not self._straying, 0.0
        attending = (flying or self._task == "attention") != self._straying
        if self._held or (flying and self._held is not None):
            attending = self._held
        self.attention += (attending - self.attention) * -math.expm1(-dt / _SETTLE_SECONDS)
        return self.attention
