"""Automatic copies of the database, kept beside it. They outlast damage, but not a lost disk."""

import sqlite3
from collections.abc import Collection, Mapping
from contextlib import closing, suppress
from datetime import date
from pathlib import Path
from typing import Any

from game.clinic.database import DATABASE, connect, forget, snapshot
from game.clinic.schema import without_paths
from game.clinic.whole_file import make_folder, write_whole

COPIES = "copies"
_DAYS_KEPT = 5


def list_copies(folder: Path) -> list[Path]:
    """Newest first. Those from before a migration come last."""
    days, formats = ((folder / COPIES).glob(f"{kind}-*.sqlite3") for kind in ("day", "format"))
    return sorted(days, reverse=True) + sorted(formats, reverse=True)


def keep_before_migration(folder: Path, version: int) -> None:
    """Raises OSError if there is no room, and then the migration must not begin."""
    with closing(snapshot(folder / DATABASE)) as db:
        _write(folder, f"format-{version}", db)


def keep_todays_copy(folder: Path) -> None:
    """Replaces any earlier one of today. A full disk or a damaged database leaves all as it was."""
    with suppress(OSError, sqlite3.Error), closing(snapshot(folder / DATABASE)) as db:
        sound = db.execute("PRAGMA quick_check(1)").fetchone()[0] == "ok"
        if sound and db.execute("SELECT 1 FROM players WHERE NOT demo").fetchone():
            _write(folder, f"day-{date.today()}", db)
            for old in sorted((folder / COPIES).glob("day-*.sqlite3"))[:-_DAYS_KEPT]:
                old.unlink()


def erase_in_copies(
    folder: Path, ids: Collection[str], name: str, entry: Mapping[str, Any]
) -> None:
    """With the audit `entry` that keeps the child from coming back if a copy is ever used."""
    for part in (folder / COPIES).glob(".*.part"):  # left by a crash
        part.unlink(missing_ok=True)
    for copy in list_copies(folder):
        try:
            with closing(connect(copy)) as db:
                _erase(db, ids, name, entry)
        except sqlite3.Error:  # a copy that cannot be cleaned must not keep the name
            copy.unlink(missing_ok=True)


def _erase(
    db: sqlite3.Connection, ids: Collection[str], name: str, entry: Mapping[str, Any]
) -> None:
    db.create_function("without_paths", 1, without_paths)
    db.execute("BEGIN IMMEDIATE")
    forget(lambda sql, *values: db.execute(sql, values).fetchall(), ids, name)
    db.execute("UPDATE audit SET detail = without_paths(detail) WHERE action = 'change player'")
    columns = [column[1] for column in db.execute("PRAGMA table_info(audit)")]
    db.execute(f"INSERT OR IGNORE INTO audit VALUES (:{', :'.join(columns)})", dict(entry))
    db.execute("COMMIT")


def _write(folder: Path, stem: str, db: sqlite3.Connection) -> None:
    make_folder(folder / COPIES)
    write_whole(folder / COPIES / f"{stem}.sqlite3", db.serialize(), durable=True)
