"""A child's language, volume and minigames."""

from bci.language import LANGUAGES, _
from game.games import minigames
from game.scenes.console.child.settings_tab import SettingsTab


class PreferencesScene(SettingsTab):
    name = "console-preferences"

    @staticmethod
    def heading() -> str:
        return _("Preferences")

    def lay_out(self) -> None:
        note = _("The language of this child's sessions.")
        languages = dict([(None, _("As the station")), *LANGUAGES.items()])
        self.one_of("language", _("Language"), {k: (name, note) for k, name in languages.items()})
        self.percentage("volume", _("Volume"), _("A share of the station's volume."))
        games = {game.key: game.title() for game in minigames()}
        self.any_of("minigames", _("Minigames"), _("Those with a tick are allowed."), games)
