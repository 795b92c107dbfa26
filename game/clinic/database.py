"""The database as a file: opening it, a snapshot of it, and erasing a child from any version."""

import re
import sqlite3
from collections.abc import Callable, Iterable
from contextlib import closing
from pathlib import Path
from typing import Any

DATABASE = "neurorocket.sqlite3"
SCRATCH = ".copy-"  # begins the name of a folder that holds another database for a moment
_BUSY_SECONDS = 15.0

Query = Callable[..., list[Any]]  # SQL and its values in, rows out


def connect(file: Path | str) -> sqlite3.Connection:
    """With no transaction but those that are asked for."""
    db = sqlite3.connect(file, timeout=_BUSY_SECONDS, isolation_level=None)
    try:
        db.execute("PRAGMA foreign_keys = ON")
        db.execute("PRAGMA secure_delete = ON")  # an erased name must not linger in the file
    except sqlite3.Error:
        db.close()
        raise
    return db


def snapshot(file: Path) -> sqlite3.Connection:
    """A copy in memory, as it was at one moment. It needs no room on any disk."""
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


def forget(query: Query, ids: Iterable[str], name: str) -> None:
    """Deletes the players with these ids, and what the audit log's typed reasons say of them."""
    has_reasons = any(column[1] == "reason" for column in query("PRAGMA table_info(audit)"))
    for one in ids:
        query("DELETE FROM players WHERE id = ?", one)
        if has_reasons:
            query("UPDATE audit SET reason = '' WHERE player_id = ? OR instr(detail, ?)", one, one)
    named = re.compile(rf"(?<!\w){re.escape(name)}(?!\w)", re.IGNORECASE)
    for key, reason in query("SELECT id, reason FROM audit") if has_reasons else ():
        if named.search(reason):
            query("UPDATE audit SET reason = ? WHERE id = ?", named.sub("…", reason), key)
