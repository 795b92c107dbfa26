"""Plays a phase's steps against the samples, so that blocks line up with the EEG itself."""

from collections import deque
from collections.abc import Iterable

import numpy as np

from bci.arrays import Samples
from bci.attention.examples import Block
from bci.attention.protocol import Step
from bci.feedback import Phase
from bci.task import WAIT


class Timeline:
    def __init__(self, steps: Iterable[Step] = ()) -> None:
        self._steps = deque(steps)
        self._played = 0  # of the current step
        self._chunks: list[Samples] = []
        self._start = 0
        self.total = self.left = sum(step.samples for step in self._steps)
        self.blocks: list[Block] = []  # the EEG to learn from; a flight's is not kept

    @property
    def step(self) -> Step | None:
        return self._steps[0] if self._steps else None

    @property
    def room(self) -> int:
        """Samples until the next step."""
        return self._steps[0].samples - self._played

    def advance(self, chunk: Samples, start: int) -> None:
        """Play at most `room` samples, the first of which is sample `start` of the session."""
        if self._steps[0].name not in (WAIT, Phase.FLIGHT):
            self._start = self._start if self._chunks else start
            self._chunks.append(chunk)
        self._played += chunk.shape[1]
        self.left -= chunk.shape[1]
        if not self.room:
            self.cut()
            self._steps.popleft()
            self._played = 0

    def add(self, step: Step) -> None:
        self._steps.append(step)
        self.total += step.samples
        self.left += step.samples

    def skip(self) -> None:
        """Leave out the rest of the current step."""
        self.total -= self.room
        self.left -= self.room
        self.cut()
        self._steps.popleft()
        self._played = 0

    def cut(self) -> None:
        """End the block here, so that no window spans a pause."""
        if self._chunks:
            step, eeg = self._steps[0], np.hstack(self._chunks)
            self.blocks.append(Block(step.name, step.cycle, self._start, eeg))
            self._chunks = []
