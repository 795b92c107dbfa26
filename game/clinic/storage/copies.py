"""Automatic copies of the database, kept beside it. They outlast damage, but not a lost disk."""

import os
import re
import shutil
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import date
from pathlib import Path

from game.clinic.storage.database import DATABASE, SCRATCH, Erasure, connect, snapshot
from game.clinic.storage.schema import without_paths
from game.clinic.storage.whole_file import clear_leftovers, make_folder, write_whole

COPIES = "copies"
DAMAGED = "damaged-"  # begins the name of a database that a repair has set aside
_UNFINISHED = "unfinished-backup"
_DAYS_KEPT = 5
_WATCH_SECONDS = 2.0


def list_copies(folder: Path) -> list[Path]:
    """Lists them newest first. Those from before a migration come last."""
    return _days(folder) + sorted((folder / COPIES).glob("format-*.sqlite3"), reverse=True)


def _serial(copy: Path) -> int:
    """Copies are ordered by this number, since the date in their name may be a wrong clock's."""
    found = re.search(r"\.(\d+)$", copy.stem)
    return int(found[1]) if found else 0


def _days(folder: Path) -> list[Path]:
    days = (folder / COPIES).glob("day-*.sqlite3")
    return sorted(days, key=lambda copy: (_serial(copy), copy.name), reverse=True)


def keep_before_migration(folder: Path, version: int) -> None:
    """Raises OSError if there is no room, and then the migration must not begin."""
    with closing(snapshot(folder / DATABASE)) as db:
        _write(folder, f"format-{version}", db.serialize())


def keep_todays_copy(folder: Path) -> None:
    """Replaces any earlier one of today. A full disk or a damaged database leaves all as it was."""
    if not (folder / DATABASE).exists():
        return
    with suppress(OSError, sqlite3.Error), closing(connect(folder / DATABASE)) as lock:
        # No erasure may come between reading the database and writing its copy.
        lock.execute("BEGIN IMMEDIATE")
        with closing(snapshot(folder / DATABASE)) as db:
            sound = db.execute("PRAGMA quick_check(1)").fetchone()[0] == "ok"
            if sound and db.execute("SELECT 1 FROM players WHERE NOT demo").fetchone():
                _keep(folder, db.serialize())


def _keep(folder: Path, database: bytes) -> None:
    days, today = _days(folder), f"day-{date.today()}"
    if days and days[0].read_bytes() == database:
        return
    _write(folder, f"{today}.{_serial(days[0]) + 1 if days else 1:06}", database)
    others = [copy for copy in days if not copy.name.startswith(today)]
    for old in {*days} - {*others[: _DAYS_KEPT - 1]}:
        old.unlink()


class CopyKeeper:
    """Keeps today's copy fresh from a thread, for a game that stays open all day."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._closed = folder, threading.Event()
        self._thread = threading.Thread(
            target=self._watch, args=[self._changed()], name="copies", daemon=True
        )
        self._thread.start()

    def close(self) -> None:
        self._closed.set()
        self._thread.join()

    def _changed(self) -> int | None:
        with suppress(OSError):
            return (self._folder / DATABASE).stat().st_mtime_ns
        return None

    def _watch(self, copied: int | None) -> None:
        while not self._closed.wait(_WATCH_SECONDS):
            if (changed := self._changed()) != copied:
                keep_todays_copy(self._folder)
                copied = changed


@contextmanager
def unfinished_backup(folder: Path, place: Path) -> Iterator[None]:
    """Notes where a backup is being written, so that it can be cleared up if it is killed."""
    clear_scratch(folder)
    with suppress(OSError):  # a backup needs no room here
        make_folder(folder / COPIES)
        write_whole(folder / COPIES / _UNFINISHED, os.fsencode(place.resolve()))
    try:
        yield
    finally:
        with suppress(OSError):
            (folder / COPIES / _UNFINISHED).unlink()


def clear_scratch(folder: Path) -> None:
    """Deletes what a killed merge, copy or backup has left, since it holds names."""
    for scratch in folder.glob(f"{SCRATCH}*"):
        shutil.rmtree(scratch, ignore_errors=True)
    clear_leftovers(folder)
    clear_leftovers(folder / COPIES)
    with suppress(OSError):
        clear_leftovers(Path(os.fsdecode((folder / COPIES / _UNFINISHED).read_bytes())))


def erase_in_copies(folder: Path, erasure: Erasure) -> None:
    """Erases a child in every copy. One that cannot be cleaned is deleted instead."""
    clear_scratch(folder)
    for part in (*(folder / COPIES).glob(".*.part"), *folder.glob(".*.part")):  # left by a crash
        with suppress(OSError):
            part.unlink()
    for copy in list_copies(folder):
        try:
            with closing(connect(copy)) as db:
                _erase(db, erasure)
        except sqlite3.Error:
            copy.unlink(missing_ok=True)
    marks = [text.encode() for text in (*erasure.ids, *erasure.names)]
    for file in folder.glob(f"{DAMAGED}*.sqlite3*"):
        if any(map(file.read_bytes().__contains__, marks)):
            file.unlink()


def _erase(db: sqlite3.Connection, erasure: Erasure) -> None:
    db.create_function("without_paths", 1, without_paths)
    db.execute("BEGIN IMMEDIATE")
    erasure.apply(lambda sql, *values: db.execute(sql, values).fetchall())
    db.execute("UPDATE audit SET detail = without_paths(detail) WHERE action = 'change player'")
    db.execute("COMMIT")


def _write(folder: Path, stem: str, database: bytes) -> None:
    make_folder(folder / COPIES)
    write_whole(folder / COPIES / f"{stem}.sqlite3", database, durable=True)
