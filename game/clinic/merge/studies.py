"""Merges studies, and the places in their queues."""

import hashlib
from collections import defaultdict

from bci.language import _
from game.clinic.audit import new_id
from game.clinic.merge.rows import Row, free_name, insert, rows
from game.clinic.saves import Saves
from game.clinic.study_endings import free

_Turn = tuple[str, str, int]


def _turn(enrolment: Row) -> _Turn:
    return enrolment["study_id"], enrolment["stratum"], enrolment["position"]


def _dealt(enrolment: Row) -> tuple[object, ...]:
    """Two copies of one queue may draw different arms at one turn."""
    return (*_turn(enrolment), enrolment["lot"]) if enrolment["lot"] else _turn(enrolment)


def twin_id(player_id: str, enrolment: Row) -> str:
    """For a child's second enrolment. Every station works out the same id."""
    return hashlib.sha256(repr((player_id, *_dealt(enrolment))).encode()).hexdigest()[:12]


def _by_player(saves: Saves) -> dict[str, list[Row]]:
    places = defaultdict(list)
    for row in saves.query("SELECT * FROM enrolments"):
        places[row["player_id"]].append(dict(row))
    return places


class Studies:
    """Use inside one transaction: `merge`, then `enrol` for each child, then `finish`."""

    def __init__(self, saves: Saves, other: Saves, restoring: bool, notes: list[str]) -> None:
        self._saves, self._other, self._restoring, self._notes = saves, other, restoring, notes
        self.ours, self.theirs = _by_player(saves), _by_player(other)  # enrolments
        self._known = {_turn(row) for places in self.ours.values() for row in places}
        self._flying = self._still_flying()
        studies = [*rows(saves, "studies").values(), *rows(other, "studies").values()]
        self._closed = {study["id"] for study in studies if study["closed"]}

    def conflict(self, our_id: str, their_id: str) -> Row | None:
        """Their enrolment that one player could not hold beside ours."""
        both = [*self.ours[our_id], *self.theirs[their_id]]
        left = {_dealt(one) for one in both if one["withdrawn"] or one["study_id"] in self._closed}
        for there in self.theirs[their_id]:
            for here in (here for here in self.ours[our_id] if _dealt(here) != _dealt(there)):
                if (
                    here["study_id"] == there["study_id"]
                    or not {_dealt(here), _dealt(there)} & left
                ):
                    return there
        return None

    def merge(self, take_over: bool) -> None:
        ours = rows(self._saves, "studies")
        names = {study["name"].casefold() for study in ours.values()}
        for study in rows(self._other, "studies").values():
            if here := ours.get(study["id"]):
                self._catch_up(here, study)
                continue
            name = free_name(study["name"], names)
            names.add(name.casefold())
            if name != study["name"]:
                message = _("Another study is called {name} here, so this one is {new}.")
                self._notes.append(message.format(name=study["name"], new=name))
            queue = {} if take_over else {"stratum": new_id(), "enrolled": 0}
            insert(self._saves, "studies", study | queue | {"name": name})

    def enrol(self, our_id: str, their_id: str) -> None:
        """Gives our player their places, with any withdrawal or unblinding."""
        for place in self.theirs[their_id]:
            if all(here["study_id"] != place["study_id"] for here in self.ours[our_id]):
                self.ours[our_id].append(place | {"player_id": our_id})
                insert(self._saves, "enrolments", self.ours[our_id][-1])
            self._saves.query(
                "UPDATE enrolments SET withdrawn = coalesce(withdrawn, ?), "
                "unblinded = coalesce(unblinded, ?) WHERE player_id = ? AND study_id = ?",
                *(place["withdrawn"], place["unblinded"], our_id, place["study_id"]),
            )

    def count_as_erased(self, their_id: str) -> None:
        """A child who is left out was still randomised."""
        for place in self.theirs[their_id]:
            insert(self._saves, "erased_enrolments", place)

    def finish(self) -> None:
        for row in self._other.query("SELECT * FROM erased_enrolments"):
            insert(self._saves, "erased_enrolments", dict(row))
        for player_id in self._flying - self._still_flying():
            free(self._saves, player_id)
        self._keep_queues_apart()

    def _still_flying(self) -> set[str]:
        sql = (
            "SELECT player_id FROM enrolments JOIN studies ON studies.id = study_id "
            "WHERE withdrawn IS NULL AND closed IS NULL"
        )
        return {row[0] for row in self._saves.query(sql)}

    def _catch_up(self, here: Row, there: Row) -> None:
        news = {
            "unblinded": _("The study {name} is now unblinded here too."),
            "closed": _("The study {name} is now closed here too."),
            "treatment": "",
        }
        for key, message in news.items():
            if there[key] and not here[key]:
                sql = f"UPDATE studies SET {key} = ? WHERE id = ?"
                self._saves.query(sql, there[key], here["id"])
                self._notes += [message.format(name=here["name"])] if message else []
        if here["treatment"] and there["treatment"] not in (None, here["treatment"]):
            message = _(
                "The two stations fixed different treatments for {name}. The report here counts "
                "the other's flights as deviations."
            )
            self._notes.append(message.format(name=here["name"]))

    def _keep_queues_apart(self) -> None:
        """A copied folder shares its queue with the original, and would deal the same places."""
        theirs = rows(self._other, "studies")
        new = {_turn(row) for places in self.theirs.values() for row in places} - self._known
        turns = [_turn(row) for places in self.ours.values() for row in places]
        for study in rows(self._saves, "studies").values():
            queue, other = (study["id"], study["stratum"]), theirs.get(study["id"])
            shared = other is not None and other["stratum"] == study["stratum"]
            dealt = [turn[2] + 1 for turn in new if turn[:2] == queue]
            taken = [turn for turn in turns if turn[:2] == queue]
            if shared and not self._restoring and (dealt or len(set(taken)) < len(taken)):
                stratum, enrolled = new_id(), 0
                message = _(
                    "Both stations enrolled into {name} from one queue, so its arms may be less "
                    "even. From now on this station has a queue of its own."
                )
                self._notes.append(message.format(name=study["name"]))
            else:
                dealt += [other["enrolled"]] if other and shared else []
                stratum, enrolled = study["stratum"], max([study["enrolled"], *dealt])
            sql = "UPDATE studies SET stratum = ?, enrolled = ? WHERE id = ?"
            self._saves.query(sql, stratum, enrolled, study["id"])
