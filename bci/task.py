"""The life cycle that every game's BCI shares: it is driven by the samples, and never waits."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from typing import Any, TypeVar

from bci.arrays import Samples
from bci.fitter import Fitter
from bci.headset import Headset
from bci.signal.bridge import Bridge, break_mark
from bci.sources.base import Stream

WAIT = "wait"  # during a prompt or a fit
PAUSE = "pause"  # chosen, or because the window froze
GAP = "gap"  # the stream stopped

T = TypeVar("T")


class Listener:
    """Hears all that happens, as it happens. No method may wait."""

    def on_samples(self, chunk: Samples) -> None:
        """Hears the EEG as it came, with NaN for each sample that was lost."""

    def on_event(self, sample: int, name: str) -> None:
        """Hears what the samples from here on are: a step's name, WAIT, PAUSE or GAP."""

    def on_change(self, sample: int, name: str, text: str) -> None:
        """Hears what takes no time: a therapist's change or note, or a run's start or end."""


class Task(ABC):
    """A subclass says which step is running and what to do with its samples."""

    _bridges = True  # short gaps, before `_consume` sees them

    def __init__(
        self, headset: Headset, stream: Stream, fitter: Fitter, listeners: Sequence[Listener]
    ) -> None:
        self._headset, self._stream = headset, stream
        self._fitter, self._listeners = fitter, listeners
        self._fit: tuple[Future[Any], Callable[[Any], None]] | None = None
        self._event = ""
        self._bridge = Bridge(len(stream.channels), stream.rate)
        self.samples = 0  # taken so far: the task's clock
        self.paused = False
        self.done = False
        self.complete = False  # done, and not cut short

    def update(self, dt: float) -> None:
        """Advances by a frame. Raises InputError if the task cannot go on."""
        if self._fit and self._fit[0].done():
            (future, use), self._fit = self._fit, None
            use(future.result())
        if self._listening:
            self._headset.tick(dt)
            if self._headset.lost and self._event != GAP:
                self._take(break_mark(len(self._stream.channels), self._stream.rate), GAP)
        while self._listening:
            step = self._running
            if step and not self._headset.lost:
                self._announce(step[0])  # as it is shown, and not when its first samples come
            chunk = self._headset.read(step[1]) if step else self._headset.read()
            if not chunk.size:
                break
            self._take(chunk, step[0] if step else PAUSE if self._halted else WAIT)
        if self._running and self.samples == self._stream.samples:
            self.stop()

    def stop(self) -> None:
        self._fit, self.done = None, True

    @abstractmethod
    def _step(self) -> tuple[str, int] | None:
        """Gives the current step's name, and the most samples it can take; None during a prompt."""

    @abstractmethod
    def _consume(self, chunk: Samples, start: int, event: str) -> None:
        """Takes samples from `start` on, under one event: a step's name, WAIT, PAUSE or GAP."""

    def _submit(self, job: Callable[[], T], use: Callable[[T], None]) -> None:
        """Run a picklable job away from the frames, and `use` its result in a later update."""
        self._fit = self._fitter.submit(job), use

    def _announce(self, event: str) -> None:
        if event != self._event:
            self._event = event
            for listener in self._listeners:
                listener.on_event(self.samples, event)

    @property
    def _halted(self) -> bool:
        """Whether it is paused, or reading what came while the screen was frozen."""
        return self.paused or (self._headset.behind and self._step() is not None)

    @property
    def _running(self) -> tuple[str, int] | None:
        return None if self._halted or self.done else self._step()

    @property
    def _listening(self) -> bool:
        """Whether to read now. A headset streams through prompts; other sources wait."""
        return not self.done and (self._headset.live or self._running is not None)

    def _take(self, chunk: Samples, event: str) -> None:
        self._announce(event)
        for listener in self._listeners:
            listener.on_samples(chunk)
        self.samples += chunk.shape[1]
        bridged = self._bridge.push(chunk) if self._bridges else chunk
        self._consume(bridged, self.samples - chunk.shape[1], event)
