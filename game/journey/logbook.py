"""One child's journey as the saves have it now."""

from dataclasses import replace

from game.clinic.children.players import Player, get_player, update_player
from game.clinic.recordings.sessions import list_sessions
from game.clinic.storage.saves import Saves
from game.clinic.trial.studies import list_studies, study_of
from game.content.level import Planet
from game.content.outfit import Outfit
from game.journey.choice import offers
from game.journey.progress import News, counted, journey_of, news_of


def change_settings(saves: Saves, player: Player, **changes: object) -> Player:
    """Read afresh: another copy of the game may have changed something else."""
    with saves.transaction():
        player = get_player(saves, player.id)
        settings = player.settings.model_copy(update=changes)
        return update_player(saves, replace(player, settings=settings))


class Logbook:
    def __init__(self, saves: Saves, player: Player) -> None:
        self._saves = saves
        self._sessions, self._studies = list_sessions(saves, player.id), list_studies(saves)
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
