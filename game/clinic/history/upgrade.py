"""Works out what format 3 keeps from an older database's audit log.

Without it, an old backup or a station that is behind could not be told from one that is ahead.
Nothing here is random, so two stations that knew the same arrive at the same.
"""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime

from game.clinic.history.edits import FIRST, as_text, digest
from game.clinic.history.fields import ADVERSE_EVENT, OWNER, Row, values_of
from game.clinic.storage.database import Query

_DETAILS = ("name", "birth_date", "archived", "notes", "nickname", "code")
_SETTINGS = (
    *("mode", "level", "decoder", "band_training", "language", "volume", "minigames", "rover"),
    *("photosensitivity_screening", "games", "adaptive", "avatar", "outfit", "fixed_level"),
)


def upgrade(query: Query) -> None:
    """Runs inside the migration, once the new table and columns are there."""
    log = [dict(row) for row in query("SELECT rowid, * FROM audit ORDER BY rowid")]
    places = [dict(row) for row in query("SELECT * FROM enrolments")]
    _edits(query, log)
    _what_was_known(query, log, places)
    _turns_and_twins(query, log, places)


def _time(text: str) -> float:
    return datetime.fromisoformat(text).timestamp()


def _touched(entry: Row, flights: dict[tuple[str, str], str]) -> Iterator[tuple[str, str, str]]:
    """Gives the table, record and field of each thing that an audit entry says was changed."""
    action, (session, __, more) = entry["action"], entry["detail"].partition(": ")
    if action == "change player":
        for key in re.findall(r"(?:^|; )(\w+)(?=: |;|$)", entry["detail"]):
            part = "training" if key.startswith("training_") else "protocol"
            field = key if key in _DETAILS else f"settings.{key if key in _SETTINGS else part}"
            yield "players", entry["player_id"], field
    elif action == "annotate session":
        # Format 2's merge could drop an adverse event, so no old edit may replace one.
        fields = {f"notes.{key}" for key in more.split(", ")} - {ADVERSE_EVENT}
        yield from (("sessions", session, field) for field in sorted(fields))
    elif action in ("exclude session", "include session"):
        yield "sessions", session, "excluded"
    elif action == "move session":
        yield "sessions", session, OWNER
    elif action == "guess arm" and (flight := flights.get((entry["player_id"], entry["study_id"]))):
        yield "sessions", flight, "answers.guess_therapist"


def _edits(query: Query, log: list[Row]) -> None:
    """Makes each changed field's value an edit, named after the last entry that changed it."""
    rows = {
        (table, row["id"]): dict(row)
        for table in ("players", "sessions")
        for row in query(f"SELECT * FROM {table}")
    }
    sql = "SELECT * FROM sessions WHERE instr(answers, '\"guess_therapist\"') ORDER BY started"
    flights = {(row["player_id"], row["study_id"]): row["id"] for row in query(sql)}
    entries = defaultdict(list)
    for entry in sorted(log, key=lambda entry: (_time(entry["time"]), entry["id"])):
        for key in dict.fromkeys(_touched(entry, flights)):
            entries[key].append(entry)
    for (table, record, field), (*earlier, last) in entries.items():
        row = rows.get((table, record))
        if field == OWNER:
            value = row["player_id"] if row else last["detail"].partition(": ")[2]
        elif row:
            value = values_of(table, row).get(field)
        else:
            continue
        replaces = [FIRST, *(entry["id"] for entry in earlier)]
        query(
            "INSERT INTO history VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
            *(table, record, field, f"{last['id']}:{digest(value, replaces)}", as_text(value)),
            *(json.dumps(replaces), len(replaces), last["who"], last["time"]),
        )


def _what_was_known(query: Query, log: list[Row], places: list[Row]) -> None:
    """Works out which events each old score came after, by both the clock and the log's order."""
    added = {e["detail"]: e["rowid"] for e in log if e["action"] == "add assessment"}
    order = {(e["action"], e["player_id"], e["study_id"]): e["rowid"] for e in reversed(log)}
    events: dict[str | None, list[tuple[str, str | None, int | None]]] = defaultdict(list)
    for study, closed in query("SELECT id, closed FROM studies"):
        events[None].append((f"closed {study}", closed, order.get(("close study", None, study))))
    for one in places:
        child, study = one["player_id"], one["study_id"]
        events[child] += [
            (f"enrolled {study}", one["time"], order.get(("enrol", child, study))),
            (f"withdrawn {study}", one["withdrawn"], order.get(("withdraw", child, study))),
        ]
    for key, child, entered in query("SELECT id, player_id, entered FROM assessments"):
        known = [
            event
            for event, time, rowid in events[None] + events[child]
            if time and entered and _time(time) < _time(entered)
            if rowid is None or rowid < added.get(key, rowid + 1)
        ]
        query("UPDATE assessments SET known = ? WHERE id = ?", json.dumps(sorted(known)), key)


def _turns_and_twins(query: Query, log: list[Row], places: list[Row]) -> None:
    """Numbers each child's enrolments, and links the second record of one who was enrolled twice.

    Format 2 gave that record an id made from the child's and the place, and noted nothing else.
    """
    ids = {one["player_id"] for one in places}
    ids |= {e[k] for e in log if e["action"] == "link player" for k in ("player_id", "detail")}
    ids |= {e["player_id"] for e in log if e["action"] == "erase player"}
    turns: dict[str, int] = defaultdict(int)
    for one in sorted(places, key=lambda one: _time(one["time"])):
        holder, study = one["player_id"], one["study_id"]
        dealt = study, one["stratum"], one["position"], *filter(None, [one["lot"]])
        sql = "UPDATE enrolments SET turn = ? WHERE player_id = ? AND study_id = ?"
        query(sql, turns[holder], holder, study)
        turns[holder] += 1
        for child in sorted(ids):
            if hashlib.sha256(repr((child, *dealt)).encode()).hexdigest()[:12] == holder:
                entry = digest("link", holder), one["time"], "link player", child, None, holder
                query("INSERT OR IGNORE INTO audit VALUES (?, ?, ?, ?, ?, ?, '', '')", *entry)
                query(sql.replace("turn", "twin"), 1, holder, study)
