"""Whose a session is, said in a way that holds on every station."""

import json
from collections.abc import Collection

from game.clinic.children.links import Links
from game.clinic.history.edits import Edit, heads
from game.clinic.history.fields import Row
from game.clinic.storage.saves import Saves


class Owners:
    """Reads one station's records of its children, and the places that they hold in studies."""

    def __init__(self, saves: Saves, leaving: Collection[str] = ()) -> None:
        """Reads who owns what. The records in `leaving` are to be deleted, and own nothing."""
        self.links = Links(saves)
        self._records = {row[0] for row in saves.query("SELECT id FROM players")} - {*leaving}
        places = saves.query("SELECT * FROM enrolments")
        self._twins = {row["player_id"] for row in places if row["twin"]}
        self._places = {
            (row["player_id"], row["study_id"]): {k: row[k] for k in ("stratum", "position", "lot")}
            for row in places
        }

    def place_of(self, session: Row) -> Row:
        """Gives the place in a study that a session was flown in, or an empty one."""
        home = self._places.get((session["player_id"], session["study_id"]), {})
        return json.loads(session["flown_as"]) or home

    def record(self, player_id: str) -> str | None:
        """Gives the id of this child's record here, or None if there is none."""
        if player_id in self._records:
            return player_id
        return min(self.links.ids(player_id) & self._records - self._twins, default=None)

    def columns(self, player_id: str, study_id: str | None, place: Row) -> Row:
        """Gives `player_id` and `flown_as` for a child's session. It keeps the arm that it flew."""
        for one in sorted(self.links.ids(player_id) & self._records):
            if self._places.get((one, study_id)) == place:
                return {"player_id": one, "flown_as": "{}"}
        return {"player_id": self.record(player_id), "flown_as": json.dumps(place)}

    def rivals(self, edits: Collection[Edit]) -> list[Edit]:
        """Gives one standing move for each different child. More than one is a conflict."""
        found: dict[frozenset[str], Edit] = {}
        for edit in heads(edits):
            found.setdefault(self.links.ids(edit.value), edit)
        return [*found.values()]
