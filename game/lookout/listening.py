"""The EEG beside a Lookout: it is recorded, and each picture and press is given its sample."""

from collections import deque
from collections.abc import Callable, Sequence

import numpy as np

from bci.arrays import Samples
from bci.fitter import Fitter
from bci.headset import Headset
from bci.signal.windows import window_length
from bci.sources.base import Stream
from bci.task import Listener, Task

_KEPT_SECONDS = 12.0  # a trial at its longest, the window before it, and a late delivery
_REMEMBERED_SECONDS = 2.0


class NoHeadset:
    """Stands in for a source when there is no EEG: it has no channels, and gives no samples."""

    live = False

    def stream(self) -> Stream:
        return Stream("none", (), 0.0)

    def read(self, most: int) -> Samples:
        return np.empty((0, 0), np.float32)

    def rewind(self) -> None:
        pass

    def close(self) -> None:
        pass


class Listening(Task):
    """Takes the EEG while the pictures run on the screen's clock. It never holds them up."""

    def __init__(
        self,
        headset: Headset,
        stream: Stream,
        fitter: Fitter,
        listeners: Sequence[Listener],
        step: Callable[[], str | None],
    ) -> None:
        """`step` names the part that is running, or gives None between parts."""
        super().__init__(headset, stream, fitter, listeners)
        self._name = step
        self._chunks: deque[tuple[int, Samples]] = deque()
        self._leads: deque[tuple[float, float]] = deque()  # (time, samples less time * rate)

    def update(self, dt: float) -> None:
        if self._stream.channels:
            super().update(dt)

    def mark(self, now: float) -> None:
        """Notes how many samples had come by this time. Call it after each `update`."""
        if self._headset.lost or not (self._headset.live or self._running):
            self._leads.clear()  # the samples stand still, so what was known no longer holds
            return
        self._leads.append((now, self.samples - now * self._stream.rate))
        while self._leads[0][0] < now - _REMEMBERED_SECONDS - self._headset.interval:
            self._leads.popleft()

    def sample_at(self, time: float) -> int | None:
        """Gives the sample of a moment just past; None with no EEG, or while the stream is lost.

        Samples come in bursts, and late. The least late of the recent bursts sets the clock, so
        only the headset's own shortest delay remains.
        """
        if not (self._stream.channels and self._leads):
            return None
        return max(round(time * self._stream.rate + max(lead for __, lead in self._leads)), 0)

    def window_before(self, sample: int | None) -> Samples | None:
        """Gives the 2 s of EEG that end at a recent sample, or None if they are not all here."""
        if sample is None or not self._chunks:
            return None
        first, start = self._chunks[0][0], sample - window_length(self._stream.rate)
        if start < first or sample > self.samples:
            return None
        wanted = [(at, c) for at, c in self._chunks if at < sample and at + c.shape[1] > start]
        eeg = np.hstack([chunk for __, chunk in wanted])
        return eeg[:, start - wanted[0][0] : sample - wanted[0][0]]

    def _step(self) -> tuple[str, int] | None:
        name = self._name()
        return (name, 2**31) if name else None

    def _consume(self, chunk: Samples, start: int, event: str) -> None:
        self._chunks.append((start, chunk))
        while self._chunks[0][0] < start - _KEPT_SECONDS * self._stream.rate:
            self._chunks.popleft()
