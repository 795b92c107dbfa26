"""The two missions that a child may choose between."""

from collections.abc import Sequence

from game.clinic.sessions import SavedSession
from game.flight.level import Planet
from game.toml_file import load_level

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
