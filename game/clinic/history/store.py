"""Reads and writes the `history` table."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from game.clinic.history import fields
from game.clinic.history.edits import FIRST, Edit, History, as_text, heads, shown_ids
from game.clinic.storage.audit import new_id, now
from game.clinic.storage.rows import read_row
from game.clinic.storage.saves import Saves

_COLUMNS = "record, field, id, value, replaces, turn, who, time"


def read_histories(saves: Saves, table: str, record: str | None = None) -> dict[str, History]:
    """Gives the saved edits of a table's records, or of one, by record id."""
    found: dict[str, History] = defaultdict(dict)
    sql = f"SELECT {_COLUMNS} FROM history WHERE kind = ?" + " AND record = ?" * bool(record)
    for key, field, edit_id, text, replaces, *rest in saves.query(
        sql, table, *filter(None, [record])
    ):
        edit = Edit(edit_id, text, tuple(json.loads(replaces)), *rest)
        found[key].setdefault(field, set()).add(edit)
    return found


def history_of(saves: Saves, table: str, record: str) -> History:
    """Gives a record's whole history, with the fields that were never edited."""
    saved = read_histories(saves, table, record)[record]
    return fields.with_firsts(table, read_row(saves, table, record), saved)


def save_edits(saves: Saves, table: str, record: str, field: str, edits: Collection[Edit]) -> None:
    """Adds those that are not saved yet."""
    for e in sorted(edits, key=lambda edit: (edit.turn, edit.id)):
        saves.query(
            f"INSERT OR IGNORE INTO history (kind, {_COLUMNS}) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
            *(table, record, field, e.id, e.text, json.dumps(e.replaces), e.turn, e.who, e.time),
        )


def new_edit(
    saves: Saves, value: object, known: Collection[Edit], replaced: Collection[str]
) -> Edit:
    """Makes an edit here and now, which is shown before all the `known` edits of its field."""
    turn = max((edit.turn for edit in known), default=0) + 1
    return Edit(new_id(), as_text(value), tuple(sorted(replaced)), turn, saves.who, now())


def overrule(saves: Saves, table: str, record: str, field: str, value: object) -> None:
    """Saves an edit that replaces every other of its field. The row is left to the caller."""
    known = history_of(saves, table, record).get(field, set())
    replaced = [edit.id for edit in heads(known)] + [FIRST] * (field == fields.OWNER)
    save_edits(saves, table, record, field, {*known, new_edit(saves, value, known, replaced)})


@contextmanager
def editing(saves: Saves, table: str, record: str) -> Iterator[None]:
    """Saves an edit for each field of the record that changes inside this block.

    An edit replaces only the value that was shown. A rival value, which the therapist may never
    have seen, stays listed as a conflict.
    """
    with saves.transaction():
        row = read_row(saves, table, record)
        yield
        if not row:
            return
        old, new = (
            fields.values_of(table, row),
            fields.values_of(table, read_row(saves, table, record)),
        )
        if not (changed := [field for field in old | new if old.get(field) != new.get(field)]):
            return
        history = fields.with_firsts(table, row, read_histories(saves, table, record)[record])
        for field in changed:
            known = history.get(field, set())
            all_shown = field in (fields.ADVERSE_EVENT, fields.SCREENING)
            seen = [edit.id for edit in heads(known)] if all_shown else shown_ids(known)
            edit = new_edit(saves, new.get(field), known, seen)
            save_edits(saves, table, record, field, {*known, edit})
