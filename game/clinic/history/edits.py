"""The edits of one field, and which of them still stand."""

import hashlib
import json
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

FIRST = "first"  # begins the id of a value that a field had before anyone edited it


@dataclass(frozen=True)
class Edit:
    """One value that a field was given."""

    id: str
    text: str  # the value as JSON; null is a cleared field
    replaces: tuple[str, ...] = ()  # ids; one with no colon also covers those that it begins
    turn: int = 0  # one more than that of any edit of this field that its station knew
    who: str = ""
    time: str = ""  # for people to read: it decides nothing

    @property
    def value(self) -> Any:
        return json.loads(self.text)


History = dict[str, set[Edit]]  # one record's edits, by field


def as_text(value: object) -> str:
    """Gives JSON that is the same for equal values."""
    return json.dumps(value, sort_keys=True, ensure_ascii=False)


def digest(*parts: object) -> str:
    """Gives an id that every station works out alike."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:12]


def first(value: object) -> Edit:
    """Stands for the value of a field that has no saved edit."""
    return Edit(f"{FIRST}:{digest(value)}", as_text(value))


def heads(edits: Collection[Edit]) -> list[Edit]:
    """Lists the edits that nothing replaces, with the one that is shown at the front."""
    replaced = {one for edit in edits for one in edit.replaces}
    standing = [e for e in edits if replaced.isdisjoint((e.id, e.id.partition(":")[0]))]
    return sorted(standing or edits, key=lambda e: (e.turn, e.text != "null", e.id), reverse=True)


def shown_ids(edits: Collection[Edit]) -> list[str]:
    """Lists the ids of the standing edits whose value is the one that is shown."""
    front = heads(edits)
    return [edit.id for edit in front if edit.text == front[0].text]


def combine(*histories: History) -> History:
    """Gathers every edit that any of them holds."""
    whole: History = {}
    for history in histories:
        for field, edits in history.items():
            whole.setdefault(field, set()).update(edits)
    return whole
