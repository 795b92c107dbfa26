"""How much of a rhythm's power could be eyes or muscle, and what that could be earning.

Each rhythm's spatial filter also listens where artefacts are strongest: at 1-4 Hz for blinks and
movement, at 30-45 Hz for muscle, and to alpha for closed eyes. An excess there tells, from those
artefacts' spectra, the most that they can have added to the rhythm's own band.

`powers` is always (..., 4, rhythms): each filter's power in its own band, then in those three.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bci.arrays import Bools, Floats, Ints
from bci.signal.envelopes import MUSCLE_BAND, SLOW_BAND

# The power that an artefact puts in a band centred here, for each unit in the band that watches
# it. All are after the bank's differentiation.
_HERTZ = (6.0, 10.5, 13.5, 20.0, 25.0)
_BLINK = (1.5, 0.3, 0.1, 0.03, 0.02)
_CLOSED_EYES = (0.1, 0.0, 0.2, 0.1, 0.05)  # alpha's skirts, and its harmonic
_MUSCLE_MARGIN = 1.25  # over a flat spectrum: the forehead's muscle peaks below 30 Hz
_IN_FLIGHT = np.array([[3.0], [1.0], [1.0]])  # allow for movement too, which reaches further up
MOST_EXPLAINED = 0.6  # of a difference between the cues, by any one kind of artefact
_USUAL = 75  # percentile
_SHARED_ROOM = 2.0  # times the rise in log power that every band showed between the cues


def spill(edges: Floats, rising: Bools) -> Floats:
    """Gives each artefact's gain, (3, rhythms), into bands with these `edges`, (rhythms, 2).

    Alpha is brain, and beta often falls with it, so it is held only against a rhythm that rises.
    """
    slow, alpha = (np.interp(edges.mean(axis=1), _HERTZ, gains) for gains in (_BLINK, _CLOSED_EYES))
    muscle = np.diff(edges**3)[:, 0] / (MUSCLE_BAND[1] ** 3 - MUSCLE_BAND[0] ** 3)
    return np.array([slow, _MUSCLE_MARGIN * muscle, alpha * rising])


def explained(powers: Floats, attention: Bools, gains: Floats) -> Floats:
    """Gives the rise in log power with attention that each artefact could cause: (3, rhythms).

    A change that every band shares is left out: eyes and muscle have steep spectra.
    """
    high, low = (np.log(powers[cue]).mean(axis=0) for cue in (attention, ~attention))
    effects = high - low
    shared = effects.min(axis=0).clip(0) + effects.max(axis=0).clip(max=0)
    high, low = np.exp(high - shared / 2), np.exp(low + shared / 2)
    added = gains * (high - low)[1:] / np.minimum(high, low)[0]
    return np.asarray(np.sign(added) * np.log1p(np.abs(added)))


@dataclass(frozen=True)
class Leakage:
    """A calibration's usual levels, against which each window's artefacts are measured."""

    bands: Ints  # (rhythms,)
    gains: Floats  # (3, rhythms): see `spill`
    limits: Floats  # (3, rhythms): the watched bands' power where an excess begins
    calm: Floats  # (3, rhythms): their median
    rest: Floats  # (rhythms,): each one's median power at rest
    most_shared: Floats  # (rhythms,): the largest rise of every band at once that is excused
    widths: Floats  # (rhythms,): each one's band, over the watching ones' mean width

    @classmethod
    def fit(
        cls, powers: Floats, attention: Bools, edges: Floats, bands: Ints, rising: Bools
    ) -> "Leakage":
        """Learns the calm levels from the calmer cue. `edges` is (bands, 2)."""
        watched = [powers[cue, 1:] for cue in (attention, ~attention)]
        medians, highs = np.swapaxes([np.percentile(w, [50, _USUAL], 0) for w in watched], 0, 1)
        calm, limits = medians.min(axis=0), highs.min(axis=0)
        most_shared = (medians / calm).min(axis=1).max(axis=0) ** _SHARED_ROOM
        rest = np.median(powers[~attention, 0], axis=0)
        widths = np.ptp(edges[bands], axis=1) / np.sqrt(np.ptp(SLOW_BAND) * np.ptp(MUSCLE_BAND))
        gains = _IN_FLIGHT * spill(edges[bands], rising)
        return cls(bands, gains, limits, calm, rest, most_shared, widths)

    def terms(self, powers: Floats, weights: Floats) -> Floats:
        """Gives weighted log powers, (..., rhythms), less what artefacts could be earning.

        A band is taken as it is, or with the most that artefacts can have added taken away,
        whichever scores lower. So an artefact may slow the rocket, but never speed it up.
        """
        own, watched = powers[..., 0, :], powers[..., 1:, :]
        excess = (watched - self._shared(watched) * self.limits).clip(0)
        # A loose electrode's noise runs in a line from the slow band to the muscle band.
        between = self.widths * np.sqrt(excess[..., 0, :] * excess[..., 1, :])
        added = np.maximum((self.gains * excess).sum(axis=-2), between)
        clean = np.maximum(own - added, np.minimum(own, self.rest))
        earning = (weights * np.log(own / clean)) @ self._same_band > 0
        return np.asarray(weights * np.log(np.where(earning, clean, own)))

    def exposure(self, powers: Floats, weights: Floats) -> Floats:
        """Gives the weighted rise in log power that slow waves, then muscle, could cause."""
        watched = powers[..., 1:, :] / self._shared(powers[..., 1:, :])
        now, calm = (self.rest + self.gains * level for level in (watched, self.calm))
        return np.asarray(np.log(now / calm)[..., :2, :] @ np.abs(weights) / np.abs(weights).sum())

    def _shared(self, watched: Floats) -> Floats:
        """Gives the factor by which every band has risen, which is neither eyes nor muscle.

        Beyond what came with the cues, it is a noisy electrode, and no longer excused.
        """
        shared = (watched / self.calm).min(axis=-2, keepdims=True)
        return np.asarray(np.minimum(np.maximum(shared, 1), self.most_shared))

    @cached_property
    def _same_band(self) -> Floats:
        return np.asarray(self.bands[:, None] == self.bands, float)
