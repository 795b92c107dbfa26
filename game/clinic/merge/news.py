"""Tells the therapist what a merge has left for them to decide."""

from bci.language import _
from game.clinic.conflicts import list_conflicts
from game.clinic.enrolments import enrolments_in
from game.clinic.saves import Saves
from game.clinic.studies import list_studies
from game.clinic.study_scores import left_out, scores_in_study

_MOST_NAMED = 5


class Outlook:
    """The conflicts and the studies' data at one moment."""

    def __init__(self, saves: Saves) -> None:
        self._conflicts = {conflict.id: conflict for conflict in list_conflicts(saves)}
        self._studies = list_studies(saves)
        self._left_out = {s.id: {one.id for one in left_out(saves, s.id)} for s in self._studies}
        self._frozen = {s.id: _data(saves, s.id) for s in self._studies if s.closed}

    def news_since(self, before: "Outlook") -> list[str]:
        """Gives a note for each thing that was not so before."""
        notes = []
        for study in self._studies:
            frozen = before._frozen.get(study.id)
            if frozen is not None and (late := self._frozen[study.id] - frozen):
                message = _(
                    "Sessions and scores that joined the closed study {name}, as they were entered "
                    "before that station knew of the closing, or admitted: {count}."
                )
                notes.append(message.format(name=study.name, count=len(late)))
            if (out := self._left_out[study.id]) - before._left_out.get(study.id, set()):
                message = _(
                    "Scores left out of {name}, as they were entered after its end: {count}."
                )
                if study.blinded:
                    message += " " + _("You can admit them while the study is blinded.")
                notes.append(message.format(name=study.name, count=len(out)))
        if new := [one for key, one in self._conflicts.items() if key not in before._conflicts]:
            notes += [conflict.note for conflict in new[:_MOST_NAMED]]
            message = _(
                "Conflicts to settle: {count}. They are under Data in the console, or run: "
                "neurorocket conflicts"
            )
            notes.append(message.format(count=len(self._conflicts)))
        return notes


def _data(saves: Saves, study_id: str) -> set[str]:
    """Gives the ids of a study's sessions and scores."""
    ids = {row[0] for row in saves.query("SELECT id FROM sessions WHERE study_id = ?", study_id)}
    members = enrolments_in(saves, study_id)
    return ids | {score.id for one in members for score in scores_in_study(saves, one)}
