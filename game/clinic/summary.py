"""One session in figures. What is slow to work out is cached in the session's folder."""

import csv
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from bci.attention.modes import Mode
from bci.bands.training import BandTraining
from bci.errors import InputError
from bci.limits import MOST_SESSION_BYTES, read_limited
from game.clinic.band_results import blinded_runs, training_of
from game.clinic.decisions import is_blinded, read_decisions, visible_mode, yoked_from
from game.clinic.flight_measures import FlightMeasures, measure_flight
from game.clinic.saves import Saves
from game.clinic.session_edits import SessionNotes
from game.clinic.session_files import SUMMARY_FILE as SUMMARY_FILE
from game.clinic.session_files import sound_file
from game.clinic.sessions import (
    COMPLETE,
    DECISIONS_FILE,
    EEG_FILE,
    EVENTS_FILE,
    SPEEDS_FILE,
    SavedSession,
    read_events,
    read_samples,
)
from game.clinic.study_endings import CONTROL_MODES
from game.clinic.theta_beta import ThetaBeta, measure_theta_beta
from game.clinic.whole_file import write_whole

FLIGHT = "flight"
# What a damaged file raises, or one over its limit.
UNREADABLE = (OSError, ValueError, KeyError, TypeError, csv.Error, InputError)
_VERSION = 2  # raise it whenever a measure's definition changes


@dataclass(frozen=True)
class Summary:
    """Holds nothing that the session's blinding hides."""

    id: str
    number: int
    day: date
    game: str
    marks: tuple[str, ...]  # any of simulated, replayed, excluded, interrupted, failed_calibration
    blinded: bool
    mode: Mode | None
    channels: tuple[str, ...]
    results: dict[str, Any]
    answers: dict[str, Any]
    flight: FlightMeasures
    theta_beta: ThetaBeta | None  # None until the EEG has been analysed
    yoked_from: str | None = None  # `flights` or `generated`
    training: BandTraining | None = None  # None if it flew on a decoder
    control: bool = False  # it flew `sham` or `yoked` outside any study
    notes: SessionNotes = SessionNotes()  # noqa: RUF009 - it is frozen
    version: str = ""  # of the release that saved it

    @property
    def excluded(self) -> str:
        """Why it is left out of trends, or "" if it counts."""
        return self.marks[0] if self.marks else ""

    @property
    def stars(self) -> int | None:
        """None while blinded: some modes earn more of them."""
        return None if self.blinded else int(self.results.get("stars", 0))


class _Cache(BaseModel):
    """Two parts, each with what it was made from: unblinding must not cost a pass over the EEG."""

    version: int
    eeg_sizes: list[int] = []
    theta_beta: ThetaBeta | None = None
    decision_sizes: list[int] = []
    blinded: bool = False
    flight: FlightMeasures = FlightMeasures()


def summarise(saves: Saves, session: SavedSession, eeg: bool = True) -> Summary:
    """With `eeg` false it is quick: EEG that has not been analysed yet is left unread."""
    blinded = is_blinded(saves, session)
    cache = _refreshed(saves, session, blinded, eeg) if session.game == FLIGHT else None
    theta_beta, results = cache.theta_beta if cache else ThetaBeta(), session.results
    if blinded:
        results = {key: results[key] for key in results.keys() - {"stars", "score", "mean_speed"}}
        results |= {"runs": blinded_runs(results["runs"])} if "runs" in results else {}
        hidden: dict[str, Any] = {"practice": [], "flight": [], "minutes": []}
        theta_beta = theta_beta and theta_beta.model_copy(update=hidden)
    mode = visible_mode(saves, session)
    return Summary(
        session.id,
        session.number,
        session.started.date(),
        session.game,
        _marks(session),
        blinded,
        mode,
        tuple(session.channels),
        results,
        session.answers,
        cache.flight if cache else FlightMeasures(),
        theta_beta,
        yoked_from(saves, session),
        training_of(session),
        mode in CONTROL_MODES and not session.study_id,
        SessionNotes(**session.notes),
        session.version,
    )


def _marks(session: SavedSession) -> tuple[str, ...]:
    calibration = session.results.get("calibration")
    marks = {
        "simulated": session.simulated,
        "replayed": session.source == "replay",
        "excluded": session.excluded,
        "interrupted": session.status != COMPLETE,
        "failed_calibration": calibration and not calibration["usable"],
    }
    return tuple(mark for mark, applies in marks.items() if applies)


def _sizes(folder: Path, *names: str) -> list[int]:
    """The files are append-only, so a size says what is in one."""
    return [path.stat().st_size if (path := folder / name).exists() else 0 for name in names]


def _read(path: Path) -> _Cache:
    with suppress(*UNREADABLE):
        cache = _Cache.model_validate_json(read_limited(path, MOST_SESSION_BYTES))
        if cache.version == _VERSION:
            return cache
    return _Cache(version=_VERSION)


def _refreshed(saves: Saves, session: SavedSession, blinded: bool, eeg: bool) -> _Cache:
    folder = saves.session_folder(session.id)
    saved = _read(folder / SUMMARY_FILE)
    cache = saved.model_copy()
    sizes = _sizes(folder, DECISIONS_FILE, SPEEDS_FILE)
    if (cache.decision_sizes, cache.blinded) != (sizes, blinded):
        cache.decision_sizes, cache.blinded, cache.flight = [], blinded, FlightMeasures()
        with suppress(*UNREADABLE):  # one damaged session must not close the others
            cache.flight = measure_flight(read_decisions(saves, session))
            cache.decision_sizes = sizes
    sizes = _sizes(folder, EEG_FILE, EVENTS_FILE)
    if cache.eeg_sizes != sizes:
        cache.eeg_sizes, cache.theta_beta = [], None if sizes[0] and not eeg else ThetaBeta()
        if eeg and sizes[0]:
            with suppress(*UNREADABLE):
                sound_file(saves, session.id, EEG_FILE)
                events, read = read_events(saves, session), partial(read_samples, saves, session)
                cache.theta_beta = measure_theta_beta(events, session.rate, read)
                cache.eeg_sizes = sizes
    if cache != saved:
        with suppress(OSError):  # a full or read-only disk costs only time
            write_whole(folder / SUMMARY_FILE, cache.model_dump_json())
    return cache
