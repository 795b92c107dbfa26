"""What the baseline and each run add up to, in microvolts."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from bci.arrays import Floats
from bci.attention.model import Decision
from bci.bands.guard import Reading
from bci.bands.training import Band
from bci.feedback import Signal
from bci.flying import Tally
from bci.signal.windows import DECISIONS_PER_SECOND


@dataclass
class Run:
    """A baseline or a run, as far as it has come."""

    bands: tuple[Band, ...]
    start: float = 0.0  # seconds from the session's first sample
    transfer: bool = False
    thresholds: Floats | None = None  # the latest
    tally: Tally = field(default_factory=Tally)
    clean: list[Reading] = field(default_factory=list)
    faults: Counter[Signal] = field(default_factory=Counter)

    def add(self, reading: Reading, decision: Decision) -> None:
        self.tally.add(decision)
        if reading.signal is Signal.GOOD:
            self.clean.append(reading)
        else:
            self.faults[reading.signal] += 1

    def figures(self) -> dict[str, Any]:
        """As JSON. An amplitude is the mean over clean time, in peak microvolts."""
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
