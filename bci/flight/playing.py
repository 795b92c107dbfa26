"""The flight's state machine, driven by the samples. It knows nothing of screens.

It owns the steps, the probes, the throttle and the mode. A kind of training supplies a `Loop`,
which prepares for the flight and reads the EEG. `Flying` adds what a therapist can ask of it.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import replace
from typing import TypeVar

import numpy as np

from bci.arrays import Samples
from bci.feedback import CRUISE_SPEED, Cue, Feedback, Phase, Signal
from bci.fitter import Fitter
from bci.flight import probes
from bci.flight import steps as s
from bci.flight.decisions import Decision, Reading, Tally
from bci.flight.loop import Loop, Observer
from bci.flight.modes import Standard, Throttle
from bci.flight.steps import Step, Timeline
from bci.headset import Headset
from bci.signal.head import HeadCheck
from bci.sources.base import Stream
from bci.task import GAP, PAUSE, Listener, Task

T = TypeVar("T")


class Playing(Task):
    """Plays a flight's steps against the samples, and turns its loop's readings into a speed."""

    def __init__(
        self,
        headset: Headset,
        stream: Stream,
        loop: Loop,
        rule: Standard,
        fitter: Fitter,
        listeners: Sequence[Listener] = (),
        observers: Sequence[Observer] = (),
        *,
        probe_seed: int | None = None,
        head: HeadCheck | None = None,
    ) -> None:
        """A `probe_seed` adds probes, but a recording has only its own. `head` watches for EEG."""
        super().__init__(headset, stream, fitter, listeners)
        self.loop, self.rule, self.observers = loop, rule, observers
        self.phase, self.tally = Phase.FLIGHT, Tally()
        self.transfer_speed: float | None = None  # the mean that a transfer run would have had
        self._throttle, self._signal = Throttle(rule), Signal.GOOD
        self.head, self.not_eeg = head, 0  # and the count of readings for which it found no head
        self.differences: list[Sequence[float]] = []  # of the probes that were clean enough
        self.probes = 0  # flown
        drawn = probe_seed is not None and stream.samples is None
        self._order = np.random.default_rng([probe_seed or 0, 3]) if drawn else None
        self._pair, self._since = probes.Pair(), ("", 0)  # the latest event, and its first sample
        self._timeline = self._flight = Timeline(self._probed(loop.plan()))
        self._runs, self._run = 0, ""  # how many have begun, and how the open one began
        self._unseen: list[float] = []
        self._taken_off = False
        loop.flight = self
        loop.prepare()

    @property
    def feedback(self) -> Feedback:
        """All that the child's screens may know."""
        step, lost, transfer = (
            self._timeline.step,
            self._headset.lost,
            self._run == s.TRANSFER_START,
        )
        coming = step.name if step else ""
        speed = CRUISE_SPEED if transfer or coming in probes.PROBES else self._throttle.speed
        signal = Signal.CONTACT if self.no_head(self.samples) else self.loop.cue(self._signal)
        return Feedback(
            self.phase,
            progress=self._timeline.progress,
            speed=speed if self._running and not lost else 0.0,
            signal=Signal.LOST if lost else signal,
            waiting=bool(step and step.after_break),
            seconds_left=self._timeline.left(s.RUN_END) / self._stream.rate,
            cue=Cue(coming) if coming in tuple(Cue) else probes.CUES.get(coming),
            cycle=self._runs + (coming in s.STARTS) or (step.cycle if step else 0),
            cycles=self.planned_runs or self.loop.cycles,
            returning=self.loop.returning,
            transfer=transfer or coming == s.TRANSFER_START,
            probing=coming in probes.PROBES,
        )

    @property
    def live(self) -> bool:
        """Whether the samples come in real time, and so wait for nothing."""
        return self._headset.live

    @property
    def probing(self) -> bool:
        """Whether the samples that are being read are a probe's."""
        return self._since[0] in probes.PROBES

    @property
    def planned_runs(self) -> int:
        """The number of runs that have begun or are to come."""
        return self._runs + sum(step.name in s.STARTS for step in self._flight)

    def proceed(self) -> None:
        """Leaves a prompt."""
        if (step := self._timeline.step) and step.after_break:
            self._timeline.hold(False)
            self.transfer_speed = None
            self.tally = Tally()  # the throttle keeps its state, as it will in a replay
            self._go_on()

    def stop(self) -> None:
        super().stop()
        self.enter(Phase.DONE)

    # For the loop

    def enter(self, phase: Phase, steps: Sequence[Step] = ()) -> None:
        """Begins a phase. Its steps wait for the player; with none, it lasts until the next."""
        self.phase, self._timeline = phase, Timeline(steps)
        self._throttle.speed, self._signal, self.tally = 0.0, Signal.GOOD, Tally()
        if steps and not any(step.name in s.STARTS for step in steps):
            self._timeline.hold(True)

    def take_off(self) -> None:
        """Begins the flight itself, or goes back to it after a baseline that was repeated."""
        self.rule.take_off()
        if self._taken_off:
            self.enter(Phase.FLIGHT)
            self._timeline = self._flight
            self._go_on()
            return
        steps, rate, self._taken_off = list(self._flight), self._stream.rate, True
        steps = probes.as_recorded(steps, self._stream.events, rate, self.samples)
        if not self.planned_runs:  # with runs, a recording's changes are in the plan, in order
            moves = (event for event in self._stream.events if s.threshold_change(event.name))
            steps = s.with_changes(
                steps, ((round(e.onset * rate), e.name) for e in moves), self.samples
            )
        self.enter(Phase.FLIGHT, steps)
        self._flight = self._timeline
        self._go_on()

    def discard(self) -> None:
        """Notes that the calibration or the baseline so far will not be used."""
        self._announce(s.DISCARD)

    def submit(self, job: Callable[[], T], use: Callable[[T], None]) -> None:
        """Runs a picklable job away from the frames, and has a later update `use` its result."""
        self._submit(job, use)

    def report(self, decisions: list[Decision]) -> None:
        for observer in self.observers:
            observer.on_decisions(decisions)

    def no_head(self, sample: int) -> bool:
        """Says whether the signal was found not to be EEG once this many samples had come."""
        return self.head is not None and not self.head.found_at(sample)

    def start(self, job: Callable[[], T]) -> Future[T]:
        """Runs a picklable job away from the frames, while the flight goes on."""
        return self._fitter.submit(job)

    def save_change(self, name: str, text: str = "", sample: int | None = None) -> None:
        """Saves a change at this sample or an earlier one, so that a replay can make it again."""
        for listener in self._listeners if not self.done else ():
            listener.on_change(sample or self.samples, name, text)

    def _probed(self, steps: Sequence[Step]) -> Sequence[Step]:
        return probes.with_probes(steps, self._stream.rate, self._order) if self._order else steps

    def _step(self) -> tuple[str, int] | None:
        step = self._timeline.step
        return (step.name, step.samples) if step and not step.after_break else None

    def _consume(self, chunk: Samples, start: int, event: str) -> None:
        timeline, step = self._timeline, self._timeline.step
        if event != self._since[0]:
            self._since = event, start
            if event == probes.LEAD_IN:  # half of a probe may be left, if its run was ended
                self._pair, timeline.blocks = probes.Pair(), []
        if self.head:
            self.head.push(chunk)
        heard = Phase.FLIGHT if event in probes.PROBES else event
        for end, reading in self.loop.read(chunk, heard):
            if self.no_head(end):
                self.not_eeg, reading = self.not_eeg + 1, replace(reading, signal=Signal.CONTACT)
            (self._probe if event in probes.PROBES else self._decide)(end, reading)
        if timeline is not self._timeline:  # the loop has given its phase up
            return
        if not self._running or event in (GAP, PAUSE):
            timeline.cut()
        elif timeline.advance(chunk, start):
            if step and step.ends_probe:
                self._end_probe()
            self._go_on()

    def _decide(self, end: int, reading: Reading) -> None:
        self._signal, speed = reading.signal, self._throttle.apply(reading)
        if self._run == s.TRANSFER_START:
            self._unseen.append(speed)
            speed = CRUISE_SPEED
        self.tally.add(reading)
        self.report([Decision(end / self._stream.rate, self.phase, reading, speed)])

    def _probe(self, end: int, reading: Reading) -> None:
        """Takes a reading under the autopilot. Neither the throttle nor the mode hears of it."""
        (event, since), rate = self._since, self._stream.rate
        if event in probes.CUES and end - since >= round(self.loop.memory * rate):
            self._pair.readings[event].append(reading)
        self._signal = reading.signal
        self.report([Decision(end / rate, Phase.PROBE, reading, CRUISE_SPEED)])

    def _end_probe(self) -> None:
        """Scores a probe before the loop may learn from it, so no label reaches its own test."""
        clean, blocks = self._pair.clean(), self._timeline.blocks
        self._pair, self._timeline.blocks, self._since = probes.Pair(), [], ("", 0)
        self.probes, self.rule.holding = self.probes + 1, False
        if clean and (difference := self.loop.contrast(*clean)):
            self.differences.append(difference)
            cued = (block for block in blocks if block.name in probes.CUES)
            middle = float(np.mean([np.median([one.score for one in cue]) for cue in clean]))
            self.loop.learn([replace(b, name=probes.CUES[b.name]) for b in cued], middle)

    def _go_on(self) -> None:
        """Passes the steps of no length, up to the next samples or the next prompt."""
        while (step := self._timeline.step) and not (step.samples or step.after_break):
            self._make(self._timeline.skip().name)
        if step:
            return
        if self.phase is Phase.FLIGHT:
            self.complete = not self._run  # a recording that stops in a run is as unfinished
            self.stop()
        else:
            self.loop.finish(self.phase, self._timeline.blocks)

    def _make(self, change: str) -> None:
        """Makes the change that a step of no length stands for."""
        if change in s.STARTS:
            self.save_change(change)
            self._runs, self._run, self._unseen = self._runs + 1, change, []
            self._throttle.speed, self.rule.holding, self.transfer_speed = 0.0, False, None
            self.loop.start_run(change == s.TRANSFER_START)
        elif change == s.RUN_END and self._run:
            self.save_change(change)
            if self._run == s.TRANSFER_START:
                self.transfer_speed = float(np.mean(self._unseen or [0.0]))
            self._run, self._throttle.speed = "", 0.0
            self.loop.end_run()
