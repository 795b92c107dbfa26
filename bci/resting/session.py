"""The recording of an intake: eyes open and then closed, each until enough of it is clean."""

import re
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pydantic import BaseModel, ConfigDict, Field

from bci.arrays import Samples
from bci.errors import InputError
from bci.feedback import Signal
from bci.fitter import Fitter
from bci.formats.recording import Event, Recording
from bci.headset import Headset
from bci.language import _
from bci.resting.findings import Findings, central, posterior
from bci.resting.spectra import LEAST_SECONDS, Rest
from bci.signal.bridge import Bridge
from bci.sources.base import Stream
from bci.task import PAUSE, WAIT, Listener, Task

OPEN, CLOSED = "eyes-open", "eyes-closed"
SETTLE = "settle"  # while the child follows the instruction; it is not analysed
_STATE = re.compile(r"eyes?[ _-]?(open|closed)", re.IGNORECASE)


class Timings(BaseModel):
    """How long an intake lasts. Two minutes of each state is usual practice."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    seconds: float = Field(default=120, ge=LEAST_SECONDS + 5, le=600, description="Of each state.")
    clean_seconds: float = Field(
        default=90, ge=LEAST_SECONDS, le=600, description="A state goes on until it has these."
    )
    most_seconds: float = Field(default=240, ge=LEAST_SECONDS + 5, le=1200)
    settle_seconds: float = Field(default=6, ge=0, le=30)


@dataclass(frozen=True)
class Progress:
    """All that a screen sees of an intake."""

    eyes: str = OPEN
    waiting: bool = True  # for the child to say that they are ready
    share: float = 0.0  # of this state
    longer: bool = False  # it has been lengthened, for want of clean EEG
    signal: Signal = Signal.GOOD
    settling: bool = False  # the child is still following the instruction


def spans(events: Iterable[Event], rate: float, samples: int) -> list[tuple[str, int, int]]:
    """Lists the marked states as (name, first sample, end). One of no length lasts to the next."""
    named = sorted(
        (round(event.onset * rate), round(event.duration * rate), f"eyes-{match[1].lower()}")
        for event in events
        if (match := _STATE.fullmatch(event.name.strip()))
    )
    found, limits = [], [*(one[0] for one in named[1:]), samples]
    for (start, length, name), limit in zip(named, limits, strict=False):
        end = min(start + length if length else limit, limit, samples)
        found += [(name, max(start, 0), end)] if end > max(start, 0) else []
    return found


def require(stream: Stream) -> None:
    """Raises InputError if a recording marks only one of the two states."""
    marked = {span[0] for span in spans(stream.events, stream.rate, stream.samples or 0)}
    if len(marked) == 1:
        message = _(
            "{name} has no event named {missing}. An intake needs both eyes-open and eyes-closed."
        )
        raise InputError(message.format(name=stream.name, missing=({OPEN, CLOSED} - marked).pop()))


def analyse(recording: Recording) -> Findings:
    """Analyses a saved intake, just as it was analysed while it was recorded."""
    channels, rate = recording.channels, recording.rate
    rests = {name: Rest(channels, rate) for name in (OPEN, CLOSED)}
    eeg = Bridge(len(channels), rate).push(recording.eeg)
    timed = (event for event in recording.events if event.duration)
    for name, start, end in spans(timed, rate, eeg.shape[1]):
        rests[name].push(eeg[:, start:end])
        rests[name].cut()
    return Findings(rests[OPEN], rests[CLOSED])


class Resting(Task):
    """Records the two states. A recording's own events take the place of the timings."""

    def __init__(
        self, headset: Headset, stream: Stream, timings: Timings, listeners: Sequence[Listener]
    ) -> None:
        super().__init__(headset, stream, Fitter(background=False), listeners)
        self._timings, self._every = timings, range(len(stream.channels))
        self._rests = {name: Rest(stream.channels, stream.rate) for name in (OPEN, CLOSED)}
        self._marked = deque(spans(stream.events, stream.rate, stream.samples or 0))
        self.by_events = bool(self._marked)
        self._eyes, self._waiting = self._marked[0][0] if self._marked else OPEN, True
        self._settling = self._heard = 0  # samples: still to pass, and of this state so far

    @property
    def findings(self) -> Findings:
        return Findings(self._rests[OPEN], self._rests[CLOSED])

    @property
    def progress(self) -> Progress:
        rest, timings = self._rests[self._eyes], self._timings
        seconds = self._heard / self._stream.rate
        if self._marked:
            __, start, end = self._marked[0]
            share = (self.samples - start) / (end - start)
        else:
            wanted = max(timings.seconds - seconds, self._lacking, 1)
            share = seconds / max(min(seconds + wanted, timings.most_seconds), timings.seconds)
        signal = Signal.LOST if self._headset.lost else rest.latest(self._rows)
        longer = not self.by_events and seconds > timings.seconds
        share = min(max(share, 0), 1)
        return Progress(self._eyes, self._waiting, share, longer, signal, self._settling > 0)

    def proceed(self) -> None:
        """Begins the state that is waiting for the child."""
        if self._waiting:
            self._waiting = False
            self._settle()

    @property
    def _rows(self) -> list[int]:
        return (central if self._eyes == OPEN else posterior)(self._stream.channels, self._every)

    @property
    def _lacking(self) -> float:
        """The clean seconds that this state still needs. Its first second makes no epoch."""
        needed = min(self._timings.clean_seconds, self._timings.seconds - 2)
        return needed - self._rests[self._eyes].clean_seconds(self._rows)

    def _settle(self) -> None:
        if self._stream.samples is None:  # in a recording, nobody hears the instruction
            self._settling = round(self._timings.settle_seconds * self._stream.rate)

    def _step(self) -> tuple[str, int] | None:
        if self._waiting:
            return None
        if self._marked:
            name, start, end = self._marked[0]
            early = self.samples < start
            return (WAIT, start - self.samples) if early else (name, end - self.samples)
        second = round(self._stream.rate)
        if self._settling:
            return SETTLE, self._settling
        return self._eyes, second - self._heard % second

    def _consume(self, chunk: Samples, start: int, event: str) -> None:
        rest, count = self._rests[self._eyes], chunk.shape[1]
        if event != self._eyes:
            rest.cut()
            self._settling -= count * (event == SETTLE)
            if event == PAUSE:
                self._settle()
            return
        rest.push(chunk)
        self._heard += count
        if self._marked and self.samples == self._marked[0][2]:
            self._marked.popleft()
            self._turn(self._marked[0][0] if self._marked else None)
        elif not self._marked and self._enough:
            self._turn(CLOSED if self._eyes == OPEN else None)

    @property
    def _enough(self) -> bool:
        seconds, part = divmod(self._heard, round(self._stream.rate))
        if part or seconds < self._timings.seconds:
            return False
        return seconds >= self._timings.most_seconds or self._lacking <= 0

    def _turn(self, eyes: str | None) -> None:
        self._rests[self._eyes].cut()
        if eyes is None:
            self.done = self.complete = True
        elif eyes != self._eyes:
            self._eyes, self._waiting, self._heard = eyes, True, 0
