"""BIDS-EEG, with the samples in BrainVision files."""

import json
import re
import shutil
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from bci.errors import InputError
from bci.formats.bids import EARLIER_MODEL, MISSING
from bci.formats.brainvision import brainvision_files
from bci.formats.recording import Event
from bci.language import _
from bci.limits import MOST_SIDECAR_BYTES, read_limited
from game.clinic.export import glossary
from game.clinic.export import tables as t
from game.clinic.export.questionnaires import questionnaire_tables
from game.clinic.interfaces.games import game_of
from game.clinic.recordings.changes import read_changes
from game.clinic.recordings.files import EEG_FILE, Damage, read_file
from game.clinic.recordings.rejections import BAD_EVENT, rejected_stretches
from game.clinic.recordings.sessions import SavedSession, eeg_samples, read_events, read_recording
from game.clinic.storage.audit import log
from game.clinic.storage.cancelling import Cancelled
from game.clinic.storage.copying import Progress, counted, writing_to
from game.clinic.storage.saves import Saves
from game.clinic.storage.whole_file import make_folder, write_whole
from game.clinic.trial.studies import Study
from game.version import VERSION

_SOFTWARE = "Neurorocket"
_DESCRIPTION = "dataset_description.json"
_DECISIONS = "_decisions.tsv"


def export_bids(
    saves: Saves,
    folder: Path,
    study: Study | None = None,
    progress: Progress | None = None,
    damage: Damage | None = None,
) -> int:
    """Returns how many sessions were written. One whose EEG is lost or damaged is left out.

    So is what any other damaged file held. It is named in its session's row, and added to `damage`.
    A session that had no headset is written as behaviour alone.
    """
    damage, everyone = damage or Damage(), t.participants(saves, study)
    for session in (s for who in everyone for s in who.sessions):
        damage.look_over(saves, session.id, eeg=not eeg_samples(saves, session))
    people = _keeping(everyone, lambda session: _has_data(saves, session, damage))
    sessions = [(who, session) for who in people for session in who.sessions]
    if not sessions:
        raise InputError(_("There is no recorded session to export. Play one first."))
    with writing_to(folder, saves):
        _check_folder(folder, {folder / who.label / f"ses-{s.id}" for who, s in sessions})
        new = [place for pair in sessions for place in _places(folder, *pair) if not place.exists()]
        earlier = [
            session for who, session in sessions if _places(folder, who, session)[0].exists()
        ]
        _write_about(folder, study, [session for who, session in sessions])
        try:
            for who, session in counted(sessions, progress):
                with damage.skipping():
                    write = _write_session if session.channels else _write_behaviour
                    write(saves, folder, who.label, session, damage)
        except Cancelled:
            _take_back(folder, study, new, earlier)
            raise
        people = _keeping(people, lambda session: EEG_FILE not in damage.names(session.id))
        if len(written := [s for who in people for s in who.sessions]) < len(sessions):
            _write_about(folder, study, written)
        rows = [t.participant_row(who) for who in people]
        _write_table(folder / "participants.tsv", t.PARTICIPANT_COLUMNS, rows)
        scores = [row for who in people for row in t.assessment_rows(saves, who)]
        # Not under phenotype/, which has one row for each participant.
        _write_table(folder / "sourcedata" / "assessments.tsv", t.ASSESSMENT_COLUMNS, scores)
        for name, (columns, rows) in questionnaire_tables(saves, people).items():
            _write_table(folder / "sourcedata" / f"{name}.tsv", columns, rows)
        for who in people:
            rows = [t.session_row(saves, who, session, damage) for session in who.sessions]
            rows = [{k: v for k, v in row.items() if k != "participant_id"} for row in rows]
            _write_table(folder / who.label / f"{who.label}_sessions.tsv", ("session_id",), rows)
    log(saves, "export", f"BIDS, sessions: {len(written)}", study_id=study.id if study else None)
    return len(written)


def _places(folder: Path, who: t.Participant, session: SavedSession) -> list[Path]:
    """Gives a session's folder in the export, and that of its source data."""
    return [root / who.label / f"ses-{session.id}" for root in (folder, folder / "sourcedata")]


def _take_back(
    folder: Path, study: Study | None, new: list[Path], earlier: Sequence[SavedSession]
) -> None:
    """Removes what a cancelled export has added, since its tables would not list it."""
    for place in new:
        shutil.rmtree(place, ignore_errors=True)
    if earlier:
        _write_about(folder, study, earlier)
    else:
        for name in (_DESCRIPTION, "README", ".bidsignore"):
            (folder / name).unlink()
    for parent in (*{place.parent for place in new}, folder / "sourcedata", folder):
        with suppress(OSError):  # it holds something else
            parent.rmdir()


def _has_data(saves: Saves, session: SavedSession, damage: Damage) -> bool:
    if session.channels:
        return eeg_samples(saves, session) > 0
    with damage.skipping():
        return bool(game_of(session.game).trial_events(saves, session))
    return False


def _keeping(
    people: list[t.Participant], wanted: Callable[[SavedSession], bool]
) -> list[t.Participant]:
    """Gives those who have any wanted session, with those sessions alone."""
    kept = (replace(who, sessions=list(filter(wanted, who.sessions))) for who in people)
    return [who for who in kept if who.sessions]


def _check_folder(folder: Path, sessions: set[Path]) -> None:
    """Refuses any folder but a new one or an export of these sessions: it deletes nothing."""
    if not folder.exists() or all(path.name.startswith(".") for path in folder.iterdir()):
        return
    about = folder / _DESCRIPTION
    if not (about.is_file() and _SOFTWARE.encode() in read_limited(about, MOST_SIDECAR_BYTES)):
        message = _("{path} holds other files. Choose a new or empty folder.")
        raise InputError(message.format(path=folder))
    if set(folder.glob("sub-*/ses-*")) - sessions:
        message = _("{path} holds sessions that are not in this export. Choose a new folder.")
        raise InputError(message.format(path=folder))


def _write_about(folder: Path, study: Study | None, sessions: Sequence[SavedSession]) -> None:
    simulated = sum(session.simulated for session in sessions)
    name = study.name if study else _SOFTWARE
    about = {
        "Name": f"{name} (simulated)" if simulated == len(sessions) else name,
        "BIDSVersion": "1.10.0",
        "DatasetType": "raw",
        "GeneratedBy": [{"Name": _SOFTWARE, "Version": VERSION}],
    }
    if (folder / _DESCRIPTION).exists():  # authors and a licence may have been added since
        try:
            about = json.loads(read_limited(folder / _DESCRIPTION, MOST_SIDECAR_BYTES)) | about
        except (ValueError, TypeError) as error:
            message = _("{path} is not valid JSON. Repair it, or choose a new folder.")
            raise InputError(message.format(path=folder / _DESCRIPTION)) from error
    _write_json(folder / _DESCRIPTION, about)
    readme = glossary.README.format(total=len(sessions), simulated=simulated)
    _write(folder / "README", readme.encode())
    _write(folder / ".bidsignore", f"*{EARLIER_MODEL}\n*{_DECISIONS}\n".encode())


def _write_session(
    saves: Saves, root: Path, subject: str, session: SavedSession, damage: Damage
) -> None:
    game, found = game_of(session.game), list[Event]()
    with damage.skipping():
        found += [change.event for change in read_changes(saves, session)]
    with damage.skipping():
        found += t.exported_events(read_events(saves, session))
    found += [Event(a, round(b - a, 3), BAD_EVENT) for a, b in rejected_stretches(session)]
    rows: list[t.Row] = [
        {"onset": e.onset, "duration": e.duration, "trial_type": e.name} for e in found
    ]
    with damage.skipping():
        rows += game.trial_events(saves, session)
    rows.sort(key=lambda row: row["onset"])
    events = tuple(Event(row["onset"], row["duration"], row["trial_type"]) for row in rows)
    recording = read_recording(saves, session, events)
    task, rate = _task(session), recording.rate
    folder = root / subject / f"ses-{session.id}" / "eeg"
    stem = f"{subject}_ses-{session.id}_task-{task}"
    for name, data in brainvision_files(f"{stem}_eeg", recording).items():
        _write(folder / name, data)
    returning = bool((session.results.get("calibration") or {}).get("returning"))
    about = {
        "TaskName": task,
        "SamplingFrequency": rate,
        "EEGChannelCount": len(recording.channels),
        "RecordingDuration": (recording.eeg.shape[1] - 1) / rate,
        "RecordingType": "continuous",
        # A stream does not say.
        **dict.fromkeys(["EEGReference", "PowerLineFrequency", "SoftwareFilters"], MISSING),
        "Simulated": session.simulated,
        "Returning": returning,
    }
    _write_json(folder / f"{stem}_eeg.json", about)
    channels = [(" ".join(name.split()), "EEG", "µV") for name in recording.channels]
    _write_tsv(folder / f"{stem}_channels.tsv", ("name", "type", "units"), channels)
    if rows:
        rows = [row | {"sample": round(row["onset"] * rate)} for row in rows]
        _write_events(folder / f"{stem}_events.tsv", session, rows)
    with damage.skipping():
        if decisions := game.decision_rows(saves, session):
            columns = game.decision_columns(saves, session)
            _write_tsv(folder / f"{stem}{_DECISIONS}", columns, decisions)
    _write_sources(saves, root, subject, session, damage)
    with damage.skipping():
        if returning and (model := _earlier_model(saves, session)):
            _write(folder / f"{stem}{EARLIER_MODEL}", model)


def _write_behaviour(
    saves: Saves, root: Path, subject: str, session: SavedSession, damage: Damage
) -> None:
    """Writes a session that had no headset: its events, timed from its start."""
    name = f"{subject}_ses-{session.id}_task-{_task(session)}_events.tsv"
    rows = game_of(session.game).trial_events(saves, session)
    _write_events(root / subject / f"ses-{session.id}" / "beh" / name, session, rows)
    _write_sources(saves, root, subject, session, damage)


def _task(session: SavedSession) -> str:
    return re.sub("[^A-Za-z0-9]", "", session.game)


def _write_events(path: Path, session: SavedSession, rows: list[t.Row]) -> None:
    game, first = game_of(session.game), ("onset", "duration", "trial_type", "sample")
    columns = t.columns_of(rows, first if session.channels else first[:-1])
    _write_tsv(path, columns, ([row.get(key) for key in columns] for row in rows))
    names = dict.fromkeys(t.cell(row["trial_type"], MISSING) for row in rows)
    about = glossary.describe_events(names, game.events, game.event_columns)
    about = {column: about[column] for column in columns if column in about}
    more = {} if session.channels else {"TaskName": _task(session), "Simulated": session.simulated}
    _write_json(path.with_suffix(".json"), about | more)


def _write_sources(
    saves: Saves, root: Path, subject: str, session: SavedSession, damage: Damage
) -> None:
    stem = f"{subject}_ses-{session.id}_task-{_task(session)}"
    with damage.skipping():
        for end, data in game_of(session.game).source_files(saves, session).items():
            _write(root / "sourcedata" / subject / f"ses-{session.id}" / f"{stem}{end}", data)


def _earlier_model(saves: Saves, session: SavedSession) -> bytes:
    if not (earlier := session.results.get("earlier")):
        return b""
    path = saves.session_folder(earlier["session"]) / earlier["model"]
    # These names may have come from another station.
    inside = path.resolve().parent.parent == (saves.folder / "sessions").resolve()
    if not (inside and path.suffix == ".npz"):
        return b""
    return read_file(saves, path.parent.name, path.name)


def _write_table(path: Path, first: tuple[str, ...], rows: list[t.Row]) -> None:
    columns = t.columns_of(rows, first)
    _write_tsv(path, columns, ([row.get(key) for key in columns] for row in rows))
    _write_json(path.with_suffix(".json"), glossary.describe(columns))


def _write_tsv(path: Path, header: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    def quoted(text: str) -> str:
        return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text

    lines = ("\t".join(quoted(t.cell(v, MISSING)) for v in row) for row in [header, *rows])
    _write(path, "".join(f"{line}\n" for line in lines).encode())


def _write_json(path: Path, document: dict[str, Any]) -> None:
    _write(path, (json.dumps(document, indent=2, ensure_ascii=False) + "\n").encode())


def _write(path: Path, data: bytes) -> None:
    make_folder(path.parent)
    write_whole(path, data, durable=True)
