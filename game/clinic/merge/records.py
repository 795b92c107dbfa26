"""Brings together two stations' records of one table, with their histories."""

from collections.abc import Collection, Container, Iterable
from datetime import datetime
from itertools import count

from game.clinic.history.edits import FIRST, History, combine, heads
from game.clinic.history.fields import NAMESAKE, Row, numbered, row_from, unnumbered, with_firsts
from game.clinic.history.store import new_edit, read_histories, save_edits
from game.clinic.storage.rows import rows
from game.clinic.storage.saves import Saves


def in_order(times: Iterable[str | None]) -> list[str]:
    """Sorts the times that are known. They only pick which is shown, alike on every station."""
    return sorted(filter(None, times), key=lambda time: (datetime.fromisoformat(time), time))


def earliest(*times: str | None) -> str | None:
    return next(iter(in_order(times)), None)


class Records:
    """One table's rows and their histories, on both stations."""

    def __init__(self, saves: Saves, other: Saves, table: str) -> None:
        self._saves, self._table = saves, table
        self.ours, self.theirs = rows(saves, table), rows(other, table)
        self.saved, self.their_saved = read_histories(saves, table), read_histories(other, table)

    def our_history(self, key: str) -> History:
        return self._history(self.ours, self.saved, key)

    def their_history(self, key: str) -> History:
        return self._history(self.theirs, self.their_saved, key)

    def both_histories(self, key: str) -> History:
        return combine(self.our_history(key), self.their_history(key))

    def _history(self, found: dict[str, Row], saved: dict[str, History], key: str) -> History:
        edits = saved.get(key, {})
        return with_firsts(self._table, found[key], edits) if key in found else edits

    def save_history(self, key: str, history: History) -> None:
        """Saves a record's history. A field that nobody has edited needs no more than its row."""
        for field, edits in history.items():
            unedited = len(edits) == 1 and min(edit.id for edit in edits).startswith(FIRST)
            if not unedited or (field == "name" and NAMESAKE in history):
                new = edits - self.saved.get(key, {}).get(field, set())
                save_edits(self._saves, self._table, key, field, new)

    def named_apart(
        self, bases: dict[str, Row], histories: dict[str, History], last: Collection[str] = ()
    ) -> dict[str, Row]:
        """Gives the rows that the histories come to, with a number after each name that repeats.

        Whoever has the name here keeps it, and those in `last` never do. The number joins the
        record's history, so that other stations use it too.
        """
        found = {key: row_from(self._table, bases[key], histories[key]) for key in bases}
        had = {
            key for key, row in self.ours.items() if row["name"] == found.get(key, {}).get("name")
        }
        holders: dict[str, str] = {}
        for key in sorted(found, key=lambda key: (key in last, key not in had, key)):
            holders.setdefault(found[key]["name"].casefold(), key)
        for key in sorted(found.keys() - {*holders.values()}):
            history, name = histories[key], _free_name(unnumbered(found[key]["name"]), holders)
            known, given = history.get(NAMESAKE, set()), {"for": heads(history["name"])[0].id}
            edit = new_edit(self._saves, given | {"name": name}, known, [e.id for e in known])
            history[NAMESAKE], found[key]["name"] = {*known, edit}, name
            holders[name.casefold()] = key
        return found


def _free_name(name: str, taken: Container[str]) -> str:
    names = (numbered(name, number) for number in count(1))
    return next(one for one in names if one.casefold() not in taken)
