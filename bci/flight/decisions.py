"""What any kind of training makes of the EEG, ten times a second, and its trace as a CSV."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from bci.arrays import Floats
from bci.errors import InputError
from bci.feedback import Phase, Signal
from bci.language import _

_COLUMNS = "time,phase,score,speed,withheld"


@dataclass(frozen=True)
class Reading:
    """The verdict on the latest EEG."""

    score: float  # above 0 is attention, or every threshold met
    curve: float  # the speed that it earns, before any reward mode
    signal: Signal
    powers: Floats | None = field(default=None, compare=False)  # behind it, for `Loop.contrast`
    alpha: float = field(default=0.0, compare=False)  # likewise: log power at the back of the head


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


def check_writable(path: Path) -> None:
    """Finds out now, rather than after the session, that the trace cannot be written."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.open("a", encoding="utf-8").close()
    except OSError as error:
        raise InputError(
            _("Cannot write the trace {path}: {cause}. Choose another --trace.").format(
                path=path, cause=error.strerror
            )
        ) from error


def header(simulated: bool = False) -> str:
    return _COLUMNS + (",truth\n" if simulated else "\n")


def lines(
    decisions: list[Decision], truth: Callable[[float], float] | None = None, blinded: bool = False
) -> str:
    """Writes decisions as CSV. If blinded, score and speed are empty once feedback has begun."""
    rows = []
    for d in decisions:
        hidden = blinded and d.phase is not Phase.CALIBRATION
        values = "," if hidden else f"{d.reading.score:.8g},{d.speed:.3f}"
        end = f",{truth(d.time):.4f}\n" if truth else "\n"
        phase = Phase.FLIGHT if d.phase is Phase.PROBE else d.phase
        rows.append(f"{d.time:.4f},{phase},{values},{d.withheld:d}{end}")
    return "".join(rows)
