"""A saved session's decisions and mode, as far as its study's blinding lets anyone see them."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from bci.arrays import Bools, Floats
from bci.attention.modes import Mode
from bci.feedback import Phase, Signal
from game.clinic.allocation import Place
from game.clinic.saves import Saves
from game.clinic.session_files import read_file
from game.clinic.sessions import DECISIONS_FILE, EEG_TYPE, SPEEDS_FILE, SavedSession, read_rows
from game.clinic.studies import get_study, secret_arm, secret_mode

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


def is_blinded(saves: Saves, session: SavedSession) -> bool:
    return session.study_id is not None and get_study(saves, session.study_id).blinded


def visible_mode(saves: Saves, session: SavedSession) -> Mode | None:
    """None while blinded, and for a game that has no modes."""
    return None if is_blinded(saves, session) else secret_session_mode(saves, session)


def secret_session_mode(saves: Saves, session: SavedSession) -> Mode | None:
    """The mode that was flown. For yoking, and for nothing that anyone sees."""
    if session.study_id is None or (session.setup.get("mode") and not session.worn):
        return Mode(session.setup["mode"]) if session.setup.get("mode") else None
    study = get_study(saves, session.study_id)
    if session.flown_as:
        return secret_arm(study, Place(**session.flown_as)).mode
    return secret_mode(saves, study, session.player_id)


def yoked_from(saves: Saves, session: SavedSession) -> str | None:
    """Whether a yoked session replayed `flights` or was `generated`.

    None in any other mode, while blinded, and if it was not recorded.
    """
    if visible_mode(saves, session) is not Mode.YOKED:
        return None
    origin = session.results.get("yoked_from")
    with suppress(OSError), (saves.session_folder(session.id) / DONORS_FILE).open("rb") as file:
        origin = file.read(16).decode(errors="replace")
    return origin if origin in ("flights", "generated") else None


def read_decisions(saves: Saves, session: SavedSession) -> Decisions:
    """While blinded, score, curve and speed are NaN after calibration.

    The speed's floor and plateaus show the mode, and so does the score beside what was on screen.
    """
    d = secret_decisions(saves, session)
    if not is_blinded(saves, session):
        return d
    mask = np.where(d.phase == Phase.CALIBRATION, 1.0, np.nan)
    return replace(d, score=d.score * mask, curve=d.curve * mask, speed=d.speed * mask)


def secret_decisions(saves: Saves, session: SavedSession) -> Decisions:
    """For yoking, and for nothing that anyone sees."""
    data = read_file(saves, session.id, SPEEDS_FILE)
    speeds = np.frombuffer(data, EEG_TYPE, len(data) // EEG_TYPE.itemsize)
    rows = read_rows(saves, session, DECISIONS_FILE)[: len(speeds)]
    time, score, curve = (np.array([r[k] for r in rows], float) for k in ("time", "score", "curve"))
    phase, signal = (np.array([r[k] for r in rows], str) for k in ("phase", "signal"))
    return Decisions(time, phase, signal, score, curve, speeds[: len(rows)].astype(float))
