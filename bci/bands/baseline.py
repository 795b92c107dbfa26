"""The baseline: a spell of rest that sets the calm levels and first thresholds; and each run."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from bci.arrays import Floats
from bci.bands.fitted import FittedBands
from bci.bands.guard import Calm, Guard, Reading
from bci.bands.meter import Measurement
from bci.bands.protocol import Band, BandProtocol
from bci.feedback import Signal
from bci.flight import decisions
from bci.flight.decisions import Tally
from bci.language import _
from bci.signal.units import counts_advice
from bci.signal.windows import DECISIONS_PER_SECOND

_LOOK_EVERY = 10 * DECISIONS_PER_SECOND
_HOPELESS, _ENOUGH = 0.25, 0.4  # clean shares: so far, and of the whole
_UNBROKEN = 0.9  # a share of the time: no child is as steadily tense as a wrong unit looks


def read_baseline(
    protocol: BandProtocol, measured: Sequence[Measurement], rate: float | None = None
) -> tuple[Guard, list[Reading]]:
    """Sets a guard from the baseline, and reads the baseline through that guard.

    Given the `rate`, it also fits the filters, if the protocol has fitted ones.
    """
    fitted = FittedBands(protocol, measured, rate) if rate and protocol.filter == "fitted" else None
    guard = Guard(protocol, Calm.fit(measured), fitted)
    return guard, [guard.read(one) for one in measured]


class Baseline:
    """Gathers measurements, and looks every 10 s at whether it is worth going on."""

    def __init__(self, protocol: BandProtocol, in_counts: bool = False) -> None:
        self._protocol, self._in_counts = protocol, in_counts
        self._signals: Counter[Signal] = Counter()
        self.measured: list[Measurement] = []

    def add(self, measurement: Measurement) -> str:
        """Takes the next measurement. Says why the baseline should stop now, or gives ""."""
        self.measured.append(measurement)
        if len(self.measured) % _LOOK_EVERY:
            return ""
        latest = read_baseline(self._protocol, self.measured[-_LOOK_EVERY:])[1]
        self._signals.update(reading.signal for reading in latest)
        return _problem(self._signals, _HOPELESS, self._in_counts)


def baseline_problem(readings: Sequence[Reading], in_counts: bool = False) -> str:
    """Says why a whole baseline cannot set thresholds, with the remedy, or "".

    `in_counts` says that the samples look like a converter's counts, which may be far too large.
    """
    return _problem(Counter(reading.signal for reading in readings), _ENOUGH, in_counts)


def _problem(signals: Counter[Signal], least: float, in_counts: bool) -> str:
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
    if signals[commonest] and commonest in (Signal.MUSCLE, Signal.MOVEMENT, Signal.EYES):
        if in_counts:
            cause = counts_advice()
        elif signals[commonest] > _UNBROKEN * signals.total():
            cause = f"{_('It was too large throughout, so check the unit first.')} {cause}"
    return f"{_('The baseline is too spoilt to set thresholds.')} {cause}"


@dataclass
class Run:
    """A baseline or a run, as far as it has come."""

    bands: tuple[Band, ...]
    start: float = 0.0  # seconds from the session's first sample
    transfer: bool = False
    thresholds: Floats | None = None  # the latest
    tally: Tally = field(default_factory=Tally)
    clean: list[Reading] = field(default_factory=list)
    met: Counter[Band] = field(default_factory=Counter)  # clean readings on the right side

    def add(self, reading: Reading, judged: decisions.Reading) -> None:
        self.tally.add(judged)
        if reading.signal is Signal.GOOD:
            self.clean.append(reading)
            if self.thresholds is not None:
                over = zip(self.bands, (reading.judged > self.thresholds).tolist(), strict=True)
                self.met.update(band for band, above in over if above == band.reward)

    def share_met(self, band: Band) -> float | None:
        """Gives the share of clean time in which this band met its threshold of the moment."""
        return self.met[band] / len(self.clean) if self.clean else None

    def figures(self) -> dict[str, Any]:
        """Gives its figures as JSON. An amplitude is the mean over clean time, in peak µV."""
        means = np.mean([one.amplitudes for one in self.clean], axis=0) if self.clean else None
        return {
            "start": self.start,
            "seconds": self.tally.decisions / DECISIONS_PER_SECOND,
            "transfer": self.transfer,
            "reward_rate": self.tally.reward_rate,
            "withheld": self.tally.withheld,
            "amplitudes_uv": self._by_band(means),
            "thresholds_uv": self._by_band(self.thresholds),
        }

    def _by_band(self, values: Floats | None) -> dict[str, float]:
        pairs = () if values is None else zip(self.bands, values.tolist(), strict=True)
        return {band.key: round(value, 3) for band, value in pairs}
