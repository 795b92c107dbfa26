"""A station's first start: its language, its PIN and its headset."""

from contextlib import suppress
from functools import partial
from pathlib import Path

from pygame import FRect

from bci.language import _
from game.clinic.station.pin import has_pin
from game.clinic.storage.saves import Unwritable
from game.clinic.storage.synced import saves_warning
from game.scenes.console.check import CheckScene
from game.scenes.console.console import Console
from game.scenes.console.lock import NewPinScene
from game.scenes.console.screen import Screen
from game.scenes.headset.picker import PickerScene
from game.scenes.home.files import open_plan
from game.scenes.stage import Stage
from game.session.headsets import ANY, Headsets
from game.station import WELCOMED
from game.ui import parts, theme
from game.ui.canvas import Canvas
from game.ui.settings_widgets import LanguageSwitch

_TOP, _STEP = 196, 104


class WelcomeScene(Screen):
    """The first start's steps. Any may be left for later; the focus is on the next to do."""

    name = "welcome"

    def __init__(self, stage: Stage) -> None:
        super().__init__(Console(stage, (), ()), FRect(140, 24, 1000, 672), "")
        self._checked = False
        self.relabel()

    def relabel(self) -> None:
        self.clear()
        self.title, self._done = _("Welcome to Neurorocket"), self._state()
        self.note(_("For the therapist. Each step can also be done later."), self.left, 108)
        self.warning = saves_warning(self.saves.folder)
        x, stage = self.right - 320, self.stage
        steps = (
            (_("Language"), _("Each child can also have their own.")),
            (_("PIN"), _("It keeps children out of the console, where their records are.")),
            (_("Headset"), _("Switch it on first. With none, you can still try the demo.")),
            (_("This computer"), _("Tests its sound, its display and its way to a headset.")),
        )
        for row, (title, note) in enumerate(steps):
            self.label(title, self.left + 60, _TOP + _STEP * row - 14)
            self.note(note, self.left + 60, _TOP + _STEP * row + 16, x - self.left - 80, lines=2)
        places = [FRect(x, _TOP + _STEP * row - 26, 320, 52) for row in range(len(steps))]
        self.form.add(LanguageSwitch(places[0], partial(stage.prefer, "language")))
        self.button(places[1], _("Choose a PIN"), self._choose_pin, "lock")
        self.button(
            places[2],
            _("Choose a headset"),
            lambda: stage.push(PickerScene(stage, unlocked=True)),
            "headset",
        )
        self.button(places[3], _("Check this computer"), self._check, "gauge")
        self.footer(_("Go to the game"), self.escape, "play", primary=True)
        self.footer(_("I have a plan for home"), partial(open_plan, stage), "file")
        self.form.focus = self.form.widgets[(*self._done, False).index(False)]

    def update(self, dt: float) -> None:
        super().update(dt)
        if self._done != self._state():
            self.relabel()

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        for row, done in enumerate(self._done):
            at = self.left + 22, _TOP + _STEP * row
            if done:
                parts.token(canvas, "check", at, 20, theme.TEAL)
            else:
                canvas.disc(at, 20, theme.RAISED)
                canvas.text(str(row + 1), at, bold=True, align="centre")

    def drop(self, path: Path) -> None:
        open_plan(self.stage, path)

    def escape(self) -> None:
        with suppress(Unwritable):
            self.saves.set_setting(WELCOMED, True)
        self.stage.pop()

    def _state(self) -> tuple[bool, ...]:
        return True, has_pin(self.saves), Headsets(self.saves).chosen != ANY, self._checked

    def _choose_pin(self) -> None:
        self.stage.push(NewPinScene(self.console, self.stage.pop))

    def _check(self) -> None:
        self._checked = True
        self.stage.push(CheckScene(self.console))
