"""From cued trials to a judge, and the aptitude check: does it work for this person today?"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci.auditory.decoders import PUBLISHED_EPOCHS, Decoder, Judge, fit, forced_choice, learn_guard
from bci.auditory.hybrid import Hybrid
from bci.auditory.stimuli import Side, epochs_in
from bci.auditory.timings import Timings
from bci.auditory.trial import Trial, boundary

APTITUDE_ALPHA = 0.01  # shared among the rounds of training
# How often an answer comes although neither sound is attended. Without a passed check, that is
# the likely state of affairs, so the bar is higher.
FALSE_ANSWERS, FALSE_ANSWERS_UNCHECKED = 0.05, 0.01
# The quiz risks only a star, so it answers sooner. Chosen from levels of 0.2-0.5 and limits of
# 10-20 s, on simulated responses over half of the children of docs/quiz.md.
_QUICK_FALSE_ANSWERS, _QUICK_LIMIT_SECONDS = 0.4, 20.0
# The rest are our own choices.
_BLOCKS = 4  # that the training is cut into for the check
_HOPELESS_P = 0.3  # above it, more training is not offered
_AMPLE_Z = 1.8  # in one training trial; below it, more training is worth its time
_LIMIT_Z = 4.5  # what this person's evidence should have reached when a question runs out
_LEAST_LIMIT_SECONDS = 15.0


@dataclass(frozen=True)
class Aptitude:
    """The listening check: whether the decoder told the cued sides apart beyond chance."""

    accuracy: float  # on trials that came after those that their model was fitted on
    p_value: float
    usable: bool
    trials: int  # that were scored


@dataclass(frozen=True)
class Trained:
    """What a round of training gives."""

    judge: Judge
    aptitude: Aptitude
    wants_more: bool  # the check is in doubt, or the response is faint
    false_answers: float = 1.0  # the share of questions answered when neither sound is attended


def training_epochs(decoder: Decoder, protocol: Timings) -> int:
    """Gives the length of one cued trial."""
    return epochs_in(protocol.training_seconds) if decoder is Decoder.DEFAULT else PUBLISHED_EPOCHS


def train(
    decoder: Decoder,
    protocol: Timings,
    channels: Sequence[str],
    baseline: Trial,
    trials: Sequence[Trial],
    sides: Sequence[Side],
    *,
    quick: bool = False,
) -> Trained:
    """Fits, checks and chooses a stopping rule, on trials in order of time and cued in pairs.

    `quick` asks for the quiz's rule in place of the careful one of free answers.
    """
    # Each block is scored by a model of the blocks before it. The folds of a cross-validation
    # share their training, and a test on them passes noise too often.
    step = max(2 * round(len(trials) / _BLOCKS / 2), 4)
    scores: list[float] = []
    for start in range(step, len(trials), step):
        earlier = fit(decoder, channels, baseline, trials[:start], sides[:start])
        scores += map(earlier.score, trials[start : start + step])
    aptitude = _test(scores, sides[step:], APTITUDE_ALPHA / (1 + protocol.extra_rounds))
    model = fit(decoder, channels, baseline, trials, sides)
    guard = learn_guard(decoder, channels, baseline)
    doubtful = not aptitude.usable and aptitude.p_value < _HOPELESS_P
    if not isinstance(model, Hybrid):
        return Trained(forced_choice(model, guard), aptitude, doubtful)
    bars, alpha = stopping_rule(model, aptitude, protocol, trials[0].seconds, quick)
    faint = aptitude.usable and float(model.weights[0]) < _AMPLE_Z
    return Trained(Judge(model, guard, bars), aptitude, doubtful or faint, alpha)


def stopping_rule(
    model: Hybrid, aptitude: Aptitude, protocol: Timings, trial_seconds: float, quick: bool
) -> tuple[tuple[float, ...], float]:
    """Gives a judge's bars, and how often noise reaches them. `trial_seconds` is a cued trial's."""
    if not aptitude.usable:
        alpha, seconds = FALSE_ANSWERS_UNCHECKED, _LEAST_LIMIT_SECONDS
    elif quick:
        alpha, seconds = _QUICK_FALSE_ANSWERS, _QUICK_LIMIT_SECONDS
    else:  # a faint response is given longer. Only the events gain from the wait
        needed = trial_seconds * (_LIMIT_Z / float(model.weights[0])) ** 2
        alpha, seconds = FALSE_ANSWERS, max(needed, _LEAST_LIMIT_SECONDS)
    return tuple(boundary(epochs_in(min(seconds, protocol.limit_seconds)), alpha).tolist()), alpha


def _test(scores: Sequence[float], sides: Sequence[Side], alpha: float) -> Aptitude:
    """Runs a paired, one-sided t test. A lean to one ear cancels within each pair of trials."""
    from scipy.special import stdtr

    signed = np.array(scores) * (2 * np.array(sides) - 1)
    pairs = signed.reshape(-1, 2).sum(axis=1)
    p_value = 1.0
    if len(pairs) > 1 and pairs.std() > 0:
        t = pairs.mean() / pairs.std(ddof=1) * np.sqrt(len(pairs))
        p_value = float(stdtr(len(pairs) - 1, -t))
    accuracy = float((signed > 0).mean()) if len(signed) else 0.5
    return Aptitude(accuracy, p_value, p_value < alpha, len(signed))
