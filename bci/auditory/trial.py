"""One spell of listening: all that a decoder is given, and what it gives back."""

from dataclasses import dataclass, replace

from bci.arrays import Samples
from bci.auditory.stimuli import Side, Stimulus


@dataclass(frozen=True)
class Trial:
    """The EEG of one spell of listening, and the sounds that were played."""

    eeg: Samples  # (channels, samples) in µV: whole epochs, from when the sound reached the ears
    stimulus: Stimulus

    @property
    def epochs(self) -> int:
        """How many have been heard."""
        return int(self.eeg.shape[1] // self.stimulus.epoch)

    @property
    def seconds(self) -> float:
        """How long has been heard."""
        return float(self.eeg.shape[1] / self.stimulus.rate)

    def first(self, epochs: int) -> "Trial":
        """The trial as it stood after that many epochs."""
        return replace(self, eeg=self.eeg[:, : epochs * self.stimulus.epoch])


@dataclass(frozen=True)
class Verdict:
    """How a trial ended."""

    side: Side | None = None  # None: not sure
    score: float = 0.0  # above 0 leans to the right
    spoilt: str = ""  # or why the trial must be repeated: "artefact", "dropout" or "pause"
