"""A session's phases, as a state machine driven by the samples. It knows nothing of screens."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from bci.arrays import Samples
from bci.attention.calibration import Calibration, Method, refit
from bci.attention.calibrator import Calibrator
from bci.attention.model import Decision, Model, Reader
from bci.attention.modes import Standard
from bci.attention.protocol import Protocol, Step, plan
from bci.attention.timeline import Timeline
from bci.errors import InputError
from bci.feedback import Choice, Cue, Feedback, Gauge, Phase, Signal
from bci.fitter import Fitter
from bci.flying import DISCARD, Flying, Observer, Tally, threshold_change
from bci.headset import Headset
from bci.language import _
from bci.signal.windows import WindowBuffer
from bci.sources.base import Stream
from bci.task import GAP, Listener

__all__ = ["DISCARD", "Observer", "Session", "Setup"]

_SCORE = "score"  # the key of its one gauge


@dataclass(frozen=True)
class Setup:
    protocol: Protocol
    method: Method
    rule: Standard = field(default_factory=Standard)
    earlier: Model | None = None  # a returning player's last model, for these same channels


class Session(Flying):
    """Calibration, practice and a flight, on a decoder that is fitted to this player."""

    def __init__(
        self,
        headset: Headset,
        stream: Stream,
        setup: Setup,
        fitter: Fitter,
        listeners: Sequence[Listener] = (),
        observers: Sequence[Observer] = (),
    ) -> None:
        super().__init__(headset, stream, setup.rule, fitter, listeners, observers)
        self._setup = setup
        self._schedule = plan(setup.protocol, stream)
        self._buffer = WindowBuffer(len(stream.channels), stream.rate)
        self._calibrator = Calibrator(
            setup.protocol, self._schedule, stream, setup.method, setup.earlier
        )
        self._calibration: Calibration | None = None
        self._reader: Reader | None = None  # of the model that flies
        self._reported = 0.0
        self._signal = Signal.GOOD
        self._score = 0.0
        # A recording's moves of the threshold: the sample, and the level.
        self._moves = deque(
            (round(event.onset * stream.rate), change[1])
            for event in stream.events
            if (change := threshold_change(event.name)) and change[0] == _SCORE
        )
        # A recording has no further cycles to give.
        self.choices = tuple(Choice) if stream.samples is None else (Choice.GO_ON,)
        self._enter(Phase.CALIBRATION, self._calibrator.start())

    def choose(self, choice: Choice) -> None:
        """What to do about a calibration that failed its test."""
        if self._phase is not Phase.REVIEW:
            return
        if choice is Choice.MORE:
            self._enter(Phase.CALIBRATION, self._calibrator.more())
        elif choice is Choice.RETRY:
            self._start_again()
        else:
            self._practise()

    def stop(self) -> None:
        super().stop()
        self._enter(Phase.DONE)

    @property
    def feedback(self) -> Feedback:
        timeline, step = self._timeline, self._timeline.step
        return Feedback(
            self._phase,
            progress=1 - timeline.left / timeline.total if timeline.total else 0.0,
            speed=self._throttle.speed if self._running and not self._headset.lost else 0.0,
            signal=Signal.LOST if self._headset.lost else self._signal,
            waiting=self._waiting,
            seconds_left=timeline.left / self._stream.rate,
            cue=Cue(step.name) if step and step.name in tuple(Cue) else None,
            cycle=step.cycle if step else 0,
            cycles=self._calibrator.cycles,
            returning=self._calibrator.returning,
        )

    @property
    def gauges(self) -> tuple[Gauge, ...]:
        if not self._reader or self._phase not in (Phase.PRACTICE, Phase.FLIGHT):
            return ()
        title, movable = _("Decoder's score"), self._phase is Phase.FLIGHT
        return (Gauge(_SCORE, title, self._score, self._reader.raised, True, movable),)

    @property
    def can_add_run(self) -> bool:
        return self._phase is Phase.FLIGHT and self._stream.samples is None

    @property
    def can_end_run(self) -> bool:
        return self.can_add_run and not self._waiting

    def _set_threshold(self, key: str, level: float) -> None:
        if self._reader:
            self._reader.raised = level

    def _add_run(self) -> None:
        self._timeline.add(replace(self._schedule.flight[-1], after_break=True))

    def _end_run(self) -> None:
        self._timeline.skip()
        self._leave_step()

    def _step(self) -> tuple[str, int] | None:
        step = None if self._waiting else self._timeline.step
        if step and self._moves and self._moves[0][0] > self.samples:
            return step.name, min(self._timeline.room, self._moves[0][0] - self.samples)
        return (step.name, self._timeline.room) if step else None

    def _consume(self, chunk: Samples, start: int, event: str) -> None:
        self._replay_moves(start)
        for end, window in self._buffer.push(chunk):
            if self._reader and event in (Phase.PRACTICE, Phase.FLIGHT):
                reading = self._reader.read(window)
                self._signal, self._score = reading.signal, reading.score + self._reader.raised
                speed = self._throttle.apply(reading)
                decision = Decision(end / self._stream.rate, self._phase, reading, speed)
                self.tally.add(decision)
                self._report([decision])
        if not self._running or event == GAP:
            self._timeline.cut()
            return
        step_ends = chunk.shape[1] == self._timeline.room
        self._timeline.advance(chunk, start)
        if step_ends:
            self._leave_step()
        self._replay_moves(self.samples)

    def _leave_step(self) -> None:
        if not (following := self._timeline.step):
            self._finish_phase()
        elif following.after_break:
            self._waiting = True  # the throttle keeps its state, as it will in a replay
            self.tally = Tally()

    def _replay_moves(self, until: int) -> None:
        while self._moves and self._moves[0][0] <= until and self._phase is Phase.FLIGHT:
            self._change_threshold(_SCORE, self._moves.popleft()[1])

    def _report(self, decisions: list[Decision]) -> None:
        self._reported = decisions[-1].time if decisions else self._reported
        super()._report(decisions)

    def _enter(self, phase: Phase, steps: Sequence[Step] = ()) -> None:
        self._phase, self._timeline, self._waiting = phase, Timeline(steps), bool(steps)
        self._throttle.speed, self._signal, self.tally = 0.0, Signal.GOOD, Tally()

    def _finish_phase(self) -> None:
        blocks, calibrator = self._timeline.blocks, self._calibrator
        if self._phase is Phase.CALIBRATION:
            self._enter(Phase.FITTING)
            self._submit(calibrator.test(blocks), self._use_calibration)
        elif self._phase is Phase.FLIGHT:
            self.complete = True
            self.stop()
        elif self._calibration and not calibrator.returning:
            data = calibrator.blocks, blocks, self._stream
            job = partial(refit, *data, self._setup.method, self._calibration)
            self._enter(Phase.REFITTING)
            self._submit(job, self._use_refit)
        else:
            self._use_refit(None)

    def _use_calibration(self, calibration: Calibration | None) -> None:
        passed = calibration is not None and calibration.validation.usable
        recorded = self._schedule.recorded  # then there are no other cycles to start again with
        if calibration is None and recorded:
            raise InputError(_("The earlier model does not fit this recording. Export it again."))
        if self._calibrator.returning:
            self.earlier_model = "used" if passed else "rejected"
        if calibration is None or (self._calibrator.returning and not (passed or recorded)):
            steps = self._calibrator.in_full()
            self._enter(Phase.CALIBRATION, steps)
            if not steps:
                self._finish_phase()
        elif not passed and (steps := self._calibrator.next_look()):
            self._enter(Phase.CALIBRATION, steps)
            self.proceed()
        else:
            self.validation = calibration.validation
            # After more cycles, some of these windows have been reported before.
            self._report([d for d in calibration.decisions if d.time > self._reported])
            self._publish("calibration", calibration)
            if passed:
                self._practise()
            else:
                self._enter(Phase.REVIEW)

    def _start_again(self) -> None:
        self._announce(DISCARD)
        self._enter(Phase.CALIBRATION, self._calibrator.start())

    def _practise(self) -> None:
        steps = self._schedule.practice
        if self._calibrator.returning and not self._schedule.recorded:
            most = round(self._setup.protocol.returning_practice_seconds * self._stream.rate)
            steps = [replace(step, samples=min(step.samples, most)) for step in steps]
        if steps:
            self._enter(Phase.PRACTICE, steps)
        else:
            self._use_refit(None)

    def _use_refit(self, second: Calibration | None) -> None:
        if second and self.validation:
            old, new = self.validation, second.validation
            kept = new.accuracy >= old.accuracy and new.usable >= old.usable
            self._publish("refit", second, kept)
        self._calibrator.blocks = []
        self._throttle.rule.take_off()
        self._enter(Phase.FLIGHT, self._schedule.flight)

    def _publish(self, name: str, calibration: Calibration, kept: bool = True) -> None:
        if kept:
            self._calibration, self._reader = calibration, Reader(calibration.model)
        for observer in self._observers:
            observer.on_model(name, calibration, kept)
