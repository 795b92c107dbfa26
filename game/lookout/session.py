"""A session of Lookout: its planning, its clock, and what it saves."""

import time
from collections.abc import Callable, Iterable
from dataclasses import asdict, replace
from datetime import date
from importlib import import_module
from typing import Any

from bci.arrays import Samples
from bci.errors import InputError
from bci.feedback import Helmet
from bci.formats.recording import AS_WRITTEN
from bci.language import _
from bci.markers import MarkerStream
from bci.sources.base import Stream
from bci.task import Listener, Task
from game.clinic.children.players import Player, tidy_name
from game.clinic.recordings.recorder import Recorder
from game.clinic.recordings.sessions import NO_HEADSET
from game.clinic.scores.assessments import Assessment, checked
from game.clinic.storage.saves import Saves
from game.lookout import records
from game.lookout.course import LATE_SECONDS, Course, State, Trial
from game.lookout.lapses import find_link
from game.lookout.listening import Listening, NoHeadset
from game.lookout.scores import SCORES, score
from game.lookout.simulated import SimulatedPlayer
from game.lookout.timings import LookoutTimings, Part, load_lookout_timings
from game.lookout.trained_signal import BandSignal, DecoderSignal, trained_signal
from game.lookout.words import cautions
from game.session.activity import Activity, Booking
from game.session.booking import book, check_source
from game.session.options import Options

Clock = Callable[[], float]
_MOST_LATE = 0.05  # of the scored trials
_SIMULATED_PLAYER = "sim:player"  # the saved source, when there is neither a headset nor a child


class Lookout(Activity):
    """One attempt. Its screens call `press`, and `flipped` once each frame has been shown."""

    fits = False

    def __init__(
        self,
        booking: Booking,
        timings: LookoutTimings,
        signal: BandSignal | DecoderSignal | None,
        clock: Clock,
    ) -> None:
        super().__init__(booking)
        self.needs_helmet = not isinstance(booking.source, NoHeadset)
        self.replayed &= self.needs_helmet
        self.course = Course(timings, self._on_onset, self._on_end)
        self._signal, self._clock, self._began = signal, clock, clock()
        self._watched = booking.realtime  # otherwise there is no window, and time is virtual
        # Only a session that is called simulated may have made-up presses.
        unattended = self.simulated and not self._watched
        self._player = SimulatedPlayer(booking.record.seed) if unattended else None
        self._press_due: float | None = None  # the simulated player's
        self._polled = 0.0  # when the events were last read
        self._pressed = self._seen = False  # since then
        self._sample: int | None = None  # of the latest picture
        self._windows: list[Samples | None] = []  # the EEG before each scored trial
        self._link: dict[str, Any] | None = None
        self._scores: dict[str, Any] = {}

    @property
    def needs_quiet(self) -> bool:
        return True

    @property
    def over(self) -> bool:
        """Whether it has ended, as planned or because a recording ran out."""
        return bool(self._task and self._task.done)

    @property
    def void(self) -> str:
        """Why a finished attempt has no scores: `late_frames` or `no_window`; or else ""."""
        if self.course.state is not State.DONE:
            return ""
        if not self._watched:
            return "" if self._player else "no_window"
        return "late_frames" if self._late > _MOST_LATE * len(self.course.scored) else ""

    def press(self) -> None:
        """Hears a key, click or touch. Those that come in one frame are one press."""
        self._pressed = True

    def flipped(self) -> None:
        """Hears that the lookout's window has just reached the screen."""
        if self._watched:
            self._seen = True
            self.course.flipped(self._clock() - self._began)

    def update(self, dt: float) -> None:
        before = self._polled
        self._polled = now = self._clock() - self._began if self._watched else before + dt
        if self._pressed and self._watched and self._task:
            # An event has no time of its own. It came between two looks, so take the middle.
            self._take_press((before + now) / 2, late=now - before > LATE_SECONDS)
        self._pressed = False
        super().update(dt)

    def close(self) -> None:
        if self._task and self._task.complete and not self.void and self._link is None:
            self._link = self._find_link()  # now, as it takes longer than a frame
        super().close()

    @property
    def _late(self) -> int:
        return sum(trial.late for trial in self.course.scored)

    @property
    def _planned_seconds(self) -> float:
        return self.course.timings.seconds + 600

    def _require(self, stream: Stream) -> None:
        """Takes any headset. One that lacks the trained sites is still worth recording."""

    def _start(self, stream: Stream, recorder: Recorder, listeners: list[Listener]) -> Task:
        self._began, self._polled = self._clock(), 0.0
        self._save_trials = recorder.table(records.TRIALS_FILE, records.TRIAL_COLUMNS)
        self._save_presses = recorder.table(records.PRESSES_FILE, records.PRESS_COLUMNS)
        self._eeg = Listening(self._headset, stream, self._fitter, listeners, self._step)
        return self._eeg

    def _step(self) -> str | None:
        return f"lookout_{self.course.part}" if self.course.running else None

    def _play(self, dt: float) -> None:
        course, now = self.course, self._polled
        self._eeg.mark(now)
        # Whatever covers the window, such as a question about the headset, is a pause too.
        if self.paused or (self._watched and not self._seen):
            course.pause()
        elif not self._watched:
            if self._press_due is not None and self._press_due <= now:
                self._take_press(self._press_due)
                self._press_due = None
            course.flipped(now)
        self._seen = False
        if course.state is State.DONE:
            self._eeg.done = self._eeg.complete = True

    def _show(self, helmet: Helmet) -> None:
        # A warning over the window would change the task. It waits for the next break.
        super()._show(replace(helmet, alert="") if self.course.running else helmet)

    def _take_press(self, time: float, late: bool = False) -> None:
        kind = self.course.press(time, late)
        self._save_presses([records.press_row(time, self._eeg.sample_at(time), kind)])
        self._mark("press")

    def _on_onset(self, trial: Trial) -> None:
        self._sample = self._eeg.sample_at(trial.onset)
        self._mark(records.stimulus(trial))
        seconds = self._player.response_time(trial) if self._player else None
        self._press_due = None if seconds is None else trial.onset + seconds

    def _on_end(self, trial: Trial) -> None:
        trial.late &= self._watched  # virtual frames are long, and none is late
        self._save_trials([records.trial_row(trial, self._sample)])
        if trial.part is not Part.PRACTICE and not trial.paused:
            self._windows.append(self._eeg.window_before(self._sample) if self._signal else None)

    def _mark(self, name: str) -> None:
        if self._booking.markers:
            self._booking.markers.push(name)

    def _find_link(self) -> dict[str, Any]:
        if not (self.needs_helmet and (stream := self._headset.stream)):
            return {"verdict": "no_eeg"}
        if not self._signal:
            return {"verdict": "no_signal"}
        if (values := self._signal.read(self._windows, stream)) is None:
            return {"verdict": "other_headset"}
        return asdict(find_link(self.course.scored, values)) | {"signal": self._signal.describe()}

    def _results(self) -> dict[str, Any]:
        course = self.course
        if course.state is State.DONE and not (self.void or self._scores):
            self._scores = score(course.scored, course.timings.correction)
        return (self._scores or dict.fromkeys(SCORES)) | {
            "void": self.void or None,
            "trials": len(course.scored),
            "late_trials": self._late,
            "early_presses": sum(trial.early for trial in course.scored),
            "pauses": course.pauses,
            "practice_rounds": course.rounds,
            "understood": course.understood,
            "link": self._link,
        }

    def _news(self) -> object:
        return self.course.part, self.course.rounds

    def _figures(self) -> dict[str, Any]:
        return {key: value for key, value in self._results().items() if key != "change_ranges"}

    def _cautions(self) -> Iterable[str]:
        return cautions(self._results())


def check_lookout(options: Options, timepoint: str = "") -> None:
    """Refuses bad input before a window opens or a player is created."""
    load_lookout_timings(options.protocol)
    if timepoint.strip():
        tidy_name(timepoint)
    if options.source != NO_HEADSET:
        check_source(options, lambda stream: None)
    elif options.reading != AS_WRITTEN:
        message = _("--rate, --unit and --channels describe a headset. With none, leave them out.")
        raise InputError(message)


def plan_lookout(
    saves: Saves,
    player: Player,
    options: Options,
    markers: MarkerStream | None,
    timepoint: str = "",
    clock: Clock = time.perf_counter,
) -> Lookout:
    """Plans an attempt. `timepoint` is its place in a study, and `clock` times it in a window."""
    import_module("scipy.special")  # now, since it would stall the last frame
    timings = load_lookout_timings(options.protocol)
    setup: dict[str, Any] = {"lookout": timings.model_dump(), "form": timings.form}
    setup["timepoint"] = _spelt(saves, player, timepoint)
    source = NoHeadset() if options.source == NO_HEADSET else None
    if source and not options.realtime:
        options = replace(options, source=_SIMULATED_PLAYER)
    booking = book(saves, player, options, markers, records.GAME, setup, source)
    signal = None if source else trained_signal(saves, player, booking.record)
    return Lookout(booking, timings, signal, clock)


def _spelt(saves: Saves, player: Player, typed: str) -> str:
    """Spells a timepoint as the clinic's scores and earlier attempts do, so that they pair up."""
    name = checked(saves, Assessment("", player.id, date.today(), "Lookout", 0, typed)).timepoint
    sql = "SELECT DISTINCT json_extract(setup, '$.timepoint') FROM sessions WHERE game = ?"
    used = (str(row[0]) for row in saves.query(sql, records.GAME))
    return next((one for one in used if one.casefold() == name.casefold()), name)
