"""The feedback loop of band training: a baseline, and then runs."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bci.arrays import Floats, Samples
from bci.bands import guard
from bci.bands.baseline import Baseline, Run, baseline_problem, read_baseline
from bci.bands.meter import Meter
from bci.bands.plan import plan
from bci.bands.protocol import MOST_RUNS, BandProtocol
from bci.bands.thresholds import Hold, Thresholds, Velocity
from bci.errors import InputError
from bci.feedback import Choice, Gauge, Phase, Signal
from bci.fitter import Fitter
from bci.flight.decisions import Decision, Reading
from bci.flight.flying import Flying
from bci.flight.loop import Loop, Observer
from bci.flight.modes import Standard
from bci.flight.steps import REBASELINE, REPEAT_BASELINE, RESTART_BASELINE, Block, Step, run_steps
from bci.headset import Headset
from bci.signal.windows import DECISIONS_PER_SECOND
from bci.sources.base import Stream
from bci.task import Listener

_LEAST_CLEAN = 10 * DECISIONS_PER_SECOND  # of a run, to set the next one's thresholds
_CUE_AFTER, _CUE_MEMORY = 14, 25  # withheld decisions among the latest: a blink needs no word
_SHOWN = 0.2  # of the way that a gauge goes in one decision, so that it can be read


class BandLoop(Loop):
    """Sets thresholds from a baseline, and compares each band's amplitude with its own."""

    choices = (Choice.RETRY,)
    has_baseline = True
    memory = 0.8

    def __init__(self, stream: Stream, protocol: BandProtocol) -> None:
        self._stream, self._protocol, self._meter = stream, protocol, Meter(protocol, stream)
        self._rest_steps, self._run_steps = plan(protocol, stream)
        self._guard: guard.Guard | None = None
        self._thresholds: Thresholds | None = None
        self._automatic: Thresholds | None = None  # as they would be if none were held
        self._keys = [band.key for band in protocol.bands]
        self._held: set[str] = set()
        self._accepted = False  # a baseline, at any time so far
        self._settle()
        self._signals: deque[Signal] = deque(maxlen=_CUE_MEMORY)
        self._shown: Floats = np.zeros(len(protocol.bands))
        self._judged = self._shown.copy()
        self._run: Run | None = None  # the one that is open
        self._latest: Run | None = None  # that, or the last since a baseline
        self.baseline: Run | None = None  # the last before the first run, once it has ended
        self.runs: list[Run] = []

    def plan(self) -> Sequence[Step]:
        return self._run_steps

    def prepare(self) -> None:
        self._rest(self._rest_steps)

    def repeat_baseline(self, recorded: Sequence[Step] = ()) -> None:
        if self._guard:
            self.flight.save_change(REPEAT_BASELINE)
        elif self.runs:
            self.flight.save_change(RESTART_BASELINE)
        if not self.runs:  # after a run it stays in the record, since that run was flown on it
            self.flight.discard()
            self.baseline = None
        self._rest(recorded or self._rest_steps)

    def read(self, chunk: Samples, event: str) -> Iterator[tuple[int, Reading]]:
        for measurement in self._meter.push(chunk):
            sound = measurement.signal is Signal.GOOD  # a flat lead has words of its own
            if no_head := sound and self.flight.no_head(measurement.end):
                measurement = replace(measurement, signal=Signal.CONTACT)
            if self._guard:
                amplitudes = self._guard.read(measurement)
                self._show(amplitudes.judged, amplitudes.signal)
                if self._run and event == Phase.FLIGHT:
                    reading = self._judge(amplitudes)
                    if not self.flight.probing:  # a run's figures are of feedback alone
                        self._run.add(amplitudes, reading)
                    powers = np.concatenate([measurement.trained, measurement.watched])
                    yield measurement.end, replace(reading, powers=powers)
                continue
            self._show(measurement.trained**0.5, measurement.signal)
            if event in (Phase.BASELINE, REBASELINE) and not self.problem:
                problem, head = self._baseline.add(measurement), self.flight.head
                self._refuse(head.problem() if problem and head and no_head else problem)

    def finish(self, phase: Phase, blocks: list[Block]) -> None:
        protocol, measured = self._protocol, self._baseline.measured
        found, readings = (
            read_baseline(protocol, measured, self._stream.rate) if measured else (None, [])
        )
        head = self.flight.head
        spoilt = baseline_problem(readings, self._stream.in_counts)
        if self._refuse(head.problem() if head and not head.found else spoilt):
            return
        clean = [reading for reading in readings if reading.signal is Signal.GOOD]
        self._fit_thresholds(clean, protocol.thresholds_uv * (protocol.thresholds == "manual"))
        rest, decisions = Run(protocol.bands, thresholds=self._levels), []
        self._settle()
        for measurement, amplitudes in zip(measured, readings, strict=True):
            rest.add(amplitudes, reading := self._judge(amplitudes))
            speed = reading.curve if reading.signal is Signal.GOOD else 0.0
            decisions.append(Decision(measurement.end / self._stream.rate, phase, reading, speed))
        self.flight.report(decisions)
        self.flight.rule.hear_baseline([d.speed for d in decisions if not d.withheld])
        self._guard, self._accepted, self.baseline = found, True, self.baseline or rest
        self.flight.take_off()

    def choose(self, choice: Choice) -> None:
        if choice is Choice.RETRY:
            self.repeat_baseline()

    def cue(self, latest: Signal) -> Signal:
        faults = [signal for signal in self._signals if signal is not Signal.GOOD]
        lasting = len(faults) >= _CUE_AFTER and self._signals[-1] is not Signal.GOOD
        return faults[-1] if lasting else Signal.GOOD

    def gauges(self) -> tuple[Gauge, ...]:
        levels, run = self._levels if self._guard else None, self._latest
        return tuple(
            Gauge(
                band.key,
                band.hertz,
                float(self._shown[index]),
                threshold=None if levels is None else float(levels[index]),
                above=band.reward,
                movable=levels is not None,
                held=band.key in self._held,
                met=run.share_met(band) if run else None,
                judged=float(self._judged[index]),
            )
            for index, band in enumerate(self._protocol.bands)
        )

    def band_traces(self, eeg: Samples) -> dict[str, Floats]:
        titles = (band.hertz for band in self._protocol.bands)
        return dict(zip(titles, self._meter.band_waves(eeg), strict=True))

    def set_threshold(self, key: str, level: float) -> None:
        if self._thresholds and level > 0:
            self._thresholds = self._thresholds.moved(self._keys.index(key), level)
            if self._run:
                self._run.thresholds = self._levels

    def hold_threshold(self, key: str, held: bool) -> bool:
        if not (self._guard and self._automatic and key in self._keys):
            return False
        if held == (key in self._held):
            return False
        self._held ^= {key}
        if not held:
            self.set_threshold(key, float(self._automatic.levels[self._keys.index(key)]))
        return True

    def further_run(self) -> Sequence[Step]:
        samples = round(self._protocol.run_seconds * self._stream.rate)
        return run_steps(samples) if self.flight.planned_runs < MOST_RUNS else ()

    def start_run(self, transfer: bool) -> None:
        start = self.flight.samples / self._stream.rate
        self._run = self._latest = Run(self._protocol.bands, start, transfer, self._levels)
        self.runs.append(self._run)
        self._settle()

    def end_run(self) -> None:
        self._run, clean = None, self.runs[-1].clean
        if self._protocol.thresholds == "each-run" and len(clean) >= _LEAST_CLEAN:
            self._fit_thresholds(clean)

    def contrast(self, target: Sequence[Reading], moon: Sequence[Reading]) -> list[float]:
        assert self._thresholds
        powers = (np.array([reading.powers for reading in cue]) for cue in (target, moon))
        return guard.contrast(self._protocol, self._thresholds.weights, *powers)

    def _rest(self, steps: Sequence[Step]) -> None:
        """Begins a baseline. Nothing is judged until it has been accepted."""
        self._baseline, self.problem = Baseline(self._protocol, self._stream.in_counts), ""
        self._guard = self._latest = None
        name = REBASELINE if self.runs else Phase.BASELINE
        named = [replace(one, name=name) if one.name == Phase.BASELINE else one for one in steps]
        self.flight.enter(Phase.BASELINE, named)

    def _settle(self) -> None:
        self._velocity = Velocity(seconds=self._protocol.smoothing_seconds[1])
        self._hold = Hold(self._protocol.hold_seconds)

    def _show(self, amplitudes: Floats, signal: Signal) -> None:
        self._signals.append(signal)
        self._judged = amplitudes
        self._shown += _SHOWN * (amplitudes - self._shown)

    def _judge(self, reading: guard.Reading) -> Reading:
        assert self._thresholds
        trusted = reading.signal is Signal.GOOD
        score = self._hold.apply(self._thresholds.score(reading.judged), trusted)
        curve = self._velocity.speed(score, trusted)
        return Reading(score, curve, reading.signal)

    def _refuse(self, problem: str) -> bool:
        """Gives the baseline up if there is a problem, and says whether there was."""
        if problem and self._stream.samples is not None:  # a recording has no other to give
            if not self._accepted:
                raise InputError(problem)
            self.problem = problem
            self.flight.stop()  # as the session that was recorded did
        elif problem:
            self.problem = problem
            self.flight.enter(Phase.REVIEW)
        return bool(problem)

    @property
    def _levels(self) -> Floats | None:
        return self._thresholds.levels if self._thresholds else None

    def _fit_thresholds(self, clean: Sequence[guard.Reading], given: Sequence[float] = ()) -> None:
        """Sets each threshold that is not held: from these readings, or to the level `given`.

        The others do not make up for a held one, which would undo what the therapist meant by it.
        """
        p, amplitudes = self._protocol, np.array([one.judged for one in clean])
        fitted = Thresholds.fit(p.bands, amplitudes, p.reward_rate, p.inhibit_rates, p.hold_seconds)
        self._automatic = fitted = replace(fitted, levels=np.array(given)) if given else fitted
        if self._thresholds:
            held = [key in self._held for key in self._keys]
            fitted = replace(fitted, levels=np.where(held, self._thresholds.levels, fitted.levels))
        self._thresholds = fitted


class BandSession(Flying):
    """A flight on band training, for a program that has no game around it."""

    loop: BandLoop

    def __init__(
        self,
        headset: Headset,
        stream: Stream,
        training: BandProtocol,
        rule: Standard,
        listeners: Sequence[Listener] = (),
        observers: Sequence[Observer] = (),
        **checks: Any,
    ) -> None:
        """`checks` are `Flying`'s `probe_seed` and `head`."""
        loop, fitter = BandLoop(stream, training), Fitter(background=False)
        super().__init__(headset, stream, loop, rule, fitter, listeners, observers, **checks)
        self.runs = loop.runs

    @property
    def baseline(self) -> Run | None:
        return self.loop.baseline

    @property
    def problem(self) -> str:
        return self.loop.problem
