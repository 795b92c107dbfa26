"""The audit log. It names players by id alone, and never holds an arm or a path."""

import uuid
from dataclasses import dataclass
from datetime import datetime

from bci.errors import InputError
from bci.language import _
from game.clinic.storage.saves import Saves

LONGEST_REASON = 500


@dataclass(frozen=True)
class Entry:
    id: str
    time: datetime
    action: str
    player_id: str | None
    study_id: str | None
    detail: str
    who: str = ""  # the therapist whose own PIN opened the console
    reason: str = ""  # as it was typed; erasing the child clears it


def new_id() -> str:
    """Makes a random id, which tells nothing, and which no other station will make."""
    return uuid.uuid4().hex[:12]


def now() -> str:
    return datetime.now().astimezone().isoformat()


def log(
    saves: Saves,
    action: str,
    detail: str = "",
    *,
    player_id: str | None = None,
    study_id: str | None = None,
    reason: str = "",
) -> None:
    row = new_id(), now(), action, player_id, study_id, detail, saves.who, reason
    saves.query("INSERT INTO audit VALUES (?, ?, ?, ?, ?, ?, ?, ?)", *row)


def tidy_reason(reason: str) -> str:
    """Puts a reason on one line. Raises InputError if there is none."""
    reason = " ".join(reason.encode(errors="replace").decode().split())
    if not 0 < len(reason) <= LONGEST_REASON:
        message = _("Give a reason for the audit log, in up to {most} characters.")
        raise InputError(message.format(most=LONGEST_REASON))
    return reason


def read_log(saves: Saves) -> list[Entry]:
    """Reads the audit log, oldest first."""
    rows = saves.query("SELECT * FROM audit")
    entries = (Entry(**{**row, "time": datetime.fromisoformat(row["time"])}) for row in rows)
    return sorted(entries, key=lambda entry: entry.time)


def change_setting(saves: Saves, key: str, value: object) -> None:
    with saves.transaction():
        saves.set_setting(key, value)
        log(saves, "change setting", f"{key}: {value}")
