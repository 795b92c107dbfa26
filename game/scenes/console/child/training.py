"""A child's mode, level, decoder and difficulty."""

from pathlib import Path

from bci.errors import InputError
from bci.language import _
from game.clinic.settings import Method
from game.paths import LEVELS
from game.scenes.console.child.settings_tab import SettingsTab
from game.scenes.console.chooser import OpenScene
from game.scenes.console.words import modes
from game.toml_file import load_level


def _decoders() -> dict[Method, tuple[str, str]]:
    return {method: (method.training.title(), method.training.summary()) for method in Method}


class TrainingScene(SettingsTab):
    name = "console-training"

    @staticmethod
    def heading() -> str:
        return _("Training")

    def lay_out(self) -> None:
        if self.study:
            rect = self.row(_("Mode"), _("The child's arm decides it, so it cannot be changed."))
            self.label(_("Set by the study"), rect.left + 2, rect.centery)
        else:
            self.one_of("mode", _("Mode"), modes())
        self._levels = {path.stem: load_level(path) for path in sorted(LEVELS.glob("*.toml"))}
        titles = {name: level.title for name, level in self._levels.items()}
        self.pills(
            self.row(_("Level"), self._describe_level),
            titles | {"": _("From a file…")},
            lambda name: name == self._shipped_level,
            self._choose_level,
        )
        self.one_of("decoder", _("Decoder"), _decoders())
        if self.study:
            rect = self.row(_("Difficulty"), _("In a study, the level never adapts."))
            self.label(_("Fixed"), rect.left + 2, rect.centery)
        else:
            difficulties = {
                False: (_("Fixed"), _("The level is the same at every session.")),
                True: (_("Adaptive"), _("The level follows the last three flights' speed.")),
            }
            self.one_of("adaptive", _("Difficulty"), difficulties)

    def drop(self, path: Path) -> None:
        if path.suffix.lower() != ".toml":
            raise InputError(_("A level is a TOML file. Choose one."))
        load_level(path)
        self.set("level", str(path.resolve()))

    @property
    def _shipped_level(self) -> str:
        level = self.player.settings.level
        return level if level in self._levels else ""

    def _describe_level(self) -> str:
        if self._shipped_level:
            return {
                "easy": _("Easy: stars to collect."),
                "medium": _("Medium: distractions drift by, and are to be ignored."),
                "hard": _("Hard: gates open only to attention that is held."),
            }[self._levels[self._shipped_level].difficulty]
        return _("Read at each session from {file}").format(file=self.player.settings.level)

    def _choose_level(self, name: str) -> None:
        if name:
            self.set("level", name)
        else:
            self.stage.push(OpenScene(self.console, _("Choose a level"), (".toml",), self.drop))
