"""Reading and adding whole rows, for every part of a merge."""

from collections.abc import Container, Mapping
from itertools import count
from typing import Any

from game.clinic.saves import Saves

Row = dict[str, Any]
_NAME_ROOM = 94  # of a name's 100 characters, leaving space for a number


def rows(saves: Saves, table: str, key: str = "id") -> dict[str, Row]:
    return {row[key]: dict(row) for row in saves.query(f"SELECT * FROM {table}")}


def insert(saves: Saves, table: str, row: Mapping[str, Any]) -> None:
    """Unless it is there. The column names are this database's own, never the other's."""
    columns = [column["name"] for column in saves.query(f"PRAGMA table_info({table})")]
    marks = ", ".join("?" * len(columns))
    saves.query(f"INSERT OR IGNORE INTO {table} VALUES ({marks})", *(row[c] for c in columns))


def free_name(name: str, taken: Container[str]) -> str:
    """With a number after it, if its lower case is taken."""
    names = (f"{name[:_NAME_ROOM]} ({n})" if n > 1 else name for n in count(1))
    return next(name for name in names if name.casefold() not in taken)
