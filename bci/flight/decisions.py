"""What any kind of training makes of the EEG, ten times a second."""

from dataclasses import dataclass

from bci.feedback import Phase, Signal


@dataclass(frozen=True)
class Reading:
    """The verdict on the latest EEG."""

    score: float  # above 0 is attention, or every threshold met
    curve: float  # the speed that it earns, before any reward mode
    signal: Signal


@dataclass(frozen=True)
class Decision:
    """A reading, with its place in the session and the speed that came of it."""

    time: float  # the window's end, in seconds from the first sample
    phase: Phase
    reading: Reading
    speed: float  # as fed to the rocket

    @property
    def withheld(self) -> bool:
        return self.reading.signal is not Signal.GOOD


@dataclass
class Tally:
    """Counts one run's readings."""

    decisions: int = 0
    clean: int = 0
    rewarded: int = 0

    def add(self, reading: Reading) -> None:
        self.decisions += 1
        self.clean += reading.signal is Signal.GOOD
        self.rewarded += reading.signal is Signal.GOOD and reading.score > 0

    @property
    def reward_rate(self) -> float | None:
        """The share of the clean time in which the score was above 0."""
        return self.rewarded / self.clean if self.clean else None

    @property
    def withheld(self) -> float | None:
        return 1 - self.clean / self.decisions if self.decisions else None
