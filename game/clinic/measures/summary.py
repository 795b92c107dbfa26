"""One session in figures. What is slow to work out is cached in the session's folder."""

import csv
from contextlib import suppress
from functools import partial
from pathlib import Path

from pydantic import BaseModel

from bci.errors import InputError
from bci.limits import MOST_SESSION_BYTES, read_limited
from game.clinic.measures.figures import Summary
from game.clinic.measures.flight import FlightMeasures, measure_flight
from game.clinic.measures.theta_beta import ThetaBeta, measure_theta_beta
from game.clinic.recordings import files
from game.clinic.recordings.edits import SessionNotes
from game.clinic.recordings.rejections import Stretch, kept_events, rejected_stretches
from game.clinic.recordings.sessions import COMPLETE, SavedSession, read_events, read_samples
from game.clinic.review.flight import rejected_decisions
from game.clinic.storage.saves import Saves
from game.clinic.storage.whole_file import write_whole
from game.clinic.trial.blinding import Shown, read_decisions, shown, shown_ratios
from game.clinic.trial.endings import CONTROL_MODES

FLIGHT = "flight"
# What a damaged file raises, or one over its limit.
UNREADABLE = (OSError, ValueError, KeyError, TypeError, csv.Error, InputError)
_VERSION = 2  # raise it whenever a measure's definition changes


class _Cache(BaseModel):
    """A saved summary in two parts, so that unblinding does not cost a pass over the EEG."""

    version: int
    rejected: list[Stretch] = []
    eeg_sizes: list[int] = []
    theta_beta: ThetaBeta | None = None
    decision_sizes: list[int] = []
    blinded: bool = False
    flight: FlightMeasures = FlightMeasures()


def summarise(saves: Saves, session: SavedSession, eeg: bool = True) -> Summary:
    """Sums a session up. With `eeg` false it is quick, and leaves unanalysed EEG unread."""
    session = shown(saves, session)
    cache = _refreshed(saves, session, eeg) if session.game == FLIGHT else None
    return Summary(
        session.id,
        session.number,
        session.started.date(),
        session.game,
        _marks(session),
        session.blinded,
        session.mode,
        tuple(session.channels),
        session.results,
        session.answers,
        cache.flight if cache else FlightMeasures(),
        shown_ratios(session, cache.theta_beta) if cache else ThetaBeta(),
        session.yoked_from,
        session.setup,
        session.mode in CONTROL_MODES and not session.study_id,
        SessionNotes(**session.notes),
        session.version,
    )


def _marks(session: SavedSession) -> tuple[str, ...]:
    calibration = session.results.get("calibration")
    marks = {
        "simulated": session.simulated,
        "replayed": session.source == "replay",
        "excluded": session.excluded,
        "not_eeg": session.setup.get("any_signal"),
        "interrupted": not session.counts and session.status != COMPLETE,
        "too_short": not session.counts and session.status == COMPLETE,
        "void": session.results.get("void"),
        "failed_calibration": calibration and not calibration["usable"],
    }
    return tuple(mark for mark, applies in marks.items() if applies)


def _sizes(folder: Path, *names: str) -> list[int]:
    """Gives the files' sizes. They are append-only, so a size says what is in one."""
    return [path.stat().st_size if (path := folder / name).exists() else 0 for name in names]


def _read(path: Path) -> _Cache:
    with suppress(*UNREADABLE):
        cache = _Cache.model_validate_json(read_limited(path, MOST_SESSION_BYTES))
        if cache.version == _VERSION:
            return cache
    return _Cache(version=_VERSION)


def _refreshed(saves: Saves, session: Shown, eeg: bool) -> _Cache:
    folder, blinded = saves.session_folder(session.id), session.blinded
    saved = _read(folder / files.SUMMARY_FILE)
    cache = saved.model_copy()
    if cache.rejected != (rejected := rejected_stretches(session)):
        cache = _Cache(version=_VERSION, rejected=rejected)
    sizes = _sizes(folder, files.DECISIONS_FILE, files.SPEEDS_FILE)
    if (cache.decision_sizes, cache.blinded) != (sizes, blinded):
        cache.decision_sizes, cache.blinded, cache.flight = [], blinded, FlightMeasures()
        with suppress(*UNREADABLE):  # one damaged session must not close the others
            decisions = read_decisions(saves, session)
            cache.flight = measure_flight(decisions.without(rejected_decisions(session, decisions)))
            cache.decision_sizes = sizes
    sizes = _sizes(folder, files.EEG_FILE, files.EVENTS_FILE)
    if cache.eeg_sizes != sizes:
        cache.eeg_sizes, cache.theta_beta = [], None if sizes[0] and not eeg else ThetaBeta()
        if eeg and sizes[0]:
            with suppress(*UNREADABLE):
                files.sound_file(saves, session.id, files.EEG_FILE)
                events, read = read_events(saves, session), partial(read_samples, saves, session)
                cache.theta_beta = measure_theta_beta(
                    kept_events(events, session), session.rate, read
                )
                cache.eeg_sizes = sizes
    if cache != saved:
        with suppress(OSError):  # a full or read-only disk costs only time
            write_whole(folder / files.SUMMARY_FILE, cache.model_dump_json())
    return cache
