"""Reads and writes whole rows of any table."""

from collections.abc import Mapping
from typing import Any

from game.clinic.history.fields import Row
from game.clinic.storage.saves import Saves


def rows(saves: Saves, table: str, key: str = "id") -> dict[str, Row]:
    """Gives a table's rows by one of their columns, in the order that they were added."""
    return {row[key]: dict(row) for row in saves.query(f"SELECT * FROM {table} ORDER BY rowid")}


def read_row(saves: Saves, table: str, record: str) -> Row:
    """Gives an empty row if there is no such record."""
    return next(map(dict, saves.query(f"SELECT * FROM {table} WHERE id = ?", record)), {})


def insert(saves: Saves, table: str, row: Mapping[str, Any]) -> None:
    """Adds a row unless it is there. The column names are this database's, never the other's."""
    columns = [column["name"] for column in saves.query(f"PRAGMA table_info({table})")]
    marks = ", ".join("?" * len(columns))
    saves.query(f"INSERT OR IGNORE INTO {table} VALUES ({marks})", *(row[c] for c in columns))


def put(saves: Saves, table: str, old: Row | None, new: Row) -> bool:
    """Writes what differs from the row that is here, if any. Returns whether anything did."""
    if old is None:
        insert(saves, table, new)
    elif changed := [column for column in old if old[column] != new[column]]:
        sql = f"UPDATE {table} SET {', '.join(f'{column} = ?' for column in changed)} WHERE id = ?"
        saves.query(sql, *(new[column] for column in changed), old["id"])
    return old != new
