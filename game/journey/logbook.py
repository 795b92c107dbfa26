"""One child's journey as the saves have it now, and the missions that they may choose."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from game.clinic.children.players import Player, get_player, update_player
from game.clinic.home.plan import home_of
from game.clinic.recordings.sessions import MASKED, SavedSession, list_sessions
from game.clinic.storage.saves import Saves
from game.clinic.trial.studies import list_studies, study_of
from game.content.level import Planet
from game.content.outfit import Outfit
from game.content.toml_file import load_level
from game.journey.progress import News, counted, journey_of, news_of

_RECENT = 3
_USUAL_SPEED = 50.0  # what the levels are written for
_EASIEST, _HARDEST = 0.6, 1.3
CHOOSE = "choose"  # in place of a level's name: the first that is offered
_ORDER = ("1", "4", "5", "2", "6", "3")  # in which a new pilot meets the shipped levels


def change_settings(saves: Saves, player: Player, **changes: object) -> Player:
    """Changes a child's settings, read afresh since another copy of the game may be open."""
    with saves.transaction():
        player = get_player(saves, player.id)
        settings = player.settings.model_copy(update=changes)
        return update_player(saves, replace(player, settings=settings))


def sessions_flown(saves: Saves, player_id: str) -> list[SavedSession]:
    """Lists a child's sessions. A home station adds what its plan says of those at the clinic."""
    home = home_of(saves, player_id)
    return home.history if home else list_sessions(saves, player_id)


class Logbook:
    def __init__(self, saves: Saves, player: Player) -> None:
        self._saves = saves
        self._sessions, self._studies = sessions_flown(saves, player.id), list_studies(saves)
        study = study_of(saves, player.id)
        self.player, self._in_study = player, study is not None
        self.blinded = study is not None and study.blinded
        self.journey = journey_of(self._sessions, self._studies)
        self.outfit = self.journey.fitted(player.settings.outfit)

    def offers(self, planet: Planet) -> list[str]:
        """The two levels to choose between; none if the therapist or a study has fixed one."""
        fixed = self._in_study or self.player.settings.has_fixed_level
        return [] if fixed else offers(counted(self._sessions), planet)

    def news(self, session_id: str | None) -> News:
        return news_of(session_id, self._sessions, self._studies)

    def fit(self, outfit: Outfit) -> None:
        self.outfit = self.journey.fitted(outfit)
        self.player = change_settings(self._saves, self.player, outfit=self.outfit)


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
    """Counts the complete flights to a planet."""
    flights = (s for s in sessions if s.game == "flight" and s.counts)
    return sum(_flown(flight)[1] == planet for flight in flights)


def difficulty_factor(sessions: Sequence[SavedSession]) -> float:
    """Gives the factor for `Level.eased`, without study flights, whose speeds tell the arm."""
    speeds = [
        session.results["mean_speed"]
        for session in counted(sessions)
        if session.game == "flight" and session.counts and not session.study_id
        if not session.setup.get(MASKED)
    ]
    if not speeds:
        return 1.0
    return round(min(max(fmean(speeds[-_RECENT:]) / _USUAL_SPEED, _EASIEST), _HARDEST), 2)
