"""Baseline, cued training, then questions. It is never told what a question's answer should be."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import partial

import numpy as np

from bci.arrays import Samples
from bci.auditory.decoders import Decoder, Guard, learn_guard, spoilt
from bci.auditory.fitting import Trained, train, training_epochs
from bci.auditory.stimuli import Side, Stimulus, draw_cues, draw_stimulus, epochs_in
from bci.auditory.timings import Timings
from bci.auditory.trial import Trial, Verdict
from bci.errors import InputError
from bci.fitter import Fitter
from bci.headset import Headset
from bci.language import _
from bci.sources.base import Stream
from bci.task import GAP, PAUSE, Listener, Task

_MEMORY_SECONDS = 3.0  # our choice: many bursts, but too short for two clocks to drift apart
_MOST_SPOILT = 6  # in a row, before the questions


class SampleClock:
    """Goes by the promptest recent delivery. The delay that is left is constant, and learned."""

    def __init__(self, rate: float) -> None:
        self._rate = rate
        self._time = 0.0
        self._leads: deque[tuple[float, float]] = deque()

    def tick(self, dt: float, received: int) -> None:
        """Advances the clock. Call it once a frame, with the count of all samples so far."""
        self._time += dt
        self._leads.append((self._time, received - self._time * self._rate))
        while self._leads[0][0] < self._time - _MEMORY_SECONDS:
            self._leads.popleft()

    @property
    def now(self) -> int:
        """The number of the sample that is being taken at this moment."""
        return round(self._time * self._rate + max((lead for __, lead in self._leads), default=0))


class Part(StrEnum):
    """The phases of a session, in order."""

    BASELINE = "baseline"
    TRAINING = "training"
    FITTING = "fitting"
    QUESTIONS = "question"


@dataclass(frozen=True)
class Heard:
    """A trial that is over."""

    part: Part
    onset: int  # the sample at which its sound reached the ears
    samples: int
    stimulus: Stimulus
    cue: Side | None
    verdict: Verdict


class Session(Task):
    """Cuts the stream into trials, trains on the cued ones and judges the questions.

    `setup` is the protocol, the decoder and a seed. `quick` is the quiz's stopping rule.
    """

    _bridges = False  # a repeat would put the response to one beep under another

    def __init__(
        self,
        headset: Headset,
        stream: Stream,
        fitter: Fitter,
        listeners: Sequence[Listener],
        setup: tuple[Timings, Decoder, int],
        on_trial: Callable[[Heard], None],
        on_model: Callable[[Trained], None],
        *,
        quick: bool = False,
    ) -> None:
        super().__init__(headset, stream, fitter, listeners)
        self._protocol, self._decoder, seed = setup
        self._on_trial, self._on_model, self._quick = on_trial, on_model, quick
        self._rng = np.random.default_rng([seed, 5])
        self._clock = SampleClock(stream.rate)
        self._baseline: Trial | None = None
        self._guard: Guard | None = None
        self._trials: list[Trial] = []
        cued = self._protocol.training_trials if self._decoder.needs_training else 0
        self._cues = self._more_cues(cued)
        self._rounds = self._spoilt = self._filled = 0
        self._eeg: Samples = np.empty((0, 0), np.float32)
        self.onset: int | None = None  # of the trial that is running
        self.part = Part.BASELINE
        self.trained: Trained | None = None
        self.stimulus = self._draw()  # of the running trial, or else the next

    @property
    def cue(self) -> Side | None:
        """The side to attend to, in training."""
        return self._cues[len(self._trials)] if self.part is Part.TRAINING else None

    @property
    def training(self) -> tuple[int, int]:
        """Trials done, and planned so far."""
        return len(self._trials), len(self._cues)

    @property
    def progress(self) -> float:
        """How much of the running trial's sound has been heard, from 0 to 1."""
        return 0.0 if self.onset is None else self._filled / self.stimulus.samples

    def listen(self) -> None:
        """Begins a trial. Call it in the frame in which `stimulus` starts to play."""
        if self.onset is None and self.part is not Part.FITTING and not self.done:
            now = max(self._clock.now, self.samples) if self._headset.live else self.samples
            self.onset = now + round(self._protocol.sound_delay_ms / 1000 * self._stream.rate)
            self._eeg = np.empty((len(self._stream.channels), self.stimulus.samples), np.float32)
            self._filled = 0

    def interrupt(self) -> None:
        """Drops the trial that is running, if there is one. It will be repeated."""
        if self.onset is not None:
            self._end(Verdict(spoilt="pause"))

    def update(self, dt: float) -> None:
        """Advances by a frame of `dt` seconds. A pause drops the running trial."""
        if self.paused:
            self.interrupt()
        super().update(dt)
        self._clock.tick(dt, self.samples)

    def finish(self) -> None:
        """Ends the session as complete."""
        self.complete = True
        self.stop()

    def _step(self) -> tuple[str, int] | None:
        if self.onset is None:
            return None
        if self.samples < self.onset:
            return "sound_delay", self.onset - self.samples
        name = self.part if self.cue is None else f"attend_{self.cue.name.lower()}"
        return name, self.stimulus.epoch - self._filled % self.stimulus.epoch

    def _consume(self, chunk: Samples, start: int, event: str) -> None:
        if self.onset is None:
            return
        if event == GAP:  # of unknown length, so the EEG no longer lines up with the sound
            self._end(Verdict(spoilt="dropout"))
        elif event == PAUSE:
            self.interrupt()
        elif start >= self.onset:
            self._eeg[:, self._filled : self._filled + chunk.shape[1]] = chunk
            self._filled += chunk.shape[1]
            if self._filled % self.stimulus.epoch == 0:
                self._look(Trial(self._eeg[:, : self._filled], self.stimulus))

    def _look(self, trial: Trial) -> None:
        if self.part is Part.QUESTIONS:
            assert self.trained
            if verdict := self.trained.judge.look(trial):
                self._end(verdict)
        elif trial.epochs == self.stimulus.epochs:
            self._end(Verdict(spoilt=spoilt(trial, self._guard)), trial)

    def _end(self, verdict: Verdict, trial: Trial | None = None) -> None:
        assert self.onset is not None
        heard = Heard(self.part, self.onset, self._filled, self.stimulus, self.cue, verdict)
        self.onset = None
        if trial and not verdict.spoilt:
            self._keep(trial)
        self.stimulus = self._draw()
        self._on_trial(heard)
        if verdict.spoilt != "pause" and heard.part is not Part.QUESTIONS:
            self._spoilt = self._spoilt + 1 if verdict.spoilt else 0
        if self._spoilt == _MOST_SPOILT:
            raise InputError(
                _(
                    "Movement or a lost signal spoilt six trials in a row. Check the electrodes "
                    "and the headset's connection, and start again."
                )
            )

    def _keep(self, trial: Trial) -> None:
        channels = self._stream.channels
        if self._baseline is None:
            self._baseline, self.part = trial, Part.TRAINING
            self._guard = learn_guard(self._decoder, channels, trial)
        else:
            self._trials.append(trial)
        if len(self._trials) == len(self._cues):
            self.part = Part.FITTING
            data = channels, self._baseline, list(self._trials), list(self._cues)
            job = partial(train, self._decoder, self._protocol, *data, quick=self._quick)
            self._submit(job, self._use)

    def _use(self, trained: Trained) -> None:
        if trained.wants_more and self._rounds < self._protocol.extra_rounds:
            self._rounds += 1
            self._cues += self._more_cues(self._protocol.training_trials // 2)
            self.part = Part.TRAINING
            return
        self.trained, self.part = trained, Part.QUESTIONS
        self.stimulus = self._draw()
        self._on_model(trained)

    def _more_cues(self, count: int) -> list[Side]:
        return draw_cues(count + count % 2, self._rng)

    def _draw(self) -> Stimulus:
        if self.trained:
            epochs = self.trained.judge.limit
        elif self.part is Part.BASELINE:
            epochs = epochs_in(self._protocol.baseline_seconds)
        else:
            epochs = training_epochs(self._decoder, self._protocol)
        return draw_stimulus(self._stream.rate, epochs, self._rng, self._decoder.needs_beeps)
