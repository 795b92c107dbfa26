"""A child's ghost and town, from their saved sessions."""

from collections.abc import Sequence
from contextlib import suppress

from bci.feedback import Phase
from game.clinic.measures.summary import FLIGHT, UNREADABLE
from game.clinic.recordings.sessions import COMPLETE, SavedSession
from game.clinic.storage.saves import Saves
from game.clinic.trial.blinding import is_blinded, read_decisions
from game.clinic.trial.studies import Study
from game.content.level import Level
from game.flight.missions import GHOST_RATE, Past

_SHORTEST_GHOST = 20 * GHOST_RATE


def past_of(
    saves: Saves,
    sessions: Sequence[SavedSession],
    study: Study | None,
    level: Level,
    seconds: float,
) -> Past:
    """In a blinded study the ghost is made up, from the count of flights alone."""
    flights = [s for s in sessions if s.game == FLIGHT]
    complete = [flight for flight in flights if flight.status == COMPLETE]
    masked = study is not None and study.masked
    ghost = _ghost(saves, complete) if level.mission == "race" and not masked else ()
    town = sum(flight.results.get("buildings", 0) for flight in flights)
    return Past(ghost, town, len(complete), masked, seconds)


def _ghost(saves: Saves, flights: Sequence[SavedSession]) -> Sequence[float]:
    """The latest that is sound. One from a study that is still blinded would show its arm."""
    for flight in reversed(flights):
        if not (flight.excluded or is_blinded(saves, flight)):
            with suppress(*UNREADABLE):
                decisions = read_decisions(saves, flight)
                if (
                    len(speeds := decisions.speed[decisions.phase == Phase.FLIGHT])
                    >= _SHORTEST_GHOST
                ):
                    return tuple(speeds.tolist())
    return ()
