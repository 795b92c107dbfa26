"""Keeps artefacts from earning speed in models saved by release 0.1.0. Later ones use `Leakage`.

An artefact only adds power, so it can only slow the rocket through a rhythm that falls with
attention. A rhythm that rises is discounted by any excess that its own spatial filter sees in
the bands where artefacts are strong: those up to alpha, and muscle.
"""

from dataclasses import dataclass

import numpy as np

from bci.arrays import Bools, Floats, Ints
from bci.signal.envelopes import MUSCLE_BAND

_ALPHA_TOP = 13.0
_SLOW_MARGIN = 0.5  # slow bands wax and wane by themselves


@dataclass(frozen=True)
class Discount:
    """`powers` is always (..., bands, rhythms): every band's log power through every filter."""

    bands: Ints  # (rhythms,): each one's own
    limits: Floats  # (bands, rhythms): where excess starts; infinite where none is counted
    ceilings: Floats  # (bands, rhythms): the top of the usual range
    floors: Floats  # (rhythms,): a rhythm's level at rest, below which it is not discounted

    @classmethod
    def fit(
        cls, powers: Floats, attention: Bools, edges: Floats, bands: Ints, rising: Bools
    ) -> "Discount":
        # The calmer cue sets the limit, in case the artefact came with the other.
        cues = powers[attention], powers[~attention]
        high, ceilings = np.min([np.percentile(cue, [75, 95], axis=0) for cue in cues], axis=0)
        muscle, slow = edges[:, :1] >= MUSCLE_BAND[0], edges[:, 1:] <= _ALPHA_TOP
        limits = np.where(muscle, high, np.where(slow, ceilings + _SLOW_MARGIN, np.inf))
        floors = np.median(cues[1], axis=0)[bands, np.arange(len(bands))]
        return cls(bands, np.where(rising, limits, np.inf), ceilings, floors)

    def apply(self, powers: Floats) -> Floats:
        """(..., rhythms): each rhythm's log power in its own band."""
        own = powers[..., self.bands, np.arange(len(self.bands))]
        # Eyes and muscle have steep spectra, so a rise that every band shares is not theirs.
        shared = (powers - self.ceilings).min(axis=-2).clip(0)
        excess = ((powers - self.limits).max(axis=-2) - shared).clip(0)
        return np.asarray(np.maximum(own - excess, np.minimum(own, self.floors)))
