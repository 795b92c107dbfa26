"""Merges two databases, in the order that their parts depend on each other."""

import json

from bci.language import _
from game.clinic.children.erasure import erase, names_of
from game.clinic.children.links import SAME_CHILD
from game.clinic.children.players import list_players
from game.clinic.conflicts import list_conflicts
from game.clinic.history.fields import Row
from game.clinic.history.owners import Owners
from game.clinic.merge.children import Children, merge_scores
from game.clinic.merge.matches import Answers, find_matches
from game.clinic.merge.questionnaires import merge_questionnaires
from game.clinic.merge.records import Records, earliest
from game.clinic.merge.sessions import Sessions
from game.clinic.storage.audit import log, new_id
from game.clinic.storage.database import Erasure
from game.clinic.storage.rows import insert, put, rows
from game.clinic.storage.saves import Saves
from game.clinic.trial.endings import free
from game.clinic.trial.enrolments import enrolments_in
from game.clinic.trial.scores import left_out, scores_in_study
from game.clinic.trial.studies import list_studies

_Turn = tuple[str, str, int]
_MOST_NAMED = 5
_ENDED = (
    "SELECT player_id, study_id, coalesce(withdrawn, closed) NOTNULL, players.settings "
    "FROM enrolments JOIN studies ON studies.id = study_id JOIN players ON players.id = player_id"
)


def _turns(saves: Saves) -> list[_Turn]:
    return [tuple(row) for row in saves.query("SELECT study_id, stratum, position FROM enrolments")]


class Studies:
    """Merges studies in one transaction: `merge` before the children, `keep_queues_apart` after."""

    def __init__(self, saves: Saves, other: Saves, restoring: bool, notes: list[str]) -> None:
        self._saves, self._restoring, self._notes = saves, restoring, notes
        self._records = Records(saves, other, "studies")
        self._new_turns = {*_turns(other)} - {*_turns(saves)}

    def merge(self, take_over: bool) -> None:
        """Merges the studies. With `take_over`, this station deals on from the other's queues."""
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
        """Parts the queues of a copy and its original, which would deal the same places."""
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


class Tables:
    """Merges every table inside one transaction. Afterwards `sessions` copies the files."""

    def __init__(self, saves: Saves, other: Saves, restoring: bool) -> None:
        self._saves, self._other, self._restoring = saves, other, restoring
        self.sessions = Sessions(saves, other)
        self.added = 0
        self.erased = False  # whether a child who was here is now gone
        self.notes: list[str] = []

    def merge(self, answers: Answers) -> bool:
        """Returns whether anything but the audit log has changed."""
        saves, other = self._saves, self._other
        before, in_studies = Outlook(saves), saves.query(_ENDED) + other.query(_ENDED)
        linked = self._link(answers)
        self._merge_log()
        writes = self._writes()
        take_over = self._restoring and not (list_players(saves) or rows(saves, "studies"))
        for row in rows(other, "settings", "key").values() if take_over else ():
            insert(saves, "settings", row)
        studies = Studies(saves, other, self._restoring, self.notes)
        studies.merge(take_over)
        children = Children(saves, other, self.notes)
        children.merge(linked)
        self.added = children.added
        self.sessions.merge(Owners(saves, children.leaving))
        self.notes += merge_scores(saves, other, children.id_here)
        self.notes += merge_questionnaires(saves, other, children.id_here)
        for key, look in rows(other, "looks", "player_id").items():
            if key in children.id_here:
                insert(saves, "looks", look | {"player_id": children.id_here[key]})
        self._delete(children)
        self.sessions.number()
        studies.keep_queues_apart()
        self._free([(children.id_here.get(r[0]), r[1], r[2], r[3]) for r in in_studies])
        if changed := bool(linked) or self._writes() > writes:
            self.notes += Outlook(saves).news_since(before)
        return changed

    def _writes(self) -> int:
        return int(self._saves.query("SELECT total_changes()")[0][0])

    def _link(self, answers: Answers) -> set[str]:
        """Returns the ids that it linked. A match with no answer is linked only if certain."""
        linked: set[str] = set()
        for found in sorted(find_matches(self._saves, self._other), key=lambda m: not m.certain):
            pair, name = (found.ours.id, found.theirs.id), found.ours.name
            if linked & {*pair}:
                continue
            if answers.get(pair, found.certain):
                # Logged, so that it outlasts a change of name and an erasure covers both ids.
                log(self._saves, SAME_CHILD, found.theirs.id, player_id=found.ours.id)
                linked |= {*pair}
                if not found.ours.demo:
                    message = _("{name} was on both stations, and is one player.")
                    self.notes.append(message.format(name=name))
            elif pair not in answers and self._in_one_study(*pair):
                message = _(
                    "{new} and {name} are in one study, and may be one child. If so, that child "
                    "was randomised twice: withdraw the later record, and archive it."
                )
                self.notes.append(message.format(new=found.theirs.name, name=name))
            elif pair not in answers and name.casefold() != found.theirs.name.casefold():
                message = _("{new} was added, but may be {name}. If so, join the two records.")
                self.notes.append(message.format(new=found.theirs.name, name=name))
        return linked

    def _in_one_study(self, our_id: str, their_id: str) -> bool:
        sql = "SELECT study_id FROM enrolments WHERE player_id = ?"
        ours = {row[0] for row in self._saves.query(sql, our_id)}
        return any(row[0] in ours for row in self._other.query(sql, their_id))

    def _merge_log(self) -> None:
        """Merges the audit log. Only an erasure cuts a reason, so the shorter one is the later."""
        ours = rows(self._saves, "audit")
        for key, entry in rows(self._other, "audit").items():
            here = ours.get(key, entry)
            reason = min(here["reason"], entry["reason"], key=lambda text: (len(text), text))
            put(self._saves, "audit", ours.get(key), here | {"reason": reason})

    def _delete(self, children: Children) -> None:
        """Comes last, when every session and score that stays has gone to a record that stays."""
        ours, theirs = children.records.ours, children.records.theirs
        for ids in children.erased:
            here = [ours[one] for one in sorted(ids & ours.keys() - children.places.twin_ids)]
            there = [theirs[one] for one in sorted(ids & theirs.keys() - children.places.twin_ids)]
            if here:
                message = _("{name} was erased at the other station, and is now erased here too.")
                self.notes.append(message.format(name=here[0]["name"]))
            elif there and self._restoring:
                message = _("{name} was skipped, having been erased here.")
                self.notes.append(message.format(name=there[0]["name"]))
        erased = {one for ids in children.erased for one in ids}
        names = names_of(self._saves, erased) | names_of(self._other, erased)
        self.erased = bool(self.sessions.erased or erased & ours.keys())
        if self.erased:
            erase(self._saves, erased, names, self.sessions.erased)
        else:
            Erasure(erased, names, (), ()).clear_reasons(self._saves.query)
        for key in children.leaving - erased:
            self._saves.query("DELETE FROM players WHERE id = ?", key)
        children.places.count_erased(erased)

    def _free(self, before: list[tuple[str | None, str, bool, str]]) -> None:
        """Ends the control mode of a child who was flying in a study on either station.

        A mode that was set where the study was known to be over is meant, and stays.
        """
        flying = {(child, study) for child, study, ended, __ in before if not ended}
        meant = {(*row[:2], json.loads(row[3]).get("mode")) for row in before if row[2]}
        now = self._saves.query(_ENDED)
        still_flying = {child for child, __, ended, __ in now if not ended}
        for child, study, __, settings in now:
            unmeant = (child, study, json.loads(settings).get("mode")) not in meant
            if (child, study) in flying and child not in still_flying and unmeant:
                free(self._saves, child)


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
