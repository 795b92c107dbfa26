"""A band training's baseline and runs, as a state machine driven by the samples."""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bci.arrays import Floats, Samples
from bci.attention.model import Decision, Reading
from bci.attention.modes import Standard
from bci.bands import guard, plan
from bci.bands.baseline import Baseline, baseline_problem, read_baseline
from bci.bands.meter import Measurement, Meter
from bci.bands.runs import Run
from bci.bands.thresholds import Thresholds, Velocity
from bci.bands.training import MOST_RUNS, BandTraining
from bci.errors import InputError
from bci.feedback import Choice, Feedback, Gauge, Phase, Signal
from bci.fitter import Fitter
from bci.flying import DISCARD, Flying, Observer, threshold_change
from bci.headset import Headset
from bci.signal.windows import DECISIONS_PER_SECOND
from bci.sources.base import Stream
from bci.task import GAP, PAUSE, Listener

_CRUISE_SPEED = 60.0  # of a transfer run, whatever the EEG does
_LEAST_CLEAN = 10 * DECISIONS_PER_SECOND  # of a run, to set the next one's thresholds
_CUE_AFTER, _CUE_MEMORY = 14, 25  # withheld decisions among the latest: a blink needs no word
_SHOWN = 0.2  # of the way that a gauge goes in one decision, so that it can be read


class BandSession(Flying):
    choices = (Choice.RETRY,)

    def __init__(
        self,
        headset: Headset,
        stream: Stream,
        training: BandTraining,
        rule: Standard,
        listeners: Sequence[Listener] = (),
        observers: Sequence[Observer] = (),
    ) -> None:
        super().__init__(headset, stream, rule, Fitter(background=False), listeners, observers)
        self._training, self._meter = training, Meter(training, stream)
        self._guard: guard.Guard | None = None
        self._thresholds: Thresholds | None = None
        self._velocity = Velocity()
        self._signals: deque[Signal] = deque(maxlen=_CUE_MEMORY)
        self._shown: Floats = np.zeros(len(training.bands))
        self._unseen: list[float] = []  # the speeds that a transfer run would have had
        self._in_run = False
        self.baseline: Run | None = None  # once it has ended
        self.runs: list[Run] = []
        self.problem = ""  # why the baseline must be recorded again
        self.transfer_speed: float | None = None  # the mean of those, once that run has ended
        self._begin()

    @property
    def feedback(self) -> Feedback:
        left = self._left()
        flown = self._played if self._phase is Phase.BASELINE else self._flown
        speed = _CRUISE_SPEED if self._transfer else self._throttle.speed
        coming = sum(step.name in plan.STARTS for step in self._steps)
        return Feedback(
            self._phase,
            progress=flown / max(flown + left, 1),
            speed=speed if self._in_run and self._running and not self._headset.lost else 0.0,
            signal=Signal.LOST if self._headset.lost else self._cue(),
            waiting=self._waiting,
            seconds_left=self._left(plan.RUN_END) / self._stream.rate,
            cycle=len(self.runs) + (self._waiting and self._phase is Phase.FLIGHT),
            cycles=len(self.runs) + coming,
            transfer=self._transfer or (self._waiting and self._next_is(plan.TRANSFER_START)),
        )

    @property
    def gauges(self) -> tuple[Gauge, ...]:
        levels = self._thresholds.levels.tolist() if self._thresholds else [None] * len(self._shown)
        rows = zip(self._training.bands, self._shown.tolist(), levels, strict=True)
        return tuple(
            Gauge(band.key, band.hertz, value, level, band.reward, level is not None)
            for band, value, level in rows
        )

    @property
    def can_add_run(self) -> bool:
        return not self.done and self._stream.samples is None and self.feedback.cycles < MOST_RUNS

    @property
    def can_end_run(self) -> bool:
        return self._in_run and not self.done and self._stream.samples is None

    def proceed(self) -> None:
        if self._waiting and self._phase is Phase.FLIGHT:
            self._start_run(self._steps.popleft().name)
            self._go_on()
        else:
            super().proceed()

    def choose(self, choice: Choice) -> None:
        if self._phase is Phase.REVIEW and choice is Choice.RETRY:
            self._announce(DISCARD)
            self._begin()

    def stop(self) -> None:
        super().stop()
        self._phase, self._waiting = Phase.DONE, False

    def _begin(self) -> None:
        self._steps = deque(plan.plan(self._training, self._stream))
        self._baseline = Baseline(self._training)
        self._played = self._flown = 0  # samples: of this step, and of all the runs
        self._phase, self._waiting, self.problem = Phase.BASELINE, True, ""

    @property
    def _transfer(self) -> bool:
        return self._in_run and self.runs[-1].transfer

    def _next_is(self, *names: str) -> bool:
        return bool(self._steps) and self._steps[0].name in names

    def _left(self, until: str = "") -> int:
        """Samples of this phase that are still to come, up to the next step of that name."""
        left = -self._played if self._next_is(self._phase) else 0
        for step in self._steps:
            if step.name == until:
                break
            left += step.samples * (step.name == self._phase)
        return left

    def _cue(self) -> Signal:
        faults = [signal for signal in self._signals if signal is not Signal.GOOD]
        lasting = len(faults) >= _CUE_AFTER and self._signals[-1] is not Signal.GOOD
        return faults[-1] if lasting else Signal.GOOD

    def _step(self) -> tuple[str, int] | None:
        if self._waiting or self._phase not in (Phase.BASELINE, Phase.FLIGHT):
            return None
        return self._steps[0].name, self._steps[0].samples - self._played

    def _consume(self, chunk: Samples, start: int, event: str) -> None:
        playing = self._running is not None and event not in (GAP, PAUSE)
        problem = ""
        for measurement in self._meter.push(chunk):
            if self._guard:
                self._read(measurement, self._guard, playing and event == Phase.FLIGHT)
                continue
            self._show(measurement.trained**0.5, measurement.signal)
            if playing and event == Phase.BASELINE:
                problem = problem or self._baseline.add(measurement)
        if problem:
            self._refuse(problem)
        elif playing:
            self._played += chunk.shape[1]
            self._flown += chunk.shape[1] * (event == Phase.FLIGHT)
            if self._played == self._steps[0].samples:
                self._steps.popleft()
                self._go_on()

    def _go_on(self) -> None:
        """Through the steps of no length, up to the next samples or the next prompt."""
        self._played = 0
        while self._steps and not self._steps[0].samples and not self.problem:
            if self._next_is(*plan.STARTS):
                self._waiting = True
                return
            name = self._steps.popleft().name
            if name == plan.BASELINE_END:
                self._end_baseline()
            elif name == plan.RUN_END:
                self._close_run()
            elif change := threshold_change(name):
                self._change_threshold(*change)
        if not self._steps:
            # A recording that stops in the middle of a run is as unfinished as its session was.
            self.complete = not self._in_run
            self.stop()

    def _show(self, amplitudes: Floats, signal: Signal) -> None:
        self._signals.append(signal)
        self._shown += _SHOWN * (amplitudes - self._shown)

    def _read(self, measurement: Measurement, by: guard.Guard, flying: bool) -> None:
        reading = by.read(measurement)
        self._show(reading.judged, reading.signal)
        if not (flying and self._in_run):
            return
        judged = self._judge(reading)
        speed = self._throttle.apply(judged)
        self._unseen += [speed] * self._transfer
        time = measurement.end / self._stream.rate
        decision = Decision(time, Phase.FLIGHT, judged, _CRUISE_SPEED if self._transfer else speed)
        self.runs[-1].add(reading, decision)
        self._report([decision])

    def _judge(self, reading: guard.Reading) -> Reading:
        assert self._thresholds
        score = self._thresholds.score(reading.judged)
        curve = self._velocity.speed(score, trusted=reading.signal is Signal.GOOD)
        return Reading(score, curve, reading.signal)

    def _refuse(self, problem: str) -> None:
        if self._stream.samples is not None:  # a recording has no other baseline to give
            raise InputError(problem)
        self._phase, self.problem = Phase.REVIEW, problem

    def _end_baseline(self) -> None:
        training, measured = self._training, self._baseline.measured
        found, readings = read_baseline(training, measured) if measured else (None, [])
        if problem := baseline_problem(readings):
            self._refuse(problem)
            return
        self._fit_thresholds([reading for reading in readings if reading.signal is Signal.GOOD])
        if self._thresholds and training.thresholds == "manual" and training.thresholds_uv:
            self._thresholds = replace(self._thresholds, levels=np.array(training.thresholds_uv))
        self.baseline, decisions = Run(training.bands, thresholds=self._levels), []
        for measurement, reading in zip(measured, readings, strict=True):
            judged = self._judge(reading)
            speed = judged.curve if judged.signal is Signal.GOOD else 0.0
            decisions.append(
                Decision(measurement.end / self._stream.rate, Phase.BASELINE, judged, speed)
            )
            self.baseline.add(reading, decisions[-1])
        self._report(decisions)
        self._throttle.rule.hear_baseline([d.speed for d in decisions if not d.withheld])
        self._throttle.rule.take_off()
        self._guard, self._phase = found, Phase.FLIGHT

    @property
    def _levels(self) -> Floats | None:
        return self._thresholds.levels if self._thresholds else None

    def _fit_thresholds(self, clean: Sequence[guard.Reading]) -> None:
        training, amplitudes = self._training, np.array([one.judged for one in clean])
        self._thresholds = Thresholds.fit(training.bands, amplitudes, training.reward_rate)

    def _start_run(self, name: str) -> None:
        self._save_change(name)
        start, transfer = self.samples / self._stream.rate, name == plan.TRANSFER_START
        self.runs.append(run := Run(self._training.bands, start, transfer, self._levels))
        self.tally, self._velocity, self._unseen = run.tally, Velocity(), []
        self._throttle.speed, self._throttle.rule.holding = 0.0, False
        self._in_run, self._waiting, self.transfer_speed = True, False, None

    def _close_run(self) -> None:
        if not self._in_run:
            return
        self._save_change(plan.RUN_END)
        if self._transfer:
            self.transfer_speed = float(np.mean(self._unseen or [0.0]))
        self._in_run = False
        if self._training.thresholds == "each-run" and len(self.runs[-1].clean) >= _LEAST_CLEAN:
            self._fit_thresholds(self.runs[-1].clean)

    def _set_threshold(self, key: str, level: float) -> None:
        keys = [band.key for band in self._training.bands]
        if self._thresholds and key in keys and level > 0:
            self._thresholds = self._thresholds.moved(keys.index(key), level)
            if self._in_run:
                self.runs[-1].thresholds = self._levels

    def _add_run(self) -> None:
        self._steps += plan.run_steps(self._training, self._stream.rate, 0)

    def _end_run(self) -> None:
        while self._steps and not self._next_is(plan.RUN_END):
            self._steps.popleft()
        self._steps = self._steps or deque([plan.Step(plan.RUN_END)])
        self._go_on()
