"""Merges everything but sessions: players, their studies and scores, and the audit log."""

from collections.abc import Mapping

from bci.language import _
from game.clinic.audit import log
from game.clinic.database import forget
from game.clinic.merge.matches import Match, match
from game.clinic.merge.rows import Row as Row
from game.clinic.merge.rows import free_name
from game.clinic.merge.rows import insert as insert
from game.clinic.merge.rows import rows as rows
from game.clinic.merge.studies import Studies, twin_id
from game.clinic.players import ERASED, SAME_CHILD, find_by_code, list_players
from game.clinic.saves import Saves

Answers = Mapping[tuple[str, str], bool]  # (our id, their id) -> whether they are one child
_REMOVED = "remove assessment"
_BLANKS = {"birth_date": None, "notes": "", "settings": "{}", "nickname": "", "code": ""}


class Tables:
    """Use inside one transaction."""

    def __init__(self, saves: Saves, other: Saves, restoring: bool) -> None:
        self._saves, self._other, self._restoring = saves, other, restoring
        self._players, self._their_players = rows(saves, "players"), rows(other, "players")
        self._log, self._their_log = rows(saves, "audit"), rows(other, "audit")
        self._erased = {e["player_id"] for e in self._log.values() if e["action"] == ERASED}
        self._same: dict[str, set[str]] = {}
        for entry in (self._log | self._their_log).values():
            if entry["action"] == SAME_CHILD:
                self._link(entry["player_id"], entry["detail"])
        self.owners: dict[str, str] = {}  # their player id -> the id here
        self.added = 0
        self.notes: list[str] = []
        self._studies = Studies(saves, other, restoring, self.notes)

    def matches(self) -> list[Match]:
        """The pairs that no earlier merge has settled. It changes nothing."""
        theirs = [
            player
            for player in list_players(self._other, demo=True)
            if not (self._counterpart(player.id) or self._ids(player.id) & self._erased)
        ]
        ours = [  # one whom the other station knows, beside the newcomer, is another child
            player
            for player in list_players(self._saves, demo=True)
            if not self._ids(player.id) & self._their_players.keys()
        ]
        pairs = ((here, there) for there in theirs for here in ours)
        free = (pair for pair in pairs if not self._studies.conflict(pair[0].id, pair[1].id))
        return [found for pair in free if (found := match(*pair))]

    def merge(self, answers: Answers | None = None) -> None:
        """A match with no answer is joined only if it is certain."""
        empty = not (list_players(self._saves) or self._saves.query("SELECT 1 FROM studies"))
        if self._restoring and empty:
            for row in rows(self._other, "settings", "key").values():
                insert(self._saves, "settings", row)
        self._settle(answers or {})
        self._studies.merge(take_over=self._restoring and empty)
        for player in self._their_players.values():
            self._merge_player(player)
        self._studies.finish()
        for look in rows(self._other, "looks", "player_id").values():
            if owner := self.owners.get(look["player_id"]):
                insert(self._saves, "looks", look | {"player_id": owner})
        self._merge_assessments()
        self._merge_log()

    def _ids(self, player_id: str) -> set[str]:
        return self._same.get(player_id, {player_id})

    def _link(self, one: str, other: str) -> None:
        group = self._ids(one) | self._ids(other)
        self._same |= dict.fromkeys(group, group)

    def _note(self, message: str, **values: object) -> None:
        self.notes.append(message.format(**values))

    def _settle(self, answers: Answers) -> None:
        joined: set[str] = set()
        for found in sorted(self.matches(), key=lambda found: not found.certain):
            pair, names = (found.ours.id, found.theirs.id), {"name": found.ours.name}
            if joined & {*pair}:
                continue
            if answers.get(pair, found.certain):
                # Logged, so that it outlasts a change of name and an erasure covers both ids.
                log(self._saves, SAME_CHILD, found.theirs.id, player_id=found.ours.id)
                self._link(*pair)
                joined |= {*pair}
                if not found.ours.demo:
                    self._note(_("{name} was on both stations, and is one player."), **names)
            elif pair not in answers and found.ours.name.casefold() != found.theirs.name.casefold():
                message = _("{new} was added, but may be {name}. If so, join the two records.")
                self._note(message, new=found.theirs.name, **names)

    def _counterpart(self, their_id: str) -> str | None:
        for our_id in (their_id, *sorted(self._ids(their_id))):
            if our_id in self._players:
                return our_id
        for our_id, places in self._studies.ours.items():
            if any(twin_id(our_id, place) == their_id for place in places):
                return our_id
        return None

    def _merge_player(self, player: Row) -> None:
        their_id = player["id"]
        our_id = self._counterpart(their_id) or their_id
        if place := self._studies.conflict(our_id, their_id):
            # The arm follows from the enrolment: one player would put sessions in the wrong arm.
            our_id = twin_id(their_id, place)
        if our_id in self._players:
            self._fill_in(self._players[our_id], player)
        elif self._ids(our_id) & self._erased:
            self._studies.count_as_erased(their_id)
            if self._restoring:
                message = _("{name} was skipped, having been erased here.")
                self._note(message, name=player["name"])
            return
        else:
            self._add(player, our_id)
        self.owners[their_id] = our_id
        self._studies.enrol(our_id, their_id)

    def _add(self, player: Row, our_id: str) -> None:
        name = free_name(player["name"], {row["name_key"] for row in self._players.values()})
        if name != player["name"] and not player["demo"]:
            message = _(
                "Nothing shows that {name} is the child of that name here, so they were added as "
                "{new}. If they are one child, join the two records."
            )
            self._note(message, name=player["name"], new=name)
        if player["code"] and (holder := find_by_code(self._saves, player["code"])):
            message = _("{new} and {name} have one participant code. Change one of them.")
            self._note(message, new=name, name=holder.name)
        self._players[our_id] = player | {"id": our_id, "name": name, "name_key": name.casefold()}
        insert(self._saves, "players", self._players[our_id])
        self.added += not player["demo"]

    def _fill_in(self, here: Row, there: Row) -> None:
        """What is set here stays."""
        for key, blank in _BLANKS.items():
            if here[key] == blank and there[key] != blank and not self._edited(here["id"]):
                sql = f"UPDATE players SET {key} = ? WHERE id = ?"
                self._saves.query(sql, there[key], here["id"])
            elif there[key] not in (blank, here[key]):
                message = _("The details of {name} differ between the two. Those here were kept.")
                self._note(message, name=here["name"])

    def _edited(self, player_id: str) -> bool:
        """Changed here since the other last heard, so that a blank may be meant."""
        news = (self._log[key] for key in self._log.keys() - self._their_log.keys())
        return any(e["action"] == "change player" and e["player_id"] == player_id for e in news)

    def _merge_assessments(self) -> None:
        removed = {e["detail"] for e in self._log.values() if e["action"] == _REMOVED}
        ours = rows(self._saves, "assessments").values()
        spelling = {row["scale"].casefold(): row["scale"] for row in ours}
        for row in rows(self._other, "assessments").values():
            if row["player_id"] in self.owners and row["id"] not in removed:
                scale = spelling.get(row["scale"].casefold(), row["scale"])
                changes = {"player_id": self.owners[row["player_id"]], "scale": scale}
                insert(self._saves, "assessments", row | changes)

    def _merge_log(self) -> None:
        assessments = rows(self._saves, "assessments")
        for key, entry in self._their_log.items():
            if key in self._log:
                continue
            insert(self._saves, "audit", entry)
            # A merge never deletes: that takes a therapist's own decision.
            if entry["action"] == ERASED:
                for our_id in self._ids(entry["player_id"]) & self._players.keys():
                    message = _("{name} was erased at the other station, but is still here.")
                    self._note(message, name=self._players[our_id]["name"])
            elif entry["action"] == _REMOVED and (row := assessments.get(entry["detail"])):
                message = _(
                    "The {scale} score of {name} on {day} was removed at the other station, but "
                    "is still here."
                )
                name = self._players[row["player_id"]]["name"]
                self._note(message, name=name, scale=row["scale"], day=row["day"])
            elif entry["action"] == SAME_CHILD:
                self._note_join(entry["player_id"], entry["detail"])
        for their_id in self._their_players.keys() - self.owners.keys():  # erased here
            ids = self._ids(their_id) - self._players.keys()
            forget(self._saves.query, ids, self._their_players[their_id]["name"])

    def _note_join(self, one: str, other: str) -> None:
        if one in self._players and other in self._players:
            message = _("The other station joined {name} and {other}. Join them here too.")
            self._note(message, name=self._players[one]["name"], other=self._players[other]["name"])
