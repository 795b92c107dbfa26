"""What stations entered differently without knowing of each other, until a therapist settles it.

Nothing marks a conflict. It is read from the saves, so every station lists the same ones.
"""

from bci.errors import InputError
from bci.language import _
from game.clinic.conflicts.conflict import Conflict
from game.clinic.conflicts.fields import field_conflicts
from game.clinic.conflicts.trial import randomised_twice, score_conflicts
from game.clinic.storage.audit import log, tidy_reason
from game.clinic.storage.saves import Saves


def list_conflicts(saves: Saves) -> list[Conflict]:
    """Lists them by whom they are about, with those that bear on a child's safety first."""
    found = [*randomised_twice(saves), *score_conflicts(saves), *field_conflicts(saves)]
    return sorted(found, key=lambda one: (not one.urgent, one.about, one.what, one.id))


def conflict_reminder(saves: Saves) -> str:
    """Gives a reminder if there is a conflict to settle, and otherwise ""."""
    count = len(list_conflicts(saves))
    return _("Conflicts to settle: {count}. They are under Data.").format(count=count) * bool(count)


def settle(saves: Saves, conflict_id: str, number: int, reason: str) -> None:
    """Keeps one of a conflict's choices, counted from 1. Other stations follow when they merge."""
    reason = tidy_reason(reason)
    with saves.transaction():
        conflict = next((one for one in list_conflicts(saves) if one.id == conflict_id), None)
        if conflict is None:
            message = _("There is no conflict {id} any more. List the conflicts again.")
            raise InputError(message.format(id=conflict_id))
        if not 1 <= number <= len(conflict.choices):
            message = _("Choose a value from 1 to {most}.")
            raise InputError(message.format(most=len(conflict.choices)))
        if conflict.frozen and number > 1:
            message = _(
                "This is frozen study data, and the child's arm is shown. Keep the value in use, "
                "and write any correction in the notes."
            )
            raise InputError(message)
        conflict.choices[number - 1].keep(reason)
        about = {"player_id": conflict.player_id, "study_id": conflict.study_id}
        log(saves, "settle conflict", conflict.detail, reason=reason, **about)
