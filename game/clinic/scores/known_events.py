"""What a station knew of a child's studies when a score was entered. No clock is needed.

Each score is saved with the events that it came after: `enrolled`, `withdrawn` or `closed`, each
followed by a study's id.
"""

import json
from collections.abc import Collection

from game.clinic.storage.saves import Saves
from game.clinic.trial.enrolments import Enrolment, enrolments_of


def enrolled(enrolment: Enrolment) -> str:
    return f"enrolled {enrolment.study_id}"


def withdrawn(enrolment: Enrolment) -> str:
    return f"withdrawn {enrolment.study_id}"


def endings(enrolment: Enrolment) -> set[str]:
    """Gives the events that have ended a child's part in a study."""
    events = {
        withdrawn(enrolment): enrolment.withdrawn,
        f"closed {enrolment.study_id}": enrolment.closed,
    }
    return {event for event, time in events.items() if time}


def known_now(saves: Saves, player_id: str) -> str:
    """Gives the events that this station knows of, as they are saved with a new score."""
    # Every closed study, since the child may be in one by an enrolment that has not come here yet.
    events = {
        f"closed {row[0]}" for row in saves.query("SELECT id FROM studies WHERE closed NOTNULL")
    }
    for one in enrolments_of(saves, player_id):
        events |= {enrolled(one), *endings(one)}
    return json.dumps(sorted(events))


def known_at_entry(saves: Saves, player_id: str) -> dict[str, set[str]]:
    """Gives the events that each of a child's scores came after, by the score's id."""
    rows = saves.query("SELECT id, known FROM assessments WHERE player_id = ?", player_id)
    return {key: set(json.loads(known)) for key, known in rows}


def set_known(saves: Saves, score_id: str, events: Collection[str]) -> None:
    saves.query(
        "UPDATE assessments SET known = ? WHERE id = ?", json.dumps(sorted(events)), score_id
    )
