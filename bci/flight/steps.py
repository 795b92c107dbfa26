"""The steps of a session, played against the samples so that they line up with the EEG itself."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np

from bci.arrays import Samples
from bci.feedback import Phase
from bci.task import WAIT

# Steps of no length. They are saved with the therapist's changes, so a replay keeps their order.
RUN_START, TRANSFER_START, RUN_END = "run_start", "transfer_start", "run_end"
STARTS = (RUN_START, TRANSFER_START)
MARK, NOTE, ADD_RUN, END_RUN = "mark", "note", "add_run", "end_run"  # the therapist's changes
HOLD, HAND_BACK = "hold", "hand_back"  # of a threshold, whose key follows
REPEAT_BASELINE = "repeat_baseline"  # one that was accepted is to be replaced
RESTART_BASELINE = "restart_baseline"  # between runs, an attempt at one was given up
RESUME = "resume"  # in a replay's plan alone: a repeated baseline ends here
REBASELINE = "rebaseline"  # the event of a baseline between runs, which is no measure of rest
DISCARD = "discard"  # an event of no length: the calibration or baseline before it was not used
LEARNED = "learned"  # from here on, the decoder has what it learned from the last probe
_HOLD = re.compile(rf"({HOLD}|{HAND_BACK})_([a-z0-9.-]{{1,20}})")
_THRESHOLD = re.compile(r"threshold_([a-z0-9.-]{1,20})=(-?\d{1,4}(?:\.\d{1,9})?)")


@dataclass(frozen=True)
class Step:
    """A stretch of samples under one instruction; or, with no samples, a change."""

    name: str  # a cue, a phase, or WAIT for the time between a recording's events
    samples: int = 0
    cycle: int = 0  # from 1, in calibration
    after_break: bool = False  # the clock stops before it, until the player goes on
    ends_probe: bool = False  # it is the second cue of a probe


@dataclass(frozen=True)
class Block:
    """A stretch of unbroken EEG under one instruction."""

    name: str  # a cue, "baseline", or "practice", in which the player attends
    cycle: int  # 0 outside calibration
    start: int  # sample
    eeg: Samples


def threshold_change(name: str) -> tuple[str, float] | None:
    """Gives the gauge and its new threshold, if a change of this name moved one."""
    return (match[1], float(match[2])) if (match := _THRESHOLD.fullmatch(name)) else None


def hold_change(name: str) -> tuple[str, bool] | None:
    """Gives the gauge and whether it is now held, if this change held it or handed it back."""
    return (match[2], match[1] == HOLD) if (match := _HOLD.fullmatch(name)) else None


def run_steps(samples: int, transfer: bool = False) -> list[Step]:
    """Gives the steps of one run. A transfer run gives no feedback until its end."""
    return [change(STARTS[transfer]), Step(Phase.FLIGHT, samples), change(RUN_END)]


def change(name: str) -> Step:
    """Gives the step of no length with this name. A run waits for the player."""
    return Step(name, after_break=name in STARTS)


def with_changes(steps: Iterable[Step], changes: Iterable[tuple[int, str]], at: int) -> list[Step]:
    """Puts each change in at its sample, among steps that begin at sample `at`."""
    waiting, found = deque(sorted(changes, key=lambda one: one[0])), []
    for step in steps:
        end = at + step.samples
        while waiting and waiting[0][0] < end:
            sample, name = waiting.popleft()
            if sample > at:
                found.append(replace(step, samples=sample - at, ends_probe=False))
                step, at = replace(step, samples=end - sample, after_break=False), sample
            found.append(change(name))
        found.append(step)
        at = end
    return found + [change(name) for sample, name in waiting if sample <= at]


class Timeline:
    """The steps of one phase that are still to come, and the EEG of those that have been."""

    def __init__(self, steps: Iterable[Step] = ()) -> None:
        self._steps = deque(steps)
        self._chunks: list[Samples] = []
        self._start = self._played = 0
        self.blocks: list[Block] = []  # the EEG to learn from; a flight's is not kept

    def __iter__(self) -> Iterator[Step]:
        return iter(self._steps)

    @property
    def step(self) -> Step | None:
        """What is left of the current step."""
        return self._steps[0] if self._steps else None

    @property
    def progress(self) -> float:
        return self._played / max(self._played + self.left(), 1)

    def left(self, until: str = "") -> int:
        """Counts the samples still to play, up to the next step of that name."""
        steps = takewhile(lambda step: step.name != until, self._steps)
        return sum(step.samples for step in steps if step.name != WAIT)

    def add(self, steps: Iterable[Step]) -> None:
        self._steps += steps

    def take(self, until: str) -> list[Step]:
        """Takes out the steps before the next one of that name, and gives them."""
        taken = list(takewhile(lambda step: step.name != until, self._steps))
        self._steps = deque(list(self._steps)[len(taken) :])
        return taken

    def hold(self, held: bool) -> None:
        """Says whether the current step waits for the player."""
        self._steps[0] = replace(self._steps[0], after_break=held)

    def advance(self, chunk: Samples, start: int) -> bool:
        """Plays samples of this step, from sample `start` on. Returns whether they ended it."""
        step, count = self._steps[0], len(chunk.T)
        if step.name not in (WAIT, Phase.FLIGHT):
            self._start = self._start if self._chunks else start
            self._chunks.append(chunk)
        self._played += count * (step.name != WAIT)
        self._steps[0] = replace(step, samples=step.samples - count)
        if count == step.samples:
            self.skip()
        return count == step.samples

    def skip(self) -> Step:
        """Leaves out the rest of the current step, and returns it."""
        self.cut()
        return self._steps.popleft()

    def cut(self) -> None:
        """Ends the block here, so that no window spans a pause."""
        if self._chunks:
            step, eeg = self._steps[0], np.hstack(self._chunks)
            self.blocks.append(Block(step.name, step.cycle, self._start, eeg))
            self._chunks = []
