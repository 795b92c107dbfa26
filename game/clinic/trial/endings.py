"""The ways out of a study's arm and its blind, and the therapist's guess before them."""

import json
from dataclasses import replace

from bci.errors import InputError
from bci.flight.modes import Mode
from bci.language import _
from game.clinic.children.players import Player, get_player, update_player
from game.clinic.history.store import editing
from game.clinic.recordings.sessions import SavedSession, list_sessions
from game.clinic.storage.audit import log, now, tidy_reason
from game.clinic.storage.saves import Saves
from game.clinic.trial import studies
from game.clinic.trial.enrolments import Enrolment, enrolments_in, enrolments_of
from game.clinic.trial.studies import Arm, Study

CONTROL_MODES = (Mode.YOKED, Mode.SHAM)  # the rocket does not fly as the child earns
UNSURE = "unsure"
_ONE = "WHERE player_id = ? AND study_id = ?"


def require_enrolment(saves: Saves, study: Study, player: Player) -> Enrolment:
    for enrolment in enrolments_of(saves, player.id):
        if enrolment.study_id == study.id:
            return enrolment
    message = _("{player} was never enrolled in {study}. See: neurorocket study show")
    raise InputError(message.format(player=player.name, study=study.name))


def withdraw(saves: Saves, study: Study, player: Player, reason: str) -> None:
    """Frees one child, and freezes their data in the study. The arm stays hidden."""
    reason = tidy_reason(reason)
    with saves.transaction():
        if require_enrolment(saves, study, player).ended:
            message = _("{player} has left {study} already. There is nothing more to do.")
            raise InputError(message.format(player=player.name, study=study.name))
        saves.query(f"UPDATE enrolments SET withdrawn = ? {_ONE}", now(), player.id, study.id)
        log(saves, "withdraw", player_id=player.id, study_id=study.id, reason=reason)
        free(saves, player.id)


def close_study(saves: Saves, study: Study) -> Study:
    """Frees every child, and freezes the data. A blinded study stays so until it is unblinded."""
    with saves.transaction():
        if studies.get_study(saves, study.id).closed:
            message = _("{study} is closed already. There is nothing more to do.")
            raise InputError(message.format(study=study.name))
        flying = [one for one in enrolments_in(saves, study.id) if not one.ended]
        saves.query("UPDATE studies SET closed = ? WHERE id = ?", now(), study.id)
        log(saves, "close study", study_id=study.id)
        for enrolment in flying:
            free(saves, enrolment.player_id)
    return studies.get_study(saves, study.id)


def free(saves: Saves, player_id: str) -> None:
    """Frees a child from a study. A control mode from before the study does not come back."""
    player = get_player(saves, player_id)
    if player.settings.mode in CONTROL_MODES:
        settings = player.settings.model_copy(update={"mode": Mode.STANDARD})
        update_player(saves, replace(player, settings=settings))


def unblind_child(saves: Saves, study: Study, player: Player, passphrase: str, reason: str) -> Arm:
    """Shows one arm in an emergency. Without the passphrase, a backup would give away them all."""
    reason, enrolment = tidy_reason(reason), require_enrolment(saves, study, player)
    studies.require_passphrase(saves, study, passphrase)
    with saves.transaction():
        sql = f"UPDATE enrolments SET unblinded = coalesce(unblinded, ?) {_ONE}"
        saves.query(sql, now(), player.id, study.id)
        log(saves, "unblind child", player_id=player.id, study_id=study.id, reason=reason)
    return studies.secret_arm(study, enrolment.place)


def _flights(saves: Saves, study: Study, player: Player) -> list[SavedSession]:
    sessions = list_sessions(saves, player.id)
    own = [s for s in sessions if s.study_id == study.id and not s.flown_as]
    return [session for session in own if session.worn] or own


def therapists_guess(saves: Saves, study: Study, player: Player) -> str:
    """Gives the therapist's latest guess: an arm's name, `UNSURE`, or "" if none was made."""
    guesses = (s.answers.get("guess_therapist") for s in reversed(_flights(saves, study, player)))
    return str(next(filter(None, guesses), ""))


def guess_arm(saves: Saves, study: Study, player: Player, guess: str) -> None:
    """Saves the therapist's guess with the child's latest flight in the study."""
    with saves.transaction():
        study = studies.get_study(saves, study.id)
        if studies.visible_arm(study, require_enrolment(saves, study, player)):
            raise InputError(_("This child's arm is shown, so there is nothing to guess."))
        if not (flights := _flights(saves, study, player)):
            raise InputError(_("Guess after the child's first flight in the study."))
        last = flights[-1]
        answers = last.answers | {"guess_therapist": guess}
        with editing(saves, "sessions", last.id):
            sql = "UPDATE sessions SET answers = ?, edited = ? WHERE id = ?"
            saves.query(sql, json.dumps(answers), now(), last.id)
        log(saves, "guess arm", player_id=player.id, study_id=study.id)
