"""The database as a file: opening it, a snapshot of it, and erasing a child from any version."""

import re
import sqlite3
from collections.abc import Callable, Collection, Mapping
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

DATABASE = "neurorocket.sqlite3"
SCRATCH = ".copy-"  # begins the name of a folder that holds another database for a moment
_BUSY_SECONDS = 15.0

Query = Callable[..., list[Any]]  # SQL and its values in, rows out


def connect(file: Path | str) -> sqlite3.Connection:
    """Opens a database, with no transaction but those that are asked for."""
    db = sqlite3.connect(file, timeout=_BUSY_SECONDS, isolation_level=None)
    try:
        db.execute("PRAGMA foreign_keys = ON")
        db.execute("PRAGMA secure_delete = ON")  # an erased name must not linger in the file
    except sqlite3.Error:
        db.close()
        raise
    return db


def snapshot(file: Path) -> sqlite3.Connection:
    """Copies a database into memory as it was at one moment. It needs no room on any disk."""
    copy = sqlite3.connect(":memory:")
    try:
        with closing(connect(file)) as original:
            original.execute("BEGIN")
            original.execute("SELECT count(*) FROM sqlite_master")  # the lock, with a time limit
            original.backup(copy)
    except sqlite3.Error:
        copy.close()
        raise
    return copy


@dataclass(frozen=True)
class Erasure:
    """What must go from a database of any format, for some children to be erased."""

    ids: Collection[str]
    names: Collection[str]  # to take out of the reasons that therapists typed
    sessions: Collection[str]  # an older copy may list them under another child
    entries: Collection[Mapping[str, Any]]  # of the audit log, which keep them from returning

    def apply(self, query: Query) -> None:
        columns = [column[1] for column in query("PRAGMA table_info(audit)")]
        for entry in self.entries:
            sql = f"INSERT OR IGNORE INTO audit VALUES ({', '.join('?' * len(columns))})"
            query(sql, *(entry[column] for column in columns))
        for table, ids in (("sessions", self.sessions), ("players", self.ids)):
            for one in ids:
                query(f"DELETE FROM {table} WHERE id = ?", one)
        for one in self.ids:  # a child's plan for home, and its keys
            query("DELETE FROM settings WHERE key GLOB ?", f"home *:{one}")
        if "reason" in columns:
            self.clear_reasons(query)

    def clear_reasons(self, query: Query) -> None:
        """Clears the audit log's reasons about these children, and their names in any other."""
        names = "|".join(map(re.escape, sorted(self.names, key=len, reverse=True)))
        named = re.compile(rf"(?<!\w)({names or '(?!)'})(?!\w)", re.IGNORECASE)
        sql = "SELECT id, player_id, detail, reason FROM audit WHERE reason != ''"
        for key, player_id, detail, reason in query(sql):
            theirs = player_id in self.ids or any(one in detail for one in self.ids)
            if (cleared := "" if theirs else named.sub("…", reason)) != reason:
                query("UPDATE audit SET reason = ? WHERE id = ?", cleared, key)
