"""Joining two records that are one child's."""

from dataclasses import replace

from bci.errors import InputError
from bci.language import _
from game.clinic.children.links import SAME_CHILD
from game.clinic.children.players import Player, get_player, update_player
from game.clinic.history.edits import History, shown_ids
from game.clinic.history.fields import NAMESAKE, values_of
from game.clinic.history.store import history_of, new_edit, save_edits
from game.clinic.recordings.sessions import renumber
from game.clinic.storage.audit import log, tidy_reason
from game.clinic.storage.rows import read_row
from game.clinic.storage.saves import Saves
from game.clinic.trial.enrolments import enrolments_of


def join_players(saves: Saves, kept: Player, other: Player, reason: str) -> Player:
    """Gives `kept` the other's sessions, scores, studies and notes. Its settings stay."""
    reason = tidy_reason(reason)
    with saves.transaction():
        kept, other = get_player(saves, kept.id), get_player(saves, other.id)
        _require_joinable(saves, kept, other)
        theirs = history_of(saves, "players", other.id)
        for table in ("sessions", "assessments", "questionnaires", "goals", "enrolments"):
            saves.query(f"UPDATE {table} SET player_id = ? WHERE player_id = ?", kept.id, other.id)
        saves.query("DELETE FROM players WHERE id = ?", other.id)
        renumber(saves, kept.id)
        log(saves, SAME_CHILD, other.id, player_id=kept.id, reason=reason)
        lost_code = other.code if kept.code not in ("", other.code) else ""
        notes = dict.fromkeys(filter(None, (kept.notes, other.notes, lost_code)))
        joined = replace(
            kept,
            birth_date=kept.birth_date or other.birth_date,
            notes="\n".join(notes),
            code=kept.code or other.code,
        )
        joined = update_player(saves, joined)
        _take_history(saves, kept.id, theirs)
        return joined


def _take_history(saves: Saves, kept_id: str, theirs: History) -> None:
    """Replaces the values that both records showed, so that a station with both follows suit."""
    values = values_of("players", read_row(saves, "players", kept_id))
    ours = history_of(saves, "players", kept_id)
    for field in theirs.keys() - {NAMESAKE}:
        own = ours.get(field, set())
        known, replaced = theirs[field] | own, [*shown_ids(theirs[field]), *shown_ids(own)]
        edit = new_edit(saves, values.get(field), known, replaced)
        save_edits(saves, "players", kept_id, field, {*known, edit})


def _require_joinable(saves: Saves, kept: Player, other: Player) -> None:
    places = [*enrolments_of(saves, kept.id), *enrolments_of(saves, other.id)]
    if kept.id == other.id:
        message = _("That is the same record twice. Choose another.")
    elif kept.birth_date and other.birth_date not in (None, kept.birth_date):
        message = _("Their birth dates differ. If they are one child, correct a date first.")
    elif len({one.study_id for one in places}) < len(places):
        message = _(
            "Both records were randomised in one study, and each must keep its arm. Withdraw one "
            "and archive it instead."
        )
    elif any(one.twin for one in places):
        message = _("One record holds a child's second randomisation, and must stay apart.")
    elif sum(not one.ended for one in places) > 1:
        message = _("Each record is in a study. Withdraw one first.")
    else:
        return
    raise InputError(message)
