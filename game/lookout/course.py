"""The rules of an attempt: which picture is up, and what each press means.

Time is passed in, and moves only when a frame has reached the screen. So a picture's onset is the
time of its frame's flip, and not the time at which it was asked for.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

from game.lookout.timings import LookoutTimings, Part

LATE_SECONDS = 0.04  # a longer frame could put a response time out by more than one of 60 Hz
_LEAD_IN_SECONDS = 3.0
_PRACTICE_SECONDS = 1.5  # to answer in, at most
_FEEDBACK_SECONDS = 2.0
_LONGEST_STEP = 0.05


@dataclass
class Trial:
    """One picture, and the first press in its time that was not void."""

    part: Part
    number: int  # in its part, from 1
    go: bool
    onset: float = 0.0
    response_time: float | None = None  # seconds
    shown_seconds: float = 0.0
    early: int = 0  # presses that were void
    late: bool = False  # a frame ran late while the picture was up, or as the press came
    paused: bool = False  # it was cut short, and is not scored

    @property
    def right(self) -> bool:
        return self.go == (self.response_time is not None)

    @property
    def outcome(self) -> str:
        """The trial's name in signal detection: a hit, omission, commission or rejection."""
        if self.paused:
            return "paused"
        if self.go:
            return "hit" if self.right else "omission"
        return "rejection" if self.right else "commission"


class State(Enum):
    BRIEFING = auto()  # the next part waits for the child
    LEAD_IN = auto()  # the empty window, before a part or after a pause
    TRIAL = auto()
    FEEDBACK = auto()  # in practice only
    DONE = auto()


class Course:
    """Practice, and then the two parts. Call `flipped` after every frame that was shown."""

    def __init__(
        self,
        timings: LookoutTimings,
        on_onset: Callable[[Trial], None],
        on_end: Callable[[Trial], None],
    ) -> None:
        self.timings, self._on_onset, self._on_end = timings, on_onset, on_end
        self.state, self.part = State.BRIEFING, Part.PRACTICE
        self.trial: Trial | None = None  # the latest whose picture has reached the screen
        self.picture: bool | None = None  # for the next frame: True for go, and None for nothing
        self.scored: list[Trial] = []
        self.rounds = 0  # of practice, finished
        self.understood = False
        self.pauses = 0  # in the scored parts
        self._sequence: tuple[bool, ...] = ()
        self._done: list[Trial] = []  # of this part
        self._flipped = 0.0
        self._due: float | None = None  # when the state next changes

    @property
    def running(self) -> bool:
        return self.state not in (State.BRIEFING, State.DONE)

    def go_on(self) -> None:
        """Starts the part that is waiting."""
        if self.state is State.BRIEFING:
            self._sequence, self._done = self.timings.sequence(self.part), []
            self.state, self._due, self.trial = State.LEAD_IN, None, None

    def pause(self) -> None:
        """Drops the trial that is running. It is shown again, after a fresh lead-in."""
        if self.state is State.TRIAL and self.trial:
            self.trial.paused = True
            self.pauses += self.part is not Part.PRACTICE
            self._on_end(self.trial)
        if self.running:
            self.state, self._due, self.trial, self.picture = State.LEAD_IN, None, None, None

    def press(self, time: float, late: bool = False) -> str:
        """Takes a press, and gives its kind: response, early, repeat or stray.

        `late` says that it came in a frame so long that its time is not known well.
        """
        if self.state is not State.TRIAL or not (trial := self.trial):
            return "stray"
        if trial.response_time is not None:
            return "repeat"
        if (seconds := round(time - trial.onset, 4)) < self.timings.void_under_seconds:
            trial.early += 1
            return "early"
        trial.response_time, trial.late = seconds, trial.late or late
        return "response"

    def flipped(self, now: float) -> None:
        """Hears that a frame with `picture` reached the screen, and settles what the next shows."""
        gap, self._flipped = now - self._flipped, now
        if not self.running:
            return
        trial = self.trial
        if self.picture is not None and (trial is None or trial.shown_seconds):
            self._close(trial)
            trial = self._open(self.picture, now)
        elif trial and not trial.shown_seconds:
            trial.late |= gap > LATE_SECONDS
            if self.picture is None:
                trial.shown_seconds = round(now - trial.onset, 4)
        if self._due is None:
            self._due = now + _LEAD_IN_SECONDS
        # The next frame is the one to change if it is the nearest to the time that is due.
        soon = now + 1.5 * min(gap, _LONGEST_STEP)
        if trial and not trial.shown_seconds:
            if trial.onset < now and soon > trial.onset + self.timings.shown_seconds:
                self.picture = None
        elif self.state is State.TRIAL and self.part is Part.PRACTICE:
            if trial and (trial.response_time is not None or soon > self._due):
                self._close(trial)
                self.state, self._due = State.FEEDBACK, now + _FEEDBACK_SECONDS
        elif soon > self._due:
            self._advance(now)

    def _open(self, go: bool, now: float) -> Trial:
        self.state, self.trial = State.TRIAL, Trial(self.part, len(self._done) + 1, go, now)
        practice = self.part is Part.PRACTICE
        self._due = now + (_PRACTICE_SECONDS if practice else self.timings.interval_seconds)
        self._on_onset(self.trial)
        return self.trial

    def _close(self, trial: Trial | None) -> None:
        if trial and self.state is State.TRIAL:
            self._done.append(trial)
            if self.part is not Part.PRACTICE:
                self.scored.append(trial)
            self._on_end(trial)

    def _advance(self, now: float) -> None:
        # A trial takes presses until the next picture is really up, so it is not yet closed.
        index = len(self._done) + (self.state is State.TRIAL)
        if index == len(self._sequence):
            self._close(self.trial)
            self._end_part()
        elif self.state is State.FEEDBACK:  # an empty window first, as in the scored parts
            self.state, self._due, self.trial = State.LEAD_IN, now + 1, None
        else:
            self.picture = self._sequence[index]

    def _end_part(self) -> None:
        self.state, self.trial, t = State.BRIEFING, None, self.timings
        if self.part is Part.PRACTICE:
            self.rounds += 1
            right = sum(trial.right for trial in self._done)
            self.understood = right / len(self._done) >= t.practice_pass
            if self.understood or self.rounds == t.practice_rounds:
                self.part = Part.WATCH
        elif self.part is Part.WATCH:
            self.part = Part.HOLD
        else:
            self.state = State.DONE
