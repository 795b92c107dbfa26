"""Merges the places that children hold in studies.

A child can hold one place in a study, and fly in one study at a time. If two stations gave them
more, the first randomisation stays theirs. Each other goes to a twin: a record of its own, so that
every session keeps the arm that it was flown in.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from game.clinic.history.edits import digest
from game.clinic.history.fields import Row
from game.clinic.merge.records import earliest
from game.clinic.storage.rows import insert
from game.clinic.storage.saves import Saves


@dataclass(frozen=True)
class Twin:
    """The record that holds one place which the child's own cannot."""

    id: str  # here
    place: Row
    ids: set[str]  # on either station


def _dealt(place: Row) -> tuple[str, str, int, str]:
    """Gives a place's identity, with its lot: two copies of a queue may draw different arms."""
    return place["study_id"], place["stratum"], place["position"], place["lot"]


def _as_one(places: Iterable[Row]) -> list[Row]:
    """Gives each place once, with all that either station knows to have happened to it."""
    found: dict[object, Row] = {}
    for place in places:
        one = found.setdefault(_dealt(place), dict(place))
        for key in one.keys() & place.keys() & {"time", "withdrawn", "unblinded"}:
            one[key] = earliest(one[key], place[key])
        if "twin" in one.keys() & place.keys():
            one["twin"] = max(one["twin"], place["twin"])
            one["turn"] = min(one["turn"], place["turn"])
    return [*found.values()]


def _read(saves: Saves, table: str) -> list[Row]:
    return [dict(row) for row in saves.query(f"SELECT * FROM {table} ORDER BY rowid")]


def _by_player(saves: Saves) -> dict[str, list[Row]]:
    places = defaultdict(list)
    for row in _read(saves, "enrolments"):
        places[row["player_id"]].append(row)
    return places


class Places:
    """Merges enrolments, inside one transaction, once the studies are merged."""

    def __init__(self, saves: Saves, other: Saves) -> None:
        self._saves = saves
        self.ours, self.theirs = _by_player(saves), _by_player(other)
        self._closed = {
            row[0] for row in saves.query("SELECT id FROM studies WHERE closed NOTNULL")
        }
        self._erased = _read(saves, "erased_enrolments") + _read(other, "erased_enrolments")
        self.twin_ids = {
            one["player_id"] for one in self.held_by({*self.ours, *self.theirs}) if one["twin"]
        }

    def held_by(self, ids: Collection[str]) -> list[Row]:
        """Lists our rows for these ids, and then the other station's."""
        sides = self.ours, self.theirs
        return [place for side in sides for one in sorted(ids) for place in side.get(one, ())]

    def share_out(self, ids: Collection[str]) -> tuple[list[Row], list[Twin]]:
        """Gives the places of one child's own record, and the twins that hold the rest."""
        held = self.held_by(ids)
        places = _as_one(held)
        places.sort(key=lambda place: (place["turn"], place["time"], _dealt(place)))
        if places and all(place["twin"] for place in places):  # in format 2, each kept its own
            min(places, key=lambda place: bool(place["withdrawn"]))["twin"] = 0
        own: list[Row] = []
        twins = []
        for place in places:
            if place["twin"] or any(self._clash(place, kept) for kept in own):
                holders = [p["player_id"] for p in held if p["twin"] and _dealt(p) == _dealt(place)]
                holders = holders or [digest("twin", _dealt(place), place["time"])]
                twins.append(Twin(holders[0], place | {"twin": 1}, {*holders}))
            else:
                own.append(place)
        return own, twins

    def _clash(self, one: Row, other: Row) -> bool:
        ended = (place["withdrawn"] or place["study_id"] in self._closed for place in (one, other))
        return one["study_id"] == other["study_id"] or not any(ended)

    def write(self, ids: Collection[str], places: list[Row]) -> None:
        """Replaces the enrolments of one child's records, if they differ."""
        here = [place for one in ids for place in self.ours.get(one, ())]
        if sorted(here, key=_dealt) != sorted(places, key=_dealt):
            for one in ids:
                self._saves.query("DELETE FROM enrolments WHERE player_id = ?", one)
            for place in places:
                insert(self._saves, "enrolments", place)

    def count_erased(self, ids: Collection[str]) -> None:
        """Counts erased children's places. Call it last: a trigger counts any deleted enrolment."""
        here = _read(self._saves, "erased_enrolments")
        columns = [row["name"] for row in self._saves.query("PRAGMA table_info(erased_enrolments)")]
        places = _as_one({k: p[k] for k in columns} for p in (*self._erased, *self.held_by(ids)))
        if sorted(here, key=_dealt) != sorted(places, key=_dealt):
            self._saves.query("DELETE FROM erased_enrolments")
            for place in places:
                insert(self._saves, "erased_enrolments", place)
