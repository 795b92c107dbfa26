"""Watches a live stream for as long as it runs, and words what goes wrong with it."""

from collections import deque
from collections.abc import Sequence
from itertools import compress

import numpy as np

from bci.arrays import Samples
from bci.language import _
from bci.signal.quality import contacts, is_usable
from bci.signal.windows import window_length

_MEMORY_SECONDS = 8.0
_LONGEST_SECONDS = 3.0  # a longer wait is a drop-out
TOLD_SECONDS = 0.27  # bursts this long delay feedback enough to be worth mending
_WINDOWS = 5  # of 2 s, over which losses are counted
_TOLD_LOSS = 0.005
_DEAD_WINDOWS = 2  # in a row, so that a knock is not reported
_ALERT_SECONDS = 8.0
_WORSE = 2.0  # times the loss that was last announced; a steady one is not announced again


class Health:
    """Counts gaps and lost samples, and notices electrodes that stop working."""

    def __init__(self, channels: int, rate: float) -> None:
        self.channels, self._rate = channels, rate
        self._chunks: list[Samples] = []
        self._count = 0
        self._losses: deque[float] = deque(maxlen=_WINDOWS)
        self._worst = self._announced = 0.0
        self._after_gap = False
        self._gaps: list[float] = []
        self._worked = np.zeros(channels, bool)
        self._failing = np.zeros(channels, int)
        self._died = np.zeros(channels, bool)
        self._warnings: dict[str, str] = {}
        self._alert_left = 0.0
        self.alert = ""  # the latest warning, for a few seconds

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._warnings.values())

    def forget_fitting(self) -> None:
        """Forgets what happened while the headset was put on, as the session begins."""
        self._worked &= self._failing == 0
        self._died[:], self._gaps, self.alert = False, [], ""
        self._warnings = {key: text for key, text in self._warnings.items() if key == "loss"}

    def hear_gap(self, seconds: float) -> None:
        self._chunks, self._count = [], 0
        self._gaps.append(seconds)
        self._after_gap = True
        text = _("The stream stopped and came back. Gaps: {count}, of {seconds:.0f} s in all.")
        self._warn("gap", text.format(count=len(self._gaps), seconds=sum(self._gaps)))

    def hear(self, chunk: Samples, names: Sequence[str], in_session: bool) -> None:
        self._chunks.append(chunk)
        self._count += chunk.shape[1]
        self._alert_left -= chunk.shape[1] / self._rate
        if self._alert_left <= 0:
            self.alert = ""
        if self._count >= window_length(self._rate):
            window, self._chunks, self._count = np.hstack(self._chunks), [], 0
            if not self._after_gap:  # its mark is no lost packet
                self._count_losses(window)
            self._after_gap = False
            self._find_dead(window, names, in_session)

    def _count_losses(self, window: Samples) -> None:
        missing = np.isnan(window)
        missing = missing[~missing.all(axis=1)]  # those are dead electrodes
        self._losses.append(float(missing.any(axis=0).mean()) if len(missing) else 1.0)
        share = float(np.mean(self._losses))
        if share > _TOLD_LOSS and self._losses[-1]:
            self._worst = max(self._worst, share)
            self._warnings["loss"] = text = _(
                "Up to {share:.0%} of the samples are lost on the radio link. Charge the headset "
                "and bring it nearer its receiver."
            ).format(share=max(self._worst, 0.01))
            if share > _WORSE * self._announced:
                self._announced = share
                self._warn("loss", text)

    def _find_dead(self, window: Samples, names: Sequence[str], in_session: bool) -> None:
        usable = np.array([is_usable(state) for state in contacts(window, self._rate)])
        self._failing = np.where(usable, 0, self._failing + 1)
        self._worked |= usable
        if in_session and (new := self._worked & (self._failing == _DEAD_WINDOWS)).any():
            self._died |= new
            dead = ", ".join(compress(names, self._died))
            self._warn("dead", _("Contact was lost at {names}.").format(names=dead))

    def _warn(self, kind: str, text: str) -> None:
        self._warnings[kind] = self.alert = text
        self._alert_left = _ALERT_SECONDS


class Bursts:
    """Measures the usual wait for samples, by the game's clock: the stamps need not show it."""

    def __init__(self) -> None:
        self._waits: deque[tuple[float, bool]] = deque()
        self._seconds = 0.0
        self.interval = 0.0  # seconds; 0 if every frame brings samples

    def hear(self, waited: float, in_vain: bool) -> None:
        """Notes that samples came after this long; `in_vain` if an earlier frame found none."""
        if not 0 < waited <= _LONGEST_SECONDS:
            return
        self._waits.append((waited, in_vain))
        self._seconds += waited
        while self._seconds - self._waits[0][0] > _MEMORY_SECONDS:
            self._seconds -= self._waits.popleft()[0]
        waits = sorted((wait for wait, counts in self._waits if counts), reverse=True)
        # The wait in which half of the time is spent, and never the longest: once is no habit.
        middle = max(int(np.searchsorted(np.cumsum(waits), self._seconds / 2)), 1)
        self.interval = waits[middle] if middle < len(waits) else 0.0


def burst_advice(interval: float) -> str:
    """Gives what bursts of this length do, and how to shorten them."""
    return _(
        "The samples arrive in bursts of {seconds:.1f} s. To shorten them for a USB dongle on "
        "Windows, set its Latency Timer to 1 ms: Device Manager, Ports, Port Settings, Advanced. "
        "Otherwise lower the chunk size in the headset's program."
    ).format(seconds=interval)
