"""The one place that decides what a blinded study hides of a saved session.

Screens, reports, exports and commands are given `Shown` sessions, from which the hidden facts are
already gone; the linter refuses them any other. A result is hidden unless its game calls it safe.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from bci.feedback import Cue, Phase
from bci.flight.modes import Mode
from bci.flight.steps import DISCARD
from bci.formats.recording import Event
from bci.task import GAP, PAUSE, WAIT
from game.clinic.interfaces.games import game_of
from game.clinic.measures.theta_beta import ThetaBeta
from game.clinic.recordings.decisions import DONORS_FILE, Decisions, secret_decisions
from game.clinic.recordings.sessions import SavedSession, get_session, list_sessions
from game.clinic.review.results import with_rejections
from game.clinic.storage.saves import Saves
from game.clinic.trial.allocation import Place
from game.clinic.trial.studies import get_study, secret_arm, secret_mode

_BEFORE_FEEDBACK = (*Cue, Phase.BASELINE, WAIT, PAUSE, GAP, DISCARD)


@dataclass(frozen=True)
class Shown(SavedSession):
    """A saved session, as far as anyone may see it now."""

    blinded: bool = False  # so a screen can say why something is missing
    mode: Mode | None = None  # None while blinded, and for a game that has no modes
    yoked_from: str | None = None  # `flights` or `generated`, if it is known to have been yoked


def shown(saves: Saves, session: SavedSession) -> Shown:
    """Takes out of a session all that its study hides, and all that a therapist rejected."""
    if isinstance(session, Shown):
        return session
    session = with_rejections(saves, session)
    if is_blinded(saves, session):
        results = game_of(session.game).shown_while_blinded(session.setup, session.results)
        return Shown(**vars(replace(session, results=results)), blinded=True)
    mode = secret_session_mode(saves, session)
    origin = _donors(saves, session) if mode is Mode.YOKED else None
    return Shown(**vars(session), mode=mode, yoked_from=origin)


def shown_sessions(saves: Saves, player_id: str | None = None) -> list[Shown]:
    """Lists one child's sessions, or everyone's, oldest first."""
    return [shown(saves, session) for session in list_sessions(saves, player_id)]


def shown_session(saves: Saves, session_id: str) -> Shown:
    """Finds one by its id. Raises InputError if there is none."""
    return shown(saves, get_session(saves, session_id))


def read_decisions(saves: Saves, session: SavedSession, leaving: bool = False) -> Decisions:
    """Reads a session's decisions. While blinded, score, curve and speed are NaN after calibration.

    The speed's floor and plateaus show the mode, and so does the score beside what was on screen.
    Those that are `leaving` the station in an export have none from the calibration either.
    """
    d = secret_decisions(saves, session)
    if not is_blinded(saves, session):
        return d
    mask = np.where((d.phase == Phase.CALIBRATION) & (not leaving), 1.0, np.nan)
    return replace(d, score=d.score * mask, curve=d.curve * mask, speed=d.speed * mask)


def shown_ratios(session: Shown, ratios: ThetaBeta | None) -> ThetaBeta | None:
    """Takes out theta/beta under feedback while blinded, as it could be set against the rocket."""
    if ratios and session.blinded:
        return ratios.model_copy(update={"practice": [], "flight": [], "minutes": []})
    return ratios


def shown_eeg_seconds(session: Shown, events: Sequence[Event]) -> float:
    """Says up to what time a session's EEG may be drawn: while blinded, until feedback begins.

    A rhythm can be seen in the EEG, and set against a mark or a memory of what the rocket did.
    """
    if not session.blinded:
        return math.inf
    end = events[-1].onset + events[-1].duration if events else 0.0
    return next((event.onset for event in events if event.name not in _BEFORE_FEEDBACK), end)


def is_blinded(saves: Saves, session: SavedSession) -> bool:
    return session.study_id is not None and get_study(saves, session.study_id).blinded


def visible_mode(saves: Saves, session: SavedSession) -> Mode | None:
    """Gives `Shown.mode`."""
    return shown(saves, session).mode


def yoked_from(saves: Saves, session: SavedSession) -> str | None:
    """Gives `Shown.yoked_from`."""
    return shown(saves, session).yoked_from


def secret_session_mode(saves: Saves, session: SavedSession) -> Mode | None:
    """Gives the mode that was flown: for yoking, and for nothing that anyone sees."""
    if session.study_id is None or (session.setup.get("mode") and not session.worn):
        return Mode(session.setup["mode"]) if session.setup.get("mode") else None
    study = get_study(saves, session.study_id)
    if session.flown_as:
        return secret_arm(study, Place(**session.flown_as)).mode
    return secret_mode(saves, study, session.player_id)


def _donors(saves: Saves, session: SavedSession) -> str | None:
    origin = session.results.get("yoked_from")
    with suppress(OSError), (saves.session_folder(session.id) / DONORS_FILE).open("rb") as file:
        origin = file.read(16).decode(errors="replace")
    return origin if origin in ("flights", "generated") else None
