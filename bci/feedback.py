"""All that a screen may know of the BCI. Nothing here depends on the reward mode but the speed."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

TOP_SPEED = 100.0
THRESHOLD_SPEED = 40.0  # earned by a score of 0
CRUISE_SPEED = 60.0  # of a transfer run or a probe, whatever the EEG does


class Phase(StrEnum):
    BASELINE = "baseline"  # of band training, which has this in place of all before the flight
    CALIBRATION = "calibration"
    FITTING = "fitting"
    REVIEW = "review"  # the calibration failed its test, and the therapist must choose
    PRACTICE = "practice"
    REFITTING = "refitting"
    FLIGHT = "flight"
    PROBE = "probe"  # of a decision under the autopilot's cues; the session is still in FLIGHT
    DONE = "done"


class Cue(StrEnum):
    ATTENTION = "attention"
    REST = "rest"


class Signal(StrEnum):
    """The state of the EEG now. Anything but GOOD withholds feedback."""

    GOOD = "good"
    MUSCLE = "muscle"
    MOVEMENT = "movement"
    EYES = "eyes"  # closed, or blinking fast
    CONTACT = "contact"
    LINK = "link"  # the radio lost more samples than can be bridged
    LOST = "lost"  # no samples: the protocol waits, and goes on by itself


@dataclass(frozen=True)
class Feedback:
    phase: Phase
    progress: float = 0.0  # through the phase, 0-1
    speed: float = 0.0  # 0-100
    signal: Signal = Signal.GOOD
    waiting: bool = False  # the phase has not begun: it waits for `proceed`
    seconds_left: float = 0.0  # in the phase
    cue: Cue | None = None  # in calibration or a probe; None between the blocks of a replayed file
    cycle: int = 0  # from 1; in band training, the run
    cycles: int = 0
    returning: bool = False  # this calibration is a short check of an earlier day's model
    transfer: bool = False  # this run's speed does not follow the player
    probing: bool = False  # the autopilot has the helm, for a pair of cues


class Contact(StrEnum):
    GOOD = "good"
    FLAT = "flat"
    RAILED = "railed"
    NOISY = "noisy"
    MAINS = "mains"
    BRIDGED = "bridged"  # gel or sweat joins it to another, so both read the same


@dataclass(frozen=True)
class Electrode:
    name: str
    contact: Contact | None  # None until there is signal enough to tell
    position: tuple[float, float] | None  # seen from above, nose at +y, the ears at x = -1 and 1
    trace: NDArray[np.float64]  # the last seconds, 1-30 Hz, in microvolts
    spectrum: NDArray[np.float64] | None = None  # dB re 1 µV²/Hz, at 1, 2, 3... Hz


@dataclass(frozen=True)
class Helmet:
    """The helmet check. No electrodes means that the stream has not been found yet."""

    stream: str = ""
    electrodes: tuple[Electrode, ...] = ()
    ready: bool = False  # calibration may begin
    problem: str = ""  # why it may not, with the remedy; empty while there is still hope
    warnings: tuple[str, ...] = ()  # all so far: they go on gathering through the session
    device: str = ""  # its make, if it is recognised
    mains: int | None = None  # 50 or 60 Hz, if any electrode hums
    placeable: bool = False  # the headset leaves it to the therapist to say where electrodes are
    alert: str = ""  # in a session, a warning that has just arisen
    no_head: bool = False  # only that this is not EEG stops it, which a therapist may overrule


@dataclass(frozen=True)
class Gauge:
    """A band's amplitude or a decoder's score, beside its threshold."""

    key: str  # a band's, as `12-15`, or `score`
    title: str
    value: float
    threshold: float | None  # None until it has been set
    above: bool  # the reward is for being above the threshold
    movable: bool
    held: bool = False  # the therapist moved the threshold, and it stays until it is handed back
    met: float | None = None  # the share of this run's clean time on the right side of it
    judged: float | None = (
        None  # what was last compared with it, if `value` is smoothed for reading
    )


@dataclass(frozen=True)
class GaugeHistory:
    """A gauge's history at even steps up to now. NaN stands where nothing was measured."""

    values: NDArray[np.float64]
    thresholds: NDArray[np.float64]
    withheld: NDArray[np.bool_]


@dataclass(frozen=True)
class Vitals:
    """All that the therapist's live view may know. A blinded session has no gauges or rate."""

    signal: Signal = Signal.GOOD
    gauges: tuple[Gauge, ...] = ()
    reward_rate: float | None = None  # of this run's clean time
    withheld: float | None = None  # of this run
    can_add_run: bool = False
    can_end_run: bool = False
    can_repeat_baseline: bool = False
    measuring: bool = False  # the gauges and the signal are of this moment


class Cause(StrEnum):
    """The likeliest reason for a failed calibration."""

    ARTEFACTS = "artefacts"  # much of it was spoilt by muscle or movement
    CONTACT = "contact"  # electrodes came loose
    LINK = "link"  # the radio lost too many samples
    TOO_SHORT = "too_short"  # a hint of a difference, but too few cycles to be sure
    NO_DIFFERENCE = "no_difference"  # a clean signal that looks the same under both cues


class Choice(StrEnum):
    """What a therapist may do about a failed calibration."""

    MORE = "more"
    RETRY = "retry"
    GO_ON = "go_on"


@dataclass(frozen=True)
class Validation:
    """How well a model told attention from rest on cycles that it was not fitted on."""

    accuracy: float  # balanced, 0-1
    kappa: float
    p_value: float
    usable: bool
    withheld: float  # share of windows
    cause: Cause | None = None
