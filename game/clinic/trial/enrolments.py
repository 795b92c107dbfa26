"""Who holds which place in a study, and how their part in it ended."""

import sqlite3
from dataclasses import dataclass
from datetime import datetime

from game.clinic.storage.saves import Saves
from game.clinic.trial.allocation import Place

_SELECT = "SELECT e.*, s.closed FROM {table} AS e JOIN studies AS s ON s.id = e.study_id WHERE "


@dataclass(frozen=True)
class Enrolment:
    player_id: str  # empty once the child is erased
    study_id: str
    place: Place
    subgroup: str  # the stratum that they were randomised in
    time: datetime | None  # None once the child is erased
    withdrawn: datetime | None
    unblinded: datetime | None  # in an emergency
    closed: datetime | None  # the study
    twin: bool = False  # a second randomisation of one child, held by a record of its own

    @property
    def ended(self) -> datetime | None:
        """The time at which the child was freed, and their data frozen."""
        return min(filter(None, (self.withdrawn, self.closed)), default=None)


def _enrolment(row: sqlite3.Row) -> Enrolment:
    values = {"player_id": "", "time": None, "twin": 0, **row}
    times = {
        key: datetime.fromisoformat(values[key]) if values[key] else None
        for key in ("time", "withdrawn", "unblinded", "closed")
    }
    return Enrolment(
        str(values["player_id"]),
        row["study_id"],
        Place(row["stratum"], int(row["position"]), row["lot"]),
        row["subgroup"],
        twin=bool(values["twin"]),
        **times,
    )


def _read(saves: Saves, table: str, where: str, value: str) -> list[Enrolment]:
    return list(map(_enrolment, saves.query(_SELECT.format(table=table) + where, value)))


def enrolments_of(saves: Saves, player_id: str) -> list[Enrolment]:
    """Lists a child's in the order that they were made. At most one has not ended."""
    return _read(saves, "enrolments", "player_id = ? ORDER BY turn, julianday(time)", player_id)


def enrolments_in(saves: Saves, study_id: str) -> list[Enrolment]:
    """Lists a study's, oldest first, without the children who are erased."""
    found = _read(saves, "enrolments", "study_id = ?", study_id)
    return sorted(found, key=lambda one: one.time.timestamp() if one.time else 0)


def everyone_randomised(saves: Saves, study_id: str) -> list[Enrolment]:
    """Lists a study's enrolments, and then the places of those who are erased."""
    present = enrolments_in(saves, study_id)
    taken = {one.place for one in present}  # another station may have erased a child who is here
    erased = _read(saves, "erased_enrolments", "study_id = ?", study_id)
    return present + [one for one in erased if one.place not in taken]
