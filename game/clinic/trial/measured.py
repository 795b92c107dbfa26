"""The scores that games measured, as a study takes them.

They are read from the saved sessions and are never copied. So a session that is moved, excluded or
void takes its scores with it.
"""

from collections.abc import Collection

from game.clinic.interfaces.games import game_keys, game_of
from game.clinic.recordings.sessions import KNOWN, list_sessions
from game.clinic.scores.assessments import Assessment, Better
from game.clinic.storage.saves import Saves


def measured_scores(
    saves: Saves, player_id: str, admitted: Collection[tuple[str, set[str]]] = ()
) -> dict[Assessment, set[str]]:
    """Gives a child's scores, oldest first, each with the study events that it came after.

    `admitted` pairs a score's id with the events that a therapist has set aside for it.
    """
    found = {}
    for session in list_sessions(saves, player_id):
        if session.excluded or not (session.assesses and session.worn):
            continue
        day, timepoint = session.started.date(), session.setup.get("timepoint", "")
        for index, (scale, value) in enumerate(game_of(session.game).outcomes(session).items()):
            key = f"{session.id}-{index}"
            waived = {event for one, events in admitted if one == key for event in events}
            score = Assessment(key, player_id, day, scale, value, timepoint, "", session.started)
            found[score] = {*session.setup.get(KNOWN, ())} - waived
    return found


def measured_scale(scale: str) -> tuple[str, Better] | None:
    """Gives the translated name of a scale that a game measures, and which way is better."""
    return next(filter(None, (game_of(key).describe_scale(scale) for key in game_keys())), None)
