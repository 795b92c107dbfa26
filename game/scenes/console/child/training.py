"""A child's mode, level, kind of feedback and difficulty."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from pygame import FRect

from bci.errors import InputError
from bci.flight.modes import Mode
from bci.language import _
from game.clinic.children.players import get_player
from game.clinic.interfaces.kinds import Offer, Selection, kinds, with_selection
from game.clinic.trial.endings import CONTROL_MODES
from game.content.toml_file import load_level, shipped_levels
from game.journey.logbook import CHOOSE
from game.scenes.console.child.tab import SettingsTab
from game.scenes.console.chooser import OpenScene
from game.scenes.console.dialog import DialogScene
from game.scenes.console.screen import ROW
from game.scenes.console.words import modes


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
            self.pills(
                self.row(_("Mode"), lambda: modes()[self.player.settings.mode][1]),
                {mode: name for mode, (name, __) in modes().items()},
                lambda mode: mode is self.player.settings.mode,
                self._choose_mode,
            )
        if self.study and self.study.treatment:
            rect = self.row(_("Treatment"), _("The study fixes it, the same for every child."))
            self.label(self.study.treatment.words, rect.left + 2, rect.centery, lines=2)
            return
        self._levels = shipped_levels()
        titles = {name: level.title for name, level in self._levels.items()}
        place = self.row(_("Level"), self._describe_level, lines=2)
        names = list(({CHOOSE: _("The child chooses")} | titles | {"": _("From a file…")}).items())
        for row, some in enumerate((names[:4], names[4:])):
            self.pills(
                FRect(place.left, place.top + 46 * row, place.w, ROW),
                dict(some),
                lambda name: name == self._shipped_level,
                self._choose_level,
            )
        self._offers = [
            o for kind in kinds() for o in kind.offers(self.saves, self.player.settings)
        ]
        self._find_chosen()
        self.pills(
            self.row(_("Feedback"), lambda: self._chosen.note if self._chosen else ""),
            {index: offer.label for index, offer in enumerate(self._offers)},
            lambda index: self._offers[index] is self._chosen,
            lambda index: self._select(self._offers[index]),
        )
        if self.study:
            rect = self.row(_("Difficulty"), _("In a study, the level never adapts."))
            self.label(_("Fixed"), rect.left + 2, rect.centery)
        else:
            difficulties = {
                False: (_("Fixed"), _("The level is the same at every session.")),
                True: (_("Adaptive"), _("The level follows the last three flights' speed.")),
            }
            self.one_of("adaptive", _("Difficulty"), difficulties)

    def _choose_mode(self, mode: Mode) -> None:
        if mode not in CONTROL_MODES or mode is self.player.settings.mode:
            self.set("mode", mode)
            return
        name, effect = modes()[mode]
        text = _(
            "{effect} This is a control for research, and not the training. Use it only with the "
            "family's consent. It lasts until you change it, and each such session is marked."
        ).format(effect=effect)
        title = _("Put {name} on {mode}?").format(name=self.player.name, mode=name.lower())
        answers: dict[str, Callable[[], None]] = {
            _("Change the mode"): partial(self.set, "mode", mode)
        }
        self.stage.push(DialogScene(self.console, title, text, answers))

    def drop(self, path: Path) -> None:
        if path.suffix.lower() != ".toml":
            raise InputError(_("A level is a TOML file. Choose one."))
        load_level(path)
        self.set("level", str(path.resolve()))

    def _select(self, offer: Offer) -> None:
        settings = get_player(self.saves, self.player.id).settings
        self.save(settings=with_selection(settings, offer.changes))
        self._find_chosen()

    def _find_chosen(self) -> None:
        now = dict(Selection.of(self.player.settings))
        fits = (o for o in self._offers if all(now[k] == v for k, v in o.changes.items()))
        self._chosen = next(fits, None)

    @property
    def _shipped_level(self) -> str:
        level = self.player.settings.level
        if not self.player.settings.has_fixed_level:
            return CHOOSE
        return level if level in self._levels else ""

    def _describe_level(self) -> str:
        if self._shipped_level == CHOOSE:
            return _(
                "Between two of the six, on the star map. They change from session to session."
            )
        if not (level := self._levels.get(self._shipped_level)):
            return _("Read at each session from {file}").format(file=self.player.settings.level)
        return {
            "easy": _("Easy: stars to collect."),
            "medium": _("Medium: distractions drift by, and are to be ignored."),
            "hard": _("Hard: gates open only to attention that is held."),
            "tow": _("Towing a friend home takes long, unbroken spells."),
            "race": _("A race against the child's own last flight takes a good average."),
            "beam": _("Beaming power to a growing town takes strong bursts."),
        }[level.difficulty if level.mission == "stars" else level.mission]

    def _choose_level(self, name: str) -> None:
        if name:
            changes = {"level": "1" if name == CHOOSE else name, "fixed_level": name == "1"}
            self.save(settings=self.player.settings.model_copy(update=changes))
        else:
            self.stage.push(OpenScene(self.console, _("Choose a level"), (".toml",), self.drop))
