"""What may leave the clinic, as rows: no name, date, note or path, and nothing that is blinded."""

import math
import re
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from bci.feedback import Cue, Phase
from bci.flight.steps import REBASELINE
from bci.formats.recording import Event
from game.clinic.children.players import Player, list_players
from game.clinic.export.flight import flattened
from game.clinic.home.following import at_home, reports_during
from game.clinic.interfaces.games import game_of
from game.clinic.recordings.edits import SessionNotes
from game.clinic.recordings.files import Damage
from game.clinic.recordings.rejections import rejected_seconds
from game.clinic.recordings.sessions import SavedSession, eeg_seconds
from game.clinic.scores.assessments import list_assessments, with_general_scores
from game.clinic.scores.goals import list_goals
from game.clinic.scores.questionnaires import list_questionnaires
from game.clinic.storage.saves import Saves
from game.clinic.trial.blinding import Shown, shown_sessions
from game.clinic.trial.enrolments import Enrolment, enrolments_of
from game.clinic.trial.scores import all_scores, scores_by_timepoint, scores_in_study
from game.clinic.trial.studies import Arm, Study, get_study, secret_arm

Row = dict[str, Any]
PARTICIPANT_COLUMNS = (
    "participant_id",
    "age",
    "study",
    "blinded",
    "arm",
    "code",
    "stratum",
    "withdrawn",
)
SESSION_COLUMNS = (
    *("participant_id", "session_id", "number", "day", "game", "status", "simulated", "source"),
    *("study", "blinded", "arm", "mode", "decoder", "seed", "rate", "channels", "eeg_seconds"),
)
ASSESSMENT_COLUMNS = ("participant_id", "day", "scale", "score", "timepoint", "rater")
_NEGATIVE = re.compile(r"-([0-9]+(\.[0-9]+)?|inf)")
_CHOICE = re.compile(r"[a-z0-9_-]{1,30}")


@dataclass(frozen=True)
class Participant:
    player: Player
    study: Study | None
    arm: Arm | None
    sessions: list[Shown]
    first_day: date | None  # every date is given as days since this one
    enrolments: tuple[Enrolment, ...] = ()  # in what is exported, oldest first
    one_study: bool = False  # the export is of that study alone
    unwell: int = 0  # the parent's reports from home

    @property
    def label(self) -> str:
        return f"sub-{self.player.id}"

    def day(self, day: date) -> int | None:
        return (day - self.first_day).days if self.first_day else None


def participants(saves: Saves, study: Study | None) -> list[Participant]:
    """Lists the participants by id, since the roster's order would tell of the names."""
    found, homes = [], at_home(saves)
    for player in sorted(list_players(saves, demo=True), key=lambda player: player.id):
        places = [e for e in enrolments_of(saves, player.id) if not study or e.study_id == study.id]
        if study and not places:
            continue
        own, arm = _study_and_arm(saves, places[-1]) if places else (None, None)
        sessions = shown_sessions(saves, player.id)
        days = [s.started.date() for s in sessions]
        days = days or [a.day for a in list_assessments(saves, player.id)]
        days = days or [one.day for one in list_questionnaires(saves, player.id)]
        days = days or [r.day for goal in list_goals(saves, player.id) for r in goal.ratings]
        sessions = [s for s in sessions if not study or s.study_id == study.id]
        first = min(days, default=None)
        who = Participant(player, own, arm, sessions, first, tuple(places), bool(study))
        if player.id in homes:
            reports = homes[player.id].reports
            who = replace(who, unwell=reports_during(saves, places[-1]) if study else len(reports))
        found.append(who)
    return found


def _study_and_arm(saves: Saves, enrolment: Enrolment) -> tuple[Study, Arm | None]:
    """Reads the study afresh, and the arm if it is unblinded. One child's unblinding is not."""
    study = get_study(saves, enrolment.study_id)
    return study, None if study.blinded else secret_arm(study, enrolment.place)


def _study_cells(study: Study | None, arm: Arm | None) -> Row:
    blinded = bool(study and study.blinded)
    return {"study": study and study.name, "blinded": blinded, "arm": arm and arm.name}


def _session_study_cells(saves: Saves, session: SavedSession) -> Row:
    if session.study_id and session.flown_as:  # so it belongs to no arm's data
        return _study_cells(get_study(saves, session.study_id), None)
    for enrolment in enrolments_of(saves, session.player_id):
        if enrolment.study_id == session.study_id:
            return _study_cells(*_study_and_arm(saves, enrolment))
    return _study_cells(None, None)


def participant_row(who: Participant) -> Row:
    born, day, age = who.player.birth_date, who.first_day, None
    if born and day:
        age = day.year - born.year - ((day.month, day.day) < (born.month, born.day))
        age = min(max(age, 0), 89)  # BIDS caps it, since a great age identifies a person
    row = {"participant_id": who.label, "age": age, **_study_cells(who.study, who.arm)}
    last = who.enrolments[-1] if who.enrolments else None
    row |= {"code": who.player.code, "stratum": last and last.subgroup}
    row |= {"unwell_at_home": who.unwell} if who.unwell else {}
    return row | {"withdrawn": last and bool(last.withdrawn)}


def assessment_rows(saves: Saves, who: Participant) -> list[Row]:
    """Gives a child's scores; in a study's export, those frozen, at the report's timepoints."""
    scores, taken = all_scores(saves, who.player.id), {}
    if who.one_study:
        scores = scores_in_study(saves, who.enrolments[-1])
        [measures] = scores_by_timepoint(saves, who.enrolments[-1:]).values()
        taken = {(a.id, a.scale): name for by in measures.values() for name, a in by.items()}
    return [
        {"participant_id": who.label, "day": who.day(a.day), "scale": a.scale, "score": a.score}
        | {"timepoint": taken.get((a.id, a.scale), a.timepoint), "rater": a.rater}
        | ({"questionnaire_id": a.questionnaire} if a.questionnaire else {})
        for a in with_general_scores(scores)
    ]


def session_row(
    saves: Saves, who: Participant, session: Shown, damage: Damage | None = None
) -> Row:
    """Gives the same columns for every game, then the game's own results, answers and settings."""
    row = {
        "participant_id": who.label,
        "session_id": f"ses-{session.id}",
        "number": session.number or None,
        "day": who.day(session.started.date()),
        "game": session.game,
        "status": session.status,
        "simulated": session.simulated,
        "source": session.source,
        **_session_study_cells(saves, session),
        "mode": session.mode,
        "decoder": session.setup.get("decoder"),
        "version": session.version,
        "seed": session.seed,
        "rate": session.rate or None,
        "channels": len(session.channels),
        "eeg_seconds": eeg_seconds(saves, session),
        "damaged": " ".join(damage.names(session.id)) if damage else "",
    }
    extra = dict(flattened({k: v for k, v in session.results.items() if k != "baseline"}))
    extra |= _record_cells(session) | game_of(session.game).session_cells(saves, session)
    arms = [a.name for a in get_study(saves, session.study_id).arms] if session.study_id else []
    extra |= {k: v for k, v in flattened(session.answers, "answer_") if _is_choice(v, who, arms)}
    extra |= {key: v for key, v in flattened(session.setup) if not isinstance(v, str) or _is_key(v)}
    return row | {key: value for key, value in extra.items() if key not in row}


def _record_cells(session: SavedSession) -> Row:
    """Gives the cells for the therapist's notes, without their text."""
    notes = SessionNotes(**session.notes)
    row: Row = {"excluded": session.excluded, "moved": bool(session.flown_as)}
    row["home"] = session.home
    row["rejected_seconds"] = rejected_seconds(session)
    row |= notes.model_dump(include={"medication", "sleep_hours"})
    return row | {"adverse_event": bool(notes.adverse_event)}


def _is_key(text: str) -> bool:
    return bool(_CHOICE.fullmatch(text))


def _is_choice(answer: Any, who: Participant, arms: list[str]) -> bool:
    """Says whether an answer is a number or a set choice. Typed text may name anyone."""
    if not isinstance(answer, str) or answer in arms:
        return True
    return _is_key(answer) and answer not in who.player.name.casefold().split()


def exported_events(events: tuple[Event, ...]) -> tuple[Event, ...]:
    """Blocks that the game threw away are renamed, so that no replay or analysis uses them."""
    last = max((i for i, event in enumerate(events) if event.name == "discard"), default=0)
    cues = Cue.ATTENTION, Cue.REST, Phase.BASELINE
    return tuple(
        replace(event, name=f"discarded_{event.name}") if i < last and event.name in cues else event
        for i, event in enumerate(events)
        # A step of no length would be read as lasting until the next.
        if event.duration or event.name not in (*cues, REBASELINE, Phase.PRACTICE, Phase.FLIGHT)
    )


def cell(value: Any, missing: str) -> str:
    if value is None or value == "" or (isinstance(value, float) and not math.isfinite(value)):
        return missing
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        # A spreadsheet would run text that starts like a formula.
        text = " ".join(value.split())
        formula = text.startswith(("=", "+", "-", "@")) and not _NEGATIVE.fullmatch(text)
        return f"'{text}" if formula else text
    return str(value)


def columns_of(rows: list[Row], first: tuple[str, ...]) -> list[str]:
    return list(dict.fromkeys([*first, *(key for row in rows for key in row)]))
