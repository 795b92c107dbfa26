"""What every attention decoder offers. `methods.py` is the registry of them.

A decoder has two halves. A `Training` fits it. The `Decoder` that results reads windows and
describes itself; it is a frozen dataclass of arrays and numbers, which is all that `storage.py`
needs to save it.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from bci.arrays import Floats
from bci.attention.examples import Examples

if TYPE_CHECKING:
    from bci.attention.methods import Trainer
    from bci.attention.model import Model


@dataclass(frozen=True)
class Evidence:
    """What a decoder makes of one window."""

    pattern: Floats  # its features
    score: float  # above 0 is attention
    # (2,): how far slow waves, then muscle, could have raised the log power that it weighs.
    # None if it cannot tell, and then any artefact at the electrodes withholds feedback.
    exposure: Floats | None = None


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
        """From spatial filters, the weight of each one's log power, and the usual covariance.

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
        """The window's features. A row of zeros is a dead electrode."""

    @abstractmethod
    def score(self, pattern: Floats) -> float:
        """Above 0 is attention."""

    @abstractmethod
    def describe(self) -> list[TrainedBand]:
        """The bands that it rewards, lowest first."""

    def read(self, window: Floats) -> Evidence:
        """All that one window tells it."""
        pattern = self.pattern(window)
        return Evidence(pattern, self.score(pattern))


class Training(ABC):
    """How one choice of `--decoder` is fitted, and what a session should do around it."""

    needs_places = False  # it must know where the electrodes are
    guarded = True  # muscle, movement and eyes withhold its feedback
    learns_from_test = True  # once tested, it is fitted again on every cycle
    returns = False  # `carry_over` can start a later day from its model

    @abstractmethod
    def title(self) -> str:
        """Its name in the console, translated."""

    @abstractmethod
    def summary(self) -> str:
        """One translated sentence that tells a therapist what it rewards."""

    @abstractmethod
    def fit(self, trainer: "Trainer", train: Examples, validation: Examples) -> "Model":
        """A model from `train`. `validation` may shape its velocity, but never its scores."""

    def require(self, channels: Sequence[str]) -> None:  # noqa: B027 - most take any
        """Raise InputError if it cannot be fitted on these working electrodes."""

    def follows_artefacts(self, model: "Model", test: Examples) -> bool:
        """Whether eyes or muscle could account for what the model finds in `test`."""
        return False

    def with_practice(self, cued: Examples, practice: Examples, model: "Model") -> Examples | None:
        """What to fit again on after closed-loop practice; None for no refit."""
        return None

    def carry_over(
        self, trainer: "Trainer", earlier: "Model", today: Examples
    ) -> "tuple[Model, Model] | None":
        """An earlier day's model, moved to today's EEG: as it is tested, then as it would fly.

        None if it cannot be moved.
        """
        return None
