"""A source, paced by the game's clock and watched for silence and faults."""

from dataclasses import dataclass, replace

from bci.arrays import Samples
from bci.devices import devices
from bci.errors import InputError
from bci.language import _, current_language
from bci.sources.base import Source, Stream
from bci.sources.feed import Connection
from bci.sources.health import TOLD_SECONDS, Bursts, Health, burst_advice
from bci.sources.live import Live

_ARRIVAL_SECONDS = 0.3  # for a backlog that is still on its way when the game wakes
_LOST_SECONDS = 1.0
_CATCH_UP_SECONDS = 0.5  # of EEG in one frame, so that a backlog cannot stall the picture
_SEARCH_SECONDS = 6.0
_SILENT_SECONDS = 4.0
_STALL_SECONDS = 0.5
_BACKLOG_SECONDS = 4.0  # of EEG in one frame after a stall: none of it is decoded


@dataclass
class Backlog:
    """The samples that came during a stall. It ends once they have all come and been read."""

    owed: float  # samples
    interval: float  # seconds between the headset's deliveries
    _drained: bool = False
    _since: float | None = None  # seconds since the first frame after the stall

    def hear(self, asked: int, got: int) -> None:
        self.owed -= got
        self._drained = got < asked

    def over_after(self, dt: float) -> bool:
        self._since = 0.0 if self._since is None else self._since + dt
        return self._drained and (self.owed <= 0 or self._since > _ARRIVAL_SECONDS + self.interval)


class Headset:
    """A source as a game uses it: `tick` once a frame, and then `read`."""

    device: Live | None  # the source, if it is a real headset
    stream: Stream | None
    silence: float  # seconds since the last sample, or since the search began
    _unheard: float  # seconds since the sender's last delivery
    _backlog: Backlog | None

    def __init__(self, source: Source) -> None:
        self.live = source.live
        self._use(source)

    def switch(self, source: Source) -> None:
        """Changes to another live source, before a session begins."""
        self._source.close()
        self._use(source)

    @property
    def source(self) -> Source:
        return self._source

    @property
    def interval(self) -> float:
        """The usual seconds between deliveries, if the samples come in bursts."""
        return self._bursts.interval

    @property
    def behind(self) -> bool:
        """Whether the samples now being read came while the game was stalled."""
        return self._backlog is not None

    @property
    def lost(self) -> bool:
        return self.overdue(_LOST_SECONDS)

    def overdue(self, seconds: float) -> bool:
        """Says whether it has been silent for this long, or for longer if it delivers in bursts."""
        patience = max(seconds, 1.3 * self.interval + 0.6 * seconds)
        return self.live and not self.behind and self.silence > patience

    @property
    def connection(self) -> Connection:
        """Why no samples come, and any other sender that could be used."""
        if self.device and (self.lost or not self.device.description):
            return self.device.connection
        return Connection()

    @property
    def alert(self) -> str:
        """A warning to show now."""
        if self.connection.offer:
            return _("Another headset could be used. To be asked about it again, pause and go on.")
        return self.connection.trouble or (self._health.alert if self._health else "")

    def stall(self, seconds: float) -> None:
        """Notes a long wait since the last frame, as when a window is dragged on Windows."""
        if self.live and self.stream and seconds > _STALL_SECONDS:
            self._backlog = Backlog(0.9 * seconds * self.stream.rate, self.interval)

    def tick(self, dt: float) -> None:
        """Lets `dt` seconds pass. A recording or a simulation stands still between ticks."""
        if dt > _LOST_SECONDS:
            self.stall(dt)
        if self._backlog and self._backlog.over_after(dt):
            self._backlog = None
        self._in_vain = self._unheard > 0
        self.silence += dt
        self._unheard += dt
        if self.stream is None or self.device:
            searching = self.stream is None
            progress = self._progress()
            self._refresh()
            if searching and (self.stream or progress != self._progress()):
                self.silence = 0.0
                self._delivered()
        if self.stream is None:
            return
        if self.live:
            self._due = (_BACKLOG_SECONDS if self.behind else _CATCH_UP_SECONDS) * self.stream.rate
        else:
            self._due += dt * self.stream.rate

    def read(self, most: int = 2**31) -> Samples:
        """Gives what has arrived by now."""
        progress, most = self._progress(), min(most, int(self._due + 1e-6))
        chunk = self._source.read(most)
        self._due -= chunk.shape[1]
        if self._backlog:
            self._backlog.hear(most, chunk.shape[1])
        if self._health and self.stream and chunk.size:
            if self.lost:
                self._health.hear_gap(self.silence)
            self._health.hear(chunk, self.stream.channels, self._in_session)
            self._refresh()
        # Late samples are held for a moment, which is no silence; but a gap ends only with EEG.
        if chunk.size or (progress != self._progress() and not self.lost):
            self.silence = 0.0
        if progress != self._progress():
            self._delivered()
        return chunk

    def require_signal(self) -> None:
        """Raises InputError if the stream is overdue."""
        found = self.stream or (self.device and self.device.description)
        searching = self.device.patience if self.device else _SEARCH_SECONDS
        if not self.live or self.silence <= (_SILENT_SECONDS if found else searching):
            return
        if trouble := self.connection.trouble:
            raise InputError(trouble)
        if not found:
            raise InputError(
                _(
                    "No EEG stream was found. Switch the headset on and start its program. If that "
                    "runs on another computer, turn on the network search: Therapist, then Station."
                )
            )
        silent = _(
            "The stream {name} is silent: it sends no samples. Check that the headset is "
            "on and charged, and that its program is streaming."
        ).format(name=found.name)
        make = self.device.description.device if self.device and self.device.description else ""
        start = [device.start[current_language()] for device in devices() if device.title == make]
        raise InputError(" ".join([silent, *start]))

    def rewind(self) -> None:
        """Begins a session, from the first sample where there is one."""
        self._due, self._in_session = 0.0, True
        self._source.rewind()
        if self._health:
            self._health.forget_fitting()

    def close(self) -> None:
        self._source.close()

    def _use(self, source: Source) -> None:
        self._source = source
        self._due = 0.0
        self._health: Health | None = None
        self._in_session = False
        self._bursts = Bursts()
        self._unheard, self._in_vain = 0.0, False
        self._backlog = None
        self.device = source if isinstance(source, Live) else None
        self.stream = None if self.device else source.stream()
        self.silence = 0.0

    def _delivered(self) -> None:
        self._bursts.hear(self._unheard, self._in_vain)
        self._unheard = 0.0

    def _progress(self) -> tuple[bool, int] | None:
        return (self.device.description is not None, self.device.heard) if self.device else None

    def _refresh(self) -> None:
        self.stream = stream = self._source.stream()
        if stream and self.device:
            if not self._health or self._health.channels != len(stream.channels):
                self._health = Health(len(stream.channels), stream.rate)
            bursts = burst_advice(self.interval) if self.interval > TOLD_SECONDS else ""
            notes = filter(None, (bursts, self.device.connection.warning))
            warnings = (*stream.warnings, *self._health.warnings, *notes)
            self.stream = replace(stream, warnings=warnings)
