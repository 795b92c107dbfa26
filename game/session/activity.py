"""What every game's session has: a player, a helmet check, a BCI task, and its saves."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

from bci.errors import InputError
from bci.feedback import Helmet
from bci.fitter import Fitter
from bci.headset import Headset
from bci.helmet import HelmetCheck
from bci.language import _
from bci.markers import MarkerStream
from bci.sources.base import Source, Stream
from bci.sources.simulator import Simulator
from bci.task import Listener, Task
from game.clinic.children.players import Player
from game.clinic.recordings.recorder import Recorder
from game.clinic.recordings.sessions import COMPLETE, INTERRUPTED, SavedSession
from game.clinic.recordings.writer import SessionWriter
from game.clinic.storage.copying import Room
from game.clinic.trial.studies import Study
from game.content.level import Planet, Sky

_UNATTENDED_SILENCE_SECONDS = 30.0  # with nobody to press quit, a lost stream must end the run
_USUAL_SECONDS = 1800.0


@dataclass(frozen=True)
class Result:
    """What a game's command prints. It holds nothing that a blinded study hides."""

    session_id: str | None  # None if the player left before anything was recorded
    status: str  # complete or interrupted
    simulated: bool
    figures: dict[str, Any]  # the game's own, as JSON
    cautions: tuple[str, ...] = ()  # reasons not to trust them, in English

    def as_json(self) -> dict[str, Any]:
        head = {"session_id": self.session_id, "status": self.status, "simulated": self.simulated}
        return head | self.figures


@dataclass(frozen=True)
class Booking:
    """A session as it is booked: who plays, on which source, and where it is saved."""

    player: Player
    number: int
    source: Source
    record: SavedSession  # its rate and channels are filled in when the stream is known
    saves: Path
    realtime: bool
    study: Study | None
    markers: MarkerStream | None
    nickname: str = ""  # what the children's screens call the player


@dataclass
class OnEvent(Listener):
    tell: Callable[[str], None]

    def on_event(self, sample: int, name: str) -> None:
        self.tell(name)


class _Markers(OnEvent):
    def on_change(self, sample: int, name: str, text: str) -> None:
        self.tell(name)


class Activity(ABC):
    """One session of a game: the helmet check, then `begin`, `update` in every frame, `close`."""

    sky: Sky = "violet"
    planet: Planet | None = None  # whose music plays
    fits = True  # a model, for which a second process is started
    needs_helmet = True  # without one there is no helmet check, and no EEG
    needs_places = False  # an unlabelled headset must be given a montage first
    asks_first = False  # one of its game's own screens comes before the helmet check
    film = False  # its feedback is a veil over another program's film
    notes: tuple[str, ...] = ()  # warnings of its own, shown with the headset's

    def __init__(self, booking: Booking) -> None:
        source, study = booking.source, booking.study
        self._booking = booking
        self._simulator = source if isinstance(source, Simulator) else None
        self._headset = Headset(source)
        self._check = HelmetCheck(self._headset, self._require)
        self._room = Room(booking.saves)
        self._fitter = Fitter(background=self.fits and (booking.realtime or source.live))
        self._task: Task | None = None
        self._writer: SessionWriter | None = None
        self._recorder: Recorder | None = None
        self._answers: dict[str, Any] = {}
        self._saved: object = None
        self._handed_over = False
        self.game, self.player, self.number = booking.record.game, booking.player, booking.number
        self.nickname = booking.nickname or booking.player.name
        self.day = date.today()
        self.sounding = False  # whether the game's sounds can be heard; the window keeps it true
        self.live = source.live
        self.simulated = self._simulator is not None or self._kind.startswith("sim")
        self.replayed = not (self.live or self.simulated)
        self.blinded = study is not None and study.blinded
        self.helmet = Helmet()
        self.paused = False
        self.error: str | None = None
        self.notice = ""  # why the session ended early, if the player did not choose to

    @property
    def headset(self) -> Headset:
        return self._headset

    @property
    def _kind(self) -> str:
        """The kind of source that is really open (lsl, brainflow, sim or replay), as saved."""
        return device.kind if (device := self._headset.device) else self._booking.record.source

    @property
    def session_id(self) -> str | None:
        """The saved session's id; None if nothing was ever recorded."""
        return self._booking.record.id if self._writer else None

    @property
    def status(self) -> str:
        return COMPLETE if self._task and self._task.complete else INTERRUPTED

    @property
    def needs_quiet(self) -> bool:
        """Whether music must be off, since it would change the EEG being learned from."""
        return False

    def update(self, dt: float) -> None:
        if self.error:
            return
        if self._task is None:
            self._show(self._with_room(self._check.update(dt, self.needs_places)))
            return
        self._task.paused = self.paused
        try:
            self._task.update(dt)
        except InputError as error:
            self.error = str(error)
        except BrokenExecutor:
            self.error = _("The calibration's process stopped. Close other programs and try again.")
        self._show(self._check.in_session())
        self._watch(self._task)
        self._play(dt)
        self._save()
        if self._writer and not (self._booking.realtime or self.live):
            self._writer.catch_up()

    def begin(self) -> None:
        """Leave the helmet check, and start recording."""
        booking, stream = self._booking, self._headset.stream
        if stream is None or self._task:
            return
        try:
            self._require(stream)
            self._headset.rewind()
            record = replace(booking.record, rate=stream.rate, channels=list(stream.channels))
            self._writer = SessionWriter(booking.saves, replace(record, source=self._kind))
            self._recorder = Recorder(self._writer)
            listeners: list[Listener] = [self._recorder]
            listeners += [_Markers(booking.markers.push)] if booking.markers else []
            self._task = self._start(stream, self._recorder, listeners)
        except InputError as error:
            self.error = str(error)

    def overrule(self) -> None:
        """Begins although the helmet check found no head, if this game looks for one."""

    def sound_changed(self) -> None:
        """Hears that a sound device was plugged in, taken out or made the default."""

    def hold_attention(self, held: bool) -> None:
        if self._simulator:
            self._simulator.pilot.hold(held)

    def answer(self, question: str, value: str | int) -> None:
        self._answers[question] = value
        self._save()

    def result(self) -> Result:
        """Says how it has gone so far."""
        cautions = (self.notice, *self._cautions()) if self.notice else tuple(self._cautions())
        return Result(self.session_id, self.status, self.simulated, self._figures(), cautions)

    def hand_over(self) -> Source:
        """Gives its source, still open, for a session that takes this one's place."""
        self._handed_over = True
        return self._headset.source

    def close(self) -> None:
        self._save(final=True)
        if not self._handed_over:
            self._headset.close()
        self._room.close()
        self._fitter.close()
        if self._writer:
            self._writer.close()
            self.error = self.error or self._writer.error

    @abstractmethod
    def _require(self, stream: Stream) -> None:
        """Raises InputError if this stream will not do. The helmet check asks in every frame."""

    @abstractmethod
    def _start(self, stream: Stream, recorder: Recorder, listeners: list[Listener]) -> Task:
        """Makes the game's task. `listeners` save its EEG and events; `recorder`, the rest."""

    @abstractmethod
    def _play(self, dt: float) -> None:
        """Applies the game's rules for one frame, after the task's update."""

    @abstractmethod
    def _results(self) -> dict[str, Any]:
        """Gives what the session's row holds, as JSON."""

    @abstractmethod
    def _news(self) -> object:
        """Gives anything that changes whenever the results are worth saving again."""

    def _figures(self) -> dict[str, Any]:
        """Gives what its command prints, if that is not what is saved."""
        return self._results()

    def _cautions(self) -> Iterable[str]:
        """Reasons not to trust the figures."""
        return ()

    @property
    def _planned_seconds(self) -> float:
        """The rough seconds that it will record for, with its prompts."""
        return _USUAL_SECONDS

    def _with_room(self, helmet: Helmet) -> Helmet:
        """Gives the helmet check, refused if the session could not be saved."""
        stream = self._headset.stream
        seconds = self._planned_seconds
        if stream and (problem := self._room.problem(len(stream.channels), stream.rate, seconds)):
            return replace(helmet, ready=False, problem=problem)
        return helmet

    def _show(self, helmet: Helmet) -> None:
        self.helmet = replace(helmet, warnings=(*helmet.warnings, *self.notes))

    def _watch(self, task: Task) -> None:
        if self._writer and self._writer.error:
            self.error = self._writer.error
        if task.done:
            if not (task.complete or self.notice):
                self.notice = _("The recording ended before the session did.")
        elif not self._booking.realtime and self._headset.silence > _UNATTENDED_SILENCE_SECONDS:
            stopped = _("The stream stopped. Check the headset; what was recorded is kept.")
            self.notice = f"{stopped} {self._headset.connection.trouble}".strip()
            task.stop()

    def _save(self, final: bool = False) -> None:
        if not (self._writer and self._task):
            return
        news = self.status, self._news(), dict(self._answers)
        if final or news != self._saved:
            self._saved = news
            self._writer.update(self.status, self._results(), self._answers)
