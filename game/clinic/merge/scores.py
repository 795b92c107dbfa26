"""Merges scores. One is never changed: it is added, and may be removed."""

import json
from collections.abc import Mapping

from bci.language import _
from game.clinic.assessments import REMOVED
from game.clinic.rows import put, rows
from game.clinic.saves import Saves


def merge_scores(saves: Saves, other: Saves, id_here: Mapping[str, str]) -> list[str]:
    """Returns notes. Use it once the children and the audit log are merged."""
    ours, theirs = rows(saves, "assessments"), rows(other, "assessments")
    removed = {row[0] for row in saves.query("SELECT detail FROM audit WHERE action = ?", REMOVED)}
    # One spelling keeps a trend whole, and every station must pick the same.
    spelling = {
        column: {
            word.casefold(): word
            for word in sorted(
                (row[column] for row in (*ours.values(), *theirs.values())), reverse=True
            )
        }
        for column in ("scale", "timepoint")
    }
    gone = 0
    for key, row in (theirs | ours).items():
        if row["player_id"] not in id_here:
            continue
        if key in removed:
            gone += key in ours
            saves.query("DELETE FROM assessments WHERE id = ?", key)
            continue
        # An event that either does not list came after the score, or a therapist admitted it.
        known = {*json.loads(row["known"])} & {*json.loads(theirs.get(key, row)["known"])}
        new = row | {"player_id": id_here[row["player_id"]], "known": json.dumps(sorted(known))}
        new |= {column: spelling[column][row[column].casefold()] for column in spelling}
        put(saves, "assessments", ours.get(key), new)
    message = _("Scores that were removed at the other station, and now here too: {count}.")
    return [message.format(count=gone)] if gone else []
