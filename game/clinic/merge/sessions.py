"""Merges sessions: first what therapists said of them, and then their files and results."""

import json
from collections import defaultdict

from game.clinic.history.edits import heads
from game.clinic.history.fields import OWNER, Row, row_from
from game.clinic.history.owners import Owners
from game.clinic.merge.files import Copier
from game.clinic.merge.records import Records, in_order
from game.clinic.recordings.files import checksums_in
from game.clinic.recordings.sessions import COMPLETE, FIRST_PART, INTERRUPTED, renumber
from game.clinic.storage.copying import Progress, counted
from game.clinic.storage.rows import put
from game.clinic.storage.saves import Saves

# Only the station that flew a session writes these.
_RESULTS = ("status", "results", "revision", "checksums")
_NOT_YET = {"status": INTERRUPTED, "revision": 0, "checksums": "{}"}


class Sessions:
    """Merges sessions. Make it before the children are merged; `copy` follows the transaction."""

    def __init__(self, saves: Saves, other: Saves) -> None:
        self._saves, self._records = saves, Records(saves, other, "sessions")
        self._our_owners, self._their_owners = Owners(saves), Owners(other)
        self._merged: dict[str, Row] = {}
        self._changed: set[str] = set()
        self.erased: set[str] = set()  # those here that are an erased child's

    def merge(self, owners: Owners) -> None:
        """Merges the sessions' facts. `owners` are this station's, with the children merged."""
        records = self._records
        for key in dict.fromkeys([*records.ours, *records.theirs, *records.their_saved]):
            history, here = records.both_histories(key), records.ours.get(key)
            row = here or records.theirs.get(key)
            claims = [edit.value for edit in heads(history.get(OWNER, ()))]
            if not row or any(map(owners.links.erased, claims or [row["player_id"]])):
                records.save_history(key, {OWNER: history.get(OWNER, set())})
                self.erased |= {key} if here else set()
                continue
            child = next(filter(owners.record, claims), row["player_id"])
            place = (self._our_owners if here else self._their_owners).place_of(row)
            new = row_from("sessions", row, history) | owners.columns(child, row["study_id"], place)
            edited = in_order([row["edited"], records.theirs.get(key, row)["edited"]])
            new["edited"] = edited[-1] if edited else None
            # As when it was played: listed first, so that erasing finds its files, and complete
            # only once they are.
            self._merged[key] = new if here else new | _NOT_YET
            if put(self._saves, "sessions", here, self._merged[key]):
                self._changed.add(key)
            records.save_history(key, history)

    def number(self) -> None:
        """Numbers by time the sessions of each child about whose numbers the stations disagree."""
        numbers, unsure = defaultdict(list), set()
        for key, row in self._merged.items():
            # Assessments have none, and a session's later protocols share the first one's.
            if row["number"] and f'"{FIRST_PART}"' not in row["setup"]:
                numbers[row["player_id"]].append(row["number"])
            here, there = self._records.ours.get(key, row), self._records.theirs.get(key, row)
            if there["number"] != row["number"] or here["player_id"] != row["player_id"]:
                unsure |= {row["player_id"], here["player_id"]}
        for player_id in unsure | {key for key, own in numbers.items() if len({*own}) < len(own)}:
            renumber(self._saves, player_id)

    def copy(self, copier: Copier, progress: Progress | None) -> int:
        """Returns how many sessions are new here, or have changed in any way."""
        theirs = [row for key, row in self._records.theirs.items() if key in self._merged]
        further = []
        try:
            for row in counted(theirs, progress):
                known = (checksums_in(one["checksums"]) for one in (self._merged[row["id"]], row))
                if copier.copy(row["id"], row["status"] == COMPLETE, *known):
                    self._changed.add(row["id"])
                if _is_further(row, self._merged[row["id"]]):
                    further.append(row)
        finally:
            with self._saves.transaction():
                for row in further:
                    here = self._merged[row["id"]]
                    put(self._saves, "sessions", here, here | {key: row[key] for key in _RESULTS})
                    self._changed.add(row["id"])
        return len(self._changed)


def _is_further(there: Row, here: Row) -> bool:
    """Says whether the other station's copy of a session was saved later in its course."""

    def progress(row: Row) -> tuple[object, ...]:
        results = json.loads(row["results"])  # before format 3, these alone told how far it was
        seconds = results.get("flight_seconds", 0)
        return row["status"] == COMPLETE, row["revision"], seconds, len(results), row["results"]

    return any(there[key] != here[key] for key in _RESULTS) and progress(there) > progress(here)
