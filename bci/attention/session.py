"""The feedback loop of a decoder: calibration, practice and a flight."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from bci.arrays import Samples
from bci.attention.calibration import Calibration, Method, refit
from bci.attention.calibrator import Calibrator
from bci.attention.leakage import MOST_EXPLAINED
from bci.attention.learning import Learner
from bci.attention.methods import fitting_of
from bci.attention.model import Model, Reader
from bci.attention.rhythms import Rhythms
from bci.attention.timings import Timings, plan
from bci.errors import InputError
from bci.feedback import Choice, Gauge, Phase
from bci.fitter import Fitter
from bci.flight.decisions import Reading
from bci.flight.flying import Flying, Loop, Observer
from bci.flight.modes import Standard
from bci.flight.steps import Block, Step
from bci.headset import Headset
from bci.language import _
from bci.signal.channels import position
from bci.signal.quality import band_rms
from bci.signal.windows import WindowBuffer
from bci.sources.base import Stream
from bci.task import Listener

_ALPHA, _BACK = (8.0, 13.0), -0.55  # hertz; and a position's y, behind the parietal row
_CLOSED_RISE = 0.2  # in log power there, from which all that alpha gives the score is doubted


@dataclass(frozen=True)
class Setup:
    """What a decoder's session is flown with."""

    protocol: Timings
    method: Method
    rule: Standard = field(default_factory=Standard)
    earlier: Model | None = None  # a returning player's last model, for these same channels


class DecoderLoop(Loop):
    """Fits a decoder to this player, tests it, and reads the EEG with it."""

    def __init__(
        self, stream: Stream, timings: Timings, method: Method, earlier: Model | None = None
    ) -> None:
        self._stream, self._timings, self._method = stream, timings, method
        self._schedule = plan(timings, stream)
        self._buffer = WindowBuffer(len(stream.channels), stream.rate)
        self._calibrator = Calibrator(timings, self._schedule, stream, method, earlier)
        self._calibration: Calibration | None = None
        self._reader: Reader | None = None  # of the model that flies
        self._model: Model | None = None
        back = [
            row for row, name in enumerate(stream.channels) if (position(name) or (0, 0))[1] < _BACK
        ]
        self._back = back or list(range(len(stream.channels)))
        self._learner: Learner | None = None
        self._reported = self._score = 0.0
        # A recording has no further cycles to give.
        self.choices = tuple(Choice) if stream.samples is None else (Choice.GO_ON,)

    def plan(self) -> Sequence[Step]:
        return self._schedule.flight

    def prepare(self) -> None:
        self._calibrate(self._calibrator.start())

    def read(self, chunk: Samples, event: str) -> Iterator[tuple[int, Reading]]:
        for end, window in self._buffer.push(chunk):
            if self._reader and event in (Phase.PRACTICE, Phase.FLIGHT):
                if self._learner and (model := self._learner.take(end)):
                    self._reader.adopt(model)
                    self._model = model
                reading = self._reader.read(window)
                if self.flight.probing:
                    alpha = band_rms(window[self._back], self._stream.rate, _ALPHA) ** 2
                    reading = replace(reading, alpha=float(np.log(alpha.mean() + 1e-12)))
                self._score = reading.score + self._reader.raised
                yield end, reading

    def choose(self, choice: Choice) -> None:
        if choice is Choice.MORE:
            self._calibrate(self._calibrator.more())
        elif choice is Choice.RETRY:
            self.flight.discard()
            self.prepare()
        else:
            self._practise()

    def gauges(self) -> tuple[Gauge, ...]:
        if not self._reader or self.flight.phase not in (Phase.PRACTICE, Phase.FLIGHT):
            return ()
        title, movable = _("Decoder's score"), self.flight.phase is Phase.FLIGHT
        return (Gauge("score", title, self._score, self._reader.raised, True, movable),)

    def set_threshold(self, key: str, level: float) -> None:
        if self._reader:
            self._reader.raised = level

    def further_run(self) -> Sequence[Step]:
        flying = self.flight.phase is Phase.FLIGHT
        return [replace(self._schedule.flight[-1], after_break=True)] if flying else []

    def finish(self, phase: Phase, blocks: list[Block]) -> None:
        if phase is Phase.CALIBRATION:
            self.flight.enter(Phase.FITTING)
            self.flight.submit(self._calibrator.test(blocks), self._use_calibration)
        elif self._calibration and not self.returning:
            data = self._calibrator.blocks, blocks, self._stream, self._method, self._calibration
            self.flight.enter(Phase.REFITTING)
            self.flight.submit(partial(refit, *data), self._use_refit)
        else:
            self._use_refit(None)

    def contrast(self, target: Sequence[Reading], moon: Sequence[Reading]) -> Sequence[float]:
        if not (self._model and self._model.guard.artefacts):
            return ()
        decoder, levels = self._model.decoder, self._model.levels
        if not isinstance(decoder, Rhythms) or target[0].powers is None:
            return super().contrast(target, moon)
        powers = np.array([reading.powers for reading in (*target, *moon)])
        attention = np.arange(len(powers)) < len(target)
        effect, artefacts = decoder.contrast(powers, attention)
        # Eyes that close under the moon raise alpha at the back, and look just like rest.
        rise = np.mean([one.alpha for one in moon]) - np.mean([one.alpha for one in target])
        closed = np.clip(rise / _CLOSED_RISE, 0, 1) * max(decoder.alpha_part(powers, attention), 0)
        row = np.array([effect, *(effect - artefacts / MOST_EXPLAINED), effect - closed])
        return list((row / (levels.spread if levels else 1.0)).tolist())

    def learn(self, blocks: list[Block], middle: float) -> None:
        if self._learner and self._reader:
            self._reader.recentre(middle)
            self._learner.hear(blocks)

    def _calibrate(self, steps: Sequence[Step]) -> None:
        self.cycles, self.returning = self._calibrator.cycles, self._calibrator.returning
        self.flight.enter(Phase.CALIBRATION, steps)
        if not steps:
            self.finish(Phase.CALIBRATION, [])

    def _use_calibration(self, calibration: Calibration | None) -> None:
        passed = calibration is not None and calibration.validation.usable
        recorded = self._schedule.recorded  # then there are no other cycles to start again with
        if calibration is None and recorded:
            raise InputError(_("The earlier model does not fit this recording. Export it again."))
        if self.returning:
            self.earlier_model = "used" if passed else "rejected"
        if calibration is None or (self.returning and not (passed or recorded)):
            self._calibrate(self._calibrator.in_full())
        elif not passed and (steps := self._calibrator.next_look()):
            self._calibrate(steps)
            self.flight.proceed()
        else:
            self.validation = calibration.validation
            # After more cycles, some of these windows have been reported before.
            new = [d for d in calibration.decisions if d.time > self._reported]
            self._reported = new[-1].time if new else self._reported
            self.flight.report(new)
            self._publish("calibration", calibration)
            if passed:
                self._practise()
            else:
                self.flight.enter(Phase.REVIEW)

    def _practise(self) -> None:
        steps = self._schedule.practice
        if self.returning and not self._schedule.recorded:
            most = round(self._timings.returning_practice_seconds * self._stream.rate)
            steps = [replace(step, samples=min(step.samples, most)) for step in steps]
        if steps:
            self.flight.enter(Phase.PRACTICE, steps)
        else:
            self._use_refit(None)

    def _use_refit(self, second: Calibration | None) -> None:
        if second and self.validation:
            old, new = self.validation, second.validation
            kept = new.accuracy >= old.accuracy and new.usable >= old.usable
            self._publish("refit", second, kept)
        if self._model and fitting_of(self._method).learns:
            cued = self._calibrator.blocks
            self._learner = Learner(self.flight, self._stream, self._method, self._model, cued)
        self._calibrator.blocks = []
        self.flight.take_off()

    def _publish(self, name: str, calibration: Calibration, kept: bool = True) -> None:
        if kept:
            self._calibration, self._reader = calibration, Reader(calibration.model)
            self._model = calibration.model
        for observer in self.flight.observers:
            observer.on_model(name, calibration, kept)


class Session(Flying):
    """A flight on a decoder, for a program that has no game around it."""

    def __init__(
        self,
        headset: Headset,
        stream: Stream,
        setup: Setup,
        fitter: Fitter,
        listeners: Sequence[Listener] = (),
        observers: Sequence[Observer] = (),
        **checks: Any,
    ) -> None:
        """`checks` are `Flying`'s `probe_seed` and `head`."""
        loop = DecoderLoop(stream, setup.protocol, setup.method, setup.earlier)
        super().__init__(headset, stream, loop, setup.rule, fitter, listeners, observers, **checks)
