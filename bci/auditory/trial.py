"""One spell of listening: what a decoder is given, what it gives back, and when it may stop."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from bci.arrays import Floats, Samples
from bci.auditory.stimuli import Side, Stimulus

FIRST_LOOK = 2  # epochs: the fewest that the steady-state power needs
_SHAPE = -0.2  # Wang and Tsiatis (1987): the bar starts high, and falls as the evidence gathers
_SPACING = 10  # epochs, after each of which the looks are one epoch further apart
_WALKS = 40_000  # puts the standard error of a 5% level at 0.1%


@dataclass(frozen=True)
class Trial:
    """The EEG of one spell of listening, and the sounds that were played."""

    eeg: Samples  # (channels, samples) in µV: whole epochs, from when the sound reached the ears
    stimulus: Stimulus

    @property
    def epochs(self) -> int:
        """The number of epochs that have been heard."""
        return int(self.eeg.shape[1] // self.stimulus.epoch)

    @property
    def seconds(self) -> float:
        """The seconds that have been heard."""
        return float(self.eeg.shape[1] / self.stimulus.rate)

    def first(self, epochs: int) -> "Trial":
        """Gives the trial as it stood after that many epochs."""
        return replace(self, eeg=self.eeg[:, : epochs * self.stimulus.epoch])


@dataclass(frozen=True)
class Verdict:
    """How a trial ended."""

    side: Side | None = None  # None: not sure
    score: float = 0.0  # above 0 leans to the right
    spoilt: str = ""  # or why the trial must be repeated: "artefact", "dropout" or "pause"


@lru_cache(maxsize=8)
def boundary(epochs: int, alpha: float) -> Floats:
    """Gives the |z| needed after 0, 1, ... `epochs` epochs. Noise reaches it in `alpha` of trials.

    It is a two-sided group-sequential boundary, scaled by simulating Gaussian random walks.
    The shape is (epochs + 1,), with infinity where no look is taken.
    """
    looks = np.arange(1, epochs + 1)
    # Later looks are spaced out: each adds little, and all of them raise the bar.
    taken = (looks >= FIRST_LOOK) & (looks % (1 + looks // _SPACING) == 0) | (looks == epochs)
    shape = np.where(taken, (looks / epochs) ** _SHAPE, np.inf)
    walks = np.random.default_rng(0).standard_normal((_WALKS, epochs)).cumsum(axis=1)
    highest = (np.abs(walks) / np.sqrt(looks) / shape).max(axis=1)
    return np.asarray(np.r_[np.inf, np.quantile(highest, 1 - alpha) * shape])
