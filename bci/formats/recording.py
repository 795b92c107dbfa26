"""What every file format is read into, and what a user can add to what a file says."""

from dataclasses import dataclass
from pathlib import Path

from bci.arrays import Samples
from bci.limits import check_limits
from bci.signal.units import given_scale


@dataclass(frozen=True)
class ReadOptions:
    """What a user says of a file or a stream, which outranks what it says of itself."""

    rate: float | None = None  # Hz
    unit: str | None = None  # of its numbers: a name, or the microvolts in one count
    channels: tuple[str, ...] = ()  # labels, LABEL=SITE, or sites in order for unlabelled ones

    def __post_init__(self) -> None:
        if self.rate is not None:
            check_limits("--rate", 0, self.rate)
        if self.unit is not None:
            given_scale(self.unit)

    @classmethod
    def parse(cls, rate: float | None, unit: str | None, channels: str | None) -> "ReadOptions":
        """Reads the options as they are given on the command line."""
        return cls(rate, unit, tuple(map(str.strip, channels.split(","))) if channels else ())


AS_WRITTEN = ReadOptions()


@dataclass(frozen=True)
class Event:
    onset: float  # seconds from the first sample
    duration: float  # 0 if the file gives none
    name: str


@dataclass(frozen=True)
class Recording:
    eeg: Samples
    channels: tuple[str, ...]
    rate: float
    events: tuple[Event, ...] = ()
    warnings: tuple[str, ...] = ()
    earlier_model: Path | None = None  # the model that a returning player's session started from
    in_counts: bool = False  # taken for microvolts, though it looks like a converter's counts

    @property
    def seconds(self) -> float:
        return float(self.eeg.shape[1] / self.rate)
