"""The 3 SD rule for artefacts, as Pedrosa (2014, section 2.4.1) and Tannus (2014) use it."""

import numpy as np

from bci.arrays import Bools, Floats

_LIMIT_SD, _MOST_IN_A_ROW, _MOST_IN_ALL = 3.0, 0.05, 0.10


def rejected(epochs: Floats, deviation: Floats) -> Bools:
    """Which of (epochs, channels, samples) are artefacts, given each channel's clean SD in µV.

    One is if, on any channel, over 5% of its samples in a row or 10% in all lie beyond 3 SD.
    """
    beyond = np.abs(epochs) > _LIMIT_SD * deviation[:, None]
    total = beyond.cumsum(axis=-1)
    run = total - np.maximum.accumulate(np.where(beyond, 0, total), axis=-1)
    length = epochs.shape[-1]
    bad = (run.max(axis=-1) > _MOST_IN_A_ROW * length) | (total[..., -1] > _MOST_IN_ALL * length)
    return np.asarray(bad.any(axis=-1))
