"""The baseline: a spell of rest that sets the calm levels and the first thresholds."""

from collections import Counter
from collections.abc import Sequence

from bci.bands.guard import Calm, Guard, Reading
from bci.bands.meter import Measurement
from bci.bands.training import BandTraining
from bci.feedback import Signal
from bci.language import _
from bci.signal.windows import DECISIONS_PER_SECOND

_LOOK_EVERY = 10 * DECISIONS_PER_SECOND
_HOPELESS, _ENOUGH = 0.25, 0.4  # clean shares: so far, and of the whole


def read_baseline(
    training: BandTraining, measured: Sequence[Measurement]
) -> tuple[Guard, list[Reading]]:
    """The guard that it sets, and its own readings through that guard."""
    guard = Guard(training, Calm.fit(measured))
    return guard, [guard.read(one) for one in measured]


class Baseline:
    """Gathers measurements, and looks every 10 s at whether it is worth going on."""

    def __init__(self, training: BandTraining) -> None:
        self._training = training
        self._signals: Counter[Signal] = Counter()
        self.measured: list[Measurement] = []

    def add(self, measurement: Measurement) -> str:
        """Why it should stop now, or ""."""
        self.measured.append(measurement)
        if len(self.measured) % _LOOK_EVERY:
            return ""
        latest = read_baseline(self._training, self.measured[-_LOOK_EVERY:])[1]
        self._signals.update(reading.signal for reading in latest)
        return _problem(self._signals, _HOPELESS)


def baseline_problem(readings: Sequence[Reading]) -> str:
    """Why a whole baseline cannot set thresholds, with the remedy, or ""."""
    return _problem(Counter(reading.signal for reading in readings), _ENOUGH)


def _problem(signals: Counter[Signal], least: float) -> str:
    if signals[Signal.GOOD] >= max(least * signals.total(), DECISIONS_PER_SECOND):
        return ""
    causes = {
        Signal.MUSCLE: _("There was muscle tension. Help the child to loosen their jaw and face."),
        Signal.MOVEMENT: _("There was movement. Help the child to sit still, and check the lead."),
        Signal.EYES: _("The eyes were closed or blinking. Ask the child to keep them gently open."),
        Signal.CONTACT: _("The electrode had no contact. Seat it again."),
        Signal.LINK: _("The radio lost samples. Bring the headset nearer its receiver."),
    }
    commonest = max(causes, key=signals.__getitem__)
    cause = causes[commonest] if signals[commonest] else _("It was too short. Make it longer.")
    return f"{_('The baseline is too spoilt to set thresholds.')} {cause}"
