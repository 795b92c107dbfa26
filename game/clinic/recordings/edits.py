"""Annotating a saved session, rejecting part of it, excluding it, or moving it. All is logged."""

import json
from dataclasses import asdict
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from bci.errors import InputError
from bci.language import _, decimal, using
from game.clinic.children.players import Player, get_player
from game.clinic.history.fields import LONGEST_ADVERSE_EVENT, OWNER
from game.clinic.history.store import editing, overrule
from game.clinic.recordings.rejections import KEY_PREFIX, Rejection
from game.clinic.recordings.sessions import KNOWN, SavedSession, eeg_samples, get_session, renumber
from game.clinic.scores.known_events import endings
from game.clinic.storage.audit import log, new_id, now, tidy_reason
from game.clinic.storage.saves import Saves
from game.clinic.trial.enrolments import enrolments_of

Medication = Literal["", "taken", "not_taken"]


class SessionNotes(BaseModel):
    """The typed parts may name anyone, so they are never exported."""

    model_config = ConfigDict(frozen=True, str_strip_whitespace=True, allow_inf_nan=False)

    text: str = Field(default="", max_length=4000, description="Any note.")
    medication: Medication = Field(default="", description="The child's medication, that day.")
    sleep_hours: float | None = Field(default=None, ge=0, le=24, description="The night before.")
    adverse_event: str = Field(
        default="", max_length=LONGEST_ADVERSE_EVENT, description="What happened, if any."
    )

    @property
    def lines(self) -> list[tuple[str, str]]:
        """What was filled in, under translated titles."""
        taken = {"": "", "taken": _("Taken"), "not_taken": _("Not taken")}[self.medication]
        sleep = "" if self.sleep_hours is None else f"{decimal(self.sleep_hours)} h"
        titles = _("Medication"), _("Sleep"), _("Adverse event"), _("Notes")
        lines = zip(titles, (taken, sleep, self.adverse_event, self.text), strict=True)
        return [(title, text) for title, text in lines if text]


def needs_reason(session: SavedSession, notes: SessionNotes) -> bool:
    """Says whether these notes change what was noted before, and do not only add to it."""
    return any(getattr(notes, key) != value for key, value in _noted(session).items())


def annotate(saves: Saves, session: SavedSession, notes: SessionNotes, reason: str = "") -> None:
    """Saves a therapist's notes on a session. The log names the parts, but not their text."""
    with saves.transaction():
        session = get_session(saves, session.id)
        old, new = _noted(session), notes.model_dump(exclude_defaults=True)
        if changed := [key for key in old | new if old.get(key) != new.get(key)]:
            reason = tidy_reason(reason) if reason.strip() or needs_reason(session, notes) else ""
            others = {key: value for key, value in session.notes.items() if key not in old}
            _change(saves, session, "notes", json.dumps(others | new))
            _log(saves, session, "annotate session", reason, ", ".join(changed))


def reject(saves: Saves, session: SavedSession, start: float, end: float, reason: str) -> None:
    """Leaves a stretch out of the session's measures. Its times are seconds from the first sample.

    The EEG and the figures as they were flown are kept, so `take_back` undoes it wholly.
    """
    reason, seconds = tidy_reason(reason), eeg_samples(saves, session) / session.rate
    start, end = round(max(start, 0.0), 3), round(min(end, seconds), 3)
    if not end > start:
        raise InputError(_("That stretch holds no EEG. Choose one inside the recording."))
    new = Rejection(key=KEY_PREFIX + new_id(), start=start, end=end, reason=reason)
    with saves.transaction():
        session = _unfrozen(saves, session)
        notes = session.notes | {new.key: new.model_dump(exclude={"key"})}
        _change(saves, session, "notes", json.dumps(notes))
        _log(saves, session, "reject stretch", reason, _logged(new))


def take_back(saves: Saves, session: SavedSession, rejection: Rejection, reason: str) -> None:
    """Lets a rejected stretch count again."""
    reason = tidy_reason(reason)
    with saves.transaction():
        session = _unfrozen(saves, session)
        if rejection.key in session.notes:
            notes = {key: value for key, value in session.notes.items() if key != rejection.key}
            _change(saves, session, "notes", json.dumps(notes))
            _log(saves, session, "take back rejection", reason, _logged(rejection))


def exclude(saves: Saves, session: SavedSession, reason: str, excluded: bool = True) -> None:
    """Leaves it out of trends and studies, or takes it back. Nothing is deleted."""
    reason = tidy_reason(reason)
    with saves.transaction():
        session = _unfrozen(saves, session)
        _change(saves, session, "excluded", excluded)
        _log(saves, session, "exclude session" if excluded else "include session", reason)


def move(saves: Saves, session: SavedSession, player: Player, reason: str) -> None:
    """Moves a session to the child who really flew it.

    A study's session keeps the arm that it was flown in, so it counts for neither child's arm.
    """
    reason = tidy_reason(reason)
    with saves.transaction():
        session, player = _unfrozen(saves, session), get_player(saves, player.id)
        if player.id == session.player_id:
            message = _("That session is {name}'s already. Choose another child.")
            raise InputError(message.format(name=player.name))
        if _predates_an_ending(saves, session, player.id):
            raise _frozen()
        flown_as = session.flown_as or _place(saves, session.player_id, session.study_id)
        home = flown_as == _place(saves, player.id, session.study_id)
        _change(saves, session, "flown_as", json.dumps({} if home else flown_as))
        _change(saves, session, "player_id", player.id)
        overrule(saves, "sessions", session.id, OWNER, player.id)
        _log(saves, session, "move session", reason, player.id)
        for owner in (session.player_id, player.id):
            renumber(saves, owner)


def _noted(session: SavedSession) -> dict[str, object]:
    """Gives the parts of `SessionNotes` that are filled in. Rejections share their column."""
    return {key: value for key, value in session.notes.items() if key in SessionNotes.model_fields}


def _logged(rejection: Rejection) -> str:
    with using("en"):  # as the whole log is
        return rejection.when


def _place(saves: Saves, player_id: str, study_id: str | None) -> dict[str, object]:
    places = (one.place for one in enrolments_of(saves, player_id) if one.study_id == study_id)
    return next(map(asdict, places), {})


def _predates_an_ending(saves: Saves, session: SavedSession, player_id: str) -> bool:
    """Says whether it is an assessment from before this child's part in a study ended."""
    known, own = {*session.setup.get(KNOWN, ())}, enrolments_of(saves, player_id)
    return session.assesses and any(one.ended and not known & endings(one) for one in own)


def _unfrozen(saves: Saves, session: SavedSession) -> SavedSession:
    session = get_session(saves, session.id)
    ended = {one.study_id for one in enrolments_of(saves, session.player_id) if one.ended}
    frozen = session.study_id in ended and not session.flown_as
    if frozen or _predates_an_ending(saves, session, session.player_id):
        raise _frozen()
    return session


def _frozen() -> InputError:
    message = _(
        "This child's part in the study has ended, so its sessions are frozen. Add a note to "
        "the session instead."
    )
    return InputError(message)


def _change(saves: Saves, session: SavedSession, column: str, value: object) -> None:
    sql = f"UPDATE sessions SET {column} = ?, edited = ? WHERE id = ?"
    with editing(saves, "sessions", session.id):
        saves.query(sql, value, now(), session.id)


def _log(saves: Saves, session: SavedSession, action: str, reason: str, more: str = "") -> None:
    detail = f"{session.id}: {more}" if more else session.id
    log(saves, action, detail, player_id=session.player_id, reason=reason)
