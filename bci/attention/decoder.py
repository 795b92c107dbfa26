"""What every fitted decoder offers. `fitting.py` has how one is fitted.

A decoder is a frozen dataclass of arrays and numbers, which is all that `storage.py` needs.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci.arrays import Floats


@dataclass(frozen=True)
class Evidence:
    """What a decoder makes of one window."""

    pattern: Floats  # its features
    score: float  # above 0 is attention
    # (2,): how far slow waves, then muscle, could have raised the log power that it weighs.
    # None if it cannot tell, and then any artefact at the electrodes withholds feedback.
    exposure: Floats | None = None
    powers: Floats | None = None  # behind the score, if it is a `Rhythms`


@dataclass(frozen=True)
class TrainedBand:
    """One frequency band of a decoder, for a therapist to look at."""

    low: float  # hertz
    high: float
    share: float  # of the decoder's whole weight, 0-1
    pattern: Floats  # (channels,), -1 to 1: above 0 where more power earns speed

    @classmethod
    def of(
        cls, edges: Sequence[float], filters: Floats, weights: Floats, usual: Floats, share: float
    ) -> "TrainedBand":
        """Describes a band by its filters, their weights and the usual covariance.

        A filter's coefficients also cancel noise, so they make a misleading map. An electrode is
        shown by its squared correlation with what the filter lets through (Haufe et al. 2014).
        """
        sources = filters @ usual
        variances = (sources * filters).sum(axis=1, keepdims=True) * usual.diagonal()
        pattern = weights @ (sources**2 / np.maximum(variances, 1e-30))
        return cls(edges[0], edges[1], share, pattern / max(np.abs(pattern).max(), 1e-30))

    @property
    def rising(self) -> float:
        """The part of the pattern in which more power is rewarded, 0-1."""
        return float(self.pattern.clip(0).sum() / max(np.abs(self.pattern).sum(), 1e-30))


class Decoder(ABC):
    """A fitted decoder. Windows are (channels, samples), detrended, in microvolts."""

    @abstractmethod
    def pattern(self, window: Floats) -> Floats:
        """Gives the window's features. A row of zeros is a dead electrode."""

    @abstractmethod
    def score(self, pattern: Floats) -> float:
        """Scores a window's features. Above 0 is attention."""

    @abstractmethod
    def describe(self) -> list[TrainedBand]:
        """Gives the bands that it rewards, lowest first."""

    def read(self, window: Floats) -> Evidence:
        """Reads one window into its score, and how far that can be trusted."""
        pattern = self.pattern(window)
        return Evidence(pattern, self.score(pattern))
