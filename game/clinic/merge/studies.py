"""Merges studies, and keeps each station's randomisation queue its own."""

from bci.language import _
from game.clinic.history.fields import Row
from game.clinic.merge.records import Records, earliest
from game.clinic.storage.audit import new_id
from game.clinic.storage.rows import put, rows
from game.clinic.storage.saves import Saves

_Turn = tuple[str, str, int]


def _turns(saves: Saves) -> list[_Turn]:
    return [tuple(row) for row in saves.query("SELECT study_id, stratum, position FROM enrolments")]


class Studies:
    """Use inside one transaction: `merge` before the children, and `keep_queues_apart` after."""

    def __init__(self, saves: Saves, other: Saves, restoring: bool, notes: list[str]) -> None:
        self._saves, self._restoring, self._notes = saves, restoring, notes
        self._records = Records(saves, other, "studies")
        self._new_turns = {*_turns(other)} - {*_turns(saves)}

    def merge(self, take_over: bool) -> None:
        """With `take_over`, this station goes on dealing from the other's queues."""
        ours, theirs = self._records.ours, self._records.theirs
        histories = {key: self._records.both_histories(key) for key in ours | theirs}
        for key, study in self._records.named_apart(theirs | ours, histories).items():
            here, there = ours.get(key), theirs.get(key, study)
            study |= {end: earliest(study[end], there[end]) for end in ("unblinded", "closed")}
            if not (here or take_over):
                study |= {"stratum": new_id(), "enrolled": 0}
            self._tell(here, there, study)
            put(self._saves, "studies", here, study)
            self._records.save_history(key, histories[key])

    def _tell(self, here: Row | None, there: Row, study: Row) -> None:
        if (name := (here or there)["name"]) != study["name"]:
            message = _("Two studies are called {name}, so one is now {new}.")
            self._notes.append(message.format(name=name, new=study["name"]))
        for key, message in {
            "unblinded": _("The study {name} is now unblinded here too."),
            "closed": _("The study {name} is now closed here too."),
        }.items():
            if here and study[key] and not here[key]:
                self._notes.append(message.format(name=study["name"]))

    def keep_queues_apart(self) -> None:
        """A copied folder shares its queue with the original, and would deal the same places."""
        turns = _turns(self._saves)
        for study in rows(self._saves, "studies").values():
            queue, other = (study["id"], study["stratum"]), self._records.theirs.get(study["id"])
            shared = other is not None and other["stratum"] == study["stratum"]
            dealt = [turn[2] + 1 for turn in self._new_turns if turn[:2] == queue]
            taken = [turn for turn in turns if turn[:2] == queue]
            if shared and not self._restoring and (dealt or len(set(taken)) < len(taken)):
                changes = {"stratum": new_id(), "enrolled": 0}
                message = _(
                    "Both stations enrolled into {name} from one queue, so its arms may be less "
                    "even. From now on this station has a queue of its own."
                )
                self._notes.append(message.format(name=study["name"]))
            else:
                dealt += [other["enrolled"]] if other and shared else []
                changes = {"enrolled": max([study["enrolled"], *dealt])}
            put(self._saves, "studies", study, study | changes)
