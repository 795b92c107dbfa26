"""A saved session's decisions."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bci.arrays import Bools, Floats
from bci.feedback import Signal
from game.clinic.recordings.files import DECISIONS_FILE, EEG_TYPE, SPEEDS_FILE, read_file
from game.clinic.recordings.sessions import SavedSession, read_rows
from game.clinic.storage.saves import Saves

DONORS_FILE = "donors.txt"  # of a blinded session: what yoking played, or would have


@dataclass(frozen=True)
class Decisions:
    """One entry for each decision."""

    time: Floats
    phase: NDArray[np.str_]
    signal: NDArray[np.str_]
    score: Floats
    curve: Floats  # the speed that the player's EEG earned
    speed: Floats  # the speed that the rocket was fed

    @property
    def withheld(self) -> Bools:
        return np.asarray(self.signal != Signal.GOOD)

    def without(self, rows: Bools) -> "Decisions":
        """Gives all but these."""
        return Decisions(**{name: column[~rows] for name, column in vars(self).items()})


def secret_decisions(saves: Saves, session: SavedSession) -> Decisions:
    """Reads them whole, for yoking. Anything that is seen takes `blinding.read_decisions`."""
    data = read_file(saves, session.id, SPEEDS_FILE)
    speeds = np.frombuffer(data, EEG_TYPE, len(data) // EEG_TYPE.itemsize)
    rows = read_rows(saves, session, DECISIONS_FILE)[: len(speeds)]
    time, score, curve = (np.array([r[k] for r in rows], float) for k in ("time", "score", "curve"))
    phase, signal = (np.array([r[k] for r in rows], str) for k in ("phase", "signal"))
    return Decisions(time, phase, signal, score, curve, speeds[: len(rows)].astype(float))
