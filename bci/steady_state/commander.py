"""The one causal path from samples to commands. It knows nothing of cues or events."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bci.arrays import Floats, Ints, Samples
from bci.errors import InputError
from bci.feedback import Signal
from bci.language import _
from bci.signal.filters import detrend
from bci.steady_state import requirements
from bci.steady_state.likelihood import PIECE_SECONDS, Evidence, Likelihood
from bci.steady_state.methods import Method
from bci.steady_state.published import DETECTED, Detector, Vote

STEP_SECONDS = 0.25  # between decisions (Tannus 2014)
GAZE_SECONDS = 20.0  # the longest that one light is looked at: a cue of the test (Tannus 2014)
_GRACE_SECONDS = 2.0  # after it, for the eyes to move on
_FEWEST_HELD = 10  # pieces, to tell a steady line from noise
# The rest were chosen on the recordings named in docs/rover.md, under "Measured".
_STEPS_A_PIECE = 4
_SHORTEST_SECONDS = 1.0
_LEAST_PIECES = 4  # of background, before any command
# Odds that a command needs. They ease while the player is plainly steering, which is when sure
# commands have lately gone to two targets: interference favours only one.
_SURE, _WHILE_STEERING, _LATELY_SECONDS = math.log(3000), math.log(100), 60.0
_FUNDAMENTAL = math.log(8)  # harmonics alone are likelier to be a machine's than a brain's
_AHEAD = math.log(20)  # of the next likeliest target
_LOUD = 8.0  # times the background's power: movement or muscle


@dataclass(frozen=True)
class Decision:
    """What the decoder made of the EEG up to one moment."""

    time: float  # the window's end, in seconds from the first sample
    signal: Signal
    target: int | None = None  # the command, if this decision gives one
    evidence: float = 0.0  # for the likeliest target


def has_signal(eeg: Samples) -> bool:
    """Says whether most electrodes have all their samples, and are not flat."""
    with np.errstate(invalid="ignore"):
        swings = np.ptp(eeg, axis=1)
    return bool(2 * (np.isfinite(swings) & (swings > 0)).sum() >= len(eeg))


class Commander:
    """Turns EEG into a decision four times a second, however the samples are chunked.

    `hertz` has each target's frequency, and `window` is the longest window in seconds. The default
    method takes a response that outlasts `longest_gaze` seconds for interference.
    """

    def __init__(
        self,
        channels: Sequence[str],
        rate: float,
        hertz: Sequence[float],
        method: Method = Method.DEFAULT,
        window: float = 4.0,
        longest_gaze: float = GAZE_SECONDS,
    ) -> None:
        requirements.require_separable(hertz, window)
        requirements.require_sampled(hertz, rate)
        if method is Method.FBCCA:
            raise InputError(
                _("fbcca cannot tell rest from a command. Use default, msc, mc or sft.")
            )
        self._picks: Ints = requirements.posterior(channels)
        self._rule: _Sequential | _Voting
        if method is Method.DEFAULT:
            self._rule = _Sequential(hertz, rate, len(self._picks), window, longest_gaze)
        else:
            self._picks = self._picks[
                requirements.published_four([channels[row] for row in self._picks])
            ]
            self._rule = _Voting(method, hertz, rate, window)
        self._rate, self._keep = rate, round((window + PIECE_SECONDS) * rate)
        self._unbroken: Samples = np.empty((len(self._picks), 0), np.float32)
        self._samples = self._steps = 0
        self._fresh = 0  # samples since the last decision

    def push(self, chunk: Samples) -> list[Decision]:
        """Gives the decisions that fall due in `chunk`: (channels, samples), in microvolts."""
        decisions, eeg = [], chunk[self._picks]
        while eeg.shape[1]:
            due = round((self._steps + 1) * STEP_SECONDS * self._rate) - self._samples
            part, eeg = eeg[:, :due], eeg[:, due:]
            self._unbroken = np.hstack([self._unbroken, part])[:, -self._keep :]
            self._samples += part.shape[1]
            self._fresh += part.shape[1]
            if self._fresh > STEP_SECONDS * self._rate / 2:
                self._rule.learn()  # between two decisions, so that no frame has both to do
            if part.shape[1] == due:
                self._steps += 1
                decisions.append(self._decide())
        return decisions

    def skip(self, samples: int) -> None:
        """Skips samples that must not be decoded, as in a pause, and drops the evidence."""
        self._samples += samples
        while round((self._steps + 1) * STEP_SECONDS * self._rate) <= self._samples:
            self._steps += 1
        self._break()

    def _break(self) -> None:
        self._unbroken, self._fresh = self._unbroken[:, :0], 0
        self._rule.forget()

    def _decide(self) -> Decision:
        time, fresh, self._fresh = self._samples / self._rate, self._fresh, 0
        if not has_signal(self._unbroken[:, -max(fresh, round(0.2 * self._rate)) :]):
            self._break()
            return Decision(time, Signal.CONTACT)
        return self._rule.decide(time, self._unbroken, self._steps)


class _Sequential:
    """The default rule: a command as soon as a window since the last one holds evidence enough.

    It is a sequential test (Wald 1945), which the field calls dynamic stopping.
    """

    def __init__(
        self, hertz: Sequence[float], rate: float, channels: int, window: float, gaze: float
    ) -> None:
        # Pieces are learned a window late, and n of them span n + 1 seconds.
        pieces = max(round(gaze + _GRACE_SECONDS - window) - 1, _FEWEST_HELD)
        self._model = Likelihood(hertz, rate, channels, longest_gaze=pieces)
        self._rate, self._longest = rate, window
        self._shortest = min(max(_SHORTEST_SECONDS, 1 / np.diff(sorted(hertz)).min()), window)
        self._spent = 0.0  # the last command used the evidence up to here
        self._piece: Samples | None = None  # waiting to be learned
        self._last_sure = np.full(len(hertz), -np.inf)

    def learn(self) -> None:
        if self._piece is not None:
            self._model.learn(detrend(self._piece))
            self._piece = None

    def forget(self) -> None:
        """Drops the windows, which cannot span a pause. The background outlives it."""

    def decide(self, time: float, eeg: Samples, step: int) -> Decision:
        piece, lag = round(PIECE_SECONDS * self._rate), round(self._longest * self._rate)
        if step % _STEPS_A_PIECE == 0 and eeg.shape[1] >= piece + lag:
            # Only what is older than any window: no sample may vouch for itself.
            self._piece = eeg[:, -piece - lag : -lag]
        seconds = min(time - self._spent, eeg.shape[1] / self._rate, self._longest)
        seconds = STEP_SECONDS * math.floor(seconds / STEP_SECONDS + 0.05)
        if seconds < self._shortest - STEP_SECONDS or self._model.learned < _LEAST_PIECES:
            return Decision(time, Signal.GOOD)
        clean = detrend(eeg[:, -lag:])
        latest = self._score(clean, self._shortest)
        if latest.loudness > _LOUD:
            self._spent = time - self._shortest + STEP_SECONDS
            return Decision(time, Signal.MOVEMENT)
        if seconds < self._shortest - 0.01:
            return Decision(time, Signal.GOOD)
        longer = {one for one in (2 * self._shortest, seconds) if self._shortest < one <= seconds}
        weighed = [latest, *(self._score(clean, one) for one in sorted(longer))]
        strongest = max(weighed, key=lambda evidence: evidence.total.max())
        scores = strongest.total
        second, best = np.argsort(scores)[-2:]
        # The last second must agree, or the eyes may already have moved on.
        still = latest.total.argmax() == best and latest.total[best] > 0
        steering = (time - self._last_sure < _LATELY_SECONDS).sum() >= 2
        needed = max(_WHILE_STEERING if steering else _SURE, scores[second] + _AHEAD)
        if still and scores[best] >= needed and strongest.fundamental[best] > _FUNDAMENTAL:
            if scores[best] >= _SURE:
                self._last_sure[best] = time
            self._spent = time
            return Decision(time, Signal.GOOD, int(best), float(scores[best]))
        return Decision(time, Signal.GOOD, None, float(scores[best]))

    def _score(self, eeg: Floats, seconds: float) -> Evidence:
        return self._model.weigh(eeg[:, -round(seconds * self._rate) :])


class _Voting:
    """The rule of Tannus (2014): a detector on each full window, then the vote."""

    def __init__(self, method: Method, hertz: Sequence[float], rate: float, window: float) -> None:
        self._detector, self._vote = Detector(method, hertz, rate), Vote(len(hertz))
        self._length = round(window * rate)

    def learn(self) -> None:
        """Does nothing, since it keeps no background."""

    def forget(self) -> None:
        self._vote.reset()

    def decide(self, time: float, eeg: Samples, step: int) -> Decision:
        if eeg.shape[1] < self._length:
            return Decision(time, Signal.GOOD)
        scores = self._detector.score(detrend(eeg[:, -self._length :]))
        won = self._vote.add(time, scores > DETECTED)
        target = int(np.where(won, scores, -1).argmax()) if won.any() else None
        return Decision(time, Signal.GOOD, target, float(scores.max()))
