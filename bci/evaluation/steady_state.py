"""Steady-state decoders on a recording: trial by trial, or as the game would run."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bci.arrays import Floats, Ints, Samples
from bci.errors import InputError
from bci.evaluation.metrics import itr
from bci.formats.recording import Recording
from bci.language import _
from bci.signal.bridge import Bridge
from bci.signal.filters import detrend
from bci.steady_state import requirements
from bci.steady_state.commander import Commander, has_signal
from bci.steady_state.detectors import FilterBankCca
from bci.steady_state.likelihood import PIECE_SECONDS, Likelihood
from bci.steady_state.methods import Method
from bci.steady_state.published import Detector
from bci.steady_state.timings import Trial, trials_in

_ENOUGH_REST = 15  # pieces: a little under the game's baseline
# A squared canonical correlation, times the window's seconds and the noise's bandwidth, is roughly
# a log likelihood ratio. EEG has most of its power in about this many hertz.
_BANDWIDTH_HERTZ = 20.0
_SOUND_HERTZ = 30.0  # from here up the stimulus may be a sound, which is not heard at the back
_MOST_FOR_SOUND = 32
_PATIENCE = 30  # pieces of background, before a line that never leaves is taken for interference


class ForcedChoice:
    """Scores each target, trusting the learned background as far as it has seen rest.

    Without rest a light that is watched for long passes for interference, and a light that has not
    come up yet has no learned response. So until then three opinions are averaged: the likelihood
    ratio against the past, the same from the window alone, and filter-bank CCA.
    """

    def __init__(self, hertz: Sequence[float], rate: float, channels: int, patience: float) -> None:
        self._past = Likelihood(hertz, rate, channels, patience)
        self._alone, self._cca = Likelihood(hertz, rate, channels), FilterBankCca(hertz, rate)
        self._rate, self._rested = rate, 0

    def learn(self, piece: Floats, resting: bool) -> None:
        """Learns as `Likelihood.learn` does. A piece is `resting` if it overlaps no trial."""
        self._past.learn(piece)
        self._rested += resting

    def score(self, window: Floats) -> Floats:
        """Scores each target in (channels, samples) of µV. The highest is the choice."""
        past = self._past.weigh(window).total
        trust = self._rested / _ENOUGH_REST
        if trust >= 1:
            return past
        cca = self._cca.score(window) * _BANDWIDTH_HERTZ * window.shape[1] / self._rate
        opinions = np.mean([past, self._alone.weigh(window).total, cca], axis=0)
        return np.asarray(trust * past + (1 - trust) * opinions)


@dataclass(frozen=True)
class TrialScore:
    """How well one recording's trials were named."""

    accuracy: float  # balanced
    itr: float  # bits a minute, at one choice a window
    trials: int
    frequencies: list[float]


class Trials:
    """A recording's trials, and the electrodes to read them from."""

    def __init__(self, recording: Recording, name: str) -> None:
        self.rate, self.name = recording.rate, name
        self.trials = trials_in(recording.events)
        self.hertz = sorted({trial.hertz for trial in self.trials})
        if len(self.hertz) < 2:
            message = _(
                "{name} needs trials at two frequencies or more. Name each trial's event by its "
                "frequency, such as 13."
            )
            raise InputError(message.format(name=name))
        requirements.require_sampled(self.hertz, self.rate)
        if self.hertz[0] >= _SOUND_HERTZ:
            picks = np.arange(min(len(recording.channels), _MOST_FOR_SOUND))
        else:
            picks = requirements.posterior(recording.channels)
        self.eeg: Samples = recording.eeg[picks]
        self._four = requirements.published_four([recording.channels[row] for row in picks])

    def holds(self, trial: Trial, start: float, seconds: float) -> bool:
        """Says whether a window, `start` seconds into a trial, ends inside it and the recording."""
        end = self.sample(trial.onset + start) + round(seconds * self.rate)
        inside = not trial.seconds or start + seconds <= trial.seconds + 0.02
        return inside and trial.onset >= 0 and end <= self.eeg.shape[1]

    def sample(self, time: float) -> int:
        """Converts seconds to a number of samples."""
        return round(time * self.rate)

    def scores(self, method: Method, spans: Iterable[tuple[int, int]]) -> Iterator[Floats]:
        """Scores each (first sample, length), in order of time. No label is within reach."""
        if method is Method.DEFAULT:
            yield from self._against_the_past(spans)
            return
        cca = method is Method.FBCCA
        hertz, rate, eeg = self.hertz, self.rate, self.eeg if cca else self.eeg[self._four]
        scorer = FilterBankCca(hertz, rate) if cca else Detector(method, hertz, rate)
        for start, length in spans:
            yield scorer.score(detrend(eeg[:, start : start + length]))

    def _against_the_past(self, spans: Iterable[tuple[int, int]]) -> Iterator[Floats]:
        # Trials may follow one another from the first sample, and a sound may play throughout.
        patience = math.inf if self.hertz[0] >= _SOUND_HERTZ else _PATIENCE
        model = ForcedChoice(self.hertz, self.rate, len(self.eeg), patience)
        second, piece = 0, self.sample(PIECE_SECONDS)
        for start, length in spans:
            while (first := self.sample(second)) + piece <= start:
                if has_signal(past := self.eeg[:, first : first + piece]):
                    model.learn(detrend(past), self._at_rest(second, second + PIECE_SECONDS))
                second += 1
            yield model.score(detrend(self.eeg[:, start : start + length]))

    def _at_rest(self, start: float, end: float) -> bool:
        """Says whether no trial overlaps these seconds. One of unknown length may never end."""
        return not any(
            trial.onset < end and start < trial.onset + (trial.seconds or math.inf)
            for trial in self.trials
        )


def choose(scores: Floats) -> int:
    """Gives the best target; -1 if nothing tells them apart, as in a flat window."""
    return int(scores.argmax()) if np.ptp(scores) > 0 else -1


def mean_recall(truth: Ints, chosen: Ints) -> float:
    """Gives the balanced accuracy: the share named rightly of each class, averaged."""
    return float(np.mean([(chosen[truth == one] == one).mean() for one in np.unique(truth)]))


def evaluate_trials(recording: Recording, name: str, method: Method, window: float) -> TrialScore:
    """Names each trial from its first `window` seconds, and from the EEG before it."""
    data = Trials(recording, name)
    requirements.require_separable(data.hertz, window)
    trials = [trial for trial in data.trials if data.holds(trial, 0, window)]
    if {trial.hertz for trial in trials} != set(data.hertz):
        message = _("The trials of {name} are shorter than {window:g} s. Use a shorter window.")
        raise InputError(message.format(name=name, window=window))
    spans = [(data.sample(trial.onset), data.sample(window)) for trial in trials]
    chosen = np.array([choose(scores) for scores in data.scores(method, spans)])
    accuracy = mean_recall(np.array([data.hertz.index(trial.hertz) for trial in trials]), chosen)
    bits = itr(accuracy, len(data.hertz), 60 / window)
    return TrialScore(accuracy, bits, len(trials), data.hertz)


def usual_window(recording: Recording) -> float:
    """Gives the usual window of 4 s, or as much of it as the trials last."""
    lengths = [trial.seconds for trial in trials_in(recording.events) if trial.seconds]
    return min(4.0, max(math.floor(4 * float(np.median(lengths or [4])) + 0.1) / 4, 0.5))


def run_continuous(
    recording: Recording, hertz: Sequence[float], method: Method, window: float
) -> list[tuple[float, float]]:
    """Gives the (time, frequency) of each command. The recording's events are never read."""
    commander = Commander(recording.channels, recording.rate, hertz, method, window)
    decisions = commander.push(Bridge(len(recording.channels), recording.rate).push(recording.eeg))
    return [(one.time, hertz[one.target]) for one in decisions if one.target is not None]
