"""Labelled EEG: the blocks as recorded, and the windows wholly inside them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from bci.arrays import Bools, Ints, Samples
from bci.feedback import Cue
from bci.flight.steps import Block
from bci.signal.windows import windows_in

_ENOUGH_WINDOWS = 100
_WIDEST_STRIDE = 4


@dataclass(frozen=True)
class Examples:
    """Windows of EEG, each with its cue, its cycle and the sample at which it ends."""

    windows: list[Samples]  # views, so overlap costs no memory
    attention: Bools
    cycles: Ints
    ends: Ints

    @classmethod
    def cut(cls, blocks: Iterable[Block], rate: float) -> "Examples":
        rows = [(b, *found) for b in blocks for found in windows_in(b.eeg, b.start, rate)]
        return cls(
            [window for _, _, window in rows],
            np.array([block.name != Cue.REST for block, _, _ in rows], bool),
            np.array([block.cycle for block, _, _ in rows], np.intp),
            np.array([end for _, end, _ in rows], np.intp),
        )

    def __len__(self) -> int:
        return len(self.windows)

    def __getitem__(self, which: Bools | Ints) -> "Examples":
        rows = np.arange(len(self))[which]
        windows = [self.windows[row] for row in rows]
        return Examples(windows, self.attention[rows], self.cycles[rows], self.ends[rows])

    def __add__(self, other: "Examples") -> "Examples":
        return Examples(
            self.windows + other.windows,
            np.concatenate([self.attention, other.attention]),
            np.concatenate([self.cycles, other.cycles]),
            np.concatenate([self.ends, other.ends]),
        )


def thinned(examples: Examples) -> Examples:
    """Keeps one window in every few, since neighbours overlap by 95% and add nothing."""
    stride = min(max(len(examples) // _ENOUGH_WINDOWS, 1), _WIDEST_STRIDE)
    return examples[np.arange(0, len(examples), stride)]
