"""The saves folder: one SQLite database, and a folder of append-only files for each session."""

import json
import os
import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any, Self

from bci.errors import InputError
from bci.language import _
from game.clinic.history.upgrade import upgrade
from game.clinic.storage.copies import keep_before_migration, keep_todays_copy, list_copies
from game.clinic.storage.database import DATABASE, connect
from game.clinic.storage.schema import MIGRATIONS, VERSION, statements, without_paths
from game.clinic.storage.whole_file import cause_of, make_folder, private

HOME_STATION = "home"  # the setting that marks a family's saves


class Damaged(InputError):
    """The database cannot be read. `recovery.recover` replaces it."""


class Unwritable(InputError):
    """The saves' disk is full or read-only. A backup can still be made."""


@contextmanager
def explained(folder: Path) -> Iterator[None]:
    """Turns what the disk says into what the user can do."""
    try:
        yield
    except (OSError, sqlite3.OperationalError) as error:
        raise Unwritable(
            _(
                "Cannot write to the saves folder {folder}: {cause}. Free some space or check"
                " its permissions, or choose another folder with --saves."
            ).format(folder=folder, cause=cause_of(error))
        ) from error
    except sqlite3.DatabaseError as error:
        if type(error) is not sqlite3.DatabaseError:
            raise
        raise Damaged(
            _(
                "{file} is damaged: {error}. Start the game again, and it offers a repair; or "
                "run: neurorocket restore"
            ).format(file=folder / DATABASE, error=error)
        ) from error


class Saves:
    """One connection, so one for each thread."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.who = ""  # the therapist at the console, for the audit log
        with self.explained():
            make_folder(folder)
            make_folder(folder / "sessions")
            file = folder / DATABASE
            if not (file.exists() and file.stat().st_size) and list_copies(folder):
                raise sqlite3.DatabaseError(_("it is empty or missing"))
            if not file.exists():
                os.close(private(file, os.O_CREAT | os.O_WRONLY))
            self._db = connect(file)
        self._db.row_factory = sqlite3.Row
        try:
            self._migrate()
        except InputError:
            self._db.close()
            raise
        self._copied: int | None = self._db.total_changes  # None: it needs no copy

    @classmethod
    def _in_memory(cls, db: sqlite3.Connection, origin: Path) -> Self:
        """Takes over a snapshot of the database at `origin`, and migrates it. No file changes."""
        saves = cls.__new__(cls)
        saves.folder, saves.who, saves._db, saves._copied = origin, "", db, None
        db.row_factory = sqlite3.Row
        saves._migrate(on_disk=False)
        return saves

    def query(self, sql: str, *values: object) -> list[sqlite3.Row]:
        with self.explained():
            return self._db.execute(sql, values).fetchall()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Makes the changes inside all or nothing. No other copy of the game writes between."""
        if self._db.in_transaction:
            yield
            return
        self.query("BEGIN IMMEDIATE")
        with self.explained(), self._db:
            yield

    def explained(self) -> AbstractContextManager[None]:
        return explained(self.folder)

    def check(self) -> None:
        """Reads every page, so that damage is found now and not in the middle of a session."""
        if self.query("PRAGMA quick_check(1)")[0][0] != "ok":
            with self.explained():
                raise sqlite3.DatabaseError(_("some of its pages cannot be read"))

    def setting(self, key: str, default: Any = None) -> Any:
        rows = self.query("SELECT value FROM settings WHERE key = ?", key)
        return json.loads(rows[0]["value"]) if rows else default

    def set_setting(self, key: str, value: object) -> None:
        self.query("INSERT OR REPLACE INTO settings VALUES (?, ?)", key, json.dumps(value))

    def session_folder(self, session_id: str) -> Path:
        return self.folder / "sessions" / session_id

    def as_bytes(self) -> bytes:
        """Gives the whole database, as its file would hold it."""
        return self._db.serialize()

    def close(self) -> None:
        """Refreshes the automatic copy if anything changed, so that a repair loses nothing."""
        changed = self._copied is not None and self._db.total_changes > self._copied
        self._copied = None
        self._db.close()
        if changed:
            keep_todays_copy(self.folder)

    def _version(self) -> int:
        version: int = self.query("PRAGMA user_version")[0][0]
        if version > VERSION:
            raise InputError(
                _(
                    "The saves in {folder} are from a newer Neurorocket (format {version}; this "
                    "one reads up to {newest}). Update Neurorocket to open them."
                ).format(folder=self.folder, version=version, newest=VERSION)
            )
        return version

    def _migrate(self, on_disk: bool = True) -> None:
        if self._version() == VERSION:
            return
        with self.transaction():
            # Read again: another copy of the game may have got here first.
            if 0 < (version := self._version()) < VERSION and on_disk:
                keep_before_migration(self.folder, version)
            self._db.create_function("without_paths", 1, without_paths)
            for script in MIGRATIONS[version:]:
                for statement in statements(script):
                    self.query(statement)
            if 0 < version < 3:
                upgrade(self.query)
            self.query(f"PRAGMA user_version = {VERSION}")
