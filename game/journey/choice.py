"""The two missions that a child may choose between."""

from collections.abc import Sequence
from statistics import fmean

from game.clinic.recordings.sessions import COMPLETE, SavedSession
from game.content.level import Planet
from game.content.toml_file import load_level
from game.journey.progress import counted

_RECENT = 3
_USUAL_SPEED = 50.0  # what the levels are written for
_EASIEST, _HARDEST = 0.6, 1.3
CHOOSE = "choose"  # in place of a level's name: the first that is offered
_ORDER = ("1", "4", "5", "2", "6", "3")  # in which a new pilot meets the shipped levels


def _flown(session: SavedSession) -> tuple[str, str]:
    level = session.setup.get("level", {})
    return level.get("name", ""), level.get("planet", "")


def offers(sessions: Sequence[SavedSession], planet: Planet) -> list[str]:
    """The shipped levels least flown to this planet; of those, the two longest left unflown."""
    flown = [_flown(s) for s in sessions if s.game == "flight" and s.results.get("flight_seconds")]
    last = {name: turn for turn, (name, __) in enumerate(flown)}
    names = {key: load_level(key).name for key in _ORDER}
    return sorted(_ORDER, key=lambda k: (flown.count((names[k], planet)), last.get(names[k], -1)))[
        :2
    ]


def visits(sessions: Sequence[SavedSession], planet: Planet) -> int:
    """Complete flights to a planet."""
    flights = (s for s in sessions if s.game == "flight" and s.status == "complete")
    return sum(_flown(flight)[1] == planet for flight in flights)


def difficulty_factor(sessions: Sequence[SavedSession]) -> float:
    """For `Level.eased`. Study flights are left out: their speeds tell of the arm."""
    speeds = [
        session.results["mean_speed"]
        for session in counted(sessions)
        if session.game == "flight" and session.status == COMPLETE and not session.study_id
    ]
    if not speeds:
        return 1.0
    return round(min(max(fmean(speeds[-_RECENT:]) / _USUAL_SPEED, _EASIEST), _HARDEST), 2)
